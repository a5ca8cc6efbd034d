//! Reads a column whose cells have at most seven characters and all the same number of decimals, as most volts do.
//!
//! The eight bytes that end with such a cell also hold the separator before it, so its length need not be looked up.
//! Eight cells are read at once, with instructions that work on single bytes.

use fearless_simd::{Simd, i16x16, i32x8, mask8x32, prelude::*, u8x32, u16x16, u64x4};

use super::batch::Batch;
use crate::capture::table::cells::Syntax;

const WORD_BYTES: usize = 8;
const CELLS_AT_ONCE: usize = 8;

#[derive(Default)]
pub struct ShortNumbers {
    /// By row, and then some that mean nothing.
    digits: Vec<[i32; CELLS_AT_ONCE]>,
    words: Vec<[u64; CELLS_AT_ONCE]>,
}

/// What each byte of a word must hold, and what it is worth.
#[derive(Clone, Copy)]
struct Pattern<S: Simd> {
    separator: u8x32<S>,
    /// Against this, a digit gives its value and the decimal sign gives 0.
    template: u8x32<S>,
    greatest_values: u8x32<S>,
    /// The factors that join two digits, two pairs of digits, and the two halves of a word.
    pair_factors: u16x16<S>,
    quad_factors: i16x16<S>,
    half_factors: i16x16<S>,
}

/// What all cells so far have in common. It tells at the end whether each was in the format.
struct Seen<S: Simd> {
    too_great: u8x32<S>,
    ever_no_digit: u64x4<S>,
    always_before_cell: u64x4<S>,
}

impl ShortNumbers {
    /// The digits of each row, and their common exponent. `None` if any cell is in another format.
    #[inline(always)]
    pub fn read<S: Simd>(&mut self, simd: S, batch: &Batch, column: usize, syntax: Syntax) -> Option<(&[i32], i32)> {
        let first = batch.cell(0, column);
        let decimals = first.iter().rev().position(|byte| *byte == syntax.point);
        if first.len() >= WORD_BYTES || first.iter().any(u8::is_ascii_alphabetic) {
            return None;
        }
        let groups = batch.rows.div_ceil(CELLS_AT_ONCE);
        if self.words.len() < groups {
            self.words.resize(groups, Default::default());
            self.digits.resize(groups, Default::default());
        }
        let (words, unused) = self.words[..groups].as_flattened_mut().split_at_mut(batch.rows);
        batch.load_words(column, 0, words);
        unused.fill(words[0]);

        let pattern = Pattern::new(simd, syntax, decimals);
        let mut seen = Seen {
            too_great: u8x32::splat(simd, 0),
            ever_no_digit: u64x4::splat(simd, 0),
            always_before_cell: u64x4::splat(simd, u64::MAX),
        };
        for (words, digits) in self.words[..groups].iter().zip(&mut self.digits) {
            let (first_halves, first_signs) = pattern.read_four(u64x4::from_slice(simd, &words[..4]), &mut seen);
            let (last_halves, last_signs) = pattern.read_four(u64x4::from_slice(simd, &words[4..]), &mut seen);
            let halves = simd.saturating_narrow_i32x8(first_halves, last_halves);
            let sizes = simd.pairwise_dot_product_i16x16(halves, pattern.half_factors);
            let signs: i32x8<S> = simd.saturating_narrow_i32x8(first_signs, last_signs).bitcast();
            ((sizes ^ signs) - signs).store_slice(digits);
        }
        // A cell has a whole digit, and then its decimal sign and decimals.
        let least_length = 1 + decimals.map_or(0, |count| count + 1);
        let is_in_format = seen.too_great.simd_eq(0).all_true()
            && (seen.ever_no_digit >> (8 * (WORD_BYTES - least_length)) as u32).simd_eq(0).all_true()
            && (seen.always_before_cell & 0xff).simd_eq(0xff).all_true();
        is_in_format.then(|| (&self.digits.as_flattened()[..batch.rows], -(decimals.unwrap_or(0) as i32)))
    }
}

