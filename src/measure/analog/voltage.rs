//! An analog trace as the pin had it: scaled for the probe, and turned so that on is up.

use std::ops::Range;

use crate::capture::{AnalogTrace, Extremes};
use crate::time::{Span, Time};

/// How many standard deviations of noise a sample must clear a level by, to be surely past it.
/// One sample in 300 000 does so by chance.
pub const SURE: f64 = 4.5;
/// The median size of the second differences of white noise, in standard deviations.
const MEDIAN_BEND_OF_NOISE: f64 = 1.652;
/// Fewer samples say nothing of their noise.
const FEWEST_FOR_NOISE: usize = 16;
/// Estimates look at about this many samples, so that their cost does not grow with the file.
const SAMPLES_FOR_NOISE: usize = 1024;
const SAMPLES_FOR_STEP: usize = 4096;
const SAMPLES_FOR_MEDIAN: usize = 257;

#[derive(Clone, Copy)]
pub struct Voltage<'a> {
    pub trace: &'a AnalogTrace,
    pub gain: f64,
}

/// One side of a level.
#[derive(Debug, Clone, Copy)]
pub enum Side {
    Above(f64),
    Below(f64),
}

impl Side {
    pub fn holds(self, volts: f64) -> bool {
        self.depth(volts) > 0.0
    }

    /// How far `volts` is on this side of the level. It is negative on the other side.
    pub fn depth(self, volts: f64) -> f64 {
        match self {
            Self::Above(level) => volts - level,
            Self::Below(level) => level - volts,
        }
    }

    /// The other side, from `margin` volts beyond the level.
    pub fn opposite(self, margin: f64) -> Self {
        match self {
            Self::Above(level) => Self::Below(level - margin),
            Self::Below(level) => Self::Above(level + margin),
        }
    }
}

