//! Takes the lines of a block through the fastest reader that can read each.

use memchr::{memchr, memrchr};

use super::chunk::{Chunk, RowValues};
use super::fast_analog::{self, Buffers};
use super::fast_logic::RowTemplate;
use super::fast_row::FastRowReader;
use super::plain::{self, PlainReader};
use crate::capture::cause::Unclear;
use crate::capture::error::Result;
use crate::capture::table::layout::{Group, Layout};

/// Making a template costs about as much as reading this many rows without one.
const TEMPLATE_COST_ROWS: u64 = 4;
/// After templates that did not pay, ever more rows are read without one, up to this many.
const LONGEST_PAUSE_ROWS: u64 = 1024;
/// How many lines at the end of a block are asked how finely their times are printed.
const LINES_FOR_PRECISION: usize = 4;

pub fn parse(text: &[u8], layout: &Layout, group: &Group, is_plain: bool, buffers: &mut Buffers, chunk: &mut Chunk) {
    chunk.reset(group);
    let row = RowValues { tick: 0, levels: vec![0; group.logic.len()], volts: vec![0.0; group.analog.len()] };
    let fast = (!is_plain).then(|| FastRowReader::new(layout.syntax, group));
    let mut reader = BlockReader { layout, group, plain: PlainReader::new(layout, group), fast, row, chunk };
    let (lines, unfinished) = text.split_at(memrchr(b'\n', text).map_or(0, |at| at + 1));
    let outcome = match (is_plain, group.analog.is_empty()) {
        (true, _) => reader.read_lines_until(lines, 0, lines.len()).map(drop),
        (false, true) => reader.read_logic(lines),
        (false, false) => reader.read_analog(lines, buffers),
    };
    let outcome = outcome.and_then(|()| reader.finish(lines, unfinished));
    chunk.fault = outcome.err().map(|fault| fault.at(chunk.lines));
}

struct BlockReader<'a> {
    layout: &'a Layout,
    group: &'a Group,
    plain: PlainReader<'a>,
    fast: Option<FastRowReader<'a>>,
    /// The last row that was read alone.
    row: RowValues,
    chunk: &'a mut Chunk,
}

impl BlockReader<'_> {
    fn read_logic(&mut self, text: &[u8]) -> Result<()> {
        let mut cells = Vec::new();
        let (mut at, mut pause, mut next_template_line) = (0, 0, 0);
        while at < text.len() {
            let (start, rows_before) = (at, self.chunk.spacing.rows);
            at = self.read_line(text, at)?;
            if self.chunk.spacing.rows == rows_before || self.chunk.lines < next_template_line {
                continue;
            }
            let lines_before = self.chunk.lines;
            let line = &text[start..at];
            if let Some(template) = RowTemplate::new(line, self.row.tick, self.layout.syntax, self.group, &mut cells) {
                at += template.read_matching_rows(&text[at..], self.group, self.chunk);
            }
            let has_paid = self.chunk.lines - lines_before >= TEMPLATE_COST_ROWS;
            pause = if has_paid { 0 } else { (pause * 2 + 1).min(LONGEST_PAUSE_ROWS) };
            next_template_line = self.chunk.lines + pause;
        }
        Ok(())
    }

    fn read_analog(&mut self, text: &[u8], buffers: &mut Buffers) -> Result<()> {
        let mut at = 0;
        // The fast reader goes on from a row that is there.
        while at < text.len() && self.chunk.spacing.rows == 0 {
            at = self.read_line(text, at)?;
        }
        while at < text.len() {
            let batch = fast_analog::next_batch(&text[at..]);
            if fast_analog::read(batch, self.layout.syntax, self.group, buffers, self.chunk) {
                at += batch.len();
            } else {
                at = self.read_lines_until(text, at, at + batch.len().max(1))?;
            }
        }
        Ok(())
    }

    /// Returns where the next line starts.
    fn read_lines_until(&mut self, text: &[u8], mut at: usize, end: usize) -> Result<usize> {
        while at < end {
            at = self.read_line(text, at)?;
        }
        Ok(at)
    }

    /// Returns where the next line starts.
    #[inline(always)]
    fn read_line(&mut self, text: &[u8], start: usize) -> Result<usize> {
        self.begin_line();
        if let Some(next) = self.fast.as_ref().and_then(|fast| fast.read(text, start, &mut self.row)) {
            self.push_row()?;
            return Ok(next);
        }
        let line = &text[start..start + memchr(b'\n', &text[start..]).unwrap_or_default()];
        plain::check_length(line)?;
        if self.plain.read(line, &mut self.row, self.chunk)? {
            self.push_row()?;
        }
        Ok(start + line.len() + 1)
    }

    #[inline(always)]
    fn begin_line(&mut self) {
        self.chunk.lines += 1;
        // Without a time column, a row's tick is its number.
        self.row.tick = self.chunk.spacing.rows as i64;
    }

    #[inline(always)]
    fn push_row(&mut self) -> Result<()> {
        if self.chunk.push(&self.row, self.group) {
            return Ok(());
        }
        let clock = &self.group.clock;
        Err(Unclear::Backwards { from: clock.time(self.chunk.spacing.last), to: clock.time(self.row.tick) }.into())
    }

    /// `unfinished` is the end of the file, where no line feed shows that the row is complete.
    fn finish(&mut self, lines: &[u8], unfinished: &[u8]) -> Result<()> {
        // Larger times may be printed with fewer decimals than the first rows have.
        for line in lines.rsplit(|byte| *byte == b'\n').take(LINES_FOR_PRECISION) {
            self.plain.note_precision(line, self.chunk);
        }
        if unfinished.is_empty() {
            return Ok(());
        }
        self.begin_line();
        plain::check_length(unfinished)?;
        self.chunk.is_cut_off = match self.plain.read(unfinished, &mut self.row, self.chunk) {
            Ok(false) => false,
            Ok(true) => self.plain.ends_early(unfinished) || self.push_row().is_err(),
            Err(_) => true,
        };
        if !self.chunk.is_cut_off {
            self.plain.note_precision(unfinished, self.chunk);
        }
        Ok(())
    }
}
