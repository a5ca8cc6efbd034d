//! Chooses times for a panel's edges.
//!
//! A solver starts with what must hold. Then it is given wishes, the most important first. Each wish is met as nearly
//! as the earlier ones allow, so a later wish never undoes an earlier one. [`Solver::finish`] settles the rest.

use super::ramps::{self, Ramp};
use super::{Plan, PlanError};
use crate::panel::{
    Constraint, ConstraintSource, Direction, EdgeId, Interval, Kind, Network, Panel, ParameterId, Phase, Role, RuleGap,
    Signal, TICK,
};
use crate::time::{Bounds, Time};

/// How long a new plan shows a picture. No limit depends on it.
pub const IN_USE: Time = Time::ms(100);
/// For what the datasheet leaves open.
pub const USUAL_GAP: Time = Time::ms(20);
pub const USUAL_RAMP: Time = Time::ms(3);
const USUAL_OFF_TIME: Time = Time::ms(500);
/// Enough for a software delay, and for the ramp that a logic analyzer hides.
pub const USUAL_MARGIN: Time = Time::ms(15);
/// A row that ends on a ramp has at least this share of the ramp's length as its margin.
const MARGIN_OF_A_RAMP: f64 = 0.1;
/// If the limits cannot all have their whole margin at once, these shares of it are tried in turn.
const MARGIN_SHARES: [f64; 5] = [1.0, 0.5, 0.2, 0.1, 0.02];

/// Half the width of a window, or `None` if it is open on one side.
pub fn half_of(window: Bounds) -> Option<Time> {
    Some(((window.high? - window.low?) / 2).floor_to(TICK))
}

pub struct Solver<'a> {
    pub panel: &'a Panel,
    network: Network,
    required: Vec<Constraint>,
    /// Two edges of the solver's own: the end of power-on and the start of power-off.
    pub in_use: Interval,
}

impl<'a> Solver<'a> {
    pub fn new(panel: &'a Panel, required: &[Constraint]) -> Result<Self, PlanError> {
        let count = panel.edges().len();
        let Some(network) = Network::of(count + 2, required) else {
            let conflict = Network::conflict(count, required);
            return Err(PlanError::Conflict(conflict.iter().map(|constraint| constraint.name.clone()).collect()));
        };
        let in_use = Interval { from: EdgeId(count), to: EdgeId(count + 1) };
        Ok(Self { panel, network, required: required.to_vec(), in_use })
    }

    pub fn prefer(&mut self, interval: Interval, value: Time) {
        self.network.wish(interval, Bounds::exactly(value));
    }

    /// As [`Self::prefer`], for a row. The ramps must be settled.
    pub fn prefer_row(&mut self, id: ParameterId, value: Time) {
        let (row, cycle) = (self.panel.interval(id), self.panel.cycle());
        if !self.panel.edge(row.to).next {
            return self.prefer(row, value);
        }
        // The network holds the row's limits up to the start of the next cycle, and the row may end a little earlier,
        // at the foot of the supply's ramp. Keep the same value, and so the same margin, up to there.
        let to_start = Interval { to: cycle.to, ..row };
        if self.panel.is_ramp(Interval { from: row.to, to: cycle.to }) {
            let early_by = self.network.range(Interval { from: self.panel.in_this_cycle(row.to), to: cycle.from });
            let value = self.network.range(to_start).nearest(value);
            self.prefer(to_start, value + early_by.nearest(Time::ZERO).max(Time::ZERO));
        }
    }

    pub fn prefer_at_least(&mut self, interval: Interval, least: Time) {
        self.network.wish(interval, Bounds::at_least(least));
    }

    fn edges_in(&self, phase: Phase) -> Vec<EdgeId> {
        let panel = self.panel;
        panel.edge_ids().filter(|id| panel.phase(*id) == phase && !panel.edge(*id).next).collect()
    }

