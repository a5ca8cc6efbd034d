//! What a panel asks of a plan, as bounds on the times between its edges.

use super::{
    Constraint, ConstraintSource, Direction, EdgeId, Interval, Kind, Level, Limits, Network, Panel, SignalId, TICK,
};
use crate::time::{Bounds, Time};

/// One half of a rule for one signal: `interval` must not be negative.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct RuleGap {
    /// An index into [`Panel::state_rules`].
    pub rule: usize,
    pub signal: SignalId,
    /// `On`: the signal comes on after what it needs. `Off`: it goes off before what it needs.
    pub direction: Direction,
    pub interval: Interval,
    /// Whether the datasheet's rows already put these edges in order. If so, they also set the margin.
    pub follows_from_rows: bool,
}

impl Panel {
    /// What holds of any plan, passing or not: each signal's edges keep their order, and so do the commands.
    pub fn order(&self) -> Vec<Constraint> {
        let in_order = |interval: Interval| Constraint {
            name: format!("{} coming before {}", self.edge_name(interval.from), self.edge_name(interval.to)),
            source: ConstraintSource::Order,
            interval,
            bounds: Bounds::at_least(TICK),
        };
        self.ordered_pairs().into_iter().map(in_order).collect()
    }

    /// The intervals of [`Self::order`].
    pub fn ordered_pairs(&self) -> Vec<Interval> {
        let mut chains: Vec<Vec<EdgeId>> = vec![vec![self.on_period(self.supply).to, self.cycle().to]];
        chains.extend(self.signal_ids().map(|signal| self.edges_of(signal).collect()));
        chains.push(self.commands().flat_map(|command| self.edges_of(command)).collect());
        let pairs = chains.iter().flat_map(|chain| chain.windows(2));
        pairs.map(|pair| Interval { from: pair[0], to: pair[1] }).collect()
    }

    /// What a passing plan meets: the parameters first and in their order, then sums and rules.
    pub fn constraints(&self) -> Vec<Constraint> {
        let limited = |source, id: &str, interval: Interval, limits: Limits| {
            // Of the next cycle, only the start can be chosen. See `judged_interval`.
            let to = if self.edge(interval.to).next { self.cycle().to } else { interval.to };
            let interval = Interval { to, ..interval };
            Constraint { name: format!("{id} ({limits})"), source, interval, bounds: limits.window() }
        };
        let mut all = Vec::new();
        for id in self.parameter_ids() {
            let row = self.parameter(id);
            all.push(limited(ConstraintSource::Parameter(id), &row.id, self.interval(id), row.limits()));
        }
        for (at, total) in self.totals.iter().enumerate() {
            if let Some(chain) = total.chain.filter(|_| !total.fallback) {
                all.push(limited(ConstraintSource::Sum(at), &total.id, chain, total.limits));
            }
        }
        all.extend(self.rule_gaps.iter().map(|gap| Constraint {
            name: format!("the rule {}", self.state_rules[gap.rule].id),
            source: ConstraintSource::Rule(gap.rule),
            interval: gap.interval,
            bounds: Bounds::at_least(Time::ZERO),
        }));
        all
    }

    /// The interval whose length is judged. It is the constraint's own, unless that stands for an edge of the next
    /// cycle by the start of that cycle.
    pub fn judged_interval(&self, constraint: &Constraint) -> Interval {
        match constraint.source {
            ConstraintSource::Parameter(id) => self.interval(id),
            ConstraintSource::Sum(at) => self.totals[at].chain.unwrap_or(constraint.interval),
            ConstraintSource::Rule(_) | ConstraintSource::Order => constraint.interval,
        }
    }

    /// What the rules ask of a plan, two gaps for each signal of each rule.
    pub fn rule_gaps(&self) -> &[RuleGap] {
        &self.rule_gaps
    }

    /// The stretch of `needs` within which a rule lets `signal` be on. For a rail it runs from 90 % to 90 %, except at
    /// an end that the rows already put in order, where it is at 10 %.
    pub fn needed_period(&self, needs: SignalId, signal: SignalId) -> Interval {
        let mut period = self.on_period(needs);
        for gap in self.rule_gaps.iter().filter(|gap| gap.signal == signal && self.state_rules[gap.rule].needs == needs)
        {
            match gap.direction {
                Direction::On => period.from = gap.interval.from,
                Direction::Off => period.to = gap.interval.to,
            }
        }
        period
    }

    /// Whether a chain of rows, each with a minimum of zero or more, leads from one signal's on to the other's.
    pub fn comes_before(&self, first: SignalId, second: SignalId) -> bool {
        let comes_on = |id: &EdgeId| self.edge(*id).direction == Direction::On && !self.edge(*id).next;
        let mut links = Vec::new();
        for (row, interval) in self.parameters.iter().zip(&self.intervals) {
            let is_ordered = row.min.is_some_and(|min| min.time >= Time::ZERO);
            if is_ordered && comes_on(&interval.from) && comes_on(&interval.to) {
                // A row may arrive at one point of a ramp, and the next row leave from another.
                links.extend(self.edges_with(interval.to).map(|to| Interval { to, ..*interval }));
            }
        }
        let reached = self.reachable(self.edges_of(first).filter(comes_on), &links);
        first != second && self.edges_of(second).any(|id| reached[id.0])
    }

    /// Works out [`Self::rule_gaps`] from the rows and rules.
    pub(super) fn set_rule_gaps(&mut self) {
        self.rule_gaps.clear();
        let Some(rows_alone) = self.network() else { return };
        for (at, rule) in self.state_rules.iter().enumerate() {
            let outer = self.on_period(rule.needs);
            for &signal in &rule.signals {
                let inner = self.on_period(signal);
                for (direction, interval) in [
                    (Direction::On, Interval { from: outer.from, to: inner.from }),
                    (Direction::Off, Interval { from: inner.to, to: outer.to }),
                ] {
                    let follows_from_rows = rows_alone.range(interval).within(Bounds::at_least(Time::ZERO));
                    self.rule_gaps.push(RuleGap { rule: at, signal, direction, interval, follows_from_rows });
                }
            }
        }
        self.keep_signals_off_ramps();
    }

    /// A ramp depends on its load, so no rule can count on the time that it takes. Where the rows say nothing, and
    /// where they leave room for it, a signal may be on only while the rail that it needs is above 90 %.
    fn keep_signals_off_ramps(&mut self) {
        let Some(mut network) = self.network() else { return };
        for at in 0..self.rule_gaps.len() {
            let gap = self.rule_gaps[at];
            let needs = self.state_rules[gap.rule].needs;
            if gap.follows_from_rows || self.signal(needs).kind != Kind::Rail {
                continue;
            }
            let at_90_percent = self.edge_at(needs, gap.direction, Level::HIGH);
            let stricter = match gap.direction {
                Direction::On => Interval { from: at_90_percent, ..gap.interval },
                Direction::Off => Interval { to: at_90_percent, ..gap.interval },
            };
            if network.require(stricter, Bounds::at_least(Time::ZERO)) {
                self.rule_gaps[at].interval = stricter;
            }
        }
    }

    /// `None` if the constraints cannot all hold.
    fn network(&self) -> Option<Network> {
        Network::of(self.edges.len(), self.constraints().iter().chain(&self.order()))
    }
}
