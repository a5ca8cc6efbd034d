//! Two cursors that snap to edges and show their distance.

use eframe::egui::{Align2, CursorIcon, Rect, Sense, Stroke, Ui, pos2, vec2};

use super::layout::{LaneLayout, Scale};
use super::{Diagram, Scene};
use crate::app::command::Command;
use crate::app::theme::{Palette, RADIUS, SMALL};
use crate::capture::Trace;
use crate::time::Time;

const SNAP: f32 = 7.0;

fn edges(scene: &Scene) -> impl Iterator<Item = Time> {
    scene.timeline.into_iter().flat_map(|timeline| timeline.edges.iter().filter_map(|edge| edge.time.ok()))
}

/// The toggles of logic channels that are near `x`. A channel with too many there to tell apart is left out.
fn toggles_near(scene: &Scene, scale: &Scale, x: f32) -> Vec<Time> {
    let Some((capture, _)) = scene.capture else { return Vec::new() };
    let mut times = Vec::new();
    for channel in &capture.channels {
        let Trace::Digital(trace) = &channel.trace else { continue };
        let first = trace.toggles.count_until(scale.time_from_x(x - SNAP));
        let end = trace.toggles.count_until(scale.time_from_x(x + SNAP));
        if end - first <= 2 {
            times.extend(trace.toggles.iter(first..end));
        }
    }
    times
}

/// A near edge, or else a near toggle, or else a round time.
fn snapped(scene: &Scene, scale: &Scale, x: f32) -> Time {
    let distance = |time: &Time| (scale.x_from_time(*time) - x).abs();
    let nearest = |times: Vec<Time>| {
        times.into_iter().filter(|time| distance(time) < SNAP).min_by(|a, b| distance(a).total_cmp(&distance(b)))
    };
    let step = (scale.time_from_x(x + 1.0) - scale.time_from_x(x)).round_step();
    let round = scale.time_from_x(scale.pixels.clamp(x)).round_to(step);
    nearest(edges(scene).collect()).or_else(|| nearest(toggles_near(scene, scale, x))).unwrap_or(round)
}

/// New cursors go on two different edges in the left half of the view, if it has them.
fn first_places(scene: &Scene, scale: &Scale) -> [Time; 2] {
    let at_share = |share: f32| scale.time_from_x(scale.pixels.min + scale.pixels.span() * share);
    let edge_near = |time: Time| {
        let in_view = edges(scene).filter(|edge| scale.view().contains(*edge));
        in_view.min_by_key(|edge| (*edge - time).abs()).unwrap_or(time)
    };
    let (a, b) = (edge_near(at_share(0.2)), edge_near(at_share(0.4)));
    if a == b { [a, at_share(0.7)] } else { [a, b] }
}

impl Diagram {
    pub(super) fn move_cursors(&mut self, command: Command, scene: &Scene, scale: &Scale) {
        let [a, b] = self.cursors.unwrap_or_else(|| first_places(scene, scale));
        self.cursors = match command {
            Command::Cursors if self.cursors.is_some() => None,
            Command::SwapCursors => Some([b, a]),
            Command::PreviousEdge => Some([edges(scene).filter(|edge| *edge < a).max().unwrap_or(a), b]),
            Command::NextEdge => Some([edges(scene).filter(|edge| *edge > a).min().unwrap_or(a), b]),
            _ => Some([a, b]),
        };
        // The view follows cursor A.
        if let Some([a, _]) = self.cursors
            && !scale.view().contains(a)
        {
            let (middle, half) = (scale.axis.position(a), (scale.positions[1] - scale.positions[0]) / 2.0);
            self.view = Some(Scale { positions: [middle - half, middle + half], ..scale.clone() }.view());
        }
    }

    pub(super) fn show_cursors(&mut self, ui: &Ui, scene: &Scene, layout: &LaneLayout) {
        let Some(cursors) = &mut self.cursors else { return };
        let (palette, painter, scale) = (Palette::of(ui), layout.painter(ui), &layout.scale);
        let y = layout.visible_top(ui) + 11.0;
        for (name, time) in ["A", "B"].into_iter().zip(cursors.iter_mut()) {
            let x = scale.x_from_time(*time);
            let response = ui.interact(
                Rect::from_x_y_ranges(x - 7.0..=x + 7.0, layout.rect.y_range()).intersect(layout.rect),
                ui.scope_id().with(name),
                Sense::DRAG,
            );
            if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged()) {
                *time = snapped(scene, scale, pointer.x);
            }
            response
                .on_hover_cursor(CursorIcon::ResizeColumn)
                .on_hover_text(format!("Cursor {name} at {}", time.round_to(Time::ns(1))));
        }
        let xs = cursors.map(|time| scale.x_from_time(time));
        painter.hline(xs[0].min(xs[1])..=xs[0].max(xs[1]), y, Stroke::new(1.0, palette.accent));
        let label =
            painter.layout_no_wrap((cursors[1] - cursors[0]).abs().significant(6).to_string(), SMALL, palette.strong);
        // The distance is written between the cursors if it fits there, and else beside them.
        let [a, b] = xs.map(|x| scale.pixels.clamp(x));
        let room = label.size().x / 2.0 + 14.0;
        let beside = if a.max(b) + 2.0 * room < scale.pixels.max { a.max(b) + room } else { a.min(b) - room };
        let place = Rect::from_center_size(
            pos2(if (a - b).abs() > 2.0 * room { (a + b) / 2.0 } else { beside }, y),
            label.size(),
        );
        painter.rect_filled(place.expand2(vec2(4.0, 1.0)), RADIUS, palette.wash(palette.accent));
        painter.galley(place.min, label, palette.strong);
        for (name, x) in ["A", "B"].into_iter().zip(xs) {
            painter.vline(x, y..=layout.rect.bottom(), Stroke::new(1.2, palette.accent));
            painter.rect_filled(Rect::from_center_size(pos2(x, y), vec2(15.0, 15.0)), RADIUS, palette.accent);
            painter.text(pos2(x, y), Align2::CENTER_CENTER, name, SMALL, palette.on_accent);
        }
    }
}
