//! The parts of a device tree overlay that every panel driver shares: regulators, the backlight, timings and ports.

use std::fmt::Display;

use super::facts::{pwm_hertz, size_mm};
use crate::export::text::{signal_identifiers, within_comment};
use crate::firmware::{Configuration, Line, Owner};
use crate::panel::{Mode, Panel, SignalId};

pub const USAGE: &str = "Replace every label that begins with board_, and the pin and channel numbers after them, with \
                         your board's. Then compile it: dtc -@ -o panel.dtbo panel.dtso";

/// A cell holds the microvolts of a rail up to this level, with room to spare.
const MOST_VOLTS: f64 = 2000.0;

pub fn node(name: &str, properties: &[String], children: &[String]) -> String {
    let mut parts = children.to_vec();
    if !properties.is_empty() {
        parts.insert(0, properties.join("\n") + "\n");
    }
    let indented = |line: &str| if line.is_empty() { "\n".to_owned() } else { format!("\t{line}\n") };
    format!("{name} {{\n{}}};\n", parts.join("\n").lines().map(indented).collect::<String>())
}

pub fn cell(name: &str, value: impl Display) -> String {
    format!("{name} = <{value}>;")
}

pub struct Overlay<'a> {
    panel: &'a Panel,
    configuration: &'a Configuration,
    /// Of each signal's regulator, if it has one.
    labels: Vec<String>,
}

impl<'a> Overlay<'a> {
    pub fn new(panel: &'a Panel, configuration: &'a Configuration) -> Self {
        Self { panel, configuration, labels: signal_identifiers(panel, |slug| format!("panel_{slug}_supply")) }
    }

    /// The whole file. `in_root` goes beside the regulators and the backlight, and `others` change nodes of the board.
    pub fn text(&self, comment: String, in_root: Option<String>, others: &[String]) -> String {
        let mut nodes = vec![self.regulator(self.panel.supply())];
        if let Some(supply) = Line::BacklightSupply.signal_in(self.panel) {
            nodes.push(self.regulator(supply));
        }
        nodes.push(self.backlight());
        nodes.extend(in_root);
        let mut parts = vec![comment, "/dts-v1/;\n/plugin/;\n".to_owned(), node("&{/}", &[], &nodes)];
        parts.extend_from_slice(others);
        parts.join("\n")
    }

    /// What the node of any panel begins with, its own delays included.
    pub fn panel_properties(&self, compatibles: &[&str]) -> Vec<String> {
        let mut properties = vec![
            format!("compatible = \"{}\";", compatibles.join("\", \"")),
            cell("power-supply", format!("&{}", self.labels[self.panel.supply().0])),
        ];
        if let Some(enable) = Line::Enable.signal_in(self.panel) {
            properties.push(self.gpio("enable-gpios", enable));
        }
        properties.push(cell("backlight", "&panel_backlight"));
        properties.extend(self.delays_of(Owner::PanelNode));
        properties
    }

    pub fn size_properties(&self) -> Vec<String> {
        size_mm(self.panel)
            .map_or_else(Vec::new, |(width, height)| vec![cell("width-mm", width), cell("height-mm", height)])
    }

    pub fn gpio(&self, property: &str, signal: SignalId) -> String {
        let own = self.panel.signal(signal);
        let (flags, level) = if own.active_low { (1, "low") } else { (0, "high") };
        format!("{property} = <&board_gpio {} {flags}>; /* {}, active {level} */", signal.0, within_comment(&own.name))
    }

    fn delays_of(&self, owner: Owner) -> Vec<String> {
        let values = self.configuration.values.iter().filter(|value| value.setting.owner == owner);
        values.filter_map(|value| Some(cell(value.setting.name, value.setting.count_of(value.time?)))).collect()
    }

    fn regulator(&self, signal: SignalId) -> String {
        let (label, volts) = (&self.labels[signal.0], self.panel.signal(signal).volts);
        let name = label.trim_end_matches("_supply").replace('_', "-");
        let mut properties =
            vec!["compatible = \"regulator-fixed\";".to_owned(), format!("regulator-name = \"{name}\";")];
        if volts.typ.or(volts.min).or(volts.max).is_some() && (0.0..MOST_VOLTS).contains(&volts.nominal()) {
            let microvolts = (volts.nominal() * 1e6).round();
            properties.push(cell("regulator-min-microvolt", microvolts));
            properties.push(cell("regulator-max-microvolt", microvolts));
        }
        properties.extend([self.gpio("gpio", signal), "enable-active-high;".to_owned()]);
        if signal == self.panel.supply() {
            properties.extend(self.delays_of(Owner::PanelRegulator));
        } else if !self.configuration.switches(Line::BacklightSupply) {
            properties.push("regulator-always-on;".to_owned());
        }
        node(&format!("{label}: regulator-{name}"), &properties, &[])
    }

