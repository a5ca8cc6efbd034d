//! What a trace shows that the rail does not do: noise, hum and ripple, and a probe's offset.

use super::voltage::{SURE, Voltage, quantile, scattered};
use crate::time::{Span, Time};

/// A whole period of the mains, so that hum does not move a window's median.
pub const MAINS_PERIOD: Time = Time::ms(20);
/// 95 % of white noise lies within this many standard deviations.
const MOST: f64 = 1.96;
/// Slow noise need not be a sine, and then reaches this much farther than most of its samples.
const BEYOND_MOST: f64 = 1.8;

#[derive(Debug, Clone, Copy)]
pub struct Noise {
    /// The standard deviation of the part that averaging lessens.
    pub white: f64,
    /// How far hum and other slow noise can take a sample.
    pub slow: f64,
    /// How far most samples stray, from both together.
    pub stray: f64,
    /// Where the rail rests when it is off. That may be the rail's doing or the probe's.
    pub offset: f64,
}

/// A short stretch of the trace.
struct Window {
    median: f64,
    /// How far it is from the medians of the windows beside it.
    trend: f64,
    stray: f64,
}

impl Noise {
    /// For a rail that settles near `top`.
    pub fn of(voltage: Voltage, top: f64) -> Self {
        let windows = windows(voltage);
        let is_on = |window: &&Window| window.median > 0.8 * top;
        // Ripple shows only while the rail is on.
        let mut strays: Vec<f64> = windows.iter().filter(is_on).map(|window| window.stray).collect();
        if strays.len() < 8 {
            strays = windows.iter().map(|window| window.stray).collect();
        }
        let stray = quantile(&mut strays, 0.5);
        // Fast ripple and the stairs of a ramp bend a trace far more than they make it stray.
        let white = voltage.noise(0..voltage.len()).min(1.15 * stray / MOST);
        let unexplained = (stray.powi(2) - (1.1 * MOST * white).powi(2)).max(0.0).sqrt();

        let rests = |window: &&Window| window.median < 0.1 * top && window.trend < 0.003 * top + stray;
        let mut floors: Vec<f64> = windows.iter().filter(rests).map(|window| window.median).collect();
        Self { white, slow: BEYOND_MOST * unexplained, stray, offset: quantile(&mut floors, 0.5) }
    }

    /// How far a sample must be from a level to be surely on one side.
    pub fn room(self) -> f64 {
        SURE * self.white + self.slow
    }
}

fn windows(voltage: Voltage) -> Vec<Window> {
    const COUNT: usize = 64;
    let span = voltage.span_of(&(0..voltage.len()));
    let enough_samples = span.length().scaled(24.0 / voltage.len().max(1) as f64);
    let length = MAINS_PERIOD.max(enough_samples).min(span.length() / 16);
    let volts_from = |start: Time| voltage.picks(Span::new(start, start + length), 96);
    let window = |place: usize| {
        let start = span.start + (span.length() - length).scaled(scattered(place));
        let mut volts = volts_from(start);
        let [low, median, high] = [0.025, 0.5, 0.975].map(|share| quantile(&mut volts, share));
        let [earlier, later] = [start - length, start + length].map(|start| quantile(&mut volts_from(start), 0.5));
        // A slope shows on both sides, and is no noise.
        let slope = if (earlier < median) == (median < later) { (later - earlier).abs() / 2.0 } else { 0.0 };
        let trend = (earlier - median).abs().max((later - median).abs());
        Window { median, trend, stray: ((high - low - slope) / 2.0).max(0.0) }
    };
    (0..COUNT).map(window).collect()
}
