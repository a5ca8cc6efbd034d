//! Video on one wire of a differential pair. The wire swings around its common mode while the clock runs.
//!
//! A stopped clock may keep its common mode, and an idle wire may be biased to any level, so the level alone does not
//! tell. The clock is far faster than the samples, which catch it high or low by chance.

use std::ops::Range;

use super::voltage::{Side, Voltage, median, quantile, scattered};
use crate::measure::track::Period;
use crate::time::{Bounds, Span, Time};
use crate::timeline::{Moment, OnPeriod, Unseen};

/// The swing is looked for in this many windows of this many samples.
const WINDOWS: usize = 1024;
const WINDOW: usize = 48;
/// Peak to peak, in volts. LVDS and eDP lie well inside this, noise below it, and logic levels above it.
const SWING_VOLTS: Range<f64> = 0.12..0.9;
/// A swing is at least this many converter steps, or else it may be the last bit flickering.
const FEWEST_STEPS: f64 = 3.0;
/// The middle half of a clock's samples spans this share of their whole spread. That of noise spans 0.41.
const TWO_LEVEL_SHARE: f64 = 0.6;
/// A clock crosses its middle at least this often in a window. A step or hum does not.
const FEWEST_CROSSINGS_IN_A_WINDOW: usize = 8;
/// Chance makes one window of noise in a hundred look like a clock. In a clock, the next windows do too.
const WINDOWS_IN_A_ROW: usize = 4;
/// A sample is high or low from this share of the way out from the middle, or from this many deviations of the noise.
const LEAST_THRESHOLD: f64 = 0.5;
const THRESHOLD_IN_DEVIATIONS: f64 = 3.0;
/// Farther than this many amplitudes from the common mode, the wire is not driven by the clock.
const BAND_IN_AMPLITUDES: f64 = 2.5;
/// Chance leaves a running clock on one side for this many samples less than once in ten thousand million.
const LONGEST_PAUSE: usize = 48;
/// A burst with fewer crossings is a step passing through, or noise.
const FEWEST_CROSSINGS: usize = 12;

pub struct Swing<'a> {
    voltage: Voltage<'a>,
    pub common_mode: f64,
    /// Half of peak to peak.
    amplitude: f64,
    /// How far from the common mode a sample is high or low.
    threshold: f64,
    glitch: Time,
}

impl<'a> Swing<'a> {
    /// `None` if no part of the trace shows a swing.
    pub fn find(voltage: Voltage<'a>, glitch: Time) -> Option<Self> {
        let room = voltage.len().checked_sub(WINDOW * WINDOWS_IN_A_ROW)?;
        let starts = (0..WINDOWS).map(|place| (room as f64 * scattered(place)) as usize);
        let in_a_row = |start: usize| {
            let all_swing = (1..WINDOWS_IN_A_ROW).all(|next| swing_in(voltage, start + next * WINDOW).is_some());
            swing_in(voltage, start).filter(|_| all_swing)
        };
        let found: Vec<(f64, f64)> = starts.clone().filter_map(in_a_row).collect();
        if found.is_empty() {
            return None;
        }
        let common_mode = median(found.iter().map(|(middle, _)| *middle));
        let amplitude = median(found.iter().map(|(_, amplitude)| *amplitude));
        // The quietest tenth of the windows shows the scope's own noise, unless the clock runs in them too.
        let noise = quantile(&mut starts.map(|start| voltage.noise(start..start + WINDOW)).collect::<Vec<_>>(), 0.1);
        let noise = if noise < amplitude / 2.0 { noise } else { 0.0 };
        let threshold = (THRESHOLD_IN_DEVIATIONS * noise).clamp(LEAST_THRESHOLD * amplitude, amplitude * 0.9);
        Some(Self { voltage, common_mode, amplitude, threshold, glitch })
    }

    /// A stop that keeps the common mode shows only if it is longer than this many samples.
    pub const SHORTEST_STOP: usize = LONGEST_PAUSE;

    /// Whenever the clock runs.
    pub fn periods(&self) -> Vec<Period> {
        let mut periods = Vec::new();
        for driven in self.near_common_mode() {
            for burst in self.bursts_in(driven.clone()) {
                periods.push(self.period(burst, &driven));
            }
        }
        periods
    }

    /// Whenever the wire is above half of its common mode, and so could feed a panel that is off.
    pub fn driven_periods(&self) -> Vec<Period> {
        let (voltage, half) = (self.voltage, self.common_mode / 2.0);
        if half <= self.amplitude {
            // A differential probe shows no common mode.
            return self.periods();
        }
        let period = |run: Range<usize>| {
            let step = |index: usize| Moment::seen(voltage.time(index), voltage.span_of(&(index - 1..index + 1)));
            let span = voltage.span_of(&run);
            let on = if run.start > 0 {
                step(run.start)
            } else {
                Moment::unseen(Unseen::BeforeStart, Bounds::at_most(span.start))
            };
            let off = if run.end < voltage.len() {
                step(run.end)
            } else {
                Moment::unseen(Unseen::AfterEnd, Bounds::at_least(span.end))
            };
            OnPeriod::between(on, off, span).into()
        };
        let runs = voltage.runs(voltage.all(), Side::Above(half + self.threshold), Side::Below(half));
        runs.into_iter().filter(|run| voltage.duration_of(run) > self.glitch).map(period).collect()
    }

