//! Finds the panels in a device tree, and what Linux would do with each.

use super::ConfigurationFault;
use super::error::UnknownDriver;
use super::fdt::{Node, Reference, Tree};
use super::regulator::Supply;
use crate::firmware::drivers::linux::{self, BACKLIGHT_REGULATOR, PANEL_REGULATOR, POST_PWM_ON, PWM_OFF};
use crate::firmware::drivers::rockchip;
use crate::firmware::kernel::{self, CompatibleEntry};
use crate::firmware::{Configuration, Driver, Line, Setting, Value};
use crate::time::Time;

/// More panels than a board has. Each is compared with every node, so a damaged file must not have thousands.
const MOST_PANELS: usize = 64;
const BACKLIGHT_LINES: [Line; 3] = [Line::Pwm, Line::BacklightSupply, Line::BacklightEnable];

/// How a compatible chooses the driver.
#[derive(Clone, Copy)]
enum Binding {
    Table(&'static CompatibleEntry),
    PanelDpi,
    EdpPanel,
    PanelLvds,
    Rockchip { sends_commands: bool },
    Other(&'static str),
}

impl Binding {
    fn of(compatible: &str) -> Option<Self> {
        match compatible {
            "panel-dpi" => Some(Self::PanelDpi),
            "edp-panel" => Some(Self::EdpPanel),
            "panel-lvds" => Some(Self::PanelLvds),
            rockchip::COMPATIBLE => Some(Self::Rockchip { sends_commands: false }),
            rockchip::COMPATIBLE_DSI | rockchip::COMPATIBLE_SPI => Some(Self::Rockchip { sends_commands: true }),
            _ => {
                kernel::by_compatible(compatible).map(Self::Table).or(kernel::other_driver(compatible).map(Self::Other))
            }
        }
    }
}

pub fn is_source_line(line: &str) -> bool {
    let line = line.trim();
    line.starts_with("/dts-v1/") || (line.starts_with("compatible = \"") && line.ends_with(';'))
}

pub fn read(bytes: &[u8]) -> Result<Vec<Configuration>, ConfigurationFault> {
    let tree = Tree::parse(bytes)?;
    let (mut panels, mut unknown, mut disabled) = (Vec::new(), Vec::new(), Vec::new());
    for node in tree.nodes().filter(|node| is_panel(*node)).take(MOST_PANELS) {
        if !node.is_enabled() {
            disabled.push(node.path());
            continue;
        }
        let compatibles = node.compatibles();
        let mut refuse =
            |driver| unknown.push(UnknownDriver { node: node.path(), compatible: compatibles[0].clone(), driver });
        let mut configuration = match compatibles.iter().find_map(|compatible| Binding::of(compatible)) {
            Some(Binding::Table(entry)) => from_table(node, entry),
            Some(Binding::PanelDpi) => Configuration::new(Driver::PanelSimple, &node.path()),
            Some(Binding::EdpPanel) => edp_panel(node)?,
            Some(Binding::PanelLvds) => panel_lvds(node),
            Some(Binding::Rockchip { sends_commands }) => rockchip_panel(node, sends_commands)?,
            Some(Binding::Other(driver)) => {
                refuse(Some(driver));
                continue;
            }
            None => {
                refuse(None);
                continue;
            }
        };
        configuration.identity.compatibles = compatibles;
        add_wiring(node, &mut configuration)?;
        warn_of_ignored_delays(node, &mut configuration);
        panels.push(configuration);
    }
    if panels.is_empty() {
        let is_unnamed_panel =
            |node: &Node| node.name().starts_with("panel") && node.has("backlight") && node.is_enabled();
        return Err(match tree.nodes().find(is_unnamed_panel) {
            _ if !unknown.is_empty() => ConfigurationFault::UnknownDrivers(unknown),
            Some(node) => ConfigurationFault::NoCompatible { node: node.path() },
            None => ConfigurationFault::NoPanelNode { disabled },
        });
    }
    for configuration in &mut panels {
        configuration.warnings.extend(unknown.iter().map(|other| format!("Not read: {other}.")));
        if tree.is_overlay() {
            configuration.assumptions.push("The tree under this overlay adds nothing to these nodes.".to_owned());
        }
    }
    Ok(panels)
}

/// A node that a panel driver takes, or that is named as a panel is.
fn is_panel(node: Node) -> bool {
    let compatibles = node.compatibles();
    let Some(first) = compatibles.first() else { return false };
    let named_so = node.name().split(['-', '_']).any(|word| word.trim_end_matches(char::is_numeric) == "panel");
    let serves_a_panel = ["regulator", "backlight", "leds", "keys"].iter().any(|word| first.contains(word));
    (named_so && !serves_a_panel) || compatibles.iter().any(|compatible| Binding::of(compatible).is_some())
}

/// A setting as this node has it.
pub(super) fn value_in(node: Node, setting: Setting) -> Result<Value, ConfigurationFault> {
    let too_long = || node.fault(setting.name, "is longer than an hour");
    let time = node.cell(setting.name)?.map(|count| setting.time_of(count).ok_or_else(too_long)).transpose()?;
    Ok(Value::new(setting, time, &node.path()))
}

fn from_table(node: Node, entry: &CompatibleEntry) -> Configuration {
    let mut configuration = Configuration::new(entry.driver(), &node.path());
    let is_edp = entry.driver() == Driver::PanelEdp;
    let fields: &[Setting] = if is_edp { &linux::PANEL_EDP_FIELDS } else { &linux::PANEL_SIMPLE_FIELDS };
    configuration.add_table_entry(fields, &entry.delays, &format!("the .delay of {}", entry.entry));
    let (driver, compatible) = (entry.driver().name(), &entry.compatible);
    let version = kernel::version();
    configuration.assumptions.push(format!("{driver} has the delays for {compatible} that it has in Linux {version}."));
    if node.compatibles().iter().any(|own| own == "panel-lvds") {
        configuration.warnings.push(format!(
            "Both {driver} and panel-lvds take this node, and the one that loads first drives it. This is {driver}'s \
             sequence. panel-lvds would leave out the kernel's delays."
        ));
    }
    configuration
}

fn edp_panel(node: Node) -> Result<Configuration, ConfigurationFault> {
    let mut configuration = Configuration::new(Driver::PanelEdp, &node.path());
    configuration.wiring.delays_by_edid = true;
    configuration
        .values
        .extend(linux::PANEL_EDP_FIELDS.map(|field| Value::unknown(field, "the entry for the panel's EDID")));
    for setting in [linux::HPD_RELIABLE_AT_PROBE, linux::HPD_ABSENT_AT_PROBE] {
        configuration.values.push(value_in(node, setting)?);
    }
    Ok(configuration)
}

fn panel_lvds(node: Node) -> Configuration {
    let mut configuration = Configuration::new(Driver::PanelLvds, &node.path());
    let has_timing = node.descendants().any(|child| child.name() == "panel-timing");
    for (is_there, name) in [(node.has("data-mapping"), "data-mapping"), (has_timing, "panel-timing")] {
        if !is_there {
            configuration.warnings.push(format!("The node has no {name}. Without it, panel-lvds does not probe."));
        }
    }
    if node.has_gpio("reset") {
        configuration.warnings.push("panel-lvds asserts reset-gpios when it probes, and never releases it.".to_owned());
    }
    configuration
}

fn rockchip_panel(node: Node, sends_commands: bool) -> Result<Configuration, ConfigurationFault> {
    let mut configuration = Configuration::new(Driver::Rockchip, &node.path());
    configuration.assumptions.push("The kernel is Rockchip's: mainline Linux has no driver for this node.".to_owned());
    for setting in rockchip::PROPERTIES {
        configuration.values.push(value_in(node, setting)?);
    }
    for setting in [rockchip::INIT_SEQUENCE, rockchip::EXIT_SEQUENCE] {
        let Some(bytes) = node.bytes(setting.name) else { continue };
        if !sends_commands {
            configuration.warnings.push(format!("{} has no effect: it is sent only on DSI or SPI.", setting.name));
            continue;
        }
        let waits = sum_of_waits(bytes).ok_or_else(|| node.fault(setting.name, "ends in the middle of a command"))?;
        configuration.values.push(Value { changeable: false, ..Value::new(setting, Some(waits), &node.path()) });
        configuration.assumptions.push(format!("Sending {} takes no time beyond its waits.", setting.name));
    }
    Ok(configuration)
}

/// Each command is its type, the wait after it in ms, the length of its payload, and the payload.
fn sum_of_waits(mut sequence: &[u8]) -> Option<Time> {
    let mut sum = Time::ZERO;
    while let [_, wait, length, rest @ ..] = sequence {
        sum = (sum + Time::ms(i64::from(*wait))).min(Setting::LONGEST);
        sequence = rest.get(usize::from(*length)..)?;
    }
    sequence.is_empty().then_some(sum)
}

fn add_wiring(node: Node, configuration: &mut Configuration) -> Result<(), ConfigurationFault> {
    let backlight = node.follow("backlight")?;
    let mut users = vec![node];
    if let Reference::Node(backlight) = backlight {
        users.push(backlight);
    }
    let supply = match configuration.driver == Driver::Rockchip && node.has("power-invert") {
        true => Supply::NotSwitched("power-invert makes the driver switch its regulator the other way".to_owned()),
        false => Supply::of(node)?,
    };
    supply.add_to(configuration, Line::Supply, &PANEL_REGULATOR, &users)?;
    if !node.has_gpio("enable") {
        configuration.wiring.unswitched.push((Line::Enable, format!("{} has no enable-gpios", node.path())));
    }
    configuration.wiring.no_hpd = node.has("no-hpd");
    add_backlight(node, backlight, &supply, configuration)?;
    add_video_source(node, configuration);
    Ok(())
}

fn add_backlight(
    panel: Node,
    backlight: Reference,
    panel_supply: &Supply,
    configuration: &mut Configuration,
) -> Result<(), ConfigurationFault> {
    let is = |node: Node, compatible: &str| node.compatibles().iter().any(|own| own == compatible);
    let (lines, reason): (&[Line], _) = match backlight {
        Reference::Absent => (&BACKLIGHT_LINES, format!("{} has no backlight property", panel.path())),
        Reference::OutsideOverlay => (&BACKLIGHT_LINES, "the backlight's node is not in this overlay".to_owned()),
        Reference::Node(node) if !node.is_enabled() => {
            configuration
                .warnings
                .push(format!("The backlight {} is disabled, so the panel never probes.", node.path()));
            (&BACKLIGHT_LINES, format!("{} is disabled", node.path()))
        }
        Reference::Node(node) if is(node, "pwm-backlight") => {
            return add_pwm_backlight(node, panel_supply, configuration);
        }
        Reference::Node(node) if is(node, "gpio-backlight") => {
            (&[Line::Pwm, Line::BacklightSupply], "gpio-backlight switches only an enable".to_owned())
        }
        Reference::Node(node) => {
            let name = node.compatibles().first().cloned().unwrap_or_else(|| node.path());
            (&BACKLIGHT_LINES, format!("the backlight's driver, for {name}, has no model here"))
        }
    };
    configuration.wiring.unswitched.extend(lines.iter().map(|line| (*line, reason.clone())));
    Ok(())
}

fn add_pwm_backlight(
    node: Node,
    panel_supply: &Supply,
    configuration: &mut Configuration,
) -> Result<(), ConfigurationFault> {
    let mut supply = Supply::of(node)?;
    if supply.regulators().iter().any(|regulator| panel_supply.regulators().contains(regulator)) {
        supply = Supply::NotSwitched("the backlight shares the panel's regulator, so it is on already".to_owned());
    }
    supply.add_to(configuration, Line::BacklightSupply, &BACKLIGHT_REGULATOR, &[node])?;
    configuration.values.extend([value_in(node, POST_PWM_ON)?, value_in(node, PWM_OFF)?]);
    if !node.has_gpio("enable") {
        configuration.wiring.unswitched.push((Line::BacklightEnable, format!("{} has no enable-gpios", node.path())));
    }
    if configuration.time_of(POST_PWM_ON) > Time::ZERO {
        configuration.warnings.push(linux::U_BOOT_BACKLIGHT.to_owned());
    }
    if configuration.time_of(BACKLIGHT_REGULATOR.off_on) > Time::ZERO {
        configuration.assumptions.push("The backlight's supply has been off for its off-on-delay-us.".to_owned());
    }
    Ok(())
}

/// The device at the other end of the panel's port decides when video starts.
fn add_video_source(panel: Node, configuration: &mut Configuration) {
    let source = panel.descendants().find_map(|endpoint| match endpoint.follow("remote-endpoint") {
        Ok(Reference::Node(remote)) => remote.and_ancestors().find_map(|node| node.compatibles().into_iter().next()),
        _ => None,
    });
    let is_allwinner = |source: &String| source.starts_with("allwinner,") && source.contains("tcon");
    if source.as_ref().is_some_and(is_allwinner) && configuration.driver != Driver::Rockchip {
        configuration.wiring.video_before_supply = true;
        configuration.warnings.push(linux::VIDEO_BEFORE_SUPPLY.advice.to_owned());
        return;
    }
    let source = source.map(|compatible| format!(" ({compatible})")).unwrap_or_default();
    configuration.assumptions.push(format!(
        "The display driver{source} starts video as soon as the panel is prepared, not before, and stops it as soon \
         as the panel is disabled. Only a capture shows that."
    ));
}

/// Delays are often copied from a tree for another kernel, whose driver does read them.
fn warn_of_ignored_delays(node: Node, configuration: &mut Configuration) {
    let is_read = |name: &str| configuration.values.iter().any(|value| value.setting.name == name);
    let names = node.properties().map(|(name, _)| name);
    let ignored: Vec<&str> = names.filter(|name| name.contains("delay") && !is_read(name)).collect();
    if !ignored.is_empty() {
        let driver = configuration.driver.in_words();
        configuration.warnings.push(format!("For this compatible, {driver} does not read {}.", ignored.join(", ")));
    }
}
