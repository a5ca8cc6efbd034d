//! The blocks after an EDID's first: their kind, what they hold, and their timings.

use super::BLOCK;
use super::checksum::Checksum;
use super::timing::{DESCRIPTOR, Timing, is_timing};

const CTA: u8 = 0x02;
const DISPLAY_ID: u8 = 0x70;

#[derive(Debug, Clone, PartialEq)]
pub struct Extension {
    pub tag: u8,
    pub kind: &'static str,
    /// The kinds of data in it.
    pub contents: Vec<String>,
    pub checksum: Checksum,
}

impl Extension {
    pub fn in_words(&self) -> String {
        let contents = if self.contents.is_empty() { String::new() } else { format!(": {}", self.contents.join(", ")) };
        format!("{}{contents}. Checksum {}", self.kind, self.checksum.in_words())
    }
}

/// How many extensions there should be. HDMI 2.1 lets the first one override the base block's count.
pub(super) fn declared(base: &[u8; BLOCK], first: Option<&[u8; BLOCK]>) -> usize {
    match first {
        Some([CTA, _, _, _, 0xe2, 0x78, count, ..]) if base[126] == 1 => usize::from(*count).max(1),
        _ => base[126].into(),
    }
}

pub(super) fn decode(block: &[u8; BLOCK], number: usize, timings: &mut Vec<Timing>) -> Extension {
    let before = timings.len();
    let (kind, mut contents) = match block[0] {
        CTA => ("CTA-861", cta(block, number, timings)),
        DISPLAY_ID => ("DisplayID", display_id(block, number, timings)),
        0x10 => ("Video timing", vec![]),
        0x40 => ("Display information", vec![]),
        0x50 => ("Localised text", vec![]),
        0xf0 => ("Block map", vec![]),
        0xff => ("Manufacturer's own", vec![]),
        _ => ("Unknown kind", vec![]),
    };
    contents.dedup();
    let mut contents: Vec<String> = contents.into_iter().map(str::to_owned).collect();
    match timings[before..].iter().filter(|timing| timing.has_pixels()).count() {
        0 => {}
        1 => contents.push("1 timing".to_owned()),
        count => contents.push(format!("{count} timings")),
    }
    Extension { tag: block[0], kind, contents, checksum: Checksum::of(block) }
}

fn cta(block: &[u8; BLOCK], number: usize, timings: &mut Vec<Timing>) -> Vec<&'static str> {
    let Some(mut data) = block[..BLOCK - 1].get(4..block[2].into()) else { return Vec::new() };
    let descriptors = block[4 + data.len()..BLOCK - 1].as_chunks::<DESCRIPTOR>().0;
    let own_timings = descriptors.iter().take_while(|bytes| is_timing(bytes));
    timings.extend(own_timings.map(|bytes| Timing::from_descriptor(bytes, number)));
    let mut contents = Vec::new();
    while let Some((head, rest)) = data.split_first()
        && let Some((own, rest)) = rest.split_at_checked((head & 31).into())
    {
        // The first byte has the kind in its top three bits. Kind 7 has a second byte for its own kinds.
        match (head >> 5, own.first()) {
            (0, _) => {}
            (1 | 4, _) => contents.push("audio"),
            (2, _) => contents.push("video formats"),
            (3, _) | (7, Some(1)) => contents.push("vendor's data"),
            (7, Some(0)) => contents.push("video capabilities"),
            (7, Some(5)) => contents.push("colorimetry"),
            (7, Some(6 | 7)) => contents.push("HDR metadata"),
            _ => contents.push("other data"),
        }
        data = rest;
    }
    contents
}

fn display_id(block: &[u8; BLOCK], number: usize, timings: &mut Vec<Timing>) -> Vec<&'static str> {
    let mut data = &block[5..(5 + usize::from(block[2])).min(BLOCK - 2)];
    let mut contents = Vec::new();
    while let [tag, revision, length @ 1..=255, rest @ ..] = data
        && let Some((own, rest)) = rest.split_at_checked((*length).into())
    {
        // Type I counts its clock in 10 kHz, and type VII in 1 kHz.
        let (khz, stride) = if *tag == 0x03 { (10, 20) } else { (1, 20 + usize::from(revision >> 4 & 7)) };
        match tag {
            0x03 | 0x22 => {
                timings.extend(own.chunks_exact(stride).map(|bytes| Timing::from_display_id(bytes, khz, number)))
            }
            0x00 | 0x20 => contents.push("product identity"),
            0x01 | 0x21 => contents.push("display parameters"),
            0x09 | 0x25 | 0x2b => contents.push("range of frame rates"),
            0x0d => contents.push("power sequence"),
            0x0f | 0x26 => contents.push("interface"),
            0x12 | 0x28 => contents.push("tiles"),
            0x7e | 0x7f => contents.push("vendor's data"),
            _ => contents.push("other data"),
        }
        data = rest;
    }
    contents
}
