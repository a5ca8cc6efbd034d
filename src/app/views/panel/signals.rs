//! The editor's signals.

use std::convert::Infallible;

use eframe::egui::{Button, Ui};

use super::choice;
use crate::app::theme::Palette;
use crate::app::views::page::{at_right, or_blank};
use crate::app::widgets::{card, labelled, or_unset, parsed_field, typed_number};
use crate::datasheet::draft::Draft;
use crate::panel::{Kind, Role};

pub const KINDS: [(Kind, &str); 3] = [(Kind::Rail, "Rail"), (Kind::Logic, "Logic"), (Kind::Activity, "Activity")];
pub const ROLES: [(Role, &str); 8] = [
    (Role::Supply, "Main supply"),
    (Role::Video, "Video"),
    (Role::Enable, "Enable of the logic"),
    (Role::BacklightSupply, "Backlight supply"),
    (Role::Dimming, "Dimming"),
    (Role::Backlight, "Backlight enable"),
    (Role::Output, "Driven by the panel"),
    (Role::Other, "Other"),
];

pub fn list(ui: &mut Ui, draft: &mut Draft) {
    let mut removed = None;
    for at in 0..draft.definition.signals.len() {
        card(ui, Palette::of(ui).lane(at), |ui| removed = signal(ui, draft, at).then_some(at).or(removed));
    }
    removed.into_iter().for_each(|at| draft.remove_signal(at));
    if ui.button("Add a signal").clicked() {
        draft.add_signal();
    }
    let rules: Vec<&str> = draft.definition.rules.iter().flatten().map(|rule| rule.id.as_str()).collect();
    if draft.definition.rules.is_none() {
        ui.weak("The roles give two rules: no input while the main supply is off, and no backlight without video.");
        return;
    }
    ui.weak(format!("This panel lists its own rules ({}), which a new signal does not join.", rules.join(", ")));
    if ui.button("Let the roles give the rules").clicked() {
        draft.definition.rules = None;
    }
}

/// Returns whether it is to be removed.
fn signal(ui: &mut Ui, draft: &mut Draft, at: usize) -> bool {
    let old = draft.definition.signals[at].clone();
    let name = |field: &str| format!("{field} of signal {}", at + 1);
    let mut removed = false;
    ui.horizontal(|ui| {
        if let (_, Some(new)) =
            parsed_field(ui, &name("Name"), &old.name, "", 90.0, |text| draft.check_signal_name(at, text))
        {
            draft.rename_signal(at, &new);
        }
        choice(ui, &name("Kind"), 84.0, old.kind, &KINDS).into_iter().for_each(|kind| draft.set_kind(at, kind));
        choice(ui, &name("Role"), 154.0, old.role, &ROLES).into_iter().for_each(|role| draft.set_role(at, role));
        at_right(ui, |ui| {
            let button = ui.add_enabled(draft.definition.signals.len() > 1, Button::new("Remove"));
            removed = labelled(button, &format!("Remove {}", old.name)).clicked();
        });
    });
    ui.horizontal(|ui| {
        let signal = &mut draft.definition.signals[at];
        if signal.kind == Kind::Rail {
            let volts = &mut signal.volts;
            ui.weak("Volts");
            for (word, value) in [("min", &mut volts.min), ("typ", &mut volts.typ), ("max", &mut volts.max)] {
                if let (_, Some(new)) = parsed_field(
                    ui,
                    &name(&format!("Volts {word}")),
                    &or_blank(*value),
                    word,
                    36.0,
                    or_unset(typed_number),
                ) {
                    *value = new;
                }
            }
        }
        ui.weak("Also called");
        let aliases = |text: &str| {
            Ok::<_, Infallible>(
                text.split(',').map(str::trim).filter(|alias| !alias.is_empty()).map(str::to_owned).collect(),
            )
        };
        let width = ui.available_width() - 10.0;
        if let (_, Some(new)) =
            parsed_field(ui, &name("Aliases"), &old.aliases.join(", "), "names, with commas", width, aliases)
        {
            signal.aliases = new;
        }
    });
    removed
}
