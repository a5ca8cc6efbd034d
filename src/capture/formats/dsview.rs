//! DSView's logic sessions (`.dsl`): a zip with an INI file, and for each channel one bit a sample.

use super::archive::{Archive, IniSection, Member, bytes_of, check_edge_count};
use crate::capture::cause::{Damaged, Unclear, Unsupported};
use crate::capture::error::Result;
use crate::capture::limits;
use crate::capture::options::ImportOptions;
use crate::capture::rate::{parse_rate, period_of, time_of_sample};
use crate::capture::recording::{FileChannels, Segment, TimeAccuracy};
use crate::capture::trace::LogicBuilder;
use crate::capture::wording::Quoted;
use crate::time::Time;

const FORMAT: &str = "DSView session";
const LOGIC_MODE: &str = "0";

pub fn recognises(archive: &Archive) -> bool {
    archive.has("header")
}

pub fn read(mut archive: Archive, options: &ImportOptions) -> Result<FileChannels> {
    let text = archive.text("header")?;
    let version = IniSection::find(&text, "[version]").get("version").unwrap_or("1").to_owned();
    if !["2", "3"].contains(&version.as_str()) {
        return Err(Unsupported::Version { format: FORMAT, version: Quoted::new(version) }.into());
    }
    let header = IniSection::find(&text, "[header]");
    if header.get("device mode").ok_or(Damaged::Field("device mode"))? != LOGIC_MODE {
        return Err(Unsupported::Content("a capture of DSView's oscilloscope or data acquisition mode").into());
    }
    let stated_rate = header.get("samplerate").and_then(|text| parse_rate(text).ok());
    let rate = options.sample_rate.or(stated_rate).ok_or(Unclear::SessionWithoutRate)?;
    let total: u64 =
        header.get("total samples").and_then(|text| text.parse().ok()).ok_or(Damaged::Field("total samples"))?;
    let mut channels = Vec::new();
    for (number, name) in header.numbered("probe") {
        channels.push((name, archive.chunks(&format!("L-{number}/"), 0)?));
    }
    limits::check_channels(channels.len())?;
    let most_edges = channels.iter().map(|(_, members)| total.min(bytes_of(members) * 8)).sum();
    check_edge_count(most_edges, 0, |add| {
        for (_, members) in &channels {
            each_word(&mut archive, members, total, |word| add(word.edges.count_ones().into()))?;
        }
        Ok(())
    })?;

    let mut recording = FileChannels::new(FORMAT);
    let mut segment = Segment::default();
    for (name, members) in &channels {
        let mut builder = LogicBuilder::default();
        let samples = each_word(&mut archive, members, total, |word| {
            if word.first_sample == 0 {
                builder.set(Time::ZERO, Some(word.levels & 1 == 1))?;
            }
            let mut edges = word.edges;
            while edges != 0 {
                let bit = u64::from(edges.trailing_zeros());
                builder.set(time_of_sample(word.first_sample + bit, rate), Some(word.levels >> bit & 1 == 1))?;
                edges &= edges - 1;
            }
            Ok(())
        })?;
        recording.is_cut_off |= (1..total).contains(&samples);
        let end = time_of_sample(samples.saturating_sub(1), rate);
        segment.add(name, builder.finish(end), TimeAccuracy::sampled(period_of(rate)));
    }
    recording.push(segment)?;
    Ok(recording)
}

/// Up to 64 samples of one channel, the first in the lowest bit.
struct Word {
    first_sample: u64,
    levels: u64,
    /// The samples that differ from the one before.
    edges: u64,
}

/// Hands over the first `total` samples of a channel. Returns how many of them the file holds.
fn each_word(
    archive: &mut Archive,
    members: &[Member],
    total: u64,
    mut take: impl FnMut(Word) -> Result<()>,
) -> Result<u64> {
    let mut first_sample = 0;
    let mut last_level = None;
    let mut take_levels = |levels: u64, bits: u64| {
        let count = bits.min(total - first_sample);
        if count == 0 {
            return Ok(());
        }
        let before = levels << 1 | last_level.unwrap_or(levels & 1);
        let word = Word { first_sample, levels, edges: (levels ^ before) & u64::MAX >> (64 - count) };
        last_level = Some(levels >> (count - 1) & 1);
        first_sample += count;
        take(word)
    };
    archive.each_block(members, 1, |block| {
        let (words, rest) = block.as_chunks::<8>();
        words.iter().try_for_each(|word| take_levels(u64::from_le_bytes(*word), 64))?;
        rest.iter().try_for_each(|byte| take_levels((*byte).into(), 8))
    })?;
    Ok(first_sample)
}
