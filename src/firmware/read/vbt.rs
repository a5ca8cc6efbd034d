//! Reads the panel delays from Intel's Video BIOS Table. All its numbers are little-endian.

use super::ConfigurationFault;
use crate::firmware::drivers::intel::{self, CYCLE_MASK, SHORT_MASK, Settings};
use crate::firmware::{Configuration, Driver, Value};

const SIGNATURE: &[u8] = b"$VBT";
/// Files that hold a VBT further in: an OpRegion, and a video BIOS.
const CONTAINERS: [&[u8]; 2] = [b"IntelGraphicsMem", &[0x55, 0xaa]];
/// Where the VBT's header gives the offset of the data header.
const DATA_OFFSET: usize = 28;
const DATA_SIGNATURE: &[u8] = b"BIOS_DATA_BLOCK";

const CHILD_DEVICES: u8 = 2;
const EDP: u8 = 27;
const PANEL_OPTIONS: u8 = 40;
const PANEL_POINTERS: u8 = 41;
/// From its version 3, this block has a 32-bit size.
const MIPI_SEQUENCES: u8 = 53;

const ENTRIES: u8 = 16;
/// In place of an entry's index: the driver chooses the entry by the panel's EDID.
const BY_EDID: u8 = 255;
/// The handle of a second built-in panel, and the version from which it has an index of its own.
const SECOND_PANEL: u16 = 0x80;
const SECOND_PANEL_SINCE: u16 = 212;

// Bits of a child device's type, and the oldest type of an LVDS panel.
const INTERNAL: u16 = 1 << 12;
const MIPI: u16 = 1 << 10;
const LVDS: u16 = 1 << 5;
const DISPLAY_PORT: u16 = 1 << 2;
const OLD_LVDS_TYPE: u16 = 0x22;

/// Each entry has three pointers of three bytes: to its registers, its video mode and its EDID code.
const POINTERS_SIZE: usize = 9;
const EDID_POINTER: usize = 6;
/// Offsets in an LVDS entry. Each value comes after the address of its register.
const ON_DELAYS: usize = 16;
const OFF_DELAYS: usize = 24;
const DIVISOR: usize = 32;
/// The low byte of the address of PP_ON_DELAYS, on every chip.
const ON_DELAYS_ADDRESS: u8 = 0x08;

/// Where in a file the VBT begins.
pub fn start_in(bytes: &[u8]) -> Option<usize> {
    let is_container = CONTAINERS.iter().any(|start| bytes.starts_with(start));
    memchr::memmem::find(bytes, SIGNATURE).filter(|at| *at == 0 || is_container)
}

/// A part of the file that knows where it lies, so that an error can say so.
#[derive(Clone, Copy)]
struct Part<'a> {
    bytes: &'a [u8],
    offset: usize,
}

impl Part<'_> {
    fn damaged(self, at: usize, what: &'static str) -> ConfigurationFault {
        ConfigurationFault::Damaged { format: "VBT", offset: self.offset.saturating_add(at), what }
    }

    fn part(self, at: usize, length: usize) -> Result<Self, ConfigurationFault> {
        let bytes = self.bytes.get(at..).and_then(|rest| rest.get(..length));
        let bytes = bytes.ok_or_else(|| self.damaged(at, "its data ends too soon"))?;
        Ok(Self { bytes, offset: self.offset + at })
    }

    fn number(self, at: usize, length: usize) -> Result<u32, ConfigurationFault> {
        Ok(self.part(at, length)?.bytes.iter().rev().fold(0, |number, byte| number << 8 | u32::from(*byte)))
    }

    fn u8(self, at: usize) -> Result<u8, ConfigurationFault> {
        Ok(self.number(at, 1)? as u8)
    }

    fn u16(self, at: usize) -> Result<u16, ConfigurationFault> {
        Ok(self.number(at, 2)? as u16)
    }
}

struct Table<'a> {
    /// From the data header on. Pointers count from its start.
    data: Part<'a>,
    version: u16,
    blocks: Vec<(u8, Part<'a>)>,
}

pub fn read(bytes: &[u8]) -> Result<Vec<Configuration>, ConfigurationFault> {
    let table = Table::parse(bytes)?;
    let children = table.block(CHILD_DEVICES, "the list of outputs")?;
    // After four bytes of other settings come the size of each child and then the children.
    let size = usize::from(children.u8(4)?).max(4);
    let mut panels: Vec<Configuration> = Vec::new();
    let mut has_dsi = false;
    for at in (5..children.bytes.len().saturating_sub(size - 1)).step_by(size) {
        let (handle, kind) = (children.u16(at)?, children.u16(at + 2)?);
        let has = |bit: u16| kind & INTERNAL != 0 && kind & bit != 0;
        has_dsi |= has(MIPI);
        let is_edp = has(DISPLAY_PORT);
        if has(MIPI) || !(is_edp || has(LVDS) || kind == OLD_LVDS_TYPE) {
            continue;
        }
        for entry in table.entries_for(handle)? {
            let mut configuration = if is_edp { table.edp_panel(entry)? } else { table.lvds_panel(entry)? };
            configuration.identity.edid = table.edid_code(entry);
            if panels.iter().all(|known| known.place != configuration.place) {
                panels.push(configuration);
            }
        }
    }
    match (panels.is_empty(), has_dsi) {
        (true, true) => Err(ConfigurationFault::VbtDsi),
        (true, false) => Err(ConfigurationFault::NoVbtPanel),
        (false, _) => Ok(panels),
    }
}

