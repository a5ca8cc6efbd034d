//! A rail on an analog channel: its on-periods, and where each crosses the panel's levels.

use std::ops::Range;

use super::crossing::{Crossing, Threshold};
use super::off_periods::{OFF_BELOW, OffPeriod, RailTrace, SAG_IS_OFF};
use super::rail_levels::RailLevels;
use super::ramp_ends;
use super::settled::{Settling, Top};
use super::voltage::{SURE, Side, Voltage};
use crate::measure::remarks::{Remark, Remarks};
use crate::measure::track::{Period, Track};
use crate::panel::{Dip, Direction, EdgeId, Level, RailVolts};
use crate::time::{Span, Time};
use crate::timeline::{Moment, OnPeriod, Unseen};

/// An ordinary scope's zero is off by up to this share of a rail that fills most of its screen.
pub const SCOPE_OFFSET: f64 = 0.03;
/// A rail that rests farther from 0 V than this share of its level gets a warning.
const NOTABLE_OFFSET: f64 = 0.025;
/// A rail that has come to rest above a level this long after it began to fall is taken never to reach it.
const NEVER_FALLS: Time = Time::ms(100);
/// A rail that drops by more than this share of its level late in its fall has not come to rest.
const STILL_FALLING: f64 = 0.004;
/// A trace that never gets this many volts from zero shows only noise and offset.
const LEAST_VOLTS: f64 = 0.15;
/// For a rail with no volts in its panel: the lowest level that panels run on.
const LOWEST_USUAL_VOLTS: f64 = 1.8;
/// A ramp has ended at this share of the level, and is well under way at the other.
const RAMP_TOP: f64 = 0.99;
const RAMP_FOOT: f64 = 0.2;
/// A ramp that turns back by more than this share of the level, beyond the noise, gets a warning.
const NOTABLE_TURN: f64 = 0.02;
/// The level is judged from this many rise times after the rise, when its last tenth is over.
const SETTLES_IN_RISE_TIMES: i64 = 2;
/// Where the capture does not show a ramp, it is taken to be this part of the on-period.
const UNSEEN_RAMP_PART: i64 = 16;
/// A rail that stays at its floor this many times longer than it then takes to rise was resting, not rising.
const REST_IN_RISE_TIMES: i64 = 3;

/// One of the panel's edges on this rail.
pub type RailEdge = (EdgeId, Direction, Level);

pub struct Rail<'a> {
    trace: RailTrace<'a>,
    limits: RailVolts,
    dip_rule: Option<Dip>,
}

impl<'a> Rail<'a> {
    pub fn new(voltage: Voltage<'a>, limits: RailVolts, glitch: Time) -> Self {
        Self {
            trace: RailTrace::within(voltage, glitch, limits.min.zip(limits.max).map(|(min, max)| min..=max)),
            limits,
            dip_rule: None,
        }
    }

    pub fn with_dip_rule(self, dip_rule: Option<Dip>) -> Self {
        Self { dip_rule, ..self }
    }

    /// The signed volts at which it settles, if it ever comes on.
    pub fn level(&self) -> Option<f64> {
        let RailTrace { voltage, noise, usual_level, sign, .. } = self.trace;
        let (lowest, _) = voltage.extremes(voltage.all())?;
        let RailVolts { min, typ, max, .. } = self.limits;
        let expected = [min, typ, max].into_iter().flatten().map(f64::abs).reduce(f64::min);
        // A steady trace far below the rail's level is leakage, not a rail that is always on.
        let is_steady = lowest > usual_level / 2.0 - noise.margin();
        let leaks = is_steady && usual_level < expected.unwrap_or(LOWEST_USUAL_VOLTS) / 2.0;
        (usual_level > noise.margin().max(LEAST_VOLTS) && !leaks).then_some(usual_level * sign)
    }

