//! How large a capture may be. `docs/captures.md` states the same figures.

/// The length of a table's line or a VCD's word.
pub const LINE_BYTES: usize = 64 << 10;
/// A table's data must start within this many lines, and within [`START_BYTES`].
pub const START_LINES: usize = 2_000;
/// How much of a file is looked at to tell its format and its layout.
pub const START_BYTES: usize = 256 << 10;
/// In one segment of a file.
pub const CHANNELS: usize = 4_096;
pub const SEGMENTS: usize = 10_000;
/// In all segments of a file together.
pub const TRACES: usize = 100_000;
pub const TIME_COLUMNS: usize = 64;
pub const VCD_SCOPE_DEPTH: usize = 256;
/// Edges, gaps and analog samples in one file.
pub const POINTS: u64 = 1_000_000_000;
/// The contents of a zip archive.
pub const UNPACKED_BYTES: u64 = 16 << 30;
/// The member of a zip archive that describes its samples.
pub const METADATA_BYTES: u64 = 1 << 20;
/// The contents of a workbook, and the text of its first sheet.
pub const WORKBOOK_BYTES: u64 = 1 << 30;

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Exceeded {
    #[error("this line is longer than {} KiB, the limit", LINE_BYTES >> 10)]
    Line,
    #[error("it has more than {CHANNELS} channels, the limit; export only those you need")]
    Channels,
    #[error("it has more than {SEGMENTS} segments, or {TRACES} channels in all segments together, the limit")]
    Segments,
    #[error("it has more than {TIME_COLUMNS} time columns, the limit")]
    TimeColumns,
    #[error("scopes are nested more than {VCD_SCOPE_DEPTH} deep, the limit")]
    VcdScopeDepth,
    #[error(
        "it has more than {} million edges and analog samples, the limit; export fewer channels or a lower rate",
        POINTS / 1_000_000
    )]
    Points,
    #[error("it unpacks to more than {} GiB, the limit", UNPACKED_BYTES >> 30)]
    Unpacked,
    #[error("its metadata is larger than {} MiB, the limit", METADATA_BYTES >> 20)]
    Metadata,
    #[error("this workbook unpacks to more than {} GiB, the limit; save the sheet as CSV", WORKBOOK_BYTES >> 30)]
    Workbook,
    #[error("a time is more than 30 days from zero, the limit")]
    Time,
}

pub fn check_channels(count: usize) -> Result<(), Exceeded> {
    if count > CHANNELS { Err(Exceeded::Channels) } else { Ok(()) }
}

pub fn check_points(count: u64) -> Result<(), Exceeded> {
    if count > POINTS { Err(Exceeded::Points) } else { Ok(()) }
}
