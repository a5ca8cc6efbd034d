//! Judges the datasheet's rows, and their sums.

use super::causes::signals_of;
use super::commands::{self, Occasions};
use super::coverage::Coverage;
use super::finding::worst;
use super::{Finding, Status, Subject, fallback, hidden_misses, slowest_panel, switchings, words};
use crate::panel::{Direction, EdgeId, Interval, Limit, Limits, Panel, ParameterId, Phase, SignalId, Total};
use crate::time::{Bounds, Span, Time};
use crate::timeline::{Moment, Probing, Timeline, Unseen};

pub fn judge(panel: &Panel, timeline: &Timeline) -> Vec<Finding> {
    let mut findings: Vec<Finding> = panel.parameter_ids().map(|id| judge_row(panel, timeline, id)).collect();
    let missed: Vec<bool> = findings.iter().map(|finding| finding.status == Status::Fail).collect();
    let hidden = hidden_misses::mark(panel, timeline, &mut findings);
    for (index, total) in panel.totals().iter().enumerate() {
        let mut sum = judge_sum(panel, timeline, index, total);
        if total.fallback {
            fallback::apply(total, &mut sum, &missed, &hidden, &mut findings);
        }
        findings.push(sum);
    }
    slowest_panel::mark(panel, timeline, &mut findings);
    findings.retain(|finding| !needs_unseen_event(panel, timeline, finding));
    findings
}

/// No probe shows an event inside the panel, so a row that needs one has no result. The report lists it as not checked.
fn needs_unseen_event(panel: &Panel, timeline: &Timeline, finding: &Finding) -> bool {
    let mut unseen = panel.events().filter(|event| timeline.signal(*event).probing == Probing::NotProbed);
    let has_result = finding.value.is_some() || finding.status == Status::Marginal;
    !has_result && unseen.any(|event| signals_of(panel, finding.subject).contains(&event))
}

fn judge_row(panel: &Panel, timeline: &Timeline, id: ParameterId) -> Finding {
    let (parameter, interval) = (panel.parameter(id), panel.interval(id));
    let (blank, limits) = (Finding::new(&parameter.id, Subject::Parameter(id), Status::Pass), parameter.limits());
    // Few boards mark the link's states with a GPIO, so as a limit this order would keep most captures from passing.
    if timeline.planned && panel.only_orders_link(id) {
        let in_order = Limits { min: Some(Limit::IN_ORDER), max: None };
        let finding = worst_case(panel, timeline, &blank, &[interval], &[], in_order);
        if finding.status == Status::Fail {
            return finding;
        }
    }
    let pairs = match commands::occasions(panel, timeline, id) {
        Occasions::OwnEdges => return worst_case(panel, timeline, &blank, &[interval], &[interval], limits),
        Occasions::NotSent(command) => {
            let found = format!("The board does not send {}, and need not.", panel.signal(command).name);
            return blank.explained(found, String::new());
        }
        Occasions::NothingFollows => {
            let found = format!("After {}, nothing happens that this row is about.", parameter.from);
            return blank.explained(found, String::new());
        }
        Occasions::Each(pairs) => pairs,
    };
    // As for signals, a maximum holds for the first time in power-on and the last time in power-off.
    let with_maximum = if panel.phase(interval.from) == Phase::PowerOn { 0 } else { pairs.len() - 1 };
    let judge = |(at, ends): (usize, [Moment; 2])| {
        let limits = if at == with_maximum { limits } else { Limits { max: None, ..limits } };
        let (switching, ends_at_any_command) = (Some((interval, ends)), panel.ends_at_any_command(id));
        let finding =
            Case { panel, timeline, parts: &[interval], limits, switching, ends_at_any_command }.judge(blank.clone());
        // One time that the record cuts off adds nothing to the times that it shows.
        let is_cut_off = ends.iter().any(|end| matches!(end.time, Err(Unseen::BeforeStart | Unseen::AfterEnd)));
        (is_cut_off && finding.status == Status::Unmeasured, finding)
    };
    let (cut_off, shown): (Vec<_>, Vec<_>) =
        pairs.into_iter().enumerate().map(judge).partition(|(is_cut_off, _)| *is_cut_off);
    let telling = if shown.is_empty() { cut_off } else { shown };
    worst(telling.into_iter().map(|(_, finding)| finding)).unwrap_or(blank)
}

