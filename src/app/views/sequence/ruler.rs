//! The time axis, its grid and its breaks.

use eframe::egui::{Align2, Rect, Stroke, Ui, pos2, vec2};

use super::layout::{LaneLayout, Scale};
use crate::app::theme::{Palette, SMALL};
use crate::time::Time;

const LABEL_WIDTH: f64 = 62.0;
const DIGIT_WIDTH: f64 = 7.0;
/// A narrower stretch has no room for the mark of a break.
const NARROWEST_BREAK: f32 = 24.0;

fn ticks(scale: &Scale) -> Vec<Time> {
    // Zoomed far into a long capture, a label needs more digits, and so more room.
    let digits =
        scale.view().end.abs().max(scale.view().start.abs()).ratio(scale.view().length().max(Time::ns(1))).log10();
    scale.axis.ticks(scale.view(), (LABEL_WIDTH + DIGIT_WIDTH * digits.max(0.0)) * scale.positions_per_pixel())
}

/// The middle of each long stretch that is drawn short.
fn breaks(scale: &Scale) -> impl Iterator<Item = f32> {
    let stretches = scale.axis.breaks().map(|stretch| scale.xs_from_span(stretch));
    stretches.filter(|xs| xs.span() > NARROWEST_BREAK && scale.pixels.contains(xs.center())).map(|xs| xs.center())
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
        for time in ticks(&layout.scale) {
            painter.vline(
                layout.scale.x_from_time(time),
                layout.rect.y_range(),
                Stroke::new(1.0, palette.line.gamma_multiply(0.35)),
            );
        }
    }
}

pub fn paint(ui: &Ui, rect: Rect, scale: &Scale) {
    let (palette, painter) = (Palette::of(ui), ui.painter_at(rect));
    let (y, stroke) = (rect.top() + 6.5, Stroke::new(1.0, palette.weak));
    painter.hline(scale.pixels, y, stroke);
    // One unit for all the labels.
    let farthest = scale.view().start.abs().max(scale.view().end.abs());
    let units =
        [(Time::SECOND * 10, Time::SECOND, "s"), (Time::ms(1), Time::ms(1), "ms"), (Time::us(1), Time::us(1), "µs")];
    let (_, unit, name) =
        units.into_iter().find(|(from, ..)| farthest >= *from).unwrap_or((Time::ZERO, Time::ns(1), "ns"));
    for time in ticks(scale) {
        let x = scale.x_from_time(time);
        painter.vline(x, y..=y + 4.0, stroke);
        let label = painter.layout_no_wrap(format!("{} {name}", time.decimal_in(unit)), SMALL, palette.weak);
        if x + label.size().x / 2.0 < rect.right() {
            painter.galley(pos2(x - label.size().x / 2.0, y + 6.0), label, palette.weak);
        }
    }
    for x in breaks(scale) {
        painter.rect_filled(Rect::from_center_size(pos2(x, y), vec2(5.0, 4.0)), 0, palette.canvas);
        for side in [-2.5, 2.5] {
            painter.line_segment(
                [pos2(x + side - 2.0, y + 5.0), pos2(x + side + 2.0, y - 5.0)],
                Stroke::new(1.3, palette.text),
            );
        }
    }
    if scale.axis.is_compressed() {
        painter.text(pos2(rect.left() + 8.0, y), Align2::LEFT_CENTER, "not to scale", SMALL, palette.weak);
    }
}
