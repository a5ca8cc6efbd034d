//! What a result can be, and how a range of values earns it.

use std::fmt;

use serde::Serialize;

use crate::time::Bounds;

/// From best to worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Pass,
    Waived,
    Unmeasured,
    Marginal,
    Fail,
}

impl Status {
    pub const WORST_FIRST: [Self; 5] = [Self::Fail, Self::Marginal, Self::Unmeasured, Self::Waived, Self::Pass];

    pub fn of(value: Bounds, allowed: Bounds) -> Self {
        if value.within(allowed) {
            Self::Pass
        } else if !value.meets(allowed) {
            Self::Fail
        } else if value.low.is_some() && value.high.is_some() {
            Self::Marginal
        } else {
            Self::Unmeasured
        }
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Pass => "pass",
            Self::Waived => "waived",
            Self::Unmeasured => "unmeasured",
            Self::Marginal => "marginal",
            Self::Fail => "fail",
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.word())
    }
}
