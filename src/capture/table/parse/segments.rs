//! Finds where the separately triggered parts of a table start. Time begins again in each.

use std::io::{BufRead, BufReader, Read};

use crate::capture::error::Result;
use crate::capture::limits::{self, Exceeded};
use crate::capture::table::cells::is_step_line;
use crate::capture::table::layout::{Layout, SegmentStart};

/// The bytes of each segment of the rows. The last has no end.
pub fn segment_lengths(rows: impl Read, layout: &Layout) -> Result<Vec<u64>> {
    let mut lengths = Vec::new();
    if let Some(start) = layout.segment_start {
        let mut reader = BufReader::new(rows);
        let mut line = Vec::new();
        let (mut bytes, mut row_count) = (0, 0);
        while reader.by_ref().take(limits::LINE_BYTES as u64).read_until(b'\n', &mut line)? > 0 {
            let is_row = line.iter().any(u8::is_ascii_alphanumeric);
            let starts_segment = match start {
                SegmentStart::StepLine => is_step_line(&line),
                SegmentStart::ZeroIn(column) => layout.syntax.cells(&line).get(column).is_some_and(|cell| cell == b"0"),
                SegmentStart::EveryRows(count) => is_row && row_count == count,
            };
            if starts_segment && row_count > 0 {
                lengths.push(bytes);
                (bytes, row_count) = (0, 0);
            }
            if lengths.len() >= limits::SEGMENTS {
                return Err(Exceeded::Segments.into());
            }
            bytes += line.len() as u64;
            row_count += u64::from(is_row);
            line.clear();
        }
    }
    lengths.push(u64::MAX);
    Ok(lengths)
}
