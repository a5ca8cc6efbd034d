//! Judges the state rules: some signals may be on only while another is.

use super::coverage::{Coverage, RulePart};
use super::finding::worst;
use super::words::{self, during, shown};
use super::{Finding, Status, Subject};
use crate::panel::{Direction, Interval, Kind, Panel, SignalId, StateRule};
use crate::time::{Bounds, Span, Time};
use crate::timeline::{Moment, OnPeriod, Probing, Timeline};

pub fn judge(panel: &Panel, timeline: &Timeline) -> Vec<Finding> {
    let rules = panel.state_rules().iter().enumerate();
    rules.map(|(index, rule)| judge_rule(panel, timeline, index, rule)).collect()
}

fn judge_rule(panel: &Panel, timeline: &Timeline, index: usize, rule: &StateRule) -> Finding {
    let pass = Finding::new(&rule.id, Subject::Rule(index), Status::Pass);
    let (mut findings, mut shown, mut missing) = (Vec::new(), Vec::<RulePart>::new(), Vec::new());
    for signal in &rule.signals {
        for direction in Direction::BOTH {
            let pair = Pair { panel, timeline, signal: *signal, needs: rule.needs, direction, pass: &pass };
            let finding = pair.judge();
            if finding.coverage == Coverage::Missing { &mut missing } else { &mut shown }.push((*signal, direction));
            findings.push(finding);
        }
    }
    let mut finding = worst(findings).unwrap_or(pass);
    if finding.coverage == Coverage::Missing {
        finding.coverage = Coverage::Partly { shown, missing };
    }
    finding
}

/// One signal of a rule and the signal that it needs, where they come on or where they go off.
struct Pair<'a> {
    panel: &'a Panel,
    timeline: &'a Timeline,
    signal: SignalId,
    needs: SignalId,
    direction: Direction,
    pass: &'a Finding,
}

