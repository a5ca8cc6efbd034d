//! A rail on an analog channel: its on-periods, the level at which each settles, and its crossings.

use std::ops::Range;

use super::crossing::{Crossing, Threshold};
use super::track::{Period, Remarks, Track};
use super::voltage::{SURE, Side, Voltage, quantile};
use super::{Moment, Quantity, Reading, Stretch, Unseen};
use crate::panel::{Direction, Level, RailVolts};
use crate::time::{Bounds, Span, Time};

/// A sag below 80 % that lasts this long is an off time, even if the rail stays above half.
const SAG_IS_OFF: Time = Time::ms(25);
/// A rail that is still above a level this long after it began to fall is taken never to reach it.
const NEVER_FALLS: Time = Time::ms(100);

pub struct Rail<'a> {
    voltage: Voltage<'a>,
    /// -1 for a negative rail, which `voltage` shows turned over.
    sign: f64,
    limits: RailVolts,
    glitch: Time,
    noise: f64,
    /// Where it usually settles.
    top: f64,
}

/// Between two on-periods, or between one and an end of the capture.
struct Valley {
    samples: Range<usize>,
    /// A sample in its longest stretch below 10 %, or else its lowest.
    floor: usize,
}

/// Where a period is, and how it settles.
struct Plateau {
    samples: Range<usize>,
    level: f64,
    step: f64,
    /// How far the settled level could be from `level`.
    doubt: f64,
    settled: bool,
}

impl<'a> Rail<'a> {
    pub fn new(voltage: Voltage<'a>, limits: RailVolts, glitch: Time) -> Self {
        let all = 0..voltage.len();
        let span = voltage.span_of(&all);
        let slices = voltage.slices(span, (span.length() / 1024).min(Time::ms(2)), 1 << 16);
        let up = slices.iter().map(|slice| slice.0).fold(0.0, f64::max);
        let down = slices.iter().map(|slice| -slice.1).fold(0.0, f64::max);
        let sign = if down > up { -1.0 } else { 1.0 };
        let held = |(low, high): &(f64, f64)| (low * sign).min(high * sign) > up.max(down) / 2.0;
        let mut levels: Vec<f64> =
            slices.into_iter().filter(held).map(|(low, high)| sign * (low + high) / 2.0).collect();
        let voltage = Voltage { gain: voltage.gain * sign, ..voltage };
        Self { voltage, sign, limits, glitch, noise: voltage.noise(all), top: quantile(&mut levels, 0.5) }
    }

    /// The signed volts at which it settles, if it ever comes on.
    pub fn level(&self) -> Option<f64> {
        let lowest = self.voltage.extremes(0..self.voltage.len())?.0;
        let stated =
            [self.limits.min, self.limits.typ, self.limits.max].into_iter().flatten().map(f64::abs).reduce(f64::min);
        // A steady trace far below the rail's level is leakage, not a rail that is always on.
        let leaks = lowest > self.top / 2.0 - SURE * self.noise && self.top < stated.unwrap_or(2.0) / 2.0;
        (self.top > (SURE * self.noise).max(0.15) && !leaks).then_some(self.top * self.sign)
    }

    pub fn track(&self, edges: &[(Direction, Level)], remarks: &mut Remarks) -> Track {
        let count = self.voltage.len();
        let off_until = self.voltage.time(count);
        if self.level().is_none() {
            return Track { off_until, ..Track::default() };
        }
        let expected = self.limits.typ.unwrap_or(1.8);
        if self.top < expected.abs() / 2.0 || (self.limits.typ.is_some() && expected * self.sign < 0.0) {
            let what = format!(
                "settles at {:.2} V, which is not its usual level; check the mapping and the probe's scale.",
                self.top * self.sign
            );
            remarks.add(&what, Time::ZERO);
        }
        let valleys = self.valleys();
        let mut periods = Vec::new();
        for at in 0..=valleys.len() {
            let (before, after) = (at.checked_sub(1).map(|at| &valleys[at]), valleys.get(at));
            let samples =
                before.map_or(0, |valley| valley.samples.end)..after.map_or(count, |valley| valley.samples.start);
            // A capture that begins or ends part-way up a ramp holds the end or the start of a period.
            let partway = |valley: &Valley, end: usize| {
                self.voltage.at(end) > self.voltage.at(valley.floor) + 0.1 * self.top + 2.0 * SURE * self.noise
            };
            let cut = after.is_some_and(|valley| before.is_none() && partway(valley, 0))
                || before.is_some_and(|valley| after.is_none() && partway(valley, count - 1));
            if !samples.is_empty() || cut {
                periods.push(self.period(self.plateau(samples), [before, after], edges, remarks));
            }
        }
        // After the last period, a rise that came to nothing still ends the off time.
        let last_floor = valleys.last().map_or(count, |valley| valley.floor);
        let lows = self.lows(last_floor..count);
        Track { periods, driven: None, off_until: lows.first().map_or(off_until, |low| self.voltage.span_of(low).end) }
    }

