//! What happened, in the engineer's words, with the results that follow from it.
//!
//! One event often breaks many rows. Each result that does not pass goes to the first event that explains it. A failing
//! result that no event explains is a cause by itself, such as a wait that is simply too short.

use std::ops::Range;

use super::events::{self, Event};
use super::signals::stays_off;
use super::{Finding, Report, Status, Subject};
use crate::panel::{Kind, Panel, SignalId};
use crate::time::{Span, Time};
use crate::timeline::{Probing, Timeline};

/// An edge this near an event belongs to it: a ramp's other crossings lie just outside the event's own span.
const NEAR: Time = Time::ms(1);

/// Earlier kinds explain more, so they take a result first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum CauseKind {
    BadProbe,
    SupplyOnly,
    StaysOff,
    /// A rail falls and comes back.
    Dropout,
    /// A rail stays above 10 % without being on.
    NotOff,
    /// A signal is on only while the supply is off.
    StrayPulse,
    /// A signal goes off and on again, while others that need it stay on.
    Gap,
    /// The same with those others off, so that only the waits can be wrong.
    Restart,
    /// A wait, a ramp or a level is outside its limits.
    Miss,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Cause {
    pub kind: CauseKind,
    pub cycle: usize,
    /// Whose trace shows it.
    pub signal: Option<SignalId>,
    pub span: Span,
    pub text: String,
    /// Indices into [`Report::findings`].
    pub findings: Vec<usize>,
}

impl Cause {
    /// The ids of its results, each once.
    pub fn ids<'a>(&self, report: &'a Report) -> Vec<&'a str> {
        let mut ids = Vec::new();
        for id in self.findings.iter().map(|index| report.findings[*index].id.as_str()) {
            if !ids.contains(&id) {
                ids.push(id);
            }
        }
        ids
    }

    /// Its span, with enough on each side to see what the other signals were doing.
    pub fn surroundings(&self) -> Span {
        if self.kind == CauseKind::Miss { self.span } else { self.span.widened(self.span.length() / 2 + NEAR) }
    }

    pub fn status(&self, report: &Report) -> Status {
        self.findings.iter().map(|index| report.findings[*index].status).max().unwrap_or(Status::Fail)
    }
}

/// The causes in one capture, whose first cycle has the number `first_cycle`.
pub(super) fn find(panel: &Panel, cycles: &[Timeline], first_cycle: usize, findings: &mut [Finding]) -> Vec<Cause> {
    let is_open = |finding: &Finding| finding.counts() && finding.status != Status::Pass;
    let mut unexplained: Vec<bool> = findings.iter().map(is_open).collect();
    let mut causes: Vec<Cause> = Vec::new();
    for (timeline, cycle) in cycles.iter().zip(first_cycle..).filter(|(timeline, _)| !timeline.planned) {
        // What happens in an off time breaks rows of the next cycle too.
        let with_next = in_cycles(findings, cycle..(cycle + 2).min(first_cycle + cycles.len()));
        if !unexplained[with_next.clone()].contains(&true) {
            continue;
        }
        let first_here = causes.len();
        for event in events::of(panel, timeline, cycle) {
            let follows = |index: &usize| {
                unexplained[*index] && explains(panel, &cycles[cycle - first_cycle..], cycle, &event, &findings[*index])
            };
            let own: Vec<usize> = with_next.clone().filter(follows).collect();
            for index in &own {
                unexplained[*index] = false;
                point_to_cause(&mut findings[*index], &event);
            }
            if !own.is_empty() {
                let Event { kind, signal, span, text } = event;
                causes.push(Cause { kind, cycle, signal: Some(signal), span, text, findings: own });
            }
        }
        for index in in_cycles(findings, cycle..cycle + 1) {
            if unexplained[index] && matches!(findings[index].status, Status::Fail | Status::Waived) {
                add_miss(&mut causes, first_here, findings, index, timeline);
            }
        }
    }
    causes.sort_by_key(|cause| cause.span.start);
    causes
}

fn in_cycles(findings: &[Finding], cycles: Range<usize>) -> Range<usize> {
    let before = |cycle: usize| findings.partition_point(|finding| finding.cycle < cycle);
    before(cycles.start)..before(cycles.end)
}

