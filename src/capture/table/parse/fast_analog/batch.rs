//! A few hundred whole lines, and where each of their cells ends.

use std::ops::Range;

use fearless_simd::{Simd, mask8x64, prelude::*, u8x64, u16x8, u16x32};

use crate::capture::table::parse::digits::word_at;

/// A batch and all that is worked out from it fit the processor's first cache.
pub const BATCH_BYTES: usize = 12 << 10;
/// Room before the first cell, since a cell is read as the eight bytes that end with it.
const MARGIN: usize = 63;
/// Places are 16 bits wide and both buffers are this long, so that no index needs a check.
const PLACES: usize = 1 << u16::BITS;
const VECTOR_BYTES: usize = 64;

pub struct Batch {
    /// Place 0 is at [`MARGIN`], and the lines start at place 1.
    text: Box<[u8; MARGIN + PLACES + 8]>,
    /// Place 0, and then the place of every separator and line feed.
    ends: Box<[u16; PLACES + 1]>,
    pub rows: usize,
    pub cells_a_row: usize,
    /// 1 if the lines end with a carriage return too, else 0.
    return_length: u16,
}

fn zeroed<T: Clone + Default, const N: usize>() -> Box<[T; N]> {
    // Through a vector, so that memory that is never used is never touched.
    vec![T::default(); N].try_into().unwrap_or_else(|_| unreachable!("the vector has the length of the array"))
}

