//! Finds the fewest new values that mend a configuration, without breaking a row that holds.
//!
//! The pauses between switchings form a network like a plan's. Each limit becomes bounds on a run of pauses, narrowed by
//! the worst ramps and sleeps. Then every value that can stay does, and the others move as little as they must.

use std::ops::Range;

use super::guarantee;
use crate::check::{Report, Status, Subject};
use crate::firmware::{Change, Configuration, Cycle, Owner, Pause, WaitOrigin, lines_to_paste};
use crate::panel::{EdgeId, Interval, Network};
use crate::time::{Bounds, Time};

/// New values sleep too long by other amounts than the old ones, so the search is repeated. It settles at once.
const ROUNDS: usize = 3;
/// A wait that was too long goes this share of its window below the maximum, because a real board adds time of its own.
const ROOM_BELOW_MAXIMUM: f64 = 0.3;
/// Where a value's unit is finer, a new value is still a whole number of these if it can be.
const ROUND_STEP: Time = Time::ms(1);

#[derive(Debug, Clone)]
pub struct Fix {
    pub changes: Vec<Change>,
    /// To be pasted. Empty if there is nothing to change.
    pub lines: String,
    /// The results with the changes made.
    after: Report,
    /// The ids of the results that become better.
    pub mends: Vec<String>,
    /// The ids of the results that fail or are marginal even so.
    pub leaves: Vec<String>,
}

impl Fix {
    pub(super) fn find(cycle: &Cycle, before: &Report) -> Self {
        let demands = demands(cycle, before);
        let mut oversleep = vec![Time::ZERO; cycle.schedule.pauses.len()];
        let (mut changes, mut after) = (Vec::new(), before.clone());
        for _ in 0..ROUNDS {
            let candidate = solve(cycle, &demands, &oversleep);
            let changed = with_changes(cycle.configuration, &candidate);
            let changed = Cycle::new(cycle.panel, &changed, cycle.ramps);
            let report = guarantee::judge(&changed);
            let none_is_worse = report.findings.iter().all(|new| new.status <= status_in(&after, new.subject));
            if none_is_worse && after.findings.iter().any(|old| status_in(&report, old.subject) < old.status) {
                (changes, after) = (candidate, report);
            }
            for (known, pause) in oversleep.iter_mut().zip(&changed.schedule.pauses) {
                *known = if pause.is_open { Time::ZERO } else { (*known).max(pause.range.end - pause.length) };
            }
        }
        let mended = before.findings.iter().filter(|old| status_in(&after, old.subject) < old.status);
        let left = after.findings.iter().filter(|new| new.status >= Status::Marginal);
        Self {
            lines: lines_to_paste(cycle.configuration, &changes),
            mends: mended.map(|finding| finding.id.clone()).collect(),
            leaves: left.map(|finding| finding.id.clone()).collect(),
            changes,
            after,
        }
    }

    pub(super) fn status_after(&self, subject: Subject) -> Status {
        status_in(&self.after, subject)
    }

    /// What the lines do, and what they cannot.
    pub fn in_words(&self) -> String {
        let mut sentences = Vec::new();
        if !self.mends.is_empty() {
            let is_left = |id: &&String| self.leaves.contains(id);
            let (improved, mended): (Vec<&String>, Vec<&String>) = self.mends.iter().partition(is_left);
            let list = |ids: &[&String]| ids.iter().map(|id| id.as_str()).collect::<Vec<_>>().join(", ");
            if !mended.is_empty() {
                sentences.push(format!("These lines fix {}.", list(&mended)));
            }
            if !improved.is_empty() {
                sentences.push(format!("With them, {} will depend on the ramps.", list(&improved)));
            }
        }
        let hopeless: Vec<&str> =
            self.leaves.iter().filter(|id| !self.mends.contains(id)).map(String::as_str).collect();
        if !hopeless.is_empty() {
            sentences.push(format!("No property can fix {}.", hopeless.join(", ")));
        }
        if sentences.is_empty() { "There is nothing to fix.".to_owned() } else { sentences.join(" ") }
    }
}

