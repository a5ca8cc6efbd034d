//! The plan's panel as it is defined, and the ways into the editor.

use eframe::egui::{Label, RichText, ScrollArea, Ui};

use super::editor::Editor;
use super::paste::Pasting;
use super::signals::{KINDS, PHASES, ROLES};
use crate::app::Action;
use crate::app::command::Command;
use crate::app::state::State;
use crate::app::state::examples::InputKind;
use crate::app::theme::Palette;
use crate::app::views::page::{cells, heading, notice, or_blank, page, table};
use crate::app::views::start;
use crate::app::widgets::{canvas, labelled, notes_panel, primary, toolbar};
use crate::check::Status;
use crate::datasheet::draft::Draft;
use crate::datasheet::template;
use crate::display::lint::lint;
use crate::panel::{Evidence, Panel, Signal};

pub fn show(ui: &mut Ui, state: &State, editor: &mut Editor, pasting: &mut Option<Pasting>, out: &mut Vec<Action>) {
    let panel = state.panel();
    notes_panel(ui, |ui| {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| remarks(ui, state, out));
    });
    toolbar(ui, |ui| {
        Command::OpenDatasheet.button_as(primary(ui, Command::OpenDatasheet.label()), ui, state, out);
        if ui.button("From a table…").on_hover_text("Paste the T table from your datasheet").clicked() {
            *pasting = Some(Pasting::new(String::new()));
        }
        ui.menu_button("From a template", |ui| {
            for template in template::all() {
                if ui.button(&template.name).clicked() {
                    out.push(Action::StartEditing(Box::new(Draft::like(&template))));
                }
            }
            ui.separator();
            if ui.button(format!("Like {}", panel.title())).clicked() {
                out.push(Action::StartEditing(Box::new(Draft::like(panel))));
            }
        });
        ui.scope(|ui| start::example_links(ui, InputKind::Datasheet, out));
        ui.separator();
        let edit = ui
            .button("Edit this panel")
            .on_hover_text("Correct or confirm its rows. Your version goes into your library");
        if edit.clicked() {
            out.push(Action::StartEditing(Box::new(Draft::correcting(panel))));
        }
        if panel.evidence_caution().is_none() {
            Command::ConfirmPanel.button(ui, state, out);
        }
        if ui.button("Save as a file…").on_hover_text("Its definition in RON, to share or to edit by hand").clicked()
        {
            let text = panel.to_ron();
            out.push(Action::SaveAs(format!("{}.ron", panel.id), Box::new(|| Ok(text.into_bytes())), None));
        }
    });
    canvas(ui, |ui| page(ui, "definition", |ui| definition(ui, panel, editor, out)));
}

fn remarks(ui: &mut Ui, state: &State, out: &mut Vec<Action>) {
    let panel = state.panel();
    ui.heading(panel.title());
    let kept = match state.library.entry(&panel.id).filter(|entry| entry.panel == *panel) {
        Some(entry) => entry.path.as_ref().map_or("Built in".to_owned(), |path| path.display().to_string()),
        None => "Not in your library as it is here".to_owned(),
    };
    ui.add(Label::new(RichText::new(format!("{}. {kept}. {}", panel.id, panel.source)).weak()).selectable(true));
    if let Some(pdf) = &panel.datasheet {
        ui.weak(format!("Its datasheet is {}.", pdf.file)).on_hover_text(format!("SHA-256 {}", pdf.sha256));
    }
    if let Some(caution) = panel.evidence_caution() {
        heading(ui, "How sure the edges are");
        ui.label(caution);
        Command::ConfirmPanel.button(ui, state, out);
    }
    heading(ui, "Check of its numbers");
    let findings = lint(panel);
    if findings.is_empty() {
        notice(ui, Status::Pass, "Arithmetic finds no contradiction between them.");
    }
    for finding in &findings {
        notice(ui, Status::Marginal, &finding.text);
    }
    for (title, sentences) in [("Not checked", &panel.not_checked()), ("Notes", &panel.notes)] {
        if !sentences.is_empty() {
            heading(ui, title);
        }
        for sentence in sentences {
            ui.add(Label::new(sentence).selectable(true));
        }
    }
}

fn definition(ui: &mut Ui, panel: &Panel, editor: &mut Editor, out: &mut Vec<Action>) {
    let palette = Palette::of(ui);
    table(ui, "rows", &["Row", "Meaning", "From", "To", "Min", "Typ", "Max", "Edges"], |ui| {
        for row in &panel.parameters {
            if labelled(ui.link(&row.id), &format!("Edit {}", row.id)).clicked() {
                editor.choose(&row.id);
                out.push(Action::StartEditing(Box::new(Draft::correcting(panel))));
            }
            let sure = if row.evidence >= Evidence::Inferred { palette.status(Status::Marginal) } else { palette.weak };
            let texts = [
                row.meaning.clone(),
                row.from.to_string(),
                row.to.to_string(),
                or_blank(row.min),
                or_blank(row.typ),
                or_blank(row.max),
            ];
            cells(ui, texts.map(RichText::new).into_iter().chain([RichText::new(row.evidence.word()).color(sure)]));
        }
    });
    heading(ui, "Sums and rules");
    for total in panel.totals() {
        ui.label(total.in_words());
    }
    for rule in panel.state_rules() {
        ui.label(format!("{}.", rule.meaning));
    }
    heading(ui, "Signals");
    table(ui, "signals", &["Signal", "Kind", "Role", "Details"], |ui| {
        for (at, signal) in panel.signals.iter().enumerate() {
            ui.label(RichText::new(&signal.name).color(palette.lane(at)))
                .on_hover_text(format!("Also called: {}", signal.aliases.join(", ")));
            let kind = KINDS.iter().find(|(kind, _)| *kind == signal.kind).map(|(_, word)| word);
            let role = ROLES.iter().find(|(role, _)| *role == signal.role).map(|(_, word)| word);
            let phase = PHASES.iter().find(|(phase, _)| Some(*phase) == signal.during).map(|(_, word)| word);
            cells(ui, [or_blank(kind), or_blank(phase.or(role)), details(signal)]);
        }
    });
    if panel.pins.is_empty() {
        return;
    }
    heading(ui, format!("Pins {}", panel.connector).trim_end());
    table(ui, "pins", &["Pins", "Name", "Signal", "Meaning"], |ui| {
        for pin in &panel.pins {
            cells(ui, [pin.numbers_in_words(), pin.name.clone(), or_blank(pin.signal.as_ref()), pin.meaning.clone()]);
        }
    });
}

fn details(signal: &Signal) -> String {
    let Signal { volts, logic, pwm, .. } = signal;
    let range =
        |low: Option<f64>, high: Option<f64>, unit| low.zip(high).map(|(low, high)| format!("{low} to {high} {unit}"));
    let parts = [
        volts.typ.map(|typ| format!("{typ} V typical")),
        range(volts.min, volts.max, "V"),
        logic.low_max.map(|low| format!("low up to {low} V")),
        logic.high_min.map(|high| format!("high from {high} V")),
        range(pwm.min_hz, pwm.max_hz, "Hz"),
        signal.dip.map(|dip| format!("may dip from {} V to {} V for {}", dip.below, dip.floor, dip.max)),
        signal.active_low.then(|| "active low".to_owned()),
        signal.code.map(|code| format!("0x{code:02X}")),
        signal.optional.then(|| "optional".to_owned()),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}
