//! The open plan, with its verdict and its history. Every change passes through here, so all can be undone.

use std::path::PathBuf;

use eframe::egui::Id;

use super::history::History;
use crate::check::{self, Report};
use crate::plan::Plan;

pub struct OpenPlan {
    history: History<Plan>,
    report: Report,
    pub path: Option<PathBuf>,
    /// The plan as it was when it was opened, started or last saved. `None` for one restored after a crash.
    saved: Option<Plan>,
}

impl OpenPlan {
    pub fn new(plan: Plan, path: Option<PathBuf>) -> Self {
        Self { report: check::plan(&plan), saved: Some(plan.clone()), history: History::new(plan), path }
    }

    pub fn recovered(plan: Plan, path: Option<PathBuf>) -> Self {
        Self { saved: None, ..Self::new(plan, path) }
    }

    pub fn plan(&self) -> &Plan {
        self.history.current()
    }

    pub fn report(&self) -> &Report {
        &self.report
    }

    pub fn is_unsaved(&self) -> bool {
        self.saved.as_ref() != Some(self.plan())
    }

    /// Whether the user has changed it, or it has a file.
    pub fn holds_work(&self) -> bool {
        self.is_unsaved() || self.path.is_some()
    }

    pub fn mark_saved(&mut self, path: PathBuf) {
        self.saved = Some(self.plan().clone());
        self.path = Some(path);
    }

    pub fn edit(&mut self, plan: Plan, gesture: Option<Id>) {
        if self.history.edit(plan, gesture) {
            self.judge();
        }
    }

    pub fn end_gesture(&mut self) {
        self.history.end_gesture();
    }

    pub fn can_undo(&self) -> bool {
        self.history.can_undo()
    }

    pub fn can_redo(&self) -> bool {
        self.history.can_redo()
    }

    pub fn undo(&mut self) {
        self.history.undo();
        self.judge();
    }

    pub fn redo(&mut self) {
        self.history.redo();
        self.judge();
    }

    fn judge(&mut self) {
        self.report = check::plan(self.plan());
    }
}
