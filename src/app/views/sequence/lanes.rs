//! The lanes: what each one holds, its name, and the order in which its parts are drawn.

use eframe::egui::text::{LayoutJob, TextWrapping};
use eframe::egui::{Align2, Color32, Rect, Stroke, Ui, pos2};

use super::layout::LaneLayout;
use super::{NAME_WIDTH, Scene, captured, marks, planned};
use crate::app::theme::{BODY, Palette, SMALL};
use crate::capture::Channel;
use crate::check::{Status, Subject};
use crate::diagram::{Alignment, LaneContent, Lanes};
use crate::measure::Connection;
use crate::panel::{Kind, Role, Signal};

/// The height of a name with a note below it.
const TWO_LINES: f32 = 31.0;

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
        paint_name(ui, scene, layout, at, lane);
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

fn paint_name(ui: &Ui, scene: &Scene, layout: &LaneLayout, at: usize, lane: &Lane) {
    let palette = Palette::of(ui);
    let (name, note) = match (lane.content, lane.probes.first()) {
        (Some(content @ LaneContent::Signal(id)), probe) => {
            (content.title(scene.panel), note_on_signal(scene, scene.panel.signal(id), probe))
        }
        (Some(content), _) => (content.title(scene.panel), String::new()),
        (None, Some(probe)) => {
            let peak = captured::peak_volts(probe.channel).map(|volts| format!("{volts:.1} V"));
            (probe.channel.name.as_str(), peak.unwrap_or_default())
        }
        (None, None) => return,
    };
    let mut lines = vec![(name.to_owned(), BODY, lane.colour(at, palette))];
    let mut y = layout.lanes[at].center() - 8.0;
    if !note.is_empty() && layout.room_for_name(at) >= TWO_LINES {
        lines.push((note, SMALL, palette.weak));
        y = (layout.lanes[at].center() - TWO_LINES / 2.0).max(layout.lanes[at].min - 2.0);
    }
    for (text, font, colour) in lines {
        let wrap = TextWrapping::truncate_at_width(NAME_WIDTH - 10.0);
        let galley = ui.painter().layout_job(LayoutJob { wrap, ..LayoutJob::simple_singleline(text, font, colour) });
        ui.painter().galley(pos2(layout.rect.left() - NAME_WIDTH + 8.0, y), galley, colour);
        y += TWO_LINES / 2.0;
    }
}

/// The small words below a signal's name.
fn note_on_signal(scene: &Scene, signal: &Signal, probe: Option<&LaneChannel>) -> String {
    if scene.capture.is_none() {
        return match signal.volts.typ {
            _ if signal.active_low => "active low".to_owned(),
            _ if signal.role == Role::Link => "link state".to_owned(),
            _ if signal.role == Role::Output => "from the panel".to_owned(),
            Some(volts) if signal.kind == Kind::Rail => format!("{volts:.1} V"),
            _ => String::new(),
        };
    }
    let Some(probe) = probe else { return "not probed".to_owned() };
    let mut words = Vec::new();
    if probe.channel.name != signal.name {
        words.push(probe.channel.name.clone());
    }
    if let Some(volts) = probe.connection.and_then(|connection| connection.volts) {
        words.push(format!("{volts:.1} V"));
    }
    if signal.active_low {
        words.push("active low".to_owned());
    }
    words.join(" ")
}
