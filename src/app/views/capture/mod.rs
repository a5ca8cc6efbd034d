//! A capture: its traces, its verdict and how it is mapped.

mod channels;
mod cycles;
mod welcome;

use eframe::egui::{Button, Label, RichText, ScrollArea, Ui, UiBuilder};

use super::results::{self, Focus};
use super::sequence::{Diagram, Edges, Scene};
use super::{fallback, shell};
use crate::app::Action;
use crate::app::command::Command;
use crate::app::state::{Judged, Session, State};
use crate::app::theme::Palette;
use crate::app::widgets::{canvas, card, is_narrow, labelled, primary, side_panel, status_icon, toolbar};
use crate::check::Finding;
use crate::store::file_name;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Page {
    Results,
    Cycles,
    Channels,
    Notes,
}

#[derive(Default)]
pub struct CaptureView {
    pub diagram: Diagram,
    focus: Focus,
    /// Until the user chooses, the one that needs them most.
    page: Option<Page>,
    pub plan_laid_over: bool,
    other_channels: bool,
}

impl CaptureView {
    pub fn show(&mut self, ui: &mut Ui, state: &State, out: &mut Vec<Action>) {
        let Some(session) = state.session.as_ref().filter(|_| state.reading.is_none()) else {
            return welcome::show(ui, state, out);
        };
        if is_narrow(ui) {
            toolbar(ui, |ui| self.tools(ui, state, session, out));
        }
        side_panel(ui, |ui| match &session.judged {
            Some(judged) => self.side(ui, state, session, judged, out),
            None => drop(ui.weak("Measuring…")),
        });
        if !is_narrow(ui) {
            toolbar(ui, |ui| self.tools(ui, state, session, out));
        }
        canvas(ui, |ui| {
            let findings = session.verdict().map_or(&[][..], |(_, report)| report.in_cycle(session.cycle));
            let scene = Scene {
                panel: state.panel(),
                timeline: session.timeline(),
                findings,
                plan: self.plan_laid_over.then_some(state.plan()),
                capture: Some((
                    &session.capture,
                    session.verdict().map_or(&[], |(measurement, _)| &measurement.connections),
                )),
                other_channels: self.other_channels,
                compressed: state.preferences.compress_idle_time,
                edges: Edges::Drag,
                marked: &[],
                lit: self.focus.lit(),
            };
            if session.judged.is_some() {
                let pointing = self.diagram.show(ui, scene, out);
                self.focus.point_at(pointing.pointed);
                self.go_to(findings.iter().find(|finding| Some(finding.subject) == pointing.clicked));
            }
        });
        self.focus.end_frame(ui);
    }

    pub fn go_to_table(&mut self) {
        (self.page, self.focus.takes_keyboard) = (Some(Page::Results), true);
    }

    fn go_to(&mut self, finding: Option<&Finding>) {
        if let Some(finding) = finding {
            self.focus.chosen = Some(finding.id.clone());
            finding.span.into_iter().for_each(|span| self.diagram.zoom_to(span));
        }
    }

    fn tools(&mut self, ui: &mut Ui, state: &State, session: &Session, out: &mut Vec<Action>) {
        ui.add_enabled_ui(Command::Report.is_enabled(state), |ui| {
            let button = eframe::egui::containers::menu::MenuButton::from_button(primary(ui, "Report"));
            button
                .ui(ui, |ui| shell::report_formats(ui, state, out))
                .0
                .on_hover_text("Save a report to sign, or one for a test rig");
        });
        Command::OpenCapture.button_as(Button::new("Open…"), ui, state, out);
        if let Some((_, report)) = session.verdict().filter(|(_, report)| report.cycles > 1) {
            ui.separator();
            labelled(
                Command::PreviousCycle.button_as(Button::new("<"), ui, state, out),
                Command::PreviousCycle.label(),
            );
            status_icon(ui, report.cycle_verdict(session.cycle), 6.0);
            ui.label(format!("Cycle {} of {}", session.cycle, report.cycles));
            labelled(Command::NextCycle.button_as(Button::new(">"), ui, state, out), Command::NextCycle.label());
            Command::WorstCycle.button_as(Button::new("Worst"), ui, state, out);
        }
        ui.separator();
        let overlay = ui.add(Button::new("Show plan").selected(self.plan_laid_over));
        self.plan_laid_over ^=
            overlay.on_hover_text("Lay the plan over the capture, dashed. Its edges can be dragged").clicked();
        Command::CycleToPlan.button_as(Button::new("Make plan"), ui, state, out);
        shell::diagram_controls(ui, state, &self.diagram, out);
    }

