//! The smallest change to a configuration, as lines to paste.

use eframe::egui::{self, Frame, Label, RichText, ScrollArea, Ui};

use crate::app::Action;
use crate::app::theme::{Palette, RADIUS};
use crate::verify::board::Fix;

/// The lines scroll rather than take more than this share of the view from the diagram.
const MOST_HEIGHT_SHARE: f32 = 0.3;

pub fn show(ui: &mut Ui, fix: &Fix, out: &mut Vec<Action>) {
    let most_height = ui.available_height() * MOST_HEIGHT_SHARE;
    let frame = Frame::side_top_panel(ui.style()).inner_margin(10);
    egui::Panel::bottom("fix").frame(frame).resizable(false).show(ui, |ui| {
        ui.horizontal(|ui| {
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                if !fix.lines.is_empty() && ui.button("Copy the lines").clicked() {
                    ui.copy_text(fix.lines.clone());
                    out.push(Action::Notify("Copied.".to_owned()));
                }
                ui.with_layout(egui::Layout::top_down(egui::Align::Min), |ui| {
                    ui.add(Label::new(fix.in_words()).wrap())
                });
            });
        });
        if fix.lines.is_empty() {
            return;
        }
        Frame::new().fill(Palette::of(ui).canvas).corner_radius(RADIUS).inner_margin(8).show(ui, |ui| {
            let area = ScrollArea::both().max_height(most_height).min_scrolled_height(most_height);
            area.auto_shrink([false, true]).show(ui, |ui| {
                ui.add(Label::new(RichText::new(fix.lines.trim_end()).monospace()).extend().selectable(true));
            });
        });
    });
}
