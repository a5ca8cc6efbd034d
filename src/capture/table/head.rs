//! The first lines of a table: which separator and decimal sign they use, and where the data start.

use super::cells::{Cell, Syntax, bus_value};
use super::units::{Label, Unit, squeezed};
use crate::capture::ImportOptions;
use crate::capture::input::decode;
use crate::capture::limits::{HEAD_BYTES, HEAD_LINES};

/// In order of preference, since a comma or a space can also stand inside a number.
const SEPARATORS: [u8; 5] = [b'\t', b';', b'|', b',', b' '];
/// How many of the last lines are taken to show what a row of data looks like.
const LOOKED_AT: usize = 12;

pub struct Head<'a> {
    pub lines: Vec<&'a [u8]>,
    /// The cells of each line.
    pub rows: Vec<Vec<&'a [u8]>>,
    pub syntax: Syntax,
    /// Every number with a decimal sign could also be one with a thousands sign.
    pub is_point_unsure: bool,
    /// An index into `lines`.
    pub first_data: Option<usize>,
    /// Settings stand in three columns to the left of each pair of time and value, as on a Tektronix TDS.
    pub has_settings_beside: bool,
}

impl<'a> Head<'a> {
    pub fn new(text: &'a [u8], options: &ImportOptions) -> Self {
        let mut lines: Vec<_> = text.split(|byte| *byte == b'\n').take(HEAD_LINES).collect();
        if text.len() >= HEAD_BYTES && (2..HEAD_LINES).contains(&lines.len()) {
            lines.pop();
        }
        let syntax = Syntax::open(options.separator.map_or_else(|| separator_of(&lines), |given| given as u8));
        let rows = lines.iter().map(|line| syntax.cells(line)).collect();
        let mut head =
            Self { lines, rows, syntax, is_point_unsure: false, first_data: None, has_settings_beside: false };
        head.first_data = head.data_beside_settings();
        head.has_settings_beside = head.first_data.is_some();
        head.first_data = head.first_data.or_else(|| head.find_data());
        match options.decimal {
            Some(point) => head.syntax = Syntax { point: point as u8, either_point: false, ..syntax },
            None => head.find_point(),
        }
        head
    }

