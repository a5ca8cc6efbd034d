//! All that one cycle shows of one signal: each of its on-periods, its levels, and where the record has holes.

use super::{Moment, ProbeFault};
use crate::panel::{Direction, EdgeId};
use crate::time::{Span, Time};

#[derive(Debug, Clone, PartialEq)]
pub struct OnPeriod {
    /// For a rail, its 10 % points.
    pub on: Moment,
    pub off: Moment,
    /// The part that was recorded.
    pub span: Span,
    /// When it is switched off. A rail may take much longer to fall to 10 %.
    pub held_until: Time,
    /// For a rail, each of the panel's edges in this period.
    pub crossings: Vec<(EdgeId, Moment)>,
    /// For an analog rail, the lowest volts between this period and the next.
    pub volts_after: Option<f64>,
}

impl OnPeriod {
    /// Of a signal that switches in one step.
    pub fn between(on: Moment, off: Moment, span: Span) -> Self {
        Self { on, off, span, held_until: span.end, crossings: Vec::new(), volts_after: None }
    }

    /// One of the panel's edges, as it happens in this period.
    pub fn edge(&self, id: EdgeId, direction: Direction) -> Moment {
        match (self.crossings.iter().find(|(other, _)| *other == id), direction) {
            (Some((_, crossing)), _) => *crossing,
            (None, Direction::On) => self.on,
            (None, Direction::Off) => self.off,
        }
    }

    /// From coming on until being switched off, without a rail's discharge.
    pub fn held(&self) -> Span {
        Span::new(self.span.start, self.held_until)
    }
}

/// A stretch, longer than a glitch, in which a rail is where it should not be.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Excursion {
    pub span: Span,
    /// The farthest that it goes, or the level that it holds.
    pub volts: f64,
    /// False if noise or the probe's offset could explain the part beyond the threshold.
    pub is_sure: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quantity {
    /// A rail's volts while it is on.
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
    /// When, if the signal had this value only for a while.
    pub during: Option<Span>,
}

impl Reading {
    pub fn within(quantity: Quantity, value: f64, low: f64, high: f64) -> Self {
        Self { quantity, value, low, high, during: None }
    }

    pub fn exactly(quantity: Quantity, value: f64) -> Self {
        Self::within(quantity, value, value, value)
    }

    pub fn unknown(quantity: Quantity) -> Self {
        Self::within(quantity, f64::NAN, f64::NEG_INFINITY, f64::INFINITY)
    }
}

/// How a signal was seen.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Probing {
    #[default]
    NotProbed,
    Faulty(ProbeFault),
    /// Only its switching is known: it is on a logic channel, behind an inverter, or planned.
    Timing,
    /// Its volts are known too.
    Volts,
}

#[derive(Debug, Clone, Default)]
pub struct SignalHistory {
    pub probing: Probing,
    /// What its channel covers. A plan has no ends.
    pub recorded: Option<Span>,
    /// A rail on a logic input.
    pub ramp_hidden: bool,
    /// The on-periods that this cycle answers for, in order.
    pub periods: Vec<OnPeriod>,
    /// As `periods`, with those in the off time before the cycle.
    pub nearby: Vec<OnPeriod>,
    /// As `periods`, with the times at which a stopped clock is held high.
    pub driven: Vec<OnPeriod>,
    /// Parts of the cycle with no data.
    pub blind: Vec<Span>,
    pub readings: Vec<Reading>,
    /// Where a rail falls below 90 %, or breaks its panel's own dip rule, and recovers within one on-period.
    pub dips: Vec<Excursion>,
    /// Where a rail stays above 10 % without being on.
    pub not_off: Vec<Excursion>,
}

impl SignalHistory {
    /// Whether its on-periods can be trusted.
    pub fn is_known(&self) -> bool {
        matches!(self.probing, Probing::Timing | Probing::Volts)
    }

    /// Whether it is on, and not merely discharging, at some time inside `span`.
    pub fn is_on_in(&self, span: Span) -> bool {
        let first = self.nearby.partition_point(|period| period.held_until <= span.start);
        self.nearby.get(first).is_some_and(|period| period.span.start < span.end)
    }
}
