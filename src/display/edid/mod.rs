//! Reads an EDID, decodes it, and compares it with panels.
//!
//! `dump` finds the bytes in a binary file or a hex dump. `decode` turns the first block into an [`Edid`], and
//! `extension` does the later blocks. `compare` tells whether the EDID is that of a panel. Start with [`Edid::read`].

mod checksum;
mod compare;
mod decode;
mod dump;
mod extension;
mod timing;

use std::path::Path;

pub use compare::{Comparison, Likeness, compare, names, suggest};
pub use decode::Edid;
pub use timing::Timing;

use crate::store::{self, FileError};

const HEADER: [u8; 8] = [0, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0];
const BLOCK: usize = 128;
/// A larger file is far more likely a capture than a log with an EDID in it.
const LARGEST_DUMP: u64 = 200_000;

impl Edid {
    pub fn load(path: &Path) -> Result<Self, FileError> {
        Self::read(&store::read_bytes(path)?, path)
    }

    /// From the bytes of a binary file, of a hex dump, or of a text that holds one.
    pub fn read(file: &[u8], path: &Path) -> Result<Self, FileError> {
        let dump::HexDump { bytes, warnings } = dump::bytes_of(file, path)?;
        let Some((base, rest)) = bytes.split_first_chunk() else {
            return Err(FileError::new(path, format!("it ends after {} bytes, and an EDID has {BLOCK}", bytes.len())));
        };
        let mut edid = decode::decode(base, rest);
        edid.warnings.extend(warnings);
        Ok(edid)
    }
}

/// Whether a file is named like an EDID, or is small and holds the start of one.
pub fn is_edid(path: &Path) -> bool {
    // Reading from a pipe would use up its data.
    let small = path.metadata().is_ok_and(|file| file.is_file() && file.len() <= LARGEST_DUMP);
    let named = path.ends_with("edid") || ["edid", "hex"].iter().any(|extension| store::has_extension(path, extension));
    named || (small && store::read_bytes(path).is_ok_and(|file| dump::has_header(&file)))
}

#[cfg(test)]
pub(crate) mod tests;
