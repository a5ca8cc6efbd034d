//! Finds the columns that hold the time, and what their numbers stand for.

use super::cells::Cell;
use super::clock::Clock;
use super::column::Column;
use super::header::Header;
use super::units::Unit;
use super::vendor::Vendor;
use crate::capture::ImportOptions;
use crate::capture::error::{Fault, Result};
use crate::capture::limits::TIME_COLUMNS;
use crate::capture::recording::{Notes, period_of};
use crate::time::Time;

pub struct TimeBase<'a> {
    pub columns: &'a [Column<'a>],
    pub header: &'a Header,
    pub options: &'a ImportOptions,
    pub notes: &'a mut Notes,
    /// Filled in as far as detection gets.
    pub detected: &'a mut ImportOptions,
}

impl<'a> TimeBase<'a> {
    /// One clock, or one for each time column where channels have their own.
    pub fn clocks(&mut self) -> Result<Vec<Clock>> {
        let found = match self.options.time_column {
            Some(0) => Vec::new(),
            Some(number) => self.with_namesakes(self.columns.get(number - 1).ok_or_else(|| {
                Fault::unclear(format!("there is no column {number}; the table has {}", self.columns.len()))
            })?),
            None => self.time_columns(),
        };
        self.detected.sample_rate = self.rate();
        match found[..] {
            [] => {
                self.detected.time_column = Some(0);
                Ok(vec![self.counted(None)?])
            }
            [column] => {
                self.detected.time_column = Some(column.index + 1);
                Ok(vec![self.clock(column)?])
            }
            _ if found.len() > TIME_COLUMNS => {
                Err(Fault::new(format!("it has more than {TIME_COLUMNS} time columns, the limit")))
            }
            _ => found.into_iter().map(|column| self.clock(column)).collect(),
        }
    }

    fn rate(&self) -> Option<f64> {
        self.options.sample_rate.or_else(|| self.header.rate())
    }

    fn time_columns(&mut self) -> Vec<&'a Column<'a>> {
        // A column that is plainly the time is taken even if it cannot be read, so that this is reported.
        let is_plainly_time = |column: &Column| column.label.names_time() && column.label.has_time_unit();
        let usable = || {
            self.columns.iter().filter(|column| is_plainly_time(column) || (column.has_values() && !column.is_text()))
        };
        let rank = |column: &Column| match &column.label {
            _ if is_plainly_time(column) => 4 + usize::from(column.has_values()),
            label if label.has_time_unit() || (label.is_time() && (column.index == 0 || !column.is_logic())) => 4,
            _ if column.has_stamps() || has_own_units(column) => 3,
            label if label.is_index() && (column.index == 0 || !column.is_logic()) => 2,
            label => usize::from(label.is_letter_of_axis() && label.unit.is_none() && column.rises()),
        };
        if let Some(best) = usable().rev().max_by_key(|column| rank(column)).filter(|best| rank(best) > 0) {
            return self.with_namesakes(best);
        }
        let first = usable().next().filter(|first| usable().count() > 1 && first.label.unit.is_none() && first.rises());
        if let Some(title) = first.map(Column::title) {
            self.notes.guess(format!(
                "no column is labelled as the time, so {title} was taken for it. Set the time column (--time-column) \
                 if that is wrong."
            ));
        }
        first.into_iter().collect()
    }

    /// Where a time label stands several times, each serves the channels to its right.
    fn with_namesakes(&self, chosen: &Column) -> Vec<&'a Column<'a>> {
        let is_namesake =
            |column: &Column| chosen.label.is_time() && column.label == chosen.label && column.has_values();
        self.columns.iter().filter(|column| column.index == chosen.index || is_namesake(column)).collect()
    }

    fn clock(&mut self, column: &Column) -> Result<Clock> {
        let first = column.cells.iter().copied().find(|cell| cell.is_numeric());
        let first = first.ok_or_else(|| Fault::unclear(format!("{} holds no times", column.title())))?;
        if column.has_stamps() {
            return Ok(Clock::timed(column.index, None).starting_at(first));
        }
        let unit = match (self.options.time_unit, column.label.unit) {
            (Some(unit), _) => unit.as_ps() as f64,
            (None, Some(Unit::Seconds(power))) => 10_f64.powi(power + 12),
            _ if has_own_units(column) => return Ok(Clock::timed(column.index, None)),
            _ if column.label.is_index() => return self.counted(Some(column.index)),
            _ => match self.unstated_unit(column)? {
                Some(unit) => unit,
                None => return self.counted(Some(column.index)),
            },
        };
        self.detected.time_unit = Some(Time::ps(unit as i64)).filter(|unit| *unit > Time::ZERO);
        if let Some(clock) = self.truncated_by_sigrok(column, unit).or_else(|| self.falling(column, unit)) {
            return Ok(clock);
        }
        let power = unit.log10().round() as i32;
        Ok(match 10_f64.powi(power) == unit {
            true => Clock::timed(column.index, Some(power - 12)).starting_at(first),
            false => Clock::counted(Some(column.index), unit, self.start()),
        })
    }

