//! A device tree overlay for mainline Linux. It needs no preprocessor and no change to the kernel.

use super::delays::{Blank, ChosenDelays};
use super::facts::{self, VideoFields};
use super::interface::{Interface, needs_beyond_switching};
use super::linux::{ALLWINNER, VIDEO_AT_ONCE, add_cautions};
use super::overlay::{Overlay, Ports, USAGE, node, timing};
use super::panel_edp;
use crate::export::ExportNotes;
use crate::export::text::block_comment;
use crate::firmware::drivers::linux::{
    HPD_ABSENT_AT_PROBE, PANEL_REGULATOR, PANEL_SIMPLE_FIELDS, POST_PWM_ON, PWM_OFF,
};
use crate::firmware::kernel::{self, CompatibleEntry};
use crate::firmware::{Driver, Line, Value};
use crate::panel::{Panel, Role};
use crate::plan::Plan;

const NOT_IN_BINDING: &str = "The binding of panel-lvds lists panels by name and has one port, so dt-validate will \
                              complain of this panel's name, and of a second channel. The driver takes it as it is.";
const UNKNOWN_LINK: &str = "The panel file names no interface, so this is for LVDS. For another link, add `interface` \
                            to the panel file and export again.";
const MANY_CHANNELS: &str = "Linux has no binding for the pixel order of more than two LVDS channels. Mark the ports \
                             as your bridge's driver wants.";
const HPD_WIRING: &str = "If HPD goes to the eDP controller's own pin, leave hpd-gpios out. If it is not wired, write \
                          no-hpd in its place.";

