//! Carries out actions. Nothing else changes the state.

mod capture;
mod commands;
mod files;
mod panel;
mod recovery;

use std::sync::Arc;

use super::command::Command;
use super::state::{Document, Editing, Preferences, Work};
use super::views::dialogs::{Dialog, PathDialog};
use super::views::pixels::Choice;
use super::{Action, App, Tab};
use crate::panel::Panel;
use crate::plan::Plan;

impl App {
    pub fn apply(&mut self, action: Action) {
        let panel = self.state.panel().clone();
        let drops_the_draft = matches!(action, Action::StopEditing | Action::Command(Command::Quit));
        if drops_the_draft && self.state.editing.as_ref().is_some_and(Editing::is_changed) {
            self.dialogs.retain(|dialog| !matches!(dialog, Dialog::UnsavedPanel(_)));
            self.dialogs.push(Dialog::UnsavedPanel(Some(action)));
        } else if self.state.document.is_unsaved() && self.replaces_the_plan(&action) {
            self.dialogs.retain(|dialog| !matches!(dialog, Dialog::Unsaved(_)));
            self.dialogs.push(Dialog::Unsaved(Some(action)));
        } else if let Err(cause) = self.carry_out(action) {
            self.state.notice.clear();
            self.dialogs.push(Dialog::Failure(cause));
        }
        if panel != *self.state.panel() {
            self.panel_has_changed();
        }
    }

    fn replaces_the_plan(&self, action: &Action) -> bool {
        match action {
            Action::Command(Command::NewPlan | Command::Quit) | Action::ChoosePanel(_) => true,
            Action::Recover(orphan) => matches!(orphan.work, Ok(Work::Plan(..))),
            Action::Open(paths) => paths.iter().any(|path| self.opening_replaces_the_plan(path)),
            Action::OpenExample(_) => self.state.panel().id != super::state::examples::panel_id(),
            _ => false,
        }
    }

    fn carry_out(&mut self, action: Action) -> Result<(), String> {
        match action {
            Action::Command(command) if command.is_enabled(&self.state) => self.run(command)?,
            Action::Command(_) => {}
            Action::Show(tab) => self.state.tab = tab,
            Action::Notify(notice) => self.state.notice = notice,
            Action::Fail(cause) => return Err(cause),
            Action::SetPreferences(preferences) => self.set_preferences(preferences),
            Action::EditPlan(plan, gesture) => {
                self.state.notice.clear();
                self.state.document.edit(plan, gesture);
            }
            Action::EndGesture => self.state.document.end_gesture(),
            Action::ChoosePanel(panel) => self.start_plan(panel)?,
            Action::SavePlan(path, then) => self.save_plan(path, then)?,
            Action::Discarding(action) => self.carry_out(*action)?,
            Action::Recover(orphan) => self.recover(&orphan)?,
            Action::Open(paths) => self.open(paths)?,
            Action::Pick(title, chosen) => self.pick(&title, None, chosen),
            Action::SaveAs(name, content) => self.pick_one_to_write(name, |path| Action::Write(path, content)),
            Action::Write(path, content) => self.write(path, content),
            Action::PickByPath(request) => {
                self.state.paths_by_hand = true;
                self.dialogs.push(Dialog::Path(PathDialog::new(request)));
            }
            Action::CopyImage(image) => {
                self.ctx.copy_image(image);
                self.state.notice = "Copied the picture.".to_owned();
            }
            Action::OpenExample(index) => self.open_example(index)?,
            Action::Read(files) => self.read(files),
            Action::CancelReading => self.cancel_reading(),
            Action::HasRead(job, files, outcome) => self.has_read(job, files, outcome)?,
            Action::HasJudged(job, judged) => self.has_judged(job, *judged),
            Action::CaptureChanged => self.state.session.iter_mut().for_each(|session| session.changed_on_disk = true),
            Action::SetBench(bench) => {
                bench.check()?;
                self.state.bench = bench;
                self.judge();
            }
            Action::ShowCycle(cycle) => self.show_cycle(cycle),
            Action::OpenEdid(path) => self.open_edid(&path)?,
            Action::ShowEdid(name, edid) => (self.state.edid, self.state.tab) = (Some((name, *edid)), Tab::Edid),
            Action::ShowPicture(name, frame) => {
                self.state.picture = Some((name, frame));
                self.views.pixels.choose(Choice::Picture);
                self.state.tab = if Tab::Pixels.suits(self.state.panel()) { Tab::Pixels } else { self.state.tab };
            }
            Action::StartEditing(draft) => self.state.editing = Some(Editing::new(*draft)),
            Action::EditDraft(draft, gesture) => {
                if let Some(editing) = &mut self.state.editing {
                    editing.edit(*draft, gesture);
                }
            }
            Action::SavePanel => self.save_panel()?,
            Action::StopEditing => self.state.editing = None,
            Action::DiscardingDraft(action) => {
                self.state.editing = None;
                self.apply(*action);
            }
        }
        Ok(())
    }

    fn start_plan(&mut self, panel: Arc<Panel>) -> Result<(), String> {
        self.set_document(Document::new(Plan::new(panel)?, None));
        Ok(())
    }

    fn set_document(&mut self, document: Document) {
        self.state.document = document;
        self.state.plan_recovery.clear();
        self.views.plan = Default::default();
    }

    fn panel_has_changed(&mut self) {
        let panel = self.state.panel().clone();
        self.state.panel_differs = self.state.library.difference_from(&panel);
        if !self.state.tab.suits(&panel) {
            self.state.tab = Tab::Plan;
        }
        if self.state.library.entry(&panel.id).is_some() {
            let mut preferences = self.state.preferences.clone();
            preferences.panel = panel.id.clone();
            self.set_preferences(preferences);
        }
        // A verdict against another panel must not stay on show for even a frame.
        self.state.session.iter_mut().for_each(|session| session.judged = None);
        (self.views.plan, self.views.capture) = Default::default();
        self.judge();
    }

    fn set_preferences(&mut self, preferences: Preferences) {
        if preferences == self.state.preferences {
            return;
        }
        if preferences.theme != self.state.preferences.theme {
            self.ctx.set_theme(preferences.theme);
        }
        if let Some(Err(error)) = self.state.config_folder.as_deref().map(|folder| preferences.save(folder)) {
            self.state.notice = format!("Preferences are not kept: {error}");
        }
        self.state.preferences = preferences;
    }
}
