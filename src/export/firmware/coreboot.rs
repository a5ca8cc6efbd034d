//! The settings of Intel's panel power sequencer, as coreboot's `devicetree.cb` takes them.
//!
//! coreboot masks these values into their registers without a check, so none here is ever out of range.

use super::fit::Fit;
use super::target::{Field, Link, Target, Wait, pwm_hertz, signal_for};
use crate::export::ExportNotes;
use crate::export::text::{count, line_comment, plain};
use crate::panel::Direction::{Off, On};
use crate::panel::{Panel, Role};
use crate::plan::Plan;
use crate::time::Time;

const USAGE: &str = "Copy the block for your chipset into the board's devicetree.cb, and leave the other out. The \
                     delays run from one switching to the next, and include the planned ramps.";

const REGISTER_UNIT: Time = Time::us(100);
/// Thirteen bits.
const LONGEST: Time = Time::us(819_100);
const CYCLE_UNIT: Time = Time::ms(100);

const UP: Field = Field::up_to("the power-up delay", LONGEST);
const BACKLIGHT_ON: Field = Field::up_to("the backlight-on delay", LONGEST);
const BACKLIGHT_OFF: Field = Field::up_to("the backlight-off delay", LONGEST);
const DOWN: Field = Field::up_to("the power-down delay", LONGEST);
/// Five bits, which hold one more than the count.
const CYCLE: Field = Field { name: "the power-cycle delay", most: Time::ms(3000), step: Some(CYCLE_UNIT) };

/// Each short field, and its name in the older and in the newer chips' settings.
const SHORT_FIELDS: [(Field, &str, &str); 4] = [
    (UP, "gpu_panel_power_up_delay", "up_delay_ms"),
    (BACKLIGHT_ON, "gpu_panel_power_backlight_on_delay", "backlight_on_delay_ms"),
    (BACKLIGHT_OFF, "gpu_panel_power_backlight_off_delay", "backlight_off_delay_ms"),
    (DOWN, "gpu_panel_power_down_delay", "down_delay_ms"),
];

fn sequencer(panel: &Panel, unit: Time) -> Target {
    let links = [
        (Role::Supply, On, Wait::Field(UP)),
        (Role::Video, On, Wait::Field(BACKLIGHT_ON)),
        (Role::Backlight, On, Wait::InUse),
        (Role::Backlight, Off, Wait::Field(BACKLIGHT_OFF)),
        (Role::Video, Off, Wait::Field(DOWN)),
        (Role::Supply, Off, Wait::Field(CYCLE)),
    ];
    let links = links.into_iter().map(|(role, direction, wait)| Link::new(panel, role, direction, wait)).collect();
    Target { name: "Intel's sequencer", unit, links, always_on: None, longest: None }
}

pub fn write(plan: &Plan, notes: &mut ExportNotes) -> String {
    let panel = plan.panel();
    let [older, newer] = [REGISTER_UNIT, Time::ms(1)].map(|unit| Fit::new(plan, sequencer(panel, unit)));
    let ids = |fit: &Fit| fit.misses().into_iter().map(|finding| finding.id).collect::<Vec<_>>();
    notes.cautions.extend(older.cautions());
    if ids(&newer) != ids(&older) {
        let own = newer.cautions().into_iter().filter(|caution| !notes.cautions.contains(caution));
        let own: Vec<String> = own.map(|caution| format!("In whole milliseconds, for Haswell on: {caution}")).collect();
        notes.cautions.extend(own);
    }

    let mut text = line_comment("#", &notes.paragraphs(&[USAGE]));
    text += "\n# GM45 and Sandy Bridge, in the northbridge chip. Units of 100 us.\n";
    let register = |name: &str, value: i64, meaning: String| {
        format!("{:58}# {}\n", format!("register \"{name}\" = \"{value}\""), plain(&meaning))
    };
    for (field, name, _) in SHORT_FIELDS {
        text += &register(name, count(older.wait(field.name), REGISTER_UNIT), older.wait(field.name).to_string());
    }
    let cycle = older.wait(CYCLE.name);
    let meaning = format!("{cycle}: units of 100 ms, plus 1");
    text += &register("gpu_panel_power_cycle_delay", count(cycle, CYCLE_UNIT) + 1, meaning);

    text += "\n# Haswell and Skylake, in the northbridge or SoC chip.\nregister \"panel_cfg\" = \"{\n";
    for (field, name) in
        SHORT_FIELDS.map(|(field, _, name)| (field, name)).into_iter().chain([(CYCLE, "cycle_delay_ms")])
    {
        text += &format!("\t.{name:22} = {},\n", count(newer.wait(field.name), Time::ms(1)));
    }
    if signal_for(panel, Role::Dimming).is_some() {
        text += &format!("\t.{:22} = {},\n", "backlight_pwm_hz", pwm_hertz(panel));
    }
    text + "}\"\n"
}
