//! Every reason to refuse a file, with its words.

use super::limits::{self, Exceeded};
use super::memory::OutOfMemory;
use super::wording::{ColumnTitle, Quoted};
use crate::time::Time;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum RefusalCause {
    #[error("cannot be read: {0}")]
    Io(String),
    #[error("reading was cancelled")]
    Cancelled,
    #[error(transparent)]
    Exceeded(#[from] Exceeded),
    #[error(transparent)]
    OutOfMemory(#[from] OutOfMemory),
    #[error(transparent)]
    NotACapture(#[from] NotACapture),
    #[error(transparent)]
    Unsupported(#[from] Unsupported),
    #[error(transparent)]
    Damaged(#[from] Damaged),
    #[error(transparent)]
    Unclear(#[from] Unclear),
}

/// The file is of another kind, or holds no waveform.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum NotACapture {
    #[error("this is a folder; name the capture files in it")]
    Folder,
    #[error("this is a pipe or a device; save the capture as a file")]
    Device,
    #[error("the file is empty")]
    Empty,
    #[error("this is {what}; {advice}")]
    Known { what: &'static str, advice: &'static str },
    #[error("this is a binary format that panelseq does not read; export CSV or VCD from the instrument's software")]
    UnknownBinary,
    #[error("this is text, but no table of samples: its lines do not have the same columns of numbers")]
    OtherText,
    #[error("this is no table of samples: it has no line ends, and it is not made of numbers")]
    NoLines,
    #[error("this is a protocol decoder's table, not a waveform; export the raw data of the channels instead")]
    DecoderTable,
    #[error("this is a frequency sweep (a Bode plot or spectrum), not a capture over time; save the waveform instead")]
    Spectrum,
    #[error("its horizontal unit is {0}, so it is not a capture over time; save the waveform instead")]
    NotOverTime(Quoted),
    #[error("this SPICE result is {0}, not a transient analysis; simulate with .tran")]
    OtherAnalysis(Quoted),
    #[error("this SPICE result holds no voltage; save the nodes of the panel's signals")]
    NoSpiceVoltage,
    #[error("it has a header and no samples; save the waveform again after the instrument has triggered")]
    NoSamples,
    #[error("it has fewer than two rows of data")]
    TooFewRows,
    #[error("no channel in it has a value")]
    NoValues,
}

/// The file is a capture, in a form that is not read.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Unsupported {
    #[error("this {format} file has the version {version}, which panelseq does not read; export CSV instead")]
    Version { format: &'static str, version: Quoted },
    #[error(
        "this Saleae file has version {version} and type {kind}; panelseq reads what File > Export Data writes, in \
         versions 0 and 1"
    )]
    SaleaeVersion { version: i32, kind: i32 },
    #[error("it holds {0}, which panelseq does not read from this format; export the channels as CSV instead")]
    Content(&'static str),
    #[error(
        "its header has placeholders for the sizes and the time base, as some Rigol MSO5000 firmware writes them; \
         update the firmware, or save the waveform as CSV"
    )]
    RigolPlaceholders,
    #[error("the channels are packed into ASCII characters; export them as hex or as columns")]
    PackedAscii,
    #[error("sigrok has written analog values as text; save the capture as .sr or VCD instead")]
    SigrokPrintedVolts,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Damaged {
    #[error("the file is cut off within its header")]
    CutInHeader,
    /// The name of a field of the header.
    #[error("the file is damaged: its {0} is missing or makes no sense")]
    Field(&'static str),
    #[error("time runs backwards, from {from} to {to}")]
    Backwards { from: Time, to: Time },
    #[error("{0} is not a number")]
    NotANumber(Quoted),
    /// With the words of the library that unpacks it.
    #[error("the archive is damaged or cut off: {0}")]
    Archive(String),
    #[error("the archive is damaged: chunk {0} of its samples is missing")]
    MissingChunk(usize),
    #[error("the archive is damaged: a member is larger than it says")]
    MemberTooLarge,
    #[error("the file ends before $enddefinitions")]
    VcdCutInHeader,
    #[error("a $var needs a type, a width, an identifier and a name")]
    VcdVariable,
    #[error("{0} is not a timescale, such as \"1 ns\"")]
    VcdTimescale(Quoted),
    #[error("{0} is not a time")]
    VcdTime(Quoted),
    #[error("no $var has the identifier {0}")]
    VcdIdentifier(Quoted),
    #[error("{0} is neither a time nor a value")]
    VcdWord(Quoted),
}

/// Other import options could make the file readable.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Unclear {
    #[error("the time unit must be more than zero")]
    BadTimeUnit,
    #[error("the sample rate must be between 0.001 Hz and 1000 GHz")]
    BadSampleRate,
    #[error("the scale must be a number other than zero")]
    BadScale,
    #[error("the separator must be a tab, a space or a sign such as , ; or |")]
    BadSeparator,
    #[error("the decimal sign must be a point or a comma")]
    BadDecimalSign,
    #[error("there is no column {number}; the table has {count}, counted from 1")]
    NoSuchColumn { number: usize, count: usize },
    #[error("column {0} is set both as the time column and as a column to leave out")]
    TimeColumnSkipped(usize),
    #[error("the session does not state its sample rate; set the sample rate (--sample-rate)")]
    SessionWithoutRate,
    #[error("the file has no $timescale; set the time unit (--time-unit)")]
    NoTimescale,
    #[error(
        "no rows of numbers were found in its first {} lines or {} KiB; a capture is a table with a row for each \
         sample or change",
        limits::START_LINES,
        limits::START_BYTES >> 10
    )]
    NoRows,
    #[error(
        "the header names {names} columns but the rows have {cells} cells. If commas are both separator and decimal \
         sign, export the file again with other settings"
    )]
    MoreCellsThanNames { names: usize, cells: usize },
    #[error("no column holds logic levels or voltages")]
    NoChannels,
    #[error("it has text where levels or voltages belong, like a protocol decoder's table; export the raw data")]
    OnlyText,
    #[error("{0} holds no times")]
    NoTimesIn(ColumnTitle),
    #[error(
        "{0} holds whole numbers and has no unit; set the time unit (--time-unit), or the sample rate (--sample-rate) \
         if it counts samples"
    )]
    WholeTimesWithoutUnit(ColumnTitle),
    #[error("the rows are numbered but the file gives no sample rate; set the sample rate (--sample-rate)")]
    NumberedRowsWithoutRate,
    #[error(
        "each row is one cycle of the FPGA's clock, and the file does not give its frequency; set it as the sample \
         rate (--sample-rate)"
    )]
    ClockCyclesWithoutRate,
    #[error(
        "the file has no time column and gives no sample rate; set the sample rate (--sample-rate) or the time column \
         (--time-column)"
    )]
    NoTimeBase,
    #[error("its values are converter counts, and its header has no Vertical Scale; set the scale (--scale)")]
    CountsWithoutScale,
    #[error("all its rows have the same time; check the time column (--time-column)")]
    SameTime,
    #[error("time runs backwards, from {from} to {to}; the rows must be one capture, in order")]
    Backwards { from: Time, to: Time },
    #[error("{row} does not have the {count} cells of the other rows")]
    CellCount { row: Quoted, count: usize },
    #[error("{cell} in column {column} is not a time")]
    NotATime { cell: Quoted, column: usize },
    #[error("{cell} in column {column} is not a time within 30 days of zero")]
    TimeOutOfRange { cell: Quoted, column: usize },
    #[error("{cell} in column {column} is not {wanted}; correct it, or leave the column out (--skip-column {column})")]
    NotAValue { cell: Quoted, column: usize, wanted: Wanted },
    #[error(
        "{cell} in column {column} has another decimal sign than \"{sign}\", or a thousands sign; save the file with \
         one decimal sign and no thousands sign, or set the sign (--decimal)"
    )]
    OtherDecimalSign { cell: Quoted, column: usize, sign: char },
}

/// What a channel's cell should hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Wanted {
    #[error("a voltage")]
    Voltage,
    #[error("a logic level")]
    Level,
    #[error("a value of {0} bits")]
    Bits(usize),
}
