//! Builds a trace from values as a reader finds them. Some of the values may be unknown.

use std::iter;
use std::ops::Range;

use fearless_simd::{Level, dispatch};

use super::analog::AnalogTrace;
use super::extremes::Extremes;
use super::samples::{BLOCK, CodeScale, Samples};
use super::signal::{ChannelData, DigitalTrace, Trace};
use super::times::{Times, TimesBuilder};
use crate::capture::memory::{self, OutOfMemory};
use crate::time::{Span, Time};

/// Instruments mark an over-range sample with a huge number, such as 9.9e37.
const LARGEST_VOLTS: f32 = 1e12;

#[inline(always)]
pub fn is_known(volts: f32) -> bool {
    volts.abs() < LARGEST_VOLTS
}

/// It has no early exit, so that the compiler uses vector instructions.
#[inline(always)]
fn are_known(volts: &[f32]) -> bool {
    let mut all = true;
    for volts in volts {
        all &= is_known(*volts);
    }
    all
}

#[derive(Default)]
pub struct AnalogBuilder {
    samples: Samples,
    /// The samples that do not fill a block yet.
    tail: Vec<f32>,
    /// Unknown values before the first known one and after the last. They are not part of the trace.
    unknown_before: usize,
    unknown_after: usize,
    /// Where the stored samples only repeat the last known value.
    gaps: Vec<Range<usize>>,
}

impl AnalogBuilder {
    /// For volts that were calculated from a converter's codes with this scale.
    pub fn for_codes(scale: CodeScale) -> Self {
        Self { samples: Samples::with_scale(scale), ..Self::default() }
    }

    /// How many values it was given, known or not.
    pub fn len(&self) -> usize {
        self.unknown_before + self.stored() + self.unknown_after
    }

    fn stored(&self) -> usize {
        self.samples.len() + self.tail.len()
    }

    fn stored_at(&self, index: usize) -> f32 {
        match index.checked_sub(self.samples.len()) {
            Some(place) => self.tail[place],
            None => self.samples.at(index),
        }
    }

    /// The values that it was given, with NaN for the unknown ones.
    pub fn values(&self) -> impl Iterator<Item = f32> {
        let mut gaps = self.gaps.iter().peekable();
        let stored = (0..self.stored()).map(move |index| {
            gaps.next_if(|gap| gap.end <= index);
            if gaps.peek().is_some_and(|gap| gap.contains(&index)) { f32::NAN } else { self.stored_at(index) }
        });
        iter::repeat_n(f32::NAN, self.unknown_before).chain(stored).chain(iter::repeat_n(f32::NAN, self.unknown_after))
    }

    pub fn push(&mut self, volts: f32) -> Result<(), OutOfMemory> {
        if is_known(volts) {
            self.close_gap()?;
            return self.store(&[volts]);
        }
        if self.stored() == 0 {
            self.unknown_before += 1;
        } else {
            self.unknown_after += 1;
        }
        Ok(())
    }

    pub fn extend(&mut self, volts: &[f32]) -> Result<(), OutOfMemory> {
        if !dispatch!(Level::new(), _ => are_known(volts)) || volts.is_empty() {
            return volts.iter().try_for_each(|volts| self.push(*volts));
        }
        self.close_gap()?;
        self.store(volts)
    }

    fn close_gap(&mut self) -> Result<(), OutOfMemory> {
        if self.unknown_after == 0 {
            return Ok(());
        }
        let gap = self.stored()..self.stored() + std::mem::take(&mut self.unknown_after);
        let last_known = self.stored_at(gap.start - 1);
        for _ in gap.clone() {
            self.store(&[last_known])?;
        }
        memory::push(&mut self.gaps, gap)
    }

