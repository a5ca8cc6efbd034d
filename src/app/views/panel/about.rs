//! The editor's parts outside the sequence: pixels, video, EDID and notes.

use eframe::egui::{Button, DragValue, TextEdit, Ui};

use super::choice;
use crate::app::Failure;
use crate::app::state::State;
use crate::app::views::page::{heading, or_blank};
use crate::app::widgets::{labelled, or_unset, parsed_field, typed_number};
use crate::display::timing::heading as row_heading;
use crate::panel::{Counts, Definition, Figures, LvdsMapping, Mode, Order, Pixels, Stripes, Video};

pub fn display(ui: &mut Ui, state: &State, panel: &mut Definition) {
    let opened = state.edid.as_ref().map(|(_, edid)| edid).filter(|edid| edid.checksum_ok());
    ui.horizontal(|ui| {
        let facts = opened.and_then(|edid| edid.facts());
        let button = ui.add_enabled(facts.is_some(), Button::new("Take the opened EDID"));
        if button.on_disabled_hover_text("First open an EDID with a correct checksum in the EDID tab").clicked() {
            panel.edid = facts;
        }
        if let Some(facts) = &panel.edid {
            ui.label(format!("{} 0x{:04X} {}", facts.manufacturer, facts.product_code, facts.name));
            if labelled(ui.button("Remove"), "Remove the EDID").clicked() {
                panel.edid = None;
            }
        }
    });
    let mut has_pixels = panel.pixels.is_some();
    if ui.checkbox(&mut has_pixels, "Its pixels are known").changed() {
        let of_mode = panel.default_mode().map(|mode| (mode.hactive, mode.vactive));
        let of_table = panel.video.as_ref().filter(|video| video.counts == Counts::Pixels);
        let of_table = of_table.and_then(|video| video.hactive.zip(video.vactive));
        let (width, height) = of_mode.or(of_table).unwrap_or((1024, 600));
        let active_mm = panel.edid.as_ref().and_then(|edid| edid.size_mm).map(|(x, y)| (x.into(), y.into()));
        let usual =
            Pixels { width, height, pitch_mm: None, active_mm, order: Order::Rgb, stripes: Stripes::Vertical, bits: 6 };
        panel.pixels = has_pixels.then_some(usual);
    }
    if let Some(own) = &mut panel.pixels {
        ui.indent("pixels", |ui| pixels(ui, own));
    }
    let mut has_video = panel.video.is_some();
    if ui.checkbox(&mut has_video, "Its video timing is known").changed() {
        panel.video = has_video.then(Video::default);
    }
    if let Some(own) = &mut panel.video {
        ui.indent("video", |ui| video(ui, own));
    }
    ui.weak("Colour points and limits on single porches are written in the panel's file.");
}

fn number(ui: &mut Ui, name: &str, hint: &str, value: &mut Option<f64>) {
    if let (_, Some(new)) = parsed_field(ui, name, &or_blank(*value), hint, 56.0, or_unset(typed_number)) {
        *value = new;
    }
}

fn lengths(ui: &mut Ui, name: &str, value: &mut Option<(f64, f64)>) {
    let parse = or_unset(|text| {
        let (x, y) = text.split_once(['x', 'X', '×']).unwrap_or((text, text));
        Ok::<_, Failure>((typed_number(x)?, typed_number(y)?))
    });
    ui.weak(name);
    let shown = or_blank(value.map(|(x, y)| format!("{x} x {y}")));
    if let (_, Some(new)) = parsed_field(ui, name, &shown, "across x down", 118.0, parse) {
        *value = new;
    }
}

fn pixels(ui: &mut Ui, pixels: &mut Pixels) {
    ui.horizontal(|ui| {
        labelled(ui.add(DragValue::new(&mut pixels.width).range(1..=Pixels::MOST_ACROSS)), "Width in pixels");
        ui.weak("x");
        labelled(ui.add(DragValue::new(&mut pixels.height).range(1..=Pixels::MOST_ACROSS)), "Height in pixels");
        labelled(ui.add(DragValue::new(&mut pixels.bits).range(1..=16).suffix(" bits")), "Bits per colour");
        let orders = [Order::Rgb, Order::Bgr].map(|order| (order, order.word()));
        pixels.order = choice(ui, "Order of the stripes", 60.0, pixels.order, &orders).unwrap_or(pixels.order);
        let ways = [(Stripes::Vertical, "vertical stripes"), (Stripes::Horizontal, "horizontal stripes")];
        pixels.stripes = choice(ui, "Direction of the stripes", 140.0, pixels.stripes, &ways).unwrap_or(pixels.stripes);
    });
    ui.horizontal(|ui| {
        lengths(ui, "Pitch, mm", &mut pixels.pitch_mm);
        lengths(ui, "Active area, mm", &mut pixels.active_mm);
    });
}

