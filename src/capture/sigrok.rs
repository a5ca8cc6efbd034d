//! sigrok and PulseView session files (`.sr`): a zip of raw samples and an INI file that describes them.

use std::collections::BTreeMap;
use std::io::{Read, Seek};
use std::sync::Arc;

use zip::ZipArchive;
use zip::result::ZipError;

use super::error::{Fault, Result};
use super::input::{decode, fill};
use super::recording::{Notes, Recording, Timing, period_of};
use super::signal::{LogicBuilder, Signal};
use super::{ImportOptions, Progress, Times, limits, parse_rate};
use crate::time::{Span, Time};

const METADATA_BYTES: u64 = 1 << 20;
const BLOCK_BYTES: usize = 1 << 16;

pub fn read(input: impl Read + Seek, options: &ImportOptions, progress: &Progress) -> Result<Recording> {
    let mut session = Session::open(input, progress)?;
    let device = session.device()?;
    let stated = device.get("samplerate").and_then(|text| parse_rate(text).ok());
    let rate = options.sample_rate.or(stated).ok_or_else(|| {
        Fault::unclear("the session does not state its sample rate; set the sample rate (--sample-rate)")
    })?;
    let (probes, analog) = (numbered(&device, "probe"), numbered(&device, "analog"));
    limits::check_channels(probes.len() + analog.len())?;
    let analog: Vec<_> = analog.iter().map(|(n, name)| (name, session.parts(&format!("analog-1-{n}")))).collect();
    let analog_points = analog.iter().flat_map(|(_, parts)| parts).map(|part| part.bytes / 4).sum();
    limits::check_points(analog_points)?;

    let (mut signals, mut end) = (Vec::new(), Time::ZERO);
    if let Some(stem) = device.get("capturefile").filter(|_| !probes.is_empty()) {
        let width = device.get("unitsize").and_then(|size| size.parse().ok());
        let width = width.filter(|width| (1..=limits::CHANNELS / 8).contains(width));
        let mut logic = Logic::new(width.ok_or_else(|| damaged("its metadata has no valid unitsize"))?, &probes, rate);
        session.each_block(&session.parts(stem), logic.width, |block| {
            logic.take(block);
            limits::check_points(analog_points + logic.bits.iter().flatten().map(LogicBuilder::points).sum::<u64>())
        })?;
        end = time_of(logic.samples.saturating_sub(1), rate);
        for (number, name) in &probes {
            let bit = number.checked_sub(1).and_then(|bit| logic.bits.get_mut(bit)?.take());
            signals.push((*name, bit.and_then(|bit| bit.finish(end))));
        }
    }
    let (mut times, scale) = (Arc::new(Times::default()), options.scale.unwrap_or(1.0) as f32);
    for (name, parts) in analog {
        let mut volts = Vec::new();
        session.each_block(&parts, 4, |block| {
            volts.extend(block.as_chunks().0.iter().map(|bytes| f32::from_le_bytes(*bytes) * scale));
            Ok(())
        })?;
        if times.len() != volts.len() {
            times = Arc::new((0..volts.len() as u64).map(|sample| time_of(sample, rate)).collect());
        }
        end = end.max(times.at(usize::MAX));
        signals.push((name, Signal::analog(times.clone(), volts)));
    }
    let mut recording = Recording::new("sigrok session", Span::new(Time::ZERO, end), Notes::default());
    signals.into_iter().for_each(|(name, signal)| recording.add(name, signal, Timing::sampled(period_of(rate))));
    Ok(recording)
}

fn time_of(sample: u64, rate: f64) -> Time {
    Time::ps((sample as f64 * (1e12 / rate) + 0.5) as i64)
}

/// The values of `probe1`, `probe2` and so on, by number.
fn numbered<'a>(device: &'a BTreeMap<String, String>, prefix: &str) -> BTreeMap<usize, &'a str> {
    device.iter().filter_map(|(key, name)| Some((key.strip_prefix(prefix)?.parse().ok()?, name.as_str()))).collect()
}

fn damaged(cause: impl std::fmt::Display) -> Fault {
    Fault::new(format!("the archive is damaged or cut off: {cause}"))
}

impl From<ZipError> for Fault {
    fn from(error: ZipError) -> Self {
        damaged(error)
    }
}

#[derive(Clone, Copy)]
struct Member {
    index: usize,
    bytes: u64,
}

struct Session<'a, R> {
    archive: ZipArchive<R>,
    members: BTreeMap<String, Member>,
    progress: &'a Progress,
}

impl<'a, R: Read + Seek> Session<'a, R> {
    fn open(input: R, progress: &'a Progress) -> Result<Self> {
        let (mut archive, mut members) = (ZipArchive::new(input)?, BTreeMap::new());
        for index in 0..archive.len() {
            let member = archive.by_index_raw(index)?;
            members.insert(member.name()?.into_owned(), Member { index, bytes: member.size() });
        }
        let has = |name: &str| members.contains_key(name);
        if !has("metadata") {
            return Err(Fault::new(match () {
                () if has("meta.json") => "this is a Saleae session; in Logic 2, use File > Export Data",
                () if has("header") => "this is a DSView session; in DSView, export it as CSV or VCD",
                () if has("[Content_Types].xml") || has("mimetype") => "this is a spreadsheet; save the sheet as CSV",
                () => "this zip archive is not a sigrok session; unpack it and open the capture inside",
            }));
        }
        if members.values().fold(0_u64, |sum, member| sum.saturating_add(member.bytes)) > limits::UNPACKED_BYTES {
            return Err(Fault::new(format!("it unpacks to more than {} GiB, the limit", limits::UNPACKED_BYTES >> 30)));
        }
        Ok(Self { archive, members, progress })
    }

