//! Headings, notes and plain tables, for the views that are mostly text.

use eframe::egui::{Align, Event, Frame, Grid, Label, Layout, RichText, ScrollArea, Ui, UiBuilder, WidgetText, vec2};

use crate::app::theme::Palette;
use crate::app::widgets::{card, status_icon};
use crate::check::Status;

/// Contents that scroll, with a margin.
pub fn page(ui: &mut Ui, name: &str, contents: impl FnOnce(&mut Ui)) {
    let width = ui.available_width();
    ScrollArea::both().id_salt(name).auto_shrink(false).show(ui, |ui| {
        ui.set_max_width(width - 14.0);
        Frame::new().inner_margin(14).show(ui, contents);
    });
}

pub fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(8.0);
    ui.label(RichText::new(text).size(14.5).color(Palette::of(ui).strong));
}

/// A sentence in a box, with the shape and colour of a status.
pub fn notice(ui: &mut Ui, status: Status, text: &str) {
    card(ui, Palette::of(ui).status(status), |ui| {
        ui.horizontal_top(|ui| {
            status_icon(ui, status, 7.0);
            ui.add(Label::new(text).wrap().selectable(true));
        });
    });
}

/// A striped table. `rows` must call `end_row` after each row.
pub fn table(ui: &mut Ui, name: &str, headings: &[&str], rows: impl FnOnce(&mut Ui)) {
    ui.scope(|ui| {
        ui.spacing_mut().interact_size.y = 18.0;
        ui.visuals_mut().faint_bg_color = Palette::of(ui).control.gamma_multiply(0.35);
        Grid::new(name).striped(true).min_col_width(0.0).spacing(vec2(12.0, 4.0)).show(ui, |ui| {
            if !headings.is_empty() {
                for heading in headings {
                    ui.label(RichText::new(*heading).small().weak());
                }
                ui.end_row();
            }
            rows(ui);
        });
    });
}

/// One whole row of a [`table`].
pub fn cells(ui: &mut Ui, texts: impl IntoIterator<Item = impl Into<WidgetText>>) {
    for text in texts {
        ui.add(Label::new(text).selectable(true));
    }
    ui.end_row();
}

/// Names and their values.
pub fn facts<'a>(ui: &mut Ui, name: &str, rows: impl IntoIterator<Item = (&'a str, String)>) {
    table(ui, name, &[], |ui| {
        for (name, value) in rows {
            ui.weak(name);
            cells(ui, [value]);
        }
    });
}

/// Controls at the right end of a row, last first. If the row is too full, they make it longer and cover nothing.
pub fn at_right(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let (id, room) = (ui.next_auto_id(), ui.available_rect_before_wrap());
    let width_before: f32 = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    let place = room.with_max_x(room.right().max(room.left() + width_before));
    let builder = UiBuilder::new().max_rect(place).layout(Layout::right_to_left(Align::Center));
    let width = ui.scope_builder(builder, contents).response.rect.width();
    if width > place.width() + 1.0 {
        ui.request_repaint();
    }
    ui.data_mut(|data| data.insert_temp(id, width));
}

pub fn or_blank(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// What was just pasted into the view itself, and not into a field or a dialog.
pub fn pasted(ui: &Ui) -> Option<String> {
    if ui.text_edit_focused() || ui.memory(|memory| memory.top_modal_layer().is_some()) {
        return None;
    }
    ui.input(|input| {
        input.events.iter().find_map(|event| match event {
            Event::Paste(text) => Some(text.clone()),
            _ => None,
        })
    })
}
