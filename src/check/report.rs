//! The results of a check, and the verdict that follows from them.

use std::ops::Range;

use super::{Cause, Finding, Status, Subject};

/// A summary names up to this many results of one status. Of more, it names fewer and counts the rest.
const MOST_NAMED: usize = 5;
const NAMED_OF_MANY: usize = 3;

/// One of the captures that were judged.
#[derive(Debug, Clone, PartialEq)]
pub struct CaptureCycles {
    /// Its files. Empty for a plan.
    pub name: String,
    /// The numbers of its cycles.
    pub cycles: Range<usize>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Report {
    pub verdict: Status,
    /// Cycle by cycle: parameters in the panel's order, then sums, rules, signals and levels.
    pub findings: Vec<Finding>,
    pub cycles: usize,
    pub captures: Vec<CaptureCycles>,
    /// Capture by capture, in order of time.
    pub causes: Vec<Cause>,
    pub warnings: Vec<String>,
    pub assumptions: Vec<String>,
    /// What the verdict says nothing about.
    pub not_checked: Vec<String>,
    /// To be shown with the verdict: which edges are not from the panel's own figure.
    pub evidence: Option<String>,
    summary: String,
}

impl Report {
    pub(super) fn new(findings: Vec<Finding>, captures: Vec<CaptureCycles>, causes: Vec<Cause>) -> Self {
        let mut report = Self {
            verdict: Status::Pass,
            findings,
            cycles: captures.iter().map(|capture| capture.cycles.len()).sum(),
            captures,
            causes,
            warnings: Vec::new(),
            assumptions: Vec::new(),
            not_checked: Vec::new(),
            evidence: None,
            summary: String::new(),
        };
        report.conclude();
        report
    }

    /// This report with its results changed, and the verdict worked out again.
    pub fn revised(mut self, change: impl FnMut(&mut Finding)) -> Self {
        self.findings.iter_mut().for_each(change);
        self.conclude();
        self
    }

    /// Adds that the board's configuration fails, which no capture can make good.
    pub fn fail_for_configuration(&mut self, reason: String) {
        let mut finding = Finding::new("configuration", Subject::Configuration, Status::Fail);
        finding.cycle = self.cycles;
        finding.set_reason(reason);
        self.findings.push(finding);
        self.conclude();
    }

    fn conclude(&mut self) {
        self.verdict = self.counted().map(|finding| finding.status).max().unwrap_or(Status::Unmeasured);
        let parts: Vec<String> = Status::WORST_FIRST.into_iter().filter_map(|status| self.summary_of(status)).collect();
        self.summary = if parts.is_empty() { "Every limit is met".to_owned() } else { parts.join("; ") };
    }

    /// The results that bear on the verdict.
    pub fn counted(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| finding.counts())
    }

    pub fn in_cycle(&self, cycle: usize) -> &[Finding] {
        let first = self.findings.partition_point(|finding| finding.cycle < cycle);
        &self.findings[first..self.findings.partition_point(|finding| finding.cycle <= cycle)]
    }

    pub fn find(&self, subject: Subject, cycle: usize) -> Option<&Finding> {
        self.in_cycle(cycle).iter().find(|finding| finding.subject == subject)
    }

    /// The capture that holds a cycle, as an index into [`Self::captures`].
    pub fn capture_of(&self, cycle: usize) -> usize {
        self.captures.partition_point(|capture| capture.cycles.end <= cycle).min(self.captures.len().saturating_sub(1))
    }

    /// The files that a cycle is from.
    pub fn files_of(&self, cycle: usize) -> &str {
        self.captures.get(self.capture_of(cycle)).map_or("", |capture| &capture.name)
    }

    /// Such as `cycle 2 (b.csv)`. The parts that could be no other are left out.
    pub fn place_of(&self, cycle: usize) -> String {
        match (self.captures.len(), self.cycles) {
            (_, 0 | 1) => String::new(),
            (1, _) => format!("cycle {cycle}"),
            (captures, cycles) if captures == cycles => self.files_of(cycle).to_owned(),
            _ => format!("cycle {cycle} ({})", self.files_of(cycle)),
        }
    }

    pub fn cycle_verdict(&self, cycle: usize) -> Status {
        self.in_cycle(cycle).iter().map(|finding| finding.status).max().unwrap_or(Status::Unmeasured)
    }

    /// As [`Self::cycle_verdict`], without the results that other cycles cover.
    pub fn counted_verdict(&self, cycle: usize) -> Status {
        let counted = self.in_cycle(cycle).iter().filter(|finding| finding.counts());
        counted.map(|finding| finding.status).max().unwrap_or(Status::Unmeasured)
    }

    /// The cycle with the worst result that counts, and of those the one with the least margin.
    pub fn worst_cycle(&self) -> usize {
        self.findings.iter().rev().max_by_key(|finding| finding.badness()).map_or(1, |finding| finding.cycle)
    }

    /// The ids of the results that count and have this status, each once.
    pub fn ids_with(&self, status: Status) -> Vec<&str> {
        let mut ids: Vec<&str> = Vec::new();
        for finding in self.counted().filter(|finding| finding.status == status) {
            if !ids.contains(&finding.id.as_str()) {
                ids.push(&finding.id);
            }
        }
        ids
    }

    /// The ids of the rows, sums and rules that one capture measures, wholly or in part.
    pub fn ids_covered_by(&self, capture: usize) -> Vec<&str> {
        let mut ids: Vec<&str> = Vec::new();
        for finding in self.captures[capture].cycles.clone().flat_map(|cycle| self.in_cycle(cycle)) {
            let is_measured = match finding.subject {
                Subject::Parameter(_) | Subject::Rule(_) => finding.status != Status::Unmeasured,
                Subject::Sum(_) => finding.value.is_some(),
                _ => false,
            };
            if is_measured && !ids.contains(&finding.id.as_str()) {
                ids.push(&finding.id);
            }
        }
        ids
    }

    /// Such as `T3 (cycle 2) fails; T1, T6 are unmeasured`.
    pub fn summary(&self) -> &str {
        &self.summary
    }

    fn summary_of(&self, status: Status) -> Option<String> {
        let ids = self.ids_with(status);
        let verb = match (status, ids.len()) {
            (_, 0) | (Status::Pass, _) => return None,
            (Status::Fail, 1) => "fails".to_owned(),
            (Status::Fail, _) => "fail".to_owned(),
            (_, 1) => format!("is {status}"),
            (_, _) => format!("are {status}"),
        };
        let named = if ids.len() > MOST_NAMED { NAMED_OF_MANY } else { ids.len() };
        let names: Vec<String> = ids[..named].iter().map(|id| self.with_its_cycles(id, status)).collect();
        let more = if ids.len() > named { format!(" and {} more", ids.len() - named) } else { String::new() };
        Some(format!("{}{more} {verb}", names.join(", ")))
    }

    /// One cycle's table may show a pass for what fails in another, so the summary says where.
    fn with_its_cycles(&self, id: &str, status: Status) -> String {
        let cycles: Vec<usize> =
            self.counted().filter(|it| it.status == status && it.id == id).map(|it| it.cycle).collect();
        match cycles[..] {
            _ if cycles.len() == self.cycles => id.to_owned(),
            [only] => format!("{id} (cycle {only})"),
            _ => format!("{id} ({} cycles)", cycles.len()),
        }
    }
}
