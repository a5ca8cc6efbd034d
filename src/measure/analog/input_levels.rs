//! The volts of a logic input: its usual high and low, and every stretch in which it is neither.

use super::excursions::Search;
use super::input::{LogicInput, level_on};
use super::noise::Noise;
use super::settled::longest_held;
use super::voltage::Side;
use crate::time::{Span, Time};
use crate::timeline::{Quantity, Reading};

/// A stretch of fewer glitch times is mostly its edges, and has no usual level.
const SHORTEST_LEVEL_IN_GLITCHES: i64 = 4;
/// An edge pauses if it spends this share of its time within this share of the swing of one level.
/// An RC edge spends at most 45 % there, even one that ends just above the high threshold.
const PAUSE_SHARE: f64 = 0.6;
const PAUSE_BAND: f64 = 0.05;
/// With fewer samples, an edge that pauses cannot be told from one that does not.
const FEWEST_SAMPLES_IN_A_PAUSE: usize = 6;
const PICKS: usize = 128;
/// The level of a PWM is looked at in windows of this many of its periods, so that each holds whole pulses.
const PERIODS_IN_A_WINDOW: i64 = 4;
const MOST_WINDOWS: usize = 4096;

/// The levels of one input.
pub struct InputLevels<'a> {
    input: &'a LogicInput<'a>,
    search: Search<'a>,
}

impl<'a> LogicInput<'a> {
    pub fn levels(&'a self, glitch: Time) -> InputLevels<'a> {
        let noise = Noise::of_input(self.voltage, self.high_level);
        InputLevels { input: self, search: Search { voltage: self.voltage, noise, step: 0.0, glitch } }
    }
}

impl InputLevels<'_> {
    fn high_side(&self) -> Side {
        let input = self.input;
        Side::Above(input.at_share(if input.has_two_levels { 0.5 } else { 0.0 }).min(input.high_level / 2.0))
    }

    /// The sides of the panel's limits on which a high is wrong.
    fn wrong_for_a_high(&self) -> impl Iterator<Item = Side> {
        let limits = self.input.limits;
        [limits.high_min.map(Side::Below), limits.high_max.map(Side::Above)].into_iter().flatten()
    }

    /// For a stretch between two edges in which the input is steadily high.
    pub fn while_high(&self, span: Span) -> Vec<Reading> {
        let Some(usual) = level_on(self.input.voltage, span, self.high_side()) else { return Vec::new() };
        let mut readings = vec![Reading::exactly(Quantity::High, usual)];
        for side in self.wrong_for_a_high() {
            readings.extend(self.search.beyond(span, side, usual).iter().map(|beyond| beyond.reading(Quantity::High)));
        }
        readings
    }

    /// For a stretch in which the input toggles. With its `period`, a change in the level of some pulses is found too.
    pub fn while_toggling(&self, span: Span, period: Option<Time>) -> Vec<Reading> {
        let voltage = self.input.voltage;
        let Some(usual) = level_on(voltage, span, self.high_side()) else { return Vec::new() };
        let mut readings = vec![Reading::exactly(Quantity::High, usual)];
        let Some(period) = period else { return readings };
        let shortest = (period * PERIODS_IN_A_WINDOW).max(self.search.glitch * 2);
        let count = (span.length().ratio(shortest) as usize).clamp(1, MOST_WINDOWS);
        let border = |at: usize| span.start + span.length().scaled(at as f64 / count as f64);
        let low_is_wrong = self.input.limits.low_max.map(Side::Above);
        for window in (0..count).map(|at| Span::new(border(at), border(at + 1))) {
            let Some((lowest, highest)) = voltage.extremes(voltage.samples_in(window)) else { continue };
            // The extremes are cheap and include the ringing, so they only say where to look.
            if self.wrong_for_a_high().any(|side| side.holds(highest))
                && let Some(level) = level_on(voltage, window, self.high_side())
            {
                self.add_held(&mut readings, Quantity::High, level, window);
            }
            let has_lows = !self.high_side().holds(lowest);
            if has_lows && low_is_wrong.is_some_and(|side| side.holds(lowest)) {
                self.add_held(&mut readings, Quantity::Low, lowest, window);
            }
        }
        readings
    }

    /// Windows in a row at about the same level make one reading.
    fn add_held(&self, readings: &mut Vec<Reading>, quantity: Quantity, level: f64, window: Span) {
        let margin = self.search.noise.margin_of_mean(PERIODS_IN_A_WINDOW as usize);
        if let Some(last) = readings.last_mut()
            && let Some(during) = last.during.as_mut().filter(|during| during.end == window.start)
            && last.quantity == quantity
            && (last.value - level).abs() <= margin + PAUSE_BAND * self.input.high_level
        {
            during.end = window.end;
            return;
        }
        readings.push(Reading {
            quantity,
            value: level,
            low: level - margin,
            high: level + margin,
            during: Some(window),
        });
    }