    /// The rows from the first of data on, without blank lines and comments.
    pub fn data(&self) -> impl Iterator<Item = &Vec<&'a [u8]>> {
        let numbers = self.first_data.unwrap_or(self.rows.len())..self.rows.len();
        numbers.filter(|&line| self.may_be_row(line)).map(|line| &self.rows[line])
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
        !self.is_blank(line) && !is_comment(self.lines[line], self.syntax)
    }

    fn is_numeric(&self, line: usize, column: usize) -> bool {
        self.rows[line].get(column).is_some_and(|cell| is_numeric(self.syntax, cell))
    }

    fn data_beside_settings(&self) -> Option<usize> {
        (0..self.rows.len().min(LOOKED_AT)).find(|&line| {
            let is_first = squeezed(&decode(self.rows[line][0])) == "recordlength";
            is_first && self.is_numeric(line, 3) && self.is_numeric(line, 4)
        })
    }

    /// The first of two lines running that have numbers where the last lines have them.
    fn find_data(&self) -> Option<usize> {
        let numeric = |line: usize| (0..self.rows[line].len()).filter(move |&column| self.is_numeric(line, column));
        let model = self.above(self.rows.len()).take(LOOKED_AT).max_by_key(|&line| (numeric(line).count(), line))?;
        let columns: Vec<usize> = numeric(model).collect();
        let key = *columns.first()?;
        let kind = |line: usize, column: usize| self.rows[line].get(column).map(|cell| self.syntax.read(cell));
        let fits = |line: usize| {
            let is_text = |&column: &usize| kind(line, column) == Some(Cell::Text) && !self.is_numeric(line, column);
            let is_row =
                self.is_numeric(line, key) || (kind(line, key) == Some(Cell::Unknown) && numeric(line).count() > 0);
            is_row && !columns.iter().any(is_text)
        };
        let filled: Vec<usize> = (0..self.rows.len()).filter(|&line| self.may_be_row(line)).collect();
        let first = filled.windows(2).find(|pair| fits(pair[0]) && fits(pair[1])).map_or(model, |pair| pair[0]);
        Some(self.with_damaged_rows(first + usize::from(self.repeats_comment(first)), key))
    }

    /// sigrok lists the channels in a comment and again as labels, which may be bare numbers.
    fn repeats_comment(&self, line: usize) -> bool {
        let names = format!("): {}", self.texts(line).join(", "));
        let has_labels = self.above(line).next().is_some_and(|above| !self.lines[above].starts_with(b";"));
        !has_labels && self.above(line).any(|above| self.lines[above].trim_ascii_end().ends_with(names.as_bytes()))
    }

    /// A damaged row at the top must be reported as one, not passed over as part of the header.
    fn with_damaged_rows(&self, first: usize, key: usize) -> usize {
        let has_units = |line: usize| self.texts(line).iter().any(|text| Unit::in_cell(text).is_some());
        let may_be_data = |line: usize| self.rows[line].len() > 1 && !self.names_axis(line) && !has_units(line);
        let starts_like_data =
            |&line: &usize| self.is_numeric(line, key) && may_be_data(line) && !self.repeats_comment(line);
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
        // For a point and for a comma: the numbers that have it, and those of them in which it cannot mark thousands.
        let (mut seen, mut sure) = ([0, 0], [0, 0]);
        for cell in self.data().flatten() {
            let Some(at) = cell.iter().rposition(|byte| matches!(byte, b'.' | b',')) else { continue };
            let is_alone = !cell[..at].contains(&cell[at]);
            if is_alone && matches!(self.syntax.read(cell), Cell::Number(_) | Cell::Quantity(..)) {
                let whole = cell[..at].strip_prefix(b"-").unwrap_or(&cell[..at]);
                let is_group = |digits: &[u8]| digits.iter().all(u8::is_ascii_digit);
                let could_group = matches!(whole, [b'1'..=b'9', ..] if whole.len() <= 3 && is_group(whole))
                    && cell.len() - at == 4
                    && is_group(&cell[at + 1..]);
                seen[usize::from(cell[at] == b',')] += 1;
                sure[usize::from(cell[at] == b',')] += usize::from(!could_group);
            }
        }
        let is_comma = (sure[1], seen[1]) > (sure[0], seen[0]);
        self.syntax.point = if is_comma { b',' } else { b'.' };
        // A spreadsheet converts only the numbers that it understands, and so may leave both signs.
        self.syntax.either_point = (seen == [0, 0] || !sure.contains(&0)) && self.syntax.separator != b',';
        self.is_point_unsure = sure == [0, 0] && seen != [0, 0] && (is_comma || self.syntax.separator == b';');
    }
}

pub fn is_comment(line: &[u8], syntax: Syntax) -> bool {
    match line.trim_ascii_start() {
        [b';', ..] => syntax.separator != b';',
        [b'#', b' ', ..] | [b'/', b'/', ..] | [b'`', b'`', b'`', ..] => true,
        _ => false,
    }
}

pub fn is_hex(cell: &[u8]) -> bool {
    matches!(cell, [b'0', b'x' | b'X', ..]) && bus_value(cell, 16).is_some()
}

fn is_numeric(syntax: Syntax, cell: &[u8]) -> bool {
    syntax.read(cell).is_numeric() || is_hex(cell)
}

/// The one that splits the last lines into the largest share of numbers.
fn separator_of(lines: &[&[u8]]) -> u8 {
    let share = |separator: u8| {
        let syntax = Syntax::open(separator);
        let last = lines.iter().rev().filter(|line| line.iter().any(u8::is_ascii_digit)).take(LOOKED_AT);
        let rows = last.map(|line| syntax.cells(line.trim_ascii_end())).filter(|cells| cells.len() > 1);
        let shares = rows.map(|cells| {
            let numbers = cells.iter().filter(|cell| is_numeric(syntax, cell)).count();
            let words = cells.iter().filter(|cell| syntax.read(cell) == Cell::Text && !is_hex(cell)).count();
            // Words hold spaces, so spaces separate only rows of numbers.
            if separator == b' ' && words > 0 { 0 } else { 100 * numbers / (numbers + words).max(1) }
        });
        shares.sum::<usize>()
    };
    let best = SEPARATORS.into_iter().rev().map(|separator| (share(separator), separator)).max_by_key(|found| found.0);
    best.filter(|(share, _)| *share > 0).map_or(b',', |(_, separator)| separator)
}
