//! The fields of an EDID's base block.

use super::{BLOCK, Extension, HEADER, extension};
use crate::panel::{Colours, EdidFacts, Mode};

#[derive(Debug, Clone, PartialEq)]
pub struct Edid {
    pub manufacturer: String,
    pub product_code: u16,
    pub serial_number: u32,
    pub year: u16,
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
    pub texts: Vec<Text>,
    /// The frame rates in Hz that it says it takes.
    pub frame_range: Option<(u16, u16)>,
    pub checksum: Checksum,
    pub extensions: Vec<Extension>,
    pub warnings: Vec<String>,
    /// The blocks that were decoded.
    pub bytes: Vec<u8>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Checksum {
    pub stored: u8,
    pub right: u8,
}

impl Checksum {
    pub(super) fn of(block: &[u8; BLOCK]) -> Self {
        Self {
            stored: block[BLOCK - 1],
            right: block[..BLOCK - 1].iter().fold(0, |sum: u8, byte| sum.wrapping_sub(*byte)),
        }
    }

    pub fn is_ok(self) -> bool {
        self.stored == self.right
    }

    pub fn in_words(self) -> String {
        match self.is_ok() {
            true => format!("0x{:02X}, right", self.stored),
            false => format!("0x{:02X}, wrong: the bytes need 0x{:02X}", self.stored, self.right),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Timing {
    pub mode: Mode,
    /// By how much the front porch and sync overrun the blanking, across and down. The mode's back porch is then 0.
    pub overrun: [u32; 2],
    pub interlaced: bool,
    pub size_mm: Option<(u16, u16)>,
    /// 0 for the base block.
    pub block: usize,
}

impl Timing {
    /// Each axis is its active part, blanking, front porch and sync.
    pub(super) fn new(clock_khz: u32, axes: [[u32; 4]; 2], positive: [bool; 2], block: usize) -> Self {
        let [across, down] =
            axes.map(|[active, blank, front, sync]| [active, front, sync, blank.saturating_sub(front + sync)]);
        Self {
            mode: Mode {
                hsync_positive: positive[0],
                vsync_positive: positive[1],
                ..Mode::new(clock_khz, across, down)
            },
            overrun: axes.map(|[_, blank, front, sync]| (front + sync).saturating_sub(blank)),
            interlaced: false,
            size_mm: None,
            block,
        }
    }

    /// An 18-byte descriptor, unless it holds something other than a timing.
    pub(super) fn detailed(d: &[u8; 18], block: usize) -> Option<Self> {
        let join = |low: u8, high: u8, shift: u32| u32::from(low) | u32::from(high) << shift;
        let across = [
            join(d[2], d[4] >> 4, 8),
            join(d[3], d[4] & 15, 8),
            join(d[8], d[11] >> 6, 8),
            join(d[9], d[11] >> 4 & 3, 8),
        ];
        let down = [
            join(d[5], d[7] >> 4, 8),
            join(d[6], d[7] & 15, 8),
            join(d[10] >> 4, d[11] >> 2 & 3, 4),
            join(d[10] & 15, d[11] & 3, 4),
        ];
        let size = (join(d[12], d[14] >> 4, 8) as u16, join(d[13], d[14] & 15, 8) as u16);
        let (digital, separate) = (d[17] & 0x10 != 0, d[17] & 0x18 == 0x18);
        let positive = [digital && d[17] & 2 != 0, separate && d[17] & 4 != 0];
        let clock_khz = join(d[0], d[1], 8) * 10;
        // Some makers fill unused descriptors with ones.
        (clock_khz > 0 && d[..4] != [1; 4]).then(|| Self {
            interlaced: d[17] & 0x80 != 0,
            size_mm: (size.0 > 0 && size.1 > 0).then_some(size),
            ..Self::new(clock_khz, [across, down], positive, block)
        })
    }

    /// Negative where the EDID's own figures leave no room for one.
    pub fn back_porches(self) -> [i64; 2] {
        [(self.mode.hback, self.overrun[0]), (self.mode.vback, self.overrun[1])]
            .map(|(back, over)| i64::from(back) - i64::from(over))
    }

    /// The mode, if a plan can have it.
    pub fn usable(self) -> Option<Mode> {
        self.mode.checked().ok().filter(|_| self.overrun == [0, 0] && !self.interlaced)
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Text {
    /// "name", "serial" or "text".
    pub kind: &'static str,
    pub text: String,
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
        of("name").next().or_else(|| of("text").rfind(|text| text.contains(|c: char| c.is_ascii_digit())))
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
        let label = |kind| match kind {
            "name" => "Name",
            "serial" => "Serial text",
            _ => "Text",
        };
        rows.extend(self.texts.iter().map(|text| (label(text.kind), Some(text.text.clone()))));
        rows.extend([
            ("Made", Some(made)),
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
    let descriptors = base[54..126].as_chunks::<18>().0;
    let tagged = |tag| descriptors.iter().find(|d| d[..2] == [0, 0] && d[3] == tag);
    let (input, bits) = input_of(base[20], base[19]);
    let mut timings: Vec<Timing> = descriptors.iter().filter_map(|d| Timing::detailed(d, 0)).collect();
    let blocks = rest.as_chunks::<BLOCK>().0;
    let declared = extension::declared(base, blocks.first());
    let blocks = &blocks[..declared.min(blocks.len())];
    let extensions = (1..).zip(blocks).map(|(number, block)| extension::decode(block, number, &mut timings)).collect();
    let mut edid = Edid {
        manufacturer: [10, 5, 0].into_iter().map(|shift| char::from(b'@' + (letters >> shift & 31) as u8)).collect(),
        product_code: u16::from_le_bytes([base[10], base[11]]),
        serial_number: u32::from_le_bytes([base[12], base[13], base[14], base[15]]),
        year: 1990 + u16::from(base[17]),
        week: Some(base[16]).filter(|week| (1..=54).contains(week)),
        version: (base[18], base[19]),
        input,
        bits,
        size_cm: (base[21] > 0 && base[22] > 0).then_some((base[21], base[22])),
        gamma: (base[23] != 0xff).then(|| (f64::from(base[23]) + 100.0) / 100.0),
        colours: colours_of(base),
        timings,
        texts: descriptors.iter().filter_map(text_of).collect(),
        frame_range: tagged(0xfd).map(|d| {
            (
                u16::from(d[5]) + if d[4] & 3 == 3 { 255 } else { 0 },
                u16::from(d[6]) + if d[4] & 2 == 2 { 255 } else { 0 },
            )
        }),
        checksum: Checksum::of(base),
        extensions,
        warnings: Vec::new(),
        bytes: [base, blocks.as_flattened()].concat(),
    };
    edid.warnings = warnings(&edid, declared, &rest[blocks.len() * BLOCK..]);
    edid
}

fn input_of(byte: u8, revision: u8) -> (String, Option<u8>) {
    if byte & 0x80 == 0 || revision < 4 {
        return (if byte & 0x80 == 0 { "analog" } else { "digital" }.to_owned(), None);
    }
    let link = ["", ", DVI", ", HDMI", ", HDMI", ", MDDI", ", DisplayPort"].get(usize::from(byte & 15)).unwrap_or(&"");
    (format!("digital{link}"), Some(byte >> 4 & 7).filter(|depth| (1..7).contains(depth)).map(|depth| 4 + 2 * depth))
}

fn colours_of(base: &[u8; BLOCK]) -> Colours {
    let low_bits = u16::from_be_bytes([base[25], base[26]]);
    let value = |at: usize| f64::from(u16::from(base[27 + at]) << 2 | low_bits >> (14 - 2 * at) & 3) / 1024.0;
    let [red, green, blue, white] = [0, 2, 4, 6].map(|at| (value(at), value(at + 1)));
    Colours { red, green, blue, white }
}

fn text_of(d: &[u8; 18]) -> Option<Text> {
    let kind = match d[..4] {
        [0, 0, _, 0xfc] => "name",
        [0, 0, _, 0xfe] => "text",
        [0, 0, _, 0xff] => "serial",
        _ => return None,
    };
    // Laptop makers put a binary byte between their part number and the panel's.
    let letters = d[5..].iter().take_while(|byte| **byte != b'\n');
    let text: String = letters.map(|byte| if byte.is_ascii_graphic() { char::from(*byte) } else { ' ' }).collect();
    Some(Text { kind, text: text.trim().to_owned() }).filter(|text| !text.text.is_empty())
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
