//! Edges, and their names in files: `VDD rise 10%`, `LVDS off`, `next VDD rise 0.3V`, `RESX on #2`, `cmd SLEEP_OUT`.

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

    pub(super) fn named(word: &str) -> Option<Self> {
        let word = word.to_lowercase();
        Self::BOTH.into_iter().find(|direction| word == direction.word() || word == direction.ramp_word())
    }
}

/// A point on a signal's way from off to on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Level {
    Percent(u8),
    Millivolts(i32),
}

impl Level {
    pub const FOOT: Self = Self::Percent(0);
    pub const LOW: Self = Self::Percent(10);
    pub const HIGH: Self = Self::Percent(90);
    pub const TOP: Self = Self::Percent(100);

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
    type Err = EdgeNameError;

    fn from_str(text: &str) -> Result<Self, EdgeNameError> {
        let percent = text.strip_suffix('%').and_then(|number| number.parse().ok()).filter(|percent| *percent <= 100);
        let volts = text.strip_suffix(['V', 'v']).and_then(|number| number.parse::<f64>().ok());
        let millivolts = volts.filter(|v| (0.001..1000.0).contains(&v.abs())).map(|v| (v * 1000.0).round() as i32);
        let level = percent.map(Self::Percent).or(millivolts.map(Self::Millivolts));
        level.ok_or_else(|| EdgeNameError::BadLevel(text.to_owned()))
    }
}

/// The most times that a signal can come on in one cycle.
pub const MOST_PULSES: u8 = 4;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum EdgeNameError {
    #[error(
        "\"{0}\" is not an edge; write a signal and a direction, such as \"LVDS on\", \"LED_EN off\" or \
         \"VDD rise 10%\", or a command, such as \"cmd SLEEP_OUT\""
    )]
    NotAnEdge(String),
    #[error("\"{0}\" is not a level; write a whole percentage from 0% to 100%, or volts such as 2.7V")]
    BadLevel(String),
    #[error("\"#{0}\" does not count an edge; write #1 to #{MOST_PULSES}, as in \"RESX on #2\"")]
    BadCount(String),
}

/// An edge at which nothing switches.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Mark {
    /// `cmd SLEEP_OUT`
    Command,
    /// `any command`: the first one after the row's start. Only a row has this, and it names no signal.
    AnyCommand,
    /// `panel: shows video`
    Event,
}

/// An edge of a panel. With a name in place of the id, it is an edge as a file has it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Edge<S = SignalId> {
    pub signal: S,
    /// Always `On` for a command or an event.
    pub direction: Direction,
    /// A rail's edge has one. A row may give one for a logic signal too, but the panel's edge then has none.
    pub level: Option<Level>,
    /// It belongs to the following power cycle.
    pub next: bool,
    /// Which on-period it starts or ends, counted from 1. Only a signal that comes on more than once has this.
    pub nth: Option<u8>,
    pub mark: Option<Mark>,
}

pub type EdgeName = Edge<String>;

impl<S> Edge<S> {
    /// A signal's switching in this cycle.
    pub fn new(signal: S, direction: Direction, level: Option<Level>) -> Self {
        Self { signal, direction, level, next: false, nth: None, mark: None }
    }

    /// A command or an event in this cycle.
    pub fn marked(signal: S, mark: Mark) -> Self {
        Self { mark: Some(mark), ..Self::new(signal, Direction::On, None) }
    }

    /// The same edge, with the signal given in another way.
    pub fn of<T>(&self, signal: T) -> Edge<T> {
        let Self { direction, level, next, nth, mark, .. } = *self;
        Edge { signal, direction, level, next, nth, mark }
    }
}

