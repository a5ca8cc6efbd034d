//! When a noisy ramp passes a level.

use std::ops::Range;

use super::voltage::{SURE, Side, Voltage, median};
use crate::panel::Direction;
use crate::time::{Bounds, Time};

/// A wide range is cut into this many blocks, whose means have less noise than single samples.
const BLOCKS: usize = 24;
/// The mean of fewer samples is hardly better than one sample.
const FEWEST_IN_A_BLOCK: usize = 4;
/// The median second difference of the means, in standard deviations. It is below the 1.65 of white noise, so that
/// the estimate from so few blocks errs towards more noise.
const MEDIAN_BEND_OF_MEANS: f64 = 1.2;

/// A level, and how far a sample must be from it to be surely on one side.
#[derive(Debug, Clone, Copy)]
pub struct Threshold {
    pub volts: f64,
    /// How far below and above `volts` the true level may be. Averaging does not lessen this.
    pub doubt: [f64; 2],
    /// A standard deviation, which averaging lessens.
    pub noise: f64,
    /// A lone excursion that is no longer than this is passed over.
    pub glitch: Time,
}

pub enum Crossing {
    At(Time, Bounds),
    /// No sample is surely before it.
    Earlier(Bounds),
    /// No sample is surely past it.
    Later(Bounds),
}

impl Threshold {
    fn sides(self, direction: Direction) -> (Side, Side) {
        let [down, up] = self.doubt.map(|doubt| doubt + SURE * self.noise);
        let (below, above) = (Side::Below(self.volts - down), Side::Above(self.volts + up));
        if direction == Direction::On { (below, above) } else { (above, below) }
    }

    /// The bounds hold every crossing among `samples`, so a ramp that turns back widens them.
    pub fn crossing(self, voltage: Voltage, samples: Range<usize>, direction: Direction) -> Crossing {
        let (before, past) = self.sides(direction);
        let samples = self.without_glitches(voltage, samples, direction);
        let first_past = voltage.first(samples.clone(), past);
        let start = voltage.last(samples.start..first_past.unwrap_or(samples.end), before);
        let last_before = voltage.last(samples.clone(), before);
        let end = voltage.first(last_before.unwrap_or(samples.start)..samples.end, past);
        let bounds = Bounds { low: start.map(|at| voltage.time(at)), high: end.map(|at| voltage.time(at)) };
        let (start, end) = match (start, end) {
            (Some(start), Some(end)) => (start, end),
            (None, Some(_)) => return Crossing::Earlier(bounds),
            (_, None) => return Crossing::Later(bounds),
        };
        let time = voltage.time(start) + self.time_before(voltage, start..end, direction);
        // Means would hide a runt or a dip.
        let turns_back = first_past < last_before;
        let narrowed = if turns_back { None } else { self.narrowed(voltage, start..end, direction) };
        let (start, end) = narrowed.unwrap_or((start, end));
        let bounds = Bounds::between(voltage.time(start), voltage.time(end));
        Crossing::At(bounds.nearest(time), bounds)
    }

    /// The samples between the glitches that come ahead of the ramp and those that follow it.
    fn without_glitches(self, voltage: Voltage, mut samples: Range<usize>, direction: Direction) -> Range<usize> {
        let (before, past) = self.sides(direction);
        let is_brief = |a: usize, b: usize| (voltage.time(a) - voltage.time(b)).abs() <= self.glitch;
        while let Some(away) = voltage.first(samples.clone(), past)
            && let Some(back) = voltage.first(away..samples.end, before)
            && is_brief(away, back)
            && voltage.first(back..samples.end, past).is_none_or(|again| !is_brief(back, again))
        {
            samples.start = back;
        }
        while let Some(away) = voltage.last(samples.clone(), before)
            && let Some(back) = voltage.last(samples.start..away, past)
            && is_brief(away, back)
            && voltage.last(samples.start..back, before).is_none_or(|again| !is_brief(back, again))
        {
            samples.end = back + 1;
        }
        samples
    }

