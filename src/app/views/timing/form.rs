//! The fields of a mode.

use eframe::egui::{Button, DragValue, Grid, RichText, Ui};

use super::set_mode;
use crate::app::Action;
use crate::app::state::State;
use crate::app::widgets::{labelled, parsed_field};
use crate::panel::Mode;

const PARTS: [&str; 4] = ["active", "front porch", "sync", "back porch"];
/// The frame rate is shown with two decimals.
const RATE_ROUNDING_HZ: f64 = 0.005;

pub fn show(ui: &mut Ui, state: &State, mode: Option<Mode>, out: &mut Vec<Action>) {
    if let Some(mode) = mode {
        fields(ui, state, mode, out);
    }
    ui.horizontal(|ui| {
        ui.weak("Modeline");
        let hint = "Paste one here, and press Enter";
        let (_, typed) = parsed_field(ui, "Modeline", "", hint, ui.available_width() - 24.0, |text| {
            text.parse::<Mode>().map_err(|error| error.to_string())
        });
        if let Some(mode) = typed {
            out.push(set_mode(state, mode, None));
        }
    });
}

fn fields(ui: &mut Ui, state: &State, before: Mode, out: &mut Vec<Action>) {
    let mut mode = before;
    let mut responses = Vec::new();
    Grid::new("mode").min_col_width(56.0).show(ui, |ui| {
        for name in ["", "Active", "Front", "Sync", "Back", "Total", "Polarity"] {
            ui.label(RichText::new(name).small().weak());
        }
        ui.end_row();
        let Mode {
            hactive, hfront, hsync, hback, vactive, vfront, vsync, vback, hsync_positive, vsync_positive, ..
        } = &mut mode;
        for (axis, parts, total, positive) in [
            ("Horizontal", [hactive, hfront, hsync, hback], before.htotal(), hsync_positive),
            ("Vertical", [vactive, vfront, vsync, vback], before.vtotal(), vsync_positive),
        ] {
            ui.weak(axis);
            for (at, (count, name)) in parts.into_iter().zip(PARTS).enumerate() {
                let field = DragValue::new(count)
                    .range(u32::from(at == 0)..=Mode::MOST_COUNT)
                    .speed(0.3)
                    .update_while_editing(false);
                responses.push(labelled(ui.add_sized([56.0, 22.0], field), &format!("{axis} {name}")));
            }
            ui.label(total.to_string());
            let word = if *positive { "positive" } else { "negative" };
            if labelled(ui.add(Button::new(word)), &format!("{axis} sync polarity: {word}")).clicked() {
                *positive = !*positive;
            }
            ui.end_row();
        }
    });
    ui.horizontal(|ui| {
        let (mut mhz, mut hz) = (before.clock_mhz(), before.frame_hz());
        ui.weak("Pixel clock");
        let field = DragValue::new(&mut mhz).speed(0.05).max_decimals(3).suffix(" MHz").update_while_editing(false);
        let clock = labelled(ui.add(field), "Pixel clock");
        ui.weak("gives");
        let field = DragValue::new(&mut hz).speed(0.05).fixed_decimals(2).suffix(" Hz").update_while_editing(false);
        let rate = labelled(ui.add(field), "Frame rate").on_hover_text("Setting the frame rate sets the clock");
        // Leaving the field gives back its rounded text, which must not move the clock.
        let khz = if (hz - before.frame_hz()).abs() > RATE_ROUNDING_HZ {
            hz * f64::from(before.clock_khz) / before.frame_hz()
        } else {
            mhz * 1000.0
        };
        mode.clock_khz = (khz.round() as u32).clamp(1, Mode::MOST_KHZ);
        responses.extend([clock, rate]);
    });
    if mode != before {
        out.push(set_mode(
            state,
            mode,
            responses.iter().find(|response| response.dragged()).map(|response| response.id),
        ));
    }
    if responses.iter().any(|response| response.drag_stopped()) {
        out.push(Action::EndGesture);
    }
}
