//! A panel file, field for field. Files that users keep must always open, so fields are only ever added.

use serde::{Deserialize, Serialize};

use super::{Colours, EdgeName, EdidFacts, Limit, Limits, Pin, Pixels, Video};
use crate::store::{Document, Version, is_default};
use crate::time::Time;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Panel", deny_unknown_fields)]
pub struct Definition {
    pub version: Version,
    pub id: String,
    pub name: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub maker: String,
    /// Where the figures come from.
    #[serde(default, skip_serializing_if = "is_default")]
    pub source: String,
    /// How the edges of rows that are not from the panel's own figure were found.
    #[serde(default, skip_serializing_if = "is_default")]
    pub edges_from: String,
    pub signals: Vec<Signal>,
    pub parameters: Vec<Parameter>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub sums: Vec<Sum>,
    /// Left out, the two usual rules follow from the signals' roles.
    #[serde(default, skip_serializing_if = "is_default")]
    pub rules: Option<Vec<Rule>>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub pixels: Option<Pixels>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub colours: Option<Colours>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub video: Option<Video>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub edid: Option<EdidFacts>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub connector: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub pins: Vec<Pin>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub notes: Vec<String>,
}

impl Document for Definition {
    const NAME: &str = "Panel";
    const VERSION: u32 = 1;
}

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
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    /// It ramps, and its edges have a level.
    Rail,
    /// A step.
    Logic,
    /// It is on for as long as it keeps toggling or stays high.
    Activity,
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
    #[default]
    Other,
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
        self.typ.or(middle).or(self.min).or(self.max).filter(|volts| *volts != 0.0).unwrap_or(3.3)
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

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Parameter {
    pub id: String,
    pub from: EdgeName,
    pub to: EdgeName,
    #[serde(default, skip_serializing_if = "is_default")]
    pub min: Option<Limit>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub typ: Option<Time>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub max: Option<Limit>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub meaning: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub evidence: Evidence,
}

impl Parameter {
    pub fn limits(&self) -> Limits {
        Limits { min: self.min, max: self.max }
    }

    /// Its meaning, or else its edges.
    pub fn in_words(&self) -> String {
        if self.meaning.is_empty() { format!("{} to {}", self.from, self.to) } else { self.meaning.clone() }
    }
}

/// How it is known which edges a parameter spans. Later ones are less sure.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Evidence {
    /// From the panel's own figure.
    #[default]
    Own,
    /// From the figure of a like panel.
    Sibling,
    Inferred,
}

impl Evidence {
    pub fn word(self) -> &'static str {
        match self {
            Self::Own => "own",
            Self::Sibling => "sibling",
            Self::Inferred => "inferred",
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sum {
    pub of: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub min: Option<Limit>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub max: Option<Limit>,
    /// It applies only when a part misses its own limit, and then excuses that.
    #[serde(default, skip_serializing_if = "is_default")]
    pub fallback: bool,
    /// Shown with every waiver.
    #[serde(default, skip_serializing_if = "is_default")]
    pub caution: String,
}

/// Each of `signals` may be active only while `needs` is on. A rail is on above 10 %.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Rule {
    pub id: String,
    pub signals: Vec<String>,
    pub needs: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub meaning: String,
}
