//! The first lines of a table: which separator and decimal sign they use, and where the data start.

use crate::capture::encoding::decode;
use crate::capture::limits::{START_BYTES, START_LINES};
use crate::capture::options::ImportOptions;
use crate::capture::table::cells::{Cell, Syntax, has_hex_prefix};
use crate::capture::table::units::{ColumnUnit, Label, normalised};

/// In order of preference, since a comma or a space can also stand inside a number.
const SEPARATORS: [u8; 5] = [b'\t', b';', b'|', b',', b' '];
/// How many of the last lines are taken to show what a row of data looks like.
const MODEL_LINES: usize = 12;
/// Settings beside the data take a column of keys, a column of values and an empty column.
const SETTINGS_COLUMNS: usize = 3;

/// Where the text of a table comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    TextFile,
    /// A sheet of a workbook.
    Sheet,
}

pub struct FirstLines<'a> {
    pub origin: Origin,
    pub lines: Vec<&'a [u8]>,
    /// The cells of each line.
    pub rows: Vec<Vec<&'a [u8]>>,
    pub syntax: Syntax,
    /// Every number with a decimal sign could also be one with a thousands sign.
    pub is_point_unsure: bool,
    /// An index into `lines`.
    pub first_data: Option<usize>,
    /// Line 1 is data already, with settings to the left of each pair of time and value.
    pub is_tektronix_tds: bool,
    /// The keys and values that stood to the left of the labels and the data. In `rows`, those cells are empty.
    pub settings_on_the_left: Vec<Vec<String>>,
}

impl<'a> FirstLines<'a> {
    /// Takes the first [`START_BYTES`] of the text.
    pub fn new(start: &'a [u8], origin: Origin, options: &ImportOptions) -> Self {
        let mut lines: Vec<_> = start.split(|byte| *byte == b'\n').take(START_LINES).collect();
        if start.len() >= START_BYTES && (2..START_LINES).contains(&lines.len()) {
            // The last line is only the start of one.
            lines.pop();
        }
        let separator = options.separator.map_or_else(|| separator_of(&lines), |given| given as u8);
        let syntax = Syntax::with_either_point(separator);
        let mut found = Self {
            origin,
            rows: lines.iter().map(|line| syntax.cells(line)).collect(),
            lines,
            syntax,
            is_point_unsure: false,
            first_data: None,
            is_tektronix_tds: false,
            settings_on_the_left: Vec::new(),
        };
        found.first_data = found.find_tds_data();
        found.is_tektronix_tds = found.first_data.is_some();
        if !found.is_tektronix_tds {
            found.take_settings_on_the_left();
            found.first_data = found.find_data();
        }
        match options.decimal {
            Some(point) => found.syntax = Syntax { point: point as u8, either_point: false, ..syntax },
            None => found.find_point(),
        }
        found
    }

    /// The indices of the lines from the first of data on, without blank lines and comments.
    pub fn data_lines(&self) -> impl Iterator<Item = usize> {
        (self.first_data.unwrap_or(self.rows.len())..self.rows.len()).filter(|&line| self.may_be_row(line))
    }

