//! Chooses a target's delays so that its edges keep the plan's limits and margins, and works out those edges.
//!
//! Rounding each delay alone is not safe: a limit can span several, and a maximum needs rounding down. So the
//! limits are narrowed to whole units and solved together.

use super::target::{Target, Wait};
use crate::check::{self, Status, Subject};
use crate::panel::{Direction, EdgeId, Interval, Network, Phase, Role, SignalId};
use crate::plan::{Influence, Plan, PlanError, terms_of};
use crate::time::{Bounds, Span, Time};

/// How long the panel is taken to be in use, and how long before and after that an always-on signal switches.
const LONG_TIME: Time = Time::ms(60_000);

pub struct Fit<'a> {
    pub plan: &'a Plan,
    pub target: Target,
    /// The wait after each link.
    pub waits: Vec<Time>,
}

/// When something happens: so long after a link switches.
#[derive(Clone, Copy)]
pub struct Place {
    /// One past the last link is the first of the next cycle.
    pub link: usize,
    pub offset: Time,
}

impl<'a> Fit<'a> {
    pub fn new(plan: &'a Plan, target: Target) -> Self {
        let mut fit = Self { plan, target, waits: Vec::new() };
        fit.waits = fit.solve();
        fit
    }

    /// The value of a field.
    pub fn wait(&self, name: &str) -> Time {
        let named = |wait: &Wait| wait.field().is_some_and(|field| field.name == name);
        self.target.links.iter().position(|link| named(&link.wait)).map_or(Time::ZERO, |at| self.waits[at])
    }

    /// The edges that the target makes with these waits.
    pub fn outcome(&self, waits: &[Time]) -> Result<Plan, PlanError> {
        let when = |switching| {
            let Place { link, offset } = self.place(switching);
            waits[..link].iter().copied().sum::<Time>() + offset
        };
        self.plan.switched_at(when, waits.iter().copied().sum())
    }

    /// The link that makes a signal's first on or last off.
    pub fn link_of(&self, signal: SignalId, direction: Direction) -> Option<usize> {
        self.link_making(self.plan.panel().ramp(signal, direction).from)
    }

    /// The link whose switching gives this edge.
    pub fn link_making(&self, edge: EdgeId) -> Option<usize> {
        let switching = self.plan.panel().switching_of(edge);
        self.target.links.iter().position(|link| link.switch == Some(switching))
    }

    pub fn is_always_on(&self, signal: SignalId) -> bool {
        self.target.always_on.as_ref().is_some_and(|(own, _)| *own == signal)
    }

    /// Where a switching comes on the target. One that the target does not make keeps its planned distance from the
    /// nearest that it does. An output of the panel follows the supply.
    pub fn place(&self, switching: EdgeId) -> Place {
        let (panel, links) = (self.plan.panel(), &self.target.links);
        let (edge, phase) = (panel.edge(switching), panel.phase(switching));
        if self.is_always_on(edge.signal) {
            return match edge.direction {
                Direction::On => Place { link: 0, offset: -LONG_TIME },
                Direction::Off => Place { link: links.len() - 1, offset: LONG_TIME },
            };
        }
        let follows = match panel.signal(edge.signal).role {
            Role::Output if phase == Phase::PowerOn => panel.ramp(panel.supply(), Direction::On).from,
            Role::Output => panel.ramp(panel.supply(), Direction::Off).from,
            _ => self.cause_of_event(switching).unwrap_or(switching),
        };
        let own = self.plan.switch_time(switching);
        let same_phase =
            (0..links.len()).filter(|at| links[*at].switch.is_some_and(|other| panel.phase(other) == phase));
        let nearest = || same_phase.min_by_key(|link| self.planned(*link).map(|time| (time - own).abs()));
        let link = self.link_making(follows).or_else(nearest).unwrap_or(0);
        Place { link, offset: own - self.planned(link).unwrap_or(own) }
    }

    /// For an event inside the panel, the edge that a row measures it from.
    fn cause_of_event(&self, edge: EdgeId) -> Option<EdgeId> {
        let panel = self.plan.panel();
        let is_event = panel.is_driven_by_panel(panel.edge(edge).signal);
        let row = panel.parameter_ids().map(|id| panel.interval(id)).find(|row| is_event && row.to == edge)?;
        Some(row.from)
    }

    /// An edge of the next cycle is placed by that cycle's start, as [`crate::panel::Panel::constraints`] does.
    pub fn place_of_edge(&self, id: EdgeId) -> Place {
        let panel = self.plan.panel();
        let Place { link, offset } = self.place(panel.switching_of(id));
        let link = if panel.edge(id).next { link + self.target.links.len() } else { link };
        Place { link, offset: offset + self.plan.time(id) - self.plan.switch_time(id) }
    }

    /// When the plan switches what this link switches.
    fn planned(&self, link: usize) -> Option<Time> {
        let links = &self.target.links;
        let switching = links[link % links.len()].switch?;
        let period = self.plan.length(self.plan.panel().cycle());
        Some(self.plan.switch_time(switching) + period * (link / links.len()) as i64)
    }

    /// The plan's time from this link to the next.
    pub fn planned_wait(&self, link: usize) -> Option<Time> {
        Some(self.planned(link + 1)? - self.planned(link)?)
    }

    /// The links that an interval runs between, and what its ramps add to the time between them.
    fn between_links(&self, interval: Interval) -> (Interval, Time) {
        let [from, to] = [interval.from, interval.to].map(|edge| self.place_of_edge(edge));
        (Interval { from: EdgeId(from.link), to: EdgeId(to.link) }, to.offset - from.offset)
    }

