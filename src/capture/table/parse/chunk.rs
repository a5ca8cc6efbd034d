//! The rows of one block, as changes and samples. Times are still ticks and lines count from the block's start.

use std::collections::BTreeSet;

use crate::capture::error::Fault;
use crate::capture::table::clock::Precision;
use crate::capture::table::layout::{Group, Surprise};

/// A logic level: 0, 1 or this.
pub const UNKNOWN: u8 = 2;

/// One row, however it was parsed.
#[derive(Default)]
pub struct RowValues {
    pub tick: i64,
    pub levels: Vec<u8>,
    pub volts: Vec<f32>,
}

/// What happened on one logic channel.
#[derive(Default)]
pub struct Changes {
    pub toggles: Vec<i64>,
    pub set_levels: Vec<SetLevel>,
}

/// A change that is no toggle: the first level of a chunk, an unknown level, or the first level after an unknown one.
pub struct SetLevel {
    pub toggles_before: usize,
    pub tick: i64,
    pub level: u8,
}

/// How the rows are spaced, in ticks.
#[derive(Debug, Clone)]
pub struct Spacing {
    pub rows: u64,
    pub first: i64,
    pub last: i64,
    /// Of the steps that are not jumps.
    pub shortest: i64,
    pub longest: i64,
    /// From and to, where samples were skipped.
    pub jumps: Vec<(i64, i64)>,
    /// Rows with the same levels as the one before.
    pub repeats: u64,
}

impl Default for Spacing {
    fn default() -> Self {
        Self { rows: 0, first: 0, last: 0, shortest: i64::MAX, longest: 0, jumps: Vec::new(), repeats: 0 }
    }
}

impl Spacing {
    /// Notes the step to the next row. False if it goes backwards.
    #[inline(always)]
    pub fn step_to(&mut self, tick: i64, longest_step: i64) -> bool {
        match tick - self.last {
            _ if self.rows == 0 => self.first = tick,
            ..0 => return false,
            step if step > longest_step => self.jumps.push((self.last, tick)),
            step => (self.shortest, self.longest) = (self.shortest.min(step), self.longest.max(step)),
        }
        self.last = tick;
        true
    }

    /// Adds rows whose steps were checked elsewhere.
    pub fn add_rows(&mut self, rows: u64, last: i64, shortest: i64, longest: i64) {
        self.rows += rows;
        self.last = last;
        self.shortest = self.shortest.min(shortest);
        self.longest = self.longest.max(longest);
    }
}

#[derive(Default)]
pub struct Chunk {
    pub lines: u64,
    pub first_row_line: u64,
    pub spacing: Spacing,
    pub precision: Precision,
    /// Of every row, if there are analog channels.
    pub ticks: Vec<i64>,
    pub volts: Vec<Vec<f32>>,
    pub logic: Vec<Changes>,
    pub first_levels: Vec<u8>,
    pub last_levels: Vec<u8>,
    pub surprises: BTreeSet<Surprise>,
    /// The last line is only part of a row.
    pub is_cut_off: bool,
    /// Nothing after it was read.
    pub fault: Option<Fault>,
}

impl Chunk {
    /// Empties it, but keeps its memory.
    pub fn reset(&mut self, group: &Group) {
        let Self { mut ticks, mut volts, mut logic, .. } = std::mem::take(self);
        ticks.clear();
        volts.resize_with(group.analog.len(), Vec::new);
        volts.iter_mut().for_each(Vec::clear);
        logic.resize_with(group.logic.len(), Changes::default);
        for changes in &mut logic {
            changes.toggles.clear();
            changes.set_levels.clear();
        }
        *self = Self { ticks, volts, logic, ..Self::default() };
    }

    /// Adds the row of the current line. False if its time is before the last one's.
    #[inline(always)]
    pub fn push(&mut self, row: &RowValues, group: &Group) -> bool {
        if !self.spacing.step_to(row.tick, group.longest_step) {
            return false;
        }
        if self.spacing.rows == 0 {
            self.begin(row);
        } else if !row.levels.is_empty() {
            self.note_levels(row.tick, &row.levels);
        }
        if !row.volts.is_empty() {
            self.ticks.push(row.tick);
            for (column, volts) in self.volts.iter_mut().zip(&row.volts) {
                column.push(*volts);
            }
        }
        self.spacing.rows += 1;
        true
    }

    #[cold]
    fn begin(&mut self, row: &RowValues) {
        self.first_row_line = self.lines;
        self.first_levels.clone_from(&row.levels);
        self.last_levels.clone_from(&row.levels);
        for (changes, &level) in self.logic.iter_mut().zip(&row.levels) {
            changes.set_levels.push(SetLevel { toggles_before: 0, tick: row.tick, level });
        }
    }

    #[inline(always)]
    pub fn note_levels(&mut self, tick: i64, levels: &[u8]) {
        let mut is_repeat = true;
        for ((last, &level), changes) in self.last_levels.iter_mut().zip(levels).zip(&mut self.logic) {
            match *last ^ level {
                0 => continue,
                1 => changes.toggles.push(tick),
                _ => changes.set_levels.push(SetLevel { toggles_before: changes.toggles.len(), tick, level }),
            }
            *last = level;
            is_repeat = false;
        }
        self.spacing.repeats += u64::from(is_repeat);
    }
}
