//! The three ways to start: a datasheet, a board's configuration or a capture. Each has an example.

use eframe::egui::{self, Align2, Button, Frame, Id, Label, LayerId, Margin, Order, RichText, Stroke, StrokeKind, Ui};

use super::page::at_right;
use crate::app::Action;
use crate::app::command::Command;
use crate::app::state::State;
use crate::app::state::examples::{self, Example, InputKind};
use crate::app::theme::{HEADING, Palette, RADIUS};
use crate::app::widgets::{is_low, is_narrow, labelled};

pub const DROP_HINT: &str = "Drop a datasheet, board configuration or capture here.";

const WAYS: [(InputKind, Command, &str, &str); 3] = [
    (InputKind::Datasheet, Command::OpenDatasheet, "A datasheet", "its PDF becomes a panel"),
    (InputKind::Board, Command::OpenBoard, "A board's configuration", "device tree, VBT, coreboot"),
    (InputKind::Capture, Command::OpenCapture, "A capture", "from a scope or a logic analyzer"),
];

/// A small window has no room for the strip. Its status bar has the hint and the examples instead.
pub fn has_room(ui: &Ui) -> bool {
    !is_narrow(ui) && !is_low(ui)
}

/// The strip above the plan.
pub fn strip(ui: &mut Ui, state: &State, out: &mut Vec<Action>) {
    let palette = Palette::of(ui);
    let frame = Frame::new().fill(palette.wash(palette.accent)).inner_margin(Margin::symmetric(10, 6));
    egui::Panel::top("start").frame(frame).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 3.0;
        ui.spacing_mut().interact_size.y = 18.0;
        ui.spacing_mut().button_padding = egui::vec2(6.0, 2.0);
        ui.horizontal_top(|ui| {
            ui.vertical(|ui| {
                ui.label(RichText::new("Start with what you have").color(palette.strong));
                ui.weak("Drop it on this window");
            });
            for (kind, command, title, about) in WAYS {
                ui.add_space(6.0);
                ui.separator();
                ui.vertical(|ui| {
                    ui.horizontal(|ui| {
                        ui.label(RichText::new(title).color(palette.strong));
                        ui.add(Label::new(RichText::new(about).small().weak()));
                    });
                    ui.horizontal(|ui| {
                        let open = command.button_as(Button::new("Open…"), ui, state, out);
                        labelled(open, &format!("Open {}", title.to_lowercase()));
                        example_links(ui, kind, out);
                    });
                });
            }
            at_right(ui, |ui| {
                let hide = ui.add(Button::new("Hide").frame_when_inactive(false));
                if hide.on_hover_text("The View menu shows it again. The File menu has the examples too").clicked() {
                    out.push(Action::ShowStart(false));
                }
            });
        });
    });
}

/// A link for each example of one kind, in a row.
pub fn example_links(ui: &mut Ui, kind: InputKind, out: &mut Vec<Action>) {
    if kind == InputKind::Capture {
        ui.weak("Simulated:");
    }
    ui.spacing_mut().item_spacing.x = 10.0;
    for example in examples::of_kind(kind) {
        offer(ui.link(example.title), example, out);
    }
}

pub fn examples_menu(ui: &mut Ui, out: &mut Vec<Action>) {
    for (kind, ..) in WAYS {
        if kind == InputKind::Capture {
            ui.separator();
            ui.weak("Simulated captures");
        }
        for example in examples::of_kind(kind) {
            offer(ui.button(example.title), example, out);
        }
    }
}

fn offer(response: egui::Response, example: &'static Example, out: &mut Vec<Action>) {
    if response.on_hover_text(example.about).clicked() {
        out.push(Action::OpenExample(example));
    }
}

/// While a file is held over the window, says that it can be dropped.
pub fn drop_target(ui: &Ui) {
    if ui.input(|input| input.raw.hovered_files.is_empty()) {
        return;
    }
    let (palette, whole) = (Palette::of(ui), ui.content_rect());
    let painter = ui.layer_painter(LayerId::new(Order::Foreground, Id::unique("drop")));
    painter.rect_filled(whole, 0, palette.canvas.gamma_multiply(0.85));
    painter.rect_stroke(whole.shrink(12.0), RADIUS, Stroke::new(2.0, palette.accent), StrokeKind::Inside);
    let words = "Drop to open. Its content tells what it is.";
    painter.text(whole.center(), Align2::CENTER_CENTER, words, HEADING, palette.strong);
}
