//! Above the lanes of a board's configuration: each wait of its driver, labelled with the property that sets it.

use std::sync::Arc;

use eframe::egui::text::{LayoutJob, TextFormat};
use eframe::egui::{Align2, Galley, Rangef, Rect, Role, Sense, Shape, Stroke, Ui, pos2, vec2};

use super::layout::Scale;
use crate::app::theme::{BODY, Palette, SMALL};
use crate::app::widgets::named;
use crate::diagram::LabelledWait;

const ROW_HEIGHT: f32 = 25.0;
const TOP: f32 = 8.0;
const GAP_BETWEEN_LABELS: f32 = 8.0;
/// A wait that is too short to see is still drawn this wide.
const LEAST_WIDTH: f32 = 2.0;

struct Placed<'a> {
    wait: &'a LabelledWait,
    xs: Rangef,
    label: Arc<Galley>,
    label_xs: Rangef,
    row: usize,
}

pub fn show(ui: &mut Ui, waits: &[LabelledWait], scale: &Scale) {
    let palette = Palette::of(ui);
    let placed = place(ui, waits, scale);
    let rows = placed.iter().map(|own| own.row + 1).max().unwrap_or(1);
    let (strip, _) = ui.allocate_exact_size(vec2(ui.available_width(), TOP + rows as f32 * ROW_HEIGHT), Sense::hover());
    let first_row = strip.top() + TOP + ROW_HEIGHT / 2.0;
    ui.painter().text(pos2(strip.left() + 8.0, first_row), Align2::LEFT_CENTER, "Waits", BODY, palette.text);
    if waits.is_empty() {
        let words = "The driver does not wait anywhere.";
        ui.painter().text(pos2(scale.pixels.min + 8.0, first_row), Align2::LEFT_CENTER, words, SMALL, palette.weak);
    }
    ui.painter().hline(strip.x_range(), strip.bottom() + 2.0, Stroke::new(1.0, palette.line));
    let painter = ui.painter().with_clip_rect(Rect::from_x_y_ranges(scale.pixels, strip.y_range()));
    for (at, Placed { wait, xs, label, label_xs, row }) in placed.into_iter().enumerate() {
        let top = strip.top() + TOP + row as f32 * ROW_HEIGHT;
        let bar = Rect::from_x_y_ranges(xs, top + 15.0..=top + 21.0);
        // What a property sets stands out from what cannot be changed.
        let colour = if wait.holder.is_some() { palette.accent } else { palette.weak };
        if wait.length.is_some() {
            painter.rect_filled(bar.shrink2(vec2(0.0, 1.0)), 0, colour.gamma_multiply(0.5));
        } else {
            painter.extend(Shape::dashed_line(
                &[bar.left_center(), bar.right_center()],
                Stroke::new(1.5, colour),
                4.0,
                3.0,
            ));
        }
        for x in [bar.left(), bar.right()] {
            painter.vline(x, bar.y_range().expand(1.0), Stroke::new(1.2, colour));
        }
        let words = label.text().to_owned();
        painter.galley(pos2(label_xs.min, top), label, palette.text);
        let area = bar.union(Rect::from_x_y_ranges(label_xs, top..=bar.bottom()));
        let response = named(ui.interact(area, ui.scope_id().with(("wait", at)), Sense::hover()), Role::Label, &words);
        response.on_hover_text(match (&wait.holder, wait.length) {
            (_, None) => "This file does not decide how long it takes.".to_owned(),
            (Some(holder), _) => format!("Set in {holder}"),
            (None, _) => "Written into the driver. No property changes it.".to_owned(),
        });
    }
}

/// Each wait that is in view goes into the first row that has room for its label.
fn place<'a>(ui: &Ui, waits: &'a [LabelledWait], scale: &Scale) -> Vec<Placed<'a>> {
    let palette = Palette::of(ui);
    let mut placed: Vec<Placed> = Vec::new();
    for wait in waits {
        let xs = scale.xs_from_span(wait.span);
        let xs = Rangef::new(xs.min, xs.max.max(xs.min + LEAST_WIDTH));
        if !xs.intersects(scale.pixels) {
            continue;
        }
        let mut job = LayoutJob::default();
        job.append(wait.name, 0.0, TextFormat::simple(SMALL, palette.strong));
        let length = wait.length.map_or(" ?".to_owned(), |length| format!(" {length}"));
        job.append(&length, 0.0, TextFormat::simple(SMALL, palette.weak));
        let label = ui.painter().layout_job(job);
        let centred = xs.intersection(scale.pixels).center() - label.size().x / 2.0;
        let left = centred.min(scale.pixels.max - label.size().x).max(scale.pixels.min);
        let label_xs = Rangef::new(left, left + label.size().x);
        let is_free = |row: &usize| {
            let mut in_row = placed.iter().filter(|other| other.row == *row);
            in_row.all(|other| !other.label_xs.expand(GAP_BETWEEN_LABELS).intersects(label_xs))
        };
        let row = (0..placed.len()).find(is_free).unwrap_or(placed.len());
        placed.push(Placed { wait, xs, label, label_xs, row });
    }
    placed
}