    fn valleys(&self) -> Vec<Valley> {
        let (voltage, count) = (self.voltage, self.voltage.len());
        let leave = 0.85 * self.top;
        let mut runs = voltage.runs_below(
            0..count,
            (0.8 * self.top).min(leave - 2.0 * SURE * self.noise).max(0.4 * self.top),
            leave,
        );
        runs.retain(|run| {
            let length = voltage.span_of(run).length();
            let deep = voltage.first(run.clone(), Side::Below(self.top / 2.0)).is_some();
            length >= SAG_IS_OFF || (deep && (length >= self.glitch || run.start == 0 || run.end == count))
        });
        let floor = |samples: &Range<usize>| match self
            .lows(samples.clone())
            .into_iter()
            .max_by_key(|low| voltage.span_of(low).length())
        {
            Some(low) => voltage
                .index(voltage.time(low.start) + voltage.span_of(&low).length() / 2)
                .clamp(low.start, low.end - 1),
            None => {
                let lowest = voltage.extremes(samples.clone()).map_or(0.0, |extremes| extremes.0);
                voltage.last(samples.clone(), Side::Below(lowest.next_up())).unwrap_or(samples.start)
            }
        };
        self.joined(runs).into_iter().map(|samples| Valley { floor: floor(&samples), samples }).collect()
    }

    /// The stretches below 10 %.
    fn lows(&self, samples: Range<usize>) -> Vec<Range<usize>> {
        let room = SURE * self.noise + 0.005 * self.top;
        self.joined(self.voltage.runs_below(samples, 0.1 * self.top - room.min(0.05 * self.top), 0.1 * self.top + room))
    }

    /// Runs that only a glitch parts are one.
    fn joined(&self, runs: Vec<Range<usize>>) -> Vec<Range<usize>> {
        let mut joined: Vec<Range<usize>> = Vec::new();
        for run in runs {
            match joined.last_mut() {
                Some(last) if self.voltage.time(run.start) - self.voltage.time(last.end) < self.glitch => {
                    last.end = run.end
                }
                _ => joined.push(run),
            }
        }
        joined
    }

    fn plateau(&self, samples: Range<usize>) -> Plateau {
        let voltage = self.voltage;
        let span = voltage.span_of(&samples);
        let quarter = |at: i64| {
            voltage.typical(Span::new(span.start + span.length() / 4 * at, span.start + span.length() / 4 * (at + 1)))
        };
        let quarters = [0, 1, 2, 3].map(quarter);
        let scatter = SURE * self.noise / (samples.len().clamp(1, 257) as f64).sqrt();
        let drifts = |a: usize, b: usize| (quarters[a] - quarters[b]).abs() > 0.01 * self.top + 3.0 * scatter;
        let cut = (samples.start == 0 && drifts(0, 1) && drifts(1, 2))
            || (samples.end == voltage.len() && drifts(2, 3) && drifts(1, 2));
        let own = voltage.typical(span);
        // Other periods tell the level of one that the capture cuts short.
        let borrowed = samples.is_empty() || (cut && self.top > quarters.into_iter().fold(0.0, f64::max));
        let level = if borrowed { self.top } else { own };
        let near_top = samples.start.saturating_sub(8)..samples.end;
        let step = voltage.smallest_step(near_top).unwrap_or(0.0).min(0.02 * level);
        let wander = if borrowed { 0.01 * level } else { (quarters[1] - quarters[2]).abs() / 2.0 };
        Plateau { samples, level, step, doubt: scatter + wander + step / 2.0, settled: borrowed || !cut }
    }

