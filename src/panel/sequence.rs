//! A panel that has been checked for mistakes, with its names turned into ids.

use std::ops::Deref;
use std::path::Path;

use super::{
    Constraint, Definition, Direction, Edge, EdgeName, Evidence, Kind, Level, Limits, Parameter, Role, Signal, TICK,
};
use crate::store::{self, Document, FileError};
use crate::time::{Bounds, Time};

/// An index into [`Definition::signals`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SignalId(pub usize);

/// An index into [`Definition::parameters`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ParameterId(pub usize);

/// An index into [`Panel::edges`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EdgeId(pub usize);

/// The time of `to` less that of `from`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Interval {
    pub from: EdgeId,
    pub to: EdgeId,
}

/// A sum of parameters.
#[derive(Debug, Clone, PartialEq)]
pub struct Total {
    /// Such as `T3+T5+T6`.
    pub id: String,
    pub parts: Vec<ParameterId>,
    pub limits: Limits,
    pub fallback: bool,
    pub caution: String,
    /// The two edges that it spans, if its parts follow one another.
    pub chain: Option<Interval>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct StateRule {
    pub id: String,
    pub signals: Vec<SignalId>,
    pub needs: SignalId,
    pub meaning: String,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Panel {
    pub(super) definition: Definition,
    pub(super) supply: SignalId,
    pub(super) edges: Vec<Edge>,
    pub(super) intervals: Vec<Interval>,
    pub(super) totals: Vec<Total>,
    pub(super) state_rules: Vec<StateRule>,
}

impl Deref for Panel {
    type Target = Definition;

    fn deref(&self) -> &Definition {
        &self.definition
    }
}

impl Panel {
    pub fn from_ron(text: &str, path: &Path) -> Result<Self, FileError> {
        Self::new(Definition::from_ron(text, path)?).map_err(|problem| problem.in_file(text, path))
    }

    pub fn load(path: &Path) -> Result<Self, FileError> {
        Self::from_ron(&store::read_text(path)?, path)
    }

    pub fn to_ron(&self) -> String {
        self.definition.to_ron(2)
    }

    pub fn definition(&self) -> &Definition {
        &self.definition
    }

    /// Maker and name.
    pub fn title(&self) -> String {
        format!("{} {}", self.maker, self.name).trim().to_owned()
    }

    pub fn supply(&self) -> SignalId {
        self.supply
    }

    pub fn signal(&self, id: SignalId) -> &Signal {
        &self.signals[id.0]
    }

    pub fn signal_ids(&self) -> impl Iterator<Item = SignalId> + use<> {
        (0..self.signals.len()).map(SignalId)
    }

    pub fn signal_with(&self, role: Role) -> Option<SignalId> {
        self.signal_ids().find(|id| self.signal(*id).role == role)
    }

    /// By its name or else an alias, in any letter case.
    pub fn signal_named(&self, name: &str) -> Result<SignalId, String> {
        let same = |other: &String| other.to_lowercase() == name.trim().to_lowercase();
        let by_alias = || self.signals.iter().position(|signal| signal.aliases.iter().any(same));
        let found = self.signals.iter().position(|signal| same(&signal.name)).or_else(by_alias);
        found.map(SignalId).ok_or_else(|| store::unknown("signal", name, self.signals.iter().map(|s| s.name.as_str())))
    }

    pub fn parameter(&self, id: ParameterId) -> &Parameter {
        &self.parameters[id.0]
    }

    pub fn parameter_ids(&self) -> impl Iterator<Item = ParameterId> + use<> {
        (0..self.parameters.len()).map(ParameterId)
    }

    /// By its exact label, or else in any letter case.
    pub fn parameter_named(&self, name: &str) -> Result<ParameterId, String> {
        let labels = || self.parameters.iter().map(|parameter| parameter.id.as_str());
        let found =
            labels().position(|id| id == name).or_else(|| labels().position(|id| id.eq_ignore_ascii_case(name)));
        found.map(ParameterId).ok_or_else(|| store::unknown("parameter", name, labels()))
    }

    pub fn interval(&self, id: ParameterId) -> Interval {
        self.intervals[id.0]
    }

    /// Whether both edges lie on one ramp of one rail.
    pub fn is_ramp(&self, interval: Interval) -> bool {
        let (from, to) = (self.edge(interval.from), self.edge(interval.to));
        Edge { level: to.level, ..from } == to
    }

    pub fn totals(&self) -> &[Total] {
        &self.totals
    }

    pub fn state_rules(&self) -> &[StateRule] {
        &self.state_rules
    }

    /// Each signal's edges in the order in which they happen, and then those of the next cycle.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    pub fn edge_ids(&self) -> impl DoubleEndedIterator<Item = EdgeId> + Clone + use<> {
        (0..self.edges.len()).map(EdgeId)
    }

    pub fn edge(&self, id: EdgeId) -> Edge {
        self.edges[id.0]
    }

    pub fn edge_id(&self, edge: Edge) -> Option<EdgeId> {
        self.edges.iter().position(|other| *other == edge).map(EdgeId)
    }

    /// For an edge of the next cycle, the same edge in this one. Any other edge is its own.
    pub fn in_this_cycle(&self, id: EdgeId) -> EdgeId {
        self.edge_id(Edge { next: false, ..self.edge(id) }).unwrap_or(id)
    }

    pub fn edge_name(&self, id: EdgeId) -> EdgeName {
        self.edge(id).of(self.signal(self.edge(id).signal).name.clone())
    }

    /// A signal's edges in this cycle, in order.
    pub fn edges_of(&self, signal: SignalId) -> impl DoubleEndedIterator<Item = EdgeId> + Clone {
        self.edge_ids().filter(move |id| self.edge(*id).signal == signal && !self.edge(*id).next)
    }

    /// A step's edge, or a rail's crossing of `level`, which is 10 % or 90 %.
    pub fn edge_at(&self, signal: SignalId, direction: Direction, level: Level) -> EdgeId {
        let level = (self.signal(signal).kind == Kind::Rail).then_some(level);
        // Every signal has these edges.
        self.edge_id(Edge { signal, direction, level, next: false }).unwrap_or(EdgeId(0))
    }

    /// From the first to the last of the 10 % and 90 % points. For a step, both are its edge.
    pub fn ramp(&self, signal: SignalId, direction: Direction) -> Interval {
        let [low, high] = [Level::LOW, Level::HIGH].map(|level| self.edge_at(signal, direction, level));
        if direction == Direction::On { Interval { from: low, to: high } } else { Interval { from: high, to: low } }
    }

    /// The stretch in which a signal counts as on.
    pub fn on_period(&self, signal: SignalId) -> Interval {
        Interval { from: self.ramp(signal, Direction::On).from, to: self.ramp(signal, Direction::Off).to }
    }

    /// From where the supply rises through 10 % to where it does so again.
    pub fn cycle(&self) -> Interval {
        let from = self.on_period(self.supply).from;
        Interval { from, to: self.edge_id(Edge { next: true, ..self.edge(from) }).unwrap_or(from) }
    }

    /// How far up its signal an edge lies, from 0 to 1.
    pub fn height(&self, id: EdgeId) -> f64 {
        let edge = self.edge(id);
        edge.level.map_or(0.5, |level| level.share_of(self.signal(edge.signal).volts.nominal()))
    }

    /// What holds of any sequence, passing or not: a signal's edges keep their order.
    pub fn order(&self) -> Vec<Constraint> {
        let mut pairs = vec![(self.on_period(self.supply).to, self.cycle().to)];
        for signal in self.signal_ids() {
            pairs.extend(self.edges_of(signal).zip(self.edges_of(signal).skip(1)));
        }
        let in_order = |(from, to)| Constraint {
            name: format!("{} coming before {}", self.edge_name(from), self.edge_name(to)),
            interval: Interval { from, to },
            bounds: Bounds::at_least(TICK),
        };
        pairs.into_iter().map(in_order).collect()
    }

    /// What a passing sequence meets: the parameters first and in their order, then sums and rules.
    pub fn constraints(&self) -> Vec<Constraint> {
        let limited = |id: &str, interval: Interval, limits: Limits| {
            // The next cycle begins before any of its other edges, so a minimum up to its start is the safe one.
            let to = if self.edge(interval.to).next { self.cycle().to } else { interval.to };
            Constraint {
                name: format!("{id} ({limits})"),
                interval: Interval { to, ..interval },
                bounds: limits.window(),
            }
        };
        let parameters = self.parameters.iter().zip(&self.intervals).map(|(p, i)| limited(&p.id, *i, p.limits()));
        let binding = self.totals.iter().filter(|total| !total.fallback);
        let sums = binding.filter_map(|total| Some(limited(&total.id, total.chain?, total.limits)));
        let mut all: Vec<Constraint> = parameters.chain(sums).collect();
        for rule in &self.state_rules {
            let outer = self.on_period(rule.needs);
            for inner in rule.signals.iter().map(|signal| self.on_period(*signal)) {
                all.extend([(outer.from, inner.from), (inner.to, outer.to)].map(|(from, to)| Constraint {
                    name: format!("the rule {}", rule.id),
                    interval: Interval { from, to },
                    bounds: Bounds::at_least(Time::ZERO),
                }));
            }
        }
        all
    }

    /// A sentence for wherever a verdict is shown, unless every row comes from the panel's own figure.
    pub fn evidence_caution(&self) -> Option<String> {
        let rows = |evidence, how| {
            let ids: Vec<&str> =
                self.parameters.iter().filter(|p| p.evidence == evidence).map(|p| p.id.as_str()).collect();
            let which = if ids.len() == self.parameters.len() { "every row".to_owned() } else { ids.join(", ") };
            (!ids.is_empty()).then(|| format!("The edges of {which} are {how}."))
        };
        let inferred = rows(Evidence::Inferred, "inferred, not read from this panel's own figure");
        let sibling = rows(Evidence::Sibling, "taken from a sibling panel's figure");
        let sentences: Vec<String> = inferred.into_iter().chain(sibling).collect();
        (!sentences.is_empty()).then(|| format!("{} {}", sentences.join(" "), self.edges_from).trim().to_owned())
    }
}
