//! Tells whether a column packs several logic channels into one number, and names its bits.

use super::column::Column;
use crate::capture::table::cells::{bus_value, has_hex_prefix, is_hex_digits};
use crate::capture::table::units::ColumnUnit;

/// A wider bus is data, not a set of probed lines.
const WIDEST_BUS: usize = 32;

pub enum Packing {
    NotABus,
    /// A bus that is too wide, or whose radix is unknown.
    Unreadable,
    Bus(BusColumn),
}

pub struct BusColumn {
    pub radix: u32,
    /// From bit 0 up.
    pub names: Vec<String>,
    /// If not, there are as many names as a bus can have.
    pub is_width_known: bool,
    /// Neither the label nor a `0x` states the radix.
    pub is_guessed: bool,
}

/// `has_hex_later` says that rows after the first ones have hex digits.
pub fn packing_of(column: &Column, has_hex_later: bool) -> Packing {
    let (name, unit) = (&column.label.name, column.label.unit);
    let values = column.known_texts();
    let range = BitRange::in_name(name);
    if range.as_ref().is_some_and(|range| range.width() == 1) {
        return Packing::NotABus;
    }
    let stated_radix = match unit {
        Some(ColumnUnit::Packed(radix)) => Some(radix),
        _ if values.iter().filter(|text| has_hex_prefix(text)).count() * 2 > values.len() => Some(16),
        _ => None,
    };
    if stated_radix.is_none() && (unit.is_some() || values.is_empty() || !values.iter().all(|text| is_hex_digits(text)))
    {
        let is_signed_bus = unit.is_none() && range.is_some() && column.has_values() && column.is_whole();
        return if is_signed_bus { Packing::Unreadable } else { Packing::NotABus };
    }
    let radix = match stated_radix {
        Some(radix) => radix,
        None if has_hex_later || column.has_hex_letters() => 16,
        None if are_bit_strings(&values, range.as_ref()) => 2,
        None if range.is_some() => return Packing::Unreadable,
        None => return Packing::NotABus,
    };
    let is_guessed = stated_radix.is_none();
    let width = match &range {
        Some(range) => Some(range.width()),
        None if radix == 2 && is_guessed => Some(values[0].len()),
        None => None,
    };
    let numbers: Vec<u64> = values.iter().filter_map(|text| bus_value(text, radix)).collect();
    if numbers.len() * 2 < values.len() && column.is_text() {
        return Packing::NotABus;
    }
    if width > Some(WIDEST_BUS) || numbers.iter().any(|number| number >> WIDEST_BUS != 0) {
        return Packing::Unreadable;
    }
    let names = match range {
        Some(range) => range.names(radix),
        None => (0..width.unwrap_or(WIDEST_BUS)).map(|bit| format!("{name}[{bit}]")).collect(),
    };
    Packing::Bus(BusColumn { radix, names, is_width_known: width.is_some(), is_guessed })
}

/// Whether every value has the same number of zeros and ones, and no number would be written so.
fn are_bit_strings(values: &[&[u8]], range: Option<&BitRange>) -> bool {
    /// `1000` may be millivolts, but no column of numbers stays at `11111`.
    const LONGEST_NUMBER: usize = 4;
    let width = values[0].len();
    let is_bits = |text: &&[u8]| text.len() == width && text.iter().all(|byte| b"01".contains(byte));
    // The last row may be cut off.
    let values = values.split_last().filter(|(last, _)| last.len() < width).map_or(values, |(_, whole)| whole);
    let is_no_number = match range {
        Some(range) => range.width() == width,
        None => width > LONGEST_NUMBER || values.iter().any(|text| text.starts_with(b"0")),
    };
    width > 1 && values.iter().all(is_bits) && is_no_number
}

/// The bits that a name such as `data[7:0]`, `data[7..0]` or `D0-D7` gives.
struct BitRange<'a> {
    /// `None` for the form `D0-D7`.
    stem: Option<&'a str>,
    left: u16,
    right: u16,
}

impl<'a> BitRange<'a> {
    fn in_name(name: &'a str) -> Option<Self> {
        if let Some((stem, range)) = name.strip_suffix(']').and_then(|name| name.rsplit_once('[')) {
            let (left, right) = range.split_once(':').or(range.split_once(".."))?;
            return Some(Self { stem: Some(stem), left: left.trim().parse().ok()?, right: right.trim().parse().ok()? });
        }
        let line = |text: &str| text.trim().strip_prefix(['D', 'd'])?.parse().ok();
        let (left, right) = name.split_once('-')?;
        Some(Self { stem: None, left: line(left)?, right: line(right)? })
    }

    fn width(&self) -> usize {
        usize::from(self.left.abs_diff(self.right)) + 1
    }

    /// From bit 0 up. The digits of a value stand in the order of the name, but a pod's number has D0 as bit 0.
    fn names(&self, radix: u32) -> Vec<String> {
        let mut lines: Vec<u16> = (self.left.min(self.right)..=self.left.max(self.right)).collect();
        if self.left < self.right && (self.stem.is_some() || radix == 2) {
            lines.reverse();
        }
        let name = |line: u16| match self.stem {
            Some(stem) => format!("{stem}[{line}]"),
            None => format!("D{line}"),
        };
        lines.into_iter().map(name).collect()
    }
}
