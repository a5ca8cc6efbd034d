//! The first rows of a file, and the settings that say how to read it.

use eframe::egui::{ComboBox, Grid, Label, RichText, ScrollArea, Ui};

use super::buttons;
use crate::app::Action;
use crate::app::theme::Palette;
use crate::app::widgets::{card, labelled, or_unset, parsed_field, time_field, typed_number};
use crate::capture::{self, CaptureFile, ImportOptions, Preview};
use crate::store::file_name;
use crate::time::Time;

pub struct ImportDialog {
    files: Vec<CaptureFile>,
    at: usize,
    /// Why the dialog came up.
    messages: Vec<String>,
    previewed: Option<(CaptureFile, Result<Preview, String>)>,
}

impl ImportDialog {
    pub fn new(files: Vec<CaptureFile>, at: usize, messages: Vec<String>) -> Self {
        Self { files, at, messages, previewed: None }
    }

    pub fn show(&mut self, ui: &mut Ui, out: &mut Vec<Action>) -> bool {
        if !self.messages.is_empty() {
            card(ui, ui.visuals().warn_fg_color, |ui| {
                self.messages.iter().take(4).for_each(|message| drop(ui.label(message)))
            });
        }
        ui.horizontal_wrapped(|ui| {
            for (at, file) in self.files.iter().enumerate() {
                ui.selectable_value(&mut self.at, at, file_name(&file.path));
            }
        });
        let Some(file) = self.files.get_mut(self.at) else { return false };
        self.previewed.take_if(|(previewed, _)| previewed != file);
        let (_, preview) = self
            .previewed
            .get_or_insert_with(|| (file.clone(), capture::preview(file).map_err(|error| error.to_string())));
        match &preview {
            Ok(preview) => rows(ui, preview),
            Err(cause) => drop(ui.label(cause)),
        }
        ui.push_id(self.at, |ui| settings(ui, &mut file.options, preview.as_ref().unwrap_or(&Preview::default())));
        let answer = buttons(ui, &["Read the file", "Cancel"]);
        out.extend((answer == Some(0)).then(|| Action::Read(self.files.clone())));
        answer.is_none()
    }
}

fn rows(ui: &mut Ui, preview: &Preview) {
    let palette = Palette::of(ui);
    let time_column = preview.detected.time_column.and_then(|column| column.checked_sub(1));
    let columns = preview.rows.iter().map(Vec::len).max().unwrap_or(0).min(40);
    card(ui, palette.line, |ui| {
        ScrollArea::both().auto_shrink([false, true]).max_height(190.0).show(ui, |ui| {
            Grid::new("rows").striped(true).min_row_height(15.0).min_col_width(14.0).spacing([14.0, 1.0]).show(
                ui,
                |ui| {
                    ui.small("Line");
                    (0..columns).for_each(|at| {
                        drop(ui.small(if Some(at) == time_column {
                            format!("{}: time", at + 1)
                        } else {
                            format!("Column {}", at + 1)
                        }))
                    });
                    ui.end_row();
                    for (line, cells) in preview.rows.iter().enumerate() {
                        let is_data = preview.first_data_row.is_some_and(|first| line >= first);
                        ui.label(RichText::new((line + 1).to_string()).small().weak());
                        for (at, cell) in cells.iter().take(columns).enumerate() {
                            let colour = if !is_data {
                                palette.weak
                            } else if Some(at) == time_column {
                                palette.accent
                            } else {
                                palette.text
                            };
                            ui.add(
                                Label::new(
                                    RichText::new(cell.chars().take(28).collect::<String>()).monospace().color(colour),
                                )
                                .extend(),
                            );
                        }
                        ui.end_row();
                    }
                },
            );
        });
    });
}

/// A list that starts with "Detect", which names what was found.
fn choice<T: PartialEq + Copy>(
    ui: &mut Ui,
    name: &str,
    value: &mut Option<T>,
    found: Option<T>,
    choices: &[(T, String)],
) {
    let words =
        |wanted: Option<T>| choices.iter().find(|choice| Some(choice.0) == wanted).map(|choice| choice.1.clone());
    let detect =
        words(found).filter(|_| value.is_none()).map_or("Detect".to_owned(), |found| format!("Detect: {found}"));
    ui.label(name);
    let shown = ComboBox::from_id_salt(name)
        .width(150.0)
        .selected_text(words(*value).unwrap_or(detect.clone()))
        .show_ui(ui, |ui| {
            ui.selectable_value(value, None, detect);
            choices.iter().for_each(|(own, words)| drop(ui.selectable_value(value, Some(*own), words)));
        });
    labelled(shown.response, name);
}

fn settings(ui: &mut Ui, options: &mut ImportOptions, preview: &Preview) {
    let found = &preview.detected;
    let columns = 0..=preview.rows.iter().map(Vec::len).max().unwrap_or(1);
    let columns: Vec<_> =
        columns.map(|at| (at, if at == 0 { "None".to_owned() } else { format!("Column {at}") })).collect();
    let units = [Time::SECOND, Time::ms(1), Time::us(1), Time::ns(1), Time::ps(1)]
        .into_iter()
        .zip(["s", "ms", "µs", "ns", "ps"].map(String::from));
    let signs =
        |signs: &[(char, &str)]| signs.iter().map(|(sign, word)| (*sign, (*word).to_owned())).collect::<Vec<_>>();
    let number = |ui: &mut Ui,
                  name: &str,
                  value: &mut Option<f64>,
                  hint: String,
                  parse: fn(&str) -> Result<f64, crate::app::Failure>| {
        ui.label(name);
        *value =
            parsed_field(ui, name, &value.map(|v| v.to_string()).unwrap_or_default(), &hint, 150.0, or_unset(parse))
                .1
                .unwrap_or(*value);
    };
    Grid::new("settings").spacing([12.0, 6.0]).show(ui, |ui| {
        choice(ui, "Time column", &mut options.time_column, found.time_column, &columns);
        choice(
            ui,
            "Separator",
            &mut options.separator,
            found.separator,
            &signs(&[(',', "Comma"), (';', "Semicolon"), ('\t', "Tab"), (' ', "Space")]),
        );
        ui.end_row();
        choice(ui, "Unit of time", &mut options.time_unit, found.time_unit, &units.collect::<Vec<_>>());
        choice(ui, "Decimal sign", &mut options.decimal, found.decimal, &signs(&[('.', "Point"), (',', "Comma")]));
        ui.end_row();
        number(
            ui,
            "Sample rate, Hz",
            &mut options.sample_rate,
            found.sample_rate.map_or("such as 24MHz".to_owned(), |rate| rate.to_string()),
            |text| Ok(capture::parse_rate(text)?),
        );
        number(
            ui,
            "Volts for each 1",
            &mut options.scale,
            found.scale.map_or("0.001 for mV".to_owned(), |scale| scale.to_string()),
            typed_number,
        );
        ui.end_row();
        ui.label("Shift its times by");
        options.offset = time_field(ui, "Time offset", options.offset, 150.0).1.unwrap_or(options.offset);
        ui.end_row();
    });
}
