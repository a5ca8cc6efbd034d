//! A rising list of times in little memory.
//!
//! Evenly spaced times are only a start and a step. Other times are packed in blocks, each in the smallest form that
//! holds it exactly.

use std::ops::Range;
use std::sync::Arc;

use crate::capture::memory::{self, OutOfMemory};
use crate::time::Time;

const BLOCK: usize = 256;

/// Times that never decrease. A clone shares their memory.
#[derive(Debug, Clone)]
pub struct Times {
    storage: Storage,
    /// Which of the stored times these are.
    range: Range<usize>,
    /// Added to each stored time.
    offset: Time,
}

#[derive(Debug, Clone)]
enum Storage {
    /// The step need not be whole picoseconds.
    Even {
        step_ps: f64,
    },
    Listed(Arc<TimesBuilder>),
}

impl Default for Times {
    fn default() -> Self {
        Self::evenly(Time::ZERO, 1.0, 0)
    }
}

impl Times {
    pub(in crate::capture) fn evenly(start: Time, step_ps: f64, count: usize) -> Self {
        Self { storage: Storage::Even { step_ps }, range: 0..count, offset: start }
    }

    pub fn len(&self) -> usize {
        self.range.end - self.range.start
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The time at `index`, or the last one for an index past the end.
    #[inline]
    pub fn at(&self, index: usize) -> Time {
        let index = self.range.start + index.min(self.len().saturating_sub(1));
        self.offset
            + Time::ps(match &self.storage {
                Storage::Even { step_ps } => (index as f64 * step_ps + 0.5) as i64,
                Storage::Listed(list) => list.ps_at(index),
            })
    }

    pub fn last(&self) -> Time {
        self.at(usize::MAX)
    }

    /// How many times are at or before `time`.
    pub fn count_until(&self, time: Time) -> usize {
        let ps = (time - self.offset).as_ps();
        let stored = match &self.storage {
            Storage::Even { step_ps } => ((ps as f64 + 0.5) / step_ps).ceil() as usize,
            Storage::Listed(list) => list.count_until(ps),
        };
        let mut count = stored.clamp(self.range.start, self.range.end) - self.range.start;
        if matches!(self.storage, Storage::Even { .. }) {
            // The division may have rounded the other way than `at` does.
            while count > 0 && self.at(count - 1) > time {
                count -= 1;
            }
            while count < self.len() && self.at(count) <= time {
                count += 1;
            }
        }
        count
    }

    pub fn iter(&self, range: Range<usize>) -> impl Iterator<Item = Time> {
        (range.start..range.end.min(self.len())).map(|index| self.at(index))
    }

    /// `range` must lie within the length.
    pub(in crate::capture) fn slice(&self, range: Range<usize>) -> Self {
        Self { range: self.range.start + range.start..self.range.start + range.end, ..self.clone() }
    }

    pub(super) fn shift(&mut self, by: Time) {
        self.offset += by;
    }
}

impl FromIterator<Time> for Times {
    fn from_iter<I: IntoIterator<Item = Time>>(times: I) -> Self {
        let mut list = TimesBuilder::default();
        for time in times {
            list.tail.push(time.as_ps());
            list.pack_full_tail();
        }
        list.finish()
    }
}

/// Collects times that never decrease.
#[derive(Debug, Default, Clone)]
pub struct TimesBuilder {
    blocks: Vec<Block>,
    short_offsets: Vec<u32>,
    long_offsets: Vec<i64>,
    /// The picoseconds that do not fill a block yet.
    tail: Vec<i64>,
}

#[derive(Debug, Clone, Copy)]
struct Block {
    first_ps: i64,
    offsets: Offsets,
}

/// How far each time of a block is from its first. `at` is an index into the short or the long offsets.
#[derive(Debug, Clone, Copy)]
enum Offsets {
    Even { step_ps: i64 },
    Short { unit_ps: u32, at: usize },
    Long { at: usize },
}

impl TimesBuilder {
    pub fn len(&self) -> usize {
        self.blocks.len() * BLOCK + self.tail.len()
    }

    pub fn last(&self) -> Option<Time> {
        Some(Time::ps(self.ps_at(self.len().checked_sub(1)?)))
    }

    #[inline]
    pub fn push(&mut self, time: Time) -> Result<(), OutOfMemory> {
        if self.tail.len() + 1 == BLOCK {
            self.reserve_block()?;
        }
        self.tail.push(time.as_ps());
        self.pack_full_tail();
        Ok(())
    }

