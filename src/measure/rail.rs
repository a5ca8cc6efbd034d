//! A rail on an analog channel: its on-periods and their crossings.

use std::ops::Range;

use super::crossing::{Crossing, Threshold};
use super::noise::Noise;
use super::plateau::{Plateau, Settling, highest_held};
use super::track::{Period, Remarks, Track};
use super::valleys::{SAG_IS_OFF, Terrain, Valley};
use super::voltage::{SURE, Side, Voltage};
use super::{Moment, Stretch, Unseen};
use crate::panel::{Direction, Level, RailVolts};
use crate::time::{Span, Time};

/// A rail that has come to rest above a level this long after it began to fall is taken never to reach it.
const NEVER_FALLS: Time = Time::ms(100);

pub struct Rail<'a> {
    terrain: Terrain<'a>,
    /// -1 for a negative rail, which the terrain shows turned over.
    sign: f64,
    limits: RailVolts,
}

impl<'a> Rail<'a> {
    pub fn new(voltage: Voltage<'a>, limits: RailVolts, glitch: Time) -> Self {
        let span = voltage.span_of(&(0..voltage.len()));
        let slices = voltage.slices(span, (span.length() / 1024).min(Time::ms(2)), 1 << 16);
        let up = slices.iter().map(|slice| slice.0).fold(0.0, f64::max);
        let down = slices.iter().map(|slice| -slice.1).fold(0.0, f64::max);
        let (sign, highest) = if down > up { (-1.0, down) } else { (1.0, up) };
        let is_high = |(low, high): &(f64, f64)| (low * sign).min(high * sign) > highest / 2.0;
        let mut levels: Vec<f64> =
            slices.into_iter().filter(is_high).map(|(low, high)| sign * (low + high) / 2.0).collect();
        let top = highest_held(&mut levels, 0.05 * highest);
        let voltage = Voltage { gain: voltage.gain * sign, ..voltage };
        Self { terrain: Terrain { voltage, noise: Noise::of(voltage, top), top, glitch }, sign, limits }
    }

    /// The signed volts at which it settles, if it ever comes on.
    pub fn level(&self) -> Option<f64> {
        let Terrain { voltage, noise, top, .. } = self.terrain;
        let lowest = voltage.extremes(0..voltage.len())?.0;
        let stated =
            [self.limits.min, self.limits.typ, self.limits.max].into_iter().flatten().map(f64::abs).reduce(f64::min);
        // A steady trace far below the rail's level is leakage, not a rail that is always on.
        let leaks = lowest > top / 2.0 - noise.room() && top < stated.unwrap_or(2.0) / 2.0;
        (top > noise.room().max(0.15) && !leaks).then_some(top * self.sign)
    }

    pub fn track(&self, edges: &[(Direction, Level)], remarks: &mut Remarks) -> Track {
        let Terrain { voltage, noise, top, .. } = self.terrain;
        let count = voltage.len();
        let off_until = voltage.time(count);
        if self.level().is_none() {
            return Track { off_until, ..Track::default() };
        }
        let valleys = self.terrain.valleys();
        // A capture that begins or ends part-way up a ramp holds the end or the start of a period.
        let is_partway =
            |end: usize, valley: &Valley| voltage.at(end) > voltage.at(valley.floor) + 0.1 * top + 2.0 * noise.room();
        let mut periods = Vec::new();
        for at in 0..=valleys.len() {
            let (before, after) = (at.checked_sub(1).map(|at| &valleys[at]), valleys.get(at));
            let samples =
                before.map_or(0, |valley| valley.samples.end)..after.map_or(count, |valley| valley.samples.start);
            let cut = match (before, after) {
                (None, Some(valley)) => is_partway(0, valley),
                (Some(valley), None) => is_partway(count - 1, valley),
                _ => false,
            };
            if !samples.is_empty() || cut {
                periods.push(self.period(&Plateau::new(voltage, noise, top, samples), [before, after], edges, remarks));
            }
        }
        valleys.iter().for_each(|valley| self.terrain.remark_on_runts(valley, remarks));
        if periods.iter().any(|period| !period.readings.is_empty()) {
            self.remark_on_probe(remarks);
        }
        // After the last period, a rise that came to nothing still ends the off time.
        let last_floor =
            valleys.last().filter(|valley| valley.samples.end == count).map_or(count, |valley| valley.floor);
        let last_low = self.terrain.lows(last_floor..count).into_iter().next().filter(|low| low.end < count);
        let off_until = last_low.map_or(off_until, |low| voltage.span_of(&low).end);
        Track { periods, driven: None, off_until }
    }