    pub fn track(&self, edges: &[RailEdge], remarks: &mut Remarks) -> Track {
        let RailTrace { voltage, noise, usual_level, .. } = self.trace;
        let count = voltage.len();
        let mut track = Track::of(Vec::new(), voltage.span());
        if self.level().is_none() {
            return track;
        }
        let offs = self.trace.off_periods();
        // A capture that begins or ends part-way up a ramp holds the end or the start of a period.
        let is_on_a_ramp = |end: usize, off: &OffPeriod| {
            voltage.at(end) > voltage.at(off.floor) + OFF_BELOW * usual_level + 2.0 * noise.margin()
        };
        for at in 0..=offs.len() {
            let (before, after) = (at.checked_sub(1).map(|at| &offs[at]), offs.get(at));
            let samples = before.map_or(0, |off| off.samples.end)..after.map_or(count, |off| off.samples.start);
            let is_cut_off = match (before, after) {
                (None, Some(off)) => is_on_a_ramp(0, off),
                (Some(off), None) => is_on_a_ramp(count - 1, off),
                _ => false,
            };
            if !samples.is_empty() || is_cut_off {
                track.periods.push(self.period(&Top::new(self.trace, samples), [before, after], edges, remarks));
            }
        }
        for off in &offs {
            track.not_off.extend(self.trace.not_off_in(off, remarks));
        }
        if track.periods.iter().any(|period| !period.readings.is_empty()) {
            self.remark_on_probe(remarks);
        }
        // After the last period, a rise that came to nothing still ends the off time.
        let last_floor = offs.last().filter(|off| off.samples.end == count).map_or(count, |off| off.floor);
        if let Some(low) = self.trace.below_10_percent(last_floor..count).first().filter(|low| low.end < count) {
            track.off_until = voltage.span_of(low).end;
        }
        track
    }

    fn remark_on_probe(&self, remarks: &mut Remarks) {
        let RailTrace { noise, usual_level, sign, .. } = self.trace;
        let expected = self.limits.typ.unwrap_or(LOWEST_USUAL_VOLTS);
        let has_wrong_sign = self.limits.typ.is_some() && expected * sign < 0.0;
        if usual_level < expected.abs() / 2.0 || has_wrong_sign {
            remarks.add(Remark::UnusualLevel { volts: usual_level * sign });
        }
        if noise.offset.abs() > NOTABLE_OFFSET * usual_level {
            remarks.add(Remark::Offset { volts: noise.offset * sign });
        }
    }

    /// `offs` are the off-periods before and after it.
    fn period(&self, top: &Top, offs: [Option<&OffPeriod>; 2], edges: &[RailEdge], remarks: &mut Remarks) -> Period {
        let RailTrace { voltage, glitch, sign, .. } = self.trace;
        let moment = |direction: Direction, level: Level| {
            let crossing = |level| self.moment(top, offs[direction as usize], direction, level);
            if matches!(level, Level::FOOT | Level::TOP) {
                ramp_ends::moment(level, direction, crossing)
            } else {
                crossing(level)
            }
        };
        let [r10, r90] = [Level::LOW, Level::HIGH].map(|level| moment(Direction::On, level));
        let [f10, f90] = [Level::LOW, Level::HIGH].map(|level| moment(Direction::Off, level));
        self.remark_on_turn(r10.bounds.low.zip(r90.bounds.high), top, Direction::On, remarks);
        self.remark_on_turn(f90.bounds.low.zip(f10.bounds.high), top, Direction::Off, remarks);

        let floor_or = |off: Option<&OffPeriod>, end: usize| voltage.time(off.map_or(end, |off| off.floor));
        let span =
            Span::new(r10.time.unwrap_or(floor_or(offs[0], 0)), f10.time.unwrap_or(floor_or(offs[1], voltage.len())));
        let mut period = Period::from(OnPeriod {
            held_until: top.span().end.min(span.end).max(span.start),
            crossings: edges.iter().map(|(id, direction, level)| (*id, moment(*direction, *level))).collect(),
            volts_after: offs[1].map(|off| voltage.at(off.floor) * sign),
            ..OnPeriod::between(r10, f10, span)
        });
        if top.settling == Settling::Seen {
            let up = Span::new(r90.bounds.high.unwrap_or(top.span().start), f90.bounds.low.unwrap_or(top.span().end));
            let steady = steady_part(top.span(), up, [r10, r90, f90]);
            let levels = RailLevels { top, up, steady, limits: self.limits, dip_rule: self.dip_rule, sign, glitch };
            period.readings = levels.readings();
            period.dips = levels.dips(remarks);
            levels.remark_on_ripple(remarks);
        }
        period
    }