    /// For a stretch between two edges in which the input is off.
    pub fn while_low(&self, span: Span) -> Vec<Reading> {
        if span.length() <= self.search.glitch {
            return Vec::new();
        }
        let usual = self.input.voltage.typical(span);
        let mut readings = Vec::new();
        if span.length() > self.search.glitch * SHORTEST_LEVEL_IN_GLITCHES {
            readings.push(Reading::exactly(Quantity::Low, usual));
        }
        if let Some(limit) = self.input.limits.low_max {
            // Against 0 V, so that a wrong level is found with its time even where it is the usual one.
            let found = self.search.beyond(span, Side::Above(limit), usual.min(0.0));
            readings.extend(found.iter().map(|beyond| beyond.reading(Quantity::Low)));
        }
        readings
    }

    /// The level at which an edge pauses between the thresholds, as a pin does while it floats.
    pub fn pause_in_edge(&self, edge: Span) -> Option<Reading> {
        let voltage = self.input.voltage;
        if edge.length() <= self.search.glitch || voltage.samples_in(edge).len() < FEWEST_SAMPLES_IN_A_PAUSE {
            return None;
        }
        let band = PAUSE_BAND * self.input.high_level + self.search.noise.spread;
        let (level, share) = longest_held(&mut voltage.picks(edge, PICKS), band);
        let quantity = if self.high_side().holds(level) { Quantity::High } else { Quantity::Low };
        let pauses = share >= PAUSE_SHARE && edge.length().scaled(share) > self.search.glitch;
        pauses.then_some(Reading { during: Some(edge), ..Reading::exactly(quantity, level) })
    }
}

#[cfg(test)]
mod tests {
    use super::super::test_traces::{GLITCH, eight_bits, lines, voltage, with_stretch};
    use super::*;
    use crate::panel::LogicLevels;

    const LIMITS: LogicLevels = LogicLevels { low_max: Some(0.8), high_min: Some(2.5), high_max: Some(5.5) };

    fn span(start_ms: i64, end_ms: i64) -> Span {
        Span::new(Time::ms(start_ms), Time::ms(end_ms))
    }

    /// The volts of each reading that lasted only for a while.
    fn passing_levels(volts_at: impl Fn(f64) -> f64, read: impl Fn(&InputLevels) -> Vec<Reading>) -> Vec<f64> {
        let trace = eight_bits(400, volts_at);
        let input = LogicInput::new(voltage(&trace), LIMITS, 0.8);
        let readings = read(&input.levels(GLITCH)).into_iter().filter(|reading| reading.during.is_some());
        readings.map(|reading| (reading.value * 10.0).round() / 10.0).collect()
    }

    fn enable(ms: f64) -> f64 {
        if (100.0..300.0).contains(&ms) { 3.3 } else { 0.0 }
    }

    #[test]
    fn a_short_stretch_outside_the_limits_is_found_though_the_median_is_good() {
        let high = |length, volts| {
            passing_levels(with_stretch(enable, 200.0, length, volts), |it| it.while_high(span(101, 299)))
        };
        assert_eq!(
            [high(0.2, 1.5), high(0.2, 6.2), high(0.05, 1.5), high(50.0, 2.7)],
            [vec![1.5], vec![6.2], vec![], vec![]]
        );
        let low = |volts| passing_levels(with_stretch(enable, 50.0, 0.2, volts), |it| it.while_low(span(0, 99)));
        assert_eq!([low(1.4), low(0.7)], [vec![1.4], vec![]]);
    }

    #[test]
    fn some_low_pulses_of_a_pwm_are_found() {
        let pwm = |ms: f64| if (ms * 10.0).fract() < 0.5 { with_stretch(enable, 200.0, 5.0, 2.3)(ms) } else { 0.0 };
        assert_eq!(passing_levels(pwm, |it| it.while_toggling(span(100, 300), Some(Time::us(100)))), [2.3]);
    }

    #[test]
    fn an_edge_that_pauses_is_found_and_an_rc_edge_is_not() {
        let pause =
            |volts_at: &dyn Fn(f64) -> f64, edge| passing_levels(volts_at, |it| Vec::from_iter(it.pause_in_edge(edge)));
        assert_eq!(pause(&lines(&[(40.0, 0.0), (40.1, 1.5), (100.0, 1.5), (100.1, 3.3)]), span(40, 100)), [1.5]);
        let rc = |ms: f64| 2.7 * (1.0 - ((40.0 - ms.max(40.0)) / 10.0).exp());
        assert!(pause(&rc, span(43, 66)).is_empty());
    }
}
