//! The panel in the editor, with its history and what follows from it.

use std::sync::Arc;

use eframe::egui::Id;

use super::history::History;
use crate::check::{self, Report};
use crate::datasheet::draft::Draft;
use crate::panel::library::Library;
use crate::panel::{Definition, Panel};
use crate::plan::Plan;

pub struct Editing {
    history: History<Draft>,
    /// `None` for one that was recovered.
    start: Option<Draft>,
    /// A plan to draw it by. It lags behind a draft that cannot be drawn.
    pub picture: Option<(Plan, Report)>,
    finished: Result<Arc<Panel>, String>,
}

impl Editing {
    pub fn new(draft: Draft) -> Self {
        let (start, finished) = (Some(draft.clone()), Err(String::new()));
        let mut editing = Self { history: History::new(draft), start, picture: None, finished };
        editing.refresh();
        editing
    }

    pub fn recovered(draft: Draft) -> Self {
        Self { start: None, ..Self::new(draft) }
    }

    pub fn draft(&self) -> &Draft {
        self.history.now()
    }

    pub fn is_changed(&self) -> bool {
        self.start.as_ref() != Some(self.draft())
    }

    /// The panel to save, or why there is none yet.
    pub fn finished(&self, library: &Library) -> Result<Arc<Panel>, String> {
        let Definition { id, .. } = &self.draft().definition;
        let corrects = self.draft().corrects.as_ref().is_some_and(|own| own.eq_ignore_ascii_case(id));
        match library.entry(id).filter(|_| !corrects) {
            Some(other) => Err(format!("{} has the id {id} already. Choose another name or id", other.panel.title())),
            None => self.finished.clone(),
        }
    }

    pub fn edit(&mut self, draft: Draft, gesture: Option<Id>) {
        if self.history.edit(draft, gesture) {
            self.refresh();
        }
    }

    pub fn can_step(&self, back: bool) -> bool {
        self.history.can_step(back)
    }

    /// Undoes, or redoes.
    pub fn step(&mut self, back: bool) {
        self.history.step(back);
        self.refresh();
    }

    fn refresh(&mut self) {
        self.finished = self.draft().finished().map(Arc::new).and_then(|panel| Plan::new(panel.clone()).map(|_| panel));
        let likeness = self.draft().likenesses().find_map(|panel| Plan::new(Arc::new(panel)).ok());
        if let Some(plan) = likeness {
            let report = check::plan(&plan);
            self.picture = Some((plan, report));
        }
    }
}
