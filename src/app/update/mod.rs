//! Carries out actions. Nothing else changes the state.
//!
//! Start with [`App::apply`]: it asks before unsaved work is lost, and shows a [`Failure`] in a dialog. Each other
//! file holds the actions of one subject.

mod board;
mod capture;
mod commands;
mod datasheet;
mod files;
mod panel;
mod recovery;

use std::sync::Arc;

use super::command::Command;
use super::state::{Editing, OpenPlan, Preferences, Work};
use super::views::dialogs::{Dialog, PathDialog};
use super::views::pixels::Choice;
use super::{Action, App, Failure, Tab};
use crate::panel::Panel;
use crate::plan::Plan;

impl App {
    pub fn apply(&mut self, action: Action) {
        let panel = self.state.panel().clone();
        let drops_the_draft = matches!(action, Action::StopEditing | Action::Command(Command::Quit));
        if drops_the_draft && self.state.editing.as_ref().is_some_and(Editing::is_changed) {
            self.dialogs.retain(|dialog| !matches!(dialog, Dialog::UnsavedPanel(_)));
            self.dialogs.push(Dialog::UnsavedPanel(Some(action)));
        } else if self.state.open_plan.is_unsaved() && self.replaces_the_plan(&action) {
            self.dialogs.retain(|dialog| !matches!(dialog, Dialog::Unsaved(_)));
            self.dialogs.push(Dialog::Unsaved(Some(action)));
        } else if let Some(path) = self.file_that_loses_comments(&action) {
            self.dialogs.push(Dialog::Comments(path, Some(action)));
        } else if let Err(failure) = self.carry_out(action) {
            self.state.notice.clear();
            self.dialogs.push(Dialog::Failure(failure));
        }
        let has_other_panel = panel != *self.state.panel();
        if has_other_panel {
            self.panel_has_changed();
        }
        self.keep_board_up_to_date(has_other_panel);
    }

    fn replaces_the_plan(&self, action: &Action) -> bool {
        match action {
            Action::Command(Command::NewPlan | Command::Quit) | Action::ChoosePanel(_) => true,
            Action::Recover(found) => matches!(found.work, Ok(Work::Plan(..))),
            Action::Open(paths) => paths.iter().any(|path| self.opening_replaces_the_plan(path)),
            Action::OpenExample(example) => self.example_needs_its_panel(example),
            _ => false,
        }
    }

