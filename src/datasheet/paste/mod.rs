//! Reads a T table that was copied from a datasheet. Whatever had to be guessed is marked as a doubt.
//!
//! `words` splits each line, `table` finds the rows and their columns, and `fit` puts them into a panel.

mod fit;
mod table;
mod words;

pub use fit::best_template;
pub use table::read;

use crate::panel::Limit;
use crate::time::Time;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Table {
    pub rows: Vec<Row>,
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Row {
    /// Such as `T3`, or `T3+T5+T6` for a sum.
    pub id: String,
    pub min: Option<Limit>,
    pub typ: Option<Time>,
    pub max: Option<Limit>,
    /// A sum that applies only if one of its parts misses its limit.
    pub fallback: bool,
    /// What was guessed or could not be read.
    pub doubts: Vec<String>,
}

impl Row {
    pub fn is_sum(&self) -> bool {
        self.id.contains('+')
    }
}

#[cfg(test)]
mod tests;
