//! Judges what is not a time: a rail's range and absolute maximum, logic levels, and a PWM's frequency and duty.

use super::coverage::Coverage;
use super::words::during;
use super::{Amount, Finding, Status, Subject, Unit};
use crate::measure::assumed;
use crate::panel::{LogicLevels, Panel, Role, Signal, SignalId};
use crate::timeline::{Quantity, Reading, SignalHistory, Timeline};

/// A file's "3.600" is read as a single-precision number, which is off by up to this share.
const ROUNDING: f64 = 1e-6;
/// A rail with only a typical figure is surely wrong at this factor from it, either way.
const FAR_FROM_TYPICAL: f64 = 2.0;

pub fn judge(panel: &Panel, timeline: &Timeline) -> Vec<Finding> {
    let mut findings = Vec::new();
    for id in panel.signal_ids() {
        let (signal, history) = (panel.signal(id), timeline.signal(id));
        let usual_high = history.readings.iter().find(|it| it.quantity == Quantity::High && it.during.is_none());
        let logic = assumed::limits(signal, usual_high.map(|reading| reading.value));
        let readings = history.readings.iter().filter(|reading| !is_brief_pwm_in_the_dark(panel, timeline, **reading));
        let judged = readings.filter_map(|reading| judge_reading(id, signal, logic, *reading, history));
        findings.extend(worst_of_each_quantity(judged));
    }
    findings
}

/// A PWM may start up and fade in before the backlight is enabled.
fn is_brief_pwm_in_the_dark(panel: &Panel, timeline: &Timeline, reading: Reading) -> bool {
    let light = panel.signal_with(Role::Backlight).map(|light| timeline.signal(light));
    let is_pwm = matches!(reading.quantity, Quantity::Frequency | Quantity::Duty);
    is_pwm && reading.during.is_some_and(|span| light.is_some_and(|light| !light.is_on_in(span)))
}

/// A signal has many readings of one quantity, and a good one must not soften a miss.
fn worst_of_each_quantity(findings: impl Iterator<Item = Finding>) -> Vec<Finding> {
    let badness = |finding: &Finding| {
        // Of two misses, the one with a time says more.
        let has_time = finding.status != Status::Pass && finding.amount.is_some_and(|it| it.reading.during.is_some());
        (finding.status, has_time, finding.amount.and_then(Amount::margin).map(|margin| -margin))
    };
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
        Quantity::Level => ("level", "level"),
        Quantity::Peak => ("peak", "absolute maximum"),
        Quantity::High => ("high", "high level"),
        Quantity::Low => ("low", "low level"),
        Quantity::Frequency => ("frequency", "frequency"),
        Quantity::Duty => ("duty", "duty"),
    }
}

fn amount_of(signal: &Signal, logic: LogicLevels, reading: Reading) -> Amount {
    let Signal { volts, pwm, .. } = signal;
    let (unit, min, max) = match reading.quantity {
        Quantity::Level if volts.min.or(volts.max).is_none() => {
            let ends = volts.typ.map(|typ| [typ / FAR_FROM_TYPICAL, typ * FAR_FROM_TYPICAL]);
            (Unit::Volts, ends.map(|[a, b]| a.min(b)), ends.map(|[a, b]| a.max(b)))
        }
        Quantity::Level => (Unit::Volts, volts.min, volts.max),
        Quantity::Peak => {
            (Unit::Volts, volts.absolute_max.filter(|most| *most < 0.0), volts.absolute_max.filter(|most| *most >= 0.0))
        }
        Quantity::High => (Unit::Volts, logic.high_min, logic.high_max),
        Quantity::Low => (Unit::Volts, None, logic.low_max),
        Quantity::Frequency => (Unit::Hertz, pwm.min_hz, pwm.max_hz),
        Quantity::Duty => (Unit::Percent, pwm.min_duty_percent, pwm.max_duty_percent),
    };
    Amount { reading, unit, min, max }
}

fn status_of(Amount { reading, min, max, .. }: Amount) -> Status {
    let floor = min.map_or(f64::NEG_INFINITY, |min| min - ROUNDING * min.abs());
    let ceiling = max.map_or(f64::INFINITY, |max| max + ROUNDING * max.abs());
    if floor <= reading.low && reading.high <= ceiling {
        Status::Pass
    } else if reading.high < floor || ceiling < reading.low {
        Status::Fail
    } else if reading.low.is_finite() && reading.high.is_finite() {
        Status::Marginal
    } else {
        Status::Unmeasured
    }
}

