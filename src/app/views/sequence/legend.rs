//! The line below the time axis that says what the marks mean.

use eframe::egui::{Painter, Pos2, Rect, Role, Sense, Stroke, Ui, vec2};

use super::layout::Scale;
use super::{Scene, ruler};
use crate::app::theme::{Palette, SMALL};
use crate::app::widgets::named;
use crate::check::Status;

pub const HEIGHT: f32 = 20.0;
const SYMBOL_WIDTH: f32 = 22.0;
const GAP_AFTER_SYMBOL: f32 = 5.0;
const GAP_BETWEEN_ENTRIES: f32 = 16.0;

#[derive(Clone, Copy)]
enum Symbol {
    Window,
    Break,
    Handle,
    Plan,
}

/// The most needed entries come first, and those that do not fit are left out.
pub fn paint(ui: &Ui, rect: Rect, scene: &Scene, scale: &Scale) {
    let (palette, painter) = (Palette::of(ui), ui.painter_at(rect));
    let entries = [
        (Symbol::Window, "Min/max window: where the edge may lie (limits in ms)", !scene.findings.is_empty()),
        (Symbol::Break, "Not to scale", scale.axis.is_compressed()),
        (Symbol::Plan, "The plan", scene.plan.is_some() && scene.capture.is_some()),
        (Symbol::Handle, "Drag to move", scene.has_draggable_edges()),
    ];
    let mut left = rect.left() + 8.0;
    for (symbol, words, _) in entries.into_iter().filter(|(.., is_used)| *is_used) {
        let label = painter.layout_no_wrap(words.to_owned(), SMALL, palette.weak);
        let place = Rect::from_min_size(
            Pos2::new(left + SYMBOL_WIDTH + GAP_AFTER_SYMBOL, rect.center().y - label.size().y / 2.0),
            label.size(),
        );
        if place.right() > rect.right() {
            continue;
        }
        paint_symbol(&painter, palette, symbol, Pos2::new(left + SYMBOL_WIDTH / 2.0, rect.center().y));
        named(ui.interact(place, ui.scope_id().with(words), Sense::hover()), Role::Label, words);
        painter.galley(place.min, label, palette.weak);
        left = place.right() + GAP_BETWEEN_ENTRIES;
    }
}

fn paint_symbol(painter: &Painter, palette: &Palette, symbol: Symbol, centre: Pos2) {
    let area = Rect::from_center_size(centre, vec2(SYMBOL_WIDTH, super::windows::HEIGHT));
    match symbol {
        Symbol::Window => {
            painter.rect_filled(area, 0, palette.window);
            for x in [area.left(), area.right()] {
                painter.vline(x, area.y_range(), Stroke::new(1.5, palette.status(Status::Pass)));
            }
        }
        Symbol::Break => {
            painter.hline(area.x_range(), centre.y, Stroke::new(1.0, palette.weak));
            ruler::paint_break(painter, palette, centre);
        }
        Symbol::Handle => {
            painter.circle(centre + vec2(5.0, 0.0), 4.0, palette.canvas, Stroke::new(1.8, palette.accent));
        }
        Symbol::Plan => {
            let ends = [area.left_center(), area.right_center()];
            painter.extend(eframe::egui::Shape::dashed_line(&ends, Stroke::new(1.2, palette.strong), 5.0, 3.0));
        }
    }
}
