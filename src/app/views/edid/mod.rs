//! An EDID, decoded, beside the panel that it is compared with.

mod gamut;

use std::path::Path;

use eframe::egui::{Button, Label, RichText, ScrollArea, Ui};

use super::page::{at_right, cells, facts, heading, notice, page, pasted, table};
use super::timing::set_mode;
use crate::app::state::State;
use crate::app::theme::Palette;
use crate::app::widgets::{canvas, card, labelled, primary, side_panel, status_icon, toolbar};
use crate::app::{Action, Tab};
use crate::check::Status;
use crate::display::edid::{Edid, Likeness, compare, suggest};
use crate::panel::Panel;

/// The width from which the colour points fit beside the identity.
const TWO_COLUMNS_FROM: f32 = 580.0;

pub fn show(ui: &mut Ui, state: &State, out: &mut Vec<Action>) {
    if let Some(text) = pasted(ui) {
        let edid = Edid::read(text.as_bytes(), Path::new("The pasted text")).map_err(|error| error.to_string());
        out.push(edid.map_or_else(Action::Fail, |edid| Action::ShowEdid("Pasted text".to_owned(), Box::new(edid))));
    }
    let Some((name, edid)) = &state.edid else { return canvas(ui, |ui| welcome(ui, state.panel(), out)) };
    side_panel(ui, "EDID", |ui| {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| show_comparison(ui, edid, state, out));
    });
    toolbar(ui, |ui| {
        open_button(ui, out);
        ui.add(Label::new(name).truncate());
    });
    canvas(ui, |ui| page(ui, "edid", |ui| show_fields(ui, edid, state, out)));
}

fn open_button(ui: &mut Ui, out: &mut Vec<Action>) {
    if ui.add(primary(ui, "Open an EDID…")).clicked() {
        let chosen = |paths: Vec<_>| Action::OpenEdid(paths.into_iter().next().unwrap_or_default());
        out.push(Action::Pick("Open an EDID: binary, hex, or the output of edid-decode".to_owned(), Box::new(chosen)));
    }
}

fn welcome(ui: &mut Ui, panel: &Panel, out: &mut Vec<Action>) {
    ui.vertical_centered(|ui| {
        ui.add_space(ui.available_height() * 0.24);
        ui.spacing_mut().item_spacing.y = 10.0;
        ui.heading("Which panel is on your bench?");
        ui.label(
            "Open or drop its EDID, or paste it here: a binary, a hex dump, or the output of edid-decode or xrandr.",
        );
        open_button(ui, out);
        ui.weak("On Linux it is /sys/class/drm/card0-LVDS-1/edid, or the like for your connector.");
        if let Some(facts) = &panel.edid {
            let (maker, code) = (&facts.manufacturer, facts.product_code);
            ui.weak(format!("The datasheet of {} gives {maker} 0x{code:04X}, \"{}\".", panel.title(), facts.name));
        }
    });
}

fn status_of(likeness: Likeness) -> (Status, &'static str) {
    match likeness {
        Likeness::Same => (Status::Pass, "It is"),
        Likeness::Variant => (Status::Marginal, "A variant of"),
        Likeness::Unknown => (Status::Unmeasured, "It may or may not be"),
        Likeness::Different => (Status::Fail, "It is not"),
    }
}

