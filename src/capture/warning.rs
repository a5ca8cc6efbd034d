//! Every remark on a file that was read, with its words.

use std::fmt;

use super::options::ImportSetting;
use super::wording::{ColumnTitle, Names, Quoted};
use crate::time::Time;

/// The warnings of one file, each once.
#[derive(Debug, Default, Clone)]
pub struct Warnings(Vec<Warning>);

impl Warnings {
    pub fn add(&mut self, warning: impl Into<Warning>) {
        let warning = warning.into();
        if !self.0.contains(&warning) {
            self.0.push(warning);
        }
    }

    /// One warning for all the channels that it applies to, if there are any.
    pub fn add_for(&mut self, names: Vec<String>, warning: impl FnOnce(Names) -> Warning) {
        if !names.is_empty() {
            self.add(warning(Names(names)));
        }
    }

    pub fn has_guess(&self) -> bool {
        self.0.iter().any(|warning| matches!(warning, Warning::Guess(_)))
    }

    pub fn iter(&self) -> impl Iterator<Item = &Warning> {
        self.0.iter()
    }
}

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Warning {
    #[error(transparent)]
    Guess(#[from] Guess),
    #[error("{setting} was not used, because {why}.")]
    Unused { setting: ImportSetting, why: WhyUnused },
    #[error(
        "the file has its own times, so the sample rate (--sample-rate) only sets their resolution, to {0}. To count \
         its rows instead, set the time column to none (--time-column 0)."
    )]
    RateIsOnlyResolution(Time),
    #[error("it holds {count} {kind}. Each is a separate capture, with its own time axis.")]
    Segments { count: usize, kind: SegmentKind },
    #[error("the file is cut off; it was read up to {0}.")]
    CutOff(Time),
    #[error("the file is cut off in line {0}; that row was left out.")]
    CutOffInRow(u64),
    #[error("the file is cut off in line {0}; the last change was left out.")]
    CutOffInChange(u64),
    #[error("channels without any value were left out: {0}.")]
    WithoutValues(Names),
    #[error("columns of text were left out: {0}.")]
    TextColumns(Names),
    #[error("buses that are wider than 32 bits, or whose radix is not stated, were left out: {0}.")]
    UnreadBuses(Names),
    #[error("columns of hex numbers were read as a logic channel for each bit: {0}.")]
    HexColumns(Names),
    #[error("variables that are neither wires nor real numbers were left out: {0}.")]
    OtherVariables(Names),
    #[error("waveforms that are neither volts nor logic levels over time were left out: {0}.")]
    OtherWaveforms(Names),
    #[error("only the first sheet, {0}, was read. Left out: {1}.")]
    OtherSheets(Quoted, Names),
    #[error("cells beside the table were left out, from column {0} on.")]
    CellsBesideTable(usize),
    #[error("samples are missing or out of range, first after {0}, in: {1}.")]
    Gaps(Time, Names),
    #[error("samples at the start or the end are missing or out of range in: {0}.")]
    ShortChannels(Names),
    #[error("the names are not UTF-8 and were read as Windows-1252. Save the file as UTF-8 if they look wrong.")]
    CodePage,
    #[error("{0} is not in volts; its numbers are shown as if it were.")]
    ColumnNotVolts(ColumnTitle),
    #[error("{} has the unit {unit}; its numbers are shown as if they were volts.", waveform(name))]
    WaveformNotVolts { name: String, unit: Quoted },
    #[error("it holds a peak detector's lows and highs; each trace is the middle of the two.")]
    PeakPairs,
    #[error("its rows were taken as unevenly spaced samples, up to {0} apart, which limits every time.")]
    UnevenSamples(Time),
    #[error("its times are rounded so far that they repeat; each may be off by {0}.")]
    RepeatedTimes(Time),
}

fn waveform(name: &str) -> String {
    if name.is_empty() { "a waveform".to_owned() } else { Quoted::new(name).to_string() }
}

/// Something that the file does not state and the user should confirm.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Guess {
    #[error(
        "its times are wall-clock stamps and another file's are not, so its first row was put at 0. Set an offset \
         (--offset) if that is wrong."
    )]
    WallClockStart,
    #[error(
        "a number such as 1{0}234 was read with \"{0}\" as the decimal sign, not as a thousands sign. Set the decimal \
         sign (--decimal) if that is wrong."
    )]
    DecimalSign(char),
    #[error(
        "no column is labelled as the time, so {0} was taken for it. Set the time column (--time-column) if that is \
         wrong."
    )]
    TimeColumn(ColumnTitle),
    #[error("{0} has no unit and was read as seconds. Set the time unit (--time-unit) if that is wrong.")]
    Seconds(ColumnTitle),
    #[error(
        "the file has no times, so its rows were taken to be {0} apart, as its header suggests. Set the sample rate \
         (--sample-rate) if that is wrong."
    )]
    RowSpacing(Time),
    #[error(
        "its times were read as the seconds that it states, but they probably count clock cycles. If so, set the \
         clock's frequency as the sample rate (--sample-rate)."
    )]
    ClockCycles,
    #[error(
        "its times fall while its rows are numbered upwards. The rows were taken in their order, with the sign of each \
         time turned; check that power-on comes first."
    )]
    FallingTimes,
    #[error(
        "every row is a change and one sample long, as when sigrok's dedup option has dropped the time between them. \
         If it was on, export again without it."
    )]
    SigrokDedup,
    #[error("the values have no unit and were read as millivolts. Set the scale (--scale) if that is wrong.")]
    Millivolts,
    #[error(
        "values that do not look like volts were read as volts, in: {0}. Set the scale (--scale) if they are \
         millivolts or converter counts, or leave the column out (--skip-column)."
    )]
    Volts(Names),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum WhyUnused {
    #[error("the format states all that is needed")]
    Format,
    #[error("the file has no analog channel")]
    NoAnalogChannel,
    #[error("the file has no time column")]
    NoTimeColumn,
    #[error("each time in the file has its own unit or date")]
    OwnUnits,
    #[error("the file has its own times. To count its rows instead, set the time column to none (--time-column 0)")]
    OwnTimes,
    #[error("the file's times are coarser than one sample at that rate")]
    CoarseTimes,
}

/// What an instrument calls the separately triggered parts of a file.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum SegmentKind {
    #[default]
    Segments,
    Frames,
    Windows,
    Runs,
}

impl fmt::Display for SegmentKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Segments => "separately triggered segments",
            Self::Frames => "separately triggered frames",
            Self::Windows => "separately triggered windows",
            Self::Runs => "runs of a simulation",
        })
    }
}
