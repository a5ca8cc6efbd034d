//! Keeping unsaved work safe, and taking it back after a crash.

use std::time::Duration;

use crate::app::state::{Editing, FoundWork, OpenPlan, Work};
use crate::app::{App, Failure, Tab};

impl App {
    /// `now` is in seconds. It limits how often the copies are written.
    pub(in crate::app) fn keep_unsaved_work(&mut self, now: f64) {
        if let Err(cause) = self.write_copies(now) {
            self.state.notice = format!("Unsaved work has no safety copy: {cause}");
        }
    }

    fn write_copies(&mut self, now: f64) -> Result<(), Failure> {
        let state = &mut self.state;
        let plan = state
            .open_plan
            .is_unsaved()
            .then(|| Work::Plan(state.open_plan.plan().clone(), state.open_plan.path.clone()));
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

    pub(super) fn recover(&mut self, found: &FoundWork) -> Result<(), Failure> {
        match found.work.clone()? {
            Work::Plan(plan, path) => self.set_open_plan(OpenPlan::recovered(plan, path)),
            Work::Panel(_) if self.state.editing.is_some() => {
                return Err(Failure::new(
                    "another panel is in the editor. This one will be offered again at the next start",
                ));
            }
            Work::Panel(draft) => {
                self.state.editing = Some(Editing::recovered(*draft));
                self.state.tab = Tab::Panel;
            }
        }
        // Delete the old copy only after the new one is written.
        self.write_copies(0.0)?;
        found.delete();
        Ok(())
    }
}
