//! A fallback sum, such as T3+T5+T6. It applies only when one of its parts misses its own limit, and then excuses that.

use super::coverage::Coverage;
use super::{Finding, Report, Status, Subject, words};
use crate::panel::{Panel, ParameterId, Total};
use crate::timeline::Unseen;

/// What a fallback sum is doing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fallback {
    NotNeeded,
    Covers,
    Fails,
    /// A part misses, and the sum's range leaves it open.
    Open,
    /// Neither the sum nor any of its parts was measured.
    Unmeasured,
}

impl Fallback {
    /// `sum` is an index into [`Panel::totals`].
    pub fn of(panel: &Panel, report: &Report, sum: usize, cycle: usize) -> Self {
        let status = |subject| report.find(subject, cycle).map(|finding| finding.status);
        let is_waived = |part: &_| status(Subject::Parameter(*part)) == Some(Status::Waived);
        let is_unmeasured = |part: &_| status(Subject::Parameter(*part)) == Some(Status::Unmeasured);
        let parts = &panel.totals()[sum].parts;
        let is_needed = report.find(Subject::Sum(sum), cycle).is_some_and(|sum| sum.margin.is_some());
        match status(Subject::Sum(sum)) {
            Some(Status::Pass) if parts.iter().any(is_waived) || is_needed => Self::Covers,
            Some(Status::Pass) => Self::NotNeeded,
            Some(Status::Fail) => Self::Fails,
            Some(Status::Unmeasured) if parts.iter().all(is_unmeasured) => Self::Unmeasured,
            _ => Self::Open,
        }
    }
}

/// `rows` and `missed` are by parameter. `missed` is as it was before any fallback. Of each list in `hidden`, one
/// row misses.
pub(super) fn apply(
    total: &Total,
    sum: &mut Finding,
    missed: &[bool],
    hidden: &[Vec<ParameterId>],
    rows: &mut [Finding],
) {
    let misses: Vec<usize> = total.parts.iter().map(|part| part.0).filter(|part| missed[*part]).collect();
    let stands = format!("{} is {} and must be {}", total.id, words::value(sum), total.limits);
    if misses.is_empty() {
        if let Some(chain) = hidden.iter().find(|chain| chain.iter().all(|row| total.parts.contains(row))) {
            let names = words::listed(&chain.iter().map(|row| rows[row.0].id.as_str()).collect::<Vec<_>>());
            let found = format!("One of {names} misses its own limit, so the fallback is needed: {stands}.");
            *sum = Finding { coverage: Coverage::Stays, ..sum.clone() }.explained(found, String::new());
            return;
        }
        let has_bad_probe =
            |row: &Finding| row.ends.iter().flatten().any(|end| matches!(end.time, Err(Unseen::BadProbe(_))));
        let is_unseen = |finding: &Finding| finding.status == Status::Unmeasured;
        let is_all_unseen = is_unseen(sum) && total.parts.iter().all(|part| is_unseen(&rows[part.0]));
        if !is_all_unseen && !total.parts.iter().any(|part| has_bad_probe(&rows[part.0])) {
            (sum.status, sum.margin) = (Status::Pass, None);
            let parts = total.parts.iter().map(|part| &rows[part.0]);
            let unseen: Vec<&str> = parts.filter(|row| is_unseen(row)).map(|row| row.id.as_str()).collect();
            let found = match unseen.as_slice() {
                [] => "Not needed: no part of it fails its own limit.".to_owned(),
                unseen => format!(
                    "Not needed so far: no measured part fails its own limit. This cycle does not measure {}.",
                    words::listed(unseen)
                ),
            };
            *sum = sum.clone().explained(found, String::new());
        }
        return;
    }
    let names = words::listed(&misses.iter().map(|part| rows[*part].id.as_str()).collect::<Vec<_>>());
    let cannot_be_judged = sum.value.is_some() && sum.margin.is_none();
    let (status_of_misses, outcome) = match sum.status {
        Status::Pass => (Status::Waived, format!("The fallback covers this: {stands}. {}", total.caution)),
        Status::Fail => (Status::Fail, format!("The fallback does not cover this: {stands}.")),
        open if cannot_be_judged => (open, "The fallback cannot be judged.".to_owned()),
        open => (open, format!("The fallback may or may not cover this: {stands}.")),
    };
    let (found, advice) = match sum.status {
        Status::Pass => (format!("It covers the miss of {names}."), total.caution.clone()),
        Status::Fail => (
            format!("{stands} to cover the miss of {names}."),
            format!("Bring {names} inside its own limit, or lengthen the sum."),
        ),
        _ => (format!("It is needed for the miss of {names}."), sum.reason.clone()),
    };
    *sum = sum.clone().explained(found, advice);
    // A miss that is known here is not undone by a good cycle elsewhere.
    sum.coverage = Coverage::Stays;
    sum.places.clone_from(&rows[misses[0]].places);
    for part in misses {
        let row = &mut rows[part];
        (row.status, row.coverage) = (row.status.min(status_of_misses), Coverage::Stays);
        row.explain(|explanation| explanation.fallback.clone_from(&outcome));
    }
}

/// The caution of each fallback that has waived a row.
pub(super) fn cautions(panel: &Panel, findings: &[Finding]) -> Vec<String> {
    let waives = |total: &&Total| {
        let is_part = |finding: &Finding| total.parts.iter().any(|part| finding.subject == Subject::Parameter(*part));
        !total.caution.is_empty() && findings.iter().any(|finding| finding.status == Status::Waived && is_part(finding))
    };
    panel.totals().iter().filter(waives).map(|total| format!("{}: {}", total.id, total.caution)).collect()
}
