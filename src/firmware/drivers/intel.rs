//! Intel's panel power sequencer: five counters in the graphics hardware, and the four ways in which they are set.

use crate::firmware::setting::{Owner, Setting, Sleep};
use crate::firmware::step::DriverStep::{InUse, Switch, Wait};
use crate::firmware::step::{DriverStep, Line};
use crate::panel::Direction::{Off, On};
use crate::time::Time;

pub const REGISTER_UNIT: Time = Time::us(100);
/// Each of the four short delays has thirteen bits.
pub const SHORT_MASK: u32 = 0x1fff;
const LONGEST_SHORT: Time = Time::us(819_100);
pub const CYCLE_UNIT: Time = Time::ms(100);
/// The power-cycle delay has five bits, which hold one more than its count.
pub const CYCLE_MASK: u32 = 0x1f;
const LONGEST_CYCLE: Time = Time::ms(3000);

pub const I915_TAKES_THE_LARGER: &str = "For an eDP panel, Linux's i915 takes the larger of each register and the \
                                         board's VBT. Check data.vbt too.";
pub const PWM_STARTS_EARLY: &str = "With it, coreboot starts the PWM before the panel has power, which drives the \
                                    panel's PWM input while its supply is off.";

#[derive(Debug, PartialEq, Eq)]
pub struct Settings {
    pub up: Setting,
    pub backlight_on: Setting,
    pub backlight_off: Setting,
    pub down: Setting,
    pub cycle: Setting,
}

impl Settings {
    /// In the order in which they are waited.
    pub fn all(&self) -> [Setting; 5] {
        [self.up, self.backlight_on, self.backlight_off, self.down, self.cycle]
    }
}

const fn short(name: &'static str, owner: Owner, unit: Time) -> Setting {
    Setting { most: LONGEST_SHORT, ..Setting::new(name, owner, unit, Sleep::Exact) }
}

const fn cycle_register(name: &'static str, owner: Owner) -> Setting {
    Setting { zero: 1, most: LONGEST_CYCLE, ..Setting::new(name, owner, CYCLE_UNIT, Sleep::Exact) }
}

/// coreboot up to Sandy Bridge and Ivy Bridge: the registers' own values.
pub const COREBOOT_REGISTERS: Settings = Settings {
    up: short("gpu_panel_power_up_delay", Owner::CorebootRegister, REGISTER_UNIT),
    backlight_on: short("gpu_panel_power_backlight_on_delay", Owner::CorebootRegister, REGISTER_UNIT),
    backlight_off: short("gpu_panel_power_backlight_off_delay", Owner::CorebootRegister, REGISTER_UNIT),
    down: short("gpu_panel_power_down_delay", Owner::CorebootRegister, REGISTER_UNIT),
    cycle: cycle_register("gpu_panel_power_cycle_delay", Owner::CorebootRegister),
};

/// coreboot from Haswell on. It rounds the cycle up to a whole [`CYCLE_UNIT`].
pub const COREBOOT_PANEL_CFG: Settings = Settings {
    up: short("up_delay_ms", Owner::CorebootPanelCfg, Time::ms(1)),
    backlight_on: short("backlight_on_delay_ms", Owner::CorebootPanelCfg, Time::ms(1)),
    backlight_off: short("backlight_off_delay_ms", Owner::CorebootPanelCfg, Time::ms(1)),
    down: short("down_delay_ms", Owner::CorebootPanelCfg, Time::ms(1)),
    cycle: Setting {
        most: LONGEST_CYCLE,
        step: CYCLE_UNIT,
        ..short("cycle_delay_ms", Owner::CorebootPanelCfg, Time::ms(1))
    },
};

/// A field of a VBT's eDP block has sixteen bits.
const fn edp_field(name: &'static str) -> Setting {
    Setting { most: Time::us(6_553_500), ..short(name, Owner::Vbt, REGISTER_UNIT) }
}

pub const VBT_EDP: Settings = Settings {
    up: edp_field("t1_t3"),
    backlight_on: edp_field("t8"),
    backlight_off: edp_field("t9"),
    down: edp_field("t10"),
    cycle: edp_field("t11_t12"),
};

/// A VBT holds the registers' own values for an LVDS panel. The names are those that i915 gives them.
pub const VBT_LVDS: Settings = Settings {
    up: short("t1_t2", Owner::Vbt, REGISTER_UNIT),
    backlight_on: short("t5", Owner::Vbt, REGISTER_UNIT),
    backlight_off: short("tx", Owner::Vbt, REGISTER_UNIT),
    down: short("t3", Owner::Vbt, REGISTER_UNIT),
    cycle: cycle_register("t4", Owner::Vbt),
};

pub(super) fn sequencer(settings: &Settings) -> Vec<DriverStep> {
    vec![
        Switch(Line::Supply, On),
        Wait(settings.up),
        Switch(Line::Video, On),
        Wait(settings.backlight_on),
        Switch(Line::BacklightEnable, On),
        InUse,
        Switch(Line::BacklightEnable, Off),
        Wait(settings.backlight_off),
        Switch(Line::Video, Off),
        Wait(settings.down),
        Switch(Line::Supply, Off),
        Wait(settings.cycle),
    ]
}
