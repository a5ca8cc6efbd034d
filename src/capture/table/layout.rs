//! What detection has found out about a table. Parsing and assembling follow it.

use super::cells::Syntax;
use super::clock::{Clock, Precision};
use super::vendor::Vendor;
use crate::capture::warning::Warnings;

pub struct Layout {
    pub vendor: Vendor,
    pub syntax: Syntax,
    /// The size of the header.
    pub lines_above: u64,
    pub bytes_above: u64,
    /// Most tables have one.
    pub groups: Vec<Group>,
    pub segment_start: Option<SegmentStart>,
    /// In hertz, as the user or the header gives it.
    pub rate: Option<f64>,
    /// The user has given a rate, and the times come from the file all the same.
    pub is_given_rate_spare: bool,
    /// The user's scale, for cells that carry their own unit.
    pub scale: Option<f64>,
    /// The header says that rows are a peak detector's low and high in turn.
    pub is_envelope: bool,
    pub last_cell: LastCell,
    pub warnings: Warnings,
}

/// The least that the last cell of a whole row has. It shows whether a file is cut off within that cell.
#[derive(Default)]
pub struct LastCell {
    /// The characters after the decimal sign.
    pub decimals: Option<usize>,
    pub length: usize,
}

/// How to tell where a separately triggered part of a table starts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SegmentStart {
    /// At a line that LTspice writes above each run.
    StepLine,
    /// At a row with 0 in this column.
    ZeroIn(usize),
    /// After this many rows.
    EveryRows(u64),
}

/// A time column and the channels that it serves.
pub struct Group {
    pub clock: Clock,
    /// One for each column of the table.
    pub roles: Vec<ColumnRole>,
    pub logic: Vec<ChannelLabel>,
    pub analog: Vec<ChannelLabel>,
    /// Where rows are evenly spaced samples, a step of more ticks than this has skipped some.
    pub longest_step: i64,
    /// Of the times in the first rows.
    pub precision: Precision,
}

impl Group {
    pub fn new(clock: Clock, columns: usize) -> Self {
        Self {
            clock,
            roles: vec![ColumnRole::Skip; columns],
            logic: Vec::new(),
            analog: Vec::new(),
            longest_step: i64::MAX,
            precision: Precision::default(),
        }
    }

    pub fn channel_count(&self) -> usize {
        self.logic.len() + self.analog.len()
    }
}

pub struct ChannelLabel {
    pub name: String,
    pub column: usize,
    /// For volts: the file or the user states their unit. For a bit of a bus: the file states that this bit exists.
    pub is_stated: bool,
}

impl ChannelLabel {
    pub fn name_or_column(&self) -> String {
        if self.name.is_empty() { format!("column {}", self.column + 1) } else { self.name.clone() }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum ColumnRole {
    Skip,
    Time,
    Level {
        /// The first rows had no value for it, so it may yet turn out to be text.
        was_blank: bool,
    },
    Volts {
        scale: f64,
        /// The first rows had only digits and no unit.
        may_be_hex: bool,
    },
    /// Several logic channels in one number.
    Bus {
        radix: u32,
        bits: usize,
        /// Only the look of the first rows says so.
        is_guessed: bool,
    },
}

/// What later rows have shown about a column, against the look of its first rows. It holds the column's index.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Surprise {
    Analog(usize),
    Hex(usize),
    Text(usize),
}
