//! The sentences that stand at the top of every export: its title, and what the user must know before using it.

use super::GENERATOR;
use crate::check::{Finding, Report, Status};
use crate::plan::Plan;

pub struct ExportNotes {
    pub title: String,
    /// Why the plan fails. Empty unless the export was forced.
    pub failures: Vec<String>,
    pub waivers: Vec<String>,
    /// Limits that the target cannot meet, each with what to do about it.
    pub cautions: Vec<String>,
    /// The plan's tolerances, the edges that are not from the panel's own figure, and what is not checked.
    pub assumptions: Vec<String>,
    /// The lines of the plan's own notes.
    pub from_user: Vec<String>,
}

impl ExportNotes {
    pub fn new(plan: &Plan, report: &Report) -> Self {
        let mut failures = Vec::new();
        let mut waivers = Vec::new();
        for finding in &report.findings {
            match finding.status {
                Status::Pass => {}
                Status::Waived => waivers.push(reason_with_id(finding)),
                Status::Unmeasured | Status::Marginal | Status::Fail => failures.push(reason_with_id(finding)),
            }
        }
        let not_checked = plan.panel().not_checked().into_iter().map(|what| format!("Not checked: {what}"));
        let board = if plan.name.trim().is_empty() { String::new() } else { format!(" on {}", plan.name.trim()) };
        Self {
            title: format!("Power sequence of {}{board}", plan.panel().title()),
            failures,
            waivers,
            cautions: Vec::new(),
            assumptions: report.assumptions.iter().chain(&report.evidence).cloned().chain(not_checked).collect(),
            from_user: plan.notes.lines().map(str::trim).filter(|line| !line.is_empty()).map(str::to_owned).collect(),
        }
    }

    /// The first thing that a forced export says.
    pub fn forced(&self) -> Option<String> {
        let alarm = "THIS PLAN FAILS ITS DATASHEET, AND WAS EXPORTED BY FORCE.";
        (!self.failures.is_empty()).then(|| format!("{alarm} {}", self.failures.join(" ")))
    }

    /// What the command line and the window show beside the exported text.
    pub fn all_cautions(&self) -> Vec<String> {
        self.forced().into_iter().chain(self.waived()).chain(self.cautions.clone()).collect()
    }

    pub fn waived(&self) -> impl Iterator<Item = String> {
        self.waivers.iter().map(|waiver| format!("Waived: {waiver}"))
    }

    /// The paragraphs of the comment at the top of a file. `usage` says what to do with the file.
    pub fn paragraphs(&self, usage: &[&str]) -> Vec<String> {
        let mut all = Vec::from_iter(self.forced());
        all.push(format!("{}. Written by {GENERATOR}: to change it, change the plan and export again.", self.title));
        all.extend(self.from_user.iter().map(|note| format!("Note: {note}")));
        all.extend(usage.iter().map(|text| (*text).to_owned()));
        all.extend(self.waived());
        all.extend(self.cautions.iter().map(|caution| format!("CAUTION: {caution}")));
        all.extend(self.assumptions.clone());
        all
    }
}

/// Most reasons begin with the id of their row. The others are given it.
fn reason_with_id(finding: &Finding) -> String {
    let reason = finding.reason.to_string();
    if reason.starts_with(&format!("{} ", finding.id)) { reason } else { format!("{}: {reason}", finding.id) }
}
