//! A plan: a time for every edge of a panel.

use std::sync::Arc;

use super::{PlanError, Tolerance, ramps};
use crate::panel::{Direction, EdgeId, Interval, Kind, Mode, Panel, ParameterId, Phase, SignalId, TICK};
use crate::time::{Span, Time};

/// Keeps every sum of a plan's times far from the largest time.
const FARTHEST: Time = Time::ms(86_400_000);

#[derive(Debug, Clone, PartialEq)]
pub struct Plan {
    /// Its limits in frames and clocks are timed by this plan's video mode.
    panel: Arc<Panel>,
    /// By [`EdgeId`]. They meet [`Panel::order`].
    times: Vec<Time>,
    /// The video mode, where it is not the panel's default one.
    mode: Option<Mode>,
    /// The board or product that it is for.
    pub name: String,
    pub notes: String,
    pub tolerance: Tolerance,
}

/// One thing that firmware does: it switches a signal, or sends a command.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Step {
    pub at: Time,
    pub signal: SignalId,
    /// Always `On` for a command.
    pub direction: Direction,
    /// One of [`Panel::switchings`].
    pub edge: EdgeId,
    pub phase: Phase,
}

impl Plan {
    /// Not a valid plan until it is given times.
    pub(super) fn blank(panel: Arc<Panel>) -> Self {
        let mut plan = Self {
            times: vec![Time::ZERO; panel.edges().len()],
            panel,
            mode: None,
            name: String::new(),
            notes: String::new(),
            tolerance: Tolerance::default(),
        };
        plan.set_mode(None);
        plan
    }

    /// A blank plan for another panel, with this plan's name and settings.
    pub(super) fn blank_for(&self, panel: Arc<Panel>) -> Self {
        let mode = self.mode.filter(|_| panel.id == self.panel.id);
        let mut plan = Self { times: vec![Time::ZERO; panel.edges().len()], panel, ..self.clone() };
        plan.set_mode(mode);
        plan
    }

    /// Of the next cycle's times, only that of its start is read. The others follow from this cycle's.
    pub(super) fn with_times(&self, times: Vec<Time>) -> Result<Self, PlanError> {
        let mut plan = Self { times, ..self.clone() };
        let panel = &self.panel;
        let period = plan.length(panel.cycle());
        for id in panel.edge_ids().filter(|id| panel.edge(*id).next) {
            plan.times[id.0] = plan.time(panel.in_this_cycle(id)) + period;
        }
        if plan.times.iter().any(|time| time.abs() > FARTHEST) {
            return Err(PlanError::TooLong);
        }
        match panel.ordered_pairs().into_iter().find(|pair| plan.length(*pair) < TICK) {
            Some(Interval { from, to }) => {
                Err(PlanError::OutOfOrder { first: panel.edge_name(from), second: panel.edge_name(to) })
            }
            None => Ok(plan),
        }
    }

    /// The same ramps, switched at other times, with the next cycle starting `period` later.
    /// `when` gives the time of each of [`Panel::switchings`].
    pub fn switched_at(&self, when: impl Fn(EdgeId) -> Time, period: Time) -> Result<Self, PlanError> {
        let time = |id: EdgeId| {
            let in_cycle = when(self.panel.switching_of(id)) + self.time(id) - self.switch_time(id);
            if self.panel.edge(id).next { in_cycle + period } else { in_cycle }
        };
        self.with_times(self.panel.edge_ids().map(time).collect())
    }

    pub fn panel(&self) -> &Arc<Panel> {
        &self.panel
    }

    /// The plan's own video mode. `None` if it uses its panel's.
    pub fn mode(&self) -> Option<Mode> {
        self.mode
    }

    /// The edges stay where they are, and limits in frames or clocks change with the mode.
    pub fn set_mode(&mut self, mode: Option<Mode>) {
        self.mode = mode;
        if self.panel.has_counted_limits() {
            self.panel = Arc::new(self.panel.timed_for(self.mode_in_force()));
        }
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

    /// The rows that have another value in `other`. There are none if that is for another panel.
    pub fn rows_changed_in<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = ParameterId> + 'a {
        let is_comparable = self.panel() == other.panel();
        self.panel().parameter_ids().filter(move |id| is_comparable && self.value(*id) != other.value(*id))
    }

    /// The transition of a signal's first on or last off.
    pub fn transition(&self, signal: SignalId, direction: Direction) -> Span {
        self.transition_of(self.panel.ramp(signal, direction).from)
    }

    /// From where a signal leaves one level to where it reaches the other, for the switching that gives this edge.
    pub fn transition_of(&self, id: EdgeId) -> Span {
        let Span { start, end } = ramps::whole_span(&self.panel, self.panel.in_this_cycle(id), |edge| self.time(edge));
        let later = if self.panel.edge(id).next { self.length(self.panel.cycle()) } else { Time::ZERO };
        Span::new(start + later, end + later)
    }

    /// When the signal is switched so as to give this edge.
    pub fn switch_time(&self, id: EdgeId) -> Time {
        self.transition_of(id).start
    }

    /// What firmware does in one cycle, in order. What the panel itself drives is left out.
    pub fn steps(&self) -> Vec<Step> {
        let panel = &self.panel;
        let mut steps = Vec::new();
        for id in panel.switchings().filter(|id| !panel.is_driven_by_panel(panel.edge(*id).signal)) {
            let (signal, direction) = (panel.edge(id).signal, panel.edge(id).direction);
            steps.push(Step { at: self.switch_time(id), signal, direction, edge: id, phase: panel.phase(id) });
        }
        // Of steps at one instant, a signal goes on after those listed above it, and off before them.
        let place_in_list = |step: &Step| match step.phase {
            Phase::PowerOn => step.signal.0,
            Phase::PowerOff => panel.signals.len() - step.signal.0,
        };
        steps.sort_by_key(|step| (step.at, step.phase, place_in_list(step)));
        steps
    }

    /// The corners of a signal's waveform in one cycle, as times and heights from 0 (off) to 1 (on).
    /// Empty for a signal that does not switch.
    pub fn outline(&self, signal: SignalId) -> Vec<(Time, f64)> {
        let panel = &self.panel;
        let kind = panel.signal(signal).kind;
        let mut corners = Vec::new();
        for id in panel.edges_of(signal).filter(|id| kind.switches() && panel.switching_of(*id) == *id) {
            let Span { start, end } = self.transition_of(id);
            let (before, after) = if panel.edge(id).direction == Direction::On { (0.0, 1.0) } else { (1.0, 0.0) };
            corners.push((start, before));
            if kind == Kind::Rail {
                corners.extend(panel.edges_with(id).map(|point| (self.time(point), panel.height(point))));
            }
            corners.push((end, after));
        }
        // A rail that falls before it has quite finished rising never reaches the top.
        let mut latest = -Time::LIMIT;
        for (time, _) in &mut corners {
            latest = latest.max(*time);
            *time = latest;
        }
        corners.dedup();
        corners
    }

    /// From the first switching to the end of the next cycle's first ramp.
    pub fn span(&self) -> Span {
        self.panel.edge_ids().map(|id| self.transition_of(id)).reduce(Span::union).unwrap_or_default()
    }
}
