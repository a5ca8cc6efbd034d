//! A few hundred whole lines, and where each of their cells ends.

use fearless_simd::{Simd, prelude::*, u8x64};

use crate::capture::table::parse::digits::word_at;

/// A batch and all that is worked out from it fit the processor's first cache.
pub const BATCH_BYTES: usize = 12 << 10;
/// Room before the first cell, since a cell is read as the eight bytes that end with it.
const MARGIN: usize = 64;
/// Places are 16 bits wide and both buffers are this long, so that no index needs a check.
const PLACES: usize = 1 << u16::BITS;
const VECTOR_BYTES: usize = 64;

pub struct Batch {
    text: Box<[u8; PLACES + 8]>,
    /// The place of every separator and line feed. The first entry is the place before the first cell.
    ends: Box<[u16; PLACES]>,
    pub rows: usize,
    pub cells_a_row: usize,
    /// 1 if the lines end with a carriage return too, else 0.
    return_length: u16,
}

fn zeroed<T: Clone + Default, const N: usize>() -> Box<[T; N]> {
    // Through a vector, so that memory that is never used is never touched.
    vec![T::default(); N].try_into().unwrap_or_else(|_| unreachable!("the vector has the length of the array"))
}

impl Default for Batch {
    fn default() -> Self {
        Self { text: zeroed(), ends: zeroed(), rows: 0, cells_a_row: 0, return_length: 0 }
    }
}

impl Batch {
    /// Takes whole lines of at most [`BATCH_BYTES`].
    /// `None` unless all have the same number of cells, the same line end, and no quotes.
    #[inline(always)]
    pub fn load<S: Simd>(&mut self, simd: S, lines: &[u8], separator: u8) -> Option<()> {
        let padded_end = MARGIN + lines.len().next_multiple_of(VECTOR_BYTES);
        self.text[MARGIN..][..lines.len()].copy_from_slice(lines);
        self.text[MARGIN + lines.len()..padded_end].fill(0);
        self.ends[0] = MARGIN as u16 - 1;
        let (mut cells, mut rows, mut quotes) = (0, 0, 0);
        let mut place = MARGIN as u16;
        for bytes in self.text[MARGIN..padded_end].as_chunks::<VECTOR_BYTES>().0 {
            let bytes = u8x64::from_slice(simd, bytes);
            let line_feeds = bytes.simd_eq(b'\n').to_bitmask();
            let ends = bytes.simd_eq(separator).to_bitmask() | line_feeds;
            quotes |= bytes.simd_eq(b'"').to_bitmask();
            write_places(ends, place, self.ends[1 + cells..].first_chunk_mut()?);
            cells += ends.count_ones() as usize;
            rows += line_feeds.count_ones() as usize;
            place += VECTOR_BYTES as u16;
        }
        if quotes != 0 || cells.checked_rem(rows)? != 0 {
            return None;
        }
        self.rows = rows;
        self.cells_a_row = cells / rows;
        self.return_length = u16::from(lines.ends_with(b"\r\n"));
        // There are as many line feeds as rows. So if each row ends with one, no other cell does.
        let mut are_alike = true;
        for row in 1..=rows {
            let end = self.end(row * self.cells_a_row);
            are_alike &= self.text[usize::from(end)] == b'\n';
            are_alike &= u16::from(self.text[usize::from(end.wrapping_sub(1))] == b'\r') == self.return_length;
        }
        are_alike.then_some(())
    }

    #[inline(always)]
    fn end(&self, index: usize) -> u16 {
        self.ends[usize::from(index as u16)]
    }

    /// The place of a cell's first byte, and the place after its last.
    #[inline(always)]
    pub fn bounds(&self, row: usize, column: usize) -> (u16, u16) {
        let index = row * self.cells_a_row + column;
        let line_end = if column + 1 == self.cells_a_row { self.return_length } else { 0 };
        (self.end(index).wrapping_add(1), self.end(index + 1).wrapping_sub(line_end))
    }

    #[inline(always)]
    pub fn cell(&self, row: usize, column: usize) -> &[u8] {
        let (start, end) = self.bounds(row, column);
        &self.text[usize::from(start)..usize::from(end)]
    }

    pub fn text(&self) -> &[u8] {
        &self.text[..]
    }

    /// The eight bytes before `end`. The last of them is the highest byte of the word.
    #[inline(always)]
    pub fn word_before(&self, end: u16) -> u64 {
        word_at(&self.text[..], end.wrapping_sub(8).into()).unwrap_or_default()
    }
}

/// Writes the place of each set bit. It writes some more places than that, which saves a branch for each.
#[inline(always)]
fn write_places(mut bits: u64, first_place: u16, places: &mut [u16; VECTOR_BYTES]) {
    const USUAL_COUNT: usize = 12;
    let mut write = |places: &mut [u16]| {
        for place in places {
            *place = first_place + bits.trailing_zeros() as u16;
            bits &= bits.wrapping_sub(1);
        }
        bits == 0
    };
    let (usual, rest) = places.split_at_mut(USUAL_COUNT);
    if write(usual) {
        return;
    }
    for four in rest.as_chunks_mut::<4>().0 {
        if write(four) {
            return;
        }
    }
}
