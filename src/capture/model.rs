//! What a capture is once it has been read.

use std::path::PathBuf;
use std::time::SystemTime;

use super::trace::{Extremes, Trace};
use crate::store::file_name;
use crate::time::{Span, Time};

/// All that was read from one or more files.
#[derive(Debug, Default)]
pub struct Capture {
    pub sources: Vec<Source>,
    pub channels: Vec<Channel>,
    /// Whole sentences, each naming its file. Every guess has one.
    pub warnings: Vec<String>,
}

/// One file, or one segment of a file that holds several.
#[derive(Debug, Clone)]
pub struct Source {
    pub path: PathBuf,
    /// An index into the files that were given to [`super::read`].
    pub file: usize,
    /// The number of the segment, frame or simulation step, counted from 1. Each has its own time axis.
    pub segment: Option<usize>,
    /// For people, such as "Saleae Logic 2 CSV".
    pub format: String,
    pub span: Span,
    /// The time base or the unit of the values was guessed, so the user should confirm it.
    pub guessed: bool,
    /// When the file was last written, as of reading it.
    pub modified: Option<SystemTime>,
}

#[derive(Debug)]
pub struct Channel {
    pub name: String,
    /// Its file or segment, as an index into [`Capture::sources`].
    pub source: usize,
    /// From its first known value to its last.
    pub span: Span,
    /// The sample period: a logic change happened up to this long before its recorded time.
    pub resolution: Time,
    /// How far a recorded time may be from the true one, either way, because the file rounds it.
    pub time_error: Time,
    /// Stretches inside `span` with no data, in order. The trace holds its last known value across them.
    pub gaps: Vec<Span>,
    /// The volts of the converter's lowest and highest codes, where the file tells them. A sample that reaches
    /// either is clipped.
    pub converter_range: Option<Extremes>,
    /// The file says that the input was AC-coupled, so the trace has lost its DC level.
    pub is_ac_coupled: bool,
    pub trace: Trace,
}

impl Capture {
    /// For sources that should share one time axis, a sentence for each whose times do not overlap the first one's.
    pub fn overlap_warnings(&self, sources: &[usize]) -> Vec<String> {
        let mut sources = sources.iter().map(|index| &self.sources[*index]);
        let Some(first) = sources.next() else { return Vec::new() };
        let apart = sources.filter(|other| other.file != first.file && !other.span.overlaps(first.span));
        let warning = |other: &Source| {
            let (other, first) = (file_name(&other.path), file_name(&first.path));
            format!("{other}: its times do not overlap those of {first}. Set an offset (--offset) if they should.")
        };
        apart.map(warning).collect()
    }

    pub fn span(&self) -> Span {
        self.sources.iter().map(|source| source.span).reduce(Span::union).unwrap_or_default()
    }
}
