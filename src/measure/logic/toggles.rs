//! The toggles of one channel, and what every reader of them needs.

use std::ops::Range;

use crate::capture::{Channel, DigitalTrace};
use crate::measure::analog::LogicInput;
use crate::time::{Bounds, Span, Time};
use crate::timeline::{Moment, OnPeriod, Unseen};

/// A pulse that shows as this many samples is one sample wide, and may truly be far narrower.
const ONE_SAMPLE: Range<f64> = 0.5..1.5;

/// Toggles are counted from 0.
pub struct Toggles<'a> {
    pub channel: &'a Channel,
    pub trace: &'a DigitalTrace,
    /// For an analog channel, what made `trace`.
    pub input: Option<&'a LogicInput<'a>>,
    /// The signal is on where the trace is low.
    pub invert: bool,
    pub glitch: Time,
}

impl Toggles<'_> {
    pub fn count(&self) -> usize {
        self.trace.toggles.len()
    }

    pub fn time(&self, toggle: usize) -> Time {
        self.trace.toggles.at(toggle)
    }

    /// How many toggles lie inside `span`.
    pub fn count_in(&self, span: Span) -> usize {
        self.trace.toggles.count_until(span.end) - self.trace.toggles.count_until(span.start - Time::ps(1))
    }

    /// How long the level before a toggle lasted. The first and the last level end where the record does.
    pub(super) fn length_before(&self, toggle: usize) -> Time {
        self.span_before(toggle).length()
    }

    pub(super) fn span_before(&self, toggle: usize) -> Span {
        let recorded = self.channel.span;
        let start = toggle.checked_sub(1).map_or(recorded.start, |before| self.time(before));
        Span::new(start, if toggle < self.count() { self.time(toggle) } else { recorded.end })
    }

    pub(super) fn is_high_before(&self, toggle: usize) -> bool {
        self.trace.level_after(toggle) != self.invert
    }

    pub(super) fn samples_in(&self, length: Time) -> f64 {
        length.ratio(self.channel.resolution)
    }

    pub(super) fn is_one_sample(&self, length: Time) -> bool {
        ONE_SAMPLE.contains(&self.samples_in(length))
    }

    /// Where a toggle truly happened.
    pub fn range(&self, toggle: usize) -> Span {
        let time = self.time(toggle);
        let range = match self.input {
            None => Span::new(time - self.channel.resolution, time),
            Some(input) => {
                let between = self.span_before(toggle).union(self.span_before(toggle + 1));
                input.edge_range(time, !self.trace.level_after(toggle), between)
            }
        };
        range.widened(self.channel.time_error)
    }

    /// An edge that shows at one toggle and may be anywhere up to another.
    pub(super) fn edge(&self, shown: usize, other: usize) -> Moment {
        Moment::seen(self.time(shown), self.range(shown).union(self.range(other)))
    }

    /// The end of the run from `start` in which toggles are less than `gap` apart. It leaps, so a clock costs little.
    pub(super) fn end_of_run(&self, start: usize, gap: Time) -> usize {
        let mut end = start + 1;
        loop {
            match self.trace.toggles.count_until(self.time(end - 1) + gap - Time::ps(1)) {
                farther if farther > end => end = farther,
                _ => return end,
            }
        }
    }

    /// All of `toggles`, as runs in which they are less than `gap` apart.
    pub(super) fn runs(&self, toggles: Range<usize>, gap: Time) -> Vec<Range<usize>> {
        let (mut runs, mut start) = (Vec::new(), toggles.start);
        while start < toggles.end {
            let end = self.end_of_run(start, gap).min(toggles.end);
            runs.push(start..end);
            start = end;
        }
        runs
    }

    /// Whether toggles that leave the level as it was add up to less than a pulse.
    pub(super) fn is_glitch(&self, toggles: Range<usize>) -> bool {
        let mut away = Time::ZERO;
        toggles.step_by(2).all(|toggle| {
            away += self.length_before(toggle + 1);
            away < self.glitch
        })
    }

    /// An edge that is left out lies outside the record.
    pub(super) fn period(&self, on: Option<Moment>, off: Option<Moment>) -> OnPeriod {
        let recorded = self.channel.span;
        let on = on.unwrap_or(Moment::unseen(Unseen::BeforeStart, Bounds::at_most(recorded.start)));
        let off = off.unwrap_or(Moment::unseen(Unseen::AfterEnd, Bounds::at_least(recorded.end)));
        // Where an edge does not show, the period is as short as its bounds allow.
        let start = on.time.unwrap_or(on.bounds.nearest(recorded.end));
        let end = off.time.unwrap_or(off.bounds.nearest(recorded.start));
        OnPeriod::between(on, off, Span::new(start, end))
    }
}
