//! An entry for Linux's panel-simple driver, as of 6.12.

use super::fit::Fit;
use super::kernel::{self, Driver, LONGEST, POST_PWM, PWM_OFF, STARTUP, UNIT};
use super::review::latest_answer;
use super::target::{Field, Wait, signal_for};
use crate::export::ExportNotes;
use crate::export::text::{block_comment, count, listed};
use crate::panel::{LvdsMapping, Mode, Role};
use crate::plan::Plan;
use crate::time::Time;

const USAGE: &str = "Paste this into drivers/gpu/drm/panel/panel-simple.c, in place of any entry that it has for this \
     panel. The delays include the planned ramps, and take it that the display driver starts video as soon as the \
     panel is prepared and stops it as soon as the panel is disabled. Check that with a capture.";

const PREPARE: Field = Field::up_to("prepare", LONGEST);
const ENABLE: Field = Field::up_to("enable", LONGEST);
const DISABLE: Field = Field::up_to("disable", LONGEST);
const UNPREPARE: Field = Field::up_to("unprepare", LONGEST);

const AUTOSUSPEND: Wait = Wait::Fixed(
    Time::SECOND,
    "panel-simple keeps the panel powered for its autosuspend delay of 1000 ms after video stops, and no field \
     shortens that. Write the planned time to power/autosuspend_delay_ms in the panel device's sysfs folder, or have \
     panel_simple_unprepare() call pm_runtime_put_sync_suspend().",
);
const ENABLE_WITH_SUPPLY: Wait = Wait::Fixed(
    Time::ZERO,
    "panel-simple switches the supply off straight after the enable GPIO. Delay the supply in hardware, or use a \
     driver of your own, such as with the c format.",
);

pub fn write(plan: &Plan, notes: &mut ExportNotes) -> String {
    let panel = plan.panel();
    let has = |role| signal_for(panel, role).is_some();
    let none = Wait::Fixed(Time::ZERO, "");
    let driver = Driver {
        name: "panel-simple and pwm-backlight",
        supply_on: if has(Role::Enable) { Wait::Field(STARTUP) } else { none },
        enable_on: Wait::Field(PREPARE),
        video_on: Wait::Field(ENABLE),
        pwm_off: Wait::Field(DISABLE),
        video_off: AUTOSUSPEND,
        enable_off: if has(Role::Enable) { ENABLE_WITH_SUPPLY } else { none },
        supply_off: Wait::Field(UNPREPARE),
        backlight_delays: has(Role::Backlight) && (has(Role::Dimming) || has(Role::BacklightSupply)),
    };
    let fit = kernel::fit(plan, &driver, notes);
    notes.cautions.extend(kernel::video_cautions(plan, [".modes", ".size", ".bus_format with .connector_type"]));
    notes.cautions.extend(for_panel_edp(&fit));

    let compatible = kernel::compatible(panel);
    let name = compatible.replace([',', '-'], "_");
    let ms = |field: Field| count(fit.wait(field.name), UNIT);
    let mut desc = String::new();
    if plan.mode_in_force().is_some() {
        desc += &format!("\t.modes = &{name}_mode,\n\t.num_modes = 1,\n");
    }
    if let Some(bits) = panel.lvds_mapping().map(LvdsMapping::bits).or(panel.pixels.map(|pixels| pixels.bits)) {
        desc += &format!("\t.bpc = {bits},\n");
    }
    if let Some((width, height)) = kernel::size_mm(panel) {
        desc += &format!("\t.size = {{\n\t\t.width = {width},\n\t\t.height = {height},\n\t}},\n");
    }
    let delays = [PREPARE, ENABLE, DISABLE, UNPREPARE].map(|field| format!("\t\t.{} = {},\n", field.name, ms(field)));
    desc += &format!("\t.delay = {{\n{}\t}},\n", delays.concat());
    if let Some(mapping) = panel.lvds_mapping() {
        desc += &format!("\t.bus_format = {},\n\t.bus_flags = DRM_BUS_FLAG_DE_HIGH,\n", bus_format(mapping));
    }
    if panel.lvds_channels().is_some() {
        desc += "\t.connector_type = DRM_MODE_CONNECTOR_LVDS,\n";
    }

    let device_tree = device_tree_needs(&fit);
    let usage: Vec<&str> = [USAGE].into_iter().chain(device_tree.iter().map(String::as_str)).collect();
    let mut parts = vec![block_comment(&notes.paragraphs(&usage))];
    parts.extend(plan.mode_in_force().map(|mode| display_mode(&name, mode)));
    parts.push(format!("static const struct panel_desc {name} = {{\n{desc}}};\n"));
    parts.push(format!(
        "/*\n * In platform_of_match[]:\n *\n *\t{{\n *\t\t.compatible = \"{compatible}\",\n *\t\t.data = &{name},\n *\t}},\n */\n"
    ));
    parts.join("\n")
}

