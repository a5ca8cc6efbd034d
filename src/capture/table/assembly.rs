//! Joins the chunks of one group in order, and makes channels of them.

use std::sync::Arc;

use rayon::prelude::*;

use super::chunk::{Chunk, Spacing, UNKNOWN};
use super::clock::Precision;
use super::layout::{Group, Layout, Named};
use super::sampling::Sampling;
use super::vendor::Vendor;
use super::{peaks, rows};
use crate::capture::error::Result;
use crate::capture::recording::{Notes, Recording, Timing};
use crate::capture::signal::{LogicBuilder, Signal, is_known};
use crate::capture::{Times, Trace};
use crate::time::{Span, Time};

/// No signal of a panel is this high, so numbers without a unit that are cannot be volts.
const IMPLAUSIBLE_VOLTS: f32 = 100.0;

pub struct Assembly<'a> {
    group: &'a Group,
    spacing: Spacing,
    precision: Precision,
    times: Times,
    volts: Vec<Vec<f32>>,
    has_unknown_volts: bool,
    logic: Vec<LogicBuilder>,
    last_levels: Vec<u8>,
}

impl<'a> Assembly<'a> {
    pub fn new(group: &'a Group) -> Self {
        Self {
            group,
            spacing: Spacing::default(),
            precision: group.precision,
            times: Times::default(),
            volts: vec![Vec::new(); group.analog.len()],
            has_unknown_volts: false,
            logic: vec![LogicBuilder::default(); group.logic.len()],
            last_levels: Vec::new(),
        }
    }

    /// The line of a fault counts from the start of the chunk.
    pub fn append(&mut self, chunk: &mut Chunk) -> Result<()> {
        let clock = &self.group.clock;
        if chunk.spacing.rows > 0 {
            let base = if clock.column.is_none() { self.spacing.rows as i64 } else { 0 };
            self.append_spacing(chunk, base)?;
            self.precision.join(chunk.precision);
            clock.convert(&mut chunk.ticks, base);
            self.times.extend_from_ps(&chunk.ticks);
            self.volts.iter_mut().zip(&chunk.volts).for_each(|(all, more)| all.extend_from_slice(more));
            self.has_unknown_volts |= chunk.has_unknown_volts;
            for (builder, changes) in self.logic.iter_mut().zip(&mut chunk.logic) {
                clock.convert(&mut changes.toggles, base);
                let mut done = 0;
                for mark in &changes.marks {
                    builder.toggle_at(&changes.toggles[done..mark.toggles_before]);
                    builder.set(clock.time(base + mark.tick), (mark.level != UNKNOWN).then_some(mark.level == 1));
                    done = mark.toggles_before;
                }
                builder.toggle_at(&changes.toggles[done..]);
            }
        }
        chunk.fault.take().map_or(Ok(()), Err)
    }

    fn append_spacing(&mut self, chunk: &Chunk, base: i64) -> Result<()> {
        let (all, more, clock) = (&mut self.spacing, &chunk.spacing, &self.group.clock);
        if !all.step_to(base + more.first, self.group.longest_step) {
            return Err(rows::backwards(clock.time(all.last), clock.time(more.first)).at(chunk.first_row_line));
        }
        all.repeats += more.repeats + u64::from(!self.logic.is_empty() && self.last_levels == chunk.first_levels);
        all.rows += more.rows;
        all.last = base + more.last;
        (all.shortest, all.longest) = (all.shortest.min(more.shortest), all.longest.max(more.longest));
        all.jumps.extend(&more.jumps);
        self.last_levels.clone_from(&chunk.last_levels);
        Ok(())
    }

    pub fn rows(&self) -> u64 {
        self.spacing.rows
    }

    pub fn points(&self) -> u64 {
        self.rows() * self.volts.len() as u64 + self.logic.iter().map(LogicBuilder::points).sum::<u64>()
    }

    pub fn span(&self) -> Option<Span> {
        let Spacing { rows, first, last, .. } = self.spacing;
        (rows > 0).then(|| Span::new(self.group.clock.time(first), self.group.clock.time(last)))
    }

    /// Adds the channels in the order of their columns. A list of changes holds its levels until `file_end`.
    pub fn finish(mut self, layout: &Layout, file_end: Time, recording: &mut Recording) {
        let mut logic: Vec<_> = self.group.logic.iter().zip(std::mem::take(&mut self.logic)).collect();
        drop_unused_bits(&mut logic);
        if self.is_logic_with_decimals() {
            logic.extend(self.group.analog.iter().zip(self.volts_as_logic()));
        }
        let sampling = Sampling::of(&self.spacing, self.precision, self.group, layout, !self.volts.is_empty());
        self.warn(layout, &sampling, &mut recording.notes);
        let end = self.span().filter(|_| sampling.is_sampled).map_or(file_end, |span| span.end);
        let mut channels: Vec<_> = logic.into_iter().map(|(named, builder)| (named, builder.finish(end))).collect();
        let (group, mut timing) = (self.group, sampling.timing);
        channels.extend(group.analog.iter().zip(self.analog_signals(layout, &mut timing, &mut recording.notes)));
        channels.sort_by_key(|(named, _)| named.column);
        for (named, signal) in channels {
            warn_if_not_volts(named, signal.as_ref(), &mut recording.notes);
            recording.add(&named.name, signal.map(|signal| signal.with_gaps(&sampling.gaps)), timing);
        }
    }

