//! How a panel takes its video, which decides the driver that an export is written for.

use crate::export::text::listed;
use crate::panel::{Panel, Role};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Interface {
    Lvds,
    Edp,
    Rgb,
    Dsi,
    Spi,
    Other,
    /// The panel file does not say.
    Unknown,
}

impl Interface {
    pub fn of(panel: &Panel) -> Self {
        let words = panel.interface.to_ascii_lowercase();
        let says = |word: &str| words.split(|c: char| !c.is_ascii_alphabetic()).any(|own| own == word);
        if panel.lvds_channels().is_some() || says("lvds") {
            Self::Lvds
        } else if says("edp") || says("displayport") {
            Self::Edp
        } else if says("rgb") || says("dpi") {
            Self::Rgb
        } else if says("dsi") || says("mipi") {
            Self::Dsi
        } else if says("spi") || panel.spi().is_some() {
            Self::Spi
        } else if !words.trim().is_empty() {
            Self::Other
        } else if panel.signal_with(Role::Output).is_some() && panel.commands().next().is_none() {
            // Of the panels with video and no commands, only eDP ones answer on a line of their own.
            Self::Edp
        } else {
            Self::Unknown
        }
    }

    /// Whether mainline Linux can show a picture on such a panel without a driver for the panel itself.
    pub fn has_generic_driver(self) -> bool {
        !matches!(self, Self::Dsi | Self::Spi | Self::Other)
    }

    /// A panel file that names no interface is taken to be LVDS.
    pub fn may_be_lvds(self) -> bool {
        matches!(self, Self::Lvds | Self::Unknown)
    }
}

/// What the panel needs beyond switching each line on once and off once, such as "commands (SLEEP_OUT)".
/// `None` if it needs no more than that.
pub fn needs_beyond_switching(panel: &Panel) -> Option<String> {
    let name = |id| panel.signal(id).name.as_str();
    let commands: Vec<&str> = panel.commands().map(name).collect();
    let pulses: Vec<&str> = panel.switched_signals().filter(|id| panel.on_periods(*id).len() > 1).map(name).collect();
    let mut needs = Vec::new();
    if !pulses.is_empty() {
        needs.push(format!("pulses on {}", listed(&pulses)));
    }
    if !commands.is_empty() {
        needs.push(format!("commands ({})", commands.join(", ")));
    }
    if !Interface::of(panel).has_generic_driver() {
        needs.push(format!("a driver for its {} interface", panel.interface_in_words()));
    }
    (!needs.is_empty()).then(|| listed(&needs))
}
