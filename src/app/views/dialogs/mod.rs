//! Questions and forms in front of the views. The app keeps a stack of [`Dialog`]s and shows the last one.
//!
//! A dialog's `show` returns whether it stays open. The short ones are in `questions.rs`; each other has a file.

mod details;
mod export;
mod help;
mod import;
mod panels;
mod path;
mod questions;

use std::path::PathBuf;

use eframe::egui::{Align, Frame, Id, Label, Layout, Modal, ScrollArea, Ui};

pub use export::ExportDialog;
pub use import::ImportDialog;
pub use panels::PanelPicker;
pub use path::PathDialog;

use crate::app::state::{FoundWork, State};
use crate::app::widgets::{primary, sentence};
use crate::app::{Action, Failure};

pub enum Dialog {
    Failure(Failure),
    /// Both hold the action that waits for the answer.
    Unsaved(Option<Action>),
    UnsavedPanel(Option<Action>),
    /// A file with comments, and the action that would replace it.
    Comments(PathBuf, Option<Action>),
    Recover(FoundWork),
    Panels(PanelPicker),
    Path(PathDialog),
    Export(ExportDialog),
    Import(ImportDialog),
    Details,
    Shortcuts,
    About,
}

impl Dialog {
    /// Returns whether it stays open.
    pub fn show(&mut self, ui: &Ui, state: &State, out: &mut Vec<Action>) -> bool {
        let (title, width) = match self {
            Self::Failure(_) => ("That did not work".to_owned(), 520.0),
            Self::Unsaved(_) => ("Save the plan?".to_owned(), 400.0),
            Self::UnsavedPanel(_) => ("Discard the edited panel?".to_owned(), 400.0),
            Self::Comments(..) => ("The file has your comments".to_owned(), 500.0),
            Self::Recover(_) => ("Unsaved work was found".to_owned(), 440.0),
            Self::Panels(_) => ("Choose a panel".to_owned(), 660.0),
            Self::Path(dialog) => (dialog.title(), 600.0),
            Self::Export(_) => ("Export the plan".to_owned(), 1040.0),
            Self::Import(_) => ("Import settings".to_owned(), 820.0),
            Self::Details => ("Tolerances and notes".to_owned(), 480.0),
            Self::Shortcuts => ("Shortcuts".to_owned(), 860.0),
            Self::About => ("About panelseq".to_owned(), 440.0),
        };
        let room = ui.content_rect().size();
        let modal = Modal::new(Id::unique(("dialog", &title))).frame(Frame::popup(ui.style()).inner_margin(16));
        let shown = modal.show(ui, |ui| {
            ui.set_width(f32::min(width, room.x - 56.0));
            ui.spacing_mut().item_spacing.y = 8.0;
            ui.heading(title);
            let body = ScrollArea::vertical().max_height(room.y - 90.0).min_scrolled_height(room.y - 90.0);
            body.show(ui, |ui| self.contents(ui, state, out)).inner
        });
        let stays = shown.inner && !shown.should_close();
        if !stays {
            out.push(Action::EndGesture);
        }
        stays
    }

    fn contents(&mut self, ui: &mut Ui, state: &State, out: &mut Vec<Action>) -> bool {
        match self {
            Self::Failure(failure) => {
                ui.add(Label::new(sentence(&failure.to_string())).selectable(true));
                buttons(ui, &["Close"]).is_none()
            }
            Self::Unsaved(waiting) => questions::unsaved_plan(ui, state, waiting, out),
            Self::UnsavedPanel(waiting) => questions::unsaved_panel(ui, waiting, out),
            Self::Comments(path, waiting) => questions::comments(ui, path, waiting, out),
            Self::Recover(found) => questions::found_work(ui, found, out),
            Self::Panels(picker) => picker.show(ui, state, out),
            Self::Path(dialog) => dialog.show(ui, out),
            Self::Export(dialog) => dialog.show(ui, state, out),
            Self::Import(dialog) => dialog.show(ui, out),
            Self::Details => details::show(ui, state.plan(), out),
            Self::Shortcuts => help::shortcuts(ui),
            Self::About => help::about(ui, state),
        }
    }
}

/// A dialog's row of buttons. Returns the index of the one that was clicked. Enter presses the first.
pub fn buttons(ui: &mut Ui, labels: &[&str]) -> Option<usize> {
    let mut answer = None;
    ui.add_space(4.0);
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            for (at, label) in labels.iter().enumerate() {
                let response = if at == 0 { ui.add(primary(ui, label)) } else { ui.button(*label) };
                if at == 0 && is_new(ui) {
                    response.request_focus();
                }
                if response.clicked() {
                    answer = Some(at);
                }
            }
        });
    });
    answer
}

/// True once, in the first frame in which a dialog can take the keyboard. The first control to ask gets it.
pub fn is_new(ui: &Ui) -> bool {
    if !ui.is_enabled() || !ui.is_visible() {
        return false;
    }
    let (id, now) = (ui.layer_id().id, ui.cumulative_pass_nr());
    let last = ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or(id, 0), now));
    last == 0 || last + 1 < now
}

/// Makes the next call of [`is_new`] true again.
fn give_keyboard_again(ui: &Ui) {
    ui.data_mut(|data| data.remove::<u64>(ui.layer_id().id));
}