    /// Scripts write levels as `1.0` or `1.000e+00`.
    fn is_logic_with_decimals(&self) -> bool {
        let is_level = |volts: &f32| *volts == 0.0 || *volts == 1.0 || !is_known(*volts);
        let values = || self.volts.iter().flatten();
        self.group.analog.iter().all(|named| !named.is_stated)
            && values().all(is_level)
            && (!self.group.logic.is_empty() || values().any(|volts| *volts == 1.0))
    }

    fn volts_as_logic(&mut self) -> Vec<LogicBuilder> {
        let columns = std::mem::take(&mut self.volts);
        let is_repeat = |&row: &usize| columns.iter().all(|volts| volts[row] == volts[row - 1]);
        let repeats = (1..self.times.len()).filter(is_repeat).count() as u64;
        if !columns.is_empty() {
            self.spacing.repeats =
                if self.group.logic.is_empty() { repeats } else { repeats.min(self.spacing.repeats) };
        }
        let build = |volts: &Vec<f32>| {
            let mut builder = LogicBuilder::default();
            let samples = self.times.iter(0..volts.len()).zip(volts);
            samples.for_each(|(time, volts)| builder.set(time, is_known(*volts).then_some(*volts == 1.0)));
            builder
        };
        columns.iter().map(build).collect()
    }

    fn analog_signals(self, layout: &Layout, timing: &mut Timing, notes: &mut Notes) -> Vec<Option<Signal>> {
        if self.volts.is_empty() {
            return Vec::new();
        }
        if layout.is_envelope || peaks::are_pairs(&self.times, &self.volts) {
            notes.warn("its rows are a peak detector's low and high in turn; each trace is the middle of the two.");
            return peaks::middles(&self.times, &self.volts, timing);
        }
        let (times, is_complete) = (Arc::new(self.times), !self.has_unknown_volts && self.spacing.rows > 0);
        let signal = |volts| match is_complete {
            true => Some(Signal::known_analog(times.clone(), volts)),
            false => Signal::analog(times.clone(), volts),
        };
        self.volts.into_par_iter().map(signal).collect()
    }

    fn warn(&self, layout: &Layout, sampling: &Sampling, notes: &mut Notes) {
        let (is_analog, Timing { resolution, time_error }) = (!self.volts.is_empty(), sampling.timing);
        if layout.vendor == Vendor::Sigrok
            && !is_analog
            && sampling.is_even
            && self.spacing.repeats == 0
            && self.rows() > 2
        {
            notes.guess(
                "every row is a change and one sample long, as when sigrok's dedup option has dropped the time between \
                 them. If it was on, export again without it.",
            );
        }
        if peaks::are_pairs(&self.times, &self.volts) {
            return;
        }
        if sampling.is_sampled && !sampling.is_even {
            notes.warn(format!(
                "its rows were taken as unevenly spaced samples, up to {resolution} apart, which limits every time."
            ));
        } else if sampling.is_sampled && self.spacing.shortest == 0 {
            notes.warn(format!("its times are rounded so far that they repeat; each may be off by {time_error}."));
        }
    }
}

/// A packed value does not say how many channels it has. Whole bytes above the highest that is used are dropped.
fn drop_unused_bits(logic: &mut Vec<(&Named, LogicBuilder)>) {
    let mut is_kept = Vec::new();
    for bits in logic.chunk_by(|a, b| a.0.column == b.0.column) {
        let used = bits.iter().rposition(|(named, bit)| named.is_stated || bit.was_ever_high()).unwrap_or(0) + 1;
        is_kept.extend((0..bits.len()).map(|bit| bit < used.next_multiple_of(8)));
    }
    let mut is_kept = is_kept.into_iter();
    logic.retain(|_| is_kept.next().unwrap_or(true));
}

fn warn_if_not_volts(named: &Named, signal: Option<&Signal>, notes: &mut Notes) {
    if let Some(Signal { trace: Trace::Analog(trace), .. }) = signal
        && !named.is_stated
        && trace.peaks().is_some_and(|peaks| peaks.max.max(-peaks.min) > IMPLAUSIBLE_VOLTS)
    {
        notes.guess(format!(
            "values above {IMPLAUSIBLE_VOLTS} without a unit were read as volts. Set the scale (--scale) if they are \
             millivolts or converter counts."
        ));
    }
}