    /// The samples in which a period's rise or fall is looked for.
    fn flank(&self, plateau: &Plateau, valley: Option<&Valley>, direction: Direction) -> Range<usize> {
        let (voltage, samples) = (self.voltage, plateau.samples.clone());
        let nearly = Side::Above(0.99 * plateau.level - plateau.doubt);
        // Ringing or a dip just after a ramp is part of it; a sag later on is not.
        let beyond = |arrival: usize, outward: Range<usize>| {
            let find = if direction == Direction::On { Voltage::last } else { Voltage::first };
            let foot = find(&voltage, outward, Side::Below(0.2 * plateau.level)).unwrap_or(arrival);
            voltage.index(
                voltage.time(arrival) + (voltage.time(arrival) - voltage.time(foot)).min(SAG_IS_OFF).max(-SAG_IS_OFF),
            )
        };
        let middle = voltage.index(voltage.time(samples.start) + voltage.span_of(&samples).length() / 2);
        match direction {
            Direction::On => {
                let start = valley.map_or(0, |valley| valley.floor);
                let end = voltage.first(samples, nearly).map(|at| beyond(at, start..at).min(middle).max(at) + 1);
                start..end.unwrap_or(plateau.samples.end)
            }
            Direction::Off => {
                let end = valley.map_or(voltage.len(), |valley| valley.floor + 1);
                let start = voltage.last(samples, nearly).map(|at| beyond(at, at..end).max(middle).min(at));
                start.unwrap_or(plateau.samples.start)..end
            }
        }
    }

    fn period(
        &self,
        plateau: Plateau,
        valleys: [Option<&Valley>; 2],
        edges: &[(Direction, Level)],
        remarks: &mut Remarks,
    ) -> Period {
        let voltage = self.voltage;
        let moment =
            |direction: Direction, level: Level| self.moment(&plateau, valleys[direction as usize], direction, level);
        let [r10, r90] = [Level::LOW, Level::HIGH].map(|level| moment(Direction::On, level));
        let [f10, f90] = [Level::LOW, Level::HIGH].map(|level| moment(Direction::Off, level));
        let top = voltage.span_of(&plateau.samples);
        let floor_or = |valley: Option<&Valley>, end: usize| voltage.time(valley.map_or(end, |valley| valley.floor));
        let span = Span::new(
            r10.time.unwrap_or(floor_or(valleys[0], 0)),
            f10.time.unwrap_or(floor_or(valleys[1], voltage.len())),
        );

        self.remark_on_dip(r10.bounds.low.zip(r90.bounds.high), &plateau, Direction::On, remarks);
        self.remark_on_dip(f90.bounds.low.zip(f10.bounds.high), &plateau, Direction::Off, remarks);
        let length = |from: Moment, to: Moment| Some(to.time.ok()? - from.time.ok()?);
        let start = r90.bounds.high.unwrap_or(top.start) + length(r10, r90).unwrap_or(top.length() / 16) * 2;
        let end = f90.bounds.low.unwrap_or(top.end) - length(f90, f10).unwrap_or(top.length() / 2) / 4;
        let mut readings = Vec::new();
        if plateau.settled && !plateau.samples.is_empty() {
            readings = self.readings(&plateau, (start < end).then_some(Span::new(start, end)), remarks);
        }
        let crossings = edges.iter().map(|(direction, level)| moment(*direction, *level)).collect();
        Period { stretch: Stretch { on: r10, off: f10, span }, crossings, readings }
    }

