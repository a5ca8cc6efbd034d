//! A device tree overlay for Linux's panel-lvds, pwm-backlight and fixed regulators. It needs no preprocessor.

use super::fit::Fit;
use super::kernel::{self, Driver, LONGEST, POST_PWM, PWM_OFF, STARTUP, UNIT};
use super::target::{Field, Wait, pwm_hertz, signal_for};
use crate::export::ExportNotes;
use crate::export::text::{block_comment, count, signal_identifiers, within_comment};
use crate::panel::{Mode, Panel, Role, SignalId};
use crate::plan::Plan;
use crate::time::Time;

const USAGE: &str = "Replace every label that begins with board_, and the pin and channel numbers after them, with \
                     your board's. Then compile it: dtc -@ -o panel.dtbo panel.dtso";
const PREMISE: &str = "The delays include the planned ramps, and take it that the display driver starts and stops \
                       video with no delay of its own. Check that with a capture. Schema checks will complain until \
                       the binding lists this panel.";

const NOT_LVDS: &str = "The panel file names no LVDS link. For another link, keep the regulators and the backlight, \
                        and change the panel node to that of its driver.";
const MANY_CHANNELS: &str = "Linux has no binding for the pixel order of more than two LVDS channels. Mark the ports \
                             as your bridge's driver wants.";

const OFF_ON: Field = Field::up_to("off-on-delay-us", LONGEST);
const NO_DELAYS: Wait = Wait::Fixed(
    Time::ZERO,
    "panel-lvds has no delays of its own. Add the wait to the display driver, or use a panel driver that has it, such \
     as with the linux or the c format.",
);

pub fn write(plan: &Plan, notes: &mut ExportNotes) -> String {
    let panel = plan.panel();
    let has = |role| signal_for(panel, role).is_some();
    let by_enable = if has(Role::Enable) { NO_DELAYS } else { Wait::Fixed(Time::ZERO, "") };
    let driver = Driver {
        name: "panel-lvds and pwm-backlight",
        supply_on: Wait::Field(STARTUP),
        enable_on: by_enable,
        video_on: NO_DELAYS,
        pwm_off: NO_DELAYS,
        video_off: NO_DELAYS,
        enable_off: by_enable,
        supply_off: Wait::Field(OFF_ON),
        backlight_delays: has(Role::Backlight),
    };
    let fit = kernel::fit(plan, &driver, notes);
    notes.cautions.extend(kernel::video_cautions(plan, ["panel-timing", "width-mm with height-mm", "data-mapping"]));
    let channels = panel.lvds_channels().unwrap_or(1);
    notes.cautions.extend(match panel.lvds_channels() {
        None => Some(NOT_LVDS.to_owned()),
        Some(3..) => Some(MANY_CHANNELS.to_owned()),
        Some(_) => None,
    });

    let overlay =
        Overlay { fit: &fit, panel, labels: signal_identifiers(panel, |slug| format!("panel_{slug}_supply")) };
    let mut nodes = vec![overlay.regulator(panel.supply())];
    nodes.extend(signal_for(panel, Role::BacklightSupply).map(|supply| overlay.regulator(supply)));
    nodes.extend([overlay.backlight(), overlay.panel_node(channels)]);
    [
        block_comment(&notes.paragraphs(&[USAGE, PREMISE])),
        "/dts-v1/;\n/plugin/;\n".to_owned(),
        node("&{/}", &[], &nodes),
        encoder(channels),
    ]
    .join("\n")
}

fn node(name: &str, properties: &[String], children: &[String]) -> String {
    let own = (!properties.is_empty()).then(|| properties.join("\n") + "\n");
    let body = own.into_iter().chain(children.iter().cloned()).collect::<Vec<_>>().join("\n");
    let indented = |line: &str| if line.is_empty() { "\n".to_owned() } else { format!("\t{line}\n") };
    format!("{name} {{\n{}}};\n", body.lines().map(indented).collect::<String>())
}

fn cell(name: &str, value: impl std::fmt::Display) -> String {
    format!("{name} = <{value}>;")
}

struct Overlay<'a> {
    fit: &'a Fit<'a>,
    panel: &'a Panel,
    /// Of each signal's regulator, if it has one.
    labels: Vec<String>,
}

