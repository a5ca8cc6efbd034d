//! Turns a panel's rules into ids, and supplies the usual rules where the file lists none.

use super::{MAX_SIGNALS, signals};
use crate::panel::{Kind, Panel, Problem, Role, Rule, Signal, SignalId, StateRule};

pub(super) fn resolve(panel: &Panel) -> Result<Vec<StateRule>, Problem> {
    let rules = panel.rules.clone().unwrap_or_else(|| usual_rules(panel));
    rules.iter().map(|rule| resolve_one(panel, rule)).collect()
}

/// Whether the board would feed the panel through this signal if it were on while the supply is off.
fn is_input(signal: &Signal) -> bool {
    match signal.kind {
        Kind::Rail => signal.role == Role::Enable,
        Kind::Logic | Kind::Activity => !matches!(signal.role, Role::Output | Role::Link) && !signal.active_low,
        Kind::Command | Kind::Event | Kind::Bus => false,
    }
}

fn usual_rules(panel: &Panel) -> Vec<Rule> {
    let names =
        |wanted: fn(&Signal) -> bool| panel.signals.iter().filter(|s| wanted(s)).map(|s| s.name.clone()).collect();
    let supply = &panel.signal(panel.supply).name;
    let mut rules = vec![Rule {
        id: "inputs-while-off".to_owned(),
        signals: names(is_input),
        needs: supply.clone(),
        meaning: format!("No input is driven while {supply} is off"),
    }];
    if let Some(video) = panel.signal_with(Role::Video) {
        rules.push(Rule {
            id: "backlight-without-video".to_owned(),
            signals: names(|signal| signal.role == Role::Backlight),
            needs: panel.signal(video).name.clone(),
            meaning: "No backlight without video".to_owned(),
        });
    }
    rules.retain(|rule| !rule.signals.is_empty());
    rules
}

fn resolve_one(panel: &Panel, rule: &Rule) -> Result<StateRule, Problem> {
    let signal = |field: &str, name: &str| -> Result<SignalId, Problem> {
        let id = signals::named(panel, name).map_err(|cause| Problem::in_item("rules:", &rule.id, field, cause))?;
        if !panel.signal(id).kind.switches() {
            let cause = format!("{name} does not go on and off, so use a row for it, not a rule");
            return Err(Problem::in_item("rules:", &rule.id, field, cause));
        }
        Ok(id)
    };
    let signals: Vec<_> = rule.signals.iter().map(|name| signal("signals:", name)).collect::<Result<_, _>>()?;
    let needs = signal("needs:", &rule.needs)?;
    if signals.is_empty() || signals.len() > MAX_SIGNALS || signals.contains(&needs) {
        let cause = "list one or more signals other than the one in `needs`";
        return Err(Problem::in_item("rules:", &rule.id, "signals:", cause));
    }
    if panel.on_periods(needs).len() > 1 {
        let cause = format!("{} comes on more than once, so it cannot be what a rule needs; use rows", rule.needs);
        return Err(Problem::in_item("rules:", &rule.id, "needs:", cause));
    }
    let meaning = match rule.meaning.as_str() {
        "" => rule.usual_meaning(),
        meaning => meaning.to_owned(),
    };
    Ok(StateRule { id: rule.id.clone(), signals, needs, meaning })
}