    fn solve(&self) -> Vec<Time> {
        let Target { links, unit, .. } = &self.target;
        let after = |link: usize| Interval { from: EdgeId(link), to: EdgeId(link + 1) };
        // Two cycles of links, since the next cycle's supply need not be its first.
        let Some(mut network) = Network::of(2 * links.len() + 1, []) else { return vec![Time::ZERO; links.len()] };
        for (at, link) in links.iter().chain(links).enumerate() {
            let bounds = match link.wait {
                Wait::Fixed(time, _) => Bounds::exactly(time),
                Wait::InUse => Bounds::exactly(LONG_TIME),
                Wait::Field(field) | Wait::Hold(field) => Bounds::between(Time::ZERO, field.most.floor_to(*unit)),
            };
            network.require(after(at), bounds);
        }
        let mut waits = Vec::new();
        // A wait before the supply must be the same in both cycles. A network cannot say that, so it is fixed first.
        for at in 0..self.link_of(self.plan.panel().supply(), Direction::On).unwrap_or(0) {
            let wait = Bounds::exactly(self.planned_wait(at).unwrap_or_default().ceil_to(*unit));
            network.wish(after(at), wait);
            network.wish(after(at + links.len()), wait);
        }
        self.keep_limits(&mut network);
        for (at, link) in links.iter().enumerate() {
            if let Some(field) = link.wait.field() {
                network.wish(after(at), Bounds::at_least(field.least.ceil_to(*unit)));
            }
        }
        self.keep_margins(&mut network);
        self.keep_backlight_waits(&mut network);
        for (at, link) in links.iter().enumerate() {
            let wanted = if matches!(link.wait, Wait::Hold(_)) { None } else { self.planned_wait(at) };
            network.wish(after(at), Bounds::exactly(wanted.unwrap_or_default().ceil_to(*unit)));
            let wait = network.range(after(at)).nearest(Time::ZERO);
            waits.push(link.wait.field().and_then(|field| field.step).map_or(wait, |step| wait.ceil_to(step)));
        }
        waits
    }

    /// Requires every limit that the plan meets and the target can.
    fn keep_limits(&self, network: &mut Network) {
        let (plan, panel, unit) = (self.plan, self.plan.panel(), self.target.unit);
        let causes = plan.influences();
        let in_order = panel.order().into_iter().map(|order| (order, Span::default()));
        let limits = panel.constraints().into_iter().map(|limit| {
            let reach = Influence::reach(&causes, &terms_of([limit.interval]));
            (limit, reach.outermost())
        });
        for (constraint, reach) in in_order.chain(limits) {
            let (links, ramps) = self.between_links(constraint.interval);
            let Bounds { low, high } = constraint.bounds;
            let inner = Bounds { low: low.map(|low| low - reach.start), high: high.map(|high| high - reach.end) };
            let whole = Bounds {
                low: inner.low.map(|low| (low - ramps).ceil_to(unit)),
                high: inner.high.map(|high| (high - ramps).floor_to(unit)),
            };
            let planned_to_hold = inner.contains(plan.length(constraint.interval));
            if planned_to_hold && whole.meets(whole) {
                network.require(links, whole);
            }
        }
    }

    /// Wishes for the plan's own values, each rounded away from its nearer limit.
    fn keep_margins(&self, network: &mut Network) {
        let (plan, panel, unit) = (self.plan, self.plan.panel(), self.target.unit);
        // A sum that covers a miss needs each of its parts to be no shorter.
        let report = check::plan(plan);
        let waived = |id| report.find(Subject::Parameter(id), 1).is_some_and(|found| found.status == Status::Waived);
        let covering = panel.totals().iter().filter(|total| total.parts.iter().any(|part| waived(*part)));
        let needed: Vec<(usize, bool)> =
            covering.flat_map(|total| total.parts.iter().map(|part| (part.0, total.limits.min.is_some()))).collect();
        let mut parameters: Vec<_> = panel.constraints().into_iter().take(panel.parameters.len()).enumerate().collect();
        // Maxima go first: a delay that sits on a minimum is safe, since delays only ever run long.
        parameters.sort_by_key(|(at, c)| (needed.iter().all(|(part, _)| part != at), c.bounds.high.is_none()));
        for (at, constraint) in parameters {
            let ((links, ramps), value) = (self.between_links(constraint.interval), plan.length(constraint.interval));
            let window = constraint.bounds.outermost();
            let up = match needed.iter().find(|(part, _)| *part == at) {
                Some((_, longer)) => *longer,
                None => value - window.start <= window.end - value || constraint.bounds.high.is_none(),
            };
            let rounded = if up { (value - ramps).ceil_to(unit) } else { (value - ramps).floor_to(unit) };
            let wanted = Bounds { low: Some(rounded), high: constraint.bounds.high.map(|_| rounded) };
            // If the row cannot meet its limits anyway, moving the waits towards it would only harm other rows.
            if constraint.bounds.meets(network.range(links) + Bounds::exactly(ramps)) || !window.contains(value) {
                network.wish(links, wanted);
            }
        }
    }

    /// Keeps the planned times between video and the backlight, so that the panel does not flash. The datasheet's own
    /// rows may not do that: they can go by a backlight supply that this target leaves always on.
    fn keep_backlight_waits(&self, network: &mut Network) {
        let panel = self.plan.panel();
        let [Some(video), Some(light)] = [Role::Video, Role::Backlight].map(|role| panel.signal_with(role)) else {
            return;
        };
        let (video, light) = (panel.on_period(video), panel.on_period(light));
        for dark in [Interval { from: video.from, to: light.from }, Interval { from: light.to, to: video.to }] {
            let (links, ramps) = self.between_links(dark);
            network.wish(links, Bounds::at_least((self.plan.length(dark) - ramps).floor_to(self.target.unit)));
        }
    }
}
