//! Tektronix's `.wfm` files: one channel, as a header and then the converter's codes. FastFrame gives segments.

use super::binary::{self, ByteOrder, Coding, Fields, SampleFile, SampleType, TimeAxis};
use crate::capture::cause::{Damaged, Unsupported};
use crate::capture::error::Result;
use crate::capture::input::Input;
use crate::capture::limits::{self, Exceeded};
use crate::capture::recording::{FileChannels, Segment};
use crate::capture::trace::CodeScale;
use crate::capture::warning::SegmentKind;
use crate::capture::wording::Quoted;

const FORMAT: &str = "Tektronix .wfm";
/// The byte order, `:WFM#` and the version.
const MARK_BYTES: usize = 10;
/// What each frame after the first adds to the header.
const FRAME_HEADER_BYTES: u64 = 54;
const LABEL_BYTES: usize = 32;
const UNIT_BYTES: usize = 20;

/// Where the fields are. Those of a part count from its start, which [`Parts`] gives.
mod at {
    pub const BYTES_A_POINT: usize = 15;
    pub const CURVE_BUFFER: usize = 16;
    pub const LABEL: usize = 40;
    pub const FURTHER_FRAMES: usize = 72;
    pub const RECORD_TYPE: usize = 122;
    /// Not in version 1.
    pub const SUMMARY_FRAME: usize = 154;

    // In the vertical and the horizontal part.
    pub const SCALE: usize = 0;
    pub const OFFSET: usize = 8;
    pub const UNIT: usize = 20;
    // In the vertical part.
    pub const CODE_TYPE: usize = 72;
    pub const STORAGE_TYPE: usize = 76;
    // In the curve part. The values count bytes from the start of a frame.
    pub const RECORD_START: usize = 14;
    pub const RECORD_END: usize = 18;
    pub const FRAME_END: usize = 22;
}

/// Where the parts of the header start. That depends on the version.
struct Parts {
    has_summary_field: bool,
    vertical: usize,
    horizontal: usize,
    curve: usize,
    end: usize,
}

impl Parts {
    fn of(version: &str) -> Result<Self> {
        match version {
            "001" => Ok(Self { has_summary_field: false, vertical: 166, horizontal: 478, curve: 790, end: 820 }),
            "002" => Ok(Self { has_summary_field: true, vertical: 168, horizontal: 480, curve: 792, end: 822 }),
            "003" => Ok(Self { has_summary_field: true, vertical: 168, horizontal: 488, curve: 808, end: 838 }),
            _ => Err(Unsupported::Version { format: FORMAT, version: Quoted::new(version) }.into()),
        }
    }
}

pub fn recognises(start: &[u8]) -> bool {
    start.starts_with(b"\x0f\x0f:WFM#") || start.starts_with(b"\xf0\xf0:WFM#")
}

pub fn read(mut input: Input, scale: f64) -> Result<FileChannels> {
    let mark = Fields::read(&mut input, 0, MARK_BYTES, ByteOrder::Little)?;
    let order = if mark.u8(0) == 0x0f { ByteOrder::Little } else { ByteOrder::Big };
    let parts = Parts::of(&mark.text(7, 3))?;
    let header = Fields::read(&mut input, 0, parts.end, order)?;
    check_content(&header, &parts)?;
    let coding = coding(&header, &parts, scale)?;
    let axis = TimeAxis::new(header.f64(parts.horizontal + at::OFFSET), header.f64(parts.horizontal + at::SCALE))?;

    let stored_frames = header.u32(at::FURTHER_FRAMES) + 1;
    if stored_frames > limits::SEGMENTS as u64 {
        return Err(Exceeded::Segments.into());
    }
    let buffer = header.u32(at::CURVE_BUFFER);
    if buffer < parts.end as u64 + (stored_frames - 1) * FRAME_HEADER_BYTES {
        return Err(Damaged::Field("start of the curve").into());
    }
    // Each frame has a few more points before and after its record, for the scope's own interpolation.
    let [start, end, frame_bytes] =
        [at::RECORD_START, at::RECORD_END, at::FRAME_END].map(|field| header.u32(parts.curve + field));
    let width = coding.sample_type.bytes();
    if start > end || (end > frame_bytes && stored_frames > 1) || start % width != 0 {
        return Err(Damaged::Field("length of the record").into());
    }
    refuse_iq_pairs(&mut input, buffer + (stored_frames - 1) * frame_bytes + end)?;
    // A summary frame is the average or the envelope of the others, and comes last.
    let has_summary = parts.has_summary_field && header.u16(at::SUMMARY_FRAME) != 0 && stored_frames > 1;

    let mut recording = FileChannels::new(FORMAT);
    recording.segment_kind = SegmentKind::Frames;
    let name = header.text(at::LABEL, LABEL_BYTES);
    binary::warn_if_not_volts(&name, &header.text(parts.vertical + at::UNIT, UNIT_BYTES), &mut recording.warnings);
    let mut file = SampleFile::new(input);
    for frame in 0..stored_frames - u64::from(has_summary) {
        let signal = file.signal(buffer + frame * frame_bytes + start, (end - start) / width, coding, axis)?;
        let mut segment = Segment::default();
        segment.add(&name, signal, axis.timing());
        recording.push(segment)?;
    }
    recording.is_cut_off = file.is_cut_off;
    Ok(recording)
}

fn check_content(header: &Fields, parts: &Parts) -> Result<()> {
    const ANALOG_RECORD: u64 = 2;
    const DIGITAL_RECORD: u64 = 6;
    const PLAIN_SAMPLES: u64 = 0;
    match header.u32(at::RECORD_TYPE) {
        ANALOG_RECORD => {}
        DIGITAL_RECORD => return Err(Unsupported::Content("digital channels").into()),
        _ => return Err(Unsupported::Content("a waveform database or a measurement").into()),
    }
    binary::check_is_over_time(&header.text(parts.horizontal + at::UNIT, UNIT_BYTES))?;
    if header.u32(parts.vertical + at::STORAGE_TYPE) != PLAIN_SAMPLES {
        return Err(Unsupported::Content("a peak detector's envelope or a histogram").into());
    }
    Ok(())
}

fn coding(header: &Fields, parts: &Parts, scale: f64) -> Result<Coding> {
    let sample_type = match (header.u32(parts.vertical + at::CODE_TYPE), header.u8(at::BYTES_A_POINT)) {
        (0, 2) => SampleType::I16,
        (1, 4) => SampleType::I32,
        (4, 4) => SampleType::F32,
        (5, 8) => SampleType::F64,
        (6, 1) => SampleType::U8,
        (7, 1) => SampleType::I8,
        _ => return Err(Damaged::Field("type of samples").into()),
    };
    let stated =
        CodeScale { step: header.f64(parts.vertical + at::SCALE), zero: header.f64(parts.vertical + at::OFFSET) };
    Coding::new(sample_type, header.order, stated.times(scale))
}

/// Only the metadata after the curve tells a radio's I/Q pairs from volts.
fn refuse_iq_pairs(input: &mut Input, curve_end: u64) -> Result<()> {
    let rest = input.bytes_at(curve_end, limits::METADATA_BYTES as usize)?;
    let metadata = memchr::memmem::find(&rest, b"tekmeta!").map_or(&[][..], |at| &rest[at..]);
    // Each key follows its length of four bytes, which keeps the letters of a thumbnail from matching.
    match memchr::memmem::find(metadata, b"\0\0\0IQ_") {
        Some(_) => Err(Unsupported::Content("the I/Q pairs of a spectrum view").into()),
        None => Ok(()),
    }
}
