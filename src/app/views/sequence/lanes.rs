//! The lanes: what each one holds, and the order in which its parts are drawn.

use eframe::egui::{Align2, Color32, Rect, Stroke, Ui, pos2};

use super::layout::LaneLayout;
use super::{Scene, captured, marks, names, planned};
use crate::app::theme::{Palette, SMALL};
use crate::capture::Channel;
use crate::check::{Status, Subject};
use crate::diagram::{Alignment, LaneContent, Lanes};
use crate::measure::Connection;

pub struct Lane<'a> {
    /// `None` for a channel that is not mapped.
    pub content: Option<LaneContent>,
    /// A signal has at most one. The lane of commands has one for each command that a GPIO marks.
    pub probes: Vec<LaneChannel<'a>>,
}

#[derive(Clone, Copy)]
pub struct LaneChannel<'a> {
    pub channel: &'a Channel,
    pub connection: Option<&'a Connection>,
}

impl Lane<'_> {
    pub fn has_labels(&self) -> bool {
        matches!(self.content, Some(LaneContent::Commands | LaneContent::Events))
    }

    pub fn colour(&self, at: usize, palette: &Palette) -> Color32 {
        match self.content {
            Some(LaneContent::Signal(id)) => palette.lane(id.0),
            Some(LaneContent::Commands) => palette.text,
            Some(LaneContent::Events) => palette.weak,
            None => palette.lane(at),
        }
    }
}

/// The panel's lanes in their order, and then any other channels.
pub fn list<'a>(scene: &Scene<'a>, order: &Lanes) -> Vec<Lane<'a>> {
    let mut lanes = Vec::new();
    if scene.timeline.is_some() {
        lanes.extend(order.contents.iter().map(|content| Lane { content: Some(*content), probes: Vec::new() }));
    }
    let Some((capture, connections)) = scene.capture else { return lanes };
    for connection in connections {
        if let Some(lane) = order.of_signal(connection.signal).and_then(|at| lanes.get_mut(at)) {
            lane.probes
                .push(LaneChannel { channel: &capture.channels[connection.channel], connection: Some(connection) });
        }
    }
    for &at in scene.channels {
        let is_mapped = connections.iter().any(|connection| connection.channel == at);
        if scene.timeline.is_none() || (scene.other_channels && !is_mapped) {
            lanes.push(Lane {
                content: None,
                probes: vec![LaneChannel { channel: &capture.channels[at], connection: None }],
            });
        }
    }
    lanes
}

pub fn paint(ui: &Ui, scene: &Scene, layout: &LaneLayout, order: &Lanes, lanes: &[Lane], alignment: Alignment) {
    let (palette, painter) = (Palette::of(ui), layout.painter(ui));
    let borders = if scene.capture.is_some() { captured::column_borders(layout) } else { Vec::new() };
    for (at, lane) in lanes.iter().enumerate() {
        if !layout.lanes[at].intersects(ui.clip_rect().y_range()) {
            continue;
        }
        let colour = lane.colour(at, palette);
        names::paint(ui, scene, layout, at, lane);
        let baseline = if lane.has_labels() { layout.lanes[at].center() } else { layout.lanes[at].max };
        painter.hline(layout.rect.x_range(), baseline, Stroke::new(1.0, palette.line.gamma_multiply(0.6)));
        for probe in &lane.probes {
            // A marker's trace must not hide the names of the commands.
            let colour = if lane.has_labels() { palette.line } else { colour };
            captured::paint(ui, layout, at, *probe, &borders, colour);
        }
        match (lane.content, scene.plan) {
            (Some(content), _) if scene.leaves_out(content) => {
                let place = pos2(layout.rect.left() + 8.0, layout.lanes[at].max - 3.0);
                painter.text(place, Align2::LEFT_BOTTOM, "This file does not show it", SMALL, palette.weak);
            }
            (Some(LaneContent::Signal(id)), Some(plan)) if scene.capture.is_some() => {
                planned::paint_dashed(ui, layout, at, plan, id, alignment);
            }
            (Some(LaneContent::Signal(id)), Some(plan)) => planned::paint(ui, layout, at, plan, id, colour),
            (Some(LaneContent::Commands | LaneContent::Events), _) => {
                marks::paint(ui, scene, layout, order, at, alignment, colour);
            }
            _ => {}
        }
    }
    if scene.capture.is_some() {
        captured::paint_edges(ui, scene, layout, order);
    }
    paint_broken_rules(ui, scene, layout);
}

fn paint_broken_rules(ui: &Ui, scene: &Scene, layout: &LaneLayout) {
    let shade = Palette::of(ui).status(Status::Fail).gamma_multiply(0.13);
    for finding in scene.findings {
        if let (Subject::Rule(_), Status::Fail, Some(span)) = (finding.subject, finding.status, finding.span) {
            let xs = layout.scale.xs_from_span(span).expand(1.0);
            layout.painter(ui).rect_filled(Rect::from_x_y_ranges(xs, layout.rect.y_range()), 0, shade);
        }
    }
}