/// The signals that a result is about.
pub(super) fn signals_of(panel: &Panel, subject: Subject) -> Vec<SignalId> {
    let of_row = |id| [panel.interval(id).from, panel.interval(id).to].map(|edge| panel.edge(edge).signal);
    match subject {
        Subject::Parameter(id) => of_row(id).to_vec(),
        Subject::Sum(index) => panel.totals()[index].parts.iter().flat_map(|part| of_row(*part)).collect(),
        Subject::Rule(index) => {
            let rule = &panel.state_rules()[index];
            rule.signals.iter().copied().chain([rule.needs]).collect()
        }
        Subject::Level(signal) | Subject::Signal(signal, _) => vec![signal],
        Subject::Panel | Subject::Configuration => Vec::new(),
    }
}

/// `timelines` begin with that of `cycle`, in which the event is.
fn explains(panel: &Panel, timelines: &[Timeline], cycle: usize, event: &Event, finding: &Finding) -> bool {
    let timeline = &timelines[0];
    let signals = signals_of(panel, finding.subject);
    // A rule is about many signals, but only two of them broke it.
    let is_about = |signal: SignalId| match finding.subject {
        Subject::Rule(_) if !finding.places.is_empty() => finding.places[0].0 == signal,
        _ => signals.contains(&signal),
    };
    let is_missing = |signal: &SignalId| timeline.signal(*signal).probing == Probing::NotProbed;
    let for_want_of_a_probe = finding.status == Status::Unmeasured && signals.iter().any(is_missing);
    match event.kind {
        CauseKind::BadProbe => {
            let needs_bus = signals.iter().any(|signal| panel.signal(*signal).kind == Kind::Command);
            let is_affected = is_about(event.signal) || (needs_bus && panel.signal(event.signal).kind == Kind::Bus);
            finding.cycle == cycle && finding.status == Status::Unmeasured && is_affected
        }
        _ if for_want_of_a_probe && finding.places.len() < 2 && signals.len() > 1 => false,
        CauseKind::StaysOff => finding.cycle == cycle && is_about(event.signal),
        CauseKind::SupplyOnly => {
            finding.cycle == cycle
                && signals.iter().any(|signal| stays_off(panel, timeline, *signal) && is_about(*signal))
        }
        // When the supply fails, other signals often fail with it.
        CauseKind::Dropout if event.signal == panel.supply() => {
            // It cuts a cycle in two, and each half may lack a signal.
            let lacks = |signal: &SignalId| stays_off(panel, &timelines[finding.cycle - cycle], *signal);
            signals.iter().any(lacks) || finding.places.iter().any(|(_, span)| span.overlaps(event.span.widened(NEAR)))
        }
        _ => {
            // A gap in a signal breaks the rows of those that need it. Its own wait after another is a plain miss.
            let places = if event.kind == CauseKind::Gap {
                &finding.places[..finding.places.len().min(1)]
            } else {
                &finding.places
            };
            places.iter().any(|(signal, span)| *signal == event.signal && span.overlaps(event.span.widened(NEAR)))
        }
    }
}

/// Advice to change a wait would mislead where something else went wrong.
fn point_to_cause(finding: &mut Finding, event: &Event) {
    let is_row = matches!(finding.subject, Subject::Parameter(_) | Subject::Sum(_) | Subject::Rule(_));
    match event.kind {
        CauseKind::SupplyOnly => finding.explain(|explanation| explanation.cause.clone_from(&event.text)),
        CauseKind::Dropout | CauseKind::NotOff | CauseKind::StrayPulse | CauseKind::Gap if is_row => {
            finding.explain(|explanation| explanation.cause = format!("The cause: {}", event.text));
        }
        _ => {}
    }
}

/// A result that shares both its signals and its time with an earlier miss of the cycle joins that one.
fn add_miss(causes: &mut Vec<Cause>, first_here: usize, findings: &[Finding], index: usize, timeline: &Timeline) {
    let finding = &findings[index];
    let span = finding.span.unwrap_or(timeline.span);
    let is_same_miss = |cause: &&mut Cause| {
        let first = &findings[cause.findings[0]];
        let has_signal = |(signal, _): &(SignalId, Span)| first.places.iter().any(|(other, _)| other == signal);
        let shares_signals = !finding.places.is_empty() && finding.places.iter().all(has_signal);
        cause.kind == CauseKind::Miss && shares_signals && cause.span.overlaps(span)
    };
    if let Some(cause) = causes[first_here..].iter_mut().find(is_same_miss) {
        return cause.findings.push(index);
    }
    let explanation = &finding.explanation;
    causes.push(Cause {
        kind: CauseKind::Miss,
        cycle: finding.cycle,
        signal: match finding.subject {
            Subject::Level(signal) | Subject::Signal(signal, _) => Some(signal),
            _ => None,
        },
        span,
        text: if explanation.happened.is_empty() { explanation.found.clone() } else { explanation.happened.clone() },
        findings: vec![index],
    });
}
