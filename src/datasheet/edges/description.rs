//! Reads a row's ends from its description, such as "Delay from valid video data to backlight on".

use super::signal::{Ends, Purpose, SheetEdge, SheetSignal, signal_in};
use crate::panel::{Direction, Level};

const ON_WORDS: [&str; 14] = [
    "on",
    "high",
    "rise",
    "rises",
    "rising",
    "up",
    "stable",
    "start",
    "starts",
    "ready",
    "active",
    "enabled",
    "initialization",
    "generation",
];
const OFF_WORDS: [&str; 15] = [
    "off", "low", "fall", "falls", "falling", "down", "end", "ends", "stop", "invalid", "inactive", "disable",
    "disabled", "drop", "drops",
];

#[derive(Debug, Clone, PartialEq)]
pub struct Described {
    pub ends: Ends,
    /// The words name two signals but no direction, which is taken from the usual order of the two.
    pub direction_is_guessed: bool,
}

/// `None` unless the words say both ends.
pub fn read(description: &str) -> Option<Described> {
    let text = description.to_lowercase().replace(" %", "%").replace(['→', '\u{F0E0}'], " to ").replace("->", " to ");
    let text = format!(" {} ", text.split_whitespace().collect::<Vec<_>>().join(" "));
    let sure = |ends| Described { ends, direction_is_guessed: false };
    ramp(&text).map(sure).or_else(|| delay(&text)).or_else(|| duration(&text).map(sure))
}

/// "VDD rise time, 10% to 90%".
fn ramp(text: &str) -> Option<Ends> {
    let has = |parts: [&str; 3]| parts.iter().any(|part| text.contains(part));
    let direction =
        match (has(["rise time", "rising time", "ramp up time"]), has(["fall time", "falling time", "decay time"])) {
            (true, false) => Direction::On,
            (false, true) => Direction::Off,
            _ => return None,
        };
    let signal = signal_in(text).filter(|signal| signal.purpose.is_rail())?;
    let mut percents = percents_in(text);
    percents.sort_unstable();
    let (low, high) = match percents[..] {
        [low, high] if low < high => (low, high),
        _ => (10, 90),
    };
    let at = |percent| SheetEdge { level: Some(Level::Percent(percent)), ..SheetEdge::new(signal.clone(), direction) };
    Some(if direction == Direction::On {
        Ends { from: at(low), to: at(high) }
    } else {
        Ends { from: at(high), to: at(low) }
    })
}

/// "Link training duration" and "Power off time".
fn duration(text: &str) -> Option<Ends> {
    let edge = |purpose, direction| SheetEdge::new(SheetSignal::unnamed(purpose), direction);
    if text.contains("training duration") {
        Some(Ends { from: edge(Purpose::Training, Direction::On), to: edge(Purpose::Training, Direction::Off) })
    } else if text.trim() == "link idle" {
        Some(Ends { from: edge(Purpose::Training, Direction::Off), to: edge(Purpose::Video, Direction::On) })
    } else if [" off time", "-off time", "restart"].iter().any(|part| text.contains(part)) {
        let supply = signal_in(text).filter(|signal| signal.purpose == Purpose::Supply)?;
        let to = SheetEdge { next: true, ..SheetEdge::new(supply.clone(), Direction::On) };
        Some(Ends { from: SheetEdge::new(supply, Direction::Off), to })
    } else {
        None
    }
}