    /// How long the trace spends before the level. Noise takes from this as much as it adds.
    fn time_before(self, voltage: Voltage, segments: Range<usize>, direction: Direction) -> Time {
        let sign = if direction == Direction::On { 1.0 } else { -1.0 };
        let times = |skip| voltage.trace.times().iter(segments.start + skip..segments.end + skip);
        let parts = segments.clone().zip(times(0).zip(times(1))).map(|(at, (from, to))| {
            let [a, b] = [at, at + 1].map(|at| sign * (voltage.at(at) - self.volts));
            let share = match (a == b, a == 0.0) {
                (true, true) => 0.5,
                (true, false) => f64::from(a < 0.0),
                (false, _) => -a.min(b) / (a - b).abs(),
            };
            (to - from).scaled(share.clamp(0.0, 1.0))
        });
        parts.sum()
    }

    /// Tighter bounds from the means of blocks of samples, when it is noise that made them wide.
    fn narrowed(self, voltage: Voltage, samples: Range<usize>, direction: Direction) -> Option<(usize, usize)> {
        let size = samples.len() / BLOCKS;
        if size < FEWEST_IN_A_BLOCK || SURE * self.noise < self.doubt[0].min(self.doubt[1]) {
            return None;
        }
        let mean =
            |block: usize| (0..size).map(|at| voltage.at(samples.start + block * size + at)).sum::<f64>() / size as f64;
        let means: Vec<f64> = (0..samples.len() / size).map(mean).collect();
        // Noise that is not white shows as a larger scatter of the means.
        let bend = median(means.windows(3).map(|m| (m[0] - 2.0 * m[1] + m[2]).abs()));
        let noise = (bend / MEDIAN_BEND_OF_MEANS).max(self.noise / (size as f64).sqrt());
        let (before, past) = Self { noise, ..self }.sides(direction);
        let is = |side: Side| move |mean: &f64| side.holds(*mean);
        let first_past = means.iter().position(is(past)).unwrap_or(means.len());
        let last_before = means.iter().rposition(is(before)).unwrap_or(0);
        let start =
            means[..first_past].iter().rposition(is(before)).map_or(samples.start, |at| samples.start + at * size);
        let end = means[last_before..].iter().position(is(past));
        Some((start, end.map_or(samples.end, |at| samples.start + (last_before + at + 1) * size)))
    }
}

#[cfg(test)]
mod tests {
    use super::super::test_traces::{GLITCH, lines, scope, voltage, with_stretch};
    use super::*;

    fn half_way(noise: f64, volts_at: impl Fn(f64) -> f64) -> (f64, f64) {
        let trace = scope(100, noise, 0.0, volts_at);
        let threshold = Threshold { volts: 1.0, doubt: [0.0; 2], noise, glitch: GLITCH };
        let Crossing::At(_, bounds) = threshold.crossing(voltage(&trace), 0..10_000, Direction::On) else { panic!() };
        (bounds.outermost().start.as_ms(), bounds.outermost().end.as_ms())
    }

    #[test]
    fn block_means_narrow_a_noisy_crossing_and_keep_the_truth() {
        // Single samples are sure only 9 ms from the crossing.
        let (low, high) = half_way(0.05, lines(&[(10.0, 0.0), (90.0, 2.0)]));
        assert!((46.0..50.0).contains(&low) && (50.0..54.0).contains(&high), "{low} {high}");
    }

    #[test]
    fn a_glitch_is_passed_over_and_a_longer_pulse_widens_the_range() {
        let ramp = [(49.0, 0.0), (51.0, 2.0)];
        assert!(half_way(0.0, with_stretch(lines(&ramp), 20.0, 0.05, 2.0)).0 > 49.9);
        assert!(half_way(0.0, with_stretch(lines(&ramp), 20.0, 0.2, 2.0)).0 < 20.0);
    }
}
