//! Value change dumps, from simulators and logic analyzers.

mod header;
mod words;

use std::collections::HashMap;
use std::io::Read;
use std::sync::Arc;

use super::decimal::Decimal;
use super::error::{Fault, Result, quoted};
use super::recording::{Notes, Recording, Timing};
use super::signal::{LogicBuilder, Signal, is_known};
use super::{ImportOptions, Times, limits};
use crate::time::{Span, Time};
use header::Header;
use words::Words;

pub fn recognises(head: &[u8]) -> bool {
    const KEYWORDS: [&[u8]; 6] = [b"$date", b"$version", b"$timescale", b"$comment", b"$scope", b"$var"];
    let mut first_words = head
        .split(|byte| *byte == b'\n')
        .take(20)
        .filter_map(|line| line.split(u8::is_ascii_whitespace).find(|word| !word.is_empty()));
    first_words.any(|word| KEYWORDS.iter().any(|keyword| word.eq_ignore_ascii_case(keyword)))
}

pub fn read(text: impl Read, options: &ImportOptions) -> Result<Recording> {
    let mut words = Words::new(text);
    let header = Header::read(&mut words)?;
    let femtoseconds = options.time_unit.map(|unit| i128::from(unit.as_ps()) * 1000).or(header.femtoseconds);
    let femtoseconds =
        femtoseconds.ok_or_else(|| Fault::unclear("the file has no $timescale; set the time unit (--time-unit)"))?;
    let quantum = Time::ps((femtoseconds / 1000) as i64);
    let timing = Timing::of_changes(options.sample_rate.or(header.rate), quantum);
    // A time mark is a whole count, not a rounded number, unless it falls between the stated samples.
    let timing = if header.rate.is_some() { timing } else { Timing::sampled(timing.resolution) };
    let mut dump = Dump::new(&header, femtoseconds, timing.resolution, options.scale.unwrap_or(1.0));
    let mut notes = Notes::default();
    notes.warn_of("variables that are neither wires nor real numbers were left out", &header.left_out);
    match dump.read_changes(&mut words) {
        Err(_) if words.is_at_end() => {
            notes.warn(format!("the file is cut off in line {}; the last change was left out.", words.line()));
        }
        outcome => outcome?,
    }
    let mut recording = Recording::new("VCD", Span::new(dump.start.unwrap_or_default(), dump.now), notes);
    for (variable, track) in header.variables.iter().zip(dump.tracks) {
        match track {
            Track::Real(real) => recording.add(&variable.names[0], real.finish(dump.now), timing),
            Track::Bits(bits) => {
                variable
                    .names
                    .iter()
                    .zip(bits)
                    .for_each(|(name, bit)| recording.add(name, bit.finish(dump.now), timing));
            }
        }
    }
    Ok(recording)
}

enum Track {
    /// The least significant first.
    Bits(Vec<LogicBuilder>),
    Real(Steps),
}

/// The indices of the tracks that each identifier stands for.
struct Identifiers {
    /// Nearly all are one character long, and need no hashing.
    short: Vec<Option<Vec<usize>>>,
    long: HashMap<Vec<u8>, Vec<usize>>,
}

impl Identifiers {
    fn new(header: &Header) -> Self {
        let mut long: HashMap<_, _> = header.identifiers.iter().map(|id| (id.clone(), Vec::new())).collect();
        for (index, variable) in header.variables.iter().enumerate() {
            long.entry(variable.identifier.clone()).or_default().push(index);
        }
        Self { short: (0..=u8::MAX).map(|byte| long.remove(&[byte][..])).collect(), long }
    }

    fn tracks(&self, identifier: &[u8]) -> Option<&Vec<usize>> {
        match identifier {
            [byte] => self.short[usize::from(*byte)].as_ref(),
            _ => self.long.get(identifier),
        }
    }
}

struct Dump {
    identifiers: Identifiers,
    tracks: Vec<Track>,
    femtoseconds: i128,
    resolution: Time,
    scale: f64,
    start: Option<Time>,
    now: Time,
    points: u64,
}

impl Dump {
    fn new(header: &Header, femtoseconds: i128, resolution: Time, scale: f64) -> Self {
        let tracks = header.variables.iter().map(|variable| match variable.is_real {
            true => Track::Real(Steps::default()),
            false => Track::Bits(vec![LogicBuilder::default(); variable.names.len()]),
        });
        let (identifiers, tracks) = (Identifiers::new(header), tracks.collect());
        Self { identifiers, tracks, femtoseconds, resolution, scale, start: None, now: Time::ZERO, points: 0 }
    }

