//! Follows a `power-supply` to the regulator that really switches it, and reads the delays on the way.

use super::ConfigurationFault;
use super::devicetree::value_in;
use super::fdt::{Node, Reference};
use crate::firmware::drivers::linux::RegulatorSettings;
use crate::firmware::{Configuration, Line, Value};
use crate::time::Time;

/// More regulators in a row than a board has. It ends a loop of `vin-supply` references.
const MOST_IN_A_ROW: usize = 8;

pub enum Supply<'a> {
    /// The regulators from the consumer's own up to the one that switches. Those before the last have no switch.
    Switched(Vec<Node<'a>>),
    /// With the reason.
    NotSwitched(String),
}

/// Drivers that read `startup-delay-us`, and switch only if they are given a GPIO.
fn is_gpio_regulator(node: Node) -> bool {
    node.compatibles().iter().any(|own| own == "regulator-fixed" || own == "regulator-gpio")
}

/// Drivers that read `startup-delay-us` and `off-on-delay-us`.
fn is_fixed(node: Node) -> bool {
    node.compatibles().iter().any(|own| own.starts_with("regulator-fixed"))
}

fn has_switch(node: Node) -> bool {
    match (is_gpio_regulator(node), is_fixed(node)) {
        (true, true) => node.has("gpio") || node.has("gpios"),
        // The `gpios` of a regulator-gpio choose its voltage.
        (true, false) => node.has_gpio("enable"),
        (false, _) => true,
    }
}

impl<'a> Supply<'a> {
    pub fn of(consumer: Node<'a>) -> Result<Self, ConfigurationFault> {
        let mut chain: Vec<Node> = Vec::new();
        let mut next = consumer.follow("power-supply")?;
        while chain.len() < MOST_IN_A_ROW {
            let reason = match (next, chain.first()) {
                (Reference::Absent, None) => format!("{} has no power-supply", consumer.path()),
                (Reference::Absent, Some(first)) => format!("the regulator {} has no GPIO", first.path()),
                (Reference::OutsideOverlay, _) => "its regulator is not in this overlay".to_owned(),
                (Reference::Node(node), _) if !node.is_enabled() => {
                    format!("the regulator {} is disabled", node.path())
                }
                (Reference::Node(node), _) if node.has("regulator-always-on") => {
                    format!("the regulator {} is always on", node.path())
                }
                (Reference::Node(node), _) => {
                    chain.push(node);
                    if has_switch(node) {
                        return Ok(Self::Switched(chain));
                    }
                    next = node.follow("vin-supply")?;
                    continue;
                }
            };
            return Ok(Self::NotSwitched(reason));
        }
        Err(consumer.fault("power-supply", "leads to regulators that supply each other"))
    }

    pub fn regulators(&self) -> &[Node<'a>] {
        match self {
            Self::Switched(chain) => chain,
            Self::NotSwitched(_) => &[],
        }
    }

    /// Records how `line` is switched. `users` are the nodes that may use it without keeping it on for longer.
    pub fn add_to(
        &self,
        configuration: &mut Configuration,
        line: Line,
        settings: &RegulatorSettings,
        users: &[Node],
    ) -> Result<(), ConfigurationFault> {
        let chain = match self {
            Self::Switched(chain) => chain,
            Self::NotSwitched(reason) => {
                configuration.wiring.unswitched.push((line, reason.clone()));
                return Ok(());
            }
        };
        for (at, regulator) in chain.iter().enumerate().rev() {
            let is_switch = at + 1 == chain.len();
            let wait = startup_wait(*regulator, settings, configuration)?;
            if is_switch || wait.stated {
                configuration.values.push(wait);
            }
            if is_switch && is_fixed(*regulator) {
                configuration.values.push(value_in(*regulator, settings.off_on)?);
            }
        }
        let others = other_users(chain, users);
        if !others.is_empty() {
            let reason = format!("its regulator also supplies {}, which can keep it on", others.join(", "));
            configuration.wiring.shared.push((line, reason));
        }
        Ok(())
    }
}

/// The one property that decides how long Linux waits after it has switched the regulator on.
fn startup_wait(
    node: Node,
    settings: &RegulatorSettings,
    configuration: &mut Configuration,
) -> Result<Value, ConfigurationFault> {
    let (ramp, startup) = (value_in(node, settings.enable_ramp)?, value_in(node, settings.startup)?);
    let reads_startup = is_fixed(node) || is_gpio_regulator(node);
    let has_ramp = ramp.time != Some(Time::ZERO);
    if reads_startup && !has_ramp {
        return Ok(startup);
    }
    let path = node.path();
    if startup.stated {
        let why =
            if reads_startup { "regulator-enable-ramp-delay replaces it" } else { "only fixed regulators read it" };
        configuration.warnings.push(format!("startup-delay-us in {path} has no effect: {why}."));
    }
    if !has_ramp {
        configuration.assumptions.push(format!("The driver of the regulator {path} adds no wait of its own."));
    }
    Ok(ramp)
}

/// The paths of the enabled nodes that take a supply from these regulators, apart from `users`.
fn other_users(chain: &[Node], users: &[Node]) -> Vec<String> {
    let Some(first) = chain.first() else { return Vec::new() };
    let phandles: Vec<[u8; 4]> = chain.iter().filter_map(|node| node.phandle()).map(u32::to_be_bytes).collect();
    let takes_supply = |node: &Node| {
        node.properties().any(|(name, value)| name.ends_with("-supply") && phandles.iter().any(|own| own == value))
    };
    let others =
        first.tree().nodes().filter(takes_supply).filter(|node| !chain.contains(node) && !users.contains(node));
    others.filter(|node| node.is_enabled()).map(Node::path).collect()
}
