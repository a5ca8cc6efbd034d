//! One signal over the whole capture, before it is cut into cycles.

use crate::time::{Span, Time};
use crate::timeline::{Excursion, OnPeriod, Reading};

/// An on-period, with what was measured in it.
#[derive(Debug, Clone)]
pub struct Period {
    pub edges: OnPeriod,
    pub readings: Vec<Reading>,
    pub dips: Vec<Excursion>,
}

impl From<OnPeriod> for Period {
    fn from(edges: OnPeriod) -> Self {
        Self { edges, readings: Vec::new(), dips: Vec::new() }
    }
}

impl Period {
    pub fn span(&self) -> Span {
        self.edges.span
    }
}

/// Every list is in order of time.
#[derive(Debug, Clone, Default)]
pub struct Track {
    pub periods: Vec<Period>,
    /// For video that can be stopped and still be driven: whenever it is not low.
    pub driven: Option<Vec<Period>>,
    /// Until when it is known not to come on again after its last period.
    pub off_until: Time,
    /// Where a rail stays above 10 % without being on.
    pub not_off: Vec<Excursion>,
    /// Where the signal may be off, or may only seem so: pulses can fall between samples, and two channels can differ.
    pub doubtful_lows: Vec<Span>,
}

impl Track {
    pub fn of(periods: Vec<Period>, recorded: Span) -> Self {
        Self { periods, off_until: recorded.end, ..Self::default() }
    }
}

/// The periods that overlap `span`.
pub fn overlapping(periods: &[Period], span: Span) -> &[Period] {
    touching(periods, span, Period::span)
}

/// The periods that are on, and not merely discharging, at some time in `span`.
pub fn held_in(periods: &[Period], span: Span) -> &[Period] {
    touching(periods, span, |period| period.edges.held())
}

/// Of items that are in order and apart, those that touch `span`.
pub fn touching<T>(items: &[T], span: Span, span_of: impl Fn(&T) -> Span) -> &[T] {
    let first = items.partition_point(|item| span_of(item).end < span.start);
    let end = items.partition_point(|item| span_of(item).start <= span.end);
    &items[first..end.max(first)]
}