    fn carry_out(&mut self, action: Action) -> Result<(), Failure> {
        match action {
            Action::Command(command) if command.is_enabled(&self.state) => self.run(command)?,
            Action::Command(_) => {}
            Action::Show(tab) => self.state.tab = tab,
            Action::Notify(notice) => self.state.notice = notice,
            Action::Fail(message) => return Err(Failure::new(message)),
            Action::SetPreferences(preferences) => self.set_preferences(preferences),
            Action::ShowStart(shows_start) => {
                self.state.has_started = false;
                self.set_preferences(Preferences { shows_start, ..self.state.preferences.clone() });
            }
            Action::EditPlan(plan, gesture) => {
                self.state.notice.clear();
                self.state.open_plan.edit(plan, gesture);
                self.state.plan_changed_last = self.state.tab == Tab::Capture;
            }
            Action::EndGesture => self.state.open_plan.end_gesture(),
            Action::ChoosePanel(panel) => {
                self.start_plan(panel)?;
                self.state.has_started = true;
            }
            Action::SavePlan(path, then) => self.save_plan(path, then)?,
            Action::Discarding(action) => self.carry_out(*action)?,
            Action::KeepingCopy(path, action) => self.keep_copy_and(&path, *action)?,
            Action::HasExported => self.state.exported = Some(self.state.plan().clone()),
            Action::HasReported(judged) => self.state.reported = Arc::downgrade(&judged),
            Action::Recover(found) => self.recover(&found)?,
            Action::DeleteFoundWork(found) => found.delete(),
            Action::Open(paths) => self.open(paths)?,
            Action::Pick(title, chosen) => self.pick(&title, None, chosen),
            Action::SaveAs(name, content, then) => {
                self.pick_one_to_write(name, |path| Action::Write(path, content, then))
            }
            Action::Write(path, content, then) => self.write(path, content, then),
            Action::HasWritten(path, then) => {
                self.state.notice = format!("Saved {}", path.display());
                if let Some(action) = then {
                    self.carry_out(*action)?;
                }
            }
            Action::PickByPath(request) => {
                self.state.has_no_file_dialog = true;
                self.dialogs.push(Dialog::Path(PathDialog::new(request)));
            }
            Action::CopyImage(image) => {
                self.ctx.copy_image(image);
                self.state.notice = "Copied the picture.".to_owned();
            }
            Action::OpenExample(example) => self.open_example(example)?,
            Action::Read(files) => self.read(files),
            Action::CancelReading => self.cancel_reading(),
            Action::HasRead(job, outcome) => self.has_read(job, outcome)?,
            Action::HasJudged(job, judged) => self.has_judged(job, *judged),
            Action::CaptureChanged => {
                if let Some(session) = &mut self.state.session {
                    session.changed_on_disk = true;
                }
            }
            Action::SetBench(bench) => {
                bench.check()?;
                self.state.edit_bench(bench);
                self.judge();
            }
            Action::UndoBench => {
                self.state.plan_changed_last = false;
                self.apply(Action::Command(Command::Undo));
            }
            Action::AddCaptures(paths) => self.add_files(paths, false),
            Action::AddToCapture(paths) => self.add_files(paths, true),
            Action::SaveBench(path) => self.save_bench(&path)?,
            Action::ShowCycle(cycle) => self.show_cycle(cycle),
            Action::ShowPlace(cycle, span) => {
                self.show_cycle(cycle);
                self.views.capture.diagram.zoom_to(span);
            }
            Action::Board(action) => self.change_board(action)?,
            Action::OpenEdid(path) => self.open_edid(&path)?,
            Action::ShowEdid(name, edid) => {
                self.state.edid = Some((name, *edid));
                self.state.tab = Tab::Edid;
            }
            Action::ShowPicture(name, frame) => {
                self.state.picture = Some((name, frame));
                self.views.pixels.choose(Choice::Picture);
                if Tab::Pixels.suits(self.state.panel()) {
                    self.state.tab = Tab::Pixels;
                }
            }
            Action::StartEditing(draft) => self.state.editing = Some(Editing::new(*draft)),
            Action::EditDraft(draft, gesture) => {
                if let Some(editing) = &mut self.state.editing {
                    editing.edit(*draft, gesture);
                }
            }
            Action::Datasheet(action) => self.run_datasheet(action)?,
            Action::SavePanel => self.save_panel()?,
            Action::StopEditing => self.state.editing = None,
            Action::DiscardingDraft(action) => {
                self.state.editing = None;
                self.apply(*action);
            }
        }
        Ok(())
    }

    fn start_plan(&mut self, panel: Arc<Panel>) -> Result<(), Failure> {
        self.set_open_plan(OpenPlan::new(Plan::new(panel)?, None));
        Ok(())
    }

    fn set_open_plan(&mut self, open_plan: OpenPlan) {
        self.state.open_plan = open_plan;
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
        let mut bench = self.state.bench().clone();
        let dropped = bench.keep_signals_of(&panel);
        self.state.start_bench(bench);
        if !dropped.is_empty() {
            self.state.notice = format!("This panel has no {}, so that mapping is dropped.", dropped.join(", "));
        }
        // A verdict against another panel must not be shown, even for one frame.
        if let Some(session) = &mut self.state.session {
            session.judged = None;
        }
        self.views.plan = Default::default();
        self.views.capture = Default::default();
        self.judge();
    }

    fn set_preferences(&mut self, preferences: Preferences) {
        if preferences == self.state.preferences {
            return;
        }
        if preferences.theme != self.state.preferences.theme {
            self.ctx.set_theme(preferences.theme);
        }
        if let Some(folder) = &self.state.config_folder
            && let Err(error) = preferences.save(folder)
        {
            self.state.notice = format!("The preferences are not saved: {error}");
        }
        self.state.preferences = preferences;
    }
}
