//! The top of one on-period of an analog rail: the level at which it settles, and what it does there.

use std::ops::Range;

use super::noise::{MAINS_PERIOD, Noise};
use super::track::Remarks;
use super::voltage::{SURE, Side, Voltage, quantile};
use super::{Quantity, Reading};
use crate::panel::{Direction, RailVolts};
use crate::time::{Span, Time};

/// Where a plateau's level comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Settling {
    Seen,
    /// The capture cuts it short, and other periods tell the level.
    Borrowed,
    /// The capture cuts it short, so the true level is higher than any that shows.
    Unknown,
}

pub struct Plateau<'a> {
    voltage: Voltage<'a>,
    noise: Noise,
    pub samples: Range<usize>,
    pub level: f64,
    pub settling: Settling,
    /// The converter's step.
    pub step: f64,
    /// How far the settled level could be from `level`.
    pub doubt: f64,
    /// By direction: the level next to that ramp, which a load can make another.
    pub beside: [f64; 2],
}

/// The highest level around which an eighth of the values gather. Unlike a median, a slow fall does not move it.
pub fn highest_held(volts: &mut [f64], band: f64) -> f64 {
    volts.sort_by(f64::total_cmp);
    let groups = || volts.windows(volts.len() / 8 + 1);
    let width = |group: &[f64]| group[group.len() - 1] - group[0];
    let narrow = groups().map(width).fold(f64::INFINITY, f64::min) * 2.0 + band / 4.0;
    let Some(group) = groups().rfind(|group| width(group) <= narrow) else { return 0.0 };
    let middle = group[group.len() / 2];
    quantile(&mut volts.iter().copied().filter(|volts| (volts - middle).abs() <= band).collect::<Vec<_>>(), 0.5)
}

/// The level that has the most values within `band` of it.
fn longest_held(volts: &mut [f64], band: f64) -> f64 {
    volts.sort_by(f64::total_cmp);
    let group_from = |first: usize| first..volts.partition_point(|other| *other <= volts[first] + 2.0 * band);
    let group = (0..volts.len()).map(group_from).max_by_key(|group| group.len());
    group.map_or(0.0, |group| volts[group.start + group.len() / 2])
}

impl<'a> Plateau<'a> {
    /// `top` is where the rail usually settles.
    pub fn new(voltage: Voltage<'a>, noise: Noise, top: f64, samples: Range<usize>) -> Self {
        let own = longest_held(&mut voltage.picks(voltage.span_of(&samples), 512), 0.005 * top + 2.5 * noise.stray);
        let doubt = SURE * noise.white / (samples.len().clamp(1, 257) as f64).sqrt() + noise.slow / 4.0;
        let mut plateau =
            Self { voltage, noise, samples, level: own, settling: Settling::Seen, step: 0.0, doubt, beside: [own; 2] };
        if plateau.samples.is_empty() || plateau.is_cut_short() {
            if plateau.samples.is_empty() || holds_elsewhere(voltage, top, &plateau.samples) {
                (plateau.settling, plateau.level, plateau.doubt) = (Settling::Borrowed, top, doubt + 0.01 * top);
            } else {
                plateau.settling = Settling::Unknown;
            }
        }
        plateau.step = plateau.converter_step();
        plateau.doubt += plateau.step / 2.0;
        plateau.beside = Direction::BOTH.map(|direction| plateau.level_beside(direction).unwrap_or(plateau.level));
        plateau
    }

    pub fn span(&self) -> Span {
        self.voltage.span_of(&self.samples)
    }

    /// Whether it is only the piece of a ramp at which the capture begins or ends.
    fn is_cut_short(&self) -> bool {
        let (voltage, samples, span) = (self.voltage, &self.samples, self.span());
        let (at_start, at_end) = (samples.start == 0, samples.end == voltage.len());
        let quarter = span.length() / 4;
        let quarters = [0, 1, 2, 3]
            .map(|at| voltage.typical(Span::new(span.start + quarter * at, span.start + quarter * (at + 1))));
        let drifts = |at: usize| (quarters[at] - quarters[at + 1]).abs() > 0.01 * self.level + 2.0 * self.doubt;
        if drifts(1) && (at_start && drifts(0) || at_end && drifts(2)) {
            return true;
        }
        // Noise hides the drift of a short piece, but its ramp then lasts longer than it does.
        let foot = Side::Below(0.3 * self.level + self.noise.offset);
        let ramp = match (at_start, at_end) {
            (true, false) => {
                voltage.time(voltage.first(samples.end..voltage.len(), foot).unwrap_or(usize::MAX)) - span.end
            }
            (false, true) => span.start - voltage.time(voltage.last(0..samples.start, foot).unwrap_or(0)),
            (true, true) => Time::ZERO,
            (false, false) => return false,
        };
        samples.len() < 8 || span.length() < (ramp * 2).min(MAINS_PERIOD)
    }

