//! The frequency and duty of a PWM during one on-period.

use super::pulses::{MOSTLY, Pulses};
use super::track::Period;
use super::voltage::quantile;
use super::{Quantity, Reading};
use crate::time::{Span, Time};

pub fn readings(pulses: &Pulses, span: Span, idle: Time) -> Vec<Reading> {
    let toggles = &pulses.trace.toggles;
    let first = toggles.count_until(span.start - Time::ps(1));
    let first_rise = first + usize::from(pulses.high_before(first));
    let cycles = toggles.count_until(span.end).saturating_sub(first_rise + 1) / 2;
    if cycles < 3 {
        return vec![Reading { quantity: Quantity::Duty, value: 100.0, low: 100.0, high: 100.0 }];
    }
    let time = |cycle: usize, part: usize| pulses.time(first_rise + 2 * cycle + part);
    let error = (pulses.channel.resolution + pulses.channel.time_error * 2).as_secs();
    let mut lengths: Vec<f64> =
        (0..cycles).step_by(cycles.div_ceil(64)).map(|at| (time(at + 1, 0) - time(at, 0)).as_secs()).collect();
    let usual = quantile(&mut lengths, 0.5);
    let widths = (0..cycles.min(64)).map(|at| time(at, 1) - time(at, 0));
    if usual < 4.0 * error || pulses.share_of_single_samples(widths) > MOSTLY {
        // A faster PWM would look the same.
        let unknown = |quantity| Reading { quantity, value: f64::NAN, low: f64::NEG_INFINITY, high: f64::INFINITY };
        return vec![unknown(Quantity::Frequency), unknown(Quantity::Duty)];
    }
    // Enough cycles at a time that a sample is a small part of them.
    let group = ((200.0 * error / usual).ceil() as usize).clamp(1, cycles);
    let (mut rates, mut duties) = (Vec::new(), Vec::new());
    for start in (0..=cycles - group).step_by(group.max(cycles / 512)) {
        // A long high is 100 % duty, which has no frequency.
        if (start..start + group).all(|at| time(at + 1, 0) - time(at, 0) < idle.max(Time::ms(25))) {
            let whole = (time(start + group, 0) - time(start, 0)).as_secs();
            rates.push(group as f64 / whole);
            duties.push(
                100.0 * (start..start + group).map(|at| time(at, 1) - time(at, 0)).sum::<Time>().as_secs() / whole,
            );
        }
    }
    if rates.is_empty() {
        rates.push(1.0 / usual);
        duties.push(100.0 * (time(0, 1) - time(0, 0)).ratio(time(1, 0) - time(0, 0)));
    }
    let reading = |quantity, values: &mut [f64], error: f64, most: f64| Reading {
        quantity,
        value: quantile(values, 0.5),
        low: (quantile(values, 0.02) - error).max(0.0),
        high: (quantile(values, 0.98) + error).min(most),
    };
    vec![
        reading(Quantity::Frequency, &mut rates, error / (usual * usual * group as f64), f64::MAX),
        reading(Quantity::Duty, &mut duties, 100.0 * error / usual, 100.0),
    ]
}

/// The frequency of a PWM so slow that each pulse is an on-period of its own.
pub fn slow_frequency(periods: &[Period]) -> Option<Reading> {
    let toggles = |period: &Period| period.readings.iter().any(|reading| reading.quantity == Quantity::Frequency);
    if periods.len() < 3 || periods.iter().any(|period| period.readings.is_empty() || toggles(period)) {
        return None;
    }
    let rate = |pair: &[Period]| 1.0 / (pair[1].stretch.span.start - pair[0].stretch.span.start).as_secs();
    let mut rates: Vec<f64> = periods.windows(2).map(rate).collect();
    let [low, value, high] = [0.0, 0.5, 1.0].map(|share| quantile(&mut rates, share));
    // Pulses at odd times are a backlight that is switched, not dimmed.
    (high < 1.2 * low).then_some(Reading { quantity: Quantity::Frequency, value, low, high })
}
