//! The first rows of a file, and the settings that say how to read it.

use eframe::egui::{ComboBox, Grid, Label, RichText, ScrollArea, Ui};

use super::buttons;
use crate::app::Action;
use crate::app::theme::Palette;
use crate::app::widgets::{card, labelled, or_unset, parsed_field, time_field, typed_number};
use crate::capture::{self, CaptureError, CaptureFile, ImportOptions, ImportSetting, TablePreview};
use crate::store::file_name;
use crate::time::Time;

const SHOWN_MESSAGES: usize = 4;
const SHOWN_COLUMNS: usize = 40;
const SHOWN_CHARACTERS: usize = 28;
const ROWS_HEIGHT: f32 = 190.0;
const FIELD_WIDTH: f32 = 150.0;

pub struct ImportDialog {
    files: Vec<CaptureFile>,
    /// The index of the file that is shown.
    shown: usize,
    /// Why the dialog came up.
    messages: Vec<String>,
    /// The preview, and the file and settings that it was made with.
    previewed: Option<(CaptureFile, Result<TablePreview, CaptureError>)>,
}

impl ImportDialog {
    pub fn new(files: Vec<CaptureFile>, shown: usize, messages: Vec<String>) -> Self {
        Self { files, shown, messages, previewed: None }
    }

    /// Returns whether it stays open.
    pub fn show(&mut self, ui: &mut Ui, out: &mut Vec<Action>) -> bool {
        if !self.messages.is_empty() {
            card(ui, ui.visuals().warn_fg_color, |ui| {
                for message in self.messages.iter().take(SHOWN_MESSAGES) {
                    ui.label(message);
                }
            });
        }
        ui.horizontal_wrapped(|ui| {
            for (index, file) in self.files.iter().enumerate() {
                ui.selectable_value(&mut self.shown, index, file_name(&file.path));
            }
        });
        let Some(file) = self.files.get_mut(self.shown) else { return false };
        self.previewed.take_if(|(previewed, _)| previewed != file);
        let (_, preview) = self.previewed.get_or_insert_with(|| (file.clone(), capture::preview(file)));
        let without_rows = TablePreview { settings: &ImportSetting::ALL, ..TablePreview::default() };
        if let Err(error) = &preview {
            ui.label(error.to_string());
        }
        let preview = preview.as_ref().unwrap_or(&without_rows);
        ui.push_id(self.shown, |ui| {
            if !preview.rows.is_empty() {
                first_rows(ui, preview, &mut file.options.skip_columns);
            }
            settings(ui, &mut file.options, preview);
        });
        let answer = buttons(ui, &["Read the file", "Cancel"]);
        if answer == Some(0) {
            out.push(Action::Read(self.files.clone()));
        }
        answer.is_none()
    }
}

fn column_count(preview: &TablePreview) -> usize {
    preview.rows.iter().map(Vec::len).max().unwrap_or(0)
}

/// Columns are counted from 1 here, as in the options.
fn first_rows(ui: &mut Ui, preview: &TablePreview, skipped: &mut Vec<usize>) {
    let palette = Palette::of(ui);
    let time_column = preview.detected.time_column;
    let columns = column_count(preview).min(SHOWN_COLUMNS);
    let contents = |ui: &mut Ui| {
        ui.small("Line");
        for column in 1..=columns {
            if Some(column) == time_column {
                ui.small(format!("{column}: time"));
            } else {
                column_switch(ui, column, skipped);
            }
        }
        ui.end_row();
        for (line, cells) in preview.rows.iter().enumerate() {
            let is_data = preview.first_data_row.is_some_and(|first| line >= first);
            ui.label(RichText::new((line + 1).to_string()).small().weak());
            for (cell, column) in cells.iter().zip(1..=columns) {
                let colour = match (is_data && !skipped.contains(&column), Some(column) == time_column) {
                    (false, _) => palette.weak,
                    (true, true) => palette.accent,
                    (true, false) => palette.text,
                };
                let text: String = cell.chars().take(SHOWN_CHARACTERS).collect();
                let is_shortened = text.len() < cell.len();
                let shown = ui.add(Label::new(RichText::new(text).monospace().color(colour)).extend());
                if is_shortened {
                    shown.on_hover_text(cell);
                }
            }
            ui.end_row();
        }
    };
    card(ui, palette.line, |ui| {
        ScrollArea::both().auto_shrink([false, true]).max_height(ROWS_HEIGHT).show(ui, |ui| {
            let grid = Grid::new("rows").striped(true).min_row_height(15.0).min_col_width(14.0).spacing([14.0, 1.0]);
            grid.show(ui, contents);
        });
    });
}

