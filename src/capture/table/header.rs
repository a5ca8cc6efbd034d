//! What the lines above the data say: a label for each column, and the instrument's settings.

use super::cells::{Cell, Syntax};
use super::head::Head;
use super::refusals::refuse_other_tables;
use super::units::{Label, Unit, squeezed};
use super::vendor::Vendor;
use crate::capture::error::{Fault, Result};
use crate::capture::input::decode;
use crate::capture::options::RATES;
use crate::capture::parse_rate;

const INTERVAL_KEYS: [&str; 10] = [
    "xinc",
    "increment",
    "xincrement",
    "tinc",
    "sampleinterval",
    "samplinginterval",
    "sampleperiod",
    "samplingperiod",
    "timeinterval",
    "deltat",
];
const RATE_KEYS: [&str; 3] = ["samplerate", "samplingrate", "samplingfrequency"];
const START_KEYS: [&str; 5] = ["xorg", "start", "t0", "xorigin", "xstart"];

pub struct Header {
    /// One for each column that has a label or a value.
    pub labels: Vec<Label>,
    /// Some names are not UTF-8.
    pub is_code_page_guessed: bool,
    pub vendor: Vendor,
    /// A squeezed key, and the cells after it.
    settings: Vec<(String, Vec<String>)>,
}

impl Header {
    pub fn read(head: &Head, first_data: usize) -> Result<Self> {
        let filled = |row: &Vec<&[u8]>| row.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        // The middle width, so that one row with a cell too many is reported and does not add a column.
        let mut widths: Vec<usize> = head.data().map(filled).collect();
        widths.sort_unstable();
        let width = widths.get(widths.len().saturating_sub(1) / 2).copied().unwrap_or_default();
        let mut header =
            Self { labels: Vec::new(), is_code_page_guessed: false, vendor: Vendor::Unknown, settings: Vec::new() };
        (0..first_data).for_each(|line| header.note_settings(&head.texts(line)));
        let mut names = Vec::new();
        if head.has_settings_beside {
            header.read_settings_beside(head, width);
        } else {
            names = header.read_labels(head, first_data, width)?;
        }
        let top: Vec<String> = (0..first_data).map(|line| head.texts(line).join(",")).collect();
        header.vendor = if head.has_settings_beside { Vendor::Tektronix } else { Vendor::recognise(&top, &names) };
        refuse_other_tables(&names, &header.labels)?;
        header.labels.resize(header.labels.len().max(width), Label::default());
        header.vendor.mend_labels(&top, &mut header.labels);
        header.apply_stated_units();
        Ok(header)
    }

    /// Returns the names as they are written.
    fn read_labels(&mut self, head: &Head, first_data: usize, width: usize) -> Result<Vec<String>> {
        // A row of dashes is a rule, or says that there are no units.
        let has_words = |line: &usize| head.rows[*line].iter().any(|cell| cell.iter().any(|byte| *byte != b'-'));
        let mut above = head.above(first_data).filter(has_words).peekable();
        let second = head.above(first_data).filter(has_words).nth(1);
        let is_below_names = |line: usize| {
            let names_axis = |names: &usize| {
                head.names_axis(*names) && !head.has_number(*names) && is_as_wide(&head.texts(*names), width)
            };
            let has_axis_name = head.texts(line).iter().map(|text| Label::parse(text)).any(|label| label.names_time());
            second.filter(names_axis).is_some()
                && !has_axis_name
                && head.texts(line).iter().any(|text| Unit::in_cell(text).is_some() || is_bracketed(text))
        };
        let units =
            above.next_if(|&line| is_unit_row(&head.texts(line), width, second.is_some()) || is_below_names(line));
        let units = units.map(|line| head.texts(line)).unwrap_or_default();
        let mut names = Vec::new();
        if let Some(line) = above.next() {
            names = name_row(head, line, width)?;
            self.is_code_page_guessed = !names.is_empty() && str::from_utf8(head.lines[line]).is_err();
        }
        // Rigol puts its time base to the right of the labels, with the values in the row of units.
        let is_key = |name: &String| {
            let key = squeezed(name);
            name.contains('=') || START_KEYS.iter().chain(&INTERVAL_KEYS).any(|known| *known == key)
        };
        let is_empty = |column: usize| head.data().all(|row| row.get(column).is_none_or(|cell| cell.is_empty()));
        for column in 0..names.len().max(width) {
            let [name, unit] = [&names, &units].map(|cells| cells.get(column).cloned().unwrap_or_default());
            let mut label = Label::default();
            if is_key(&name) && is_empty(column) {
                self.settings.insert(0, (squeezed(&name), vec![unit]));
            } else {
                label = Label::parse(&name);
                label.unit = Unit::in_cell(&unit).or(label.unit).or(is_bracketed(&unit).then_some(Unit::Other));
            }
            self.labels.push(label);
        }
        let named = self.labels.iter().rposition(|label| !label.name.is_empty()).map_or(0, |last| last + 1);
        self.labels.truncate(named.max(width));
        Ok(names)
    }

