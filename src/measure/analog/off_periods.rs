//! Where an analog rail is off. Its on-periods are what lies between.

use std::ops::{Range, RangeInclusive};

use super::noise::Noise;
use super::settled::highest_held;
use super::voltage::{Side, Voltage};
use crate::time::{Span, Time};

/// Datasheets count a rail as off below this share of its level.
pub const OFF_BELOW: f64 = 0.1;
/// A rail that stays below [`SAG_BELOW`] for this long is off, even if it stays above half.
pub const SAG_IS_OFF: Time = Time::ms(25);
/// A sag begins and ends at these shares of the usual level. They are apart, so that noise does not split it.
const SAG_BELOW: f64 = 0.8;
const SAG_ENDS_ABOVE: f64 = 0.85;
/// Noise may push the start of a sag down this far, and no farther.
const LOWEST_SAG_THRESHOLD: f64 = 0.4;
/// A drop below this share is an off-period as soon as it is longer than a glitch.
const DROP_BELOW: f64 = 0.5;
/// A level between two off times is an on-period from this share of the usual level, as on a low battery.
const LOWEST_ON_LEVEL: f64 = 0.3;
/// At an end of the capture, such a low level is more likely fed by an input.
const LOWEST_ON_LEVEL_AT_AN_END: f64 = 0.5;
/// An on-period's two halves differ by less than this share. A discharge's differ by more.
const FLAT_WITHIN: f64 = 0.04;
/// Keeps a trace without noise from crossing 10 % by its rounding alone.
const LEAST_HYSTERESIS: f64 = 0.005;
/// Samples within these shares of a level belong to it: for the usual level, and for a lower one.
const USUAL_LEVEL_BAND: f64 = 0.05;
const LOWER_LEVEL_BAND: f64 = 0.01;
/// The usual level is found from slices this long, so that a spike cannot set it.
const SLICE: Time = Time::ms(2);
const FEWEST_SLICES: i64 = 1024;
const MOST_SLICES: usize = 1 << 16;
/// A ramp passes through the allowed volts in far less than this part of the on time.
const ALLOWED_FOR_ONE_IN: usize = 8;
const PICKS: usize = 256;

/// Between two on-periods, or between one and an end of the capture.
pub struct OffPeriod {
    pub samples: Range<usize>,
    /// A sample in its longest stretch below 10 %, or else its lowest.
    pub floor: usize,
}

/// A rail's trace, turned so that on is up, with what holds for all of it.
#[derive(Clone, Copy)]
pub struct RailTrace<'a> {
    pub voltage: Voltage<'a>,
    /// -1 for a negative rail, which `voltage` shows turned over.
    pub sign: f64,
    pub noise: Noise,
    /// Where it usually settles.
    pub usual_level: f64,
    pub glitch: Time,
}

impl<'a> RailTrace<'a> {
    #[cfg(test)]
    pub fn new(voltage: Voltage<'a>, glitch: Time) -> Self {
        Self::within(voltage, glitch, None)
    }

    /// A stretch outside the `allowed` volts does not set the usual level, if the rail also holds one inside them.
    pub fn within(voltage: Voltage<'a>, glitch: Time, allowed: Option<RangeInclusive<f64>>) -> Self {
        let span = voltage.span();
        let slices = voltage.slices(span, (span.length() / FEWEST_SLICES).min(SLICE), MOST_SLICES);
        let held_above_zero = slices.iter().map(|(low, _)| *low).fold(0.0, f64::max);
        let held_below_zero = slices.iter().map(|(_, high)| -high).fold(0.0, f64::max);
        let sign = if held_below_zero > held_above_zero { -1.0 } else { 1.0 };
        let farthest = held_above_zero.max(held_below_zero);
        let is_on = |(low, high): &(f64, f64)| (low * sign).min(high * sign) > farthest / 2.0;
        let mut levels: Vec<f64> =
            slices.into_iter().filter(is_on).map(|(low, high)| sign * (low + high) / 2.0).collect();
        let is_allowed = |level: &f64| allowed.as_ref().is_some_and(|allowed| allowed.contains(&(level * sign)));
        if levels.iter().filter(|level| is_allowed(level)).count() > levels.len() / ALLOWED_FOR_ONE_IN {
            levels.retain(is_allowed);
        }
        let usual_level = highest_held(&mut levels, USUAL_LEVEL_BAND * farthest);
        let voltage = Voltage { gain: voltage.gain * sign, ..voltage };
        Self { voltage, sign, noise: Noise::of_rail(voltage, usual_level), usual_level, glitch }
    }

