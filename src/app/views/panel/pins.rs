//! The editor's connector and its pins.

use eframe::egui::{Checkbox, Grid, Id, RichText, TextEdit, Ui};

use super::choice;
use crate::app::Failure;
use crate::app::widgets::{labelled, parsed_field};
use crate::panel::{Definition, Pin};

const NO_SIGNAL: &str = "-";

pub fn list(ui: &mut Ui, panel: &mut Definition) {
    ui.horizontal(|ui| {
        ui.weak("Connector");
        let field = TextEdit::singleline(&mut panel.connector).hint_text("its maker and part number");
        labelled(ui.add(field.desired_width(220.0)), "Connector");
        if ui.button("Add a pin").clicked() {
            let next = panel.pins.iter().flat_map(|pin| &pin.at).max().map_or(1, |last| last.saturating_add(1));
            let pin = Pin { at: vec![next], name: String::new(), signal: None, ground: false, meaning: String::new() };
            panel.pins.push(pin);
            ui.data_mut(|data| data.insert_temp(added_id(), true));
        }
    });
    ui.weak("A pin with a signal is where to probe that signal.");
    let names = panel.signals.iter().map(|signal| (Some(signal.name.as_str()), signal.name.as_str()));
    let signals: Vec<(Option<&str>, &str)> = [(None, NO_SIGNAL)].into_iter().chain(names).collect();
    let (mut removed, count) = (None, panel.pins.len());
    Grid::new("pins").spacing([4.0, 3.0]).min_col_width(0.0).show(ui, |ui| {
        for heading in ["Pins", "Name", "Signal", "GND", "Meaning"].into_iter().filter(|_| count > 0) {
            ui.label(RichText::new(heading).small().weak());
        }
        ui.end_row();
        for (at, pin) in panel.pins.iter_mut().enumerate() {
            if edit(ui, pin, &format!("pin row {}", at + 1), &signals, at + 1 == count) {
                removed = Some(at);
            }
            ui.end_row();
        }
    });
    if let Some(at) = removed {
        panel.pins.remove(at);
    }
}

/// Marks that the last row is new, and is to get the keyboard.
fn added_id() -> Id {
    Id::unique("added pin")
}

/// Returns whether the row is to be removed.
fn edit(ui: &mut Ui, pin: &mut Pin, row: &str, signals: &[(Option<&str>, &str)], is_last: bool) -> bool {
    let shown = pin.numbers_in_words();
    let (numbers, typed) = parsed_field(ui, &format!("Numbers of {row}"), &shown, "2, 3", 70.0, typed_numbers);
    numbers.on_hover_text(shown);
    if let Some(at) = typed {
        pin.at = at;
    }
    let text = |ui: &mut Ui, text: &mut String, width: f32, name: &str| {
        labelled(ui.add_sized([width, 20.0], TextEdit::singleline(text)), &format!("{name} of {row}"))
    };
    let name = text(ui, &mut pin.name, 92.0, "Name");
    if is_last && ui.data_mut(|data| data.remove_temp::<bool>(added_id())).is_some() {
        name.request_focus();
        name.scroll_to_me(None);
    }
    let signal = pin.signal.clone();
    if let Some(new) = choice(ui, &format!("Signal of {row}"), 78.0, signal.as_deref(), signals) {
        pin.signal = new.map(str::to_owned);
    }
    labelled(ui.add(Checkbox::without_text(&mut pin.ground)), &format!("Ground at {row}"))
        .on_hover_text("A probe's ground can go here");
    text(ui, &mut pin.meaning, 134.0, "Meaning").on_hover_text(&pin.meaning);
    labelled(ui.small_button("×"), &format!("Remove {row}")).on_hover_text("Remove this row").clicked()
}

/// Reads a list such as `1, 34`, with ranges such as `38-40`.
fn typed_numbers(text: &str) -> Result<Vec<u16>, Failure> {
    let wrong = || Failure::new(format!("write pin numbers from 1 to {}, such as 2, 3 or 38-40", Pin::MOST));
    let number =
        |text: &str| text.trim().parse().ok().filter(|number| (1..=Pin::MOST).contains(number)).ok_or_else(wrong);
    let mut numbers = Vec::new();
    for part in text.split(',') {
        let (first, last) = part.split_once(['-', '–', '~']).unwrap_or((part, part));
        let (first, last) = (number(first)?, number(last)?);
        numbers.extend(first.min(last)..=first.max(last));
    }
    Ok(numbers)
}