    /// In picoseconds, or `None` if the column counts samples.
    fn unstated_unit(&mut self, column: &Column) -> Result<Option<f64>> {
        let (title, vendor) = (column.title(), self.header.vendor);
        let units = [1e12, 1e9, 1e6, 1e3, 1.0];
        if let Some(rate) = self.header.rate() {
            let (period, steps) = (1e12 / rate, column.steps());
            let step = steps.iter().sum::<f64>() / steps.len() as f64;
            let unit = match vendor {
                // The coarsest unit in which a sample lasts at least 1.
                Vendor::Sigrok => units.into_iter().find(|unit| period >= unit * 0.999_999),
                _ => units.into_iter().find(|unit| (step * unit / period - 1.0).abs() < 0.01),
            };
            if unit.is_some() {
                return Ok(unit);
            }
            if column.counts_rows() {
                return Ok(None);
            }
        }
        match self.header.horizontal_unit() {
            Some(Unit::Hertz) => return Err(Fault::new("this is a spectrum, not a capture over time")),
            Some(Unit::Seconds(power)) if vendor != Vendor::Siglent => return Ok(Some(10_f64.powi(power + 12))),
            _ if vendor.writes_seconds() && !column.counts_rows() => return Ok(Some(1e12)),
            _ => {}
        }
        if !column.is_whole() {
            self.notes.guess(format!(
                "{title} has no unit and was read as seconds. Set the time unit (--time-unit) if that is wrong."
            ));
            return Ok(Some(1e12));
        }
        if self.options.sample_rate.is_none() {
            return Err(Fault::unclear(format!(
                "{title} holds whole numbers and has no unit; set the time unit (--time-unit), or the sample rate \
                 (--sample-rate) if it counts samples"
            )));
        }
        Ok(None)
    }

    fn counted(&mut self, column: Option<usize>) -> Result<Clock> {
        let rate = self.rate().ok_or_else(|| {
            Fault::unclear(match column {
                Some(_) => {
                    "the rows are numbered but the file gives no sample rate; set the sample rate (--sample-rate)"
                }
                None => {
                    "the file has no time column and gives no sample rate; set the sample rate (--sample-rate) or \
                     the time column (--time-column)"
                }
            })
        })?;
        if self.options.sample_rate.is_none() && !self.header.vendor.states_row_rate() {
            self.notes.guess(format!(
                "the file has no times, so its rows were taken to be {} apart, as its header suggests. Set the sample \
                 rate (--sample-rate) if that is wrong.",
                period_of(rate)
            ));
        }
        Ok(Clock::counted(column, 1e12 / rate, self.start()))
    }

    fn start(&self) -> Time {
        self.header.start().and_then(Time::from_secs).unwrap_or_default()
    }

    /// libsigrok 0.5 adds up a period that it has cut to a whole number: 41 ns for 24 MHz.
    fn truncated_by_sigrok(&self, column: &Column, unit: f64) -> Option<Clock> {
        let period = 1e12 / self.header.rate().filter(|_| self.header.vendor == Vendor::Sigrok)?;
        let written = (period / unit + 1e-9).floor();
        let adds_up = column.numbers().all(|number| number.to_f64() % written == 0.0);
        (adds_up && period / unit - written > 1e-9)
            .then(|| Clock::counted(Some(column.index), period / written, Time::ZERO))
    }

    /// Owon's VDS software counts time down while it numbers the rows up.
    fn falling(&mut self, column: &Column, unit: f64) -> Option<Clock> {
        let index = self.columns.iter().find(|other| other.label.is_index() && other.counts_rows())?;
        let steps = Some(column.steps()).filter(|steps| !steps.is_empty() && steps.iter().all(|step| *step < 0.0))?;
        let step = -unit * steps.iter().sum::<f64>() / steps.len() as f64;
        let start = -column.numbers().next()?.to_f64() * unit - index.numbers().next()?.to_f64() * step;
        let clock = Clock::counted(Some(index.index), step, Time::from_secs(start / 1e12)?);
        self.notes.guess(
            "its times fall while its rows are numbered upwards. The rows were taken in their order, with the sign of \
             each time turned; check that power-on comes first.",
        );
        Some(clock)
    }
}

fn has_own_units(column: &Column) -> bool {
    column.cells.iter().any(|cell| matches!(cell, Cell::Quantity(_, Unit::Seconds(_))))
}
