//! What every export says of itself before its figures: what it is, and what to beware of.

use super::GENERATOR;
use crate::check::{Report, Status};
use crate::plan::Plan;

pub struct Preface {
    pub title: String,
    /// Empty unless the export was forced.
    pub failures: Vec<String>,
    pub waivers: Vec<String>,
    /// What the target cannot honour, each with the way round it.
    pub cautions: Vec<String>,
    /// The plan's tolerances, and the edges that are not from the panel's own figure.
    pub assumptions: Vec<String>,
    pub notes: Vec<String>,
}

impl Preface {
    pub fn new(plan: &Plan, report: &Report) -> Self {
        let reasons = |wanted: fn(Status) -> bool| {
            let findings = report.findings.iter().filter(|finding| wanted(finding.status));
            let sentences = findings.map(|finding| match finding.reason.starts_with(&format!("{} ", finding.id)) {
                true => finding.reason.clone(),
                false => format!("{}: {}", finding.id, finding.reason),
            });
            sentences.collect()
        };
        let board = if plan.name.trim().is_empty() { String::new() } else { format!(" on {}", plan.name.trim()) };
        Self {
            title: format!("Power sequence of {}{board}", plan.panel().title()),
            failures: reasons(|status| status > Status::Waived),
            waivers: reasons(|status| status == Status::Waived),
            cautions: Vec::new(),
            assumptions: report.assumptions.iter().chain(&report.evidence).cloned().collect(),
            notes: plan.notes.lines().map(str::trim).filter(|line| !line.is_empty()).map(str::to_owned).collect(),
        }
    }

    /// The first thing that a forced export says.
    pub fn forced(&self) -> Option<String> {
        let alarm = "THIS PLAN FAILS ITS DATASHEET, AND WAS EXPORTED BY FORCE.";
        (!self.failures.is_empty()).then(|| format!("{alarm} {}", self.failures.join(" ")))
    }

    pub fn all_cautions(&self) -> Vec<String> {
        self.forced().into_iter().chain(self.waived()).chain(self.cautions.clone()).collect()
    }

    pub fn waived(&self) -> impl Iterator<Item = String> {
        self.waivers.iter().map(|waiver| format!("Waived: {waiver}"))
    }

    /// All of it, for a comment. `usage` says what to do with the file.
    pub fn paragraphs(&self, usage: &[&str]) -> Vec<String> {
        let mut all = Vec::from_iter(self.forced());
        all.push(format!("{}. Written by {GENERATOR}: to change it, change the plan and export again.", self.title));
        all.extend(self.notes.iter().map(|note| format!("Note: {note}")));
        all.extend(usage.iter().map(|text| (*text).to_owned()));
        all.extend(self.waived());
        all.extend(self.cautions.iter().map(|caution| format!("CAUTION: {caution}")));
        all.extend(self.assumptions.clone());
        all
    }
}
