//! Joins the parsed chunks of a table in order, and makes channels of them.
//!
//! [`Assembler`] keeps the count of lines and points over the whole table. `group` collects the rows of one time
//! column, `sampling` tells from their spacing how well times are known, and `analog` decides what the volts are.

mod analog;
mod group;
mod sampling;

use super::layout::{Layout, SegmentStart};
use super::parse::Chunk;
use crate::capture::cause::{NotACapture, Unclear};
use crate::capture::error::Result;
use crate::capture::limits;
use crate::capture::recording::{FileChannels, Segment};
use crate::capture::warning::{SegmentKind, Warning};
use crate::time::Span;
use group::GroupRows;

pub struct Assembler<'a> {
    layout: &'a Layout,
    recording: FileChannels,
    has_segments: bool,
    /// Of the current segment.
    groups: Vec<GroupRows<'a>>,
    lines: u64,
    /// Of the segments before it.
    points_before: u64,
}

impl<'a> Assembler<'a> {
    pub fn new(layout: &'a Layout, segments: usize) -> Self {
        let mut recording = FileChannels::new(layout.vendor.format());
        recording.warnings = layout.warnings.clone();
        recording.epoch = layout.groups.first().and_then(|group| group.clock.epoch);
        recording.segment_kind = match layout.segment_start {
            Some(SegmentStart::StepLine) => SegmentKind::Runs,
            Some(SegmentStart::ZeroIn(_)) => SegmentKind::Windows,
            Some(SegmentStart::EveryRows(_)) | None => SegmentKind::Segments,
        };
        let groups = layout.groups.iter().map(GroupRows::new).collect();
        Self { layout, recording, has_segments: segments > 1, groups, lines: layout.lines_above, points_before: 0 }
    }

    /// Takes the chunks of the next block, one for each group.
    pub fn add(&mut self, chunks: &mut [Chunk]) -> Result<()> {
        for (group, chunk) in self.groups.iter_mut().zip(chunks.iter_mut()) {
            group.add(chunk).map_err(|fault| fault.after_lines(self.lines))?;
        }
        self.lines += chunks.first().map_or(0, |chunk| chunk.lines);
        if chunks.iter().any(|chunk| chunk.is_cut_off) {
            self.recording.warnings.add(Warning::CutOffInRow(self.lines));
        }
        Ok(limits::check_points(self.points())?)
    }

    fn points(&self) -> u64 {
        self.points_before + self.groups.iter().map(GroupRows::points).sum::<u64>()
    }

    /// Begins the next segment. The rows so far are dropped unless `is_wanted`.
    pub fn finish_segment(&mut self, is_wanted: bool) -> Result<()> {
        self.points_before = self.points();
        let groups = std::mem::replace(&mut self.groups, self.layout.groups.iter().map(GroupRows::new).collect());
        if !is_wanted {
            return Ok(());
        }
        if groups.iter().all(|group| group.rows() < 2) {
            if !self.has_segments {
                return Err(NotACapture::TooFewRows.into());
            }
            self.recording.is_cut_off = true;
            return self.recording.push(Segment::default());
        }
        let span = groups.iter().filter_map(GroupRows::span).reduce(Span::union).unwrap_or_default();
        if span.start == span.end {
            return Err(Unclear::SameTime.into());
        }
        let mut segment = Segment::over(span);
        for group in groups {
            group.finish(self.layout, span.end, &mut segment, &mut self.recording.warnings)?;
        }
        self.recording.push(segment)
    }

    pub fn into_recording(self) -> FileChannels {
        self.recording
    }
}
