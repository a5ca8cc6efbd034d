//! A T table pasted from a datasheet, with a preview of what it would set.

use eframe::egui::{self, Frame, Label, RichText, ScrollArea, TextEdit, Ui};

use super::choice;
use crate::app::Action;
use crate::app::state::State;
use crate::app::theme::Palette;
use crate::app::views::page::{heading, notice, or_blank, page, table};
use crate::app::widgets::{canvas, labelled, primary, status_icon, toolbar};
use crate::check::Status;
use crate::datasheet::draft::Draft;
use crate::datasheet::paste::{self, Row, Table, best_template};
use crate::datasheet::template;
use crate::panel::{Definition, Evidence};

const EXAMPLE: &str = "Copy the power sequence table from the datasheet, and paste it here. For example:\n\n\
    Item  Min   Typ  Max  Unit\nT1    0.5   -    10   ms\nT2    0     -    50   ms\nT3    200   -    -    ms";

pub struct Pasting {
    text: String,
    /// The user's choice among [`numberings`].
    numbering: Option<usize>,
    /// Remove the rows and sums that the table lacks.
    removes_missing: bool,
    has_been_shown: bool,
}

/// What a table can be put into, by name: the panel in the editor, the templates, and the library's panels.
fn numberings(state: &State) -> Vec<(String, Definition)> {
    let own =
        state.editing.iter().map(|editing| ("The rows in the editor".to_owned(), editing.draft().definition.clone()));
    let templates = template::all().into_iter().map(|template| (template.name.clone(), template));
    let panels = state
        .library
        .entries
        .iter()
        .map(|entry| (format!("As {}", entry.panel.title()), entry.panel.definition().clone()));
    own.chain(templates).chain(panels).collect()
}

impl Pasting {
    pub fn new(text: String) -> Self {
        Self { text, numbering: None, removes_missing: false, has_been_shown: false }
    }

    /// Returns whether it stays open.
    pub fn show(&mut self, ui: &mut Ui, state: &State, out: &mut Vec<Action>) -> bool {
        let came_with_text = !self.has_been_shown && !self.text.is_empty();
        let frame = Frame::side_top_panel(ui.style()).inner_margin(8);
        egui::Panel::left("pasted").frame(frame).default_size(380.0).show(ui, |ui| self.text_field(ui));
        let numberings = numberings(state);
        let known: Vec<&str> =
            numberings.iter().flat_map(|(_, panel)| &panel.parameters).map(|row| row.id.as_str()).collect();
        // A word such as "link" may be a row's label, but only a label with a digit is safe to look for in any text.
        let known: Vec<&str> = known.into_iter().filter(|id| id.contains(|c: char| c.is_ascii_digit())).collect();
        let table = paste::read(&self.text, &known);
        let best = best_template(&table).and_then(|best| numberings.iter().position(|(_, panel)| *panel == best));
        let nearest = || {
            (0..numberings.len())
                .rev()
                .max_by_key(|at| table.suits(&numberings[*at].1))
                .filter(|_| !table.rows.is_empty())
        };
        let usual = if state.editing.is_some() { Some(0) } else { best.or_else(nearest) };
        let at = self.numbering.or(usual).unwrap_or(0).min(numberings.len() - 1);
        let keeps_rows = state.editing.is_some() && at == 0;

        let mut draft =
            state.editing.as_ref().map_or_else(|| Draft::like(&numberings[at].1), |editing| editing.draft().clone());
        if !keeps_rows {
            draft.take_sequence(&numberings[at].1);
            draft.forget_figures();
        }
        let missing = table.missing_from(&draft.definition);
        let (mut stays, mut fills) = (true, false);
        toolbar(ui, |ui| {
            let fill = ui.add_enabled(!table.rows.is_empty(), primary(ui, "Fill in the limits"));
            if came_with_text {
                fill.request_focus();
            }
            fills = fill.clicked();
            stays = !ui.button("Cancel").clicked() && !fills;
            ui.separator();
            ui.weak("Numbering");
            let names: Vec<(usize, &str)> = numberings.iter().map(|(name, _)| name.as_str()).enumerate().collect();
            if let Some(new) = choice(ui, "Numbering", 220.0, at, &names) {
                self.numbering = Some(new);
                ui.request_repaint();
            }
        });
        canvas(ui, |ui| {
            page(ui, "preview", |ui| {
                preview(ui, &table, &draft.definition, self.text.trim().is_empty());
                if !missing.is_empty() && !table.rows.is_empty() {
                    ui.add_space(4.0);
                    let left = if keeps_rows { "keep the limits that they have" } else { "have no limit" };
                    notice(
                        ui,
                        Status::Marginal,
                        &format!("Not in the table: {}. Unless removed, they {left}.", missing.join(", ")),
                    );
                    ui.checkbox(&mut self.removes_missing, "Remove them");
                }
            });
        });
        if fills {
            if state.editing.is_none() {
                out.push(Action::StartEditing(Box::new(draft.clone())));
            }
            draft.paste(&table);
            if self.removes_missing {
                for id in &missing {
                    draft.remove_row(id);
                }
            }
            out.push(Action::EditDraft(Box::new(draft), None));
        }
        stays
    }

