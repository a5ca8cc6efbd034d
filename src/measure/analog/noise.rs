//! What a trace shows that the rail does not do: noise, hum and ripple, and a probe's offset.

use super::voltage::{SURE, Voltage, median, quantile, scattered};
use crate::time::{Span, Time};

/// A whole period of the mains, so that hum does not move a window's median.
pub const MAINS_PERIOD: Time = Time::ms(20);
/// 95 % of white noise lies within this many standard deviations.
const WIDTH_OF_MOST: f64 = 1.96;
/// The estimates of white noise and of the spread differ by chance. Within these factors they are taken to agree.
const WHITE_MAY_EXCEED_SPREAD: f64 = 1.15;
const SPREAD_MAY_EXCEED_WHITE: f64 = 1.1;
/// Slow noise need not be a sine, and then reaches this much farther than most of its samples.
const REACH_OF_SLOW_NOISE: f64 = 1.8;
/// A window above this share of the level shows the rail on, with its ripple.
const ON_ABOVE: f64 = 0.8;
/// A window below this share of the level shows the rail off.
const OFF_BELOW: f64 = 0.1;
/// A rail that moves by less than this share of its level from window to window is at rest.
const AT_REST_WITHIN: f64 = 0.003;
/// Enough windows for a median, few enough to cost nothing on a large file.
const WINDOWS: usize = 64;
const FEWEST_ON_WINDOWS: usize = 8;
const FEWEST_SAMPLES_IN_A_WINDOW: f64 = 24.0;
const PICKS_IN_A_WINDOW: usize = 96;
/// In a short record, a window is at most this part of it.
const FEWEST_WINDOW_LENGTHS: i64 = 16;

#[derive(Debug, Clone, Copy, Default)]
pub struct Noise {
    /// The standard deviation of the part that averaging lessens.
    pub white: f64,
    /// How far hum and other slow noise can take a sample.
    pub slow: f64,
    /// How far most samples are from the level, from both together.
    pub spread: f64,
    /// Where the signal rests when it is off. That may be its own doing or the probe's.
    pub offset: f64,
}

/// A short stretch of the trace.
struct Window {
    median: f64,
    /// How far it is from the medians of the windows beside it.
    trend: f64,
    spread: f64,
}

impl Noise {
    /// For a rail that settles near `top`.
    pub fn of_rail(voltage: Voltage, top: f64) -> Self {
        // Ripple shows only while the rail is on.
        Self::measured(voltage, top, |median| median > ON_ABOVE * top)
    }

    /// For an input whose high level is `top`. It may toggle while it is on, so only its lows show its noise.
    pub fn of_input(voltage: Voltage, top: f64) -> Self {
        Self::measured(voltage, top, |median| median < OFF_BELOW * top)
    }

    fn measured(voltage: Voltage, top: f64, shows_noise: impl Fn(f64) -> bool) -> Self {
        let windows = windows(voltage);
        let mut chosen: Vec<&Window> = windows.iter().filter(|window| shows_noise(window.median)).collect();
        if chosen.len() < FEWEST_ON_WINDOWS {
            chosen = windows.iter().collect();
        }
        let spread = median(chosen.iter().map(|window| window.spread));
        // Fast ripple and the stairs of a ramp bend a trace far more than they spread it.
        let white = voltage.noise(voltage.all()).min(WHITE_MAY_EXCEED_SPREAD * spread / WIDTH_OF_MOST);
        let spread_of_white = SPREAD_MAY_EXCEED_WHITE * WIDTH_OF_MOST * white;
        let spread_of_slow = (spread.powi(2) - spread_of_white.powi(2)).max(0.0).sqrt();

        let rests = |window: &&Window| window.median < OFF_BELOW * top && window.trend < AT_REST_WITHIN * top + spread;
        let offset = median(windows.iter().filter(rests).map(|window| window.median));
        Self { white, slow: REACH_OF_SLOW_NOISE * spread_of_slow, spread, offset }
    }

    /// How far a sample must be from a level to be surely on one side.
    pub fn margin(self) -> f64 {
        self.margin_of_mean(1)
    }

    /// The same for the mean of `count` samples.
    pub fn margin_of_mean(self, count: usize) -> f64 {
        SURE * self.white / (count.max(1) as f64).sqrt() + self.slow
    }
}

fn windows(voltage: Voltage) -> Vec<Window> {
    let span = voltage.span();
    let enough_samples = span.length().scaled(FEWEST_SAMPLES_IN_A_WINDOW / voltage.len().max(1) as f64);
    let length = MAINS_PERIOD.max(enough_samples).min(span.length() / FEWEST_WINDOW_LENGTHS);
    let volts_from = |start: Time| voltage.picks(Span::new(start, start + length), PICKS_IN_A_WINDOW);
    let window = |place: usize| {
        let start = span.start + (span.length() - length).scaled(scattered(place));
        let mut volts = volts_from(start);
        let [low, middle, high] = [0.025, 0.5, 0.975].map(|share| quantile(&mut volts, share));
        let [earlier, later] = [start - length, start + length].map(|start| median(volts_from(start)));
        // A slope shows on both sides, and is no noise.
        let slope = if (earlier < middle) == (middle < later) { (later - earlier).abs() / 2.0 } else { 0.0 };
        let trend = (earlier - middle).abs().max((later - middle).abs());
        Window { median: middle, trend, spread: ((high - low - slope) / 2.0).max(0.0) }
    };
    (0..WINDOWS).map(window).collect()
}

#[cfg(test)]
mod tests {
    use super::super::test_traces::{good_rail, scope, voltage};
    use super::*;

    fn noise_with(white: f64, extra: impl Fn(f64) -> f64) -> Noise {
        Noise::of_rail(voltage(&scope(400, white, 0.0, |ms| good_rail(ms) + extra(ms))), 3.3)
    }

    #[test]
    fn white_noise_is_not_taken_for_hum() {
        let noise = noise_with(0.02, |_| 0.0);
        assert!((noise.white - 0.02).abs() < 0.003 && noise.slow == 0.0, "{noise:?}");
        assert!(noise.margin_of_mean(100) < noise.margin() / 9.0);
    }

    #[test]
    fn hum_is_slow_noise_that_averaging_does_not_lessen() {
        let noise = noise_with(0.002, |ms| 0.05 * (ms / 20.0 * std::f64::consts::TAU).sin());
        assert!((0.05..0.11).contains(&noise.margin_of_mean(10_000)), "{noise:?}");
    }

    #[test]
    fn the_offset_is_where_the_rail_rests_below_10_percent() {
        assert!((noise_with(0.01, |_| 0.08).offset - 0.08).abs() < 0.005);
        assert_eq!(noise_with(0.01, |_| 0.5).offset, 0.0);
    }
}