    fn sides(&self, distance: f64) -> [Side; 2] {
        [Side::Above(self.common_mode + distance), Side::Below(self.common_mode - distance)]
    }

    /// The stretches in which the wire stays near its common mode, but for glitches.
    fn near_common_mode(&self) -> Vec<Range<usize>> {
        let voltage = self.voltage;
        let mut away: Vec<Range<usize>> = self
            .sides(BAND_IN_AMPLITUDES * self.amplitude + self.threshold)
            .into_iter()
            .flat_map(|side| voltage.runs(voltage.all(), side, side.opposite(self.amplitude)))
            .filter(|run| voltage.duration_of(run) > self.glitch || run.start == 0 || run.end == voltage.len())
            .collect();
        away.sort_by_key(|run| run.start);
        let (mut near, mut from) = (Vec::new(), 0);
        for run in away {
            near.push(from..run.start);
            from = run.end;
        }
        near.push(from..voltage.len());
        near.retain(|samples| samples.len() > FEWEST_CROSSINGS);
        near
    }

    /// The first sample from `from` on by which the wire has been both high and low, and the last one on the old side.
    fn next_crossing(&self, from: usize, end: usize) -> Option<(usize, usize)> {
        let [high, low] = self.sides(self.threshold);
        let (first_high, first_low) = (self.voltage.first(from..end, high)?, self.voltage.first(from..end, low)?);
        let (after, old_side) = if first_high < first_low { (first_low, high) } else { (first_high, low) };
        Some((self.voltage.last(from..after, old_side)?, after))
    }

    /// Runs of crossings with no long pause between them, each from its first crossing to its last.
    fn bursts_in(&self, samples: Range<usize>) -> Vec<Burst> {
        let voltage = self.voltage;
        let is_pause =
            |from: usize, to: usize| to - from > LONGEST_PAUSE && voltage.duration_of(&(from..to)) > self.glitch;
        let mut bursts: Vec<Burst> = Vec::new();
        let mut from = samples.start;
        while let Some((before, after)) = self.next_crossing(from, samples.end) {
            match bursts.last_mut() {
                Some(burst) if !is_pause(burst.last[1], after) => {
                    burst.last = [before, after];
                    burst.crossings += 1;
                }
                // A wire that rests on one side has its first crossing where the rest ends.
                _ => bursts.push(Burst { first: [before, after], last: [before, after], crossings: 1 }),
            }
            from = self.skip_while_swinging(after, samples.end);
            if let Some(burst) = bursts.last_mut().filter(|_| from > after) {
                burst.last = [from, from];
                burst.crossings += FEWEST_CROSSINGS;
            }
        }
        bursts.retain(|burst| burst.crossings >= FEWEST_CROSSINGS);
        bursts
    }

    /// Leaps over blocks that hold both a high and a low, and stops at the start of the last of them.
    /// A pause cannot hide between them, and a long run of video then costs little.
    fn skip_while_swinging(&self, from: usize, end: usize) -> usize {
        const BLOCK: usize = LONGEST_PAUSE / 2;
        let [high, low] = self.sides(self.threshold);
        let swings = |start: usize| {
            let extremes = self.voltage.extremes(start..(start + BLOCK).min(end));
            extremes.is_some_and(|(lowest, highest)| low.holds(lowest) && high.holds(highest))
        };
        let blocks = (from..end).step_by(BLOCK).take_while(|start| swings(*start)).count();
        // A few blocks can be noise, so their crossings are counted one by one.
        if blocks < WINDOWS_IN_A_ROW { from } else { from + (blocks - 1) * BLOCK }
    }

