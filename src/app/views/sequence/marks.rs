//! Commands and events: a named mark for each.

use eframe::egui::{Color32, Shape, Stroke, Ui, pos2};

use super::Scene;
use super::layout::LaneLayout;
use crate::app::theme::{Palette, SMALL};
use crate::diagram::{Alignment, Lanes, mark_name, place_labels};
use crate::panel::Kind;
use crate::time::Time;

/// Between a mark and its name.
const LABEL_GAP: f32 = 4.0;
/// How far a mark reaches past the lane's middle line.
const STUB: f32 = 3.0;

struct NamedMark {
    time: Time,
    name: String,
    /// No probe has shown it: it is an event, or a plan's command over a capture.
    dashed: bool,
}

/// Those whose names matter most come first.
fn marks(scene: &Scene, order: &Lanes, lane: usize, alignment: Alignment) -> Vec<NamedMark> {
    let panel = scene.panel;
    let edges: Vec<_> = panel.edge_ids().filter(|edge| order.of_edge(panel, *edge) == Some(lane)).collect();
    let mut marks = Vec::new();
    if let (Some(_), Some(timeline)) = (scene.capture, scene.timeline) {
        for &edge in &edges {
            if let Ok(time) = timeline.edge(edge).time {
                marks.push(NamedMark { time, name: mark_name(panel, edge), dashed: false });
            }
        }
    }
    if let Some(plan) = scene.plan {
        for &edge in &edges {
            let dashed = scene.capture.is_some() || panel.signal(panel.edge(edge).signal).kind == Kind::Event;
            marks.push(NamedMark {
                time: plan.time(edge) + alignment.shift(panel, edge),
                name: mark_name(panel, edge),
                dashed,
            });
        }
    }
    marks
}

pub fn paint(
    ui: &Ui,
    scene: &Scene,
    layout: &LaneLayout,
    order: &Lanes,
    lane: usize,
    alignment: Alignment,
    colour: Color32,
) {
    let (palette, painter, ys) = (Palette::of(ui), layout.painter(ui), layout.lanes[lane]);
    let mut shown = Vec::new();
    let mut wanted = Vec::new();
    for mark in marks(scene, order, lane, alignment) {
        let x = layout.scale.x_from_time(mark.time);
        if layout.rect.x_range().contains(x) {
            let label = painter.layout_no_wrap(mark.name, SMALL, if mark.dashed { palette.weak } else { colour });
            wanted.push((f64::from(x), f64::from(label.size().x + 2.0 * LABEL_GAP)));
            shown.push((x, label, mark.dashed));
        }
    }
    let places = place_labels(&wanted, (layout.rect.left().into(), layout.rect.right().into()));
    for ((x, label, dashed), place) in shown.into_iter().zip(places) {
        // A mark is a flag that points up or down, so it never runs through a name on the other side.
        let line = match place {
            Some(place) if place.row == 0 => [pos2(x, ys.center() + STUB), pos2(x, ys.min)],
            Some(_) => [pos2(x, ys.center() - STUB), pos2(x, ys.max)],
            None => [pos2(x, ys.center() - STUB), pos2(x, ys.center() + STUB)],
        };
        if dashed {
            painter.extend(Shape::dashed_line(&line, Stroke::new(1.2, colour), 3.0, 2.0));
        } else {
            painter.line_segment(line, Stroke::new(1.6, colour));
        }
        if let Some(place) = place {
            let top = if place.row == 0 { ys.min - 2.0 } else { ys.max + 2.0 - label.size().y };
            painter.galley(pos2(place.left as f32 + LABEL_GAP, top), label, colour);
        }
    }
}
