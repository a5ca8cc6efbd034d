//! What the user can say about a file when detection is not enough.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use serde::{Deserialize, Serialize};

use super::error::Fault;
use crate::store::is_default;
use crate::time::Time;

/// A file to read, and how.
#[derive(Debug, Clone, PartialEq)]
pub struct CaptureFile {
    pub path: PathBuf,
    pub options: ImportOptions,
}

/// Anything left unset is detected. Bench files store this, so fields are only ever added.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ImportOptions {
    /// Counted from 1; 0 says that the table has no time column.
    #[serde(skip_serializing_if = "is_default")]
    pub time_column: Option<usize>,
    /// What 1 in the time column stands for.
    #[serde(skip_serializing_if = "is_default")]
    pub time_unit: Option<Time>,
    /// In hertz. It gives the time base of a file without one, and the resolution of a list of changes.
    #[serde(skip_serializing_if = "is_default")]
    pub sample_rate: Option<f64>,
    /// Volts for each 1 in an analog column, in place of the unit that the file states or implies.
    #[serde(skip_serializing_if = "is_default")]
    pub scale: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub separator: Option<char>,
    #[serde(skip_serializing_if = "is_default")]
    pub decimal: Option<char>,
    /// Added to every time of the file.
    #[serde(skip_serializing_if = "is_default")]
    pub offset: Time,
}

impl ImportOptions {
    /// Options also come from files that people edit.
    pub(super) fn check(&self) -> Result<(), Fault> {
        let is_separator = |c: char| matches!(c, '\t' | ' ') || (c.is_ascii_punctuation() && !"\".+-".contains(c));
        let cause = match self {
            Self { time_unit: Some(unit), .. } if *unit <= Time::ZERO => "the time unit must be more than zero",
            Self { sample_rate: Some(rate), .. } if !RATES.contains(rate) => {
                "the sample rate must be between 0.001 Hz and 1000 GHz"
            }
            Self { scale: Some(scale), .. } if !scale.is_normal() => "the scale must be a number other than zero",
            Self { separator: Some(separator), .. } if !is_separator(*separator) => {
                "the separator must be a tab, a space or a sign such as , ; or |"
            }
            Self { decimal: Some(sign), .. } if !".,".contains(*sign) => "the decimal sign must be a point or a comma",
            _ => return Ok(()),
        };
        Err(Fault::unclear(cause))
    }
}

/// The sample rates that make sense, in hertz.
pub(super) const RATES: RangeInclusive<f64> = 1e-3..=1e12;

/// Reads a sample rate, such as `24MHz`, `500 kS/s` or `1e6`, as hertz.
pub fn parse_rate(text: &str) -> Result<f64, String> {
    let (typed, lower) = (text.trim(), text.trim().to_lowercase());
    let bare = ["hz", "samples/s", "sa/s", "s/s", "sps"].iter().find_map(|unit| lower.strip_suffix(unit));
    let bare = bare.unwrap_or(&lower).trim_end();
    // Nobody samples in millihertz, so a small m is mega too.
    let prefixed = [('k', 1e3), ('m', 1e6), ('g', 1e9)].iter().find_map(|&(p, by)| Some((bare.strip_suffix(p)?, by)));
    let (number, factor) = prefixed.unwrap_or((bare, 1.0));
    if number.split_once(',').is_some_and(|(whole, part)| whole != "0" && part.trim().len() == 3) {
        return Err(format!("the comma in \"{typed}\" could mark decimals or thousands; use a point, or leave it out"));
    }
    match number.trim().replace(',', ".").parse::<f64>().map(|number| number * factor) {
        Ok(rate) if RATES.contains(&rate) => Ok(rate),
        _ => Err(format!("\"{typed}\" is not a sample rate; write one such as \"24MHz\" or \"500kHz\"")),
    }
}

impl ImportOptions {
    /// Of a bench's settings, those for the file at `index`. The last serve any further file.
    pub fn for_file(saved: &[Self], index: usize) -> Self {
        saved.get(index).or(saved.last()).cloned().unwrap_or_default()
    }
}

/// The start of a table, for the user to choose settings by.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Preview {
    /// The cells of each line, from line 1 to a little way into the data.
    pub rows: Vec<Vec<String>>,
    /// An index into `rows`.
    pub first_data_row: Option<usize>,
    /// The settings in effect, as far as they were given or found.
    pub detected: ImportOptions,
}

/// Shared between the thread that reads and the one that shows how far it is.
#[derive(Debug, Default)]
pub struct Progress {
    done: AtomicU64,
    total: AtomicU64,
    cancelled: AtomicBool,
}

impl Progress {
    /// From 0 to 1.
    pub fn fraction(&self) -> f32 {
        let (done, total) = (self.done.load(Ordering::Relaxed), self.total.load(Ordering::Relaxed));
        (done as f32 / total.max(1) as f32).min(1.0)
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    pub(super) fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    pub(super) fn begin(&self, total_bytes: u64) {
        self.reach(0);
        self.total.store(total_bytes, Ordering::Relaxed);
    }

    pub(super) fn reach(&self, bytes: u64) {
        self.done.store(bytes, Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rates_read_as_instruments_and_people_write_them() {
        for text in ["2.5MHz", " 2,5 mhz", "2500 kS/s", "2.5e6", "2.5e+06Hz", "2.5M", "0.0025GSa/s"] {
            assert_eq!(parse_rate(text), Ok(2.5e6), "{text}");
        }
        for text in ["", "0", "-1MHz", "fast", "inf", "1,000Hz", "1e30"] {
            assert!(parse_rate(text).is_err(), "{text}");
        }
    }
}
