//! An entry for the table of Linux's panel-simple driver. An eDP panel goes to `panel_edp` instead.

use super::delays::{Blank, ChosenDelays, kernel_delays};
use super::facts::{self, VideoFields};
use super::interface::{Interface, needs_beyond_switching};
use super::panel_edp;
use crate::export::ExportNotes;
use crate::export::text::{block_comment, listed};
use crate::firmware::drivers::linux::{PANEL_REGULATOR, PANEL_SIMPLE_FIELDS, POST_PWM_ON, PWM_OFF, U_BOOT_BACKLIGHT};
use crate::firmware::kernel::{self, CompatibleEntry};
use crate::firmware::{Driver, Line, Setting};
use crate::panel::{LvdsMapping, Mode, Panel};
use crate::plan::Plan;
use crate::time::Time;

pub const VIDEO_AT_ONCE: &str = "The delays include the planned ramps. They assume that the display driver starts video \
     as soon as the panel is prepared, and stops it as soon as the panel is disabled. Check that with a capture.";
pub const ALLWINNER: &str =
    "Allwinner's LVDS and RGB outputs start video before the panel's supply, whatever the delays.";

/// The fields of a `panel_desc` that say where its video modes are.
const MODE_FIELDS: [&str; 4] = ["modes", "num_modes", "timings", "num_timings"];

pub fn write(plan: &Plan, notes: &mut ExportNotes) -> String {
    let panel = plan.panel();
    if Interface::of(panel) == Interface::Edp {
        return panel_edp::write(plan, notes);
    }
    if let Some(needs) = needs_beyond_switching(panel) {
        notes.cautions.push(format!(
            "panel-simple cannot run this panel, which needs {needs}. Write a panel driver with the steps of the c \
             export. This entry covers only the supply, the video and the backlight."
        ));
    }
    let mut blank = Blank::new(panel, Driver::PanelSimple, "panel-simple and pwm-backlight");
    blank.leave_open(&PANEL_SIMPLE_FIELDS);
    leave_tree_open(&mut blank, panel);
    blank.stay_above(&kernel_delays(panel).unwrap_or_default(), &PANEL_SIMPLE_FIELDS.map(|field| (field, field)));
    let chosen = blank.choose_with_pwm_backlight(plan);
    add_cautions(&chosen, notes);

    let delays = delay_fields(&chosen, &PANEL_SIMPLE_FIELDS);
    let (paste, code) = match kernel::compatible_entry_for(panel, Driver::PanelSimple) {
        Some(entry) => {
            notes.cautions.extend(plan.mode().and_then(|_| facts::mode_outside_table(plan)));
            (how_to_replace(plan, entry), known_entry(plan, entry, &delays))
        }
        None => {
            let mapping = Interface::of(panel).may_be_lvds().then_some(".bus_format with .connector_type");
            notes.cautions.extend(facts::video_cautions(plan, &VideoFields { mode: ".modes", size: ".size", mapping }));
            ("Paste this into drivers/gpu/drm/panel/panel-simple.c.".to_owned(), new_entry(plan, &delays))
        }
    };
    let mut usage = vec![paste, format!("{VIDEO_AT_ONCE} {ALLWINNER}")];
    usage.extend(chosen.raised.clone());
    usage.extend(device_tree_needs(panel, &chosen));
    let usage: Vec<&str> = usage.iter().map(String::as_str).collect();
    format!("{}\n{code}", block_comment(&notes.paragraphs(&usage)))
}

/// The waits between lines that only the device tree has.
pub fn leave_tree_open(blank: &mut Blank, panel: &Panel) {
    let has = |line: Line| line.signal_in(panel).is_some();
    if has(Line::Enable) {
        blank.leave_open(&[PANEL_REGULATOR.startup]);
    }
    if has(Line::BacklightEnable) && (has(Line::Pwm) || has(Line::BacklightSupply)) {
        blank.leave_open(&[POST_PWM_ON, PWM_OFF]);
    }
}

/// The cautions of any export that uses pwm-backlight.
pub fn add_cautions(chosen: &ChosenDelays, notes: &mut ExportNotes) {
    notes.cautions.extend(chosen.cautions.clone());
    if chosen.configuration.time_of(POST_PWM_ON) > Time::ZERO {
        notes.cautions.push(U_BOOT_BACKLIGHT.to_owned());
    }
}

/// What the delays assume of the board's device tree.
pub fn device_tree_needs(panel: &Panel, chosen: &ChosenDelays) -> Option<String> {
    let mut needs = Vec::new();
    if let Some(enable) = Line::Enable.signal_in(panel) {
        let startup = PANEL_REGULATOR.startup;
        needs.push(format!("{} as the panel's enable-gpios", panel.signal(enable).name));
        needs.push(format!("{} = <{}> on its regulator", startup.name, chosen.count(startup)));
    }
    if let Some(supply) = Line::BacklightSupply.signal_in(panel) {
        let is_switched = chosen.configuration.switches(Line::BacklightSupply);
        let how = if is_switched { "as pwm-backlight's power-supply" } else { "always on" };
        needs.push(format!("{} {how}", panel.signal(supply).name));
    }
    for setting in [POST_PWM_ON, PWM_OFF].into_iter().filter(|setting| chosen.count(*setting) > 0) {
        needs.push(format!("{} = <{}> on pwm-backlight", setting.name, chosen.count(setting)));
    }
    if let Some(channels) = panel.lvds_channels().filter(|channels| *channels > 1) {
        needs.push(format!("a port for each of the {channels} LVDS channels"));
    }
    (!needs.is_empty()).then(|| format!("The device tree must have {}.", listed(&needs)))
}

