//! Moving one edge, with what follows it.

use super::Plan;
use crate::panel::{EdgeId, Interval, Panel};
use crate::time::{Bounds, Time};

/// A move in progress. Every position is worked out from the plan as it was at the start.
#[derive(Debug, Clone)]
pub struct Drag {
    pub start: Plan,
    pub edge: EdgeId,
    moves: Vec<bool>,
    /// Where the edge can go without passing another edge of a signal that moves.
    pub range: Bounds,
}

impl Drag {
    pub fn new(plan: &Plan, edge: EdgeId, alone: bool) -> Self {
        let panel = plan.panel();
        // All of the next cycle hangs on its first edge.
        let handle = if panel.edge(edge).next { panel.cycle().to } else { edge };
        // Moving everything would change nothing.
        let moves = match alone || handle == panel.cycle().from {
            true => panel.edge_ids().map(|id| id == handle).collect(),
            false => followers(plan, handle),
        };
        let mut drag = Self { start: plan.clone(), edge, moves, range: Bounds::UNKNOWN };
        for order in panel.order() {
            let slack = plan.length(order.interval) - order.bounds.outermost().start;
            let (low, high) = (plan.time(edge) - slack, plan.time(edge) + slack);
            match drag.slope(order.interval) {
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
        let times = self.start.panel().edge_ids().map(|id| self.start.time(id) + shift * i64::from(self.moves[id.0]));
        self.start.with_times(times.collect()).unwrap_or_else(|_| self.start.clone())
    }
}

/// The edge itself, what is later, and what is measured from it; never what it is measured from.
fn followers(plan: &Plan, edge: EdgeId) -> Vec<bool> {
    let panel = plan.panel();
    let links: Vec<Interval> =
        panel.parameter_ids().map(|id| panel.interval(id)).chain(panel.order().iter().map(|c| c.interval)).collect();
    let after = reachable(panel, edge, &links);
    let backwards: Vec<Interval> = links.iter().map(|link| Interval { from: link.to, to: link.from }).collect();
    let before = reachable(panel, edge, &backwards);
    let follows = |id: EdgeId| id == edge || (!before[id.0] && (after[id.0] || plan.time(id) > plan.time(edge)));
    // Other ramps are the board's own, so they move whole or not at all.
    let keeps_its_shape = |id: EdgeId| {
        let mut ramp = panel.edge_ids().filter(|to| panel.is_ramp(Interval { from: id, to: *to }));
        let pulled = ramp.clone().any(|part| after[part.0]) && !ramp.clone().any(|part| before[part.0]);
        pulled || ramp.all(follows)
    };
    let moves = |id| if panel.is_ramp(Interval { from: id, to: edge }) { follows(id) } else { keeps_its_shape(id) };
    panel.edge_ids().map(moves).collect()
}

fn reachable(panel: &Panel, start: EdgeId, links: &[Interval]) -> Vec<bool> {
    let mut reached = vec![false; panel.edges().len()];
    let mut pending = vec![start];
    while let Some(edge) = pending.pop() {
        if !std::mem::replace(&mut reached[edge.0], true) {
            pending.extend(links.iter().filter(|link| link.from == edge).map(|link| link.to));
        }
    }
    reached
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
        for parameter in ["T1", "T2", "T3", "T4", "T9", "T11", "T13"] {
            assert_eq!(changed("b156rw01-v3", parameter, false), [parameter]);
        }
        assert_eq!(changed("b156rw01-v3", "T5", true), ["T5", "T6"]);
        assert_eq!(changed("b140xw03-v2", "T3", false), ["T3", "T9"]);
    }

    #[test]
    fn a_ramp_cannot_be_turned_round() {
        let plan = Plan::new(built_in("b156rw01-v3")).unwrap();
        let ramp = plan.panel().interval(crate::panel::ParameterId(0));
        assert_eq!(Drag::new(&plan, ramp.to, false).plan_at(Time::ms(-50)).length(ramp), crate::panel::TICK);
    }
}
