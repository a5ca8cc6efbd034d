//! The results of a check, and the verdict that follows from them.

use std::collections::HashSet;

use super::Status;
use crate::measure::Reading;
use crate::panel::{ParameterId, SignalId};
use crate::time::{Bounds, Span, Time};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Parameter(ParameterId),
    /// An index into [`crate::panel::Panel::totals`].
    Sum(usize),
    /// An index into [`crate::panel::Panel::state_rules`].
    Rule(usize),
    Level(SignalId),
}

/// A value that is not a time, beside its limits.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Amount {
    pub reading: Reading,
    pub unit: &'static str,
    pub min: Option<f64>,
    pub max: Option<f64>,
}

impl Amount {
    pub fn margin(self) -> Option<f64> {
        let (above, below) = (self.min.map(|min| self.reading.low - min), self.max.map(|max| max - self.reading.high));
        above.into_iter().chain(below).reduce(f64::min).filter(|margin| margin.is_finite())
    }

    /// A number with this unit, to the precision that a bench gives.
    pub fn text(self, number: f64) -> String {
        let (number, unit, decimals) = match self.unit {
            "V" => (number, "V", 100.0),
            "Hz" if number.abs() >= 1e3 => (number / 1e3, "kHz", 1000.0),
            unit => (number, unit, 10.0),
        };
        format!("{} {unit}", (number * decimals).round() / decimals + 0.0)
    }
}

/// One result, in one cycle.
#[derive(Debug, Clone, PartialEq)]
pub struct Finding {
    pub id: String,
    pub subject: Subject,
    /// Counted from 1.
    pub cycle: usize,
    pub status: Status,
    /// The time between the edges as they show.
    pub value: Option<Time>,
    /// Where the true value lies.
    pub bounds: Bounds,
    /// From the worse end of `bounds` to the nearer limit.
    pub margin: Option<Time>,
    pub amount: Option<Amount>,
    /// What happened, and what to change or probe. Empty for a plain pass.
    pub reason: String,
    /// Where to look.
    pub span: Option<Span>,
    /// It is unmeasured only for want of data, so a measurement in another cycle will do.
    pub(super) excusable: bool,
}

impl Finding {
    pub(super) fn new(id: &str, subject: Subject, status: Status) -> Self {
        Self {
            id: id.to_owned(),
            subject,
            cycle: 1,
            status,
            value: None,
            bounds: Bounds::UNKNOWN,
            margin: None,
            amount: None,
            reason: String::new(),
            span: None,
            excusable: true,
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Report {
    pub verdict: Status,
    /// Cycle by cycle: parameters in the panel's order, then sums, rules and levels.
    pub findings: Vec<Finding>,
    pub cycles: usize,
    pub warnings: Vec<String>,
    pub assumptions: Vec<String>,
    /// To be shown with the verdict: which edges are not from the panel's own figure.
    pub evidence: Option<String>,
    measured_ids: HashSet<String>,
    summary: String,
}

impl Report {
    pub(super) fn new(
        findings: Vec<Finding>,
        cycles: usize,
        warnings: Vec<String>,
        assumptions: Vec<String>,
        evidence: Option<String>,
    ) -> Self {
        let measured = findings.iter().filter(|finding| finding.status != Status::Unmeasured);
        let measured_ids = measured.map(|finding| finding.id.clone()).collect();
        let mut report = Self {
            verdict: Status::Pass,
            findings,
            cycles,
            warnings,
            assumptions,
            evidence,
            measured_ids,
            summary: String::new(),
        };
        report.verdict = report.counted().map(|finding| finding.status).max().unwrap_or(Status::Unmeasured);
        report.summary = report.summarize();
        report
    }

    /// Whether it bears on the verdict. What one cycle measures is not held unmeasured for another.
    pub fn counts(&self, finding: &Finding) -> bool {
        !(finding.status == Status::Unmeasured && finding.excusable && self.measured_ids.contains(&finding.id))
    }

    pub fn counted(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| self.counts(finding))
    }

    pub fn in_cycle(&self, cycle: usize) -> &[Finding] {
        let first = self.findings.partition_point(|finding| finding.cycle < cycle);
        &self.findings[first..self.findings.partition_point(|finding| finding.cycle <= cycle)]
    }

    pub fn find(&self, subject: Subject, cycle: usize) -> Option<&Finding> {
        self.in_cycle(cycle).iter().find(|finding| finding.subject == subject)
    }

    pub fn cycle_verdict(&self, cycle: usize) -> Status {
        self.in_cycle(cycle).iter().map(|finding| finding.status).max().unwrap_or(Status::Unmeasured)
    }

    /// The cycle with the worst result that counts, and of those the one with the least margin.
    pub fn worst_cycle(&self) -> usize {
        self.counted().min_by_key(|finding| finding.badness()).map_or(1, |finding| finding.cycle)
    }

    /// Such as `T3 (cycle 2) fails; T1, T6 are unmeasured`.
    pub fn summary(&self) -> &str {
        &self.summary
    }

    fn summarize(&self) -> String {
        let part = |status: Status| {
            let mut ids: Vec<&str> = Vec::new();
            for finding in self.counted().filter(|finding| finding.status == status) {
                if !ids.contains(&finding.id.as_str()) {
                    ids.push(&finding.id);
                }
            }
            let verb = match (status, ids.len()) {
                (_, 0) | (Status::Pass, _) => return None,
                (Status::Fail, 1) => "fails".to_owned(),
                (Status::Fail, _) => "fail".to_owned(),
                (_, count) => format!("{} {status}", if count == 1 { "is" } else { "are" }),
            };
            // One cycle's table may show a pass for what fails in another.
            let with_cycles = |id: &&str| {
                let mut cycles = self.counted().filter(|f| f.status == status && f.id == *id).map(|f| f.cycle);
                match (cycles.next(), cycles.count()) {
                    (Some(only), 0) if self.cycles > 1 => format!("{id} (cycle {only})"),
                    (_, more) if more + 1 < self.cycles => format!("{id} ({} cycles)", more + 1),
                    _ => (*id).to_owned(),
                }
            };
            let (count, shown) = (ids.len(), if ids.len() > 5 { 3 } else { 5 });
            let ids: Vec<String> = ids.iter().take(shown).map(with_cycles).collect();
            let more = if count > shown { format!(" and {} more", count - shown) } else { String::new() };
            let named = ids.join(", ") + &more;
            Some(format!("{named} {verb}"))
        };
        let parts: Vec<String> = Status::WORST_FIRST.into_iter().filter_map(part).collect();
        if parts.is_empty() { "Every limit is met".to_owned() } else { parts.join("; ") }
    }
}

impl Finding {
    /// Least for the worst.
    pub(super) fn badness(&self) -> (std::cmp::Reverse<Status>, Time) {
        (std::cmp::Reverse(self.status), self.margin.unwrap_or(Time::LIMIT))
    }
}