    /// The samples in which a period's rise or fall is looked for.
    fn ramp_samples(&self, top: &Top, off: Option<&OffPeriod>, direction: Direction) -> Range<usize> {
        let (voltage, samples) = (self.trace.voltage, top.samples.clone());
        let at_top = Side::Above(RAMP_TOP * top.level.max(top.beside[direction as usize]) - top.doubt);
        let at_foot = Side::Below(RAMP_FOOT * top.level);
        let middle = voltage.index(top.span().start + top.span().length() / 2);
        // Ringing or a dip within a ramp's length of the ramp is part of it. A dip farther in is not.
        let a_ramp_farther = |end: usize, foot: Option<usize>| {
            let ramp = voltage.time(end) - voltage.time(foot.unwrap_or(end));
            voltage.index(voltage.time(end) + ramp.clamp(-SAG_IS_OFF, SAG_IS_OFF))
        };
        match direction {
            Direction::On => {
                let start = off.map_or(0, |off| off.floor);
                let Some(end) = voltage.first(samples.clone(), at_top) else { return start..samples.end };
                start..a_ramp_farther(end, voltage.last(start..end, at_foot)).min(middle).max(end) + 1
            }
            Direction::Off => {
                let end = off.map_or(voltage.len(), |off| off.floor + 1);
                let Some(start) = voltage.last(samples.clone(), at_top) else { return samples.start..end };
                a_ramp_farther(start, voltage.first(start..end, at_foot)).max(middle).min(start)..end
            }
        }
    }

    fn threshold(&self, top: &Top, direction: Direction, level: Level) -> Threshold {
        let RailTrace { noise, glitch, .. } = self.trace;
        let share = level.share_of(top.level);
        // A percentage moves with the settled level by its share, and with the probe's offset by the rest.
        let follows_level = if matches!(level, Level::Percent(_)) { share } else { 0.0 };
        // A rail that rests above 0 V may truly rest there, or rest at 0 V on a probe that reads high. It may also
        // rest higher still, on a probe that reads low. That matters more the nearer it rests to 10 %.
        let reads_low = (noise.offset - NOTABLE_OFFSET * top.level).clamp(0.0, SCOPE_OFFSET * top.level);
        let shifts = [
            (top.beside[direction as usize] - top.level) * follows_level,
            noise.offset * (1.0 - follows_level),
            -reads_low * (1.0 - follows_level),
        ];
        // Noise that is finer than the converter's step does not show on a flat trace, but does tip a sample on a ramp.
        let rounding = (top.step - SURE * noise.white).max(top.step / 4.0);
        let either_way = noise.slow.max(rounding) + top.doubt * follows_level;
        let doubt = [-1.0, 1.0].map(|way: f64| either_way + shifts.iter().map(|by| (by * way).max(0.0)).sum::<f64>());
        Threshold { volts: share * top.level, doubt, noise: noise.white, glitch }
    }

    fn moment(&self, top: &Top, off: Option<&OffPeriod>, direction: Direction, level: Level) -> Moment {
        let voltage = self.trace.voltage;
        let threshold = self.threshold(top, direction, level);
        let (at_start, at_end) = (top.samples.start == 0, top.samples.end == voltage.len());
        let (why, mut bounds) = match threshold.crossing(voltage, self.ramp_samples(top, off, direction), direction) {
            Crossing::At(time, bounds) if top.settling != Settling::Unknown => return Moment::seen(time, bounds),
            Crossing::At(_, bounds) => (Unseen::Unsettled, bounds),
            Crossing::Earlier(bounds) => match off.filter(|_| direction == Direction::On) {
                Some(off) => (self.why_no_rise(off, threshold), bounds),
                None => (if at_start { Unseen::BeforeStart } else { Unseen::InNoise }, bounds),
            },
            Crossing::Later(bounds) => match off.filter(|_| direction == Direction::Off) {
                Some(off) => (self.why_no_fall(off, threshold), bounds),
                None => (if at_end { Unseen::AfterEnd } else { Unseen::InNoise }, bounds),
            },
        };
        // The true level is higher than any that shows, so the crossing is farther up the ramp.
        match (top.settling, direction) {
            (Settling::Unknown, Direction::On) if at_end => bounds.high = None,
            (Settling::Unknown, Direction::Off) if at_start => bounds.low = None,
            _ => {}
        }
        Moment::unseen(why, bounds)
    }

