//! A trace of either kind, and the stretch of time in which its values are known.

use super::analog::AnalogTrace;
use super::extremes::Extremes;
use super::times::Times;
use crate::capture::memory::{self, OutOfMemory};
use crate::time::{Span, Time};

#[derive(Debug)]
pub enum Trace {
    Digital(DigitalTrace),
    Analog(AnalogTrace),
}

impl Trace {
    pub(in crate::capture) fn shift(&mut self, by: Time) {
        match self {
            Self::Digital(trace) => trace.toggles.shift(by),
            Self::Analog(trace) => trace.times.shift(by),
        }
    }
}

/// A logic channel, kept as its changes only.
#[derive(Debug, Default)]
pub struct DigitalTrace {
    pub initial: bool,
    pub toggles: Times,
}

impl DigitalTrace {
    /// The level once `count` toggles have happened.
    pub fn level_after(&self, count: usize) -> bool {
        self.initial ^ (count % 2 == 1)
    }
}

/// A channel without its name and its timing. `Channel` describes the fields.
pub struct ChannelData {
    pub span: Span,
    pub gaps: Vec<Span>,
    pub trace: Trace,
    pub converter_range: Option<Extremes>,
    pub is_ac_coupled: bool,
}

impl ChannelData {
    pub fn new(span: Span, gaps: Vec<Span>, trace: Trace) -> Self {
        Self { span, gaps, trace, converter_range: None, is_ac_coupled: false }
    }

    /// Adds stretches in which the whole file has no samples.
    pub fn add_gaps(&mut self, more: &[Span]) -> Result<(), OutOfMemory> {
        memory::reserve(&mut self.gaps, more.len())?;
        self.gaps.extend(more.iter().filter(|gap| self.span.contains(gap.start) && self.span.contains(gap.end)));
        self.gaps.sort_unstable_by_key(|gap| (gap.start, gap.end));
        self.gaps.dedup_by(|next, kept| {
            let overlaps = next.start < kept.end;
            if overlaps {
                *kept = kept.union(*next);
            }
            overlaps
        });
        Ok(())
    }
}
