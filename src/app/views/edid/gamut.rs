//! An EDID's colour points in the CIE 1931 plane, over sRGB and the datasheet's.

use eframe::egui::{Align2, Color32, Rect, Role, Sense, Shape, Stroke, Ui, pos2, vec2};

use crate::app::theme::{Palette, SMALL};
use crate::app::widgets::named;
use crate::panel::Colours;

const SRGB: Colours = Colours { red: (0.64, 0.33), green: (0.3, 0.6), blue: (0.15, 0.06), white: (0.3127, 0.329) };
const DOTS: [Color32; 4] =
    [Color32::from_rgb(235, 64, 64), Color32::from_rgb(48, 190, 80), Color32::from_rgb(70, 120, 255), Color32::WHITE];
/// The largest x and y that are drawn.
const EXTENT: f32 = 0.8;

pub fn show(ui: &mut Ui, own: Colours, datasheet: Option<Colours>) {
    let palette = Palette::of(ui);
    let side = (ui.available_width() - 150.0).clamp(100.0, 220.0);
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), side + 18.0), Sense::hover());
    let words = own.points().map(|(name, (x, y))| format!("{name} {x:.3}, {y:.3}"));
    named(response, Role::Image, &words.join("; "));
    let (painter, plot) = (ui.painter(), Rect::from_min_size(rect.min + vec2(22.0, 2.0), vec2(side, side)));
    let at = |(x, y): (f64, f64)| plot.clamp(plot.left_bottom() + vec2(x as f32, -y as f32) * side / EXTENT);
    for step in 0..=4 {
        let (value, line) = (f64::from(step) / 5.0, Stroke::new(1.0, palette.line));
        let point = at((value, value));
        painter.vline(point.x, plot.y_range(), line);
        painter.hline(plot.x_range(), point.y, line);
        painter.text(pos2(point.x, plot.bottom() + 2.0), Align2::CENTER_TOP, value, SMALL, palette.weak);
        painter.text(pos2(plot.left() - 4.0, point.y), Align2::RIGHT_CENTER, value, SMALL, palette.weak);
    }
    let mut key = pos2(plot.right() + 12.0, plot.top() + 8.0);
    let outlines = [
        ("EDID", Some(own), palette.accent, 0.0),
        ("Datasheet's table", datasheet, palette.lane(2), 6.0),
        ("sRGB", Some(SRGB), palette.weak, 2.0),
    ];
    for (name, colours, colour, dash) in outlines {
        let Some(colours) = colours else { continue };
        let corners = [colours.red, colours.green, colours.blue, colours.red].map(at);
        for points in [&corners[..], &[key, key + vec2(16.0, 0.0)]] {
            if dash > 0.0 {
                painter.extend(Shape::dashed_line(points, Stroke::new(1.3, colour), dash, 3.0));
            } else {
                painter.line(points.to_vec(), Stroke::new(1.8, colour));
            }
        }
        painter.text(key + vec2(22.0, 0.0), Align2::LEFT_CENTER, name, SMALL, palette.text);
        key.y += 17.0;
    }
    for (((_, point), dot), words) in own.points().into_iter().zip(DOTS).zip(words) {
        key.y += 17.0;
        for centre in [at(point), key + vec2(8.0, 0.0)] {
            painter.circle(centre, 4.5, dot, Stroke::new(1.0, palette.weak));
        }
        painter.text(key + vec2(22.0, 0.0), Align2::LEFT_CENTER, words, SMALL, palette.text);
    }
}