    /// Why no sample is surely before a crossing on the way up.
    fn why_no_rise(&self, off: &OffPeriod, threshold: Threshold) -> Unseen {
        let RailTrace { voltage, usual_level, sign, .. } = self.trace;
        let whole = voltage.span_of(&off.samples);
        let near_floor = Side::Below(voltage.at(off.floor) + OFF_BELOW * usual_level);
        let rise_starts = voltage.time(voltage.last(off.samples.clone(), near_floor).unwrap_or(off.floor));
        let rested = rise_starts - whole.start > (whole.end - rise_starts) * REST_IN_RISE_TIMES;
        if off.samples.start == 0 && !rested {
            return Unseen::BeforeStart;
        }
        // A rail that is still discharging is lowest just before it rises.
        let last_part = Span::new(rise_starts - (rise_starts - whole.start) / 4, rise_starts);
        let volts = voltage.typical(last_part);
        if volts < threshold.volts { Unseen::InNoise } else { Unseen::StartedHigh(volts * sign) }
    }

    /// Why no sample is surely past a crossing on the way down.
    fn why_no_fall(&self, off: &OffPeriod, threshold: Threshold) -> Unseen {
        let RailTrace { voltage, noise, usual_level, sign, .. } = self.trace;
        let to_end = off.samples.end == voltage.len();
        let fall = voltage.span_of(&(off.samples.start..if to_end { voltage.len() } else { off.floor + 1 }));
        let eighth = fall.length() / 8;
        let [rest, earlier] =
            [fall.end, fall.end - eighth * 3].map(|end| voltage.typical(Span::new(end - eighth, end)));
        let still_falls = earlier - rest > STILL_FALLING * usual_level + noise.spread / 2.0;
        if to_end && (fall.length() < NEVER_FALLS || still_falls) {
            Unseen::AfterEnd
        } else if rest > threshold.volts + threshold.doubt[1] {
            Unseen::NeverFell(rest * sign)
        } else {
            Unseen::InNoise
        }
    }

    fn remark_on_turn(&self, ramp: Option<(Time, Time)>, top: &Top, direction: Direction, remarks: &mut Remarks) {
        let Some((start, end)) = ramp else { return };
        let (sign, remark) = match direction {
            Direction::On => (1.0, Remark::DipsWhileRising),
            Direction::Off => (-1.0, Remark::RisesWhileFalling),
        };
        let RailTrace { voltage, noise, .. } = self.trace;
        let enough = 2.0 * noise.margin() + top.step + NOTABLE_TURN * top.level;
        let mut farthest = f64::NEG_INFINITY;
        for at in voltage.index(start)..=voltage.index(end) {
            farthest = farthest.max(sign * voltage.at(at));
            if farthest - sign * voltage.at(at) > enough {
                return remarks.add_at(remark, voltage.time(at));
            }
        }
    }
}

/// The part of `up` in which the rise is over and the fall has not begun.
fn steady_part(top: Span, up: Span, [r10, r90, f90]: [Moment; 3]) -> Option<Span> {
    let unseen_ramp = top.length() / UNSEEN_RAMP_PART;
    let rise = r10.time.and_then(|r10| Ok(r90.time? - r10)).unwrap_or(unseen_ramp);
    // The top ends at 80 %, so this is how long the fall takes for a tenth.
    let tenth_of_fall = f90.time.map_or(unseen_ramp, |f90| (top.end - f90).abs());
    let (start, end) = (up.start + rise * SETTLES_IN_RISE_TIMES, up.end - tenth_of_fall * 2);
    (start < end).then_some(Span::new(start, end))
}

#[cfg(test)]
mod tests;