impl Pair<'_> {
    fn unmeasured(&self, (found, advice): (String, String), coverage: Coverage) -> Finding {
        Finding { status: Status::Unmeasured, coverage, ..self.pass.clone() }.explained(found, advice)
    }

    fn judge(&self) -> Finding {
        let Self { panel, timeline, signal, needs, .. } = *self;
        for id in [needs, signal] {
            match timeline.signal(id).probing {
                Probing::NotProbed => return self.unmeasured(words::not_probed(panel, id), Coverage::Missing),
                Probing::Faulty(fault) => return self.unmeasured(words::bad_probe(panel, id, fault), Coverage::Stays),
                Probing::Timing | Probing::Volts => {}
            }
        }
        // A stopped clock that is held high is no video, but it does feed a panel whose supply is off.
        let history = timeline.signal(signal);
        let periods = if panel.signal(needs).kind == Kind::Rail { &history.driven } else { &history.periods };
        let mut findings: Vec<Finding> = periods.iter().map(|period| self.judge_period(period)).collect();
        for id in [signal, needs] {
            if let Some(gap) = timeline.signal(id).blind.first() {
                findings.push(self.unmeasured(words::blind(panel, id, *gap), Coverage::Stays));
            }
        }
        let is_shown = if self.direction == Direction::On { timeline.shows_power_on } else { timeline.shows_power_off };
        if !is_shown {
            findings.push(self.unmeasured(partly_captured(), Coverage::Missing));
        }
        worst(findings).unwrap_or_else(|| self.pass.clone())
    }

    fn judge_period(&self, period: &OnPeriod) -> Finding {
        let Self { panel, timeline, signal, needs, .. } = *self;
        let needed = timeline.signal(needs);
        let (status, span, ends) = match self.needed_period(period) {
            Some(index) => {
                let (status, ends) = self.order(period, &needed.nearby[index], self.direction);
                (status, self.span_between(period, index), ends.to_vec())
            }
            None => (Status::Fail, period.span, Vec::new()),
        };
        let is_unrecorded = needed.recorded.is_some_and(|recorded| !recorded.overlaps(period.span));
        let hidden =
            needed.blind.iter().find(|gap| gap.overlaps(period.span)).or(is_unrecorded.then_some(&period.span));
        let (name, needs_name) = (&panel.signal(signal).name, &panel.signal(needs).name);
        let (start, end) = (shown(span.start), shown(span.end));
        let remedy = format!("Switch {name} on only after {needs_name}, and off before it");
        let (found, advice) = match (status, hidden) {
            (Status::Pass | Status::Waived, _) => return self.pass.clone(),
            (Status::Fail, Some(gap)) => return self.unmeasured(words::blind(panel, needs, *gap), Coverage::Stays),
            (Status::Fail, None) => (
                format!("{name} is on while {needs_name} is off, from {start} to {end}."),
                format!("{remedy}; look for a pull-up or a dropout too."),
            ),
            (Status::Marginal, _) => (
                format!("{name} and {needs_name} switch too close together, near {start}, to be sure of their order."),
                format!("{remedy}, with margin."),
            ),
            (Status::Unmeasured, _) if ends.iter().any(|end| end.is_open()) => {
                return self.unmeasured(words::hidden_pulses(panel, signal), Coverage::Stays);
            }
            (Status::Unmeasured, _)
                if ends.iter().filter_map(|end| end.time.err()).all(|why| why.is_outside_the_record()) =>
            {
                return self.unmeasured(partly_captured(), Coverage::Missing);
            }
            (Status::Unmeasured, _) => (
                format!("{name} is on near {start}, where {needs_name} is neither surely on nor surely off."),
                format!("{remedy}."),
            ),
        };
        let places = vec![(needs, span), (signal, span)];
        let mut finding = Finding { status, span: Some(span), places, ..self.pass.clone() }.explained(found, advice);
        finding.explanation.happened = format!("{name} was on {}, while {needs_name} was off.", during(span));
        finding
    }

    /// The needed signal's period that best encloses this one, as an index into its `nearby` periods.
    fn needed_period(&self, period: &OnPeriod) -> Option<usize> {
        let nearby = &self.timeline.signal(self.needs).nearby;
        // Those that overlap it, and one more on each side, which may overlap it within their bounds.
        let first = nearby.partition_point(|other| other.span.end < period.span.start).saturating_sub(1);
        let end = (nearby.partition_point(|other| other.span.start <= period.span.end) + 1).min(nearby.len());
        let rank = |index: &usize| {
            let [on, off] = Direction::BOTH.map(|direction| self.order(period, &nearby[*index], direction).0);
            (on.max(off), !nearby[*index].span.overlaps(period.span))
        };
        (first..end).min_by_key(rank).filter(|best| rank(best) != (Status::Fail, true))
    }

    /// Whether the needed signal comes on first, or goes off last, and the two edges that tell.
    fn order(&self, period: &OnPeriod, needed: &OnPeriod, direction: Direction) -> (Status, [Moment; 2]) {
        let (inner, outer) = (self.panel.on_period(self.signal), self.panel.needed_period(self.needs, self.signal));
        let (interval, [first, second]) = match direction {
            Direction::On => (Interval { from: outer.from, to: inner.from }, [needed, period]),
            Direction::Off => (Interval { from: inner.to, to: outer.to }, [period, needed]),
        };
        let ends = [first.edge(interval.from, direction), second.edge(interval.to, direction)];
        let (_, distance) = self.timeline.sum_with([interval], |edge| ends[usize::from(edge == interval.to)]);
        (Status::of(distance, Bounds::at_least(Time::ZERO)), ends)
    }

    /// Where the signal is on without the needed one, or nearly so.
    fn span_between(&self, period: &OnPeriod, needed: usize) -> Span {
        let nearby = &self.timeline.signal(self.needs).nearby;
        let (a, b) = match self.direction {
            Direction::On => {
                let off_since = needed.checked_sub(1).map_or(-Time::LIMIT, |before| nearby[before].span.end);
                (period.span.start.max(off_since), nearby[needed].span.start)
            }
            Direction::Off => {
                let on_again = nearby.get(needed + 1).map_or(Time::LIMIT, |next| next.span.start);
                (nearby[needed].span.end, period.span.end.min(on_again))
            }
        };
        Span::new(a.min(b), a.max(b))
    }
}

fn partly_captured() -> (String, String) {
    ("It holds in the part that was captured.".to_owned(), "Capture a power-on and a power-off.".to_owned())
}