    pub fn off_periods(&self) -> Vec<OffPeriod> {
        let (voltage, level) = (self.voltage, self.usual_level);
        let leave = SAG_ENDS_ABOVE * level;
        let enter = (SAG_BELOW * level).min(leave - 2.0 * self.noise.margin()).max(LOWEST_SAG_THRESHOLD * level);
        let mut runs = voltage.runs(voltage.all(), Side::Below(enter), Side::Above(leave));
        runs.retain(|run| {
            let length = voltage.span_of(run).length();
            let is_drop = voltage.first(run.clone(), Side::Below(DROP_BELOW * level)).is_some();
            let at_an_end = run.start == 0 || run.end == voltage.len();
            length >= SAG_IS_OFF || (is_drop && (length >= self.glitch || at_an_end))
        });
        let runs = self.joined_across_glitches(runs).into_iter().flat_map(|run| self.without_lower_on_periods(run));
        runs.map(|samples| OffPeriod { floor: self.floor(&samples), samples }).collect()
    }

    /// A run below the usual level may hold on-periods that settle lower, as on battery. This leaves them out.
    fn without_lower_on_periods(&self, run: Range<usize>) -> Vec<Range<usize>> {
        let (lows, count) = (self.below_10_percent(run.clone()), self.voltage.len());
        let mut rises: Vec<Range<usize>> = lows.windows(2).map(|pair| pair[0].end..pair[1].start).collect();
        if let Some(first) = lows.first().filter(|_| run.start == 0) {
            rises.insert(0, 0..first.start);
        }
        if let Some(last) = lows.last().filter(|_| run.end == count) {
            rises.push(last.end..count);
        }
        let (mut parts, mut from) = (Vec::new(), run.start);
        for on in rises.into_iter().filter_map(|rise| self.lower_on_period(rise)) {
            parts.push(from..on.start);
            from = on.end;
        }
        parts.push(from..run.end);
        parts.retain(|part| !part.is_empty());
        parts
    }

    /// The samples at which a rise above 10 % holds a level, unless it is a false start or the tail of a fall.
    fn lower_on_period(&self, rise: Range<usize>) -> Option<Range<usize>> {
        let voltage = self.voltage;
        if voltage.span_of(&rise).length() < SAG_IS_OFF {
            return None;
        }
        let band = LOWER_LEVEL_BAND * self.usual_level + self.noise.margin();
        let level = highest_held(&mut voltage.picks(voltage.span_of(&rise), PICKS), band);
        let near = Side::Above(SAG_ENDS_ABOVE * level);
        let samples = voltage.first(rise.clone(), near)?..voltage.last(rise.clone(), near)? + 1;
        let span = voltage.span_of(&samples);
        let middle = span.start + span.length() / 2;
        let slope = voltage.typical(Span::new(span.start, middle)) - voltage.typical(Span::new(middle, span.end));
        let at_an_end = rise.start == 0 || rise.end == voltage.len();
        let lowest = self.usual_level * if at_an_end { LOWEST_ON_LEVEL_AT_AN_END } else { LOWEST_ON_LEVEL };
        (level > lowest && span.length() >= SAG_IS_OFF && slope.abs() < FLAT_WITHIN * level).then_some(samples)
    }

