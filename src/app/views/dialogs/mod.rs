//! Questions and forms in front of the views.

mod details;
mod export;
mod help;
mod import;
mod path;

use eframe::egui::{Align, Frame, Id, Label, Layout, Modal, ScrollArea, Ui};

pub use export::ExportDialog;
pub use import::ImportDialog;
pub use path::PathDialog;

use crate::app::Action;
use crate::app::state::{Orphan, State, Work};
use crate::app::widgets::{primary, sentence};
use crate::store::file_name;

pub enum Dialog {
    Failure(String),
    /// What waits on the answer.
    Unsaved(Option<Action>),
    UnsavedPanel(Option<Action>),
    Recover(Orphan),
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
            Self::Recover(_) => ("Unsaved work was found".to_owned(), 440.0),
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
        out.extend((!stays).then_some(Action::EndGesture));
        stays
    }

    fn contents(&mut self, ui: &mut Ui, state: &State, out: &mut Vec<Action>) -> bool {
        match self {
            Self::Failure(cause) => {
                ui.add(Label::new(sentence(cause)).selectable(true));
                buttons(ui, &["Close"]).is_none()
            }
            Self::Unsaved(waiting) => {
                let name = state.document.path.as_deref().map_or("This plan".to_owned(), file_name);
                ui.label(format!("{name} has changes that are not saved."));
                if let Some(Action::ChoosePanel(panel)) = waiting {
                    ui.label(format!(
                        "Going on starts a new plan for {}. Cancel stays with {}.",
                        panel.title(),
                        state.panel().title()
                    ));
                }
                let answer = buttons(ui, &["Save and go on", "Discard changes", "Cancel"]);
                out.extend(match answer {
                    Some(0) => Some(Action::SavePlan(state.document.path.clone(), waiting.take().map(Box::new))),
                    Some(1) => waiting.take().map(|action| Action::Discarding(Box::new(action))),
                    _ => None,
                });
                answer.is_none()
            }
            Self::UnsavedPanel(waiting) => {
                ui.label("The panel in the editor has changes that are not saved to your library.");
                let answer = buttons(ui, &["Keep editing", "Discard changes"]);
                out.extend(match answer {
                    Some(0) => Some(Action::Show(crate::app::Tab::Panel)),
                    Some(_) => waiting.take().map(|action| Action::DiscardingDraft(Box::new(action))),
                    None => None,
                });
                answer.is_none()
            }
            Self::Recover(orphan) => recover(ui, orphan, out),
            Self::Path(dialog) => dialog.show(ui, out),
            Self::Export(dialog) => dialog.show(ui, state, out),
            Self::Import(dialog) => dialog.show(ui, out),
            Self::Details => details::show(ui, state.plan(), out),
            Self::Shortcuts => help::shortcuts(ui),
            Self::About => help::about(ui, state),
        }
    }
}

fn recover(ui: &mut Ui, orphan: &Orphan, out: &mut Vec<Action>) -> bool {
    ui.label(match &orphan.work {
        Ok(Work::Plan(plan, path)) => {
            let name = path.as_deref().map_or("a new plan".to_owned(), file_name);
            format!("panelseq ended with unsaved changes to {name} for {}.", plan.panel().title())
        }
        Ok(Work::Panel(draft)) => {
            format!("panelseq ended with unsaved changes to the panel {}.", draft.definition.name)
        }
        Err(error) => format!("panelseq ended with unsaved changes, but they cannot be read: {error}"),
    });
    let answer = buttons(ui, &["Restore", "Delete them", "Ask me next time"]);
    match answer {
        Some(0) => out.push(Action::Recover(orphan.clone())),
        Some(1) => orphan.delete(),
        _ => {}
    }
    answer.is_none()
}

/// A dialog's last row. The first is the usual answer, and has the keyboard at first.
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
                answer = response.clicked().then_some(at).or(answer);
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