    fn remark_on_probe(&self, remarks: &mut Remarks) {
        let Terrain { noise, top, .. } = self.terrain;
        let expected = self.limits.typ.unwrap_or(1.8);
        if top < expected.abs() / 2.0 || (self.limits.typ.is_some() && expected * self.sign < 0.0) {
            let what = format!(
                "settles at {:.2} V, which is not its usual level; check the mapping and the probe's scale.",
                top * self.sign
            );
            remarks.add(&what, Time::ZERO);
        }
        if noise.offset.abs() > 0.025 * top {
            let what = format!(
                "rests at {:.2} V when it is off. That may be the probe's offset, so its ranges are wider.",
                noise.offset * self.sign
            );
            remarks.add(&what, Time::ZERO);
        }
    }

    /// The samples in which a period's rise or fall is looked for.
    fn flank(&self, plateau: &Plateau, valley: Option<&Valley>, direction: Direction) -> Range<usize> {
        let (voltage, samples) = (self.terrain.voltage, plateau.samples.clone());
        let nearly = Side::Above(0.99 * plateau.level.max(plateau.beside[direction as usize]) - plateau.doubt);
        let foot = Side::Below(0.2 * plateau.level);
        let middle = voltage.index(plateau.span().start + plateau.span().length() / 2);
        // Ringing or a dip within a ramp's length of the ramp is part of it; a sag farther in is not.
        let a_ramp_farther = |top: usize, foot: Option<usize>| {
            let ramp = voltage.time(top) - voltage.time(foot.unwrap_or(top));
            voltage.index(voltage.time(top) + ramp.clamp(-SAG_IS_OFF, SAG_IS_OFF))
        };
        match direction {
            Direction::On => {
                let start = valley.map_or(0, |valley| valley.floor);
                let Some(top) = voltage.first(samples.clone(), nearly) else { return start..samples.end };
                start..a_ramp_farther(top, voltage.last(start..top, foot)).min(middle).max(top) + 1
            }
            Direction::Off => {
                let end = valley.map_or(voltage.len(), |valley| valley.floor + 1);
                let Some(top) = voltage.last(samples.clone(), nearly) else { return samples.start..end };
                a_ramp_farther(top, voltage.first(top..end, foot)).max(middle).min(top)..end
            }
        }
    }

    fn period(
        &self,
        plateau: &Plateau,
        valleys: [Option<&Valley>; 2],
        edges: &[(Direction, Level)],
        remarks: &mut Remarks,
    ) -> Period {
        let Terrain { voltage, glitch, .. } = self.terrain;
        let moment =
            |direction: Direction, level: Level| self.moment(plateau, valleys[direction as usize], direction, level);
        let [r10, r90] = [Level::LOW, Level::HIGH].map(|level| moment(Direction::On, level));
        let [f10, f90] = [Level::LOW, Level::HIGH].map(|level| moment(Direction::Off, level));
        let top = plateau.span();
        let floor_or = |valley: Option<&Valley>, end: usize| voltage.time(valley.map_or(end, |valley| valley.floor));
        let span = Span::new(
            r10.time.unwrap_or(floor_or(valleys[0], 0)),
            f10.time.unwrap_or(floor_or(valleys[1], voltage.len())),
        );
        self.remark_on_dip(r10.bounds.low.zip(r90.bounds.high), plateau, Direction::On, remarks);
        self.remark_on_dip(f90.bounds.low.zip(f10.bounds.high), plateau, Direction::Off, remarks);

        // The level is judged from two rise times after the rise, until just before the fall begins.
        let rise = r10.time.and_then(|r10| Ok(r90.time? - r10)).unwrap_or(top.length() / 16);
        let first_tenth_of_fall = f90.time.map_or(top.length() / 16, |f90| (top.end - f90).abs());
        let start = r90.bounds.high.unwrap_or(top.start) + rise * 2;
        let end = f90.bounds.low.unwrap_or(top.end) - first_tenth_of_fall * 2;
        let steady = (start < end).then_some(Span::new(start, end));
        let mut readings = Vec::new();
        if plateau.settling == Settling::Seen {
            readings = plateau.readings(steady, glitch, self.limits, self.sign);
            steady.inspect(|steady| plateau.remark_on_steadiness(*steady, glitch, self.limits, remarks));
        }
        Period {
            stretch: Stretch { on: r10, off: f10, span },
            held_until: top.end.min(span.end).max(span.start),
            crossings: edges.iter().map(|(direction, level)| moment(*direction, *level)).collect(),
            readings,
        }
    }

