//! A detailed timing: one video mode, from an 18-byte descriptor or from a DisplayID block.

use std::fmt;

use crate::panel::Mode;

pub(super) const DESCRIPTOR: usize = 18;

// Bits of a descriptor's last byte.
const INTERLACED: u8 = 0x80;
const DIGITAL_SYNC: u8 = 0x10;
const SEPARATE_DIGITAL_SYNCS: u8 = 0x18;
const VSYNC_POSITIVE: u8 = 0x04;
const HSYNC_POSITIVE: u8 = 0x02;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Timing {
    /// Of a whole frame, also where that is sent as two fields.
    pub mode: Mode,
    /// By how much the front porch and sync overrun the blanking, across and down. The mode's back porch is then 0.
    pub overrun: [u32; 2],
    pub interlaced: bool,
    pub size_mm: Option<(u16, u16)>,
    /// 0 for the base block.
    pub block: usize,
}

/// One direction of a timing, as an EDID gives it.
#[derive(Clone, Copy)]
struct Axis {
    active: u32,
    blanking: u32,
    front_porch: u32,
    sync: u32,
    sync_positive: bool,
}

impl Axis {
    fn parts(self) -> [u32; 4] {
        [self.active, self.front_porch, self.sync, self.blanking.saturating_sub(self.front_porch + self.sync)]
    }

    fn overrun(self) -> u32 {
        (self.front_porch + self.sync).saturating_sub(self.blanking)
    }

    /// A descriptor counts the lines of one field. A frame is two fields, and one line more between them.
    fn of_both_fields(self) -> Self {
        let (front_porch, sync) = (2 * self.front_porch, 2 * self.sync);
        Self { active: 2 * self.active, blanking: 2 * self.blanking + 1, front_porch, sync, ..self }
    }
}

/// Whether a descriptor is meant as a timing. Others hold text or limits, and some makers fill unused ones with ones.
pub(super) fn is_timing(descriptor: &[u8; DESCRIPTOR]) -> bool {
    descriptor[..2] != [0, 0] && descriptor[..4] != [1; 4]
}

impl Timing {
    fn new(clock_khz: u32, across: Axis, down: Axis, block: usize) -> Self {
        Self {
            mode: Mode {
                hsync_positive: across.sync_positive,
                vsync_positive: down.sync_positive,
                ..Mode::new(clock_khz, across.parts(), down.parts())
            },
            overrun: [across.overrun(), down.overrun()],
            interlaced: false,
            size_mm: None,
            block,
        }
    }

    /// From a descriptor for which [`is_timing`] holds. Each figure has its low bits in one byte and the rest in another.
    pub(super) fn from_descriptor(bytes: &[u8; DESCRIPTOR], block: usize) -> Self {
        let join = |low: u8, high: u8, low_bits: u32| u32::from(low) | u32::from(high) << low_bits;
        let has = |bits: u8| bytes[17] & bits == bits;
        let across = Axis {
            active: join(bytes[2], bytes[4] >> 4, 8),
            blanking: join(bytes[3], bytes[4] & 15, 8),
            front_porch: join(bytes[8], bytes[11] >> 6, 8),
            sync: join(bytes[9], bytes[11] >> 4 & 3, 8),
            sync_positive: has(DIGITAL_SYNC | HSYNC_POSITIVE),
        };
        let down = Axis {
            active: join(bytes[5], bytes[7] >> 4, 8),
            blanking: join(bytes[6], bytes[7] & 15, 8),
            front_porch: join(bytes[10] >> 4, bytes[11] >> 2 & 3, 4),
            sync: join(bytes[10] & 15, bytes[11] & 3, 4),
            sync_positive: has(SEPARATE_DIGITAL_SYNCS | VSYNC_POSITIVE),
        };
        let down = if has(INTERLACED) { down.of_both_fields() } else { down };
        let (width, height) = (join(bytes[12], bytes[14] >> 4, 8) as u16, join(bytes[13], bytes[14] & 15, 8) as u16);
        Self {
            interlaced: has(INTERLACED),
            size_mm: (width > 0 && height > 0).then_some((width, height)),
            ..Self::new(join(bytes[0], bytes[1], 8) * 10, across, down, block)
        }
    }

    /// From at least 20 bytes. DisplayID stores every figure less one, and counts the lines of a whole frame.
    pub(super) fn from_display_id(bytes: &[u8], clock_unit_khz: u32, block: usize) -> Self {
        const POLARITY: u16 = 0x8000;
        let word = |at: usize| u16::from_le_bytes([bytes[at], bytes[at + 1]]);
        let axis = |at: usize| Axis {
            active: u32::from(word(at)) + 1,
            blanking: u32::from(word(at + 2)) + 1,
            front_porch: u32::from(word(at + 4) & !POLARITY) + 1,
            sync: u32::from(word(at + 6)) + 1,
            sync_positive: word(at + 4) & POLARITY != 0,
        };
        let clock_khz = (u32::from_le_bytes([bytes[0], bytes[1], bytes[2], 0]) + 1) * clock_unit_khz;
        Self { interlaced: bytes[3] & 0x10 != 0, ..Self::new(clock_khz, axis(4), axis(12), block) }
    }

    pub(super) fn has_pixels(&self) -> bool {
        self.mode.hactive > 0 && self.mode.vactive > 0
    }

    /// Negative where the EDID's own figures leave no room for one.
    pub fn back_porches(self) -> [i64; 2] {
        [(self.mode.hback, self.overrun[0]), (self.mode.vback, self.overrun[1])]
            .map(|(back, over)| i64::from(back) - i64::from(over))
    }

    /// The mode, if a plan can have it.
    pub fn usable(self) -> Option<Mode> {
        self.mode.checked().ok().filter(|_| self.overrun == [0, 0] && !self.interlaced)
    }
}

impl fmt::Display for Timing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mode = self.mode;
        if !self.interlaced {
            return write!(f, "{mode}");
        }
        let (fields, clock) = (2.0 * mode.frame_hz(), mode.clock_mhz());
        write!(f, "{} x {} interlaced at {fields:.2} fields a second, {clock} MHz", mode.hactive, mode.vactive)
    }
}
