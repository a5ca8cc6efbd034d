//! Moving one edge, with what follows it.

use super::Plan;
use super::ramps::is_foot_or_top;
use crate::panel::{EdgeId, Interval, TICK};
use crate::time::{Bounds, Time};

/// The shortest part of a ramp that still has a different microsecond for each percent.
const SHORTEST_STRETCHED_PART: Time = Time::us(100);

/// A move in progress. Every position is worked out from the plan as it was at the start.
#[derive(Debug, Clone)]
pub struct Drag {
    pub start: Plan,
    pub edge: EdgeId,
    /// By [`EdgeId`]: whether it moves with the dragged edge.
    moves: Vec<bool>,
    /// If the drag stretches a ramp with more than two points: those of them that rows use, in order.
    /// The ramp's other points stay on the straight lines through these.
    used_points: Vec<EdgeId>,
    /// Where the edge can go without passing another edge of a signal that moves.
    pub range: Bounds,
}

impl Drag {
    pub fn new(plan: &Plan, edge: EdgeId, alone: bool) -> Self {
        let panel = plan.panel();
        // The edges of the next cycle can only move together, by moving its start.
        let handle = if panel.edge(edge).next { panel.cycle().to } else { edge };
        // Everything follows the start of the cycle, and moving everything would change nothing.
        let starts_cycle = panel.edges_with(panel.cycle().from).any(|id| id == handle) && handle <= panel.cycle().from;
        let mut moves: Vec<bool> = if alone || starts_cycle {
            panel.edge_ids().map(|id| id == handle).collect()
        } else {
            followers(plan, handle)
        };
        // A ramp's foot and top go with the point next to them. Left behind, they would stop it almost at once.
        for end in panel.edges_with(handle).filter(|id| is_foot_or_top(panel, *id) && id.0.abs_diff(handle.0) == 1) {
            moves[end.0] = true;
        }
        let mut drag = Self { start: plan.clone(), edge, moves, used_points: Vec::new(), range: Bounds::UNKNOWN };
        drag.used_points = drag.points_that_shape_ramp(handle);
        // Pairs that must stay in order, each with the least time between them.
        let mut pairs: Vec<(Interval, Time)> = panel.ordered_pairs().into_iter().map(|pair| (pair, TICK)).collect();
        if !drag.used_points.is_empty() {
            pairs.retain(|(pair, _)| !(panel.is_ramp(*pair) && panel.is_ramp(Interval { from: handle, ..*pair })));
            for ends in drag.used_points.windows(2) {
                let part = Interval { from: ends[0], to: ends[1] };
                pairs.push((part, SHORTEST_STRETCHED_PART.min(plan.length(part))));
            }
        }
        for (pair, least) in pairs {
            let slack = plan.length(pair) - least;
            let (low, high) = (plan.time(edge) - slack, plan.time(edge) + slack);
            match drag.slope(pair) {
                1 => drag.range.low = drag.range.low.max(Some(low)),
                -1 => drag.range.high = Some(drag.range.high.map_or(high, |old| old.min(high))),
                _ => {}
            }
        }
        drag
    }

    /// By how much the interval grows for each unit that the edge moves later: 1, 0 or -1.
    pub fn slope(&self, interval: Interval) -> i64 {
        i64::from(self.moves[interval.to.0]) - i64::from(self.moves[interval.from.0])
    }

    /// The plan with the edge as near `time` as it can go.
    pub fn plan_at(&self, time: Time) -> Plan {
        let shift = self.range.nearest(time) - self.start.time(self.edge);
        let moved = |id: EdgeId| self.start.time(id) + shift * i64::from(self.moves[id.0]);
        let mut times: Vec<Time> = self.start.panel().edge_ids().map(moved).collect();
        if shift != Time::ZERO {
            self.straighten(&mut times);
        }
        self.start.with_times(times).unwrap_or_else(|_| self.start.clone())
    }

