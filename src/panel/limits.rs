//! A minimum and a maximum, each inclusive unless it is marked strict.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::time::{Bounds, Time};

/// The least by which a plan clears a strict limit, and its shortest ramp.
pub const TICK: Time = Time::us(1);

/// `"200ms"`, or with a sign such as `">20ms"` when the figure itself is not allowed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Limit {
    pub time: Time,
    /// `>` on a strict minimum, `<` on a strict maximum.
    pub strict: Option<char>,
}

impl Limit {
    /// Reads a typed limit. A bare number is in `bare_unit`.
    pub fn parse_with(text: &str, bare_unit: Option<Time>) -> Result<Self, String> {
        let text = text.trim();
        let figure = text.trim_start_matches(['>', '<', '=', '≥', '≤']);
        let strict = ['>', '<'].into_iter().find(|sign| text.strip_prefix(*sign) == Some(figure));
        Ok(Self { time: Time::parse_with(figure, bare_unit).map_err(|error| error.to_string())?, strict })
    }

    fn gap(self, step: Time) -> Time {
        if self.strict.is_some() { step } else { Time::ZERO }
    }
}

impl FromStr for Limit {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::parse_with(text, None)
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.strict {
            Some(sign) => write!(f, "{sign} {}", self.time),
            None => write!(f, "{}", self.time),
        }
    }
}

impl Serialize for Limit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&format!("{}{}", String::from_iter(self.strict), self.time.compact()))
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
            format!("{} {}", if limit.strict.is_some() { strict } else { inclusive }, limit.time)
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
    fn the_margin_is_that_of_the_worse_end() {
        let limits = Limits { min: "10ms".parse().ok(), max: "50ms".parse().ok() };
        assert_eq!(limits.margin(Bounds::between(Time::ms(20), Time::ms(47))), Some(Time::ms(3)));
        assert_eq!(limits.margin(Bounds::exactly(Time::ms(4))), Some(Time::ms(-6)));
        assert_eq!(limits.margin(Bounds::at_least(Time::ms(20))), None);
    }
}