    /// Puts all of power-on first, then `gap`, and then all of power-off.
    pub fn keep_phases_apart(&mut self, gap: Time) {
        for edge in self.edges_in(Phase::PowerOn) {
            self.prefer_at_least(Interval { from: edge, to: self.in_use.from }, Time::ZERO);
        }
        for edge in self.edges_in(Phase::PowerOff) {
            self.prefer_at_least(Interval { from: self.in_use.to, to: edge }, Time::ZERO);
        }
        self.prefer(self.in_use, gap);
    }

    /// Narrows the window of every row and sum that is not yet settled, by the margin that `margin` gives for it.
    pub fn leave_margins(&mut self, margin: impl Fn(&Constraint) -> Time) {
        let mut open: Vec<&Constraint> = self.required.iter().collect();
        open.retain(|limit| matches!(limit.source, ConstraintSource::Parameter(_) | ConstraintSource::Sum(_)));
        open.retain(|limit| half_of(self.network.range(limit.interval)) != Some(Time::ZERO));
        let mut wanted: Vec<(&Constraint, Time)> = Vec::new();
        for limit in open {
            // A row with only a maximum, such as a rise time, often cannot go below zero either.
            let low = limit.bounds.low.or(self.network.range(limit.interval).low);
            let most = half_of(Bounds { low, ..limit.bounds }).unwrap_or(Time::LIMIT);
            wanted.push((limit, margin(limit).min(most)));
        }
        let narrow = |network: &mut Network, (limit, margin): (&Constraint, Time), share: f64| {
            let room = margin.scaled(share).floor_to(TICK);
            // A strict limit's window starts one tick past the printed figure. Count the margin from the figure.
            let low = limit.bounds.low.map(|low| low.max((low + room).floor_to(TICK * 2)));
            network.require(limit.interval, Bounds { low, high: limit.bounds.high.map(|high| high - room) })
        };
        // First all rows get the same share, so that rows which compete for room divide it fairly.
        for share in MARGIN_SHARES {
            let mut network = self.network.clone();
            if wanted.iter().all(|row| narrow(&mut network, *row, share)) {
                self.network = network;
                break;
            }
        }
        // Then each takes more where it can, so that a few tight rows do not cost the others their margins.
        for share in MARGIN_SHARES.into_iter().rev() {
            for row in &wanted {
                narrow(&mut self.network, *row, share);
            }
        }
    }

    /// Pulses, and waits between two commands, that lie within one phase.
    fn pulses_and_pauses(&self) -> Vec<Interval> {
        let panel = self.panel;
        let mut pairs = panel.ordered_pairs();
        pairs.retain(|pair| panel.edge(pair.from).level.is_none() && panel.phase(pair.from) == panel.phase(pair.to));
        pairs
    }

    /// Keeps a pulse, or a wait between two commands, from shrinking to nothing where no row limits it.
    pub fn keep_pulses_wide(&mut self, least: Time) {
        let panel = self.panel;
        for pair in self.pulses_and_pauses() {
            if panel.parameter_ids().all(|id| panel.interval(id) != pair) {
                self.prefer_at_least(pair, least);
            }
        }
    }

    /// Settles every ramp as a straight one. `wanted` gives the value wished for a row that lies on a ramp.
    pub fn choose_ramps(&mut self, wanted: impl Fn(ParameterId) -> Time) {
        let panel = self.panel;
        for ramp in Ramp::all_of(panel) {
            let mut length = USUAL_RAMP;
            let own_row = panel.parameter_ids().find(|id| ramp.holds(panel.interval(*id)));
            if let Some(row) = own_row.filter(|row| ramp.share_of(panel.interval(*row)) > 0.0) {
                let (part, share) = (panel.interval(row), ramp.share_of(panel.interval(row)));
                length = ramp.possible_length(&self.network, wanted(row).scaled(1.0 / share));
                // The row is settled first, so that its value is the round one.
                self.prefer(part, if part == ramp.main { length } else { length.scaled(share).round_to(TICK) });
            }
            ramp.straighten(&mut self.network, length.round_to(TICK));
        }
    }

