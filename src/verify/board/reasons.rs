//! For each result that is not a pass: the property behind it, its value, and a value that would do.

use super::Fix;
use super::guarantee::{Obstacle, doubtful_intervals, fallback_for, obstacle};
use crate::check::{Finding, Report, Status, Subject, listed};
use crate::firmware::{Cycle, Line, Pause, WaitOrigin};
use crate::panel::{EdgeId, Interval, Kind, Panel, SignalId};
use crate::time::Time;

/// `None` for a result that no delay has to do with, which keeps the judge's own reason.
pub fn of(cycle: &Cycle, finding: &Finding, report: &Report, fix: &Fix) -> Option<String> {
    let (panel, id) = (cycle.panel, &finding.id);
    if !matches!(finding.subject, Subject::Parameter(_) | Subject::Sum(_) | Subject::Rule(_)) {
        return None;
    }
    let name = |signal: SignalId| &panel.signal(signal).name;
    let intervals = doubtful_intervals(cycle, finding);
    let sentences = match obstacle(cycle, finding) {
        Some(Obstacle::Ramp(rail)) => {
            vec![format!("No configuration shows a ramp. Capture {} on an analog channel.", name(rail))]
        }
        Some(Obstacle::NotSwitched(signal)) => vec![not_switched(cycle, signal)],
        Some(Obstacle::Shared(signal, why)) => {
            vec![format!("{} may not follow the driver: {why}. Measure it.", name(signal))]
        }
        Some(Obstacle::LongestOffTime) => {
            vec![format!("How long the panel is left off decides {id}. No property does.")]
        }
        Some(Obstacle::WrongOrder(interval)) => vec![
            format!("{} before {}.", switching_in_words(cycle, interval.to), switching_in_words(cycle, interval.from)),
            "The order is wrong, and no property can fix that.".to_owned(),
            advice_within(cycle, &[interval]),
        ],
        Some(Obstacle::Open(pause)) if finding.status != Status::Fail => vec![
            format!("{id} depends on {}, which this file does not decide.", open_in_words(cycle, pause)),
            remedy(cycle, finding, fix, &intervals).unwrap_or("Measure it.".to_owned()),
        ],
        Some(Obstacle::Open(_)) | None => vec![
            found(cycle, finding, &intervals),
            waits_in_words(cycle, &intervals),
            fallback_for(panel, finding, report).map(fallback_in_words).unwrap_or_default(),
            remedy(cycle, finding, fix, &intervals).unwrap_or_else(|| no_remedy(cycle, finding, &intervals)),
        ],
    };
    Some(sentences.into_iter().filter(|sentence| !sentence.is_empty()).collect::<Vec<_>>().join(" "))
}

fn not_switched(cycle: &Cycle, signal: SignalId) -> String {
    let (panel, configuration) = (cycle.panel, cycle.configuration);
    let name = &panel.signal(signal).name;
    if panel.is_driven_by_panel(signal) {
        return format!("The panel drives {name}, so only a capture shows it.");
    }
    let line = Line::ALL.into_iter().find(|line| line.signal_in(panel) == Some(signal));
    match configuration.wiring.unswitched.iter().find(|(own, _)| Some(*own) == line) {
        Some((_, why)) => format!("This file does not switch {name}: {why}. Measure it."),
        None => format!("The model of {} has no step for {name}. Measure it.", configuration.driver.in_words()),
    }
}

/// Such as "VDD is switched on".
fn switching_in_words(cycle: &Cycle, edge: EdgeId) -> String {
    let edge = cycle.panel.edge(edge);
    format!("{} is switched {}", cycle.panel.signal(edge.signal).name, edge.direction.word())
}

fn open_in_words(cycle: &Cycle, pause: &Pause) -> String {
    match &pause.cause {
        WaitOrigin::InUse => "how long the panel is in use".to_owned(),
        _ => pause.label(cycle.configuration).to_owned(),
    }
}

fn pauses_within<'a>(cycle: &'a Cycle, intervals: &[Interval]) -> Vec<&'a Pause> {
    let mut indexes: Vec<usize> =
        intervals.iter().filter_map(|interval| cycle.pauses_within(*interval)).flatten().collect();
    indexes.sort_unstable();
    indexes.dedup();
    indexes.into_iter().map(|at| &cycle.schedule.pauses[at]).collect()
}

fn found(cycle: &Cycle, finding: &Finding, intervals: &[Interval]) -> String {
    let (panel, id) = (cycle.panel, &finding.id);
    if let (Subject::Rule(_), Some(gap)) = (finding.subject, intervals.first()) {
        let [first, second] = [gap.from, gap.to].map(|edge| switching_in_words(cycle, edge));
        return format!("{second} so soon after {first} that a ramp may not be over.");
    }
    if let Subject::Parameter(row) = finding.subject
        && let Some(wait) = panel.wait_for_event_before(row)
    {
        let answer = &panel.parameter(wait.answer).id;
        return format!("{id} is met only by a quick panel: {answer} may be up to {}.", wait.slowest);
    }
    let (limits, shown) = (finding.subject.limits(panel), |time: Time| time.round_to(Time::us(10)));
    let value = match (finding.status, finding.value, finding.bounds.low, finding.bounds.high) {
        (Status::Marginal, _, Some(low), Some(high)) => {
            format!("between {} and {}{}", shown(low), shown(high), doubt(cycle, intervals))
        }
        (_, Some(value), ..) => shown(value).to_string(),
        (_, None, low, _) => format!("at least {}", shown(low.unwrap_or_default())),
    };
    format!("{id} is {value} and must be {limits}.")
}

