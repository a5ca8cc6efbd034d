//! Judges what every panel asks of its signals, whatever its rows say: each comes on, a rail stays up while it is
//! needed, and the supply goes off. A channel that cannot be trusted gets its result here too.

use super::coverage::Coverage;
use super::finding::worst;
use super::words::{self, during};
use super::{Demand, Finding, Status, Subject};
use crate::panel::{Dip, Direction, Interval, Kind, Level, Panel, Role, SignalId};
use crate::time::{Span, Time};
use crate::timeline::{Excursion, OnPeriod, ProbeFault, Probing, Timeline, Unseen};

impl Demand {
    /// The end of a result's id, and its meaning after the signal's name.
    pub(super) fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::ComesOn => ("on", "comes on in every cycle"),
            Self::StaysUp => ("dip", "stays above 90 % while it is needed"),
            Self::GoesOff => ("off", "is below 10 % while it is off"),
            Self::IsProbedWell => ("probe", "is probed so that it can be judged"),
        }
    }
}

/// `ever_on` is by signal.
pub fn judge(panel: &Panel, timeline: &Timeline, ever_on: &[bool]) -> Vec<Finding> {
    let mut findings = Vec::new();
    for signal in panel.signal_ids() {
        let history = timeline.signal(signal);
        if let Some(fault) = own_fault(panel, timeline, signal) {
            let (found, advice) = words::bad_probe(panel, signal, fault);
            findings.push(result(panel, signal, Demand::IsProbedWell, Status::Unmeasured).explained(found, advice));
        }
        if stays_off(panel, timeline, signal) && !timeline.supply_only {
            findings.push(judge_staying_off(panel, timeline, signal, ever_on[signal.0]));
        }
        if panel.signal(signal).kind == Kind::Rail && history.is_known() && !timeline.planned {
            findings.extend(judge_drops(panel, timeline, signal));
        }
    }
    let rests = timeline.signal(panel.supply()).not_off.iter();
    findings.extend(worst(rests.map(|rest| judge_rest(panel, rest))));
    findings
}

/// What is wrong with a signal's channel. A fault of the bus is its clock's, and not that of each command on it.
pub(super) fn own_fault(panel: &Panel, timeline: &Timeline, signal: SignalId) -> Option<ProbeFault> {
    match timeline.signal(signal).probing {
        Probing::Faulty(ProbeFault::SampledTooSlowly) if panel.signal(signal).kind == Kind::Command => None,
        Probing::Faulty(fault) => Some(fault),
        _ => None,
    }
}

fn result(panel: &Panel, signal: SignalId, demand: Demand, status: Status) -> Finding {
    let id = format!("{}-{}", panel.signal(signal).name, demand.names().0);
    Finding::new(&id, Subject::Signal(signal, demand), status)
}

fn first_on(panel: &Panel, timeline: &Timeline, signal: SignalId) -> Result<Time, Unseen> {
    timeline.edge(panel.on_period(signal).from).time
}

/// Whether the whole cycle was recorded, and a signal that should come on stayed off.
pub(super) fn stays_off(panel: &Panel, timeline: &Timeline, signal: SignalId) -> bool {
    let should_come_on = panel.signal(signal).kind != Kind::Bus && !panel.signal(signal).optional;
    should_come_on
        && first_on(panel, timeline, signal) == Err(Unseen::NeverOn)
        && timeline.signal(signal).blind.is_empty()
}

pub(super) fn comes_on(panel: &Panel, timeline: &Timeline, signal: SignalId) -> bool {
    !timeline.signal(signal).periods.is_empty() && !stays_off(panel, timeline, signal)
}

/// Whether the board switches on nothing but the supply in this cycle, as it does to read an EDID.
pub fn has_only_the_supply(panel: &Panel, timeline: &Timeline) -> bool {
    let is_switched = |signal: &SignalId| *signal != panel.supply() && panel.signal(*signal).role != Role::Output;
    let probed: Vec<SignalId> =
        panel.switched_signals().filter(is_switched).filter(|id| timeline.signal(*id).is_known()).collect();
    // A rail may be on all the time.
    let was_on_before = |signal: SignalId| {
        let periods = &timeline.signal(signal).periods;
        panel.signal(signal).kind == Kind::Rail && periods.iter().all(|period| period.span.start < timeline.span.start)
    };
    probed.iter().any(|signal| stays_off(panel, timeline, *signal))
        && probed.iter().all(|signal| stays_off(panel, timeline, *signal) || was_on_before(*signal))
}

