//! The ways in which panelseq proposes a plan. Each is a list of wishes for the [`Solver`], the most important first.

use std::sync::Arc;

use super::solver::{IN_USE, Solver, USUAL_GAP, USUAL_MARGIN, USUAL_RAMP, half_of};
use super::{Influence, Plan, PlanError, terms_of};
use crate::panel::{
    Basis, Constraint, ConstraintSource, EdgeId, Interval, Limits, Panel, ParameterId, TICK, WaitForPanel,
};
use crate::time::{Bounds, Time};

/// How often limits are narrowed for the tolerances before the search gives up. Two or three rounds are usual.
const MOST_ROUNDS: usize = 16;
/// Limits are narrowed in whole steps of this, so that rounding cannot keep the rounds going.
const NARROWING_STEP: Time = Time::us(10);
/// A margin takes at most this share of half a window, so that some of the window is left.
const MOST_OF_HALF_A_WINDOW: f64 = 0.6;
/// For a pulse that no row limits. Controllers ignore pulses of a few microseconds.
const SHORTEST_OPEN_PULSE: Time = Time::ms(1);

impl Plan {
    /// A passing plan with margin on every side.
    pub fn new(panel: Arc<Panel>) -> Result<Self, PlanError> {
        Self::blank(panel).with_usual_margins()
    }

    pub fn with_usual_margins(&self) -> Result<Self, PlanError> {
        let for_captures = self.panel().timed_for_captures();
        self.solve_passing(|solver| {
            let panel = solver.panel;
            solver.keep_phases_apart(IN_USE);
            solver.leave_margins(|limit| {
                // No software delay is part of a ramp, and a ramp far slower than any real one would mislead.
                let is_open_ramp = panel.is_ramp(limit.interval) && limit.bounds.high.is_none();
                usual_margin(limit.bounds, if is_open_ramp { USUAL_RAMP } else { USUAL_MARGIN })
            });
            // A capture of this plan will be judged by the slowest frame, so the margin is counted from that.
            for id in panel.parameter_ids() {
                if let Some(min) = for_captures.parameter(id).min.filter(|min| min.is_counted()) {
                    solver.prefer_at_least(
                        panel.interval(id),
                        min.time + usual_margin(Bounds::at_least(min.time), USUAL_MARGIN),
                    );
                }
            }
            solver.keep_pulses_wide(USUAL_MARGIN);
            solver.choose_ramps(|id| usual_value(panel, id));
            for gap in panel.rule_gaps().iter().filter(|gap| !gap.follows_from_rows) {
                solver.keep_rule_for_switchings(gap, USUAL_MARGIN);
            }
            for id in panel.parameter_ids() {
                solver.keep_row_for_switchings(panel.interval(id), USUAL_MARGIN);
                solver.leave_room_for_slow_ramps(id);
            }
            wait_for_slowest_panel(solver, USUAL_MARGIN, panel.waits_for_panel());
            // A row with no limit still shows which edge the figure draws first.
            for id in panel.parameter_ids().filter(|id| panel.parameter(*id).limits() == Limits::default()) {
                solver.prefer_at_least(panel.interval(id), usual_value(panel, id));
            }
            // Rows that only give an order take whatever the rows with figures leave.
            let (limited, open): (Vec<_>, Vec<_>) = panel.parameter_ids().partition(|id| !only_orders(panel, *id));
            for id in limited.into_iter().chain(open) {
                solver.prefer_row(id, usual_value(panel, id));
            }
        })
    }

