//! Turns files from instruments and simulators into channels. Nothing here knows a panel.
//!
//! Start at [`read`]. For each file, `formats` tells the format from the first bytes and calls its reader. The reader
//! returns a `FileChannels`, and `join` adds the recordings of all files to one [`Capture`].
//!
//! - A new file format goes into `formats/`.
//! - A new instrument's CSV goes into `table/detect/`.
//! - A new reason to refuse a file is a `RefusalCause`, and a new remark on a file is a `Warning`.
//! - `trace/` stores the samples and edges.

mod cause;
mod decimal;
mod encoding;
mod error;
mod formats;
#[cfg(test)]
mod fuzz;
mod input;
mod join;
mod limits;
mod memory;
mod model;
mod options;
mod progress;
mod rate;
mod recording;
mod table;
mod text;
mod trace;
mod warning;
mod wording;

pub use error::CaptureError;
pub use model::{Capture, Channel, Source};
pub use options::{CaptureFile, ImportOptions, ImportSetting, TablePreview};
pub use progress::Progress;
pub use rate::parse_rate;
#[cfg(any(test, feature = "internals"))]
pub use trace::Times;
pub use trace::{AnalogTrace, DigitalTrace, Extremes, Trace};

use cause::RefusalCause;
use input::Input;
use recording::FileChannels;

/// Reads the files in order. It stops at the first that cannot be read.
pub fn read(files: &[CaptureFile], progress: &Progress) -> Result<Capture, CaptureError> {
    let sizes: Vec<u64> = files.iter().map(|file| file.path.metadata().map_or(0, |found| found.len())).collect();
    progress.begin(sizes.iter().sum());
    let mut recordings = Vec::new();
    let mut bytes_before = 0;
    for (file, size) in files.iter().zip(sizes) {
        let mut recording = read_file(file, progress, bytes_before, table::Method::default());
        // To a reader, a cancelled file looks like a damaged one.
        if progress.is_cancelled() {
            recording = Err(RefusalCause::Cancelled.into());
        }
        recordings.push(recording.map_err(|fault| fault.in_file(&file.path))?);
        bytes_before += size;
        progress.reach(bytes_before);
    }
    join::join(files, recordings)
}

/// The first rows of a table and what was detected in them, even if that is too little to read it.
/// Formats that are not tables have no rows.
pub fn preview(file: &CaptureFile) -> Result<TablePreview, CaptureError> {
    let preview = || {
        file.options.check()?;
        formats::preview(Input::open(&file.path, &Progress::default(), 0)?, &file.options)
    };
    preview().map_err(|fault| fault.in_file(&file.path))
}

fn read_file(
    file: &CaptureFile,
    progress: &Progress,
    bytes_before: u64,
    method: table::Method,
) -> error::Result<FileChannels> {
    file.options.check()?;
    formats::read(Input::open(&file.path, progress, bytes_before)?, &file.options, method)
}