    fn read_settings_beside(&mut self, head: &Head, width: usize) {
        const COLUMNS_EACH: usize = 6;
        let first = head.first_data.unwrap_or_default();
        let rows: Vec<_> = (first..head.rows.len().min(first + 30)).map(|line| head.texts(line)).collect();
        rows.iter().for_each(|row| self.note_settings(&row[..row.len().min(2)]));
        for left in (0..width).step_by(COLUMNS_EACH) {
            let value = |key: &str| {
                let row = rows.iter().find(|row| row.get(left).is_some_and(|cell| squeezed(cell) == key))?;
                row.get(left + 1).cloned()
            };
            let unit = |key: &str| value(key).and_then(|word| Unit::named(&word));
            self.labels.resize(left + 3, Label::default());
            self.labels.push(Label { name: "Time".into(), unit: unit("horizontalunits").or(Some(Unit::Seconds(0))) });
            self.labels.push(Label { name: value("source").unwrap_or_default(), unit: unit("verticalunits") });
        }
    }

    fn note_settings(&mut self, cells: &[String]) {
        for (key, value) in cells.iter().filter_map(|cell| cell.split_once([':', '='])) {
            if !value.trim().is_empty() {
                self.settings.push((squeezed(key), vec![value.trim().to_owned()]));
            }
        }
        if let [key, values @ ..] = cells {
            self.settings.push((squeezed(key), values.to_vec()));
        }
    }

    fn values(&self, key: &str) -> &[String] {
        self.settings.iter().find(|(known, _)| known == key).map_or(&[], |(_, values)| values)
    }

    /// Rows of the header that have a cell above each channel.
    fn apply_stated_units(&mut self) {
        // Siglent writes "CH1:V".
        let unit = |text: &String| Unit::named(text.rsplit(':').next()?);
        let units: Vec<_> = self.values("verticalunits").iter().map(unit).collect();
        let names = [self.values("label"), self.values("labels")].map(<[String]>::to_vec);
        let is_tektronix = self.vendor == Vendor::Tektronix;
        for (index, label) in self.labels.iter_mut().skip(1).enumerate().filter(|_| self.vendor.has_settings_above()) {
            label.unit = label.unit.or(units.get(index).copied().flatten());
            let given = names.iter().filter_map(|names| names.get(index)).rfind(|name| !name.is_empty());
            if let Some(name) = given.filter(|_| is_tektronix && !label.name.is_empty() && !is_peak_column(label)) {
                label.name = name.clone();
            }
        }
    }

    fn seconds(&self, keys: &[&str]) -> Option<f64> {
        keys.iter().find_map(|key| {
            let text = self.values(key).first()?.rsplit(':').next()?;
            match Syntax::open(b',').read(text.trim().as_bytes()) {
                Cell::Number(number) => Some(number.to_f64()),
                Cell::Quantity(number, Unit::Seconds(power)) => Some(number.times_ten_to(power).to_f64()),
                _ => None,
            }
        })
    }

