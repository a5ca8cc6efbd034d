//! The connector's pins in a row, with those to probe for each signal marked.

use std::f32::consts::FRAC_PI_2;

use eframe::egui::epaint::TextShape;
use eframe::egui::{Align2, FontId, Rect, RichText, Role, Sense, Ui, vec2};

use crate::app::theme::{Palette, SMALL};
use crate::app::views::page::heading;
use crate::app::widgets::named;
use crate::panel::{Panel, Pin};

/// With its heading and its key, in one row.
pub const HEIGHT: f32 = 200.0;
const ROW_HEIGHT: f32 = 112.0;
const NARROWEST_PIN: f32 = 16.0;

pub fn show(ui: &mut Ui, panel: &Panel) {
    let Some(count) = panel.pins.iter().flat_map(|pin| &pin.at).copied().max() else { return };
    let palette = Palette::of(ui);
    heading(ui, format!("Connector {}", panel.connector).trim());
    let rows = (f32::from(count) * NARROWEST_PIN / ui.available_width().max(NARROWEST_PIN)).ceil() as u16;
    let in_row = count.div_ceil(rows.max(1));
    let width = (ui.available_width() / f32::from(in_row)).min(26.0);
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), f32::from(rows) * ROW_HEIGHT), Sense::hover());
    for number in 1..=count {
        let Some(pin) = panel.pins.iter().find(|pin| pin.at.contains(&number)) else { continue };
        let corner = vec2(f32::from((number - 1) % in_row) * width, f32::from((number - 1) / in_row) * ROW_HEIGHT);
        show_pin(ui, Rect::from_min_size(rect.min + corner, vec2(width, ROW_HEIGHT - 4.0)), panel, pin, number);
    }
    let list = |pins: Vec<u16>| pins.iter().map(u16::to_string).collect::<Vec<_>>().join(", ");
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 14.0;
        ui.style_mut().wrap_mode = Some(eframe::egui::TextWrapMode::Extend);
        ui.weak("Probe");
        for (at, signal) in panel.signals.iter().enumerate() {
            let pins = panel.pins_of(&signal.name);
            let pins = if pins.is_empty() { "not on this connector".to_owned() } else { list(pins) };
            ui.label(RichText::new(format!("{}: {pins}", signal.name)).color(palette.lane(at)));
        }
        let mut grounds: Vec<u16> = panel.pins.iter().filter(|pin| pin.ground).flat_map(|pin| pin.at.clone()).collect();
        grounds.sort_unstable();
        if !grounds.is_empty() {
            ui.label(format!("Ground: {}", list(grounds)));
        }
    });
    let caution = "Shown by number. Find pin 1 in your datasheet's drawing before you probe.";
    ui.label(RichText::new(caution).small().weak());
}

fn show_pin(ui: &Ui, rect: Rect, panel: &Panel, pin: &Pin, number: u16) {
    let (palette, painter) = (Palette::of(ui), ui.painter().with_clip_rect(rect));
    let lane = panel.signals.iter().position(|signal| Some(&signal.name) == pin.signal.as_ref());
    let (fill, ink, name) = match lane {
        Some(lane) => (palette.lane(lane), palette.on_accent, palette.lane(lane)),
        None if pin.ground => (palette.weak, palette.on_accent, palette.text),
        None => (palette.control, palette.text, palette.weak),
    };
    let pad = Rect::from_min_size(rect.min, vec2(rect.width() - 2.0, 24.0));
    painter.rect_filled(pad, 2, fill);
    painter.text(pad.center(), Align2::CENTER_CENTER, number, FontId::proportional(10.5), ink);
    let galley = painter.layout_no_wrap(pin.name.clone(), SMALL, name);
    let start = pad.center_bottom() + vec2(-galley.size().y / 2.0, 4.0 + galley.size().x);
    painter.add(TextShape::new(start.round(), galley, name).with_angle(-FRAC_PI_2));
    let about = format!("Pin {number}: {}. {}", pin.name, pin.meaning);
    named(ui.interact(rect, ui.scope_id().with(("pin", number)), Sense::hover()), Role::Image, &about)
        .on_hover_text(about);
}
