//! The fields of an EDID's base block.

use super::checksum::Checksum;
use super::extension::{self, Extension};
use super::timing::{DESCRIPTOR, Timing, is_timing};
use super::{BLOCK, HEADER};
use crate::panel::{Colours, EdidFacts};

/// In place of the week: the year is the model's, not the one in which this panel was made.
const MODEL_YEAR: u8 = 0xff;
const FIRST_YEAR: u16 = 1990;
const NO_GAMMA: u8 = 0xff;
const RANGE_LIMITS_TAG: u8 = 0xfd;

#[derive(Debug, Clone, PartialEq)]
pub struct Edid {
    pub manufacturer: String,
    pub product_code: u16,
    pub serial_number: u32,
    pub year: u16,
    /// The year is that of the model, and does not tell when this panel was made.
    pub is_model_year: bool,
    /// Of manufacture, where it is given.
    pub week: Option<u8>,
    pub version: (u8, u8),
    /// Such as "digital, DisplayPort".
    pub input: String,
    pub bits: Option<u8>,
    pub size_cm: Option<(u8, u8)>,
    pub gamma: Option<f64>,
    pub colours: Colours,
    /// Those of the base block, and then those of the extensions. The first is the preferred one.
    pub timings: Vec<Timing>,
    pub texts: Vec<EdidText>,
    /// The frame rates in Hz that it says it takes.
    pub frame_range: Option<(u16, u16)>,
    pub checksum: Checksum,
    pub extensions: Vec<Extension>,
    pub warnings: Vec<String>,
    /// The blocks that were decoded.
    pub bytes: Vec<u8>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct EdidText {
    pub kind: TextKind,
    pub text: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TextKind {
    Name,
    Serial,
    Free,
}

impl TextKind {
    /// As JSON has it.
    pub fn word(self) -> &'static str {
        match self {
            Self::Name => "name",
            Self::Serial => "serial",
            Self::Free => "text",
        }
    }

    fn label(self) -> &'static str {
        match self {
            Self::Name => "Name",
            Self::Serial => "Serial text",
            Self::Free => "Text",
        }
    }
}

impl Edid {
    /// Of every block that is there.
    pub fn checksum_ok(&self) -> bool {
        self.checksum.is_ok() && self.extensions.iter().all(|extension| extension.checksum.is_ok())
    }

    pub fn preferred(&self) -> Option<Timing> {
        self.timings.first().copied()
    }

    /// The product's name, or else the last free text that holds a digit, which is where laptop panels put it.
    pub fn name(&self) -> Option<&str> {
        let of = |kind| self.texts.iter().filter(move |text| text.kind == kind).map(|text| text.text.as_str());
        of(TextKind::Name)
            .next()
            .or_else(|| of(TextKind::Free).rfind(|text| text.contains(|c: char| c.is_ascii_digit())))
    }

    /// Its identity and basic features, as names and values.
    pub fn summary(&self) -> Vec<(&'static str, String)> {
        let made = self.week.map_or(self.year.to_string(), |week| format!("week {week} of {}", self.year));
        let size_mm = self.preferred().and_then(|timing| timing.size_mm).map(|(x, y)| format!("{x} x {y} mm"));
        let mut rows = vec![
            ("Manufacturer", Some(self.manufacturer.clone())),
            ("Product code", Some(format!("0x{:04X} ({})", self.product_code, self.product_code))),
            ("Serial number", (self.serial_number != 0).then(|| self.serial_number.to_string())),
        ];
        rows.extend(self.texts.iter().map(|text| (text.kind.label(), Some(text.text.clone()))));
        rows.extend([
            (if self.is_model_year { "Model year" } else { "Made" }, Some(made)),
            ("EDID version", Some(format!("{}.{}", self.version.0, self.version.1))),
            ("Input", Some(self.input.clone())),
            ("Bits per colour", self.bits.map(|bits| bits.to_string())),
            ("Size", size_mm.or(self.size_cm.map(|(x, y)| format!("{x} x {y} cm")))),
            ("Gamma", self.gamma.map(|gamma| format!("{gamma:.2}"))),
            ("Frame rates", self.frame_range.map(|(low, high)| format!("{low} to {high} Hz"))),
            ("Checksum", Some(self.checksum.in_words())),
        ]);
        rows.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
    }

    /// What a panel file would hold of it. `None` if its manufacturer is not three letters.
    pub fn facts(&self) -> Option<EdidFacts> {
        let rounded = |(x, y): (f64, f64)| ((x * 1000.0).round() / 1000.0, (y * 1000.0).round() / 1000.0);
        let [red, green, blue, white] = self.colours.points().map(|(_, point)| rounded(point));
        self.manufacturer.bytes().all(|letter| letter.is_ascii_uppercase()).then(|| EdidFacts {
            manufacturer: self.manufacturer.clone(),
            product_code: self.product_code,
            other_codes: Vec::new(),
            name: self.name().unwrap_or_default().to_owned(),
            size_mm: self.preferred().and_then(|timing| timing.size_mm),
            mode: self.preferred().and_then(Timing::usable),
            colours: Some(Colours { red, green, blue, white }),
        })
    }
}