    /// In hertz, from the sample interval or the sample rate.
    pub fn rate(&self) -> Option<f64> {
        let stated = || RATE_KEYS.iter().find_map(|key| parse_rate(self.values(key).first()?).ok());
        self.seconds(&INTERVAL_KEYS).map(f64::recip).filter(|rate| RATES.contains(rate)).or_else(stated)
    }

    /// The time of sample 0, in seconds.
    pub fn start(&self) -> Option<f64> {
        self.seconds(&START_KEYS)
    }

    pub fn horizontal_unit(&self) -> Option<Unit> {
        Unit::named(self.values("horizontalunits").first()?)
    }

    /// Whether it says that rows hold a peak detector's low and high in turn.
    pub fn is_envelope(&self) -> bool {
        ["ptfmt", "pointformat"].iter().any(|key| self.values(key).first().is_some_and(|v| squeezed(v) == "env"))
    }
}

/// Tektronix adds one beside each channel. It swings between low and high on every row.
pub fn is_peak_column(label: &Label) -> bool {
    squeezed(&label.name).ends_with("peakdetect")
}

fn is_bracketed(cell: &str) -> bool {
    cell.len() > 2 && cell.starts_with(['(', '[']) && cell.ends_with([')', ']'])
}

fn is_as_wide(cells: &[String], width: usize) -> bool {
    cells.iter().skip(width.saturating_sub(1)).any(|cell| !cell.is_empty())
}

fn is_unit_row(cells: &[String], width: usize, has_names_above: bool) -> bool {
    let cells = || cells.iter().take(width).filter(|cell| !cell.is_empty());

    let is_unit = |cell: &String| Unit::in_cell(cell).is_some() || is_bracketed(cell) || squeezed(cell) == "value";
    // Channels may be called A and V, so letters alone are units only below a row of names.
    let is_clear = |cell: &String| match Unit::in_cell(cell) {
        Some(Unit::Other) => false,
        Some(Unit::Seconds(_) | Unit::Samples) => true,
        unit => unit.is_some() && (has_names_above || cell.len() > 1),
    };
    let starts_with_time = |cell: &String| matches!(Unit::in_cell(cell), Some(Unit::Seconds(_) | Unit::Samples));
    let is_all_units = cells().all(is_unit) && cells().any(is_clear);
    is_all_units || (has_names_above && cells().next().is_some_and(|cell| is_bracketed(cell) && starts_with_time(cell)))
}

/// The cells of this line if it names the columns, or none.
fn name_row(head: &Head, line: usize, width: usize) -> Result<Vec<String>> {
    let mut names = head.texts(line);
    if head.syntax.separator == b' ' {
        names = spaced_names(names);
    }
    if let Some(name) = names[0].strip_prefix(['#', '%', ';']).filter(|name| !name.is_empty()) {
        names[0] = name.trim().to_owned();
    }
    let count = names.len();
    names.truncate(names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1));
    let is_setting = |name: &String| {
        let is_fraction = head.syntax.read(name.as_bytes()).number().is_some_and(|number| number.exponent != 0);
        name.contains('=') || is_fraction
    };
    let has_time = names.iter().any(|name| Label::parse(name).is_time());
    let is_remark = decode(head.lines[line]).trim_start_matches('"').starts_with(';') && head.syntax.separator != b';';
    if has_time && (2..width).contains(&count) && !is_remark {
        return Err(Fault::unclear(format!(
            "the header names {count} columns but the rows have {width} cells. If commas are both separator and \
             decimal sign, export the file again with other settings"
        ))
        .at(line as u64 + 1));
    }
    let is_title = names.len() < width.min(2) || count < width || (names.len() == 1 && names[0].contains(':'));
    let are_names = has_time || !(is_remark || is_title || names.iter().take(width).any(is_setting));
    Ok(if are_names && count >= width { names } else { Vec::new() })
}

/// Where spaces separate cells, a unit in brackets belongs to the name before it.
fn spaced_names(words: Vec<String>) -> Vec<String> {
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
