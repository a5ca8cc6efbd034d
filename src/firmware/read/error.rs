//! Why a board's file was not read.

use std::fmt;
use std::path::{Path, PathBuf};

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}: {fault}", path.display())]
pub struct ReadError {
    pub path: PathBuf,
    pub fault: ConfigurationFault,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum ConfigurationFault {
    #[error("cannot be read: {0}")]
    Unreadable(String),
    #[error("is larger than {most_mib} MiB, the limit for a board's configuration")]
    TooLarge { most_mib: u64 },
    #[error("this is not a compiled device tree, an Intel VBT or coreboot's devicetree.cb")]
    UnknownFormat,
    #[error("give one board at a time; only coreboot's devicetree.cb and overridetree.cb are read together")]
    SecondBoard,
    #[error(
        "this is the source of a device tree. Compile it first: `dtc -@ -o board.dtb board.dts`. If it has #include \
         lines, run `make dtbs` in the kernel's tree. On a running board, copy /sys/firmware/fdt"
    )]
    NotCompiled,
    #[error("this {format} is damaged at byte {offset}: {what}")]
    Damaged { format: &'static str, offset: usize, what: &'static str },
    #[error("this device tree has format version {0}, and only 16 and 17 are read")]
    TreeVersion(u32),
    #[error("{property} in {node} {problem}")]
    Property { node: String, property: String, problem: &'static str },
    #[error("this device tree has no enabled panel{}", disabled_in_words(disabled))]
    NoPanelNode { disabled: Vec<String> },
    #[error(
        "the panel {node} has no compatible, so its driver is not known. An overlay or the boot loader may add it: \
             copy /sys/firmware/fdt from the running board, or apply the overlay with fdtoverlay"
    )]
    NoCompatible { node: String },
    #[error("{}. There are models of panel-simple, panel-edp, panel-lvds and Rockchip's simple-panel", joined(.0))]
    UnknownDrivers(Vec<UnknownDriver>),
    #[error("this VBT lists no built-in eDP or LVDS panel, so its panel delays are not used")]
    NoVbtPanel,
    #[error(
        "this VBT's panel is on MIPI DSI. i915 runs command sequences for such a panel, and they have no model here"
    )]
    VbtDsi,
    #[error("this VBT has no block {number}, which holds {holds}")]
    VbtBlock { number: u8, holds: &'static str },
    #[error("line {line}: {problem}")]
    Syntax { line: usize, problem: &'static str },
    #[error("line {line}: the value of {name} is `{text}`, which is not a plain number from 0 to 4294967295")]
    NotANumber { line: usize, name: String, text: String },
    #[error("line {line}: {name} is for Tegra's display driver, which has no model here")]
    CorebootTegra { line: usize, name: String },
    #[error(
        "this file sets neither panel_cfg nor gpu_panel_power_*_delay. They may be in the baseboard's devicetree.cb, \
         a variant's overridetree.cb, or data.vbt"
    )]
    NoCorebootSettings,
}

impl ConfigurationFault {
    pub(super) fn of(self, path: &Path) -> ReadError {
        ReadError { path: path.to_owned(), fault: self }
    }
}

/// A panel whose driver has no model.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct UnknownDriver {
    pub node: String,
    pub compatible: String,
    /// Where mainline Linux has a panel driver for it.
    pub driver: Option<&'static str>,
}

impl fmt::Display for UnknownDriver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the panel {} is {:?}, ", self.node, self.compatible)?;
        match self.driver {
            Some(driver) => write!(f, "and its driver {driver} has no model here"),
            None => write!(f, "which no panel driver of Linux {} knows", crate::firmware::kernel::version()),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum ChoiceError {
    #[error("{} has {} panels; choose one with --node: {}", path.display(), places.len(), numbered(places))]
    Needed { path: PathBuf, places: Vec<String> },
    #[error("{}: `{choice}` does not name one panel; choose from: {}", path.display(), numbered(places))]
    NoSuch { path: PathBuf, choice: String, places: Vec<String> },
}

fn joined(panels: &[UnknownDriver]) -> String {
    panels.iter().map(ToString::to_string).collect::<Vec<_>>().join("; ")
}

fn numbered(places: &[String]) -> String {
    places.iter().enumerate().map(|(at, place)| format!("{} ({place})", at + 1)).collect::<Vec<_>>().join(", ")
}

fn disabled_in_words(disabled: &[String]) -> String {
    if disabled.is_empty() { String::new() } else { format!("; disabled: {}", disabled.join(", ")) }
}
