//! Decides what each column is for, and groups the channels by their time columns.

use std::collections::BTreeSet;

use super::buses::{Packing, packing_of};
use super::column::Column;
use super::instruments::Instrument;
use crate::capture::cause::Unclear;
use crate::capture::error::Result;
use crate::capture::limits;
use crate::capture::options::ImportOptions;
use crate::capture::table::cells::{Cell, is_hex_digits};
use crate::capture::table::clock::Clock;
use crate::capture::table::layout::{ChannelLabel, ColumnRole, Group, Surprise};
use crate::capture::table::units::ColumnUnit;
use crate::capture::table::vendor::Vendor;
use crate::capture::warning::{Guess, Warning, Warnings};

/// Where even samples skip more than this many steps, that is a gap.
const STEPS_TO_A_GAP: i64 = 3;

pub struct RoleChooser<'a> {
    instrument: &'a Instrument,
    options: &'a ImportOptions,
    surprises: &'a BTreeSet<Surprise>,
    warnings: &'a mut Warnings,
    /// The names of the columns that get a warning.
    text_columns: Vec<String>,
    hex_columns: Vec<String>,
    unread_buses: Vec<String>,
}

impl<'a> RoleChooser<'a> {
    pub fn new(
        instrument: &'a Instrument,
        options: &'a ImportOptions,
        surprises: &'a BTreeSet<Surprise>,
        warnings: &'a mut Warnings,
    ) -> Self {
        let (text_columns, hex_columns, unread_buses) = Default::default();
        Self { instrument, options, surprises, warnings, text_columns, hex_columns, unread_buses }
    }

    /// A channel belongs to the nearest time column on its left, or else to the first.
    pub fn groups(mut self, columns: &[Column], clocks: Vec<Clock>) -> Result<Vec<Group>> {
        let mut groups: Vec<Group> = clocks.into_iter().map(|clock| Group::new(clock, columns.len())).collect();
        for column in columns {
            let nearest = groups.iter().rposition(|group| group.clock.column <= Some(column.index));
            let group = &mut groups[nearest.unwrap_or(0)];
            let time_column = group.clock.column.map(|index| &columns[index]);
            if group.clock.column == Some(column.index) {
                for cell in &column.cells {
                    group.precision.note(&group.clock, *cell);
                }
                group.roles[column.index] = ColumnRole::Time;
            } else if is_signal(column, time_column) {
                group.roles[column.index] = self.add_channels(column, group)?;
            }
        }
        groups.retain(|group| group.channel_count() > 0);
        limits::check_channels(groups.iter().map(Group::channel_count).sum())?;
        if groups.is_empty() {
            return Err(if self.text_columns.is_empty() { Unclear::NoChannels } else { Unclear::OnlyText }.into());
        }
        // A simulator chooses its own steps, so a long one is no gap.
        if self.instrument.vendor != Vendor::Spice {
            for group in &mut groups {
                group.longest_step = longest_step(group, columns).unwrap_or(i64::MAX);
            }
        }
        self.warnings.add_for(self.text_columns, Warning::TextColumns);
        self.warnings.add_for(self.hex_columns, Warning::HexColumns);
        self.warnings.add_for(self.unread_buses, Warning::UnreadBuses);
        Ok(groups)
    }

    fn add_channels(&mut self, column: &Column, group: &mut Group) -> Result<ColumnRole> {
        let (label, index) = (&column.label, column.index);
        let channel = |name: String, is_stated| ChannelLabel { name, column: index, is_stated };
        if self.surprises.contains(&Surprise::Text(index)) {
            self.text_columns.push(column.name_or_title());
            return Ok(ColumnRole::Skip);
        }
        match packing_of(column, self.surprises.contains(&Surprise::Hex(index))) {
            Packing::NotABus => {}
            Packing::Unreadable => {
                self.unread_buses.push(column.name_or_title());
                return Ok(ColumnRole::Skip);
            }
            Packing::Bus(bus) => {
                if bus.is_guessed && bus.radix == 16 {
                    self.hex_columns.push(column.name_or_title());
                }
                let role = ColumnRole::Bus { radix: bus.radix, bits: bus.names.len(), is_guessed: bus.is_guessed };
                group.logic.extend(bus.names.into_iter().map(|name| channel(name, bus.is_width_known)));
                return Ok(role);
            }
        }
        if column.is_text() || self.surprises.contains(&Surprise::Hex(index)) {
            self.text_columns.push(column.name_or_title());
            return Ok(ColumnRole::Skip);
        }
        let is_analog = matches!(label.unit, Some(ColumnUnit::Volts(_) | ColumnUnit::Counts { .. }))
            || self.surprises.contains(&Surprise::Analog(index));
        if (label.unit == Some(ColumnUnit::Logic) || column.is_logic()) && !is_analog {
            group.logic.push(channel(label.name.clone(), true));
            return Ok(ColumnRole::Level { was_blank: !column.has_values() && !column.cells.contains(&Cell::Text) });
        }
        let scale = self.stated_scale(column)?;
        group.analog.push(channel(label.name.clone(), scale.is_some()));
        let may_be_hex = label.unit.is_none() && column.known_texts().iter().all(|text| is_hex_digits(text));
        Ok(ColumnRole::Volts { scale: scale.unwrap_or(1.0), may_be_hex })
    }