/// What the delays take for granted of the board's device tree.
fn device_tree_needs(fit: &Fit) -> Option<String> {
    let panel = fit.plan.panel();
    let mut needs = Vec::new();
    if let Some(enable) = signal_for(panel, Role::Enable) {
        needs.push(format!("{} as the panel's enable-gpios", panel.signal(enable).name));
        needs.push(format!("{} = <{}> on its regulator", STARTUP.name, count(fit.wait(STARTUP.name), Time::us(1))));
    }
    if let Some(supply) = signal_for(panel, Role::BacklightSupply) {
        let how = if fit.is_always_on(supply) { "always on" } else { "as pwm-backlight's power-supply" };
        needs.push(format!("{} {how}", panel.signal(supply).name));
    }
    let delays = [POST_PWM, PWM_OFF].into_iter().filter(|field| fit.wait(field.name) > Time::ZERO);
    needs.extend(
        delays.map(|field| format!("{} = <{}> on pwm-backlight", field.name, count(fit.wait(field.name), UNIT))),
    );
    if let Some(channels) = panel.lvds_channels().filter(|channels| *channels > 1) {
        needs.push(format!("a port for each of the {channels} LVDS channels"));
    }
    (!needs.is_empty()).then(|| format!("The device tree must have {}.", listed(&needs)))
}

/// A panel that answers on a line of its own is most likely an eDP one, which panel-simple refuses.
fn for_panel_edp(fit: &Fit) -> Option<String> {
    let panel = fit.plan.panel();
    let output = signal_for(panel, Role::Output).filter(|_| panel.lvds_channels().is_none())?;
    let absent =
        latest_answer(fit.plan, output).map(|time| format!("hpd_absent = {}, ", count(time.ceil_to(UNIT), UNIT)));
    let [enable, disable, unprepare] = [ENABLE, DISABLE, UNPREPARE].map(|field| count(fit.wait(field.name), UNIT));
    Some(format!(
        "panel-simple refuses eDP panels. If this is one, give panel-edp.c the delays {}enable = {enable}, disable = \
         {disable} and unprepare = {unprepare}.",
        absent.unwrap_or_default()
    ))
}

fn bus_format(mapping: LvdsMapping) -> &'static str {
    match mapping {
        LvdsMapping::Jeida18 => "MEDIA_BUS_FMT_RGB666_1X7X3_SPWG",
        LvdsMapping::Jeida24 => "MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA",
        LvdsMapping::Vesa24 => "MEDIA_BUS_FMT_RGB888_1X7X4_SPWG",
    }
}

fn display_mode(name: &str, mode: Mode) -> String {
    let marks = |axis: char, [active, front, sync, back]: [u32; 4]| {
        format!(
            "\t.{axis}display = {active},\n\t.{axis}sync_start = {active} + {front},\n\
             \t.{axis}sync_end = {active} + {front} + {sync},\n\t.{axis}total = {active} + {front} + {sync} + {back},\n"
        )
    };
    let sign = |positive| if positive { 'P' } else { 'N' };
    format!(
        "/* {mode} */\nstatic const struct drm_display_mode {name}_mode = {{\n\t.clock = {},\n{}{}\
         \t.flags = DRM_MODE_FLAG_{}HSYNC | DRM_MODE_FLAG_{}VSYNC,\n}};\n",
        mode.clock_khz,
        marks('h', mode.horizontal()),
        marks('v', mode.vertical()),
        sign(mode.hsync_positive),
        sign(mode.vsync_positive)
    )
}