    pub fn extend_from_ps(&mut self, mut times: &[i64]) -> Result<(), OutOfMemory> {
        while !times.is_empty() {
            let (now, later) = times.split_at(times.len().min(BLOCK - self.tail.len()));
            if self.tail.len() + now.len() == BLOCK {
                self.reserve_block()?;
            }
            if now.len() == BLOCK {
                self.pack(now);
            } else {
                self.tail.extend_from_slice(now);
                self.pack_full_tail();
            }
            times = later;
        }
        Ok(())
    }

    pub fn finish(self) -> Times {
        if let Some(step_ps) = self.common_step_ps() {
            return Times::evenly(Time::ps(self.ps_at(0)), step_ps as f64, self.len());
        }
        Times { range: 0..self.len(), offset: Time::ZERO, storage: Storage::Listed(Arc::new(self)) }
    }

    /// The step between all the times, if they have one and a float gives each of them exactly.
    fn common_step_ps(&self) -> Option<i64> {
        /// Up to here a float holds halves, which [`Times::at`] adds for rounding.
        const LONGEST_EXACT_PS: i64 = 1 << 52;
        let Block { first_ps, offsets: Offsets::Even { step_ps: step_ps @ 1.. } } = *self.blocks.first()? else {
            return None;
        };
        step_ps.checked_mul(self.len() as i64).filter(|length| *length < LONGEST_EXACT_PS)?;
        let is_in_step = |index: usize| self.ps_at(index).checked_sub(first_ps) == Some(step_ps * index as i64);
        let is_even = |block: &Block| matches!(block.offsets, Offsets::Even { step_ps: own } if own == step_ps);
        let packed = self.blocks.len() * BLOCK;
        let mut block_starts_and_tail = (0..packed).step_by(BLOCK).chain(packed..self.len());
        (self.blocks.iter().all(is_even) && block_starts_and_tail.all(is_in_step)).then_some(step_ps)
    }

    #[inline]
    fn ps_at(&self, index: usize) -> i64 {
        match self.blocks.get(index / BLOCK) {
            Some(block) => self.ps_in(block, index % BLOCK),
            None => self.tail.get(index % BLOCK).copied().unwrap_or_default(),
        }
    }

    #[inline]
    fn ps_in(&self, block: &Block, place: usize) -> i64 {
        block.first_ps.wrapping_add(match block.offsets {
            Offsets::Even { step_ps } => step_ps.wrapping_mul(place as i64),
            Offsets::Short { unit_ps, at } => i64::from(self.short_offsets[at + place]) * i64::from(unit_ps),
            Offsets::Long { at } => self.long_offsets[at + place],
        })
    }

    fn count_until(&self, ps: i64) -> usize {
        if self.tail.first().is_some_and(|first| *first <= ps) {
            return self.blocks.len() * BLOCK + self.tail.partition_point(|time| *time <= ps);
        }
        let Some(number) = self.block_at(ps) else { return 0 };
        let block = &self.blocks[number];
        let mut last = 0;
        if let Offsets::Even { step_ps: step_ps @ 1.. } = block.offsets {
            last = (ps.saturating_sub(block.first_ps) / step_ps).min(BLOCK as i64 - 1) as usize;
        } else {
            // A binary search without branches.
            for bit in (0..BLOCK.ilog2()).rev() {
                last |= usize::from(self.ps_in(block, last | 1 << bit) <= ps) << bit;
            }
        }
        number * BLOCK + last + 1
    }

    /// The last block that starts at or before `ps`. Samples are mostly even, so a guess saves the search.
    fn block_at(&self, ps: i64) -> Option<usize> {
        let (first, last) = (self.blocks.first()?.first_ps as f64, self.blocks.last()?.first_ps as f64);
        let guess = ((ps as f64 - first) / (last - first) * (self.blocks.len() - 1) as f64) as usize;
        match self.blocks.get(guess..).unwrap_or_default() {
            [this, next, ..] if this.first_ps <= ps && ps < next.first_ps => Some(guess),
            _ => self.blocks.partition_point(|block| block.first_ps <= ps).checked_sub(1),
        }
    }

    /// Makes room for one more block in any form.
    fn reserve_block(&mut self) -> Result<(), OutOfMemory> {
        memory::reserve(&mut self.blocks, 1)?;
        memory::reserve(&mut self.short_offsets, BLOCK)?;
        memory::reserve(&mut self.long_offsets, BLOCK)
    }

    #[inline]
    fn pack_full_tail(&mut self) {
        if self.tail.len() == BLOCK {
            let mut tail = std::mem::take(&mut self.tail);
            self.pack(&tail);
            tail.clear();
            self.tail = tail;
        }
    }

