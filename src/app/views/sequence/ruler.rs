//! The time axis, its grid and its breaks.

use eframe::egui::{Align2, Rect, Stroke, Ui, pos2, vec2};

use super::sheet::{Scale, Sheet};
use crate::app::theme::{Palette, SMALL};
use crate::time::Time;

fn ticks(scale: &Scale) -> Vec<Time> {
    // Deep in a long capture, a time has many digits.
    let digits =
        scale.view().end.abs().max(scale.view().start.abs()).ratio(scale.view().length().max(Time::ns(1))).log10();
    scale.axis.ticks(scale.view(), (62.0 + 7.0 * digits.max(0.0)) * scale.positions_per_pixel())
}

/// The middle of each break that is drawn short enough to mislead.
fn breaks(scale: &Scale) -> impl Iterator<Item = f32> {
    let stretches = scale.axis.breaks().map(|stretch| scale.xs_from_span(stretch));
    stretches.filter(|xs| xs.span() > 24.0 && scale.pixels.contains(xs.center())).map(|xs| xs.center())
}

pub fn paint_grid(ui: &Ui, sheet: &Sheet) {
    let (palette, painter) = (Palette::of(ui), sheet.painter(ui));
    for x in breaks(&sheet.scale) {
        painter.rect_filled(
            Rect::from_x_y_ranges(x - 3.0..=x + 3.0, sheet.rect.y_range()),
            0,
            palette.line.gamma_multiply(0.25),
        );
    }
    if sheet.scale.axis.kinks().next().is_none() {
        for time in ticks(&sheet.scale) {
            painter.vline(
                sheet.scale.x_from_time(time),
                sheet.rect.y_range(),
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
    if scale.axis.kinks().next().is_some() {
        painter.text(pos2(rect.left() + 8.0, y), Align2::LEFT_CENTER, "not to scale", SMALL, palette.weak);
    }
}