fn remedy(reading: Reading) -> &'static str {
    match (reading.quantity, reading.during) {
        (Quantity::Level, None) => "Check the probe's scale first, then the regulator and the drop in the cable.",
        (Quantity::Level, Some(_)) => "Look for a load step, a weak source or cable, or a regulator that overshoots.",
        (Quantity::Peak, _) => {
            "This can damage the panel. Check the probe's scale first, then the overshoot at power-on."
        }
        (Quantity::High, None) => "Check the probe's scale first, then the driver's I/O voltage.",
        (Quantity::High, Some(_)) => "Look for a pin that floats, a second driver, or a change in the driver's supply.",
        (Quantity::Low, _) => "Look for a pull-up, or a pin that floats.",
        (Quantity::Frequency, _) => "Change the PWM's period.",
        (Quantity::Duty, _) => "Limit the range of brightness.",
    }
}

fn judge_reading(
    id: SignalId,
    signal: &Signal,
    logic: LogicLevels,
    reading: Reading,
    history: &SignalHistory,
) -> Option<Finding> {
    let amount @ Amount { unit, min, max, .. } = amount_of(signal, logic, reading);
    let (status, name) = (status_of(amount), &signal.name);
    // An assumed range only catches what is far off, so meeting it says nothing.
    let is_only_assumed = match reading.quantity {
        Quantity::High => signal.logic.high_min.or(signal.logic.high_max).is_none(),
        Quantity::Level => signal.volts.min.or(signal.volts.max).is_none(),
        _ => false,
    };
    if min.or(max).is_none() || (is_only_assumed && status == Status::Pass) {
        return None;
    }
    let (suffix, meaning) = names(reading.quantity);
    let sides = [("at least", min), ("at most", max)].into_iter();
    let limits: Vec<String> = sides.filter_map(|(side, limit)| Some(format!("{side} {}", unit.text(limit?)))).collect();
    let must = format!("Its {meaning} must be {}.", limits.join(" and "));
    let when = reading.during.map(|span| format!(" {}", during(span))).unwrap_or_default();
    let (verb, past) = if reading.quantity == Quantity::Peak { ("peaks at", "peaked at") } else { ("is at", "was at") };
    let mut finding = Finding::new(&format!("{name}-{suffix}"), Subject::Level(id), status);
    finding.amount = Some(amount);
    finding.span = reading.during.or(history.periods.first().map(|period| period.span));
    finding.places = Vec::from_iter(reading.during.map(|span| (id, span)));
    let (found, advice) = match (status, unit) {
        (Status::Pass | Status::Waived, _) => return Some(finding),
        (Status::Fail, _) => {
            finding.explanation.happened = format!("{name} {past} {}{when}.", unit.text(reading.value));
            (format!("{name} {verb} {}{when}. {must}", unit.text(reading.value)), remedy(reading).to_owned())
        }
        (Status::Marginal, _) => {
            let finer = if unit == Unit::Volts {
                "use a finer range with less noise"
            } else {
                "sample faster or state the sample rate"
            };
            let found =
                format!("{name} {verb} {} to {}{when}. {must}", unit.text(reading.low), unit.text(reading.high));
            (found, format!("{} If it is steady, {finer}.", remedy(reading)))
        }
        (Status::Unmeasured, Unit::Volts) => (
            format!("{name} has samples with no value, which may be out of range."),
            "Capture it on a wider range.".to_owned(),
        ),
        (Status::Unmeasured, _) => {
            finding.coverage = Coverage::Missing;
            (
                format!("{name} is sampled too slowly for its {meaning}."),
                "Sample it several times in each pulse.".to_owned(),
            )
        }
    };
    Some(finding.explained(found, advice))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_level_on_its_limit_passes_though_the_file_rounds_it() {
        let status = |low: f64, high: f64| {
            let reading = Reading::within(Quantity::Level, low, low, high);
            status_of(Amount { reading, unit: Unit::Volts, min: Some(3.0), max: Some(3.6) })
        };
        let on_the_limit = f64::from(3.6_f32.next_up());
        assert_eq!(status(on_the_limit, on_the_limit), Status::Pass);
        assert_eq!([status(3.601, 3.7), status(3.5, 3.601)], [Status::Fail, Status::Marginal]);
        assert_eq!(status(3.5, f64::INFINITY), Status::Unmeasured);
    }
}
