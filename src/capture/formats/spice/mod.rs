//! The `.raw` results of LTspice and ngspice, as text or binary.
//!
//! A file is one or more plots, each a `header` and its `points`. The voltages of a transient analysis become
//! channels, and each run of a stepped simulation is a segment.

mod header;
mod points;

use crate::capture::cause::{Damaged, NotACapture, RefusalCause};
use crate::capture::error::Result;
use crate::capture::input::Input;
use crate::capture::limits::{self, Exceeded};
use crate::capture::recording::{FileChannels, Segment, TimeAccuracy};
use crate::capture::trace::{AnalogBuilder, TimesBuilder};
use crate::capture::warning::SegmentKind;
use crate::capture::wording::Quoted;
use crate::time::Time;
use header::{RawFile, SpiceHeader};

pub fn recognises(start: &[u8]) -> bool {
    const LOOKED_AT_BYTES: usize = 4096;
    // Without the zero bytes and a byte-order mark, UTF-16 reads as ASCII.
    let ascii: Vec<u8> = start.iter().take(LOOKED_AT_BYTES).copied().filter(|byte| (1..0x80).contains(byte)).collect();
    ascii.starts_with(b"Title:") && memchr::memmem::find(&ascii, b"\nPlotname:").is_some()
}

pub fn read(input: Input, scale: f64) -> Result<FileChannels> {
    let mut file = RawFile::new(input)?;
    let mut recording = FileChannels::new("SPICE .raw");
    recording.segment_kind = SegmentKind::Runs;
    let mut other_analysis = None;
    let mut stored_points = 0;
    while !recording.is_cut_off {
        let header = match SpiceHeader::read(&mut file) {
            Ok(Some(header)) => header,
            Ok(None) => break,
            Err(fault)
                if !recording.segments.is_empty() && *fault.cause() == RefusalCause::Damaged(Damaged::CutInHeader) =>
            {
                recording.is_cut_off = true;
                break;
            }
            Err(fault) => return Err(fault),
        };
        if header.is_transient() {
            read_transient(&mut file, &header, scale, &mut stored_points, &mut recording)?;
            continue;
        }
        other_analysis = Some(Quoted::new(&header.analysis));
        // ngspice may write a transient analysis after it, and LTspice never does.
        if header.is_ltspice || !points::read(&mut file, &header, |_| Ok(()))? {
            break;
        }
    }
    match other_analysis {
        Some(analysis) if recording.segments.is_empty() => Err(NotACapture::OtherAnalysis(analysis).into()),
        _ => Ok(recording),
    }
}

fn read_transient(
    file: &mut RawFile,
    header: &SpiceHeader,
    scale: f64,
    stored_points: &mut u64,
    recording: &mut FileChannels,
) -> Result<()> {
    let voltages: Vec<usize> =
        (1..header.variables.len()).filter(|index| header.variables[*index].is_voltage).collect();
    limits::check_channels(voltages.len())?;
    if voltages.is_empty() {
        return Err(NotACapture::NoSpiceVoltage.into());
    }
    let is_stepped = header.has_flag("stepped");
    let mut run = Run::new(&voltages);
    let is_whole = points::read(file, header, |values| {
        let time = Time::from_secs(values[0] + header.offset_s).ok_or(Exceeded::Time)?;
        if let Some(last) = run.times.last().filter(|last| time < *last) {
            if !is_stepped {
                return Err(Damaged::Backwards { from: last, to: time }.into());
            }
            recording.push(std::mem::replace(&mut run, Run::new(&voltages)).finish(header)?)?;
        }
        *stored_points += voltages.len() as u64;
        limits::check_points(*stored_points)?;
        run.times.push(time)?;
        for (index, builder) in &mut run.voltages {
            builder.push((values[*index] * scale) as f32)?;
        }
        Ok(())
    })?;
    recording.is_cut_off = !is_whole;
    recording.push(run.finish(header)?)
}

/// One simulation from its start to its end.
struct Run {
    times: TimesBuilder,
    /// With the index of the variable.
    voltages: Vec<(usize, AnalogBuilder)>,
}

impl Run {
    fn new(voltages: &[usize]) -> Self {
        let voltages = voltages.iter().map(|index| (*index, AnalogBuilder::default())).collect();
        Self { times: TimesBuilder::default(), voltages }
    }

    fn finish(self, header: &SpiceHeader) -> Result<Segment> {
        let times = self.times.finish();
        let timing = TimeAccuracy::of_simulation(&times);
        let mut segment = Segment::default();
        for (index, builder) in self.voltages {
            segment.add(&header.variables[index].name, builder.finish(&times)?, timing);
        }
        Ok(segment)
    }
}
