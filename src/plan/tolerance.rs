//! How far a real board's edges may be from the planned ones.
//!
//! One cause, such as a late delay, moves several edges by the same amount. An interval between two of those edges
//! does not change, so edges are not given ranges one by one: each cause is kept, and counted once in a sum.

use serde::{Deserialize, Serialize};

use super::{Plan, PlanError};
use crate::panel::{EdgeId, Interval};
use crate::store::is_default;
use crate::time::{Bounds, Time};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Tolerance {
    /// How much longer than asked each software delay may run.
    #[serde(skip_serializing_if = "is_default")]
    pub late: Time,
    /// How much slower or faster than planned each ramp may be.
    #[serde(skip_serializing_if = "is_default")]
    pub ramp_percent: u8,
}

impl Tolerance {
    pub const MOST_LATE: Time = Time::ms(10_000);
    pub const MOST_RAMP_PERCENT: u8 = 95;

    pub fn checked(self) -> Result<Self, PlanError> {
        if self.late < Time::ZERO || self.late > Self::MOST_LATE {
            return Err(PlanError::LateOutOfRange(self.late));
        }
        if self.ramp_percent > Self::MOST_RAMP_PERCENT {
            return Err(PlanError::RampVariesTooMuch);
        }
        Ok(self)
    }
}

/// A sum of edge times, each counted a whole number of times.
pub type Terms = Vec<(EdgeId, i64)>;

/// The sum of intervals. An edge at which one ends and another starts drops out.
pub fn terms_of(intervals: impl IntoIterator<Item = Interval>) -> Terms {
    let mut terms: Terms = Vec::new();
    for (edge, count) in intervals.into_iter().flat_map(|interval| [(interval.from, -1), (interval.to, 1)]) {
        match terms.iter_mut().find(|(other, _)| *other == edge) {
            Some((_, total)) => *total += count,
            None => terms.push((edge, count)),
        }
    }
    terms.retain(|(_, count)| *count != 0);
    terms
}

/// One cause of uncertainty, as a list of its extreme cases. Each case shifts some edges.
/// The case in which nothing shifts is always possible, and is not listed.
#[derive(Debug, Clone, PartialEq)]
pub struct Influence(pub Vec<Vec<(EdgeId, Time)>>);

impl Influence {
    /// How much independent causes together can add to a sum.
    pub fn reach(causes: &[Self], terms: &[(EdgeId, i64)]) -> Bounds {
        let count = |edge| terms.iter().find(|(other, _)| *other == edge).map_or(0, |(_, count)| *count);
        let effect = |case: &Vec<(EdgeId, Time)>| Bounds::exactly(case.iter().map(|(e, by)| *by * count(*e)).sum());
        let none = Bounds::exactly(Time::ZERO);
        causes.iter().fold(none, |total, cause| total + cause.0.iter().map(effect).fold(none, Bounds::hull))
    }
}

impl Plan {
    /// What the plan's tolerances can do to its edges.
    pub fn influences(&self) -> Vec<Influence> {
        let mut causes = Vec::new();
        if self.tolerance.late > Time::ZERO {
            causes.extend(self.late_delays());
        }
        if self.tolerance.ramp_percent > 0 {
            causes.extend(self.varying_ramps());
        }
        causes
    }

    /// One cause for each delay between two steps. A late delay puts off all that comes after it.
    fn late_delays(&self) -> Vec<Influence> {
        let panel = self.panel();
        let switched: Vec<Time> = panel.edge_ids().map(|id| self.switch_time(id)).collect();
        let mut instants: Vec<Time> = self.steps().iter().map(|step| step.at).collect();
        instants.extend(panel.edge_ids().filter(|id| panel.edge(*id).next).map(|id| switched[id.0]));
        instants.sort();
        instants.dedup();
        let delay_ending_at = |end: &Time| {
            let later = panel.edge_ids().filter(|id| switched[id.0] >= *end);
            Influence(vec![later.map(|id| (id, self.tolerance.late)).collect()])
        };
        instants.iter().skip(1).map(delay_ending_at).collect()
    }

    /// One cause for each ramp, which may be slower or faster. Its switching stays where it is.
    fn varying_ramps(&self) -> Vec<Influence> {
        let panel = self.panel();
        let share = f64::from(self.tolerance.ramp_percent) / 100.0;
        let points: Vec<EdgeId> = panel.edge_ids().filter(|id| panel.edge(*id).level.is_some()).collect();
        let stretched = |ramp: &[EdgeId], by: f64| {
            ramp.iter().map(|id| (*id, (self.time(*id) - self.switch_time(*id)).scaled(by))).collect()
        };
        let ramps = points.chunk_by(|from, to| panel.is_ramp(Interval { from: *from, to: *to }));
        ramps.map(|ramp| Influence(vec![stretched(ramp, share), stretched(ramp, -share)])).collect()
    }
}
