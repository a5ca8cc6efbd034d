//! The Capture tab: the traces of one cycle, and beside them the verdict on all captures of the board.
//!
//! Start at [`CaptureView::show`]. The side panel has pages, and each has its file.

mod captures;
mod causes;
mod channels;
mod cycles;
mod welcome;

use eframe::egui::containers::menu::MenuButton;
use eframe::egui::{Button, Label, RichText, ScrollArea, TextWrapMode, Ui, UiBuilder};

use super::results::{self, Focus};
use super::sequence::{Diagram, Edges, Scene};
use super::{fallback, shell};
use crate::app::Action;
use crate::app::command::Command;
use crate::app::state::{Judged, Session, State};
use crate::app::theme::Palette;
use crate::app::widgets::{
    canvas, card, is_low, is_narrow, labelled, primary, sentence, side_panel, status_icon, toolbar,
};
use crate::check::{Finding, Report, Status};
use crate::verify::VerifyError;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Page {
    Results,
    Cycles,
    Captures,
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
    shows_all_causes: bool,
}

impl CaptureView {
    pub fn show(&mut self, ui: &mut Ui, state: &State, out: &mut Vec<Action>) {
        let Some(session) = state.session.as_ref().filter(|_| state.reading.is_none()) else {
            return welcome::show(ui, state, out);
        };
        if is_narrow(ui) {
            toolbar(ui, |ui| self.tools(ui, state, session, out));
        }
        side_panel(ui, "capture", |ui| match &session.judged {
            Some(judged) => self.side(ui, state, session, judged, out),
            None => {
                ui.weak("Measuring…");
            }
        });
        if !is_narrow(ui) {
            toolbar(ui, |ui| self.tools(ui, state, session, out));
        }
        canvas(ui, |ui| {
            if let Some(judged) = &session.judged {
                self.traces(ui, state, session, judged, out);
            }
        });
        self.focus.end_frame(ui);
    }

    pub fn go_to_table(&mut self) {
        (self.page, self.focus.takes_keyboard) = (Some(Page::Results), true);
    }

    fn traces(&mut self, ui: &mut Ui, state: &State, session: &Session, judged: &Judged, out: &mut Vec<Action>) {
        let findings = session.report().map_or(&[][..], |report| report.in_cycle(session.cycle));
        let measurement = session.verification().and_then(|it| it.measurement_of(session.cycle));
        let marks = session.report().map(|report| causes::marks(judged, report, session.cycle)).unwrap_or_default();
        let scene = Scene {
            panel: state.panel(),
            timeline: session.timeline(),
            findings,
            causes: &marks,
            plan: self.plan_laid_over.then_some(state.plan()),
            capture: Some((&session.capture, measurement.map_or(&[], |measurement| &measurement.connections))),
            channels: judged.recordings.get(session.shown_capture()).map_or(&[], |it| &it.wiring.available),
            other_channels: self.other_channels,
            compressed: state.preferences.compress_idle_time,
            edges: Edges::Drag,
            marked: &[],
            lit: self.focus.lit(),
            waits: None,
        };
        let pointing = self.diagram.show(ui, scene, out);
        self.focus.point_at(pointing.pointed);
        self.go_to(findings.iter().find(|finding| Some(finding.subject) == pointing.clicked), out);
    }

    fn go_to(&mut self, finding: Option<&Finding>, out: &mut Vec<Action>) {
        let Some(finding) = finding else { return };
        self.focus.chosen = Some(finding.id.clone());
        if let Some(span) = finding.span {
            out.push(Action::ShowPlace(finding.cycle, span));
        }
    }

