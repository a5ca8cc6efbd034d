//! LeCroy's `.trc` files: one channel, as a descriptor and then the converter's codes. Sequence mode gives segments.

use super::binary::{self, ByteOrder, Coding, Fields, SampleFile, SampleType, TimeAxis};
use crate::capture::cause::{Damaged, NotACapture, Unsupported};
use crate::capture::error::Result;
use crate::capture::input::Input;
use crate::capture::limits::{self, Exceeded};
use crate::capture::recording::{FileChannels, Segment};
use crate::capture::trace::{ChannelData, CodeScale};
use crate::capture::wording::Quoted;

const FORMAT: &str = "LeCroy .trc";
const MARK: &[u8] = b"WAVEDESC\0";
/// Before the mark, a file may have its length, and the start of the scope's answer to a remote command.
const LONGEST_PREFIX: usize = 64;
const DESCRIPTOR_BYTES: usize = 346;

/// Where the descriptor's fields are.
mod at {
    pub const TEMPLATE: usize = 16;
    pub const CODE_TYPE: usize = 32;
    pub const BYTE_ORDER: usize = 34;
    pub const DESCRIPTOR_BYTES: usize = 36;
    pub const USER_TEXT_BYTES: usize = 40;
    pub const TRIGGER_TIMES_BYTES: usize = 48;
    pub const RIS_TIMES_BYTES: usize = 52;
    pub const SAMPLES_BYTES: usize = 60;
    pub const POINTS: usize = 116;
    pub const FIRST_VALID: usize = 124;
    pub const LAST_VALID: usize = 128;
    pub const SPARSING: usize = 136;
    pub const SEGMENTS: usize = 144;
    pub const GAIN: usize = 156;
    pub const OFFSET: usize = 160;
    pub const INTERVAL: usize = 176;
    pub const START: usize = 180;
    pub const Y_UNIT: usize = 196;
    pub const X_UNIT: usize = 244;
    pub const RECORD_TYPE: usize = 316;
    pub const COUPLING: usize = 326;
    pub const CHANNEL: usize = 344;
}

const UNIT_BYTES: usize = 48;
const AC_COUPLING: u16 = 4;
/// For each segment: the time of its trigger, and the time of its first sample after that trigger.
const TRIGGER_TIME_BYTES: u64 = 16;

pub fn recognises(start: &[u8]) -> bool {
    descriptor_offset(start).is_some()
}

fn descriptor_offset(start: &[u8]) -> Option<u64> {
    start.windows(MARK.len()).take(LONGEST_PREFIX).position(|bytes| bytes == MARK).map(|at| at as u64)
}

pub fn read(mut input: Input, scale: f64) -> Result<FileChannels> {
    let offset = descriptor_offset(&input.bytes_at(0, LONGEST_PREFIX + MARK.len())?).ok_or(Damaged::CutInHeader)?;
    let mut header = Fields::read(&mut input, offset, DESCRIPTOR_BYTES, ByteOrder::Little)?;
    if header.u8(at::BYTE_ORDER) == 0 {
        header.order = ByteOrder::Big;
    }
    check_content(&header)?;
    let coding = coding(&header, scale)?;
    let width = coding.sample_type.bytes();
    let (points, segments) = (header.u32(at::POINTS), header.u32(at::SEGMENTS).max(1));
    if header.u32(at::SAMPLES_BYTES) == 0 {
        return Err(NotACapture::NoSamples.into());
    }
    if points * width != header.u32(at::SAMPLES_BYTES) || points % segments != 0 {
        return Err(Damaged::Field("count of points").into());
    }
    if segments > limits::SEGMENTS as u64 {
        return Err(Exceeded::Segments.into());
    }
    let trigger_times = offset + header.u32(at::DESCRIPTOR_BYTES) + header.u32(at::USER_TEXT_BYTES);
    let samples = trigger_times + header.u32(at::TRIGGER_TIMES_BYTES) + header.u32(at::RIS_TIMES_BYTES);
    let has_trigger_times = header.u32(at::TRIGGER_TIMES_BYTES) >= segments * TRIGGER_TIME_BYTES;
    let name = match header.u16(at::CHANNEL) {
        channel @ 0..8 => format!("C{}", channel + 1),
        _ => String::new(),
    };

    let mut recording = FileChannels::new(FORMAT);
    binary::warn_if_not_volts(&name, &header.text(at::Y_UNIT, UNIT_BYTES), &mut recording.warnings);
    let mut file = SampleFile::new(input);
    let (points_each, interval) = (points / segments, binary::without_float_noise(header.f32(at::INTERVAL)));
    for number in 0..segments {
        let mut start = header.f64(at::START);
        if has_trigger_times {
            let entry = trigger_times + number * TRIGGER_TIME_BYTES;
            start = Fields::read(&mut file.input, entry, TRIGGER_TIME_BYTES as usize, header.order)?.f64(8);
        }
        let first_of_segment = number * points_each;
        let first = first_of_segment.max(header.u32(at::FIRST_VALID));
        let end = (first_of_segment + points_each).min(header.u32(at::LAST_VALID) + 1);
        let axis = TimeAxis::new(start + (first - first_of_segment) as f64 * interval, interval)?;
        let signal = file.signal(samples + first * width, end.saturating_sub(first), coding, axis)?;
        let is_ac_coupled = header.u16(at::COUPLING) == AC_COUPLING;
        let mut segment = Segment::default();
        segment.add(&name, signal.map(|signal| ChannelData { is_ac_coupled, ..signal }), axis.timing());
        recording.push(segment)?;
    }
    recording.is_cut_off = file.is_cut_off;
    Ok(recording)
}

fn check_content(header: &Fields) -> Result<()> {
    const SINGLE_SWEEP: u16 = 0;
    const INTERLEAVED: u16 = 1;
    const SEQUENCE: u16 = 7;
    const CENTRED_RIS: u16 = 8;
    let template = header.text(at::TEMPLATE, 16);
    if !template.starts_with("LECROY_2_") {
        return Err(Unsupported::Version { format: FORMAT, version: Quoted::new(template) }.into());
    }
    binary::check_is_over_time(&header.text(at::X_UNIT, UNIT_BYTES))?;
    if !matches!(header.u16(at::RECORD_TYPE), SINGLE_SWEEP | INTERLEAVED | SEQUENCE | CENTRED_RIS) {
        return Err(Unsupported::Content("a histogram, an envelope or another calculated record").into());
    }
    if header.u32(at::SPARSING) > 1 {
        return Err(Unsupported::Content("a record that was thinned out for a remote transfer").into());
    }
    Ok(())
}

fn coding(header: &Fields, scale: f64) -> Result<Coding> {
    let sample_type = match header.u16(at::CODE_TYPE) {
        0 => SampleType::I8,
        1 => SampleType::I16,
        _ => return Err(Damaged::Field("type of samples").into()),
    };
    let stated = CodeScale { step: header.f32(at::GAIN), zero: -header.f32(at::OFFSET) };
    Coding::new(sample_type, header.order, stated.times(scale))
}