    /// The volts for each 1 in the column. `None` if nothing tells them.
    fn stated_scale(&mut self, column: &Column) -> Result<Option<f64>> {
        if self.options.scale.is_some() {
            return Ok(self.options.scale);
        }
        let unit = column.label.unit;
        if matches!(unit, Some(ColumnUnit::Other | ColumnUnit::Hertz | ColumnUnit::Counts { is_volts: false })) {
            self.warnings.add(Warning::ColumnNotVolts(column.title()));
        }
        Ok(match unit {
            Some(ColumnUnit::Volts(power)) => Some(10_f64.powi(power)),
            Some(ColumnUnit::Counts { .. }) if column.is_whole() => {
                Some(self.instrument.volts_per_count(column.index).ok_or(Unclear::CountsWithoutScale)?)
            }
            Some(ColumnUnit::Other | ColumnUnit::Hertz) => Some(1.0),
            _ if self.instrument.vendor == Vendor::Hantek => {
                self.warnings.add(Guess::Millivolts);
                Some(1e-3)
            }
            _ => None,
        })
    }
}

/// False for further time columns, row numbers, settings and empty columns.
fn is_signal(column: &Column, time_column: Option<&Column>) -> bool {
    /// In fewer rows, a channel may equal the time by chance.
    const TELLING_ROWS: usize = 5;
    let label = &column.label;
    if column.is_skipped || label.unit == Some(ColumnUnit::NotASignal) {
        return false;
    }
    let is_labelled_axis = label.has_time_unit() || ((label.is_time() || label.is_index()) && !column.is_logic());
    let is_row_number = label.name.is_empty() && column.index == 0 && column.counts_rows();
    let repeats_time = label.unit.is_none()
        && column.texts.len() >= TELLING_ROWS
        && time_column.is_some_and(|time| time.texts == column.texts);
    let is_empty = (label.name.is_empty() || label.is_time()) && column.is_blank();
    !(is_labelled_axis || column.has_stamps() || is_row_number || repeats_time || is_empty)
}

/// The most ticks between two rows that are no gap. `None` unless the first rows are evenly spaced samples.
fn longest_step(group: &Group, columns: &[Column]) -> Option<i64> {
    let cells = &columns[group.clock.column?].cells;
    let ticks: Vec<i64> = cells.iter().filter_map(|cell| group.clock.ticks(*cell)).collect();
    let mut steps: Vec<i64> = ticks.windows(2).map(|pair| pair[1] - pair[0]).collect();
    steps.sort_unstable();
    let usual = *steps.get(steps.len() / 2).filter(|step| **step > 0)?;
    // Three steps in four are within a quarter of the usual one.
    let is_even = steps.iter().filter(|step| step.abs_diff(usual) <= usual as u64 / 4).count() * 4 >= steps.len() * 3;
    let repeats_levels = |&row: &usize| {
        group.logic.iter().map(|channel| &columns[channel.column].texts).all(|texts| texts[row] == texts[row - 1])
    };
    // A list of changes has no row that repeats the one before, and samples have at least one in ten.
    let is_sampled = !group.analog.is_empty() || (1..cells.len()).filter(repeats_levels).count() * 10 > cells.len();
    (is_even && is_sampled).then(|| usual.saturating_mul(STEPS_TO_A_GAP))
}
