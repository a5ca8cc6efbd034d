//! What the first rows of one column show.

use super::cells::{Cell, Syntax};
use super::head::{Head, is_hex};
use super::units::Label;
use crate::capture::decimal::Decimal;
use crate::capture::error::quoted;

pub struct Column<'a> {
    pub index: usize,
    pub label: Label,
    /// One for each of the first rows.
    pub texts: Vec<&'a [u8]>,
    pub cells: Vec<Cell>,
}

impl<'a> Column<'a> {
    pub fn new(head: &Head<'a>, index: usize, label: Label) -> Self {
        let texts: Vec<_> = head.data().map(|row| row.get(index).copied().unwrap_or_default()).collect();
        Self { index, label, cells: texts.iter().map(|text| head.syntax.read(text)).collect(), texts }
    }

    /// For messages.
    pub fn title(&self) -> String {
        match self.label.name.as_str() {
            "" => format!("column {}", self.index + 1),
            name => format!("column {} ({})", self.index + 1, quoted(name)),
        }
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

    /// A few words among numbers, or numbers with the wrong decimal sign, are errors to be reported with their line.
    pub fn is_text(&self) -> bool {
        let is_word =
            |(cell, text): &(&Cell, &&[u8])| **cell == Cell::Text && Syntax::open(b';').read(text) == Cell::Text;
        let words = self.cells.iter().zip(&self.texts).filter(is_word).count();
        words > self.cells.iter().filter(|cell| cell.is_numeric()).count()
    }

    pub fn is_hex(&self) -> bool {
        self.texts.iter().filter(|text| is_hex(text)).count() * 2 > self.texts.len()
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
