//! A panel that has been checked for mistakes, with its names turned into ids.

use std::ops::Deref;
use std::path::Path;

use super::{
    Definition, Direction, Edge, EdgeName, Evidence, Kind, Level, Limits, Mark, Parameter, Phase, Role, RuleGap,
    Signal, UnknownName,
};
use crate::store::{self, Document, FileError, Version};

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

impl Interval {
    pub fn reversed(self) -> Self {
        Self { from: self.to, to: self.from }
    }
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

impl Total {
    /// Its limit as a sentence, followed by its caution.
    pub fn in_words(&self) -> String {
        let when = if self.fallback { " if one of them misses its own limit" } else { "" };
        format!("{} must be {}{when}. {}", self.id, self.limits, self.caution)
    }
}

/// Each of `signals` may be on only while `needs` is on.
#[derive(Debug, Clone, PartialEq)]
pub struct StateRule {
    pub id: String,
    pub signals: Vec<SignalId>,
    pub needs: SignalId,
    pub meaning: String,
}

/// The wires of 4-wire SPI.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SpiLines {
    pub clock: SignalId,
    pub data: SignalId,
    /// `None` for a module that has it tied low.
    pub select: Option<SignalId>,
    pub dc: SignalId,
}

/// The fields of its [`Definition`] can be read through it.
#[derive(Debug, Clone, PartialEq)]
pub struct Panel {
    pub(super) definition: Definition,
    pub(super) supply: SignalId,
    pub(super) edges: Vec<Edge>,
    /// By [`EdgeId`].
    pub(super) phases: Vec<Phase>,
    /// By [`ParameterId`].
    pub(super) intervals: Vec<Interval>,
    pub(super) totals: Vec<Total>,
    pub(super) state_rules: Vec<StateRule>,
    pub(super) rule_gaps: Vec<RuleGap>,
}

impl Deref for Panel {
    type Target = Definition;

    fn deref(&self) -> &Definition {
        &self.definition
    }
}

