//! Where each time is in the picture.

use super::{LEFT, RIGHT, broken_rules};
use crate::check::Finding;
use crate::diagram::Axis;
use crate::panel::Panel;
use crate::time::{Span, Time};
use crate::timeline::Timeline;

/// The share of the width that stays free on each side.
const MARGIN: f64 = 1.0 / 36.0;
/// In the axis's own positions, for a cycle with only one edge.
const LEAST_MARGIN: f64 = 0.2;

pub struct TimeScale {
    pub axis: Axis,
    /// The axis's positions at [`LEFT`] and [`RIGHT`].
    sides: [f64; 2],
}

impl TimeScale {
    /// It reaches far enough to show every edge, and every time at which a rule is broken.
    pub fn new(panel: &Panel, timeline: &Timeline, findings: &[Finding]) -> Self {
        let mut times: Vec<Time> = Axis::for_cycle(panel, timeline, findings).scale_changes().collect();
        let covered = times.first().zip(times.last()).map(|(first, last)| Span::new(*first, *last));
        let seen = timeline.edges.iter().filter_map(|edge| edge.time.ok()).chain([timeline.span.start]);
        times.extend(seen.filter(|time| covered.is_none_or(|covered| !covered.contains(*time))));
        times.extend(broken_rules(findings).flat_map(|(_, span)| [span.start, span.end]));
        let axis = Axis::compressed(times);
        let first = axis.position(axis.scale_changes().next().unwrap_or_default());
        let last = axis.position(axis.scale_changes().last().unwrap_or_default());
        let margin = ((last - first) * MARGIN).max(LEAST_MARGIN);
        Self { axis, sides: [first - margin, last + margin] }
    }

    pub fn x(&self, time: Time) -> f64 {
        let [first, last] = self.sides;
        (LEFT + (self.axis.position(time) - first) / (last - first) * (RIGHT - LEFT)).clamp(LEFT, RIGHT)
    }

    pub fn time(&self, x: f64) -> Time {
        let [first, last] = self.sides;
        self.axis.time(first + (x - LEFT) / (RIGHT - LEFT) * (last - first))
    }

    pub fn view(&self) -> Span {
        Span::new(self.time(LEFT), self.time(RIGHT))
    }

    /// The middle of each long stretch that is drawn short.
    pub fn breaks(&self) -> impl Iterator<Item = f64> {
        self.axis.breaks().map(|span| (self.x(span.start) + self.x(span.end)) / 2.0)
    }
}
