//! When a noisy ramp passes a level.

use std::ops::Range;

use super::voltage::{SURE, Side, Voltage, quantile};
use crate::panel::Direction;
use crate::time::{Bounds, Time};

/// A level, and how far a sample must be from it to be surely on one side.
#[derive(Debug, Clone, Copy)]
pub struct Threshold {
    pub volts: f64,
    /// A standard deviation, which averaging lessens.
    pub noise: f64,
    /// What averaging does not lessen: the converter's step, and doubt about the settled level.
    pub doubt: f64,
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
        let room = SURE * self.noise + self.doubt;
        let (below, above) = (Side::Below(self.volts - room), Side::Above(self.volts + room));
        if direction == Direction::On { (below, above) } else { (above, below) }
    }

    /// The bounds hold every crossing among `samples`, so a ramp that turns back widens them.
    pub fn crossing(self, voltage: Voltage, samples: Range<usize>, direction: Direction) -> Crossing {
        let (before, past) = self.sides(direction);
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
        let (start, end) = self.narrowed(voltage, start..end, direction).unwrap_or((start, end));
        let bounds = Bounds::between(voltage.time(start), voltage.time(end));
        Crossing::At(bounds.nearest(time), bounds)
    }

    /// How long the trace spends before the level. Noise takes from this as much as it adds.
    fn time_before(self, voltage: Voltage, segments: Range<usize>, direction: Direction) -> Time {
        let sign = if direction == Direction::On { 1.0 } else { -1.0 };
        let times = |skip| voltage.trace.times().iter(segments.start + skip..segments.end + skip);
        let parts = segments.clone().zip(times(0).zip(times(1))).map(|(at, (from, to))| {
            let [a, b] = [at, at + 1].map(|at| sign * (voltage.at(at) - self.volts));
            let share = if a == b { 0.5 - 0.5 * a.signum() * f64::from(a != 0.0) } else { -a.min(b) / (a - b).abs() };
            (to - from).scaled(share.clamp(0.0, 1.0))
        });
        parts.sum()
    }

    /// Tighter bounds from the means of blocks of samples, when it is noise that made them wide.
    fn narrowed(self, voltage: Voltage, samples: Range<usize>, direction: Direction) -> Option<(usize, usize)> {
        let size = samples.len() / 24;
        if size < 4 || SURE * self.noise < self.doubt {
            return None;
        }
        let mean =
            |block: usize| (0..size).map(|at| voltage.at(samples.start + block * size + at)).sum::<f64>() / size as f64;
        let means: Vec<f64> = (0..samples.len() / size).map(mean).collect();
        // Noise that is not white shows as a larger scatter of the means.
        let mut bends: Vec<f64> = means.windows(3).map(|m| (m[0] - 2.0 * m[1] + m[2]).abs()).collect();
        let noise = (quantile(&mut bends, 0.5) / 1.2).max(self.noise / (size as f64).sqrt());
        let (before, past) = Self { noise, ..self }.sides(direction);
        let is = |side| {
            move |mean: &f64| match side {
                Side::Above(level) => *mean > level,
                Side::Below(level) => *mean < level,
            }
        };
        let first_past = means.iter().position(is(past)).unwrap_or(means.len());
        let last_before = means.iter().rposition(is(before)).unwrap_or(0);
        let start =
            means[..first_past].iter().rposition(is(before)).map_or(samples.start, |at| samples.start + at * size);
        let end = means[last_before..].iter().position(is(past));
        Some((start, end.map_or(samples.end, |at| samples.start + (last_before + at + 1) * size)))
    }
}
