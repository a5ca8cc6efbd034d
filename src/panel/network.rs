//! Limits on the distances between edges, solved exactly: a simple temporal network.
//!
//! The network keeps, for every pair of edges, how far apart they can still be. Each new limit narrows all the pairs
//! that it affects, so the network always knows whether one more limit can hold.

use super::{EdgeId, Interval, ParameterId};
use crate::time::{Bounds, Time};

/// Bounds on the time from one edge to another.
#[derive(Debug, Clone)]
pub struct Constraint {
    /// For messages.
    pub name: String,
    pub source: ConstraintSource,
    pub interval: Interval,
    pub bounds: Bounds,
}

/// What asks for a constraint.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ConstraintSource {
    Parameter(ParameterId),
    /// An index into [`super::Panel::totals`].
    Sum(usize),
    /// An index into [`super::Panel::state_rules`].
    Rule(usize),
    /// The order of one signal's edges, or of the commands.
    Order,
}

/// Whatever has been required so far can all hold at once.
#[derive(Debug, Clone)]
pub struct Network {
    /// `most[a][b]` is the most by which `b` can follow `a`.
    most: Vec<Vec<Option<Time>>>,
}

impl Network {
    /// `None` if the constraints cannot all hold.
    pub fn of<'a>(edges: usize, constraints: impl IntoIterator<Item = &'a Constraint>) -> Option<Self> {
        let most = (0..edges).map(|a| (0..edges).map(|b| (a == b).then_some(Time::ZERO)).collect()).collect();
        let mut network = Self { most };
        constraints.into_iter().all(|c| network.require(c.interval, c.bounds)).then_some(network)
    }

    /// Some of the constraints that cannot all hold, where leaving out any one would let the rest hold.
    /// Empty if all can hold.
    pub fn conflict(edges: usize, constraints: &[Constraint]) -> Vec<&Constraint> {
        if Self::of(edges, constraints).is_some() {
            return Vec::new();
        }
        let mut needed: Vec<&Constraint> = constraints.iter().collect();
        for index in (0..needed.len()).rev() {
            let left_out = needed.remove(index);
            if Self::of(edges, needed.iter().copied()).is_some() {
                needed.insert(index, left_out);
            }
        }
        needed
    }

    /// The values that the interval can still take.
    pub fn range(&self, Interval { from, to }: Interval) -> Bounds {
        Bounds { low: self.most[to.0][from.0].map(|time| -time), high: self.most[from.0][to.0] }
    }

    /// Returns false, and changes nothing, if this cannot hold with the rest.
    pub fn require(&mut self, interval: Interval, bounds: Bounds) -> bool {
        let possible = bounds.meets(self.range(interval));
        if possible {
            self.cap(interval.from, interval.to, bounds.high);
            self.cap(interval.to, interval.from, bounds.low.map(|time| -time));
        }
        possible
    }

    /// Requires these bounds if they can hold, and otherwise the nearest value that can.
    pub fn wish(&mut self, interval: Interval, bounds: Bounds) {
        let range = self.range(interval);
        let [low, high] = [bounds.low, bounds.high].map(|side| side.map(|time| range.nearest(time)));
        self.require(interval, Bounds { low, high });
    }

    /// Lets `to` follow `from` by no more than `most`, and narrows every pair whose path runs through them.
    fn cap(&mut self, from: EdgeId, to: EdgeId, most: Option<Time>) {
        let Some(most) = most.filter(|most| self.most[from.0][to.0].is_none_or(|old| *most < old)) else { return };
        let onward = self.most[to.0].clone();
        for row in &mut self.most {
            let Some(to_start) = row[from.0] else { continue };
            for (cell, rest) in row.iter_mut().zip(&onward) {
                if let Some(through) = rest.map(|rest| to_start + most + rest) {
                    *cell = Some(cell.map_or(through, |old| old.min(through)));
                }
            }
        }
    }
}
