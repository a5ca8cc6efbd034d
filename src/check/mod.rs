//! Timelines in, a [`Report`] out. This is the one judge of plans, captures and boards' configurations.
//!
//! Start at [`judge_cycle`], which lists the kinds of result. Each has a file: `intervals` for the datasheet's rows and
//! sums, `rules` for what may be on while what is off, `signals` for dips and signals that stay off, and `levels` for
//! volts and PWM. A row applies at each of its `switchings` and `commands`, and a `fallback` may excuse it.
//! One that follows an event inside the panel must hold for the `slowest_panel`.
//!
//! Then `coverage` lets one cycle stand in for another, `events` and `causes` say what happened, and `report` holds it
//! all. `words`, `cells` and `account` put it into sentences and tables.
//!
//! To add a kind of rule:
//! 1. If a panel's file states it, add it to `panel::Definition` and check it in `panel/resolve/`.
//! 2. Give it a [`Subject`]. The compiler then shows most places that name or draw a result. Two have a default:
//!    `Report::ids_covered_by` and `signals::keep_supply_rows`.
//! 3. Judge it in a file of its own here, and call that from [`judge_cycle`].

mod account;
mod band;
mod causes;
mod cells;
mod commands;
mod coverage;
mod events;
mod fallback;
mod finding;
mod hidden_misses;
mod intervals;
mod levels;
mod next_capture;
mod report;
mod rules;
mod signals;
mod slowest_panel;
mod spread;
mod status;
mod switchings;
#[cfg(test)]
mod tests;
mod words;

pub use account::Happening;
pub use band::Band;
pub use causes::{Cause, CauseKind};
pub use cells::Cells;
pub use fallback::Fallback;
pub use finding::{Amount, Demand, Finding, Subject, Unit};
pub use next_capture::NextCapture;
pub use report::{CaptureCycles, Report};
pub use signals::has_only_the_supply;
pub use spread::Spread;
pub use status::Status;
pub use words::listed;

use crate::panel::{Limits, Panel, ParameterId};
use crate::plan::{Plan, Tolerance};
use crate::timeline::Timeline;
use coverage::Coverage;

pub fn plan(plan: &Plan) -> Report {
    let Tolerance { late, ramp_percent } = plan.tolerance;
    let mut report = judge(plan.panel(), &[Timeline::of_plan(plan)]);
    if plan.tolerance != Tolerance::default() {
        report.assumptions.push(format!(
            "Ranges are worst cases: each software delay up to {late} late, each ramp within {ramp_percent} %."
        ));
    }
    report.assumptions.extend(slowest_panel::assumptions(plan));
    report.not_checked.push("The board itself: a plan has no volts, and its ramps are as you set them.".to_owned());
    report
}

/// The cycles of one capture, or of whatever else has no name.
pub fn judge(panel: &Panel, cycles: &[Timeline]) -> Report {
    judge_captures(panel, &[(String::new(), cycles)])
}

/// Captures of one board, each with its name. Their cycles are numbered through from 1.
pub fn judge_captures(panel: &Panel, captures: &[(String, &[Timeline])]) -> Report {
    let timelines: Vec<&Timeline> = captures.iter().flat_map(|(_, cycles)| *cycles).collect();
    let ever_on: Vec<bool> =
        panel.signal_ids().map(|id| timelines.iter().any(|cycle| signals::comes_on(panel, cycle, id))).collect();
    let has_whole_cycle = timelines.iter().any(|timeline| !timeline.supply_only);
    let mut findings = Vec::new();
    for (timeline, cycle) in timelines.iter().zip(1..) {
        let mut own = judge_cycle(panel, timeline, &ever_on);
        if timeline.supply_only {
            signals::keep_supply_rows(panel, &mut own, has_whole_cycle);
        }
        findings.extend(own.into_iter().map(|finding| Finding { cycle, ..finding }));
    }
    coverage::cover(&mut findings);

    let (mut named, mut causes, mut gaps, mut first) = (Vec::new(), Vec::new(), Vec::new(), 1);
    for (name, cycles) in captures {
        let own_causes = causes::find(panel, cycles, first, &mut findings);
        let place = if captures.len() > 1 { format!("{name}: ") } else { String::new() };
        gaps.extend(events::other_gaps(panel, cycles, &own_causes).into_iter().map(|gap| format!("{place}{gap}")));
        causes.extend(own_causes);
        named.push(CaptureCycles { name: name.clone(), cycles: first..first + cycles.len() });
        first += cycles.len();
    }
    let mut report = Report::new(findings, named, causes);
    report.evidence = panel.evidence_caution();
    report.warnings = fallback::cautions(panel, &report.findings);
    report.warnings.extend(gaps);
    report.not_checked = not_checked(panel, &report, &timelines);
    report
}

/// `ever_on` tells, for each signal, whether it comes on in any cycle.
fn judge_cycle(panel: &Panel, timeline: &Timeline, ever_on: &[bool]) -> Vec<Finding> {
    let mut findings = intervals::judge(panel, timeline);
    findings.extend(rules::judge(panel, timeline));
    findings.extend(signals::judge(panel, timeline, ever_on));
    findings.extend(levels::judge(panel, timeline));
    if !has_limits(panel) {
        let finding = Finding::new("limits", Subject::Panel, Status::Unmeasured);
        findings.push(Finding { coverage: Coverage::Stays, ..finding }.explained(
            "The panel's file gives no limit for any row, so there is nothing to pass.".to_owned(),
            "Enter the minimums and maximums from its datasheet.".to_owned(),
        ));
    }
    findings
}

fn has_limits(panel: &Panel) -> bool {
    let rows = panel.parameters.iter().map(|parameter| parameter.limits());
    let sums = panel.totals().iter().filter(|total| !total.fallback).map(|total| total.limits);
    rows.chain(sums).any(|limits| limits != Limits::default())
}

fn not_checked(panel: &Panel, report: &Report, timelines: &[&Timeline]) -> Vec<String> {
    let mut sentences = Vec::new();
    let unmeasured = report.ids_with(Status::Unmeasured);
    if !unmeasured.is_empty() {
        sentences.push(format!("{}: unmeasured.", listed(&unmeasured)));
    }
    let has_no_limit = |id: &_| panel.parameter(*id).limits() == Limits::default();
    let without_limits: Vec<&str> =
        panel.parameter_ids().filter(has_no_limit).map(|id| panel.parameter(id).id.as_str()).collect();
    if !without_limits.is_empty() {
        sentences.push(format!("{}: the panel's file gives no limit.", listed(&without_limits)));
    }
    let is_judged = |id: ParameterId| report.findings.iter().any(|finding| finding.subject == Subject::Parameter(id));
    let inside = panel.parameter_ids().filter(|id| panel.is_inside_panel(*id) && !is_judged(*id));
    let inside: Vec<&str> = inside.map(|id| panel.parameter(id).id.as_str()).collect();
    if !inside.is_empty() {
        sentences.push(format!("{}: about events inside the panel, which no probe shows.", listed(&inside)));
    }
    let supply = &panel.signal(panel.supply()).name;
    for (_, cycle) in timelines.iter().zip(1..).filter(|(timeline, _)| timeline.supply_only) {
        sentences
            .push(format!("Cycle {cycle}: all rows but those of {supply}. You said that it is a supply-only cycle."));
    }
    sentences.extend(panel.not_checked());
    sentences
}
