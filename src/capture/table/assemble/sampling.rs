//! Tells samples from a list of changes by how the rows are spaced, and so how well a time is known.

use crate::capture::memory::{self, OutOfMemory};
use crate::capture::options::ImportSetting;
use crate::capture::rate::period_of;
use crate::capture::recording::TimeAccuracy;
use crate::capture::table::clock::Precision;
use crate::capture::table::layout::{Group, Layout};
use crate::capture::table::parse::Spacing;
use crate::capture::table::vendor::Vendor;
use crate::capture::warning::{Guess, Warning, Warnings, WhyUnused};
use crate::time::{Span, Time};

/// Fewer rows than this can be evenly spaced, or repeat, by chance.
const TELLING_ROWS: u64 = 100;
/// Even steps differ by no more than this part of their mean, or by their last printed digit.
const EVEN_SPREAD_DIVISOR: i64 = 4;
/// A program that polls its inputs has no step this many times as long as its mean.
const LONGEST_POLL_IN_STEPS: i64 = 10;

pub struct Sampling {
    /// Rows were written whether or not anything changed.
    pub is_sampled: bool,
    /// Apart from rounding and gaps.
    is_even: bool,
    pub timing: TimeAccuracy,
    /// The resolution that the rows alone would give.
    resolution_of_rows: Time,
    pub gaps: Vec<Span>,
}

impl Sampling {
    pub fn of(
        spacing: &Spacing,
        precision: Precision,
        group: &Group,
        layout: &Layout,
        is_analog: bool,
    ) -> Result<Self, OutOfMemory> {
        let clock = &group.clock;
        let last_digit = match layout.vendor {
            // DSView leaves out trailing zeros, but rounds nothing.
            Vendor::DsView => 1,
            _ => precision.last_digit(spacing.first.abs().max(spacing.last.abs())),
        };
        let mut gaps = Vec::new();
        let mut longest = spacing.longest;
        let mut covered = spacing.last - spacing.first;
        for &(from, to) in &spacing.jumps {
            if (to - from) / 2 >= last_digit {
                memory::push(&mut gaps, Span::new(clock.time(from), clock.time(to)))?;
                covered -= to - from;
            } else {
                // It looked like a jump by the first rows, but is only the coarser rounding of later ones.
                longest = longest.max(to - from);
            }
        }
        let spread = longest - spacing.shortest.min(longest);
        let steps = spacing.rows.saturating_sub(1 + gaps.len() as u64).max(1) as i64;
        let mean = covered / steps;
        let is_even = spread <= last_digit.max(mean / EVEN_SPREAD_DIVISOR);

        // One repeat may be the row that marks the end of a list of changes.
        let has_repeats = spacing.repeats > 1;
        let is_long = spacing.rows > TELLING_ROWS;
        let repeats_often = spacing.repeats * if is_long { 10 } else { 2 } > spacing.rows;
        let is_polled = has_repeats && repeats_often && longest / LONGEST_POLL_IN_STEPS <= mean;
        let is_sampled = is_analog || clock.column.is_none() || is_polled || (is_even && (has_repeats || is_long));
        let half = |ticks: i64| clock.duration(ticks) / 2;
        let mut timing = match (is_sampled, is_even) {
            (false, _) => TimeAccuracy::of_changes(layout.rate, clock.duration(last_digit)),
            (true, true) => {
                let period = (clock.duration(covered) / steps).max(clock.duration(last_digit.min(longest)));
                TimeAccuracy { time_error: half(spread), ..TimeAccuracy::sampled(period) }
            }
            (true, false) => {
                TimeAccuracy { time_error: half(last_digit), ..TimeAccuracy::sampled(clock.duration(longest)) }
            }
        };
        let resolution_of_rows = if is_sampled { timing.resolution } else { clock.duration(last_digit) };
        // Rows can be closer than the samples that they were interpolated from.
        timing.resolution = timing.resolution.max(layout.rate.map_or(Time::ZERO, period_of));
        if !is_sampled {
            gaps.clear();
        }
        Ok(Self { is_sampled, is_even, timing, resolution_of_rows, gaps })
    }

    /// Says what became of a sample rate that the user gave for a table with its own times.
    pub fn warn_of_given_rate(&self, layout: &Layout, warnings: &mut Warnings) {
        const AGREEING_RATIOS: std::ops::RangeInclusive<f64> = 0.99..=1.01;
        let Some(period) = layout.rate.filter(|_| layout.is_given_rate_spare).map(period_of) else { return };
        let unused = |why| Warning::Unused { setting: ImportSetting::SampleRate, why };
        let is_finer_than_rows = period < self.resolution_of_rows;
        match (self.is_sampled, is_finer_than_rows) {
            _ if AGREEING_RATIOS.contains(&period.ratio(self.resolution_of_rows)) => {}
            (true, true) => warnings.add(unused(WhyUnused::OwnTimes)),
            (true, false) => warnings.add(Warning::RateIsOnlyResolution(period)),
            (false, true) => warnings.add(unused(WhyUnused::CoarseTimes)),
            // The resolution of a list of changes is what the rate is given for.
            (false, false) => {}
        }
    }

    pub fn warn_of_spacing(&self, spacing: &Spacing, layout: &Layout, is_analog: bool, warnings: &mut Warnings) {
        let changes_on_every_sample = !is_analog && self.is_even && spacing.repeats == 0 && spacing.rows > 2;
        if layout.vendor == Vendor::Sigrok && changes_on_every_sample {
            warnings.add(Guess::SigrokDedup);
        }
        if self.is_sampled && !self.is_even {
            warnings.add(Warning::UnevenSamples(self.timing.resolution));
        } else if self.is_sampled && spacing.shortest == 0 {
            warnings.add(Warning::RepeatedTimes(self.timing.time_error));
        }
    }
}
