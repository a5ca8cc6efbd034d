//! Times as whole picoseconds, so that a value exactly on a limit compares exactly.

use std::fmt;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// An instant or a signed duration. Arithmetic saturates, so no input can overflow it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(i64);

const UNITS: [(&str, Time); 5] =
    [("s", Time::SECOND), ("ms", Time::ms(1)), ("µs", Time::us(1)), ("ns", Time::ns(1)), ("ps", Time::ps(1))];

impl Time {
    pub const ZERO: Self = Self(0);
    pub const SECOND: Self = Self(1_000_000_000_000);
    /// The largest magnitude that is read from any input: 30 days. Three of them still add up exactly.
    pub const LIMIT: Self = Self(30 * 86_400 * Self::SECOND.0);

    pub const fn ps(count: i64) -> Self {
        Self(count)
    }

    pub const fn ns(count: i64) -> Self {
        Self(count.saturating_mul(1_000))
    }

    pub const fn us(count: i64) -> Self {
        Self(count.saturating_mul(1_000_000))
    }

    pub const fn ms(count: i64) -> Self {
        Self(count.saturating_mul(1_000_000_000))
    }

    /// The nearest time, or `None` for a value that is not finite or is past [`Time::LIMIT`].
    pub fn from_secs(seconds: f64) -> Option<Self> {
        let ps = (seconds * 1e12).round();
        (ps.abs() <= Self::LIMIT.0 as f64).then_some(Self(ps as i64))
    }

    pub const fn as_ps(self) -> i64 {
        self.0
    }

    pub fn as_ms(self) -> f64 {
        self.0 as f64 / 1e9
    }

    pub fn as_secs(self) -> f64 {
        self.0 as f64 / 1e12
    }

    pub fn abs(self) -> Self {
        Self(self.0.saturating_abs())
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self((self.0 as f64 * factor).round() as i64)
    }

    /// How many times `other` fits into this time.
    pub fn ratio(self, other: Self) -> f64 {
        self.0 as f64 / other.0 as f64
    }

    pub fn floor_to(self, step: Self) -> Self {
        self - Self(self.0.rem_euclid(step.0.max(1)))
    }

    pub fn ceil_to(self, step: Self) -> Self {
        -(-self).floor_to(step)
    }

    pub fn round_to(self, step: Self) -> Self {
        (self + step / 2).floor_to(step)
    }

    /// The smallest of 1, 2, 5, 10, 20... picoseconds that is at least this long.
    pub fn round_step(self) -> Self {
        let steps = (0..18).flat_map(|power| [1, 2, 5].map(|digit| Self(digit * 10_i64.pow(power))));
        steps.into_iter().find(|step| *step >= self).unwrap_or(Self::LIMIT)
    }

    /// Rounded to a number of significant digits, for showing measured values.
    pub fn significant(self, digits: u32) -> Self {
        let length = self.0.unsigned_abs().checked_ilog10().map_or(0, |log| log + 1);
        self.round_to(Self(10_i64.pow(length.saturating_sub(digits))))
    }

    /// The exact number of `unit`s, without trailing zeros. `unit` is a power of ten.
    pub fn decimal_in(self, unit: Self) -> String {
        let (size, unit) = (self.0.unsigned_abs(), unit.0.unsigned_abs().max(1));
        let sign = if self.0 < 0 { "-" } else { "" };
        let text = format!("{sign}{}.{:0width$}", size / unit, size % unit, width = unit.ilog10() as usize);
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    }

    /// The length of the unit that `word` names: `ms`, `µs`, `usec`, `nanoseconds` and so on.
    pub fn unit_named(word: &str) -> Option<Self> {
        let word = word.trim().to_lowercase();
        let prefix = ["seconds", "second", "secs", "sec", "s"].iter().find_map(|end| word.strip_suffix(end))?;
        match prefix {
            "" => Some(Self::SECOND),
            "m" | "milli" => Some(Self::ms(1)),
            "u" | "µ" | "μ" | "micro" => Some(Self::us(1)),
            "n" | "nano" => Some(Self::ns(1)),
            "p" | "pico" => Some(Self::ps(1)),
            _ => None,
        }
    }

