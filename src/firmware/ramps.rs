//! How long a board's rails take to rise and fall. No configuration says that, so each is a range.

use crate::panel::{Direction, EdgeId, Kind, Panel, SignalId};
use crate::plan::Plan;
use crate::time::{Span, Time};

/// The longest ramp of a rail whose datasheet gives none. It is the usual limit of those that do.
const USUAL_LIMIT: Time = Time::ms(10);
/// A ramp is timed from 10 % to 90 %, which is this share of its height.
const TIMED_SHARE: f64 = 0.8;

/// By signal, and then by direction.
#[derive(Debug, Clone, PartialEq)]
pub struct Ramps(Vec<[Ramp; 2]>);

#[derive(Debug, Clone, Copy, PartialEq)]
struct Ramp {
    /// The one that a result's value is given for.
    nominal: Time,
    range: Span,
    source: Source,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Source {
    Datasheet,
    UsualLimit,
    User,
    Plan,
}

impl Ramp {
    fn up_to(most: Time, source: Source) -> Self {
        Self { nominal: Time::ZERO, range: Span::new(Time::ZERO, most), source }
    }
}

impl Ramps {
    /// Each is anything from zero to its own limit.
    pub fn by_limits(panel: &Panel) -> Self {
        let ramp = |signal, direction| match limit_of(panel, signal, direction) {
            Some(most) => Ramp::up_to(most, Source::Datasheet),
            None => Ramp::up_to(USUAL_LIMIT, Source::UsualLimit),
        };
        Self(panel.signal_ids().map(|signal| Direction::BOTH.map(|direction| ramp(signal, direction))).collect())
    }

    /// Each is as planned, within the plan's tolerance.
    pub fn of_plan(plan: &Plan) -> Self {
        let ramp = |signal, direction| {
            let nominal = plan.length(plan.panel().ramp(signal, direction));
            let tolerance = nominal.scaled(f64::from(plan.tolerance.ramp_percent) / 100.0);
            Ramp { nominal, range: Span::new(nominal, nominal).widened(tolerance), source: Source::Plan }
        };
        Self(plan.panel().signal_ids().map(|signal| Direction::BOTH.map(|direction| ramp(signal, direction))).collect())
    }

    /// The user knows that neither of this rail's ramps is longer.
    pub fn set_longest(&mut self, signal: SignalId, most: Time) {
        self.0[signal.0] = [Ramp::up_to(most, Source::User); 2];
    }

    /// How long after its switching an edge comes, with the nominal ramp. Ramps are taken as straight lines.
    pub fn delay_of(&self, panel: &Panel, edge: EdgeId) -> Time {
        self.ramp_of(panel, edge).nominal.scaled(share_before(panel, edge))
    }

    /// As [`Self::delay_of`], with the shortest and with the longest ramp.
    pub fn delays_of(&self, panel: &Panel, edge: EdgeId) -> Span {
        let (range, share) = (self.ramp_of(panel, edge).range, share_before(panel, edge));
        Span::new(range.start.scaled(share), range.end.scaled(share))
    }

    fn ramp_of(&self, panel: &Panel, edge: EdgeId) -> Ramp {
        self.0[panel.edge(edge).signal.0][panel.edge(edge).direction as usize]
    }

    /// What is taken for granted of one rail, for a report.
    pub fn in_words(&self, panel: &Panel, signal: SignalId) -> String {
        let [rise, fall] = self.0[signal.0].map(|Ramp { range, source, .. }| {
            let [least, most] = [range.start, range.end].map(|time| time.round_to(Time::us(1)));
            let time = if least == most { most.to_string() } else { format!("{least} to {most}") };
            match source {
                Source::Datasheet => format!("{time} (the datasheet's limit)"),
                Source::UsualLimit => format!("{time} (a usual limit; the datasheet has none)"),
                Source::User => format!("{time} (as you state)"),
                Source::Plan => format!("{time} (as planned)"),
            }
        });
        format!("{} rises in {rise} and falls in {fall}, in straight lines.", panel.signal(signal).name)
    }
}

/// How many timed ramps pass from a switching to this edge.
fn share_before(panel: &Panel, edge: EdgeId) -> f64 {
    match (panel.signal(panel.edge(edge).signal).kind, panel.edge(edge).direction) {
        (Kind::Rail, Direction::On) => panel.height(edge) / TIMED_SHARE,
        (Kind::Rail, Direction::Off) => (1.0 - panel.height(edge)) / TIMED_SHARE,
        _ => 0.0,
    }
}

/// The longest ramp from 10 % to 90 % that the datasheet's rows allow, between whatever levels they run.
fn limit_of(panel: &Panel, signal: SignalId, direction: Direction) -> Option<Time> {
    let limit = |id| {
        let row = panel.interval(id);
        let (edge, height) = (panel.edge(row.to), (panel.height(row.to) - panel.height(row.from)).abs());
        let is_this_ramp = panel.is_ramp(row) && (edge.signal, edge.direction) == (signal, direction) && height > 0.0;
        let most = panel.parameter(id).max.filter(|_| is_this_ramp)?.time;
        Some(most.scaled(TIMED_SHARE / height).round_to(Time::ns(1)))
    };
    panel.parameter_ids().filter_map(limit).min()
}