    fn moment(&self, plateau: &Plateau, valley: Option<&Valley>, direction: Direction, level: Level) -> Moment {
        let voltage = self.voltage;
        let share = level.share_of(plateau.level);
        let doubt = plateau.step / 2.0 + if matches!(level, Level::Percent(_)) { plateau.doubt * share } else { 0.0 };
        // Noise that is finer than the converter's step does not show on a flat trace, but does tip a sample on a ramp.
        let threshold = Threshold { volts: share * plateau.level, noise: self.noise.max(plateau.step / 4.0), doubt };
        let flank = self.flank(plateau, valley, direction);
        let (from_start, to_end) =
            (valley.is_none_or(|v| v.samples.start == 0), valley.is_none_or(|v| v.samples.end == voltage.len()));
        let rests_at = |span: Span| voltage.typical(Span::new(span.end - span.length() / 8, span.end));
        match (threshold.crossing(voltage, flank.clone(), direction), direction) {
            // The true level is higher than any that shows, so the crossing is farther up the ramp.
            (Crossing::At(_, bounds), Direction::On) if !plateau.settled => {
                Moment::unseen(Unseen::Unsettled, Bounds { high: None, ..bounds })
            }
            (Crossing::At(_, bounds), Direction::Off) if !plateau.settled => {
                Moment::unseen(Unseen::Unsettled, Bounds { low: None, ..bounds })
            }
            (Crossing::At(time, bounds), _) => Moment::seen(time, bounds),
            (Crossing::Earlier(bounds), Direction::On) if valley.is_some() && !from_start => {
                Moment::unseen(Unseen::StartedHigh, bounds)
            }
            (Crossing::Earlier(bounds), _) if from_start || plateau.samples.start == 0 => {
                Moment::unseen(Unseen::BeforeStart, bounds)
            }
            (Crossing::Later(bounds), Direction::Off) if valley.is_some() => {
                let seen = valley.map_or(flank, |valley| {
                    valley.samples.start..if to_end { voltage.len() } else { valley.floor + 1 }
                });
                let fall = voltage.span_of(&seen);
                let (rest, over) = (rests_at(fall), !to_end || fall.length() >= NEVER_FALLS);
                let why = match (over, rest > threshold.volts + doubt) {
                    (true, true) => Unseen::NeverFell(rest * self.sign),
                    (true, false) => Unseen::InNoise,
                    (false, _) => Unseen::AfterEnd,
                };
                Moment::unseen(why, bounds)
            }
            (Crossing::Later(bounds), _) if plateau.samples.end == voltage.len() => {
                Moment::unseen(Unseen::AfterEnd, bounds)
            }
            (Crossing::Earlier(bounds) | Crossing::Later(bounds), _) => Moment::unseen(Unseen::InNoise, bounds),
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
        let enough = 2.0 * SURE * self.noise + plateau.step + 0.02 * plateau.level;
        let mut farthest = f64::NEG_INFINITY;
        let dip = (self.voltage.index(start)..=self.voltage.index(end)).find(|at| {
            farthest = farthest.max(sign * self.voltage.at(*at));
            farthest - sign * self.voltage.at(*at) > enough
        });
        if let Some(at) = dip {
            remarks.add(what, self.voltage.time(at));
        }
    }

    fn readings(&self, plateau: &Plateau, steady: Option<Span>, remarks: &mut Remarks) -> Vec<Reading> {
        let voltage = self.voltage;
        let slices = steady.map(|steady| voltage.slices(steady, self.glitch, 2048)).unwrap_or_default();
        // What a whole slice stays above or below is no noise.
        let low = slices.iter().map(|slice| slice.1).fold(plateau.level, f64::min);
        let high = slices.iter().map(|slice| slice.0).fold(plateau.level, f64::max);
        if let Some(steady) = steady {
            let sag = Side::Below(0.9 * plateau.level - SURE * self.noise - plateau.step);
            if let Some(at) = voltage.first(voltage.index(steady.start) + 1..voltage.index(steady.end), sag) {
                remarks.add("sags below 90 % while it is on, {at}. Look for a load step.", voltage.time(at));
            }
            let swing = quantile(&mut slices.iter().map(|(low, high)| high - low).collect::<Vec<_>>(), 0.5);
            if let Some(ripple) = self.limits.ripple.filter(|ripple| swing > *ripple + plateau.step) {
                let what = format!(
                    "shows more than its {} mV of ripple. The probe's own noise may be the cause: measure it with AC coupling.",
                    ripple * 1000.0
                );
                remarks.add(&what, steady.start);
            }
        }
        let peak = voltage.extremes(plateau.samples.clone()).map_or(plateau.level, |extremes| extremes.1);
        let signed = |quantity, value: f64, low: f64, high: f64| {
            let (a, b) = ((low - plateau.step / 2.0) * self.sign, (high + plateau.step / 2.0) * self.sign);
            Reading { quantity, value: value * self.sign, low: a.min(b), high: a.max(b) }
        };
        vec![
            signed(Quantity::Level, plateau.level, low, high),
            signed(Quantity::Peak, peak, peak - SURE * self.noise, peak),
        ]
    }
}
