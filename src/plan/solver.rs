//! Proposes times. Every method states what must hold, then wishes in falling order of importance.

use std::sync::Arc;

use super::{Influence, Plan, terms_of};
use crate::panel::{Constraint, Direction, EdgeId, Interval, Kind, Network, Panel, ParameterId, Role, TICK};
use crate::time::{Bounds, Time};

/// How long a new plan shows a picture. No limit depends on it.
const LIT: Time = Time::ms(100);
/// For what the datasheet leaves open.
const USUAL_GAP: Time = Time::ms(20);
const USUAL_RAMP: Time = Time::ms(3);
const USUAL_OFF_TIME: Time = Time::ms(500);

impl Plan {
    /// A passing plan with margin on every side.
    pub fn new(panel: Arc<Panel>) -> Result<Self, String> {
        Self::blank(panel).with_usual_margins()
    }

    pub fn with_usual_margins(&self) -> Result<Self, String> {
        self.solve_passing(|solver| {
            solver.keep_phases_apart(LIT);
            solver.leave_margins(usual_margin);
            for id in solver.panel.parameter_ids() {
                let parameter = solver.panel.parameter(id);
                // The board must wait for a panel that takes as long as it may.
                let slowest = is_up_to_the_panel(solver.panel, id);
                let limit = if slowest { parameter.max } else { parameter.min };
                let open = if solver.panel.is_ramp(solver.panel.interval(id)) { USUAL_RAMP } else { USUAL_GAP };
                solver.prefer(
                    solver.panel.interval(id),
                    parameter.typ.filter(|_| !slowest).or(limit.map(|l| l.time)).unwrap_or(open),
                );
            }
        })
    }

    /// The shortest power-on, power-off and off time that keep `margin` from every limit. Ramps, and waits for the panel, stay.
    pub fn fastest(&self, margin: Time) -> Result<Self, String> {
        self.solve_passing(|solver| {
            let panel = solver.panel;
            solver.keep_ramps(self);
            for id in panel.parameter_ids().filter(|id| is_up_to_the_panel(panel, *id)) {
                solver.prefer(panel.interval(id), self.value(id));
            }
            solver.keep_phases_apart(LIT);
            solver.leave_margins(|window| half_of(window).map_or(margin, |half| margin.min(half)));
            for id in panel.parameter_ids().filter(|id| panel.parameter(*id).min.is_none()) {
                solver.network.wish(panel.interval(id), Bounds::at_least(margin));
            }
            let supply = panel.on_period(panel.supply());
            solver.prefer(Interval { from: supply.from, to: solver.lit.from }, Time::ZERO);
            solver.prefer(Interval { from: solver.lit.to, to: supply.to }, Time::ZERO);
            for id in panel.parameter_ids() {
                solver.prefer(panel.interval(id), Time::ZERO);
            }
        })
    }

    /// The nearest passing plan: what passes is kept, and what does not is moved just inside its limits.
    pub fn fixed(&self) -> Result<Self, String> {
        self.solve_passing(|solver| solver.stay_near(self))
    }

    /// Sets some parameters and keeps the others, whether or not the result passes.
    pub fn with_values(&self, values: &[(ParameterId, Time)]) -> Result<Self, String> {
        let panel = self.panel();
        let mut required = panel.order();
        required.extend(values.iter().map(|(id, value)| {
            let own = panel.interval(*id);
            let interval = if panel.edge(own.to).next { Interval { to: panel.cycle().to, ..own } } else { own };
            let bounds = Bounds::exactly(*value - self.length(Interval { from: interval.to, to: own.to }));
            Constraint { name: format!("{} = {value}", panel.parameter(*id).id), interval, bounds }
        }));
        let mut solver = Solver::new(panel, &required)?;
        solver.stay_near(self);
        self.with_times(solver.finish())
    }

    /// Takes the times that are given, and keeps this plan's intervals for the rest.
    pub fn with_edges(&self, known: &[(EdgeId, Time)]) -> Result<Self, String> {
        let mut solver = Solver::new(self.panel(), &self.panel().order())?;
        for pair in known.windows(2) {
            solver.prefer(Interval { from: known[0].0, to: pair[1].0 }, pair[1].1 - known[0].1);
        }
        solver.stay_near(self);
        self.with_times(solver.finish())
    }

