//! The editor's rows and sums.

use eframe::egui::{self, Button, Checkbox, Frame, Label, RichText, TextEdit, Ui, vec2};

use crate::app::Failure;
use crate::app::theme::Palette;
use crate::app::views::page::{at_right, or_blank, table};
use crate::app::widgets::{card, labelled, or_unset, parsed_field, typed_time};
use crate::check::Status;
use crate::datasheet::draft::Draft;
use crate::panel::{EdgeName, Evidence, Limit, Sum};
use crate::time::Time;

const FIELD_WIDTH: f32 = 66.0;
const LIMIT_FORMS: &str = "Such as 200, 10 us, >20 ms, 4 frames or 8 clocks.\nWhere the figure shows only an order, type \"in order\" as the minimum.";
const EDGE_FORMS: &str = "Click it in the diagram, or type it:\nVDD rise 50%, VDD fall 0%, LED_EN rise 3V\nRESX on #2\n\
    cmd SLEEP_OUT, any command\npanel: shows video\nnext VDD rise 10%";

/// A bare number is in milliseconds.
fn limit_field(ui: &mut Ui, name: &str, limit: &mut Option<Limit>) {
    let parse = or_unset(|text| Limit::parse_with(text, Some(Time::ms(1))));
    // A count of frames is shown without the time that it stands for.
    let shown = limit.map(|limit| if limit.is_counted() { Limit { time: Time::ZERO, ..limit } } else { limit });
    let (field, typed) = parsed_field(ui, name, &or_blank(shown), "", FIELD_WIDTH, parse);
    field.on_hover_text(LIMIT_FORMS);
    if let Some(new) = typed {
        *limit = new;
    }
}

/// Without this, a field in a table would shrink to the width of its heading.
fn with_width(ui: &mut Ui, width: f32, contents: impl FnOnce(&mut Ui)) {
    ui.allocate_ui(vec2(width, 20.0), |ui| {
        ui.set_width(width);
        contents(ui);
    });
}

fn figures(ui: &mut Ui, id: &str, min: &mut Option<Limit>, typ: &mut Option<Time>, max: &mut Option<Limit>) {
    with_width(ui, FIELD_WIDTH, |ui| limit_field(ui, &format!("{id} minimum"), min));
    with_width(ui, FIELD_WIDTH, |ui| {
        if let (_, Some(new)) =
            parsed_field(ui, &format!("{id} typical"), &or_blank(*typ), "", FIELD_WIDTH, or_unset(typed_time))
        {
            *typ = new;
        }
    });
    with_width(ui, FIELD_WIDTH, |ui| limit_field(ui, &format!("{id} maximum"), max));
}

pub fn list(ui: &mut Ui, draft: &mut Draft, chosen: &mut Option<String>) {
    let palette = Palette::of(ui);
    let labels = draft.definition.parameters.iter().map(|row| &row.id).chain(draft.waiting.iter().map(|row| &row.id));
    let longest_label = labels.map(|label| label.chars().count()).max().unwrap_or(0);
    let label_width = (longest_label as f32 * 6.5 + 16.0).clamp(42.0, 150.0);
    let room = (ui.available_width() - 3.0 * FIELD_WIDTH - label_width - 58.0).max(60.0);
    let mut label = |ui: &mut Ui, id: &str| {
        let is_chosen = chosen.as_deref() == Some(id);
        let button = Button::new(id).selected(is_chosen).min_size(vec2(label_width, 0.0));
        if labelled(ui.add(button), &format!("Row {id}")).on_hover_text("Choose it, to set its edges").clicked() {
            *chosen = (!is_chosen).then(|| id.to_owned());
        }
    };
    let edges = |ui: &mut Ui, text: String, colour| {
        with_width(ui, room, |ui| {
            ui.add(Label::new(RichText::new(text).color(colour)).truncate());
        });
        ui.end_row();
    };
    table(ui, "rows", &["Row", "Min", "Typ", "Max", "Edges (* unconfirmed)"], |ui| {
        ui.spacing_mut().button_padding.y = 1.0;
        for row in draft.waiting.iter_mut().filter(|row| !row.is_sum()) {
            label(ui, &row.id);
            figures(ui, &row.id, &mut row.min, &mut row.typ, &mut row.max);
            edges(ui, "no edges yet".to_owned(), palette.status(Status::Fail));
        }
        for row in &mut draft.definition.parameters {
            label(ui, &row.id);
            figures(ui, &row.id, &mut row.min, &mut row.typ, &mut row.max);
            let (mark, colour) = if row.evidence == Evidence::Own {
                ("", palette.text)
            } else {
                ("* ", palette.status(Status::Marginal))
            };
            edges(ui, format!("{mark}{}", row.in_words()), colour);
        }
    });
    ui.horizontal(|ui| {
        if ui.button("Add a row").clicked() {
            *chosen = Some(draft.add_row());
        }
        let unsure = draft.definition.parameters.iter().any(|row| row.evidence != Evidence::Own);
        let tip = "You have compared every row's edges with your datasheet's figure";
        if ui.add_enabled(unsure, Button::new("Confirm all edges")).on_hover_text(tip).clicked() {
            for row in &mut draft.definition.parameters {
                row.evidence = Evidence::Own;
            }
        }
    });
}

