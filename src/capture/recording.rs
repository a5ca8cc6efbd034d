//! What a reader makes of one file, and how that joins a capture.

use std::path::Path;
use std::sync::Arc;

use super::error::{Fault, Result, quoted};
use super::signal::Signal;
use super::{Capture, Channel, Source, Times, Trace, limits};
use crate::store::file_name;
use crate::time::{Span, Time};

/// The resolution of a list of changes whose sample rate nobody gives.
const ASSUMED_RESOLUTION: Time = Time::us(1);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Timing {
    pub resolution: Time,
    pub time_error: Time,
}

impl Timing {
    pub fn sampled(period: Time) -> Self {
        Self { resolution: period.max(Time::ps(1)), time_error: Time::ZERO }
    }

    /// For a list of changes whose times are printed in steps of `quantum`.
    pub fn of_changes(rate: Option<f64>, quantum: Time) -> Self {
        let period = rate.map(period_of);
        let is_exact = period.is_some_and(|period| period.floor_to(quantum) == period);
        let time_error = if is_exact { Time::ZERO } else { quantum / 2 };
        Self { time_error, ..Self::sampled(period.unwrap_or(ASSUMED_RESOLUTION).max(quantum)) }
    }
}

pub fn period_of(rate: f64) -> Time {
    Time::SECOND.scaled(rate.recip())
}

/// Warnings that do not name their file yet.
#[derive(Debug, Default, Clone)]
pub struct Notes {
    warnings: Vec<String>,
    guessed: bool,
}

impl Notes {
    pub fn warn(&mut self, sentence: impl Into<String>) {
        let sentence = sentence.into();
        if !self.warnings.contains(&sentence) {
            self.warnings.push(sentence);
        }
    }

    /// A warning about something that the user should confirm.
    pub fn guess(&mut self, sentence: impl Into<String>) {
        self.guessed = true;
        self.warn(sentence);
    }

    /// One warning for all the channels that it applies to, if there are any.
    pub fn warn_of(&mut self, what: &str, names: &[String]) {
        const SHOWN: usize = 6;
        let mut list: Vec<_> = names.iter().take(SHOWN).map(quoted).collect();
        if names.len() > SHOWN {
            list.push(format!("{} more", names.len() - SHOWN));
        }
        if !list.is_empty() {
            self.warn(format!("{what}: {}.", list.join(", ")));
        }
    }
}

pub struct Recording {
    format: String,
    span: Span,
    channels: Vec<Channel>,
    empty: Vec<String>,
    pub notes: Notes,
    /// For wall-clock stamps, the picoseconds since 1970 at time zero.
    pub epoch: Option<i128>,
}

impl Recording {
    pub fn new(format: impl Into<String>, span: Span, notes: Notes) -> Self {
        Self { format: format.into(), span, channels: Vec::new(), empty: Vec::new(), notes, epoch: None }
    }

    /// An empty name stands for the file's own.
    pub fn add(&mut self, name: &str, signal: Option<Signal>, timing: Timing) {
        let name: String = name.chars().map(|c| if c.is_control() { ' ' } else { c }).collect();
        let Some(Signal { span, gaps, trace }) = signal else { return self.empty.push(name) };
        let Timing { resolution, time_error } = timing;
        self.channels.push(Channel {
            name,
            source: 0,
            span,
            resolution,
            time_error,
            gaps,
            converter_range: None,
            is_ac_coupled: false,
            trace,
        });
    }

    pub fn join(mut self, capture: &mut Capture, path: &Path, offset: Time) -> Result<()> {
        if self.channels.is_empty() {
            return Err(Fault::new("no channel in it has a value"));
        }
        let span = shifted(self.span, offset);
        if [self.span, span].iter().any(|span| span.start.abs().max(span.end.abs()) > Time::LIMIT) {
            return Err(limits::time_too_large());
        }
        if offset != Time::ZERO {
            shift(&mut self.channels, offset);
        }
        self.name_the_unnamed(&path.file_stem().unwrap_or_default().to_string_lossy());
        self.notes.warn_of("channels without any value were left out", &self.empty);
        let with_gaps = || self.channels.iter().filter(|channel| !channel.gaps.is_empty());
        if let Some(first) = with_gaps().map(|channel| channel.gaps[0].start).min() {
            let names: Vec<_> = with_gaps().map(|channel| channel.name.clone()).collect();
            self.notes.warn_of(&format!("samples are missing or out of range, first after {first}, in"), &names);
        }
        // A few blank rows at either end are usual.
        let is_short = |channel: &&Channel| channel.span.length() < span.length().scaled(0.98);
        let short: Vec<_> = self.channels.iter().filter(is_short).map(|channel| channel.name.clone()).collect();
        self.notes.warn_of("samples at the start or the end are missing or out of range in", &short);
        let (source, file) = (capture.sources.len(), file_name(path));
        capture.warnings.extend(self.notes.warnings.iter().map(|warning| format!("{file}: {warning}")));
        capture.channels.extend(self.channels.into_iter().map(|channel| Channel { source, ..channel }));
        let (guessed, modified) = (self.notes.guessed, path.metadata().and_then(|file| file.modified()).ok());
        capture.sources.push(Source {
            path: path.to_owned(),
            file: source,
            segment: None,
            format: self.format,
            span,
            guessed,
            modified,
        });
        Ok(())
    }

    fn name_the_unnamed(&mut self, stem: &str) {
        let count = self.channels.iter().filter(|channel| channel.name.is_empty()).count();
        for (channel, number) in self.channels.iter_mut().filter(|channel| channel.name.is_empty()).zip(1..) {
            channel.name = if count == 1 { stem.to_owned() } else { format!("{stem} {number}") };
        }
    }
}

fn shifted(span: Span, by: Time) -> Span {
    Span::new(span.start + by, span.end + by)
}

fn shift(channels: &mut [Channel], by: Time) {
    // Channels that shared their times go on sharing them.
    let mut last: Option<(Arc<Times>, Arc<Times>)> = None;
    for channel in channels {
        channel.gaps.iter_mut().chain([&mut channel.span]).for_each(|span| *span = shifted(*span, by));
        match &mut channel.trace {
            Trace::Digital(trace) => trace.toggles.shift(by),
            Trace::Analog(trace) => {
                let (old, new) = last.take().filter(|(old, _)| Arc::ptr_eq(old, &trace.times)).unwrap_or_else(|| {
                    let mut new = Times::clone(&trace.times);
                    new.shift(by);
                    (trace.times.clone(), Arc::new(new))
                });
                trace.times = new.clone();
                last = Some((old, new));
            }
        }
    }
}