pub(super) fn decode(base: &[u8; BLOCK], rest: &[u8]) -> Edid {
    let letters = u16::from_be_bytes([base[8], base[9]]);
    let descriptors = base[54..126].as_chunks::<DESCRIPTOR>().0;
    let (input, bits) = input_of(base[20], base[19]);
    let mut timings: Vec<Timing> =
        descriptors.iter().filter(|bytes| is_timing(bytes)).map(|bytes| Timing::from_descriptor(bytes, 0)).collect();
    let blocks = rest.as_chunks::<BLOCK>().0;
    let declared = extension::declared(base, blocks.first());
    let blocks = &blocks[..declared.min(blocks.len())];
    let extensions = (1..).zip(blocks).map(|(number, block)| extension::decode(block, number, &mut timings)).collect();
    let (timings, without_pixels): (Vec<Timing>, Vec<Timing>) = timings.into_iter().partition(Timing::has_pixels);
    let mut edid = Edid {
        manufacturer: [10, 5, 0].into_iter().map(|shift| char::from(b'@' + (letters >> shift & 31) as u8)).collect(),
        product_code: u16::from_le_bytes([base[10], base[11]]),
        serial_number: u32::from_le_bytes([base[12], base[13], base[14], base[15]]),
        year: FIRST_YEAR + u16::from(base[17]),
        is_model_year: base[16] == MODEL_YEAR,
        week: Some(base[16]).filter(|week| (1..=54).contains(week)),
        version: (base[18], base[19]),
        input,
        bits,
        size_cm: (base[21] > 0 && base[22] > 0).then_some((base[21], base[22])),
        gamma: (base[23] != NO_GAMMA).then(|| (f64::from(base[23]) + 100.0) / 100.0),
        colours: colours_of(base),
        timings,
        texts: descriptors.iter().filter_map(text_of).collect(),
        frame_range: descriptors.iter().find_map(frame_range_of),
        checksum: Checksum::of(base),
        extensions,
        warnings: Vec::new(),
        bytes: [base, blocks.as_flattened()].concat(),
    };
    edid.warnings = warnings(&edid, declared, &rest[blocks.len() * BLOCK..]);
    for timing in without_pixels {
        let block = timing.block;
        edid.warnings.push(format!("A descriptor in block {block} has a clock but no active pixels, and is left out."));
    }
    edid
}

fn frame_range_of(descriptor: &[u8; DESCRIPTOR]) -> Option<(u16, u16)> {
    let [0, 0, _, RANGE_LIMITS_TAG, offsets, low, high, ..] = *descriptor else { return None };
    // Two bits say whether 255 Hz is added to the highest rate, or to both.
    let added = |bits: u8| if offsets & bits == bits { 255 } else { 0 };
    Some((u16::from(low) + added(0b11), u16::from(high) + added(0b10)))
}

/// The kind of input, and the bits of each colour. Only EDID 1.4 says more than "digital".
fn input_of(byte: u8, revision: u8) -> (String, Option<u8>) {
    if byte & 0x80 == 0 {
        return ("analog".to_owned(), None);
    }
    if revision < 4 {
        return ("digital".to_owned(), None);
    }
    let link = match byte & 15 {
        1 => ", DVI",
        2 | 3 => ", HDMI",
        4 => ", MDDI",
        5 => ", DisplayPort",
        _ => "",
    };
    let depth = byte >> 4 & 7;
    (format!("digital{link}"), (1..7).contains(&depth).then_some(4 + 2 * depth))
}

/// Each x and y has ten bits: eight in a byte of its own, and the lowest two packed in bytes 25 and 26.
fn colours_of(base: &[u8; BLOCK]) -> Colours {
    let low_bits = u16::from_be_bytes([base[25], base[26]]);
    let value = |at: usize| f64::from(u16::from(base[27 + at]) << 2 | low_bits >> (14 - 2 * at) & 3) / 1024.0;
    let [red, green, blue, white] = [0, 2, 4, 6].map(|at| (value(at), value(at + 1)));
    Colours { red, green, blue, white }
}

fn text_of(descriptor: &[u8; DESCRIPTOR]) -> Option<EdidText> {
    let kind = match descriptor[..4] {
        [0, 0, _, 0xfc] => TextKind::Name,
        [0, 0, _, 0xfe] => TextKind::Free,
        [0, 0, _, 0xff] => TextKind::Serial,
        _ => return None,
    };
    // Laptop makers put a binary byte between their part number and the panel's.
    let letters = descriptor[5..].iter().take_while(|byte| **byte != b'\n');
    let text: String = letters.map(|byte| if byte.is_ascii_graphic() { char::from(*byte) } else { ' ' }).collect();
    Some(EdidText { kind, text: text.trim().to_owned() }).filter(|text| !text.text.is_empty())
}

fn warnings(edid: &Edid, declared: usize, spare: &[u8]) -> Vec<String> {
    let mut warnings = Vec::new();
    if edid.bytes[..HEADER.len()] != HEADER {
        warnings.push("The header is damaged: it should be 00 ff ff ff ff ff ff 00.".to_owned());
    }
    let checksums = [edid.checksum].into_iter().chain(edid.extensions.iter().map(|extension| extension.checksum));
    for (block, _) in checksums.enumerate().filter(|(_, checksum)| !checksum.is_ok()) {
        warnings.push(format!("The checksum of block {block} is wrong, so any of its fields may be."));
    }
    // A dump of a whole memory goes on with blank bytes, or starts again.
    let blank = spare.iter().all(|byte| *byte == 0xff) || spare.iter().all(|byte| *byte == 0);
    if edid.extensions.len() < declared {
        warnings.push(format!("Extension blocks: {declared} announced, but {} in the file.", edid.extensions.len()));
    } else if !blank && !spare.starts_with(&edid.bytes) {
        warnings.push(format!("{} bytes follow the last block that it announces, and are left out.", spare.len()));
    }
    for (number, timing) in (1..).zip(&edid.timings) {
        if timing.overrun != [0, 0] {
            warnings.push(format!("In timing {number}, the front porch and sync are longer than the blanking."));
        }
    }
    if edid.timings.is_empty() {
        warnings.push("It has no detailed timing.".to_owned());
    }
    warnings
}
