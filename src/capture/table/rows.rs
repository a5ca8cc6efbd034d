//! Takes the lines of a block through the fastest reader that can read each.

use memchr::{memchr, memrchr};

use super::chunk::{Chunk, Row};
use super::fast::FastReader;
use super::layout::{Group, Layout};
use super::pattern::Pattern;
use super::plain::{self, PlainReader};
use crate::capture::error::{Fault, Result};
use crate::time::Time;

/// Learning a pattern costs about as much as reading this many rows without one.
const PATTERN_COST: u64 = 4;
const LONGEST_PAUSE: u64 = 1024;

pub fn parse(text: &[u8], layout: &Layout, group: &Group, is_plain: bool, chunk: &mut Chunk) {
    chunk.reset(group);
    let row = Row { tick: 0, levels: vec![0; group.logic.len()], volts: vec![0.0; group.analog.len()] };
    let mut reader = BlockReader { layout, group, plain: PlainReader::new(layout, group), row, is_plain };
    let (lines, unfinished) = text.split_at(memrchr(b'\n', text).map_or(0, |at| at + 1));
    let outcome = reader.whole_lines(lines, chunk).and_then(|()| reader.unfinished_line(unfinished, chunk));
    chunk.fault = outcome.err().map(|fault| fault.at(chunk.lines));
}

pub fn backwards(from: Time, to: Time) -> Fault {
    Fault::unclear(format!("time runs backwards, from {from} to {to}; the rows must be one capture, in order"))
}

struct BlockReader<'a> {
    layout: &'a Layout,
    group: &'a Group,
    plain: PlainReader<'a>,
    row: Row,
    is_plain: bool,
}

impl BlockReader<'_> {
    fn whole_lines(&mut self, text: &[u8], chunk: &mut Chunk) -> Result<()> {
        let (syntax, group) = (self.layout.syntax, self.group);
        let mut fast = FastReader::new(syntax, group);
        let may_learn = group.analog.is_empty() && !self.is_plain;
        let (mut at, mut learn_at_line, mut pause, mut cells) = (0, 0, 0, Vec::new());
        while at < text.len() {
            let start = at;
            chunk.lines += 1;
            self.row.tick = chunk.spacing.rows as i64;
            if let Some(next) = if self.is_plain { None } else { fast.read(text, at, &mut self.row) } {
                at = next;
            } else {
                let line = &text[at..at + memchr(b'\n', &text[at..]).unwrap_or_default()];
                at += line.len() + 1;
                plain::check_length(line)?;
                if !self.plain.read(line, &mut self.row, chunk)? {
                    continue;
                }
            }
            self.push(chunk)?;
            if may_learn && chunk.lines >= learn_at_line {
                let before = chunk.lines;
                if let Some(pattern) = Pattern::learn(&text[start..at], self.row.tick, syntax, group, &mut cells) {
                    at += pattern.follow(&text[at..], group, chunk);
                }
                pause = if chunk.lines - before < PATTERN_COST { (pause * 2 + 1).min(LONGEST_PAUSE) } else { 0 };
                learn_at_line = chunk.lines + pause;
            }
        }
        chunk.has_unknown_volts |= fast.has_met_blank;
        // Larger times may be printed with fewer decimals than the first rows have.
        for line in text.rsplit(|byte| *byte == b'\n').take(4) {
            self.plain.note_precision(line, chunk);
        }
        Ok(())
    }

    /// The end of the file, where no line feed shows that the row is complete.
    fn unfinished_line(&mut self, line: &[u8], chunk: &mut Chunk) -> Result<()> {
        if line.is_empty() {
            return Ok(());
        }
        chunk.lines += 1;
        plain::check_length(line)?;
        self.row.tick = chunk.spacing.rows as i64;
        chunk.is_cut = match self.plain.read(line, &mut self.row, chunk) {
            Ok(false) => false,
            Ok(true) => self.plain.ends_early(line) || self.push(chunk).is_err(),
            Err(_) => true,
        };
        if !chunk.is_cut {
            self.plain.note_precision(line, chunk);
        }
        Ok(())
    }

    #[inline(always)]
    fn push(&self, chunk: &mut Chunk) -> Result<()> {
        if chunk.push(&self.row, self.group) {
            return Ok(());
        }
        Err(backwards(self.group.clock.time(chunk.spacing.last), self.group.clock.time(self.row.tick)))
    }
}