fn judge_staying_off(panel: &Panel, timeline: &Timeline, signal: SignalId, ever_on: bool) -> Finding {
    let name = &panel.signal(signal).name;
    // With video probed, a cycle that has only the supply is surely the board's doing and not the probes'.
    let lacks_video = panel.signal(signal).role == Role::Video && has_only_the_supply(panel, timeline);
    let status = if ever_on || lacks_video { Status::Fail } else { Status::Unmeasured };
    let (found, advice) = match ever_on {
        _ if panel.signal(signal).kind == Kind::Command => {
            (format!("{name} is not sent in this cycle."), "Check the firmware, the probes and the mapping.")
        }
        true => (
            format!("{name} stays off in this cycle, and comes on in others."),
            "Look for a race or a failed step in the firmware.",
        ),
        false => (format!("{name} never comes on."), "Check the firmware, the probe and the mapping."),
    };
    let on = timeline.signal(panel.supply()).periods.first().map(|period| period.span);
    Finding { span: on, ..result(panel, signal, Demand::ComesOn, status) }.explained(found, advice.to_owned())
}

/// In a cycle that the user calls supply-only, the other rows are dropped. They stay, unmeasured, if every cycle is one.
pub(super) fn keep_supply_rows(panel: &Panel, findings: &mut Vec<Finding>, has_whole_cycle: bool) {
    let is_own =
        |interval: Interval| [interval.from, interval.to].iter().all(|edge| panel.edge(*edge).signal == panel.supply());
    let is_other_row = |finding: &Finding| match finding.subject {
        Subject::Parameter(id) => !is_own(panel.interval(id)),
        Subject::Sum(index) => !panel.totals()[index].parts.iter().all(|part| is_own(panel.interval(*part))),
        _ => false,
    };
    if has_whole_cycle {
        return findings.retain(|finding| !is_other_row(finding));
    }
    for finding in findings.iter_mut().filter(|finding| is_other_row(finding)) {
        let blank = Finding::new(&finding.id, finding.subject, Status::Unmeasured);
        *finding = Finding { coverage: Coverage::Missing, ..blank }
            .explained("Every cycle is a supply-only one.".to_owned(), "Capture a whole power-on too.".to_owned());
    }
}

/// The signals that may be on only while a rail is up: by a rule, by their role, or because rows put them after it.
pub(super) fn needing(panel: &Panel, rail: SignalId) -> Vec<SignalId> {
    let is_by_rule =
        |signal| panel.state_rules().iter().any(|rule| rule.needs == rail && rule.signals.contains(&signal));
    let needs_it = |signal: &SignalId| {
        let (role, rails_role) = (panel.signal(*signal).role, panel.signal(rail).role);
        // A rail that rows put after video, such as an amplifier's, is not needed by it.
        let is_for_video = rails_role != Role::BacklightSupply && !panel.comes_before(*signal, rail);
        let is_by_role = role == Role::Backlight || (role == Role::Video && is_for_video);
        !matches!(role, Role::Output | Role::Link)
            && (is_by_rule(*signal) || is_by_role || panel.comes_before(rail, *signal))
    };
    panel.switched_signals().filter(needs_it).collect()
}

/// From where a rail falls through 90 % to where it is back above that.
pub(super) fn gap_between(panel: &Panel, rail: SignalId, earlier: &OnPeriod, later: &OnPeriod) -> Span {
    let at_90 = |period: &OnPeriod, direction| period.edge(panel.edge_at(rail, direction, Level::HIGH), direction).time;
    let start = at_90(earlier, Direction::Off).unwrap_or(earlier.held_until);
    Span::new(start, at_90(later, Direction::On).unwrap_or(later.span.start).max(start))
}

/// The gap from this cycle's supply to the next cycle's.
pub(super) fn gap_after_cycle(panel: &Panel, timeline: &Timeline) -> Option<(Span, Option<f64>)> {
    let supply = timeline.signal(panel.supply());
    let own = supply.periods.first()?;
    let next = supply.nearby.last().filter(|next| *next != own && next.span.start >= own.held_until)?;
    Some((gap_between(panel, panel.supply(), own, next), own.volts_after))
}

/// Those of `signals` that are on from before `span` until after it.
pub(super) fn on_through(timeline: &Timeline, signals: &[SignalId], span: Span) -> Vec<SignalId> {
    let lasts = |period: &OnPeriod| period.span.start < span.start && span.end < period.held_until;
    signals.iter().copied().filter(|signal| timeline.signal(*signal).nearby.iter().any(lasts)).collect()
}

