//! Reads one column of a batch as numbers.
//!
//! An instrument prints a column in one format, so counted from the end of a cell, the exponent and the decimal sign
//! are always in the same place. Each cell is read from the right in words of eight bytes: the exponent, then
//! decimals for as long as the rest is too long, and then the rest with its sign. Every step is a loop over all rows
//! without a branch, which the compiler turns into vector instructions. A cell in another format is read alone.

use super::batch::Batch;
use crate::capture::decimal::{Decimal, POWERS};
use crate::capture::table::parse::digits::{self, ZEROS, non_digits};

const WORD_BYTES: usize = 8;
/// With the eight characters before them, more decimals than this could overflow.
const MOST_SPLIT_DECIMALS: usize = 15;
/// In place of the digits of a cell that is not in its column's format.
const OTHER_FORMAT: i64 = i64::MIN;

/// The format of a column, from its first cell.
#[derive(Clone, Copy)]
struct Format {
    /// Such as 4 for `e-03`, or 0.
    exponent_length: usize,
    decimals: usize,
    has_point: bool,
}

impl Format {
    fn of(cell: &[u8], point: u8) -> Self {
        let from_letter = cell.iter().rposition(|byte| byte | 0x20 == b'e').map(|at| cell.len() - at);
        let exponent_length = from_letter.filter(|length| (3..=5).contains(length)).unwrap_or(0);
        let mantissa = &cell[..cell.len() - exponent_length];
        let decimals = mantissa.iter().rev().position(|byte| *byte == point);
        Self { exponent_length, decimals: decimals.unwrap_or(0), has_point: decimals.is_some() }
    }
}

/// Each list has an entry for each row.
#[derive(Default)]
pub struct Numbers {
    pub digits: Vec<i64>,
    /// `None` if the rows differ. Then they are in `exponents`.
    pub common_exponent: Option<i32>,
    pub exponents: Vec<i32>,
    /// All digits fit 32 bits.
    pub are_short: bool,
    /// Of the cells. A step sets it to 0 where a cell is in another format.
    lengths: Vec<u16>,
    /// The bytes that the next step reads.
    words: Vec<u64>,
}

impl Numbers {
    pub fn at(&self, row: usize) -> Decimal {
        Decimal { digits: self.digits[row], exponent: self.common_exponent.unwrap_or_else(|| self.exponents[row]) }
    }

    /// `None` if a cell is not an ordinary number.
    #[inline(always)]
    pub fn read(&mut self, batch: &Batch, column: usize, point: u8) -> Option<()> {
        let format = Format::of(batch.cell(0, column), point);
        self.load_cells(batch, column);
        let longest = usize::from(self.lengths.iter().fold(0, |longest, length| longest.max(*length)));
        // How many bytes at the end of each cell have been read, and how many of them were decimals.
        let (mut done, mut split_decimals) = (0, 0);
        self.common_exponent = Some(-(format.decimals as i32));
        if format.exponent_length > 0 {
            self.read_exponents(format);
            done = format.exponent_length;
            batch.load_words(column, done, &mut self.words);
        }
        while longest - done > WORD_BYTES && split_decimals < format.decimals.min(MOST_SPLIT_DECIMALS) {
            let count = (format.decimals.min(MOST_SPLIT_DECIMALS) - split_decimals).min(WORD_BYTES);
            self.read_decimals(count, split_decimals);
            done += count;
            split_decimals += count;
            batch.load_words(column, done, &mut self.words);
        }
        let rest = Format { decimals: format.decimals - split_decimals, ..format };
        self.are_short = split_decimals == 0;
        let has_other_formats = match split_decimals {
            0 => self.read_rest::<false>(rest, point, done, 0),
            _ => self.read_rest::<true>(rest, point, done, split_decimals),
        };
        if has_other_formats {
            self.read_other_formats(batch, column, point)?;
        }
        Some(())
    }

    #[inline(always)]
    fn load_cells(&mut self, batch: &Batch, column: usize) {
        self.digits.resize(batch.rows, 0);
        self.exponents.resize(batch.rows, 0);
        self.lengths.resize(batch.rows, 0);
        self.words.resize(batch.rows, 0);
        batch.load_cells(column, &mut self.lengths, &mut self.words);
    }

    /// An `e`, a sign and up to three digits.
    #[inline(always)]
    fn read_exponents(&mut self, format: Format) {
        let letter_bit = 8 * (WORD_BYTES - format.exponent_length);
        let digit_bytes = last_bytes(format.exponent_length - 2);
        self.common_exponent = None;
        for ((word, length), exponent) in self.words.iter().zip(&mut self.lengths).zip(&mut self.exponents) {
            let (letter, sign) = (word >> letter_bit & 0xff, word >> (letter_bit + 8) & 0xff);
            let values = (word ^ ZEROS) & digit_bytes;
            let is_negative = sign == u64::from(b'-');
            let is_valid = (letter | 0x20 == u64::from(b'e'))
                & (is_negative | (sign == u64::from(b'+')))
                & (non_digits(values) == 0);
            let size = join_digits(values) as i32;
            *exponent = if is_negative { -size } else { size } - format.decimals as i32;
            *length = if is_valid { *length } else { 0 };
        }
    }

