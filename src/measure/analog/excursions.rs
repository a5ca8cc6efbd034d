//! Finds where a signal leaves its usual level and stays beyond a threshold for longer than a glitch.

use std::ops::Range;

use super::noise::Noise;
use super::voltage::{Side, Voltage, quantile};
use crate::time::{Span, Time};
use crate::timeline::{Quantity, Reading};

/// A million samples hold noise a little beyond the usual margin, so a real change must be this much larger.
const CHANGE_IN_MARGINS: f64 = 1.25;
/// A report needs the first few. A broken signal may have millions.
const MOST_FOUND: usize = 64;
/// The level that an excursion reaches leaves out this share of its samples, as noise.
const DEEPEST_SHARE: f64 = 0.1;
const PICKS: usize = 128;

/// What is looked for.
#[derive(Clone, Copy)]
pub struct Search<'a> {
    pub voltage: Voltage<'a>,
    pub noise: Noise,
    /// The converter's step.
    pub step: f64,
    pub glitch: Time,
}

#[derive(Debug, Clone, Copy)]
pub struct Beyond {
    pub span: Span,
    /// The level that it reaches.
    pub deepest: f64,
    /// A level that it holds or passes for longer than a glitch, and how far off that figure may be.
    pub held: f64,
    pub doubt: f64,
}

impl Beyond {
    pub fn is_surely(&self, side: Side) -> bool {
        side.depth(self.held) > self.doubt
    }

    pub fn reading(&self, quantity: Quantity) -> Reading {
        let (low, high) = (self.held - self.doubt, self.held + self.doubt);
        Reading {
            quantity,
            value: self.deepest,
            low: low.min(self.deepest),
            high: high.max(self.deepest),
            during: Some(self.span),
        }
    }
}

impl Search<'_> {
    /// The stretches of `span` on this `side` of a threshold. A signal whose `usual` level is just beside the
    /// threshold crosses it all the time by noise, and that is no excursion.
    pub fn beyond(&self, span: Span, side: Side, usual: f64) -> Vec<Beyond> {
        let voltage = self.voltage;
        let runs = voltage.runs(voltage.samples_in(span), side, side.opposite(self.noise.margin()));
        let mut found = Vec::new();
        for run in runs.into_iter().filter(|run| voltage.duration_of(run) > self.glitch) {
            let (samples, mean) = self.deepest_part(run, side);
            let doubt = self.noise.margin_of_mean(samples.len());
            let has_changed = (mean - usual).abs() > CHANGE_IN_MARGINS * doubt + self.step / 2.0;
            if voltage.duration_of(&samples) <= self.glitch || !has_changed {
                continue;
            }
            let span = Span::new(voltage.time(samples.start), voltage.time(samples.end));
            let share = if matches!(side, Side::Below(_)) { DEEPEST_SHARE } else { 1.0 - DEEPEST_SHARE };
            let deepest = quantile(&mut voltage.picks(span, PICKS), share);
            found.push(Beyond { span, deepest, held: mean, doubt: doubt + self.step / 2.0 });
            if found.len() == MOST_FOUND {
                break;
            }
        }
        found
    }

    /// The samples of a run whose depths beyond the threshold add up to the most, and their mean.
    /// Single noisy samples neither end such a part nor lengthen it.
    fn deepest_part(&self, run: Range<usize>, side: Side) -> (Range<usize>, f64) {
        let (mut best, mut best_sum) = (run.start..run.start + 1, 0.0);
        let (mut start, mut sum) = (run.start, 0.0);
        for index in run {
            if sum <= 0.0 {
                (start, sum) = (index, 0.0);
            }
            sum += side.depth(self.voltage.at(index));
            if sum > best_sum {
                (best, best_sum) = (start..index + 1, sum);
            }
        }
        let mean = best.clone().map(|index| self.voltage.at(index)).sum::<f64>() / best.len() as f64;
        (best, mean)
    }
}

#[cfg(test)]
mod tests {
    use super::super::test_traces::{GLITCH, scope, voltage, with_stretch};
    use super::*;

    const LIMIT: Side = Side::Below(3.0);

    fn below_3_volts(usual: f64, volts_at: impl Fn(f64) -> f64) -> Vec<Beyond> {
        let trace = scope(500, 0.03, 0.0, volts_at);
        let noise = Noise { white: 0.03, ..Noise::default() };
        let search = Search { voltage: voltage(&trace), noise, step: 0.0, glitch: GLITCH };
        search.beyond(voltage(&trace).span(), LIMIT, usual)
    }

    #[test]
    fn it_must_last_longer_than_a_glitch() {
        assert!(below_3_volts(3.3, with_stretch(|_| 3.3, 100.0, 0.095, 1.0)).is_empty());
        let found = below_3_volts(3.3, with_stretch(|_| 3.3, 100.0, 0.125, 1.0));
        assert!(found.len() == 1 && found[0].is_surely(LIMIT) && found[0].span.start == Time::ms(100), "{found:?}");
    }

    #[test]
    fn a_long_shallow_dip_shows_through_the_noise() {
        let found = below_3_volts(3.3, with_stretch(|_| 3.3, 100.0, 50.0, 2.98));
        assert!(found[0].is_surely(LIMIT) && found[0].span.length() > Time::ms(49), "{found:?}");
    }

    #[test]
    fn noise_on_a_level_near_the_threshold_is_no_excursion() {
        assert!(below_3_volts(3.06, |_| 3.06).is_empty());
    }

    #[test]
    fn a_broken_signal_gives_a_short_list() {
        assert_eq!(below_3_volts(3.3, |ms| if ms.fract() < 0.5 { 1.0 } else { 3.3 }).len(), MOST_FOUND);
    }
}
