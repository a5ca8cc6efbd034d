//! When an edge happened, or why that is not known.

use crate::time::{Bounds, Time};

/// A mistake in setting up a channel, after which nothing on it can be trusted.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum ProbeFault {
    /// The trace runs off the instrument's range at this many volts.
    Clipped {
        volts: f64,
    },
    AcCoupled,
    /// A bus has too few samples in each period of its clock.
    SampledTooSlowly,
}

/// Why a capture does not show an edge.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Unseen {
    NotProbed,
    BadProbe(ProbeFault),
    BeforeStart,
    AfterEnd,
    /// The whole cycle was recorded, and the signal stayed off.
    NeverOn,
    /// The signal comes on without the pulse that the panel's rows count.
    NoPulse,
    /// The signal comes on, but does not get to the level at which a row reads it.
    LevelNotReached,
    /// The rail stopped falling at this many volts.
    NeverFell(f64),
    /// The rail was at this many volts, above the edge's level, when it began to rise.
    StartedHigh(f64),
    /// The rail left its off level again, and never came on.
    Rebounds,
    /// The capture does not show the level at which the rail settles.
    Unsettled,
    /// The rail stays too near the level for the noise to let a crossing show.
    InNoise,
}

impl Unseen {
    /// Whether the edge is only missing from this record, so that another cycle or capture may show it instead.
    pub fn is_outside_the_record(self) -> bool {
        matches!(self, Self::NotProbed | Self::BeforeStart | Self::AfterEnd | Self::Unsettled)
    }
}

/// When something happened.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Moment {
    /// Where the trace shows it.
    pub time: Result<Time, Unseen>,
    /// Where it truly is.
    pub bounds: Bounds,
}

impl Moment {
    pub fn seen(time: Time, bounds: impl Into<Bounds>) -> Self {
        Self { time: Ok(time), bounds: bounds.into() }
    }

    pub fn unseen(why: Unseen, bounds: Bounds) -> Self {
        Self { time: Err(why), bounds }
    }

    /// Less sure by `each_side` both ways.
    pub fn widened(self, each_side: Time) -> Self {
        Self { bounds: self.bounds + Bounds::between(-each_side, each_side), ..self }
    }

    /// Whether the edge shows, but pulses between the samples could put it any distance to one side.
    pub fn is_open(self) -> bool {
        self.time.is_ok() && (self.bounds.low.is_none() || self.bounds.high.is_none())
    }

    /// Its time, or else the one known end of its bounds.
    pub fn place(self) -> Option<Time> {
        self.time.ok().or(self.bounds.low).or(self.bounds.high)
    }
}
