//! Keeps volts as codes of one or two bytes where that loses nothing, and as floats elsewhere.
//!
//! Most samples are small integers: a converter's codes, or millivolts printed with three decimals. Each block of
//! samples is turned into codes and back. It is stored as codes only if every sample comes back exactly. The codes
//! count from the lowest of their block, so a steady level with some noise takes one byte a sample.

use std::ops::Range;

use fearless_simd::{Level, Simd, dispatch, f32x16, prelude::*};

use super::extremes::Extremes;
use crate::capture::memory::{self, OutOfMemory};

pub const BLOCK: usize = 4096;
/// How many samples one entry of [`Samples::group_extremes`] covers.
pub const GROUP: usize = 64;

/// volts = code × step + zero
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct CodeScale {
    pub step: f64,
    pub zero: f64,
}

impl CodeScale {
    /// For values that are volts already.
    pub const VOLTS: Self = Self { step: 1.0, zero: 0.0 };

    #[inline(always)]
    pub fn volts(self, code: f64) -> f32 {
        (code * self.step + self.zero) as f32
    }

    pub fn times(self, factor: f64) -> Self {
        Self { step: self.step * factor, zero: self.zero * factor }
    }

    /// The nearest code, if that has fewer than 23 bits. Callers check it by turning it back into volts.
    #[inline(always)]
    fn code(self, volts: f32) -> i32 {
        /// Adding this to a small float rounds it, and leaves the integer in the low bits.
        const ROUNDER: f32 = (3 << 22) as f32;
        let sum = (volts - self.zero as f32) * self.step.recip() as f32 + ROUNDER;
        sum.to_bits().wrapping_sub(ROUNDER.to_bits()) as i32
    }

    /// The coarsest power of ten of which some samples from all over the block are multiples.
    fn decimal(volts: &[f32]) -> Option<Self> {
        const STEPS: [f64; 7] = [1.0, 1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6];
        const SAMPLES_TRIED: usize = 32;
        let tried = || volts.iter().step_by(volts.len() / SAMPLES_TRIED + 1);
        let mut scales = STEPS.into_iter().map(|step| Self { step, zero: 0.0 });
        scales.find(|scale| tried().all(|volts| scale.volts(scale.code(*volts).into()) == *volts))
    }
}

#[derive(Debug, Default)]
pub struct Samples {
    blocks: Vec<Block>,
    bytes: Vec<u8>,
    words: Vec<u16>,
    floats: Vec<f32>,
    len: usize,
    /// The scale of the last block of codes. The next block most likely has the same.
    last_scale: Option<CodeScale>,
    pub group_extremes: Vec<Extremes>,
}

#[derive(Debug, Clone, Copy)]
struct Block {
    form: Form,
    /// An index into the list of that form.
    at: usize,
    /// Added to each stored code.
    lowest_code: i32,
    scale: CodeScale,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Form {
    Bytes,
    Words,
    Floats,
}

impl Block {
    #[inline(always)]
    fn volts(&self, stored: impl Into<i32>) -> f32 {
        self.scale.volts(stored.into().wrapping_add(self.lowest_code).into())
    }

    fn extremes<T: Copy + Ord + Into<i32>>(&self, stored: &[T]) -> Extremes {
        let (low, high) =
            stored.iter().fold((stored[0], stored[0]), |(low, high), &code| (low.min(code), high.max(code)));
        Extremes::between(self.volts(low), self.volts(high))
    }

