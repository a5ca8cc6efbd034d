//! Finds the columns that hold the time, and what their numbers stand for.

use super::column::Column;
use super::first_lines::Origin;
use super::instruments::Instrument;
use crate::capture::cause::{NotACapture, Unclear};
use crate::capture::error::Result;
use crate::capture::limits::{self, Exceeded};
use crate::capture::options::{ImportOptions, ImportSetting};
use crate::capture::rate::period_of;
use crate::capture::table::clock::Clock;
use crate::capture::table::units::ColumnUnit;
use crate::capture::table::vendor::Vendor;
use crate::capture::warning::{Guess, Warning, Warnings, WhyUnused};
use crate::time::Time;

const SECOND_PS: f64 = 1e12;

/// How clearly a column is the time, from the weakest sign to the strongest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sign {
    /// It is called `t` or `X`, and rises.
    Letter,
    SampleNumber,
    /// Its cells have dates or units of time.
    Cells,
    /// Its label has the name or the unit of a time.
    Label,
    /// Its label has both, and it has values.
    NameAndUnit,
}

/// What the numbers of a time column stand for.
enum Meaning {
    /// With the picoseconds for each 1.
    Time(f64),
    SampleNumber,
}

pub struct TimeBase<'a> {
    columns: &'a [Column<'a>],
    instrument: &'a Instrument,
    origin: Origin,
    options: &'a ImportOptions,
    warnings: &'a mut Warnings,
    detected: &'a mut ImportOptions,
    /// The times come from a sample rate.
    pub has_used_rate: bool,
}

