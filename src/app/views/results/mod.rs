//! The verdict, and the table of results beside a diagram.

mod table;

pub use table::{cell, table};

use eframe::egui::{self, Frame, Label, RichText, ScrollArea, TextWrapMode, Ui};

use crate::app::Action;
use crate::app::command::Command;
use crate::app::theme::Palette;
use crate::app::widgets::{card, is_low, is_narrow, status_icon};
use crate::check::{Finding, Report, Status, Subject};
use crate::panel::{Evidence, Panel};

/// Which result the user is on, shared by a table and its diagram.
#[derive(Default)]
pub struct Focus {
    /// Under the pointer in the last frame.
    pointed: Option<Subject>,
    pointed_now: Option<Subject>,
    /// The id of the result that was last clicked.
    pub chosen: Option<String>,
    /// The first row is to get the keyboard.
    pub takes_keyboard: bool,
}

impl Focus {
    pub fn point_at(&mut self, subject: Option<Subject>) {
        self.pointed_now = subject.or(self.pointed_now);
    }

    pub fn lit(&self) -> Option<Subject> {
        self.pointed_now.or(self.pointed)
    }

    pub fn end_frame(&mut self, ui: &Ui) {
        if self.pointed != self.pointed_now {
            ui.request_repaint();
        }
        self.pointed = self.pointed_now.take();
    }

    fn has_chosen_to_explain(&self, finding: &Finding) -> bool {
        Some(&finding.id) == self.chosen.as_ref() && !finding.reason.is_empty()
    }

    /// For the foot of the panel: the chosen result if it has something to say, or else the worst that is not a pass.
    /// A low window explains the chosen one under its row.
    pub fn to_explain<'a>(&self, ui: &Ui, findings: &'a [Finding]) -> Option<&'a Finding> {
        match findings.iter().find(|finding| self.has_chosen_to_explain(finding)) {
            Some(chosen) => Some(chosen).filter(|_| !is_low(ui)),
            None => findings.iter().rev().filter(|it| it.status != Status::Pass).max_by_key(|it| it.status),
        }
    }
}

fn mark(evidence: Evidence) -> &'static str {
    match evidence {
        Evidence::Own => "",
        Evidence::Sibling => "†",
        Evidence::Inferred | Evidence::Proposed => "*",
    }
}

/// `wrap` is for the summary. A plan cuts it to one line, so that the table does not move during a drag.
pub fn verdict(ui: &mut Ui, panel: &Panel, report: &Report, wrap: TextWrapMode, out: &mut Vec<Action>) {
    let colour = Palette::of(ui).status(report.verdict);
    card(ui, colour, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        ui.horizontal(|ui| {
            status_icon(ui, report.verdict, 10.0);
            ui.label(RichText::new(report.verdict.word().to_uppercase()).size(20.0).color(colour));
            ui.add(Label::new(report.summary()).wrap_mode(if is_low(ui) { TextWrapMode::Truncate } else { wrap }));
        });
        for (evidence, words) in [
            (Evidence::Proposed, "not confirmed"),
            (Evidence::Inferred, "inferred"),
            (Evidence::Sibling, "taken from a sibling panel"),
        ] {
            if panel.parameters.iter().any(|parameter| parameter.evidence == evidence) {
                let text = format!("{} Edges {words}.", mark(evidence));
                ui.spacing_mut().interact_size.y = 16.0;
                ui.horizontal_wrapped(|ui| {
                    ui.label(RichText::new(text).small().weak())
                        .on_hover_text(report.evidence.clone().unwrap_or_default());
                    let words = if is_narrow(ui) { "Confirm…" } else { Command::ConfirmPanel.label() };
                    if ui.link(RichText::new(words).small()).clicked() {
                        out.push(Action::Command(Command::ConfirmPanel));
                    }
                });
            }
        }
        not_checked(ui, panel);
    });
}

/// The datasheet's demands that have no row, so that a pass does not seem to cover them.
fn not_checked(ui: &mut Ui, panel: &Panel) {
    let sentences = panel.not_checked();
    let words = match sentences.as_slice() {
        [] => return,
        [only] => format!("Not checked: {only}"),
        all => format!("Not checked ({}): {}", all.len(), all.join(" ")),
    };
    let label = Label::new(RichText::new(words).small()).truncate().show_tooltip_when_elided(false);
    ui.add(label).on_hover_text(sentences.join("\n"));
}

/// All that there is to say about one result.
pub fn explain(ui: &mut Ui, panel: &Panel, finding: &Finding) {
    let cells = finding.cells(panel);
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.horizontal(|ui| {
        ui.spacing_mut().interact_size.y = 16.0;
        status_icon(ui, finding.status, 6.0);
        ui.label(
            RichText::new(format!("{}: {}", finding.id, finding.status)).color(Palette::of(ui).status(finding.status)),
        );
        ui.add(Label::new(RichText::new(&cells.meaning).weak()).truncate());
    });
    if !finding.reason.is_empty() {
        ui.add(Label::new(&finding.reason).selectable(true));
    }
    let mut details = Vec::new();
    if let Subject::Parameter(id) = finding.subject {
        details.push(format!("From {} to {}.", panel.parameter(id).from, panel.parameter(id).to));
    }
    if !cells.range.is_empty() {
        let margin = if cells.margin.is_empty() { "" } else { " The margin is that of the worse end." };
        details.push(format!("The true value is from {}.{margin}", cells.range));
    }
    if !details.is_empty() {
        ui.label(RichText::new(details.join(" ")).small().weak());
    }
}

/// The explanation stays at the foot of the panel, so that rows do not move when it comes and goes.
/// In a low window it scrolls with the rest.
pub fn scroll_with_explanation(ui: &mut Ui, panel: &Panel, finding: Option<&Finding>, contents: impl FnOnce(&mut Ui)) {
    let show = |ui: &mut Ui, finding: &Finding| {
        ui.add_space(6.0);
        card(ui, Palette::of(ui).status(finding.status), |ui| explain(ui, panel, finding));
    };
    let has_room = ui.available_height() > 300.0;
    // Present even when empty, so that the controls after it keep their ids.
    egui::Panel::bottom("why").frame(Frame::NONE).show_separator_line(false).resizable(false).min_size(0.0).show(
        ui,
        |ui| {
            if let Some(finding) = finding.filter(|_| has_room) {
                show(ui, finding);
            }
        },
    );
    ScrollArea::vertical().auto_shrink(false).min_scrolled_height(20.0).show(ui, |ui| {
        contents(ui);
        if let Some(finding) = finding.filter(|_| !has_room) {
            show(ui, finding);
        }
    });
}
