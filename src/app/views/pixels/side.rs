//! Beside the picture: the pixel that is pointed at, wiring faults and font settings.

use eframe::egui::{Align2, Checkbox, Label, Rect, RichText, Role, Sense, Ui, vec2};

use super::pane::Pane;
use crate::app::theme::{BODY, Palette, SMALL};
use crate::app::views::page::{facts, heading};
use crate::app::widgets::named;
use crate::display::preview::{Preview, Setup};
use crate::display::screen::{BitSlot, Faults, StripeLayout, channel_of, level, pairs, top_level};
use crate::panel::LvdsMapping;

pub fn pixel(ui: &mut Ui, preview: &Preview, [x, y]: [usize; 2]) {
    let Setup { pixels, channels, mapping, .. } = preview.setup;
    let Some((sent, received)) = preview.sent.get(x, y).zip(preview.received.get(x, y)) else { return };
    let levels = |rgb: [u8; 3]| {
        let [r, g, b] = rgb.map(|value| level(value, pixels.bits));
        format!("R {r}, G {g}, B {b}")
    };
    heading(ui, &format!("Column {}, line {}", x + 1, y + 1));
    let mut rows = vec![
        ("From 0", format!("x {x}, y {y}")),
        ("Levels", format!("{} (of {})", levels(received), top_level(pixels.bits))),
    ];
    if preview.setup.faults != Faults::default() {
        rows.push(("Sent", levels(sent)));
    }
    if let Some(channels) = channels.filter(|channels| *channels > 1) {
        rows.push(("Channel", channel_of(x, channels).to_string()));
    }
    facts(ui, "pixel", rows);
    for (number, pair) in mapping.iter().flat_map(|mapping| pairs(*mapping, received)).enumerate() {
        bits(ui, number, &pair);
    }
}

/// One pair's seven slots, first sent at the left.
fn bits(ui: &mut Ui, number: usize, pair: &[BitSlot; 7]) {
    let palette = Palette::of(ui);
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 32.0), Sense::hover());
    let digit = |slot: &BitSlot| slot.high.map_or("-", |high| if high { "1" } else { "0" });
    let spoken: Vec<String> = pair.iter().map(|slot| format!("{} {}", slot.name, digit(slot))).collect();
    named(response, Role::Image, &format!("Pair {number}: {}", spoken.join(", ")));
    let painter = ui.painter();
    painter.text(rect.left_center(), Align2::LEFT_CENTER, format!("Pair {number}"), BODY, palette.weak);
    let width = (rect.width() - 46.0) / 7.0;
    for (at, slot) in pair.iter().enumerate() {
        let cell =
            Rect::from_min_size(rect.min + vec2(46.0 + at as f32 * width, 0.0), vec2(width - 2.0, rect.height()));
        let high = slot.high == Some(true);
        painter.rect_filled(cell, 2, if high { palette.accent } else { palette.control });
        let (name, value) = if high { (palette.on_accent, palette.on_accent) } else { (palette.weak, palette.text) };
        painter.text(cell.center_top() + vec2(0.0, 1.0), Align2::CENTER_TOP, &slot.name, SMALL, name);
        painter.text(cell.center_bottom() - vec2(0.0, 1.0), Align2::CENTER_BOTTOM, digit(slot), BODY, value);
    }
}

/// Only those that the link of one of the panels can have.
pub fn faults(ui: &mut Ui, panes: &[Pane], faults: &mut Faults) {
    heading(ui, "Simulate a wiring fault");
    let mut symptoms = Vec::new();
    let mut fault = |on: &mut bool, label: &str, symptom: &str| {
        ui.add(Checkbox::new(on, label)).on_hover_text(symptom);
        if *on {
            symptoms.push(symptom.to_owned());
        }
    };
    fault(
        &mut faults.red_blue_swapped,
        "Red and blue swapped",
        "Faces are blue, and yellow and cyan change places. Grey is right.",
    );
    if panes.iter().any(|pane| pane.preview.setup.channels > Some(1)) {
        let symptom = "Flat colours are right, but text and slanted lines are jagged.";
        fault(&mut faults.odd_even_swapped, "Odd and even swapped", symptom);
    }
    if let Some(mapping) = panes.iter().find_map(|pane| pane.preview.setup.mapping) {
        let label = match mapping {
            LvdsMapping::Jeida18 => "8-bit VESA data to a 6-bit panel",
            LvdsMapping::Jeida24 => "VESA data to a JEIDA panel",
            LvdsMapping::Vesa24 => "JEIDA data to a VESA panel",
        };
        let symptom = format!(
            "Full colours are right, but ramps break up and photos have false colours. Send {}.",
            mapping.word()
        );
        fault(&mut faults.other_mapping, label, &symptom);
    }
    for symptom in symptoms {
        ui.label(RichText::new(symptom).small().weak());
    }
}

pub fn fonts(ui: &mut Ui, preview: &Preview) {
    let layout = StripeLayout::of(preview.setup.pixels);
    heading(ui, "Font settings that fit");
    for (system, setting) in
        [("fontconfig", &*format!("rgba = {}", layout.fontconfig())), ("ClearType", layout.clear_type())]
    {
        ui.horizontal_wrapped(|ui| {
            ui.weak(system);
            ui.add(Label::new(setting).selectable(true));
        });
    }
}
