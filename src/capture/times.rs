//! A rising list of times.

use std::ops::Range;

use crate::time::Time;

/// Times that never decrease.
#[derive(Debug, Default, Clone)]
pub struct Times(Vec<Time>);

impl Times {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The time at `index`, or the last one for an index past the end.
    pub fn at(&self, index: usize) -> Time {
        self.0.get(index).or(self.0.last()).copied().unwrap_or_default()
    }

    /// How many times are at or before `time`.
    pub fn count_until(&self, time: Time) -> usize {
        self.0.partition_point(|t| *t <= time)
    }

    pub fn iter(&self, range: Range<usize>) -> impl Iterator<Item = Time> {
        self.0.get(range).unwrap_or_default().iter().copied()
    }
}

impl FromIterator<Time> for Times {
    fn from_iter<I: IntoIterator<Item = Time>>(times: I) -> Self {
        Self(times.into_iter().collect())
    }
}