impl fmt::Display for EdgeName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.next {
            f.write_str("next ")?;
        }
        match (self.mark, self.level) {
            (Some(Mark::Command), _) => write!(f, "cmd {}", self.signal)?,
            (Some(Mark::AnyCommand), _) => f.write_str("any command")?,
            (Some(Mark::Event), _) => write!(f, "panel: {}", self.signal)?,
            (None, Some(level)) => write!(f, "{} {} {level}", self.signal, self.direction.ramp_word())?,
            (None, None) => write!(f, "{} {}", self.signal, self.direction.word())?,
        }
        match self.nth {
            Some(nth) => write!(f, " #{nth}"),
            None => Ok(()),
        }
    }
}

impl FromStr for EdgeName {
    type Err = EdgeNameError;

    fn from_str(text: &str) -> Result<Self, EdgeNameError> {
        let all_words: Vec<&str> = text.split_whitespace().collect();
        let (next, words) = match all_words.as_slice() {
            // In "next on" and "next rise 10%", the signal itself is called "next".
            ["next", rest @ ..] if !is_only_a_direction(rest) => (true, rest),
            words => (false, words),
        };
        let edge = match words {
            ["any", "command"] => Self::marked(String::new(), Mark::AnyCommand),
            ["cmd", name] if Direction::named(name).is_none() => Self::marked((*name).to_owned(), Mark::Command),
            ["panel:", name @ ..] if !name.is_empty() => Self::marked(name.join(" "), Mark::Event),
            _ => parse_switching(words, text)?,
        };
        Ok(Self { next, ..edge })
    }
}

/// The last word that is a direction, and its place. A signal's own name may hold such a word too.
fn last_direction(words: &[&str]) -> Option<(usize, Direction)> {
    words.iter().enumerate().rev().find_map(|(at, word)| Some((at, Direction::named(word)?)))
}

fn is_only_a_direction(words: &[&str]) -> bool {
    matches!(last_direction(words), Some((0, _)))
}

/// Reads a signal, a direction, and then perhaps a level and a `#2`.
fn parse_switching(words: &[&str], text: &str) -> Result<EdgeName, EdgeNameError> {
    let Some((at, direction)) = last_direction(words).filter(|(at, _)| *at > 0) else {
        return Err(EdgeNameError::NotAnEdge(text.to_owned()));
    };
    let rest = words[at + 1..].concat();
    let (level, nth) = match rest.split_once('#') {
        Some((level, count)) => {
            let nth = count.parse().ok().filter(|nth| (1..=MOST_PULSES).contains(nth));
            (level, Some(nth.ok_or_else(|| EdgeNameError::BadCount(count.to_owned()))?))
        }
        None => (rest.as_str(), None),
    };
    let level = if level.is_empty() { None } else { Some(level.parse()?) };
    Ok(Edge { nth, ..Edge::new(words[..at].join(" "), direction, level) })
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
        for text in [
            "VDD rise 10%",
            "next VDD rise 0.3V",
            "LVDS off",
            "Panel on off",
            "VGL fall -6.3V",
            "VDD fall 100%",
            "RESX off #1",
            "next RESX rise 70% #2",
            "cmd SLEEP_OUT",
            "next cmd INIT",
            "any command",
            "panel: turns the light on",
        ] {
            assert_eq!(text.parse::<EdgeName>().unwrap().to_string(), text);
        }
        assert_eq!("VGL ON 90 %".parse::<EdgeName>().unwrap().to_string(), "VGL rise 90%");
    }

    #[test]
    fn a_signal_may_be_called_cmd_or_next() {
        for signal in ["cmd", "cmd line", "next"] {
            assert_eq!(format!("{signal} on").parse(), Ok(Edge::new(signal.to_owned(), Direction::On, None)));
        }
    }

    #[test]
    fn a_wrong_name_says_what_would_be_right() {
        for (text, remedy) in [("VDD", "VDD rise 10%"), ("VDD rise 101%", "0% to 100%"), ("RESX on #0", "#1 to #4")] {
            assert!(text.parse::<EdgeName>().unwrap_err().to_string().contains(remedy), "{text}");
        }
    }
}
