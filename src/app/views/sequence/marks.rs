//! Commands and events: a named mark for each.

use eframe::egui::{Color32, Rect, Shape, Stroke, Ui, pos2};

use super::Scene;
use super::layout::LaneLayout;
use crate::app::theme::{Palette, SMALL};
use crate::diagram::{Alignment, LABEL_ROWS, Lanes, place_labels};
use crate::panel::Kind;
use crate::time::Time;

/// Between a mark and its name. It leaves room for the handle.
const LABEL_GAP: f32 = 5.0;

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
    let signal_of = |edge| panel.signal(panel.edge(edge).signal);
    let mut marks = Vec::new();
    if let (Some(_), Some(timeline)) = (scene.capture, scene.timeline) {
        for &edge in &edges {
            if let Ok(time) = timeline.edge(edge).time {
                marks.push(NamedMark { time, name: signal_of(edge).name.clone(), dashed: false });
            }
        }
    }
    if let Some(plan) = scene.plan {
        for &edge in &edges {
            let signal = signal_of(edge);
            let dashed = scene.capture.is_some() || signal.kind == Kind::Event;
            marks.push(NamedMark {
                time: plan.time(edge) + alignment.shift(panel, edge),
                name: signal.name.clone(),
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
    let mut labels = Vec::new();
    let mut wanted = Vec::new();
    for mark in marks(scene, order, lane, alignment) {
        let x = layout.scale.x_from_time(mark.time);
        if !layout.rect.x_range().contains(x) {
            continue;
        }
        if mark.dashed {
            painter.extend(Shape::dashed_line(&[pos2(x, ys.min), pos2(x, ys.max)], Stroke::new(1.2, colour), 3.0, 2.0));
        } else {
            painter.vline(x, ys, Stroke::new(2.0, colour));
        }
        let label = painter.layout_no_wrap(mark.name, SMALL, if mark.dashed { palette.weak } else { colour });
        wanted.push((f64::from(x), f64::from(label.size().x + 2.0 * LABEL_GAP)));
        labels.push(label);
    }
    let row_height = ys.span() / LABEL_ROWS as f32;
    let places = place_labels(&wanted, (layout.rect.left().into(), layout.rect.right().into()));
    for (label, place) in labels.into_iter().zip(places) {
        let Some(place) = place else { continue };
        let middle = ys.min + (place.row as f32 + 0.5) * row_height;
        let corner = pos2(place.left as f32 + LABEL_GAP, middle - label.size().y / 2.0);
        painter.rect_filled(Rect::from_min_size(corner, label.size()).shrink(0.5), 2, palette.canvas);
        painter.galley(corner, label, colour);
    }
}