impl<S: Simd> Pattern<S> {
    #[inline(always)]
    fn new(simd: S, syntax: Syntax, decimals: Option<usize>) -> Self {
        let point_at = decimals.map(|count| WORD_BYTES - 1 - count);
        let (mut template, mut greatest_values) = ([b'0'; WORD_BYTES], [9; WORD_BYTES]);
        if let Some(at) = point_at {
            (template[at], greatest_values[at]) = (syntax.point, 0);
        }
        // What stands before these bytes is worth so many times more than what stands in them.
        let factor = |from: usize, count: usize| {
            10_u64.pow((count - usize::from(point_at.is_some_and(|at| (from..from + count).contains(&at)))) as u32)
        };
        let pair = |at: usize| (factor(2 * at + 1, 1) << 8 | 1) << (16 * at);
        let quad = |at: usize| (1 << 16 | factor(4 * at + 2, 2)) << (32 * at);
        let half = 1 << 16 | factor(4, 4);
        Self {
            separator: u8x32::splat(simd, syntax.separator),
            template: u64x4::splat(simd, u64::from_le_bytes(template)).bitcast(),
            greatest_values: u64x4::splat(simd, u64::from_le_bytes(greatest_values)).bitcast(),
            pair_factors: u64x4::splat(simd, pair(0) | pair(1) | pair(2) | pair(3)).bitcast(),
            quad_factors: u64x4::splat(simd, quad(0) | quad(1)).bitcast(),
            half_factors: u64x4::splat(simd, half << 32 | half).bitcast(),
        }
    }

    /// Gives two numbers for each word: the values of its halves, and twice -1 if it is negative or else twice 0.
    #[inline(always)]
    fn read_four(self, words: u64x4<S>, seen: &mut Seen<S>) -> (i32x8<S>, i32x8<S>) {
        let (simd, bytes): (S, u8x32<S>) = (words.simd, words.bitcast());
        let mut before_cell = bits_of(simd, bytes.simd_eq(self.separator) | bytes.simd_eq(b'\n'));
        for shift in [8, 16, 32] {
            before_cell |= before_cell >> shift;
        }
        let first_byte = (before_cell << 8) & !before_cell;
        let minus = bits_of(simd, bytes.simd_eq(b'-')) & first_byte;
        let no_digit = before_cell | minus | (bits_of(simd, bytes.simd_eq(b'+') | bytes.simd_eq(b' ')) & first_byte);
        let values = (bytes ^ self.template) & !no_digit.bitcast::<u8x32<S>>();
        seen.too_great |= values.saturating_sub(self.greatest_values);
        seen.ever_no_digit |= no_digit;
        seen.always_before_cell &= before_cell;

        let pairs: i16x16<S> = ((values.bitcast::<u16x16<S>>() * self.pair_factors) >> 8).bitcast();
        let signs = minus.simd_eq(0).select(u64x4::splat(simd, 0), u64x4::splat(simd, u64::MAX));
        (simd.pairwise_dot_product_i16x16(pairs, self.quad_factors), signs.bitcast())
    }
}

/// All bits of each byte for which the mask is true.
#[inline(always)]
fn bits_of<S: Simd>(simd: S, mask: mask8x32<S>) -> u64x4<S> {
    mask.select(u8x32::splat(simd, u8::MAX), u8x32::splat(simd, 0)).bitcast()
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};
    use proptest::prelude::*;

    use super::*;

    fn read(level: Level, cells: &[String], line_end: &str) -> Option<Vec<f64>> {
        let lines: String = cells.iter().map(|cell| format!("{cell},-1{line_end}")).collect();
        let syntax = Syntax { separator: b',', point: b'.', either_point: false };
        let (mut batch, mut short) = (Batch::default(), ShortNumbers::default());
        dispatch!(level, simd => {
            batch.load(simd, lines.as_bytes(), b',')?;
            assert_eq!(short.read(simd, &batch, 1, syntax), Some((&vec![-1; cells.len()][..], 0)));
            let (digits, exponent) = short.read(simd, &batch, 0, syntax)?;
            Some(digits.iter().map(|digits| format!("{digits}e{exponent}").parse().unwrap()).collect())
        })
    }

    fn column(decimals: usize) -> impl Strategy<Value = Vec<String>> {
        let (whole, rest) =
            if decimals == 0 { (6, String::new()) } else { (5 - decimals, format!("\\.[0-9]{{{decimals}}}")) };
        prop::collection::vec(prop::string::string_regex(&format!("[-+ ]?[0-9]{{1,{whole}}}{rest}")).unwrap(), 1..40)
    }

    proptest! {
        #![proptest_config(crate::seeded(400))]
        #[test]
        fn a_column_in_one_format_is_read_and_an_odd_cell_is_never_misread(
            mut cells in (0..5_usize).prop_flat_map(column),
            odd in "[-+ .0-9e/:]{0,9}",
            place: prop::sample::Index,
            line_end in "\r?\n",
        ) {
            let truth = |cells: &[String]| cells.iter().map(|cell| cell.trim_start().parse().ok()).collect::<Option<Vec<f64>>>();
            let levels = [Level::new(), Level::baseline()];
            for level in levels {
                prop_assert_eq!(read(level, &cells, &line_end), truth(&cells));
            }
            *place.get_mut(&mut cells) = odd;
            for read in levels.into_iter().filter_map(|level| read(level, &cells, &line_end)) {
                prop_assert_eq!(Some(read), truth(&cells));
            }
        }
    }
}
