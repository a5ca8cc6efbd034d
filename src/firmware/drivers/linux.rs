//! Mainline Linux, as of 6.12: panel-simple, panel-edp and panel-lvds, with pwm-backlight and regulators.

use crate::firmware::BoardWiring;
use crate::firmware::setting::{Owner, Setting, Sleep};
use crate::firmware::step::DriverStep::{Fixed, InUse, RestOfPrepare, Switch, Wait, WaitForHpd, WaitForLongest};
use crate::firmware::step::{DriverStep, FixedWait, Line};
use crate::panel::Direction::{Off, On};
use crate::time::Time;

const fn table_field(name: &'static str) -> Setting {
    Setting::new(name, Owner::KernelTable, Time::ms(1), Sleep::Msleep)
}

pub const PREPARE: Setting = table_field("prepare");
pub const ENABLE: Setting = table_field("enable");
pub const DISABLE: Setting = table_field("disable");
pub const UNPREPARE: Setting = table_field("unprepare");
pub const HPD_RELIABLE: Setting = table_field("hpd_reliable");
pub const HPD_ABSENT: Setting = table_field("hpd_absent");
pub const PREPARE_TO_ENABLE: Setting = table_field("prepare_to_enable");
pub const POWERED_ON_TO_ENABLE: Setting = table_field("powered_on_to_enable");

pub const PANEL_SIMPLE_FIELDS: [Setting; 4] = [PREPARE, ENABLE, DISABLE, UNPREPARE];
pub const PANEL_EDP_FIELDS: [Setting; 7] =
    [HPD_RELIABLE, HPD_ABSENT, PREPARE_TO_ENABLE, POWERED_ON_TO_ENABLE, ENABLE, DISABLE, UNPREPARE];

/// panel-edp uses these two only for the power-on in which it first reads the EDID, so no model waits for them.
pub const HPD_RELIABLE_AT_PROBE: Setting =
    Setting::new("hpd-reliable-delay-ms", Owner::PanelNode, Time::ms(1), Sleep::Msleep);
pub const HPD_ABSENT_AT_PROBE: Setting = Setting { name: "hpd-absent-delay-ms", ..HPD_RELIABLE_AT_PROBE };

pub const POST_PWM_ON: Setting = Setting::new("post-pwm-on-delay-ms", Owner::BacklightNode, Time::ms(1), Sleep::Msleep);
pub const PWM_OFF: Setting = Setting { name: "pwm-off-delay-ms", ..POST_PWM_ON };

pub struct RegulatorSettings {
    pub startup: Setting,
    /// Unless it is zero, it replaces `startup`.
    pub enable_ramp: Setting,
    /// The least time from off to on.
    pub off_on: Setting,
}

const fn regulator(owner: Owner) -> RegulatorSettings {
    let startup = Setting::new("startup-delay-us", owner, Time::us(1), Sleep::Regulator);
    RegulatorSettings {
        startup,
        enable_ramp: Setting { name: "regulator-enable-ramp-delay", ..startup },
        off_on: Setting { name: "off-on-delay-us", ..startup },
    }
}

pub const PANEL_REGULATOR: RegulatorSettings = regulator(Owner::PanelRegulator);
pub const BACKLIGHT_REGULATOR: RegulatorSettings = regulator(Owner::BacklightRegulator);

/// How long panel-edp waits for HPD where its table sets no limit.
const HPD_TIMEOUT: Time = Time::ms(2000);

const AUTOSUSPEND: FixedWait = FixedWait {
    name: "autosuspend",
    time: Time::SECOND,
    advice: "panel-simple keeps the panel powered for its autosuspend delay of 1000 ms after video stops, and no field \
             shortens that. Write a shorter time to power/autosuspend_delay_ms in the panel device's sysfs folder, or \
             have panel_simple_unprepare() call pm_runtime_put_sync_suspend().",
    only_with: None,
};
pub(super) const SUPPLY_OFF_AT_ONCE: FixedWait = FixedWait::none(
    "The driver switches the supply off straight after the enable GPIO. Delay the supply in hardware, or use a driver \
     of your own, such as with the c export.",
)
.with(Line::Enable);
pub(super) const POWER_OFF_AT_ONCE: FixedWait = FixedWait::none(
    "The driver has no delay between the end of video and switching the panel off. Add the wait to the display \
     driver, or use a driver of your own, such as with the c export.",
);
const NO_DELAYS: FixedWait = FixedWait::none(
    "panel-lvds has no delays of its own. Add the wait to the display driver, or use a panel driver that has it, such \
     as with the linux or the c export.",
);
pub const BACKLIGHT_SUPPLY_ORDER: FixedWait = FixedWait::none(
    "pwm-backlight starts the PWM before it switches its supply on, and stops it after it has switched the supply \
     off. To keep the datasheet's order, switch that supply in hardware or in a driver of your own, such as with the c \
     export.",
)
.with(Line::BacklightSupply);
pub const VIDEO_BEFORE_SUPPLY: FixedWait = FixedWait::none(
    "Allwinner's display driver starts video before the panel's supply, and stops it only after it has released the \
     supply, whatever the delays. Keep the supply always on, or change the order in the display driver.",
);
pub const U_BOOT_BACKLIGHT: &str = "U-Boot ignores post-pwm-on-delay-ms: its pwm-backlight waits 10 ms from the PWM to \
                                    the enable. If U-Boot shows a picture, check its sequence with a capture.";

