//! Beside a configuration's diagram: the verdict, the results, and what a capture measured for the same rows.

use eframe::egui::{CollapsingHeader, RichText, TextWrapMode, Ui};

use crate::app::Action;
use crate::app::state::{OpenBoard, State};
use crate::app::theme::Palette;
use crate::app::views::page::{heading, table};
use crate::app::views::results::{self, Focus};
use crate::app::widgets::{card, status_icon};
use crate::check::{Finding, Report, Status};
use crate::display::edid::{Likeness, suggest};
use crate::panel::Panel;
use crate::verify::board::{BoardCheck, DISAGREES};

/// Returns the result that was clicked.
pub fn show<'a>(
    ui: &mut Ui,
    state: &State,
    open: &'a OpenBoard,
    focus: &mut Focus,
    out: &mut Vec<Action>,
) -> Option<&'a Finding> {
    let (panel, report) = (state.panel(), &open.check.report);
    results::verdict(ui, panel, report, TextWrapMode::Wrap, out);
    other_panel(ui, state, open, out);
    let mut clicked = None;
    results::scroll_with_explanation(ui, panel, focus.to_explain(ui, &report.findings), |ui| {
        clicked = ui.scope(|ui| results::table(ui, panel, &report.findings, None, focus, out)).inner;
        if let Some(session) = &state.session
            && let Some(measured) = session.report()
        {
            beside_measured(ui, panel, &open.check, measured, session.cycle);
        }
        sentences(ui, "Warnings", &report.warnings, true);
        sentences(ui, "Assumptions", &report.assumptions, false);
        sentences(ui, "Not checked", &report.not_checked, false);
    });
    clicked
}

/// Says so if the file, or an EDID that is open, names another panel than the one that is judged.
fn other_panel(ui: &mut Ui, state: &State, open: &OpenBoard, out: &mut Vec<Action>) {
    let (identity, panel) = (&open.check.configuration.identity, state.panel());
    let by_edid = state.edid.iter().flat_map(|(_, edid)| suggest(edid, &state.library));
    let by_edid =
        by_edid.filter(|(_, comparison)| comparison.likeness == Likeness::Same).map(|(own, _)| own.id.clone());
    let by_file = identity.panels_in(&state.library).into_iter().map(|own| own.id.clone());
    let (ids, source): (Vec<String>, _) = match by_file.collect::<Vec<_>>() {
        ids if ids.is_empty() => (by_edid.collect(), "The open EDID"),
        ids => (ids, "The file"),
    };
    let words = match (ids.first().and_then(|id| state.library.entry(id)), identity.part()) {
        _ if ids.contains(&panel.id) || identity.names(panel) => return,
        (Some(entry), _) => format!("{source} names {}.", entry.panel.title()),
        (None, Some(part)) => format!("The file names {part}, which is not in the library."),
        (None, None) => "The file does not say which panel is fitted.".to_owned(),
    };
    card(ui, Palette::of(ui).status(Status::Marginal), |ui| {
        ui.label(format!("{words} These results are for {}.", panel.title()));
        for entry in ids.iter().filter_map(|id| state.library.entry(id)) {
            if ui.button(format!("Choose {}", entry.panel.title())).clicked() {
                out.push(Action::ChoosePanel(entry.panel.clone()));
            }
        }
    });
}

fn beside_measured(ui: &mut Ui, panel: &Panel, check: &BoardCheck, capture: &Report, cycle: usize) {
    let palette = Palette::of(ui);
    heading(ui, "Configured and measured");
    let name = &capture.captures[capture.capture_of(cycle)].name;
    ui.label(RichText::new(format!("Measured in cycle {cycle} of the open capture, {name}.")).small().weak());
    let pairs = check.beside(capture, cycle);
    table(ui, "beside", &["Row", "", "Configured", "", "Measured", ""], |ui| {
        for pair in &pairs {
            ui.label(&pair.configured.id);
            for finding in [pair.configured, pair.measured] {
                status_icon(ui, finding.status, 5.5);
                ui.label(RichText::new(finding.cells(panel).value).color(palette.unless_passing(finding.status)));
            }
            if pair.disagrees(panel) {
                ui.label(RichText::new("differs").color(palette.status(Status::Marginal))).on_hover_text(DISAGREES);
            }
            ui.end_row();
        }
    });
    if pairs.iter().any(|pair| pair.disagrees(panel)) {
        ui.label(RichText::new(DISAGREES).small().weak());
    }
}

fn sentences(ui: &mut Ui, title: &str, sentences: &[String], is_open: bool) {
    if sentences.is_empty() {
        return;
    }
    CollapsingHeader::new(format!("{title} ({})", sentences.len())).id_salt(title).default_open(is_open).show(
        ui,
        |ui| {
            for sentence in sentences {
                ui.label(RichText::new(sentence).small());
            }
        },
    );
}