/// For each byte, the numbers of its set bits, from the lowest.
static SET_BITS: [[u16; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut byte = 0;
    while byte < table.len() {
        let (mut rest, mut count) = (byte, 0);
        while rest != 0 {
            table[byte][count] = rest.trailing_zeros() as u16;
            (rest, count) = (rest & (rest - 1), count + 1);
        }
        byte += 1;
    }
    table
};

/// Whether one instruction moves the chosen bytes of a vector together.
#[inline(always)]
fn can_compress<S: Simd>(_simd: S) -> bool {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    return _simd.level().as_avx512().is_some();
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    false
}

/// Writes the place of each end, and returns their count. It writes more places than that, which mean nothing.
#[inline(always)]
fn write_places<S: Simd>(
    simd: S,
    ends: mask8x64<S>,
    first_place: u16x32<S>,
    places: &mut [u16; VECTOR_BYTES + 8],
) -> usize {
    let bits = ends.to_bitmask();
    let count = bits.count_ones() as usize;
    if can_compress(simd) {
        let lanes = u8x64::from_fn(simd, |lane| lane as u8);
        let (first_half, second_half) = simd.widen_u8x64(lanes.compress(ends));
        (first_half + first_place).store_slice(&mut places[..VECTOR_BYTES / 2]);
        if count > VECTOR_BYTES / 2 {
            (second_half + first_place).store_slice(&mut places[VECTOR_BYTES / 2..VECTOR_BYTES]);
        }
        return count;
    }
    let (mut written, mut place) = (0, first_place.split().0.split().0);
    for byte in bits.to_le_bytes() {
        (u16x8::from_slice(simd, &SET_BITS[usize::from(byte)]) + place).store_slice(&mut places[written..][..8]);
        written += byte.count_ones() as usize;
        place += 8;
    }
    count
}

impl Default for Batch {
    fn default() -> Self {
        let mut text = zeroed();
        // So that the first cell, like any other, follows the end of one.
        text[MARGIN] = b'\n';
        Self { text, ends: zeroed(), rows: 0, cells_a_row: 0, return_length: 0 }
    }
}

impl Batch {
    /// Takes whole lines of at most [`BATCH_BYTES`].
    /// `None` unless all have the same number of cells, the same line end, and no quotes.
    #[inline(always)]
    pub fn load<S: Simd>(&mut self, simd: S, lines: &[u8], separator: u8) -> Option<()> {
        let (whole, rest) = lines.as_chunks::<VECTOR_BYTES>();
        let mut last = [0; VECTOR_BYTES];
        last[..rest.len()].copy_from_slice(rest);
        let copies = &mut self.text[MARGIN + 1..].as_chunks_mut::<VECTOR_BYTES>().0[..=whole.len()];
        let (mut cells, mut rows, mut quotes) = (0, 0, 0);
        let mut first_place = u16x32::splat(simd, 1);
        for (at, copy) in copies.iter_mut().enumerate() {
            let bytes = u8x64::from_slice(simd, whole.get(at).unwrap_or(&last));
            bytes.store_slice(copy);
            let line_feeds = bytes.simd_eq(b'\n');
            let ends = bytes.simd_eq(separator) | line_feeds;
            quotes |= bytes.simd_eq(b'"').to_bitmask();
            let places = self.ends[1 + cells..].first_chunk_mut()?;
            cells += write_places(simd, ends, first_place, places);
            rows += line_feeds.to_bitmask().count_ones() as usize;
            first_place += VECTOR_BYTES as u16;
        }
        if quotes != 0 || cells.checked_rem(rows)? != 0 {
            return None;
        }
        self.rows = rows;
        self.cells_a_row = cells / rows;
        self.return_length = u16::from(lines.ends_with(b"\r\n"));
        // There are as many line feeds as rows. So if each row ends with one, no other cell does.
        let (mut index, mut other_bits, mut returns) = (0_u16, 0, 0);
        for _ in 0..rows {
            index = index.wrapping_add(self.cells_a_row as u16);
            let end = MARGIN + usize::from(self.ends[usize::from(index)]);
            other_bits |= self.text[end] ^ b'\n';
            returns += usize::from(self.text[end - 1] == b'\r');
        }
        (other_bits == 0 && returns == rows * usize::from(self.return_length)).then_some(())
    }

    #[inline(always)]
    fn end(&self, index: usize) -> u16 {
        self.ends[usize::from(index as u16)]
    }

    /// Where a cell is in [`Self::text`].
    #[inline(always)]
    pub fn bounds(&self, row: usize, column: usize) -> Range<usize> {
        let index = row * self.cells_a_row + column;
        usize::from(self.end(index))..usize::from(self.end(index + 1) - 1 - self.line_end_after(column))
    }

    #[inline(always)]
    pub fn cell(&self, row: usize, column: usize) -> &[u8] {
        &self.text()[self.bounds(row, column)]
    }

    /// The lines, and some bytes after them.
    #[inline(always)]
    pub fn text(&self) -> &[u8] {
        &self.text[MARGIN + 1..]
    }

    /// For each row, the length of this column's cell and its last eight bytes. The last byte is the word's highest.
    ///
    /// This and the next are not inlined, because the vector instruction that gathers words is slower than plain loads.
    #[inline(never)]
    pub fn load_cells(&self, column: usize, lengths: &mut [u16], words: &mut [u64]) {
        let (text, line_end) = (self.shifted_text(column, 0), self.line_end_after(column));
        let load = |((length, word), ends): ((&mut u16, &mut u64), &[u16])| {
            *length = ends[1].wrapping_sub(ends[0]).wrapping_sub(1 + line_end);
            *word = word_at(text, ends[1].into()).unwrap_or_default();
        };
        let rows = lengths.iter_mut().zip(words);
        match self.cells_a_row {
            0 | 1 => rows.zip(self.ends.windows(2)).for_each(load),
            cells => rows.zip(self.ends[column..].chunks_exact(cells)).for_each(load),
        }
    }

    /// For each row, the eight bytes before the last `skipped` ones of this column's cell.
    #[inline(never)]
    pub fn load_words(&self, column: usize, skipped: usize, words: &mut [u64]) {
        let text = self.shifted_text(column, skipped);
        for (word, ends) in words.iter_mut().zip(self.ends[column + 1..].chunks_exact(self.cells_a_row.max(1))) {
            *word = word_at(text, ends[0].into()).unwrap_or_default();
        }
    }

    /// The text, moved so that the place of a separator gives the word that is wanted before it.
    #[inline(always)]
    fn shifted_text(&self, column: usize, skipped: usize) -> &[u8] {
        &self.text[MARGIN - 8 - skipped - usize::from(self.line_end_after(column))..][..PLACES + 8]
    }

    #[inline(always)]
    fn line_end_after(&self, column: usize) -> u16 {
        if column + 1 == self.cells_a_row { self.return_length } else { 0 }
    }
}
