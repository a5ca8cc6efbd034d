//! Which lanes a panel's diagram has, and where its edges and arrows go.

use std::cmp::Ordering;
use std::ops::Range;

use crate::panel::{EdgeId, Interval, Kind, Panel, SignalId};

/// Two points of a ramp that are closer than this share of its height would be drawn on top of each other.
const CLOSE_ON_RAMP: f64 = 0.15;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LaneContent {
    Signal(SignalId),
    /// All commands share one lane, to save height.
    Commands,
    /// So do all events inside the panel.
    Events,
}

impl LaneContent {
    pub fn title(self, panel: &Panel) -> &str {
        match self {
            Self::Signal(id) => &panel.signal(id).name,
            Self::Commands => "Commands",
            Self::Events => "In panel",
        }
    }
}

/// The lanes from the top, in the order of the panel's signals.
pub struct Lanes {
    pub contents: Vec<LaneContent>,
    /// By [`SignalId`].
    of_signals: Vec<Option<usize>>,
}

impl Lanes {
    /// A plan has nothing to draw for the wires of a bus, and a capture has nothing for events.
    pub fn new(panel: &Panel, has_plan: bool, has_capture: bool) -> Self {
        let mut lanes = Self { contents: Vec::new(), of_signals: Vec::new() };
        for id in panel.signal_ids() {
            let content = match panel.signal(id).kind {
                Kind::Rail | Kind::Logic | Kind::Activity => Some(LaneContent::Signal(id)),
                Kind::Command => Some(LaneContent::Commands),
                Kind::Event => has_plan.then_some(LaneContent::Events),
                Kind::Bus => has_capture.then_some(LaneContent::Signal(id)),
            };
            let lane = content.map(|content| lanes.find_or_add(content));
            lanes.of_signals.push(lane);
        }
        lanes
    }

    fn find_or_add(&mut self, content: LaneContent) -> usize {
        self.contents.iter().position(|other| *other == content).unwrap_or_else(|| {
            self.contents.push(content);
            self.contents.len() - 1
        })
    }

    pub fn of_signal(&self, signal: SignalId) -> Option<usize> {
        self.of_signals[signal.0]
    }

    pub fn of_edge(&self, panel: &Panel, edge: EdgeId) -> Option<usize> {
        self.of_signal(panel.edge(edge).signal)
    }

    /// The lanes below which a row's arrow can go, and the best of them: next to the lane where the arrow ends.
    pub fn above_arrow(&self, panel: &Panel, interval: Interval) -> Option<(Range<usize>, usize)> {
        let from = self.of_edge(panel, interval.from)?;
        let to = self.of_edge(panel, interval.to)?;
        Some(match from.cmp(&to) {
            Ordering::Less => (from..to, to - 1),
            Ordering::Greater => (to..from, to),
            Ordering::Equal => (to.saturating_sub(1)..to + 1, to),
        })
    }
}

/// What is written beside a command or an event.
pub fn mark_name(panel: &Panel, edge: EdgeId) -> String {
    let name = &panel.signal(panel.edge(edge).signal).name;
    if panel.edge(edge).next { format!("next {name}") } else { name.clone() }
}

/// Whether an edge gets a dot and a label.
///
/// Every rail has 10 % and 90 % points. One that no row uses gives way to a point near it that a row does use.
pub fn is_marked(panel: &Panel, edge: EdgeId) -> bool {
    let is_used = |edge: EdgeId| {
        panel.parameter_ids().map(|row| panel.interval(row)).any(|ends| ends.from == edge || ends.to == edge)
    };
    let is_near = |other: EdgeId| (panel.height(other) - panel.height(edge)).abs() < CLOSE_ON_RAMP;
    is_used(edge) || !panel.edges_with(edge).any(|other| is_near(other) && is_used(other))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::panel::library::built_in;

    fn titles(id: &str, has_plan: bool, has_capture: bool) -> String {
        let panel = built_in(id);
        let lanes = Lanes::new(&panel, has_plan, has_capture);
        lanes.contents.iter().map(|lane| lane.title(&panel)).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn commands_share_a_lane_and_only_a_plan_has_one_for_events() {
        assert_eq!(titles("ls029b3sx02", true, false), "VDDI AVDD AVEE RESX Commands VIDEO BACKLIGHT");
        assert_eq!(titles("lq043t3dx02", true, false), "VCC AVDD DATA DISP BACKLIGHT In panel");
        assert_eq!(titles("lq043t3dx02", false, true), "VCC AVDD DATA DISP BACKLIGHT");
    }

    #[test]
    fn an_unused_point_of_a_ramp_gives_way_to_a_used_one() {
        let panel = built_in("ls029b3sx02");
        let marked = panel.edges_of(panel.supply()).filter(|edge| is_marked(&panel, *edge));
        let names: Vec<String> = marked.map(|edge| panel.edge_name(edge).to_string()).collect();
        assert_eq!(names, ["VDDI rise 10%", "VDDI rise 100%", "VDDI fall 100%", "VDDI fall 10%"]);
    }
}
