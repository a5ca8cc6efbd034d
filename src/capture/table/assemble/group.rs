//! Collects the rows of one group, and makes its channels.

use super::analog;
use super::sampling::Sampling;
use crate::capture::cause::Unclear;
use crate::capture::error::{Fault, Result};
use crate::capture::memory;
use crate::capture::recording::{Segment, TimeAccuracy};
use crate::capture::table::clock::Precision;
use crate::capture::table::layout::{ChannelLabel, Group, Layout};
use crate::capture::table::parse::{Chunk, Spacing, UNKNOWN};
use crate::capture::table::vendor::Vendor;
use crate::capture::trace::{AnalogBuilder, LogicBuilder, TimesBuilder};
use crate::capture::warning::{Guess, Warning, Warnings};
use crate::time::{Span, Time};

pub struct GroupRows<'a> {
    group: &'a Group,
    spacing: Spacing,
    precision: Precision,
    /// Of every row, if there are analog channels.
    times: TimesBuilder,
    analog: Vec<AnalogBuilder>,
    logic: Vec<LogicBuilder>,
    last_levels: Vec<u8>,
}

impl<'a> GroupRows<'a> {
    pub fn new(group: &'a Group) -> Self {
        Self {
            group,
            spacing: Spacing::default(),
            precision: group.precision,
            times: TimesBuilder::default(),
            analog: group.analog.iter().map(|_| AnalogBuilder::default()).collect(),
            logic: vec![LogicBuilder::default(); group.logic.len()],
            last_levels: Vec::new(),
        }
    }

    pub fn rows(&self) -> u64 {
        self.spacing.rows
    }

    pub fn points(&self) -> u64 {
        self.rows() * self.analog.len() as u64 + self.logic.iter().map(LogicBuilder::points).sum::<u64>()
    }

    pub fn span(&self) -> Option<Span> {
        let Spacing { rows, first, last, .. } = self.spacing;
        (rows > 0).then(|| Span::new(self.group.clock.time(first), self.group.clock.time(last)))
    }

    /// The line of a fault counts from the start of the chunk.
    pub fn add(&mut self, chunk: &mut Chunk) -> Result<()> {
        if chunk.spacing.rows > 0 {
            // Without a time column, a chunk has numbered its rows from 0.
            let first_tick = if self.group.clock.column.is_none() { self.spacing.rows as i64 } else { 0 };
            self.add_spacing(chunk, first_tick)?;
            self.precision.join(chunk.precision);
            self.group.clock.ticks_to_ps(&mut chunk.ticks, first_tick);
            self.times.extend_from_ps(&chunk.ticks)?;
            for (builder, volts) in self.analog.iter_mut().zip(&chunk.volts) {
                builder.extend(volts)?;
            }
            self.add_levels(chunk, first_tick)?;
        }
        chunk.fault.take().map_or(Ok(()), Err)
    }

    fn add_spacing(&mut self, chunk: &Chunk, first_tick: i64) -> Result<()> {
        let (all, more, clock) = (&mut self.spacing, &chunk.spacing, &self.group.clock);
        memory::reserve(&mut all.jumps, more.jumps.len() + 1)?;
        if !all.step_to(first_tick + more.first, self.group.longest_step) {
            let backwards = Unclear::Backwards { from: clock.time(all.last), to: clock.time(more.first) };
            return Err(Fault::at_line(backwards, chunk.first_row_line));
        }
        all.add_rows(more.rows, first_tick + more.last, more.shortest, more.longest);
        all.repeats += more.repeats + u64::from(!self.logic.is_empty() && self.last_levels == chunk.first_levels);
        all.jumps.extend(&more.jumps);
        self.last_levels.clone_from(&chunk.last_levels);
        Ok(())
    }

    fn add_levels(&mut self, chunk: &mut Chunk, first_tick: i64) -> Result<()> {
        let clock = &self.group.clock;
        for (builder, changes) in self.logic.iter_mut().zip(&mut chunk.logic) {
            clock.ticks_to_ps(&mut changes.toggles, first_tick);
            let mut done = 0;
            for set in &changes.set_levels {
                builder.toggle_at(&changes.toggles[done..set.toggles_before])?;
                builder.set(clock.time(first_tick + set.tick), (set.level != UNKNOWN).then_some(set.level == 1))?;
                done = set.toggles_before;
            }
            builder.toggle_at(&changes.toggles[done..])?;
        }
        Ok(())
    }