impl Panel {
    pub fn from_ron(text: &str, path: &Path) -> Result<Self, FileError> {
        let mut definition = Definition::from_ron(text, path)?;
        // In format 1, a label that is used twice is a mistake.
        if definition.version != Version(1) {
            definition.number_repeated_labels();
        }
        Self::new(definition).map_err(|problem| problem.in_file(text, path))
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

    /// The signals that go on and off: all but commands, events and the wires of a bus.
    pub fn switched_signals(&self) -> impl Iterator<Item = SignalId> {
        self.signal_ids().filter(|id| self.signal(*id).kind.switches())
    }

    /// In the order in which a plan sends them.
    pub fn commands(&self) -> impl Iterator<Item = SignalId> + use<> {
        self.definition.commands_in_order().into_iter()
    }

    pub fn events(&self) -> impl Iterator<Item = SignalId> {
        self.signal_ids().filter(|id| self.signal(*id).kind == Kind::Event)
    }

    /// `None` unless the commands can be decoded from 4-wire SPI.
    pub fn spi(&self) -> Option<SpiLines> {
        Some(SpiLines {
            clock: self.signal_with(Role::SpiClock)?,
            data: self.signal_with(Role::SpiData)?,
            select: self.signal_with(Role::SpiSelect),
            dc: self.signal_with(Role::SpiDc)?,
        })
    }

    /// Whether the panel decides when this signal changes, so that firmware can only wait for it.
    pub fn is_driven_by_panel(&self, id: SignalId) -> bool {
        self.signal(id).role == Role::Output || self.signal(id).kind == Kind::Event
    }

    pub fn signal_with(&self, role: Role) -> Option<SignalId> {
        self.signal_ids().find(|id| self.signal(*id).role == role)
    }

    /// By its name or else an alias, in any letter case.
    pub fn signal_named(&self, name: &str) -> Result<SignalId, UnknownName> {
        let same = |other: &String| other.to_lowercase() == name.trim().to_lowercase();
        let by_alias = || self.signals.iter().position(|signal| signal.aliases.iter().any(same));
        let found = self.signals.iter().position(|signal| same(&signal.name)).or_else(by_alias);
        found
            .map(SignalId)
            .ok_or_else(|| UnknownName::new("signal", name, self.signals.iter().map(|s| s.name.as_str())))
    }

    pub fn parameter(&self, id: ParameterId) -> &Parameter {
        &self.parameters[id.0]
    }

    pub fn parameter_ids(&self) -> impl Iterator<Item = ParameterId> + use<> {
        (0..self.parameters.len()).map(ParameterId)
    }

    /// By its exact label, or else in any letter case.
    pub fn parameter_named(&self, name: &str) -> Result<ParameterId, UnknownName> {
        let labels = || self.parameters.iter().map(|parameter| parameter.id.as_str());
        let found =
            labels().position(|id| id == name).or_else(|| labels().position(|id| id.eq_ignore_ascii_case(name)));
        found.map(ParameterId).ok_or_else(|| UnknownName::new("parameter", name, labels()))
    }

    /// For a row that ends at any command, this ends at the one that a plan sends next.
    pub fn interval(&self, id: ParameterId) -> Interval {
        self.intervals[id.0]
    }

    /// Whether the row ends at whichever command comes first after its start.
    pub fn ends_at_any_command(&self, id: ParameterId) -> bool {
        self.parameter(id).to.mark == Some(Mark::AnyCommand)
    }

    /// Whether the row starts or ends at an event that no probe shows.
    pub fn is_inside_panel(&self, id: ParameterId) -> bool {
        let Parameter { from, to, .. } = self.parameter(id);
        from.mark == Some(Mark::Event) || to.mark == Some(Mark::Event)
    }

    /// Whether the row has no limit, and starts or ends at a state of the video link. A link cannot go through its
    /// states in another order.
    pub fn only_orders_link(&self, id: ParameterId) -> bool {
        let Interval { from, to } = self.interval(id);
        let is_link = |edge: EdgeId| self.signal(self.edge(edge).signal).role == Role::Link;
        self.parameter(id).limits() == Limits::default() && (is_link(from) || is_link(to))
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

    /// An edge's direction does not tell this: a reset pulse goes off during power-on.
    pub fn phase(&self, id: EdgeId) -> Phase {
        self.phases[id.0]
    }

    /// The levels at which rows read an edge of a logic signal, where they name any.
    pub fn levels_on(&self, id: EdgeId) -> Vec<Level> {
        let mut levels = Vec::new();
        for (row, interval) in self.parameters.iter().zip(&self.intervals) {
            for (name, edge) in [(&row.from, interval.from), (&row.to, interval.to)] {
                if let Some(level) = name.level
                    && edge == id
                    && !levels.contains(&level)
                {
                    levels.push(level);
                }
            }
        }
        levels
    }

    /// For an edge of the next cycle, the same edge in this one. Any other edge is its own.
    pub fn in_this_cycle(&self, id: EdgeId) -> EdgeId {
        let edge = self.edge(id);
        if edge.next { self.edge_id(Edge { next: false, ..edge }).unwrap_or(id) } else { id }
    }

    pub fn edge_name(&self, id: EdgeId) -> EdgeName {
        self.edge(id).of(self.signal(self.edge(id).signal).name.clone())
    }

    /// A signal's edges in this cycle, in order.
    pub fn edges_of(&self, signal: SignalId) -> impl DoubleEndedIterator<Item = EdgeId> + Clone {
        self.edge_ids().filter(move |id| self.edge(*id).signal == signal && !self.edge(*id).next)
    }

    /// The edges that one switching gives, in order: all the points of a rail's ramp, or else just this edge.
    pub fn edges_with(&self, id: EdgeId) -> impl DoubleEndedIterator<Item = EdgeId> + Clone {
        self.edge_ids().filter(move |other| self.is_ramp(Interval { from: id, to: *other }))
    }

    /// The edge that stands for the switching, in this cycle, that gives `id`. For a rail, it is the ramp's first point.
    pub fn switching_of(&self, id: EdgeId) -> EdgeId {
        self.edges_with(self.in_this_cycle(id)).next().unwrap_or(id)
    }

    /// One edge for each switching, command and event of this cycle.
    pub fn switchings(&self) -> impl Iterator<Item = EdgeId> {
        self.edge_ids().filter(|id| self.switching_of(*id) == *id)
    }

    /// A signal's first on or last off. For a rail, it is the crossing of `level`, which is 10 % or 90 %.
    /// A command or an event has only its one edge. The wire of a bus has none, and must not be asked for.
    pub fn edge_at(&self, signal: SignalId, direction: Direction, level: Level) -> EdgeId {
        let mut candidates = self.edges_of(signal).filter(|id| {
            let edge = self.edge(*id);
            edge.mark.is_some() || (edge.direction == direction && edge.level.is_none_or(|own| own == level))
        });
        let found = if direction == Direction::On { candidates.next() } else { candidates.next_back() };
        found.unwrap_or(EdgeId(0))
    }

    /// From the first to the last of the 10 % and 90 % points. For a step, both are its edge.
    pub fn ramp(&self, signal: SignalId, direction: Direction) -> Interval {
        let [low, high] = [Level::LOW, Level::HIGH].map(|level| self.edge_at(signal, direction, level));
        if direction == Direction::On { Interval { from: low, to: high } } else { Interval { from: high, to: low } }
    }

    /// From a signal's first on to its last off. A rail counts as on above 10 %.
    pub fn on_period(&self, signal: SignalId) -> Interval {
        Interval { from: self.ramp(signal, Direction::On).from, to: self.ramp(signal, Direction::Off).to }
    }

    /// Each of a signal's on-periods. Only a signal that pulses has more than one.
    pub fn on_periods(&self, signal: SignalId) -> Vec<Interval> {
        match self.signal(signal).kind {
            Kind::Rail => vec![self.on_period(signal)],
            Kind::Logic | Kind::Activity => {
                let edges: Vec<EdgeId> = self.edges_of(signal).collect();
                edges.chunks_exact(2).map(|pair| Interval { from: pair[0], to: pair[1] }).collect()
            }
            Kind::Command | Kind::Event | Kind::Bus => Vec::new(),
        }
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

    /// A sentence for wherever a verdict is shown, unless every row comes from the panel's own figure.
    pub fn evidence_caution(&self) -> Option<String> {
        let rows = |evidence, how| {
            let ids: Vec<&str> =
                self.parameters.iter().filter(|p| p.evidence == evidence).map(|p| p.id.as_str()).collect();
            let which = if ids.len() == self.parameters.len() { "every row".to_owned() } else { ids.join(", ") };
            (!ids.is_empty()).then(|| format!("The edges of {which} are {how}."))
        };
        let kinds = [
            rows(Evidence::Proposed, "proposed from the PDF, and nobody has confirmed them"),
            rows(Evidence::Inferred, "inferred, not read from this panel's own figure"),
            rows(Evidence::Sibling, "taken from a sibling panel's figure"),
        ];
        let sentences: Vec<String> = kinds.into_iter().flatten().collect();
        (!sentences.is_empty()).then(|| format!("{} {}", sentences.join(" "), self.edges_from).trim().to_owned())
    }

    /// What no plan or capture of this panel is judged for, as sentences for every report.
    pub fn not_checked(&self) -> Vec<String> {
        let mut sentences = self.definition.not_checked.clone();
        let may_be_high = |id: &SignalId| {
            let signal = self.signal(*id);
            // An active-low pin is high when it is off, so a rule does not keep it low.
            (signal.active_low && signal.role != Role::Output) || signal.kind == Kind::Bus
        };
        let names: Vec<&str> = self.signal_ids().filter(may_be_high).map(|id| self.signal(id).name.as_str()).collect();
        if !names.is_empty() {
            let supply = &self.signal(self.supply).name;
            sentences.push(format!("That the board does not drive {} high while {supply} is off.", names.join(", ")));
        }
        sentences
    }
}
