//! Sorts a panel's edges into power-on and power-off.
//!
//! Most signals come on in the first and go off in the second. The rows tell the exceptions: link training ends
//! before video starts, so its off edge belongs to power-on.

use super::{Direction, EdgeId, Interval, Limit, Panel, Phase, Role};
use crate::time::Time;

impl Panel {
    /// The phase of each edge, by [`EdgeId`].
    pub(super) fn find_phases(&self) -> Vec<Phase> {
        let mut links = self.ordered_pairs();
        for (row, interval) in self.parameters.iter().zip(&self.intervals) {
            let is_negative = |limit: Option<Limit>| limit.is_some_and(|limit| limit.time < Time::ZERO);
            if !is_negative(row.min) && !is_negative(row.max) {
                links.push(*interval);
            }
        }
        links.retain(|link| !self.edge(link.to).next);

        let after_use = self.reachable(self.edge_ids().filter(|id| self.always_powers_off(*id)), &links);
        let comes_on = |id: &EdgeId| self.edge(*id).direction == Direction::On && !after_use[id.0];
        // An edge belongs to power-on if it comes before one that does.
        let mut same_phase: Vec<Interval> = links.iter().map(|link| link.reversed()).collect();
        // It also does if it must come soon after one, because the panel may be in use for any length of time.
        for (row, interval) in self.parameters.iter().zip(&self.intervals) {
            if row.max.is_some() && !after_use[interval.to.0] && !self.edge(interval.to).next {
                same_phase.push(*interval);
            }
        }
        let before_use = self.reachable(self.edge_ids().filter(comes_on), &same_phase);
        before_use.into_iter().map(|before| if before { Phase::PowerOn } else { Phase::PowerOff }).collect()
    }

    fn always_powers_off(&self, id: EdgeId) -> bool {
        let edge = self.edge(id);
        let signal = self.signal(edge.signal);
        let is_needed_in_use = edge.signal == self.supply || matches!(signal.role, Role::Video | Role::Backlight);
        let is_last_off = edge.direction == Direction::Off && edge.nth == self.edge(self.on_period(edge.signal).to).nth;
        !edge.next && (signal.during == Some(Phase::PowerOff) || (is_needed_in_use && is_last_off))
    }

    /// For each edge, whether it is one of `starts` or a chain of `links` leads to it from one.
    pub fn reachable(&self, starts: impl IntoIterator<Item = EdgeId>, links: &[Interval]) -> Vec<bool> {
        let mut reached = vec![false; self.edges.len()];
        let mut pending = Vec::from_iter(starts);
        while let Some(edge) = pending.pop() {
            if !reached[edge.0] {
                reached[edge.0] = true;
                pending.extend(links.iter().filter(|link| link.from == edge).map(|link| link.to));
            }
        }
        reached
    }
}