/// "From A to B", "A to B", "between A and B", "B after A" or "A before B".
fn delay(text: &str) -> Option<Described> {
    let (first, second) = if let Some((first, second)) = text.rsplit_once(" to ") {
        (
            first.split_once(" from ").filter(|(lead, _)| signal_in(lead).is_none()).map_or(first, |(_, rest)| rest),
            second,
        )
    } else if let Some((_, both)) = text.split_once(" between ") {
        both.split_once(" and ")?
    } else if let Some((second, first)) = text.split_once(" after ") {
        (first, second)
    } else {
        text.split_once(" before ")?
    };
    let (from, to) = (signal_in(first)?, signal_in(second)?);
    let (from_direction, to_direction) = (direction_in(first), direction_in(second));
    let by_order = if from.purpose < to.purpose { Direction::On } else { Direction::Off };
    let shared = from_direction.or(to_direction).unwrap_or(by_order);
    let edge = |signal, direction: Option<Direction>, words| SheetEdge {
        level: percents_in(words).first().map(|percent| Level::Percent(*percent)),
        ..SheetEdge::new(signal, direction.unwrap_or(shared))
    };
    let mut ends = Ends { from: edge(from, from_direction, first), to: edge(to, to_direction, second) };
    let restarts = ends.from.direction == Direction::Off && ends.to.direction == Direction::On;
    ends.to.next = restarts && ends.from.signal.purpose != Purpose::Training;
    let is_one_edge = ends.is_ramp() && ends.from.level.zip(ends.to.level).is_none_or(|(from, to)| from == to);
    let is_sound = !is_one_edge && (ends.from.direction == ends.to.direction || ends.are_usual());
    is_sound.then_some(Described { ends, direction_is_guessed: from_direction.or(to_direction).is_none() })
}

/// "End of valid data" is an off. "On/off signal" is only a name.
fn direction_in(words: &str) -> Option<Direction> {
    let words = words.replace("on/off", "");
    let has = |list: &[&str]| {
        words.split(|letter: char| !letter.is_alphabetic() && letter != '_').any(|word| list.contains(&word))
    };
    if has(&OFF_WORDS) { Some(Direction::Off) } else { has(&ON_WORDS).then_some(Direction::On) }
}

fn percents_in(text: &str) -> Vec<u8> {
    let before_signs = text.match_indices('%').map(|(at, _)| &text[..at]);
    let numbers = before_signs
        .filter_map(|before| before.rsplit(|letter: char| !letter.is_ascii_digit()).next()?.parse::<u8>().ok());
    numbers.filter(|percent| *percent <= 100).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ends(description: &str) -> String {
        let show = |edge: SheetEdge| {
            let level = edge.level.map(|level| format!(" {level}")).unwrap_or_default();
            format!(
                "{}{:?} {}{level}",
                if edge.next { "next " } else { "" },
                edge.signal.purpose,
                edge.direction.word()
            )
        };
        read(description).map_or("open".to_owned(), |read| format!("{} > {}", show(read.ends.from), show(read.ends.to)))
    }

    #[test]
    fn descriptions_give_their_ends() {
        for (description, expected) in [
            ("Rise time of the power rail, 10 % to 90 %", "Supply on 10% > Supply on 90%"),
            ("LED supply falling time", "BacklightSupply off 90% > BacklightSupply off 10%"),
            ("Wait from VDD to HPD high", "Supply on > HotPlug on"),
            ("Wait from the end of valid data from the source to power off", "Video off > Supply off"),
            ("VCC 90% to LVDS start", "Supply on 90% > Video on"),
            ("Backlight on after valid data", "Video on > Backlight on"),
            ("Time between backlight off and LVDS off", "Backlight off > Video off"),
            ("LED on/off signal to LED dimming signal", "Backlight off > Dimming off"),
            ("VDD off to VDD on", "Supply off > next Supply on"),
            ("Panel power off time", "Supply off > next Supply on"),
            ("Power off to LVDS off time", "Supply off > Video off"),
        ] {
            assert_eq!(ends(description), expected, "{description}");
        }
    }

    #[test]
    fn words_that_do_not_name_both_ends_leave_the_row_open() {
        for description in
            ["Rise time", "Source", "Refer to note 2", "VDD rise time and fall time", "VDD to VDD", "LED off time"]
        {
            assert_eq!(ends(description), "open", "{description}");
        }
    }
}
