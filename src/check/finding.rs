//! One result in one cycle.

use std::cmp::Reverse;

use super::Status;
use super::coverage::Coverage;
use crate::panel::{ParameterId, SignalId};
use crate::time::{Bounds, Span, Time};
use crate::timeline::{Moment, Reading};

/// What a result is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Parameter(ParameterId),
    /// An index into [`crate::panel::Panel::totals`].
    Sum(usize),
    /// An index into [`crate::panel::Panel::state_rules`].
    Rule(usize),
    Level(SignalId),
    Signal(SignalId, Demand),
    /// The panel's file itself.
    Panel,
    /// The board's configuration, where it is checked beside a capture.
    Configuration,
}

/// What is asked of a signal on every panel, whatever the rows say.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Demand {
    ComesOn,
    /// A rail stays above 90 % while it is needed.
    StaysUp,
    /// The supply is below 10 % while it is off.
    GoesOff,
    IsProbedWell,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Volts,
    Hertz,
    Percent,
}

impl Unit {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Volts => "V",
            Self::Hertz => "Hz",
            Self::Percent => "%",
        }
    }

    /// A number with this unit, to the precision that a bench gives.
    pub fn text(self, number: f64) -> String {
        let (number, symbol, steps_in_one) = match self {
            Self::Volts => (number, "V", 100.0),
            Self::Hertz if number.abs() >= 1e3 => (number / 1e3, "kHz", 1000.0),
            Self::Hertz | Self::Percent => (number, self.symbol(), 10.0),
        };
        // Adding zero turns -0 into 0.
        format!("{} {symbol}", (number * steps_in_one).round() / steps_in_one + 0.0)
    }
}

/// A value that is not a time, beside its limits.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Amount {
    pub reading: Reading,
    pub unit: Unit,
    pub min: Option<f64>,
    pub max: Option<f64>,
}

impl Amount {
    pub fn margin(self) -> Option<f64> {
        let (above, below) = (self.min.map(|min| self.reading.low - min), self.max.map(|max| max - self.reading.high));
        above.into_iter().chain(below).reduce(f64::min).filter(|margin| margin.is_finite())
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Finding {
    pub id: String,
    pub subject: Subject,
    /// Counted from 1, through all captures.
    pub cycle: usize,
    pub status: Status,
    /// The time between the edges as they show.
    pub value: Option<Time>,
    /// Where the true value lies.
    pub bounds: Bounds,
    /// From the worse end of `bounds` to the nearer limit.
    pub margin: Option<Time>,
    pub amount: Option<Amount>,
    /// What was found, and what to change or probe. Empty for a plain pass.
    pub reason: String,
    /// Where to look.
    pub span: Option<Span>,
    /// A row's two edges in its worst case. After a restart, they are not the cycle's first on and last off.
    pub ends: Option<[Moment; 2]>,
    pub(super) explanation: Explanation,
    /// Each signal that it is about, and when. The signal most likely at fault comes first.
    pub(super) places: Vec<(SignalId, Span)>,
    pub(super) coverage: Coverage,
}

/// The parts of a reason. They are kept apart because a fallback or a cause may replace one.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Explanation {
    pub found: String,
    pub fallback: String,
    pub advice: String,
    /// The event that it follows from. It takes the place of the advice.
    pub cause: String,
    /// What the board did, for a report's list of causes. Left empty, `found` serves.
    pub happened: String,
}

impl Finding {
    pub(super) fn new(id: &str, subject: Subject, status: Status) -> Self {
        Self {
            id: id.to_owned(),
            subject,
            cycle: 1,
            status,
            value: None,
            bounds: Bounds::UNKNOWN,
            margin: None,
            amount: None,
            reason: String::new(),
            span: None,
            ends: None,
            explanation: Explanation::default(),
            places: Vec::new(),
            coverage: Coverage::Stays,
        }
    }

    pub(super) fn explained(mut self, found: String, advice: String) -> Self {
        self.explain(|explanation| (explanation.found, explanation.advice) = (found, advice));
        self
    }

    /// Replaces the whole reason.
    pub fn set_reason(&mut self, reason: String) {
        self.explain(|explanation| *explanation = Explanation { found: reason, ..Explanation::default() });
    }

    /// Changes the explanation, and the reason with it.
    pub(super) fn explain(&mut self, change: impl FnOnce(&mut Explanation)) {
        change(&mut self.explanation);
        let Explanation { found, fallback, advice, cause, .. } = &self.explanation;
        self.reason = sentences([found, fallback, if cause.is_empty() { advice } else { cause }]);
    }

    /// The reason, for where its cause is already told.
    pub fn reason_without_cause(&self) -> String {
        let Explanation { found, fallback, cause, .. } = &self.explanation;
        if cause.is_empty() { self.reason.clone() } else { sentences([found, fallback]) }
    }

    /// Whether it bears on the verdict. If one cycle measures a row, other cycles may leave it unmeasured.
    pub fn counts(&self) -> bool {
        self.coverage != Coverage::Covered
    }

    /// Orders results from the best to the worst.
    pub(super) fn badness(&self) -> (bool, Status, bool, Reverse<Time>) {
        let stays = self.coverage == Coverage::Stays && self.status == Status::Unmeasured;
        (self.counts(), self.status, stays, Reverse(self.margin.unwrap_or(Time::LIMIT)))
    }
}

fn sentences<const N: usize>(parts: [&String; N]) -> String {
    parts.iter().map(|part| part.trim()).filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ")
}

/// The worst of some results. Of equally bad ones, the first.
pub(super) fn worst(findings: impl IntoIterator<Item = Finding>) -> Option<Finding> {
    findings.into_iter().reduce(|worst, other| if other.badness() > worst.badness() { other } else { worst })
}
