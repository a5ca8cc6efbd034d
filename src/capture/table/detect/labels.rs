//! Finds the row of names and the row of units above the data, and makes a label of them for each column.

use super::first_lines::FirstLines;
use super::metadata::Metadata;
use crate::capture::cause::Unclear;
use crate::capture::encoding::decode;
use crate::capture::error::{Fault, Result};
use crate::capture::table::cells::is_step_line;
use crate::capture::table::units::{ColumnUnit, Label, normalised};

#[derive(Default)]
pub struct Heading {
    /// The cells of the two rows as they are written. A row that the table lacks is empty.
    pub names: Vec<String>,
    pub units: Vec<String>,
    /// One for each column that has a name or a value.
    pub labels: Vec<Label>,
    /// Some names are not UTF-8.
    pub is_code_page_guessed: bool,
}

impl Heading {
    /// Adds to the metadata what stands among the labels.
    pub fn read(lines: &FirstLines, first_data: usize, metadata: &mut Metadata) -> Result<Self> {
        let width = lines.width();
        let mut heading = Self::default();
        if lines.is_tektronix_tds {
            heading.read_tds_settings(lines, first_data, width, metadata);
        } else {
            let names_line = heading.find_rows(lines, first_data, width)?;
            heading.make_labels(lines, width, metadata);
            if let Some(line) = names_line {
                heading.name_from_further_up(lines, line);
            }
        }
        heading.labels.resize(heading.labels.len().max(width), Label::default());
        Ok(heading)
    }

    /// Returns the line of the names.
    fn find_rows(&mut self, lines: &FirstLines, first_data: usize, width: usize) -> Result<Option<usize>> {
        // A row of dashes is a rule, or says that there are no units.
        let has_words = |line: usize| lines.rows[line].iter().any(|cell| cell.iter().any(|byte| *byte != b'-'));
        let mut above = lines.above(first_data).filter(|line| has_words(*line) && !is_step_line(lines.lines[*line]));
        let (Some(nearest), second) = (above.next(), above.next()) else { return Ok(None) };
        let cells = lines.texts(nearest);
        let is_below_names = second.is_some_and(|second| is_below_row_of_names(lines, &cells, second, width));
        let mut names_line = Some(nearest);
        if is_below_names || is_unit_row(&cells, width, second.is_some()) {
            self.units = cells;
            names_line = second;
        }
        if let Some(line) = names_line {
            self.names = names_in(lines, line, width)?;
            self.is_code_page_guessed = !self.names.is_empty() && str::from_utf8(lines.lines[line]).is_err();
        }
        Ok(names_line)
    }

    fn make_labels(&mut self, lines: &FirstLines, width: usize, metadata: &mut Metadata) {
        let is_empty = |column: usize| lines.data().all(|row| row.get(column).is_none_or(|cell| cell.is_empty()));
        for column in 0..self.names.len().max(width) {
            let [name, unit] = [&self.names, &self.units].map(|cells| cells.get(column).cloned().unwrap_or_default());
            let mut label = Label::default();
            // Rigol puts its time base to the right of the names, with the values in the row of units.
            if (name.contains('=') || Metadata::is_time_base_key(&name)) && is_empty(column) {
                metadata.replace(&name, unit);
            } else {
                label = Label::parse(&name);
                label.unit =
                    ColumnUnit::in_cell(&unit).or(label.unit).or(is_bracketed(&unit).then_some(ColumnUnit::Other));
            }
            self.labels.push(label);
        }
        let named = self.labels.iter().rposition(|label| !label.name.is_empty()).map_or(0, |last| last + 1);
        self.labels.truncate(named.max(width));
    }

    /// A column that is called "Volt", or not named at all, takes the name of a channel that stands above it.
    fn name_from_further_up(&mut self, lines: &FirstLines, names_line: usize) {
        const UNIT_WORDS: [&str; 6] = ["volt", "volts", "voltage", "value", "ampl", "amplitude"];
        let rows_above: Vec<Vec<String>> = lines.above(names_line + 1).map(|line| lines.texts(line)).collect();
        let is_corner = |cell: &String| ["", "x", "source", "channel", "label"].contains(&normalised(cell).as_str());
        let second_row_of_names = rows_above.get(1).filter(|cells| is_corner(&cells[0]));
        let first_filled = self.labels.iter().position(|label| !label.name.is_empty()).unwrap_or(0);
        for (column, label) in self.labels.iter_mut().enumerate().skip(first_filled + 1) {
            let word = normalised(&label.name);
            let has_only_unit = UNIT_WORDS.contains(&word.as_str()) || (word.is_empty() && label.unit.is_some());
            if !has_only_unit {
                continue;
            }
            if word.starts_with("volt") {
                label.unit = label.unit.or(Some(ColumnUnit::Volts(0)));
            }
            let channel = rows_above.iter().filter_map(|cells| cells.get(column)).find(|cell| is_channel(cell));
            if let Some(name) = channel.or(second_row_of_names.and_then(|cells| cells.get(column))) {
                label.name.clone_from(name);
            }
        }
    }

