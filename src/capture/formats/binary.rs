//! What the scopes' binary formats share: a header with fields at fixed places, and evenly spaced samples.

use std::io::{Read, Seek, SeekFrom};

use crate::capture::cause::{Damaged, NotACapture};
use crate::capture::encoding::decode;
use crate::capture::error::Result;
use crate::capture::input::Input;
use crate::capture::limits::{self, Exceeded};
use crate::capture::recording::TimeAccuracy;
use crate::capture::trace::{AnalogBuilder, ChannelData, CodeScale, Extremes, Times, peak_middles};
use crate::capture::warning::{Warning, Warnings};
use crate::capture::wording::Quoted;
use crate::time::Time;

/// How many samples are read at once.
const BLOCK_SAMPLES: u64 = 32 << 10;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    #[inline(always)]
    fn to_little<const N: usize>(self, mut bytes: [u8; N]) -> [u8; N] {
        if self == Self::Big {
            bytes.reverse();
        }
        bytes
    }
}

/// A header. Callers ask only for fields within the length that they have read.
pub struct Fields {
    bytes: Vec<u8>,
    pub order: ByteOrder,
}

impl Fields {
    pub fn read(input: &mut Input, offset: u64, length: usize, order: ByteOrder) -> Result<Self> {
        let bytes = input.bytes_at(offset, length)?;
        if bytes.len() < length {
            return Err(Damaged::CutInHeader.into());
        }
        Ok(Self { bytes, order })
    }

    fn little<const N: usize>(&self, at: usize) -> [u8; N] {
        self.order.to_little(std::array::from_fn(|n| self.bytes[at + n]))
    }

    pub fn u8(&self, at: usize) -> u8 {
        self.bytes[at]
    }

    pub fn u16(&self, at: usize) -> u16 {
        u16::from_le_bytes(self.little(at))
    }

    /// As a `u64`, so that sums and products of two fields cannot overflow.
    pub fn u32(&self, at: usize) -> u64 {
        u32::from_le_bytes(self.little(at)).into()
    }

    pub fn u64(&self, at: usize) -> u64 {
        u64::from_le_bytes(self.little(at))
    }

    pub fn f32(&self, at: usize) -> f64 {
        f32::from_le_bytes(self.little(at)).into()
    }

    pub fn f64(&self, at: usize) -> f64 {
        f64::from_le_bytes(self.little(at))
    }

    /// Text that ends at a zero byte, or after `length` bytes.
    pub fn text(&self, at: usize, length: usize) -> String {
        let bytes = self.bytes[at..at + length].split(|byte| *byte == 0).next().unwrap_or_default();
        decode(bytes).trim().to_owned()
    }
}

/// When the samples of a waveform were taken.
#[derive(Debug, Clone, Copy)]
pub struct TimeAxis {
    start: Time,
    step_ps: f64,
}

impl TimeAxis {
    pub fn new(start_s: f64, step_s: f64) -> Result<Self> {
        /// A step outside this range is no scope's.
        const STEPS_S: std::ops::RangeInclusive<f64> = 1e-15..=1e4;
        if !STEPS_S.contains(&step_s) {
            return Err(Damaged::Field("sample interval").into());
        }
        let start = Time::from_secs(start_s).ok_or(Damaged::Field("start time"))?;
        Ok(Self { start, step_ps: without_float_noise(step_s) * 1e12 })
    }

    pub fn times(self, count: usize) -> Result<Times> {
        let times = Times::evenly(self.start, self.step_ps, count);
        if times.last() > Time::LIMIT {
            return Err(Exceeded::Time.into());
        }
        Ok(times)
    }

    pub fn timing(self) -> TimeAccuracy {
        TimeAccuracy::sampled(Time::ps(self.step_ps.round() as i64))
    }

    pub fn signal(self, samples: AnalogBuilder) -> Result<Option<ChannelData>> {
        let times = self.times(samples.len())?;
        Ok(samples.finish(&times)?)
    }

    /// For a peak detector's pairs, each of which takes one step.
    pub fn peak_signal(
        self,
        pairs: impl Iterator<Item = (f32, f32)>,
        count: usize,
    ) -> Result<(Option<ChannelData>, TimeAccuracy)> {
        Ok((peak_middles(pairs, &self.times(count)?)?, TimeAccuracy::of_peak_pairs(self.timing().resolution)))
    }
}

/// A 32-bit float stores 100 ns as 100.000001 ns, which adds up to a whole sample in a deep record.
pub fn without_float_noise(seconds: f64) -> f64 {
    let short = seconds as f32;
    if f64::from(short) == seconds { short.to_string().parse().unwrap_or(seconds) } else { seconds }
}

/// Takes the unit of the horizontal axis. An empty one is taken as seconds.
pub fn check_is_over_time(unit: &str) -> Result<()> {
    match unit.to_lowercase().as_str() {
        "" | "s" | "sec" => Ok(()),
        "hz" => Err(NotACapture::Spectrum.into()),
        _ => Err(NotACapture::NotOverTime(Quoted::new(unit)).into()),
    }
}

