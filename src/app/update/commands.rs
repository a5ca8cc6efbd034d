//! What each command does.

use eframe::egui::ViewportCommand;

use crate::app::action::{BoardAction, FileRequest, PdfUse};
use crate::app::command::Command;
use crate::app::state::Undone;
use crate::app::views::dialogs::{Dialog, ExportDialog, ImportDialog, PanelPicker, PathDialog};
use crate::app::{Action, App, Failure, Tab};
use crate::export::ReportFormat;
use crate::measure::Bench;
use crate::plan::Plan;

/// The status bar lists the changed rows if they are no more than this.
const MOST_CHANGES_LISTED: usize = 4;

impl App {
    pub(super) fn run(&mut self, command: Command) -> Result<(), Failure> {
        self.state.notice.clear();
        let plan = self.state.plan().clone();
        let cycle = self.state.session.as_ref().map_or(1, |session| session.cycle);
        let files = self.state.session.as_ref().map(|session| session.files.clone()).unwrap_or_default();
        match command {
            Command::NewPlan => self.start_plan(plan.panel().clone())?,
            Command::ChoosePanel => self.dialogs.push(Dialog::Panels(PanelPicker::default())),
            Command::Open => self.pick(
                "Open a datasheet, a board's configuration, a capture or a plan",
                None,
                Box::new(Action::Open),
            ),
            Command::OpenBoard => {
                let title = "Open a compiled device tree, an Intel VBT or coreboot's devicetree.cb";
                self.pick(title, None, Box::new(|paths| Action::Board(BoardAction::Open(paths))));
            }
            Command::OpenCapture => self.pick("Open a capture: one file, or several", None, Box::new(Action::Open)),
            Command::OpenDatasheet => self.pick_pdf(PdfUse::NewPanel),
            Command::ConfirmPanel => self.pick_pdf(PdfUse::Confirm(self.state.panel().clone())),
            Command::PreviousCycle | Command::NextCycle if self.state.datasheet_in_front().is_some() => {
                self.views.datasheet.turn_page(if command == Command::NextCycle { 1 } else { -1 });
            }
            Command::OpenPath => {
                let request = FileRequest {
                    title: "Open".to_owned(),
                    folder: self.last_folder(),
                    file_name: None,
                    chosen: Box::new(Action::Open),
                };
                self.dialogs.push(Dialog::Path(PathDialog::new(request)));
            }
            Command::Save if self.state.editor_in_front().is_some() => self.apply(Action::SavePanel),
            Command::Save => self.apply(Action::SavePlan(self.state.open_plan.path.clone(), None)),
            Command::SaveAs => self.save_plan(None, None)?,
            Command::Export => self.dialogs.push(Dialog::Export(ExportDialog::default())),
            Command::Quit => {
                self.quitting = true;
                self.keep_unsaved_work(0.0);
                self.ctx.send_viewport_cmd(ViewportCommand::Close);
            }
            Command::Undo | Command::Redo => {
                if command == Command::Undo {
                    self.state.undo()
                } else {
                    self.state.redo()
                }
                if self.state.undone() == Undone::Bench {
                    self.judge();
                }
            }
            Command::Fit | Command::ZoomIn | Command::ZoomOut if self.state.tab == Tab::Pixels => {
                self.views.pixels.ask(command)
            }
            Command::Fastest => self.replan(plan.fastest(self.state.preferences.margin)?),
            Command::Fix => self.replan(plan.fixed_with_margin(self.state.preferences.margin)?),
            Command::UsualMargins => self.replan(plan.with_usual_margins()?),
            Command::UseLibraryPanel => self.replan(plan.moved_to(self.state.library.find(&plan.panel().id)?)?),
            Command::CycleToPlan => {
                if let Some(timeline) = self.state.session.as_ref().and_then(|session| session.timeline()) {
                    self.replan(timeline.to_plan(&plan)?);
                }
            }
            Command::Details => self.dialogs.push(Dialog::Details),
            Command::AddCapture => self.pick("Add another capture of this board", None, Box::new(Action::AddCaptures)),
            Command::AddFile => self.pick("Add a file to this capture", None, Box::new(Action::AddToCapture)),
            Command::Reload => self.read(files),
            Command::ImportSettings => self.dialogs.push(Dialog::Import(ImportDialog::new(files, 0, Vec::new()))),
            Command::CloseCapture => self.state.session = None,
            Command::Report => {
                if let Some(action) = self.state.report_action(ReportFormat::Html) {
                    self.apply(action);
                }
            }
            Command::SaveBench => self.pick_one_to_write("bench.ron".to_owned(), Action::SaveBench),
            Command::ForgetBench => {
                self.state.bench_path = None;
                self.apply(Action::SetBench(Bench::default()));
            }
            Command::PreviousCycle => self.show_cycle(cycle - 1),
            Command::NextCycle => self.show_cycle(cycle + 1),
            Command::WorstCycle => {
                let report = self.state.session.as_ref().and_then(|session| session.report());
                self.show_cycle(report.map_or(1, |report| report.worst_cycle()));
            }
            Command::Compress => {
                let mut preferences = self.state.preferences.clone();
                preferences.compress_idle_time = !preferences.compress_idle_time;
                self.set_preferences(preferences);
            }
            Command::Fit
            | Command::FitAll
            | Command::ZoomIn
            | Command::ZoomOut
            | Command::GoToEdges
            | Command::Cursors
            | Command::SwapCursors
            | Command::PreviousEdge
            | Command::NextEdge => {
                if let Some(diagram) = self.views.diagram(&self.state) {
                    diagram.ask(command);
                }
            }
            Command::GoToTable if self.state.tab == Tab::Capture => self.views.capture.go_to_table(),
            Command::GoToTable if self.state.tab == Tab::Board => self.views.board.focus.takes_keyboard = true,
            Command::GoToTable => self.views.plan.focus.takes_keyboard = self.state.tab == Tab::Plan,
            Command::Shortcuts => self.dialogs.push(Dialog::Shortcuts),
            Command::About => self.dialogs.push(Dialog::About),
        }
        Ok(())
    }

    /// Takes a plan that the app worked out, and says what it changed.
    fn replan(&mut self, new: Plan) {
        self.state.notice = describe_change(self.state.plan(), &new);
        self.state.open_plan.edit(new, None);
        self.state.tab = Tab::Plan;
    }
}

fn describe_change(old: &Plan, new: &Plan) -> String {
    if old == new {
        return "Nothing to change.".to_owned();
    }
    let changes: Vec<String> =
        old.rows_changed_in(new).map(|id| format!("{} to {}", new.panel().parameter(id).id, new.value(id))).collect();
    if (1..=MOST_CHANGES_LISTED).contains(&changes.len()) {
        format!("Changed {}.", changes.join(", "))
    } else {
        "Changed the plan. Undo brings the old one back.".to_owned()
    }
}