impl<'a> TimeBase<'a> {
    pub fn new(
        columns: &'a [Column<'a>],
        instrument: &'a Instrument,
        origin: Origin,
        options: &'a ImportOptions,
        warnings: &'a mut Warnings,
        detected: &'a mut ImportOptions,
    ) -> Self {
        Self { columns, instrument, origin, options, warnings, detected, has_used_rate: false }
    }

    /// One clock, or one for each time column where channels have their own.
    pub fn clocks(&mut self) -> Result<Vec<Clock>> {
        let time_columns = match self.options.time_column {
            None => self.find_time_columns(),
            Some(0) => Vec::new(),
            Some(number) => {
                let no_such_column = Unclear::NoSuchColumn { number, count: self.columns.len() };
                self.with_equal_labels(self.columns.get(number - 1).ok_or(no_such_column)?)
            }
        };
        self.detected.sample_rate = self.rate();
        match time_columns[..] {
            [] => {
                self.detected.time_column = Some(0);
                self.warn_of_unused_unit(WhyUnused::NoTimeColumn);
                Ok(vec![self.counting_clock(None)?])
            }
            [column] => {
                self.detected.time_column = Some(column.index + 1);
                Ok(vec![self.clock(column)?])
            }
            _ if time_columns.len() > limits::TIME_COLUMNS => Err(Exceeded::TimeColumns.into()),
            _ => time_columns.into_iter().map(|column| self.clock(column)).collect(),
        }
    }

    fn rate(&self) -> Option<f64> {
        self.options.sample_rate.or_else(|| self.instrument.metadata.rate())
    }

    fn warn_of_unused_unit(&mut self, why: WhyUnused) {
        if self.options.time_unit.is_some() {
            self.warnings.add(Warning::Unused { setting: ImportSetting::TimeUnit, why });
        }
    }

    fn find_time_columns(&mut self) -> Vec<&'a Column<'a>> {
        let has_rate = self.rate().is_some();
        let is_usable = |column: &&Column| match column {
            _ if column.is_skipped || column.label.unit == Some(ColumnUnit::NotASignal) => false,
            // Some scopes leave the time column empty and state the interval.
            _ if column.is_blank() && has_rate => false,
            // It is taken even if it cannot be read, so that this is reported.
            _ if column.label.names_time() && column.label.has_time_unit() => true,
            _ => column.has_values() && !column.is_text(),
        };
        let usable: Vec<&Column> = self.columns.iter().filter(is_usable).collect();
        // Of equal signs, the first column counts.
        if let Some(best) =
            usable.iter().rev().max_by_key(|column| sign_of(column)).filter(|best| sign_of(best).is_some())
        {
            return self.with_equal_labels(best);
        }
        let has_empty_time_column = has_rate && self.columns.first().is_some_and(Column::is_blank);
        // Most sheets are not captures, and their first column often rises.
        let may_guess = self.origin == Origin::TextFile && !has_empty_time_column;
        match usable[..] {
            [first, _, ..] if may_guess && first.label.unit.is_none() && first.rises() => {
                self.warnings.add(Guess::TimeColumn(first.title()));
                vec![first]
            }
            _ => Vec::new(),
        }
    }

    /// Where a time label stands several times, each serves the channels to its right.
    fn with_equal_labels(&self, chosen: &Column) -> Vec<&'a Column<'a>> {
        let is_equal = |column: &Column| {
            chosen.label.is_time() && column.label == chosen.label && column.has_values() && !column.is_skipped
        };
        self.columns.iter().filter(|column| column.index == chosen.index || is_equal(column)).collect()
    }

    fn clock(&mut self, column: &Column) -> Result<Clock> {
        if !column.has_values() {
            return Err(Unclear::NoTimesIn(column.title()).into());
        }
        if column.has_stamps() || column.has_times_with_units() {
            self.warn_of_unused_unit(WhyUnused::OwnUnits);
        }
        if column.has_stamps() {
            return Ok(Clock::of_times(column.index, None).with_epoch_from(&column.cells));
        }
        let meaning = match (self.options.time_unit, column.label.unit) {
            (Some(unit), _) => Meaning::Time(unit.as_ps() as f64),
            (None, Some(ColumnUnit::Seconds(0))) if self.instrument.vendor == Vendor::SignalTap => {
                self.signal_tap_seconds()
            }
            (None, Some(ColumnUnit::Seconds(power))) => Meaning::Time(10_f64.powi(power + 12)),
            _ if column.has_times_with_units() => return Ok(Clock::of_times(column.index, None)),
            _ if column.label.is_index() => Meaning::SampleNumber,
            _ => self.meaning_without_unit(column)?,
        };
        let Meaning::Time(unit_ps) = meaning else { return self.counting_clock(Some(column.index)) };
        self.detected.time_unit = Some(Time::ps(unit_ps as i64)).filter(|unit| *unit > Time::ZERO);
        if let Some(clock) = self.truncated_by_sigrok(column, unit_ps).or_else(|| self.falling(column, unit_ps)) {
            return Ok(clock);
        }
        let power = unit_ps.log10().round() as i32;
        if 10_f64.powi(power) == unit_ps {
            return Ok(Clock::of_times(column.index, Some(power - 12)).with_epoch_from(&column.cells));
        }
        Ok(Clock::of_counts(Some(column.index), unit_ps, self.start()))
    }

    /// Signal Tap writes a second for each clock cycle, unless its user has set the period.
    fn signal_tap_seconds(&mut self) -> Meaning {
        if self.options.sample_rate.is_some() {
            return Meaning::SampleNumber;
        }
        self.warnings.add(Guess::ClockCycles);
        Meaning::Time(SECOND_PS)
    }

    fn meaning_without_unit(&mut self, column: &Column) -> Result<Meaning> {
        let Instrument { vendor, metadata, .. } = self.instrument;
        if let Some(rate) = metadata.rate() {
            if let Some(unit_ps) = unit_that_fits(rate, column, *vendor) {
                return Ok(Meaning::Time(unit_ps));
            }
            if column.counts_rows() {
                return Ok(Meaning::SampleNumber);
            }
        }
        match metadata.horizontal_unit() {
            Some(ColumnUnit::Hertz) => Err(NotACapture::Spectrum.into()),
            // Siglent states the unit of its screen, and writes seconds.
            Some(ColumnUnit::Seconds(power)) if *vendor != Vendor::Siglent => {
                Ok(Meaning::Time(10_f64.powi(power + 12)))
            }
            _ if vendor.writes_seconds() && !column.counts_rows() => Ok(Meaning::Time(SECOND_PS)),
            _ if !column.is_whole() => {
                self.warnings.add(Guess::Seconds(column.title()));
                Ok(Meaning::Time(SECOND_PS))
            }
            _ if self.options.sample_rate.is_some() => Ok(Meaning::SampleNumber),
            _ => Err(Unclear::WholeTimesWithoutUnit(column.title()).into()),
        }
    }

    /// For a column of sample numbers, or for the rows themselves.
    fn counting_clock(&mut self, column: Option<usize>) -> Result<Clock> {
        let vendor = self.instrument.vendor;
        let rate = self.rate().ok_or(match column {
            _ if vendor == Vendor::Vivado => Unclear::ClockCyclesWithoutRate,
            Some(_) => Unclear::NumberedRowsWithoutRate,
            None => Unclear::NoTimeBase,
        })?;
        if self.options.sample_rate.is_none() && !vendor.states_row_rate() {
            self.warnings.add(Guess::RowSpacing(period_of(rate)));
        }
        self.has_used_rate = true;
        Ok(Clock::of_counts(column, SECOND_PS / rate, self.start()))
    }

    fn start(&self) -> Time {
        self.instrument.start().and_then(Time::from_secs).unwrap_or_default()
    }

    /// libsigrok 0.5 adds up a period that it has cut to a whole number: 41 ns for 24 MHz.
    fn truncated_by_sigrok(&self, column: &Column, unit_ps: f64) -> Option<Clock> {
        const ROUNDING: f64 = 1e-9;
        let rate = self.instrument.metadata.rate().filter(|_| self.instrument.vendor == Vendor::Sigrok)?;
        let period_ps = SECOND_PS / rate;
        let written_period = (period_ps / unit_ps + ROUNDING).floor();
        let is_truncated = period_ps / unit_ps - written_period > ROUNDING;
        let adds_up = column.numbers().all(|number| number.to_f64() % written_period == 0.0);
        (is_truncated && adds_up).then(|| Clock::of_counts(Some(column.index), period_ps / written_period, Time::ZERO))
    }

    /// Owon's VDS software counts time down while it numbers the rows up.
    fn falling(&mut self, column: &Column, unit_ps: f64) -> Option<Clock> {
        let index = self.columns.iter().find(|other| other.label.is_index() && other.counts_rows())?;
        let steps = Some(column.steps()).filter(|steps| !steps.is_empty() && steps.iter().all(|step| *step < 0.0))?;
        let step_ps = -unit_ps * steps.iter().sum::<f64>() / steps.len() as f64;
        let start_ps = -column.numbers().next()?.to_f64() * unit_ps - index.numbers().next()?.to_f64() * step_ps;
        let clock = Clock::of_counts(Some(index.index), step_ps, Time::from_secs(start_ps / SECOND_PS)?);
        self.warnings.add(Guess::FallingTimes);
        Some(clock)
    }
}