    pub fn data(&self) -> impl Iterator<Item = &Vec<&'a [u8]>> {
        self.data_lines().map(|line| &self.rows[line])
    }

    /// How many columns the data fill. It is the median, so that a row with a cell too many is reported as an error.
    pub fn width(&self) -> usize {
        let filled = |row: &Vec<&[u8]>| row.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        let mut widths: Vec<usize> = self.data().map(filled).collect();
        widths.sort_unstable();
        widths.get(widths.len().saturating_sub(1) / 2).copied().unwrap_or_default()
    }

    /// The numbers of the lines above `line` that are not blank, going up.
    pub fn above(&self, line: usize) -> impl Iterator<Item = usize> {
        (0..line).rev().filter(|&line| !self.is_blank(line))
    }

    pub fn texts(&self, line: usize) -> Vec<String> {
        self.rows[line].iter().map(|cell| decode(cell).trim().replace("\"\"", "\"")).collect()
    }

    pub fn has_number(&self, line: usize) -> bool {
        (0..self.rows[line].len()).any(|column| self.is_numeric(line, column))
    }

    fn is_blank(&self, line: usize) -> bool {
        self.rows[line].iter().all(|cell| cell.is_empty())
    }

    fn may_be_row(&self, line: usize) -> bool {
        !self.is_blank(line) && !self.syntax.is_comment(self.lines[line])
    }

    fn is_numeric(&self, line: usize, column: usize) -> bool {
        self.rows[line].get(column).is_some_and(|cell| is_numeric(self.syntax, cell))
    }

    fn starts_with_record_length(&self, line: usize) -> bool {
        normalised(&decode(self.rows[line][0])) == "recordlength"
    }

    fn find_tds_data(&self) -> Option<usize> {
        let has_sample = |line| self.is_numeric(line, SETTINGS_COLUMNS) && self.is_numeric(line, SETTINGS_COLUMNS + 1);
        (0..self.rows.len().min(MODEL_LINES)).find(|&line| self.starts_with_record_length(line) && has_sample(line))
    }

    /// Older scopes of Siglent and Rigol write their settings beside the labels and the first rows.
    fn take_settings_on_the_left(&mut self) {
        let filled: Vec<usize> = (0..self.rows.len()).filter(|&line| self.may_be_row(line)).collect();
        let [first, .., last] = filled[..] else { return };
        let is_empty = |line: usize, column: usize| self.rows[line].get(column).is_none_or(|cell| cell.is_empty());
        let have_settings_ended = is_empty(last, 0) && is_empty(last, 1);
        let has_settings = (have_settings_ended || self.starts_with_record_length(first))
            && self.is_numeric(last, SETTINGS_COLUMNS)
            && filled.iter().all(|&line| is_empty(line, SETTINGS_COLUMNS - 1));
        if !has_settings {
            return;
        }
        for line in filled {
            let key_and_value = self.texts(line).into_iter().take(SETTINGS_COLUMNS - 1);
            self.settings_on_the_left.push(key_and_value.collect());
            for cell in self.rows[line].iter_mut().take(SETTINGS_COLUMNS) {
                *cell = &[];
            }
        }
    }

    /// The first of two lines in a row that have numbers where the last lines have them.
    fn find_data(&self) -> Option<usize> {
        let numeric = |line: usize| (0..self.rows[line].len()).filter(move |&column| self.is_numeric(line, column));
        let model = self.above(self.rows.len()).take(MODEL_LINES).max_by_key(|&line| (numeric(line).count(), line))?;
        let first_numeric = numeric(model).next()?;
        // A word where the model starts with an empty cell is the key of a setting.
        let empty_on_the_left = (0..first_numeric).filter(|&column| self.rows[model][column].is_empty());
        let without_words: Vec<usize> = empty_on_the_left.chain(numeric(model)).collect();
        let cell = |line: usize, column: usize| self.rows[line].get(column).map(|cell| self.syntax.read(cell));
        let fits = |line: usize| {
            let is_word = |&column: &usize| cell(line, column) == Some(Cell::Text) && !self.is_numeric(line, column);
            let starts_unknown = cell(line, first_numeric) == Some(Cell::Unknown) && numeric(line).count() > 0;
            (self.is_numeric(line, first_numeric) || starts_unknown) && !without_words.iter().any(is_word)
        };
        let filled: Vec<usize> = (0..self.rows.len()).filter(|&line| self.may_be_row(line)).collect();
        let first = filled.windows(2).find(|pair| fits(pair[0]) && fits(pair[1])).map_or(model, |pair| pair[0]);
        Some(self.with_damaged_rows(first + usize::from(self.repeats_comment(first)), first_numeric))
    }

    /// sigrok lists the channels in a comment and again as labels, which may be bare numbers.
    fn repeats_comment(&self, line: usize) -> bool {
        let names = format!("): {}", self.texts(line).join(", "));
        let has_labels = self.above(line).next().is_some_and(|above| !self.lines[above].starts_with(b";"));
        !has_labels && self.above(line).any(|above| self.lines[above].trim_ascii_end().ends_with(names.as_bytes()))
    }

    /// Moves the start of the data up over damaged rows. They must be reported, not passed over as part of the header.
    fn with_damaged_rows(&self, first: usize, first_numeric: usize) -> usize {
        let has_units = |line: usize| self.texts(line).iter().any(|text| ColumnUnit::in_cell(text).is_some());
        let may_be_data = |line: usize| self.rows[line].len() > 1 && !self.names_axis(line) && !has_units(line);
        let starts_like_data =
            |&line: &usize| self.is_numeric(line, first_numeric) && may_be_data(line) && !self.repeats_comment(line);
        let first = self.above(first).take_while(starts_like_data).last().unwrap_or(first);
        let is_like_data = |&line: &usize| {
            self.has_number(line) && may_be_data(line) && self.rows[line].len() == self.rows[first].len()
        };
        let top = self.above(first).take_while(is_like_data).last().unwrap_or(first);
        let is_header = |line: usize| !self.has_number(line) && (self.names_axis(line) || has_units(line));
        if self.above(top).next().is_some_and(is_header) { top } else { first }
    }

    /// Whether a cell of this line names the time or the sample number.
    pub fn names_axis(&self, line: usize) -> bool {
        let labels: Vec<Label> = self.texts(line).iter().map(|text| Label::parse(text)).collect();
        labels.iter().any(|label| label.is_time() || label.is_index()) || labels[0].is_letter_of_axis()
    }

    fn find_point(&mut self) {
        /// How often a sign was seen. In a `sure` case it cannot mark thousands.
        #[derive(Default, Clone, Copy, PartialEq, PartialOrd)]
        struct Count {
            sure: usize,
            seen: usize,
        }
        let (mut points, mut commas) = (Count::default(), Count::default());
        for cell in self.data().flatten() {
            let Some(at) = cell.iter().rposition(|byte| matches!(byte, b'.' | b',')) else { continue };
            let is_alone = !cell[..at].contains(&cell[at]);
            if is_alone && matches!(self.syntax.read(cell), Cell::Number(_) | Cell::Quantity(..)) {
                let count = if cell[at] == b',' { &mut commas } else { &mut points };
                count.seen += 1;
                count.sure += usize::from(!could_mark_thousands(&cell[..at], &cell[at + 1..]));
            }
        }
        let is_comma = commas > points;
        let has_neither = points.seen + commas.seen == 0;
        // A spreadsheet converts only the numbers that it understands, and so may leave both signs.
        let has_both = points.sure > 0 && commas.sure > 0;
        self.syntax.point = if is_comma { b',' } else { b'.' };
        self.syntax.either_point = (has_neither || has_both) && self.syntax.separator != b',';
        self.is_point_unsure =
            points.sure + commas.sure == 0 && !has_neither && (is_comma || self.syntax.separator == b';');
    }
}