impl<'a> Table<'a> {
    fn parse(bytes: &'a [u8]) -> Result<Self, ConfigurationFault> {
        let start = start_in(bytes).ok_or(ConfigurationFault::UnknownFormat)?;
        let file = Part { bytes: &bytes[start..], offset: start };
        let data_at = file.number(DATA_OFFSET, 4)? as usize;
        let header = file.part(data_at, 22)?;
        if !header.bytes.starts_with(DATA_SIGNATURE) {
            return Err(header.damaged(0, "the header of its data is missing"));
        }
        let (version, header_size, size) = (header.u16(16)?, header.u16(18)?, header.u16(20)?);
        let data = file.part(data_at, usize::from(size))?;
        let mut blocks = Vec::new();
        let mut at = usize::from(header_size);
        // Real tables end in bytes that are no block. Like i915, stop at the first that does not fit.
        while let Ok((number, block)) = Self::block_at(data, at) {
            blocks.push((number, block));
            at += 3 + block.bytes.len();
        }
        Ok(Self { data, version, blocks })
    }

    fn block_at(data: Part<'a>, at: usize) -> Result<(u8, Part<'a>), ConfigurationFault> {
        let number = data.u8(at)?;
        let is_long = number == MIPI_SEQUENCES && data.u8(at + 3)? >= 3;
        let size = if is_long { data.number(at + 4, 4)? } else { data.number(at + 1, 2)? };
        Ok((number, data.part(at + 3, size as usize)?))
    }

    fn block(&self, number: u8, holds: &'static str) -> Result<Part<'a>, ConfigurationFault> {
        let found = self.blocks.iter().find(|(own, _)| *own == number);
        found.map(|(_, block)| *block).ok_or(ConfigurationFault::VbtBlock { number, holds })
    }

    /// The entries that a panel may use: one, or all of them if its EDID decides.
    fn entries_for(&self, handle: u16) -> Result<std::ops::Range<u8>, ConfigurationFault> {
        let options = self.block(PANEL_OPTIONS, "the panel's index")?;
        let at = usize::from(handle == SECOND_PANEL && self.version >= SECOND_PANEL_SINCE);
        match options.u8(at)? {
            BY_EDID => Ok(0..ENTRIES),
            entry if entry < ENTRIES => Ok(entry..entry + 1),
            _ => Err(options.damaged(at, "the panel's index is not from 0 to 15")),
        }
    }

    fn edp_panel(&self, entry: u8) -> Result<Configuration, ConfigurationFault> {
        let delays = self.block(EDP, "the eDP delays")?.part(usize::from(entry) * 10, 10)?;
        let mut counts = [0; 5];
        for (at, count) in counts.iter_mut().enumerate() {
            *count = delays.number(at * 2, 2)?;
        }
        let mut configuration = sequencer(&intel::VBT_EDP, &format!("eDP entry {entry}"), counts);
        configuration.assumptions.push(
            "The firmware has set no longer delay in the registers. For each delay, i915 takes the larger of the \
             register and the VBT, so the VBT alone gives the least that it can be."
                .to_owned(),
        );
        configuration
            .assumptions
            .push("Video starts as soon as t1_t3 is over: link training takes no time.".to_owned());
        Ok(configuration)
    }

    fn lvds_panel(&self, entry: u8) -> Result<Configuration, ConfigurationFault> {
        let registers = self.data.part(self.pointer(entry, 0)?, DIVISOR + 4)?;
        if registers.u8(ON_DELAYS - 4)? != ON_DELAYS_ADDRESS {
            return Err(registers.damaged(ON_DELAYS - 4, "the panel's entry does not hold the sequencer's registers"));
        }
        let (on, off) = (registers.number(ON_DELAYS, 4)?, registers.number(OFF_DELAYS, 4)?);
        let [up, backlight_on, backlight_off, down] = [on >> 16, on, off, off >> 16].map(|field| field & SHORT_MASK);
        let counts = [up, backlight_on, backlight_off, down, registers.number(DIVISOR, 4)? & CYCLE_MASK];
        let mut configuration = sequencer(&intel::VBT_LVDS, &format!("LVDS entry {entry}"), counts);
        configuration.assumptions.push(
            "The video BIOS writes these values to the registers. i915 does not read them from the VBT, and coreboot \
             has settings of its own."
                .to_owned(),
        );
        Ok(configuration)
    }

    fn pointer(&self, entry: u8, within: usize) -> Result<usize, ConfigurationFault> {
        let pointers = self.block(PANEL_POINTERS, "the places of the panel's data")?;
        Ok(usize::from(pointers.u16(1 + usize::from(entry) * POINTERS_SIZE + within)?))
    }

    /// `None` where the entry has no code, or a made-up one.
    fn edid_code(&self, entry: u8) -> Option<(String, u16)> {
        let code = self.data.part(self.pointer(entry, EDID_POINTER).ok()?, 4).ok()?;
        // Three letters of five bits each, with the high byte first.
        let packed = code.u16(0).ok()?.swap_bytes();
        let maker: String = [10, 5, 0].iter().map(|shift| char::from(b'@' + (packed >> shift & 0x1f) as u8)).collect();
        maker.chars().all(|letter| letter.is_ascii_uppercase()).then_some((maker, code.u16(2).ok()?))
    }
}

fn sequencer(settings: &'static Settings, place: &str, counts: [u32; 5]) -> Configuration {
    let mut configuration = Configuration::new(Driver::Intel(settings), place);
    for (setting, count) in settings.all().into_iter().zip(counts) {
        if count == 0 {
            configuration.values.push(Value::unknown(setting, place));
            let name = setting.name;
            configuration.warnings.push(format!("{name} is 0, so the registers or i915's own default decide it."));
        } else {
            configuration.values.push(Value::new(setting, setting.time_of(count), place));
        }
    }
    configuration.assumptions.push("The firmware does not choose another entry through the OpRegion.".to_owned());
    configuration
}
