//! The editor's signals, commands and events.

use std::convert::Infallible;

use eframe::egui::{Button, DragValue, Ui};

use super::choice;
use crate::app::Failure;
use crate::app::theme::Palette;
use crate::app::views::page::{at_right, or_blank};
use crate::app::widgets::{card, labelled, or_unset, parsed_field, time_field, typed_number};
use crate::datasheet::draft::Draft;
use crate::panel::{Dip, Kind, MOST_PULSES, Phase, Role, Signal};
use crate::time::Time;

pub const KINDS: [(Kind, &str); 6] = [
    (Kind::Rail, "Rail"),
    (Kind::Logic, "Logic"),
    (Kind::Activity, "Activity"),
    (Kind::Command, "Command"),
    (Kind::Event, "Event"),
    (Kind::Bus, "Bus wire"),
];
pub const ROLES: [(Role, &str); 13] = [
    (Role::Supply, "Main supply"),
    (Role::Video, "Video"),
    (Role::Enable, "Enable of the logic"),
    (Role::BacklightSupply, "Backlight supply"),
    (Role::Dimming, "Dimming"),
    (Role::Backlight, "Backlight enable"),
    (Role::Output, "Driven by the panel"),
    (Role::Link, "State of the link"),
    (Role::Other, "Other"),
    (Role::SpiClock, "SPI clock"),
    (Role::SpiData, "SPI data"),
    (Role::SpiSelect, "SPI chip select"),
    (Role::SpiDc, "SPI data/command"),
];
pub const PHASES: [(Phase, &str); 2] = [(Phase::PowerOn, "During power-on"), (Phase::PowerOff, "During power-off")];
const NUMBER_WIDTH: f32 = 40.0;

/// Changes to the list itself wait until the whole list is drawn.
enum Change {
    MoveUp(usize),
    Remove(usize),
}

pub fn list(ui: &mut Ui, draft: &mut Draft) {
    let mut change = None;
    for at in 0..draft.definition.signals.len() {
        card(ui, Palette::of(ui).lane(at), |ui| {
            if let Some(asked) = first_line(ui, draft, at) {
                change = Some(asked);
            }
            details(ui, draft, at);
        });
    }
    match change {
        Some(Change::MoveUp(at)) => draft.definition.signals.swap(at - 1, at),
        Some(Change::Remove(at)) => draft.remove_signal(at),
        None => {}
    }
    add_buttons(ui, draft);
}

fn add_buttons(ui: &mut Ui, draft: &mut Draft) {
    ui.horizontal_wrapped(|ui| {
        for (kind, label, tip) in [
            (Kind::Logic, "Add a signal", "A rail, a pin, or a state of the link"),
            (Kind::Command, "Add a command", "Such as Sleep Out. A plan sends commands in the order of this list"),
            (Kind::Event, "Add an event", "Something inside the panel, which no probe shows"),
        ] {
            if ui.button(label).on_hover_text(tip).clicked() {
                draft.add_signal(kind);
            }
        }
        if ui.button("Add SPI wires").on_hover_text("To decode the commands from a capture of 4-wire SPI").clicked() {
            draft.add_spi_wires();
        }
    });
}

/// What a screen reader calls a field.
fn field_name(field: &str, at: usize) -> String {
    format!("{field} of signal {}", at + 1)
}

fn first_line(ui: &mut Ui, draft: &mut Draft, at: usize) -> Option<Change> {
    let old = draft.definition.signals[at].clone();
    let mut change = None;
    ui.horizontal(|ui| {
        let check = |text: &str| draft.check_signal_name(at, text);
        if let (_, Some(name)) = parsed_field(ui, &field_name("Name", at), &old.name, "", 96.0, check) {
            draft.rename_signal(at, &name);
        }
        if let Some(kind) = choice(ui, &field_name("Kind", at), 84.0, old.kind, &KINDS) {
            draft.set_kind(at, kind);
        } else if matches!(old.kind, Kind::Command | Kind::Event) {
            let during = old.during.unwrap_or(Phase::PowerOn);
            if let Some(phase) = choice(ui, &field_name("Phase", at), 144.0, during, &PHASES) {
                draft.definition.signals[at].during = Some(phase);
            }
        } else {
            let mut roles = ROLES.to_vec();
            roles.retain(|(role, _)| Role::SPI.contains(role) == (old.kind == Kind::Bus));
            if let Some(role) = choice(ui, &field_name("Role", at), 144.0, old.role, &roles) {
                draft.set_role(at, role);
            }
        }
        at_right(ui, |ui| {
            ui.spacing_mut().button_padding.x = 5.0;
            ui.spacing_mut().item_spacing.x = 3.0;
            let remove = ui.add_enabled(draft.definition.signals.len() > 1, Button::new("Remove"));
            if labelled(remove, &format!("Remove {}", old.name)).clicked() {
                change = Some(Change::Remove(at));
            }
            let up = ui.add_enabled(at > 0, Button::new("Up")).on_hover_text("Lanes and commands follow this order");
            if labelled(up, &format!("Move {} up", old.name)).clicked() {
                change = Some(Change::MoveUp(at));
            }
        });
    });
    change
}

