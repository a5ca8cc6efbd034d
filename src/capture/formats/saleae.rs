//! The binary export of Saleae Logic 2, versions 0 and 1: one unnamed channel a file.
//!
//! Version 0 has one part, and version 1 has several with gaps between them. A part is a header, and then the times
//! of its edges or the volts of its samples.

use std::io::{self, BufReader, Read, Seek, SeekFrom};

use crate::capture::cause::{Damaged, Unsupported};
use crate::capture::error::Result;
use crate::capture::input::{Input, fill};
use crate::capture::limits::{self, Exceeded};
use crate::capture::memory;
use crate::capture::options::{ImportOptions, ImportSetting};
use crate::capture::rate::{RATES, period_of};
use crate::capture::recording::{FileChannels, Segment, TimeAccuracy};
use crate::capture::trace::{AnalogBuilder, ChannelData, LogicBuilder, Times, TimesBuilder};
use crate::capture::warning::{Warning, WhyUnused};
use crate::time::{Span, Time};

const MARK: &[u8] = b"<SALEAE>";
const DIGITAL: i32 = 0;
const ANALOG: i32 = 1;

pub fn recognises(start: &[u8]) -> bool {
    start.starts_with(MARK)
}

pub fn read(mut input: Input, options: &ImportOptions) -> Result<FileChannels> {
    input.seek(SeekFrom::Start(MARK.len() as u64))?;
    let mut file = Export { bytes: BufReader::with_capacity(1 << 16, input), version: 0, points: 0, is_cut_off: false };
    file.version = i32::from_le_bytes(file.next()?);
    let kind = i32::from_le_bytes(file.next()?);
    let parts = match (file.version, kind) {
        (0, DIGITAL | ANALOG) => 1,
        (1, DIGITAL | ANALOG) => file.count()?,
        (version, kind) => return Err(Unsupported::SaleaeVersion { version, kind }.into()),
    };
    let (signal, timing) = if kind == DIGITAL { file.digital(parts, options)? } else { file.analog(parts, options)? };
    let mut recording = FileChannels::new("Saleae Logic 2 binary");
    if kind == ANALOG && options.sample_rate.is_some() {
        recording.warnings.add(Warning::Unused { setting: ImportSetting::SampleRate, why: WhyUnused::Format });
    }
    recording.is_cut_off = file.is_cut_off;
    let mut segment = Segment::default();
    segment.add("", signal, timing);
    recording.push(segment)?;
    Ok(recording)
}

struct Export<R> {
    bytes: BufReader<R>,
    version: i32,
    points: u64,
    is_cut_off: bool,
}

struct DigitalPart {
    first_level: bool,
    rate: Option<f64>,
    span: Span,
    edges: u64,
}

struct AnalogPart {
    start: Time,
    rate: f64,
    samples: u64,
}

impl<R: Read> Export<R> {
    fn digital(&mut self, parts: u64, options: &ImportOptions) -> Result<(Option<ChannelData>, TimeAccuracy)> {
        let mut logic = LogicBuilder::default();
        let mut now = -Time::LIMIT;
        let mut slowest_rate = None::<f64>;
        for number in 0..parts {
            let Some(part) = self.part(number, Self::digital_part)? else { break };
            if let Some(rate) = part.rate {
                slowest_rate = Some(slowest_rate.map_or(rate, |slowest| slowest.min(rate)));
            }
            logic.set(now, None)?;
            now = not_before(now, part.span.start)?;
            let mut level = part.first_level;
            logic.set(now, Some(level))?;
            self.each_block(part.edges, |block| {
                for bytes in block {
                    now = not_before(now, time(f64::from_le_bytes(*bytes))?)?;
                    level = !level;
                    logic.set(now, Some(level))?;
                }
                Ok(())
            })?;
            if !self.is_cut_off {
                now = now.max(part.span.end);
            }
        }
        Ok((logic.finish(now), TimeAccuracy::of_changes(options.sample_rate.or(slowest_rate), Time::ps(1))))
    }

    fn digital_part(&mut self) -> Result<DigitalPart> {
        let first_level = u32::from_le_bytes(self.next()?) != 0;
        let rate = if self.version == 0 { None } else { Some(self.float()?).filter(|rate| RATES.contains(rate)) };
        let span = Span::new(time(self.float()?)?, time(self.float()?)?);
        Ok(DigitalPart { first_level, rate, span, edges: self.count()? })
    }

