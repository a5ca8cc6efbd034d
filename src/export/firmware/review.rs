//! Judges the edges that a target would make, and says which limits it cannot meet and what to do about each.

use std::ops::Range;

use super::fit::Fit;
use super::target::Wait;
use crate::check::{self, Finding, Report, Status, Subject};
use crate::export::text::listed;
use crate::panel::{ConstraintSource, Direction, EdgeId, Interval, Network, Role, SignalId, TICK};
use crate::plan::Plan;
use crate::time::{Bounds, Time};

const ROUNDING: &str = "No whole number of the target's units meets it. Leave more margin in the plan.";
const SHARED: &str = "One delay has to serve two limits here, and no value meets both. Use a driver with a delay for \
                      each, such as with the linux or the c export.";
const OVERSLEEP: &str = "That is with every sleep as long as the kernel's timer can make it (HZ from 100 to 1000). \
                         Plan farther from the maximum.";

impl Fit<'_> {
    pub fn cautions(&self) -> Vec<String> {
        let mut cautions = self.broken_limits();
        cautions.extend(self.overflows());
        cautions.extend(self.left_to_the_board());
        cautions.extend(self.reversed_switchings());
        cautions.extend(self.reversed_without_a_wait());
        if !self.target.waits_for_output {
            cautions.extend(self.late_outputs());
        }
        cautions.extend(self.limits_on_use());
        cautions
    }

    /// The results that are worse on the target than in the plan.
    pub fn misses(&self) -> Vec<Finding> {
        self.outcome(&self.waits).map(|outcome| worse(&check::plan(self.plan), &outcome)).unwrap_or_default()
    }

    fn broken_limits(&self) -> Vec<String> {
        let name = self.target.name;
        let outcome = match self.outcome(&self.waits) {
            Ok(outcome) => outcome,
            Err(cause) => return vec![format!("This plan cannot run on {name}: {cause}. Use the c export.")],
        };
        let mut groups: Vec<(String, Vec<String>)> = Vec::new();
        let mut add = |why: String, miss: String| match groups.iter_mut().find(|(other, _)| *other == why) {
            Some((_, misses)) => misses.push(miss),
            None => groups.push((why, vec![miss])),
        };
        let misses = self.misses();
        for finding in &misses {
            add(self.why(&outcome, finding), self.in_words(&outcome, finding));
        }
        let links = self.target.links.iter().zip(&self.waits);
        let slowest: Vec<Time> =
            links.map(|(link, wait)| link.wait.field().map_or(*wait, |field| field.sleep.longest(*wait))).collect();
        if slowest != self.waits
            && let Ok(slow) = self.outcome(&slowest)
        {
            let is_new = |finding: &&Finding| misses.iter().all(|known| known.id != finding.id);
            for finding in worse(&check::plan(&outcome), &slow).iter().filter(is_new) {
                add(OVERSLEEP.to_owned(), self.in_words(&slow, finding));
            }
        }
        let sentences = groups.into_iter().map(|(why, misses)| format!("With {name}, {}. {why}", misses.join("; ")));
        // A waiver that only the target needs comes with the panel's warning too.
        let known = check::plan(self.plan).warnings;
        sentences.chain(check::plan(&outcome).warnings.into_iter().filter(|warning| !known.contains(warning))).collect()
    }

    /// The intervals that make a result what it is.
    fn intervals_of(&self, outcome: &Plan, finding: &Finding) -> Vec<Interval> {
        let panel = self.plan.panel();
        match finding.subject {
            Subject::Parameter(id) => vec![panel.interval(id)],
            Subject::Sum(at) => panel.totals()[at].parts.iter().map(|part| panel.interval(*part)).collect(),
            Subject::Rule(at) => {
                let all = panel.rule_gaps().iter().filter(|gap| gap.rule == at).map(|gap| gap.interval);
                all.filter(|interval| outcome.length(*interval) < Time::ZERO).collect()
            }
            Subject::Level(_) | Subject::Signal(..) | Subject::Panel | Subject::Configuration => Vec::new(),
        }
    }

    fn waits_within(&self, interval: Interval) -> Range<usize> {
        let [from, to] = [interval.from, interval.to].map(|edge| self.place_of_edge(edge).link);
        from.min(to)..from.max(to).min(self.waits.len())
    }

    fn touches_always_on(&self, interval: Interval) -> bool {
        [interval.from, interval.to].iter().any(|edge| self.is_always_on(self.plan.panel().edge(*edge).signal))
    }

    fn in_words(&self, outcome: &Plan, finding: &Finding) -> String {
        let panel = self.plan.panel();
        let (id, row, limits) = (&finding.id, finding.cells(panel), finding.subject.limits(panel));
        let endless = self.intervals_of(outcome, finding).into_iter().any(|part| self.touches_always_on(part));
        let value = if row.range.is_empty() { row.value } else { row.range };
        let waived = if finding.status == Status::Waived { ", so it rests on the datasheet's fallback" } else { "" };
        match finding.subject {
            Subject::Rule(_) => format!("the rule {id} ({}) is broken", row.meaning),
            Subject::Parameter(_) if endless => format!("{id} ({}) is not met{waived}", row.meaning),
            _ if endless => format!("{id} is not met"),
            Subject::Parameter(own) => {
                let planned = self.plan.value(own).round_to(TICK);
                format!("{id} ({}) is {value}, not the planned {planned}, and must be {limits}{waived}", row.meaning)
            }
            _ => format!("{id} is {value} and must be {limits}"),
        }
    }

    fn why(&self, outcome: &Plan, finding: &Finding) -> String {
        let intervals = self.intervals_of(outcome, finding);
        if let Some((_, why)) = self.target.always_on.as_ref()
            && intervals.iter().any(|part| self.touches_always_on(*part))
        {
            return why.clone();
        }
        let mut reasons: Vec<String> = Vec::new();
        for at in intervals.iter().flat_map(|interval| self.waits_within(*interval)) {
            let reason = match self.target.links[at].wait {
                Wait::Fixed(_, why) if !why.is_empty() => why.to_owned(),
                Wait::Field(field) if self.waits[at] + self.target.unit > field.most => {
                    format!("{} holds no more. Wait for the rest in software.", field.name)
                }
                _ => continue,
            };
            if !reasons.contains(&reason) {
                reasons.push(reason);
            }
        }
        let field = intervals
            .iter()
            .flat_map(|part| self.waits_within(*part))
            .find_map(|at| self.target.links[at].wait.field());
        match field.filter(|field| finding.margin.is_none_or(|by| -by > field.step.unwrap_or(self.target.unit))) {
            _ if !reasons.is_empty() => reasons.join(" "),
            Some(_) => SHARED.to_owned(),
            None => ROUNDING.to_owned(),
        }
    }

    fn overflows(&self) -> impl Iterator<Item = String> {
        self.target.links.iter().enumerate().filter_map(|(at, link)| {
            let Wait::Field(field) = link.wait else { return None };
            let planned = self.planned_wait(at).filter(|planned| *planned > field.most)?;
            Some(format!(
                "The plan waits {} where {} holds at most {}, so it is set to {}. Shorten that wait in the plan, or \
                 wait for the rest in software.",
                planned.round_to(TICK),
                field.name,
                field.most,
                self.waits[at]
            ))
        })
    }

    fn left_to_the_board(&self) -> Option<String> {
        let panel = self.plan.panel();
        let is_left = |id: &EdgeId| {
            let signal = panel.edge(*id).signal;
            self.link_making(*id).is_none() && !self.is_always_on(signal) && !panel.is_driven_by_panel(signal)
        };
        let left: Vec<EdgeId> = panel.switchings().filter(is_left).collect();
        let (mut names, mut timings) = (Vec::new(), Vec::new());
        for switchings in left.chunk_by(|a, b| panel.edge(*a).signal == panel.edge(*b).signal) {
            let name = panel.signal(panel.edge(switchings[0]).signal).name.as_str();
            let times: Vec<String> = switchings.iter().map(|id| self.place_in_words(*id)).collect();
            names.push(name);
            timings.push(format!("{name} {}", times.join(" and ")));
        }
        let verb = if panel.commands().next().is_some() { "switches or sends" } else { "switches" };
        (!left.is_empty()).then(|| {
            format!(
                "Nothing in {} {verb} {}. These delays hold only if the board {verb} {}.",
                self.target.name,
                listed(&names),
                timings.join("; ")
            )
        })
    }

    /// Such as "on 20 ms after VDD goes on".
    fn place_in_words(&self, switching: EdgeId) -> String {
        let panel = self.plan.panel();
        let (edge, place) = (panel.edge(switching), self.place(switching));
        let other = panel.edge(self.target.links[place.link].switch.unwrap_or(switching));
        let side = if place.offset < Time::ZERO { "before" } else { "after" };
        let (distance, other_name) = (place.offset.abs().round_to(TICK), &panel.signal(other.signal).name);
        let when = format!("{distance} {side} {other_name} goes {}", other.direction.word());
        if edge.mark.is_some() { when } else { format!("{} {when}", edge.direction.word()) }
    }

    /// A plan can pass only because a rail ramps as slowly as planned, with the switchings themselves in the wrong order.
    fn reversed_switchings(&self) -> Vec<String> {
        let (plan, panel) = (self.plan, self.plan.panel());
        let mut cautions = Vec::new();
        for limit in panel.constraints() {
            let Interval { from, to } = limit.interval;
            let is_ordered = limit.bounds.within(Bounds::at_least(Time::ZERO));
            let holds = limit.bounds.contains(plan.length(limit.interval));
            let says_more_than_rows = match limit.source {
                ConstraintSource::Rule(_) => {
                    panel.rule_gaps().iter().any(|gap| gap.interval == limit.interval && !gap.follows_from_rows)
                }
                _ => true,
            };
            let (Some(first), Some(second)) = (self.link_making(from), self.link_making(to)) else { continue };
            let early_by: Time = self.waits.get(second..first).unwrap_or_default().iter().copied().sum();
            if is_ordered && holds && says_more_than_rows && !panel.edge(to).next && early_by > Time::ZERO {
                let [first, second] = [from, to].map(|edge| &panel.signal(panel.edge(edge).signal).name);
                cautions.push(format!(
                    "{second} is switched {} {early_by} before {first} is switched {}, so {} holds only if {second} \
                     ramps as slowly as planned. Leave more time there in the plan.",
                    panel.edge(to).direction.word(),
                    panel.edge(from).direction.word(),
                    limit.name
                ));
            }
        }
        cautions
    }

    /// Two switchings in the wrong order, with no wait between them, would meet a minimum of zero by their times alone.
    fn reversed_without_a_wait(&self) -> Vec<String> {
        let panel = self.plan.panel();
        let Ok(outcome) = self.outcome(&self.waits) else { return Vec::new() };
        let mut cautions = Vec::new();
        for id in panel.parameter_ids() {
            let (row, interval) = (panel.parameter(id), panel.interval(id));
            let (Some(first), Some(second)) = (self.link_making(interval.from), self.link_making(interval.to)) else {
                continue;
            };
            let is_reversed = second < first && !panel.edge(interval.to).next && self.plan.value(id) > Time::ZERO;
            if is_reversed && outcome.value(id) == Time::ZERO && row.limits().allowed().low == Some(Time::ZERO) {
                cautions.push(format!(
                    "With {}, {} comes just before {}, so {} is not met. No delay changes that order. Switch them in a \
                     driver of your own, such as with the c export.",
                    self.target.name, row.to, row.from, row.id
                ));
            }
        }
        cautions
    }

    /// A plan has one time for what the panel drives, but any panel may take as long as its datasheet allows.
    fn late_outputs(&self) -> impl Iterator<Item = String> {
        let (plan, panel) = (self.plan, self.plan.panel());
        panel.signal_ids().filter(|id| panel.signal(*id).role == Role::Output).filter_map(move |output| {
            let ready = panel.on_period(output).from;
            let steps = plan.steps();
            let later = steps.iter().filter(|step| step.direction == Direction::On && step.at >= plan.time(ready));
            let next = later.min_by_key(|step| panel.signal(step.signal).role != Role::Video)?;
            let (latest, supply) = (latest_answer(plan, output), panel.cycle().from);
            let outcome = self.outcome(&self.waits).ok()?;
            let allowed = outcome.switch_time(next.edge) - outcome.switch_time(supply);
            let (name, supply) = (&panel.signal(output).name, &panel.signal(panel.supply()).name);
            let takes = latest.map_or("has no limit".to_owned(), |time| format!("can be {}", time.round_to(TICK)));
            latest.is_none_or(|latest| latest > allowed).then(|| {
                format!(
                    "The panel drives {name}, and the time from switching {supply} on to {name} {takes}. These delays \
                     allow {}. Wait for {name} before you switch {} on, or plan for the slowest panel.",
                    allowed.round_to(TICK),
                    panel.signal(next.signal).name
                )
            })
        })
    }

    /// Limits that run across the time in use, or cap the off time, are up to whoever turns the panel on and off.
    fn limits_on_use(&self) -> Option<String> {
        let panel = self.plan.panel();
        let is_open = |id: &_| {
            let (interval, limits) = (panel.interval(*id), panel.parameter(*id).limits());
            let across = self.waits_within(interval).any(|at| match self.target.links[at].wait {
                Wait::InUse => limits.max.is_some() || limits.min.is_some(),
                Wait::Hold(_) => limits.max.is_some(),
                _ => false,
            });
            !self.touches_always_on(interval) && (across || (panel.edge(interval.to).next && limits.max.is_some()))
        };
        let ids: Vec<&str> = panel.parameter_ids().filter(is_open).map(|id| panel.parameter(id).id.as_str()).collect();
        (!ids.is_empty()).then(|| {
            format!("How long the panel is left on or off decides {}. See to that in your own code.", listed(&ids))
        })
    }
}

/// The longest that the datasheet lets the panel take, from switching its supply on to driving `output`.
pub fn latest_answer(plan: &Plan, output: SignalId) -> Option<Time> {
    let panel = plan.panel();
    let up = panel.ramp(panel.supply(), Direction::On).to;
    let network = Network::of(panel.edges().len(), &panel.constraints())?;
    let after_ramp = network.range(Interval { from: up, to: panel.on_period(output).from }).high?;
    Some(after_ramp + plan.time(up) - plan.switch_time(up))
}

fn worse(planned: &Report, outcome: &Plan) -> Vec<Finding> {
    let pairs = check::plan(outcome).findings.into_iter().zip(&planned.findings);
    pairs.filter(|(real, planned)| real.status > planned.status).map(|(real, _)| real).collect()
}
