//! What a piece of firmware does: the order in which it switches, and the waits between.

use crate::panel::{Direction, EdgeId, Panel, Role, SignalId};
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
    /// The longest that a wait can really take, where the target is known to oversleep.
    pub longest: Option<fn(Time) -> Time>,
}

/// A switching, and the wait after it.
pub struct Link {
    /// One of [`Panel::switchings`]. `None` where the panel has no such signal.
    pub switch: Option<EdgeId>,
    pub wait: Wait,
}

#[derive(Clone, Copy)]
pub enum Wait {
    /// The export chooses it.
    Field(Field),
    /// The target chooses it. The text says so, with the way round, for when that breaks a limit.
    Fixed(Time, &'static str),
    /// The panel is in use, for as long as its user likes.
    InUse,
    /// As `InUse`, but the export can set the least time.
    Hold(Field),
}

#[derive(Clone, Copy)]
pub struct Field {
    pub name: &'static str,
    pub most: Time,
    /// A multiple of the target's unit, for a field that is coarser than the others.
    pub step: Option<Time>,
}

impl Field {
    pub const fn up_to(name: &'static str, most: Time) -> Self {
        Self { name, most, step: None }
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

impl Link {
    pub fn new(panel: &Panel, role: Role, direction: Direction, wait: Wait) -> Self {
        Self {
            switch: signal_for(panel, role).map(|signal| panel.switching_of(panel.ramp(signal, direction).from)),
            wait,
        }
    }
}

/// The first signal with this role that a driver can switch: once on and once off, with no pulse between.
/// A panel that marks no supply still has one.
pub fn signal_for(panel: &Panel, role: Role) -> Option<SignalId> {
    match role {
        Role::Supply => Some(panel.supply()),
        _ => panel
            .signal_ids()
            .find(|id| panel.signal(*id).role == role && *id != panel.supply() && panel.on_periods(*id).len() == 1),
    }
}

/// A PWM frequency well inside the panel's range.
pub fn pwm_hertz(panel: &Panel) -> f64 {
    const USUAL: f64 = 1000.0;
    let limits = signal_for(panel, Role::Dimming).map(|id| panel.signal(id).pwm).unwrap_or_default();
    let (least, most) = (limits.min_hz.unwrap_or(0.0), limits.max_hz.unwrap_or(f64::INFINITY));
    let (low, high) = (least * 1.25, most / 1.25);
    if low <= high { USUAL.clamp(low, high) } else { (least + most) / 2.0 }.round().clamp(1.0, 1e9)
}
