//! A minimum and a maximum, each inclusive unless it is marked strict.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::time::{Bounds, Time, TimeError};

/// The least by which a plan clears a strict limit, and its shortest ramp.
pub const TICK: Time = Time::us(1);

/// How a file writes a minimum that only states an order.
const IN_ORDER: &str = "in order";

/// `"200ms"` or `"4 frames"`. With a sign, as in `">20ms"`, the figure itself is not allowed.
#[derive(Debug, Clone, Copy, Eq)]
pub struct Limit {
    /// For a limit in frames or clocks this is zero until a [`super::Panel`] works it out.
    pub time: Time,
    /// `>` on a strict minimum, `<` on a strict maximum.
    pub strict: Option<char>,
    pub basis: Basis,
}

/// What the datasheet gives for a limit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Basis {
    Time,
    Frames(u32),
    /// Periods of the clock in the datasheet's table of video timing.
    Clocks(u32),
    /// No figure, only the order of the two edges. It is judged as a minimum of zero.
    Order,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum LimitError {
    #[error(transparent)]
    Time(#[from] TimeError),
    #[error("\"{0}\" is not a whole number of frames or clocks, such as \"4 frames\"")]
    NotACount(String),
}

impl Limit {
    pub const IN_ORDER: Self = Self { time: Time::ZERO, strict: None, basis: Basis::Order };

    pub fn new(time: Time, strict: Option<char>) -> Self {
        Self { time, strict, basis: Basis::Time }
    }

    /// Reads a typed limit. A bare number is in `bare_unit`.
    pub fn parse_with(text: &str, bare_unit: Option<Time>) -> Result<Self, LimitError> {
        let text = text.trim();
        if text.eq_ignore_ascii_case(IN_ORDER) {
            return Ok(Self::IN_ORDER);
        }
        let figure = text.trim_start_matches(['>', '<', '=', '≥', '≤']);
        let strict = ['>', '<'].into_iter().find(|sign| text.strip_prefix(*sign) == Some(figure));
        match frames_or_clocks(figure)? {
            Some(basis) => Ok(Self { time: Time::ZERO, strict, basis }),
            None => Ok(Self::new(Time::parse_with(figure, bare_unit)?, strict)),
        }
    }

    /// Whether its time depends on the video mode.
    pub fn is_counted(self) -> bool {
        matches!(self.basis, Basis::Frames(_) | Basis::Clocks(_))
    }

    /// Without its sign: `200 ms`, or `4 frames (66.67 ms)`.
    fn figure(self) -> String {
        match self.basis.count_in_words() {
            Some(count) if self.time == Time::ZERO => count,
            Some(count) => format!("{count} ({})", self.time.significant(4)),
            None => self.time.to_string(),
        }
    }

    fn gap(self, step: Time) -> Time {
        if self.strict.is_some() { step } else { Time::ZERO }
    }
}

/// Reads `4 frames` or `8 clocks`, also with the time that is shown after them. `None` for any other unit.
fn frames_or_clocks(figure: &str) -> Result<Option<Basis>, LimitError> {
    let written = figure.split_once('(').map_or(figure, |(count, _)| count).trim().to_lowercase();
    let number = written.trim_end_matches(char::is_alphabetic);
    let basis = match &written[number.len()..] {
        "frame" | "frames" => Basis::Frames,
        "clock" | "clocks" => Basis::Clocks,
        _ => return Ok(None),
    };
    let count = number.trim().parse().map_err(|_| LimitError::NotACount(figure.trim().to_owned()))?;
    Ok(Some(basis(count)))
}

impl Basis {
    fn count_in_words(self) -> Option<String> {
        let (count, unit) = match self {
            Self::Frames(count) => (count, "frame"),
            Self::Clocks(count) => (count, "clock"),
            Self::Time | Self::Order => return None,
        };
        Some(format!("{count} {unit}{}", if count == 1 { "" } else { "s" }))
    }
}

/// Four frames are the same limit whichever video mode has timed them.
impl PartialEq for Limit {
    fn eq(&self, other: &Self) -> bool {
        self.basis == other.basis && self.strict == other.strict && (self.is_counted() || self.time == other.time)
    }
}

impl FromStr for Limit {
    type Err = LimitError;

    fn from_str(text: &str) -> Result<Self, LimitError> {
        Self::parse_with(text, None)
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.strict {
            _ if self.basis == Basis::Order => f.write_str(IN_ORDER),
            Some(sign) => write!(f, "{sign} {}", self.figure()),
            None => f.write_str(&self.figure()),
        }
    }
}

impl Serialize for Limit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.basis == Basis::Order {
            return serializer.serialize_str(IN_ORDER);
        }
        let figure = self.basis.count_in_words().unwrap_or_else(|| self.time.compact());
        serializer.serialize_str(&format!("{}{figure}", String::from_iter(self.strict)))
    }
}

