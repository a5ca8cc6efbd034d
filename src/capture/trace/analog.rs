//! An analog channel, with a tree of minima and maxima so that searches and drawing skip what is flat.

use std::ops::Range;

use super::extremes::Extremes;
use super::samples::{GROUP, Samples};
use super::times::Times;
use crate::time::Time;

/// Finite volts, one for each time, to be joined by straight lines.
#[derive(Debug)]
pub struct AnalogTrace {
    pub(super) times: Times,
    samples: Samples,
    /// Level `n` has an entry for every `GROUP.pow(n + 1)` samples.
    tree: Vec<Vec<Extremes>>,
    /// What a peak detector saw, where the trace is the middle of its pairs.
    pub(super) detected_peaks: Option<Extremes>,
}

impl AnalogTrace {
    #[cfg(any(test, feature = "internals"))]
    pub fn new(times: std::sync::Arc<Times>, volts: Vec<f32>) -> Self {
        let mut samples = Samples::default();
        for block in volts.chunks(super::samples::BLOCK) {
            samples.push_block(block).expect("a test's trace fits into memory");
        }
        Self::from_samples(Times::clone(&times), samples)
    }

    pub(super) fn from_samples(times: Times, mut samples: Samples) -> Self {
        let mut tree = vec![std::mem::take(&mut samples.group_extremes)];
        while let Some(level) = tree.last().filter(|level| level.len() > 1) {
            tree.push(level.chunks(GROUP).map(Extremes::join_all).collect());
        }
        Self { times, samples, tree, detected_peaks: None }
    }

    pub fn times(&self) -> &Times {
        &self.times
    }

    pub fn sample_count(&self) -> usize {
        self.samples.len()
    }

    /// The volts of one sample, or 0 for an index past the end.
    #[inline]
    pub fn sample(&self, index: usize) -> f32 {
        if index < self.samples.len() { self.samples.at(index) } else { 0.0 }
    }

    #[cfg(any(test, feature = "internals"))]
    pub fn samples(&self, range: Range<usize>) -> impl Iterator<Item = f32> {
        (range.start..range.end.min(self.sample_count())).map(|index| self.sample(index))
    }

    /// The lowest and highest voltage that the instrument recorded. A peak detector's lie outside the trace.
    pub fn peaks(&self) -> Option<Extremes> {
        self.detected_peaks.or_else(|| self.extremes(0..self.samples.len()))
    }

    /// On the line between the samples around `time`. Outside the trace, the nearest sample.
    pub fn volts_at(&self, time: Time) -> f32 {
        let next = self.times.count_until(time);
        if next == 0 || next >= self.sample_count() {
            return self.sample(next.saturating_sub(1));
        }
        let (before, after) = (self.sample(next - 1), self.sample(next));
        let (from, to) = (self.times.at(next - 1), self.times.at(next));
        before + (after - before) * (time - from).ratio(to - from) as f32
    }

    /// Moves the border of a range of `length` samples back to a border of the tree, where [`Self::extremes`] is
    /// quick. It moves by less than an eighth of `length`.
    pub fn round_border(index: usize, length: usize) -> usize {
        let size = GROUP.pow((length / 8).max(1).ilog(GROUP));
        index - index % size
    }

    pub fn extremes(&self, samples: Range<usize>) -> Option<Extremes> {
        let (mut start, mut end) = (samples.start, samples.end.min(self.samples.len()));
        if start >= end {
            return None;
        }
        let mut found = Extremes::NONE;
        for depth in 0..=self.tree.len() {
            // The ends of the range are taken from this level, and its middle from the next.
            let entries = |range: Range<usize>| match depth {
                0 => self.samples.extremes(range),
                _ => Extremes::join_all(&self.tree[depth - 1][range]),
            };
            let (first, last) = (start.div_ceil(GROUP), end / GROUP);
            if first >= last {
                return Some(found.join(entries(start..end)));
            }
            found = found.join(entries(start..first * GROUP)).join(entries(last * GROUP..end));
            (start, end) = (first, last);
        }
        Some(found)
    }

    /// The first sample in the range that `wanted` accepts. It is also called with the extremes of many samples, and
    /// must then tell whether one of them could be accepted.
    pub fn find_first(&self, samples: Range<usize>, wanted: impl Fn(Extremes) -> bool) -> Option<usize> {
        let (mut index, end) = (samples.start, samples.end.min(self.samples.len()));
        while index < end {
            index += match self.unwanted_block(index, index, &wanted) {
                0 => return Some(index),
                size => size,
            };
        }
        None
    }

    /// As [`Self::find_first`], from the other end.
    pub fn find_last(&self, samples: Range<usize>, wanted: impl Fn(Extremes) -> bool) -> Option<usize> {
        let mut end = samples.end.min(self.samples.len());
        while end > samples.start {
            end -= match self.unwanted_block(end - 1, end, &wanted) {
                0 => return Some(end - 1),
                size => size,
            };
        }
        None
    }

    /// How many samples a search can skip: the size of the largest block of the tree that holds `index`, begins or
    /// ends at `border`, and has nothing wanted. It is 0 if the sample at `index` is wanted.
    #[inline]
    fn unwanted_block(&self, index: usize, border: usize, wanted: &impl Fn(Extremes) -> bool) -> usize {
        let volts = self.samples.at(index);
        if wanted(Extremes { min: volts, max: volts }) {
            return 0;
        }
        let mut size = 1;
        for level in &self.tree {
            if !border.is_multiple_of(size * GROUP) || wanted(level[index / (size * GROUP)]) {
                break;
            }
            size *= GROUP;
        }
        size
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded(64))]
        #[test]
        fn the_tree_agrees_with_a_plain_scan(
            length in 1..9000usize, spikes in prop::collection::vec((0..9000usize, -5.0..5.0f32), 0..6),
            start in 0..9000usize, end in 0..9500usize,
        ) {
            let mut volts = vec![0.0; length];
            for (at, value) in spikes {
                volts[at % length] = value;
            }
            let trace = AnalogTrace::new(Arc::new((0..length as i64).map(Time::us).collect()), volts.clone());
            let inside = || start..end.min(length);
            prop_assert_eq!(trace.extremes(start..end).map(|e| e.max), inside().map(|i| volts[i]).reduce(f32::max));
            prop_assert_eq!(trace.extremes(start..end).map(|e| e.min), inside().map(|i| volts[i]).reduce(f32::min));
            prop_assert_eq!(trace.find_first(start..end, |e| e.max > 1.0), inside().find(|&i| volts[i] > 1.0));
            prop_assert_eq!(trace.find_last(start..end, |e| e.min < -1.0), inside().rfind(|&i| volts[i] < -1.0));
        }
    }
}
