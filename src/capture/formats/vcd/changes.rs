//! The changes that follow the declarations of a VCD file.

use std::collections::HashMap;
use std::io::Read;

use super::header::Header;
use super::words::Words;
use crate::capture::cause::Damaged;
use crate::capture::decimal::Decimal;
use crate::capture::error::{Fault, Result};
use crate::capture::limits::{self, Exceeded};
use crate::capture::trace::{AnalogBuilder, ChannelData, LogicBuilder, TimesBuilder, is_known};
use crate::capture::wording::Quoted;
use crate::time::Time;

/// The values of one variable.
pub enum VariableValues {
    /// The least significant first.
    Bits(Vec<LogicBuilder>),
    Real(Box<Real>),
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

pub struct Dump {
    identifiers: Identifiers,
    /// One for each variable of the header.
    pub tracks: Vec<VariableValues>,
    femtoseconds: i128,
    resolution: Time,
    scale: f64,
    pub start: Option<Time>,
    pub now: Time,
    points: u64,
}

impl Dump {
    pub fn new(header: &Header, femtoseconds: i128, resolution: Time, scale: f64) -> Self {
        let tracks = header.variables.iter().map(|variable| match variable.is_real {
            true => VariableValues::Real(Box::default()),
            false => VariableValues::Bits(vec![LogicBuilder::default(); variable.names.len()]),
        });
        let (identifiers, tracks) = (Identifiers::new(header), tracks.collect());
        Self { identifiers, tracks, femtoseconds, resolution, scale, start: None, now: Time::ZERO, points: 0 }
    }

    pub fn read_changes(&mut self, words: &mut Words<impl Read>) -> Result<()> {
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
                    words.next()?.ok_or_else(|| bad_word(&value)).and_then(|id| self.change(id, &value))
                }
                // Some writers put a space after a level.
                &[level] if level_of(level).is_some() => {
                    words.next()?.ok_or_else(|| bad_word(&[level])).and_then(|id| self.change(id, &[level]))
                }
                _ => Err(bad_word(word)),
            };
            outcome.map_err(|fault| fault.at(words.line()))?;
        }
        Ok(())
    }

    fn advance(&mut self, mark: &[u8]) -> Result<()> {
        let count = Decimal::parse(mark, b'.').filter(|count| count.is_whole()).and_then(Decimal::rounded);
        let count = count.ok_or_else(|| Damaged::VcdTime(Quoted::new(mark)))?;
        let ps = count.checked_mul(self.femtoseconds).and_then(|fs| match i64::try_from(fs) {
            // Dividing 64 bits is much faster.
            Ok(fs) => Some(fs / 1000),
            Err(_) => i64::try_from(fs / 1000).ok(),
        });
        let time = ps.map(Time::ps).filter(|time| time.abs() <= Time::LIMIT).ok_or(Exceeded::Time)?;
        if self.start.is_some() && time < self.now {
            return Err(Damaged::Backwards { from: self.now, to: time }.into());
        }
        self.start.get_or_insert(time);
        self.now = time;
        Ok(())
    }

    fn change(&mut self, identifier: &[u8], value: &[u8]) -> Result<()> {
        let tracks = self.identifiers.tracks(identifier);
        let tracks = tracks.ok_or_else(|| Damaged::VcdIdentifier(Quoted::new(identifier)))?;
        self.start.get_or_insert(self.now);
        for &index in tracks {
            match &mut self.tracks[index] {
                VariableValues::Real(real) => {
                    let volts = volts_of(value).ok_or_else(|| bad_word(value))? * self.scale;
                    real.set(self.now, volts as f32, self.resolution)?;
                    self.points += 2;
                }
                VariableValues::Bits(bits) => {
                    // A short value is padded with zeros, or with its first digit if that is unknown.
                    let first = value.first().and_then(|digit| level_of(*digit)).ok_or_else(|| bad_word(value))?;
                    let mut digits = value.iter().rev();
                    for bit in bits {
                        let level = digits.next().map_or(Some(first.map(|_| false)), |digit| level_of(*digit));
                        bit.set(self.now, level.ok_or_else(|| bad_word(value))?)?;
                        self.points += 1;
                    }
                }
            }
        }
        Ok(limits::check_points(self.points)?)
    }
}

fn bad_word(word: &[u8]) -> Fault {
    Damaged::VcdWord(Quoted::new(word)).into()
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
pub struct Real {
    times: TimesBuilder,
    volts: AnalogBuilder,
    last_volts: Option<f32>,
}

impl Real {
    fn set(&mut self, time: Time, volts: f32, resolution: Time) -> Result<()> {
        let is_step = self.last_volts.is_some_and(is_known) && is_known(volts);
        self.hold_until(if is_step { time - resolution } else { time })?;
        self.push(time, volts)
    }

    fn hold_until(&mut self, time: Time) -> Result<()> {
        match self.last_volts {
            Some(volts) if self.times.last() < Some(time) => self.push(time, volts),
            _ => Ok(()),
        }
    }

    fn push(&mut self, time: Time, volts: f32) -> Result<()> {
        self.last_volts = Some(volts);
        self.times.push(time)?;
        Ok(self.volts.push(volts)?)
    }

    pub fn finish(mut self, end: Time) -> Result<Option<ChannelData>> {
        self.hold_until(end)?;
        Ok(self.volts.finish(&self.times.finish())?)
    }
}
