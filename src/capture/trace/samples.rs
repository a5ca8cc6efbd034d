//! Keeps volts as 16-bit codes where that loses nothing, and as floats elsewhere.
//!
//! Most samples are small integers: a converter's codes, or millivolts printed with three decimals. Each block of
//! samples is turned into codes and back. It is stored as codes only if every sample comes back exactly.

use std::ops::Range;

use fearless_simd::{Level, dispatch};

use super::extremes::Extremes;
use crate::capture::memory::{self, OutOfMemory};

pub const BLOCK: usize = 4096;
/// How many samples one entry of [`Samples::group_extremes`] covers.
pub const GROUP: usize = 64;

/// volts = code × step + zero
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Scale {
    pub step: f64,
    pub zero: f64,
}

impl Scale {
    /// For values that are volts already.
    pub const VOLTS: Self = Self { step: 1.0, zero: 0.0 };

    #[inline(always)]
    pub fn volts(self, code: f64) -> f32 {
        (code * self.step + self.zero) as f32
    }

    pub fn times(self, factor: f64) -> Self {
        Self { step: self.step * factor, zero: self.zero * factor }
    }

    /// The finest power of ten at which the codes of these samples fit.
    fn decimal(extremes: Extremes) -> Self {
        const STEPS: [f64; 10] = [1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1.0];
        let largest = f64::from(extremes.max.max(-extremes.min));
        let step = STEPS.into_iter().find(|step| largest <= step * f64::from(i16::MAX));
        Self { step: step.unwrap_or(1.0), zero: 0.0 }
    }
}

#[derive(Debug, Default)]
pub struct Samples {
    blocks: Vec<Block>,
    codes: Vec<i16>,
    floats: Vec<f32>,
    pub group_extremes: Vec<Extremes>,
}

/// `at` is an index into the codes or the floats.
#[derive(Debug, Clone, Copy)]
enum Block {
    Codes { at: usize, scale: Scale },
    Floats { at: usize },
}

impl Samples {
    pub fn len(&self) -> usize {
        self.codes.len() + self.floats.len()
    }

    /// `index` must be less than the length.
    #[inline]
    pub fn at(&self, index: usize) -> f32 {
        match self.blocks[index / BLOCK] {
            Block::Codes { at, scale } => scale.volts(self.codes[at + index % BLOCK].into()),
            Block::Floats { at } => self.floats[at + index % BLOCK],
        }
    }

    /// Looks at every sample of the range, which must lie within the length.
    pub fn extremes(&self, range: Range<usize>) -> Extremes {
        let mut found = Extremes::NONE;
        let mut start = range.start;
        while start < range.end {
            let place = start % BLOCK;
            let count = (range.end - start).min(BLOCK - place);
            found = found.join(match self.blocks[start / BLOCK] {
                Block::Codes { at, scale } => {
                    let codes = self.codes[at + place..][..count].iter();
                    let (low, high) = codes.fold((i16::MAX, i16::MIN), |(low, high), &c| (low.min(c), high.max(c)));
                    Extremes::between(scale.volts(low.into()), scale.volts(high.into()))
                }
                Block::Floats { at } => Extremes::of(&self.floats[at + place..][..count]),
            });
            start += count;
        }
        found
    }

    /// Adds finite volts. Every block but the last must have [`BLOCK`] samples.
    pub fn push_block(&mut self, volts: &[f32], converter: Option<Scale>) -> Result<(), OutOfMemory> {
        memory::reserve(&mut self.group_extremes, volts.len().div_ceil(GROUP))?;
        memory::reserve(&mut self.codes, volts.len())?;
        let at = self.codes.len();
        let block = match dispatch!(Level::new(), _ => self.try_as_codes(volts, converter)) {
            Some(scale) => Block::Codes { at, scale },
            None => {
                self.codes.truncate(at);
                memory::reserve(&mut self.floats, volts.len())?;
                self.floats.extend_from_slice(volts);
                Block::Floats { at: self.floats.len() - volts.len() }
            }
        };
        memory::push(&mut self.blocks, block)
    }

    /// Adds the extremes and the codes. Returns the scale if the codes are exact.
    #[inline(always)]
    fn try_as_codes(&mut self, volts: &[f32], converter: Option<Scale>) -> Option<Scale> {
        /// Adding this to a small float rounds it, and leaves the integer in the low bits.
        const ROUNDER: f32 = (3 << 22) as f32;
        let mut all = Extremes::NONE;
        let (groups, rest) = volts.as_chunks::<GROUP>();
        for group in groups {
            let extremes = Extremes::of(group);
            self.group_extremes.push(extremes);
            all = all.join(extremes);
        }
        if !rest.is_empty() {
            self.group_extremes.push(Extremes::of(rest));
            all = all.join(Extremes::of(rest));
        }
        let scale = converter.unwrap_or_else(|| Scale::decimal(all));
        let (zero, codes_per_volt) = (scale.zero as f32, scale.step.recip() as f32);
        let at = self.codes.len();
        self.codes.resize(at + volts.len(), 0);
        let mut is_exact = true;
        for (code, &volts) in self.codes[at..].iter_mut().zip(volts) {
            *code = ((volts - zero) * codes_per_volt + ROUNDER).to_bits() as i16;
            is_exact &= scale.volts((*code).into()) == volts;
        }
        is_exact.then_some(scale)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Checks that the volts come back, and returns how many are stored as codes.
    fn stored_as_codes(volts: &[f32], converter: Option<Scale>) -> usize {
        let mut samples = Samples::default();
        for block in volts.chunks(BLOCK) {
            samples.push_block(block, converter).unwrap();
        }
        assert!((0..samples.len()).map(|index| samples.at(index)).eq(volts.iter().copied()));
        assert_eq!(samples.extremes(5..volts.len()), Extremes::of(&volts[5..]));
        samples.codes.len()
    }

    #[test]
    fn millivolts_take_two_bytes() {
        let volts: Vec<f32> = (-32_000..32_000).map(|millivolts| (f64::from(millivolts) * 1e-3) as f32).collect();
        assert_eq!(stored_as_codes(&volts, None), volts.len());
    }

    #[test]
    fn a_converters_codes_take_two_bytes() {
        let scale = Scale { step: -8.719_31e-7, zero: 0.33 };
        let volts: Vec<f32> = (i16::MIN..=i16::MAX).map(|code| scale.volts(code.into())).collect();
        assert_eq!(stored_as_codes(&volts, Some(scale)), volts.len());
    }

    #[test]
    fn only_a_block_that_would_lose_a_digit_stays_floats() {
        let mut volts = vec![3.3; 3 * BLOCK];
        volts[BLOCK + 1] = 3.300_001;
        assert_eq!(stored_as_codes(&volts, None), 2 * BLOCK);
    }
}
