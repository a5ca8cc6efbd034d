//! How large a capture may be. `docs/captures.md` states the same figures.

use super::error::{Fault, Result};

/// Of a table's line or a VCD's word.
pub const LINE_BYTES: usize = 64 << 10;
/// A table's data must start within this many lines and bytes.
pub const HEAD_LINES: usize = 2_000;
pub const HEAD_BYTES: usize = 256 << 10;
pub const CHANNELS: usize = 4_096;
pub const TIME_COLUMNS: usize = 64;
/// Edges, gaps and analog samples that one file may hold.
pub const POINTS: u64 = 1_000_000_000;
/// Of the samples in a sigrok session.
pub const UNPACKED_BYTES: u64 = 16 << 30;

pub fn check_channels(count: usize) -> Result<()> {
    match count {
        ..=CHANNELS => Ok(()),
        _ => Err(Fault::new(format!("it has more than {CHANNELS} channels, the limit; export only those you need"))),
    }
}

pub fn check_points(count: u64) -> Result<()> {
    match count {
        ..=POINTS => Ok(()),
        _ => Err(Fault::new(
            "it has more than 1000 million edges and analog samples, the limit; export fewer channels or a lower rate",
        )),
    }
}

pub fn line_too_long() -> Fault {
    Fault::new(format!("this line is longer than {} KiB, the limit", LINE_BYTES >> 10))
}

pub fn time_too_large() -> Fault {
    Fault::new("a time is more than 30 days from zero, the limit")
}