pub(super) fn panel_simple(wiring: &BoardWiring) -> Vec<DriverStep> {
    let prepare = [supply_on(), vec![Switch(Line::Enable, On), Wait(PREPARE)]].concat();
    [
        start_video(wiring, prepare),
        vec![Wait(ENABLE)],
        backlight(),
        // The autosuspend puts the supply off until after the video, on Allwinner too.
        vec![Wait(DISABLE), Switch(Line::Video, Off), Fixed(AUTOSUSPEND)],
        vec![Switch(Line::Enable, Off), Fixed(SUPPLY_OFF_AT_ONCE), Switch(Line::Supply, Off)],
        vec![WaitForLongest(vec![UNPREPARE, PANEL_REGULATOR.off_on])],
    ]
    .concat()
}

pub(super) fn panel_edp(wiring: &BoardWiring) -> Vec<DriverStep> {
    let wait_for_panel = match wiring.no_hpd {
        true => vec![WaitForLongest(vec![HPD_ABSENT, HPD_RELIABLE])],
        false => vec![Wait(HPD_RELIABLE), WaitForHpd { most: HPD_TIMEOUT }],
    };
    let prepare = [supply_on(), vec![Switch(Line::Enable, On)], wait_for_panel].concat();
    let rest_of_prepare = wiring.longest_rest_of_prepare.map(|most| RestOfPrepare { most });
    let unprepare = vec![Switch(Line::Enable, Off), Fixed(SUPPLY_OFF_AT_ONCE), Switch(Line::Supply, Off)];
    [
        start_video(wiring, prepare),
        vec![Wait(ENABLE)],
        Vec::from_iter(rest_of_prepare),
        backlight(),
        vec![Wait(DISABLE)],
        stop_video(wiring, POWER_OFF_AT_ONCE, unprepare),
        vec![WaitForLongest(vec![UNPREPARE, PANEL_REGULATOR.off_on])],
    ]
    .concat()
}

pub(super) fn panel_lvds(wiring: &BoardWiring) -> Vec<DriverStep> {
    let prepare = [supply_on(), vec![Switch(Line::Enable, On), Fixed(NO_DELAYS.with(Line::Enable))]].concat();
    let unprepare = vec![Switch(Line::Enable, Off), Fixed(NO_DELAYS.with(Line::Enable)), Switch(Line::Supply, Off)];
    [
        start_video(wiring, prepare),
        vec![Fixed(NO_DELAYS)],
        backlight(),
        vec![Fixed(NO_DELAYS)],
        stop_video(wiring, NO_DELAYS, unprepare),
        vec![Wait(PANEL_REGULATOR.off_on)],
    ]
    .concat()
}

pub(super) fn supply_on() -> Vec<DriverStep> {
    vec![Switch(Line::Supply, On), Wait(PANEL_REGULATOR.startup), Wait(PANEL_REGULATOR.enable_ramp)]
}

/// pwm-backlight, from on to off. gpio-backlight is the same with only the enable line, and no settings.
pub(super) fn backlight() -> Vec<DriverStep> {
    vec![
        Switch(Line::Pwm, On),
        Fixed(BACKLIGHT_SUPPLY_ORDER),
        Switch(Line::BacklightSupply, On),
        Wait(BACKLIGHT_REGULATOR.startup),
        Wait(BACKLIGHT_REGULATOR.enable_ramp),
        Wait(POST_PWM_ON),
        Switch(Line::BacklightEnable, On),
        InUse,
        Switch(Line::BacklightEnable, Off),
        Wait(PWM_OFF),
        Switch(Line::BacklightSupply, Off),
        Fixed(BACKLIGHT_SUPPLY_ORDER),
        Switch(Line::Pwm, Off),
    ]
}

/// The display driver, not the panel's, decides on which side of `prepare` video starts.
fn start_video(wiring: &BoardWiring, prepare: Vec<DriverStep>) -> Vec<DriverStep> {
    match wiring.video_before_supply {
        true => [vec![Switch(Line::Video, On), Fixed(VIDEO_BEFORE_SUPPLY)], prepare].concat(),
        false => [prepare, vec![Switch(Line::Video, On)]].concat(),
    }
}

fn stop_video(wiring: &BoardWiring, between: FixedWait, unprepare: Vec<DriverStep>) -> Vec<DriverStep> {
    match wiring.video_before_supply {
        true => [unprepare, vec![Fixed(VIDEO_BEFORE_SUPPLY), Switch(Line::Video, Off)]].concat(),
        false => [vec![Switch(Line::Video, Off), Fixed(between)], unprepare].concat(),
    }
}
