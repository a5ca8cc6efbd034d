//! Adds the recordings of all files to one capture: moves their times, names their channels, and words their warnings.

use super::cause::NotACapture;
use super::error::{CaptureError, Result};
use super::limits::Exceeded;
use super::model::{Capture, Channel, Source};
use super::options::CaptureFile;
use super::recording::{FileChannels, Segment};
use super::warning::{Guess, Warning};
use crate::store::file_name;
use crate::time::{Span, Time};

/// A few blank rows at either end of a file are usual. A channel that covers less of it than this gets a warning.
const USUAL_COVER: f64 = 0.98;

pub fn join(files: &[CaptureFile], recordings: Vec<FileChannels>) -> std::result::Result<Capture, CaptureError> {
    let earliest_epoch = recordings.iter().filter_map(|recording| recording.epoch).min();
    let are_all_wall_clock = recordings.iter().all(|recording| recording.epoch.is_some());
    let mut capture = Capture::default();
    for (index, (file, mut recording)) in files.iter().zip(recordings).enumerate() {
        let mut offset = file.options.offset;
        if let (Some(epoch), Some(earliest)) = (recording.epoch, earliest_epoch) {
            if !are_all_wall_clock && offset == Time::ZERO {
                recording.warnings.add(Guess::WallClockStart);
            }
            offset += Time::ps((epoch - earliest).try_into().unwrap_or(i64::MAX));
        }
        prepare(&mut recording, file, offset).map_err(|fault| fault.in_file(&file.path))?;
        add(&mut capture, recording, file, index);
    }
    Ok(capture)
}

fn prepare(recording: &mut FileChannels, file: &CaptureFile, offset: Time) -> Result<()> {
    if recording.channels().next().is_none() {
        let has_channels = recording.segments.iter().any(|segment| !segment.without_values.is_empty());
        let cause = if has_channels && !recording.is_cut_off { NotACapture::NoValues } else { NotACapture::NoSamples };
        return Err(cause.into());
    }
    let stem = file.path.file_stem().unwrap_or_default().to_string_lossy();
    for segment in &mut recording.segments {
        shift(segment, offset)?;
        name_the_unnamed(segment, &stem);
    }
    warn_of_missing_samples(recording);
    if recording.segments.len() > 1 {
        recording.warnings.add(Warning::Segments { count: recording.segments.len(), kind: recording.segment_kind });
    }
    Ok(())
}

fn shift(segment: &mut Segment, by: Time) -> Result<()> {
    let Some(span) = segment.span else { return Ok(()) };
    let shifted = |span: Span| Span::new(span.start + by, span.end + by);
    if [span, shifted(span)].iter().any(|span| span.start.abs().max(span.end.abs()) > Time::LIMIT) {
        return Err(Exceeded::Time.into());
    }
    segment.span = Some(shifted(span));
    for channel in &mut segment.channels {
        channel.span = shifted(channel.span);
        for gap in &mut channel.gaps {
            *gap = shifted(*gap);
        }
        channel.trace.shift(by);
    }
    Ok(())
}

fn name_the_unnamed(segment: &mut Segment, stem: &str) {
    let unnamed: Vec<&mut Channel> = segment.channels.iter_mut().filter(|channel| channel.name.is_empty()).collect();
    let is_alone = unnamed.len() == 1;
    for (channel, number) in unnamed.into_iter().zip(1..) {
        channel.name = if is_alone { stem.to_owned() } else { format!("{stem} {number}") };
    }
}

fn warn_of_missing_samples(recording: &mut FileChannels) {
    let (mut without_values, mut with_gaps, mut short) = (Vec::new(), Vec::new(), Vec::new());
    let note = |names: &mut Vec<String>, name: &String| {
        if !names.contains(name) {
            names.push(name.clone());
        }
    };
    for segment in &recording.segments {
        for name in &segment.without_values {
            note(&mut without_values, name);
        }
        let usual_length = segment.span.unwrap_or_default().length().scaled(USUAL_COVER);
        for channel in &segment.channels {
            if !channel.gaps.is_empty() {
                note(&mut with_gaps, &channel.name);
            }
            if channel.span.length() < usual_length {
                note(&mut short, &channel.name);
            }
        }
    }
    if recording.is_cut_off
        && let Some(end) = recording.channels().last().map(|channel| channel.span.end)
    {
        recording.warnings.add(Warning::CutOff(end));
    }
    let first_gap = recording.channels().filter_map(|channel| channel.gaps.first()).map(|gap| gap.start).min();
    recording.warnings.add_for(without_values, Warning::WithoutValues);
    recording.warnings.add_for(with_gaps, |names| Warning::Gaps(first_gap.unwrap_or_default(), names));
    recording.warnings.add_for(short, Warning::ShortChannels);
}

fn add(capture: &mut Capture, recording: FileChannels, file: &CaptureFile, index: usize) {
    let name = file_name(&file.path);
    capture.warnings.extend(recording.warnings.iter().map(|warning| format!("{name}: {warning}")));
    let modified = file.path.metadata().and_then(|file| file.modified()).ok();
    let has_segments = recording.segments.len() > 1;
    for (segment, number) in recording.segments.into_iter().zip(1..) {
        let Some(span) = segment.span.filter(|_| !segment.channels.is_empty()) else { continue };
        let source = capture.sources.len();
        capture.channels.extend(segment.channels.into_iter().map(|channel| Channel { source, ..channel }));
        capture.sources.push(Source {
            path: file.path.clone(),
            file: index,
            segment: has_segments.then_some(number),
            format: recording.format.clone(),
            span,
            guessed: recording.warnings.has_guess(),
            modified,
        });
    }
}
