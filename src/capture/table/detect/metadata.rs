//! The instrument's settings, which stand above or beside the data as keys and values.

use super::first_lines::FirstLines;
use crate::capture::rate::{RATES, parse_rate};
use crate::capture::table::cells::{Cell, Syntax};
use crate::capture::table::units::{ColumnUnit, normalised};

const INTERVAL_KEYS: [&str; 10] = [
    "xinc",
    "increment",
    "xincrement",
    "tinc",
    "sampleinterval",
    "samplinginterval",
    "sampleperiod",
    "samplingperiod",
    "timeinterval",
    "deltat",
];
const RATE_KEYS: [&str; 3] = ["samplerate", "samplingrate", "samplingfrequency"];
const START_KEYS: [&str; 5] = ["xorg", "start", "t0", "xorigin", "xstart"];

/// Each normalised key with the cells after it. Of two equal keys, the first counts.
#[derive(Default)]
pub struct Metadata(Vec<(String, Vec<String>)>);

impl Metadata {
    pub fn read(lines: &FirstLines, first_data: usize) -> Self {
        let mut metadata = Self::default();
        for line in 0..first_data {
            metadata.add_line(&lines.texts(line));
        }
        for cells in &lines.settings_on_the_left {
            metadata.add_line(cells);
        }
        metadata
    }

    /// Takes `key,value`, and also cells such as `key: value` and `key=value`.
    pub fn add_line(&mut self, cells: &[String]) {
        for (key, value) in cells.iter().filter_map(|cell| cell.split_once([':', '='])) {
            if !value.trim().is_empty() {
                self.0.push((normalised(key), vec![value.trim().to_owned()]));
            }
        }
        if let [key, values @ ..] = cells {
            self.0.push((normalised(key), values.to_vec()));
        }
    }

    pub fn replace(&mut self, key: &str, value: String) {
        self.0.insert(0, (normalised(key), vec![value]));
    }

    pub fn is_time_base_key(name: &str) -> bool {
        let key = normalised(name);
        START_KEYS.contains(&key.as_str()) || INTERVAL_KEYS.contains(&key.as_str())
    }

    pub fn values(&self, key: &str) -> &[String] {
        self.0.iter().find(|(known, _)| known == key).map_or(&[], |(_, values)| values)
    }

    pub fn value(&self, key: &str) -> Option<&str> {
        self.values(key).first().map(String::as_str)
    }

    /// One of a key's values as a number. A time is in seconds, and a percentage is the number before its sign.
    pub fn number(&self, key: &str, index: usize) -> Option<f64> {
        // Siglent writes "CH1:0.001".
        let text = self.values(key).get(index)?.rsplit(':').next()?.trim_end_matches('%').trim();
        match Syntax::with_either_point(b',').read(text.as_bytes()) {
            Cell::Number(number) => Some(number.to_f64()),
            Cell::Quantity(number, ColumnUnit::Seconds(power)) => Some(number.times_ten_to(power).to_f64()),
            _ => None,
        }
    }

    /// In hertz, from the sample interval or the sample rate.
    pub fn rate(&self) -> Option<f64> {
        let interval = INTERVAL_KEYS.iter().find_map(|key| self.number(key, 0));
        let stated_rate = || RATE_KEYS.iter().find_map(|key| parse_rate(self.value(key)?).ok());
        interval.map(f64::recip).filter(|rate| RATES.contains(rate)).or_else(stated_rate)
    }

    /// The time of sample 0, in seconds.
    pub fn start(&self) -> Option<f64> {
        START_KEYS.iter().find_map(|key| self.number(key, 0))
    }

    pub fn horizontal_unit(&self) -> Option<ColumnUnit> {
        ColumnUnit::named(self.value("horizontalunits").or(self.value("horizontalunit"))?)
    }

    /// Whether it says that rows hold a peak detector's low and high in turn.
    pub fn is_envelope(&self) -> bool {
        ["ptfmt", "pointformat"].iter().any(|key| self.value(key).is_some_and(|value| normalised(value) == "env"))
    }
}