impl Voltage<'_> {
    pub fn len(&self) -> usize {
        self.trace.sample_count()
    }

    pub fn all(&self) -> Range<usize> {
        0..self.len()
    }

    pub fn span(&self) -> Span {
        self.span_of(&self.all())
    }

    /// The samples that lie inside `span`.
    pub fn samples_in(&self, span: Span) -> Range<usize> {
        let times = self.trace.times();
        times.count_until(span.start - Time::ps(1))..times.count_until(span.end)
    }

    /// How long some samples last, each until the next.
    pub fn duration_of(&self, samples: &Range<usize>) -> Time {
        self.time(samples.end) - self.time(samples.start)
    }

    #[inline]
    pub fn at(&self, index: usize) -> f64 {
        f64::from(self.trace.sample(index)) * self.gain
    }

    pub fn time(&self, index: usize) -> Time {
        self.trace.times().at(index)
    }

    /// The last sample at or before `time`, or else the first.
    pub fn index(&self, time: Time) -> usize {
        self.trace.times().count_until(time).saturating_sub(1)
    }

    pub fn span_of(&self, samples: &Range<usize>) -> Span {
        Span::new(self.time(samples.start), self.time(samples.end.saturating_sub(1).max(samples.start)))
    }

    fn scaled(&self, extremes: Extremes) -> (f64, f64) {
        let (a, b) = (f64::from(extremes.min) * self.gain, f64::from(extremes.max) * self.gain);
        if a < b { (a, b) } else { (b, a) }
    }

    /// The lowest and the highest sample.
    pub fn extremes(&self, samples: Range<usize>) -> Option<(f64, f64)> {
        self.trace.extremes(samples).map(|extremes| self.scaled(extremes))
    }

    fn reaches(&self, side: Side) -> impl Fn(Extremes) -> bool {
        move |extremes| match side {
            Side::Above(level) => self.scaled(extremes).1 > level,
            Side::Below(level) => self.scaled(extremes).0 < level,
        }
    }

    pub fn first(&self, samples: Range<usize>, side: Side) -> Option<usize> {
        self.trace.find_first(samples, self.reaches(side))
    }

    pub fn last(&self, samples: Range<usize>, side: Side) -> Option<usize> {
        self.trace.find_last(samples, self.reaches(side))
    }

    /// Each run from a sample on the side `enter` up to the next on the side `leave`.
    pub fn runs(&self, samples: Range<usize>, enter: Side, leave: Side) -> Vec<Range<usize>> {
        let (mut runs, mut from) = (Vec::new(), samples.start);
        while let Some(start) = self.first(from..samples.end, enter) {
            from = self.first(start + 1..samples.end, leave).unwrap_or(samples.end);
            runs.push(start..from);
        }
        runs
    }

    /// The extremes of equal slices of `span`, each about `slice` long. Files need not sample evenly.
    pub fn slices(&self, span: Span, slice: Time, most: usize) -> Vec<(f64, f64)> {
        let count = (span.length().ratio(slice.max(Time::ps(1))) as usize).clamp(1, most);
        let borders: Vec<usize> =
            (0..=count).map(|at| self.index(span.start + span.length().scaled(at as f64 / count as f64))).collect();
        let slice = |pair: &[usize]| {
            let is_held = pair[0] == pair[1] && self.at(pair[0]) == self.at(pair[0] + 1);
            // A few samples at least, so that no slice is a lone spike.
            let last = if is_held { pair[0] } else { pair[1].max(pair[0] + 2) };
            self.extremes(pair[0]..last + 1)
        };
        borders.windows(2).filter_map(slice).collect()
    }

    /// Samples from all over `span`, spread evenly in time.
    pub fn picks(&self, span: Span, count: usize) -> Vec<f64> {
        // The places come first. In a short loop, the processor then waits for many far samples at once.
        let places: Vec<usize> =
            (0..count).map(|at| self.index(span.start + span.length().scaled(scattered(at)))).collect();
        places.iter().map(|place| self.at(*place)).collect()
    }

    /// The highest volts that a peak detector saw, if they lie above the trace.
    pub fn detected_peak(&self) -> Option<f64> {
        let (peak, highest) = (self.scaled(self.trace.peaks()?).1, self.extremes(self.all())?.1);
        (peak > highest).then_some(peak)
    }

    /// The median over time.
    pub fn typical(&self, span: Span) -> f64 {
        let time = |at: usize| span.start + span.length().scaled((at as f64 + 0.5) / SAMPLES_FOR_MEDIAN as f64);
        median((0..SAMPLES_FOR_MEDIAN).map(|at| f64::from(self.trace.volts_at(time(at))) * self.gain))
    }

    /// The standard deviation of what changes from one sample to the next.
    pub fn noise(&self, samples: Range<usize>) -> f64 {
        if samples.len() < FEWEST_FOR_NOISE {
            return 0.0;
        }
        // An odd stride keeps clear of the beat of a PWM. Second differences leave out a ramp's slope.
        let places = (samples.start..samples.end - 2).step_by((samples.len() / SAMPLES_FOR_NOISE) | 1);
        median(places.map(|at| (self.at(at) - 2.0 * self.at(at + 1) + self.at(at + 2)).abs())) / MEDIAN_BEND_OF_NOISE
    }

    /// The smallest change between neighbours, which is no less than the step of the instrument's converter.
    pub fn smallest_step(&self, samples: Range<usize>) -> Option<f64> {
        let changes = samples.take(SAMPLES_FOR_STEP).skip(1).map(|at| (self.at(at) - self.at(at - 1)).abs());
        changes.filter(|change| *change > 0.0).reduce(f64::min)
    }
}

/// Shares from 0 to 1 that spread evenly, and keep step with no ripple or cycle.
pub fn scattered(at: usize) -> f64 {
    const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;
    (0.5 + at as f64 * GOLDEN_RATIO).fract()
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(&mut values.into_iter().collect::<Vec<_>>(), 0.5)
}

/// The value that this share of them lies below; 0 if there are none.
pub fn quantile(values: &mut [f64], share: f64) -> f64 {
    match values.len() {
        0 => 0.0,
        count => *values.select_nth_unstable_by(((count - 1) as f64 * share).round() as usize, f64::total_cmp).1,
    }
}

#[cfg(test)]
mod tests {
    use super::super::test_traces::{scope, voltage};

    #[test]
    fn noise_is_measured_without_the_slope_of_a_ramp() {
        let trace = scope(100, 0.02, 0.0, |ms| ms / 10.0);
        assert!((voltage(&trace).noise(0..10_000) - 0.02).abs() < 0.002);
        assert_eq!(voltage(&trace).noise(0..15), 0.0);
    }
}
