//! A configuration passes only what it guarantees. This lowers the judge's results where a timeline alone says too much.

use super::intervals_of;
use crate::check::{self, Finding, Report, Status, Subject};
use crate::firmware::{Cycle, Pause};
use crate::panel::{Interval, Panel, SignalId};
use crate::time::Time;

/// Why a result is not what its range alone would make it. The first that applies counts.
#[derive(Clone, Copy)]
pub enum Obstacle<'a> {
    /// The driver switches these two edges the wrong way round.
    WrongOrder(Interval),
    /// The file does not switch this signal.
    NotSwitched(SignalId),
    /// The row is a ramp.
    Ramp(SignalId),
    /// The file does not decide how long this pause takes.
    Open(&'a Pause),
    /// Something else can keep this signal on, for the reason that is given.
    Shared(SignalId, &'a str),
    /// The row limits the off time from above, and the file gives only its least.
    LongestOffTime,
}

pub fn judge(cycle: &Cycle) -> Report {
    let mut undecided = Vec::new();
    let mut report = check::judge(cycle.panel, &[cycle.timeline()]).revised(|finding| {
        let by_range = finding.status;
        // Results are drawn on a plan with visible ramps, not on these instant ones.
        finding.ends = None;
        let limits = finding.subject.limits(cycle.panel);
        let is_short = finding.value.zip(limits.allowed().low).is_some_and(|(value, least)| value < least);
        match (obstacle(cycle, finding), finding.status) {
            (Some(Obstacle::WrongOrder(_)), _) => finding.status = Status::Fail,
            (Some(Obstacle::Open(_)), Status::Marginal) => finding.status = Status::Unmeasured,
            // A sleep that runs long or a slow ramp may reach the minimum, but nothing guarantees it.
            (_, Status::Marginal) if is_short => finding.status = Status::Fail,
            (Some(Obstacle::Shared(..) | Obstacle::LongestOffTime), Status::Pass) => {
                finding.status = Status::Unmeasured
            }
            // The judge excuses a command that a capture does not show. A file that does not show it proves nothing.
            (Some(Obstacle::NotSwitched(_)), Status::Pass)
                if limits != Default::default() && matches!(finding.subject, Subject::Parameter(_)) =>
            {
                finding.status = Status::Unmeasured;
            }
            _ => {}
        }
        if open_pause(cycle, finding).is_some() && !matches!(finding.subject, Subject::Rule(_)) {
            (finding.value, finding.bounds.high) = (None, None);
            finding.margin = limits.margin(finding.bounds).filter(|_| finding.status != Status::Unmeasured);
        }
        if finding.status == Status::Unmeasured && by_range != Status::Unmeasured {
            undecided.push(finding.id.clone());
        }
    });
    if !undecided.is_empty() {
        report.not_checked.push(format!("{}: the file does not decide it.", check::listed(&undecided)));
    }
    // A miss is excused no further than its fallback is guaranteed.
    let lowered = report.clone();
    report.revised(|finding| {
        if let Some(fallback) = fallback_for(cycle.panel, finding, &lowered) {
            finding.status = finding.status.max(fallback.status);
        }
    })
}

/// The fallback's result, for a row that misses its own limits and is part of one.
pub fn fallback_for<'a>(panel: &Panel, finding: &Finding, report: &'a Report) -> Option<&'a Finding> {
    let Subject::Parameter(row) = finding.subject else { return None };
    let at = panel.totals().iter().position(|total| total.fallback && total.parts.contains(&row))?;
    let misses = !finding.bounds.meets(panel.parameter(row).limits().allowed());
    report.find(Subject::Sum(at), 1).filter(|_| misses)
}

pub fn obstacle<'a>(cycle: &'a Cycle, finding: &Finding) -> Option<Obstacle<'a>> {
    let panel = cycle.panel;
    let (intervals, limits) = (intervals_of(panel, finding), finding.subject.limits(panel));
    let needs_order = match finding.subject {
        Subject::Rule(_) => true,
        Subject::Parameter(_) => limits.min.is_some_and(|min| min.time >= Time::ZERO),
        _ => false,
    };
    // A row that a fallback covers, or that a plan's slow ramp gives time to spare, holds in spite of the order.
    let has_time_to_spare = finding.status == Status::Pass && finding.bounds.low.is_some_and(|low| low > Time::ZERO);
    let is_proven = has_time_to_spare || finding.status == Status::Waived;
    if let Some(reversed) = intervals.iter().find(|interval| needs_order && !is_proven && cycle.is_reversed(**interval))
    {
        return Some(Obstacle::WrongOrder(*reversed));
    }
    let signals =
        || intervals.iter().flat_map(|interval| [interval.from, interval.to]).map(|edge| panel.edge(edge).signal);
    let is_ramp = !intervals.is_empty() && intervals.iter().all(|interval| panel.is_ramp(*interval));
    if let Some(signal) = signals().next().filter(|_| is_ramp) {
        return Some(Obstacle::Ramp(signal));
    }
    if let Some(signal) =
        signals().find(|signal| !cycle.switches(*signal)).filter(|_| finding.status <= Status::Unmeasured)
    {
        return Some(Obstacle::NotSwitched(signal));
    }
    if let Some(pause) = open_pause(cycle, finding).filter(|_| finding.status != Status::Pass) {
        return Some(Obstacle::Open(pause));
    }
    // What is on for longer cannot break a rule that only needs it to be on.
    let matters = |signal: SignalId| match finding.subject {
        Subject::Rule(at) => panel.state_rules()[at].signals.contains(&signal),
        // A fallback that is not needed has no margin.
        Subject::Sum(_) if finding.margin.is_none() => false,
        _ => limits != Default::default() && signals().any(|own| own == signal),
    };
    for (line, why) in &cycle.configuration.wiring.shared {
        if let Some(signal) = cycle.configuration.signal_of(*line, panel).filter(|signal| matters(*signal))
            && finding.status <= Status::Unmeasured
        {
            return Some(Obstacle::Shared(signal, why));
        }
    }
    let ends_in_next_cycle = intervals.iter().any(|interval| panel.edge(interval.to).next);
    (ends_in_next_cycle && limits.max.is_some() && finding.status <= Status::Unmeasured)
        .then_some(Obstacle::LongestOffTime)
}

/// For a rule, only the gaps that may be too short count.
pub fn doubtful_intervals(cycle: &Cycle, finding: &Finding) -> Vec<Interval> {
    let mut intervals = intervals_of(cycle.panel, finding);
    if let Subject::Rule(_) = finding.subject {
        let timeline = cycle.timeline();
        intervals
            .retain(|gap| cycle.is_reversed(*gap) || timeline.sum([*gap]).1.low.is_some_and(|low| low < Time::ZERO));
    }
    intervals
}

fn open_pause<'a>(cycle: &'a Cycle, finding: &Finding) -> Option<&'a Pause> {
    let within = doubtful_intervals(cycle, finding).into_iter().filter_map(|interval| cycle.pauses_within(interval));
    within.flatten().map(|at| &cycle.schedule.pauses[at]).find(|pause| pause.is_open)
}
