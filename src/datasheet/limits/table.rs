//! Reads the rows of one table: finds its column of labels, and then each label's cells.

use super::cell::{self, PrintedCell};
use super::grid::{Grid, PrintedColumn, PrintedHeading};
use super::{Doubt, PageRows, PrintedRow};
use crate::datasheet::label::{is_numbered, label_in};
use crate::datasheet::page::{Page, Phrase, Rect, Stretch, Word, join};
use crate::panel::Limit;
use crate::time::Time;

/// More rows than any sequence has. It bounds the work on a page that is full of labels.
const MOST_ROWS: usize = 100;
/// A table without rules ends at a gap between labels of this many font sizes.
const WIDEST_ROW_GAP: f64 = 7.0;
/// Units of rows that are no times at all, such as a temperature `Ta`.
const OTHER_QUANTITIES: [&str; 12] = ["v", "mv", "a", "ma", "w", "hz", "khz", "mhz", "%", "c", "°c", "℃"];

pub fn read(page: &Page, grid: &Grid, found: &mut PageRows) {
    let labels = labels_of(page, grid);
    let bands = bands_of(page, grid, &labels);
    for (label, band) in labels.iter().zip(&bands) {
        let Some(row) = (RowReader { page, grid, label, band: *band }).read() else { continue };
        found.rows.extend(labels_beside(page, label).into_iter().map(|id| PrintedRow { id, ..row.clone() }));
    }
    let (Some(first), Some(last)) = (bands.first(), bands.last()) else { return };
    let body = if grid.is_ruled { grid.body } else { Stretch::new(first.start, last.end) };
    for line in &page.lines {
        let y = line[0].rect.center().y;
        let mut figures = line.iter().filter(|phrase| grid.figures().holds(phrase.rect.center().x));
        let has_number = figures.any(|phrase| matches!(cell::read(&phrase.text()), PrintedCell::Number { .. }));
        if has_number && body.holds(y) && !bands.iter().any(|band| band.holds(y)) {
            let inside = line.iter().filter(|phrase| grid.across.holds(phrase.rect.center().x));
            found.unlabelled.push((page.area(line[0].rect), join(inside.flat_map(|phrase| &phrase.words))));
        }
    }
}

/// The label, and those that share its cell and its limits, as in "T2, T5".
fn labels_beside(page: &Page, label: &Word) -> Vec<String> {
    let text = page.phrases().find(|phrase| phrase.words.contains(label)).map(Phrase::text).unwrap_or_default();
    labels_in(&text).or_else(|| labels_in(&label.text)).unwrap_or_default().into_iter().map(str::to_owned).collect()
}

/// `None` unless the text is nothing but labels.
fn labels_in(text: &str) -> Option<Vec<&str>> {
    let labels: Option<Vec<&str>> =
        text.split([',', '/']).map(str::trim).filter(|part| !part.is_empty()).map(label_in).collect();
    labels.filter(|labels| !labels.is_empty())
}

/// The words of the column that holds most labels, from the top. A description may mention a label too.
fn labels_of<'a>(page: &'a Page, grid: &Grid) -> Vec<&'a Word> {
    let left_part = Stretch::new(grid.across.start, grid.figures().start);
    let mut candidates: Vec<(&Word, usize)> = Vec::new();
    for phrase in page.phrases().filter(|phrase| grid.body.holds(phrase.rect.center().y)) {
        for (at, word) in phrase.words.iter().enumerate().filter(|(_, word)| left_part.holds(word.rect.center().x)) {
            let Some(&[label, ..]) = labels_in(&word.text).as_deref() else { continue };
            let stands_out = at == 0 || at + 1 == phrase.words.len();
            match (is_numbered(label), phrase.words.len()) {
                (true, 1) => candidates.push((word, 3)),
                (false, 1) => candidates.push((word, 2)),
                (true, _) if stands_out => candidates.push((word, 1)),
                _ => {}
            }
        }
    }
    candidates.truncate(4 * MOST_ROWS);
    let in_one_column = |a: &Word, b: &Word| {
        let cell = page.rules.cell_across(a.rect.center().x, a.rect.center().y);
        let overlap = a.rect.x0 < b.rect.x1 && b.rect.x0 < a.rect.x1;
        overlap || (grid.is_ruled && cell.length() < left_part.length() + 1.0 && cell.holds(b.rect.center().x))
    };
    let weight = |word: &Word| {
        candidates.iter().filter(|(other, _)| in_one_column(word, other)).map(|(_, weight)| weight).sum::<usize>()
    };
    let Some((best, _)) = candidates.iter().rev().max_by_key(|(word, _)| weight(word)) else { return Vec::new() };

    let mut labels: Vec<&Word> = Vec::new();
    for (word, _) in candidates.iter().filter(|(word, _)| in_one_column(best, word)).take(MOST_ROWS) {
        let above = labels.last().map_or(grid.body.start, |last| last.baseline);
        if !grid.is_ruled && word.baseline - above > WIDEST_ROW_GAP * word.size {
            break;
        }
        if labels.is_empty() || word.baseline - above > word.size / 2.0 {
            labels.push(word);
        }
    }
    labels
}

