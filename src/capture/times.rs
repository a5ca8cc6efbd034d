//! A rising list of times, packed in blocks: an evenly spaced block is one start and one step.

use std::ops::Range;

use crate::time::Time;

const BLOCK: usize = 256;

/// Times that never decrease.
#[derive(Debug, Default, Clone)]
pub struct Times {
    blocks: Vec<Block>,
    near: Vec<u32>,
    far: Vec<i64>,
    /// The picoseconds that do not fill a block yet.
    tail: Vec<i64>,
}

#[derive(Debug, Clone, Copy)]
struct Block {
    first: i64,
    offsets: Offsets,
}

/// How far each time of a block is from its first.
#[derive(Debug, Clone, Copy)]
enum Offsets {
    Even { step: i64 },
    Near { unit: u32, at: usize },
    Far { at: usize },
}

impl Times {
    pub fn len(&self) -> usize {
        self.blocks.len() * BLOCK + self.tail.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The time at `index`, or the last one for an index past the end.
    #[inline]
    pub fn at(&self, index: usize) -> Time {
        let index = index.min(self.len().saturating_sub(1));
        Time::ps(match self.blocks.get(index / BLOCK) {
            Some(block) => self.within(block, index % BLOCK),
            None => self.tail.get(index % BLOCK).copied().unwrap_or_default(),
        })
    }

    /// How many times are at or before `time`.
    pub fn count_until(&self, time: Time) -> usize {
        let ps = time.as_ps();
        if self.tail.first().is_some_and(|first| *first <= ps) {
            return self.blocks.len() * BLOCK + self.tail.partition_point(|t| *t <= ps);
        }
        let Some(number) = self.block_at(ps) else { return 0 };
        let (block, mut last) = (&self.blocks[number], 0);
        if let Offsets::Even { step: step @ 1.. } = block.offsets {
            return number * BLOCK + (ps.saturating_sub(block.first) / step).min(BLOCK as i64 - 1) as usize + 1;
        }
        for bit in (0..BLOCK.ilog2()).rev() {
            last |= usize::from(self.within(block, last | 1 << bit) <= ps) << bit;
        }
        number * BLOCK + last + 1
    }

    /// The last block that starts at or before `ps`. Samples are mostly even, so a guess saves the search.
    fn block_at(&self, ps: i64) -> Option<usize> {
        let (first, last) = (self.blocks.first()?.first as f64, self.blocks.last()?.first as f64);
        let guess = ((ps as f64 - first) / (last - first) * (self.blocks.len() - 1) as f64) as usize;
        match self.blocks.get(guess..).unwrap_or_default() {
            [this, next, ..] if this.first <= ps && ps < next.first => Some(guess),
            _ => self.blocks.partition_point(|block| block.first <= ps).checked_sub(1),
        }
    }

    pub fn iter(&self, range: Range<usize>) -> impl Iterator<Item = Time> {
        (range.start..range.end.min(self.len())).map(|index| self.at(index))
    }

    #[inline]
    fn within(&self, block: &Block, place: usize) -> i64 {
        block.first.wrapping_add(match block.offsets {
            Offsets::Even { step } => step.wrapping_mul(place as i64),
            Offsets::Near { unit, at } => i64::from(self.near[at + place]) * i64::from(unit),
            Offsets::Far { at } => self.far[at + place],
        })
    }

    #[inline]
    pub(super) fn push(&mut self, time: Time) {
        self.tail.push(time.as_ps());
        if self.tail.len() == BLOCK {
            self.pack_tail();
        }
    }

    pub(super) fn extend_from_ps(&mut self, times: &[i64]) {
        let (filling, rest) = times.split_at(times.len().min(BLOCK - self.tail.len()));
        self.tail.extend_from_slice(filling);
        if self.tail.len() == BLOCK {
            self.pack_tail();
        }
        let (blocks, rest) = rest.as_chunks::<BLOCK>();
        blocks.iter().for_each(|block| self.pack(block));
        self.tail.extend_from_slice(rest);
    }

    pub(super) fn shift(&mut self, by: Time) {
        let firsts = self.blocks.iter_mut().map(|block| &mut block.first);
        firsts.chain(&mut self.tail).for_each(|ps| *ps = ps.saturating_add(by.as_ps()));
    }

    fn pack_tail(&mut self) {
        let mut tail = std::mem::take(&mut self.tail);
        self.pack(&tail);
        tail.clear();
        self.tail = tail;
    }

    fn pack(&mut self, times: &[i64]) {
        let (first, step) = (times[0], times[1].wrapping_sub(times[0]));
        // No early exit, so that it vectorises.
        let unevenness = times.iter().zip(&times[1..]).fold(0, |bits, (a, b)| bits | (b.wrapping_sub(*a) ^ step));
        let offsets = if unevenness == 0 {
            Offsets::Even { step }
        } else {
            let near = self.pack_near::<1>(times).or_else(|| self.pack_near::<1_000>(times));
            near.or_else(|| self.pack_near::<1_000_000>(times)).unwrap_or_else(|| {
                self.far.extend(times.iter().map(|time| time.wrapping_sub(first)));
                Offsets::Far { at: self.far.len() - BLOCK }
            })
        };
        self.blocks.push(Block { first, offsets });
    }

    fn pack_near<const UNIT: u32>(&mut self, times: &[i64]) -> Option<Offsets> {
        let (unit, at) = (u64::from(UNIT), self.near.len());
        let offsets = times.iter().map(|time| time.wrapping_sub(times[0]) as u64);
        let fits = |offset: u64| offset.is_multiple_of(unit) && offset / unit <= u32::MAX.into();
        offsets.clone().rev().all(fits).then(|| {
            self.near.extend(offsets.map(|offset| (offset / unit) as u32));
            Offsets::Near { unit: UNIT, at }
        })
    }
}

impl FromIterator<Time> for Times {
    fn from_iter<I: IntoIterator<Item = Time>>(times: I) -> Self {
        let mut packed = Self::default();
        times.into_iter().for_each(|time| packed.push(time));
        packed
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn even_times_store_no_offsets() {
        let times: Times = (0..10_000).map(Time::us).collect();
        assert_eq!((times.near.len(), times.far.len(), times.at(9_000)), (0, 0, Time::ms(9)));
    }

    proptest! {
        #![proptest_config(crate::seeded(64))]
        #[test]
        fn packed_times_equal_a_plain_list(
            runs in prop::collection::vec((0..600i64, 0..50i64, 0..3i64, 0..11u32), 0..6),
        ) {
            let (mut plain, mut packed, mut now) = (Vec::new(), Times::default(), -5_000);
            for (count, step, jitter, power) in runs {
                let from = plain.len();
                for n in 0..count {
                    now += (step + n % 3 * jitter) * 10_i64.pow(power);
                    plain.push(now);
                }
                packed.extend_from_ps(&plain[from..]);
            }
            prop_assert_eq!(packed.iter(0..usize::MAX).map(Time::as_ps).collect::<Vec<_>>(), &plain[..]);
            for probe in plain.iter().flat_map(|ps| [ps - 1, *ps]).chain([i64::MAX]) {
                prop_assert_eq!(packed.count_until(Time::ps(probe)), plain.partition_point(|ps| *ps <= probe));
            }
        }
    }
}