    /// The value for `used_points`.
    fn points_that_shape_ramp(&self, handle: EdgeId) -> Vec<EdgeId> {
        let panel = self.start.panel();
        let points: Vec<EdgeId> = panel.edges_with(handle).collect();
        let is_stretched = points.iter().any(|point| self.moves[point.0] != self.moves[handle.0]);
        if points.len() <= 2 || !is_stretched {
            return Vec::new();
        }
        let row_ends = || panel.parameter_ids().map(|id| panel.interval(id)).flat_map(|row| [row.from, row.to]);
        let is_used = |point: &EdgeId| *point == handle || row_ends().any(|end| panel.in_this_cycle(end) == *point);
        let mut used: Vec<EdgeId> = points.iter().copied().filter(is_used).collect();
        if used.iter().all(|point| self.moves[point.0]) {
            // Something has to hold the ramp's other end.
            used.extend(points.iter().find(|point| !self.moves[point.0]));
            used.sort();
        }
        used
    }

    fn straighten(&self, times: &mut [Time]) {
        let panel = self.start.panel();
        let [first, ..] = self.used_points[..] else { return };
        for point in panel.edges_with(first).filter(|point| !self.used_points.contains(point)) {
            let next = self.used_points.partition_point(|used| *used < point).clamp(1, self.used_points.len() - 1);
            let (from, to) = (self.used_points[next - 1], self.used_points[next]);
            let share = (panel.height(point) - panel.height(from)) / (panel.height(to) - panel.height(from));
            let time = times[from.0] + (times[to.0] - times[from.0]).scaled(share).round_to(TICK);
            // The next cycle starts at the same point of its ramp.
            if point == panel.cycle().from {
                times[panel.cycle().to.0] += time - self.start.time(point);
            }
            times[point.0] = time;
        }
    }
}

/// Which edges move with `dragged`: those that are measured from it, and those that come later.
/// An edge that `dragged` is measured from never moves.
fn followers(plan: &Plan, dragged: EdgeId) -> Vec<bool> {
    let panel = plan.panel();
    let links: Vec<Interval> =
        panel.parameter_ids().map(|id| panel.interval(id)).chain(panel.ordered_pairs()).collect();
    let backwards: Vec<Interval> = links.iter().map(|link| link.reversed()).collect();
    let (after, before) = (panel.reachable([dragged], &links), panel.reachable([dragged], &backwards));
    let follows = |id: EdgeId| id == dragged || (!before[id.0] && (after[id.0] || plan.time(id) > plan.time(dragged)));
    let moves = |id: EdgeId| {
        if panel.is_ramp(Interval { from: id, to: dragged }) {
            return follows(id);
        }
        // Any other ramp keeps its shape, so it moves whole or not at all.
        let is_pulled = panel.edges_with(id).any(|point| after[point.0]);
        let is_held = panel.edges_with(id).any(|point| before[point.0]);
        (is_pulled && !is_held) || panel.edges_with(id).all(follows)
    };
    panel.edge_ids().map(moves).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::panel::library::built_in;

    /// The parameters that change when the end of one is dragged 2 ms later.
    fn changed(panel: &str, parameter: &str, alone: bool) -> Vec<String> {
        let plan = Plan::new(built_in(panel)).unwrap();
        let panel = plan.panel();
        let edge = panel.interval(panel.parameter_named(parameter).unwrap()).to;
        let moved = Drag::new(&plan, edge, alone).plan_at(plan.time(edge) + Time::ms(2));
        panel
            .parameter_ids()
            .filter(|id| moved.value(*id) != plan.value(*id))
            .map(|id| panel.parameter(id).id.clone())
            .collect()
    }

    #[test]
    fn what_follows_moves_along_unless_the_edge_moves_alone() {
        for parameter in ["T1", "T2", "T5", "T10", "T11", "T13"] {
            assert_eq!(changed("b156rw01-v3", parameter, false), [parameter]);
        }
        assert_eq!(changed("b156rw01-v3", "T5", true), ["T5", "T6"]);
        assert_eq!(changed("b140xw03-v2", "T3", false), ["T3", "T9"]);
    }

    #[test]
    fn a_ramp_cannot_be_turned_round() {
        let plan = Plan::new(built_in("b156rw01-v3")).unwrap();
        let ramp = plan.panel().interval(crate::panel::ParameterId(0));
        assert_eq!(Drag::new(&plan, ramp.to, false).plan_at(Time::ms(-50)).length(ramp), TICK);
    }
}
