//! A datasheet's PDF beside the panel in the editor, to confirm the panel's rows one by one.
//!
//! `page` shows the PDF on the left. On the right, `rows` has the rows and the chosen row's card, `notes` what is said
//! about the whole PDF, and under them is the diagram. `datasheet::review` compares the draft with the PDF.

mod notes;
mod page;
mod rows;

use eframe::egui::{self, Frame, Key, Label, Margin, Modifiers, RichText, ScrollArea, TextEdit, TextWrapMode, Ui};

use self::page::PageView;
use super::sequence::{Clicked, Diagram};
use crate::app::Action;
use crate::app::action::{DatasheetAction, PdfUse};
use crate::app::command::Command;
use crate::app::state::{Datasheet, Editing, State};
use crate::app::theme::Palette;
use crate::app::widgets::{canvas, is_low, is_narrow, labelled, primary, sentence, toolbar};
use crate::check::Status;
use crate::datasheet::draft::Draft;
use crate::datasheet::review::{self, ReviewProgress, ReviewedRow};
use crate::datasheet::signals::common_signals;
use crate::panel::{EdgeName, Evidence, Limits};

/// The rows and their notes scroll if they would take more than this share of the height from the diagram.
const MOST_ROWS_SHARE: f32 = 0.5;
/// The share of the width that the PDF starts with. In a narrow window it gives way to the row's card.
const PAGE_SHARE: f32 = 0.47;
const LEAST_PAGE_WIDTH: f32 = 160.0;
const LEAST_ROWS_WIDTH: f32 = 480.0;
const LEAST_ROWS_WIDTH_WHEN_LOW: f32 = 335.0;

#[derive(Default)]
pub struct DatasheetView {
    pub diagram: Diagram,
    page: PageView,
    /// The reading that this view shows. See [`Datasheet::job`].
    job: u64,
    chosen: Option<String>,
    /// The first of two clicks.
    first_click: Option<EdgeName>,
    /// The chosen row's Min field is to get the keyboard.
    types_limits: bool,
    /// In a low window, in place of the PDF.
    shows_diagram: bool,
}

