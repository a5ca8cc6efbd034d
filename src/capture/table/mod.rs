//! One reader for every table of text, whoever wrote it. It works in three steps:
//!
//! 1. `detect` looks at the first lines and returns a `Layout`: the separator, the time base, and each column's role.
//! 2. `parse` reads all rows by that layout, in blocks and on all cores. Each block gives a `Chunk`.
//! 3. `assemble` joins the chunks in order and makes channels of them.
//!
//! Start at [`read`]. The files in this folder are what the steps share. A new instrument's CSV needs only `vendor`
//! and `detect/instruments`.

mod assemble;
mod cells;
mod clock;
mod detect;
mod layout;
mod parse;
mod stamp;
#[cfg(test)]
mod tests;
mod units;
mod vendor;

pub use detect::Origin;
pub use parse::Method;

use std::collections::BTreeSet;
use std::io::{self, Read};

use super::error::Result;
use super::options::{ImportOptions, TablePreview};
use super::recording::FileChannels;
use super::text::Text;
use assemble::Assembler;
use detect::FirstLines;
use layout::{Layout, Surprise};

/// How many rows of data a preview shows.
const PREVIEW_ROWS: usize = 20;

pub fn read(text: &mut Text, origin: Origin, options: &ImportOptions, method: Method) -> Result<FileChannels> {
    let start = text.start.clone();
    let first_lines = FirstLines::new(&start, origin, options);
    let mut surprises = BTreeSet::new();
    // Later rows may show that a column is not what it first seemed. Then the table is read again.
    loop {
        let layout = detect::detect(&first_lines, options, &surprises, &mut ImportOptions::default())?;
        if let Some(recording) = read_rows(text, &layout, method, &mut surprises)? {
            return Ok(recording);
        }
    }
}

/// Returns `None` if it has added to the surprises.
fn read_rows(
    text: &mut Text,
    layout: &Layout,
    method: Method,
    surprises: &mut BTreeSet<Surprise>,
) -> Result<Option<FileChannels>> {
    let known_surprises = surprises.len();
    let segment_lengths = parse::segment_lengths(rows_of(text, layout)?, layout)?;
    let mut rows = rows_of(text, layout)?;
    let mut assembler = Assembler::new(layout, segment_lengths.len());
    for length in segment_lengths {
        parse::parse(rows.by_ref().take(length), layout, method, |chunks| {
            surprises.extend(chunks.iter().flat_map(|chunk| &chunk.surprises));
            assembler.add(chunks)
        })?;
        assembler.finish_segment(surprises.len() == known_surprises)?;
    }
    Ok((surprises.len() == known_surprises).then(|| assembler.into_recording()))
}

/// The text below the header.
fn rows_of<'a>(text: &'a mut Text, layout: &Layout) -> Result<impl Read + Send + use<'a>> {
    let mut reader = text.reader()?;
    io::copy(&mut reader.by_ref().take(layout.bytes_above), &mut io::sink())?;
    Ok(reader)
}

/// Takes the start of the text.
pub fn preview(start: &[u8], origin: Origin, options: &ImportOptions) -> TablePreview {
    let lines = FirstLines::new(start, origin, options);
    let (separator, decimal) = (Some(lines.syntax.separator.into()), Some(lines.syntax.point.into()));
    let mut detected = ImportOptions { separator, decimal, ..options.clone() };
    // Reading the file reports what is wrong with it.
    drop(detect::detect(&lines, options, &BTreeSet::new(), &mut detected));
    let filled = lines.above(lines.rows.len()).next().map_or(0, |last| last + 1);
    let shown = filled.min(lines.first_data.unwrap_or(0) + PREVIEW_ROWS);
    let rows = (0..shown).map(|line| lines.texts(line)).collect();
    TablePreview { rows, first_data_row: lines.first_data, detected, ..TablePreview::default() }
}
