//! The top of one on-period of an analog rail, and the level at which it settles.

use std::ops::Range;

use super::noise::{MAINS_PERIOD, Noise};
use super::off_periods::RailTrace;
use super::voltage::{SURE, Side, Voltage, median};
use crate::panel::Direction;
use crate::time::{Span, Time};

/// The settled level is found among this many samples, and is about as sure as the median of half as many.
const PICKS: usize = 512;
/// Samples belong to one level if they are within this share of it, plus this many spreads of the noise.
const LEVEL_BAND: f64 = 0.005;
const LEVEL_BAND_IN_SPREADS: f64 = 2.5;
/// A median over many periods of the hum keeps at most this share of it.
const HUM_LEFT_IN_A_MEDIAN: f64 = 0.25;
/// Periods of one rail settle within this share of each other, so a borrowed level is this much less sure.
const PERIODS_DIFFER_BY: f64 = 0.01;
/// A top that moves by more than this share in a quarter of its length is still a ramp.
const DRIFT: f64 = 0.01;
/// The foot of a ramp, well clear of the noise at 0 V.
const FOOT: f64 = 0.3;
/// With fewer samples, a top cannot be told from a ramp.
const FEWEST_SAMPLES: usize = 8;
/// The largest converter step, as a share of the level, on a trace that shows steps and on one that does not.
const LARGEST_STEP: f64 = 0.1;
const LARGEST_UNSEEN_STEP: f64 = 0.02;
const SAMPLES_SEARCHED_FOR_STAIRS: usize = 4096;
/// With more hum than this share of the level, a window must span a whole period of the mains.
const NOTABLE_HUM: f64 = 0.005;
/// Windows that differ by less than this share of the level hold the same level.
const SAME_LEVEL: f64 = 0.003;
/// The level beside a ramp is looked for in half of the top, which is cut into at least this many windows.
const WINDOWS_IN_A_TOP: i64 = 16;
/// Below this share, a steady level beside the ramp is a pause in the ramp.
const UP_ABOVE: f64 = 0.9;
/// Another period shows the rail's usual level if it reaches this share of it, after an off time below half.
const REACHES_USUAL: f64 = 0.95;
/// A piece that is above this share of the usual level cannot be a ramp towards it.
const ABOVE_USUAL: f64 = 1.02;
/// A level is held if one in this many samples gathers around it.
const HELD_BY_ONE_IN: usize = 8;

/// Where a top's level comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Settling {
    Seen,
    /// The capture cuts it short, and other periods tell the level.
    Borrowed,
    /// The capture cuts it short, so the true level is higher than any that shows.
    Unknown,
}

pub struct Top<'a> {
    pub voltage: Voltage<'a>,
    pub noise: Noise,
    pub samples: Range<usize>,
    pub level: f64,
    pub settling: Settling,
    /// The converter's step.
    pub step: f64,
    /// How far the settled level could be from `level`.
    pub doubt: f64,
    /// By direction: the level next to that ramp. A load can make it differ from the settled level.
    pub beside: [f64; 2],
}

/// The highest level around which many of the values gather. Unlike a median, a slow fall does not move it.
pub fn highest_held(volts: &mut [f64], band: f64) -> f64 {
    volts.sort_by(f64::total_cmp);
    let groups = || volts.windows(volts.len() / HELD_BY_ONE_IN + 1);
    let width = |group: &[f64]| group[group.len() - 1] - group[0];
    let narrow = groups().map(width).fold(f64::INFINITY, f64::min) * 2.0 + band / 4.0;
    let Some(group) = groups().rfind(|group| width(group) <= narrow) else { return 0.0 };
    let middle = group[group.len() / 2];
    median(volts.iter().copied().filter(|volts| (volts - middle).abs() <= band))
}

/// The level that has the most values within `band` of it, and the share of the values that are.
pub fn longest_held(volts: &mut [f64], band: f64) -> (f64, f64) {
    volts.sort_by(f64::total_cmp);
    let group_from = |first: usize| first..volts.partition_point(|other| *other <= volts[first] + 2.0 * band);
    match (0..volts.len()).map(group_from).max_by_key(|group| group.len()) {
        Some(group) => (volts[group.start + group.len() / 2], group.len() as f64 / volts.len() as f64),
        None => (0.0, 0.0),
    }
}

impl<'a> Top<'a> {
    pub fn new(rail: RailTrace<'a>, samples: Range<usize>) -> Self {
        let RailTrace { voltage, noise, usual_level, .. } = rail;
        let band = LEVEL_BAND * usual_level + LEVEL_BAND_IN_SPREADS * noise.spread;
        let (level, _) = longest_held(&mut voltage.picks(voltage.span_of(&samples), PICKS), band);
        let averaged = samples.len().clamp(1, PICKS / 2) as f64;
        let doubt = SURE * noise.white / averaged.sqrt() + HUM_LEFT_IN_A_MEDIAN * noise.slow;
        let mut top =
            Self { voltage, noise, samples, level, settling: Settling::Seen, step: 0.0, doubt, beside: [level; 2] };
        if top.samples.is_empty() || top.is_cut_short() {
            if top.samples.is_empty() || settles_elsewhere(voltage, usual_level, &top.samples) {
                top.settling = Settling::Borrowed;
                top.level = usual_level;
                top.doubt += PERIODS_DIFFER_BY * usual_level;
            } else {
                top.settling = Settling::Unknown;
            }
        }
        top.step = top.converter_step();
        top.doubt += top.step / 2.0;
        top.beside = Direction::BOTH.map(|direction| top.level_beside(direction).unwrap_or(top.level));
        top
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
        let drifts = |at: usize| (quarters[at] - quarters[at + 1]).abs() > DRIFT * self.level + 2.0 * self.doubt;
        if drifts(1) && (at_start && drifts(0) || at_end && drifts(2)) {
            return true;
        }
        // Noise hides the drift of a short piece, but such a piece is shorter than the rest of its ramp.
        let foot = Side::Below(FOOT * self.level + self.noise.offset);
        let ramp = match (at_start, at_end) {
            (true, false) => {
                voltage.time(voltage.first(samples.end..voltage.len(), foot).unwrap_or(usize::MAX)) - span.end
            }
            (false, true) => span.start - voltage.time(voltage.last(0..samples.start, foot).unwrap_or(0)),
            (true, true) => Time::ZERO,
            (false, false) => return false,
        };
        samples.len() < FEWEST_SAMPLES || span.length() < (ramp * 2).min(MAINS_PERIOD)
    }

