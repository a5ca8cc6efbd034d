//! The editor's frame: its tools, its sections, and the diagram in which a row's edges are clicked.

use eframe::egui::{Button, Key, Label, Margin, RichText, ScrollArea, TextEdit, Ui};

use super::paste::Pasting;
use super::{about, pins, rows, rules, signals};
use crate::app::Action;
use crate::app::action::DatasheetAction;
use crate::app::command::Command;
use crate::app::state::{Editing, State};
use crate::app::theme::Palette;
use crate::app::views::page::notice;
use crate::app::views::sequence::{Clicked, Diagram};
use crate::app::widgets::{canvas, card, labelled, primary, sentence, side_panel, toolbar};
use crate::check::Status;
use crate::datasheet::draft::Draft;
use crate::panel::EdgeName;

#[derive(Clone, Copy, Default, PartialEq)]
enum Section {
    #[default]
    Rows,
    Signals,
    Sums,
    Rules,
    Pins,
    Display,
    About,
}

#[derive(Default)]
pub struct Editor {
    pub diagram: Diagram,
    section: Section,
    /// The label of the row whose edges the clicks set.
    chosen: Option<String>,
    /// The first of two clicks.
    start: Option<EdgeName>,
    has_been_shown: bool,
}

impl Editor {
    pub fn choose(&mut self, row: &str) {
        (self.chosen, self.start, self.section) = (Some(row.to_owned()), None, Section::Rows);
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        state: &State,
        editing: &Editing,
        pasting: &mut Option<Pasting>,
        out: &mut Vec<Action>,
    ) {
        let mut draft = editing.draft().clone();
        let before = (self.chosen.clone(), self.start.clone(), self.section);
        let obstacle = editing.finished(&state.library).err().map(|failure| failure.to_string());
        side_panel(ui, "editor", |ui| {
            self.name(ui, &mut draft);
            // The box is always there, so that the fields below it keep their ids and the keyboard.
            ui.push_id("state", |ui| advice(ui, editing, obstacle.as_deref()));
            ui.push_id("sections", |ui| self.sections(ui, state, &mut draft));
        });
        // A click on Save also ends the typing in a field, and that edit must come first.
        let mut after_edit = Vec::new();
        toolbar(ui, |ui| {
            let save = ui.add_enabled(obstacle.is_none(), primary(ui, "Save to my library"));
            let save = save.on_disabled_hover_text(sentence(obstacle.as_deref().unwrap_or_default()));
            if save.clicked() {
                after_edit.push(Action::SavePanel);
            }
            if ui.button("Close the editor").clicked() {
                after_edit.push(Action::StopEditing);
            }
            ui.separator();
            if editing.datasheet.is_some() && ui.button("Back to the PDF").clicked() {
                after_edit.push(Action::Datasheet(DatasheetAction::Show(true)));
            }
            if ui.button("Paste a table…").clicked() {
                *pasting = Some(Pasting::new(String::new()));
            }
            ui.separator();
            for command in [Command::Undo, Command::Redo, Command::Fit] {
                command.button(ui, state, &mut after_edit);
            }
        });
        canvas(ui, |ui| {
            self.prompt(ui);
            self.show_diagram(ui, editing, &mut draft, out);
        });
        if draft != *editing.draft() {
            // Typing in one field is one undo step.
            let typing = ui
                .memory(|memory| memory.focused())
                .filter(|_| ui.text_edit_focused() && !ui.input(|i| i.key_pressed(Key::Tab)));
            out.push(Action::EditDraft(Box::new(draft), typing));
        }
        out.append(&mut after_edit);
        if before != (self.chosen.clone(), self.start.clone(), self.section) {
            ui.request_repaint();
        }
    }

    fn name(&mut self, ui: &mut Ui, draft: &mut Draft) {
        ui.horizontal(|ui| {
            let mut name = draft.definition.name.clone();
            ui.weak("Name");
            let field =
                TextEdit::singleline(&mut name).hint_text("as on its label").desired_width(ui.available_width() * 0.5);
            let field = labelled(ui.add(field), "Name of the panel");
            if !std::mem::replace(&mut self.has_been_shown, true) && name.is_empty() {
                field.request_focus();
            }
            if field.changed() {
                draft.set_name(&name);
            }
            ui.weak("Maker");
            labelled(ui.add(TextEdit::singleline(&mut draft.definition.maker).desired_width(f32::INFINITY)), "Maker");
        });
    }

