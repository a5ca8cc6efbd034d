//! Why a plan cannot be made.

use super::Tolerance;
use crate::panel::EdgeName;
use crate::time::Time;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum PlanError {
    #[error("a plan spans at most one day")]
    TooLong,
    #[error("these times do not allow for {first} coming before {second}")]
    OutOfOrder { first: EdgeName, second: EdgeName },
    /// The names of constraints that cannot all hold.
    #[error("no plan allows for {}", .0.join(" together with "))]
    Conflict(Vec<String>),
    #[error("no plan was found that passes with these tolerances; tighten them")]
    TolerancesTooWide,
    #[error("a delay can be late by 0 ms to {most}, not {0}", most = Tolerance::MOST_LATE)]
    LateOutOfRange(Time),
    #[error("a ramp can vary by at most {} %", Tolerance::MOST_RAMP_PERCENT)]
    RampVariesTooMuch,
    #[error("a margin cannot be negative")]
    NegativeMargin,
}
