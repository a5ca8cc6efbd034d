//! A draft's rules, which follow from its signals' roles until one of them is changed.

use super::Draft;
use crate::panel::{Role, Rule};

impl Draft {
    /// Its own rules, or else the usual ones. `None` while a mistake in the signals hides what those are.
    pub fn rules(&self) -> Option<Vec<Rule>> {
        if self.definition.rules.is_some() {
            return self.definition.rules.clone();
        }
        let panel = self.drawable_panels().next()?;
        let rules = panel.state_rules().iter().map(|rule| Rule {
            id: rule.id.clone(),
            signals: rule.signals.iter().map(|id| panel.signal(*id).name.clone()).collect(),
            needs: panel.signal(rule.needs).name.clone(),
            meaning: rule.meaning.clone(),
        });
        Some(rules.collect())
    }

    /// The new rule needs the main supply, and waits for its signals.
    pub fn add_rule(&mut self) {
        let Some(mut rules) = self.rules() else { return };
        let mut ids = (rules.len() + 1..).map(|number| format!("rule-{number}"));
        let id = ids.find(|id| rules.iter().all(|rule| rule.id != *id)).unwrap_or_default();
        let supply = self.definition.signals.iter().find(|signal| signal.role == Role::Supply);
        let needs = supply.map(|signal| signal.name.clone()).unwrap_or_default();
        rules.push(Rule { id, signals: Vec::new(), needs, meaning: String::new() });
        self.definition.rules = Some(rules);
    }
}