    fn period(&self, burst: Burst, driven: &Range<usize>) -> Period {
        let voltage = self.voltage;
        let time = |index: usize| voltage.time(index);
        // The clock may run for a while before a sample shows it, but not before the wire is driven.
        let earliest = burst.first[1].saturating_sub(LONGEST_PAUSE / 2);
        let on = if driven.start == 0 && burst.first[1] <= LONGEST_PAUSE {
            Moment::unseen(Unseen::BeforeStart, Bounds::at_most(time(burst.first[1])))
        } else if earliest <= driven.start {
            Moment::seen(time(driven.start), Span::new(time(driven.start.saturating_sub(1)), time(burst.first[1])))
        } else {
            Moment::seen(time(burst.first[1]), Span::new(time(earliest), time(burst.first[1])))
        };
        let latest = burst.last[1] + LONGEST_PAUSE / 2;
        let off = if driven.end == voltage.len() && burst.last[1] + LONGEST_PAUSE >= voltage.len() {
            Moment::unseen(Unseen::AfterEnd, Bounds::at_least(time(burst.last[1])))
        } else if latest >= driven.end {
            Moment::seen(time(driven.end), Span::new(time(burst.last[1] - 1), time(driven.end)))
        } else {
            Moment::seen(time(burst.last[1]), Span::new(time(burst.last[1] - 1), time(latest)))
        };
        let span = Span::new(on.time.unwrap_or(voltage.span().start), off.time.unwrap_or(voltage.span().end));
        OnPeriod::between(on, off, span).into()
    }
}

/// Its first and last crossings, each as the samples on the old side and on the new.
struct Burst {
    first: [usize; 2],
    last: [usize; 2],
    crossings: usize,
}

/// The middle and the amplitude of a window of samples, if it looks like a clock.
fn swing_in(voltage: Voltage, start: usize) -> Option<(f64, f64)> {
    let (lowest, highest) = voltage.extremes(start..start + WINDOW)?;
    if highest - lowest < SWING_VOLTS.start {
        return None;
    }
    let mut volts: Vec<f64> = (start..start + WINDOW).map(|index| voltage.at(index)).collect();
    let middle = (lowest + highest) / 2.0;
    let crossings = volts.windows(2).filter(|pair| (pair[0] < middle) != (pair[1] < middle)).count();
    let [bottom, low, high, top] = [0.05, 0.25, 0.75, 0.95].map(|share| quantile(&mut volts, share));
    let mut steps = volts.clone();
    steps.sort_by(f64::total_cmp);
    steps.dedup();
    // Exactly two values are a clock without noise, or one bit flickering. Only their distance tells which.
    let step =
        voltage.smallest_step(start..start + WINDOW).filter(|_| steps.len() > 2).unwrap_or(SWING_VOLTS.start / 1.5);
    let is_clock = crossings >= FEWEST_CROSSINGS_IN_A_WINDOW
        && high - low >= TWO_LEVEL_SHARE * (top - bottom)
        && high - low >= FEWEST_STEPS * step
        && SWING_VOLTS.contains(&(high - low));
    is_clock.then_some(((low + high) / 2.0, (high - low) / 2.0))
}

#[cfg(test)]
mod tests {
    use super::super::test_traces::{GLITCH, random, scope, voltage};
    use super::*;

    /// The on-periods in whole ms, of a wire that swings by `swing(ms)` around `rest(ms)`.
    fn periods(noise: f64, step: f64, rest: impl Fn(f64) -> f64, swing: impl Fn(f64) -> f64) -> Option<Vec<[f64; 2]>> {
        let mut random = random();
        let trace =
            scope(300, noise, step, |ms| rest(ms) + swing(ms) / 2.0 * (2.5 * (7.0 * random()).sin()).clamp(-1.0, 1.0));
        let periods = Swing::find(voltage(&trace), GLITCH)?.periods();
        Some(
            periods
                .iter()
                .map(|period| [period.span().start, period.span().end].map(|time| time.as_ms().round()))
                .collect(),
        )
    }

    fn during(start: f64, end: f64, volts: f64) -> impl Fn(f64) -> f64 {
        move |ms| if (start..end).contains(&ms) { volts } else { 0.0 }
    }

    #[test]
    fn video_is_on_while_it_swings_whatever_level_it_rests_at() {
        for idle in [0.0, 1.025, 1.2, 1.375, 3.3] {
            let rest = |ms: f64| if (50.0..250.0).contains(&ms) { 1.2 } else { idle };
            assert_eq!(periods(0.012, 0.02, rest, during(50.0, 250.0, 0.35)), Some(vec![[50.0, 250.0]]), "{idle}");
        }
    }

    #[test]
    fn a_clock_that_stops_for_a_millisecond_is_off_on_a_coarse_range_too() {
        let swing = |ms| during(50.0, 250.0, 0.35)(ms) - during(100.0, 101.5, 0.35)(ms);
        for (noise, step) in [(0.012, 0.02), (0.048, 0.08), (0.0, 0.0)] {
            assert_eq!(periods(noise, step, during(50.0, 250.0, 1.2), swing).unwrap().len(), 2, "{noise}");
        }
    }

    #[test]
    fn noise_and_logic_levels_are_no_swing() {
        for (noise, step, swing) in [(0.08, 0.02, 0.0), (0.06, 0.16, 0.0), (0.012, 0.02, 0.08), (0.012, 0.02, 1.8)] {
            assert_eq!(
                periods(noise, step, during(50.0, 250.0, 1.2), during(50.0, 250.0, swing)),
                None,
                "{noise} {swing}"
            );
        }
    }
}
