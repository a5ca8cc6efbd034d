//! A logic or activity signal on an analog channel, read as a logic input would read it.

use super::voltage::{SURE, Side, Voltage, median, quantile};
use crate::capture::DigitalTrace;
use crate::panel::LogicLevels;
use crate::time::{Bounds, Span, Time};
use crate::timeline::{Moment, Unseen};

/// One wire of a differential pair stays far below a logic level. Above these volts it is driven.
pub const LEAST_VIDEO_VOLTS: f64 = 0.1;
/// The input switches at half of the swing, once the trace has passed these shares of it. Noise cannot span both.
const SURELY_LOW: f64 = 0.35;
const SURELY_HIGH: f64 = 0.65;
/// A datasheet's threshold counts only between these shares of the swing. The trace may never reach one outside them.
const LOWEST_THRESHOLD: f64 = 0.1;
const HIGHEST_THRESHOLD: f64 = 0.95;
/// A trace has two levels if the lower is below this share of the higher.
const LOW_LEVEL_BELOW: f64 = 0.6;
/// A clock near the sample rate looks like noise, but no noise is larger than these volts.
const LARGEST_NOISE_VOLTS: f64 = 0.25;
/// The swing is taken from the extremes of this many slices, less a few, so that one spike does not set it.
const SLICES: usize = 2048;
const SPIKE_SHARE: f64 = 0.002;
/// A level is the median of this many places along the trace.
const PLACES: usize = 512;

pub struct LogicInput<'a> {
    pub(super) voltage: Voltage<'a>,
    pub(super) limits: LogicLevels,
    low_level: f64,
    pub high_level: f64,
    pub(super) has_two_levels: bool,
    /// A steady level below this is low.
    least_high: f64,
}

impl<'a> LogicInput<'a> {
    /// A trace that stays below `least_high` volts is low throughout, whatever it picks up.
    pub fn new(voltage: Voltage<'a>, limits: LogicLevels, least_high: f64) -> Self {
        let span = voltage.span();
        let noise = voltage.noise(voltage.all());
        let (mut lows, mut highs): (Vec<f64>, Vec<f64>) =
            voltage.slices(span, span.length() / SLICES as i64, SLICES).into_iter().unzip();
        let (mut floor, mut ceiling) = (quantile(&mut lows, SPIKE_SHARE), quantile(&mut highs, 1.0 - SPIKE_SHARE));
        let are_two_levels = |low: f64, high: f64| high > least_high && low < LOW_LEVEL_BELOW * high;
        if !are_two_levels(floor, ceiling) || ceiling - floor < 2.0 * SURE * noise {
            // The signal may be on for only a few slices.
            (floor, ceiling) = voltage.extremes(voltage.all()).unwrap_or_default();
        }
        let middle = (floor.max(0.0) + ceiling) / 2.0;
        let low_level = level_on(voltage, span, Side::Below(middle)).unwrap_or(floor);
        let high_level = level_on(voltage, span, Side::Above(middle)).unwrap_or(ceiling);
        let has_two_levels =
            are_two_levels(low_level, high_level) && high_level - low_level > (2.0 * noise).min(LARGEST_NOISE_VOLTS);
        let high_level = if has_two_levels { high_level } else { voltage.typical(span) };
        Self { voltage, limits, low_level, high_level, has_two_levels, least_high }
    }

    pub fn with_limits(self, limits: LogicLevels) -> Self {
        Self { limits, ..self }
    }

    pub(super) fn at_share(&self, share: f64) -> f64 {
        let floor = self.low_level.max(0.0);
        floor + (self.high_level - floor) * share
    }

    pub fn toggles(&self) -> DigitalTrace {
        let voltage = self.voltage;
        if !self.has_two_levels {
            return DigitalTrace { initial: self.high_level > self.least_high, ..DigitalTrace::default() };
        }
        let middle = self.at_share(0.5);
        let initial = voltage.at(0) > middle;
        let (mut is_high, mut from) = (initial, 0);
        let toggles = std::iter::from_fn(|| {
            let (new_side, old_side) = match is_high {
                true => (Side::Below(self.at_share(SURELY_LOW)), Side::Above(middle)),
                false => (Side::Above(self.at_share(SURELY_HIGH)), Side::Below(middle)),
            };
            let past = voltage.first(from + 1..voltage.len(), new_side)?;
            let before = voltage.last(from..past, old_side).unwrap_or(from);
            let share = (middle - voltage.at(before)) / (voltage.at(before + 1) - voltage.at(before));
            let step = voltage.time(before + 1) - voltage.time(before);
            (is_high, from) = (!is_high, past);
            Some(voltage.time(before) + step.scaled(if share.is_finite() { share.clamp(0.0, 1.0) } else { 0.5 }))
        });
        DigitalTrace { initial, toggles: toggles.collect() }
    }

