//! How a row gets its time. Rows are read in whole ticks, which become times afterwards.

use super::cells::Cell;
use super::units::ColumnUnit;
use crate::capture::decimal::Decimal;
use crate::time::Time;

/// A count is ten to this power of ticks, so that a count with decimals keeps them.
const COUNT_POWER: i32 = 6;

#[derive(Debug, Clone, PartialEq)]
pub struct Clock {
    /// With no column, a tick is a row.
    pub column: Option<usize>,
    /// The power of ten that turns a bare number into ticks. `None` where cells carry a unit or a date.
    pub power: Option<i32>,
    ps_per_tick: f64,
    start: Time,
    /// The ticks of the first row, where those are wall-clock times.
    pub epoch: Option<i128>,
    /// The most ticks either side of zero.
    pub limit: i64,
}

impl Clock {
    /// A column of times, in seconds times ten to the `power`.
    pub fn of_times(column: usize, power: Option<i32>) -> Self {
        Self::new(Some(column), power.map(|power| power + 12), 1.0, Time::ZERO)
    }

    /// A column that counts steps of so many picoseconds, or the rows themselves.
    pub fn of_counts(column: Option<usize>, step_ps: f64, start: Time) -> Self {
        let power = if column.is_some() { COUNT_POWER } else { 0 };
        Self::new(column, Some(power), step_ps / 10_f64.powi(power), start)
    }

    fn new(column: Option<usize>, power: Option<i32>, ps_per_tick: f64, start: Time) -> Self {
        let limit = (Time::LIMIT.as_ps() as f64 / ps_per_tick.max(1.0)) as i64;
        Self { column, power, ps_per_tick, start, epoch: None, limit }
    }

    /// If the first cells hold dates, or seconds since 1970, makes times count from the first of them.
    pub fn with_epoch_from(self, cells: &[Cell]) -> Self {
        let has_stamps = cells.iter().any(|cell| matches!(cell, Cell::Stamp(_)));
        let ticks: Vec<i128> = cells.iter().filter_map(|cell| self.raw_ticks(*cell)).collect();
        // The rows decide together, so that a wrong first time is reported and does not make the others wrong.
        let mut by_size = ticks.clone();
        by_size.sort_unstable_by_key(|ticks| ticks.abs());
        let limit = i128::from(self.limit);
        let usual = by_size.get(by_size.len().saturating_sub(1) / 2).filter(|usual| has_stamps || usual.abs() > limit);
        let epoch = usual.and_then(|usual| ticks.iter().copied().find(|ticks| (ticks - usual).abs() <= limit));
        Self { epoch: epoch.filter(|_| self.is_in_picoseconds()), ..self }
    }

    fn is_in_picoseconds(&self) -> bool {
        self.ps_per_tick == 1.0 && self.start == Time::ZERO
    }

    /// The cell as a number of ticks, with the digits that it was printed with.
    pub fn in_ticks(&self, cell: Cell) -> Option<Decimal> {
        match cell {
            Cell::Number(number) if number.digits == 0 => Some(number.times_ten_to(self.power.unwrap_or(12))),
            Cell::Number(number) => Some(number.times_ten_to(self.power?)),
            Cell::Quantity(number, ColumnUnit::Seconds(power)) if self.is_in_picoseconds() => {
                Some(number.times_ten_to(power + 12))
            }
            _ => None,
        }
    }

    /// Before the epoch is taken off.
    pub fn raw_ticks(&self, cell: Cell) -> Option<i128> {
        match cell {
            Cell::Stamp(stamp) if self.power.is_none() => Some(stamp.picoseconds),
            _ => self.in_ticks(cell)?.rounded(),
        }
    }

    /// `None` past the limit.
    #[inline(always)]
    pub fn since_epoch(&self, raw_ticks: i128) -> Option<i64> {
        let ticks = i64::try_from(raw_ticks - self.epoch.unwrap_or(0)).ok()?;
        (-self.limit..=self.limit).contains(&ticks).then_some(ticks)
    }

    pub fn ticks(&self, cell: Cell) -> Option<i64> {
        self.since_epoch(self.raw_ticks(cell)?)
    }

    #[inline]
    pub fn duration(&self, ticks: i64) -> Time {
        if self.ps_per_tick == 1.0 {
            return Time::ps(ticks);
        }
        let ps = ticks as f64 * self.ps_per_tick;
        Time::ps((ps + 0.5_f64.copysign(ps)) as i64)
    }

    #[inline]
    pub fn time(&self, ticks: i64) -> Time {
        self.start + self.duration(ticks)
    }

    /// Turns ticks, counted from `first_tick`, into picoseconds.
    pub fn ticks_to_ps(&self, ticks: &mut [i64], first_tick: i64) {
        if first_tick != 0 || !self.is_in_picoseconds() {
            for tick in ticks {
                *tick = self.time(first_tick + *tick).as_ps();
            }
        }
    }
}

/// How finely times are printed, from some of them.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Precision {
    /// The lowest power of ten of any last digit, in ticks.
    finest: Option<i32>,
    most_digits: u32,
}

impl Precision {
    pub fn note(&mut self, clock: &Clock, cell: Cell) {
        let (exponent, most_digits) = match (cell, clock.in_ticks(cell)) {
            (Cell::Stamp(stamp), _) => (stamp.exponent + 12, 0),
            (_, Some(number)) => (number.exponent, number.digits.unsigned_abs().checked_ilog10().map_or(0, |n| n + 1)),
            _ => return,
        };
        self.join(Self { finest: Some(exponent), most_digits });
    }

    pub fn join(&mut self, other: Self) {
        self.finest = [self.finest, other.finest].into_iter().flatten().min();
        self.most_digits = self.most_digits.max(other.most_digits);
    }

    /// The step of the last digit, in ticks. With a fixed number of significant digits it is that of the largest time.
    pub fn last_digit(self, largest: i64) -> i64 {
        let length = largest.checked_ilog10().map_or(0, |log| log + 1);
        // Fewer than three digits are round numbers, not a format.
        let by_digits = if self.most_digits >= 3 { length.saturating_sub(self.most_digits) } else { 0 };
        10_i64.pow(by_digits.max(self.finest.unwrap_or(0).clamp(0, 18) as u32))
    }
}