impl Overlay<'_> {
    fn gpio(&self, property: &str, signal: SignalId) -> String {
        let name = within_comment(&self.panel.signal(signal).name);
        format!("{property} = <&board_gpio {} 0>; /* {name}, active high */", signal.0)
    }

    fn regulator(&self, signal: SignalId) -> String {
        let (label, volts) = (&self.labels[signal.0], self.panel.signal(signal).volts);
        let name = label.trim_end_matches("_supply").replace('_', "-");
        let mut properties =
            vec!["compatible = \"regulator-fixed\";".to_owned(), format!("regulator-name = \"{name}\";")];
        if volts.typ.or(volts.min).or(volts.max).is_some() && (0.0..2000.0).contains(&volts.nominal()) {
            let microvolts = (volts.nominal() * 1e6).round();
            properties
                .extend(["regulator-min-microvolt", "regulator-max-microvolt"].map(|name| cell(name, microvolts)));
        }
        properties.extend([self.gpio("gpio", signal), "enable-active-high;".to_owned()]);
        if signal == self.panel.supply() {
            properties
                .extend([STARTUP, OFF_ON].map(|field| cell(field.name, count(self.fit.wait(field.name), Time::us(1)))));
        } else if self.fit.is_always_on(signal) {
            properties.push("regulator-always-on;".to_owned());
        }
        node(&format!("{label}: regulator-{name}"), &properties, &[])
    }

    fn backlight(&self) -> String {
        let hertz = pwm_hertz(self.panel);
        let mut properties = vec![
            "compatible = \"pwm-backlight\";".to_owned(),
            format!("pwms = <&board_pwm 0 {} 0>; /* {hertz} Hz */", (1e9 / hertz).round()),
        ];
        let supply = signal_for(self.panel, Role::BacklightSupply);
        properties.extend(supply.map(|supply| cell("power-supply", format!("&{}", self.labels[supply.0]))));
        if let Some(enable) = signal_for(self.panel, Role::Backlight) {
            properties.push(self.gpio("enable-gpios", enable));
            properties
                .extend([POST_PWM, PWM_OFF].map(|field| cell(field.name, count(self.fit.wait(field.name), UNIT))));
        }
        // Level 0 is off whatever its duty, so the dimmest that shows is one step above the panel's least.
        let limits = signal_for(self.panel, Role::Dimming).map(|id| self.panel.signal(id).pwm).unwrap_or_default();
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

    fn panel_node(&self, channels: u8) -> String {
        let mut properties = vec![
            format!("compatible = \"{}\", \"panel-lvds\";", kernel::compatible(self.panel)),
            cell("power-supply", format!("&{}", self.labels[self.panel.supply().0])),
        ];
        properties.extend(signal_for(self.panel, Role::Enable).map(|enable| self.gpio("enable-gpios", enable)));
        properties.push(cell("backlight", "&panel_backlight"));
        properties.extend(self.panel.lvds_mapping().map(|mapping| format!("data-mapping = \"{}\";", mapping.word())));
        if let Some((width, height)) = kernel::size_mm(self.panel) {
            properties.extend([cell("width-mm", width), cell("height-mm", height)]);
        }
        let mut children = Vec::from_iter(self.fit.plan.mode_in_force().map(timing));
        children.push(ports(channels));
        node("panel", &properties, &children)
    }
}

fn timing(mode: Mode) -> String {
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
    node("panel-timing", &properties, &[])
}

fn endpoint(own: &str, remote: &str) -> String {
    node(&format!("{own}: endpoint"), &[cell("remote-endpoint", format!("&{remote}"))], &[])
}

fn numbered_ports(ports: &[String]) -> String {
    node("ports", &[cell("#address-cells", 1), cell("#size-cells", 0)], ports)
}

fn ports(channels: u8) -> String {
    let endpoint = |at: u8| [endpoint(&format!("panel_in{at}"), &format!("lvds_out{at}"))];
    if channels == 1 {
        return node("port", &[], &endpoint(0));
    }
    let port = |at: u8| {
        let pixels = (channels == 2).then(|| format!("dual-lvds-{}-pixels;", if at == 0 { "odd" } else { "even" }));
        node(&format!("port@{at}"), &Vec::from_iter([cell("reg", at)].into_iter().chain(pixels)), &endpoint(at))
    };
    numbered_ports(&Vec::from_iter((0..channels).map(port)))
}

/// The other end of each channel. Most encoders have their input at port 0.
fn encoder(channels: u8) -> String {
    let port = |at: u8| {
        let endpoint = endpoint(&format!("lvds_out{at}"), &format!("panel_in{at}"));
        node(&format!("port@{}", at + 1), &[cell("reg", at + 1)], &[endpoint])
    };
    let ports = numbered_ports(&Vec::from_iter((0..channels).map(port)));
    format!(
        "/* Number these as your LVDS encoder's binding numbers its outputs. */\n{}",
        node("&board_lvds", &[], &[ports])
    )
}
