//! The fastest way through a logic table. Nearly every row is the one before it with other last digits in its
//! time and a level or two flipped, so rows are compared a word at a time and only what differs is read.

use std::array;
use std::ops::Range;

use super::chunk::Chunk;
use super::digits::{ZEROS, join_digits, non_digits, word_at};
use super::time_digits::TimeDigits;
use crate::capture::table::cells::Syntax;
use crate::capture::table::layout::{ColumnRole, Group};

const LONGEST_ROW: usize = 128;

/// A row that was read in full, and which of its bits may differ in the next.
pub struct RowTemplate {
    /// With the line feed.
    length: usize,
    bytes: [u8; LONGEST_ROW],
    /// All bits of the row but those of the time's last digits.
    compared: [u8; LONGEST_ROW],
    /// The bit that tells `0` from `1`, in each level.
    level_bits: [u8; LONGEST_ROW],
    /// For a byte that is a level, its channel.
    channels: [u8; LONGEST_ROW],
    time: TimeDigits,
}

impl RowTemplate {
    /// From the line, with its line feed, that gave the chunk's last row.
    pub fn new(line: &[u8], tick: i64, syntax: Syntax, group: &Group, cells: &mut Vec<Range<usize>>) -> Option<Self> {
        let (none, length) = ([0; LONGEST_ROW], line.len());
        let time = TimeDigits { place: 0..0, base: tick, weight: 0 };
        let mut template = Self { length, bytes: none, compared: none, level_bits: none, channels: none, time };
        template.bytes.get_mut(..length)?.copy_from_slice(line);
        template.compared[..length].fill(u8::MAX);
        syntax.split(line, cells);
        let mut channel = 0;
        for (role, cell) in group.roles.iter().zip(cells.iter()) {
            match (role, &line[cell.clone()]) {
                (ColumnRole::Skip, _) => {}
                (ColumnRole::Time, _) => template.time = TimeDigits::find(line, cell.clone(), tick, syntax, group)?,
                (ColumnRole::Level { .. }, [b'0' | b'1']) => {
                    (template.level_bits[cell.start], template.channels[cell.start]) = (1, channel);
                    channel += 1;
                }
                // An unknown level is fixed text, like a separator.
                (ColumnRole::Level { .. }, [b'X'] | []) => channel += 1,
                _ => return None,
            }
        }
        template.compared[template.time.place.clone()].fill(0);
        Some(template)
    }

    /// Adds the rows at the start of `text` that match, and returns how many bytes they take.
    pub fn read_matching_rows(&self, text: &[u8], group: &Group, chunk: &mut Chunk) -> usize {
        match self.length {
            ..=16 => self.read_as_words::<2>(text, group, chunk),
            17..=32 => self.read_as_words::<4>(text, group, chunk),
            33..=48 => self.read_as_words::<6>(text, group, chunk),
            49..=80 => self.read_as_words::<10>(text, group, chunk),
            _ => self.read_as_words::<16>(text, group, chunk),
        }
    }

    /// `N` words hold a row.
    #[inline(never)]
    fn read_as_words<const N: usize>(&self, text: &[u8], group: &Group, chunk: &mut Chunk) -> usize {
        let words = |bytes: &[u8]| -> [u64; N] { array::from_fn(|n| word_at(bytes, n * 8).unwrap_or_default()) };
        let (mut last_row, compared, level_bits) = (words(&self.bytes), words(&self.compared), words(&self.level_bits));
        let TimeDigits { ref place, mut base, weight } = self.time;
        // Without a time column, a row's tick is its number.
        let ticks_a_row = i64::from(group.clock.column.is_none());
        let (digits_at, unused_bits) = (place.start.min(N * 8), 64 - 8 * place.len() as u32);
        let (mut last, mut shortest, mut longest) = (chunk.spacing.last, chunk.spacing.shortest, chunk.spacing.longest);
        let (mut rest, mut changed_rows) = (text, 0);
        while let Some(row) = rest.get(..N * 8 + 8) {
            let digits = (word_at(row, digits_at).unwrap_or_default() ^ ZEROS).unbounded_shl(unused_bits);
            base += ticks_a_row;
            let tick = base.wrapping_add(join_digits(digits).wrapping_mul(weight));
            let step = tick.wrapping_sub(last);
            // As an unsigned number, a step backwards is too long as well.
            if non_digits(digits) != 0 || step as u64 > group.longest_step as u64 {
                break;
            }
            let row = words(row);
            let flipped: [u64; N] = array::from_fn(|n| (row[n] ^ last_row[n]) & compared[n]);
            if flipped.iter().fold(0, |any, bits| any | bits) != 0 {
                if (0..N).fold(0, |any, n| any | flipped[n] & !level_bits[n]) != 0 {
                    break;
                }
                for (n, mut bits) in flipped.into_iter().enumerate() {
                    while bits != 0 {
                        let channel = self.channels[n * 8 + bits.trailing_zeros() as usize / 8];
                        chunk.logic[usize::from(channel)].toggles.push(tick);
                        bits &= bits - 1;
                    }
                }
                (last_row, changed_rows) = (row, changed_rows + 1);
            }
            (last, shortest, longest) = (tick, shortest.min(step), longest.max(step));
            rest = &rest[self.length..];
        }
        let taken = text.len() - rest.len();
        if let Some(start) = taken.checked_sub(self.length) {
            for at in (0..self.length).filter(|at| self.level_bits[*at] == 1) {
                chunk.last_levels[usize::from(self.channels[at])] = text[start + at] & 1;
            }
        }
        let rows = (taken / self.length) as u64;
        chunk.spacing.add_rows(rows, last, shortest, longest);
        chunk.spacing.repeats += rows - changed_rows;
        chunk.lines += rows;
        taken
    }
}
