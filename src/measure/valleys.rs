//! Where an analog rail is off: the valleys that part its on-periods.

use std::ops::Range;

use super::noise::Noise;
use super::plateau::highest_held;
use super::track::{GLITCH, Remarks};
use super::voltage::{Side, Voltage};
use crate::time::{Span, Time};

/// A sag below 80 % that lasts this long is an off time, even if the rail stays above half.
pub const SAG_IS_OFF: Time = Time::ms(25);

/// Between two on-periods, or between one and an end of the capture.
pub struct Valley {
    pub samples: Range<usize>,
    /// A sample in its longest stretch below 10 %, or else its lowest.
    pub floor: usize,
}

/// A rail's trace, turned so that on is up, with what holds for all of it.
#[derive(Clone, Copy)]
pub struct Terrain<'a> {
    pub voltage: Voltage<'a>,
    pub noise: Noise,
    /// Where it usually settles.
    pub top: f64,
    pub glitch: Time,
}

impl Terrain<'_> {
    pub fn valleys(&self) -> Vec<Valley> {
        let (voltage, count) = (self.voltage, self.voltage.len());
        let leave = 0.85 * self.top;
        let enter = (0.8 * self.top).min(leave - 2.0 * self.noise.room()).max(0.4 * self.top);
        let mut runs = voltage.runs_below(0..count, enter, leave);
        runs.retain(|run| {
            let length = voltage.span_of(run).length();
            let deep = voltage.first(run.clone(), Side::Below(self.top / 2.0)).is_some();
            length >= SAG_IS_OFF || (deep && (length >= self.glitch || run.start == 0 || run.end == count))
        });
        let runs = self.joined(runs).into_iter().flat_map(|run| self.parted(run));
        runs.map(|samples| Valley { floor: self.floor(&samples), samples }).collect()
    }

    /// A valley without the on-periods in it that settle lower than the others, as on battery.
    fn parted(&self, run: Range<usize>) -> Vec<Range<usize>> {
        let (lows, count) = (self.lows(run.clone()), self.voltage.len());
        let mut humps: Vec<Range<usize>> = lows.windows(2).map(|pair| pair[0].end..pair[1].start).collect();
        if let Some(first) = lows.first().filter(|_| run.start == 0) {
            humps.insert(0, 0..first.start);
        }
        humps.extend(lows.last().filter(|_| run.end == count).map(|last| last.end..count));
        let (mut parts, mut from) = (Vec::new(), run.start);
        for on in humps.into_iter().filter_map(|hump| self.top_of(hump)) {
            parts.push(from..on.start);
            from = on.end;
        }
        parts.push(from..run.end);
        parts.retain(|part| !part.is_empty());
        parts
    }

    /// The samples at which a hump holds a level, unless it is a runt or the tail of a fall.
    fn top_of(&self, hump: Range<usize>) -> Option<Range<usize>> {
        let voltage = self.voltage;
        if voltage.span_of(&hump).length() < SAG_IS_OFF {
            return None;
        }
        let level = highest_held(&mut voltage.picks(voltage.span_of(&hump), 256), 0.01 * self.top + self.noise.room());
        let near = Side::Above(0.85 * level);
        let samples = voltage.first(hump.clone(), near)?..voltage.last(hump.clone(), near)? + 1;
        let span = voltage.span_of(&samples);
        let middle = span.start + span.length() / 2;
        let slope = voltage.typical(Span::new(span.start, middle)) - voltage.typical(Span::new(middle, span.end));
        // At an end of the capture, a low level is more likely fed by an input.
        let least = if hump.start == 0 || hump.end == voltage.len() { 0.5 } else { 0.3 };
        (level > least * self.top && span.length() >= SAG_IS_OFF && slope.abs() < 0.04 * level).then_some(samples)
    }

    fn floor(&self, samples: &Range<usize>) -> usize {
        let voltage = self.voltage;
        let length = |low: &Range<usize>| voltage.span_of(low).length();
        if let Some(low) = self.lows(samples.clone()).into_iter().max_by_key(length) {
            return voltage.index(voltage.time(low.start) + length(&low) / 2).clamp(low.start, low.end - 1);
        }
        let lowest = voltage.extremes(samples.clone()).map_or(0.0, |extremes| extremes.0);
        voltage.last(samples.clone(), Side::Below(lowest.next_up())).unwrap_or(samples.start)
    }

    /// The stretches below 10 %.
    pub fn lows(&self, samples: Range<usize>) -> Vec<Range<usize>> {
        self.joined(self.lows_between_glitches(samples))
    }

    fn lows_between_glitches(&self, samples: Range<usize>) -> Vec<Range<usize>> {
        let (tenth, room) = (0.1 * self.top, self.noise.room() + 0.005 * self.top);
        self.voltage.runs_below(samples, tenth - room.min(tenth / 2.0), tenth + room)
    }

    fn only_a_glitch_parts(&self, earlier: &Range<usize>, later: &Range<usize>) -> bool {
        self.voltage.time(later.start) - self.voltage.time(earlier.end) <= self.glitch
    }

    fn joined(&self, runs: Vec<Range<usize>>) -> Vec<Range<usize>> {
        let mut joined: Vec<Range<usize>> = Vec::new();
        for run in runs {
            match joined.last_mut() {
                Some(last) if self.only_a_glitch_parts(last, &run) => last.end = run.end,
                _ => joined.push(run),
            }
        }
        joined
    }

    pub fn remark_on_runts(&self, valley: &Valley, remarks: &mut Remarks) {
        for pair in self.lows_between_glitches(valley.samples.clone()).windows(2) {
            let what = match self.only_a_glitch_parts(&pair[0], &pair[1]) {
                true => GLITCH,
                false => "rises above 10 % and falls back {at}. Look for a false start, or an input that feeds it.",
            };
            remarks.add(what, self.voltage.time(pair[0].end));
        }
    }
}
