//! One reader for every table of text. Its first rows give a [`Layout`]; the rest is streamed in blocks.

mod assembly;
mod blocks;
mod cells;
mod chunk;
mod clock;
mod column;
mod fast;
mod head;
mod header;
mod layout;
mod pattern;
mod peaks;
mod plain;
mod refusals;
mod rows;
mod sampling;
mod shape;
mod stamp;
mod swar;
#[cfg(test)]
mod tests;
mod timebase;
mod units;
mod vendor;

use std::io::{self, Read};

use super::error::{Fault, Result};
use super::input::{Input, Text};
use super::recording::Recording;
use super::{ImportOptions, Preview, limits};
use crate::time::Span;
use assembly::Assembly;
use chunk::Chunk;
use head::Head;
use layout::{Layout, Surprise};

const PREVIEW_ROWS: usize = 20;

/// How the rows are read. It never changes the result.
#[derive(Debug, Clone, Copy)]
pub struct Method {
    pub block_bytes: usize,
    /// Only the plain reader, to check the others against.
    pub is_plain: bool,
}

impl Default for Method {
    fn default() -> Self {
        // A block stays in the processor's cache between being read and being parsed.
        Self { block_bytes: 256 << 10, is_plain: false }
    }
}

pub fn read(input: &mut Input, text: &Text, options: &ImportOptions, method: Method) -> Result<Recording> {
    let (head, mut surprises) = (Head::new(&text.head, options), Vec::new());
    loop {
        let layout = Layout::detect(&head, options, &surprises, &mut ImportOptions::default())?;
        let body = Body::read(input.text(text)?, &layout, method)?;
        if body.surprises.iter().all(|surprise| surprises.contains(surprise)) {
            return body.finish(&layout);
        }
        // A column that began like logic is not, and only its changes were kept. One pass finds all such columns.
        surprises.extend(body.surprises);
    }
}

pub fn preview(text: &[u8], options: &ImportOptions) -> Preview {
    let head = Head::new(text, options);
    let (separator, decimal) = (Some(head.syntax.separator.into()), Some(head.syntax.point.into()));
    let mut detected = ImportOptions { separator, decimal, ..options.clone() };
    // Reading the file reports what is wrong with it.
    drop(Layout::detect(&head, options, &[], &mut detected));
    let lines = head.above(head.rows.len()).next().map_or(0, |last| last + 1);
    let rows = (0..lines.min(head.first_data.unwrap_or(0) + PREVIEW_ROWS)).map(|line| head.texts(line)).collect();
    Preview { rows, first_data_row: head.first_data, detected }
}

/// All the rows of a table.
struct Body<'a> {
    groups: Vec<Assembly<'a>>,
    surprises: Vec<Surprise>,
    lines: u64,
    is_cut: bool,
}

impl<'a> Body<'a> {
    fn read(mut text: impl Read + Send, layout: &'a Layout, method: Method) -> Result<Self> {
        io::copy(&mut text.by_ref().take(layout.bytes_above), &mut io::sink())?;
        let groups = layout.groups.iter().map(Assembly::new).collect();
        let mut body = Self { groups, surprises: Vec::new(), lines: layout.lines_above, is_cut: false };
        let parse = |block: &[u8], chunks: &mut Vec<Chunk>| {
            chunks.resize_with(layout.groups.len(), Chunk::default);
            for (group, chunk) in layout.groups.iter().zip(chunks) {
                rows::parse(block, layout, group, method.is_plain, chunk);
            }
        };
        blocks::process(text, method.block_bytes, parse, |chunks| body.append(chunks))?;
        Ok(body)
    }

    fn append(&mut self, chunks: &mut [Chunk]) -> Result<()> {
        for (group, chunk) in self.groups.iter_mut().zip(chunks.iter_mut()) {
            group.append(chunk).map_err(|fault| fault.after_lines(self.lines))?;
            self.is_cut |= chunk.is_cut;
            self.surprises.append(&mut chunk.surprises);
        }
        self.surprises.sort_unstable();
        self.surprises.dedup();
        self.lines += chunks.first().map_or(0, |chunk| chunk.lines);
        limits::check_points(self.groups.iter().map(Assembly::points).sum())
    }

    fn finish(self, layout: &Layout) -> Result<Recording> {
        let span = self.groups.iter().filter_map(Assembly::span).reduce(Span::union).unwrap_or_default();
        if self.groups.iter().all(|group| group.rows() < 2) {
            return Err(Fault::new("it has fewer than two rows of data"));
        }
        if span.start == span.end {
            return Err(Fault::unclear("all its rows have the same time; check the time column (--time-column)"));
        }
        let mut recording = Recording::new(layout.vendor.format(), span, layout.notes.clone());
        recording.epoch = layout.groups.first().and_then(|group| group.clock.epoch);
        if self.is_cut {
            recording.notes.warn(format!("the file is cut off in line {}; that row was left out.", self.lines));
        }
        self.groups.into_iter().for_each(|group| group.finish(layout, span.end, &mut recording));
        Ok(recording)
    }
}
