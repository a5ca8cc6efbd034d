//! Commands and events: a named mark for each.

use eframe::egui::{Color32, Shape, Stroke, Ui, pos2};

use super::Scene;
use super::layout::{LaneLayout, Scale};
use crate::app::theme::{Palette, SMALL};
use crate::diagram::{Alignment, LaneContent, Lanes, commands_to_mark, mark_name, place_labels};
use crate::panel::Kind;
use crate::time::Time;

/// Between a mark and its name.
const LABEL_GAP: f32 = 4.0;
/// How far a mark reaches past the lane's middle line.
const STUB: f32 = 3.0;
/// Marks that are closer than this are drawn as one.
const MARK_PITCH: f32 = 3.0;

struct NamedMark {
    time: Time,
    name: String,
    /// No probe has shown it: it is an event, or a plan's command over a capture.
    dashed: bool,
    /// No row is about it.
    faint: bool,
}

/// Those whose names matter most come first.
fn marks(scene: &Scene, scale: &Scale, order: &Lanes, lane: usize, alignment: Alignment) -> Vec<NamedMark> {
    let panel = scene.panel;
    let mut marks = Vec::new();
    if let Some(timeline) = scene.timeline
        && order.contents[lane] == LaneContent::Commands
    {
        let next_free = |time| scale.time_from_x(scale.x_from_time(time) + MARK_PITCH);
        for command in commands_to_mark(&timeline.commands, scale.view(), next_free) {
            let (time, name) = (command.time(), command.name(panel));
            marks.push(NamedMark { time, name, dashed: false, faint: command.signal.is_none() });
        }
    }
    if let Some(plan) = scene.plan {
        for edge in panel.edge_ids().filter(|edge| order.of_edge(panel, *edge) == Some(lane)) {
            let dashed = scene.capture.is_some() || panel.signal(panel.edge(edge).signal).kind == Kind::Event;
            marks.push(NamedMark {
                time: plan.time(edge) + alignment.shift(panel, edge),
                name: mark_name(panel, edge),
                dashed,
                faint: false,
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
    for mark in marks(scene, &layout.scale, order, lane, alignment) {
        let x = layout.scale.x_from_time(mark.time);
        if layout.rect.x_range().contains(x) {
            let colour = if mark.faint || mark.dashed { palette.weak } else { colour };
            let label = painter.layout_no_wrap(mark.name, SMALL, colour);
            wanted.push((f64::from(x), f64::from(label.size().x + 2.0 * LABEL_GAP)));
            shown.push((x, label, mark.dashed, colour));
        }
    }
    let places = place_labels(&wanted, (layout.rect.left().into(), layout.rect.right().into()));
    for ((x, label, dashed, colour), place) in shown.into_iter().zip(places) {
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