fn video(ui: &mut Ui, video: &mut Video) {
    ui.horizontal(|ui| {
        let links = [
            (None, "No LVDS link given"),
            (Some(1), "1 LVDS channel"),
            (Some(2), "2 LVDS channels"),
            (Some(4), "4 LVDS channels"),
        ];
        video.lvds_channels = choice(ui, "Link", 130.0, video.lvds_channels, &links).unwrap_or(video.lvds_channels);
        if video.lvds_channels.is_none() {
            video.mapping = None;
            video.counts = Counts::default();
            return;
        }
        let known =
            [LvdsMapping::Jeida18, LvdsMapping::Jeida24, LvdsMapping::Vesa24].map(|own| (Some(own), own.word()));
        let mappings = [&[(None, "Mapping by its bits")][..], &known].concat();
        video.mapping = choice(ui, "Mapping", 140.0, video.mapping, &mappings).unwrap_or(video.mapping);
        if video.channels() > 1 {
            let counts = [(Counts::Pixels, "Counts pixels"), (Counts::Clocks, "Counts clocks")];
            video.counts = choice(ui, "What the table counts", 110.0, video.counts, &counts).unwrap_or(video.counts);
        }
    });
    let headings = ["frame_hz", "clock_mhz", "htotal", "hblank", "vtotal", "vblank"].map(|id| row_heading(video, id));
    let Video { frame_hz, clock_mhz, htotal, hblank, vtotal, vblank, mode, .. } = video;
    for ((name, unit), Figures { min, typ, max }) in
        headings.into_iter().zip([frame_hz, clock_mhz, htotal, hblank, vtotal, vblank])
    {
        ui.horizontal(|ui| {
            for (word, value) in [("min", min), ("typ", typ), ("max", max)] {
                number(ui, &format!("{name} {word}"), word, value);
            }
            ui.weak(format!("{name}, {unit}"));
        });
    }
    ui.horizontal(|ui| {
        ui.weak("Default mode");
        let (shown, width) = (or_blank(mode.map(Mode::modeline)), ui.available_width() - 24.0);
        if let (_, Some(new)) =
            parsed_field(ui, "Default mode", &shown, "a modeline; else the EDID's", width, or_unset(str::parse::<Mode>))
        {
            *mode = new;
        }
    });
}

pub fn notes(ui: &mut Ui, panel: &mut Definition) {
    let line = |ui: &mut Ui, name: &str, hint: &str, text: &mut String| {
        heading(ui, name);
        labelled(ui.add(TextEdit::singleline(text).hint_text(hint.to_owned()).desired_width(f32::INFINITY)), name);
    };
    line(ui, "Id", "names its file, and the panel on the command line", &mut panel.id);
    line(ui, "Interface", "such as LVDS, eDP, RGB, MIPI DSI or SPI", &mut panel.interface);
    line(ui, "Source", "the datasheet and its revision", &mut panel.source);
    line(ui, "Where unconfirmed edges come from", "", &mut panel.edges_from);
    sentences(
        ui,
        "Not checked",
        "What no row can say, one to a line. Every report lists these",
        &mut panel.not_checked,
    );
    sentences(ui, "Notes on the panel", "One to a line", &mut panel.notes);
}

fn sentences(ui: &mut Ui, name: &str, hint: &str, lines: &mut Vec<String>) {
    heading(ui, name);
    let mut text = lines.join("\n");
    let field = TextEdit::multiline(&mut text).hint_text(hint.to_owned()).desired_rows(2).desired_width(f32::INFINITY);
    if labelled(ui.add(field), name).changed() {
        *lines = if text.is_empty() { Vec::new() } else { text.split('\n').map(str::to_owned).collect() };
    }
}