    fn read_changes(&mut self, words: &mut Words<impl Read>) -> Result<()> {
        let mut value = Vec::new();
        while let Some(word) = words.next()? {
            let outcome = match word {
                [b'#', mark @ ..] => self.advance(mark),
                [b'$', keyword @ ..] => {
                    if keyword.eq_ignore_ascii_case(b"comment") {
                        words.section()?;
                    }
                    Ok(())
                }
                [level, identifier @ ..] if !identifier.is_empty() && level_of(*level).is_some() => {
                    self.change(identifier, &[*level])
                }
                [b'b' | b'B' | b'r' | b'R' | b's' | b'S', rest @ ..] => {
                    value.clear();
                    value.extend_from_slice(rest);
                    words.next()?.ok_or_else(|| no_change(&value)).and_then(|id| self.change(id, &value))
                }
                // Some writers put a space after a level.
                &[level] if level_of(level).is_some() => {
                    words.next()?.ok_or_else(|| no_change(&[level])).and_then(|id| self.change(id, &[level]))
                }
                _ => Err(no_change(word)),
            };
            outcome.map_err(|fault| fault.at(words.line()))?;
        }
        Ok(())
    }

    fn advance(&mut self, mark: &[u8]) -> Result<()> {
        let count = Decimal::parse(mark, b'.').filter(|count| count.is_whole()).and_then(Decimal::rounded);
        let count = count.ok_or_else(|| Fault::new(format!("{} is not a time", quoted(mark))))?;
        let ps = count.checked_mul(self.femtoseconds).and_then(|fs| match i64::try_from(fs) {
            // Dividing 64 bits is much faster.
            Ok(fs) => Some(fs / 1000),
            Err(_) => i64::try_from(fs / 1000).ok(),
        });
        let time = ps.map(Time::ps).filter(|time| time.abs() <= Time::LIMIT).ok_or_else(limits::time_too_large)?;
        if self.start.is_some() && time < self.now {
            return Err(Fault::new(format!("time runs backwards, from {} to {time}", self.now)));
        }
        (self.start, self.now) = (self.start.or(Some(time)), time);
        Ok(())
    }

    fn change(&mut self, identifier: &[u8], value: &[u8]) -> Result<()> {
        let tracks = self.identifiers.tracks(identifier);
        let tracks = tracks.ok_or_else(|| Fault::new(format!("no $var has the identifier {}", quoted(identifier))))?;
        self.start.get_or_insert(self.now);
        for &index in tracks {
            match &mut self.tracks[index] {
                Track::Real(steps) => {
                    let volts = volts_of(value).ok_or_else(|| no_change(value))? * self.scale;
                    steps.set(self.now, volts as f32, self.resolution);
                    self.points += 2;
                }
                Track::Bits(bits) => {
                    // A short value is padded with zeros, or with its first digit if that is unknown.
                    let first = value.first().and_then(|digit| level_of(*digit)).ok_or_else(|| no_change(value))?;
                    let mut digits = value.iter().rev();
                    for bit in bits {
                        let level = digits.next().map_or(Some(first.map(|_| false)), |digit| level_of(*digit));
                        bit.set(self.now, level.ok_or_else(|| no_change(value))?);
                        self.points += 1;
                    }
                }
            }
        }
        limits::check_points(self.points)
    }
}

fn no_change(word: &[u8]) -> Fault {
    Fault::new(format!("{} is neither a time nor a value", quoted(word)))
}

/// The inner `None` is a level that the file calls unknown.
fn level_of(digit: u8) -> Option<Option<bool>> {
    match digit {
        b'0' | b'l' | b'L' => Some(Some(false)),
        b'1' | b'h' | b'H' => Some(Some(true)),
        b'x' | b'X' | b'z' | b'Z' | b'u' | b'U' | b'w' | b'W' | b'-' => Some(None),
        _ => None,
    }
}

fn volts_of(value: &[u8]) -> Option<f64> {
    match value {
        [digit] if level_of(*digit) == Some(None) => Some(f64::NAN),
        _ => Decimal::parse(value, b'.').map(Decimal::to_f64).or_else(|| str::from_utf8(value).ok()?.parse().ok()),
    }
}

/// A real variable, which holds its value until the next change.
#[derive(Default)]
struct Steps {
    times: Times,
    volts: Vec<f32>,
}

impl Steps {
    fn set(&mut self, time: Time, volts: f32, resolution: Time) {
        let was_known = self.volts.last().is_some_and(|last| is_known(*last));
        self.hold_until(if was_known && is_known(volts) { time - resolution } else { time });
        self.times.push(time);
        self.volts.push(volts);
    }

    fn hold_until(&mut self, time: Time) {
        if let Some(&last) = self.volts.last().filter(|_| self.times.at(usize::MAX) < time) {
            self.times.push(time);
            self.volts.push(last);
        }
    }

    fn finish(mut self, end: Time) -> Option<Signal> {
        self.hold_until(end);
        Signal::analog(Arc::new(self.times), self.volts)
    }
}
