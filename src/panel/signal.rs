//! A signal as a panel file gives it: what kind of thing it is, what it is for, and its limits in volts.

use serde::{Deserialize, Serialize};

use crate::store::is_default;
use crate::time::Time;

/// What a rail is taken to settle at when its panel gives no volts.
const USUAL_VOLTS: f64 = 3.3;

/// A wire, a command, or an event inside the panel: anything that a row can start or end at.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Signal {
    pub name: String,
    pub kind: Kind,
    #[serde(default, skip_serializing_if = "is_default")]
    pub role: Role,
    #[serde(default, skip_serializing_if = "is_default")]
    pub aliases: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub volts: RailVolts,
    #[serde(default, skip_serializing_if = "is_default")]
    pub logic: LogicLevels,
    #[serde(default, skip_serializing_if = "is_default")]
    pub pwm: PwmLimits,
    /// The pin is low while the signal is on.
    #[serde(default, skip_serializing_if = "is_default")]
    pub active_low: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub dip: Option<Dip>,
    /// A command's byte.
    #[serde(default, skip_serializing_if = "is_default")]
    pub code: Option<u8>,
    /// When a command is sent, or an event happens.
    #[serde(default, skip_serializing_if = "is_default")]
    pub during: Option<Phase>,
    /// A board need not send this command.
    #[serde(default, skip_serializing_if = "is_default")]
    pub optional: bool,
}

impl Signal {
    pub fn new(name: &str, kind: Kind) -> Self {
        Self {
            name: name.to_owned(),
            kind,
            role: Role::Other,
            aliases: Vec::new(),
            volts: RailVolts::default(),
            logic: LogicLevels::default(),
            pwm: PwmLimits::default(),
            active_low: false,
            dip: None,
            code: None,
            during: None,
            optional: false,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    /// A supply. It ramps, so each of its edges is at a level.
    Rail,
    /// A pin that is either on or off.
    Logic,
    /// A clock, video or PWM. It is on for as long as it keeps toggling or stays high.
    Activity,
    /// A message that firmware sends to the panel. It has one edge: the time of its last bit.
    Command,
    /// Something that happens inside the panel, which no probe shows. It has one edge.
    Event,
    /// A wire of the bus that carries the commands. It has no edges, and is only decoded.
    Bus,
}

impl Kind {
    /// Whether a signal of this kind goes on and off.
    pub fn switches(self) -> bool {
        matches!(self, Self::Rail | Self::Logic | Self::Activity)
    }
}

/// The two halves of a sequence. The panel is in use between them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Phase {
    PowerOn,
    PowerOff,
}

/// What a signal is for. Rules, exports and the proposed mapping go by this, never by names.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    /// The main supply, whose on-periods are the cycles.
    Supply,
    Video,
    /// An enable of the panel's logic.
    Enable,
    BacklightSupply,
    Dimming,
    /// What turns the light on.
    Backlight,
    /// The panel drives it, so firmware can only wait for it.
    Output,
    /// A state of the video link, such as eDP training or DSI LP-11. In a capture, a GPIO marks it.
    Link,
    SpiClock,
    SpiData,
    /// Chip select, which is low while the panel listens.
    SpiSelect,
    /// Low for a command and high for its data.
    SpiDc,
    #[default]
    Other,
}

impl Role {
    pub const SPI: [Self; 4] = [Self::SpiClock, Self::SpiData, Self::SpiSelect, Self::SpiDc];
}

/// How far, and for how long, a rail may sag while the panel runs. Volts have the rail's own sign.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Dip {
    /// A dip starts where the rail drops below this level.
    pub below: f64,
    /// No dip may go past this level.
    pub floor: f64,
    /// The longest that a dip may last.
    pub max: Time,
}

/// In volts, with the rail's own sign.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct RailVolts {
    #[serde(skip_serializing_if = "is_default")]
    pub min: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub typ: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub max: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub absolute_max: Option<f64>,
    /// Peak to peak.
    #[serde(skip_serializing_if = "is_default")]
    pub ripple: Option<f64>,
}

impl RailVolts {
    /// The typical level, or else the middle of the range, or else 3.3 V.
    pub fn nominal(self) -> f64 {
        let middle = self.min.zip(self.max).map(|(min, max)| (min + max) / 2.0);
        self.typ.or(middle).or(self.min).or(self.max).filter(|volts| *volts != 0.0).unwrap_or(USUAL_VOLTS)
    }
}

/// In volts.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct LogicLevels {
    #[serde(skip_serializing_if = "is_default")]
    pub low_max: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub high_min: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub high_max: Option<f64>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct PwmLimits {
    #[serde(skip_serializing_if = "is_default")]
    pub min_hz: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub max_hz: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub min_duty_percent: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub max_duty_percent: Option<f64>,
}