    fn converter_step(&self) -> f64 {
        let voltage = self.voltage;
        let near_top = self.samples.start.saturating_sub(FEWEST_SAMPLES)..self.samples.end;
        let smallest = voltage.smallest_step(near_top.clone()).unwrap_or(0.0);
        // A clean ramp of a few samples has large changes too, but holds no value twice.
        let is_stair = |at: usize| {
            let volts = voltage.at(at);
            volts == voltage.at(at + 1) && (self.level / 2.0..self.level - smallest / 2.0).contains(&volts)
        };
        let shows_steps = self.noise.spread > 0.0 || near_top.take(SAMPLES_SEARCHED_FOR_STAIRS).any(is_stair);
        smallest.min(self.level.abs() * if shows_steps { LARGEST_STEP } else { LARGEST_UNSEEN_STEP })
    }

    /// The first steady level from one end inward, if it surely differs from the settled one.
    fn level_beside(&self, direction: Direction) -> Option<f64> {
        let hums = self.noise.slow > NOTABLE_HUM * self.level;
        let span = self.span();
        let length = (if hums { MAINS_PERIOD } else { MAINS_PERIOD / 4 }).min(span.length() / WINDOWS_IN_A_TOP);
        let window = |at: i64| {
            let start =
                if direction == Direction::On { span.start + length * at } else { span.end - length * (at + 1) };
            self.voltage.typical(Span::new(start, start + length))
        };
        let same = |a: f64, b: f64| (a - b).abs() <= SAME_LEVEL * self.level + self.doubt + self.noise.spread / 2.0;
        let mut pairs = (1..WINDOWS_IN_A_TOP / 2).map(|at| (window(at - 1), window(at)));
        let (_, steady) = pairs.find(|(outer, inner)| same(*outer, *inner))?;
        let is_up = steady > UP_ABOVE * self.level;
        (self.settling == Settling::Seen && is_up && !same(steady, self.level)).then_some(steady)
    }
}

/// Whether the rail reaches its usual level in another on-period than that of `samples`.
fn settles_elsewhere(voltage: Voltage, usual_level: f64, samples: &Range<usize>) -> bool {
    let (low, high) = (Side::Below(usual_level / 2.0), Side::Above(REACHES_USUAL * usual_level));
    let earlier = voltage.last(0..samples.start, low).and_then(|off| voltage.last(0..off, high));
    let later = voltage.first(samples.end..voltage.len(), low).and_then(|off| voltage.first(off..voltage.len(), high));
    let own_level = voltage.typical(voltage.span_of(samples));
    earlier.or(later).is_some() && own_level < ABOVE_USUAL * usual_level
}

#[cfg(test)]
mod tests {
    use super::super::test_traces::{GLITCH, eight_bits, good_rail, lines, voltage, with_stretch};
    use super::*;

    /// The top from `start_ms` to `end_ms` of a trace that is `length_ms` long.
    fn top_of(length_ms: i64, [start_ms, end_ms]: [usize; 2], volts_at: impl Fn(f64) -> f64) -> (Settling, [f64; 3]) {
        let trace = eight_bits(length_ms, volts_at);
        let top = Top::new(RailTrace::new(voltage(&trace), GLITCH), start_ms * 100..end_ms * 100);
        (top.settling, [top.level, top.beside[0], top.step].map(|volts| (volts * 100.0).round() / 100.0))
    }

    #[test]
    fn the_level_is_the_one_held_longest_and_a_load_shows_beside_the_ramp() {
        assert_eq!(top_of(300, [24, 200], good_rail), (Settling::Seen, [3.3, 3.3, 0.02]));
        assert_eq!(top_of(300, [24, 200], with_stretch(good_rail, 60.0, 140.0, 3.1)).1, [3.1, 3.3, 0.02]);
        assert_eq!(top_of(300, [24, 200], with_stretch(good_rail, 24.0, 30.0, 2.9)).1, [3.3, 3.3, 0.02]);
    }

    #[test]
    fn a_ramp_at_the_end_borrows_its_level_only_from_another_period() {
        assert_eq!(top_of(60, [50, 60], lines(&[(20.0, 0.0), (80.0, 3.3)])).0, Settling::Unknown);
        let twice = |ms| good_rail(ms) + lines(&[(260.0, 0.0), (302.0, 3.3)])(ms);
        assert_eq!(top_of(300, [296, 300], twice).0, Settling::Borrowed);
    }

    #[test]
    fn a_slow_fall_does_not_move_the_highest_held_level() {
        let mut volts: Vec<f64> = (0..80).map(|at| f64::from(at) / 25.0).chain([3.3; 20]).collect();
        assert_eq!(highest_held(&mut volts, 0.03), 3.3);
    }
}