    /// Settles every ramp as `plan` has it. One that has to change keeps its rows' values, and is otherwise straight.
    pub fn keep_ramps(&mut self, plan: &Plan) {
        let panel = self.panel;
        for ramp in Ramp::all_of(panel) {
            let mut unchanged = self.network.clone();
            if ramp.parts().all(|part| unchanged.require(part, Bounds::exactly(plan.length(part)))) {
                self.network = unchanged;
                continue;
            }
            for id in panel.parameter_ids().filter(|id| ramp.holds(panel.interval(*id))) {
                self.prefer(panel.interval(id), plan.value(id));
            }
            ramp.straighten(&mut self.network, plan.length(ramp.main));
        }
    }

    /// How long before this edge its signal is switched. The ramps must be settled.
    fn time_since_switching(&self, id: EdgeId) -> Time {
        let offset = |other: EdgeId| self.network.range(Interval { from: id, to: other }).nearest(Time::ZERO);
        -ramps::whole_span(self.panel, id, offset).start
    }

    /// A rule holds from the moment that a rail is switched, not only once its ramp has begun to show.
    pub fn keep_rule_for_switchings(&mut self, gap: &RuleGap, margin: Time) {
        self.prefer_at_least(gap.interval, self.time_since_switching(gap.interval.to) + margin);
    }

    /// A slow ramp is switched long before the point that a row measures. Where that could put the switching before
    /// that of the row's start, the row is lengthened, so that firmware acts in the datasheet's order.
    pub fn keep_row_for_switchings(&mut self, row: Interval, margin: Time) {
        if self.panel.edge(row.to).next || self.panel.is_ramp(row) {
            return;
        }
        let needed = self.time_since_switching(row.to) - self.time_since_switching(row.from);
        if self.network.range(row).low.is_some_and(|least| Time::ZERO <= least && least <= needed)
            && needed > Time::ZERO
        {
            self.prefer_at_least(row, (needed + margin).ceil_to(TICK));
        }
    }

    /// A point on a slow ramp is less sure, on the board and on the scope, than the usual margin allows for.
    pub fn leave_room_for_slow_ramps(&mut self, id: ParameterId) {
        let (panel, row) = (self.panel, self.panel.interval(id));
        let ramp_length = |point: EdgeId| {
            let edge = panel.edge(point);
            let length = || self.network.range(panel.ramp(edge.signal, edge.direction)).nearest(Time::ZERO);
            if edge.level.is_some() { length() } else { Time::ZERO }
        };
        let margin = ramp_length(row.from).max(ramp_length(row.to)).scaled(MARGIN_OF_A_RAMP).round_to(Time::ms(1));
        if let Some(min) = panel.parameter(id).min.filter(|_| margin > USUAL_MARGIN && !panel.edge(row.to).next) {
            self.prefer_at_least(row, min.time + margin);
        }
    }

    /// Keeps the rows' values, and then the times, as near to `plan`'s as they can be.
    pub fn stay_near(&mut self, plan: &Plan) {
        let panel = self.panel;
        self.keep_ramps(plan);
        for limit in panel.constraints().iter().filter(|limit| matches!(limit.source, ConstraintSource::Parameter(_))) {
            self.prefer(limit.interval, plan.length(limit.interval));
        }
        let supply = panel.on_period(panel.supply());
        for (phase, anchor) in [(Phase::PowerOn, supply.from), (Phase::PowerOff, supply.to)] {
            for edge in self.edges_in(phase) {
                let offset = Interval { from: anchor, to: edge };
                self.prefer(offset, plan.length(offset));
            }
        }
        let off_time = Interval { from: supply.to, to: panel.cycle().to };
        self.prefer(off_time, plan.length(off_time));
        let last_on = self.edges_in(Phase::PowerOn).into_iter().map(|id| plan.time(id)).max();
        let first_off = self.edges_in(Phase::PowerOff).into_iter().map(|id| plan.time(id)).min();
        self.keep_phases_apart(last_on.zip(first_off).map_or(IN_USE, |(on, off)| off - on));
    }