    /// This plan for another version of its panel. Edges that both have keep their times.
    pub fn moved_to(&self, panel: Arc<Panel>) -> Result<Self, String> {
        let old = self.panel();
        let time_of =
            |id| old.edge_ids().find(|own| old.edge_name(*own) == panel.edge_name(id)).map(|own| self.time(own));
        let known: Vec<_> = panel.edge_ids().filter_map(|id| Some((id, time_of(id)?))).collect();
        let usual = Self::new(panel.clone())?;
        let times = panel.edge_ids().map(|id| usual.time(id)).collect();
        self.blank_for(panel).with_times(times)?.with_edges(&known)
    }

    /// Worst cases depend on the plan's ramps and order, so limits are drawn in until a plan meets them with its own.
    fn solve_passing(&self, wishes: impl Fn(&mut Solver)) -> Result<Self, String> {
        let panel = self.panel();
        let limits = panel.constraints();
        let mut required = [limits.clone(), panel.order()].concat();
        for _ in 0..16 {
            let mut solver = Solver::new(panel, &required)?;
            wishes(&mut solver);
            let plan = self.with_times(solver.finish())?;
            let causes = plan.influences();
            let mut holds = true;
            for (limit, drawn_in) in limits.iter().zip(&mut required) {
                let reach = Influence::reach(&causes, &terms_of([limit.interval]));
                if !(Bounds::exactly(plan.length(limit.interval)) + reach).within(limit.bounds) {
                    holds = false;
                    let (reach, old) = (reach.outermost(), drawn_in.bounds);
                    drawn_in.name = format!("{} with the plan's tolerances", limit.name);
                    drawn_in.bounds = Bounds {
                        low: limit.bounds.low.map(|low| (low - reach.start).ceil_to(TICK * 10)).max(old.low),
                        high: limit.bounds.high.map(|high| (high - reach.end).floor_to(TICK * 10)).min(old.high),
                    };
                }
            }
            if holds {
                return Ok(plan);
            }
        }
        Err("no plan was found that passes with these tolerances; tighten them".to_owned())
    }
}

fn is_up_to_the_panel(panel: &Panel, id: ParameterId) -> bool {
    panel.signal(panel.edge(panel.interval(id).to).signal).role == Role::Output
}

fn half_of(window: Bounds) -> Option<Time> {
    Some(((window.high? - window.low?) / 2).floor_to(TICK))
}

/// Enough for a software delay and for the ramp that a logic analyzer hides, where the window has room.
fn usual_margin(window: Bounds) -> Time {
    let figure = window.low.or(window.high).unwrap_or_default();
    let wanted = (figure.abs() / 10).max(Time::ms(15));
    let room = half_of(window).map_or(wanted, |half| wanted.min(half.scaled(0.6)));
    // So that the value is a round one.
    (figure + room).floor_to((room / 6).round_step()) - figure
}

struct Solver<'a> {
    panel: &'a Panel,
    network: Network,
    required: Vec<Constraint>,
    /// Two edges of the solver's own: after all that turn on, and before all that turn off.
    lit: Interval,
}

impl<'a> Solver<'a> {
    fn new(panel: &'a Panel, required: &[Constraint]) -> Result<Self, String> {
        let count = panel.edges().len();
        let network = Network::of(count + 2, required).ok_or_else(|| {
            let names: Vec<&str> = Network::conflict(count, required).iter().map(|c| c.name.as_str()).collect();
            format!("no plan allows for {}", names.join(" together with "))
        })?;
        Ok(Self {
            panel,
            network,
            required: required.to_vec(),
            lit: Interval { from: EdgeId(count), to: EdgeId(count + 1) },
        })
    }

    fn prefer(&mut self, interval: Interval, value: Time) {
        self.network.wish(interval, Bounds::exactly(value));
    }

    fn in_order(&mut self, from: EdgeId, to: EdgeId) {
        self.network.wish(Interval { from, to }, Bounds::at_least(Time::ZERO));
    }

    fn edges(&self, direction: Direction) -> Vec<EdgeId> {
        let panel = self.panel;
        panel.edge_ids().filter(|id| panel.edge(*id).direction == direction && !panel.edge(*id).next).collect()
    }

    fn keep_phases_apart(&mut self, gap: Time) {
        for edge in self.edges(Direction::On) {
            self.in_order(edge, self.lit.from);
        }
        for edge in self.edges(Direction::Off) {
            self.in_order(self.lit.to, edge);
        }
        self.prefer(self.lit, gap);
    }

