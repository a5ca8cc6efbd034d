//! Value change dumps, from simulators and logic analyzers.
//!
//! `words` splits the text, `header` reads the declarations of the variables, and `changes` reads their values.

mod changes;
mod header;
mod words;

use std::io::Read;

use crate::capture::cause::{RefusalCause, Unclear};
use crate::capture::error::Result;
use crate::capture::options::{ImportOptions, ImportSetting};
use crate::capture::rate::period_of;
use crate::capture::recording::{FileChannels, Segment, TimeAccuracy};
use crate::capture::warning::{Warning, WhyUnused};
use crate::time::{Span, Time};
use changes::{Dump, VariableValues};
use header::Header;
use words::Words;

pub fn recognises(start: &[u8]) -> bool {
    const KEYWORDS: [&[u8]; 6] = [b"$date", b"$version", b"$timescale", b"$comment", b"$scope", b"$var"];
    const LINES_LOOKED_AT: usize = 20;
    let lines = start.split(|byte| *byte == b'\n').take(LINES_LOOKED_AT);
    let mut first_words = lines.filter_map(|line| line.split(u8::is_ascii_whitespace).find(|word| !word.is_empty()));
    first_words.any(|word| KEYWORDS.iter().any(|keyword| word.eq_ignore_ascii_case(keyword)))
}

pub fn read(text: impl Read, options: &ImportOptions) -> Result<FileChannels> {
    let mut words = Words::new(text);
    let header = Header::read(&mut words)?;
    let given_unit = options.time_unit.map(|unit| i128::from(unit.as_ps()) * 1000);
    let femtoseconds = given_unit.or(header.femtoseconds).ok_or(Unclear::NoTimescale)?;
    let time_unit = Time::ps((femtoseconds / 1000) as i64);
    let mut timing = TimeAccuracy::of_changes(options.sample_rate.or(header.rate), time_unit);
    // A time mark is a whole count, not a rounded number, unless it falls between the stated samples.
    if header.rate.is_none() {
        timing.time_error = Time::ZERO;
    }
    let mut recording = FileChannels::new("VCD");
    if options.sample_rate.is_some_and(|rate| period_of(rate) < time_unit) {
        recording.warnings.add(Warning::Unused { setting: ImportSetting::SampleRate, why: WhyUnused::CoarseTimes });
    }
    recording.warnings.add_for(header.left_out.clone(), Warning::OtherVariables);
    let mut dump = Dump::new(&header, femtoseconds, timing.resolution, options.scale.unwrap_or(1.0));
    match dump.read_changes(&mut words) {
        Err(fault) if words.is_at_end() && !matches!(fault.cause(), RefusalCause::OutOfMemory(_)) => {
            recording.warnings.add(Warning::CutOffInChange(words.line()));
        }
        outcome => outcome?,
    }
    let mut segment = Segment::over(Span::new(dump.start.unwrap_or_default(), dump.now));
    for (variable, track) in header.variables.iter().zip(dump.tracks) {
        match track {
            VariableValues::Real(real) => segment.add(&variable.names[0], real.finish(dump.now)?, timing),
            VariableValues::Bits(bits) => {
                for (name, bit) in variable.names.iter().zip(bits) {
                    segment.add(name, bit.finish(dump.now), timing);
                }
            }
        }
    }
    recording.push(segment)?;
    Ok(recording)
}
