//! The words in which a driver's model is written: it switches lines, and it waits.

use super::Setting;
use crate::panel::{Direction, Panel, Role, SignalId};
use crate::time::Time;

/// Something that a driver can switch.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Line {
    Supply,
    Enable,
    Video,
    Pwm,
    BacklightSupply,
    BacklightEnable,
}

impl Line {
    pub const ALL: [Self; 6] =
        [Self::Supply, Self::Enable, Self::Video, Self::Pwm, Self::BacklightSupply, Self::BacklightEnable];

    /// The panel's first signal with this line's role that goes on once and off once.
    pub fn signal_in(self, panel: &Panel) -> Option<SignalId> {
        let role = match self {
            // A panel that marks no supply still has one.
            Self::Supply => return Some(panel.supply()),
            Self::Enable => Role::Enable,
            Self::Video => Role::Video,
            Self::Pwm => Role::Dimming,
            Self::BacklightSupply => Role::BacklightSupply,
            Self::BacklightEnable => Role::Backlight,
        };
        let can_be_switched = |id: SignalId| id != panel.supply() && panel.on_periods(id).len() == 1;
        panel.signal_ids().find(|id| panel.signal(*id).role == role && can_be_switched(*id))
    }

    pub fn in_words(self) -> &'static str {
        match self {
            Self::Supply => "supply",
            Self::Enable => "enable GPIO",
            Self::Video => "video",
            Self::Pwm => "PWM",
            Self::BacklightSupply => "backlight supply",
            Self::BacklightEnable => "backlight enable",
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum DriverStep {
    Switch(Line, Direction),
    /// Waits for each value of the setting. Where a configuration has none, it does not wait.
    Wait(Setting),
    /// Waits that all count from the same moment, so the longest decides.
    WaitForLongest(Vec<Setting>),
    Fixed(FixedWait),
    /// Waits until the panel raises HPD, which may be at once.
    WaitForHpd {
        most: Time,
    },
    /// Waits for what is left of a time that began before the link was trained.
    RestOfPrepare {
        most: Time,
    },
    /// The panel shows a picture, for as long as its user likes.
    InUse,
}

/// A wait that is written into the driver. With a time of zero, it marks where a wait is missing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct FixedWait {
    pub name: &'static str,
    pub time: Time,
    /// What the driver does, and what to do instead. It is shown when this wait breaks a limit.
    pub advice: &'static str,
    /// It matters only on a board that switches this line.
    pub only_with: Option<Line>,
}

impl FixedWait {
    pub const fn none(advice: &'static str) -> Self {
        Self { name: "no wait", time: Time::ZERO, advice, only_with: None }
    }

    pub const fn with(self, line: Line) -> Self {
        Self { only_with: Some(line), ..self }
    }
}
