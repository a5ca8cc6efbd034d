//! How far real edges may stray from planned ones. Edges stray together, so a sum counts each cause once.

use serde::{Deserialize, Serialize};

use super::Plan;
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

    pub fn checked(self) -> Result<Self, String> {
        if self.late < Time::ZERO || self.late > Self::MOST_LATE {
            return Err(format!("a delay can be late by 0 ms to {}, not {}", Self::MOST_LATE, self.late));
        }
        if self.ramp_percent > Self::MOST_RAMP_PERCENT {
            return Err(format!("a ramp can vary by at most {} %", Self::MOST_RAMP_PERCENT));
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

/// One cause of uncertainty, as its extreme cases. Each case shifts some edges; no shift is a case too.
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
    pub fn influences(&self) -> Vec<Influence> {
        let panel = self.panel();
        let Tolerance { late, ramp_percent } = self.tolerance;
        let mut causes = Vec::new();
        if late > Time::ZERO {
            let switched: Vec<Time> = panel.edge_ids().map(|id| self.switch_time(id)).collect();
            let mut instants: Vec<Time> = self.steps().iter().map(|step| step.at).collect();
            instants.extend(panel.edge_ids().filter(|id| panel.edge(*id).next).map(|id| switched[id.0]));
            instants.sort();
            instants.dedup();
            // A late delay puts off all that comes after it.
            let after = |at: &Time| panel.edge_ids().filter(|id| switched[id.0] >= *at).map(|id| (id, late)).collect();
            causes.extend(instants.iter().skip(1).map(|at| Influence(vec![after(at)])));
        }
        if ramp_percent > 0 {
            let ids: Vec<EdgeId> = panel.edge_ids().filter(|id| panel.edge(*id).level.is_some()).collect();
            for ramp in ids.chunk_by(|from, to| panel.is_ramp(Interval { from: *from, to: *to })) {
                let shift = |id: &EdgeId, share| (*id, (self.time(*id) - self.switch_time(*id)).scaled(share));
                let case =
                    |sign: f64| ramp.iter().map(|id| shift(id, sign * f64::from(ramp_percent) / 100.0)).collect();
                causes.push(Influence(vec![case(1.0), case(-1.0)]));
            }
        }
        causes
    }
}