    fn analog(&mut self, parts: u64, options: &ImportOptions) -> Result<(Option<ChannelData>, TimeAccuracy)> {
        let scale = options.scale.unwrap_or(1.0) as f32;
        let mut volts = AnalogBuilder::default();
        let mut times_of_parts: Vec<Times> = Vec::new();
        let mut gaps = Vec::new();
        let mut longest_period = Time::ZERO;
        for number in 0..parts {
            let Some(part) = self.part(number, Self::analog_part)? else { break };
            longest_period = longest_period.max(period_of(part.rate));
            let first = volts.len();
            self.each_block(part.samples, |block| {
                Ok(volts.extend(&block.iter().map(|bytes| f32::from_le_bytes(*bytes) * scale).collect::<Vec<_>>())?)
            })?;
            if volts.len() == first {
                continue;
            }
            if let Some(last) = times_of_parts.last().map(Times::last)
                && not_before(last, part.start)? - last > longest_period * 2
            {
                memory::push(&mut gaps, Span::new(last, part.start))?;
            }
            memory::push(&mut times_of_parts, Times::evenly(part.start, 1e12 / part.rate, volts.len() - first))?;
        }
        let mut signal = volts.finish(&joined(&times_of_parts)?)?;
        if let Some(signal) = &mut signal {
            signal.add_gaps(&gaps)?;
        }
        Ok((signal, TimeAccuracy::sampled(longest_period)))
    }

    fn analog_part(&mut self) -> Result<AnalogPart> {
        let start = time(self.float()?)?;
        let full_rate = if self.version == 0 {
            self.count()? as f64
        } else {
            let _trigger_time = self.float()?;
            self.float()?
        };
        let downsampling = self.count()?;
        let rate = full_rate / downsampling as f64;
        if !RATES.contains(&rate) {
            return Err(Damaged::Field("sample rate").into());
        }
        Ok(AnalogPart { start, rate, samples: self.count()? })
    }

    /// `None` where the file is cut off after its first part.
    fn part<T>(&mut self, number: u64, read: fn(&mut Self) -> Result<T>) -> Result<Option<T>> {
        match read(self) {
            Err(_) if self.is_cut_off && number > 0 => Ok(None),
            part => part.map(Some),
        }
    }

    /// Hands over values of `N` bytes. It trusts `count` no further than the file goes.
    fn each_block<const N: usize>(&mut self, count: u64, mut take: impl FnMut(&[[u8; N]]) -> Result<()>) -> Result<()> {
        let mut buffer = [[0; N]; 1024];
        let mut left = count;
        while left > 0 && !self.is_cut_off {
            let wanted = left.min(buffer.len() as u64) as usize;
            let found = fill(&mut self.bytes, buffer[..wanted].as_flattened_mut())? / N;
            self.is_cut_off = found < wanted;
            left -= found as u64;
            self.points += found as u64;
            limits::check_points(self.points)?;
            take(&buffer[..found])?;
        }
        Ok(())
    }

    fn float(&mut self) -> Result<f64> {
        self.next().map(f64::from_le_bytes)
    }

    fn count(&mut self) -> Result<u64> {
        self.next().map(u64::from_le_bytes)
    }

    fn next<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        match self.bytes.read_exact(&mut bytes) {
            Ok(()) => Ok(bytes),
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                self.is_cut_off = true;
                Err(Damaged::CutInHeader.into())
            }
            Err(error) => Err(error.into()),
        }
    }
}

fn joined(parts: &[Times]) -> Result<Times> {
    if let [only] = parts {
        return Ok(only.clone());
    }
    let mut all = TimesBuilder::default();
    for time in parts.iter().flat_map(|part| part.iter(0..part.len())) {
        all.push(time)?;
    }
    Ok(all.finish())
}

fn time(seconds: f64) -> Result<Time> {
    Ok(Time::from_secs(seconds).ok_or(Exceeded::Time)?)
}

fn not_before(earlier: Time, time: Time) -> Result<Time> {
    if time < earlier {
        return Err(Damaged::Backwards { from: earlier, to: time }.into());
    }
    Ok(time)
}
