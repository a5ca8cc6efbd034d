//! The Panel tab. It shows the plan's panel (`overview.rs`), a pasted table (`paste.rs`), or the editor (`editor.rs`).
//!
//! The editor changes a copy of the draft in each frame, and returns that copy as an action if it differs.

mod about;
mod editor;
mod overview;
mod paste;
mod pins;
mod rows;
mod rules;
mod signals;

use eframe::egui::{ComboBox, Ui};

use self::editor::Editor;
use self::paste::Pasting;
use super::page::pasted;
use super::sequence::Diagram;
use crate::app::Action;
use crate::app::state::State;
use crate::app::widgets::labelled;

#[derive(Default)]
pub struct PanelView {
    editor: Editor,
    pasting: Option<Pasting>,
}

impl PanelView {
    pub fn diagram(&mut self) -> &mut Diagram {
        &mut self.editor.diagram
    }

    pub fn show(&mut self, ui: &mut Ui, state: &State, out: &mut Vec<Action>) {
        if let Some(text) = pasted(ui) {
            self.pasting = Some(Pasting::new(text));
        }
        let was_pasting = self.pasting.is_some();
        match (&mut self.pasting, &state.editing) {
            (Some(pasting), _) => {
                if !pasting.show(ui, state, out) {
                    self.pasting = None;
                }
            }
            (None, Some(editing)) => self.editor.show(ui, state, editing, &mut self.pasting, out),
            (None, None) => {
                self.editor = Editor::default();
                overview::show(ui, state, &mut self.editor, &mut self.pasting, out);
            }
        }
        if was_pasting != self.pasting.is_some() {
            ui.request_repaint();
        }
    }
}

/// A list to choose from. Returns a new choice.
fn choice<T: Copy + PartialEq>(ui: &mut Ui, name: &str, width: f32, chosen: T, choices: &[(T, &str)]) -> Option<T> {
    let shown = choices.iter().find(|(value, _)| *value == chosen).map_or("", |(_, label)| label);
    let mut new = chosen;
    let list = ComboBox::from_id_salt(name).width(width).height(400.0).selected_text(shown).show_ui(ui, |ui| {
        for (value, label) in choices {
            if ui.selectable_value(&mut new, *value, *label).clicked() {
                ui.close();
            }
        }
    });
    labelled(list.response, name);
    (new != chosen).then_some(new)
}
