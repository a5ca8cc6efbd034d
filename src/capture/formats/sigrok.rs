//! sigrok and PulseView session files (`.sr`): a zip of raw samples and an INI file that describes them.

use std::collections::BTreeMap;

use super::archive::{Archive, IniSection, Member, bytes_of, check_edge_count};
use crate::capture::cause::{Damaged, Unclear, Unsupported};
use crate::capture::error::Result;
use crate::capture::limits;
use crate::capture::options::ImportOptions;
use crate::capture::rate::{parse_rate, period_of, time_of_sample};
use crate::capture::recording::{FileChannels, Segment, TimeAccuracy};
use crate::capture::trace::{AnalogBuilder, LogicBuilder, Times};
use crate::capture::wording::Quoted;
use crate::time::{Span, Time};

const FORMAT: &str = "sigrok session";
const FLOAT_BYTES: usize = 4;

pub fn recognises(archive: &Archive) -> bool {
    archive.has("metadata")
}

pub fn read(mut archive: Archive, options: &ImportOptions) -> Result<FileChannels> {
    let version = archive.text("version")?;
    if !["1", "2"].contains(&version.trim()) {
        return Err(Unsupported::Version { format: FORMAT, version: Quoted::new(version.trim()) }.into());
    }
    let device = IniSection::find(&archive.text("metadata")?, "[device");
    let stated_rate = device.get("samplerate").and_then(|text| parse_rate(text).ok());
    let rate = options.sample_rate.or(stated_rate).ok_or(Unclear::SessionWithoutRate)?;
    let timing = TimeAccuracy::sampled(period_of(rate));
    let probes = device.numbered("probe");
    let mut analog = Vec::new();
    for (number, name) in device.numbered("analog") {
        analog.push((name, members(&archive, &format!("analog-1-{number}"))?));
    }
    limits::check_channels(probes.len() + analog.len())?;
    let analog_points = analog.iter().map(|(_, members)| bytes_of(members) / FLOAT_BYTES as u64).sum();
    limits::check_points(analog_points)?;

    let mut segment = Segment::over(Span::default());
    if let Some(stem) = device.get("capturefile").filter(|_| !probes.is_empty()) {
        let width = device.get("unitsize").and_then(|size| size.parse().ok());
        let width = width.filter(|width| (1..=limits::CHANNELS / 8).contains(width));
        let mut logic = Logic::new(width.ok_or(Damaged::Field("unitsize"))?, &probes, rate);
        let members = members(&archive, stem)?;
        check_edge_count(logic.most_edges(&members), analog_points, |add| {
            logic.count_edges(&mut archive, &members, add)
        })?;
        archive.each_block(&members, logic.width, |block| logic.add(block))?;
        let end = time_of_sample(logic.samples.saturating_sub(1), rate);
        for (number, name) in &probes {
            let builder = number.checked_sub(1).and_then(|bit| logic.bits.get_mut(bit)?.take());
            segment.add(name, builder.and_then(|builder| builder.finish(end)), timing);
        }
    }
    let scale = options.scale.unwrap_or(1.0) as f32;
    for (name, members) in analog {
        let mut builder = AnalogBuilder::default();
        archive.each_block(&members, FLOAT_BYTES, |block| {
            let volts: Vec<f32> = block.as_chunks().0.iter().map(|bytes| f32::from_le_bytes(*bytes) * scale).collect();
            Ok(builder.extend(&volts)?)
        })?;
        let times = Times::evenly(Time::ZERO, 1e12 / rate, builder.len());
        segment.span = segment.span.map(|span| span.union(Span::new(Time::ZERO, times.last())));
        segment.add(name, builder.finish(&times)?, timing);
    }
    let mut recording = FileChannels::new(FORMAT);
    recording.push(segment)?;
    Ok(recording)
}

/// The member `stem`, or its chunks `stem-1`, `stem-2` and so on.
fn members(archive: &Archive, stem: &str) -> Result<Vec<Member>> {
    match archive.member(stem) {
        Some(whole) => Ok(vec![whole]),
        None => archive.chunks(&format!("{stem}-"), 1),
    }
}

