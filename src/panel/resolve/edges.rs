//! Finds the edge that a row names, and lists all the edges of a panel.

use super::signals;
use crate::panel::{Definition, Direction, Edge, EdgeName, Kind, Level, Mark, Signal, SignalId, UnknownName};

/// Why a name is not an edge of this panel. Most give the name that would be right.
#[derive(Debug, thiserror::Error)]
pub(super) enum NoSuchEdge {
    #[error(transparent)]
    Unknown(#[from] UnknownName),
    #[error("a rail's edge needs a level, such as \"{0}\"")]
    NeedsLevel(EdgeName),
    #[error("a level in volts must be below the rail's typical level; give {0} a `volts: (typ: ...)`")]
    AboveRail(String),
    #[error("a logic signal is read between its levels, not at 0% or 100%; write \"{0}\"")]
    EndOfStep(EdgeName),
    #[error("this does not suit the signal's `kind`; write \"{0}\"")]
    WrongKind(EdgeName),
    #[error("{0} is a wire of a bus, and has no edges; name a command, such as \"cmd SLEEP_OUT\"")]
    OnBus(String),
    #[error("a rail comes on once in a cycle, so its edges take no #")]
    RailPulses,
    #[error("this signal comes on more than once, so say which edge is meant, such as \"{0}\"")]
    NeedsCount(EdgeName),
    #[error("only `to` can be \"any command\", and it takes no \"next\"")]
    MisplacedAnyCommand,
    #[error("the panel has no signal with `kind: Command`")]
    NoCommands,
}

/// How often a signal comes on in a cycle: the highest `#n` that a row gives it.
fn pulse_count(definition: &Definition, signal: &Signal) -> u8 {
    let named = definition.parameters.iter().flat_map(|row| [&row.from, &row.to]);
    named.filter(|edge| edge.signal == signal.name).filter_map(|edge| edge.nth).max().unwrap_or(1)
}

fn mark_for(kind: Kind) -> Option<Mark> {
    match kind {
        Kind::Command => Some(Mark::Command),
        Kind::Event => Some(Mark::Event),
        Kind::Rail | Kind::Logic | Kind::Activity | Kind::Bus => None,
    }
}

pub(super) fn named(definition: &Definition, name: &EdgeName) -> Result<Edge, NoSuchEdge> {
    if name.mark == Some(Mark::AnyCommand) {
        return Err(NoSuchEdge::MisplacedAnyCommand);
    }
    let id = signals::named(definition, &name.signal)?;
    let signal = &definition.signals[id.0];
    let mark = mark_for(signal.kind);
    match signal.kind {
        Kind::Bus => Err(NoSuchEdge::OnBus(signal.name.clone())),
        _ if name.mark != mark => {
            let level = (signal.kind == Kind::Rail).then_some(Level::HIGH);
            Err(NoSuchEdge::WrongKind(Edge { mark, ..Edge::new(signal.name.clone(), Direction::On, level) }))
        }
        Kind::Command | Kind::Event => Ok(name.of(id)),
        Kind::Rail => check_on_rail(signal, name).map(|()| name.of(id)),
        Kind::Logic | Kind::Activity => {
            if matches!(name.level, Some(Level::FOOT | Level::TOP)) {
                return Err(NoSuchEdge::EndOfStep(Edge { level: None, ..name.clone() }));
            }
            let pulses = pulse_count(definition, signal) > 1;
            if pulses && name.nth.is_none() {
                return Err(NoSuchEdge::NeedsCount(Edge { nth: Some(1), ..name.clone() }));
            }
            // A step passes all its levels at once, so they are one edge.
            Ok(Edge { level: None, nth: name.nth.filter(|_| pulses), ..name.of(id) })
        }
    }
}

fn check_on_rail(rail: &Signal, name: &EdgeName) -> Result<(), NoSuchEdge> {
    match name.level {
        _ if name.nth.is_some() => Err(NoSuchEdge::RailPulses),
        None => Err(NoSuchEdge::NeedsLevel(Edge { level: Some(Level::HIGH), ..name.clone() })),
        Some(level @ Level::Millivolts(_)) if rail.volts.typ.is_none_or(|typ| level.share_of(typ) >= 1.0) => {
            Err(NoSuchEdge::AboveRail(rail.name.clone()))
        }
        Some(_) => Ok(()),
    }
}

/// What "any command" means in a plan: after a command the one that follows it, and after any other edge the first.
pub(super) fn command_after(definition: &Definition, start: Edge) -> Result<Edge, NoSuchEdge> {
    let commands = definition.commands_in_order();
    let first = Edge::marked(*commands.first().ok_or(NoSuchEdge::NoCommands)?, Mark::Command);
    let Some(at) = commands.iter().position(|command| *command == start.signal) else { return Ok(first) };
    Ok(match commands.get(at + 1) {
        Some(following) => Edge::marked(*following, Mark::Command),
        None => Edge { next: true, ..first },
    })
}

/// The edges that a signal has even if no row names them.
fn usual_edges(definition: &Definition, id: SignalId) -> Vec<Edge> {
    let signal = &definition.signals[id.0];
    let both_ways = |level, nth| Direction::BOTH.map(|direction| Edge { nth, ..Edge::new(id, direction, level) });
    match signal.kind {
        Kind::Rail => [Level::LOW, Level::HIGH].into_iter().flat_map(|level| both_ways(Some(level), None)).collect(),
        Kind::Logic | Kind::Activity => match pulse_count(definition, signal) {
            1 => both_ways(None, None).to_vec(),
            count => (1..=count).flat_map(|nth| both_ways(None, Some(nth))).collect(),
        },
        Kind::Command => vec![Edge::marked(id, Mark::Command)],
        Kind::Event => vec![Edge::marked(id, Mark::Event)],
        Kind::Bus => Vec::new(),
    }
}

/// Each signal's edges in the order in which they happen, and then those of the next cycle.
pub(super) fn list_all(definition: &Definition, supply: SignalId, row_edges: &[[Edge; 2]]) -> Vec<Edge> {
    let mut wanted = vec![Edge { next: true, ..Edge::new(supply, Direction::On, Some(Level::LOW)) }];
    wanted.extend((0..definition.signals.len()).flat_map(|at| usual_edges(definition, SignalId(at))));
    wanted.extend(row_edges.iter().flatten().flat_map(|edge| [*edge, Edge { next: false, ..*edge }]));
    let mut edges = Vec::new();
    for edge in wanted {
        if !edges.contains(&edge) {
            edges.push(edge);
        }
    }
    edges.sort_by_key(|edge| {
        let volts = definition.signals[edge.signal.0].volts.nominal();
        let millionths = (edge.level.map_or(0.0, |level| level.share_of(volts)) * 1e6) as i64;
        let along_ramp = if edge.direction == Direction::On { millionths } else { -millionths };
        (edge.next, edge.signal, edge.nth, edge.direction, along_ramp)
    });
    edges
}
