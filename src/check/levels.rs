//! Judges what is not a time: a rail's range and absolute maximum, logic levels, and a PWM's frequency and duty.

use super::{Amount, Finding, Status, Subject};
use crate::measure::{Quantity, Reading, Timeline};
use crate::panel::{Panel, Signal, SignalId};

pub fn judge<'a>(panel: &'a Panel, timeline: &'a Timeline) -> impl Iterator<Item = Finding> + 'a {
    panel.signal_ids().flat_map(move |id| {
        let readings = timeline.signal(id).readings.iter();
        worst_of_each(readings.filter_map(|reading| judge_reading(id, panel.signal(id), *reading, timeline)))
    })
}

/// A signal has a reading for each of its periods, and a good one must not soften a miss.
fn worst_of_each(findings: impl Iterator<Item = Finding>) -> Vec<Finding> {
    let badness = |finding: &Finding| (finding.status, finding.amount.and_then(Amount::margin).map(|margin| -margin));
    let mut worst: Vec<Finding> = Vec::new();
    for finding in findings {
        match worst.iter_mut().find(|other| other.id == finding.id) {
            Some(other) if badness(&finding) > badness(other) => *other = finding,
            Some(_) => {}
            None => worst.push(finding),
        }
    }
    worst
}

/// The end of a result's id, and its meaning after the signal's name.
pub fn names(quantity: Quantity) -> (&'static str, &'static str) {
    match quantity {
        Quantity::Level => ("level", "settled level"),
        Quantity::Peak => ("peak", "absolute maximum"),
        Quantity::High => ("high", "high level"),
        Quantity::Low => ("low", "low level"),
        Quantity::Frequency => ("frequency", "frequency"),
        Quantity::Duty => ("duty", "duty"),
    }
}

fn judge_reading(id: SignalId, signal: &Signal, reading: Reading, timeline: &Timeline) -> Option<Finding> {
    let Signal { name, volts, logic, pwm, .. } = signal;
    let scale = "Check the probe's scale first, then";
    let (unit, min, max, remedy) = match reading.quantity {
        Quantity::Level => ("V", volts.min, volts.max, format!("{scale} the regulator and the drop in the cable.")),
        Quantity::Peak => {
            let (min, max) =
                (volts.absolute_max.filter(|most| *most < 0.0), volts.absolute_max.filter(|most| *most >= 0.0));
            ("V", min, max, format!("This can damage the panel. {scale} the overshoot at power-on."))
        }
        Quantity::High => ("V", logic.high_min, logic.high_max, format!("{scale} the driver's I/O voltage.")),
        Quantity::Low => ("V", None, logic.low_max, "Look for a pull-up, or a pin that floats.".to_owned()),
        Quantity::Frequency => ("Hz", pwm.min_hz, pwm.max_hz, "Change the PWM's period.".to_owned()),
        Quantity::Duty => {
            ("%", pwm.min_duty_percent, pwm.max_duty_percent, "Limit the range of brightness.".to_owned())
        }
    };
    min.or(max)?;
    let amount = Amount { reading, unit, min, max };
    let (floor, ceiling) = (min.unwrap_or(f64::NEG_INFINITY), max.unwrap_or(f64::INFINITY));
    // A file's "3.600" is read as a single-precision number just beside 3.6.
    let (floor, ceiling) = (floor - 1e-6 * floor.abs(), ceiling + 1e-6 * ceiling.abs());
    let (suffix, meaning) = names(reading.quantity);
    let side = |words: &str, limit: Option<f64>| limit.map(|limit| format!("{words} {}", amount.text(limit)));
    let limits = side("at least", min).into_iter().chain(side("at most", max)).collect::<Vec<_>>().join(" and ");
    let (status, reason) = if floor <= reading.low && reading.high <= ceiling {
        (Status::Pass, String::new())
    } else if reading.high < floor || ceiling < reading.low {
        (
            Status::Fail,
            format!("{name} has {} for its {meaning}, which must be {limits}. {remedy}", amount.text(reading.value)),
        )
    } else if reading.low.is_finite() && reading.high.is_finite() {
        let (low, high) = (amount.text(reading.low), amount.text(reading.high));
        let finer =
            if unit == "V" { "use a finer range with less noise" } else { "sample faster or state the sample rate" };
        let what = format!("{name} has from {low} to {high} for its {meaning}, which must be {limits}.");
        (Status::Marginal, format!("{what} {remedy} If it is steady, {finer}."))
    } else if unit == "V" {
        (
            Status::Unmeasured,
            format!("{name} has samples with no value, which may be out of range. Capture it on a wider range."),
        )
    } else {
        (
            Status::Unmeasured,
            format!("{name} is sampled too slowly for its {meaning}. Sample it several times in each pulse."),
        )
    };
    let span = timeline.signal(id).own.first().map(|period| period.span);
    Some(Finding {
        amount: Some(amount),
        reason,
        span,
        ..Finding::new(&format!("{name}-{suffix}"), Subject::Level(id), status)
    })
}
