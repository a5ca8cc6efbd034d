//! Where a dragged edge may land. The judge itself is asked, so the band cannot disagree with it.

use super::{Finding, Status};
use crate::panel::{Constraint, ConstraintSource, Interval};
use crate::plan::{Drag, Influence, terms_of};
use crate::time::{Bounds, Time};

#[derive(Debug, Clone, PartialEq)]
pub struct Band {
    /// In order, with the worst status there of the results that the move affects.
    pub zones: Vec<(Bounds, Status)>,
    /// Where a limit is exactly met. A strict limit cannot be, so it is not among them.
    pub limits: Vec<Time>,
}

impl Band {
    pub fn of(drag: &Drag) -> Self {
        let mut limits = limit_times(drag);
        limits.retain(|(time, _)| drag.range.contains(*time));
        let strict: Vec<Time> = limits.iter().filter(|(_, is_strict)| *is_strict).map(|(time, _)| *time).collect();
        let mut limits: Vec<Time> = limits.into_iter().map(|(time, _)| time).collect();
        limits.dedup();
        let mut borders = vec![drag.range.low];
        borders.extend(limits.iter().copied().map(Some));
        borders.push(drag.range.high);
        let zones: Vec<Bounds> = borders.windows(2).map(|pair| Bounds { low: pair[0], high: pair[1] }).collect();
        let inside = |zone: &Bounds| match (zone.low, zone.high) {
            (Some(low), Some(high)) => low + (high - low) / 2,
            (low, high) => low.map(|low| low + Time::ms(1)).or(high.map(|high| high - Time::ms(1))).unwrap_or_default(),
        };
        let reports: Vec<Vec<Finding>> =
            zones.iter().map(|zone| super::plan(&drag.plan_at(inside(zone))).findings).collect();
        // What fails wherever this edge goes says nothing about where it should go.
        let is_affected = |at: usize| {
            reports
                .iter()
                .any(|other| (other[at].status, other[at].value) != (reports[0][at].status, reports[0][at].value))
        };
        let mut merged: Vec<(Bounds, Status)> = Vec::new();
        for (zone, findings) in zones.into_iter().zip(&reports) {
            let affected = findings.iter().enumerate().filter(|(at, _)| is_affected(*at));
            let status = affected.map(|(_, finding)| finding.status).max().unwrap_or(Status::Pass);
            match merged.last_mut() {
                Some((last, same)) if *same == status => last.high = zone.high,
                _ => merged.push((zone, status)),
            }
        }
        limits.retain(|time| !strict.contains(time) && merged.iter().any(|(zone, _)| zone.low == Some(*time)));
        Self { zones: merged, limits }
    }
}

/// Every place at which some result could change its status, in order, and whether the limit there is strict.
fn limit_times(drag: &Drag) -> Vec<(Time, bool)> {
    let (plan, panel) = (&drag.start, drag.start.panel());
    let printed = |limit: &Constraint| match limit.source {
        ConstraintSource::Parameter(id) => panel.parameter(id).limits().printed(),
        ConstraintSource::Sum(at) => panel.totals()[at].limits.printed(),
        ConstraintSource::Rule(_) | ConstraintSource::Order => limit.bounds,
    };
    let single = panel.constraints().into_iter().map(|limit| (vec![limit.interval], limit.bounds, printed(&limit)));
    let sums = panel.totals().iter().map(|total| {
        (total.parts.iter().map(|id| panel.interval(*id)).collect(), total.limits.window(), total.limits.printed())
    });
    let causes = plan.influences();
    let mut times = Vec::new();
    for (parts, window, printed) in single.chain(sums).collect::<Vec<(Vec<Interval>, Bounds, Bounds)>>() {
        let slope: i64 = parts.iter().map(|part| drag.slope(*part)).sum();
        let value: Time = parts.iter().map(|part| plan.length(*part)).sum();
        let reach = Influence::reach(&causes, &terms_of(parts)).outermost();
        for (limit, printed) in [window.low.zip(printed.low), window.high.zip(printed.high)].into_iter().flatten() {
            for stray in [reach.start, reach.end].into_iter().filter(|_| slope != 0) {
                times.push((plan.time(drag.edge) + (limit - value - stray) / slope, limit != printed));
            }
        }
    }
    times.sort();
    times
}