    /// The shortest power-on, power-off and off time that keep `margin` from every limit.
    /// Ramps, and waits for the panel, stay as they are.
    pub fn fastest(&self, margin: Time) -> Result<Self, PlanError> {
        if margin < Time::ZERO {
            return Err(PlanError::NegativeMargin);
        }
        self.solve_passing(|solver| {
            let panel = solver.panel;
            solver.keep_ramps(self);
            for id in panel.parameter_ids().filter(|id| is_up_to_the_panel(panel, *id)) {
                solver.prefer(panel.interval(id), self.value(id));
            }
            solver.keep_phases_apart(IN_USE);
            solver.leave_margins(|limit| half_of(limit.bounds).map_or(margin, |half| margin.min(half)));
            for id in panel.parameter_ids().filter(|id| panel.parameter(*id).min.is_none()) {
                solver.prefer_at_least(panel.interval(id), margin);
            }
            solver.keep_pulses_wide(margin.max(SHORTEST_OPEN_PULSE));
            solver.keep_rails_inside_supply(margin);
            for gap in panel.rule_gaps().iter().filter(|gap| !gap.follows_from_rows) {
                solver.keep_rule_for_switchings(gap, margin);
            }
            wait_for_slowest_panel(solver, margin, panel.waits_for_events());
            // Only the order of rails is kept. Any other row is as short as its limit and the margin allow.
            for row in panel.parameter_ids().map(|id| panel.interval(id)) {
                if panel.edge(row.from).level.is_some() {
                    solver.keep_row_for_switchings(row, margin.max(TICK));
                }
            }
            let supply = panel.on_period(panel.supply());
            solver.prefer(Interval { from: supply.from, to: solver.in_use.from }, Time::ZERO);
            solver.prefer(Interval { from: solver.in_use.to, to: supply.to }, Time::ZERO);
            for id in panel.parameter_ids() {
                solver.prefer_row(id, Time::ZERO);
            }
        })
    }

    /// The nearest passing plan: what passes is kept, and what does not is moved just inside its limits.
    pub fn fixed(&self) -> Result<Self, PlanError> {
        self.fixed_with_margin(Time::ZERO)
    }

    /// As [`Self::fixed`], but a wait that misses its limit is moved `margin` inside it, where there is room.
    pub fn fixed_with_margin(&self, margin: Time) -> Result<Self, PlanError> {
        self.solve_passing(|solver| {
            solver.keep_ramps(self);
            if margin > Time::ZERO {
                let is_met = |limit: &Constraint| Bounds::exactly(self.length(limit.interval)).within(limit.bounds);
                solver.leave_margins(|limit| if is_met(limit) { Time::ZERO } else { margin });
            }
            for gap in self.panel().rule_gaps() {
                if !gap.follows_from_rows && self.length(gap.interval) < Time::ZERO {
                    solver.keep_rule_for_switchings(gap, margin);
                }
            }
            self.keep_link_and_events_in_order(solver, margin);
            solver.stay_near(self);
        })
    }

    /// What a passing plan needs besides its limits. Where this plan misses it, `margin` is added.
    fn keep_link_and_events_in_order(&self, solver: &mut Solver, margin: Time) {
        let panel = self.panel();
        let link = panel.parameter_ids().filter(|id| panel.only_orders_link(*id));
        let link = link.map(|id| (panel.interval(id), Time::ZERO));
        for (interval, least) in link.chain(panel.waits_for_events().map(|wait| (wait.interval, wait.least))) {
            solver.prefer_at_least(interval, if self.length(interval) < least { least + margin } else { least });
        }
    }

    /// Sets some parameters and keeps the others, whether or not the result passes.
    pub fn with_values(&self, values: &[(ParameterId, Time)]) -> Result<Self, PlanError> {
        let panel = self.panel();
        let mut required = panel.order();
        for &(id, value) in values {
            let own = panel.interval(id);
            // Only the start of the next cycle is free. Its other edges keep their distance from that.
            let interval = if panel.edge(own.to).next { Interval { to: panel.cycle().to, ..own } } else { own };
            let bounds = Bounds::exactly(value - self.length(Interval { from: interval.to, to: own.to }));
            let name = format!("{} = {value}", panel.parameter(id).id);
            required.push(Constraint { name, source: ConstraintSource::Parameter(id), interval, bounds });
        }
        let mut solver = Solver::new(panel, &required)?;
        solver.stay_near(self);
        self.with_times(solver.finish())
    }

    /// Takes the times that are given, and keeps this plan's intervals for the rest.
    pub fn with_edges(&self, known: &[(EdgeId, Time)]) -> Result<Self, PlanError> {
        let mut solver = Solver::new(self.panel(), &self.panel().order())?;
        if let [(first, first_time), others @ ..] = known {
            for (edge, time) in others {
                solver.prefer(Interval { from: *first, to: *edge }, *time - *first_time);
            }
        }
        solver.stay_near(self);
        self.with_times(solver.finish())
    }