/// A result for an analog rail always, and for one on a logic input only if it fails.
fn judge_drops(panel: &Panel, timeline: &Timeline, rail: SignalId) -> Option<Finding> {
    let (history, users) = (timeline.signal(rail), needing(panel, rail));
    let on_in = |span: Span| -> Vec<SignalId> {
        users.iter().copied().filter(|id| timeline.signal(*id).is_on_in(span)).collect()
    };
    let mut findings = Vec::new();
    for dip in &history.dips {
        let unknown: Vec<SignalId> = users.iter().copied().filter(|id| !timeline.signal(*id).is_known()).collect();
        let status = if dip.is_sure { Status::Fail } else { Status::Marginal };
        findings.push(match on_in(dip.span) {
            on if !on.is_empty() => {
                dropped(panel, rail, status, dip.span, &format!("with {} on", words::names(panel, &on)))
            }
            _ if !unknown.is_empty() => dropped(
                panel,
                rail,
                Status::Unmeasured,
                dip.span,
                &format!("and {} may be on", words::names(panel, &unknown)),
            ),
            _ => continue,
        });
    }
    let gaps = history.periods.windows(2).map(|pair| gap_between(panel, rail, &pair[0], &pair[1]));
    let mut gaps: Vec<(Span, Vec<SignalId>)> = gaps.map(|gap| (gap, on_in(gap))).collect();
    // The rows judge an ordinary power-off. Only signals that stay on until the supply is back make it a dropout.
    if let Some((gap, _)) = gap_after_cycle(panel, timeline).filter(|_| rail == panel.supply()) {
        gaps.push((gap, on_through(timeline, &users, gap)));
    }
    for (gap, on) in gaps.into_iter().filter(|(_, on)| !on.is_empty()) {
        findings.push(dropped(panel, rail, Status::Fail, gap, &format!("with {} on", words::names(panel, &on))));
    }
    if let Some((light, span)) = light_without(panel, timeline, rail) {
        findings.push(dropped(panel, rail, Status::Fail, span, &format!("with {} on", panel.signal(light).name)));
    }
    let shows_dips = history.probing == Probing::Volts && !history.periods.is_empty() && !users.is_empty();
    worst(findings).or_else(|| shows_dips.then(|| result(panel, rail, Demand::StaysUp, Status::Pass)))
}

/// Where the backlight is on before a rail of the panel is up, or after that has gone off. Rows judge this where the
/// datasheet has them.
fn light_without(panel: &Panel, timeline: &Timeline, rail: SignalId) -> Option<(SignalId, Span)> {
    let light = panel.signal_with(Role::Backlight).filter(|light| *light != rail)?;
    let is_ordered = panel.comes_before(rail, light) || panel.comes_before(light, rail);
    if is_ordered || rail == panel.supply() || panel.signal(rail).role == Role::BacklightSupply {
        return None;
    }
    let lit = panel.on_period(light);
    let (rises, falls) = (panel.ramp(rail, Direction::On).to, panel.ramp(rail, Direction::Off).from);
    let in_wrong_order = |interval: Interval| {
        let (_, length) = timeline.sum([interval]);
        let span = Span::new(timeline.edge(interval.to).time.ok()?, timeline.edge(interval.from).time.ok()?);
        length.high.is_some_and(|longest| longest < Time::ZERO).then_some((light, span))
    };
    in_wrong_order(Interval { from: rises, to: lit.from })
        .or_else(|| in_wrong_order(Interval { from: lit.to, to: falls }))
}

fn dropped(panel: &Panel, rail: SignalId, status: Status, span: Span, others: &str) -> Finding {
    let name = &panel.signal(rail).name;
    let is = if status == Status::Marginal { "may be" } else { "is" };
    Finding { span: Some(span), places: vec![(rail, span)], ..result(panel, rail, Demand::StaysUp, status) }.explained(
        match panel.signal(rail).dip {
            Some(Dip { below, floor, max }) => format!(
                "{name} {is} below {below} V {}, {others}. A dip may last {max}, and go no lower than {floor} V.",
                during(span)
            ),
            None => format!("{name} {is} below 90 % {}, {others}.", during(span)),
        },
        "Look for a load step, a weak source or cable, or a glitch on its enable.".to_owned(),
    )
}

fn judge_rest(panel: &Panel, rest: &Excursion) -> Finding {
    let (supply, name) = (panel.supply(), &panel.signal(panel.supply()).name);
    let (status, above) = if rest.is_sure { (Status::Fail, "is above") } else { (Status::Marginal, "may be above") };
    let blank = result(panel, supply, Demand::GoesOff, status);
    Finding { span: Some(rest.span), places: vec![(supply, rest.span)], ..blank }.explained(
        format!("{name} is at {:.2} V {} without being on, which {above} 10 %.", rest.volts, during(rest.span)),
        "The panel may not reset. Add a discharge path, or look for an input or a pull-up that feeds it.".to_owned(),
    )
}
