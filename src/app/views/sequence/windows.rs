//! Draws a row's min/max window: behind its arrow, and across all lanes while the row is pointed at.

use eframe::egui::emath::GuiRounding;
use eframe::egui::{Color32, Mesh, Painter, Rangef, Rect, Role, Sense, Stroke, Ui, pos2, vec2};

use super::layout::LaneLayout;
use crate::app::theme::{Palette, RADIUS, SMALL};
use crate::app::widgets::named;
use crate::check::Status;
use crate::diagram::LimitWindow;
use crate::panel::{Basis, Limit};

/// A side with no limit fades out over this width.
pub const FADE_WIDTH: f32 = 18.0;
/// The same across the lanes, where there is room to show that it goes on.
const LONG_FADE_WIDTH: f32 = 90.0;
pub const HEIGHT: f32 = 10.0;
const FLAG_PADDING: f32 = 5.0;

pub fn xs(window: LimitWindow) -> Rangef {
    Rangef::new(window.left.x as f32, window.right.x as f32)
}

/// `y` is its middle.
pub fn paint_behind_arrow(painter: &Painter, palette: &Palette, window: LimitWindow, y: f32) {
    let (ys, colour) = (Rangef::point(y).expand(HEIGHT / 2.0), palette.status(Status::Pass));
    paint(painter, window, ys, FADE_WIDTH, palette.window, Stroke::new(1.5, colour));
}

/// With a flag at each limit that gives its figure.
pub fn paint_across_lanes(ui: &Ui, layout: &LaneLayout, window: LimitWindow, id: &str) {
    let (palette, painter) = (Palette::of(ui), layout.painter(ui));
    let (colour, top) = (palette.status(Status::Pass), layout.visible_top(ui) + 2.0);
    let ys = Rangef::new(top, layout.rect.bottom());
    paint(&painter, window, ys, LONG_FADE_WIDTH, palette.window.gamma_multiply(0.5), Stroke::new(1.0, colour));

    let flag = |limit: Limit, words: [&str; 2]| {
        painter.layout_no_wrap(format!("{id} {}", in_words(limit, words)), SMALL, palette.on_accent)
    };
    let min = window.left.limit.map(|limit| flag(limit, ["min", "more than"]));
    let max = window.right.limit.map(|limit| flag(limit, ["max", "less than"]));
    let [min_width, max_width] = [&min, &max].map(|it| it.as_ref().map_or(0.0, |it| it.size().x + 2.0 * FLAG_PADDING));
    // Each flag is outside its limit. At the border of the view both move in, and stay in order.
    let (view, xs) = (layout.rect.x_range(), xs(window));
    let min_left = (xs.min - min_width).min(view.max - min_width - max_width).max(view.min);
    let max_left = xs.max.max(min_left + min_width + 1.0).min(view.max - max_width);
    for (words, left, width) in [(min, min_left, min_width), (max, max_left, max_width)] {
        let Some(words) = words else { continue };
        let place = Rect::from_min_size(pos2(left, top), vec2(width, words.size().y + 3.0));
        named(ui.interact(place, ui.scope_id().with(words.text()), Sense::hover()), Role::Label, words.text());
        painter.rect_filled(place, RADIUS, colour);
        painter.galley(place.min + vec2(FLAG_PADDING, 1.5), words, palette.on_accent);
    }
}

fn in_words(limit: Limit, [inclusive, strict]: [&str; 2]) -> String {
    match limit.strict {
        _ if limit.basis == Basis::Order => limit.to_string(),
        Some(_) => format!("{strict} {}", Limit { strict: None, ..limit }),
        None => format!("{inclusive} {limit}"),
    }
}

fn paint(painter: &Painter, window: LimitWindow, ys: Rangef, fade_width: f32, fill: Color32, limit_line: Stroke) {
    // Each side is where the solid part ends, and the direction that leads out of the window.
    let [left, right] = [(window.left, -1.0), (window.right, 1.0)].map(|(side, outwards)| {
        let x = if side.limit.is_some() { side.x as f32 } else { side.x as f32 - outwards * FADE_WIDTH };
        (x, outwards, side.limit)
    });
    painter.rect_filled(Rect::from_x_y_ranges(left.0..=right.0, ys), 0, fill);
    for (x, outwards, limit) in [left, right] {
        if limit.is_some() {
            painter.vline(x, ys, limit_line);
            continue;
        }
        let mut fade = Mesh::default();
        for (x, colour) in
            [(x + outwards * fade_width, Color32::TRANSPARENT), (x.round_to_pixels(painter.pixels_per_point()), fill)]
        {
            fade.colored_vertex(pos2(x, ys.min), colour);
            fade.colored_vertex(pos2(x, ys.max), colour);
        }
        fade.indices.extend([0, 1, 2, 1, 2, 3]);
        painter.add(fade);
    }
}
