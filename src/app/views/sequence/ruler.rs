//! The time axis with its grid and its breaks, and the brackets of power-on and power-off.

use eframe::egui::{Align2, Painter, Pos2, Rect, Stroke, Ui, pos2, vec2};

use super::Scene;
use super::layout::{LaneLayout, Scale};
use crate::app::theme::{Palette, SMALL};
use crate::diagram::{edge_ticks, phase_brackets, unit_for};
use crate::time::Time;

const LABEL_WIDTH: f64 = 62.0;
const DIGIT_WIDTH: f64 = 7.0;
/// A narrower stretch has no room for the mark of a break.
const NARROWEST_BREAK: f32 = 24.0;
const GAP_BETWEEN_LABELS: f32 = 7.0;
/// With fewer edges in view, their times alone would not show the scale.
const FEWEST_EDGE_TICKS: usize = 2;

fn round_ticks(scale: &Scale) -> Vec<Time> {
    // Zoomed far into a long capture, a label needs more digits, and so more room.
    let digits =
        scale.view().end.abs().max(scale.view().start.abs()).ratio(scale.view().length().max(Time::ns(1))).log10();
    scale.axis.ticks(scale.view(), (LABEL_WIDTH + DIGIT_WIDTH * digits.max(0.0)) * scale.positions_per_pixel())
}

/// For each long stretch that is drawn short, the middle of what is in view.
fn breaks(scale: &Scale) -> impl Iterator<Item = f32> {
    let stretches = scale.axis.breaks().map(|stretch| scale.xs_from_span(stretch).intersection(scale.pixels));
    // Within one stretch the scale is even, so there is nothing to mark.
    stretches.filter(|xs| xs.span() > NARROWEST_BREAK && *xs != scale.pixels).map(|xs| xs.center())
}

pub fn paint_grid(ui: &Ui, layout: &LaneLayout) {
    let (palette, painter) = (Palette::of(ui), layout.painter(ui));
    for x in breaks(&layout.scale) {
        painter.rect_filled(
            Rect::from_x_y_ranges(x - 3.0..=x + 3.0, layout.rect.y_range()),
            0,
            palette.line.gamma_multiply(0.25),
        );
    }
    if !layout.scale.axis.is_compressed() {
        for time in round_ticks(&layout.scale) {
            painter.vline(
                layout.scale.x_from_time(time),
                layout.rect.y_range(),
                Stroke::new(1.0, palette.line.gamma_multiply(0.35)),
            );
        }
    }
}

pub fn paint(ui: &Ui, rect: Rect, scene: &Scene, scale: &Scale) {
    let (palette, painter, view) = (Palette::of(ui), ui.painter_at(rect), scale.view());
    let (y, stroke) = (rect.top() + 5.5, Stroke::new(1.0, palette.weak));
    let (unit, unit_name) = unit_for(view);
    painter.hline(scale.pixels, y, stroke);
    let title = pos2(rect.left() + 8.0, y + 6.0);
    let mut written_to =
        painter.text(title, Align2::LEFT_TOP, format!("Time, {unit_name}"), SMALL, palette.weak).right();

    let at_edges = scene.timeline.filter(|_| scale.axis.is_compressed()).map(|timeline| edge_ticks(timeline, view));
    let ticks = at_edges
        .filter(|ticks| ticks.len() >= FEWEST_EDGE_TICKS)
        .unwrap_or_else(|| round_ticks(scale).into_iter().map(|time| (time, time.decimal_in(unit))).collect());
    for (time, words) in ticks {
        let label = painter.layout_no_wrap(words, SMALL, palette.weak);
        let (x, half) = (scale.x_from_time(time), label.size().x / 2.0);
        let has_room = x - half > written_to + GAP_BETWEEN_LABELS && x + half < rect.right();
        // A tick with no label is shorter, so that it is clear which one a label belongs to.
        painter.vline(x, y..=y + if has_room { 5.0 } else { 2.0 }, stroke);
        if has_room {
            painter.galley(pos2(x - half, y + 6.0), label, palette.weak);
            written_to = x + half;
        }
    }
    for x in breaks(scale) {
        paint_break(&painter, palette, pos2(x, y));
    }
}

pub fn paint_break(painter: &Painter, palette: &Palette, centre: Pos2) {
    painter.rect_filled(Rect::from_center_size(centre, vec2(5.0, 4.0)), 0, palette.canvas);
    for side in [-2.5, 2.5] {
        let ends = [centre + vec2(side - 2.0, 5.0), centre + vec2(side + 2.0, -5.0)];
        painter.line_segment(ends, Stroke::new(1.3, palette.text));
    }
}

pub fn paint_phases(ui: &Ui, scene: &Scene, layout: &LaneLayout) {
    let (palette, painter) = (Palette::of(ui), layout.painter(ui));
    let (y, stroke) = (layout.rect.top() + 11.5, Stroke::new(1.0, palette.weak.gamma_multiply(0.6)));
    for (name, span) in scene.timeline.map(|timeline| phase_brackets(scene.panel, timeline)).unwrap_or_default() {
        let xs = layout.scale.xs_from_span(span);
        let (in_view, label) =
            (xs.intersection(layout.scale.pixels), painter.layout_no_wrap(name.into(), SMALL, palette.text));
        let place = Rect::from_center_size(pos2(in_view.center(), y), label.size());
        let gap = place.x_range().expand(GAP_BETWEEN_LABELS);
        if in_view.span() < gap.span() {
            continue;
        }
        for (end, inner) in [(xs.min, gap.min), (xs.max, gap.max)] {
            painter.line(vec![pos2(end, y + 6.0), pos2(end, y), pos2(inner, y)], stroke);
        }
        painter.galley(place.min, label, palette.text);
    }
}