    /// This plan for another version of its panel. Edges that both have keep their times.
    pub fn moved_to(&self, panel: Arc<Panel>) -> Result<Self, PlanError> {
        let old = self.panel();
        let time_of =
            |id| old.edge_ids().find(|own| old.edge_name(*own) == panel.edge_name(id)).map(|own| self.time(own));
        let known: Vec<_> = panel.edge_ids().filter_map(|id| Some((id, time_of(id)?))).collect();
        let usual = Self::new(panel.clone())?;
        let times = panel.edge_ids().map(|id| usual.time(id)).collect();
        self.blank_for(panel).with_times(times)?.with_edges(&known)
    }

    /// Finds a plan that meets the wishes, and passes even in the worst case of its tolerances.
    ///
    /// The worst case depends on the plan's own ramps and order. So each round solves, narrows the limits that the
    /// tolerances would break, and solves again.
    fn solve_passing(&self, wishes: impl Fn(&mut Solver)) -> Result<Self, PlanError> {
        let panel = self.panel();
        let limits = panel.constraints();
        let mut required = [limits.clone(), panel.order()].concat();
        for _ in 0..MOST_ROUNDS {
            let mut solver = Solver::new(panel, &required)?;
            wishes(&mut solver);
            let plan = self.with_times(solver.finish())?;
            let causes = plan.influences();
            let mut passes = true;
            for (limit, narrowed) in limits.iter().zip(&mut required) {
                let reach = plan.reach_of(limit, &causes);
                if !(Bounds::exactly(plan.length(limit.interval)) + reach).within(limit.bounds) {
                    passes = false;
                    let (reach, old) = (reach.outermost(), narrowed.bounds);
                    narrowed.name = format!("{} with the plan's tolerances", limit.name);
                    narrowed.bounds = Bounds {
                        low: limit.bounds.low.map(|low| (low - reach.start).ceil_to(NARROWING_STEP)).max(old.low),
                        high: limit.bounds.high.map(|high| (high - reach.end).floor_to(NARROWING_STEP)).min(old.high),
                    };
                }
            }
            if passes {
                return Ok(plan);
            }
        }
        Err(PlanError::TolerancesTooWide)
    }

    /// How far the value that is judged can be from the length of the constraint's interval.
    fn reach_of(&self, limit: &Constraint, causes: &[Influence]) -> Bounds {
        let judged = self.panel().judged_interval(limit);
        let difference = self.length(judged) - self.length(limit.interval);
        let reach = |interval| Influence::reach(causes, &terms_of([interval]));
        reach(limit.interval).hull(reach(judged) + Bounds::exactly(difference))
    }
}

/// Whether the row ends at something that the panel does in its own time.
fn is_up_to_the_panel(panel: &Panel, id: ParameterId) -> bool {
    panel.is_driven_by_panel(panel.edge(panel.interval(id).to).signal)
}

/// A plan has one time for what the panel does, but a real panel may take as long as its row allows.
/// Whatever must come after it is made to wait for that maximum.
fn wait_for_slowest_panel(solver: &mut Solver, margin: Time, waits: impl Iterator<Item = WaitForPanel>) {
    for wait in waits {
        solver.prefer_at_least(wait.interval, wait.least + margin);
    }
}

/// Whether the row gives only an order.
fn only_orders(panel: &Panel, id: ParameterId) -> bool {
    let row = panel.parameter(id);
    row.max.is_none() && row.min.is_some_and(|min| min.basis == Basis::Order)
}

/// What a new plan would like a row to be. The margins then move it away from a limit.
fn usual_value(panel: &Panel, id: ParameterId) -> Time {
    let row = panel.parameter(id);
    let wanted = if is_up_to_the_panel(panel, id) {
        // The board must wait for a panel that takes as long as it may.
        row.max.map(|max| max.time)
    } else {
        row.typ.or(row.min.map(|min| min.time))
    };
    wanted.unwrap_or(if panel.is_ramp(panel.interval(id)) { USUAL_RAMP } else { USUAL_GAP })
}

/// A tenth of the limit and at least `least`, where the window has room for that.
fn usual_margin(window: Bounds, least: Time) -> Time {
    let figure = window.low.or(window.high).unwrap_or_default();
    let wanted = (figure.abs() / 10).max(least);
    let room = half_of(window).map_or(wanted, |half| wanted.min(half.scaled(MOST_OF_HALF_A_WINDOW)));
    // Give up a little of the margin, so that the value is a round number.
    (figure + room).floor_to((room / 6).round_step()) - figure
}
