//! Finds mistakes in setting up an analog channel: clipping, AC coupling, and a probe's factor that was left out.

use std::ops::RangeInclusive;

use super::analog::{Side, Voltage, scattered};
use super::remarks::Remark;
use crate::capture::Channel;
use crate::panel::{Kind, Role, Signal};
use crate::time::Time;
use crate::timeline::ProbeFault;

/// The trace's noise is looked at in this many windows of this many samples.
const WINDOWS: usize = 128;
const WINDOW: usize = 64;
/// A window that spans more than this share of the whole trace holds an edge, and not only noise.
const FLAT_WITHIN: f64 = 0.15;
/// A run at the very highest value is clipped if noise would have moved this many of its samples by a step or more.
const MISSING_NOISY_SAMPLES: f64 = 1.5;
/// The highest sample of a noisy trace is a chance one, and is next to never repeated this often.
const SHORTEST_CLIPPED_RUN: usize = 6;
/// Many instruments read nothing below 0 V. A floor within this share of the level from 0 V hides nothing.
const HARMLESS_FLOOR: f64 = 0.04;
/// A pin never goes this share of its level below ground, nor these volts. A coupling capacitor takes it there.
const BELOW_GROUND_SHARE: f64 = 0.2;
const BELOW_GROUND_VOLTS: f64 = 0.3;
/// A differential probe shows video on both sides of 0 V, by less than this.
const VIDEO_BELOW_GROUND_VOLTS: f64 = 0.6;
/// Ringing is below ground for less than this long at a time, and for less than this share of the record.
const LONGEST_RINGING: Time = Time::us(500);
const RINGING_SHARE: f64 = 0.02;
const PICKS: usize = 1024;
/// The time constants of scopes' coupling capacitors: from 1 Hz to 80 Hz.
const COUPLING_TIMES: RangeInclusive<Time> = Time::ms(2)..=Time::ms(200);
/// An exponential takes equal times for each factor. A decay is one if two such times agree within this factor.
const DECAY_AGREES_WITHIN: f64 = 1.6;
/// Signals of panels are at least this many volts from zero when they are on.
const LEAST_SIGNAL_VOLTS: f64 = 0.5;
/// Where the panel gives no volts: what its rails and inputs are at when they are on.
const USUAL_SUPPLY_VOLTS: RangeInclusive<f64> = 1.6..=13.0;
const USUAL_INPUT_VOLTS: RangeInclusive<f64> = 1.6..=5.5;
/// A level is ten times off only if it is at least this factor outside its range.
const FAR_OUTSIDE: f64 = 2.0;

/// What the instrument's own file says of a channel. It is exact, where [`find`] goes by the look of the trace.
pub fn stated(channel: &Channel, voltage: Voltage) -> Option<ProbeFault> {
    if channel.is_ac_coupled {
        return Some(ProbeFault::AcCoupled);
    }
    let (range, seen) = (channel.converter_range?, voltage.trace.peaks()?);
    let farthest = f64::from(seen.max.max(-seen.min));
    let mut reached = [(seen.max >= range.max, range.max), (seen.min <= range.min, range.min)].into_iter();
    let (_, volts) =
        reached.find(|(is_reached, volts)| *is_reached && f64::from(volts.abs()) >= HARMLESS_FLOOR * farthest)?;
    Some(ProbeFault::Clipped { volts: f64::from(volts) * voltage.gain })
}

pub fn find(voltage: Voltage, signal: &Signal) -> Option<ProbeFault> {
    let (lowest, highest) = voltage.extremes(voltage.all())?;
    if highest.max(-lowest) < LEAST_SIGNAL_VOLTS {
        return None;
    }
    if goes_below_ground(voltage, signal, lowest, highest) || decays_to_zero(voltage, lowest, highest) {
        return Some(ProbeFault::AcCoupled);
    }
    let noisy_share = noisy_share(voltage, lowest, highest);
    let is_harmless = |volts: f64| volts.abs() < HARMLESS_FLOOR * highest.max(-lowest);
    let ends = [(highest, Side::Above(highest.next_down())), (lowest, Side::Below(lowest.next_up()))];
    let count = ((MISSING_NOISY_SAMPLES / noisy_share) as usize).max(SHORTEST_CLIPPED_RUN);
    let near = FLAT_WITHIN * (highest - lowest);
    let is_clipped = |(volts, at_it): &(f64, Side)| {
        !is_harmless(*volts) && noisy_share > 0.0 && has_run(voltage, *at_it, near, count)
    };
    ends.into_iter().find(is_clipped).map(|(volts, _)| ProbeFault::Clipped { volts })
}