    /// Adds the codes to `list` if they are exact.
    #[inline(always)]
    fn try_storing<T: Copy + Default + Into<i32>>(
        &self,
        volts: &[f32],
        list: &mut Vec<T>,
        low_bits: impl Fn(i32) -> T,
    ) -> Result<bool, OutOfMemory> {
        memory::reserve(list, volts.len())?;
        list.resize(self.at + volts.len(), T::default());
        // No early exit, so that the compiler uses vector instructions.
        let mut is_exact = true;
        for (stored, &volts) in list[self.at..].iter_mut().zip(volts) {
            *stored = low_bits(self.scale.code(volts).wrapping_sub(self.lowest_code));
            is_exact &= self.volts(*stored) == volts;
        }
        if !is_exact {
            list.truncate(self.at);
        }
        Ok(is_exact)
    }
}

impl Samples {
    /// For volts that were calculated from codes with this scale.
    pub fn with_scale(scale: CodeScale) -> Self {
        Self { last_scale: Some(scale), ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// `index` must be less than the length.
    #[inline]
    pub fn at(&self, index: usize) -> f32 {
        let block = &self.blocks[index / BLOCK];
        let at = block.at + index % BLOCK;
        match block.form {
            Form::Bytes => block.volts(self.bytes[at]),
            Form::Words => block.volts(self.words[at]),
            Form::Floats => self.floats[at],
        }
    }

    /// Looks at every sample of the range, which must lie within the length.
    pub fn extremes(&self, range: Range<usize>) -> Extremes {
        let mut found = Extremes::NONE;
        let mut start = range.start;
        while start < range.end {
            let (block, place) = (&self.blocks[start / BLOCK], start % BLOCK);
            let count = (range.end - start).min(BLOCK - place);
            let stored = block.at + place..block.at + place + count;
            found = found.join(match block.form {
                Form::Bytes => block.extremes(&self.bytes[stored]),
                Form::Words => block.extremes(&self.words[stored]),
                Form::Floats => Extremes::of(&self.floats[stored]),
            });
            start += count;
        }
        found
    }

    /// Adds finite volts. Every block but the last must have [`BLOCK`] samples.
    pub fn push_block(&mut self, volts: &[f32]) -> Result<(), OutOfMemory> {
        let block = dispatch!(Level::new(), simd => self.store(simd, volts))?;
        self.len += volts.len();
        memory::push(&mut self.blocks, block)
    }

    // All that this calls is inlined, so that it is compiled for each set of vector instructions.
    #[inline(always)]
    fn store<S: Simd>(&mut self, simd: S, volts: &[f32]) -> Result<Block, OutOfMemory> {
        let extremes = self.add_group_extremes(simd, volts)?;
        for is_first_try in [true, false] {
            let scale = if is_first_try { self.last_scale } else { CodeScale::decimal(volts) };
            if let Some(scale) = scale
                && let Some(block) = self.try_as_codes(volts, extremes, scale)?
            {
                self.last_scale = Some(scale);
                return Ok(block);
            }
        }
        let at = self.floats.len();
        memory::reserve(&mut self.floats, volts.len())?;
        self.floats.extend_from_slice(volts);
        Ok(Block { form: Form::Floats, at, lowest_code: 0, scale: CodeScale::VOLTS })
    }

    /// Returns the extremes of the whole block.
    #[inline(always)]
    fn add_group_extremes<S: Simd>(&mut self, simd: S, volts: &[f32]) -> Result<Extremes, OutOfMemory> {
        let first = self.group_extremes.len();
        memory::reserve(&mut self.group_extremes, volts.len().div_ceil(GROUP))?;
        let (groups, rest) = volts.as_chunks::<GROUP>();
        for group in groups {
            let (a, b) = (f32x16::from_slice(simd, &group[..16]), f32x16::from_slice(simd, &group[16..32]));
            let (c, d) = (f32x16::from_slice(simd, &group[32..48]), f32x16::from_slice(simd, &group[48..]));
            let (min, max) = (a.min(b).min(c.min(d)).reduce_min(), a.max(b).max(c.max(d)).reduce_max());
            self.group_extremes.push(Extremes { min, max });
        }
        if !rest.is_empty() {
            self.group_extremes.push(Extremes::of(rest));
        }
        Ok(Extremes::join_all(&self.group_extremes[first..]))
    }

    #[inline(always)]
    fn try_as_codes(
        &mut self,
        volts: &[f32],
        extremes: Extremes,
        scale: CodeScale,
    ) -> Result<Option<Block>, OutOfMemory> {
        let (a, b) = (scale.code(extremes.min), scale.code(extremes.max));
        let block = |form, at| Block { form, at, lowest_code: a.min(b), scale };
        if a.abs_diff(b) <= u8::MAX.into() {
            let block = block(Form::Bytes, self.bytes.len());
            return Ok(block.try_storing(volts, &mut self.bytes, |code| code as u8)?.then_some(block));
        }
        if a.abs_diff(b) <= u16::MAX.into() {
            let block = block(Form::Words, self.words.len());
            return Ok(block.try_storing(volts, &mut self.words, |code| code as u16)?.then_some(block));
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Checks that the volts come back, and returns the form of each block.
    fn forms(mut samples: Samples, volts: &[f32]) -> Vec<Form> {
        for block in volts.chunks(BLOCK) {
            samples.push_block(block).unwrap();
        }
        assert!((0..samples.len()).map(|index| samples.at(index)).eq(volts.iter().copied()));
        assert_eq!(samples.extremes(5..volts.len()), Extremes::of(&volts[5..]));
        assert_eq!(samples.group_extremes, volts.chunks(GROUP).map(Extremes::of).collect::<Vec<_>>());
        samples.blocks.iter().map(|block| block.form).collect()
    }

    #[test]
    fn millivolts_take_one_byte_while_they_are_steady() {
        let millivolts = |n: usize| if n < BLOCK + 9 { -(n as f64 % 200.0) } else { 48_000.0 + n as f64 % 256.0 };
        let volts: Vec<f32> = (0..3 * BLOCK - 7).map(|n| (millivolts(n) * 1e-3) as f32).collect();
        assert_eq!(forms(Samples::default(), &volts), [Form::Bytes, Form::Words, Form::Bytes]);
    }

    #[test]
    fn a_converters_codes_take_two_bytes() {
        let scale = CodeScale { step: -8.719_31e-7, zero: 0.33 };
        let volts: Vec<f32> = (i16::MIN..=i16::MAX).map(|code| scale.volts(code.into())).collect();
        assert_eq!(forms(Samples::with_scale(scale), &volts), [Form::Words; 16]);
    }

    #[test]
    fn only_a_block_that_would_lose_a_digit_stays_floats() {
        let mut volts = vec![3.3; 3 * BLOCK];
        volts[BLOCK + 1] = 3.300_001;
        assert_eq!(forms(Samples::default(), &volts), [Form::Bytes, Form::Floats, Form::Bytes]);
    }
}