fn details(ui: &mut Ui, draft: &mut Draft, at: usize) {
    let kind = draft.definition.signals[at].kind;
    let mut on_count = draft.on_count(at);
    let signal = &mut draft.definition.signals[at];
    match kind {
        Kind::Rail => {
            ui.horizontal(|ui| rail_volts(ui, signal, at));
            ui.horizontal(|ui| dip(ui, signal, at));
        }
        Kind::Logic | Kind::Activity => {
            ui.horizontal(|ui| {
                logic_levels(ui, signal, at);
                if kind == Kind::Logic {
                    let active_low = ui.checkbox(&mut signal.active_low, "Active low");
                    labelled(active_low, &field_name("Active low", at)).on_hover_text(
                        "The pin is low while the signal is on. For a reset, leave this off and add a pulse",
                    );
                }
                let count = DragValue::new(&mut on_count).range(1..=MOST_PULSES).speed(0.02).prefix("On ").suffix(" x");
                labelled(ui.add(count), &field_name("Times on", at)).on_hover_text(
                    "How often it comes on. A reset that goes high, low and high again comes on 2 times",
                );
            });
            if signal.role == Role::Dimming && kind == Kind::Activity {
                ui.horizontal(|ui| pwm_limits(ui, signal, at));
            }
        }
        Kind::Command => {
            ui.horizontal(|ui| command(ui, signal, at));
        }
        Kind::Bus => {}
        Kind::Event => return,
    }
    ui.horizontal(|ui| aliases(ui, signal, at));
    if on_count != draft.on_count(at) {
        draft.set_on_count(at, on_count);
    }
}

/// A label, and then some optional numbers. Each has its word as a hint and a tooltip.
fn numbers(ui: &mut Ui, label: &str, at: usize, fields: Vec<(&str, &mut Option<f64>)>) {
    ui.weak(label);
    for (word, value) in fields {
        let name = field_name(&format!("{label} {word}"), at);
        let (field, typed) = parsed_field(ui, &name, &or_blank(*value), word, NUMBER_WIDTH, or_unset(typed_number));
        field.on_hover_text(word);
        if let Some(new) = typed {
            *value = new;
        }
    }
}

fn rail_volts(ui: &mut Ui, Signal { volts, .. }: &mut Signal, at: usize) {
    numbers(ui, "Volts", at, vec![("min", &mut volts.min), ("typ", &mut volts.typ), ("max", &mut volts.max)]);
    numbers(ui, "Absolute", at, vec![("max", &mut volts.absolute_max)]);
    numbers(ui, "Ripple", at, vec![("p-p", &mut volts.ripple)]);
}

fn logic_levels(ui: &mut Ui, Signal { logic, .. }: &mut Signal, at: usize) {
    numbers(ui, "Low", at, vec![("max", &mut logic.low_max)]);
    numbers(ui, "High", at, vec![("min", &mut logic.high_min), ("max", &mut logic.high_max)]);
}

fn pwm_limits(ui: &mut Ui, Signal { pwm, .. }: &mut Signal, at: usize) {
    numbers(ui, "Hz", at, vec![("min", &mut pwm.min_hz), ("max", &mut pwm.max_hz)]);
    numbers(ui, "Duty, %", at, vec![("min", &mut pwm.min_duty_percent), ("max", &mut pwm.max_duty_percent)]);
}

fn dip(ui: &mut Ui, signal: &mut Signal, at: usize) {
    let mut has_dip = signal.dip.is_some();
    let may_dip = labelled(ui.checkbox(&mut has_dip, "May dip"), &field_name("Dip", at));
    if may_dip.on_hover_text("Only if the datasheet allows a dip while the panel runs").changed() {
        // Next to nothing is allowed until the datasheet's figures are typed.
        let below = signal.volts.min.unwrap_or(signal.volts.nominal());
        let floor = (below * 990.0).round() / 1000.0;
        signal.dip = has_dip.then_some(Dip { below, floor, max: Time::us(1) });
    }
    let Some(dip) = &mut signal.dip else { return };
    for (words, volts) in [("below", &mut dip.below), ("down to", &mut dip.floor)] {
        ui.weak(words);
        let name = field_name(&format!("Dip {words}"), at);
        if let (_, Some(new)) = parsed_field(ui, &name, &volts.to_string(), "", NUMBER_WIDTH, typed_number) {
            *volts = new;
        }
    }
    ui.weak("V, for at most");
    if let (_, Some(max)) = time_field(ui, &field_name("Longest dip", at), dip.max, 56.0) {
        dip.max = max;
    }
}

fn command(ui: &mut Ui, signal: &mut Signal, at: usize) {
    ui.weak("Code");
    let shown = or_blank(signal.code.map(|code| format!("0x{code:02X}")));
    if let (_, Some(code)) = parsed_field(ui, &field_name("Code", at), &shown, "0x11", 48.0, or_unset(typed_code)) {
        signal.code = code;
    }
    labelled(ui.checkbox(&mut signal.optional, "A board need not send it"), &field_name("Optional", at));
}

/// Datasheets write a command's byte in hexadecimal: `0x11`, `11h` or just `11`.
fn typed_code(text: &str) -> Result<u8, Failure> {
    let text = text.trim().to_lowercase();
    let digits = text.trim_start_matches("0x").trim_end_matches('h');
    u8::from_str_radix(digits, 16).map_err(|_| Failure::new("write one byte in hexadecimal, such as 0x11 or 11h"))
}

fn aliases(ui: &mut Ui, signal: &mut Signal, at: usize) {
    ui.weak("Also called");
    let parse = |text: &str| {
        let names = text.split(',').map(str::trim).filter(|alias| !alias.is_empty());
        Ok::<_, Infallible>(names.map(str::to_owned).collect())
    };
    let (shown, width) = (signal.aliases.join(", "), ui.available_width() - 10.0);
    if let (_, Some(new)) = parsed_field(ui, &field_name("Aliases", at), &shown, "names, with commas", width, parse) {
        signal.aliases = new;
    }
}