/// Where the trace is flat and not at an extreme: the share of samples that are neither of the two commonest values.
/// Two values alone may be one bit flickering on a trace that has no noise.
fn noisy_share(voltage: Voltage, lowest: f64, highest: f64) -> f64 {
    let Some(room) = voltage.len().checked_sub(WINDOW) else { return 0.0 };
    let mut shares = Vec::new();
    for start in (0..WINDOWS).map(|place| (room as f64 * scattered(place)) as usize) {
        let mut volts: Vec<f64> = (start..start + WINDOW).map(|index| voltage.at(index)).collect();
        let is_ramp = volts.is_sorted() || volts.iter().rev().is_sorted();
        volts.sort_by(f64::total_cmp);
        let (low, high) = (volts[0], volts[WINDOW - 1]);
        let at_an_extreme = low == high && (low == lowest || high == highest);
        if !at_an_extreme && high - low < FLAT_WITHIN * (highest - lowest) {
            let mut counts: Vec<usize> = volts.chunk_by(|a, b| a == b).map(<[f64]>::len).collect();
            counts.sort_unstable_by(|a, b| b.cmp(a));
            let others: usize = counts.iter().skip(2).sum();
            shares.push(if is_ramp { 0.0 } else { others as f64 / WINDOW as f64 });
        }
    }
    // Noise is there all the time. A window here and there may hold ringing instead.
    let noisy = shares.iter().filter(|share| **share > 0.0).count();
    if noisy * 3 > shares.len() { shares.iter().sum::<f64>() / shares.len() as f64 } else { 0.0 }
}

/// Whether `count` samples are at an extreme, with none between them that is only `near` it.
/// The pulses of a PWM add up, because between them the trace is far away.
fn has_run(voltage: Voltage, at_extreme: Side, near: f64, count: usize) -> bool {
    let is_near = at_extreme.opposite(near).opposite(0.0);
    let (mut from, mut in_a_row) = (0, 0);
    while let Some(start) = voltage.first(from..voltage.len(), at_extreme) {
        if voltage.first(from..start, is_near).is_some() {
            in_a_row = 0;
        }
        from = voltage.first(start..voltage.len(), at_extreme.opposite(0.0)).unwrap_or(voltage.len());
        in_a_row += from - start;
        if in_a_row >= count {
            return true;
        }
    }
    false
}

/// Whether the trace goes well to both sides of 0 V, for longer than ringing does.
fn goes_below_ground(voltage: Voltage, signal: &Signal, lowest: f64, highest: f64) -> bool {
    let least = if signal.role == Role::Video { VIDEO_BELOW_GROUND_VOLTS } else { BELOW_GROUND_VOLTS };
    let picks = voltage.picks(voltage.span(), PICKS);
    let stays = |side: Side| {
        let share = picks.iter().filter(|volts| side.holds(**volts)).count() as f64 / PICKS as f64;
        let runs = || voltage.runs(voltage.all(), side, side.opposite(0.0));
        share > RINGING_SHARE || runs().iter().any(|run| voltage.span_of(run).length() > LONGEST_RINGING)
    };
    let far = least.max(BELOW_GROUND_SHARE * highest.max(-lowest));
    lowest < -far && highest > far && stays(Side::Below(-far)) && stays(Side::Above(far))
}

/// Whether the farthest sample from 0 V is the tip of an edge that at once decays like a coupling capacitor.
fn decays_to_zero(voltage: Voltage, lowest: f64, highest: f64) -> bool {
    let (voltage, peak) =
        if highest >= -lowest { (voltage, highest) } else { (Voltage { gain: -voltage.gain, ..voltage }, -lowest) };
    let decay = || {
        let tip = voltage.first(voltage.all(), Side::Above(peak.next_down()))?;
        // A rail that is only discharging when the record begins has no edge before its decay.
        let foot = voltage.last(0..tip, Side::Below(peak / 2.0))?;
        let top = voltage.first(foot..tip + 1, Side::Above(peak * 0.9))?;
        let falls_to = |share: f64| Some(voltage.time(voltage.first(tip..voltage.len(), Side::Below(peak * share))?));
        let (one, two) = (falls_to(std::f64::consts::E.powi(-1))?, falls_to(std::f64::consts::E.powi(-2))?);
        Some((one - voltage.time(top), two - one))
    };
    decay().is_some_and(|(first, second)| {
        let agree = (1.0 / DECAY_AGREES_WITHIN..DECAY_AGREES_WITHIN).contains(&first.ratio(second));
        COUPLING_TIMES.contains(&second) && agree
    })
}

/// A remark, if `level` is far from the signal's range and would be inside it at ten times or a tenth.
pub fn ten_times_off(signal: &Signal, level: f64) -> Option<Remark> {
    let (min, max) = match signal.kind {
        Kind::Rail => (signal.volts.min.or(signal.volts.typ), signal.volts.max.or(signal.volts.typ)),
        _ => (signal.logic.high_min, signal.logic.high_max),
    };
    let usual = match signal.role {
        Role::Supply => USUAL_SUPPLY_VOLTS,
        Role::Video => return None,
        _ if signal.kind == Kind::Rail && min.or(max).is_none() => return None,
        _ => USUAL_INPUT_VOLTS,
    };
    let ends = [min.unwrap_or(*usual.start()).abs(), max.unwrap_or(*usual.end()).abs()];
    let (low, high) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
    let is_far_outside = level.abs() * FAR_OUTSIDE < low || level.abs() > high * FAR_OUTSIDE;
    // A range of only a typical figure needs some room.
    let fits = |factor: &f64| (low * 0.9..=high * 1.1).contains(&(level.abs() * factor));
    let factor = [10.0, 0.1].into_iter().find(fits).filter(|_| is_far_outside)?;
    Some(Remark::TenTimesOff { volts: level, factor })
}

