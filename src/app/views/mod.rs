//! What the window shows. The [`State`] goes in, and [`Action`]s come out.
//!
//! A view keeps only its own zoom, scrolling and selection, and asks for any other change with an action. `shell.rs`
//! draws the menus and bars, `start.rs` and `next_step.rs` lead a new user through, and each tab has a file or a folder. The Plan, Capture and Panel tabs share the diagram in
//! `sequence/`. Start with `plan.rs`, the shortest tab.

mod board;
pub mod capture;
mod datasheet;
pub mod dialogs;
mod edid;
mod fallback;
mod next_step;
mod page;
mod panel;
pub mod pixels;
mod plan;
pub mod results;
pub mod sequence;
mod shell;
mod start;
mod tabs;
mod timing;

use eframe::egui::Ui;

use super::state::State;
use super::{Action, Tab};
use sequence::Diagram;

#[derive(Default)]
pub struct Views {
    pub plan: plan::PlanView,
    pub capture: capture::CaptureView,
    pub board: board::BoardView,
    pub pixels: pixels::PixelsView,
    panel: panel::PanelView,
    pub datasheet: datasheet::DatasheetView,
}

impl Views {
    pub fn show(&mut self, ui: &mut Ui, state: &State, out: &mut Vec<Action>) {
        shell::top_bar(ui, state, out);
        shell::status_bar(ui, state, out);
        start::drop_target(ui);
        match state.tab {
            Tab::Plan => self.plan.show(ui, state, out),
            Tab::Capture => self.capture.show(ui, state, out),
            Tab::Board => self.board.show(ui, state, out),
            Tab::Pixels => self.pixels.show(ui, state, out),
            Tab::Timing => timing::show(ui, state, out),
            Tab::Edid => edid::show(ui, state, out),
            Tab::Panel => match state.datasheet_in_front() {
                Some((editing, datasheet)) => self.datasheet.show(ui, state, editing, datasheet, out),
                None => self.panel.show(ui, state, out),
            },
        }
    }

    /// The diagram that the keys zoom and pan.
    pub fn diagram(&mut self, state: &State) -> Option<&mut Diagram> {
        match state.tab {
            Tab::Plan => Some(&mut self.plan.diagram),
            Tab::Capture => Some(&mut self.capture.diagram),
            Tab::Board => Some(&mut self.board.diagram),
            Tab::Panel if state.datasheet_in_front().is_some() => Some(&mut self.datasheet.diagram),
            Tab::Panel => Some(self.panel.diagram()),
            _ => None,
        }
    }
}
