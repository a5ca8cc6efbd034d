//! A plan: a time for every edge of a panel.

use std::sync::Arc;

use super::Tolerance;
use crate::panel::{Direction, Edge, EdgeId, Interval, Kind, Mode, Panel, ParameterId, Role, SignalId};
use crate::time::{Span, Time};

/// Keeps every sum of a plan's times far from the largest time.
const FARTHEST: Time = Time::ms(86_400_000);

#[derive(Debug, Clone, PartialEq)]
pub struct Plan {
    panel: Arc<Panel>,
    /// By [`EdgeId`]. Each signal's edges are in order.
    times: Vec<Time>,
    /// The board or product that it is for.
    pub name: String,
    pub notes: String,
    pub tolerance: Tolerance,
    /// The video mode, where it is not the panel's default one.
    pub mode: Option<Mode>,
}

/// One thing that firmware does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Step {
    pub at: Time,
    pub signal: SignalId,
    pub direction: Direction,
}

impl Plan {
    /// Not a valid plan until it is given times.
    pub(super) fn blank(panel: Arc<Panel>) -> Self {
        let times = vec![Time::ZERO; panel.edges().len()];
        Self { panel, times, name: String::new(), notes: String::new(), tolerance: Tolerance::default(), mode: None }
    }

    /// This plan's name and settings, blank, for another panel.
    pub(super) fn blank_for(&self, panel: Arc<Panel>) -> Self {
        let mode = self.mode.filter(|_| panel.id == self.panel.id);
        Self { times: vec![Time::ZERO; panel.edges().len()], panel, mode, ..self.clone() }
    }

    pub(super) fn with_times(&self, times: Vec<Time>) -> Result<Self, String> {
        let mut plan = Self { times, ..self.clone() };
        let panel = &self.panel;
        let period = plan.length(panel.cycle());
        for id in panel.edge_ids().filter(|id| panel.edge(*id).next) {
            let twin = panel.in_this_cycle(id);
            plan.times[id.0] = plan.time(twin) + period;
        }
        if plan.times.iter().any(|time| time.abs() > FARTHEST) {
            return Err("a plan spans at most one day".to_owned());
        }
        match panel.order().into_iter().find(|order| !order.bounds.contains(plan.length(order.interval))) {
            Some(broken) => Err(format!("these times do not allow for {}", broken.name)),
            None => Ok(plan),
        }
    }

    /// The same ramps, switched at other times, with the next cycle starting `period` later.
    pub fn switched(&self, when: impl Fn(SignalId, Direction) -> Time, period: Time) -> Result<Self, String> {
        let time = |id: EdgeId| {
            let Edge { signal, direction, next, .. } = self.panel.edge(id);
            when(signal, direction) + self.time(id) - self.switch_time(id) + if next { period } else { Time::ZERO }
        };
        self.with_times(self.panel.edge_ids().map(time).collect())
    }

    pub fn panel(&self) -> &Arc<Panel> {
        &self.panel
    }

    /// The plan's own video mode, or else its panel's.
    pub fn mode_in_force(&self) -> Option<Mode> {
        self.mode.or(self.panel.default_mode())
    }

    pub fn time(&self, edge: EdgeId) -> Time {
        self.times[edge.0]
    }

    pub fn length(&self, interval: Interval) -> Time {
        self.time(interval.to) - self.time(interval.from)
    }

    pub fn value(&self, parameter: ParameterId) -> Time {
        self.length(self.panel.interval(parameter))
    }

    /// From where a signal leaves one level to where it reaches the other, with straight ramps.
    pub fn transition(&self, signal: SignalId, direction: Direction) -> Span {
        let ramp = self.panel.ramp(signal, direction);
        // 10 % to 90 % is eight tenths of the whole.
        let whole = Span::new(self.time(ramp.from), self.time(ramp.to)).widened(self.length(ramp) / 8);
        let edges = self.panel.edges_of(signal).filter(|id| self.panel.edge(*id).direction == direction);
        edges.fold(whole, |span, id| span.union(Span::new(self.time(id), self.time(id))))
    }

    /// When the signal is switched so as to give this edge.
    pub fn switch_time(&self, id: EdgeId) -> Time {
        let edge = self.panel.edge(id);
        let later = if edge.next { self.length(self.panel.cycle()) } else { Time::ZERO };
        self.transition(edge.signal, edge.direction).start + later
    }

    /// One cycle's switching, in order. What the panel itself drives is left out.
    pub fn steps(&self) -> Vec<Step> {
        let driven = self.panel.signal_ids().filter(|id| self.panel.signal(*id).role != Role::Output);
        let both = driven.flat_map(|signal| Direction::BOTH.map(|direction| (signal, direction)));
        let step = |(signal, direction)| Step { at: self.transition(signal, direction).start, signal, direction };
        let mut steps: Vec<Step> = both.map(step).collect();
        // Of steps at one instant, a signal goes on after those listed above it, and off before them.
        let rank = |step: &Step| step.signal.0 as i64 * if step.direction == Direction::On { 1 } else { -1 };
        steps.sort_by_key(|step| (step.at, step.direction, rank(step)));
        steps
    }

    /// The corners of a signal's waveform in one cycle, as times and heights from 0 to 1.
    pub fn outline(&self, signal: SignalId) -> Vec<(Time, f64)> {
        let mut corners = Vec::new();
        for (direction, before) in [(Direction::On, 0.0), (Direction::Off, 1.0)] {
            let Span { start, end } = self.transition(signal, direction);
            corners.push((start, before));
            if self.panel.signal(signal).kind == Kind::Rail {
                let edges = self.panel.edges_of(signal).filter(|id| self.panel.edge(*id).direction == direction);
                corners.extend(edges.map(|id| (self.time(id), self.panel.height(id))));
            }
            corners.push((end, 1.0 - before));
        }
        // A rail that falls before it has quite finished rising never reaches the top.
        let mut latest = -Time::LIMIT;
        for (time, _) in &mut corners {
            latest = latest.max(*time);
            *time = latest;
        }
        corners
    }

    /// From the first switching to the end of the next cycle's first ramp.
    pub fn span(&self) -> Span {
        let ramps = self.panel.edge_ids().map(|id| {
            let edge = self.panel.edge(id);
            let start = self.switch_time(id);
            Span::new(start, start + self.transition(edge.signal, edge.direction).length())
        });
        ramps.reduce(Span::union).unwrap_or_default()
    }
}