    fn threshold(&self, plateau: &Plateau, direction: Direction, level: Level) -> Threshold {
        let Terrain { noise, glitch, .. } = self.terrain;
        let share = level.share_of(plateau.level);
        // How much of a change in the settled level the threshold follows. The rest of it follows the offset.
        let follows = if matches!(level, Level::Percent(_)) { share } else { 0.0 };
        let shifts = [(plateau.beside[direction as usize] - plateau.level) * follows, noise.offset * (1.0 - follows)];
        // Noise that is finer than the converter's step does not show on a flat trace, but does tip a sample on a ramp.
        let steps = (plateau.step - SURE * noise.white).max(plateau.step / 4.0);
        let either_way = noise.slow.max(steps) + plateau.doubt * follows;
        let doubt = [-1.0, 1.0].map(|way: f64| either_way + shifts.iter().map(|by| (by * way).max(0.0)).sum::<f64>());
        Threshold { volts: share * plateau.level, doubt, noise: noise.white, glitch }
    }

    fn moment(&self, plateau: &Plateau, valley: Option<&Valley>, direction: Direction, level: Level) -> Moment {
        let voltage = self.terrain.voltage;
        let threshold = self.threshold(plateau, direction, level);
        let crossing = threshold.crossing(voltage, self.flank(plateau, valley, direction), direction);
        let (why, mut bounds) = match crossing {
            Crossing::At(time, bounds) if plateau.settling != Settling::Unknown => return Moment::seen(time, bounds),
            Crossing::At(_, bounds) => (Unseen::Unsettled, bounds),
            Crossing::Earlier(bounds) => (self.why_earlier(plateau, valley, direction, threshold), bounds),
            Crossing::Later(bounds) => match valley.filter(|_| direction == Direction::Off) {
                Some(valley) => (self.why_no_fall(valley, threshold), bounds),
                None if plateau.samples.end == voltage.len() => (Unseen::AfterEnd, bounds),
                None => (Unseen::InNoise, bounds),
            },
        };
        // The true level is higher than any that shows, so the crossing is farther up the ramp.
        match (plateau.settling, direction) {
            (Settling::Unknown, Direction::On) if plateau.samples.end == voltage.len() => bounds.high = None,
            (Settling::Unknown, Direction::Off) if plateau.samples.start == 0 => bounds.low = None,
            _ => {}
        }
        Moment::unseen(why, bounds)
    }

    /// Why no sample is surely before a crossing.
    fn why_earlier(
        &self,
        plateau: &Plateau,
        valley: Option<&Valley>,
        direction: Direction,
        threshold: Threshold,
    ) -> Unseen {
        let voltage = self.terrain.voltage;
        match valley.filter(|_| direction == Direction::On) {
            Some(valley) => {
                let off = voltage.span_of(&valley.samples);
                if off.length() >= SAG_IS_OFF && voltage.typical(off) < threshold.volts {
                    Unseen::InNoise
                } else if valley.samples.start == 0 && off.length() < NEVER_FALLS {
                    Unseen::BeforeStart
                } else {
                    Unseen::StartedHigh
                }
            }
            None if plateau.samples.start == 0 => Unseen::BeforeStart,
            None => Unseen::InNoise,
        }
    }

    /// Why no sample is surely past a crossing on the way down.
    fn why_no_fall(&self, valley: &Valley, threshold: Threshold) -> Unseen {
        let Terrain { voltage, noise, top, .. } = self.terrain;
        let to_end = valley.samples.end == voltage.len();
        let fall = voltage.span_of(&(valley.samples.start..if to_end { voltage.len() } else { valley.floor + 1 }));
        let eighth = fall.length() / 8;
        let [rest, earlier] =
            [fall.end, fall.end - eighth * 3].map(|end| voltage.typical(Span::new(end - eighth, end)));
        let still_falls = earlier - rest > 0.004 * top + noise.stray / 2.0;
        if to_end && (fall.length() < NEVER_FALLS || still_falls) {
            Unseen::AfterEnd
        } else if rest > threshold.volts + threshold.doubt[1] {
            Unseen::NeverFell(rest * self.sign)
        } else {
            Unseen::InNoise
        }
    }

    fn remark_on_dip(
        &self,
        ramp: Option<(Time, Time)>,
        plateau: &Plateau,
        direction: Direction,
        remarks: &mut Remarks,
    ) {
        let Some((start, end)) = ramp else { return };
        let (sign, what) = match direction {
            Direction::On => (1.0, "dips while it rises, {at}. Look for inrush current or a supply that starts twice."),
            Direction::Off => (-1.0, "turns back up while it falls, {at}. Look for something that feeds it."),
        };
        let Terrain { voltage, noise, .. } = self.terrain;
        let enough = 2.0 * noise.room() + plateau.step + 0.02 * plateau.level;
        let mut farthest = f64::NEG_INFINITY;
        let dip = (voltage.index(start)..=voltage.index(end)).find(|at| {
            farthest = farthest.max(sign * voltage.at(*at));
            farthest - sign * voltage.at(*at) > enough
        });
        if let Some(at) = dip {
            remarks.add(what, voltage.time(at));
        }
    }
}
