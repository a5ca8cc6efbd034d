//! An analog channel, with a tree of minima and maxima so that searches and drawing skip what is flat.

use std::ops::Range;
use std::sync::Arc;

use super::Times;
use crate::time::Time;

/// How many entries of one level of the tree an entry of the next covers.
const FAN: usize = 64;

/// The lowest and the highest of some samples, in volts.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Extremes {
    pub min: f32,
    pub max: f32,
}

impl Extremes {
    const NONE: Self = Self { min: f32::INFINITY, max: f32::NEG_INFINITY };

    pub(super) fn of(volts: &[f32]) -> Self {
        // Comparisons, unlike `f32::min`, vectorise; there is no NaN to mind.
        let min = farthest(volts, Self::NONE.min, |a, b| if a < b { a } else { b });
        Self { min, max: farthest(volts, Self::NONE.max, |a, b| if a > b { a } else { b }) }
    }

    fn join(self, other: Self) -> Self {
        let min = if other.min < self.min { other.min } else { self.min };
        Self { min, max: if other.max > self.max { other.max } else { self.max } }
    }
}

/// Finite volts, one for each time, to be joined by straight lines.
#[derive(Debug)]
pub struct AnalogTrace {
    pub(super) times: Arc<Times>,
    volts: Vec<f32>,
    /// Level `n` has an entry for every `FAN.pow(n + 1)` samples.
    tree: Vec<Vec<Extremes>>,
    /// What a peak detector saw, where the trace is the middle of its pairs.
    pub(super) detected_peaks: Option<Extremes>,
}

impl AnalogTrace {
    pub fn new(times: Arc<Times>, volts: Vec<f32>) -> Self {
        let mut tree: Vec<Vec<Extremes>> = vec![volts.chunks(FAN).map(Extremes::of).collect()];
        while let Some(level) = tree.last().filter(|level| level.len() > 1) {
            tree.push(level.chunks(FAN).map(join_all).collect());
        }
        Self { times, volts, tree, detected_peaks: None }
    }

    pub fn times(&self) -> &Times {
        &self.times
    }

    pub fn sample_count(&self) -> usize {
        self.volts.len()
    }

    /// The volts of one sample, or 0 for an index past the end.
    pub fn sample(&self, index: usize) -> f32 {
        self.volts.get(index).copied().unwrap_or(0.0)
    }

    #[cfg(any(test, feature = "internals"))]
    pub fn samples(&self, range: Range<usize>) -> impl Iterator<Item = f32> {
        (range.start..range.end.min(self.sample_count())).map(|index| self.sample(index))
    }

    /// The lowest and highest voltage that the instrument recorded. A peak detector's lie outside the trace.
    pub fn peaks(&self) -> Option<Extremes> {
        self.detected_peaks.or_else(|| self.extremes(0..self.volts.len()))
    }

    pub fn volts_at(&self, time: Time) -> f32 {
        let next = self.times.count_until(time);
        match (next.checked_sub(1).and_then(|index| self.volts.get(index)), self.volts.get(next)) {
            (Some(&before), Some(&after)) => {
                let (from, to) = (self.times.at(next - 1), self.times.at(next));
                before + (after - before) * (time - from).ratio(to - from) as f32
            }
            (before, after) => before.or(after).copied().unwrap_or(0.0),
        }
    }

    /// An index just before `index`, by less than an eighth of `length`, at which ranges are quick to search.
    pub fn round_border(index: usize, length: usize) -> usize {
        let size = FAN.pow((length / 8).max(1).ilog(FAN));
        index - index % size
    }

    pub fn extremes(&self, samples: Range<usize>) -> Option<Extremes> {
        let (mut start, mut end) = (samples.start, samples.end.min(self.volts.len()));
        if start >= end {
            return None;
        }
        let mut found = Extremes::NONE;
        for depth in 0..=self.tree.len() {
            let entries = |range: Range<usize>| match depth {
                0 => Extremes::of(&self.volts[range]),
                _ => join_all(&self.tree[depth - 1][range]),
            };
            let (first, last) = (start.div_ceil(FAN), end / FAN);
            if first >= last {
                return Some(found.join(entries(start..end)));
            }
            found = found.join(entries(start..first * FAN)).join(entries(last * FAN..end));
            (start, end) = (first, last);
        }
        Some(found)
    }

    /// The first sample in the range that `wanted` accepts. Given extremes, it tells whether a sample
    /// between them could be accepted.
    pub fn find_first(&self, samples: Range<usize>, wanted: impl Fn(Extremes) -> bool) -> Option<usize> {
        let (mut index, end) = (samples.start, samples.end.min(self.volts.len()));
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
        let mut end = samples.end.min(self.volts.len());
        while end > samples.start {
            end -= match self.unwanted_block(end - 1, end, &wanted) {
                0 => return Some(end - 1),
                size => size,
            };
        }
        None
    }

    /// The size of the largest block that holds `index`, begins or ends at `border`, and has nothing wanted.
    #[inline]
    fn unwanted_block(&self, index: usize, border: usize, wanted: &impl Fn(Extremes) -> bool) -> usize {
        if wanted(Extremes { min: self.volts[index], max: self.volts[index] }) {
            return 0;
        }
        let mut size = 1;
        for level in &self.tree {
            if !border.is_multiple_of(size * FAN) || wanted(level[index / (size * FAN)]) {
                break;
            }
            size *= FAN;
        }
        size
    }
}

/// Eight at a time. The last eight may overlap the others, which changes no extreme.
#[inline]
fn farthest(volts: &[f32], none: f32, pick: impl Fn(f32, f32) -> f32) -> f32 {
    let Some(last) = volts.last_chunk::<8>() else { return volts.iter().copied().fold(none, pick) };
    let groups = volts.as_chunks::<8>().0.iter();
    let lanes = groups.fold(*last, |lanes, group| std::array::from_fn(|at| pick(lanes[at], group[at])));
    let [a, b, c, d] = std::array::from_fn(|at| pick(lanes[at], lanes[at + 4]));
    pick(pick(a, c), pick(b, d))
}

fn join_all(entries: &[Extremes]) -> Extremes {
    // Four at a time, so that no comparison waits for the one before it.
    let (groups, rest) = entries.as_chunks::<4>();
    let lanes =
        groups.iter().fold([Extremes::NONE; 4], |lanes, group| std::array::from_fn(|at| lanes[at].join(group[at])));
    lanes.iter().chain(rest).copied().fold(Extremes::NONE, Extremes::join)
}

#[cfg(test)]
mod tests {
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
