//! One power cycle of a panel under a configuration: the schedule, with each switching tied to the panel's edges.

use std::ops::Range;

use super::{Configuration, Ramps, Schedule, Switching};
use crate::panel::{EdgeId, Interval, Kind, Panel, SignalId};
use crate::plan::{Influence, Plan, PlanError};
use crate::time::{Bounds, Span, Time};
use crate::timeline::{Moment, OnPeriod, Probing, SignalHistory, Timeline, Unseen};

pub struct Cycle<'a> {
    pub panel: &'a Panel,
    pub configuration: &'a Configuration,
    pub ramps: &'a Ramps,
    pub schedule: Schedule,
}

impl<'a> Cycle<'a> {
    pub fn new(panel: &'a Panel, configuration: &'a Configuration, ramps: &'a Ramps) -> Self {
        Self { panel, configuration, ramps, schedule: Schedule::new(configuration) }
    }

    pub fn switches(&self, signal: SignalId) -> bool {
        self.schedule.switchings.iter().any(|own| self.configuration.signal_of(own.line, self.panel) == Some(signal))
    }

    /// The switching that gives an edge, and its index. `None` if the configuration does not make the edge.
    fn switching_of(&self, id: EdgeId) -> Option<(usize, Switching)> {
        let edge = self.panel.edge(id);
        let gives_it = |own: &Switching| {
            own.direction == edge.direction && self.configuration.signal_of(own.line, self.panel) == Some(edge.signal)
        };
        self.schedule.switchings.iter().copied().enumerate().find(|(_, own)| gives_it(own))
    }

    /// How many pauses come before an edge. For an edge of the next cycle, that is all of this one's and more.
    pub fn pauses_before(&self, id: EdgeId) -> Option<usize> {
        let earlier = if self.panel.edge(id).next { self.schedule.pauses.len() } else { 0 };
        Some(earlier + self.switching_of(id)?.1.pauses_before)
    }

    /// The pauses of this cycle between an interval's edges, whichever of them comes first.
    pub fn pauses_within(&self, interval: Interval) -> Option<Range<usize>> {
        let (from, to) = (self.pauses_before(interval.from)?, self.pauses_before(interval.to)?);
        let count = self.schedule.pauses.len();
        Some(from.min(to).min(count)..from.max(to).min(count))
    }

    /// Whether the driver switches the interval's end before its start.
    pub fn is_reversed(&self, interval: Interval) -> bool {
        let place = |id: EdgeId| Some((self.panel.edge(id).next, self.switching_of(id)?.0));
        place(interval.from).zip(place(interval.to)).is_some_and(|(from, to)| to < from)
    }

    fn switch_time(&self, id: EdgeId) -> Option<Time> {
        let later = if self.panel.edge(id).next { self.schedule.period() } else { Time::ZERO };
        Some(self.switching_of(id)?.1.at + later)
    }

    /// The edges with exact waits and nominal ramps, and all that may differ from that as influences.
    pub fn timeline(&self) -> Timeline {
        let panel = self.panel;
        let moment = |id: EdgeId| match self.switch_time(id).map(|time| time + self.ramps.delay_of(panel, id)) {
            Some(time) => Moment::seen(time, Bounds::exactly(time)),
            None => Moment::unseen(Unseen::NotProbed, Bounds::UNKNOWN),
        };
        let history = |signal: SignalId| {
            if !self.switches(signal) {
                return SignalHistory::default();
            }
            let [on, off] = [panel.on_period(signal).from, panel.on_period(signal).to].map(moment);
            let span = Span::new(on.time.unwrap_or_default(), off.time.unwrap_or_default());
            let crossings = panel.edges_of(signal).map(|id| (id, moment(id))).collect();
            let periods = vec![OnPeriod { crossings, ..OnPeriod::between(on, off, span) }];
            SignalHistory {
                probing: Probing::Timing,
                ramp_hidden: panel.signal(signal).kind == Kind::Rail,
                nearby: periods.clone(),
                driven: periods.clone(),
                periods,
                ..SignalHistory::default()
            }
        };
        Timeline {
            edges: panel.edge_ids().map(moment).collect(),
            influences: [self.influences_of_pauses(), self.influences_of_ramps()].concat(),
            signals: panel.signal_ids().map(history).collect(),
            commands: Vec::new(),
            shows_power_on: true,
            shows_power_off: true,
            planned: true,
            supply_only: false,
            span: Span::new(Time::ZERO, self.schedule.period()),
        }
    }

    /// A pause that runs long or short moves all that comes after it.
    fn influences_of_pauses(&self) -> Vec<Influence> {
        let pauses = &self.schedule.pauses;
        let mut influences = Vec::new();
        for (at, pause) in pauses.iter().chain(pauses).enumerate() {
            let later = self.panel.edge_ids().filter(|id| self.pauses_before(*id).is_some_and(|count| count > at));
            let case = |length: Time| later.clone().map(|id| (id, length - pause.length)).collect();
            if pause.range.length() > Time::ZERO {
                influences.push(Influence(vec![case(pause.range.start), case(pause.range.end)]));
            }
        }
        influences
    }

    fn influences_of_ramps(&self) -> Vec<Influence> {
        let (panel, ramps) = (self.panel, self.ramps);
        let on_rails: Vec<EdgeId> = panel.edge_ids().filter(|id| panel.edge(*id).level.is_some()).collect();
        let mut influences = Vec::new();
        for points in on_rails.chunk_by(|from, to| panel.is_ramp(Interval { from: *from, to: *to })) {
            let case = |end: fn(Span) -> Time| {
                points.iter().map(|id| (*id, end(ramps.delays_of(panel, *id)) - ramps.delay_of(panel, *id))).collect()
            };
            influences.push(Influence(vec![case(|range| range.start), case(|range| range.end)]));
        }
        influences
    }

    /// A plan that switches as this configuration does. `base` gives the ramps, and all that is not switched here.
    pub fn to_plan(&self, base: &Plan) -> Result<Plan, PlanError> {
        let panel = self.panel;
        let is_free = |id: &EdgeId| !panel.edge(*id).next || *id == panel.cycle().to;
        let time_of = |id: EdgeId| Some((id, self.switch_time(id)? + base.time(id) - base.switch_time(id)));
        let mut known: Vec<(EdgeId, Time)> = panel.edge_ids().filter(is_free).filter_map(time_of).collect();
        // With no off time, the supply would rise before it had fallen, and no plan can show that.
        let fallen = known.iter().filter(|(id, _)| panel.edges_of(panel.supply()).any(|own| own == *id));
        let fallen = fallen.map(|(_, time)| *time).max();
        for (id, time) in &mut known {
            if let Some(fallen) = fallen.filter(|_| *id == panel.cycle().to) {
                *time = (*time).max(fallen + crate::panel::TICK);
            }
        }
        base.with_edges(&known)
    }
}
