//! The editor's rules: which signals may be on only while another one is.

use eframe::egui::{TextEdit, Ui};

use super::choice;
use crate::app::theme::Palette;
use crate::app::views::page::{at_right, notice};
use crate::app::widgets::{card, labelled};
use crate::check::Status;
use crate::datasheet::draft::Draft;
use crate::panel::Rule;

pub fn list(ui: &mut Ui, draft: &mut Draft) {
    ui.weak("A rule lets signals be on only while another one is on. What no rule or row forbids passes.");
    let Some(before) = draft.rules() else {
        return notice(ui, Status::Marginal, "The rules follow from the signals. Correct those first.");
    };
    let switched = draft.definition.signals.iter().filter(|signal| signal.kind.switches());
    let names: Vec<String> = switched.map(|signal| signal.name.clone()).collect();
    let (mut rules, mut removed) = (before.clone(), None);
    for (at, rule) in rules.iter_mut().enumerate() {
        if card(ui, Palette::of(ui).weak, |ui| edit(ui, rule, &format!("Rule {}", at + 1), &names)) {
            removed = Some(at);
        }
    }
    if let Some(at) = removed {
        rules.remove(at);
    }
    if rules != before {
        draft.definition.rules = Some(rules);
    }
    ui.horizontal(|ui| {
        if ui.button("Add a rule").clicked() {
            draft.add_rule();
        }
        if draft.definition.rules.is_some() && ui.button("Let the roles give the rules").clicked() {
            draft.definition.rules = None;
        }
    });
    ui.weak(match draft.definition.rules {
        Some(_) => "This panel lists its own rules. A new signal is not added to them.",
        None => "These rules follow from the signals' roles. Once you change one, the panel lists its own.",
    });
}

/// Returns whether the rule is to be removed.
fn edit(ui: &mut Ui, rule: &mut Rule, name: &str, signals: &[String]) -> bool {
    let (mut is_removed, old) = (false, (rule.signals.clone(), rule.needs.clone()));
    ui.horizontal(|ui| {
        ui.weak("Name");
        labelled(ui.add(TextEdit::singleline(&mut rule.id).desired_width(180.0)), &format!("{name} name"));
        at_right(ui, |ui| is_removed = labelled(ui.button("Remove"), &format!("Remove {name}")).clicked());
    });
    ui.horizontal_wrapped(|ui| {
        for signal in signals.iter().filter(|signal| **signal != rule.needs) {
            let mut is_listed = rule.signals.contains(signal);
            if labelled(ui.checkbox(&mut is_listed, signal), &format!("{signal} in {name}")).changed() {
                rule.signals.retain(|other| other != signal);
                rule.signals.extend(is_listed.then(|| signal.clone()));
            }
        }
    });
    ui.horizontal(|ui| {
        ui.label("may be on only while");
        let choices: Vec<(&str, &str)> = signals.iter().map(|signal| (signal.as_str(), signal.as_str())).collect();
        if let Some(needs) = choice(ui, &format!("{name} needs"), 110.0, old.1.as_str(), &choices) {
            rule.needs = needs.to_owned();
            rule.signals.retain(|signal| signal != needs);
        }
        ui.label("is on");
    });
    // The old words would describe another rule in every report.
    if (&rule.signals, &rule.needs) != (&old.0, &old.1) {
        rule.meaning.clear();
    }
    ui.horizontal(|ui| {
        ui.weak("Meaning");
        let hint = rule.usual_meaning();
        let field = TextEdit::singleline(&mut rule.meaning).hint_text(hint).desired_width(f32::INFINITY);
        labelled(ui.add(field), &format!("{name} meaning"));
    });
    is_removed
}