    fn sections(&mut self, ui: &mut Ui, state: &State, draft: &mut Draft) {
        ui.horizontal_wrapped(|ui| {
            use Section::*;
            ui.spacing_mut().item_spacing.x = 2.0;
            let sequence = [(Rows, "Rows"), (Signals, "Signals"), (Sums, "Sums"), (Rules, "Rules")];
            let others = [(Pins, "Pins"), (Display, "Pixels and video"), (About, "Notes")];
            for (section, name) in sequence.into_iter().chain(others) {
                if ui.add(Button::selectable(self.section == section, name)).clicked() {
                    self.section = section;
                }
            }
        });
        ui.separator();
        let chosen = self.chosen.clone();
        if self.section == Section::Rows {
            rows::chosen_row(ui, draft, &mut self.chosen);
        }
        ScrollArea::both().id_salt(self.section as u8).auto_shrink(false).show(ui, |ui| match self.section {
            Section::Rows => rows::list(ui, draft, &mut self.chosen),
            Section::Signals => signals::list(ui, draft),
            Section::Sums => rows::sums(ui, draft),
            Section::Rules => rules::list(ui, draft),
            Section::Pins => pins::list(ui, &mut draft.definition),
            Section::Display => about::display(ui, state, &mut draft.definition),
            Section::About => about::notes(ui, &mut draft.definition),
        });
        let escaped = ui.input(|input| input.key_pressed(Key::Escape));
        if self.section != Section::Rows || (escaped && self.start.is_none()) {
            self.chosen = None;
        }
        if self.chosen != chosen || escaped {
            self.start = None;
        }
    }

    fn prompt(&self, ui: &mut Ui) {
        let palette = Palette::of(ui);
        let text = match (&self.chosen, &self.start) {
            (None, _) => "To set a row's edges, choose the row or its arrow, and then click two edges here.".to_owned(),
            (Some(row), None) => format!("Click the edge at which {row} starts in your datasheet's figure."),
            (Some(row), Some(start)) => {
                format!("{row} starts at {start}. Now click the edge at which it ends, or press Esc.")
            }
        };
        eframe::egui::Frame::new().inner_margin(Margin { left: 8, right: 8, top: 8, bottom: 0 }).show(ui, |ui| {
            let colour = if self.chosen.is_some() { palette.accent } else { palette.weak };
            card(ui, colour, |ui| ui.add(Label::new(RichText::new(text).color(colour)).truncate()));
        });
    }

    fn show_diagram(&mut self, ui: &mut Ui, editing: &Editing, draft: &mut Draft, out: &mut Vec<Action>) {
        let clicked = self.diagram.show_draft(ui, editing, self.chosen.as_deref(), self.start.as_ref(), out);
        if let Some(Clicked::Edge(edge)) = clicked {
            let Some(row) = &self.chosen else { return out.push(Action::Notify("Choose a row first.".to_owned())) };
            match self.start.take() {
                None => self.start = Some(edge),
                Some(start) if start == edge => {}
                Some(start) => {
                    out.push(Action::Notify(format!("{row} is from {start} to {edge}.")));
                    draft.set_edges(row, start, edge);
                    // The next row without edges is chosen, so that a further click does not change this one again.
                    self.chosen = draft.waiting.iter().find(|row| !row.is_sum()).map(|row| row.id.clone());
                }
            }
        } else if let Some(Clicked::Row(id)) = clicked {
            self.choose(&id);
        }
    }
}

fn advice(ui: &mut Ui, editing: &Editing, obstacle: Option<&str>) {
    match (obstacle, editing.warning()) {
        (Some(cause), _) => notice(ui, Status::Fail, &sentence(cause)),
        (None, Some(warning)) => notice(ui, Status::Marginal, &warning),
        (None, None) => notice(ui, Status::Pass, "Ready to save."),
    }
}
