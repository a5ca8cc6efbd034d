//! The options that say how to read capture files, and reading them with a progress bar.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::capture::{self, Capture, CaptureError, CaptureFile, ImportOptions, Progress};
use crate::time::{Time, TimeError};

const BAR_STEPS: u64 = 1000;
/// Also how long reading takes before a bar is shown.
const BAR_INTERVAL: Duration = Duration::from_millis(100);

#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Reading captures (found from the file unless given)")]
pub struct ImportArgs {
    /// The column that holds the time, counted from 1. Use 0 to count the rows instead
    #[arg(long, value_name = "NUMBER")]
    time_column: Option<usize>,
    /// The unit of the time column: s, ms, us, ns, or a time such as 40ns
    #[arg(long, value_name = "UNIT", value_parser = time_unit)]
    time_unit: Option<Time>,
    /// The sample rate, such as 24MHz, for a file that has no times or lists only changes
    #[arg(long, value_name = "RATE", value_parser = capture::parse_rate)]
    sample_rate: Option<f64>,
    /// Multiply analog values by this to get volts, such as 0.001 for millivolts
    #[arg(long, value_name = "VOLTS", value_parser = scale, allow_hyphen_values = true)]
    scale: Option<f64>,
    /// What separates cells: comma, semicolon, tab, space, or the character itself
    #[arg(long, value_name = "SIGN", value_parser = sign)]
    separator: Option<char>,
    /// The decimal sign: point or comma
    #[arg(long, value_name = "SIGN", value_parser = sign)]
    decimal: Option<char>,
    /// Leave out columns of a table, counted from 1, such as 4 or 4,7
    #[arg(long, value_name = "NUMBER", value_delimiter = ',')]
    skip_column: Vec<usize>,
    /// Add a time to all times of one file, such as scope.csv=-2.5ms. May be repeated
    #[arg(long, value_name = "FILE=TIME", value_parser = offset)]
    offset: Vec<(PathBuf, Time)>,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum ReadingFlagError {
    #[error("write a number with a decimal point, such as 0.001")]
    NotAScale,
    #[error("write one character, or comma, point, semicolon, tab or space")]
    NotASign,
    #[error("write a file and a time, such as scope.csv=-2.5ms")]
    NotAnOffset,
    #[error(transparent)]
    Time(#[from] TimeError),
    #[error("--offset names {}, which is not one of the capture files", .0.display())]
    NoSuchFile(PathBuf),
    #[error("--offset names {}, which fits several files; give its whole path", .0.display())]
    SeveralFiles(PathBuf),
}

impl ImportArgs {
    /// `saved[i]` belongs to `paths[i]`, and the last of them to any further path. Flags override it.
    pub fn files(&self, paths: &[PathBuf], saved: &[ImportOptions]) -> Result<Vec<CaptureFile>, ReadingFlagError> {
        let file = |(index, path): (usize, &PathBuf)| CaptureFile {
            path: path.clone(),
            options: self.applied_to(ImportOptions::for_file(saved, index)),
        };
        let mut files: Vec<_> = paths.iter().enumerate().map(file).collect();
        for (name, offset) in &self.offset {
            files[index_of(name, paths)?].options.offset = *offset;
        }
        Ok(files)
    }

    fn applied_to(&self, saved: ImportOptions) -> ImportOptions {
        ImportOptions {
            time_column: self.time_column.or(saved.time_column),
            time_unit: self.time_unit.or(saved.time_unit),
            sample_rate: self.sample_rate.or(saved.sample_rate),
            scale: self.scale.or(saved.scale),
            separator: self.separator.or(saved.separator),
            decimal: self.decimal.or(saved.decimal),
            skip_columns: if self.skip_column.is_empty() { saved.skip_columns } else { self.skip_column.clone() },
            offset: saved.offset,
        }
    }
}

/// A file may be named as it was given, or by the end of its path.
fn index_of(name: &Path, paths: &[PathBuf]) -> Result<usize, ReadingFlagError> {
    if let Some(index) = paths.iter().position(|path| path == name) {
        return Ok(index);
    }
    let with_that_end: Vec<usize> = (0..paths.len()).filter(|index| paths[*index].ends_with(name)).collect();
    match with_that_end[..] {
        [index] => Ok(index),
        [] => Err(ReadingFlagError::NoSuchFile(name.to_owned())),
        _ => Err(ReadingFlagError::SeveralFiles(name.to_owned())),
    }
}

fn time_unit(text: &str) -> Result<Time, TimeError> {
    Time::unit_named(text).map_or_else(|| text.parse(), Ok)
}

fn scale(text: &str) -> Result<f64, ReadingFlagError> {
    text.trim().parse().map_err(|_| ReadingFlagError::NotAScale)
}

fn sign(text: &str) -> Result<char, ReadingFlagError> {
    match text.to_lowercase().as_str() {
        "comma" => Ok(','),
        "point" | "dot" => Ok('.'),
        "semicolon" => Ok(';'),
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => text.parse().map_err(|_| ReadingFlagError::NotASign),
    }
}

fn offset(text: &str) -> Result<(PathBuf, Time), ReadingFlagError> {
    let (file, time) =
        text.rsplit_once('=').filter(|(file, _)| !file.is_empty()).ok_or(ReadingFlagError::NotAnOffset)?;
    Ok((file.into(), time.parse()?))
}

/// Shows a bar while reading takes a while, if standard error is a terminal.
pub fn read_with_progress(files: &[CaptureFile]) -> Result<Capture, CaptureError> {
    let progress = &Progress::default();
    if !io::stderr().is_terminal() {
        return capture::read(files, progress);
    }
    let (reading, finished) = mpsc::channel::<()>();
    thread::scope(move |scope| {
        let _reading = reading;
        scope.spawn(move || {
            let style = ProgressStyle::with_template("Reading {wide_bar} {percent:>3} %");
            let bar = ProgressBar::new(BAR_STEPS).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
            // Reading ends by dropping the other end of the channel.
            while finished.recv_timeout(BAR_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                bar.set_position((progress.fraction() * BAR_STEPS as f32) as u64);
            }
            bar.finish_and_clear();
        });
        capture::read(files, progress)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use clap::Parser;

    #[derive(Parser)]
    struct Line {
        #[command(flatten)]
        import: ImportArgs,
    }

    fn files(flags: &str, saved: &[ImportOptions]) -> Result<Vec<CaptureFile>, ReadingFlagError> {
        let line = Line::parse_from(["panelseq"].into_iter().chain(flags.split(' ')));
        line.import.files(&["a/digital.csv", "a/scope.csv", "b/scope.csv"].map(PathBuf::from), saved)
    }

    #[test]
    fn flags_override_what_was_saved() {
        let saved =
            [1.0, 2.0].map(|scale| ImportOptions { scale: Some(scale), decimal: Some('.'), ..Default::default() });
        let files =
            files("--decimal comma --time-unit ms --skip-column 4,7 --offset digital.csv=-2ms", &saved).unwrap();
        let got: Vec<_> = files.iter().map(|file| (file.options.scale, file.options.offset)).collect();
        assert_eq!(got, [(Some(1.0), Time::ms(-2)), (Some(2.0), Time::ZERO), (Some(2.0), Time::ZERO)]);
        assert_eq!(files[1].options.skip_columns, [4, 7]);
        assert_eq!((files[2].options.decimal, files[2].options.time_unit), (Some(','), Some(Time::ms(1))));
    }

    #[test]
    fn an_offset_must_name_one_file() {
        assert!(matches!(files("--offset scope.csv=1ms", &[]), Err(ReadingFlagError::SeveralFiles(_))));
        assert!(matches!(files("--offset other.csv=1ms", &[]), Err(ReadingFlagError::NoSuchFile(_))));
        assert!(matches!(offset("digital.csv=1"), Err(ReadingFlagError::Time(TimeError::NoUnit(_)))));
    }
}