/// Each as `.name = value,`.
pub fn delay_fields(chosen: &ChosenDelays, fields: &[Setting]) -> Vec<String> {
    fields.iter().map(|field| format!(".{} = {},", field.name, chosen.count(*field))).collect()
}

fn how_to_replace(plan: &Plan, entry: &CompatibleEntry) -> String {
    let (linux, compatible, name) = (kernel::version(), &entry.compatible, &entry.entry);
    let place = format!("Linux {linux} knows this panel as \"{compatible}\". In drivers/gpu/drm/panel/panel-simple.c,");
    match (entry.dsi, plan.mode()) {
        (true, _) => format!("{place} put these delays into the .desc of {name}."),
        (false, Some(_)) => {
            format!("{place} replace {name} with this. Only the delays and the plan's own mode are new.")
        }
        (false, None) => {
            format!("{place} replace {name} with this. Only the delays are new: the mode is the kernel's.")
        }
    }
}

/// The kernel's own entry with new delays. All else stays, because boards that work rely on it.
pub fn known_entry(plan: &Plan, entry: &CompatibleEntry, delays: &[String]) -> String {
    if entry.dsi {
        return member("delay", delays);
    }
    let mut code = String::new();
    let mut fields = entry.fields.clone();
    if let Some(mode) = plan.mode() {
        let name = format!("{}_board_mode", entry.entry);
        code = display_mode(&name, mode) + "\n";
        fields.retain(|(field, _)| !MODE_FIELDS.contains(&field.as_str()));
        fields.splice(0..0, mode_fields(&name));
    }
    code + &panel_desc(&entry.entry, &fields, entry.size_mm, delays)
}

fn new_entry(plan: &Plan, delays: &[String]) -> String {
    let panel = plan.panel();
    let compatible = facts::new_compatible(panel);
    let name = compatible.replace([',', '-'], "_");
    let (mut code, mut fields) = (String::new(), Vec::new());
    if let Some(mode) = plan.mode_in_force() {
        code = display_mode(&format!("{name}_mode"), mode) + "\n";
        fields.extend(mode_fields(&format!("{name}_mode")));
    }
    let mut add = |field: &str, value: &str| fields.push((field.to_owned(), value.to_owned()));
    let bits = panel.lvds_mapping().map(LvdsMapping::bits).or(panel.pixels.map(|pixels| pixels.bits));
    if let Some(bits) = bits {
        add("bpc", &bits.to_string());
    }
    let (format, connector) = match (Interface::of(panel), bits) {
        (Interface::Lvds, _) => (panel.lvds_mapping().map(lvds_bus_format), Some("DRM_MODE_CONNECTOR_LVDS")),
        (Interface::Rgb, Some(6)) => (Some("MEDIA_BUS_FMT_RGB666_1X18"), Some("DRM_MODE_CONNECTOR_DPI")),
        (Interface::Rgb, _) => (Some("MEDIA_BUS_FMT_RGB888_1X24"), Some("DRM_MODE_CONNECTOR_DPI")),
        _ => (None, None),
    };
    if let Some(format) = format {
        add("bus_format", format);
        add("bus_flags", "DRM_BUS_FLAG_DE_HIGH");
    }
    if let Some(connector) = connector {
        add("connector_type", connector);
    }
    code += &panel_desc(&name, &fields, facts::size_mm(panel), delays);
    code + &format!(
        "\n/*\n * In platform_of_match[]:\n *\n *\t{{\n *\t\t.compatible = \"{compatible}\",\n *\t\t.data = &{name},\n *\t}},\n */\n"
    )
}

fn mode_fields(mode_name: &str) -> [(String, String); 2] {
    [("modes".to_owned(), format!("&{mode_name}")), ("num_modes".to_owned(), "1".to_owned())]
}

/// The fields come in the kernel's usual order: modes and bits, then size and delays, then the bus.
fn panel_desc(name: &str, fields: &[(String, String)], size_mm: Option<(u32, u32)>, delays: &[String]) -> String {
    let (mut before, mut after) = (String::new(), String::new());
    for (field, value) in fields {
        let side = if MODE_FIELDS.contains(&field.as_str()) || field == "bpc" { &mut before } else { &mut after };
        *side += &format!("\t.{field} = {value},\n");
    }
    if let Some((width, height)) = size_mm {
        before += &member("size", &[format!(".width = {width},"), format!(".height = {height},")]);
    }
    format!("static const struct panel_desc {name} = {{\n{before}{}{after}}};\n", member("delay", delays))
}

fn member(name: &str, fields: &[String]) -> String {
    let lines: String = fields.iter().map(|field| format!("\t\t{field}\n")).collect();
    format!("\t.{name} = {{\n{lines}\t}},\n")
}

fn lvds_bus_format(mapping: LvdsMapping) -> &'static str {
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
        "/* {mode} */\nstatic const struct drm_display_mode {name} = {{\n\t.clock = {},\n{}{}\
         \t.flags = DRM_MODE_FLAG_{}HSYNC | DRM_MODE_FLAG_{}VSYNC,\n}};\n",
        mode.clock_khz,
        marks('h', mode.horizontal()),
        marks('v', mode.vertical()),
        sign(mode.hsync_positive),
        sign(mode.vsync_positive)
    )
}
