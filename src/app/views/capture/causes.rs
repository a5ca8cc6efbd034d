//! What happened, at the top of the results. A click shows the place.

use eframe::egui::{Align, Button, CursorIcon, Label, Layout, RichText, Role, Sense, Ui, UiBuilder};

use crate::app::Action;
use crate::app::state::{Judged, State};
use crate::app::theme::Palette;
use crate::app::views::results::Focus;
use crate::app::views::sequence::CauseMark;
use crate::app::widgets::{card, is_low, named};
use crate::check::{Cause, CauseKind, Happening, Report, listed};
use crate::verify;

/// More cards than this would push the table out of sight.
const SHOWN_AT_FIRST: usize = 3;
const MOST_SHOWN: usize = 50;

pub fn show(
    ui: &mut Ui,
    state: &State,
    judged: &Judged,
    report: &Report,
    shows_all: &mut bool,
    focus: &mut Focus,
    out: &mut Vec<Action>,
) {
    let count = if *shows_all { MOST_SHOWN } else { SHOWN_AT_FIRST };
    for (happening, number) in judged.happenings.iter().take(count).zip(1..) {
        let cause = &report.causes[happening.first];
        if show_one(ui, report, happening, number, focus) {
            out.push(Action::ShowPlace(cause.cycle, cause.surroundings()));
            // Its first result says what to look for.
            focus.chosen = cause.ids(report).first().map(|id| id.to_string());
        }
        if cause.kind == CauseKind::SupplyOnly && ui.button("The board means to do this").clicked() {
            out.extend(call_supply_only(state, judged, report, cause.cycle));
        }
    }
    if judged.happenings.len() > SHOWN_AT_FIRST {
        let more = judged.happenings.len().min(MOST_SHOWN) - SHOWN_AT_FIRST;
        let words = if *shows_all { "Show fewer".to_owned() } else { format!("Show {more} more") };
        *shows_all ^= ui.add(Button::new(words).small()).clicked();
    }
}

/// Returns whether it was clicked.
fn show_one(ui: &mut Ui, report: &Report, happening: &Happening, number: usize, focus: &Focus) -> bool {
    let cause = &report.causes[happening.first];
    let colour = Palette::of(ui).status(cause.status(report));
    let headline = report.headline(happening);
    let shown = ui.scope_builder(UiBuilder::new().id_salt(number).sense(Sense::click()), |ui| {
        let strength =
            if ui.response().hovered() || ui.response().has_focus() { colour } else { colour.gamma_multiply(0.6) };
        card(ui, strength, |ui| {
            ui.with_layout(Layout::left_to_right(Align::Min), |ui| {
                ui.label(RichText::new(number.to_string()).strong().color(colour));
                ui.vertical(|ui| {
                    ui.spacing_mut().item_spacing.y = 1.0;
                    ui.add(Label::new(&headline).selectable(false));
                    let follows = format!("Results: {}", listed(&cause.ids(report)));
                    ui.add(Label::new(RichText::new(follows).small().weak()).selectable(false));
                    // In a low window, the row and its explanation are out of sight.
                    let first = cause.findings.first().map(|at| &report.findings[*at]);
                    if let Some(chosen) = first.filter(|it| is_low(ui) && focus.chosen.as_ref() == Some(&it.id)) {
                        ui.add(Label::new(&chosen.reason).selectable(false));
                    }
                });
            });
        });
    });
    let response = named(shown.response, Role::Button, &format!("Cause {number}"));
    response.on_hover_cursor(CursorIcon::PointingHand).on_hover_text("Zoom to it, and see what to look for").clicked()
}

fn call_supply_only(state: &State, judged: &Judged, report: &Report, cycle: usize) -> Option<Action> {
    let (session, capture) = (state.session.as_ref()?, report.capture_of(cycle));
    let mut bench = verify::pinned(state.bench(), &session.capture, &judged.recordings);
    let own_number = cycle + 1 - report.captures[capture].cycles.start;
    bench.capture_with(judged.recordings[capture].setup.files.first()?).supply_only.push(own_number);
    Some(Action::SetBench(bench))
}

/// The causes that can be in view with a cycle. One in the off time before it belongs to the cycle before.
pub fn marks<'a>(judged: &Judged, report: &'a Report, cycle: usize) -> Vec<CauseMark<'a>> {
    let is_near = |cause: &&Cause| {
        (cause.cycle == cycle || cause.cycle + 1 == cycle) && report.capture_of(cause.cycle) == report.capture_of(cycle)
    };
    let mark = |cause: &'a Cause| {
        let is_it = |happening: &Happening| {
            let first = &report.causes[happening.first];
            std::ptr::eq(first, cause) || report.repeats(first, cause)
        };
        Some(CauseMark { cause, number: judged.happenings.iter().position(is_it)? + 1, status: cause.status(report) })
    };
    report.causes.iter().filter(is_near).filter_map(mark).collect()
}
