//! Finds where a rail stays above 10 % without being on: a false start, a bias, or a discharge that stops.

use std::ops::Range;

use super::off_periods::{OFF_BELOW, OffPeriod, RailTrace};
use super::settled::longest_held;
use super::voltage::{Side, quantile};
use crate::measure::remarks::{Remark, Remarks};
use crate::time::{Span, Time};
use crate::timeline::Excursion;

/// A rail that holds one level for this long, part-way up, is resting there. A soft start's steps are far shorter.
const SHORTEST_REST: Time = Time::ms(10);
/// It holds a level while it stays within this share of its usual level, plus the noise.
const REST_BAND: f64 = 0.015;
/// It must spend this share of the stretch at that level. An exponential tail spends less at any level above 10 %.
const REST_SHARE: f64 = 0.6;
/// The top of a false start leaves out this share of its samples, as noise.
const NOISE_SHARE: f64 = 0.1;
const PICKS: usize = 256;

impl RailTrace<'_> {
    /// In order of time.
    pub fn not_off_in(&self, off: &OffPeriod, remarks: &mut Remarks) -> Vec<Excursion> {
        let exact_lows = self.below_10_percent_exactly(off.samples.clone());
        for pair in exact_lows.windows(2) {
            let remark = if self.is_glitch_between(&pair[0], &pair[1]) { Remark::Glitch } else { Remark::FalseStart };
            remarks.add_at(remark, self.voltage.time(pair[0].end));
        }
        let lows = self.below_10_percent(off.samples.clone());
        let (Some(first), Some(last)) = (lows.first(), lows.last()) else {
            return Vec::from_iter(self.rest_in(off.samples.clone()));
        };
        let on_the_way_down = self.rest_in(off.samples.start..first.start);
        let false_starts = lows.windows(2).map(|pair| self.false_start(pair[0].end..pair[1].start));
        let on_the_way_up = self.rest_in(last.end..off.samples.end);
        on_the_way_down.into_iter().chain(false_starts).chain(on_the_way_up).collect()
    }

    fn false_start(&self, samples: Range<usize>) -> Excursion {
        let span = Span::new(self.voltage.time(samples.start), self.voltage.time(samples.end));
        self.excursion(span, quantile(&mut self.voltage.picks(span, PICKS), 1.0 - NOISE_SHARE))
    }

    /// The level above 10 % that the rail holds for most of these samples, if there is one.
    fn rest_in(&self, samples: Range<usize>) -> Option<Excursion> {
        let voltage = self.voltage;
        let whole = voltage.span_of(&samples);
        if whole.length() < SHORTEST_REST {
            return None;
        }
        let band = REST_BAND * self.usual_level + self.noise.spread;
        let (level, share) = longest_held(&mut voltage.picks(whole, PICKS), band);
        let is_rest = share >= REST_SHARE && whole.length().scaled(share) >= SHORTEST_REST;
        if !is_rest || level <= OFF_BELOW * self.usual_level {
            return None;
        }
        let near_or_below = Side::Below(level + band);
        let rest = voltage.first(samples.clone(), near_or_below)?..voltage.last(samples, near_or_below)? + 1;
        Some(self.excursion(voltage.span_of(&rest), level))
    }

    fn excursion(&self, span: Span, level: f64) -> Excursion {
        let doubt = self.noise.slow + self.noise.offset.max(0.0) + super::rail::SCOPE_OFFSET * self.usual_level;
        Excursion { span, volts: level * self.sign, is_sure: level - doubt > OFF_BELOW * self.usual_level }
    }
}

#[cfg(test)]
mod tests {
    use super::super::test_traces::{GLITCH, eight_bits, good_rail, lines, voltage, with_stretch};
    use super::*;

    /// Each one's start in ms, its volts, and whether it is sure.
    fn not_off(volts_at: impl Fn(f64) -> f64) -> Vec<(i64, f64, bool)> {
        let trace = eight_bits(600, volts_at);
        let rail = RailTrace::new(voltage(&trace), GLITCH);
        let found = rail.off_periods().into_iter().flat_map(|off| rail.not_off_in(&off, &mut Remarks::default()));
        found.map(|it| (it.span.start.as_ms().round() as i64, (it.volts * 10.0).round() / 10.0, it.is_sure)).collect()
    }

    #[test]
    fn a_bias_before_power_on_and_a_stalled_fall_are_found() {
        assert_eq!(not_off(|ms| good_rail(ms).max(if ms < 30.0 { 0.9 } else { 0.0 })), [(0, 0.9, true)]);
        assert_eq!(not_off(|ms| good_rail(ms).max(if ms > 30.0 { 0.9 } else { 0.0 })), [(203, 0.9, true)]);
        assert_eq!(not_off(|ms| good_rail(ms).max(if ms > 30.0 { 0.4 } else { 0.0 })), [(203, 0.4, false)]);
    }

    #[test]
    fn a_pause_in_a_ramp_counts_from_10_ms() {
        let pause =
            |ms: f64| [(20.0, 0.0), (21.0, 0.9), (21.0 + ms, 0.9), (23.0 + ms, 3.3), (200.0, 3.3), (204.0, 0.0)];
        assert_eq!(not_off(lines(&pause(8.0))), []);
        assert_eq!(not_off(lines(&pause(12.0))).len(), 1);
    }

    #[test]
    fn a_false_start_is_found_and_a_glitch_or_a_slow_tail_is_not() {
        assert_eq!(not_off(with_stretch(good_rail, 300.0, 2.0, 1.5)), [(300, 1.5, true)]);
        assert_eq!(not_off(with_stretch(good_rail, 300.0, 0.05, 1.5)), []);
        assert_eq!(not_off(|ms| if ms < 200.0 { good_rail(ms) } else { 3.3 * ((200.0 - ms) / 80.0).exp() }), []);
    }
}