fn column_switch(ui: &mut Ui, column: usize, skipped: &mut Vec<usize>) {
    let mut is_read = !skipped.contains(&column);
    let switch = ui.checkbox(&mut is_read, RichText::new(format!("Column {column}")).small());
    if switch.on_hover_text("Clear the box to leave this column out").changed() {
        skipped.retain(|other| *other != column);
        if !is_read {
            skipped.push(column);
            skipped.sort_unstable();
        }
    }
}

/// Shows the settings that the format can use, and any other that is set, so that it can be cleared.
fn settings(ui: &mut Ui, options: &mut ImportOptions, preview: &TablePreview) {
    /// Two stand in each row.
    const ORDER: [ImportSetting; 6] = [
        ImportSetting::TimeColumn,
        ImportSetting::Separator,
        ImportSetting::TimeUnit,
        ImportSetting::Decimal,
        ImportSetting::SampleRate,
        ImportSetting::Scale,
    ];
    let shown: Vec<ImportSetting> =
        ORDER.into_iter().filter(|setting| preview.settings.contains(setting) || options.is_set(*setting)).collect();
    Grid::new("settings").spacing([12.0, 6.0]).show(ui, |ui| {
        for row in shown.chunks(2) {
            for setting in row {
                field(ui, *setting, options, preview);
            }
            ui.end_row();
        }
        ui.label("Shift its times by");
        if let (_, Some(offset)) = time_field(ui, "Time offset", options.offset, FIELD_WIDTH) {
            options.offset = offset;
        }
        ui.end_row();
    });
}

fn field(ui: &mut Ui, setting: ImportSetting, options: &mut ImportOptions, preview: &TablePreview) {
    let found = &preview.detected;
    match setting {
        ImportSetting::TimeColumn => {
            let name = |column| if column == 0 { "None".to_owned() } else { format!("Column {column}") };
            let columns: Vec<_> = (0..=column_count(preview)).map(|column| (column, name(column))).collect();
            choice(ui, "Time column", &mut options.time_column, found.time_column, &columns);
        }
        ImportSetting::TimeUnit => {
            let units = [
                (Time::SECOND, "s"),
                (Time::ms(1), "ms"),
                (Time::us(1), "µs"),
                (Time::ns(1), "ns"),
                (Time::ps(1), "ps"),
            ];
            choice(ui, "Unit of time", &mut options.time_unit, found.time_unit, &units);
        }
        ImportSetting::Separator => {
            let signs = [(',', "Comma"), (';', "Semicolon"), ('\t', "Tab"), (' ', "Space"), ('|', "Bar")];
            choice(ui, "Separator", &mut options.separator, found.separator, &signs);
        }
        ImportSetting::Decimal => {
            choice(ui, "Decimal sign", &mut options.decimal, found.decimal, &[('.', "Point"), (',', "Comma")]);
        }
        ImportSetting::SampleRate => {
            let hint = found.sample_rate.map_or("such as 24MHz".to_owned(), |rate| rate.to_string());
            number(ui, "Sample rate, Hz", &mut options.sample_rate, &hint, capture::parse_rate);
        }
        ImportSetting::Scale => {
            let hint = found.scale.map_or("0.001 for mV".to_owned(), |scale| scale.to_string());
            number(ui, "Scale to volts", &mut options.scale, &hint, typed_number);
        }
        // These are the boxes above the columns.
        ImportSetting::SkipColumns => {}
    }
}

/// A list that starts with "Detect", which names what was found.
fn choice<T: PartialEq + Copy>(
    ui: &mut Ui,
    name: &str,
    value: &mut Option<T>,
    found: Option<T>,
    choices: &[(T, impl AsRef<str>)],
) {
    let words_for =
        |wanted: Option<T>| choices.iter().find(|(choice, _)| Some(*choice) == wanted).map(|(_, words)| words.as_ref());
    let detect = match words_for(found) {
        Some(found) if value.is_none() => format!("Detect: {found}"),
        _ => "Detect".to_owned(),
    };
    ui.label(name);
    let list = ComboBox::from_id_salt(name).width(FIELD_WIDTH).selected_text(words_for(*value).unwrap_or(&detect));
    let shown = list.show_ui(ui, |ui| {
        ui.selectable_value(value, None, &detect);
        for (choice, words) in choices {
            ui.selectable_value(value, Some(*choice), words.as_ref());
        }
    });
    labelled(shown.response, name);
}

/// A field that is empty while the number is not set.
fn number<E: std::fmt::Display>(
    ui: &mut Ui,
    name: &str,
    value: &mut Option<f64>,
    hint: &str,
    parse: fn(&str) -> Result<f64, E>,
) {
    ui.label(name);
    let text = value.map(|number| number.to_string()).unwrap_or_default();
    if let (_, Some(typed)) = parsed_field(ui, name, &text, hint, FIELD_WIDTH, or_unset(parse)) {
        *value = typed;
    }
}
