//! The plan's video mode against the panel's timing table, and the panel's connector.
//!
//! `display::timing` does the comparing. Here `form` edits the mode, `raster` draws it, and `connector` draws the pins.

mod connector;
mod form;
mod raster;

use eframe::egui::{Button, Label, RichText, ScrollArea, Ui};

use super::page::{cells, heading, notice, or_blank, page, pasted, table};
use crate::app::Action;
use crate::app::state::State;
use crate::app::theme::Palette;
use crate::app::widgets::{canvas, card, side_panel, status_icon, toolbar};
use crate::check::Status;
use crate::display::timing::{self, TimingFit, TimingRow, TimingVerdict, figure};
use crate::panel::{Mode, Panel};

pub fn show(ui: &mut Ui, state: &State, out: &mut Vec<Action>) {
    let (panel, mode) = (state.panel(), state.plan().mode_in_force());
    match pasted(ui).map(|text| text.parse()) {
        Some(Ok(mode)) => out.push(set_mode(state, mode, None)),
        Some(Err(cause)) => out.push(Action::Fail(format!("That is no modeline: {cause}"))),
        None => {}
    }
    side_panel(ui, "timing", |ui| {
        let rows = mode.map(|mode| timing::check(panel, mode)).unwrap_or_default();
        match mode {
            Some(mode) => verdict(ui, panel, mode, &rows),
            None => notice(ui, Status::Unmeasured, "This panel has no default mode. Paste a modeline to begin."),
        }
        ScrollArea::both().auto_shrink(false).show(ui, |ui| {
            form::show(ui, state, mode, out);
            limits(ui, panel, &rows);
        });
    });
    toolbar(ui, |ui| tools(ui, state, mode, out));
    canvas(ui, |ui| {
        let spare = ui.available_height() - if panel.pins.is_empty() { 40.0 } else { connector::HEIGHT + 50.0 };
        page(ui, "timing", |ui| {
            if let Some(mode) = mode {
                raster::show(ui, mode, spare);
            }
            connector::show(ui, panel);
        });
    });
}

/// An undo step of the plan. The panel's default mode is not stored, so that it follows a corrected panel.
pub fn set_mode(state: &State, mode: Mode, gesture: Option<eframe::egui::Id>) -> Action {
    let mut plan = state.plan().clone();
    plan.set_mode(Some(mode).filter(|mode| Some(*mode) != plan.panel().default_mode()));
    mode.checked().map_or_else(Action::fail, |_| Action::EditPlan(plan, gesture))
}

fn tools(ui: &mut Ui, state: &State, mode: Option<Mode>, out: &mut Vec<Action>) {
    let opened = state.edid.as_ref().and_then(|(_, edid)| edid.preferred()?.usable());
    ui.weak("Take the mode from");
    for (label, tip, offered) in [
        ("Panel's default", "The mode in the panel's file, or in its datasheet's EDID", state.panel().default_mode()),
        (
            "Typical figures",
            "The table's typical column. Blanking is shared out among porches and sync",
            timing::typical_mode(state.panel()),
        ),
        ("Opened EDID", "The preferred timing of the EDID that is open", opened),
    ] {
        let button =
            ui.add_enabled(offered.is_some(), Button::new(label).selected(offered.is_some() && offered == mode));
        if let (true, Some(mode)) = (button.on_hover_text(tip).clicked(), offered) {
            out.push(set_mode(state, mode, None));
        }
    }
    ui.separator();
    if let Some(mode) = mode.filter(|_| ui.button("Copy modeline").clicked()) {
        ui.copy_text(mode.modeline());
        out.push(Action::Notify(format!("Copied {}", mode.modeline())));
    }
}

fn verdict(ui: &mut Ui, panel: &Panel, mode: Mode, rows: &[TimingRow]) {
    let (status, word, summary) = match TimingVerdict::of(rows) {
        TimingVerdict::Inside => (Status::Pass, "PASS", "Inside every limit of the table".to_owned()),
        TimingVerdict::NoRange => (Status::Unmeasured, "NO LIMITS", "The table gives only typical figures".to_owned()),
        TimingVerdict::Outside { limits } => (Status::Fail, "FAIL", format!("Outside {limits} of the table's limits")),
    };
    let colour = Palette::of(ui).status(status);
    card(ui, colour, |ui| {
        ui.horizontal(|ui| {
            status_icon(ui, status, 10.0);
            ui.label(RichText::new(word).size(20.0).color(colour));
            ui.add(Label::new(summary).truncate());
        });
        let link = match panel.lvds_channels().map(f64::from) {
            Some(1.0) => format!("{} MHz on one LVDS channel", figure(mode.clock_mhz())),
            Some(channels) => {
                format!("{} MHz on each of {channels} LVDS channels", figure(mode.clock_mhz() / channels))
            }
            None => format!("{} MHz", figure(mode.clock_mhz())),
        };
        ui.label(format!("{:.2} Hz, {:.2} kHz lines, {link}", mode.frame_hz(), mode.line_khz()));
    });
}

fn limits(ui: &mut Ui, panel: &Panel, rows: &[TimingRow]) {
    if rows.is_empty() {
        return;
    }
    let palette = Palette::of(ui);
    heading(ui, "The datasheet's limits");
    table(ui, "limits", &["", "", "Mode", "Min", "Typ", "Max", ""], |ui| {
        for row in rows {
            let status = if row.fit == TimingFit::Outside { Status::Fail } else { Status::Pass };
            if row.fit == TimingFit::NoLimit {
                ui.label("")
            } else {
                status_icon(ui, status, 6.0)
            };
            ui.label(row.name);
            ui.label(RichText::new(figure(row.value)).color(if status == Status::Pass {
                palette.strong
            } else {
                palette.status(status)
            }));
            let [min, typ, max] = row.figures.all().map(|value| or_blank(value.map(figure)));
            cells(ui, [min, typ, max, row.unit.to_owned()].map(|text| RichText::new(text).weak()));
        }
    });
    for row in rows.iter().filter(|row| !row.remark.is_empty()) {
        let colour = if row.fit == TimingFit::Outside { palette.status(Status::Fail) } else { palette.weak };
        ui.add(Label::new(RichText::new(format!("{}: {}.", row.name, row.remark)).color(colour)).wrap());
    }
    if panel.video.as_ref().is_some_and(timing::counts_clocks) {
        let text = "This table counts the clocks of one channel. The mode above counts pixels.";
        ui.label(RichText::new(text).small().weak());
    }
}
