//! What to do next, at the right end of the status bar. It leads from a panel to a signed report.

use std::sync::Arc;

use eframe::egui::{Button, RichText, Ui};

use crate::app::action::BoardAction;
use crate::app::command::Command;
use crate::app::state::{Session, State};
use crate::app::theme::Palette;
use crate::app::{Action, Tab};
use crate::check::Status;
use crate::datasheet::review::ReviewProgress;

struct Step {
    words: &'static str,
    action: Action,
}

fn command(words: &'static str, command: Command) -> Option<Step> {
    Some(Step { words, action: Action::Command(command) })
}

fn tab(words: &'static str, tab: Tab) -> Option<Step> {
    Some(Step { words, action: Action::Show(tab) })
}

/// `None` where the view itself asks for something, such as a file or a confirmation, and at the end.
fn next_step(state: &State) -> Option<Step> {
    match state.tab {
        Tab::Panel if state.editing.is_some() => {
            let (editing, datasheet) = state.datasheet_in_front()?;
            let rows = datasheet.import.review(editing.draft());
            let is_confirmed = rows.iter().all(|row| row.progress() == ReviewProgress::Confirmed);
            command("Save the panel", Command::Save)
                .filter(|_| is_confirmed && editing.finished(&state.library).is_ok())
        }
        Tab::Panel => tab("Plan the sequence", Tab::Plan),
        Tab::Plan if state.open_plan.report().verdict > Status::Waived => command("Make the plan pass", Command::Fix),
        Tab::Plan if state.exported.as_ref() != Some(state.plan()) => command("Export to firmware", Command::Export),
        Tab::Plan => tab("Check the board's configuration", Tab::Board),
        Tab::Board if state.board.as_ref().is_some_and(|it| !it.shows_fix && !it.check.fix.lines.is_empty()) => {
            Some(Step { words: "Show the fix", action: Action::Board(BoardAction::ShowFix(true)) })
        }
        Tab::Board => tab("Measure the real board", Tab::Capture),
        Tab::Capture => after_capture(state, state.session.as_ref().filter(|_| state.reading.is_none())?),
        Tab::Pixels | Tab::Timing | Tab::Edid => None,
    }
}

fn after_capture(state: &State, session: &Session) -> Option<Step> {
    let is_reported = state.reported.as_ptr() == Arc::as_ptr(session.judged.as_ref()?);
    match session.report()?.verdict {
        Status::Pass | Status::Waived if is_reported => None,
        Status::Pass | Status::Waived => command("Save the report to sign", Command::Report),
        Status::Fail => command("Correct the board, and open a new capture", Command::OpenCapture),
        Status::Unmeasured | Status::Marginal if session.judged.as_ref()?.next_capture.is_some() => {
            command("Add the missing capture", Command::AddCapture)
        }
        Status::Unmeasured | Status::Marginal => command("Capture again, as the results say", Command::OpenCapture),
    }
}

pub fn show(ui: &mut Ui, state: &State, out: &mut Vec<Action>) {
    let Some(Step { words, action }) = next_step(state) else { return };
    let palette = Palette::of(ui);
    let label = RichText::new(format!("Next: {words}")).color(palette.accent);
    if ui.add(Button::new(label).fill(palette.wash(palette.accent)).stroke((1.0, palette.accent))).clicked() {
        out.push(action);
    }
}
