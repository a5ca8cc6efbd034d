//! The shape of a rail's ramp. A plan takes it to be straight, unless the rows or the user bend it.

use crate::panel::{EdgeId, Interval, Level, Network, Panel, TICK};
use crate::time::{Bounds, Span, Time};

/// From the switching that gives this edge to the end of its ramp. For anything but a rail, both are the edge itself.
pub(super) fn whole_span(panel: &Panel, id: EdgeId, time: impl Fn(EdgeId) -> Time) -> Span {
    let edge = panel.edge(id);
    if edge.level.is_none() {
        return Span::new(time(id), time(id));
    }
    let ramp = panel.ramp(edge.signal, edge.direction);
    // 10 % to 90 % is eight tenths of a straight ramp, so one tenth lies on each side.
    let tenth = (time(ramp.to) - time(ramp.from)) / 8;
    let first = panel.edges_with(id).next().unwrap_or(id);
    let last = panel.edges_with(id).next_back().unwrap_or(id);
    Span::new(
        if is_foot_or_top(panel, first) { time(first) } else { time(first).min(time(ramp.from) - tenth) },
        if is_foot_or_top(panel, last) { time(last) } else { time(last).max(time(ramp.to) + tenth) },
    )
}

pub(super) fn is_foot_or_top(panel: &Panel, id: EdgeId) -> bool {
    matches!(panel.edge(id).level, Some(Level::FOOT | Level::TOP))
}

/// The rise or the fall of one rail.
pub(super) struct Ramp<'a> {
    panel: &'a Panel,
    /// Between its 10 % and 90 % points. "The length of the ramp" means this.
    pub main: Interval,
    /// All its edges, in order.
    points: Vec<EdgeId>,
}

impl<'a> Ramp<'a> {
    pub fn all_of(panel: &'a Panel) -> Vec<Self> {
        let mut ramps = Vec::new();
        for first in panel.switchings().filter(|id| panel.edge(*id).level.is_some()) {
            let edge = panel.edge(first);
            let main = panel.ramp(edge.signal, edge.direction);
            ramps.push(Self { panel, main, points: panel.edges_with(first).collect() });
        }
        ramps
    }

    pub fn holds(&self, interval: Interval) -> bool {
        self.points.contains(&interval.from) && self.points.contains(&interval.to)
    }

    /// From each point to the next.
    pub fn parts(&self) -> impl Iterator<Item = Interval> {
        self.points.windows(2).map(|pair| Interval { from: pair[0], to: pair[1] })
    }

    /// How long a part of a straight ramp is, as a share of the ramp's length.
    pub fn share_of(&self, part: Interval) -> f64 {
        let height = |interval: Interval| self.panel.height(interval.to) - self.panel.height(interval.from);
        height(part) / height(self.main)
    }

    /// The length nearest to `wanted` at which a straight ramp meets all that the network requires of its points.
    pub fn possible_length(&self, network: &Network, wanted: Time) -> Time {
        let mut length = wanted;
        for (at, from) in self.points.iter().enumerate() {
            for to in &self.points[at + 1..] {
                let part = Interval { from: *from, to: *to };
                let (range, share) = (network.range(part), self.share_of(part));
                // Two rows may name one level in two ways, such as 10% and 0.33V.
                if share > f64::EPSILON.sqrt() {
                    let as_length = |time: Time| time.scaled(1.0 / share);
                    length = Bounds { low: range.low.map(as_length), high: range.high.map(as_length) }.nearest(length);
                }
            }
        }
        network.range(self.main).nearest(length)
    }

    /// Puts every point that is still free on a straight line, with a length as near `wanted` as it can be.
    pub fn straighten(&self, network: &mut Network, wanted: Time) {
        let mut length = self.possible_length(network, wanted);
        if length != wanted && self.points.len() > 2 {
            length = length.round_to(TICK);
        }
        network.wish(self.main, Bounds::exactly(length));
        for point in &self.points {
            let part = Interval { from: self.main.from, to: *point };
            network.wish(part, Bounds::exactly(length.scaled(self.share_of(part)).round_to(TICK)));
        }
    }
}