#[cfg(test)]
mod tests {
    use super::super::analog::test_traces::{eight_bits, good_rail, scope, voltage, with_stretch};
    use super::*;
    use crate::capture::AnalogTrace;

    fn supply() -> Signal {
        Signal { role: Role::Supply, ..Signal::new("VDD", Kind::Rail) }
    }

    fn fault(trace: &AnalogTrace) -> Option<ProbeFault> {
        find(voltage(trace), &supply())
    }

    /// As an 8-bit scope whose screen shows only `range`.
    fn on_screen(range: RangeInclusive<f64>, volts_at: impl Fn(f64) -> f64) -> Option<ProbeFault> {
        let noisy = eight_bits(400, volts_at);
        let sample = |ms: f64| voltage(&noisy).at((ms * 100.0).round() as usize).clamp(*range.start(), *range.end());
        fault(&scope(400, 0.0, 0.0, sample))
    }

    fn ac_coupled(length_ms: i64, from_ms: f64, volts_at: impl Fn(f64) -> f64) -> Option<ProbeFault> {
        let mut charge = volts_at(from_ms);
        let through_capacitor = |ms: f64| {
            charge += (volts_at(from_ms + ms) - charge) * 0.01 / 16.0;
            volts_at(from_ms + ms) - charge
        };
        fault(&eight_bits(length_ms, through_capacitor))
    }

    #[test]
    fn a_level_an_overshoot_or_a_pwm_off_the_screen_is_clipped() {
        let clipped_at = |volts| Some(ProbeFault::Clipped { volts });
        assert_eq!(on_screen(-1.0..=3.0, good_rail), clipped_at(3.0));
        assert_eq!(on_screen(1.0..=4.0, good_rail), clipped_at(1.0));
        assert_eq!(on_screen(-1.0..=3.75, with_stretch(good_rail, 24.0, 0.1, 4.9)), clipped_at(3.75));
        let pwm = |ms: f64| if (ms * 20.0).fract() < 0.5 { good_rail(ms) } else { 0.0 };
        assert_eq!(on_screen(-1.0..=3.0, pwm), clipped_at(3.0));
    }

    #[test]
    fn a_good_trace_is_not_clipped_whatever_its_noise() {
        assert_eq!(on_screen(0.0..=4.0, good_rail), None);
        for noise_in_steps in [0.0, 0.05, 0.12, 0.2, 0.25, 0.3, 0.4, 0.6, 2.0] {
            for (rest, top) in [(0.0, 0.0), (0.5, 0.0), (0.0, 0.55), (0.5, 0.7)] {
                let volts_at = |ms: f64| 0.02 * rest + good_rail(ms) * (1.0 + 0.02 * (top - rest) / 3.3);
                assert_eq!(
                    fault(&scope(400, noise_in_steps * 0.02, 0.02, volts_at)),
                    None,
                    "{noise_in_steps} {rest} {top}"
                );
            }
        }
    }

    #[test]
    fn ac_coupling_shows_in_a_whole_cycle_in_either_half_and_in_a_pwm() {
        assert_eq!(ac_coupled(400, 0.0, good_rail), Some(ProbeFault::AcCoupled));
        assert_eq!(ac_coupled(150, 0.0, good_rail), Some(ProbeFault::AcCoupled));
        assert_eq!(ac_coupled(200, 150.0, good_rail), Some(ProbeFault::AcCoupled));
        assert_eq!(
            ac_coupled(400, 0.0, |ms| if (ms * 20.0).fract() < 0.6 { 3.3 } else { 0.0 }),
            Some(ProbeFault::AcCoupled)
        );
    }

    #[test]
    fn undershoot_a_negative_rail_and_a_slow_discharge_are_not_ac_coupling() {
        assert_eq!(fault(&eight_bits(400, with_stretch(good_rail, 204.0, 0.3, -1.0))), None);
        assert_eq!(fault(&eight_bits(400, |ms| -good_rail(ms))), None);
        assert_eq!(fault(&eight_bits(400, |ms| 3.3 * (-ms / 16.0).exp())), None);
        assert_eq!(
            fault(&eight_bits(400, |ms| good_rail(ms.min(100.0)) * (-(ms - 100.0).max(0.0) / 16.0).exp())),
            None
        );
    }

    #[test]
    fn only_a_level_far_from_the_usual_suggests_the_probes_factor() {
        let factor = |volts| match ten_times_off(&supply(), volts) {
            Some(Remark::TenTimesOff { factor, .. }) => Some(factor),
            _ => None,
        };
        assert_eq!([0.33, 1.2, 3.3, 18.0, 33.0].map(factor), [Some(10.0), None, None, None, Some(0.1)]);
    }
}
