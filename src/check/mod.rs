//! Edges, turned into a report. This is the one judge of plans and captures alike.

mod band;
mod intervals;
mod levels;
mod reasons;
mod report;
mod row;
mod rules;
mod spread;
mod status;
#[cfg(test)]
mod tests;

pub use band::Band;
pub use intervals::Fallback;
pub use report::{Amount, Finding, Report, Subject};
pub use row::Row;
pub use spread::Spread;
pub use status::Status;

use crate::measure::{Measurement, Timeline};
use crate::panel::Panel;
use crate::plan::{Plan, Tolerance};

pub fn plan(plan: &Plan) -> Report {
    let Tolerance { late, ramp_percent } = plan.tolerance;
    let worst_case =
        format!("Ranges are worst cases: each software delay up to {late} late, each ramp within {ramp_percent} %.");
    let assumptions = Vec::from_iter((plan.tolerance != Tolerance::default()).then_some(worst_case));
    judge(plan.panel(), &[Timeline::of_plan(plan)], Vec::new(), assumptions)
}

pub fn capture(panel: &Panel, measurement: &Measurement) -> Report {
    judge(panel, &measurement.cycles, measurement.warnings.clone(), measurement.assumptions.clone())
}

pub fn judge(panel: &Panel, cycles: &[Timeline], mut warnings: Vec<String>, assumptions: Vec<String>) -> Report {
    let mut findings = Vec::new();
    for (at, timeline) in cycles.iter().enumerate() {
        let all = intervals::judge(panel, timeline).into_iter().chain(rules::judge(panel, timeline));
        findings.extend(all.chain(levels::judge(panel, timeline)).map(|finding| Finding { cycle: at + 1, ..finding }));
    }
    for total in panel.totals().iter().filter(|total| !total.caution.is_empty()) {
        let is_part = |finding: &Finding| total.parts.iter().any(|part| finding.subject == Subject::Parameter(*part));
        if findings.iter().any(|finding| finding.status == Status::Waived && is_part(finding)) {
            warnings.push(format!("{}: {}", total.id, total.caution));
        }
    }
    Report::new(findings, cycles.len(), warnings, assumptions, panel.evidence_caution())
}
