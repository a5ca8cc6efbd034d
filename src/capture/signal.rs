//! Builds one channel's trace from values as they come, some of which may be unknown.

use std::sync::Arc;

use super::{AnalogTrace, DigitalTrace, Times, Trace};
use crate::time::{Span, Time};

/// Instruments mark an over-range sample with a huge number, such as 9.9e37.
const LARGEST_VOLTS: f32 = 1e12;

/// A channel that lacks its name and its timing.
pub struct Signal {
    pub span: Span,
    pub gaps: Vec<Span>,
    pub trace: Trace,
}

#[inline(always)]
pub fn is_known(volts: f32) -> bool {
    volts.abs() < LARGEST_VOLTS
}

impl Signal {
    /// Takes a value for each time. `None` if none of them is known.
    pub fn analog(mut times: Arc<Times>, mut volts: Vec<f32>) -> Option<Self> {
        let first = volts.iter().position(|v| is_known(*v))?;
        let end = volts.iter().rposition(|v| is_known(*v))? + 1;
        if end - first < times.len() {
            times = Arc::new(times.iter(first..end).collect());
            volts.truncate(end);
            volts.drain(..first);
        }
        let (mut gaps, mut known) = (Vec::new(), 0);
        for index in 1..volts.len() {
            if !is_known(volts[index]) {
                volts[index] = volts[known];
                continue;
            }
            if known + 1 < index {
                gaps.push(Span::new(times.at(known), times.at(index)));
            }
            known = index;
        }
        Some(Self { gaps, ..Self::known_analog(times, volts) })
    }

    /// As [`Self::analog`], for values that are all known.
    pub fn known_analog(times: Arc<Times>, volts: Vec<f32>) -> Self {
        let span = Span::new(times.at(0), times.at(usize::MAX));
        Self { span, gaps: Vec::new(), trace: Trace::Analog(AnalogTrace::new(times, volts)) }
    }

    /// Adds stretches in which the whole file has no samples.
    pub fn with_gaps(mut self, more: &[Span]) -> Self {
        self.gaps.extend(more.iter().filter(|gap| self.span.contains(gap.start) && self.span.contains(gap.end)));
        self.gaps.sort_by_key(|gap| gap.start);
        self.gaps.dedup_by(|next, kept| {
            let overlaps = next.start < kept.end;
            if overlaps {
                *kept = kept.union(*next);
            }
            overlaps
        });
        self
    }
}

#[derive(Default, Clone)]
pub struct LogicBuilder {
    start: Option<Time>,
    unknown_since: Option<Time>,
    initial: bool,
    toggles: Times,
    gaps: Vec<Span>,
}

impl LogicBuilder {
    /// `None` is an unknown level. Times must not decrease.
    #[inline]
    pub fn set(&mut self, time: Time, level: Option<bool>) {
        match (self.start, level) {
            (None, None) => {}
            (None, Some(level)) => (self.start, self.initial) = (Some(time), level),
            (Some(_), None) => self.unknown_since = self.unknown_since.or(Some(time)),
            (Some(_), Some(level)) => {
                if let Some(since) = self.unknown_since.take().filter(|since| *since < time) {
                    self.gaps.push(Span::new(since, time));
                }
                if level != self.initial ^ (self.toggles.len() % 2 == 1) {
                    self.toggles.push(time);
                }
            }
        }
    }

    /// Flips a known level at each of these picoseconds.
    pub fn toggle_at(&mut self, times: &[i64]) {
        self.toggles.extend_from_ps(times);
    }

    pub fn points(&self) -> u64 {
        (self.toggles.len() + self.gaps.len()) as u64
    }

    pub fn was_ever_high(&self) -> bool {
        self.initial || !self.toggles.is_empty()
    }

    /// `None` if its level was never known.
    pub fn finish(self, end: Time) -> Option<Signal> {
        let span = Span::new(self.start?, self.unknown_since.unwrap_or(end));
        let trace = Trace::Digital(DigitalTrace { initial: self.initial, toggles: self.toggles });
        Some(Signal { span, gaps: self.gaps, trace })
    }
}
