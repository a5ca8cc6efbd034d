//! The draft's rows as a strip of buttons, and the card in which the chosen one is checked and corrected.

use eframe::egui::{Button, Label, RichText, Stroke, Ui, vec2};

use crate::app::theme::Palette;
use crate::app::views::page::{at_right, or_blank};
use crate::app::widgets::{card, labelled, or_unset, paint_status, parsed_field, primary};
use crate::check::Status;
use crate::datasheet::draft::Draft;
use crate::datasheet::edges::EdgeSource;
use crate::datasheet::review::{ReviewProgress, ReviewedRow};
use crate::panel::{EdgeName, Evidence, Limit, Limits};
use crate::time::Time;

/// In a narrower card, the buttons get a line of their own.
const WIDTH_FOR_ONE_LINE: f32 = 420.0;
const FIELD_WIDTH: f32 = 72.0;
/// The card keeps its height from row to row, so that the diagram under it does not jump.
const CARD_HEIGHT: f32 = 72.0;

fn status_of(progress: ReviewProgress) -> (Status, &'static str) {
    match progress {
        ReviewProgress::Open => (Status::Fail, "no edges yet"),
        ReviewProgress::Doubtful => (Status::Marginal, "check closely"),
        ReviewProgress::Unconfirmed => (Status::Unmeasured, "not confirmed"),
        ReviewProgress::Confirmed => (Status::Pass, "confirmed"),
    }
}

/// Returns the row that was clicked.
pub fn strip(ui: &mut Ui, rows: &[ReviewedRow], chosen: Option<&str>) -> Option<String> {
    let palette = Palette::of(ui);
    let mut clicked = None;
    for row in rows {
        let (status, word) = status_of(row.progress());
        // The spaces leave room for the icon.
        let mut button = Button::new(format!("     {}", row.id)).min_size(vec2(50.0, 0.0));
        if chosen == Some(&row.id) {
            button = button.fill(palette.wash(palette.accent)).stroke(Stroke::new(1.5, palette.accent));
        }
        let response = labelled(ui.add(button), &format!("Row {}, {word}", row.id));
        paint_status(ui.painter(), response.rect.left_center() + vec2(12.0, 0.0), 6.0, status, palette);
        if response.on_hover_text(format!("{}: {word}", row.limits)).clicked() {
            clicked = Some(row.id.clone());
        }
    }
    clicked
}

/// What the card's buttons asked for.
#[derive(Default)]
pub struct Asked {
    pub confirm: bool,
    pub renamed: Option<String>,
}

/// `first_click` is the edge that was clicked as the row's new start. `types_limits` gives the keyboard to Min.
pub fn chosen_card(
    ui: &mut Ui,
    row: &ReviewedRow,
    draft: &mut Draft,
    first_click: Option<&EdgeName>,
    types_limits: bool,
) -> Asked {
    let mut asked = Asked::default();
    card(ui, Palette::of(ui).accent, |ui| {
        ui.set_min_height(CARD_HEIGHT);
        let has_room_for_answers = ui.available_width() >= WIDTH_FOR_ONE_LINE;
        ui.horizontal(|ui| {
            if let (_, Some(new)) =
                parsed_field(ui, "Label", &row.id, "", 48.0, |text| draft.check_label(&row.id, text))
            {
                draft.rename_row(&row.id, &new);
                asked.renamed = Some(new);
            }
            limit_fields(ui, row, draft, types_limits);
            if has_room_for_answers {
                at_right(ui, |ui| asked.confirm = answers(ui, row, draft));
            }
        });
        if let Some(edges) = &row.edges {
            edge_fields(ui, &row.id, edges, draft);
        }
        if !has_room_for_answers {
            ui.horizontal(|ui| at_right(ui, |ui| asked.confirm = answers(ui, row, draft)));
        }
        remarks(ui, row, draft, first_click);
    });
    asked
}

/// Returns whether the row is to be confirmed.
fn answers(ui: &mut Ui, row: &ReviewedRow, draft: &mut Draft) -> bool {
    let confirm = ui.add_enabled(row.edges.is_some(), primary(ui, "Confirm"));
    let tip = "Take the row out. If it has a limit, every report lists it as not checked";
    if ui.button("Leave out").on_hover_text(tip).clicked() {
        draft.leave_unchecked(&row.id);
    }
    confirm.on_hover_text("Its limits and edges are those of the datasheet (Enter)").clicked()
}

