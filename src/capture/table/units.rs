//! Units, and column labels that carry one.

use crate::time::Time;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ColumnUnit {
    /// With the power of ten of its prefix.
    Seconds(i32),
    Volts(i32),
    Hertz,
    /// The column counts samples.
    Samples,
    Logic,
    /// Several channels in one number of this radix.
    Packed(u32),
    /// A converter's counts, whose scale is in the header.
    Counts {
        is_volts: bool,
    },
    /// Amperes, decibels and the like.
    Other,
    /// The instrument writes the column, but it is no channel.
    NotASignal,
}

impl ColumnUnit {
    pub fn named(word: &str) -> Option<Self> {
        let word = word.trim().to_lowercase();
        let word = word.trim_start_matches("unit:").trim_end_matches(" dc").trim();
        // A micro sign in capitals becomes a Greek letter, which `Time` knows too.
        if let Some(unit) = Time::unit_named(word) {
            return Some(Self::Seconds(unit.as_ps().ilog10() as i32 - 12));
        }
        Some(match word {
            "fs" | "femtoseconds" => Self::Seconds(-15),
            "sekunden" | "secondes" | "с" | "秒" => Self::Seconds(0),
            "millis" | "мс" | "毫秒" => Self::Seconds(-3),
            "micros" | "мкс" | "微秒" => Self::Seconds(-6),
            "v" | "volt" | "volts" | "в" => Self::Volts(0),
            "mv" | "millivolt" | "millivolts" | "мв" => Self::Volts(-3),
            "uv" | "µv" | "μv" => Self::Volts(-6),
            "kv" => Self::Volts(3),
            "hz" | "khz" | "mhz" | "ghz" => Self::Hertz,
            "sequence" | "samples" | "sample" => Self::Samples,
            "logic" | "digital" => Self::Logic,
            "hex" => Self::Packed(16),
            "dec" => Self::Packed(10),
            "bin" => Self::Packed(2),
            "a" | "ma" | "ua" | "µa" | "amp" | "ampere" | "w" | "mw" | "watt" | "db" | "dbv" | "dbm" | "dbu"
            | "deg" | "°" | "°c" | "%" | "min" | "h" => Self::Other,
            _ => return None,
        })
    }

    /// A cell of a row of units, such as `(ms)` or `Volt`.
    pub fn in_cell(cell: &str) -> Option<Self> {
        Self::named(cell.trim_matches(OPENING).trim_matches(CLOSING))
    }
}

const OPENING: [char; 3] = ['(', '[', '（'];
const CLOSING: [char; 3] = [')', ']', '）'];

const TIME_WORDS: [&str; 17] = [
    "time",
    "times",
    "timestamp",
    "datetime",
    "elapsed",
    "xaxis",
    "zeit",
    "temps",
    "tiempo",
    "tempo",
    "tijd",
    "czas",
    "время",
    "时间",
    "時間",
    "时刻",
    "시간",
];
const INDEX_WORDS: [&str; 10] =
    ["index", "sample", "samples", "samplenumber", "sampleindex", "sequence", "point", "no", "nr", "row"];

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Label {
    /// Without the unit.
    pub name: String,
    pub unit: Option<ColumnUnit>,
}

impl Label {
    pub fn parse(text: &str) -> Self {
        let text = text.trim();
        match split_unit(text) {
            // Another unit stays in the name, since "EN (A)" may as well be a name.
            Some((_, ColumnUnit::Other)) => Self { name: text.to_owned(), unit: Some(ColumnUnit::Other) },
            Some((name, unit)) => Self { name: name.trim().to_owned(), unit: Some(unit) },
            None => {
                let unit =
                    ColumnUnit::named(text).filter(|unit| matches!(unit, ColumnUnit::Seconds(_)) && text.len() > 4);
                Self { name: text.to_owned(), unit }
            }
        }
    }

    /// Whether the name says that this is the time.
    pub fn names_time(&self) -> bool {
        let words = self.name.to_lowercase();
        let mut words = words.split([' ', '_']);
        TIME_WORDS.contains(&normalised(&self.name).as_str()) || words.any(|word| word == "time")
    }