/// A row that follows an event inside the panel has a result only while the board does not wait for that event.
fn status_in(report: &Report, subject: Subject) -> Status {
    report.find(subject, 1).map_or(Status::Pass, |finding| finding.status)
}

fn with_changes(configuration: &Configuration, changes: &[Change]) -> Configuration {
    let mut changed = configuration.clone();
    for change in changes {
        let value = &mut changed.values[change.value];
        (value.time, value.stated) = (Some(change.time), true);
    }
    changed
}

/// A limit of the panel, as bounds on the sum of some pauses.
struct Demand {
    pauses: Range<usize>,
    /// With the nominal ramps.
    nominal: Bounds,
    /// With any ramps.
    sure: Bounds,
    /// A fallback sum, which matters only if one of these other demands cannot be met.
    covers: Option<Vec<Interval>>,
    interval: Interval,
}

fn demands(cycle: &Cycle, before: &Report) -> Vec<Demand> {
    let Cycle { panel, ramps, schedule, .. } = cycle;
    let mut limits: Vec<_> =
        panel.constraints().into_iter().map(|limit| (limit.interval, limit.bounds, None)).collect();
    for (at, total) in panel.totals().iter().enumerate().filter(|(_, total)| total.fallback) {
        let parts: Vec<Interval> = total.parts.iter().map(|part| panel.interval(*part)).collect();
        // A part that the file does not set cannot be fixed itself, so only the sum can be.
        let is_the_only_way = status_in(before, Subject::Sum(at)) == Status::Fail
            && parts.iter().any(|part| cycle.pauses_within(*part).is_none());
        let covers = Some(parts).filter(|_| !is_the_only_way);
        limits.extend(total.chain.map(|chain| (chain, total.limits.window(), covers)));
    }
    limits.extend(panel.waits_for_events().map(|wait| (wait.interval, Bounds::at_least(wait.least), None)));
    let mut demands = Vec::new();
    for (interval, mut bounds, covers) in limits {
        let Some(pauses) = cycle.pauses_within(interval) else { continue };
        let within = &schedule.pauses[pauses.clone()];
        if panel.is_ramp(interval)
            || cycle.is_reversed(interval)
            || within.iter().any(|pause| pause.cause == WaitOrigin::InUse)
        {
            continue;
        }
        // An open pause is taken at its shortest, so it can only show that a minimum holds.
        if within.iter().any(|pause| pause.is_open && value_to_change(cycle.configuration, pause).is_none()) {
            bounds.high = None;
        }
        let less = |for_low: Time, for_high: Time| Bounds {
            low: bounds.low.map(|low| low - for_low),
            high: bounds.high.map(|high| high - for_high),
        };
        let by_ramps = ramps.delay_of(panel, interval.to) - ramps.delay_of(panel, interval.from);
        let (from, to) = (ramps.delays_of(panel, interval.from), ramps.delays_of(panel, interval.to));
        let (nominal, sure) = (less(by_ramps, by_ramps), less(to.start - from.end, to.end - from.start));
        demands.push(Demand { pauses, nominal, sure, covers, interval });
    }
    demands
}

/// Lower is changed sooner: a panel's own delays are meant for this, and a new kernel is the most work.
fn reluctance(owner: Owner) -> u8 {
    match owner {
        Owner::PanelNode | Owner::CorebootRegister | Owner::CorebootPanelCfg | Owner::Vbt => 0,
        Owner::BacklightNode => 1,
        Owner::PanelRegulator => 2,
        Owner::KernelTable => 3,
        Owner::BacklightRegulator => 4,
    }
}

fn value_to_change(configuration: &Configuration, pause: &Pause) -> Option<usize> {
    let WaitOrigin::Values(indexes) = &pause.cause else { return None };
    let changeable = indexes.iter().copied().filter(|at| configuration.values[*at].changeable);
    changeable.min_by_key(|at| reluctance(configuration.values[*at].setting.owner))
}