fn sign_of(column: &Column) -> Option<Sign> {
    let label = &column.label;
    // A logic channel may be called "time" or "sample" too.
    let may_be_axis = column.index == 0 || !column.is_logic();
    let signs = [
        (label.names_time() && label.has_time_unit() && column.has_values(), Sign::NameAndUnit),
        (label.has_time_unit() || (label.is_time() && may_be_axis), Sign::Label),
        (column.has_stamps() || column.has_times_with_units(), Sign::Cells),
        (label.is_index() && may_be_axis, Sign::SampleNumber),
        (label.is_letter_of_axis() && label.unit.is_none() && column.rises(), Sign::Letter),
    ];
    signs.into_iter().filter(|(is_there, _)| *is_there).map(|(_, sign)| sign).max()
}

/// The unit, in picoseconds, in which the column's steps agree with the rate in the header.
fn unit_that_fits(rate: f64, column: &Column, vendor: Vendor) -> Option<f64> {
    const UNITS_PS: [f64; 5] = [1e12, 1e9, 1e6, 1e3, 1.0];
    const TOLERANCE: f64 = 0.01;
    let (period_ps, steps) = (SECOND_PS / rate, column.steps());
    let mean_step = steps.iter().sum::<f64>() / steps.len() as f64;
    UNITS_PS.into_iter().find(|unit| match vendor {
        // sigrok takes the coarsest unit in which a sample lasts at least 1.
        Vendor::Sigrok => period_ps >= unit * 0.999_999,
        _ => (mean_step * unit / period_ps - 1.0).abs() < TOLERANCE,
    })
}
