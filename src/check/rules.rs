//! Judges the state rules: some signals may be on only while another is.

use super::reasons::{self, shown};
use super::{Finding, Status, Subject};
use crate::measure::{Moment, Stretch, Timeline};
use crate::panel::{Interval, Kind, Panel, SignalId, StateRule};
use crate::time::{Bounds, Span, Time};

pub fn judge<'a>(panel: &'a Panel, timeline: &'a Timeline) -> impl Iterator<Item = Finding> + 'a {
    panel.state_rules().iter().enumerate().map(move |(at, rule)| {
        let blank = Finding::new(&rule.id, Subject::Rule(at), Status::Pass);
        let each = rule.signals.iter().map(|signal| judge_signal(panel, timeline, rule, *signal, blank.clone()));
        let mut worst = each.rev().max_by_key(|finding| (finding.status, !finding.excusable)).unwrap_or(blank);
        if worst.status == Status::Pass && !timeline.complete {
            worst.status = Status::Unmeasured;
            worst.reason = "It holds in the part that was captured. Capture a whole cycle, from off to off.".to_owned();
        }
        worst
    })
}

fn judge_signal(panel: &Panel, timeline: &Timeline, rule: &StateRule, signal: SignalId, pass: Finding) -> Finding {
    let (inner, outer) = (timeline.signal(signal), timeline.signal(rule.needs));
    let unmeasured = |reason, excusable| Finding { status: Status::Unmeasured, reason, excusable, ..pass.clone() };
    if let Some(missing) = [rule.needs, signal].into_iter().find(|id| !timeline.signal(*id).probed) {
        return unmeasured(reasons::not_probed(panel, missing), true);
    }
    // A stopped clock that is held high is no video, but it does feed a panel whose supply is off.
    let periods = if panel.signal(rule.needs).kind == Kind::Rail { &inner.driven } else { &inner.own };
    let judged = periods.iter().map(|period| {
        let unrecorded = outer.recorded.is_some_and(|recorded| !recorded.overlaps(period.span));
        let hidden = outer.blind.iter().find(|gap| gap.overlaps(period.span)).or(unrecorded.then_some(&period.span));
        match (judge_period(panel, timeline, rule, signal, *period, pass.clone()), hidden) {
            (finding, Some(gap)) if finding.status == Status::Fail => {
                unmeasured(reasons::blind(panel, rule.needs, *gap), false)
            }
            (finding, _) => finding,
        }
    });
    let worst = judged.rev().max_by_key(|finding| finding.status).unwrap_or(pass.clone());
    match [signal, rule.needs].into_iter().find_map(|id| Some((id, *timeline.signal(id).blind.first()?))) {
        Some((id, gap)) if worst.status == Status::Pass => unmeasured(reasons::blind(panel, id, gap), false),
        _ => worst,
    }
}

fn judge_period(
    panel: &Panel,
    timeline: &Timeline,
    rule: &StateRule,
    signal: SignalId,
    period: Stretch,
    pass: Finding,
) -> Finding {
    let (inner, outer) = (panel.on_period(signal), panel.on_period(rule.needs));
    let in_order = |first: Moment, second: Moment, planned: Interval| {
        // A plan's edges stray together, which only the timeline knows.
        let distance = if timeline.planned { timeline.sum([planned]).1 } else { second.bounds + first.bounds * -1 };
        Status::of(distance, Bounds::at_least(Time::ZERO))
    };
    let ends = |around: &Stretch| {
        let lead = in_order(around.on, period.on, Interval { from: outer.from, to: inner.from });
        (lead, in_order(period.off, around.off, Interval { from: inner.to, to: outer.to }), *around)
    };
    let around = &timeline.signal(rule.needs).around;
    // The periods that overlap this one, and one more on each side.
    let first = around.partition_point(|other| other.span.end < period.span.start).saturating_sub(1);
    let end = (around.partition_point(|other| other.span.start <= period.span.end) + 1).min(around.len());
    let best = around[first..end]
        .iter()
        .map(ends)
        .min_by_key(|(lead, trail, other)| (*lead.max(trail), !other.span.overlaps(period.span)));
    let (status, span) = match best {
        Some((lead, trail, other)) if other.span.overlaps(period.span) || lead.max(trail) != Status::Fail => {
            let resumes = around[first..].iter().map(|next| next.span.start).find(|start| *start > other.span.end);
            let (a, b) = match lead >= trail {
                true => (period.span.start, other.span.start),
                false => (other.span.end, period.span.end.min(resumes.unwrap_or(Time::LIMIT))),
            };
            (lead.max(trail), Span::new(a.min(b), a.max(b)))
        }
        _ => (Status::Fail, period.span),
    };
    let (name, needs) = (&panel.signal(signal).name, &panel.signal(rule.needs).name);
    let (start, end) = (shown(span.start), shown(span.end));
    let remedy = format!("Switch {name} on only after {needs}, and off before it");
    let reason = match status {
        Status::Pass | Status::Waived => return pass,
        Status::Fail => format!(
            "{name} is on while {needs} is off, from {start} to {end}. {remedy}; look for a pull-up or a dropout too."
        ),
        Status::Marginal => format!(
            "{name} and {needs} switch too close together, near {start}, to be sure of their order. {remedy}, with margin."
        ),
        Status::Unmeasured => {
            format!("{name} and {needs} are both on at an end of the capture. Capture a whole cycle, from off to off.")
        }
    };
    Finding { status, reason, span: Some(span), ..pass }
}