    fn converter_step(&self) -> f64 {
        let voltage = self.voltage;
        let near_top = self.samples.start.saturating_sub(8)..self.samples.end;
        let smallest = voltage.smallest_step(near_top.clone()).unwrap_or(0.0);
        // A clean ramp of a few samples has large changes too, but holds no value twice.
        let is_stair = |at: usize| {
            let volts = voltage.at(at);
            volts == voltage.at(at + 1) && (0.5 * self.level..self.level - smallest / 2.0).contains(&volts)
        };
        let shows = self.noise.stray > 0.0 || near_top.take(4096).any(is_stair);
        smallest.min(self.level.abs() * if shows { 0.1 } else { 0.02 })
    }

    /// The first steady level from one end inward, if it surely differs from the settled one.
    fn level_beside(&self, direction: Direction) -> Option<f64> {
        let hums = self.noise.slow > 0.005 * self.level;
        let span = self.span();
        let length = (if hums { MAINS_PERIOD } else { MAINS_PERIOD / 4 }).min(span.length() / 16);
        let window = |at: i64| {
            let start =
                if direction == Direction::On { span.start + length * at } else { span.end - length * (at + 1) };
            self.voltage.typical(Span::new(start, start + length))
        };
        let same = |a: f64, b: f64| (a - b).abs() <= 0.003 * self.level + self.doubt + self.noise.stray / 2.0;
        let steady = (0..7).map(|at| (window(at), window(at + 1))).find(|(outer, inner)| same(*outer, *inner))?.1;
        // Below 90 %, it is a shelf on the ramp.
        let is_up = steady > 0.9 * self.level;
        (self.settling == Settling::Seen && is_up && !same(steady, self.level)).then_some(steady)
    }

    /// Its level over `steady` and its peak. `sign` turns them back into the pin's volts.
    pub fn readings(&self, steady: Option<Span>, glitch: Time, limits: RailVolts, sign: f64) -> Vec<Reading> {
        let (voltage, noise) = (self.voltage, self.noise);
        let reading = |quantity, value: f64, low: f64, high: f64| {
            let low = (low - self.step / 2.0 - noise.offset.max(0.0)) * sign;
            let high = (high + self.step / 2.0 - noise.offset.min(0.0)) * sign;
            Reading { quantity, value: value * sign, low: low.min(high), high: low.max(high) }
        };
        // What a whole slice stays above or below is no noise.
        let slices = steady.map(|steady| voltage.slices(steady, glitch, 2048)).unwrap_or_default();
        let low = slices.iter().map(|slice| slice.1).fold(self.level, f64::min);
        let high = slices.iter().map(|slice| slice.0).fold(self.level, f64::max);
        let is_outside = |held: &Reading| {
            limits.min.is_some_and(|min| held.high < min) || limits.max.is_some_and(|max| held.low > max)
        };
        let around = |held: f64| reading(Quantity::Level, held, held - noise.room(), held + noise.room());
        let settled = reading(Quantity::Level, self.level, low, high);
        // A sag that surely leaves the range is a miss, however good the rest is.
        let level = [settled, around(low), around(high)].into_iter().find(is_outside).unwrap_or(settled);

        let peak = voltage.extremes(self.samples.clone()).map_or(self.level, |extremes| extremes.1);
        let highest = voltage.detected_peak().unwrap_or(peak);
        vec![level, reading(Quantity::Peak, peak, peak - noise.room(), highest)]
    }

    pub fn remark_on_steadiness(&self, steady: Span, glitch: Time, limits: RailVolts, remarks: &mut Remarks) {
        let voltage = self.voltage;
        let sag = Side::Below(0.9 * self.level - self.noise.room() - self.step);
        if let Some(at) = voltage.first(voltage.index(steady.start) + 1..voltage.index(steady.end), sag) {
            remarks.add("sags below 90 % while it is on, {at}. Look for a load step.", voltage.time(at));
        }
        let mut swings: Vec<f64> = voltage.slices(steady, glitch, 2048).iter().map(|(low, high)| high - low).collect();
        let swing = quantile(&mut swings, 0.5);
        if let Some(ripple) = limits.ripple.filter(|ripple| swing > *ripple + self.step) {
            let what = format!(
                "shows more than its {} mV of ripple. The probe's own noise may be the cause: measure it with AC coupling.",
                ripple * 1000.0
            );
            remarks.add(&what, steady.start);
        }
    }
}

/// Whether the rail also reaches `top` well away from `samples`.
fn holds_elsewhere(voltage: Voltage, top: f64, samples: &Range<usize>) -> bool {
    let (low, high) = (Side::Below(0.5 * top), Side::Above(0.95 * top));
    let earlier = voltage.last(0..samples.start, low).and_then(|off| voltage.last(0..off, high));
    let later = voltage.first(samples.end..voltage.len(), low).and_then(|off| voltage.first(off..voltage.len(), high));
    let own = voltage.typical(voltage.span_of(samples));
    earlier.or(later).is_some() && own < 1.02 * top
}
