//! A board's configuration: what its driver does, in the lanes of a plan, and how that compares with the datasheet.
//!
//! This file has the toolbar and the diagram. `side` has the results, and `fix` the lines to paste.

mod fix;
mod side;

use eframe::egui::{Button, ComboBox, Label, RichText, Ui};

use super::results::Focus;
use super::sequence::{Diagram, Scene};
use super::{shell, start};
use crate::app::action::BoardAction;
use crate::app::command::Command;
use crate::app::state::examples::InputKind;
use crate::app::state::{OpenBoard, State};
use crate::app::widgets::{canvas, is_narrow, primary, side_panel, toolbar};
use crate::app::{Action, Tab};

#[derive(Default)]
pub struct BoardView {
    pub diagram: Diagram,
    pub focus: Focus,
}

impl BoardView {
    pub fn show(&mut self, ui: &mut Ui, state: &State, out: &mut Vec<Action>) {
        let Some(open) = &state.board else { return canvas(ui, |ui| welcome(ui, state, out)) };
        if is_narrow(ui) {
            toolbar(ui, |ui| self.tools(ui, state, open, out));
        }
        side_panel(ui, "board", |ui| {
            if let Some(span) = side::show(ui, state, open, &mut self.focus, out).and_then(|finding| finding.span) {
                self.diagram.zoom_to(span);
            }
        });
        if !is_narrow(ui) {
            toolbar(ui, |ui| self.tools(ui, state, open, out));
        }
        if open.shows_fix {
            fix::show(ui, &open.check.fix, out);
        }
        canvas(ui, |ui| self.lanes(ui, state, open, out));
        self.focus.end_frame(ui);
    }

    fn tools(&mut self, ui: &mut Ui, state: &State, open: &OpenBoard, out: &mut Vec<Action>) {
        let fix = if open.shows_fix { Button::new("Fix").selected(true) } else { primary(ui, "Fix") };
        if ui.add(fix).on_hover_text("Show the smallest change to the configuration, as lines to paste").clicked() {
            out.push(Action::Board(BoardAction::ShowFix(!open.shows_fix)));
        }
        let make_plan = ui.add_enabled(open.picture.is_some(), Button::new("Make plan"));
        if make_plan.on_hover_text("Give the plan these waits. Undo brings the old ones back").clicked()
            && let Some(picture) = &open.picture
        {
            out.push(Action::EditPlan(picture.plan.clone(), None));
            out.push(Action::Show(Tab::Plan));
        }
        ui.separator();
        Command::OpenBoard.button_as(Button::new("Open…"), ui, state, out);
        if ui.button("Read again").on_hover_text("Read the file again, after you have changed it").clicked() {
            out.push(Action::Board(BoardAction::Open(open.board.paths.clone())));
        }
        if ui.button("Close").clicked() {
            out.push(Action::Board(BoardAction::Close));
        }
        ui.separator();
        let mut planned = open.uses_planned_ramps;
        let about = "Take the ramps from the plan. Otherwise each is anything from zero to the datasheet's limit";
        if ui.checkbox(&mut planned, "Ramps as planned").on_hover_text(about).changed() {
            out.push(Action::Board(BoardAction::UsePlannedRamps(planned)));
        }
        shell::diagram_controls(ui, state, &self.diagram, out);
    }

    fn lanes(&mut self, ui: &mut Ui, state: &State, open: &OpenBoard, out: &mut Vec<Action>) {
        heading(ui, open, out);
        let Some(picture) = &open.picture else {
            ui.weak("These waits cannot be drawn. The results still hold.");
            return;
        };
        let report = &open.check.report;
        let scene = Scene::of_configuration(picture, &report.findings);
        let scene = Scene { compressed: state.preferences.compress_idle_time, lit: self.focus.lit(), ..scene };
        let pointing = self.diagram.show(ui, scene, out);
        self.focus.point_at(pointing.pointed);
        if let Some(finding) = pointing.clicked.and_then(|subject| report.find(subject, 1)) {
            self.focus.chosen = Some(finding.id.clone());
        }
    }
}

/// The file, and which of its panels is shown.
fn heading(ui: &mut Ui, open: &OpenBoard, out: &mut Vec<Action>) {
    let (board, names) = (&open.board, open.board.paths.iter().map(|path| crate::store::file_name(path)));
    ui.add_space(4.0);
    ui.horizontal(|ui| {
        ui.add_space(8.0);
        ui.label(RichText::new(names.collect::<Vec<_>>().join(" + ")).strong());
        if board.panels.len() > 1 {
            let choice = ComboBox::from_id_salt("panel of the board");
            choice.selected_text(format!("Panel {} of {}", open.chosen + 1, board.panels.len())).show_ui(ui, |ui| {
                for (at, panel) in board.panels.iter().enumerate() {
                    if ui.selectable_label(at == open.chosen, panel.in_words()).clicked() {
                        out.push(Action::Board(BoardAction::Choose(at)));
                    }
                }
            });
        }
        ui.add(Label::new(RichText::new(open.check.configuration.in_words()).weak()).truncate());
    });
}

fn welcome(ui: &mut Ui, state: &State, out: &mut Vec<Action>) {
    ui.vertical_centered(|ui| {
        ui.add_space(ui.available_height() * 0.24);
        ui.spacing_mut().item_spacing.y = 10.0;
        ui.heading("Does your board's firmware meet the datasheet?");
        ui.label("Open or drop a compiled device tree, an Intel VBT or coreboot's devicetree.cb. No probe is needed.");
        Command::OpenBoard.button_as(primary(ui, Command::OpenBoard.label()), ui, state, out);
        ui.weak("On a running board, copy /sys/firmware/fdt, or /sys/kernel/debug/dri/0/i915_vbt for Intel graphics.");
        start::example_links(ui, InputKind::Board, out);
    });
}