    pub fn has_time_unit(&self) -> bool {
        matches!(self.unit, Some(ColumnUnit::Seconds(_)))
    }

    pub fn is_time(&self) -> bool {
        self.has_time_unit() || (self.names_time() && !matches!(self.unit, Some(ColumnUnit::Volts(_))))
    }

    /// Whether it is `t` or `x`, which may also be the names of channels.
    pub fn is_letter_of_axis(&self) -> bool {
        ["t", "T", "x", "X"].contains(&self.name.as_str())
    }

    pub fn is_index(&self) -> bool {
        self.unit == Some(ColumnUnit::Samples)
            || self.name == "#"
            || INDEX_WORDS.contains(&normalised(&self.name).as_str())
    }
}

/// `Time [s]`, `C1 in V`, `vdd_mV`, `t/ms`, `CH1V` and `Reset-Digital`.
fn split_unit(text: &str) -> Option<(&str, ColumnUnit)> {
    if let Some((name, word)) = text.strip_suffix(CLOSING).and_then(|text| text.rsplit_once(OPENING)) {
        return Some((name, ColumnUnit::named(word)?));
    }
    let (name, word) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let (lower, stem) = (name.to_ascii_lowercase(), name.trim_end_matches([' ', '_', '/', '-']));
    if name.ends_with('-') && word.eq_ignore_ascii_case("analog") {
        return Some((stem, ColumnUnit::Volts(0)));
    }
    let is_time =
        ["t", "x"].contains(&normalised(stem).as_str()) || Label { name: stem.to_owned(), unit: None }.names_time();
    let is_numbered = lower.strip_prefix("ch").is_some_and(|number| number.parse::<u8>().is_ok());
    // In "VDD 3.3 V" the unit belongs to the number.
    let follows_word =
        name.ends_with(' ') && stem.rsplit(' ').next().is_some_and(|last| last.starts_with(char::is_alphabetic));
    match ColumnUnit::named(word)? {
        unit @ (ColumnUnit::Seconds(_) | ColumnUnit::Volts(_) | ColumnUnit::Hertz)
            if lower == "in " || lower.ends_with(" in ") =>
        {
            Some((&name[..name.len() - "in ".len()], unit))
        }
        unit @ ColumnUnit::Seconds(_) if is_time => Some((stem, unit)),
        unit @ ColumnUnit::Volts(_)
            if is_numbered || follows_word || (name.ends_with(['_', '/']) && !stem.is_empty()) =>
        {
            Some((stem, unit))
        }
        ColumnUnit::Logic if name.ends_with('-') => Some((stem, ColumnUnit::Logic)),
        _ => None,
    }
}

/// Only the letters and digits, in lower case, so that spelling matters little.
pub fn normalised(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_is_split_into_name_and_unit() {
        for (text, name, unit) in [
            ("TIME [MS]", "TIME", Some(ColumnUnit::Seconds(-3))),
            ("t/µs", "t", Some(ColumnUnit::Seconds(-6))),
            ("in s", "", Some(ColumnUnit::Seconds(0))),
            ("C1 in V", "C1", Some(ColumnUnit::Volts(0))),
            ("VDD mV", "VDD", Some(ColumnUnit::Volts(-3))),
            ("CH2mV", "CH2", Some(ColumnUnit::Volts(-3))),
            ("0 (Unit: kV)", "0", Some(ColumnUnit::Volts(3))),
            ("VDD（V）", "VDD", Some(ColumnUnit::Volts(0))),
            ("Reset-Digital", "Reset", Some(ColumnUnit::Logic)),
            ("VDD 3.3 V", "VDD 3.3 V", None),
            ("LCD_MS", "LCD_MS", None),
            ("NS", "NS", None),
            ("EN (main)", "EN (main)", None),
        ] {
            assert_eq!(Label::parse(text), Label { name: name.to_owned(), unit }, "{text}");
        }
    }
}