fn judge_sum(panel: &Panel, timeline: &Timeline, index: usize, total: &Total) -> Finding {
    let parts: Vec<Interval> = total.parts.iter().map(|part| panel.interval(*part)).collect();
    // Parts that follow one another restart together. Others restart each by itself.
    let restarting = total.chain.map_or(parts.clone(), |chain| vec![chain]);
    let blank = Finding::new(&total.id, Subject::Sum(index), Status::Pass);
    worst_case(panel, timeline, &blank, &parts, &restarting, total.limits)
}

/// The worst of the first on and last off, and of every switching of the `restarting` intervals.
fn worst_case(
    panel: &Panel,
    timeline: &Timeline,
    blank: &Finding,
    parts: &[Interval],
    restarting: &[Interval],
    limits: Limits,
) -> Finding {
    let outermost = Case { panel, timeline, parts, limits, switching: None, ends_at_any_command: false };
    let mut cases = vec![outermost];
    for interval in restarting {
        // Each ramp is a ramp. A wait has its maximum only at the first on and the last off.
        let limits = if panel.is_ramp(*interval) { limits } else { Limits { max: None, ..limits } };
        let own_ends = [interval.from, interval.to].map(|edge| timeline.edge(edge));
        for ends in switchings::of(panel, timeline, *interval) {
            if limits != Limits::default() && ends != own_ends {
                cases.push(Case { limits, switching: Some((*interval, ends)), ..outermost });
            }
        }
    }
    let judged = cases.into_iter().map(|case| (case.switching.is_none(), case.judge(blank.clone())));
    // A restart that the record cuts off adds nothing to what the first on and the last off show.
    let telling = judged.filter(|(is_outermost, finding)| *is_outermost || finding.coverage != Coverage::Missing);
    worst(telling.map(|(_, finding)| finding)).unwrap_or_else(|| blank.clone())
}

/// A row or a sum, at one of the times that it applies.
#[derive(Clone, Copy)]
pub(super) struct Case<'a> {
    pub panel: &'a Panel,
    pub timeline: &'a Timeline,
    pub parts: &'a [Interval],
    pub limits: Limits,
    /// The moments that stand for an interval's edges, in place of the first on and the last off.
    pub switching: Option<(Interval, [Moment; 2])>,
    /// The second of those moments is whichever command came next, and not the one that the interval names.
    pub ends_at_any_command: bool,
}

/// What keeps a row from being judged by its range alone. The first that applies counts.
#[derive(Clone, Copy)]
enum Obstacle {
    BadProbe(EdgeId),
    /// Its signal stays off for the whole cycle.
    NeverOn(EdgeId),
    NoLimit,
    HiddenRamp(SignalId),
    /// A rail stops falling before it reaches the edge's level.
    NeverFalls(EdgeId),
    /// The range would pass, but a signal has a hole in its data.
    Blind(SignalId, Span),
    /// The range is open because this edge is not seen.
    Unseen(EdgeId, Unseen),
    /// The range is open because pulses may hide beside this edge.
    HiddenPulses(EdgeId),
}

