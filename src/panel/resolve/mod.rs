//! Turns a [`Definition`] into a [`Panel`], and finds its mistakes on the way. Start at [`Panel::new`].

mod edges;
mod rows;
mod rules;
mod signals;
#[cfg(test)]
mod tests;

use super::frames::VideoRates;
use super::{ConstraintSource, Definition, Edge, Interval, Network, Panel, Problem};

const MAX_SIGNALS: usize = 24;
const MAX_PARAMETERS: usize = 64;
const MAX_SUMS_OR_RULES: usize = 16;
const SHA256_DIGITS: usize = 64;

impl Panel {
    pub fn new(mut definition: Definition) -> Result<Self, Problem> {
        check_outline(&definition)?;
        signals::check(&definition)?;
        super::display::check(&definition)?;
        let supply = signals::find_supply(&definition)?;
        definition.version = definition.oldest_version();
        let rates = VideoRates::of(&definition, None);
        rates.apply(&mut definition);

        let mut row_edges: Vec<[Edge; 2]> = Vec::new();
        for row in &definition.parameters {
            row_edges.push(rows::edges_of(&definition, row, rates)?);
        }
        let edges = edges::list_all(&definition, supply, &row_edges);
        let mut panel = Self {
            definition,
            supply,
            edges,
            phases: Vec::new(),
            intervals: Vec::new(),
            totals: Vec::new(),
            state_rules: Vec::new(),
            rule_gaps: Vec::new(),
        };
        let interval = |[from, to]: &[Edge; 2]| Some(Interval { from: panel.edge_id(*from)?, to: panel.edge_id(*to)? });
        panel.intervals = row_edges.iter().filter_map(interval).collect();
        panel.totals = panel.sums.iter().map(|sum| rows::total_of(&panel, sum, rates)).collect::<Result<_, _>>()?;
        panel.state_rules = rules::resolve(&panel)?;
        panel.phases = panel.find_phases();
        panel.set_rule_gaps();
        rows::check_maxima_into_next_cycle(&panel)?;
        check_that_all_can_hold(&panel)?;
        Ok(panel)
    }
}

/// Checks the id, the lengths of the lists, and that every name is a usable one.
fn check_outline(definition: &Definition) -> Result<(), Problem> {
    let plain = |c: char| c.is_ascii_alphanumeric() || "-_.".contains(c);
    if !definition.id.starts_with(|c: char| c.is_ascii_alphanumeric()) || !definition.id.chars().all(plain) {
        let cause =
            "the id names the panel's file, so write it with letters, digits, -, _ and . only, such as \"b140xw03-v2\"";
        return Err(Problem::new(cause, &["id:"]));
    }
    if let Some(pdf) = &definition.datasheet {
        if pdf.sha256.len() != SHA256_DIGITS || !pdf.sha256.bytes().all(|digit| digit.is_ascii_hexdigit()) {
            return Err(Problem::new("a SHA-256 is 64 hexadecimal digits", &["datasheet:", "sha256:"]));
        }
        if pdf.page == Some(0) {
            return Err(Problem::new("pages are counted from 1", &["datasheet:", "page:"]));
        }
    }
    let rules = definition.rules.as_deref().unwrap_or_default();
    for (list, count, fewest, most) in [
        ("signals", definition.signals.len(), 1, MAX_SIGNALS),
        ("parameters", definition.parameters.len(), 1, MAX_PARAMETERS),
        ("sums", definition.sums.len(), 0, MAX_SUMS_OR_RULES),
        ("rules", rules.len(), 0, MAX_SUMS_OR_RULES),
    ] {
        if !(fewest..=most).contains(&count) {
            return Err(Problem::new(format!("a panel has from {fewest} to {most} {list}, not {count}"), &[list]));
        }
    }
    let signal_names = definition.signals.iter().map(|signal| signal.name.as_str());
    check_names("signals:", signal_names, str::eq_ignore_ascii_case)?;
    let labels = definition.parameters.iter().map(|p| p.id.as_str()).chain(rules.iter().map(|rule| rule.id.as_str()));
    check_names("parameters:", labels, str::eq)
}

fn check_names<'a>(
    list: &str,
    names: impl Iterator<Item = &'a str>,
    same: fn(&str, &str) -> bool,
) -> Result<(), Problem> {
    let mut seen: Vec<&str> = Vec::new();
    for name in names {
        let has_spare_spaces = name.split_whitespace().collect::<Vec<_>>().join(" ") != name;
        let has_forbidden_character = name.contains(|c: char| c.is_control() || c == '=');
        if name.is_empty() || has_spare_spaces || has_forbidden_character || name.starts_with("next ") {
            let cause = "a name cannot be empty, hold = or spare spaces, or start with \"next\"";
            return Err(Problem::in_item(list, name, "", cause));
        }
        if seen.iter().any(|other| same(other, name)) {
            return Err(Problem::in_item(list, name, "", "this name is used twice; give each its own"));
        }
        seen.push(name);
    }
    Ok(())
}

fn check_that_all_can_hold(panel: &Panel) -> Result<(), Problem> {
    let constraints = [panel.constraints(), panel.order()].concat();
    let conflict = Network::conflict(panel.edges.len(), &constraints);
    let Some(first) = conflict.first() else { return Ok(()) };
    let label = match first.source {
        ConstraintSource::Parameter(id) => format!("\"{}\"", panel.parameter(id).id),
        ConstraintSource::Sum(_) | ConstraintSource::Rule(_) | ConstraintSource::Order => String::new(),
    };
    let names: Vec<&str> = conflict.iter().map(|constraint| constraint.name.as_str()).collect();
    let goes_off_then_on = |interval: Interval| {
        let (from, to) = (panel.edge(interval.from), panel.edge(interval.to));
        from.signal == to.signal && from.level.is_none() && from.direction > to.direction && !to.next
    };
    let remedy = if conflict.iter().any(|constraint| goes_off_then_on(constraint.interval)) {
        "For a pulse, count the edges, as in \"RESX off #1\" to \"RESX on #2\""
    } else {
        "Check their edges and limits"
    };
    Err(Problem::new(format!("these cannot all hold: {}. {remedy}", names.join("; ")), &["parameters:", &label]))
}
