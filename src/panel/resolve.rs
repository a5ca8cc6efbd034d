//! Finds the mistakes in a definition while turning it into a [`Panel`].

use std::path::Path;

use super::{
    Definition, Direction, Edge, EdgeName, Interval, Kind, Level, Limits, Network, Panel, Parameter, Role, Rule,
    Signal, SignalId, StateRule, Sum, Total,
};
use crate::store::{self, FileError, Position};
use crate::time::Time;

const MAX_SIGNALS: usize = 24;
const MAX_PARAMETERS: usize = 64;
const MAX_SUMS_OR_RULES: usize = 16;
/// Keeps every sum of limits far from the largest time.
const LONGEST_LIMIT: Time = Time::ms(3_600_000);

/// A mistake, and the words that lead to it in a file.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{cause}")]
pub struct Problem {
    pub cause: String,
    trail: Vec<String>,
}

impl Problem {
    pub fn new(cause: impl Into<String>, trail: &[&str]) -> Self {
        Self { cause: cause.into(), trail: trail.iter().map(|word| (*word).to_owned()).collect() }
    }

    /// In the item with this label in a list, at one of its fields.
    fn in_item(list: &str, label: &str, field: &str, cause: impl std::fmt::Display) -> Self {
        Self::new(format!("{label}: {cause}"), &[list, &format!("\"{label}\""), field])
    }

    pub fn in_file(self, text: &str, path: &Path) -> FileError {
        let in_comment =
            |at: usize| text[..at].rsplit('\n').next().is_some_and(|line| line.trim_start().starts_with("//"));
        let mut offset = 0;
        for word in &self.trail {
            let mut places = text[offset..].match_indices(word.as_str()).map(|(at, _)| offset + at);
            offset = places.find(|at| !in_comment(*at)).unwrap_or(offset);
        }
        FileError { position: Some(Position::of_offset(text, offset)), ..FileError::new(path, self.cause) }
    }
}

impl Panel {
    pub fn new(definition: Definition) -> Result<Self, Problem> {
        check_outline(&definition)?;
        definition.signals.iter().try_for_each(check_signal)?;
        super::display::check(&definition)?;
        let supply = find_supply(&definition)?;
        let spans = definition.parameters.iter().map(|p| span_of(&definition, p)).collect::<Result<Vec<_>, _>>()?;
        let edges = list_edges(&definition, supply, &spans);
        let mut panel = Self { definition, supply, edges, intervals: vec![], totals: vec![], state_rules: vec![] };
        let interval = |[from, to]: &[Edge; 2]| Some(Interval { from: panel.edge_id(*from)?, to: panel.edge_id(*to)? });
        panel.intervals = spans.iter().filter_map(interval).collect();
        panel.totals = panel.sums.iter().map(|sum| total_of(&panel, sum)).collect::<Result<_, _>>()?;
        let rules = panel.rules.clone().unwrap_or_else(|| usual_rules(&panel));
        panel.state_rules = rules.iter().map(|rule| state_rule_of(&panel, rule)).collect::<Result<_, _>>()?;
        check_together(&panel)?;
        Ok(panel)
    }
}

