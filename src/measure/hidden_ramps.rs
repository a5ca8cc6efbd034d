//! A rail on a logic input. The input switches somewhere on a ramp that it does not show.

use super::signal::MeasuredSignal;
use crate::panel::{Direction, EdgeId, Panel, SignalId};
use crate::plan::Influence;
use crate::time::{Bounds, Time};

/// The longest ramp of a rail whose datasheet gives none. It is the usual limit of those that do.
const UNLIMITED_RAMP: Time = Time::ms(10);
/// The input is taken to switch between these shares of the rail's level.
const SWITCHES_FROM: f64 = 0.1;
const SWITCHES_TO: f64 = 0.9;

impl MeasuredSignal<'_> {
    /// Gives each period the panel's edges, all at the time of the switching. [`Self::influences`] moves them apart.
    pub(super) fn hide_ramps(&mut self, panel: &Panel) {
        let longest = |direction| self.probe.ramp.unwrap_or_else(|| ramp_limit(panel, self.id, direction));
        let ramps @ [rise, fall] = Direction::BOTH.map(longest);
        self.hidden_ramps = Some(ramps);
        for period in self.track.periods.iter_mut().map(|period| &mut period.edges) {
            let crossing = |id: EdgeId| {
                let direction = panel.edge(id).direction;
                let switching = period.edge(id, direction);
                // Below 10 % and above 90 %, a ramp may have any shape.
                let in_a_tail = !(SWITCHES_FROM..=SWITCHES_TO).contains(&panel.height(id));
                (id, if in_a_tail { switching.widened(ramps[direction as usize]) } else { switching })
            };
            period.crossings = panel.edges_of(self.id).map(crossing).collect();
            period.on.bounds = period.on.bounds + Bounds::between(-rise, Time::ZERO);
            period.off.bounds = period.off.bounds + Bounds::between(Time::ZERO, fall);
        }
    }

    /// At its extremes, a hidden ramp is at its longest and has either just ended or just begun when the input switches.
    pub(super) fn influences(&self, panel: &Panel) -> Vec<Influence> {
        let influence = |(direction, next): (Direction, bool)| {
            let ramp = self.hidden_ramp(direction)?;
            let is_on_it = |id: &EdgeId| {
                let edge = panel.edge(*id);
                (edge.signal, edge.direction, edge.next) == (self.id, direction, next)
            };
            let along = |id: EdgeId| {
                let from_start = match direction {
                    Direction::On => panel.height(id) - SWITCHES_FROM,
                    Direction::Off => SWITCHES_TO - panel.height(id),
                };
                from_start / (SWITCHES_TO - SWITCHES_FROM)
            };
            let case =
                |start: f64| panel.edge_ids().filter(is_on_it).map(|id| (id, ramp.scaled(start + along(id)))).collect();
            Some(Influence(vec![case(-1.0), case(0.0)]))
        };
        [(Direction::On, false), (Direction::Off, false), (Direction::On, true)]
            .into_iter()
            .filter_map(influence)
            .collect()
    }
}

fn ramp_limit(panel: &Panel, signal: SignalId, direction: Direction) -> Time {
    let rows = panel.parameter_ids().filter(|id| panel.interval(*id) == panel.ramp(signal, direction));
    rows.filter_map(|id| Some(panel.parameter(id).max?.time)).min().unwrap_or(UNLIMITED_RAMP)
}