/// Takes what stands before and after the sign, as in `-12,345`.
fn could_mark_thousands(before: &[u8], after: &[u8]) -> bool {
    let whole = before.strip_prefix(b"-").unwrap_or(before);
    let are_digits = whole.iter().chain(after).all(u8::is_ascii_digit);
    are_digits && matches!(whole, [b'1'..=b'9', ..]) && whole.len() <= 3 && after.len() == 3
}

fn is_numeric(syntax: Syntax, cell: &[u8]) -> bool {
    syntax.read(cell).is_numeric() || has_hex_prefix(cell)
}

/// The separator that splits the last lines into the largest share of numbers.
fn separator_of(lines: &[&[u8]]) -> u8 {
    let share = |separator: u8| {
        let syntax = Syntax::with_either_point(separator);
        let last = lines.iter().rev().filter(|line| line.iter().any(u8::is_ascii_digit)).take(MODEL_LINES);
        // A space at the end of a line is padding, but a tab there ends a cell.
        let rows = last.map(|line| syntax.cells(if separator == b'\t' { line } else { line.trim_ascii_end() }));
        let rows = rows.filter(|cells| cells.len() > 1);
        let shares = rows.map(|cells| {
            let numbers = cells.iter().filter(|cell| is_numeric(syntax, cell)).count();
            let words = cells.iter().filter(|cell| syntax.read(cell) == Cell::Text && !has_hex_prefix(cell)).count();
            // Words hold spaces, so spaces separate only rows of numbers.
            if separator == b' ' && words > 0 { 0 } else { 100 * numbers / (numbers + words).max(1) }
        });
        shares.sum::<usize>()
    };
    let best = SEPARATORS.into_iter().rev().map(|separator| (share(separator), separator)).max_by_key(|found| found.0);
    best.filter(|(share, _)| *share > 0).map_or(b',', |(_, separator)| separator)
}