impl Case<'_> {
    pub fn moment(&self, edge: EdgeId) -> Moment {
        match self.switching {
            Some((interval, [from, _])) if edge == interval.from => from,
            Some((interval, [_, to])) if edge == interval.to => to,
            _ => self.timeline.edge(edge),
        }
    }

    pub fn edges(&self) -> impl Iterator<Item = EdgeId> {
        self.parts.iter().flat_map(|part| [part.from, part.to])
    }

    fn judge(&self, mut finding: Finding) -> Finding {
        let (panel, limits) = (self.panel, self.limits);
        (finding.value, finding.bounds) = self.timeline.sum_with(self.parts.iter().copied(), |edge| self.moment(edge));
        finding.status = Status::of(finding.bounds, limits.allowed());
        finding.margin = limits.margin(finding.bounds);
        self.locate(&mut finding);
        let Some(obstacle) = self.obstacle(finding.status) else {
            if finding.status != Status::Pass {
                let explanation = words::outside_limits(self, &finding);
                finding.explain(|own| *own = explanation);
            }
            return finding;
        };
        let (found, advice) = match obstacle {
            Obstacle::NoLimit => {
                finding.value = finding.value.filter(|_| self.hidden_ramp().is_none());
                ("The datasheet sets no limit.".to_owned(), String::new())
            }
            Obstacle::BadProbe(edge) | Obstacle::NeverOn(edge) => {
                // "At least 200 ms later" is not met by never coming at all.
                (finding.status, finding.margin) = (finding.status.max(Status::Unmeasured), None);
                finding.bounds = if self.switching.is_some() { Bounds::UNKNOWN } else { finding.bounds };
                words::unseen(self, edge)
            }
            Obstacle::HiddenRamp(signal) => {
                let longest = finding.bounds.high.filter(|_| finding.value.is_some());
                finding.bounds = Bounds { low: Some(Time::ZERO), high: longest };
                (finding.status, finding.value, finding.margin) = (Status::Unmeasured, None, None);
                finding.coverage = Coverage::Missing;
                words::hidden_ramp(panel, signal)
            }
            Obstacle::NeverFalls(edge) => {
                (finding.status, finding.margin) = (Status::Fail, finding.margin.filter(|margin| *margin < Time::ZERO));
                words::unseen(self, edge)
            }
            Obstacle::Blind(signal, gap) => {
                finding.status = Status::Unmeasured;
                words::blind(panel, signal, gap)
            }
            Obstacle::Unseen(edge, why) => {
                if why.is_outside_the_record() {
                    finding.coverage = Coverage::Missing;
                }
                words::unseen(self, edge)
            }
            Obstacle::HiddenPulses(edge) => words::hidden_pulses(panel, panel.edge(edge).signal),
        };
        finding.explained(found, advice)
    }

    fn locate(&self, finding: &mut Finding) {
        let instant = |time: Time| Span::new(time, time);
        finding.span = self.edges().filter_map(|edge| self.moment(edge).time.ok()).map(instant).reduce(Span::union);
        let mut edges: Vec<EdgeId> = self.edges().collect();
        if let [part] = self.parts {
            finding.ends = Some([part.from, part.to].map(|edge| self.moment(edge)));
            // At power-off, it is the later signal that the earlier one needs.
            if self.panel.edge(part.to).direction == Direction::Off {
                edges.reverse();
            }
        }
        let place = |edge: EdgeId| Some((self.panel.edge(edge).signal, instant(self.moment(edge).place()?)));
        finding.places = edges.into_iter().filter_map(place).collect();
    }

    fn hidden_ramp(&self) -> Option<SignalId> {
        let signal = self.panel.edge(self.parts.first()?.from).signal;
        let is_all_ramps = self.parts.iter().all(|part| self.panel.is_ramp(*part));
        (is_all_ramps && self.timeline.signal(signal).ramp_hidden).then_some(signal)
    }

    fn obstacle(&self, status: Status) -> Option<Obstacle> {
        let unseen = |wanted: &dyn Fn(Unseen) -> bool| {
            self.edges().find_map(|edge| self.moment(edge).time.err().filter(|why| wanted(*why)).map(|why| (edge, why)))
        };
        if let Some((edge, _)) = unseen(&|why| matches!(why, Unseen::BadProbe(_))) {
            return Some(Obstacle::BadProbe(edge));
        }
        if let Some((edge, _)) = unseen(&|why| why == Unseen::NeverOn) {
            return Some(Obstacle::NeverOn(edge));
        }
        if self.limits == Limits::default() {
            return Some(Obstacle::NoLimit);
        }
        if let Some(signal) = self.hidden_ramp() {
            return Some(Obstacle::HiddenRamp(signal));
        }
        if let Some((edge, _)) = unseen(&|why| matches!(why, Unseen::NeverFell(_)))
            && (self.limits.max.is_some() || self.parts.iter().any(|part| part.from == edge))
        {
            return Some(Obstacle::NeverFalls(edge));
        }
        let blind = self
            .edges()
            .map(|edge| self.panel.edge(edge).signal)
            .find_map(|signal| self.timeline.signal(signal).blind.first().map(|gap| Obstacle::Blind(signal, *gap)));
        let as_obstacle = |(edge, why)| Obstacle::Unseen(edge, why);
        match status {
            Status::Pass | Status::Waived => blind,
            Status::Fail | Status::Marginal => {
                unseen(&|why| matches!(why, Unseen::StartedHigh(_) | Unseen::NoPulse)).map(as_obstacle)
            }
            // What another cycle cannot make up for comes first.
            Status::Unmeasured => unseen(&|why| why == Unseen::NotProbed)
                .or_else(|| unseen(&|why| !why.is_outside_the_record()))
                .or_else(|| unseen(&|_| true))
                .map(as_obstacle)
                .or_else(|| self.edges().find(|edge| self.moment(*edge).is_open()).map(Obstacle::HiddenPulses)),
        }
    }
}