impl<'de> Deserialize<'de> for Limit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        crate::store::from_quoted(deserializer, "a time in quotes, such as \"200ms\" or \">20ms\"")
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Limits {
    pub min: Option<Limit>,
    pub max: Option<Limit>,
}

impl Limits {
    /// Exactly the values that are allowed.
    pub fn allowed(self) -> Bounds {
        self.inside_by(Time::ps(1))
    }

    /// The allowed values that a plan would choose from.
    pub fn window(self) -> Bounds {
        self.inside_by(TICK)
    }

    /// The figures as printed, strict or not.
    pub fn printed(self) -> Bounds {
        self.inside_by(Time::ZERO)
    }

    fn inside_by(self, step: Time) -> Bounds {
        Bounds { low: self.min.map(|min| min.time + min.gap(step)), high: self.max.map(|max| max.time - max.gap(step)) }
    }

    /// How far the worse end of `value` is inside the nearer limit; negative when it is outside.
    /// `None` when there is no limit, or `value` is unbounded towards one.
    pub fn margin(self, value: Bounds) -> Option<Time> {
        let above = self.min.map(|min| Some(value.low? - min.time));
        let below = self.max.map(|max| Some(max.time - value.high?));
        above.into_iter().chain(below).min()?
    }
}

impl fmt::Display for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let side = |limit: Limit, strict, inclusive| {
            format!("{} {}", if limit.strict.is_some() { strict } else { inclusive }, limit.figure())
        };
        let (min, max) =
            (self.min.map(|l| side(l, "more than", "at least")), self.max.map(|l| side(l, "less than", "at most")));
        match (min, max) {
            (Some(min), Some(max)) => write!(f, "{min} and {max}"),
            (min, max) => f.write_str(min.or(max).as_deref().unwrap_or("no limit")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_strict_limit_excludes_its_own_figure() {
        let allows = |min: &str, time| Limits { min: min.parse().ok(), max: None }.allowed().contains(time);
        assert!(allows("20ms", Time::ms(20)) && allows(">= 20 ms", Time::ms(20)) && allows("≥20ms", Time::ms(20)));
        assert!(!allows(">20ms", Time::ms(20)));
        assert!(allows(">20ms", Time::ms(20) + Time::ps(1)));
    }

    #[test]
    fn frames_clocks_and_order_read_back_as_they_are_shown() {
        for (text, basis) in
            [("4 frames", Basis::Frames(4)), ("> 1 clock", Basis::Clocks(1)), ("in order", Basis::Order)]
        {
            let limit: Limit = text.parse().unwrap();
            assert_eq!((limit.basis, limit.to_string().as_str()), (basis, text));
        }
        let timed = Limit { time: Time::us(66_667), .."4frames".parse().unwrap() };
        assert_eq!(timed.to_string(), "4 frames (66.67 ms)");
        assert_eq!(timed.to_string().parse(), Ok(timed));
        assert!(matches!("1.5 frames".parse::<Limit>(), Err(LimitError::NotACount(_))));
    }

    #[test]
    fn the_margin_is_that_of_the_worse_end() {
        let limits = Limits { min: "10ms".parse().ok(), max: "50ms".parse().ok() };
        assert_eq!(limits.margin(Bounds::between(Time::ms(20), Time::ms(47))), Some(Time::ms(3)));
        assert_eq!(limits.margin(Bounds::exactly(Time::ms(4))), Some(Time::ms(-6)));
        assert_eq!(limits.margin(Bounds::at_least(Time::ms(20))), None);
    }
}
