//! What the window shows. A view keeps only how it is looked at, and asks for any change with an [`Action`].

pub mod capture;
pub mod dialogs;
mod edid;
mod fallback;
mod page;
mod panel;
pub mod pixels;
mod plan;
pub mod results;
pub mod sequence;
mod shell;
mod timing;

use eframe::egui::Ui;

use super::state::State;
use super::{Action, Tab};
use sequence::Diagram;

#[derive(Default)]
pub struct Views {
    pub plan: plan::PlanView,
    pub capture: capture::CaptureView,
    pub pixels: pixels::PixelsView,
    panel: panel::PanelView,
}

impl Views {
    pub fn show(&mut self, ui: &mut Ui, state: &State, out: &mut Vec<Action>) {
        shell::top_bar(ui, state, out);
        shell::status_bar(ui, state, out);
        match state.tab {
            Tab::Plan => self.plan.show(ui, state, out),
            Tab::Capture => self.capture.show(ui, state, out),
            Tab::Pixels => self.pixels.show(ui, state, out),
            Tab::Timing => timing::show(ui, state, out),
            Tab::Edid => edid::show(ui, state, out),
            Tab::Panel => self.panel.show(ui, state, out),
        }
    }

    /// The diagram that the keys zoom and pan.
    pub fn diagram(&mut self, tab: Tab) -> Option<&mut Diagram> {
        [
            (Tab::Plan, &mut self.plan.diagram),
            (Tab::Capture, &mut self.capture.diagram),
            (Tab::Panel, self.panel.diagram()),
        ]
        .into_iter()
        .find_map(|(own, diagram)| (own == tab).then_some(diagram))
    }
}