    /// Reads `count` digits, which stand before the `done` decimals that were read already.
    #[inline(always)]
    fn read_decimals(&mut self, count: usize, done: usize) {
        let (digit_bytes, weight) = (last_bytes(count), POWERS[done] as u32);
        for ((word, length), digits) in self.words.iter().zip(&mut self.lengths).zip(&mut self.digits) {
            let values = (word ^ ZEROS) & digit_bytes;
            *digits = if done == 0 { 0 } else { *digits } + (u64::from(join_digits(values)) * u64::from(weight)) as i64;
            *length = if non_digits(values) == 0 { *length } else { 0 };
        }
    }

    /// Reads the sign, the whole digits, the decimal sign and the first decimals. `IS_SPLIT` says that more decimals
    /// are in the digits already. Returns whether some cell is in another format.
    #[inline(always)]
    fn read_rest<const IS_SPLIT: bool>(&mut self, format: Format, point: u8, done: usize, split: usize) -> bool {
        let point_length = usize::from(format.has_point);
        let shortest = (format.decimals + point_length + 1) as u64;
        if shortest > WORD_BYTES as u64 {
            self.digits.fill(OTHER_FORMAT);
            return true;
        }
        let decimal_bytes = last_bytes(format.decimals);
        let point_byte = last_bytes(format.decimals + point_length) & !decimal_bytes;
        // Against this template, a digit gives its value and the decimal sign gives 0.
        let template = ZEROS & !point_byte | u64::from_le_bytes([point; WORD_BYTES]) & point_byte;
        let weight = POWERS[split];
        let largest = (i64::MAX / weight - 1).min(u32::MAX.into()) as u32;
        let mut has_other_formats = false;
        for ((word, length), digits) in self.words.iter().zip(&self.lengths).zip(&mut self.digits) {
            let length = u64::from(*length).wrapping_sub(done as u64);
            let first_bit = 64_u64.wrapping_sub(length << 3) & 63;
            let first = word >> first_bit & 0xff;
            let is_negative = first == u64::from(b'-');
            let sign_length = u64::from(is_negative | (first == u64::from(b'+')) | (first == u64::from(b' ')));
            let values = (word ^ template) & u64::MAX << ((first_bit + (sign_length << 3)) & 63);
            let mut is_valid = (length.wrapping_sub(shortest) <= WORD_BYTES as u64 - shortest)
                & (length.wrapping_sub(sign_length) >= shortest)
                & (non_digits(values) | values & point_byte == 0);
            let joined = join_digits(values & decimal_bytes | (values & !decimal_bytes) << (8 * point_length));
            let mut size = i64::from(joined);
            if IS_SPLIT {
                is_valid &= joined <= largest;
                size = size.wrapping_mul(weight).wrapping_add(*digits);
            }
            let signed = if is_negative { size.wrapping_neg() } else { size };
            *digits = if is_valid { signed } else { OTHER_FORMAT };
            has_other_formats |= !is_valid;
        }
        has_other_formats
    }

    fn read_other_formats(&mut self, batch: &Batch, column: usize, point: u8) -> Option<()> {
        self.are_short = false;
        if let Some(exponent) = self.common_exponent.take() {
            self.exponents.fill(exponent);
        }
        for row in 0..batch.rows {
            if self.digits[row] == OTHER_FORMAT {
                let cell = batch.bounds(row, column);
                let padding = batch.cell(row, column).iter().take_while(|byte| **byte == b' ').count();
                let (number, number_end) = digits::number(batch.text(), cell.start + padding, point)?;
                if number_end != cell.end {
                    return None;
                }
                self.digits[row] = number.digits;
                self.exponents[row] = number.exponent;
            }
        }
        Some(())
    }
}

/// The bits of the last `count` bytes of a word.
#[inline(always)]
fn last_bytes(count: usize) -> u64 {
    !u64::MAX.unbounded_shr(8 * count as u32)
}

/// As [`digits::join_digits`], but only with the 32-bit products that vector instructions have.
#[inline(always)]
fn join_digits(values: u64) -> u32 {
    let join_four = |values: u32| {
        let pairs = values.wrapping_mul(10).wrapping_add(values >> 8) & 0x00ff_00ff;
        pairs.wrapping_mul(100 << 16 | 1) >> 16
    };
    join_four(values as u32).wrapping_mul(10_000).wrapping_add(join_four((values >> 32) as u32))
}