    /// Draws in every limit that is not yet settled, by as large a share of `margin` as all can bear at once.
    fn leave_margins(&mut self, margin: impl Fn(Bounds) -> Time) {
        // Rules and the order of edges come last, and need no margin.
        let count = self.panel.parameters.len() + self.panel.totals().iter().filter(|total| !total.fallback).count();
        let mut open: Vec<&Constraint> = self.required.iter().take(count).collect();
        open.retain(|limit| half_of(self.network.range(limit.interval)) != Some(Time::ZERO));
        let with_share = |share: f64| {
            let mut network = self.network.clone();
            let fits = open.iter().all(|Constraint { interval, bounds, .. }| {
                let room = margin(*bounds).scaled(share).floor_to(TICK);
                // Counted from the printed figure, which is a tick outside a strict limit.
                let low = bounds.low.map(|low| low.max((low + room).floor_to(TICK * 2)));
                network.require(*interval, Bounds { low, high: bounds.high.map(|high| high - room) })
            });
            fits.then_some(network)
        };
        if let Some(network) = [1.0, 0.5, 0.2, 0.1, 0.02].into_iter().find_map(with_share) {
            self.network = network;
        }
    }

    fn keep_ramps(&mut self, plan: &Plan) {
        let panel = self.panel;
        let neighbours = panel.edge_ids().zip(panel.edge_ids().skip(1)).map(|(from, to)| Interval { from, to });
        for part in neighbours.filter(|part| panel.is_ramp(*part) && !panel.edge(part.to).next) {
            self.prefer(part, plan.length(part));
        }
    }

    fn stay_near(&mut self, plan: &Plan) {
        let panel = self.panel;
        self.keep_ramps(plan);
        for limit in &panel.constraints()[..panel.parameters.len()] {
            self.prefer(limit.interval, plan.length(limit.interval));
        }
        let last_on = self.edges(Direction::On).into_iter().max_by_key(|id| plan.time(*id));
        let first_off = self.edges(Direction::Off).into_iter().min_by_key(|id| plan.time(*id));
        let supply = panel.on_period(panel.supply());
        for (direction, anchor) in [(Direction::On, supply.from), (Direction::Off, supply.to)] {
            for edge in self.edges(direction) {
                let offset = Interval { from: anchor, to: edge };
                self.prefer(offset, plan.length(offset));
            }
        }
        let off_time = Interval { from: supply.to, to: panel.cycle().to };
        self.prefer(off_time, plan.length(off_time));
        self.keep_phases_apart(last_on.zip(first_off).map_or(LIT, |(from, to)| plan.length(Interval { from, to })));
    }

    /// Settles whatever is still open.
    fn finish(mut self) -> Vec<Time> {
        let panel = self.panel;
        let (supply, origin) = (panel.supply(), panel.cycle().from);
        for signal in panel.signal_ids().filter(|id| panel.signal(*id).kind == Kind::Rail) {
            for direction in Direction::BOTH {
                let ramp = panel.ramp(signal, direction);
                self.prefer(ramp, USUAL_RAMP);
                let length = self.network.range(ramp).nearest(USUAL_RAMP);
                for edge in panel.edges_of(signal).filter(|id| panel.edge(*id).direction == direction) {
                    let along = (panel.height(edge) - panel.height(ramp.from))
                        / (panel.height(ramp.to) - panel.height(ramp.from));
                    self.prefer(Interval { from: ramp.from, to: edge }, length.scaled(along).round_to(TICK));
                }
            }
        }
        let (up, down) = (panel.ramp(supply, Direction::On).to, panel.ramp(supply, Direction::Off).from);
        for (rank, signal) in panel.signal_ids().filter(|id| *id != supply).enumerate() {
            let (period, gap) = (panel.on_period(signal), USUAL_GAP * (rank as i64 + 1));
            self.prefer(Interval { from: up, to: period.from }, gap);
            self.prefer(Interval { from: period.to, to: down }, gap);
        }
        self.prefer(Interval { from: panel.on_period(supply).to, to: panel.cycle().to }, USUAL_OFF_TIME);
        // Each of these is now pulled as early as it can be, which closes up both phases against the lit time.
        for edge in [self.lit.from, self.lit.to].into_iter().chain(panel.edge_ids()) {
            self.prefer(Interval { from: origin, to: edge }, Time::ZERO);
        }
        panel.edge_ids().map(|to| self.network.range(Interval { from: origin, to }).nearest(Time::ZERO)).collect()
    }
}
