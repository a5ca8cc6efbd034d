//! A panel file, field for field. Files that users keep must always open, so fields are only ever added.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::{Basis, Colours, EdgeName, EdidFacts, Kind, Level, Limit, Limits, Pin, Pixels, Role, Signal, Video};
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
    /// Such as "eDP" or "MIPI DSI".
    #[serde(default, skip_serializing_if = "is_default")]
    pub interface: String,
    /// Where the figures come from.
    #[serde(default, skip_serializing_if = "is_default")]
    pub source: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub datasheet: Option<DatasheetFile>,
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
    /// What the datasheet asks for and this format cannot say. Every report lists these.
    #[serde(default, skip_serializing_if = "is_default")]
    pub not_checked: Vec<String>,
}

impl Document for Definition {
    const NAME: &str = "Panel";
    const VERSION: u32 = 2;
}

impl Definition {
    /// The interface as the file names it, or else "LVDS" for a panel with LVDS channels. Empty if it is not known.
    pub fn interface_in_words(&self) -> &str {
        if self.interface.is_empty() && self.lvds_channels().is_some() { "LVDS" } else { &self.interface }
    }

    /// Gives each row an id of its own where a datasheet uses one label twice: `T2`, `T2#2`, `T2#3`.
    pub fn number_repeated_labels(&mut self) {
        let mut times_used: HashMap<String, usize> = HashMap::new();
        for row in &mut self.parameters {
            let count = times_used.entry(row.id.clone()).or_default();
            *count += 1;
            if *count > 1 {
                row.id = format!("{}#{count}", row.id);
            }
        }
    }

    /// Every minimum and maximum, of rows and of sums.
    pub(super) fn all_limits(&self) -> impl Iterator<Item = Limit> {
        let of_rows = self.parameters.iter().flat_map(|row| [row.min, row.max]);
        of_rows.chain(self.sums.iter().flat_map(|sum| [sum.min, sum.max])).flatten()
    }

    /// The oldest format that can hold this panel. It is the one written, so that older releases open what they can.
    pub(super) fn oldest_version(&self) -> Version {
        let is_new_signal = |signal: &Signal| {
            !signal.kind.switches() || signal.role == Role::Link || signal.active_low || signal.dip.is_some()
        };
        let is_new_edge = |edge: &EdgeName| {
            let on_a_rail = self.signals.iter().any(|signal| signal.name == edge.signal && signal.kind == Kind::Rail);
            let is_new_level = |level| !on_a_rail || level == Level::FOOT || level == Level::TOP;
            edge.nth.is_some() || edge.level.is_some_and(is_new_level)
        };
        let is_new_row =
            |row: &Parameter| is_new_edge(&row.from) || is_new_edge(&row.to) || row.evidence == Evidence::Proposed;
        let needs_version_2 = !self.interface.is_empty()
            || self.datasheet.is_some()
            || !self.not_checked.is_empty()
            || self.signals.iter().any(is_new_signal)
            || self.parameters.iter().any(is_new_row)
            || self.all_limits().any(|limit| limit.basis != Basis::Time);
        Version(if needs_version_2 { 2 } else { 1 })
    }
}

/// The PDF that a panel was read from.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DatasheetFile {
    /// Its name, without a folder.
    pub file: String,
    /// In hexadecimal.
    pub sha256: String,
    /// The page with the power sequence, counted from 1.
    #[serde(default, skip_serializing_if = "is_default")]
    pub page: Option<u32>,
}

/// A row of the datasheet's table: limits on the time from one edge to another.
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

    /// As the datasheet prints it: `T2` for the id `T2#2`.
    pub fn label(&self) -> &str {
        match self.id.rsplit_once('#') {
            Some((label, number)) if !label.is_empty() && number.parse::<u8>().is_ok() => label,
            _ => &self.id,
        }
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
    /// Worked out from the row's limits or description.
    Inferred,
    /// Read from a PDF by panelseq, and not yet confirmed by a person.
    Proposed,
}

impl Evidence {
    pub fn word(self) -> &'static str {
        match self {
            Self::Own => "own",
            Self::Sibling => "sibling",
            Self::Inferred => "inferred",
            Self::Proposed => "proposed",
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

impl Rule {
    /// For a rule whose `meaning` is empty.
    pub fn usual_meaning(&self) -> String {
        format!("{} only while {} is on", self.signals.join(", "), self.needs)
    }
}
