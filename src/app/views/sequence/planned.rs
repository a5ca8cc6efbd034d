//! A plan's waveforms.

use eframe::egui::{Align2, Color32, Painter, Pos2, Rangef, Rect, Shape, Stroke, Ui, pos2, vec2};

use super::layout::LaneLayout;
use super::trace;
use crate::app::theme::{Palette, SMALL};
use crate::diagram::{Alignment, cut_to, is_marked, planned_line};
use crate::panel::{Direction, Kind, Role, SignalId};
use crate::plan::Plan;
use crate::time::Span;

/// A lower lane has no room for the names of a ramp's levels.
const LEAST_HEIGHT_FOR_LEVELS: f32 = 30.0;
const PWM_PITCH: f32 = 8.0;
const VIDEO_PITCH: f32 = 14.0;

/// The pin's level is drawn, so an active-low signal is low while it is on.
fn points(layout: &LaneLayout, lane: usize, plan: &Plan, signal: SignalId, alignment: Alignment) -> Vec<Pos2> {
    let is_active_low = plan.panel().signal(signal).active_low;
    let line = planned_line(plan, signal, alignment);
    if line.is_empty() {
        return Vec::new();
    }
    let mut points = Vec::new();
    for (time, height) in cut_to(&line, layout.scale.view(), layout.scale.axis.scale_changes()) {
        let height = if is_active_low { 1.0 - height } else { height };
        points.push(pos2(layout.scale.x_from_time(time), layout.y(lane, height)));
    }
    points
}

/// Over a capture.
pub fn paint_dashed(ui: &Ui, layout: &LaneLayout, lane: usize, plan: &Plan, signal: SignalId, alignment: Alignment) {
    let points = points(layout, lane, plan, signal, alignment);
    layout.painter(ui).extend(Shape::dashed_line(&points, Stroke::new(1.2, Palette::of(ui).strong), 5.0, 3.0));
}

pub fn paint(ui: &Ui, layout: &LaneLayout, lane: usize, plan: &Plan, id: SignalId, colour: Color32) {
    let (painter, ys, signal) = (layout.painter(ui), layout.lanes[lane], plan.panel().signal(id));
    let points = points(layout, lane, plan, id, Alignment::default());
    // The shade is where the signal is on.
    let off_level = if signal.active_low { ys.min } else { ys.max };
    trace::fill_to(&painter, &points, off_level, colour.gamma_multiply(0.14));
    if signal.kind == Kind::Activity {
        for period in plan.panel().on_periods(id) {
            let xs = layout.scale.xs_from_span(Span::new(plan.time(period.from), plan.time(period.to)));
            let area = Rect::from_x_y_ranges(xs.intersection(layout.rect.x_range()), ys);
            paint_toggling(&painter, area, signal.role, colour);
        }
    }
    painter.extend(points.windows(2).map(|pair| Shape::line_segment([pair[0], pair[1]], Stroke::new(2.0, colour))));
    if ys.span() > LEAST_HEIGHT_FOR_LEVELS {
        paint_levels(ui.painter(), layout, lane, plan, id, colour);
    }
}

/// Bars for a PWM, and crosses for video, as datasheets draw them.
fn paint_toggling(painter: &Painter, area: Rect, role: Role, colour: Color32) {
    let painter = painter.with_clip_rect(area.intersect(painter.clip_rect()));
    let pitch = if role == Role::Dimming { PWM_PITCH } else { VIDEO_PITCH };
    for at in 0..=(area.width() / pitch).max(0.0) as usize {
        let left = area.left() + at as f32 * pitch;
        if role == Role::Dimming {
            let bar = Rect::from_x_y_ranges(Rangef::new(left, left + pitch / 2.0), area.y_range());
            painter.rect_filled(bar, 0, colour.gamma_multiply(0.2));
        } else {
            let stroke = Stroke::new(1.0, colour.gamma_multiply(0.35));
            painter.line_segment([pos2(left, area.top()), pos2(left + pitch, area.bottom())], stroke);
            painter.line_segment([pos2(left, area.bottom()), pos2(left + pitch, area.top())], stroke);
        }
    }
}

/// A rail's levels are named once, beside its rise. A name is not cut at the border, where 10% would read as 0%.
fn paint_levels(painter: &Painter, layout: &LaneLayout, lane: usize, plan: &Plan, signal: SignalId, colour: Color32) {
    let panel = plan.panel();
    for id in panel.edges_of(signal).filter(|id| is_marked(panel, *id)) {
        let (Direction::On, Some(level)) = (panel.edge(id).direction, panel.edge(id).level) else { continue };
        let point = pos2(layout.scale.x_from_time(plan.time(id)), layout.y(lane, panel.height(id)));
        if !layout.rect.x_range().contains(point.x) {
            continue;
        }
        if panel.height(id) < 0.5 {
            painter.text(point + vec2(-3.0, -3.0), Align2::RIGHT_BOTTOM, level, SMALL, colour);
        } else {
            let below_top = pos2(point.x + 8.0, point.y.max(layout.lanes[lane].min + 4.0) + 4.0);
            painter.text(below_top, Align2::LEFT_CENTER, level, SMALL, colour);
        }
    }
}
