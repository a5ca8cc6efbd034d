//! One power cycle as the judge sees it: each edge of the panel, with the bounds of its true time.
//!
//! A plan, a capture and a board's configuration all become [`Timeline`]s, so `check` needs to know only these.
//! Start with [`Timeline`] here. `history` holds what a cycle shows of one signal besides its edges, and `of_plan`
//! turns a plan into a timeline and back.

mod history;
mod moment;
mod of_plan;

pub use history::{Excursion, OnPeriod, Probing, Quantity, Reading, SignalHistory};
pub use moment::{Moment, ProbeFault, Unseen};

use crate::panel::{EdgeId, Interval, Panel, SignalId};
use crate::plan::{Influence, terms_of};
use crate::time::{Bounds, Span, Time};

#[derive(Debug, Clone)]
pub struct Timeline {
    /// By [`EdgeId`]. For a signal that restarts, these are its first on and its last off.
    pub edges: Vec<Moment>,
    /// Causes of uncertainty that move several edges at once.
    pub influences: Vec<Influence>,
    /// By [`SignalId`].
    pub signals: Vec<SignalHistory>,
    /// Every command that a capture shows in this cycle, in order. A plan has its commands only as edges.
    pub commands: Vec<SentCommand>,
    /// The supply is seen to come on.
    pub shows_power_on: bool,
    /// The supply is seen to go off.
    pub shows_power_off: bool,
    /// The edges are a plan's, so they stray only by `influences`.
    pub planned: bool,
    /// The user says that only the supply is meant to come on in this cycle.
    pub supply_only: bool,
    /// From the first edge to the start of the next cycle, or to the end of the capture.
    pub span: Span,
}

/// A command that was decoded from the bus, or marked by a GPIO.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SentCommand {
    pub at: Moment,
    pub code: Option<u8>,
    /// `None` for a command that the panel's file does not list.
    pub signal: Option<SignalId>,
}

impl SentCommand {
    pub fn time(&self) -> Time {
        self.at.place().unwrap_or_default()
    }

    /// Such as `SLEEP_OUT`, or else `0x36`.
    pub fn name(&self, panel: &Panel) -> String {
        match self.signal {
            Some(signal) => panel.signal(signal).name.clone(),
            None => format!("0x{:02X}", self.code.unwrap_or_default()),
        }
    }
}

impl Timeline {
    pub fn edge(&self, id: EdgeId) -> Moment {
        self.edges[id.0]
    }

    pub fn signal(&self, id: SignalId) -> &SignalHistory {
        &self.signals[id.0]
    }

    /// The sum of some intervals as it shows, and the bounds of its true value.
    pub fn sum(&self, intervals: impl IntoIterator<Item = Interval>) -> (Option<Time>, Bounds) {
        self.sum_with(intervals, |id| self.edge(id))
    }

    /// As [`Self::sum`], with the edges that `moment_of` gives in place of the first on and the last off.
    pub fn sum_with(
        &self,
        intervals: impl IntoIterator<Item = Interval>,
        moment_of: impl Fn(EdgeId) -> Moment,
    ) -> (Option<Time>, Bounds) {
        let terms = terms_of(intervals);
        let mut value = Some(Time::ZERO);
        let mut bounds = Influence::reach(&self.influences, &terms);
        for (edge, count) in terms {
            let moment = moment_of(edge);
            value = value.zip(moment.time.ok()).map(|(sum, time)| sum + time * count);
            bounds = bounds + moment.bounds * count;
        }
        (value, bounds)
    }
}
