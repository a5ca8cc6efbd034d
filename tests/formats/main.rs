//! Small files in every format and layout, written here and read through the public interface.

mod binary;
#[path = "../board/mod.rs"]
mod board;
mod columns;
mod instruments;
mod judged;
mod native;
#[path = "../program/mod.rs"]
mod program;
mod refusals;
mod samples;
mod saving;
mod timing;
mod vcd;

use panelseq::internals::capture::{self, Capture, CaptureError, CaptureFile, ImportOptions, Progress, Trace};

fn try_files(files: &[(&str, &[u8], ImportOptions)]) -> Result<Capture, CaptureError> {
    let folder = tempfile::tempdir().unwrap();
    let file = |(name, bytes, options): &(&str, &[u8], ImportOptions)| {
        std::fs::write(folder.path().join(name), bytes).unwrap();
        CaptureFile { path: folder.path().join(name), options: options.clone() }
    };
    capture::read(&files.iter().map(file).collect::<Vec<_>>(), &Progress::default())
}

#[track_caller]
fn read_with(bytes: impl AsRef<[u8]>, options: ImportOptions) -> Capture {
    try_files(&[("probe.csv", bytes.as_ref(), options)]).unwrap()
}

#[track_caller]
fn read(bytes: impl AsRef<[u8]>) -> Capture {
    read_with(bytes, ImportOptions::default())
}

/// The summary of a file that needs no warning.
#[track_caller]
fn clean(bytes: impl AsRef<[u8]>) -> String {
    let capture = read(bytes);
    assert_eq!((&capture.warnings[..], capture.sources[0].guessed), (&[][..], false));
    summary(&capture)
}

/// The summary of a file that needs a guess, which a warning with these words tells of.
#[track_caller]
fn guessed(bytes: impl AsRef<[u8]>, words: &str) -> String {
    let capture = read(bytes);
    assert!(capture.sources[0].guessed);
    assert_warns(&capture, words);
    summary(&capture)
}

#[track_caller]
fn assert_warns(capture: &Capture, words: &str) {
    assert!(capture.warnings.iter().any(|warning| warning.contains(words)), "{:?}", capture.warnings);
}

#[track_caller]
fn refused(bytes: impl AsRef<[u8]>, words: &str) -> CaptureError {
    let error = try_files(&[("probe.csv", bytes.as_ref(), ImportOptions::default())]).unwrap_err();
    assert!(error.to_string().contains(words) && error.path().ends_with("probe.csv"), "{error}");
    error
}

fn rate(hertz: f64) -> ImportOptions {
    ImportOptions { sample_rate: Some(hertz), ..Default::default() }
}

/// In milliseconds: `EN low 1 2.5` is a level and its toggles, `VDD 0=0 1=3.3` is samples, and `?1..2` is a gap.
fn summary(capture: &Capture) -> String {
    summary_of(capture.channels.iter())
}

fn segment_summaries(capture: &Capture) -> Vec<String> {
    let summary_at = |index: usize| {
        assert_eq!((capture.sources[index].file, capture.sources[index].segment), (0, Some(index + 1)));
        summary_of(capture.channels.iter().filter(|channel| channel.source == index))
    };
    (0..capture.sources.len()).map(summary_at).collect()
}

/// The summary of each segment of a file whose one warning has these words.
#[track_caller]
fn by_segment(bytes: impl AsRef<[u8]>, words: &str) -> Vec<String> {
    let capture = read(bytes);
    assert_warns(&capture, words);
    assert_eq!(capture.warnings.len(), 1, "{:?}", capture.warnings);
    segment_summaries(&capture)
}

fn summary_of<'a>(channels: impl Iterator<Item = &'a capture::Channel>) -> String {
    let channels = channels.map(|channel| {
        let mut words = vec![channel.name.clone()];
        match &channel.trace {
            Trace::Digital(trace) => {
                words.push(if trace.initial { "high" } else { "low" }.to_owned());
                words.extend(trace.toggles.iter(0..usize::MAX).map(|time| time.as_ms().to_string()));
            }
            Trace::Analog(trace) => {
                let samples = trace.times().iter(0..usize::MAX).zip(trace.samples(0..usize::MAX));
                words.extend(samples.map(|(time, volts)| format!("{}={volts}", time.as_ms())));
            }
        }
        words.extend(channel.gaps.iter().map(|gap| format!("?{}..{}", gap.start.as_ms(), gap.end.as_ms())));
        words.join(" ")
    });
    channels.collect::<Vec<_>>().join(" | ")
}
