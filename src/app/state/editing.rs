//! The panel in the editor, with its history and the plan that the editor draws.

use std::sync::Arc;

use eframe::egui::Id;

use super::Datasheet;
use super::history::History;
use crate::app::Failure;
use crate::check::{self, Report};
use crate::datasheet::draft::Draft;
use crate::display::lint::lint;
use crate::panel::Panel;
use crate::panel::library::Library;
use crate::plan::Plan;

pub struct Editing {
    /// The PDF that lies beside it.
    pub datasheet: Option<Datasheet>,
    history: History<Draft>,
    /// The draft as it was when the editor opened. `None` for one restored after a crash.
    original: Option<Draft>,
    /// The plan for the editor's diagram. While the draft cannot be drawn, this is the last one that could.
    pub preview: Option<(Plan, Report)>,
    /// The draft as a panel, or why it is not one yet.
    panel: Result<Arc<Panel>, Failure>,
}

impl Editing {
    pub fn new(draft: Draft) -> Self {
        Self {
            datasheet: None,
            original: Some(draft.clone()),
            preview: preview_of(&draft),
            panel: panel_of(&draft),
            history: History::new(draft),
        }
    }

    pub fn recovered(draft: Draft) -> Self {
        Self { original: None, ..Self::new(draft) }
    }

    pub fn draft(&self) -> &Draft {
        self.history.current()
    }

    pub fn is_changed(&self) -> bool {
        self.original.as_ref() != Some(self.draft())
    }

    /// The panel to save, or why there is none yet.
    pub fn finished(&self, library: &Library) -> Result<Arc<Panel>, Failure> {
        let id = &self.draft().definition.id;
        let corrects_it = self.draft().corrects.as_ref().is_some_and(|corrected| corrected.eq_ignore_ascii_case(id));
        if !corrects_it && let Some(other) = library.entry(id) {
            let title = other.panel.title();
            return Err(Failure::new(format!("{title} has the id {id} already. Choose another name or id")));
        }
        self.panel.clone()
    }

    /// What the user should look at again before saving, if anything. The most serious thing is named.
    pub fn warning(&self) -> Option<String> {
        let draft = self.draft();
        let doubted = draft.doubted();
        if !doubted.is_empty() {
            return Some(format!("Not read with certainty, so compare with the datasheet: {}.", doubted.join(", ")));
        }
        if let Some(found) = lint(&draft.definition).into_iter().find(|found| found.field.starts_with("parameters")) {
            return Some(found.text);
        }
        if draft.definition.rules.as_ref().is_some_and(Vec::is_empty) {
            return Some("It has no rule, so an input that is driven while the supply is off may pass.".to_owned());
        }
        let unlimited = draft.unlimited();
        (!unlimited.is_empty())
            .then(|| format!("These rows have no limit, so any value passes: {}.", unlimited.join(", ")))
    }

    pub fn edit(&mut self, draft: Draft, gesture: Option<Id>) {
        if self.history.edit(draft, gesture) {
            self.refresh();
        }
    }

    pub fn can_undo(&self) -> bool {
        self.history.can_undo()
    }

    pub fn can_redo(&self) -> bool {
        self.history.can_redo()
    }

    pub fn undo(&mut self) {
        self.history.undo();
        self.refresh();
    }

    pub fn redo(&mut self) {
        self.history.redo();
        self.refresh();
    }

    fn refresh(&mut self) {
        self.panel = panel_of(self.draft());
        if let Some(preview) = preview_of(self.draft()) {
            self.preview = Some(preview);
        }
    }
}

/// A panel that no plan can pass is refused too.
fn panel_of(draft: &Draft) -> Result<Arc<Panel>, Failure> {
    let panel = Arc::new(draft.finished()?);
    Plan::new(panel.clone())?;
    Ok(panel)
}

fn preview_of(draft: &Draft) -> Option<(Plan, Report)> {
    let plan = draft.drawable_panels().find_map(|panel| Plan::new(Arc::new(panel)).ok())?;
    let report = check::plan(&plan);
    Some((plan, report))
}