    /// Settles whatever is still open, and gives each edge's time. The ramps must be settled.
    pub fn finish(mut self) -> Vec<Time> {
        let panel = self.panel;
        let origin = panel.cycle().from;
        for pair in self.pulses_and_pauses() {
            self.prefer(pair, USUAL_GAP);
        }
        self.keep_backlight_innermost();
        self.place_inside_supply();
        self.prefer(Interval { from: panel.on_period(panel.supply()).to, to: panel.cycle().to }, USUAL_OFF_TIME);
        // Pulling each edge as early as it can go leaves no idle time but that in use.
        for edge in [self.in_use.from, self.in_use.to].into_iter().chain(panel.edge_ids()) {
            self.prefer(Interval { from: origin, to: edge }, Time::ZERO);
        }
        panel.edge_ids().map(|to| self.network.range(Interval { from: origin, to }).nearest(Time::ZERO)).collect()
    }

    /// Where the rows leave it open, the backlight comes on last and goes off first, which hides any flash.
    fn keep_backlight_innermost(&mut self) {
        let panel = self.panel;
        let Some(backlight) = panel.signal_with(Role::Backlight) else { return };
        let lit = panel.on_period(backlight);
        for edge in panel.edge_ids().filter(|id| panel.edge(*id).signal != backlight && !panel.edge(*id).next) {
            match panel.phase(edge) {
                Phase::PowerOn => self.prefer_at_least(Interval { from: edge, to: lit.from }, USUAL_GAP),
                Phase::PowerOff if panel.is_driven_by_panel(panel.edge(edge).signal) => {}
                Phase::PowerOff => self.prefer_at_least(Interval { from: lit.to, to: edge }, USUAL_GAP),
            }
        }
    }

    /// Where no row ties another of the panel's rails to the supply, it is switched on after the supply is up, and is
    /// down before the supply is switched off.
    pub fn keep_rails_inside_supply(&mut self, margin: Time) {
        let (panel, supply) = (self.panel, self.panel.supply());
        let (up, down) = (panel.ramp(supply, Direction::On).to, panel.ramp(supply, Direction::Off).from);
        let feeds_panel = |signal: &Signal| signal.kind == Kind::Rail && signal.role != Role::BacklightSupply;
        for rail in panel.signal_ids().filter(|id| *id != supply && feeds_panel(panel.signal(*id))) {
            let period = panel.on_period(rail);
            for gap in [Interval { from: up, to: period.from }, Interval { from: period.to, to: down }] {
                if self.network.range(gap) == Bounds::UNKNOWN {
                    self.prefer_at_least(gap, self.time_since_switching(gap.to) + margin);
                }
            }
        }
    }

    /// Signals that no row ties to the supply come on after it in the order of the file, and go off in reverse.
    fn place_inside_supply(&mut self) {
        let (panel, supply) = (self.panel, self.panel.supply());
        let (up, down) = (panel.ramp(supply, Direction::On).to, panel.ramp(supply, Direction::Off).from);
        let least_before_down = USUAL_GAP.max(self.time_since_switching(down) + USUAL_MARGIN);
        let others = panel.signal_ids().filter(|id| *id != supply && panel.edges_of(*id).next().is_some());
        // Each gap, with the least that it should be and the value that it should have.
        let mut gaps: Vec<(Interval, Time, Time)> = Vec::new();
        for (place, signal) in (1..).zip(others) {
            let Interval { from: first, to: last } = panel.on_period(signal);
            if panel.phase(first) == Phase::PowerOn {
                gaps.push((Interval { from: up, to: first }, USUAL_GAP, USUAL_GAP * place));
            }
            if panel.phase(last) == Phase::PowerOff && panel.signal(signal).role == Role::Output {
                // The panel stops driving its outputs when its supply drops.
                gaps.push((Interval { from: down, to: last }, Time::ZERO, Time::ZERO));
            } else if panel.phase(last) == Phase::PowerOff {
                gaps.push((Interval { from: last, to: down }, least_before_down, USUAL_GAP * place));
            }
        }
        // Rows may chain several signals together. All of the chain must fit before one of them is placed.
        for (gap, least, _) in &gaps {
            self.prefer_at_least(*gap, *least);
        }
        for (gap, _, value) in gaps {
            self.prefer(gap, value);
        }
    }
}