/// The rest of the chosen row, below the list.
pub fn chosen_row(ui: &mut Ui, draft: &mut Draft, chosen: &mut Option<String>) {
    let at = draft.definition.parameters.iter().position(|row| Some(&row.id) == chosen.as_ref());
    chosen.take_if(|id| at.is_none() && draft.waiting.iter().all(|row| row.id != *id));
    let frame = Frame::new().inner_margin(egui::Margin { top: 6, ..Default::default() });
    egui::Panel::bottom("row").frame(frame).resizable(false).show_separator_line(false).show(ui, |ui| {
        let Some(id) = chosen.clone() else { return };
        card(ui, Palette::of(ui).accent, |ui| {
            if let Some(at) = at {
                edges_and_meaning(ui, draft, at);
            }
            ui.horizontal(|ui| {
                ui.weak("Label");
                if let (_, Some(new)) =
                    parsed_field(ui, "Label", &id, "", FIELD_WIDTH, |text| draft.check_label(&id, text))
                {
                    draft.rename_row(&id, &new);
                    *chosen = Some(new);
                }
                if let Some(row) = at.map(|at| &mut draft.definition.parameters[at]) {
                    let mut sure = row.evidence == Evidence::Own;
                    if ui.checkbox(&mut sure, "Edges confirmed in its own figure").changed() {
                        row.evidence = if sure { Evidence::Own } else { Evidence::Inferred };
                    }
                }
                at_right(ui, |ui| {
                    if labelled(ui.button("Remove"), &format!("Remove {id}")).clicked() {
                        draft.remove_row(&id);
                    }
                });
            });
        });
    });
}

fn edges_and_meaning(ui: &mut Ui, draft: &mut Draft, at: usize) {
    let row = draft.definition.parameters[at].clone();
    ui.horizontal(|ui| {
        let width = (ui.available_width() - 80.0) / 2.0;
        let [from, to] = [("From", &row.from), ("To", &row.to)].map(|(name, edge)| {
            ui.weak(name);
            let (field, typed) = parsed_field(ui, name, &edge.to_string(), "", width, str::parse::<EdgeName>);
            field.on_hover_text(EDGE_FORMS);
            typed.unwrap_or_else(|| edge.clone())
        });
        if (&from, &to) != (&row.from, &row.to) {
            draft.set_edges(&row.id, from, to);
        }
    });
    ui.horizontal(|ui| {
        ui.weak("Meaning");
        let row = &mut draft.definition.parameters[at];
        let hint = format!("{} to {}", row.from, row.to);
        labelled(
            ui.add(TextEdit::singleline(&mut row.meaning).hint_text(hint).desired_width(f32::INFINITY)),
            "Meaning",
        );
    });
}

pub fn sums(ui: &mut Ui, draft: &mut Draft) {
    let palette = Palette::of(ui);
    ui.weak("A sum limits several rows together. A fallback is checked only if one of its rows misses its own limit. If the sum holds, that row is waived.");
    let labels: Vec<String> = draft.definition.parameters.iter().map(|row| row.id.clone()).collect();
    let mut removed = None;
    for (at, sum) in draft.definition.sums.iter_mut().enumerate() {
        let name = format!("Sum {}", at + 1);
        card(ui, palette.weak, |ui| {
            ui.horizontal(|ui| {
                if let (_, Some(of)) =
                    parsed_field(ui, &format!("{name} rows"), &sum.of.join("+"), "rows joined by +", 120.0, |text| {
                        typed_parts(text, &labels)
                    })
                {
                    sum.of = of;
                }
                ui.weak("Min");
                limit_field(ui, &format!("{name} minimum"), &mut sum.min);
                ui.weak("Max");
                limit_field(ui, &format!("{name} maximum"), &mut sum.max);
                at_right(ui, |ui| {
                    if labelled(ui.button("Remove"), &format!("Remove {name}")).clicked() {
                        removed = Some(at);
                    }
                });
            });
            ui.add(Checkbox::new(&mut sum.fallback, "Fallback"));
            if sum.fallback {
                let field = TextEdit::multiline(&mut sum.caution)
                    .hint_text("A caution to show with every waiver")
                    .desired_rows(1);
                labelled(ui.add(field.desired_width(f32::INFINITY)), &format!("{name} caution"));
            }
        });
    }
    if let Some(at) = removed {
        draft.definition.sums.remove(at);
    }
    for id in draft.waiting.iter().filter(|row| row.is_sum()).map(|row| row.id.clone()).collect::<Vec<_>>() {
        ui.horizontal(|ui| {
            ui.colored_label(palette.status(Status::Fail), format!("{id} waits for one of its rows."));
            if labelled(ui.button("Remove"), &format!("Remove {id}")).clicked() {
                draft.remove_row(&id);
            }
        });
    }
    if ui.button("Add a sum").clicked() {
        let of = labels.iter().take(2).cloned().collect();
        draft.definition.sums.push(Sum { of, min: None, max: None, fallback: false, caution: String::new() });
    }
}

/// Reads labels joined by `+`, in any letter case.
fn typed_parts(text: &str, labels: &[String]) -> Result<Vec<String>, Failure> {
    let mut parts = Vec::new();
    for part in text.split('+').map(str::trim) {
        let exact = labels.iter().find(|label| *label == part);
        let label = exact.or_else(|| labels.iter().find(|label| label.eq_ignore_ascii_case(part)));
        parts.push(label.ok_or_else(|| Failure::new(format!("there is no row \"{part}\"")))?.clone());
    }
    Ok(parts)
}
