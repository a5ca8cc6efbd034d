//! The capture tab before there is a capture, and while one is read.

use eframe::egui::{ProgressBar, RichText, ScrollArea, Ui, vec2};

use crate::app::Action;
use crate::app::command::Command;
use crate::app::state::State;
use crate::app::state::examples::InputKind;
use crate::app::views::{shell, start};
use crate::app::widgets::{canvas, labelled, primary};
use crate::store::file_name;

const WIDTH: f32 = 560.0;

pub fn show(ui: &mut Ui, state: &State, out: &mut Vec<Action>) {
    canvas(ui, |ui| {
        let room = ui.available_size();
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.add_space((room.y * 0.5 - 200.0).max(12.0));
            ui.horizontal(|ui| {
                ui.add_space(((room.x - WIDTH) / 2.0).max(12.0));
                ui.vertical(|ui| {
                    ui.set_width(WIDTH.min(room.x - 24.0));
                    ui.spacing_mut().item_spacing = vec2(8.0, 10.0);
                    contents(ui, state, out);
                });
            });
        });
    });
}

fn contents(ui: &mut Ui, state: &State, out: &mut Vec<Action>) {
    if let Some(reading) = &state.reading {
        let names: Vec<String> = reading.files.iter().map(|file| file_name(&file.path)).collect();
        ui.heading(format!("Reading {}", names.join(" + ")));
        labelled(ui.add(ProgressBar::new(reading.progress.fraction())), "Progress");
        out.extend(ui.button("Stop reading").clicked().then_some(Action::CancelReading));
        return;
    }
    ui.label(RichText::new(format!("Check a capture against {}", state.panel().name)).size(22.0).strong());
    ui.label("Drop the export of a scope or a logic analyzer here: the instrument's own file, CSV or VCD. Files that were recorded together go in at once.");
    ui.horizontal(|ui| {
        Command::OpenCapture.button_as(primary(ui, Command::OpenCapture.label()), ui, state, out);
        Command::OpenPath.button(ui, state, out);
    });
    let names: Vec<&str> = state.panel().signals.iter().map(|signal| signal.name.as_str()).collect();
    ui.weak(format!(
        "Probe {}, from off to off. Channels with these names map themselves. Rise and fall times need analog channels.",
        names.join(", ")
    ));
    ui.separator();
    ui.horizontal_wrapped(|ui| start::example_links(ui, InputKind::Capture, out));
    if !state.preferences.recent.is_empty() {
        ui.horizontal_wrapped(|ui| {
            ui.label("Recent:");
            shell::recent_files(ui, state, out);
        });
    }
}
