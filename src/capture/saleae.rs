//! The binary export of Saleae Logic 2, versions 0 and 1: one unnamed channel a file.

use std::io::{self, BufReader, Read};
use std::sync::Arc;

use super::error::{Fault, Result};
use super::input::fill;
use super::options::RATES;
use super::recording::{Notes, Recording, Timing, period_of};
use super::signal::{LogicBuilder, Signal};
use super::{ImportOptions, Times, limits};
use crate::time::{Span, Time};

const FORMAT: &str = "Saleae Logic 2 binary";

pub fn read(input: impl Read, options: &ImportOptions) -> Result<Recording> {
    let mut file = Export { bytes: BufReader::with_capacity(1 << 16, input), version: 0, points: 0, is_cut: false };
    file.next::<8>()?;
    file.version = i32::from_le_bytes(file.next()?);
    let kind = i32::from_le_bytes(file.next()?);
    let parts = match (file.version, kind) {
        (0, 0 | 1) => 1,
        (1, 0 | 1) => u64::from_le_bytes(file.next()?),
        (version, _) => {
            return Err(Fault::new(format!(
                "this Saleae file has version {version} and type {kind}; panelseq reads what File > Export Data \
                 writes, in versions 0 and 1"
            )));
        }
    };
    let (signal, timing) = if kind == 0 { file.digital(parts, options)? } else { file.analog(parts, options)? };
    let span = signal.as_ref().map(|signal| signal.span).unwrap_or_default();
    let mut recording = Recording::new(FORMAT, span, Notes::default());
    if file.is_cut {
        recording.notes.warn(format!("the file is cut off; it was read up to {}.", span.end));
    }
    recording.add("", signal, timing);
    Ok(recording)
}

struct Export<R> {
    bytes: BufReader<R>,
    version: i32,
    points: u64,
    is_cut: bool,
}

impl<R: Read> Export<R> {
    fn digital(&mut self, chunks: u64, options: &ImportOptions) -> Result<(Option<Signal>, Timing)> {
        let (mut logic, mut now, mut slowest) = (LogicBuilder::default(), -Time::LIMIT, None::<f64>);
        for chunk in 0..chunks {
            let Some((mut level, rate, span, count)) = self.header(chunk, Self::chunk_header)? else { break };
            slowest = slowest.into_iter().chain(rate).reduce(f64::min);
            logic.set(now, None);
            now = not_before(now, span.start)?;
            logic.set(now, Some(level));
            self.each(count, |bytes| {
                (now, level) = (not_before(now, time(f64::from_le_bytes(bytes))?)?, !level);
                logic.set(now, Some(level));
                Ok(())
            })?;
            if !self.is_cut {
                now = now.max(span.end);
            }
        }
        Ok((logic.finish(now), Timing::of_changes(options.sample_rate.or(slowest), Time::ps(1))))
    }

    fn chunk_header(&mut self) -> Result<(bool, Option<f64>, Span, u64)> {
        let level = u32::from_le_bytes(self.next()?) != 0;
        let rate = if self.version == 0 { None } else { Some(self.float()?).filter(|rate| RATES.contains(rate)) };
        let span = Span::new(time(self.float()?)?, time(self.float()?)?);
        Ok((level, rate, span, u64::from_le_bytes(self.next()?)))
    }

    fn analog(&mut self, waveforms: u64, options: &ImportOptions) -> Result<(Option<Signal>, Timing)> {
        let (mut times, mut volts, mut gaps, mut longest) = (Times::default(), Vec::new(), Vec::new(), Time::ZERO);
        let scale = options.scale.unwrap_or(1.0) as f32;
        for waveform in 0..waveforms {
            let Some((begin, rate, count)) = self.header(waveform, Self::waveform_header)? else { break };
            let (first, last, period) = (volts.len(), times.at(usize::MAX), period_of(rate));
            if first > 0 && count > 0 && not_before(last, begin)? - last > period.max(longest) * 2 {
                gaps.push(Span::new(last, begin));
            }
            longest = longest.max(period);
            self.each(count, |bytes| {
                times.push(begin + time((volts.len() - first) as f64 / rate)?);
                volts.push(f32::from_le_bytes(bytes) * scale);
                Ok(())
            })?;
        }
        Ok((Signal::analog(Arc::new(times), volts).map(|signal| signal.with_gaps(&gaps)), Timing::sampled(longest)))
    }

    fn waveform_header(&mut self) -> Result<(Time, f64, u64)> {
        let begin = time(self.float()?)?;
        let rate = if self.version == 0 {
            u64::from_le_bytes(self.next()?) as f64
        } else {
            let _trigger_time = self.float()?;
            self.float()?
        };
        let rate = rate / u64::from_le_bytes(self.next()?) as f64;
        if !RATES.contains(&rate) {
            return Err(Fault::new("the file is damaged: its sample rate makes no sense"));
        }
        Ok((begin, rate, u64::from_le_bytes(self.next()?)))
    }

    /// `None` where the file is cut off after its first part.
    fn header<T>(&mut self, part: u64, read: fn(&mut Self) -> Result<T>) -> Result<Option<T>> {
        match read(self) {
            Err(_) if self.is_cut && part > 0 => Ok(None),
            header => header.map(Some),
        }
    }

    /// Trusts `count` no further than the file goes.
    fn each<const N: usize>(&mut self, count: u64, mut take: impl FnMut([u8; N]) -> Result<()>) -> Result<()> {
        let (mut left, mut buffer) = (count, [[0; N]; 1024]);
        while left > 0 && !self.is_cut {
            let wanted = left.min(buffer.len() as u64) as usize;
            let found = fill(&mut self.bytes, buffer[..wanted].as_flattened_mut())? / N;
            (left, self.points, self.is_cut) = (left - found as u64, self.points + found as u64, found < wanted);
            limits::check_points(self.points)?;
            buffer[..found].iter().try_for_each(|bytes| take(*bytes))?;
        }
        Ok(())
    }

    fn float(&mut self) -> Result<f64> {
        self.next().map(f64::from_le_bytes)
    }

    fn next<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        match self.bytes.read_exact(&mut bytes) {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                self.is_cut = true;
                Err(Fault::new("the file is cut off within its header"))
            }
            outcome => Ok(outcome.map(|()| bytes)?),
        }
    }
}

fn time(seconds: f64) -> Result<Time> {
    Time::from_secs(seconds).ok_or_else(limits::time_too_large)
}

fn not_before(earlier: Time, time: Time) -> Result<Time> {
    if time < earlier {
        return Err(Fault::new(format!("the file is damaged: time runs backwards, from {earlier} to {time}")));
    }
    Ok(time)
}
