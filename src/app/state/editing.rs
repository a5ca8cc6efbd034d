//! The panel in the editor, with its history and what follows from it.

use std::sync::Arc;

use eframe::egui::Id;

use crate::check::{self, Report};
use crate::panel::draft::Draft;
use crate::panel::library::Library;
use crate::panel::{Definition, Panel};
use crate::plan::Plan;

pub struct Editing {
    draft: Draft,
    start: Draft,
    undo: Vec<Draft>,
    redo: Vec<Draft>,
    gesture: Option<Id>,
    /// A plan to draw it by. It lags behind a draft that cannot be drawn.
    pub picture: Option<(Plan, Report)>,
    finished: Result<Arc<Panel>, String>,
}

impl Editing {
    pub fn new(draft: Draft) -> Self {
        let (start, finished) = (draft.clone(), Err(String::new()));
        let mut editing = Self { draft, start, undo: vec![], redo: vec![], gesture: None, picture: None, finished };
        editing.refresh();
        editing
    }

    pub fn draft(&self) -> &Draft {
        &self.draft
    }

    pub fn is_changed(&self) -> bool {
        self.draft != self.start
    }

    /// The panel to save, or why there is none yet.
    pub fn finished(&self, library: &Library) -> Result<Arc<Panel>, String> {
        let Definition { id, .. } = &self.draft.definition;
        let corrects = self.draft.corrects.as_ref().is_some_and(|own| own.eq_ignore_ascii_case(id));
        match library.entry(id).filter(|_| !corrects) {
            Some(other) => Err(format!("{} has the id {id} already. Choose another name or id", other.panel.title())),
            None => self.finished.clone(),
        }
    }

    /// Edits in a row with the same id are one undo step.
    pub fn edit(&mut self, draft: Draft, gesture: Option<Id>) {
        let before = std::mem::replace(&mut self.draft, draft);
        if gesture.is_none() || gesture != self.gesture {
            self.undo.push(before);
        }
        self.redo.clear();
        self.gesture = gesture;
        self.refresh();
    }

    pub fn can_step(&self, back: bool) -> bool {
        !if back { &self.undo } else { &self.redo }.is_empty()
    }

    /// Undoes, or redoes.
    pub fn step(&mut self, back: bool) {
        let (from, to) = if back { (&mut self.undo, &mut self.redo) } else { (&mut self.redo, &mut self.undo) };
        to.extend(from.pop().map(|draft| std::mem::replace(&mut self.draft, draft)));
        self.gesture = None;
        self.refresh();
    }

    fn refresh(&mut self) {
        self.finished = self.draft.finished().map(Arc::new).and_then(|panel| Plan::new(panel.clone()).map(|_| panel));
        if let Some(plan) = self.draft.likenesses().find_map(|panel| Plan::new(Arc::new(panel)).ok()) {
            let report = check::plan(&plan);
            self.picture = Some((plan, report));
        }
    }
}