fn show_comparison(ui: &mut Ui, edid: &Edid, state: &State, out: &mut Vec<Action>) {
    let (palette, panel) = (Palette::of(ui), state.panel());
    let comparison = compare(edid, panel);
    let (status, words) = status_of(comparison.likeness);
    card(ui, palette.status(status), |ui| {
        ui.horizontal(|ui| {
            status_icon(ui, status, 10.0);
            ui.add(
                Label::new(
                    RichText::new(format!("{words} {}", panel.title())).size(18.0).color(palette.status(status)),
                )
                .truncate(),
            );
        });
        ui.label(&comparison.reason);
    });
    let suggested = suggest(edid, &state.library);
    for (other, comparison) in
        suggested.iter().filter(|(other, c)| other.id != panel.id && c.likeness <= Likeness::Variant)
    {
        let (status, words) = status_of(comparison.likeness);
        card(ui, palette.status(status), |ui| {
            ui.horizontal(|ui| {
                status_icon(ui, status, 7.0);
                ui.label(RichText::new(format!("{words} {}", other.title())).color(palette.strong));
                at_right(ui, |ui| {
                    if ui.button("Choose this panel").clicked()
                        && let Some(entry) = state.library.entry(&other.id)
                    {
                        out.push(Action::ChoosePanel(entry.panel.clone()));
                    }
                });
            });
            ui.label(&comparison.reason);
        });
    }
    if comparison.likeness > Likeness::Variant && suggested.iter().all(|(_, c)| c.likeness > Likeness::Variant) {
        ui.horizontal_wrapped(|ui| {
            ui.label("No panel in the library is like it.");
            if ui.link("Add your own").clicked() {
                out.push(Action::Show(Tab::Panel));
            }
        });
    }
    heading(ui, "Field by field");
    table(ui, "fields", &["", "", "EDID", "Panel"], |ui| {
        for field in &comparison.fields {
            let (status, word) = if field.agrees { (Status::Pass, "agrees") } else { (Status::Marginal, "differs") };
            labelled(status_icon(ui, status, 6.0), word);
            ui.weak(&field.name);
            let colour = if field.agrees { palette.text } else { palette.status(Status::Marginal) };
            ui.scope(|ui| {
                ui.set_max_width(150.0);
                ui.add(Label::new(RichText::new(&field.edid).color(colour)).truncate());
            });
            cells(ui, [&field.panel]);
        }
    });
}

fn show_fields(ui: &mut Ui, edid: &Edid, state: &State, out: &mut Vec<Action>) {
    for warning in &edid.warnings {
        notice(ui, if edid.checksum_ok() { Status::Marginal } else { Status::Fail }, warning);
    }
    let count = if ui.available_width() > TWO_COLUMNS_FROM { 2 } else { 1 };
    ui.columns(count, |columns| {
        heading(&mut columns[0], "Identity");
        facts(&mut columns[0], "identity", edid.summary());
        heading(&mut columns[count - 1], "Colour points");
        gamut::show(&mut columns[count - 1], edid.colours, state.panel().colours);
    });
    heading(ui, "Detailed timings");
    table(ui, "timings", &["", "Mode", "H front, sync, back", "V front, sync, back", "Block"], |ui| {
        for timing in &edid.timings {
            let (mode, [hback, vback]) = (timing.mode, timing.back_porches());
            let sign = |positive| if positive { '+' } else { '-' };
            if timing.usable() == state.plan().mode_in_force() && timing.usable().is_some() {
                ui.weak("The plan's mode");
            } else if ui.add_enabled(timing.usable().is_some(), Button::new("Use in the plan")).clicked() {
                out.push(set_mode(state, mode, None));
            }
            ui.label(timing.to_string());
            ui.label(format!("{}, {}, {hback} ({})", mode.hfront, mode.hsync, sign(mode.hsync_positive)));
            ui.label(format!("{}, {}, {vback} ({})", mode.vfront, mode.vsync, sign(mode.vsync_positive)));
            ui.label(timing.block.to_string());
            ui.end_row();
        }
    });
    heading(ui, "Extension blocks");
    if edid.extensions.is_empty() {
        ui.weak("None.");
    }
    for (number, extension) in (1..).zip(&edid.extensions) {
        ui.label(format!("Block {number}, {}", extension.in_words()));
    }
    ui.add_space(6.0);
    ui.collapsing("Bytes", |ui| {
        let line = |(at, row): (usize, &[u8])| {
            row.iter().fold(format!("{:03x}:", at * 16), |line, byte| format!("{line} {byte:02x}"))
        };
        let lines: Vec<String> = edid.bytes.chunks(16).enumerate().map(line).collect();
        ui.add(Label::new(RichText::new(lines.join("\n")).monospace()).selectable(true));
    });
}
