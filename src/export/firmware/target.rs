//! What a piece of firmware does: the order in which it switches, and the waits between.

use crate::firmware::Sleep;
use crate::panel::{EdgeId, SignalId};
use crate::time::Time;

pub struct Target {
    /// As it stands in a sentence.
    pub name: &'static str,
    /// Every wait is a whole number of these.
    pub unit: Time,
    /// One cycle. The last wait ends where the first link switches again.
    pub links: Vec<Link>,
    /// A signal that is on from boot to shutdown, and why.
    pub always_on: Option<(SignalId, String)>,
    /// It waits for what the panel drives, such as HPD, however long that takes.
    pub waits_for_output: bool,
}

/// A switching, and the wait after it.
pub struct Link {
    /// One of [`crate::panel::Panel::switchings`]. `None` where the panel has no such signal.
    pub switch: Option<EdgeId>,
    pub wait: Wait,
}

#[derive(Clone, Copy)]
pub enum Wait {
    /// The export chooses it.
    Field(Field),
    /// The target chooses it. The text says so and what to do instead, and is shown if this wait breaks a limit.
    Fixed(Time, &'static str),
    /// The panel is in use, for as long as its user likes.
    InUse,
    /// As `InUse`, but the export can set the least time.
    Hold(Field),
}

#[derive(Clone, Copy)]
pub struct Field {
    pub name: &'static str,
    /// It is set no lower than this, unless a limit demands it.
    pub least: Time,
    pub most: Time,
    /// A multiple of the target's unit, for a field that is coarser than the others.
    pub step: Option<Time>,
    pub sleep: Sleep,
}

impl Field {
    pub const fn up_to(name: &'static str, most: Time) -> Self {
        Self { name, least: Time::ZERO, most, step: None, sleep: Sleep::Exact }
    }
}

impl Wait {
    pub fn field(&self) -> Option<Field> {
        match self {
            Self::Field(field) | Self::Hold(field) => Some(*field),
            Self::Fixed(..) | Self::InUse => None,
        }
    }
}
