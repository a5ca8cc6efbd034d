//! The settings of Intel's panel power sequencer, as coreboot's `devicetree.cb` takes them.
//!
//! coreboot masks these values into their registers without a check, so none here is ever out of range.

use super::delays::{Blank, ChosenDelays, kernel_delays};
use super::facts::pwm_hertz;
use super::interface::{Interface, needs_beyond_switching};
use crate::export::ExportNotes;
use crate::export::text::line_comment;
use crate::firmware::drivers::intel::{
    COREBOOT_PANEL_CFG, COREBOOT_REGISTERS, I915_TAKES_THE_LARGER, PWM_STARTS_EARLY, Settings,
};
use crate::firmware::drivers::linux;
use crate::firmware::{Driver, Line};
use crate::plan::Plan;

const USAGE: &str = "Copy the block for your chipset into the board's devicetree.cb, and leave the other out. The \
                     delays run from one switching to the next, and include the planned ramps.";
const ONLY_WHILE_ZERO: &str = "On GM45, Sandy Bridge and Haswell, coreboot writes the four short delays only while their \
                               registers read zero. Read the registers back on the board to be sure.";

pub fn write(plan: &Plan, notes: &mut ExportNotes) -> String {
    let panel = plan.panel();
    let interface = Interface::of(panel);
    if let Some(needs) = needs_beyond_switching(panel) {
        notes.cautions.push(format!("Intel's sequencer cannot run this panel, which needs {needs}. Use the c export."));
    } else if interface == Interface::Rgb {
        notes.cautions.push("Intel's sequencer is for LVDS and eDP. This RGB panel needs a bridge.".to_owned());
    }
    let (older, newer) = (choose(plan, &COREBOOT_REGISTERS), choose(plan, &COREBOOT_PANEL_CFG));
    notes.cautions.extend(older.cautions.clone());
    if newer.misses != older.misses {
        for caution in newer.cautions.iter().filter(|caution| !older.cautions.contains(caution)) {
            notes.cautions.push(format!("In whole milliseconds, for Haswell on: {caution}"));
        }
    }
    let has_pwm = Line::Pwm.signal_in(panel).is_some();
    if has_pwm {
        notes.cautions.push(format!(
            "backlight_pwm_hz is left out. {PWM_STARTS_EARLY} Without it, the screen may stay dark until the \
             operating system starts the PWM. Set it only if the board holds the PWM back."
        ));
    }
    let mut usage = vec![USAGE, ONLY_WHILE_ZERO];
    if interface == Interface::Edp {
        usage.push(I915_TAKES_THE_LARGER);
    }
    usage.extend(newer.raised.as_deref());

    let mut text = line_comment("#", &notes.paragraphs(&usage));
    text += "\n# GM45 and Sandy Bridge, in the northbridge chip. Units of 100 us.\n";
    let register = |name: &str, value: i64, meaning: &str| {
        format!("{:58}# {meaning}\n", format!("register \"{name}\" = \"{value}\""))
    };
    for setting in COREBOOT_REGISTERS.all() {
        let unit = if setting == COREBOOT_REGISTERS.cycle { ": units of 100 ms, plus 1" } else { "" };
        let meaning = format!("{}{unit}", older.configuration.time_of(setting));
        text += &register(setting.name, older.count(setting), &meaning);
    }
    if interface == Interface::Edp {
        text += "# Sandy Bridge only. Without this, the sequencer serves the LVDS port.\n";
        text += &register("gpu_panel_port_select", 1, "DisplayPort A; 2 is C, and 3 is D");
    }
    text += "\n# Haswell and Skylake, in the northbridge or SoC chip.\nregister \"panel_cfg\" = \"{\n";
    for setting in COREBOOT_PANEL_CFG.all() {
        text += &format!("\t.{:22} = {},\n", setting.name, newer.count(setting));
    }
    text += "}\"\n";
    if has_pwm {
        text += &format!("# If the board holds the PWM back, add: .backlight_pwm_hz = {},\n", pwm_hertz(panel));
    }
    text
}

pub fn choose(plan: &Plan, settings: &'static Settings) -> ChosenDelays {
    let mut blank = Blank::new(plan.panel(), Driver::Intel(settings), "Intel's sequencer");
    blank.leave_open(&settings.all());
    blank.unit = settings.up.unit;
    let same_in_mainline = [
        (settings.up, linux::HPD_ABSENT),
        (settings.backlight_on, linux::ENABLE),
        (settings.backlight_off, linux::DISABLE),
        (settings.cycle, linux::UNPREPARE),
    ];
    blank.stay_above(&kernel_delays(plan.panel()).unwrap_or_default(), &same_in_mainline);
    blank.choose(plan)
}
