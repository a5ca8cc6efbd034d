//! The `.bin` files of Keysight and Agilent, and of Rigol, which uses the same layout.
//!
//! A file is a list of waveforms: one for each channel and segment. A waveform is a header and one or more buffers of
//! samples, each with a small header of its own.

use std::collections::BTreeMap;

use super::binary::{self, ByteOrder, Coding, Fields, SampleFile, SampleType, TimeAxis};
use crate::capture::cause::{Damaged, NotACapture, RefusalCause, Unsupported};
use crate::capture::error::Result;
use crate::capture::input::Input;
use crate::capture::limits::{self, Exceeded};
use crate::capture::recording::{FileChannels, Segment};
use crate::capture::trace::{CodeScale, LogicBuilder};
use crate::capture::warning::{Warning, Warnings};
use crate::capture::wording::Quoted;

const WAVEFORM_HEADER_BYTES: usize = 140;
const MOST_BUFFERS: u64 = 8;

/// Where the fields of a waveform's header are.
mod at {
    pub const HEADER_BYTES: usize = 0;
    pub const TYPE: usize = 4;
    pub const BUFFERS: usize = 8;
    pub const POINTS: usize = 12;
    pub const INTERVAL: usize = 32;
    pub const ORIGIN: usize = 40;
    pub const X_UNIT: usize = 48;
    pub const Y_UNIT: usize = 52;
    pub const MODEL: usize = 88;
    pub const LABEL: usize = 112;
    pub const SEGMENT: usize = 136;
}

/// What a buffer holds.
mod kind {
    pub const VOLTS: u16 = 1;
    pub const MAXIMA: u16 = 2;
    pub const MINIMA: u16 = 3;
    pub const LOGIC: u16 = 6;
}

pub fn recognises(start: &[u8]) -> bool {
    // A table may start with the same four characters, but has no zero byte after them.
    matches!(start, [b'A' | b'R', b'G', b'0'..=b'9', b'0'..=b'9', rest @ ..] if rest.iter().take(12).any(|byte| *byte == 0))
}

pub fn read(mut input: Input, scale: f64) -> Result<FileChannels> {
    let start = Fields::read(&mut input, 0, 16, ByteOrder::Little)?;
    let is_rigol = start.u8(0) == b'R';
    let format = if is_rigol { "Rigol .bin" } else { "Keysight .bin" };
    // The size of the file, which comes before the count, is not used: the MSO5000 states it wrongly.
    let (has_long_sizes, count, first_waveform) = match start.text(2, 2).as_str() {
        "01" | "10" => (false, start.u32(8), 12),
        "03" => (true, start.u32(12), 16),
        version => return Err(Unsupported::Version { format, version: Quoted::new(version) }.into()),
    };
    if count > limits::TRACES as u64 {
        return Err(Exceeded::Segments.into());
    }
    let coding = Coding::new(SampleType::F32, ByteOrder::Little, CodeScale::VOLTS.times(scale))?;
    let mut reader = Reader { file: SampleFile::new(input), next: first_waveform, is_rigol, has_long_sizes, coding };
    let mut recording = FileChannels::new(format);
    let mut segments: BTreeMap<u64, Segment> = BTreeMap::new();
    let mut left_out = Vec::new();
    let mut has_spectrum = false;
    for number in 0..count {
        let waveform = match reader.next_waveform() {
            Err(fault) if number > 0 && *fault.cause() == RefusalCause::Damaged(Damaged::CutInHeader) => {
                recording.is_cut_off = true;
                break;
            }
            waveform => waveform?,
        };
        let segment = segments.entry(waveform.header.u32(at::SEGMENT)).or_default();
        if !reader.add(&waveform, segment, &mut recording.warnings)? {
            has_spectrum |= unit(waveform.header.u32(at::X_UNIT)) == "Hz";
            left_out.push(waveform.name());
        }
    }
    segments.retain(|_, segment| !segment.channels.is_empty() || !segment.without_values.is_empty());
    if segments.is_empty() && has_spectrum {
        return Err(NotACapture::Spectrum.into());
    }
    if segments.is_empty() && !left_out.is_empty() {
        return Err(Unsupported::Content("only histograms, counts or packed logic channels").into());
    }
    recording.warnings.add_for(left_out, Warning::OtherWaveforms);
    recording.is_cut_off |= reader.file.is_cut_off;
    segments.into_values().try_for_each(|segment| recording.push(segment))?;
    Ok(recording)
}

fn unit(code: u64) -> &'static str {
    match code {
        0 => "",
        1 => "V",
        2 => "s",
        4 => "A",
        5 => "dB",
        6 => "Hz",
        _ => "unknown",
    }
}

struct Waveform {
    header: Fields,
    buffers: Vec<Buffer>,
}

struct Buffer {
    kind: u16,
    bytes_a_point: u64,
    offset: u64,
    points: u64,
}

impl Waveform {
    /// Keysight labels a channel with its bare number.
    fn name(&self) -> String {
        let label = self.header.text(at::LABEL, 16);
        if label.parse::<u8>().is_ok() { format!("CH{label}") } else { label }
    }

    fn buffer(&self, kind: u16, bytes_a_point: u64) -> Option<&Buffer> {
        self.buffers.iter().find(|buffer| buffer.kind == kind && buffer.bytes_a_point == bytes_a_point)
    }
}

struct Reader<'a> {
    file: SampleFile<'a>,
    /// Where the next header starts.
    next: u64,
    is_rigol: bool,
    has_long_sizes: bool,
    coding: Coding,
}