/// Takes the unit of the vertical axis. An empty one is taken as volts.
pub fn warn_if_not_volts(name: &str, unit: &str, warnings: &mut Warnings) {
    if !["", "v", "volt", "volts"].contains(&unit.to_lowercase().as_str()) {
        warnings.add(Warning::WaveformNotVolts { name: name.to_owned(), unit: Quoted::new(unit) });
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SampleType {
    I8,
    U8,
    I16,
    U16,
    I32,
    F32,
    F64,
}

impl SampleType {
    pub fn bytes(self) -> u64 {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::F32 => 4,
            Self::F64 => 8,
        }
    }

    /// The code in the middle of a converter's range, and how far from it a code is clipped. `None` for wider types,
    /// which hold the results of arithmetic.
    ///
    /// Scopes mark a clipped sample with ±127 or -128. An 8-bit converter fills only the high byte of a 16-bit code.
    fn converter(self) -> Option<(f64, f64)> {
        match self {
            Self::I8 => Some((0.0, 127.0)),
            Self::U8 => Some((128.0, 127.0)),
            Self::I16 => Some((0.0, 127.0 * 256.0)),
            Self::U16 => Some((128.0 * 256.0, 127.0 * 256.0)),
            Self::I32 | Self::F32 | Self::F64 => None,
        }
    }
}

/// How bytes become volts.
#[derive(Debug, Clone, Copy)]
pub struct Coding {
    pub sample_type: SampleType,
    order: ByteOrder,
    scale: CodeScale,
}

impl Coding {
    pub fn new(sample_type: SampleType, order: ByteOrder, scale: CodeScale) -> Result<Self> {
        if !scale.step.is_normal() || !scale.zero.is_finite() {
            return Err(Damaged::Field("vertical scale").into());
        }
        Ok(Self { sample_type, order, scale })
    }

    pub fn converter_range(self) -> Option<Extremes> {
        let (middle, reach) = self.sample_type.converter()?;
        Some(Extremes::between(self.volts(middle - reach), self.volts(middle + reach)))
    }

    pub fn builder(self) -> AnalogBuilder {
        match self.sample_type.converter() {
            Some(_) => AnalogBuilder::for_codes(self.scale),
            None => AnalogBuilder::default(),
        }
    }

    pub fn volts(self, code: f64) -> f32 {
        self.scale.volts(code)
    }

    fn decode(self, bytes: &[u8], volts: &mut Vec<f32>) {
        volts.clear();
        match self.sample_type {
            SampleType::I8 => self.decode_as(bytes, volts, |code| i8::from_le_bytes(code).into()),
            SampleType::U8 => self.decode_as(bytes, volts, |code| u8::from_le_bytes(code).into()),
            SampleType::I16 => self.decode_as(bytes, volts, |code| i16::from_le_bytes(code).into()),
            SampleType::U16 => self.decode_as(bytes, volts, |code| u16::from_le_bytes(code).into()),
            SampleType::I32 => self.decode_as(bytes, volts, |code| i32::from_le_bytes(code).into()),
            SampleType::F32 => self.decode_as(bytes, volts, |code| f32::from_le_bytes(code).into()),
            SampleType::F64 => self.decode_as(bytes, volts, f64::from_le_bytes),
        }
    }

    fn decode_as<const N: usize>(self, bytes: &[u8], volts: &mut Vec<f32>, code: impl Fn([u8; N]) -> f64) {
        volts.extend(bytes.as_chunks().0.iter().map(|bytes| self.volts(code(self.order.to_little(*bytes)))));
    }
}

/// A file whose samples are being read. It trusts no count further than the file goes.
pub struct SampleFile<'a> {
    pub input: Input<'a>,
    /// The file has ended before some samples.
    pub is_cut_off: bool,
    points: u64,
}

impl<'a> SampleFile<'a> {
    pub fn new(input: Input<'a>) -> Self {
        Self { input, is_cut_off: false, points: 0 }
    }

    /// Hands over up to `count` samples of `width` bytes, from `offset` on.
    pub fn each_block(
        &mut self,
        offset: u64,
        count: u64,
        width: u64,
        mut take: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let mut left = count.min(self.input.size().saturating_sub(offset) / width);
        self.is_cut_off |= left < count;
        self.count_points(left)?;
        self.input.seek(SeekFrom::Start(offset.min(self.input.size())))?;
        let mut buffer = vec![0; (left.min(BLOCK_SAMPLES) * width) as usize];
        while left > 0 {
            let samples = left.min(BLOCK_SAMPLES);
            let block = &mut buffer[..(samples * width) as usize];
            self.input.read_exact(block)?;
            take(block)?;
            left -= samples;
        }
        Ok(())
    }

    pub fn count_points(&mut self, more: u64) -> Result<()> {
        self.points += more;
        Ok(limits::check_points(self.points)?)
    }

    pub fn volts(&mut self, offset: u64, count: u64, coding: Coding) -> Result<AnalogBuilder> {
        let mut builder = coding.builder();
        let mut volts = Vec::new();
        self.each_block(offset, count, coding.sample_type.bytes(), |block| {
            coding.decode(block, &mut volts);
            Ok(builder.extend(&volts)?)
        })?;
        Ok(builder)
    }

    pub fn signal(&mut self, offset: u64, count: u64, coding: Coding, axis: TimeAxis) -> Result<Option<ChannelData>> {
        let signal = axis.signal(self.volts(offset, count, coding)?)?;
        Ok(signal.map(|signal| ChannelData { converter_range: coding.converter_range(), ..signal }))
    }
}