/// Which driver the panel's node is written for.
#[derive(Clone, Copy)]
enum PanelNode {
    Edp,
    /// panel-simple has the panel in its table.
    Known(&'static CompatibleEntry),
    Dpi,
    Lvds,
}

impl PanelNode {
    fn of(panel: &Panel) -> Self {
        match (Interface::of(panel), kernel::compatible_entry_for(panel, Driver::PanelSimple)) {
            (Interface::Edp, _) => Self::Edp,
            (_, Some(entry)) => Self::Known(entry),
            (Interface::Rgb, None) => Self::Dpi,
            (_, None) => Self::Lvds,
        }
    }
}

pub fn write(plan: &Plan, notes: &mut ExportNotes) -> String {
    let panel = plan.panel();
    if let Some(needs) = needs_beyond_switching(panel) {
        if !Interface::of(panel).has_generic_driver() {
            return for_own_driver(panel, &needs, notes);
        }
        notes.cautions.push(format!(
            "This overlay alone cannot run the panel, which needs {needs}. No generic driver of Linux gives those. Have \
             the hardware do it, or write a panel driver with the steps of the c export."
        ));
    }
    let chosen = choose(plan);
    add_cautions(&chosen, notes);
    let overlay = Overlay::new(panel, &chosen.configuration);
    let kind = PanelNode::of(panel);
    let is_rgb = Interface::of(panel) == Interface::Rgb;
    let ports = Ports { output: if is_rgb { "rgb" } else { "lvds" }, channels: panel.lvds_channels().unwrap_or(1) };
    let own_compatible = facts::new_compatible(panel);
    let mut usage = vec![USAGE.to_owned(), format!("{VIDEO_AT_ONCE} {ALLWINNER}")];
    let mut children = Vec::new();
    let mut properties = match kind {
        PanelNode::Edp => return for_edp(panel, &chosen, notes),
        PanelNode::Known(entry) => {
            usage.push(format!(
                "Linux {} knows this panel. panel-simple has its video mode and some delays, and the delays here add \
                 to those.",
                kernel::version()
            ));
            overlay.panel_properties(&[&entry.compatible])
        }
        PanelNode::Dpi => overlay.panel_properties(&[&own_compatible, "panel-dpi"]),
        PanelNode::Lvds => {
            usage.push(NOT_IN_BINDING.to_owned());
            let mut properties = overlay.panel_properties(&[&own_compatible, "panel-lvds"]);
            if let Some(mapping) = panel.lvds_mapping() {
                properties.push(format!("data-mapping = \"{}\";", mapping.word()));
            }
            properties
        }
    };
    if let PanelNode::Known(_) = kind {
        if plan.mode().is_some() {
            notes.cautions.push("This does not carry the plan's own video mode. The linux export does.".to_owned());
        }
    } else {
        let mapping = (!is_rgb).then_some("data-mapping");
        let fields = VideoFields { mode: "panel-timing", size: "width-mm with height-mm", mapping };
        notes.cautions.extend(facts::video_cautions(plan, &fields));
        if Interface::of(panel) == Interface::Unknown {
            notes.cautions.push(UNKNOWN_LINK.to_owned());
        }
        properties.extend(overlay.size_properties());
        children.extend(plan.mode_in_force().map(|mode| timing("panel-timing", mode)));
    }
    if ports.channels > 2 {
        notes.cautions.push(MANY_CHANNELS.to_owned());
    }
    children.push(ports.of_panel());
    let usage: Vec<&str> = usage.iter().map(String::as_str).collect();
    let comment = block_comment(&notes.paragraphs(&usage));
    overlay.text(comment, Some(node("panel", &properties, &children)), &[ports.of_output(None)])
}

/// The kernel's own delays stay as they are, and those of the regulator and the backlight are chosen around them.
pub fn choose(plan: &Plan) -> ChosenDelays {
    let panel = plan.panel();
    let kind = PanelNode::of(panel);
    let mut blank = match kind {
        PanelNode::Edp => Blank::new(panel, Driver::PanelEdp, panel_edp::NAME),
        PanelNode::Known(_) | PanelNode::Dpi => {
            Blank::new(panel, Driver::PanelSimple, "panel-simple and pwm-backlight")
        }
        PanelNode::Lvds => Blank::new(panel, Driver::PanelLvds, "panel-lvds and pwm-backlight"),
    };
    match kind {
        PanelNode::Edp => {
            blank.configuration.wiring.delays_by_edid = true;
            blank.configuration = blank.configuration.with_panel(panel);
            blank.configuration.values.push(Value::new(HPD_ABSENT_AT_PROBE, Some(panel_edp::latest_hpd(plan)), ""));
        }
        PanelNode::Known(entry) => blank.configuration.add_table_entry(&PANEL_SIMPLE_FIELDS, &entry.delays, ""),
        PanelNode::Dpi | PanelNode::Lvds => {}
    }
    blank.keep_values();
    // panel-edp waits for HPD, so the supply needs a wait of its own only before an enable.
    if !matches!(kind, PanelNode::Edp) || Line::Enable.signal_in(panel).is_some() {
        blank.leave_open(&[PANEL_REGULATOR.startup]);
    }
    blank.leave_open(&[PANEL_REGULATOR.off_on]);
    if Line::BacklightEnable.signal_in(panel).is_some() {
        blank.leave_open(&[POST_PWM_ON, PWM_OFF]);
    }
    blank.choose_with_pwm_backlight(plan)
}

/// The panel is a child of the eDP controller's AUX bus, and its EDID gives the video mode.
fn for_edp(panel: &Panel, chosen: &ChosenDelays, notes: &ExportNotes) -> String {
    let overlay = Overlay::new(panel, &chosen.configuration);
    let ports = Ports { output: "edp", channels: 1 };
    let mut properties = overlay.panel_properties(&["edp-panel"]);
    properties.push(match panel.signal_with(Role::Output) {
        Some(hpd) => overlay.gpio("hpd-gpios", hpd),
        None => format!("hpd-gpios = <&board_gpio {} 0>; /* HPD */", panel.signals.len()),
    });
    let aux_bus = node("aux-bus", &[], &[node("panel", &properties, &[ports.of_panel()])]);
    let mut usage = vec![USAGE, HPD_WIRING, VIDEO_AT_ONCE];
    usage.extend(chosen.configuration.assumptions.iter().map(String::as_str));
    overlay.text(block_comment(&notes.paragraphs(&usage)), None, &[ports.of_output(Some(aux_bus))])
}

fn for_own_driver(panel: &Panel, needs: &str, notes: &mut ExportNotes) -> String {
    notes.cautions.push(format!(
        "No generic driver of Linux can run this panel, which needs {needs}. This overlay has only its supply and its \
         backlight, and none of the plan's delays. Write a panel driver with the steps of the c export, and put the \
         panel's node where that driver's bus wants it."
    ));
    let blank = Blank::new(panel, Driver::PanelSimple, "");
    let overlay = Overlay::new(panel, &blank.configuration);
    let properties = overlay.panel_properties(&[&facts::new_compatible(panel)]);
    overlay.text(block_comment(&notes.paragraphs(&[USAGE])), Some(node("panel", &properties, &[])), &[])
}