impl Reader<'_> {
    fn next_waveform(&mut self) -> Result<Waveform> {
        const PLACEHOLDER_INTERVAL_S: f64 = 1e-12;
        let header = Fields::read(&mut self.file.input, self.next, WAVEFORM_HEADER_BYTES, ByteOrder::Little)?;
        if self.is_rigol && header.f64(at::INTERVAL) == PLACEHOLDER_INTERVAL_S {
            return Err(Unsupported::RigolPlaceholders.into());
        }
        if header.u32(at::HEADER_BYTES) < WAVEFORM_HEADER_BYTES as u64 || header.u32(at::BUFFERS) > MOST_BUFFERS {
            return Err(Damaged::Field("header of a waveform").into());
        }
        self.next += header.u32(at::HEADER_BYTES);
        let buffers = (0..header.u32(at::BUFFERS)).map(|_| self.next_buffer(header.u32(at::POINTS)));
        Ok(Waveform { buffers: buffers.collect::<Result<_>>()?, header })
    }

    fn next_buffer(&mut self, points: u64) -> Result<Buffer> {
        let length = if self.has_long_sizes { 16 } else { 12 };
        let header = Fields::read(&mut self.file.input, self.next, length, ByteOrder::Little)?;
        let (header_bytes, kind, bytes_a_point) = (header.u32(0), header.u16(4), u64::from(header.u16(6)));
        let bytes = if self.has_long_sizes { header.u64(8) } else { header.u32(8) };
        if header_bytes < length as u64 || bytes != points * bytes_a_point {
            return Err(Damaged::Field("length of a buffer").into());
        }
        let offset = self.next + header_bytes;
        self.next = offset + bytes;
        Ok(Buffer { kind, bytes_a_point, offset, points })
    }

    fn axis(&self, header: &Fields) -> Result<TimeAxis> {
        // Rigol's scopes store the time before the trigger, except the DHO4000, whose first name was HDO4000.
        let model = header.text(at::MODEL, 24);
        let is_negated = self.is_rigol && !model.starts_with("HDO4") && !model.starts_with("DHO4");
        let origin = header.f64(at::ORIGIN);
        TimeAxis::new(if is_negated { -origin } else { origin }, header.f64(at::INTERVAL))
    }

    /// Returns false for a waveform that is neither volts nor logic levels over time.
    fn add(&mut self, waveform: &Waveform, segment: &mut Segment, warnings: &mut Warnings) -> Result<bool> {
        const HISTOGRAM_TYPES: [u64; 2] = [4, 5];
        const LOGIC_TYPE: u64 = 6;
        let (header, name) = (&waveform.header, waveform.name());
        let is_over_time = binary::check_is_over_time(unit(header.u32(at::X_UNIT))).is_ok();
        if !is_over_time || HISTOGRAM_TYPES.contains(&header.u32(at::TYPE)) {
            return Ok(false);
        }
        let axis = self.axis(header)?;
        if waveform.buffer(kind::LOGIC, 1).is_some() {
            self.add_logic(waveform, axis, segment)?;
            return Ok(true);
        }
        // Rigol packs its 16 logic inputs into floats, in a way that no file at hand shows.
        if header.u32(at::TYPE) == LOGIC_TYPE || name == "LA" {
            return Ok(false);
        }
        if let (Some(lows), Some(highs)) = (waveform.buffer(kind::MINIMA, 4), waveform.buffer(kind::MAXIMA, 4)) {
            let lows = self.file.volts(lows.offset, lows.points, self.coding)?;
            let highs = self.file.volts(highs.offset, highs.points, self.coding)?;
            let (signal, timing) = axis.peak_signal(lows.values().zip(highs.values()), lows.len().min(highs.len()))?;
            segment.add(&name, signal, timing);
            warnings.add(Warning::PeakPairs);
        } else if let Some(buffer) = waveform.buffer(kind::VOLTS, 4) {
            let signal = self.file.signal(buffer.offset, buffer.points, self.coding, axis)?;
            segment.add(&name, signal, axis.timing());
        } else {
            return Ok(false);
        }
        binary::warn_if_not_volts(&name, unit(header.u32(at::Y_UNIT)), warnings);
        Ok(true)
    }

    /// A byte is the level of the external trigger input, or the eight levels of a pod.
    fn add_logic(&mut self, waveform: &Waveform, axis: TimeAxis, segment: &mut Segment) -> Result<()> {
        let mut channels = Vec::new();
        for buffer in waveform.buffers.iter().filter(|buffer| buffer.kind == kind::LOGIC && buffer.bytes_a_point == 1) {
            let times = axis.times(buffer.points as usize)?;
            let mut bits: [LogicBuilder; 8] = Default::default();
            let (mut count, mut last) = (0, None);
            self.file.each_block(buffer.offset, buffer.points, 1, |block| {
                for &byte in block {
                    if last.replace(byte) != Some(byte) {
                        for (bit, builder) in bits.iter_mut().enumerate() {
                            builder.set(times.at(count), Some(byte >> bit & 1 == 1))?;
                        }
                    }
                    count += 1;
                }
                Ok(limits::check_points(bits.iter().map(LogicBuilder::points).sum())?)
            })?;
            channels.extend(bits.map(|bit| (bit, times.at(count.saturating_sub(1)))));
        }
        let name = waveform.name();
        let is_one_input = name == "EXT" && !channels[1..].iter().any(|(bit, _)| bit.was_ever_high());
        for (number, (bit, end)) in channels.into_iter().enumerate().take(if is_one_input { 1 } else { usize::MAX }) {
            let name = if is_one_input { name.clone() } else { format!("{name}[{number}]") };
            segment.add(&name, bit.finish(end), axis.timing());
        }
        Ok(())
    }
}