    /// Each channel has six columns: a key, its value, an empty one, the time, the volts and another empty one.
    fn read_tds_settings(&mut self, lines: &FirstLines, first_data: usize, width: usize, metadata: &mut Metadata) {
        const COLUMNS_EACH: usize = 6;
        const ROWS_WITH_SETTINGS: usize = 30;
        let rows: Vec<_> = (first_data..lines.rows.len()).take(ROWS_WITH_SETTINGS).map(|n| lines.texts(n)).collect();
        for row in &rows {
            metadata.add_line(&row[..row.len().min(2)]);
        }
        for left in (0..width).step_by(COLUMNS_EACH) {
            let value = |key: &str| {
                let row = rows.iter().find(|row| row.get(left).is_some_and(|cell| normalised(cell) == key))?;
                row.get(left + 1).cloned()
            };
            let unit = |key: &str| value(key).and_then(|word| ColumnUnit::named(&word));
            self.labels.resize(left + 3, Label { name: String::new(), unit: Some(ColumnUnit::NotASignal) });
            self.labels
                .push(Label { name: "Time".into(), unit: unit("horizontalunits").or(Some(ColumnUnit::Seconds(0))) });
            self.labels.push(Label { name: value("source").unwrap_or_default(), unit: unit("verticalunits") });
        }
    }
}

/// Such as `CH1`, `C2` or `Channel 3`.
fn is_channel(cell: &str) -> bool {
    let cell = normalised(cell);
    let stem = cell.trim_end_matches(|c: char| c.is_ascii_digit());
    stem.len() < cell.len() && ["c", "ch", "chan", "channel", "math", "ref"].contains(&stem)
}

fn is_bracketed(cell: &str) -> bool {
    cell.len() > 2 && cell.starts_with(['(', '[']) && cell.ends_with([')', ']'])
}

/// Whether `cells` have some unit, and the line above them names the time and all other columns.
fn is_below_row_of_names(lines: &FirstLines, cells: &[String], above: usize, width: usize) -> bool {
    let is_as_wide = lines.texts(above).iter().skip(width.saturating_sub(1)).any(|cell| !cell.is_empty());
    let are_names_above = lines.names_axis(above) && !lines.has_number(above) && is_as_wide;
    let names_time = cells.iter().any(|text| Label::parse(text).names_time());
    are_names_above && !names_time && cells.iter().any(|text| ColumnUnit::in_cell(text).is_some() || is_bracketed(text))
}

fn is_unit_row(cells: &[String], width: usize, has_line_above: bool) -> bool {
    let cells = || cells.iter().take(width).filter(|cell| !cell.is_empty());
    let is_unit =
        |cell: &String| ColumnUnit::in_cell(cell).is_some() || is_bracketed(cell) || normalised(cell) == "value";
    // Channels may be called A and V, so letters alone are units only below a row of names.
    let is_surely_unit = |cell: &String| match ColumnUnit::in_cell(cell) {
        None | Some(ColumnUnit::Other) => false,
        Some(ColumnUnit::Seconds(_) | ColumnUnit::Samples) => true,
        Some(_) => has_line_above || cell.len() > 1,
    };
    let is_bracketed_time = |cell: &String| {
        is_bracketed(cell) && matches!(ColumnUnit::in_cell(cell), Some(ColumnUnit::Seconds(_) | ColumnUnit::Samples))
    };
    // Vivado's row of radixes stands where units would.
    let starts_unit_row = |cell: &String| is_bracketed_time(cell) || cell.starts_with("Radix - ");
    (cells().all(is_unit) && cells().any(is_surely_unit))
        || (has_line_above && cells().next().is_some_and(starts_unit_row))
}

/// The cells of this line if it names the columns, or none.
fn names_in(lines: &FirstLines, line: usize, width: usize) -> Result<Vec<String>> {
    let mut names = lines.texts(line);
    if lines.syntax.separator == b' ' {
        names = with_units_joined(names);
    }
    if let Some(name) = names[0].strip_prefix(['#', '%', ';']).filter(|name| !name.is_empty()) {
        names[0] = name.trim().to_owned();
    }
    let count = names.len();
    names.truncate(names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1));
    let is_setting = |name: &String| {
        let is_fraction = lines.syntax.read(name.as_bytes()).number().is_some_and(|number| number.exponent != 0);
        name.contains('=') || is_fraction
    };
    let has_time = names.iter().any(|name| Label::parse(name).is_time());
    let is_remark =
        decode(lines.lines[line]).trim_start_matches('"').starts_with(';') && lines.syntax.separator != b';';
    if has_time && (2..width).contains(&count) && !is_remark {
        return Err(Fault::at_line(Unclear::MoreCellsThanNames { names: count, cells: width }, line as u64 + 1));
    }
    let is_title = names.len() < width.min(2) || count < width || (names.len() == 1 && names[0].contains(':'));
    let are_names = has_time || !(is_remark || is_title || names.iter().take(width).any(is_setting));
    Ok(if are_names && count >= width { names } else { Vec::new() })
}

/// Where spaces separate cells, a unit in brackets belongs to the name before it.
fn with_units_joined(words: Vec<String>) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for word in words {
        match names.last_mut() {
            Some(name) if word.starts_with(['(', '[']) => name.push_str(&word),
            Some(name) if name == "#" || name == "%" => *name = word,
            _ => names.push(word),
        }
    }
    names
}
