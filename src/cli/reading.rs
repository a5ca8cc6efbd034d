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
#[command(next_help_heading = "Reading captures (detected unless given)")]
pub struct ImportArgs {
    /// The column that holds the time, counted from 1; 0 if there is none
    #[arg(long, value_name = "NUMBER")]
    time_column: Option<usize>,
    /// What 1 in the time column stands for: s, ms, us, ns, or a time such as 40ns
    #[arg(long, value_name = "UNIT", value_parser = time_unit)]
    time_unit: Option<Time>,
    /// Such as 24MHz: the time base of a file without times, and the resolution of a list of changes
    #[arg(long, value_name = "RATE", value_parser = capture::parse_rate)]
    sample_rate: Option<f64>,
    /// Volts for each 1 in an analog column, such as 0.001 for millivolts
    #[arg(long, value_name = "VOLTS", value_parser = scale, allow_hyphen_values = true)]
    scale: Option<f64>,
    /// What separates cells: comma, semicolon, tab, space, or the character itself
    #[arg(long, value_name = "SIGN", value_parser = sign)]
    separator: Option<char>,
    /// The decimal sign: point or comma
    #[arg(long, value_name = "SIGN", value_parser = sign)]
    decimal: Option<char>,
    /// Add to every time of one file, such as scope.csv=-2.5ms; may be repeated
    #[arg(long, value_name = "FILE=TIME", value_parser = offset)]
    offset: Vec<(PathBuf, Time)>,
}

impl ImportArgs {
    /// `saved[i]` belongs to `paths[i]`, and the last of them to any further path. Flags override it.
    pub fn files(&self, paths: &[PathBuf], saved: &[ImportOptions]) -> Result<Vec<CaptureFile>, String> {
        let file = |(index, path): (usize, &PathBuf)| {
            let saved = ImportOptions::for_file(saved, index);
            let options = ImportOptions {
                time_column: self.time_column.or(saved.time_column),
                time_unit: self.time_unit.or(saved.time_unit),
                sample_rate: self.sample_rate.or(saved.sample_rate),
                scale: self.scale.or(saved.scale),
                separator: self.separator.or(saved.separator),
                decimal: self.decimal.or(saved.decimal),
                offset: saved.offset,
            };
            CaptureFile { path: path.clone(), options }
        };
        let mut files: Vec<_> = paths.iter().enumerate().map(file).collect();
        for (name, offset) in &self.offset {
            files[index_of(name, paths)?].options.offset = *offset;
        }
        Ok(files)
    }
}

/// A file may be named as it was given, or by the end of its path.
fn index_of(name: &Path, paths: &[PathBuf]) -> Result<usize, String> {
    let ending: Vec<_> = (0..paths.len()).filter(|index| paths[*index].ends_with(name)).collect();
    match (paths.iter().position(|path| path == name), &ending[..]) {
        (Some(index), _) | (None, &[index]) => Ok(index),
        (None, []) => Err(format!("--offset names {}, which is not one of the capture files", name.display())),
        _ => Err(format!("--offset names {}, which fits several files; give its whole path", name.display())),
    }
}

fn time_unit(text: &str) -> Result<Time, TimeError> {
    Time::unit_named(text).map_or_else(|| text.parse(), Ok)
}

fn scale(text: &str) -> Result<f64, &'static str> {
    text.trim().parse().map_err(|_| "write a number with a decimal point, such as 0.001")
}

fn sign(text: &str) -> Result<char, &'static str> {
    match text.to_lowercase().as_str() {
        "comma" => Ok(','),
        "point" | "dot" => Ok('.'),
        "semicolon" => Ok(';'),
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => text.parse().map_err(|_| "write one character, or comma, point, semicolon, tab or space"),
    }
}

fn offset(text: &str) -> Result<(PathBuf, Time), String> {
    let parts = text.rsplit_once('=').filter(|(file, _)| !file.is_empty());
    let (file, time) = parts.ok_or("write a file and a time, such as scope.csv=-2.5ms")?;
    Ok((file.into(), time.parse().map_err(|error: TimeError| error.to_string())?))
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

    fn files(flags: &str, saved: &[ImportOptions]) -> Result<Vec<CaptureFile>, String> {
        let line = Line::try_parse_from(["panelseq"].into_iter().chain(flags.split(' '))).map_err(|e| e.to_string())?;
        line.import.files(&["a/digital.csv", "a/scope.csv", "b/scope.csv"].map(PathBuf::from), saved)
    }

    #[test]
    fn flags_override_what_was_saved() {
        let saved =
            [1.0, 2.0].map(|scale| ImportOptions { scale: Some(scale), decimal: Some('.'), ..Default::default() });
        let files = files("--decimal comma --time-unit ms --offset digital.csv=-2ms", &saved).unwrap();
        let got: Vec<_> = files.iter().map(|file| (file.options.scale, file.options.offset)).collect();
        assert_eq!(got, [(Some(1.0), Time::ms(-2)), (Some(2.0), Time::ZERO), (Some(2.0), Time::ZERO)]);
        assert_eq!((files[2].options.decimal, files[2].options.time_unit), (Some(','), Some(Time::ms(1))));
    }

    #[test]
    fn an_offset_must_name_one_file() {
        assert!(files("--offset scope.csv=1ms", &[]).unwrap_err().contains("several"));
        assert!(files("--offset other.csv=1ms", &[]).unwrap_err().contains("not one of"));
        assert!(files("--offset digital.csv=1", &[]).unwrap_err().contains("no unit"));
    }
}
