//! The plan: its diagram, its table and its tools.

use eframe::egui::{Button, Label, RichText, TextWrapMode, Ui};

use super::results::{self, Focus};
use super::sequence::{Diagram, Scene};
use super::{fallback, shell, start};
use crate::app::Action;
use crate::app::command::Command;
use crate::app::state::{Preferences, State};
use crate::app::widgets::{canvas, card, is_narrow, primary, side_panel, time_field, toolbar};
use crate::plan::Tolerance;
use crate::time::Time;
use crate::timeline::Timeline;

const MOST_MARGIN: Time = Time::ms(60_000);

#[derive(Default)]
pub struct PlanView {
    pub diagram: Diagram,
    pub focus: Focus,
}

impl PlanView {
    pub fn show(&mut self, ui: &mut Ui, state: &State, out: &mut Vec<Action>) {
        let (plan, panel, report) = (state.plan(), state.panel(), state.open_plan.report());
        if state.shows_start() && start::has_room(ui) {
            start::strip(ui, state, out);
        }
        if is_narrow(ui) {
            toolbar(ui, |ui| self.tools(ui, state, out));
        }
        side_panel(ui, "plan", |ui| {
            results::verdict(ui, panel, report, TextWrapMode::Truncate, out);
            if let Some(difference) = &state.panel_differs {
                card(ui, ui.visuals().warn_fg_color, |ui| {
                    ui.label(difference);
                    Command::UseLibraryPanel.button(ui, state, out);
                });
            }
            fallback::show_at_foot(ui, panel, report, 1, &mut self.focus);
            results::scroll_with_explanation(ui, panel, self.focus.to_explain(ui, &report.findings), |ui| {
                let clicked =
                    ui.scope(|ui| results::table(ui, panel, &report.findings, Some(plan), &mut self.focus, out)).inner;
                if let Some(span) = clicked.and_then(|finding| finding.span) {
                    self.diagram.zoom_to(span);
                }
                for assumption in &report.assumptions {
                    ui.small(assumption);
                }
            });
        });
        if !is_narrow(ui) {
            toolbar(ui, |ui| self.tools(ui, state, out));
        }
        canvas(ui, |ui| {
            let timeline = Timeline::of_plan(plan);
            let scene = Scene::of_plan(plan, &timeline, &report.findings);
            let scene = Scene { compressed: state.preferences.compress_idle_time, lit: self.focus.lit(), ..scene };
            let pointing = self.diagram.show(ui, scene, out);
            self.focus.point_at(pointing.pointed);
            if let Some(finding) = pointing.clicked.and_then(|subject| report.find(subject, 1)) {
                self.focus.chosen = Some(finding.id.clone());
            }
        });
        self.focus.end_frame(ui);
    }

    fn tools(&self, ui: &mut Ui, state: &State, out: &mut Vec<Action>) {
        Command::Export.button_as(primary(ui, Command::Export.label()), ui, state, out);
        Command::Save.button(ui, state, out);
        ui.separator();
        Command::Fix.button(ui, state, out);
        Command::Fastest.button(ui, state, out);
        ui.add(Label::new(RichText::new("with margin").weak()).extend());
        if let (_, Some(margin)) = time_field(ui, "Margin of Fix and the fastest plan", state.preferences.margin, 54.0)
        {
            out.push(Action::SetPreferences(Preferences {
                margin: margin.clamp(Time::ZERO, MOST_MARGIN),
                ..state.preferences.clone()
            }));
        }
        Command::Details.button_as(
            Button::new("Tolerances…").selected(state.plan().tolerance != Tolerance::default()),
            ui,
            state,
            out,
        );
        shell::diagram_controls(ui, state, &self.diagram, out);
    }
}
