//! The simple-panel driver of Rockchip's vendor kernel. Rockchip's U-Boot reads the same properties.

use super::linux::{self, PANEL_REGULATOR, POWER_OFF_AT_ONCE, SUPPLY_OFF_AT_ONCE};
use crate::firmware::setting::{Owner, Setting, Sleep};
use crate::firmware::step::DriverStep::{Fixed, Switch, Wait, WaitForLongest};
use crate::firmware::step::{DriverStep, Line};
use crate::panel::Direction::{Off, On};
use crate::time::Time;

/// The plain compatible, and the two whose driver also sends command sequences.
pub const COMPATIBLE: &str = "simple-panel";
pub const COMPATIBLE_DSI: &str = "simple-panel-dsi";
pub const COMPATIBLE_SPI: &str = "simple-panel-spi";

const fn property(name: &'static str) -> Setting {
    Setting::new(name, Owner::PanelNode, Time::ms(1), Sleep::Exact)
}

pub const PREPARE: Setting = property("prepare-delay-ms");
pub const RESET: Setting = property("reset-delay-ms");
pub const INIT: Setting = property("init-delay-ms");
pub const ENABLE: Setting = property("enable-delay-ms");
pub const DISABLE: Setting = property("disable-delay-ms");
pub const UNPREPARE: Setting = property("unprepare-delay-ms");
pub const PROPERTIES: [Setting; 6] = [PREPARE, RESET, INIT, ENABLE, DISABLE, UNPREPARE];

/// The sum of the waits after a sequence's commands.
pub const INIT_SEQUENCE: Setting = property("panel-init-sequence");
pub const EXIT_SEQUENCE: Setting = property("panel-exit-sequence");

pub(super) fn simple_panel() -> Vec<DriverStep> {
    [
        linux::supply_on(),
        // The reset and init waits are spent whether or not there is a reset GPIO.
        vec![Switch(Line::Enable, On), Wait(PREPARE), Wait(RESET), Wait(INIT), Wait(INIT_SEQUENCE)],
        vec![Switch(Line::Video, On), Wait(ENABLE)],
        linux::backlight(),
        vec![Wait(DISABLE), Switch(Line::Video, Off), Fixed(POWER_OFF_AT_ONCE), Wait(EXIT_SEQUENCE)],
        vec![Switch(Line::Enable, Off), Fixed(SUPPLY_OFF_AT_ONCE), Switch(Line::Supply, Off)],
        vec![WaitForLongest(vec![UNPREPARE, PANEL_REGULATOR.off_on])],
    ]
    .concat()
}