    fn backlight(&self) -> String {
        let hertz = pwm_hertz(self.panel);
        let pwm = Line::Pwm.signal_in(self.panel).map(|id| self.panel.signal(id));
        let inverted = u8::from(pwm.is_some_and(|pwm| pwm.active_low));
        let mut properties = vec![
            "compatible = \"pwm-backlight\";".to_owned(),
            format!("pwms = <&board_pwm 0 {} {inverted}>; /* {hertz} Hz */", (1e9 / hertz).round()),
        ];
        if let Some(supply) = Line::BacklightSupply.signal_in(self.panel) {
            properties.push(cell("power-supply", format!("&{}", self.labels[supply.0])));
        }
        if let Some(enable) = Line::BacklightEnable.signal_in(self.panel) {
            properties.push(self.gpio("enable-gpios", enable));
        }
        properties.extend(self.delays_of(Owner::BacklightNode));
        // Level 0 is off whatever its duty, so the dimmest that shows is one step above the panel's least.
        let limits = pwm.map(|pwm| pwm.pwm).unwrap_or_default();
        let least = limits.min_duty_percent.map_or(0, |percent| percent.ceil() as u32).min(99);
        let most = limits.max_duty_percent.map_or(100, |percent| percent as u32).clamp(least + 1, 100);
        let capped = if most < 100 { format!(" /* stay at or below level {} */", most - least) } else { String::new() };
        properties.extend([
            cell("brightness-levels", format!("{least} 100")) + &capped,
            cell("num-interpolated-steps", 100 - least),
            cell("default-brightness-level", (most - least).div_ceil(2)),
        ]);
        node("panel_backlight: backlight", &properties, &[])
    }
}

pub fn timing(name: &str, mode: Mode) -> String {
    // The property is one cell, which a clock above 4.29 GHz would not fit.
    let hertz = mode.clock_khz.checked_mul(1000).map(|hertz| cell("clock-frequency", hertz));
    let mut properties = vec![hertz.unwrap_or("/* CAUTION: the clock is too fast for clock-frequency */".to_owned())];
    for (axis, counts) in [('h', mode.horizontal()), ('v', mode.vertical())] {
        let names = ["active", "front-porch", "sync-len", "back-porch"];
        properties.extend(names.iter().zip(counts).map(|(name, count)| cell(&format!("{axis}{name}"), count)));
    }
    let polarities =
        [("hsync-active", mode.hsync_positive), ("vsync-active", mode.vsync_positive), ("de-active", true)];
    properties.extend(polarities.map(|(name, high)| cell(name, u8::from(high))));
    node(name, &properties, &[])
}

/// The link from the display's output to the panel: one pair of endpoints for each channel.
pub struct Ports {
    /// The output's kind, as its labels have it: `lvds`, `edp` or `rgb`.
    pub output: &'static str,
    pub channels: u8,
}

impl Ports {
    pub fn of_panel(&self) -> String {
        let endpoint = |at: u8| [endpoint(&format!("panel_in{at}"), &format!("{}_out{at}", self.output))];
        if self.channels == 1 {
            return node("port", &[], &endpoint(0));
        }
        let port = |at: u8| {
            let mut properties = vec![cell("reg", at)];
            if self.channels == 2 {
                properties.push(format!("dual-lvds-{}-pixels;", if at == 0 { "odd" } else { "even" }));
            }
            node(&format!("port@{at}"), &properties, &endpoint(at))
        };
        numbered_ports(&Vec::from_iter((0..self.channels).map(port)))
    }

    /// The output's node with its end of each channel, and `child` if there is one. Most have their input at port 0.
    pub fn of_output(&self, child: Option<String>) -> String {
        let port = |at: u8| {
            let endpoint = endpoint(&format!("{}_out{at}", self.output), &format!("panel_in{at}"));
            node(&format!("port@{}", at + 1), &[cell("reg", at + 1)], &[endpoint])
        };
        let mut children = vec![numbered_ports(&Vec::from_iter((0..self.channels).map(port)))];
        children.extend(child);
        let output = node(&format!("&board_{}", self.output), &[], &children);
        format!("/* Number the ports as the binding of your display's output numbers them. */\n{output}")
    }
}

fn endpoint(own: &str, remote: &str) -> String {
    node(&format!("{own}: endpoint"), &[cell("remote-endpoint", format!("&{remote}"))], &[])
}

fn numbered_ports(ports: &[String]) -> String {
    node("ports", &[cell("#address-cells", 1), cell("#size-cells", 0)], ports)
}
