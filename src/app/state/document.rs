//! The open plan, with its verdict and its history. Every change passes through here, so all can be undone.

use std::path::PathBuf;

use eframe::egui::Id;

use super::history::History;
use crate::check::{self, Report};
use crate::plan::Plan;

pub struct Document {
    history: History<Plan>,
    report: Report,
    pub path: Option<PathBuf>,
    /// The plan as it could be had again: from its file, or by starting anew.
    kept: Option<Plan>,
}

impl Document {
    pub fn new(plan: Plan, path: Option<PathBuf>) -> Self {
        Self { report: check::plan(&plan), kept: Some(plan.clone()), history: History::new(plan), path }
    }

    pub fn recovered(plan: Plan, path: Option<PathBuf>) -> Self {
        Self { kept: None, ..Self::new(plan, path) }
    }

    pub fn plan(&self) -> &Plan {
        self.history.now()
    }

    pub fn report(&self) -> &Report {
        &self.report
    }

    pub fn is_unsaved(&self) -> bool {
        self.kept.as_ref() != Some(self.plan())
    }

    pub fn mark_saved(&mut self, path: PathBuf) {
        (self.kept, self.path) = (Some(self.plan().clone()), Some(path));
    }

    pub fn edit(&mut self, plan: Plan, gesture: Option<Id>) {
        if self.history.edit(plan, gesture) {
            self.report = check::plan(self.plan());
        }
    }

    pub fn end_gesture(&mut self) {
        self.history.end_gesture();
    }

    pub fn can_step(&self, back: bool) -> bool {
        self.history.can_step(back)
    }

    /// Undoes, or redoes.
    pub fn step(&mut self, back: bool) {
        self.history.step(back);
        self.report = check::plan(self.plan());
    }
}