    fn pack(&mut self, times: &[i64]) {
        let (first_ps, step_ps) = (times[0], times[1].wrapping_sub(times[0]));
        // No early exit, so that the compiler uses vector instructions.
        let unevenness = times.iter().zip(&times[1..]).fold(0, |bits, (a, b)| bits | (b.wrapping_sub(*a) ^ step_ps));
        let offsets = if unevenness == 0 {
            Offsets::Even { step_ps }
        } else {
            self.pack_short::<1>(times)
                .or_else(|| self.pack_short::<1_000>(times))
                .or_else(|| self.pack_short::<1_000_000>(times))
                .unwrap_or_else(|| self.pack_long(times))
        };
        self.blocks.push(Block { first_ps, offsets });
    }

    fn pack_short<const UNIT_PS: u32>(&mut self, times: &[i64]) -> Option<Offsets> {
        let (unit, at) = (u64::from(UNIT_PS), self.short_offsets.len());
        let offsets = times.iter().map(|time| time.wrapping_sub(times[0]) as u64);
        let fits = |offset: u64| offset.is_multiple_of(unit) && offset / unit <= u32::MAX.into();
        if !offsets.clone().rev().all(fits) {
            return None;
        }
        self.short_offsets.extend(offsets.map(|offset| (offset / unit) as u32));
        Some(Offsets::Short { unit_ps: UNIT_PS, at })
    }

    fn pack_long(&mut self, times: &[i64]) -> Offsets {
        let at = self.long_offsets.len();
        self.long_offsets.extend(times.iter().map(|time| time.wrapping_sub(times[0])));
        Offsets::Long { at }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn only_times_that_are_all_in_step_become_a_start_and_a_step() {
        // The last two are at the start of a block, and in the tail.
        for late_from in [usize::MAX, 300, 2 * BLOCK, 3 * BLOCK + 5] {
            let time = |index: usize| Time::ps(index as i64 * 125 - 40_000 + i64::from(index >= late_from));
            let count = 3 * BLOCK + 10;
            let times: Times = (0..count).map(time).collect();
            assert_eq!(matches!(times.storage, Storage::Even { .. }), late_from == usize::MAX);
            for index in 0..count {
                assert_eq!(times.at(index), time(index));
                assert_eq!(
                    [time(index) - Time::ps(1), time(index)].map(|at| times.count_until(at)),
                    [index, index + 1]
                );
            }
        }
    }

    #[test]
    fn even_times_store_no_offsets() {
        let mut list = TimesBuilder::default();
        (0..10_000).try_for_each(|n| list.push(Time::us(n))).unwrap();
        assert_eq!((list.short_offsets.len(), list.long_offsets.len()), (0, 0));
        assert_eq!(list.finish().at(9_000), Time::ms(9));
    }

    fn assert_equals(times: &Times, plain: &[i64]) {
        assert_eq!(times.iter(0..usize::MAX).map(Time::as_ps).collect::<Vec<_>>(), plain);
        for probe in plain.iter().flat_map(|ps| [ps - 1, *ps]).chain([i64::MIN, i64::MAX]) {
            assert_eq!(times.count_until(Time::ps(probe)), plain.partition_point(|ps| *ps <= probe));
        }
    }

    #[test]
    fn a_step_of_a_fraction_of_a_picosecond_does_not_add_up_errors() {
        let times = Times::evenly(Time::ns(-1), 1e12 / 24e6, 24_000_001);
        assert_eq!(times.last(), Time::SECOND - Time::ns(1));
        assert_equals(&times.slice(1..4), &[40_667, 82_333, 124_000]);
        assert_equals(&Times::evenly(Time::ZERO, 0.4, 5), &[0, 0, 1, 1, 2]);
    }

    proptest! {
        #![proptest_config(crate::seeded(64))]
        #[test]
        fn packed_times_equal_a_plain_list(
            runs in prop::collection::vec((0..600i64, 0..50i64, 0..3i64, 0..11u32), 0..6),
        ) {
            let (mut plain, mut list, mut now) = (Vec::new(), TimesBuilder::default(), -5_000);
            for (count, step, jitter, power) in runs {
                let from = plain.len();
                for n in 0..count {
                    now += (step + n % 3 * jitter) * 10_i64.pow(power);
                    plain.push(now);
                }
                list.extend_from_ps(&plain[from..]).unwrap();
            }
            let times = list.finish();
            assert_equals(&times, &plain);
            let middle = plain.len() / 3..plain.len() / 2;
            assert_equals(&times.slice(middle.clone()), &plain[middle]);
        }
    }
}
