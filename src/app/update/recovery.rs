//! Keeping unsaved work safe, and taking it back after a crash.

use std::time::Duration;

use crate::app::state::{Document, Editing, Orphan, Work};
use crate::app::{App, Tab};

impl App {
    /// `now` is in seconds, and paces the writing.
    pub(in crate::app) fn keep_unsaved_work(&mut self, now: f64) {
        if let Err(cause) = self.write_copies(now) {
            self.state.notice = format!("Unsaved work has no safety copy: {cause}");
        }
    }

    fn write_copies(&mut self, now: f64) -> Result<(), String> {
        let state = &mut self.state;
        let plan =
            state.document.is_unsaved().then(|| Work::Plan(state.document.plan().clone(), state.document.path.clone()));
        let draft = state
            .editing
            .as_ref()
            .filter(|editing| editing.is_changed())
            .map(|editing| Work::Panel(editing.draft().clone().into()));
        for (recovery, work) in [(&mut state.plan_recovery, plan), (&mut state.draft_recovery, draft)] {
            match work.filter(|_| !self.quitting) {
                Some(work) => {
                    if let Some(wait) = recovery.keep(work, now)? {
                        self.ctx.request_repaint_after(Duration::from_secs_f64(wait));
                    }
                }
                None => recovery.clear(),
            }
        }
        Ok(())
    }

    pub(super) fn recover(&mut self, orphan: &Orphan) -> Result<(), String> {
        match orphan.work.clone().map_err(|error| error.to_string())? {
            Work::Plan(plan, path) => self.set_document(Document::recovered(plan, path)),
            Work::Panel(_) if self.state.editing.is_some() => {
                return Err(
                    "another panel is in the editor. This one will be offered again at the next start".to_owned()
                );
            }
            Work::Panel(draft) => (self.state.editing, self.state.tab) = (Some(Editing::recovered(*draft)), Tab::Panel),
        }
        // The old copy goes only once there is a new one.
        self.write_copies(0.0)?;
        orphan.delete();
        Ok(())
    }
}