fn fallback_in_words(fallback: &Finding) -> String {
    let outcome = match fallback.status {
        Status::Pass | Status::Waived => "covers this",
        Status::Unmeasured | Status::Marginal => "may cover this, but the file does not guarantee it",
        Status::Fail => "does not cover this",
    };
    format!("The datasheet's fallback {} {outcome}.", fallback.id)
}

/// What makes a range of a value.
fn doubt(cycle: &Cycle, intervals: &[Interval]) -> String {
    let panel = cycle.panel;
    let edges = intervals.iter().flat_map(|interval| [interval.from, interval.to]);
    let mut causes: Vec<String> = Vec::new();
    for signal in edges.map(|edge| panel.signal(panel.edge(edge).signal)).filter(|signal| signal.kind == Kind::Rail) {
        causes.push(format!("the ramps of {}", signal.name));
    }
    causes.dedup();
    if pauses_within(cycle, intervals).iter().any(|pause| pause.range.length() > Time::ZERO) {
        causes.push("how long the kernel oversleeps".to_owned());
    }
    if causes.is_empty() { String::new() } else { format!(", depending on {},", causes.join(" and ")) }
}

/// The values that make up the intervals. Those that are not set are named only if no other is.
fn waits_in_words(cycle: &Cycle, intervals: &[Interval]) -> String {
    let (mut set, mut not_set) = (Vec::new(), Vec::new());
    for pause in pauses_within(cycle, intervals) {
        match &pause.cause {
            WaitOrigin::Values(indexes) => {
                for value in indexes.iter().map(|at| &cycle.configuration.values[*at]) {
                    match value.stated {
                        true => set.push(format!("{} is {}", value.name(), value.time_in_words())),
                        false => not_set.push(value.name()),
                    }
                }
            }
            WaitOrigin::Driver(wait) if wait.time > Time::ZERO => {
                set.push(format!("the driver's {} is {}", wait.name, wait.time))
            }
            _ => {}
        }
    }
    match (set.is_empty(), not_set.len()) {
        (false, _) => format!("Here {}.", listed(&set)),
        (true, 0) => "The driver does not wait here.".to_owned(),
        (true, 1) => format!("Nothing waits here: {} is not set.", not_set[0]),
        (true, _) => format!("Nothing waits here: {} are not set.", listed(&not_set)),
    }
}

/// `None` if the fix does not help this result.
fn remedy(cycle: &Cycle, finding: &Finding, fix: &Fix, intervals: &[Interval]) -> Option<String> {
    let after = Some(fix.status_after(finding.subject)).filter(|after| *after < finding.status)?;
    let is_within = |value: usize| {
        let holds_it = |pause: &&Pause| matches!(&pause.cause, WaitOrigin::Values(indexes) if indexes.contains(&value));
        pauses_within(cycle, intervals).iter().any(holds_it)
    };
    let mut changes: Vec<_> = fix.changes.iter().filter(|change| is_within(change.value)).collect();
    if changes.is_empty() {
        // The help comes through a fallback, from a wait in another row.
        changes = fix.changes.iter().collect();
    }
    let changes = listed(&changes.iter().map(|change| change.in_words(cycle.configuration)).collect::<Vec<_>>());
    Some(match after {
        Status::Marginal => format!("With {changes}, it holds for some ramps. No value holds for all."),
        Status::Waived => format!("With {changes}, the datasheet's fallback covers it."),
        _ if is_needless_after(cycle.panel, finding, fix) => format!("With {changes}, it is no longer needed."),
        _ => format!("{} holds with {changes}.", finding.id),
    })
}

/// Whether this is a fallback whose parts all meet their own limits after the fix.
fn is_needless_after(panel: &Panel, finding: &Finding, fix: &Fix) -> bool {
    let Subject::Sum(at) = finding.subject else { return false };
    let total = &panel.totals()[at];
    total.fallback && total.parts.iter().all(|part| fix.status_after(Subject::Parameter(*part)) == Status::Pass)
}

fn no_remedy(cycle: &Cycle, finding: &Finding, intervals: &[Interval]) -> String {
    let is_changeable = |pause: &&Pause| match &pause.cause {
        WaitOrigin::Values(indexes) => indexes.iter().any(|at| cycle.configuration.values[*at].changeable),
        _ => false,
    };
    let has_property = pauses_within(cycle, intervals).iter().any(is_changeable);
    let verdict = match (finding.status, has_property) {
        (Status::Marginal, true) => {
            "No value holds for every ramp and every other row. State the ramps, or measure it."
        }
        (Status::Marginal, false) => "No property changes it. State the ramps, or measure it.",
        (_, true) => "No value can fix it without breaking another limit.",
        (_, false) => "No property can fix it.",
    };
    format!("{verdict} {}", advice_within(cycle, intervals)).trim_end().to_owned()
}

/// What the driver's model says of its own waits in the intervals. One that takes time says the most.
fn advice_within(cycle: &Cycle, intervals: &[Interval]) -> String {
    let own_waits = pauses_within(cycle, intervals).into_iter().filter_map(|pause| match &pause.cause {
        WaitOrigin::Driver(wait) => Some(wait),
        _ => None,
    });
    own_waits
        .rev()
        .max_by_key(|wait| (wait.time, wait.only_with.is_none()))
        .map(|wait| wait.advice.to_owned())
        .unwrap_or_default()
}