    /// Reads a typed time. A bare number is in `bare_unit`; without one, only zero may be bare.
    pub fn parse_with(text: &str, bare_unit: Option<Self>) -> Result<Self, TimeError> {
        let typed = text.trim().replace('−', "-");
        let (number, word) = typed.split_at(typed.trim_end_matches(char::is_alphabetic).len());
        let number = number.trim();
        let fail = |cause: fn(String) -> TimeError| cause(text.trim().to_owned());
        if number
            .split_once(',')
            .is_some_and(|(whole, part)| part.len() == 3 && !whole.trim_matches(['-', '0']).is_empty())
        {
            return Err(fail(TimeError::AmbiguousComma));
        }
        let number = number.replace(',', ".");
        let value = number.parse::<f64>().ok().filter(|v| v.is_finite()).ok_or_else(|| fail(TimeError::NotATime))?;
        let unit = match word {
            "" if value == 0.0 => return Ok(Self::ZERO),
            "" => bare_unit.ok_or_else(|| fail(TimeError::NoUnit))?,
            word => Self::unit_named(word).ok_or_else(|| fail(TimeError::NotATime))?,
        };
        let nearest = Self::from_secs(value * unit.as_secs()).ok_or_else(|| fail(TimeError::TooLong))?;
        Ok(exact_decimal(&number, unit).unwrap_or(nearest))
    }

    /// The unit in which this time reads best. Datasheets keep to milliseconds from 0.1 up to 9999.
    fn fitting_unit(self) -> (&'static str, Self) {
        match self.abs() {
            size if size >= Self::ms(10_000) => UNITS[0],
            size if size >= Self::us(100) || size == Self::ZERO => UNITS[1],
            size => UNITS.into_iter().find(|(_, unit)| size >= *unit).unwrap_or(UNITS[4]),
        }
    }

    /// As files store it: exact, ASCII and without a space.
    pub fn compact(self) -> String {
        self.to_string().replace(' ', "").replace('µ', "u")
    }
}

/// A plain decimal read without floating point, so that every printed time reads back the same.
fn exact_decimal(number: &str, unit: Time) -> Option<Time> {
    let (whole, part) = number.split_once('.').unwrap_or((number, ""));
    let digits: i128 = format!("{whole}{part}").parse().ok()?;
    let (ps, divisor) = (digits.checked_mul(unit.0.into())?, 10_i128.checked_pow(part.len().try_into().ok()?)?);
    (ps % divisor == 0).then(|| i64::try_from(ps / divisor).ok().map(Time))?
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum TimeError {
    #[error("\"{0}\" is not a time; write a number and a unit (s, ms, us or ns), such as \"12.5ms\"")]
    NotATime(String),
    #[error("\"{0}\" has no unit; write \"{0}ms\" if it is in milliseconds")]
    NoUnit(String),
    #[error("the comma in \"{0}\" could mark decimals or thousands; use a point, or leave it out")]
    AmbiguousComma(String),
    #[error("\"{0}\" is more than 30 days")]
    TooLong(String),
}

impl FromStr for Time {
    type Err = TimeError;

    fn from_str(text: &str) -> Result<Self, TimeError> {
        Self::parse_with(text, None)
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, unit) = self.fitting_unit();
        f.pad(&format!("{} {name}", self.decimal_in(unit)))
    }
}

impl fmt::Debug for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.compact())
    }
}

impl<'de> Deserialize<'de> for Time {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        crate::store::from_quoted(deserializer, "a time in quotes, such as \"200ms\"")
    }
}

impl Add for Time {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl AddAssign for Time {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Time {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl Neg for Time {
    type Output = Self;
    fn neg(self) -> Self {
        Self(self.0.saturating_neg())
    }
}

impl Mul<i64> for Time {
    type Output = Self;
    fn mul(self, count: i64) -> Self {
        Self(self.0.saturating_mul(count))
    }
}

impl Div<i64> for Time {
    type Output = Self;
    fn div(self, count: i64) -> Self {
        Self(self.0.checked_div(count).unwrap_or(0))
    }
}

impl std::iter::Sum for Time {
    fn sum<I: Iterator<Item = Self>>(times: I) -> Self {
        times.fold(Self::ZERO, Add::add)
    }
}

/// A stretch of time with both ends known.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Span {
    pub start: Time,
    pub end: Time,
}

impl Span {
    pub fn new(start: Time, end: Time) -> Self {
        Self { start, end }
    }

    pub fn length(self) -> Time {
        self.end - self.start
    }

    pub fn contains(self, time: Time) -> bool {
        self.start <= time && time <= self.end
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.start <= other.end && other.start <= self.end
    }

    /// The smallest span that holds both.
    pub fn union(self, other: Self) -> Self {
        Self::new(self.start.min(other.start), self.end.max(other.end))
    }

