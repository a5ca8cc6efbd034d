//! Judges parameters and their sums, the fallback among them.

use super::{Finding, Report, Status, Subject, reasons};
use crate::measure::{Timeline, Unseen};
use crate::panel::{Interval, Limits, Panel, Total};
use crate::time::{Bounds, Span, Time};

/// What a fallback sum is doing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fallback {
    NotNeeded,
    Covers,
    Fails,
    /// A part misses, and the sum's range leaves it open.
    Open,
}

impl Fallback {
    pub fn of(panel: &Panel, report: &Report, sum: usize, cycle: usize) -> Self {
        let status = |subject| report.find(subject, cycle).map(|finding| finding.status);
        let waives =
            panel.totals()[sum].parts.iter().any(|part| status(Subject::Parameter(*part)) == Some(Status::Waived));
        match status(Subject::Sum(sum)) {
            Some(Status::Pass) if waives => Self::Covers,
            Some(Status::Pass) => Self::NotNeeded,
            Some(Status::Fail) => Self::Fails,
            _ => Self::Open,
        }
    }
}

pub fn judge(panel: &Panel, timeline: &Timeline) -> Vec<Finding> {
    let parameter = |id| {
        let blank = Finding::new(&panel.parameter(id).id, Subject::Parameter(id), Status::Pass);
        against_limits(panel, timeline, blank, &[panel.interval(id)], panel.parameter(id).limits())
    };
    let mut findings: Vec<Finding> = panel.parameter_ids().map(parameter).collect();
    let missed: Vec<bool> = findings.iter().map(|finding| finding.status == Status::Fail).collect();
    for (at, total) in panel.totals().iter().enumerate() {
        let parts: Vec<Interval> = total.parts.iter().map(|part| panel.interval(*part)).collect();
        let mut sum = against_limits(
            panel,
            timeline,
            Finding::new(&total.id, Subject::Sum(at), Status::Pass),
            &parts,
            total.limits,
        );
        if total.fallback {
            apply_fallback(total, &mut sum, &missed, &mut findings);
        }
        findings.push(sum);
    }
    findings
}

fn against_limits(
    panel: &Panel,
    timeline: &Timeline,
    mut finding: Finding,
    parts: &[Interval],
    limits: Limits,
) -> Finding {
    let edges = || parts.iter().flat_map(|part| [part.from, part.to]);
    let signals = || edges().map(|edge| panel.edge(edge).signal);
    let unseen = |wanted: fn(Unseen) -> bool| edges().find(|edge| timeline.edge(*edge).time.is_err_and(wanted));
    (finding.value, finding.bounds) = timeline.sum(parts.iter().copied());
    finding.status = Status::of(finding.bounds, limits.allowed());
    finding.margin = limits.margin(finding.bounds);
    finding.span =
        edges().filter_map(|edge| timeline.edge(edge).time.ok()).map(|time| Span::new(time, time)).reduce(Span::union);

    let hidden_ramp = signals()
        .next()
        .filter(|signal| timeline.signal(*signal).ramp_hidden && parts.iter().all(|part| panel.is_ramp(*part)));
    let stuck = unseen(|why| matches!(why, Unseen::NeverFell(_)));
    let blind = signals().find_map(|signal| Some((signal, *timeline.signal(signal).blind.first()?)));
    if limits == Limits::default() {
        finding.value = finding.value.filter(|_| hidden_ramp.is_none());
        finding.reason = "The datasheet sets no limit.".to_owned();
    } else if let Some(signal) = hidden_ramp {
        let longest = timeline.sum(parts.iter().copied()).1.high.filter(|_| finding.value.is_some());
        finding.bounds = Bounds { low: Some(Time::ZERO), high: longest };
        (finding.status, finding.value, finding.margin) = (Status::Unmeasured, None, None);
        finding.reason = reasons::hidden_ramp(panel, signal);
    } else if let Some(edge) = stuck.filter(|edge| limits.max.is_some() || parts.iter().any(|part| part.from == *edge))
    {
        (finding.status, finding.margin) = (Status::Fail, finding.margin.filter(|margin| *margin < Time::ZERO));
        finding.reason = reasons::unseen(panel, timeline, edge);
    } else if let Some(edge) = unseen(|why| why == Unseen::NeverOn) {
        // "At least 200 ms later" is not met by never coming at all.
        finding.status = finding.status.max(Status::Unmeasured);
        (finding.margin, finding.reason) = (None, reasons::unseen(panel, timeline, edge));
    } else if let Some(edge) = unseen(|why| why == Unseen::StartedHigh).filter(|_| finding.status != Status::Pass) {
        finding.reason = reasons::unseen(panel, timeline, edge);
    } else if let Some((signal, gap)) = blind.filter(|_| finding.status == Status::Pass) {
        (finding.status, finding.excusable) = (Status::Unmeasured, false);
        finding.reason = reasons::blind(panel, signal, gap);
    } else if let Some(edge) = unseen(|why| why == Unseen::Rebounds).filter(|_| finding.status == Status::Unmeasured) {
        // This cycle has a fault that another one's off time does not undo.
        (finding.excusable, finding.reason) = (false, reasons::unseen(panel, timeline, edge));
    } else {
        finding.reason = match (finding.status, unseen(|why| why == Unseen::NotProbed).or(unseen(|_| true))) {
            (Status::Unmeasured, Some(edge)) => reasons::unseen(panel, timeline, edge),
            (Status::Pass, _) => String::new(),
            _ => reasons::outside(panel, timeline, &finding, parts, limits),
        };
    }
    finding
}

fn apply_fallback(total: &Total, sum: &mut Finding, missed: &[bool], findings: &mut [Finding]) {
    let parts: Vec<usize> = total.parts.iter().map(|part| part.0).filter(|part| missed[*part]).collect();
    if parts.is_empty() {
        (sum.status, sum.margin) = (Status::Pass, None);
        sum.reason = "Not needed: no part of it fails its own limit.".to_owned();
        return;
    }
    let names = parts.iter().map(|part| findings[*part].id.as_str()).collect::<Vec<_>>().join(" and ");
    let stands = format!("{} is {} and must be {}", total.id, reasons::value_in_words(sum), total.limits);
    let (status, outcome) = match sum.status {
        Status::Pass => (Status::Waived, format!("The fallback covers this: {stands}. {}", total.caution)),
        Status::Fail => (Status::Fail, format!("The fallback does not cover this: {stands}.")),
        open if sum.value.is_some() && sum.margin.is_none() => (open, "The fallback cannot be judged.".to_owned()),
        open => (open, format!("The fallback may or may not cover this: {stands}.")),
    };
    sum.reason = match sum.status {
        Status::Pass => format!("It covers the miss of {names}. {}", total.caution).trim().to_owned(),
        Status::Fail => {
            format!("{stands} to cover the miss of {names}. Bring {names} inside its own limit, or lengthen the sum.")
        }
        _ => format!("It is needed for the miss of {names}. {}", sum.reason),
    };
    // A miss that is known here is not undone by a good cycle elsewhere.
    sum.excusable = false;
    for part in parts {
        let finding = &mut findings[part];
        (finding.status, finding.excusable) = (finding.status.min(status), false);
        finding.reason = match finding.reason.split_once(". ") {
            Some((what, remedy)) => format!("{what}. {} {remedy}", outcome.trim()),
            None => format!("{} {}", finding.reason, outcome.trim()),
        };
    }
}