impl DatasheetView {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        state: &State,
        editing: &Editing,
        datasheet: &Datasheet,
        out: &mut Vec<Action>,
    ) {
        if self.job != datasheet.job {
            *self = Self { job: datasheet.job, page: PageView::new(datasheet), ..Self::default() };
        }
        let before = (self.chosen.clone(), self.first_click.clone(), self.page.number);
        let mut draft = editing.draft().clone();
        let rows = datasheet.import.review(&draft);
        if self.chosen_in(&rows).is_none() {
            self.choose(rows.iter().find(|row| row.progress() != ReviewProgress::Confirmed).or(rows.first()));
        }
        let mut confirms = self.take_keys(ui, &rows);

        // Saving must come after this frame's edit.
        let mut last = Vec::new();
        toolbar(ui, |ui| self.tools(ui, state, editing, &rows, &mut draft, &mut last));
        let width = ui.available_width();
        let frame = Frame::side_top_panel(ui.style()).inner_margin(6);
        // A low window has room for only two of the three parts, so the diagram takes turns with the PDF.
        let takes_turns = is_low(ui);
        let rows_width = if takes_turns { LEAST_ROWS_WIDTH_WHEN_LOW } else { LEAST_ROWS_WIDTH };
        egui::Panel::left(ui.scope_id().with(("pdf", is_narrow(ui))))
            .frame(frame)
            .default_size(width * PAGE_SHARE)
            .size_range(LEAST_PAGE_WIDTH..=(width - rows_width).max(LEAST_PAGE_WIDTH))
            .show(ui, |ui| {
                if takes_turns && self.shows_diagram {
                    self.show_diagram(ui, editing, &rows, &mut draft, out);
                } else {
                    self.show_pdf(ui, datasheet, &rows, &draft, out);
                }
            });
        canvas(ui, |ui| {
            let height = ui.available_height() * if takes_turns { 1.0 } else { MOST_ROWS_SHARE };
            Frame::new().inner_margin(Margin { left: 8, right: 8, top: 8, bottom: 0 }).show(ui, |ui| {
                ScrollArea::vertical().id_salt("rows").max_height(height).auto_shrink([false, true]).show(ui, |ui| {
                    confirms |= self.show_rows(ui, datasheet, &rows, &mut draft);
                    // In a low window, the table's line would leave no room for the figure under the PDF.
                    if let Some(row) = self.chosen_in(&rows).and_then(|row| row.in_pdf).filter(|_| takes_turns) {
                        self.page.show_line(ui, datasheet, row, out);
                    }
                    notes::remarks(ui, state, datasheet, &mut draft, &mut last);
                });
            });
            if !takes_turns {
                self.show_diagram(ui, editing, &rows, &mut draft, out);
            }
        });
        if confirms {
            self.confirm(&rows, &mut draft, out);
        }
        if confirms || confirmed_rows(&draft) > confirmed_rows(editing.draft()) {
            self.cite(datasheet, &mut draft);
        }
        if draft != *editing.draft() {
            // Typing in one field is one undo step.
            let typing = ui
                .memory(|memory| memory.focused())
                .filter(|_| ui.text_edit_focused() && !ui.input(|input| input.key_pressed(Key::Tab)));
            out.push(Action::EditDraft(Box::new(draft), typing));
        }
        out.append(&mut last);
        if before != (self.chosen.clone(), self.first_click.clone(), self.page.number) {
            ui.request_repaint();
        }
    }

    /// `step` is 1 or -1.
    pub fn turn_page(&mut self, step: isize) {
        self.page.turn_to(self.page.number.saturating_add_signed(step));
    }

    fn chosen_in<'a, 'b>(&self, rows: &'a [ReviewedRow<'b>]) -> Option<&'a ReviewedRow<'b>> {
        rows.iter().find(|row| Some(&row.id) == self.chosen.as_ref())
    }

    fn choose(&mut self, row: Option<&ReviewedRow>) {
        (self.chosen, self.first_click) = (row.map(|row| row.id.clone()), None);
        // On a scanned page, the limits are typed.
        self.types_limits = row.is_some_and(|row| row.in_pdf.is_none() && row.limits == Limits::default());
        if let Some(label) = row.and_then(|row| row.in_pdf?.labels.first()) {
            self.page.bring_into_view(*label);
        }
    }

    fn choose_id(&mut self, rows: &[ReviewedRow], id: &str) {
        if let Some(row) = rows.iter().find(|row| row.id == id) {
            self.choose(Some(row));
        }
    }

    /// Returns whether Enter confirms the chosen row. A field, a button or a dialog that has the keyboard keeps it.
    fn take_keys(&mut self, ui: &Ui, rows: &[ReviewedRow]) -> bool {
        if ui.memory(|memory| memory.top_modal_layer().is_some()) {
            return false;
        }
        let pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        // The commands for these keys rest while a limit is being typed, but a scan's pages must still turn.
        for (key, step) in [(Key::PageUp, -1), (Key::PageDown, 1)] {
            if pressed(key) {
                self.turn_page(step);
            }
        }
        if ui.memory(|memory| memory.focused().is_some()) {
            return false;
        }
        if self.first_click.is_some() && pressed(Key::Escape) {
            self.first_click = None;
        }
        let at = rows.iter().position(|row| Some(&row.id) == self.chosen.as_ref()).unwrap_or(0);
        for (keys, other) in
            [([Key::ArrowLeft, Key::ArrowUp], at.wrapping_sub(1)), ([Key::ArrowRight, Key::ArrowDown], at + 1)]
        {
            if keys.into_iter().any(pressed) && other < rows.len() {
                self.choose(rows.get(other));
                // Otherwise egui moves the keyboard to a button as well.
                ui.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
            }
        }
        // A key that is held down must not confirm rows that nobody has looked at.
        let is_fresh = |event: &egui::Event| {
            matches!(event, egui::Event::Key { key: Key::Enter, pressed: true, repeat: false, .. })
        };
        ui.input(|input| input.events.iter().any(is_fresh)) && pressed(Key::Enter)
    }

    /// Confirms the chosen row, and goes to the next that is not confirmed.
    fn confirm(&mut self, rows: &[ReviewedRow], draft: &mut Draft, out: &mut Vec<Action>) {
        let Some(at) = rows.iter().position(|row| Some(&row.id) == self.chosen.as_ref()) else { return };
        if rows[at].edges.is_none() {
            return out.push(Action::Notify(format!(
                "{} has no edges yet. Click them in the diagram, or leave the row out.",
                rows[at].id
            )));
        }
        draft.confirm_row(&rows[at].id);
        match rows[at + 1..].iter().chain(&rows[..at]).find(|row| row.progress() != ReviewProgress::Confirmed) {
            Some(next) => self.choose(Some(next)),
            None => out.push(Action::Notify("Every row is confirmed. Save the panel to plan with it.".to_owned())),
        }
    }

    /// The panel cites this PDF from the moment that a row is confirmed beside it.
    fn cite(&self, datasheet: &Datasheet, draft: &mut Draft) {
        let read = datasheet.import.page.filter(|_| !datasheet.import.rows.is_empty());
        draft.definition.datasheet = Some(review::citation(&datasheet.file, read.or(Some(self.page.number))));
    }

    fn tools(
        &mut self,
        ui: &mut Ui,
        state: &State,
        editing: &Editing,
        rows: &[ReviewedRow],
        draft: &mut Draft,
        out: &mut Vec<Action>,
    ) {
        let open = rows.iter().find(|row| row.edges.is_none()).map(|row| format!("{} has no edges yet.", row.id));
        let obstacle =
            open.or_else(|| editing.finished(&state.library).err().map(|cause| sentence(&cause.to_string())));
        if ui.add_enabled(obstacle.is_none(), primary(ui, "Save to my library")).clicked() {
            out.push(Action::SavePanel);
        }
        if ui.button("Close").on_hover_text("Close the PDF and the editor").clicked() {
            out.push(Action::StopEditing);
        }
        ui.separator();
        ui.weak("Name");
        let mut name = draft.definition.name.clone();
        let width = if is_low(ui) { 110.0 } else { 140.0 };
        let field = TextEdit::singleline(&mut name).hint_text("as on its label").desired_width(width);
        if labelled(ui.add(field), "Name of the panel").changed() {
            draft.set_name(&name);
        }
        ui.separator();
        if is_low(ui) {
            ui.toggle_value(&mut self.shows_diagram, "Diagram").on_hover_text("Show the diagram in place of the PDF");
        } else {
            Command::Undo.button(ui, state, out);
        }
        if ui.button("Full editor").on_hover_text("Signals, sums, pixels and notes. The PDF stays open").clicked() {
            out.push(Action::Datasheet(DatasheetAction::Show(false)));
        }
        ui.separator();
        let palette = Palette::of(ui);
        let confirmed = rows.iter().filter(|row| row.progress() == ReviewProgress::Confirmed).count();
        let is_done = confirmed == rows.len();
        let colour = if is_done { palette.status(Status::Pass) } else { palette.text };
        if rows.is_empty() {
            return;
        }
        ui.colored_label(
            colour,
            format!("{confirmed} of {} {}confirmed", rows.len(), if is_low(ui) { "" } else { "rows " }),
        );
        if let Some(obstacle) = obstacle {
            ui.add(Label::new(RichText::new(obstacle).color(palette.status(Status::Fail))).truncate());
        }
    }

    fn show_pdf(
        &mut self,
        ui: &mut Ui,
        datasheet: &Datasheet,
        rows: &[ReviewedRow],
        draft: &Draft,
        out: &mut Vec<Action>,
    ) {
        ui.horizontal_wrapped(|ui| {
            self.page.tools(ui);
            if ui
                .button(if is_low(ui) { "Read it" } else { "Read this page" })
                .on_hover_text("Take the rows from this page, if the wrong one was found")
                .clicked()
            {
                let purpose = if draft.corrects.is_some() { PdfUse::BesideDraft } else { PdfUse::NewPanel };
                out.push(Action::Datasheet(DatasheetAction::Read(
                    datasheet.file.clone(),
                    Some(self.page.number),
                    purpose,
                )));
            }
        });
        let in_pdf = self.chosen_in(rows).and_then(|row| row.in_pdf);
        if let Some(row) = in_pdf.filter(|_| !is_low(ui)) {
            let frame = Frame::new().inner_margin(Margin { top: 4, ..Margin::ZERO });
            let panel = egui::Panel::bottom("line").frame(frame).resizable(false).show_separator_line(false);
            panel.show(ui, |ui| self.page.show_line(ui, datasheet, row, out));
        }
        if let Some(id) = self.page.show(ui, datasheet, in_pdf, out) {
            self.choose(rows.iter().find(|row| row.in_pdf.is_some_and(|row| row.id == id)));
        }
    }

    /// Returns whether the chosen row is to be confirmed.
    fn show_rows(&mut self, ui: &mut Ui, datasheet: &Datasheet, rows: &[ReviewedRow], draft: &mut Draft) -> bool {
        let (mut clicked, mut added) = (None, None);
        ui.horizontal_wrapped(|ui| {
            ui.style_mut().wrap_mode = Some(TextWrapMode::Extend);
            ui.spacing_mut().item_spacing = [4.0; 2].into();
            clicked = rows::strip(ui, rows, self.chosen.as_deref());
            ui.menu_button("Add…", |ui| added = add_menu(ui, draft));
        });
        let mut asked = rows::Asked::default();
        match self.chosen_in(rows) {
            Some(row) => {
                asked =
                    rows::chosen_card(ui, row, draft, self.first_click.as_ref(), std::mem::take(&mut self.types_limits))
            }
            None => notes::first_steps(ui, datasheet, draft),
        }
        if let Some(id) = clicked {
            self.choose_id(rows, &id);
        }
        self.types_limits |= added.is_some();
        if let Some(id) = added.or(asked.renamed) {
            (self.chosen, self.first_click) = (Some(id), None);
        }
        asked.confirm
    }

    fn show_diagram(
        &mut self,
        ui: &mut Ui,
        editing: &Editing,
        rows: &[ReviewedRow],
        draft: &mut Draft,
        out: &mut Vec<Action>,
    ) {
        let clicked = self.diagram.show_draft(ui, editing, self.chosen.as_deref(), self.first_click.as_ref(), out);
        if let Some(Clicked::Row(id)) = clicked {
            self.choose_id(rows, &id);
        } else if let (Some(Clicked::Edge(edge)), Some(row)) = (clicked, &self.chosen) {
            match self.first_click.take() {
                None => self.first_click = Some(edge),
                Some(start) if start == edge => {}
                Some(start) => {
                    draft.set_edges(row, start, edge);
                    // Enter is to go on to the next row, and not to click this edge again.
                    ui.memory_mut(|memory| memory.stop_text_input());
                }
            }
        }
    }
}

fn confirmed_rows(draft: &Draft) -> usize {
    draft.definition.parameters.iter().filter(|row| row.evidence == Evidence::Own).count()
}

/// Returns the label of a new row.
fn add_menu(ui: &mut Ui, draft: &mut Draft) -> Option<String> {
    let added = ui.button("A row").clicked().then(|| draft.add_row());
    ui.separator();
    for signal in common_signals() {
        let is_there = draft.definition.signals.iter().any(|own| own.role == signal.role || own.name == signal.name);
        if !is_there && ui.button(format!("The signal {}", signal.name)).clicked() {
            draft.definition.signals.push(signal);
        }
    }
    ui.weak("Other signals are in the full editor");
    added
}