    fn floor(&self, samples: &Range<usize>) -> usize {
        let voltage = self.voltage;
        let length = |low: &Range<usize>| voltage.span_of(low).length();
        if let Some(low) = self.below_10_percent(samples.clone()).into_iter().max_by_key(length) {
            return voltage.index(voltage.time(low.start) + length(&low) / 2).clamp(low.start, low.end - 1);
        }
        let lowest = voltage.extremes(samples.clone()).map_or(0.0, |(lowest, _)| lowest);
        voltage.last(samples.clone(), Side::Below(lowest.next_up())).unwrap_or(samples.start)
    }

    /// The stretches below 10 %. A glitch does not end one.
    pub fn below_10_percent(&self, samples: Range<usize>) -> Vec<Range<usize>> {
        self.joined_across_glitches(self.below_10_percent_exactly(samples))
    }

    pub fn below_10_percent_exactly(&self, samples: Range<usize>) -> Vec<Range<usize>> {
        let threshold = OFF_BELOW * self.usual_level;
        let hysteresis = self.noise.margin() + LEAST_HYSTERESIS * self.usual_level;
        let enter = Side::Below(threshold - hysteresis.min(threshold / 2.0));
        self.voltage.runs(samples, enter, Side::Above(threshold + hysteresis))
    }

    pub fn is_glitch_between(&self, earlier: &Range<usize>, later: &Range<usize>) -> bool {
        self.voltage.duration_of(&(earlier.end..later.start)) <= self.glitch
    }

    fn joined_across_glitches(&self, runs: Vec<Range<usize>>) -> Vec<Range<usize>> {
        let mut joined: Vec<Range<usize>> = Vec::new();
        for run in runs {
            match joined.last_mut() {
                Some(last) if self.is_glitch_between(last, &run) => last.end = run.end,
                _ => joined.push(run),
            }
        }
        joined
    }
}

#[cfg(test)]
mod tests {
    use super::super::test_traces::{GLITCH, eight_bits, good_rail, voltage, with_stretch};
    use super::*;

    /// How many off-periods a good rail has, with a stretch at a share of its level put in.
    fn off_periods_with(start_ms: f64, length_ms: f64, share: f64) -> usize {
        let trace = eight_bits(400, with_stretch(good_rail, start_ms, length_ms, 3.3 * share));
        RailTrace::new(voltage(&trace), GLITCH).off_periods().len()
    }

    #[test]
    fn a_drop_below_half_or_a_long_sag_ends_an_on_period() {
        for (length_ms, share, is_off) in [
            (1.0, 0.45, true),
            (1.0, 0.55, false),
            (0.08, 0.0, false),
            (26.0, 0.77, true),
            (24.0, 0.77, false),
            (40.0, 0.83, false),
        ] {
            assert_eq!(off_periods_with(100.0, length_ms, share), 2 + usize::from(is_off), "{length_ms} ms at {share}");
        }
    }

    #[test]
    fn a_lower_level_is_an_on_period_if_it_is_high_and_long_enough() {
        for (length_ms, share, is_on) in [(30.0, 0.33, true), (30.0, 0.27, false), (20.0, 0.6, false)] {
            assert_eq!(off_periods_with(300.0, length_ms, share), 2 + usize::from(is_on), "{length_ms} ms at {share}");
        }
        // The same level up to the end of the capture is more likely fed by an input.
        let trace = eight_bits(400, with_stretch(good_rail, 300.0, 100.0, 1.4));
        assert_eq!(RailTrace::new(voltage(&trace), GLITCH).off_periods().last().unwrap().samples.end, 40_000);
    }

    #[test]
    fn a_negative_rail_is_turned_over() {
        let trace = eight_bits(300, |ms| -good_rail(ms));
        let rail = RailTrace::new(voltage(&trace), GLITCH);
        assert!(rail.sign == -1.0 && (rail.usual_level - 3.3).abs() < 0.02);
    }
}
