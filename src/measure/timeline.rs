//! One power cycle as the judge sees it, whether it was planned or captured.

use crate::panel::{Direction, EdgeId, Interval, Kind, SignalId};
use crate::plan::{Influence, Plan, terms_of};
use crate::time::{Bounds, Span, Time};

/// Why a capture does not show an edge.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Unseen {
    NotProbed,
    BeforeStart,
    AfterEnd,
    /// The whole cycle was recorded, and the signal stayed off.
    NeverOn,
    /// The rail stopped falling at this many volts.
    NeverFell(f64),
    /// The rail was already above this level when it began to rise.
    StartedHigh,
    /// The rail left its off level again, and never came on.
    Rebounds,
    /// The capture does not show the level at which the rail settles.
    Unsettled,
    /// The rail stays too near the level for the noise to let a crossing show.
    InNoise,
}

/// When something happened.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Moment {
    /// Where the trace shows it.
    pub time: Result<Time, Unseen>,
    pub bounds: Bounds,
}

impl Moment {
    pub fn seen(time: Time, bounds: impl Into<Bounds>) -> Self {
        Self { time: Ok(time), bounds: bounds.into() }
    }

    pub fn unseen(why: Unseen, bounds: Bounds) -> Self {
        Self { time: Err(why), bounds }
    }
}

/// One on-period of a signal.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Stretch {
    pub on: Moment,
    pub off: Moment,
    /// The part that was recorded.
    pub span: Span,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quantity {
    /// A rail's settled volts.
    Level,
    /// A rail's farthest volts from zero, overshoot included.
    Peak,
    /// A logic input's volts.
    High,
    Low,
    Frequency,
    Duty,
}

/// A measured value that is not a time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Reading {
    pub quantity: Quantity,
    pub value: f64,
    /// What the true value ranged over. Infinite where the capture cannot tell.
    pub low: f64,
    pub high: f64,
}

/// What a cycle shows of one signal, besides its edges.
#[derive(Debug, Clone, Default)]
pub struct Seen {
    pub probed: bool,
    /// What its channel covers. A plan has no ends.
    pub recorded: Option<Span>,
    /// A rail on a logic input.
    pub ramp_hidden: bool,
    /// Its on-periods in this cycle. For a signal that a rule needs, also those next to the cycle.
    pub around: Vec<Stretch>,
    /// Its on-periods that this cycle answers for.
    pub own: Vec<Stretch>,
    /// As `own`, with the times at which a stopped clock is held high.
    pub driven: Vec<Stretch>,
    /// Parts of the cycle with no data.
    pub blind: Vec<Span>,
    pub readings: Vec<Reading>,
}

#[derive(Debug, Clone)]
pub struct Timeline {
    /// By [`EdgeId`].
    pub edges: Vec<Moment>,
    pub influences: Vec<Influence>,
    /// By [`SignalId`].
    pub signals: Vec<Seen>,
    /// The supply is seen both to come on and to go off.
    pub complete: bool,
    /// The edges are a plan's, and each signal has just the one on-period between them.
    pub planned: bool,
    /// From the first edge to the start of the next cycle or the end of the capture.
    pub span: Span,
}

impl Timeline {
    pub fn of_plan(plan: &Plan) -> Self {
        let panel = plan.panel();
        let moment = |edge| Moment::seen(plan.time(edge), Bounds::exactly(plan.time(edge)));
        let signal = |id| {
            let Interval { from, to } = panel.on_period(id);
            let own =
                vec![Stretch { on: moment(from), off: moment(to), span: Span::new(plan.time(from), plan.time(to)) }];
            Seen { probed: true, around: own.clone(), driven: own.clone(), own, ..Seen::default() }
        };
        Self {
            edges: panel.edge_ids().map(moment).collect(),
            influences: plan.influences(),
            signals: panel.signal_ids().map(signal).collect(),
            complete: true,
            planned: true,
            span: plan.span(),
        }
    }

    pub fn edge(&self, id: EdgeId) -> Moment {
        self.edges[id.0]
    }

    pub fn signal(&self, id: SignalId) -> &Seen {
        &self.signals[id.0]
    }

    /// The sum of some intervals as it shows, and the bounds of its true value.
    pub fn sum(&self, intervals: impl IntoIterator<Item = Interval>) -> (Option<Time>, Bounds) {
        let terms = terms_of(intervals);
        let value = terms.iter().map(|(edge, count)| Some(self.edge(*edge).time.ok()? * *count)).sum();
        let reach = Influence::reach(&self.influences, &terms);
        (value, terms.iter().fold(reach, |total, (edge, count)| total + self.edge(*edge).bounds * *count))
    }

    /// The measured edges as a plan. `base` gives what was not seen, hidden ramps among it.
    pub fn to_plan(&self, base: &Plan) -> Result<Plan, String> {
        let panel = base.panel();
        let time_of = |id: EdgeId| {
            let edge = panel.edge(id);
            let mut time = self.edge(id).time.ok().filter(|_| !edge.next || id == panel.cycle().to)?;
            if panel.signal(edge.signal).kind == Kind::Rail && self.signal(edge.signal).ramp_hidden {
                let ramp = base.transition(edge.signal, if edge.next { Direction::On } else { edge.direction });
                time += base.time(id) - base.switch_time(id) - ramp.length() / 2;
            }
            Some((id, time.round_to(crate::panel::TICK)))
        };
        let known: Vec<_> = panel.edge_ids().filter_map(time_of).collect();
        Ok(base.with_edges(&known)?)
    }
}