    fn tools(&mut self, ui: &mut Ui, state: &State, session: &Session, out: &mut Vec<Action>) {
        ui.add_enabled_ui(Command::Report.is_enabled(state), |ui| {
            let (button, _) =
                MenuButton::from_button(primary(ui, "Report")).ui(ui, |ui| shell::report_formats(ui, state, out));
            button.on_hover_text("Save a report to sign, or one for a test rig");
        });
        Command::OpenCapture.button_as(Button::new("Open…"), ui, state, out);
        Command::AddCapture.button_as(Button::new("Add capture…"), ui, state, out);
        if let Some(report) = session.report().filter(|report| report.cycles > 1) {
            ui.separator();
            let (previous, next) = (Command::PreviousCycle, Command::NextCycle);
            labelled(previous.button_as(Button::new("<"), ui, state, out), previous.label());
            status_icon(ui, report.counted_verdict(session.cycle), 6.0);
            let what = if report.cycles == report.captures.len() { "Capture" } else { "Cycle" };
            ui.label(format!("{what} {} of {}", session.cycle, report.cycles));
            labelled(next.button_as(Button::new(">"), ui, state, out), next.label());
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
        if let Some(recording) = judged.recordings.get(session.shown_capture()) {
            let name = match judged.recordings.len() {
                count @ 2.. if judged.verification.is_ok() => {
                    format!("One verdict from {count} captures. Shown: {}", recording.name)
                }
                _ => recording.name.clone(),
            };
            let name = Label::new(RichText::new(name).small().weak());
            ui.add(name.truncate().show_tooltip_when_elided(false)).on_hover_text(files_in_words(session).join("\n"));
        }
        if session.changed_on_disk {
            card(ui, ui.visuals().warn_fg_color, |ui| {
                ui.horizontal(|ui| {
                    Command::Reload.button(ui, state, out);
                    ui.label("The file has changed since it was read.");
                });
            });
        }
        let report = match &judged.verification {
            Ok(verification) => &verification.report,
            Err(cause) => return self.without_verdict(ui, state, session, judged, cause, out),
        };
        results::verdict(ui, &judged.panel, report, TextWrapMode::Wrap, out);
        let page = self.choose_page(ui, session, judged, report);
        let findings = findings_to_show(judged, report, session.cycle);
        // A cause's card says all there is to say, until the user asks for one of its results.
        let wants_explanation = page == Page::Results && (report.causes.is_empty() || self.focus.chosen.is_some());
        let explained = self.focus.to_explain(ui, &findings).filter(|_| wants_explanation);
        let explained = explained.filter(|it| {
            self.focus.chosen.is_some() || it.status != Status::Unmeasured || judged.next_capture.is_none()
        });
        let ui = &mut ui.new_child(UiBuilder::new().id_salt(page as u8));
        if page == Page::Results && fallback::is_any_needed(&judged.panel, report, session.cycle) {
            fallback::show_at_foot(ui, &judged.panel, report, session.cycle, &mut self.focus);
        }
        results::scroll_with_explanation(ui, &judged.panel, explained, |ui| match page {
            Page::Results => {
                causes::show(ui, state, judged, report, &mut self.shows_all_causes, &mut self.focus, out);
                if report.verdict != Status::Fail {
                    captures::what_next(ui, state, judged, out);
                }
                let clicked =
                    ui.scope(|ui| results::table(ui, &judged.panel, &findings, None, &mut self.focus, out)).inner;
                self.go_to(clicked, out);
            }
            Page::Cycles => cycles::show(ui, judged, report, session.cycle, &mut self.focus, out),
            Page::Captures => captures::show(ui, state, session, judged, out),
            Page::Channels => {
                channels::show(ui, state, session, judged, &mut self.focus, out);
                let wiring = &judged.recordings[session.shown_capture()].wiring;
                if wiring.available.iter().any(|channel| !wiring.channels.contains(&Some(*channel))) {
                    ui.checkbox(&mut self.other_channels, "Draw the channels that are not mapped");
                }
            }
            Page::Notes => notes(ui, session, report),
        });
    }

    fn without_verdict(
        &mut self,
        ui: &mut Ui,
        state: &State,
        session: &Session,
        judged: &Judged,
        cause: &VerifyError,
        out: &mut Vec<Action>,
    ) {
        card(ui, Palette::of(ui).accent, |ui| {
            ui.heading("No verdict yet");
            match cause {
                VerifyError::Measure { .. } if has_proposals(session, judged) => {
                    ui.label("Say which channel is which signal.")
                }
                _ => ui.label(sentence(&cause.to_string())),
            }
        });
        ScrollArea::vertical().id_salt(("no verdict", session.files.len())).auto_shrink(false).show(ui, |ui| {
            captures::offer_to_join(ui, state, session, judged, out);
            channels::show(ui, state, session, judged, &mut self.focus, out);
            for warning in &session.capture.warnings {
                ui.colored_label(ui.visuals().warn_fg_color, warning);
            }
            if session.files.len() > 1 {
                ui.separator();
                captures::show(ui, state, session, judged, out);
            }
        });
    }

    fn choose_page(&mut self, ui: &mut Ui, session: &Session, judged: &Judged, report: &Report) -> Page {
        let has_cycles_page = report.cycles > report.captures.len() || report.cycles > FEW_CAPTURES;
        let mut page = self.page.filter(|page| *page != Page::Cycles || has_cycles_page).unwrap_or(Page::Results);
        let is_proposed = has_proposals(session, judged);
        // Each page's title, and whether it asks for attention.
        let mut titles = vec![(Page::Results, "Results".to_owned(), false)];
        if has_cycles_page {
            let title = if is_low(ui) { "Cycles".to_owned() } else { format!("All {} cycles", report.cycles) };
            titles.push((Page::Cycles, title, false));
        }
        titles.push((Page::Captures, count_or("Captures", report.captures.len(), 2, "captures"), false));
        titles.push((
            Page::Channels,
            if is_proposed { "Channels to confirm" } else { "Channels" }.to_owned(),
            is_proposed,
        ));
        let warnings = report.warnings.len();
        titles.push((
            Page::Notes,
            count_or("Notes", warnings, 1, if warnings == 1 { "warning" } else { "warnings" }),
            warnings > 0,
        ));
        ui.horizontal_wrapped(|ui| {
            if is_low(ui) {
                // A second line of titles would take room from the results.
                ui.spacing_mut().button_padding.x = 4.0;
                ui.spacing_mut().item_spacing.x = 2.0;
            }
            for (own, title, wants_attention) in titles {
                let mut title = RichText::new(title);
                if wants_attention && page != own {
                    title = title.color(ui.visuals().warn_fg_color);
                }
                if ui.selectable_value(&mut page, own, title).clicked() {
                    self.page = Some(own);
                }
            }
        });
        page
    }
}

/// With more captures than this, they are boots to compare, and get the page of cycles.
const FEW_CAPTURES: usize = 3;

/// Such as `2 captures`, or `title` where there are fewer than `fewest`.
fn count_or(title: &str, count: usize, fewest: usize, things: &str) -> String {
    if count < fewest { title.to_owned() } else { format!("{count} {things}") }
}

fn has_proposals(session: &Session, judged: &Judged) -> bool {
    judged.proposals.get(session.shown_capture()).is_some_and(|proposals| !proposals.is_empty())
}

/// One cycle's results. With several captures, a row that this one cannot show is taken from the one that covers it.
fn findings_to_show(judged: &Judged, report: &Report, cycle: usize) -> Vec<Finding> {
    let own = report.in_cycle(cycle);
    if report.captures.len() == 1 {
        return own.to_vec();
    }
    let own_or_worst = |worst: &Finding| {
        let says_less = |own: &Finding| own.status == Status::Pass && own.value.is_none() && worst.value.is_some();
        own.iter().find(|own| own.id == worst.id && own.counts() && !says_less(own)).unwrap_or(worst).clone()
    };
    judged.spreads.iter().map(|spread| own_or_worst(&spread.worst)).collect()
}

fn files_in_words(session: &Session) -> Vec<String> {
    let sources = session.capture.sources.chunk_by(|a, b| a.file == b.file).map(|segments| &segments[0]);
    sources.map(|source| format!("{} ({})", source.path.display(), source.format)).collect()
}

fn notes(ui: &mut Ui, session: &Session, report: &Report) {
    let files = files_in_words(session);
    for (title, sentences) in [
        ("Warnings", &report.warnings),
        ("Assumptions", &report.assumptions),
        ("Files", &files),
        ("Not checked", &report.not_checked),
    ] {
        ui.add_space(4.0);
        ui.strong(if sentences.is_empty() { format!("{title}: none") } else { title.to_owned() });
        for sentence in sentences {
            ui.add(Label::new(sentence).selectable(true));
        }
    }
}
