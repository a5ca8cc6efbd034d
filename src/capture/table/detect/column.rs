//! What the first rows of one column show.

use super::first_lines::FirstLines;
use crate::capture::decimal::Decimal;
use crate::capture::table::cells::{Cell, Syntax, is_hex_digits};
use crate::capture::table::units::{ColumnUnit, Label};
use crate::capture::wording::ColumnTitle;

pub struct Column<'a> {
    pub index: usize,
    pub label: Label,
    /// The user has left it out.
    pub is_skipped: bool,
    /// One for each of the first rows.
    pub texts: Vec<&'a [u8]>,
    pub cells: Vec<Cell>,
}

impl<'a> Column<'a> {
    pub fn new(lines: &FirstLines<'a>, index: usize, label: Label) -> Self {
        let texts: Vec<_> = lines.data().map(|row| row.get(index).copied().unwrap_or_default()).collect();
        let cells = texts.iter().map(|text| lines.syntax.read(text)).collect();
        Self { index, label, is_skipped: false, texts, cells }
    }

    pub fn title(&self) -> ColumnTitle {
        ColumnTitle { index: self.index, name: self.label.name.clone() }
    }

    pub fn name_or_title(&self) -> String {
        if self.label.name.is_empty() { self.title().to_string() } else { self.label.name.clone() }
    }

    /// The cells that are neither blank nor a word for "no data".
    pub fn known_texts(&self) -> Vec<&'a [u8]> {
        let known = self.texts.iter().zip(&self.cells).filter(|(_, cell)| !matches!(cell, Cell::Blank | Cell::Unknown));
        known.map(|(text, _)| *text).collect()
    }

    pub fn numbers(&self) -> impl Iterator<Item = Decimal> {
        self.cells.iter().filter_map(|cell| cell.number())
    }

    pub fn has_values(&self) -> bool {
        self.cells.iter().any(|cell| cell.is_numeric())
    }

    pub fn is_blank(&self) -> bool {
        self.cells.iter().all(|cell| *cell == Cell::Blank)
    }

    /// Whether it has more words than numbers. A few words, or numbers with the wrong decimal sign, do not make it
    /// text: they are errors, to be reported with their line.
    pub fn is_text(&self) -> bool {
        let is_word = |(cell, text): &(&Cell, &&[u8])| {
            **cell == Cell::Text && Syntax::with_either_point(b';').read(text) == Cell::Text
        };
        let words = self.cells.iter().zip(&self.texts).filter(is_word).count();
        words > self.cells.iter().filter(|cell| cell.is_numeric()).count()
    }

    /// Whether it has cells such as `3f`. One lone letter among logic levels is more likely damage.
    pub fn has_hex_letters(&self) -> bool {
        let is_lettered = |(text, cell): &(&&[u8], &Cell)| **cell == Cell::Text && is_hex_digits(text);
        let letters: usize = self.texts.iter().zip(&self.cells).filter(is_lettered).map(|(text, _)| text.len()).sum();
        letters > usize::from(self.is_logic())
    }

    pub fn has_times_with_units(&self) -> bool {
        self.cells.iter().any(|cell| matches!(cell, Cell::Quantity(_, ColumnUnit::Seconds(_))))
    }

    pub fn has_stamps(&self) -> bool {
        self.cells.iter().any(|cell| matches!(cell, Cell::Stamp(_)))
    }

    /// Whether every value is a bare 0 or 1.
    pub fn is_logic(&self) -> bool {
        let is_level = |number: Decimal| number.exponent == 0 && number.as_level().is_some();
        self.numbers().all(is_level) && !self.cells.iter().any(|cell| matches!(cell, Cell::Quantity(..)))
    }

    pub fn is_whole(&self) -> bool {
        self.numbers().all(Decimal::is_whole)
    }

    pub fn steps(&self) -> Vec<f64> {
        self.numbers().zip(self.numbers().skip(1)).map(|(a, b)| b.to_f64() - a.to_f64()).collect()
    }

    /// Whether it goes up by one in each row, further than a logic level can.
    pub fn counts_rows(&self) -> bool {
        self.is_whole() && self.numbers().count() > 2 && self.steps().iter().all(|step| *step == 1.0)
    }

    /// Whether it could be a time: it never falls, and rises more often than a level or a slow ramp.
    pub fn rises(&self) -> bool {
        let steps = self.steps();
        let rising = steps.iter().filter(|step| **step > 0.0).count();
        steps.iter().all(|step| *step >= 0.0) && rising * 3 > steps.len() && !self.is_logic()
    }
}