fn check_outline(definition: &Definition) -> Result<(), Problem> {
    let plain = |c: char| c.is_ascii_alphanumeric() || "-_.".contains(c);
    if !definition.id.starts_with(|c: char| c.is_ascii_alphanumeric()) || !definition.id.chars().all(plain) {
        let cause =
            "the id names the panel's file, so write it with letters, digits, -, _ and . only, such as \"b140xw03-v2\"";
        return Err(Problem::new(cause, &["id:"]));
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
    unique("signals:", definition.signals.iter().map(|signal| signal.name.as_str()), str::eq_ignore_ascii_case)?;
    let labels = definition.parameters.iter().map(|p| p.id.as_str()).chain(rules.iter().map(|rule| rule.id.as_str()));
    unique("parameters:", labels, str::eq)
}

fn unique<'a>(list: &str, names: impl Iterator<Item = &'a str>, same: fn(&str, &str) -> bool) -> Result<(), Problem> {
    let mut seen: Vec<&str> = Vec::new();
    for name in names {
        let tidy = name.split_whitespace().collect::<Vec<_>>().join(" ");
        if name.is_empty()
            || tidy != name
            || name.starts_with("next ")
            || name.contains(|c: char| c.is_control() || c == '=')
        {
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

fn check_signal(signal: &Signal) -> Result<(), Problem> {
    let Signal { volts, logic, pwm, .. } = signal;
    let fail = |field, cause| Err(Problem::in_item("signals:", &signal.name, field, cause));
    for (field, rising) in [
        ("volts", vec![volts.min, volts.typ, volts.max]),
        ("volts", vec![volts.absolute_max]),
        ("volts", vec![Some(0.0), volts.ripple]),
        ("logic", vec![logic.low_max, logic.high_min, logic.high_max]),
        ("pwm", vec![Some(0.0), pwm.min_hz, pwm.max_hz]),
        ("pwm", vec![Some(0.0), pwm.min_duty_percent, pwm.max_duty_percent, Some(100.0)]),
    ] {
        if !rising.iter().flatten().all(|number| number.is_finite()) || !rising.iter().flatten().is_sorted() {
            return fail(field, "these figures must be numbers that rise from the minimum to the maximum");
        }
    }
    match signal.kind {
        Kind::Rail if !store::is_default(logic) => fail("logic", "a Rail takes `volts`, not `logic`"),
        Kind::Logic | Kind::Activity if !store::is_default(volts) => {
            fail("volts", "only a Rail takes `volts`; use `logic`")
        }
        Kind::Rail | Kind::Logic if !store::is_default(pwm) => {
            fail("pwm", "a signal with `pwm` needs `kind: Activity`")
        }
        _ => Ok(()),
    }
}

fn find_supply(definition: &Definition) -> Result<SignalId, Problem> {
    let signals = &definition.signals;
    let marked: Vec<usize> = (0..signals.len()).filter(|at| signals[*at].role == Role::Supply).collect();
    let supply = match marked[..] {
        [] => signals.iter().position(|signal| signal.kind == Kind::Rail),
        [only] => Some(only).filter(|at| signals[*at].kind == Kind::Rail),
        _ => None,
    };
    let cause = "a panel has one main supply: give one signal `kind: Rail, role: Supply`";
    supply.map(SignalId).ok_or_else(|| Problem::new(cause, &["signals:"]))
}

fn signal_of(definition: &Definition, name: &str) -> Result<SignalId, String> {
    let names = || definition.signals.iter().map(|signal| signal.name.as_str());
    names().position(|other| other == name).map(SignalId).ok_or_else(|| store::unknown("signal", name, names()))
}

fn edge_of(definition: &Definition, name: &EdgeName) -> Result<Edge, String> {
    let id = signal_of(definition, &name.signal)?;
    let signal = &definition.signals[id.0];
    match (signal.kind, name.level) {
        (Kind::Rail, None) => Err(format!(
            "a rail's edge needs a level, such as \"{}\"",
            Edge { level: Some(Level::HIGH), ..name.clone() }
        )),
        (Kind::Logic | Kind::Activity, Some(_)) => {
            Err(format!("only a rail's edge has a level; write \"{}\"", Edge { level: None, ..name.clone() }))
        }
        (_, Some(level @ Level::Millivolts(_))) if signal.volts.typ.is_none_or(|typ| level.share_of(typ) >= 1.0) => {
            Err(format!(
                "a level in volts must be below the rail's typical level; give {} a `volts: (typ: ...)`",
                signal.name
            ))
        }
        _ => Ok(name.of(id)),
    }
}

fn check_limits(limits: Limits) -> Result<(), (&'static str, String)> {
    for (field, limit, sign) in [("min", limits.min, '>'), ("max", limits.max, '<')] {
        if limit.is_some_and(|limit| limit.strict.is_some_and(|written| written != sign)) {
            return Err((field, format!("a strict {field} is marked with {sign}")));
        }
        if limit.is_some_and(|limit| limit.time.abs() > LONGEST_LIMIT) {
            return Err((field, "a limit is at most one hour".to_owned()));
        }
    }
    if limits.window().meets(limits.window()) { Ok(()) } else { Err(("min", format!("no value is {limits}"))) }
}

fn span_of(definition: &Definition, parameter: &Parameter) -> Result<[Edge; 2], Problem> {
    let at = |field: &str, cause: &str| Problem::in_item("parameters:", &parameter.id, &format!("{field}:"), cause);
    let from = edge_of(definition, &parameter.from).map_err(|cause| at("from", &cause))?;
    let to = edge_of(definition, &parameter.to).map_err(|cause| at("to", &cause))?;
    check_limits(parameter.limits()).map_err(|(field, cause)| at(field, &cause))?;
    if parameter.typ.is_some_and(|typ| typ.abs() > LONGEST_LIMIT) {
        return Err(at("typ", "a typical value is at most one hour"));
    }
    if from == to {
        return Err(at("to", "it starts and ends at the same edge; for an off time, end at \"next ...\""));
    }
    if from.next || (to.next && to.direction == Direction::Off) {
        return Err(at("from", "only the `to` edge can be in the next cycle, and only where a signal turns on"));
    }
    Ok([from, to])
}

fn list_edges(definition: &Definition, supply: SignalId, spans: &[[Edge; 2]]) -> Vec<Edge> {
    let mut wanted = vec![Edge { signal: supply, direction: Direction::On, level: Some(Level::LOW), next: true }];
    for (index, signal) in definition.signals.iter().enumerate() {
        for (direction, level) in Direction::BOTH.into_iter().flat_map(|d| [(d, Level::LOW), (d, Level::HIGH)]) {
            let level = (signal.kind == Kind::Rail).then_some(level);
            wanted.push(Edge { signal: SignalId(index), direction, level, next: false });
        }
    }
    wanted.extend(spans.iter().flatten().flat_map(|edge| [*edge, Edge { next: false, ..*edge }]));
    let mut edges = Vec::new();
    for edge in wanted {
        if !edges.contains(&edge) {
            edges.push(edge);
        }
    }
    edges.sort_by_key(|edge| {
        let share = edge.level.map_or(0.0, |level| level.share_of(definition.signals[edge.signal.0].volts.nominal()));
        let along = if edge.direction == Direction::On { share } else { -share };
        (edge.next, edge.signal, edge.direction, (along * 1e6) as i64)
    });
    edges
}

fn total_of(panel: &Panel, sum: &Sum) -> Result<Total, Problem> {
    let id = sum.of.join("+");
    let fail = |cause: &str| Problem::new(format!("the sum {id}: {cause}"), &["sums:", "of:"]);
    let parts =
        sum.of.iter().map(|name| panel.parameter_named(name)).collect::<Result<Vec<_>, _>>().map_err(|c| fail(&c))?;
    let limits = Limits { min: sum.min, max: sum.max };
    check_limits(limits).map_err(|(_, cause)| fail(&cause))?;
    let repeats = (1..parts.len()).any(|at| parts[..at].contains(&parts[at]));
    if parts.len() < 2 || repeats || limits == Limits::default() {
        return Err(fail("a sum needs two or more different parameters, and a `min` or a `max`"));
    }
    let links: Vec<Interval> = parts.iter().map(|part| panel.interval(*part)).collect();
    let starts: Vec<_> = links.iter().filter(|link| links.iter().all(|other| other.to != link.from)).collect();
    let walked = |from| links.iter().try_fold(from, |at, _| Some(links.iter().find(|link| link.from == at)?.to));
    let chain = match starts[..] {
        [start] => walked(start.from).map(|to| Interval { from: start.from, to }),
        _ => None,
    };
    if chain.is_none() && !sum.fallback {
        return Err(fail("each part must start where another ends, unless the sum is marked `fallback: true`"));
    }
    Ok(Total { id, parts, limits, fallback: sum.fallback, caution: sum.caution.clone(), chain })
}

/// The rules of a panel whose file lists none.
fn usual_rules(panel: &Panel) -> Vec<Rule> {
    let names =
        |wanted: fn(&Signal) -> bool| panel.signals.iter().filter(|s| wanted(s)).map(|s| s.name.clone()).collect();
    let supply = &panel.signal(panel.supply).name;
    let mut rules = vec![Rule {
        id: "inputs-while-off".to_owned(),
        signals: names(|signal| {
            signal.role == Role::Enable || (signal.kind != Kind::Rail && signal.role != Role::Output)
        }),
        needs: supply.clone(),
        meaning: format!("No input is driven while {supply} is off"),
    }];
    rules.extend(panel.signal_with(Role::Video).map(|video| Rule {
        id: "backlight-without-video".to_owned(),
        signals: names(|signal| signal.role == Role::Backlight),
        needs: panel.signal(video).name.clone(),
        meaning: "No backlight without video".to_owned(),
    }));
    rules.retain(|rule| !rule.signals.is_empty());
    rules
}

fn state_rule_of(panel: &Panel, rule: &Rule) -> Result<StateRule, Problem> {
    let signal =
        |field, name| signal_of(panel, name).map_err(|cause| Problem::in_item("rules:", &rule.id, field, cause));
    let signals: Vec<_> = rule.signals.iter().map(|name| signal("signals:", name)).collect::<Result<_, _>>()?;
    let needs = signal("needs:", &rule.needs)?;
    if signals.is_empty() || signals.len() > MAX_SIGNALS || signals.contains(&needs) {
        return Err(Problem::in_item(
            "rules:",
            &rule.id,
            "signals:",
            "list one or more signals other than the one in `needs`",
        ));
    }
    let meaning = match rule.meaning.as_str() {
        "" => format!("{} only while {} is on", rule.signals.join(", "), rule.needs),
        meaning => meaning.to_owned(),
    };
    Ok(StateRule { id: rule.id.clone(), signals, needs, meaning })
}

fn check_together(panel: &Panel) -> Result<(), Problem> {
    let rows = panel.parameters.iter().zip(&panel.intervals).map(|(p, interval)| (&p.id, *interval, p.max));
    let sums = panel.totals.iter().filter_map(|total| Some((&total.id, total.chain?, total.limits.max)));
    for (id, Interval { to, .. }, max) in rows.chain(sums) {
        if max.is_some() && panel.edge(to).next && to != panel.cycle().to {
            let cause = format!(
                "a maximum that reaches into the next cycle must end at \"{}\"",
                panel.edge_name(panel.cycle().to)
            );
            return Err(Problem::in_item("parameters:", id, "max:", cause));
        }
    }
    let constraints = [panel.constraints(), panel.order()].concat();
    let names: Vec<&str> = Network::conflict(panel.edges.len(), &constraints).iter().map(|c| c.name.as_str()).collect();
    let Some(first) = names.first() else { return Ok(()) };
    let label = format!("\"{}\"", first.split(" (").next().unwrap_or(first));
    let cause = format!("these cannot all hold: {}. Check their edges and limits", names.join("; "));
    Err(Problem::new(cause, &["parameters:", &label]))
}

#[cfg(test)]
mod tests {
    use super::*;

    const SMALL: &str = r#"Panel(
    version: 1, id: "small", name: "Small",
    signals: [(name: "VDD", kind: Rail), (name: "LVDS", kind: Activity, role: Video)],
    parameters: [
        (id: "T1", from: "VDD rise 10%", to: "VDD rise 90%", min: "0.5ms", max: "10ms"),
        (id: "T2", from: "VDD rise 90%", to: "LVDS on", max: "50ms"),
        (id: "T3", from: "VDD rise 10%", to: "LVDS on", min: "20ms"),
    ],
)"#;

    fn error_after(old: &str, new: &str) -> String {
        Panel::from_ron(&SMALL.replace(old, new), Path::new("p.ron")).unwrap_err().to_string()
    }

    #[test]
    fn a_file_without_rules_gets_the_usual_ones() {
        let panel = Panel::from_ron(SMALL, Path::new("p.ron")).unwrap();
        assert_eq!(panel.state_rules().iter().map(|r| r.id.as_str()).collect::<Vec<_>>(), ["inputs-while-off"]);
        assert_eq!(Panel::from_ron(&panel.to_ron(), Path::new("p.ron")).unwrap(), panel);
    }

    #[test]
    fn a_mistake_is_told_with_its_place_and_its_remedy() {
        for (old, new, place, remedy) in [
            ("max: \"50ms\"", "mx: \"50ms\"", "line 6", "did you mean `max`"),
            ("\"50ms\"", "\"50\"", "line 6", "\"50ms\""),
            ("\"50ms\"", "50", "line 6", "quotes"),
            ("to: \"LVDS on\", max", "to: \"LVSD on\", max", "line 6, column 42", "did you mean `LVDS`"),
            ("from: \"VDD rise 90%\"", "from: \"VDD on\"", "line 6, column 20", "VDD rise 90%"),
            ("\"0.5ms\"", "\"11ms\"", "line 5", "no value is at least 11 ms and at most 10 ms"),
            ("\"20ms\"", "\"<20ms\"", "line 7", "marked with >"),
            ("version: 1", "version: 2", "p.ron", "newer panelseq"),
        ] {
            let error = error_after(old, new);
            assert!(error.contains(place) && error.contains(remedy), "{new}: {error}");
        }
    }

    #[test]
    fn limits_that_cannot_all_hold_are_named() {
        let error = error_after("\"20ms\"", "\"61ms\"");
        assert!(["T1 (", "T2 (", "T3 (at least 61 ms)"].iter().all(|name| error.contains(name)), "{error}");
        assert!(!error.contains("rule"), "{error}");
    }
}
