//! Edges, and their names in files: `VDD rise 10%`, `LVDS off`, `next VDD rise 0.3V`.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::SignalId;

/// Towards a signal's active level or away from it, so a negative rail also "rises" when it turns on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Direction {
    On,
    Off,
}

impl Direction {
    pub const BOTH: [Self; 2] = [Self::On, Self::Off];

    pub fn word(self) -> &'static str {
        match self {
            Self::On => "on",
            Self::Off => "off",
        }
    }

    pub fn ramp_word(self) -> &'static str {
        match self {
            Self::On => "rise",
            Self::Off => "fall",
        }
    }
}

/// A point on a rail's ramp.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Level {
    Percent(u8),
    Millivolts(i32),
}

impl Level {
    pub const LOW: Self = Self::Percent(10);
    pub const HIGH: Self = Self::Percent(90);

    /// The share of a rail that settles at `volts`.
    pub fn share_of(self, volts: f64) -> f64 {
        match self {
            Self::Percent(percent) => f64::from(percent) / 100.0,
            Self::Millivolts(millivolts) => (f64::from(millivolts) / 1000.0 / volts).abs(),
        }
    }
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Percent(percent) => write!(f, "{percent}%"),
            Self::Millivolts(millivolts) => write!(f, "{}V", f64::from(millivolts) / 1000.0),
        }
    }
}

impl FromStr for Level {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let percent = text.strip_suffix('%').and_then(|number| number.parse().ok()).filter(|p| (1..100).contains(p));
        let volts = text.strip_suffix(['V', 'v']).and_then(|number| number.parse::<f64>().ok());
        let millivolts = volts.filter(|v| (0.001..1000.0).contains(&v.abs())).map(|v| (v * 1000.0).round() as i32);
        percent.map(Self::Percent).or(millivolts.map(Self::Millivolts)).ok_or_else(|| {
            format!("\"{text}\" is not a level; write a whole percentage from 1% to 99%, or volts such as 2.7V")
        })
    }
}

/// An edge of a panel. With a name in place of the id, it is an edge as a file has it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Edge<S = SignalId> {
    pub signal: S,
    pub direction: Direction,
    /// Rails have one; other signals are steps.
    pub level: Option<Level>,
    /// It belongs to the following power cycle.
    pub next: bool,
}

pub type EdgeName = Edge<String>;

impl<S> Edge<S> {
    pub fn of<T>(&self, signal: T) -> Edge<T> {
        Edge { signal, direction: self.direction, level: self.level, next: self.next }
    }
}

impl fmt::Display for EdgeName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{} ", if self.next { "next " } else { "" }, self.signal)?;
        match self.level {
            Some(level) => write!(f, "{} {level}", self.direction.ramp_word()),
            None => f.write_str(self.direction.word()),
        }
    }
}

impl FromStr for EdgeName {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let direction_of = |word: &str| {
            let named = |d: &Direction| [d.word(), d.ramp_word()].contains(&word.to_lowercase().as_str());
            Direction::BOTH.into_iter().find(named)
        };
        let words: Vec<&str> = text.split_whitespace().collect();
        let found = words.iter().enumerate().rev().find_map(|(at, word)| Some((at, direction_of(word)?)));
        let Some((at, direction)) = found.filter(|(at, _)| *at > 0) else {
            return Err(format!(
                "\"{text}\" is not an edge; write a signal and a direction, such as \"LVDS on\", \"LED_EN off\" or \
                 \"VDD rise 10%\""
            ));
        };
        let next = at > 1 && words[0] == "next";
        let level = Some(words[at + 1..].concat()).filter(|level| !level.is_empty()).map(|level| level.parse());
        Ok(Self { signal: words[usize::from(next)..at].join(" "), direction, level: level.transpose()?, next })
    }
}

impl Serialize for EdgeName {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for EdgeName {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        crate::store::from_quoted(deserializer, "an edge in quotes, such as \"VDD rise 10%\"")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_read_back() {
        for text in ["VDD rise 10%", "next VDD rise 0.3V", "LVDS off", "Panel on off", "VGL fall -6.3V"] {
            assert_eq!(text.parse::<EdgeName>().unwrap().to_string(), text);
        }
        assert_eq!("VGL ON 90 %".parse::<EdgeName>().unwrap().to_string(), "VGL rise 90%");
    }

    #[test]
    fn a_wrong_name_says_what_would_be_right() {
        assert!("VDD".parse::<EdgeName>().unwrap_err().contains("VDD rise 10%"));
        assert!("VDD rise 100%".parse::<EdgeName>().unwrap_err().contains("1% to 99%"));
    }
}
