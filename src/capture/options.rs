//! What the user can say about a file when detection is not enough.

use std::fmt;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::cause::Unclear;
use super::rate::RATES;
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
    /// Columns that are not read, counted from 1.
    #[serde(skip_serializing_if = "is_default")]
    pub skip_columns: Vec<usize>,
    /// Added to every time of the file.
    #[serde(skip_serializing_if = "is_default")]
    pub offset: Time,
}

impl ImportOptions {
    /// Of a bench's settings, those for the file at `index`. The last serve any further file.
    pub fn for_file(saved: &[Self], index: usize) -> Self {
        saved.get(index).or(saved.last()).cloned().unwrap_or_default()
    }

    pub fn is_set(&self, setting: ImportSetting) -> bool {
        match setting {
            ImportSetting::TimeColumn => self.time_column.is_some(),
            ImportSetting::TimeUnit => self.time_unit.is_some(),
            ImportSetting::SampleRate => self.sample_rate.is_some(),
            ImportSetting::Scale => self.scale.is_some(),
            ImportSetting::Separator => self.separator.is_some(),
            ImportSetting::Decimal => self.decimal.is_some(),
            ImportSetting::SkipColumns => !self.skip_columns.is_empty(),
        }
    }

    /// Options also come from files that people edit, so the command line's checks are not enough.
    pub(super) fn check(&self) -> Result<(), Unclear> {
        let is_separator = |c: char| matches!(c, '\t' | ' ') || (c.is_ascii_punctuation() && !"\".+-".contains(c));
        match self {
            Self { time_unit: Some(unit), .. } if *unit <= Time::ZERO => Err(Unclear::BadTimeUnit),
            Self { sample_rate: Some(rate), .. } if !RATES.contains(rate) => Err(Unclear::BadSampleRate),
            Self { scale: Some(scale), .. } if !scale.is_normal() => Err(Unclear::BadScale),
            Self { separator: Some(separator), .. } if !is_separator(*separator) => Err(Unclear::BadSeparator),
            Self { decimal: Some(sign), .. } if !".,".contains(*sign) => Err(Unclear::BadDecimalSign),
            _ => Ok(()),
        }
    }
}

/// One of the [`ImportOptions`] that only some formats use. Every format uses the offset.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ImportSetting {
    TimeColumn,
    TimeUnit,
    SampleRate,
    Scale,
    Separator,
    Decimal,
    SkipColumns,
}

impl ImportSetting {
    pub const ALL: [Self; 7] = [
        Self::TimeColumn,
        Self::TimeUnit,
        Self::SampleRate,
        Self::Scale,
        Self::Separator,
        Self::Decimal,
        Self::SkipColumns,
    ];
}

impl fmt::Display for ImportSetting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::TimeColumn => "the time column (--time-column)",
            Self::TimeUnit => "the time unit (--time-unit)",
            Self::SampleRate => "the sample rate (--sample-rate)",
            Self::Scale => "the scale (--scale)",
            Self::Separator => "the separator (--separator)",
            Self::Decimal => "the decimal sign (--decimal)",
            Self::SkipColumns => "the list of columns to leave out (--skip-column)",
        })
    }
}

/// The start of a table, for the user to choose settings by.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct TablePreview {
    /// The cells of each line, from line 1 to a little way into the data.
    pub rows: Vec<Vec<String>>,
    /// An index into `rows`.
    pub first_data_row: Option<usize>,
    /// The settings in effect, as far as they were given or found.
    pub detected: ImportOptions,
    /// The settings that the file's format can use.
    pub settings: &'static [ImportSetting],
}
