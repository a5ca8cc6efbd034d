//! What the side-by-side view says about the whole PDF: its warnings, what else was read, and how to begin on a scan.

use eframe::egui::{Label, RichText, Ui};

use crate::app::Action;
use crate::app::action::{DatasheetAction, PdfUse};
use crate::app::state::{Datasheet, State};
use crate::app::theme::Palette;
use crate::app::widgets::card;
use crate::check::Status;
use crate::datasheet::draft::Draft;
use crate::datasheet::import::ImportWarning;
use crate::datasheet::template;
use crate::panel::Limits;

/// For a draft without rows.
pub fn first_steps(ui: &mut Ui, datasheet: &Datasheet, draft: &mut Draft) {
    card(ui, Palette::of(ui).accent, |ui| {
        for warning in &datasheet.import.warnings {
            ui.label(warning.to_string());
        }
        if datasheet.import.page.is_none() {
            ui.label("Turn to the page with the power sequence. Page Up and Page Down do that too.");
        }
        ui.label("Choose the numbering that is nearest to the figure's, or add rows one by one. Then type each row's limits.");
        ui.horizontal_wrapped(|ui| {
            for template in template::all() {
                if ui.button(&template.name).clicked() {
                    draft.take_sequence(&template);
                }
            }
        });
    });
}

pub fn remarks(ui: &mut Ui, state: &State, datasheet: &Datasheet, draft: &mut Draft, out: &mut Vec<Action>) {
    let (import, warning) = (&datasheet.import, Palette::of(ui).status(Status::Marginal));
    let is_about_rows =
        |warning: &&ImportWarning| !matches!(warning, ImportWarning::NotFound | ImportWarning::NoRows(_));
    for text in import.warnings.iter().filter(is_about_rows) {
        ui.add(Label::new(RichText::new(text.to_string()).color(warning)).wrap());
    }
    let missing = import.missing_from(draft);
    if !missing.is_empty() {
        ui.horizontal_wrapped(|ui| {
            let ids: Vec<&str> = missing.iter().map(|row| row.id.as_str()).collect();
            ui.colored_label(warning, format!("The PDF also has {}.", ids.join(", ")));
            if ui.small_button("Add them").clicked() {
                for row in missing {
                    draft.add_printed_row(row);
                }
            }
        });
    }
    // For a panel that is only held against the PDF, nothing else was taken from it.
    if draft.corrects.is_some() {
        return;
    }
    let mut facts = import.facts_in_words();
    facts.extend(import.sums.iter().map(|sum| format!("{} {}", sum.id, Limits { min: sum.min, max: sum.max })));
    if !facts.is_empty() && draft.definition.signals == import.signals {
        ui.add(Label::new(RichText::new(format!("Also read: {}.", facts.join("; "))).small().weak()).wrap());
    }
    let name = &draft.definition.name;
    if let Some(entry) = state.library.entries.iter().find(|entry| entry.panel.name.eq_ignore_ascii_case(name)) {
        ui.horizontal_wrapped(|ui| {
            ui.label(RichText::new(format!("The library has {} already.", entry.panel.title())).small().weak());
            if ui.link(RichText::new("Confirm that one instead").small()).clicked() {
                let purpose = PdfUse::Confirm(entry.panel.clone());
                out.push(Action::Datasheet(DatasheetAction::Read(datasheet.file.clone(), import.page, purpose)));
            }
        });
    }
}
