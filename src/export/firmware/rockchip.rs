//! A device tree overlay for the simple-panel driver of Rockchip's vendor kernel and U-Boot.

use super::delays::{Blank, ChosenDelays, kernel_delays};
use super::facts::{self, VideoFields};
use super::interface::{Interface, needs_beyond_switching};
use super::linux::{VIDEO_AT_ONCE, add_cautions, leave_tree_open};
use super::overlay::{Overlay, Ports, USAGE, cell, node, timing};
use crate::export::ExportNotes;
use crate::export::text::block_comment;
use crate::firmware::Driver;
use crate::firmware::drivers::{linux, rockchip};
use crate::panel::LvdsMapping;
use crate::plan::Plan;

const FOR_VENDOR_KERNEL: &str = "This is for Rockchip's own kernel and U-Boot. Mainline Linux does not read these \
     delays. Add no other compatible to the panel: if the driver finds one in its table, it ignores them too.";

pub fn write(plan: &Plan, notes: &mut ExportNotes) -> String {
    let panel = plan.panel();
    let interface = Interface::of(panel);
    if let Some(needs) = needs_beyond_switching(panel) {
        notes.cautions.push(format!(
            "This overlay alone cannot run the panel, which needs {needs}. Rockchip's driver can give one reset pulse \
             and send commands on DSI or SPI, but that is not written here. Add reset-gpios, reset-delay-ms, \
             init-delay-ms, panel-init-sequence and panel-exit-sequence from the panel maker's code, take their time \
             off prepare-delay-ms, and move the panel's node onto its bus."
        ));
    }
    let chosen = choose(plan);
    add_cautions(&chosen, notes);
    let mapping = interface.may_be_lvds().then_some("bus-format");
    let fields = VideoFields { mode: "display-timings", size: "width-mm with height-mm", mapping };
    notes.cautions.extend(facts::video_cautions(plan, &fields));

    let (compatible, output) = match interface {
        Interface::Dsi => (rockchip::COMPATIBLE_DSI, "dsi"),
        Interface::Spi => (rockchip::COMPATIBLE_SPI, "rgb"),
        Interface::Edp => (rockchip::COMPATIBLE, "edp"),
        Interface::Rgb | Interface::Other => (rockchip::COMPATIBLE, "rgb"),
        Interface::Lvds | Interface::Unknown => (rockchip::COMPATIBLE, "lvds"),
    };
    let overlay = Overlay::new(panel, &chosen.configuration);
    let mut properties = overlay.panel_properties(&[compatible]);
    if let Some(mapping) = panel.lvds_mapping() {
        properties.push(format!("{} /* {} */", cell("bus-format", bus_format(mapping)), mapping.word()));
    }
    properties.extend(overlay.size_properties());
    let mut children = Vec::new();
    if let Some(mode) = plan.mode_in_force() {
        let native = cell("native-mode", "&panel_timing");
        children.push(node("display-timings", &[native], &[timing("panel_timing: timing0", mode)]));
    }
    let ports = Ports { output, channels: panel.lvds_channels().unwrap_or(1) };
    children.push(ports.of_panel());

    let mut usage = vec![USAGE, FOR_VENDOR_KERNEL, VIDEO_AT_ONCE];
    usage.extend(chosen.raised.as_deref());
    let comment = block_comment(&notes.paragraphs(&usage));
    overlay.text(comment, Some(node("panel", &properties, &children)), &[ports.of_output(None)])
}

pub fn choose(plan: &Plan) -> ChosenDelays {
    let panel = plan.panel();
    let mut blank = Blank::new(panel, Driver::Rockchip, "Rockchip's simple-panel and pwm-backlight");
    blank.leave_open(&[rockchip::PREPARE, rockchip::ENABLE, rockchip::DISABLE, rockchip::UNPREPARE]);
    leave_tree_open(&mut blank, panel);
    // This driver does not watch HPD, so it must wait as long as panel-edp does without it.
    let prepare = if Interface::of(panel) == Interface::Edp { linux::HPD_ABSENT } else { linux::PREPARE };
    let same_in_mainline = [
        (rockchip::PREPARE, prepare),
        (rockchip::ENABLE, linux::ENABLE),
        (rockchip::DISABLE, linux::DISABLE),
        (rockchip::UNPREPARE, linux::UNPREPARE),
    ];
    blank.stay_above(&kernel_delays(panel).unwrap_or_default(), &same_in_mainline);
    blank.choose_with_pwm_backlight(plan)
}

/// The numbers of Linux's MEDIA_BUS_FMT names, since an overlay has no preprocessor.
fn bus_format(mapping: LvdsMapping) -> &'static str {
    match mapping {
        LvdsMapping::Jeida18 => "0x1010",
        LvdsMapping::Vesa24 => "0x1011",
        LvdsMapping::Jeida24 => "0x1012",
    }
}
