//! Files from instruments, turned into channels. Nothing here knows a panel.

mod analog;
mod decimal;
mod error;
#[cfg(test)]
mod fuzz;
mod input;
mod limits;
mod model;
mod options;
mod recording;
mod saleae;
mod signal;
mod sigrok;
mod table;
mod times;
mod vcd;

pub use analog::{AnalogTrace, Extremes};
pub use error::CaptureError;
pub use model::{Capture, Channel, DigitalTrace, Source, Trace};
pub use options::{CaptureFile, ImportOptions, Preview, Progress, parse_rate};
pub use times::Times;

use crate::time::Time;
use error::Fault;
use input::{Input, Kind};
use recording::Recording;

/// Reads the files as one capture on one time axis.
pub fn read(files: &[CaptureFile], progress: &Progress) -> Result<Capture, CaptureError> {
    let sizes: Vec<u64> = files.iter().map(|file| file.path.metadata().map_or(0, |found| found.len())).collect();
    progress.begin(sizes.iter().sum());
    let (mut recordings, mut before) = (Vec::new(), 0);
    for (file, size) in files.iter().zip(sizes) {
        let recording = read_file(file, progress, before, table::Method::default());
        // Whatever a reader made of its input ending early, the cause is this.
        let recording = if progress.is_cancelled() { Err(Fault::cancelled()) } else { recording };
        recordings.push(recording.map_err(|fault| fault.in_file(&file.path))?);
        before += size;
        progress.reach(before);
    }
    join(files, recordings)
}

/// The first rows of a table and what was detected in them, even if that is too little to read it.
/// Formats that are not tables have no rows.
pub fn preview(file: &CaptureFile) -> Result<Preview, CaptureError> {
    let kind = file.options.check().and_then(|()| Input::open(&file.path, &Progress::default(), 0)?.kind());
    Ok(match kind.map_err(|fault| fault.in_file(&file.path))? {
        Kind::Text(text) if !vcd::recognises(&text.head) => table::preview(&text.head, &file.options),
        _ => Preview::default(),
    })
}

fn read_file(file: &CaptureFile, progress: &Progress, before: u64, method: table::Method) -> error::Result<Recording> {
    let options = &file.options;
    options.check()?;
    let mut input = Input::open(&file.path, progress, before)?;
    match input.kind()? {
        Kind::SaleaeBinary => saleae::read(input, options),
        Kind::Zip => sigrok::read(input, options, progress),
        Kind::Text(text) if vcd::recognises(&text.head) => vcd::read(input.text(&text)?, options),
        Kind::Text(text) => table::read(&mut input, &text, options, method),
    }
}

fn join(files: &[CaptureFile], recordings: Vec<Recording>) -> Result<Capture, CaptureError> {
    let earliest = recordings.iter().filter_map(|recording| recording.epoch).min();
    let clocks_differ = recordings.iter().any(|recording| recording.epoch.is_none());
    let mut capture = Capture::default();
    for (file, mut recording) in files.iter().zip(recordings) {
        let mut offset = file.options.offset;
        if let Some((epoch, earliest)) = recording.epoch.zip(earliest) {
            if clocks_differ && offset == Time::ZERO {
                recording.notes.guess(
                    "its times are wall-clock stamps and another file's are not, so its first row was put at 0. \
                     Set an offset (--offset) if that is wrong.",
                );
            }
            offset += Time::ps((epoch - earliest).try_into().unwrap_or(i64::MAX));
        }
        recording.join(&mut capture, &file.path, offset).map_err(|fault| fault.in_file(&file.path))?;
    }
    Ok(capture)
}
