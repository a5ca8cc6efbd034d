//! The frequency and duty of a PWM during one on-period.

use super::Toggles;
use super::burst_ends::MOSTLY_ONE_SAMPLE;
use crate::measure::analog::{median, quantile};
use crate::measure::track::Period;
use crate::panel::PwmLimits;
use crate::time::{Span, Time};
use crate::timeline::{Quantity, Reading};

/// With fewer samples in a period, a faster PWM would look the same.
pub const SAMPLES_IN_A_PWM_PERIOD: f64 = 4.0;
/// With fewer periods, the signal is a steady high.
const FEWEST_PERIODS: usize = 3;
const PERIODS_FOR_THE_USUAL: usize = 64;
/// Periods are measured in groups of this many samples, so that one sample is half a percent.
const SAMPLES_IN_A_GROUP: f64 = 200.0;
const MOST_GROUPS: usize = 512;
/// A period longer than this holds a stretch at 100 % duty, which has no frequency.
const LONGEST_PERIOD: Time = Time::ms(25);
/// This share of the groups is left out at each end: a change of duty makes one odd period.
const ODD_SHARE: f64 = 0.02;
/// Pulses whose distances differ by more than this factor are a backlight that is switched, not dimmed.
const REGULAR_WITHIN: f64 = 1.2;
/// A report needs the first few.
const MOST_MISSES: usize = 16;
/// Pulses need this many samples to reach their level.
const SAMPLES_FOR_A_LEVEL: f64 = 2.5;

/// The whole periods of a PWM in one on-period.
pub struct Pwm<'a> {
    toggles: &'a Toggles<'a>,
    first_rise: usize,
    count: usize,
}

impl<'a> Toggles<'a> {
    /// `None` for a steady high.
    pub fn pwm_in(&'a self, span: Span) -> Option<Pwm<'a>> {
        let first = self.trace.toggles.count_until(span.start - Time::ps(1));
        let first_rise = first + usize::from(self.is_high_before(first));
        let count = self.trace.toggles.count_until(span.end).saturating_sub(first_rise + 1) / 2;
        (count >= FEWEST_PERIODS).then_some(Pwm { toggles: self, first_rise, count })
    }
}

impl Pwm<'_> {
    fn rise(&self, period: usize) -> Time {
        self.toggles.time(self.first_rise + 2 * period)
    }

    fn length(&self, period: usize) -> Time {
        self.rise(period + 1) - self.rise(period)
    }

    fn width(&self, period: usize) -> Time {
        self.toggles.length_before(self.first_rise + 2 * period + 1)
    }

    fn some_periods(&self) -> impl Iterator<Item = usize> {
        (0..self.count).step_by(self.count.div_ceil(PERIODS_FOR_THE_USUAL))
    }

    fn usual_period(&self) -> Time {
        Time::SECOND.scaled(median(self.some_periods().map(|at| self.length(at).as_secs())))
    }

    /// Its usual period, if its pulses are wide enough to show their volts.
    pub fn period_for_levels(&self) -> Option<Time> {
        let shows_level = |at: usize| self.toggles.samples_in(self.width(at)) > SAMPLES_FOR_A_LEVEL;
        self.some_periods().all(shows_level).then(|| self.usual_period())
    }

    /// The first stretches in which its frequency or its duty is surely outside the limits for some periods in a row.
    pub fn brief_misses(&self, limits: PwmLimits, idle: Time) -> Vec<Reading> {
        let error = self.toggles.channel.resolution + self.toggles.channel.time_error * 2;
        let reading_of = |quantity, at: usize| {
            let (length, width) = (self.length(at), self.width(at));
            let value = |by: Time| match quantity {
                Quantity::Frequency => 1.0 / (length - by).max(Time::ps(1)).as_secs(),
                _ => 100.0 * (width + by).ratio((length - by).max(Time::ps(1))),
            };
            let is_period = length < idle.max(LONGEST_PERIOD) && length > error.scaled(SAMPLES_IN_A_PWM_PERIOD);
            let tells = is_period && !self.toggles.is_one_sample(width);
            tells.then(|| Reading::within(quantity, value(Time::ZERO), value(-error), value(error)))
        };
        let mut misses = Vec::new();
        for (quantity, min, max) in [
            (Quantity::Frequency, limits.min_hz, limits.max_hz),
            (Quantity::Duty, limits.min_duty_percent, limits.max_duty_percent),
        ] {
            let is_outside = |it: &Reading| min.is_some_and(|min| it.high < min) || max.is_some_and(|max| it.low > max);
            let miss_at = |at: usize| reading_of(quantity, at).filter(is_outside);
            let (mut at, found_before) = (0, misses.len());
            while at < self.count && misses.len() < found_before + MOST_MISSES {
                let end = (at..self.count).find(|at| miss_at(*at).is_none()).unwrap_or(self.count);
                if end - at >= FEWEST_PERIODS {
                    let during = Some(Span::new(self.rise(at), self.rise(end)));
                    misses.extend(miss_at((at + end) / 2).map(|reading| Reading { during, ..reading }));
                }
                at = end + 1;
            }
        }
        misses
    }