    /// From where an input surely read the old level to where it surely reads the new, inside `between`.
    pub fn edge_range(&self, time: Time, rising: bool, between: Span) -> Span {
        let voltage = self.voltage;
        let low_max = self.limits.low_max.filter(|volts| *volts > self.at_share(LOWEST_THRESHOLD));
        let high_min = self.limits.high_min.filter(|volts| *volts < self.at_share(HIGHEST_THRESHOLD));
        let low = Side::Below(low_max.unwrap_or(f64::MAX).min(self.at_share(SURELY_LOW)));
        let high = Side::Above(high_min.unwrap_or(f64::MIN).max(self.at_share(SURELY_HIGH)));
        let (old, new) = if rising { (low, high) } else { (high, low) };
        let at = voltage.index(time);
        let start =
            voltage.last(voltage.index(between.start)..at + 1, old).map_or(between.start, |at| voltage.time(at));
        let end = voltage.first(at..voltage.index(between.end) + 2, new).map_or(between.end, |at| voltage.time(at));
        Span::new(start.min(time), end.max(time))
    }
}

/// An edge whose range also holds its crossing of `volts`. The crossing is looked for in `between`.
pub fn at_level(voltage: Voltage, edge: Moment, volts: f64, is_rising: bool, between: Span) -> Moment {
    let Ok(time) = edge.time else { return edge };
    let (old, new) =
        if is_rising { (Side::Below(volts), Side::Above(volts)) } else { (Side::Above(volts), Side::Below(volts)) };
    let (samples, at) = (voltage.samples_in(between), voltage.index(time));
    let start = voltage.last(samples.start.saturating_sub(1)..at + 1, old).map(|at| voltage.time(at));
    let end = voltage.first(at..samples.end, new).map(|at| voltage.time(at));
    let bounds = edge.bounds.hull(Bounds { low: start, high: end });
    if start.is_some() && end.is_some() {
        Moment { bounds, ..edge }
    } else {
        Moment::unseen(Unseen::LevelNotReached, Bounds::UNKNOWN)
    }
}

/// The median of the samples on one side of a level, looked for all along `span`.
pub(super) fn level_on(voltage: Voltage, span: Span, side: Side) -> Option<f64> {
    let all = voltage.index(span.start)..voltage.index(span.end) + 1;
    let places = PLACES.min(all.len()).max(1);
    let border = |at: usize| voltage.index(span.start + span.length().scaled(at as f64 / places as f64));
    let mut found = Vec::new();
    for place in 0..places {
        let samples = border(place)..border(place + 1) + 1;
        let Some(first) = voltage.first(samples.clone(), side) else { continue };
        // The middle of a pulse is clear of its edges and their ringing.
        let end = voltage.first(first..samples.end, side.opposite(0.0)).unwrap_or(samples.end);
        found.push(voltage.at((first + end - 1) / 2));
    }
    (!found.is_empty()).then(|| median(found))
}

#[cfg(test)]
mod tests {
    use super::super::test_traces::{eight_bits, lines, voltage, with_stretch};
    use super::*;

    const LIMITS: LogicLevels = LogicLevels { low_max: Some(0.8), high_min: Some(2.5), high_max: None };

    fn enable(ms: f64) -> f64 {
        if (20.0..80.0).contains(&ms) { 3.3 } else { 0.0 }
    }

    fn toggles_of(volts_at: impl Fn(f64) -> f64) -> usize {
        LogicInput::new(voltage(&eight_bits(100, volts_at)), LIMITS, 0.8).toggles().toggles.len()
    }

    #[test]
    fn it_switches_only_beyond_its_hysteresis() {
        assert_eq!(toggles_of(with_stretch(enable, 50.0, 1.0, 1.3)), 2);
        assert_eq!(toggles_of(with_stretch(enable, 50.0, 1.0, 1.0)), 4);
        assert_eq!(toggles_of(with_stretch(enable, 5.0, 1.0, 2.0)), 2);
        assert_eq!(toggles_of(with_stretch(enable, 5.0, 1.0, 2.3)), 4);
    }

    #[test]
    fn crosstalk_below_the_low_threshold_and_a_sag_are_one_level() {
        assert_eq!(toggles_of(|ms| enable(ms) * 0.2), 0);
        assert_eq!(toggles_of(|ms| enable(ms).max(2.2)), 0);
    }

    #[test]
    fn one_spike_does_not_set_the_swing() {
        assert_eq!(toggles_of(with_stretch(enable, 50.0, 0.01, 12.0)), 2);
    }

    #[test]
    fn a_slow_edge_ranges_between_the_datasheets_thresholds() {
        let trace = eight_bits(100, lines(&[(20.0, 0.0), (53.0, 3.3)]));
        let input = LogicInput::new(voltage(&trace), LIMITS, 0.8);
        let range = input.edge_range(input.toggles().toggles.at(0), true, voltage(&trace).span());
        assert_eq!([range.start, range.end].map(|time| time.as_ms().round()), [28.0, 45.0]);
    }
}
