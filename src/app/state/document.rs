//! The open plan, with its verdict and its history. Every change passes through here, so all can be undone.

use std::path::PathBuf;

use eframe::egui::Id;

use crate::check::{self, Report};
use crate::plan::Plan;

const UNDO_STEPS: usize = 500;

pub struct Document {
    plan: Plan,
    report: Report,
    pub path: Option<PathBuf>,
    /// The plan as it could be had again: from its file, or by starting anew.
    kept: Option<Plan>,
    undo: Vec<Plan>,
    redo: Vec<Plan>,
    gesture: Option<Id>,
}

impl Document {
    pub fn new(plan: Plan, path: Option<PathBuf>) -> Self {
        Self {
            report: check::plan(&plan),
            kept: Some(plan.clone()),
            plan,
            path,
            undo: vec![],
            redo: vec![],
            gesture: None,
        }
    }

    pub fn recovered(plan: Plan, path: Option<PathBuf>) -> Self {
        Self { kept: None, ..Self::new(plan, path) }
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    pub fn report(&self) -> &Report {
        &self.report
    }

    pub fn is_unsaved(&self) -> bool {
        self.kept.as_ref() != Some(&self.plan)
    }

    pub fn mark_saved(&mut self, path: PathBuf) {
        (self.kept, self.path) = (Some(self.plan.clone()), Some(path));
    }

    pub fn edit(&mut self, plan: Plan, gesture: Option<Id>) {
        if plan == self.plan {
            return;
        }
        let before = self.replace(plan);
        if gesture.is_none() || gesture != self.gesture {
            self.undo.drain(..self.undo.len().saturating_sub(UNDO_STEPS));
            self.undo.push(before);
        }
        self.redo.clear();
        self.gesture = gesture;
    }

    pub fn end_gesture(&mut self) {
        // A drag that ends where it began is no step.
        if self.gesture.take().is_some() {
            self.undo.pop_if(|before| *before == self.plan);
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }

    pub fn undo(&mut self) {
        let undone = self.undo.pop().map(|plan| self.replace(plan));
        self.redo.extend(undone);
        self.gesture = None;
    }

    pub fn redo(&mut self) {
        let before = self.redo.pop().map(|plan| self.replace(plan));
        self.undo.extend(before);
    }

    fn replace(&mut self, plan: Plan) -> Plan {
        self.report = check::plan(&plan);
        std::mem::replace(&mut self.plan, plan)
    }
}
