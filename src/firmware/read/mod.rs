//! Reads a board's configuration from its file. The format is told by content, never by the file's name.
//!
//! [`files`] gives a [`Board`] with one [`Configuration`] for each panel that it can model. `fdt` unpacks a device
//! tree and `devicetree` finds the panels in it; `vbt` and `coreboot` each do both for their format.

mod coreboot;
mod devicetree;
mod error;
mod fdt;
mod regulator;
#[cfg(test)]
pub mod samples;
#[cfg(test)]
mod tests;
mod vbt;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

pub use error::{ChoiceError, ConfigurationFault, ReadError};

use super::Configuration;

/// A device tree in memory may be padded to a few MiB. Nothing else comes near this.
const MOST_BYTES: u64 = 16 << 20;
/// Enough to get past the comment at the top of a text file.
const SNIFFED_BYTES: u64 = 64 << 10;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ConfigurationFormat {
    DeviceTree,
    /// Recognised only to say how to compile it.
    DeviceTreeSource,
    Vbt,
    Coreboot,
}

impl ConfigurationFormat {
    fn of(start: &[u8]) -> Option<Self> {
        if start.starts_with(&fdt::MAGIC) {
            return Some(Self::DeviceTree);
        }
        if vbt::start_in(start).is_some() {
            return Some(Self::Vbt);
        }
        let text = decode(start);
        if text.lines().any(coreboot::is_statement) {
            Some(Self::Coreboot)
        } else if text.lines().any(devicetree::is_source_line) {
            Some(Self::DeviceTreeSource)
        } else {
            None
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::DeviceTree => "device tree",
            Self::DeviceTreeSource => "device tree source",
            Self::Vbt => "Intel VBT",
            Self::Coreboot => "coreboot devicetree.cb",
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Board {
    pub paths: Vec<PathBuf>,
    pub format: ConfigurationFormat,
    /// Never empty.
    pub panels: Vec<Configuration>,
    /// The panel that is meant unless the user chooses another. `None` where the user must choose.
    pub usual: Option<usize>,
}

impl Board {
    /// `choice` is a panel's number from 1, or its place, or the end of its place.
    pub fn choose(&self, choice: Option<&str>) -> Result<usize, ChoiceError> {
        let places = || self.panels.iter().map(|panel| panel.place.clone()).collect();
        let Some(choice) = choice else {
            return self.usual.ok_or_else(|| ChoiceError::Needed { path: self.paths[0].clone(), places: places() });
        };
        let mut by_name = (0..self.panels.len()).filter(|at| self.panels[*at].place.ends_with(choice));
        let found = match choice.parse::<usize>() {
            Ok(number) => number.checked_sub(1).filter(|at| *at < self.panels.len()),
            Err(_) => by_name.next().filter(|_| by_name.next().is_none()),
        };
        found.ok_or_else(|| ChoiceError::NoSuch {
            path: self.paths[0].clone(),
            choice: choice.into(),
            places: places(),
        })
    }
}

/// Whether a file is for [`files`], and not a capture or anything else.
pub fn is_configuration(path: &Path) -> bool {
    // Looking into a pipe would take its bytes away from the reader that they are for.
    path.is_file() && read_start(path, SNIFFED_BYTES).is_ok_and(|start| ConfigurationFormat::of(&start).is_some())
}

/// Reads one file, or coreboot's `devicetree.cb` together with a variant's `overridetree.cb`.
pub fn files(paths: &[PathBuf]) -> Result<Board, ReadError> {
    let mut contents = Vec::new();
    for path in paths {
        let bytes = read_start(path, MOST_BYTES + 1)
            .map_err(|cause| ConfigurationFault::Unreadable(cause.to_string()).of(path))?;
        if bytes.len() as u64 > MOST_BYTES {
            return Err(ConfigurationFault::TooLarge { most_mib: MOST_BYTES >> 20 }.of(path));
        }
        contents.push((path.as_path(), bytes));
    }
    parse(&contents)
}

fn parse(contents: &[(&Path, Vec<u8>)]) -> Result<Board, ReadError> {
    let Some((path, bytes)) = contents.first() else { return Err(ConfigurationFault::UnknownFormat.of(Path::new(""))) };
    let format = ConfigurationFormat::of(bytes).ok_or_else(|| ConfigurationFault::UnknownFormat.of(path))?;
    for (other_path, other) in &contents[1..] {
        if format != ConfigurationFormat::Coreboot || ConfigurationFormat::of(other) != Some(format) {
            return Err(ConfigurationFault::SecondBoard.of(other_path));
        }
    }
    let panels = match format {
        ConfigurationFormat::DeviceTree => devicetree::read(bytes).map_err(|fault| fault.of(path))?,
        ConfigurationFormat::DeviceTreeSource => return Err(ConfigurationFault::NotCompiled.of(path)),
        ConfigurationFormat::Vbt => vbt::read(bytes).map_err(|fault| fault.of(path))?,
        ConfigurationFormat::Coreboot => {
            coreboot::read(&contents.iter().map(|(path, bytes)| (*path, decode(bytes))).collect::<Vec<_>>())?
        }
    };
    // coreboot drives one panel, and its reader lists the settings for that one first.
    let usual = (panels.len() == 1 || format == ConfigurationFormat::Coreboot).then_some(0);
    Ok(Board { paths: contents.iter().map(|(path, _)| path.to_path_buf()).collect(), format, panels, usual })
}

fn read_start(path: &Path, most: u64) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// UTF-8, or UTF-16 with a byte-order mark. Other bytes can only be in comments, so they are no error.
fn decode(bytes: &[u8]) -> String {
    encoding_rs::UTF_8.decode(bytes).0.replace("\r\n", "\n").replace('\r', "\n")
}