/// Turns packed logic samples into edges.
struct Logic {
    /// The bytes of one sample.
    width: usize,
    rate: f64,
    /// One for each bit of a sample. It is `None` where the bit has no name.
    bits: Vec<Option<LogicBuilder>>,
    last_sample: Vec<u8>,
    samples: u64,
}

impl Logic {
    fn new(width: usize, probes: &BTreeMap<usize, &str>, rate: f64) -> Self {
        let bits = (1..=width * 8).map(|number| probes.contains_key(&number).then(LogicBuilder::default)).collect();
        Self { width, rate, bits, last_sample: Vec::new(), samples: 0 }
    }

    fn most_edges(&self, members: &[Member]) -> u64 {
        bytes_of(members) / self.width as u64 * self.bits.iter().flatten().count() as u64
    }

    fn count_edges(
        &self,
        archive: &mut Archive,
        members: &[Member],
        add: &mut dyn FnMut(u64) -> Result<()>,
    ) -> Result<()> {
        let mask_of =
            |bits: &[Option<LogicBuilder>]| bits.iter().rev().fold(0, |mask, bit| mask << 1 | u8::from(bit.is_some()));
        let mut masks: Vec<u8> = self.bits.chunks(8).map(mask_of).collect();
        let mut last_sample = Vec::new();
        archive.each_block(members, self.width, |block| {
            let Some(last_at) = block.len().checked_sub(self.width) else { return Ok(()) };
            while masks.len() < block.len() {
                masks.extend_from_within(..);
            }
            let edges = changed_bits(&last_sample, block, &masks) + changed_bits(block, &block[self.width..], &masks);
            last_sample = block[last_at..].to_vec();
            add(edges)
        })
    }

    fn add(&mut self, block: &[u8]) -> Result<()> {
        let width = self.width;
        if self.last_sample.is_empty() {
            // Every bit of the first sample counts as changed, which sets its level.
            self.last_sample = block.iter().take(width).map(|byte| !byte).collect();
        }
        let mut at = 0;
        while let Some(sample) = block.get(at..at + width) {
            let time = time_of_sample(self.samples + (at / width) as u64, self.rate);
            for ((byte, last), bits) in sample.iter().zip(&mut self.last_sample).zip(self.bits.chunks_mut(8)) {
                let mut changed = byte ^ std::mem::replace(last, *byte);
                while changed != 0 {
                    let bit = changed.trailing_zeros();
                    if let Some(builder) = &mut bits[bit as usize] {
                        builder.set(time, Some(byte >> bit & 1 == 1))?;
                    }
                    changed &= changed - 1;
                }
            }
            let repeats = common_length(&block[at..], &block[at + width..]) / width;
            at += (1 + repeats) * width;
        }
        self.samples += (block.len() / width) as u64;
        Ok(())
    }
}

/// How many of the bits in `masks` differ between the two, as far as both go.
fn changed_bits(before: &[u8], after: &[u8], masks: &[u8]) -> u64 {
    let length = before.len().min(after.len());
    let [before, after, masks] = [before, after, masks].map(|bytes| bytes[..length].as_chunks::<8>());
    let words = before.0.iter().zip(after.0).zip(masks.0).map(|((a, b), mask)| {
        ((u64::from_le_bytes(*a) ^ u64::from_le_bytes(*b)) & u64::from_le_bytes(*mask)).count_ones()
    });
    let rest = before.1.iter().zip(after.1).zip(masks.1).map(|((a, b), mask)| ((a ^ b) & mask).count_ones());
    words.chain(rest).map(u64::from).sum()
}

/// How many bytes the two have in common at their start.
fn common_length(a: &[u8], b: &[u8]) -> usize {
    let whole = a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0).take_while(|(a, b)| a == b).count() * 16;
    whole + a[whole..].iter().zip(&b[whole..]).take_while(|(a, b)| a == b).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_bits_of_probes_count_as_edges() {
        let samples = [0x00, 0xff].repeat(10);
        assert_eq!(changed_bits(&samples, &samples[1..], &[0b0101_0001; 20]), 3 * 19);
        assert_eq!(changed_bits(&samples, &samples[2..], &[0xff; 20]), 0);
    }
}
