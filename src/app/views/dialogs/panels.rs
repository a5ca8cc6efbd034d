//! Choosing a panel from the library, with a search.

use eframe::egui::{Align, Key, Modifiers, Rect, RichText, Role, ScrollArea, Sense, TextEdit, Ui, vec2};

use super::is_new;
use crate::app::state::State;
use crate::app::theme::{BODY, Palette, RADIUS, SMALL};
use crate::app::views::page::at_right;
use crate::app::views::results::cell;
use crate::app::widgets::{labelled, named};
use crate::app::{Action, Tab};
use crate::panel::library::Entry;
use crate::store::file_name;

const ROW_HEIGHT: f32 = 24.0;
const MOST_ROWS_SHOWN: f32 = 16.0;
/// Each column's heading, and its share of the width.
const COLUMNS: [(&str, f32); 5] = [("Model", 0.31), ("Maker", 0.2), ("Interface", 0.18), ("Pixels", 0.18), ("", 0.13)];

#[derive(Default)]
pub struct PanelPicker {
    search: String,
    /// The panels that match `search`. They are looked for again only when it changes.
    matches: Option<Vec<Entry>>,
    /// The row that Enter chooses.
    selected: usize,
}

impl PanelPicker {
    pub fn show(&mut self, ui: &mut Ui, state: &State, out: &mut Vec<Action>) -> bool {
        // The keys are taken before the text field can use them.
        let presses = |key| ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key));
        let (up, down, entered) = (presses(Key::ArrowUp), presses(Key::ArrowDown), presses(Key::Enter) > 0);
        let field = TextEdit::singleline(&mut self.search).hint_text("Model, maker or interface, such as: sharp rgb");
        let field = labelled(ui.add(field.desired_width(f32::INFINITY)), "Search");
        let has_just_opened = is_new(ui);
        if has_just_opened {
            field.request_focus();
        }
        if field.changed() {
            self.matches = None;
            self.selected = 0;
        }
        let matches =
            self.matches.get_or_insert_with(|| state.library.search(&self.search).into_iter().cloned().collect());
        if has_just_opened && self.search.is_empty() {
            self.selected = matches.iter().position(|entry| entry.panel.id == state.panel().id).unwrap_or(0);
        }
        self.selected = (self.selected + down).saturating_sub(up).min(matches.len().saturating_sub(1));

        let scrolls = has_just_opened || field.changed() || up + down > 0;
        let clicked = list(ui, state, matches, self.selected, scrolls);
        let chosen = if entered { matches.get(self.selected) } else { clicked };
        if let Some(entry) = chosen
            && entry.panel != *state.panel()
        {
            out.push(Action::ChoosePanel(entry.panel.clone()));
        }
        let stays_open = foot(ui, state, matches.len(), out);
        stays_open && chosen.is_none()
    }
}

/// Draws only the rows that are in view. Returns the one that was clicked.
fn list<'a>(ui: &mut Ui, state: &State, entries: &'a [Entry], selected: usize, scrolls: bool) -> Option<&'a Entry> {
    let palette = Palette::of(ui);
    ui.spacing_mut().item_spacing.y = 0.0;
    let width = ui.available_width() - 16.0;
    let (heading, _) = ui.allocate_exact_size(vec2(width, 18.0), Sense::hover());
    for (rect, (title, _)) in columns(heading).into_iter().zip(COLUMNS) {
        cell(ui, rect, title, SMALL, palette.weak, Align::Min);
    }
    let height = (ui.content_rect().height() - 220.0).clamp(2.0 * ROW_HEIGHT, MOST_ROWS_SHOWN * ROW_HEIGHT);
    let mut clicked = None;
    let area = ScrollArea::vertical().auto_shrink(false).max_height(height).min_scrolled_height(height).animated(false);
    area.show_rows(ui, ROW_HEIGHT, entries.len(), |ui, shown| {
        if entries.is_empty() {
            ui.add_space(8.0);
            ui.weak("No panel matches. You can add yours from its datasheet.");
        } else if scrolls {
            let rows_down = selected as f32 - shown.start as f32;
            let top_left = ui.cursor().min + vec2(0.0, rows_down * ROW_HEIGHT);
            ui.scroll_to_rect(Rect::from_min_size(top_left, vec2(width, ROW_HEIGHT)), None);
        }
        for at in shown {
            let entry = &entries[at];
            let (rect, response) = ui.allocate_exact_size(vec2(width, ROW_HEIGHT), Sense::CLICK);
            if at == selected {
                ui.painter().rect_filled(rect, RADIUS, ui.visuals().selection.bg_fill);
            } else if response.hovered() {
                ui.painter().rect_filled(rect, RADIUS, palette.control);
            }
            let colours = [palette.strong, palette.text, palette.text, palette.text, palette.weak];
            for ((rect, text), colour) in columns(rect).into_iter().zip(texts(entry, state)).zip(colours) {
                cell(ui, rect, &text, BODY, colour, Align::Min);
            }
            if named(response, Role::Button, &entry.panel.title()).clicked() {
                clicked = Some(entry);
            }
        }
    });
    clicked
}

fn columns(row: Rect) -> [Rect; 5] {
    let mut left = row.left() + 6.0;
    COLUMNS.map(|(_, share)| {
        let start = left;
        left += (row.width() - 6.0) * share;
        Rect::from_x_y_ranges(start..=left, row.y_range())
    })
}

fn texts(Entry { panel, path }: &Entry, state: &State) -> [String; 5] {
    let pixels = panel.pixels.map(|pixels| format!("{} x {}", pixels.width, pixels.height)).unwrap_or_default();
    let remark = match (panel.id == state.panel().id, path.is_some()) {
        (true, true) => "yours, in use",
        (true, false) => "in use",
        (false, true) => "yours",
        (false, false) => "",
    };
    [panel.name.clone(), panel.maker.clone(), panel.interface_in_words().to_owned(), pixels, remark.to_owned()]
}

/// The count, the files that did not load, and the buttons. Returns whether the dialog stays open.
fn foot(ui: &mut Ui, state: &State, shown: usize, out: &mut Vec<Action>) -> bool {
    let mut stays_open = true;
    ui.add_space(10.0);
    ui.horizontal(|ui| {
        ui.weak(format!("{shown} of {} panels", state.library.entries.len()));
        let errors = &state.library.errors;
        let broken = match errors.as_slice() {
            [] => None,
            [error] => Some(format!("{} has a mistake", file_name(&error.path))),
            _ => Some(format!("{} files have mistakes", errors.len())),
        };
        if let Some(words) = broken
            && ui.link(RichText::new(words).color(ui.visuals().error_fg_color)).clicked()
        {
            out.push(Action::fail(errors.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n\n")));
        }
        at_right(ui, |ui| {
            if ui.button("Cancel").clicked() {
                stays_open = false;
            }
            if ui.button("Add my panel…").on_hover_text("Go to the Panel tab, where you enter a new one").clicked() {
                out.push(Action::Show(Tab::Panel));
                stays_open = false;
            }
        });
    });
    stays_open
}