/// The network's points are the starts of the pauses.
fn across(pauses: &Range<usize>) -> Interval {
    Interval { from: EdgeId(pauses.start), to: EdgeId(pauses.end) }
}

fn solve(cycle: &Cycle, demands: &[Demand], oversleep: &[Time]) -> Vec<Change> {
    let (configuration, pauses) = (cycle.configuration, &cycle.schedule.pauses);
    let Some(mut network) = Network::of(pauses.len() + 1, []) else { return Vec::new() };
    let mut free = Vec::new();
    for (at, pause) in pauses.iter().enumerate() {
        let mut bounds = Bounds::exactly(pause.range.start);
        if let (Some(index), WaitOrigin::Values(all)) = (value_to_change(configuration, pause), &pause.cause) {
            let others =
                all.iter().filter(|other| **other != index).filter_map(|other| configuration.values[*other].time);
            let least = others.max().unwrap_or_default();
            bounds = Bounds::between(least, configuration.values[index].setting.most.max(least));
            free.push((at, index));
        }
        network.require(across(&(at..at + 1)), bounds);
    }
    require_demands(&mut network, pauses, demands, oversleep);

    // Of equal owners, the later value is kept first, so that prepare-delay-ms changes before init-delay-ms.
    free.sort_by_key(|(at, index)| std::cmp::Reverse((reluctance(configuration.values[*index].setting.owner), *at)));
    free.retain(|(at, _)| !network.require(across(&(*at..at + 1)), Bounds::exactly(pauses[*at].range.start)));
    let mut changes = Vec::new();
    for (at, index) in free {
        let (own, old) = (across(&(at..at + 1)), pauses[at].range.start);
        let (allowed, step) = (network.range(own), configuration.values[index].setting.step);
        let nearest = allowed.nearest(old);
        let rounded = |step: Time| if nearest > old { nearest.ceil_to(step) } else { nearest.floor_to(step) };
        let time = Some(rounded(step.max(ROUND_STEP))).filter(|time| allowed.contains(*time)).unwrap_or(rounded(step));
        network.wish(own, Bounds::exactly(time));
        changes.push(Change { value: index, time });
    }
    changes.sort_by_key(|change| change.value);
    changes
}

/// What holds now is required first, so that no row is mended at the cost of another.
fn require_demands(network: &mut Network, pauses: &[Pause], demands: &[Demand], oversleep: &[Time]) {
    let now = |demand: &Demand| pauses[demand.pauses.clone()].iter().map(|pause| pause.range.start).sum::<Time>();
    let sure = |demand: &Demand| {
        let too_long: Time = oversleep[demand.pauses.clone()].iter().copied().sum();
        Bounds { high: demand.sure.high.map(|high| high - too_long), ..demand.sure }
    };
    let mut require =
        |demand: &Demand, bounds: Bounds| bounds.meets(bounds) && network.require(across(&demand.pauses), bounds);
    let (rows, fallbacks): (Vec<&Demand>, Vec<&Demand>) = demands.iter().partition(|demand| demand.covers.is_none());
    for demand in &rows {
        for bounds in [demand.nominal, sure(demand)].into_iter().filter(|bounds| bounds.contains(now(demand))) {
            require(demand, bounds);
        }
    }
    let mut unmet = Vec::new();
    for demand in &rows {
        if !require(demand, sure(demand)) && !require(demand, demand.nominal) {
            unmet.push(demand.interval);
        }
    }
    for demand in fallbacks.into_iter().filter(|demand| demand.covers.iter().flatten().any(|part| unmet.contains(part)))
    {
        require(demand, sure(demand));
    }
    for demand in rows {
        let Bounds { low, high: Some(high) } = sure(demand) else { continue };
        if now(demand) > high {
            let window = high - low.unwrap_or_default().max(Time::ZERO);
            require(demand, Bounds::at_most(high - window.scaled(ROOM_BELOW_MAXIMUM)));
        }
    }
}