/// The height that each label's row takes: between its rules, or else shared out among the labels.
fn bands_of(page: &Page, grid: &Grid, labels: &[&Word]) -> Vec<Stretch> {
    let middle = |word: &Word| word.rect.center().y;
    let Some(first) = labels.first() else { return Vec::new() };
    // Where no text stands above the first label, each label is on the first line of its row.
    let left_part = Stretch::new(grid.across.start, grid.figures().end);
    let labels_lead = page.words_in(left_part, Stretch::new(grid.body.start, first.rect.y0)).is_empty();
    let border = |upper: &Word, lower: &Word| {
        let halfway = (middle(upper) + middle(lower)) / 2.0;
        if labels_lead { halfway.max(lower.rect.y0 - lower.size / 3.0) } else { halfway }
    };
    let mut bands = Vec::new();
    for (at, label) in labels.iter().enumerate() {
        let mut band = page.rules.cell_down(label.rect.center().x, middle(label));
        let (above, below) = (at.checked_sub(1).map(|at| labels[at]), labels.get(at + 1));
        let shared_above = above.filter(|above| band.holds(middle(above)));
        band.start = shared_above.map_or(band.start.max(grid.body.start), |above| border(above, label));
        match below {
            Some(below) if band.holds(middle(below)) => band.end = border(label, below),
            None if shared_above.is_some() || band.end > grid.body.end + 1.0 || band.end == f64::MAX => {
                band.end = band.end.min(middle(label) + (middle(label) - band.start).max(label.size));
            }
            _ => {}
        }
        bands.push(band);
    }
    bands
}

struct RowReader<'a> {
    page: &'a Page,
    grid: &'a Grid,
    label: &'a Word,
    band: Stretch,
}

/// What a row says of its unit.
enum RowUnit {
    Time(Time),
    /// Another row's, where nothing shows that it is meant for this one too.
    Borrowed(Time),
    Other(String),
    Missing,
}