    /// Adds the channels in the order of their columns. A list of changes holds its levels until `table_end`.
    pub fn finish(
        mut self,
        layout: &Layout,
        table_end: Time,
        segment: &mut Segment,
        warnings: &mut Warnings,
    ) -> Result<()> {
        let (group, span) = (self.group, self.span());
        let is_logic_with_decimals = self.is_logic_with_decimals();
        let times = self.times.finish();
        let mut logic = without_unused_bits(group.logic.iter().zip(self.logic).collect());
        if is_logic_with_decimals {
            let repeats = analog::repeated_rows(&self.analog);
            self.spacing.repeats = if group.logic.is_empty() { repeats } else { repeats.min(self.spacing.repeats) };
            for (label, column) in group.analog.iter().zip(std::mem::take(&mut self.analog)) {
                logic.push((label, analog::as_logic(&column, &times)?));
            }
        }

        let is_analog = !self.analog.is_empty();
        let sampling = Sampling::of(&self.spacing, self.precision, group, layout, is_analog)?;
        let are_peak_pairs = is_analog && analog::are_peak_pairs(&times, &self.analog);
        let mut timing = sampling.timing;
        sampling.warn_of_given_rate(layout, warnings);
        if layout.vendor == Vendor::Spice {
            timing = TimeAccuracy::of_simulation(&times);
        } else if !are_peak_pairs {
            sampling.warn_of_spacing(&self.spacing, layout, is_analog, warnings);
        }
        let analog_signals = if is_analog && (layout.is_envelope || are_peak_pairs) {
            warnings.add(Warning::PeakPairs);
            analog::peak_signals(&self.analog, &times, &mut timing)?
        } else {
            self.analog.into_iter().map(|column| column.finish(&times)).collect::<std::result::Result<_, _>>()?
        };

        let logic_end = span.filter(|_| sampling.is_sampled).map_or(table_end, |span| span.end);
        let mut channels: Vec<_> =
            logic.into_iter().map(|(label, builder)| (label, builder.finish(logic_end))).collect();
        channels.extend(group.analog.iter().zip(analog_signals));
        channels.sort_by_key(|(label, _)| label.column);
        let mut unlike_volts = Vec::new();
        for (label, mut signal) in channels {
            if let Some(signal) = &mut signal {
                signal.add_gaps(&sampling.gaps)?;
                if !label.is_stated && analog::is_unlike_volts(signal) {
                    unlike_volts.push(label.name_or_column());
                }
            }
            segment.add(&label.name, signal, timing);
        }
        warnings.add_for(unlike_volts, |names| Guess::Volts(names).into());
        Ok(())
    }

    fn is_logic_with_decimals(&self) -> bool {
        let has_high_level = || self.analog.iter().flat_map(AnalogBuilder::values).any(|volts| volts == 1.0);
        !self.analog.is_empty()
            && self.group.analog.iter().all(|label| !label.is_stated)
            && self.analog.iter().all(analog::has_only_levels)
            && (!self.group.logic.is_empty() || has_high_level())
    }
}

/// A bus may not say how many channels it has. Whole bytes above the highest bit that is used are dropped.
fn without_unused_bits(logic: Vec<(&ChannelLabel, LogicBuilder)>) -> Vec<(&ChannelLabel, LogicBuilder)> {
    let mut is_kept = Vec::new();
    for bits in logic.chunk_by(|a, b| a.0.column == b.0.column) {
        let used = bits.iter().rposition(|(label, bit)| label.is_stated || bit.was_ever_high()).unwrap_or(0) + 1;
        is_kept.extend((0..bits.len()).map(|bit| bit < used.next_multiple_of(8)));
    }
    logic.into_iter().zip(is_kept).filter(|(_, is_kept)| *is_kept).map(|(channel, _)| channel).collect()
}
