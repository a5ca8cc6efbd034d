//! An analog trace as the pin had it: scaled for the probe, and turned so that on is up.

use std::ops::Range;

use crate::capture::{AnalogTrace, Extremes};
use crate::time::{Span, Time};

/// How many standard deviations of noise a sample must clear a level by, to be surely past it.
pub const SURE: f64 = 4.5;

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
        match self {
            Self::Above(level) => volts > level,
            Self::Below(level) => volts < level,
        }
    }
}

impl Voltage<'_> {
    pub fn len(&self) -> usize {
        self.trace.sample_count()
    }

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

    /// Each run from a sample below `enter` up to the next above `leave`.
    pub fn runs_below(&self, samples: Range<usize>, enter: f64, leave: f64) -> Vec<Range<usize>> {
        let (mut runs, mut from) = (Vec::new(), samples.start);
        while let Some(start) = self.first(from..samples.end, Side::Below(enter)) {
            from = self.first(start + 1..samples.end, Side::Above(leave)).unwrap_or(samples.end);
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
        (0..count).map(|at| self.at(self.index(span.start + span.length().scaled(scattered(at))))).collect()
    }

    /// The highest volts that a peak detector saw, if they lie above the trace.
    pub fn detected_peak(&self) -> Option<f64> {
        let (peak, highest) = (self.scaled(self.trace.peaks()?).1, self.extremes(0..self.len())?.1);
        (peak > highest).then_some(peak)
    }

    /// The median over time.
    pub fn typical(&self, span: Span) -> f64 {
        const POINTS: usize = 257;
        let time = |at: usize| span.start + span.length().scaled((at as f64 + 0.5) / POINTS as f64);
        quantile(
            &mut (0..POINTS).map(|at| f64::from(self.trace.volts_at(time(at))) * self.gain).collect::<Vec<_>>(),
            0.5,
        )
    }

    /// The standard deviation of what changes from one sample to the next.
    pub fn noise(&self, samples: Range<usize>) -> f64 {
        if samples.len() < 16 {
            return 0.0;
        }
        // An odd stride keeps clear of the beat of a PWM. Second differences leave out a ramp's slope.
        let places = (samples.start..samples.end - 2).step_by((samples.len() / 1024) | 1);
        let mut bends: Vec<f64> =
            places.map(|at| (self.at(at) - 2.0 * self.at(at + 1) + self.at(at + 2)).abs()).collect();
        quantile(&mut bends, 0.5) / (0.6745 * 6_f64.sqrt())
    }

    /// The smallest change between neighbours, which is no less than the step of the instrument's converter.
    pub fn smallest_step(&self, samples: Range<usize>) -> Option<f64> {
        let changes = samples.take(4096).skip(1).map(|at| (self.at(at) - self.at(at - 1)).abs());
        changes.filter(|change| *change > 0.0).reduce(f64::min)
    }
}

/// Shares from 0 to 1 that spread evenly, and keep step with no ripple or cycle.
pub fn scattered(at: usize) -> f64 {
    const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;
    (0.5 + at as f64 * GOLDEN_RATIO).fract()
}

/// The value that this share of them lies below; 0 if there are none.
pub fn quantile(values: &mut [f64], share: f64) -> f64 {
    match values.len() {
        0 => 0.0,
        count => *values.select_nth_unstable_by(((count - 1) as f64 * share).round() as usize, f64::total_cmp).1,
    }
}