    /// Its frequency and its duty.
    pub fn readings(&self, idle: Time) -> [Reading; 2] {
        let channel = self.toggles.channel;
        let (error, usual) = ((channel.resolution + channel.time_error * 2).as_secs(), self.usual_period().as_secs());
        let widths: Vec<Time> = self.some_periods().map(|at| self.width(at)).collect();
        if usual < SAMPLES_IN_A_PWM_PERIOD * error || self.toggles.share_of_one_sample(&widths) > MOSTLY_ONE_SAMPLE {
            return [Quantity::Frequency, Quantity::Duty].map(Reading::unknown);
        }
        let group = ((SAMPLES_IN_A_GROUP * error / usual).ceil() as usize).clamp(1, self.count);
        let (mut rates, mut duties) = (Vec::new(), Vec::new());
        for start in (0..=self.count - group).step_by(group.max(self.count / MOST_GROUPS)) {
            let periods = start..start + group;
            if periods.clone().all(|at| self.length(at) < idle.max(LONGEST_PERIOD)) {
                let whole = self.rise(periods.end) - self.rise(start);
                rates.push(group as f64 / whole.as_secs());
                duties.push(100.0 * periods.map(|at| self.width(at)).sum::<Time>().ratio(whole));
            }
        }
        if rates.is_empty() {
            rates.push(1.0 / usual);
            duties.push(100.0 * self.width(0).ratio(self.length(0)));
        }
        let reading = |quantity, values: &mut [f64], error: f64, most: f64| {
            let [low, value, high] = [ODD_SHARE, 0.5, 1.0 - ODD_SHARE].map(|share| quantile(values, share));
            Reading::within(quantity, value, (low - error).max(0.0), (high + error).min(most))
        };
        [
            reading(Quantity::Frequency, &mut rates, error / (usual * usual * group as f64), f64::MAX),
            reading(Quantity::Duty, &mut duties, 100.0 * error / usual, 100.0),
        ]
    }
}

/// The frequency of a PWM so slow that each pulse is an on-period of its own.
pub fn slow_frequency(periods: &[Period]) -> Option<Reading> {
    let has = |period: &Period, quantity| period.readings.iter().any(|reading| reading.quantity == quantity);
    let is_one_pulse = |period: &Period| has(period, Quantity::Duty) && !has(period, Quantity::Frequency);
    if periods.len() < FEWEST_PERIODS || !periods.iter().all(is_one_pulse) {
        return None;
    }
    let rate = |pair: &[Period]| 1.0 / (pair[1].span().start - pair[0].span().start).as_secs();
    let mut rates: Vec<f64> = periods.windows(2).map(rate).collect();
    let [low, value, high] = [0.0, 0.5, 1.0].map(|share| quantile(&mut rates, share));
    (high < REGULAR_WITHIN * low).then_some(Reading::within(Quantity::Frequency, value, low, high))
}

#[cfg(test)]
mod tests {
    use super::super::test_channels::{channel, running, toggles};
    use super::*;

    fn readings(hz: f64, duty: f64) -> Option<[Reading; 2]> {
        let channel = channel(10, |ms| running(ms, 0.0) && (ms * hz / 1000.0).fract() < duty);
        toggles(&channel).pwm_in(channel.span).map(|pwm| pwm.readings(Time::ms(25)))
    }

    #[test]
    fn the_ranges_hold_the_truth_to_about_a_percent() {
        let [frequency, duty] = readings(9_003.0, 0.4).unwrap();
        assert!(frequency.low < 9_003.0 && 9_003.0 < frequency.high && frequency.high - frequency.low < 200.0);
        assert!(duty.low < 40.0 && 40.0 < duty.high);
    }

    #[test]
    fn three_periods_outside_the_limits_are_found_among_hundreds() {
        let limits = PwmLimits { min_hz: Some(700.0), min_duty_percent: Some(5.0), ..PwmLimits::default() };
        let misses = |ms_long: f64, odd: fn(f64) -> bool| {
            let is_high = |ms: f64| if (500.0..500.0 + ms_long).contains(&ms) { odd(ms) } else { ms.fract() < 0.5 };
            let channel = channel(10, is_high);
            let found = toggles(&channel).pwm_in(channel.span).unwrap().brief_misses(limits, Time::ms(25));
            found.iter().map(|miss| miss.quantity).collect::<Vec<_>>()
        };
        assert_eq!(misses(6.0, |ms| ms % 2.0 < 1.0), [Quantity::Frequency]);
        assert_eq!(misses(3.0, |ms| ms.fract() < 0.025), [Quantity::Duty]);
        assert_eq!(misses(2.0, |ms| ms.fract() < 0.025), []);
    }

    #[test]
    fn too_few_samples_or_periods_give_no_frequency() {
        assert!(readings(24_000.0, 0.5).unwrap()[0].value.is_finite());
        assert!(readings(34_000.0, 0.5).unwrap()[0].value.is_nan());
        assert!(readings(9_003.0, 0.07).unwrap()[0].value.is_nan());
        assert!(readings(3.0, 0.5).is_none());
    }
}