    pub fn widened(self, each_side: Time) -> Self {
        Self::new(self.start - each_side, self.end + each_side)
    }
}

/// Where a true value lies. A missing side is unbounded.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Bounds {
    pub low: Option<Time>,
    pub high: Option<Time>,
}

impl Bounds {
    pub const UNKNOWN: Self = Self { low: None, high: None };

    pub fn between(low: Time, high: Time) -> Self {
        Self { low: Some(low), high: Some(high) }
    }

    pub fn exactly(time: Time) -> Self {
        Self::between(time, time)
    }

    pub fn at_least(low: Time) -> Self {
        Self { low: Some(low), high: None }
    }

    pub fn at_most(high: Time) -> Self {
        Self { low: None, high: Some(high) }
    }

    pub fn contains(self, time: Time) -> bool {
        self.low.is_none_or(|low| low <= time) && self.high.is_none_or(|high| time <= high)
    }

    /// Whether its low side is above its high side, so that no value lies in it.
    pub fn is_empty(self) -> bool {
        !self.meets(self)
    }

    /// Whether some value lies in both.
    pub fn meets(self, other: Self) -> bool {
        let high = self.high.into_iter().chain(other.high).min();
        self.low.max(other.low).zip(high).is_none_or(|(low, high)| low <= high)
    }

    /// Whether every value here lies in `outer`.
    pub fn within(self, outer: Self) -> bool {
        self.hull(outer) == outer
    }

    /// The value inside that is nearest to `time`.
    pub fn nearest(self, time: Time) -> Time {
        let time = self.low.map_or(time, |low| time.max(low));
        self.high.map_or(time, |high| time.min(high))
    }

    /// The smallest bounds that hold both.
    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.zip(other.high).map(|(a, b)| a.max(b)) }
    }

    /// Both ends as a span, with an unbounded side as far out as any time can be.
    pub fn outermost(self) -> Span {
        Span::new(self.low.unwrap_or(-Time::LIMIT), self.high.unwrap_or(Time::LIMIT))
    }
}

impl From<Span> for Bounds {
    fn from(span: Span) -> Self {
        Self::between(span.start, span.end)
    }
}

impl Add for Bounds {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let add = |a: Option<Time>, b: Option<Time>| Some(a? + b?);
        Self { low: add(self.low, other.low), high: add(self.high, other.high) }
    }
}

impl Mul<i64> for Bounds {
    type Output = Self;
    fn mul(self, count: i64) -> Self {
        let (low, high) = (self.low.map(|t| t * count), self.high.map(|t| t * count));
        match count {
            0 => Self::exactly(Time::ZERO),
            1.. => Self { low, high },
            _ => Self { low: high, high: low },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn reads_what_people_type() {
        for text in ["12.5ms", " 12.5 ms ", "12,5ms", "12500us", "12500 µs", "0.0125s", "1.25e1MS", "12.5 msec"] {
            assert_eq!(text.parse(), Ok(Time::us(12_500)), "{text}");
        }
        assert_eq!("−0.001ms".parse(), Ok(Time::us(-1)));
        assert_eq!("0".parse(), Ok(Time::ZERO));
        assert_eq!(Time::parse_with("250", Some(Time::ms(1))), Ok(Time::ms(250)));
    }

    #[test]
    fn refuses_what_is_unclear() {
        assert!(matches!("250".parse::<Time>(), Err(TimeError::NoUnit(_))));
        assert!(matches!("1,000ms".parse::<Time>(), Err(TimeError::AmbiguousComma(_))));
        assert!(matches!("1e30s".parse::<Time>(), Err(TimeError::TooLong(_))));
        for text in ["", "ms", "nan", "inf s", "3 volts", "1.2.3ms"] {
            assert!(matches!(text.parse::<Time>(), Err(TimeError::NotATime(_))), "{text}");
        }
    }

    #[test]
    fn prints_with_a_fitting_unit() {
        let printed =
            [Time::ZERO, Time::us(500), Time::us(-20), Time::ms(1500), Time::ms(12_000)].map(|t| t.to_string());
        assert_eq!(printed, ["0 ms", "0.5 ms", "-20 µs", "1500 ms", "12 s"]);
    }

    proptest! {
        #![proptest_config(crate::seeded(256))]
        #[test]
        fn a_printed_time_reads_back(ps in -Time::LIMIT.0 + 1000..Time::LIMIT.0 - 1000, shift in 0..60u32) {
            let time = Time(ps >> shift);
            prop_assert_eq!(time.compact().parse(), Ok(time));
        }
    }
}
