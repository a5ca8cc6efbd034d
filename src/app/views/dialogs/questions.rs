//! Questions about work that would be lost. Each function returns whether its dialog stays open.

use std::path::Path;

use eframe::egui::Ui;

use super::buttons;
use crate::app::state::{FoundWork, State, Work};
use crate::app::{Action, Tab};
use crate::store::file_name;

#[derive(Clone, Copy)]
enum Answer {
    Keep,
    Discard,
    Cancel,
}

/// `labels` are for the answers in their order.
fn ask(ui: &mut Ui, labels: &[&str]) -> Option<Answer> {
    buttons(ui, labels).map(|at| [Answer::Keep, Answer::Discard, Answer::Cancel][at])
}

/// `waiting` is the action that would replace the plan.
pub fn unsaved_plan(ui: &mut Ui, state: &State, waiting: &mut Option<Action>, out: &mut Vec<Action>) -> bool {
    let path = &state.open_plan.path;
    let name = path.as_deref().map_or("This plan".to_owned(), file_name);
    ui.label(format!("{name} has changes that are not saved."));
    if let Some(Action::ChoosePanel(panel)) = waiting {
        let (new, old) = (panel.title(), state.panel().title());
        ui.label(format!("If you continue, a new plan for {new} is started. Cancel stays with {old}."));
    }
    let Some(answer) = ask(ui, &["Save and continue", "Discard changes", "Cancel"]) else { return true };
    match (answer, waiting.take().map(Box::new)) {
        (Answer::Keep, action) => out.push(Action::SavePlan(path.clone(), action)),
        (Answer::Discard, Some(action)) => out.push(Action::Discarding(action)),
        (Answer::Discard, None) | (Answer::Cancel, _) => {}
    }
    false
}

/// `waiting` is the action that would close the editor.
pub fn unsaved_panel(ui: &mut Ui, waiting: &mut Option<Action>, out: &mut Vec<Action>) -> bool {
    ui.label("The panel in the editor has changes that are not saved to your library.");
    let Some(answer) = ask(ui, &["Keep editing", "Discard changes"]) else { return true };
    match (answer, waiting.take()) {
        (Answer::Discard, Some(action)) => out.push(Action::DiscardingDraft(Box::new(action))),
        _ => out.push(Action::Show(Tab::Panel)),
    }
    false
}

/// `waiting` is the action that would replace the file.
pub fn comments(ui: &mut Ui, path: &Path, waiting: &mut Option<Action>, out: &mut Vec<Action>) -> bool {
    ui.label(format!("Saving writes {} anew, without its comments.", path.display()));
    let Some(answer) = ask(ui, &["Save, and keep the old file", "Drop the comments", "Cancel"]) else { return true };
    match (answer, waiting.take().map(Box::new)) {
        (Answer::Keep, Some(action)) => out.push(Action::KeepingCopy(path.to_owned(), action)),
        (Answer::Discard, Some(action)) => out.push(Action::Discarding(action)),
        (Answer::Cancel, _) | (_, None) => {}
    }
    false
}

pub fn found_work(ui: &mut Ui, found: &FoundWork, out: &mut Vec<Action>) -> bool {
    ui.label(match &found.work {
        Ok(Work::Plan(plan, path)) => {
            let name = path.as_deref().map_or("a new plan".to_owned(), file_name);
            format!("panelseq ended with unsaved changes to {name} for {}.", plan.panel().title())
        }
        Ok(Work::Panel(draft)) => {
            format!("panelseq ended with unsaved changes to the panel {}.", draft.definition.name)
        }
        Err(error) => format!("panelseq ended with unsaved changes, but they cannot be read: {error}"),
    });
    let Some(answer) = ask(ui, &["Restore", "Delete them", "Ask me next time"]) else { return true };
    match answer {
        Answer::Keep => out.push(Action::Recover(found.clone())),
        Answer::Discard => out.push(Action::DeleteFoundWork(found.clone())),
        Answer::Cancel => {}
    }
    false
}