fn limit_fields(ui: &mut Ui, row: &ReviewedRow, draft: &mut Draft, takes_keyboard: bool) {
    let mut limits = row.limits;
    for (name, limit, is_first) in [("Min", &mut limits.min, true), ("Max", &mut limits.max, false)] {
        ui.weak(name);
        let parse = or_unset(|text| Limit::parse_with(text, Some(Time::ms(1))));
        let (field, typed) =
            parsed_field(ui, &format!("{name} of {}", row.id), &or_blank(*limit), "", FIELD_WIDTH, parse);
        if takes_keyboard && is_first {
            field.request_focus();
        }
        *limit = typed.unwrap_or(*limit);
    }
    if limits != row.limits {
        draft.set_limits(&row.id, limits);
    }
}

fn edge_fields(ui: &mut Ui, id: &str, edges: &[EdgeName; 2], draft: &mut Draft) {
    ui.horizontal(|ui| {
        let width = ((ui.available_width() - 84.0) / 2.0).max(FIELD_WIDTH);
        let [from, to] = [("From", &edges[0]), ("To", &edges[1])].map(|(name, edge)| {
            ui.weak(name);
            let (field, typed) =
                parsed_field(ui, &format!("{name} of {id}"), &edge.to_string(), "", width, str::parse::<EdgeName>);
            field.on_hover_text("Type an edge for another level, such as VDD rise 50%");
            typed.unwrap_or_else(|| edge.clone())
        });
        if [&from, &to] != edges.each_ref() {
            draft.set_edges(id, from, to);
        }
    });
}

fn remarks(ui: &mut Ui, row: &ReviewedRow, draft: &mut Draft, first_click: Option<&EdgeName>) {
    let palette = Palette::of(ui);
    let warning = palette.status(Status::Marginal);
    let say = |ui: &mut Ui, text: String, colour| ui.add(Label::new(RichText::new(text).color(colour)).wrap());
    match (first_click, row.evidence) {
        (Some(start), _) => {
            say(ui, format!("It starts at {start}. Now click the edge at which it ends, or press Esc."), palette.accent)
        }
        (None, None) => say(
            ui,
            "Click its two edges in the diagram below: where it starts, then where it ends.".to_owned(),
            palette.accent,
        ),
        (None, Some(Evidence::Own)) => {
            say(ui, "Confirmed. Two clicks in the diagram change its edges.".to_owned(), palette.weak)
        }
        (None, Some(_)) if row.in_pdf.is_none() && row.limits == Limits::default() => say(
            ui,
            format!("{}. Type its limits from the page, and compare its edges. Enter confirms.", origin(row)),
            palette.text,
        ),
        (None, Some(_)) => {
            say(ui, format!("{}. Enter confirms; two clicks in the diagram correct it.", origin(row)), palette.text)
        }
    };
    if row.progress() == ReviewProgress::Confirmed {
        return;
    }
    if let Some(read) = row.in_pdf {
        for doubt in &read.printed.doubts {
            say(ui, format!("Its limits are a guess. {doubt}"), warning);
        }
        for caution in &read.cautions {
            say(ui, caution.to_string(), warning);
        }
    }
    let offer = |ui: &mut Ui, name: &str, text: String| {
        let line = ui.horizontal_wrapped(|ui| {
            ui.colored_label(warning, text);
            labelled(ui.small_button("Take"), name).clicked()
        });
        line.inner
    };
    if let Some(limits) = row.other_limits
        && offer(ui, "Take the PDF's limits", format!("The PDF's table reads: {limits}."))
    {
        draft.set_limits(&row.id, limits);
    }
    if let Some([from, to]) = &row.other_edges
        && offer(ui, "Take the PDF's edges", format!("The PDF seems to give: {from} to {to}."))
    {
        draft.set_edges(&row.id, from.clone(), to.clone());
    }
}

/// Where an unconfirmed row's edges come from.
fn origin(row: &ReviewedRow) -> &'static str {
    let source =
        row.in_pdf.and_then(|read| read.edges.as_ref()).filter(|_| row.other_edges.is_none()).map(|edges| edges.source);
    match (source, row.evidence) {
        (Some(EdgeSource::Description), _) => "Read from its description",
        (Some(EdgeSource::Figure), _) => "Read from the figure",
        (None, Some(Evidence::Sibling)) => "Taken from a similar panel",
        (None, Some(Evidence::Proposed)) if row.in_pdf.is_none() => "Not in the table, but usual for this link",
        (Some(EdgeSource::Template) | None, _) => "Guessed from the numbering",
    }
}