impl RowReader<'_> {
    /// `None` for a row that is not about a time.
    fn read(&self) -> Option<PrintedRow> {
        let right = self.grid.unit_column.map_or(f64::MIN, |units| units.end).max(self.grid.figures().end);
        let line = Rect::new(self.label.rect.x0 - 2.0, self.band.start, right, self.band.end);
        let mut row = PrintedRow::new(labels_in(&self.label.text)?[0], self.page.area(line));
        let unit = self.unit();
        if matches!(&unit, RowUnit::Other(name) if OTHER_QUANTITIES.contains(&name.to_lowercase().as_str())) {
            return None;
        }
        let texts: Vec<String> = self.grid.columns.iter().map(|column| self.text_in(column.across)).collect();
        // Below a table without rules, a note may begin with a label.
        let is_prose = |text: &String| text.is_empty() || matches!(cell::read(text), PrintedCell::Other(_));
        if !self.grid.is_ruled && texts.iter().all(is_prose) {
            return None;
        }
        for (column, text) in self.grid.columns.iter().zip(&texts) {
            self.read_cell(column, text, &unit, &mut row);
        }
        let y = self.label.rect.center().y;
        let figures = self.grid.figures().widened(-2.0);
        let is_merged = self.page.rules.uprights_in(figures, y).count() + 1 < self.grid.columns.len();
        let rules_go_on = self.page.rules.uprights_in(self.grid.figures().widened(1.0), y).next().is_some();
        if self.grid.is_ruled && is_merged && rules_go_on && row.times().next().is_some() {
            row.doubt(Doubt::MergedCell);
        }
        self.read_descriptions(right, &mut row);
        Some(row)
    }

    /// The text of this row in a column. A cell that spans several rows counts for each.
    fn text_in(&self, column: Stretch) -> String {
        let own = self.page.words_in(column, self.band);
        let label_cell = self.page.rules.cell_down(self.label.rect.center().x, self.band.middle());
        let cell = self.page.rules.cell_down(column.middle(), self.band.middle());
        let spans_rows = self.grid.is_ruled && cell.length() > label_cell.length() + self.label.size;
        if own.is_empty() && spans_rows {
            let down = Stretch::new(cell.start.max(self.grid.body.start), cell.end.min(self.grid.body.end));
            return cell::text_of(&self.page.words_in(column, down));
        }
        cell::text_of(&own)
    }

    fn unit(&self) -> RowUnit {
        let after_figures = self.grid.figures().end;
        let beside = Stretch::new(after_figures, after_figures + 5.0 * self.label.size);
        let column = self.grid.unit_column.unwrap_or(beside);
        let text = self.text_in(column);
        if let Some(unit) = cell::time_unit(&text) {
            return RowUnit::Time(unit);
        }
        if self.grid.unit_column.is_some() && cell::read(&text) != PrintedCell::Empty {
            return RowUnit::Other(text.replace(['(', ')', '[', ']'], ""));
        }
        let others = self.page.words_in(column, self.grid.body);
        match (self.grid.unit, others.iter().find_map(|word| cell::time_unit(&word.text))) {
            (Some(unit), _) => RowUnit::Time(unit),
            (None, Some(unit)) => RowUnit::Borrowed(unit),
            (None, None) => RowUnit::Missing,
        }
    }

    fn read_cell(&self, column: &PrintedColumn, text: &str, row_unit: &RowUnit, row: &mut PrintedRow) {
        let (digits, own_unit, strict) = match cell::read(text) {
            PrintedCell::Empty => return,
            PrintedCell::Other(text) => return row.doubt(Doubt::Unreadable(text)),
            PrintedCell::Number { digits, unit, strict } => (digits, unit, strict),
        };
        let wrong_signs: &[char] = match column.heading {
            PrintedHeading::Min => &['<', '≤'],
            PrintedHeading::Typ => &['<', '≤', '>', '≥'],
            PrintedHeading::Max => &['>', '≥'],
        };
        if text.contains(wrong_signs) {
            return row.doubt(Doubt::Unreadable(text.to_owned()));
        }
        let is_zero = digits.chars().all(|digit| "0.,".contains(digit));
        let unit = match (cell::time_unit(&own_unit), column.unit, row_unit) {
            (Some(unit), ..) => unit,
            (None, ..) if !own_unit.is_empty() => return row.doubt(Doubt::Unreadable(text.to_owned())),
            (None, _, RowUnit::Other(name)) => return row.doubt(Doubt::OtherUnit(name.clone())),
            (None, Some(unit), _) | (None, None, &RowUnit::Time(unit)) => unit,
            _ if is_zero => Time::ms(1),
            (None, None, RowUnit::Borrowed(unit)) => {
                row.doubt(Doubt::BorrowedUnit);
                *unit
            }
            (None, None, RowUnit::Missing) => {
                row.doubt(Doubt::NoUnit);
                Time::ms(1)
            }
        };
        let Ok(time) = Time::parse_with(&digits, Some(unit)) else {
            return row.doubt(Doubt::Unreadable(text.to_owned()));
        };
        match column.heading {
            PrintedHeading::Min => row.min = Some(Limit::new(time, strict.then_some('>'))),
            PrintedHeading::Typ => row.typ = Some(time),
            PrintedHeading::Max => row.max = Some(Limit::new(time, strict.then_some('<'))),
        }
    }

    /// The cells left of the figures, and then the remark to their right.
    fn read_descriptions(&self, figures_end: f64, row: &mut PrintedRow) {
        let left_part = Stretch::new(self.grid.across.start, self.grid.figures().start);
        let right_part = Stretch::new(figures_end, self.grid.across.end);
        let y = self.label.rect.center().y;
        let mut borders: Vec<f64> = self.page.rules.uprights_in(left_part, y).map(|rule| rule.at).collect();
        borders.insert(0, left_part.start);
        borders.push(left_part.end);
        let remark =
            Stretch::new(right_part.start, right_part.end.min(self.page.rules.cell_across(figures_end + 2.0, y).end));
        let cells = borders.windows(2).map(|pair| Stretch::new(pair[0], pair[1])).chain([remark]);
        for across in cells {
            let words = self.page.words_in(across, self.band);
            let text = join(words.into_iter().filter(|word| *word != self.label));
            if across == remark && gives_a_time(&text) {
                row.doubt(Doubt::FigureInRemark(text.clone()));
            }
            if text.contains(char::is_alphabetic) {
                row.descriptions.push(text);
            }
        }
    }
}

/// Whether a text holds something like `200ms` or `1 s`.
fn gives_a_time(text: &str) -> bool {
    let words: Vec<&str> = text.split_whitespace().collect();
    let is_time =
        |text: &str| matches!(cell::read(text), PrintedCell::Number { unit, .. } if cell::time_unit(&unit).is_some());
    words.iter().any(|word| is_time(word)) || words.windows(2).any(|pair| is_time(&pair.join(" ")))
}
