//! Tells samples from a list of changes by how the rows are spaced, and so how well a time is known.

use super::chunk::Spacing;
use super::clock::Precision;
use super::layout::{Group, Layout};
use super::vendor::Vendor;
use crate::capture::recording::{Timing, period_of};
use crate::time::{Span, Time};

/// Fewer rows than this can be evenly spaced, or repeat, by chance.
const TELLING_ROWS: u64 = 100;

pub struct Sampling {
    /// Rows were written whether or not anything changed.
    pub is_sampled: bool,
    /// Apart from rounding and gaps.
    pub is_even: bool,
    pub timing: Timing,
    pub gaps: Vec<Span>,
}

impl Sampling {
    pub fn of(spacing: &Spacing, precision: Precision, group: &Group, layout: &Layout, is_analog: bool) -> Self {
        let clock = &group.clock;
        // DSView leaves out trailing zeros, but rounds nothing.
        let is_exact = layout.vendor == Vendor::DsView;
        let quantum = if is_exact { 1 } else { precision.quantum(spacing.first.abs().max(spacing.last.abs())) };
        // What looked like a jump in the first rows may be only the coarser rounding of later ones.
        let (gaps, rounded): (Vec<_>, Vec<_>) =
            spacing.jumps.iter().copied().partition(|(from, to)| (to - from) / 2 >= quantum);
        let longest = rounded.iter().map(|(from, to)| to - from).fold(spacing.longest, i64::max);
        let spread = longest - spacing.shortest.min(longest);
        let steps = spacing.rows.saturating_sub(1 + gaps.len() as u64).max(1);
        let covered = spacing.last - spacing.first - gaps.iter().map(|(from, to)| to - from).sum::<i64>();
        let mean = covered / steps as i64;
        let is_even = spread <= quantum.max(mean / 4);

        // One repeat may be the row that marks the end of a list of changes.
        let (has_repeats, is_long) = (spacing.repeats > 1, spacing.rows > TELLING_ROWS);
        let is_polled =
            has_repeats && spacing.repeats * if is_long { 10 } else { 2 } > spacing.rows && longest / 10 <= mean;
        let is_sampled = is_analog || clock.column.is_none() || is_polled || (is_even && (has_repeats || is_long));
        let half = |ticks: i64| clock.duration(ticks) / 2;
        let timing = match (is_sampled, is_even) {
            (false, _) => Timing::of_changes(layout.rate, clock.duration(quantum)),
            (true, true) => {
                let period = (clock.duration(covered) / steps as i64).max(clock.duration(quantum.min(longest)));
                Timing { time_error: half(spread), ..Timing::sampled(period) }
            }
            (true, false) => Timing { time_error: half(quantum), ..Timing::sampled(clock.duration(longest)) },
        };
        // Rows can be closer than the samples that they were interpolated from.
        let resolution = timing.resolution.max(layout.rate.map_or(Time::ZERO, period_of));
        let gaps =
            gaps.into_iter().filter(|_| is_sampled).map(|(from, to)| Span::new(clock.time(from), clock.time(to)));
        Self { is_sampled, is_even, timing: Timing { resolution, ..timing }, gaps: gaps.collect() }
    }
}