    /// The keys and values that describe the first device.
    fn device(&mut self) -> Result<BTreeMap<String, String>> {
        let version = self.text("version")?;
        if !["1", "2"].contains(&version.trim()) {
            return Err(Fault::new("this sigrok session has a format version other than 1 or 2; export it as VCD"));
        }
        let metadata = self.text("metadata")?;
        let section = metadata.lines().map(str::trim).skip_while(|line| !line.starts_with("[device")).skip(1);
        let pairs = section.take_while(|line| !line.starts_with('[')).filter_map(|line| line.split_once('='));
        Ok(pairs.map(|(key, value)| (key.trim().to_owned(), value.trim().replace("\\s", " "))).collect())
    }

    fn text(&mut self, name: &str) -> Result<String> {
        let (member, mut bytes) = (self.archive.by_name(name)?, Vec::new());
        if member.take(METADATA_BYTES + 1).read_to_end(&mut bytes).map_err(damaged)? as u64 > METADATA_BYTES {
            return Err(Fault::new(format!("its {name} is larger than 1 MiB, the limit")));
        }
        Ok(decode(&bytes).into_owned())
    }

    /// The member `stem`, or its chunks `stem-1`, `stem-2` and so on, in order and with their numbers.
    fn parts(&self, stem: &str) -> Vec<Part> {
        let part = |number, member: &Member| Part { number, index: member.index, bytes: member.bytes };
        if let Some(whole) = self.members.get(stem) {
            return vec![part(1, whole)];
        }
        let prefix = format!("{stem}-");
        let chunks = self.members.range(prefix.clone()..).map_while(|(name, m)| Some((name.strip_prefix(&prefix)?, m)));
        let mut parts: Vec<_> =
            chunks.filter_map(|(number, member)| Some(part(number.parse().ok()?, member))).collect();
        parts.sort_by_key(|part| part.number);
        parts
    }

    /// Hands over whole samples of `width` bytes, also where a chunk ends within one.
    fn each_block(&mut self, parts: &[Part], width: usize, mut take: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let (mut buffer, mut kept) = (vec![0; BLOCK_BYTES], 0);
        for (part, expected) in parts.iter().zip(1..) {
            if part.number != expected {
                return Err(damaged(format!("chunk {expected} of its samples is missing")));
            }
            let (mut member, mut unpacked) = (self.archive.by_index(part.index)?, 0);
            while let count @ 1.. = fill(&mut member, &mut buffer[kept..]).map_err(damaged)? {
                unpacked += count as u64;
                if unpacked > part.bytes {
                    return Err(damaged("a member is larger than it says"));
                }
                // A few packed bytes can hold many samples, so reading the file does not notice in time.
                if self.progress.is_cancelled() {
                    return Err(Fault::cancelled());
                }
                let (filled, whole) = (kept + count, (kept + count) / width * width);
                take(&buffer[..whole])?;
                buffer.copy_within(whole..filled, 0);
                kept = filled - whole;
            }
        }
        Ok(())
    }
}

struct Part {
    number: usize,
    index: usize,
    bytes: u64,
}

/// Turns packed logic samples into changes.
struct Logic {
    width: usize,
    rate: f64,
    /// One for each bit of a sample that has a name.
    bits: Vec<Option<LogicBuilder>>,
    last: Vec<u8>,
    samples: u64,
}

impl Logic {
    fn new(width: usize, probes: &BTreeMap<usize, &str>, rate: f64) -> Self {
        let bits = (1..=width * 8).map(|number| probes.contains_key(&number).then(LogicBuilder::default)).collect();
        Self { width, rate, bits, last: Vec::new(), samples: 0 }
    }

    fn take(&mut self, block: &[u8]) {
        let (width, mut at) = (self.width, 0);
        if self.last.is_empty() {
            self.last = block.iter().take(width).map(|byte| !byte).collect();
        }
        while let Some(sample) = block.get(at..at + width) {
            let time = time_of(self.samples + (at / width) as u64, self.rate);
            for ((byte, last), bits) in sample.iter().zip(&mut self.last).zip(self.bits.chunks_mut(8)) {
                let mut changed = byte ^ std::mem::replace(last, *byte);
                while changed != 0 {
                    let bit = changed.trailing_zeros();
                    if let Some(builder) = &mut bits[bit as usize] {
                        builder.set(time, Some(byte >> bit & 1 == 1));
                    }
                    changed &= changed - 1;
                }
            }
            at += width + common_length(&block[at..], &block[at + width..]) / width * width;
        }
        self.samples += (block.len() / width) as u64;
    }
}

/// How many bytes the two have in common at their start.
fn common_length(a: &[u8], b: &[u8]) -> usize {
    let whole = a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0).take_while(|(a, b)| a == b).count() * 16;
    whole + a[whole..].iter().zip(&b[whole..]).take_while(|(a, b)| a == b).count()
}