    fn text_field(&mut self, ui: &mut Ui) {
        let size = ui.available_size();
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            let field = TextEdit::multiline(&mut self.text).font(egui::TextStyle::Monospace).hint_text(EXAMPLE);
            let field = labelled(ui.add_sized(size - egui::vec2(0.0, 4.0), field), "Pasted table");
            if !std::mem::replace(&mut self.has_been_shown, true) {
                field.request_focus();
            }
        });
    }
}

fn meaning_and_doubts(row: &Row, panel: &Definition) -> (String, Vec<String>) {
    let mut doubts = row.doubts.clone();
    let words = match row.place_in(panel).map(|at| &panel.parameters[at]) {
        Some(parameter) => {
            if let Some(oddity) = row.oddity_in(panel) {
                doubts.push(format!("{oddity} Is the numbering right?"));
            }
            parameter.in_words()
        }
        None if row.fallback => "A fallback, for when one of them misses its limit".to_owned(),
        None if row.is_sum() => "A limit on their sum".to_owned(),
        None => {
            doubts.push("This numbering lacks it: you set its edges next.".to_owned());
            "A new row".to_owned()
        }
    };
    (words, doubts)
}

fn preview(ui: &mut Ui, pasted: &Table, panel: &Definition, empty: bool) {
    if empty {
        heading(ui, "What is read from your table shows here");
        ui.weak("Tabs or spaces, dashes, a typical column or none, and units in the header or in a cell are all understood.");
        return;
    }
    for warning in &pasted.warnings {
        notice(ui, Status::Marginal, warning);
    }
    if pasted.rows.is_empty() {
        return notice(ui, Status::Fail, "No row was found. A row is a label such as T1, and then its figures.");
    }
    let warning = Palette::of(ui).status(Status::Marginal);
    ui.label("The meanings are guessed from the numbering. Compare each with the datasheet's figure.");
    table(ui, "preview", &["", "Row", "Min", "Typ", "Max", "Taken as"], |ui| {
        for row in &pasted.rows {
            let (words, doubts) = meaning_and_doubts(row, panel);
            // A row's meaning is a guess until a person has compared it with the figure.
            let is_confirmed = row.place_in(panel).is_some_and(|at| panel.parameters[at].evidence == Evidence::Own);
            let status = match (doubts.is_empty(), is_confirmed) {
                (false, _) => Status::Marginal,
                (true, false) => Status::Unmeasured,
                (true, true) => Status::Pass,
            };
            status_icon(ui, status, 6.0);
            for text in [row.id.clone(), or_blank(row.min), or_blank(row.typ), or_blank(row.max)] {
                ui.label(text);
            }
            ui.vertical(|ui| {
                ui.spacing_mut().item_spacing.y = 0.0;
                ui.add(Label::new(words).extend());
                for doubt in doubts {
                    ui.add(Label::new(RichText::new(doubt).color(warning)).extend());
                }
            });
            ui.end_row();
        }
    });
}