    fn store(&mut self, mut volts: &[f32]) -> Result<(), OutOfMemory> {
        while !volts.is_empty() {
            let (now, later) = volts.split_at(volts.len().min(BLOCK - self.tail.len()));
            if now.len() == BLOCK {
                self.samples.push_block(now)?;
            } else {
                memory::reserve(&mut self.tail, now.len())?;
                self.tail.extend_from_slice(now);
            }
            if self.tail.len() == BLOCK {
                self.samples.push_block(&self.tail)?;
                self.tail.clear();
            }
            volts = later;
        }
        Ok(())
    }

    /// Takes a time for each value. `None` if no value is known.
    pub fn finish(mut self, times: &Times) -> Result<Option<ChannelData>, OutOfMemory> {
        if self.stored() == 0 {
            return Ok(None);
        }
        let times = times.slice(self.unknown_before..self.unknown_before + self.stored());
        if !self.tail.is_empty() {
            self.samples.push_block(&self.tail)?;
        }
        let mut gaps = Vec::new();
        memory::reserve(&mut gaps, self.gaps.len())?;
        gaps.extend(self.gaps.iter().map(|gap| Span::new(times.at(gap.start - 1), times.at(gap.end))));
        let span = Span::new(times.at(0), times.last());
        Ok(Some(ChannelData::new(span, gaps, Trace::Analog(AnalogTrace::from_samples(times, self.samples)))))
    }
}

/// A trace through the middle of a peak detector's pairs, with a time for each pair.
/// Read as they stand, the lows and highs would cross every threshold between them in each pair.
pub fn peak_middles(
    pairs: impl Iterator<Item = (f32, f32)>,
    times: &Times,
) -> Result<Option<ChannelData>, OutOfMemory> {
    let mut middles = AnalogBuilder::default();
    let mut peaks = Extremes::NONE;
    for (a, b) in pairs {
        middles.push(if is_known(a) && is_known(b) { a.midpoint(b) } else { f32::NAN })?;
        for volts in [a, b].into_iter().filter(|volts| is_known(*volts)) {
            peaks = peaks.join(Extremes { min: volts, max: volts });
        }
    }
    let mut signal = middles.finish(times)?;
    if let Some(ChannelData { trace: Trace::Analog(trace), .. }) = &mut signal {
        trace.detected_peaks = Some(peaks);
    }
    Ok(signal)
}

#[derive(Default, Clone)]
pub struct LogicBuilder {
    /// When the level was first known.
    start: Option<Time>,
    unknown_since: Option<Time>,
    initial: bool,
    toggles: TimesBuilder,
    gaps: Vec<Span>,
}

impl LogicBuilder {
    /// `None` is an unknown level. Times must not decrease.
    #[inline]
    pub fn set(&mut self, time: Time, level: Option<bool>) -> Result<(), OutOfMemory> {
        match (self.start, level) {
            (None, None) => {}
            (None, Some(level)) => {
                self.start = Some(time);
                self.initial = level;
            }
            (Some(_), None) => self.unknown_since = self.unknown_since.or(Some(time)),
            (Some(_), Some(level)) => {
                if let Some(since) = self.unknown_since.take().filter(|since| *since < time) {
                    memory::push(&mut self.gaps, Span::new(since, time))?;
                }
                if level != self.initial ^ (self.toggles.len() % 2 == 1) {
                    self.toggles.push(time)?;
                }
            }
        }
        Ok(())
    }

    /// Flips a known level at each of these picoseconds.
    pub fn toggle_at(&mut self, times: &[i64]) -> Result<(), OutOfMemory> {
        self.toggles.extend_from_ps(times)
    }

    pub fn points(&self) -> u64 {
        (self.toggles.len() + self.gaps.len()) as u64
    }

    pub fn was_ever_high(&self) -> bool {
        self.initial || self.toggles.len() > 0
    }

    /// `None` if its level was never known.
    pub fn finish(self, end: Time) -> Option<ChannelData> {
        let span = Span::new(self.start?, self.unknown_since.unwrap_or(end));
        let trace = DigitalTrace { initial: self.initial, toggles: self.toggles.finish() };
        Some(ChannelData::new(span, self.gaps, Trace::Digital(trace)))
    }
}
