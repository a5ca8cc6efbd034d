//! The models of the drivers. Each lists the steps of one power cycle, from switching on to the end of the off time.
//!
//! They follow the drivers' source code. None was measured on hardware.

pub mod intel;
pub mod linux;
pub mod rockchip;

use super::BoardWiring;
use super::step::DriverStep;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Driver {
    PanelSimple,
    PanelEdp,
    PanelLvds,
    /// The panel-simple of Rockchip's vendor kernel, which reads its delays from the device tree.
    Rockchip,
    /// Intel's hardware sequencer, and the settings from which it is programmed.
    Intel(&'static intel::Settings),
}

impl Driver {
    pub fn name(self) -> &'static str {
        match self {
            Self::PanelSimple => "panel-simple",
            Self::PanelEdp => "panel-edp",
            Self::PanelLvds => "panel-lvds",
            Self::Rockchip => "rockchip",
            Self::Intel(_) => "intel",
        }
    }

    /// As it stands in a sentence.
    pub fn in_words(self) -> &'static str {
        match self {
            Self::PanelSimple | Self::PanelEdp | Self::PanelLvds => self.name(),
            Self::Rockchip => "Rockchip's simple-panel",
            Self::Intel(_) => "Intel's sequencer",
        }
    }

    pub(super) fn steps(self, wiring: &BoardWiring) -> Vec<DriverStep> {
        match self {
            Self::PanelSimple => linux::panel_simple(wiring),
            Self::PanelEdp => linux::panel_edp(wiring),
            Self::PanelLvds => linux::panel_lvds(wiring),
            Self::Rockchip => rockchip::simple_panel(),
            Self::Intel(settings) => intel::sequencer(settings),
        }
    }
}
