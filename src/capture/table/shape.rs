//! The fastest way through an analog table. A value nearly always has as many digits as the one above it,
//! so its end need not be searched for, and one comparison checks all its characters.

use std::array;

use super::cells::Syntax;
use super::layout::Group;
use super::pattern::TimeDigits;
use super::swar::{ZEROS, join_digits, non_digits, word_at};
use crate::capture::decimal::Decimal;
use crate::capture::signal::is_known;

/// A short number without its sign, such as `12.345`, and the character after it.
#[derive(Clone, Copy)]
pub struct Shape {
    /// The characters, with `0` for each digit.
    template: u64,
    /// Added to how far each byte is from the template, it reaches the top bit where that is too far.
    slack: u64,
    top_bits: u64,
    whole: u64,
    fraction: u64,
    unused_bits: u32,
    length: usize,
    last_digit: f64,
    scale: f64,
}

impl Shape {
    /// Matches nothing, since the first byte is too far from the template whatever it is.
    pub const NONE: Self = Self {
        template: 0,
        slack: 0x80,
        top_bits: 0x80,
        whole: 0,
        fraction: 0,
        unused_bits: 0,
        length: 0,
        last_digit: 0.0,
        scale: 0.0,
    };

    /// From a cell that was read as `number`, with the character after it.
    #[inline]
    pub fn learn(cell: &[u8], number: Decimal, scale: f64) -> Option<Self> {
        let cell = cell.strip_prefix(b"-").or(cell.strip_prefix(b"+")).unwrap_or(cell);
        let (&after, characters) = cell.split_last().filter(|_| cell.len() <= 8)?;
        let point = characters.iter().position(|byte| !byte.is_ascii_digit())?;
        let decimals = characters.len() - point - 1;
        let is_plain = characters[point] < b'0' && characters[point + 1..].iter().all(u8::is_ascii_digit);
        if !is_plain || !is_known((1e7 * scale) as f32) {
            return None;
        }
        let bytes_below = |count: usize| !u64::MAX.unbounded_shl(8 * count as u32);
        let (whole, fraction) = (bytes_below(point), bytes_below(characters.len()) & !bytes_below(point + 1));
        let digits = whole | fraction;
        Some(Self {
            template: ZEROS & digits
                | u64::from(cell[point]) << (8 * point)
                | u64::from(after) << (8 * characters.len()),
            slack: 0x7676_7676_7676_7676 & digits | 0x7f7f_7f7f_7f7f_7f7f & !digits,
            top_bits: 0x8080_8080_8080_8080 & bytes_below(cell.len()),
            whole,
            fraction,
            unused_bits: 64 - 8 * (point + 1 + decimals) as u32,
            length: cell.len(),
            last_digit: Decimal { digits: 1, ..number }.to_f64(),
            scale,
        })
    }
}

/// Reads cells from `at` on while each has the shape of its column. Returns how many, and where the next begins.
#[inline(never)]
pub fn read_run(text: &[u8], mut at: usize, shapes: &[Shape], volts: &mut [f32]) -> (usize, usize) {
    let mut count = 0;
    for (shape, slot) in shapes.iter().zip(volts) {
        let Some(cell) = text.get(at..).and_then(<[u8]>::first_chunk::<9>) else { break };
        let is_negative = cell[0] == b'-';
        let sign_length = usize::from(is_negative | (cell[0] == b'+'));
        let values = word_at(cell, sign_length).unwrap_or_default() ^ shape.template;
        if (values.wrapping_add(shape.slack) | values) & shape.top_bits != 0 {
            break;
        }
        let digits = join_digits(((values & shape.whole) << 8 | values & shape.fraction) << shape.unused_bits);
        let flip = -i64::from(is_negative);
        *slot = (((digits ^ flip) - flip) as f64 * shape.last_digit * shape.scale) as f32;
        (at, count) = (at + sign_length + shape.length, count + 1);
    }
    (count, at)
}

/// Enough for an ISO time with its zone.
const WORDS: usize = 5;

/// A time cell and the character after it, of which only the last digits may differ in the next row.
pub struct TimeShape {
    template: [u64; WORDS],
    compared: [u64; WORDS],
    length: usize,
    digits: TimeDigits,
}

impl TimeShape {
    /// From a cell that was read as `tick`, with the character after it.
    pub fn learn(cell: &[u8], tick: i64, syntax: Syntax, group: &Group) -> Option<Self> {
        let (mut template, mut compared) = ([0; WORDS * 8], [0; WORDS * 8]);
        template.get_mut(..cell.len())?.copy_from_slice(cell);
        let digits = TimeDigits::find(cell, 0..cell.len() - 1, tick, syntax, group)?;
        compared[..cell.len()].fill(u8::MAX);
        compared[digits.place.clone()].fill(0);
        Some(Self { template: words(&template), compared: words(&compared), length: cell.len(), digits })
    }

    /// The tick of the cell at `at`, and where the next begins.
    #[inline(always)]
    pub fn read(&self, text: &[u8], at: usize) -> Option<(i64, usize)> {
        let cell = text.get(at..)?.first_chunk::<{ WORDS * 8 + 8 }>()?;
        let (TimeDigits { place, base, weight, .. }, found) = (&self.digits, words(cell));
        let digits = (word_at(cell, place.start)? ^ ZEROS) << (64 - 8 * (place.end - place.start));
        let compare = |any, n: usize| any | (found[n] ^ self.template[n]) & self.compared[n];
        let wrong = (0..2).fold(non_digits(digits), compare);
        let wrong = if self.length > 16 { (2..WORDS).fold(wrong, compare) } else { wrong };
        (wrong == 0).then(|| (base + join_digits(digits) * weight, at + self.length))
    }
}

#[inline(always)]
fn words(bytes: &[u8]) -> [u64; WORDS] {
    array::from_fn(|n| word_at(bytes, n * 8).unwrap_or_default())
}