    fn side(&mut self, ui: &mut Ui, state: &State, session: &Session, judged: &Judged, out: &mut Vec<Action>) {
        let names: Vec<String> = session.files.iter().map(|file| file_name(&file.path)).collect();
        let about: Vec<String> =
            session.capture.sources.iter().map(|s| format!("{} ({})", s.path.display(), s.format)).collect();
        ui.add(Label::new(RichText::new(names.join(" + ")).small().weak()).truncate().show_tooltip_when_elided(false))
            .on_hover_text(about.join("\n"));
        if session.changed_on_disk {
            card(ui, ui.visuals().warn_fg_color, |ui| {
                ui.horizontal(|ui| {
                    Command::Reload.button(ui, state, out);
                    ui.label("The file has changed since it was read.");
                });
            });
        }
        let panel = &judged.panel;
        let (measurement, report) = match &judged.verdict {
            Ok(verdict) => verdict,
            Err(cause) => {
                card(ui, Palette::of(ui).accent, |ui| {
                    ui.heading("No verdict yet");
                    ui.label(if judged.proposals.is_empty() {
                        crate::app::widgets::sentence(cause)
                    } else {
                        "Say which channel is which signal.".to_owned()
                    });
                });
                ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                    channels::show(ui, state, session, judged, &mut self.focus, out);
                    for warning in &session.capture.warnings {
                        ui.colored_label(ui.visuals().warn_fg_color, warning);
                    }
                });
                return;
            }
        };
        results::verdict(ui, panel, report, out);
        let page = self.pages(ui, judged, report.cycles, report.warnings.len());
        let findings = report.in_cycle(session.cycle);
        let explained = self.focus.to_explain(findings).filter(|_| page == Page::Results);
        let ui = &mut ui.new_child(UiBuilder::new().id_salt(page as u8));
        results::scroll_with_explanation(ui, panel, explained, |ui| match page {
            Page::Results => {
                let clicked = ui.scope(|ui| results::table(ui, panel, findings, None, &mut self.focus, out)).inner;
                self.go_to(clicked);
                fallback::show_all(ui, panel, report, session.cycle, &mut self.focus);
            }
            Page::Cycles => cycles::show(ui, judged, report, session.cycle, &mut self.focus, out),
            Page::Channels => {
                channels::show(ui, state, session, judged, &mut self.focus, out);
                if measurement.connections.len() < session.capture.channels.len() {
                    ui.checkbox(&mut self.other_channels, "Draw the channels that are not mapped");
                }
            }
            Page::Notes => {
                for (title, sentences) in
                    [("Warnings", &report.warnings), ("Assumptions", &report.assumptions), ("Files", &about)]
                {
                    ui.add_space(4.0);
                    ui.strong(if sentences.is_empty() { format!("{title}: none") } else { title.to_owned() });
                    sentences.iter().for_each(|sentence| drop(ui.add(Label::new(sentence).selectable(true))));
                }
            }
        });
    }

    fn pages(&mut self, ui: &mut Ui, judged: &Judged, cycles: usize, warnings: usize) -> Page {
        let mut page = self.page.filter(|page| *page != Page::Cycles || cycles > 1).unwrap_or(Page::Results);
        ui.horizontal_wrapped(|ui| {
            let alert = |text: String, wanted: bool| {
                if wanted { RichText::new(text).color(ui.visuals().warn_fg_color) } else { RichText::new(text) }
            };
            let proposed = !judged.proposals.is_empty();
            let notes = if warnings == 0 {
                "Notes".to_owned()
            } else {
                format!("{warnings} warning{}", if warnings == 1 { "" } else { "s" })
            };
            let titles = [
                Some((Page::Results, RichText::new("Results"))),
                (cycles > 1).then(|| (Page::Cycles, RichText::new(format!("All {cycles} cycles")))),
                Some((
                    Page::Channels,
                    alert(
                        if proposed { "Channels to confirm" } else { "Channels" }.to_owned(),
                        proposed && page != Page::Channels,
                    ),
                )),
                Some((Page::Notes, alert(notes, warnings > 0 && page != Page::Notes))),
            ];
            for (own, title) in titles.into_iter().flatten() {
                if ui.selectable_value(&mut page, own, title).clicked() {
                    self.page = Some(own);
                }
            }
        });
        page
    }
}
