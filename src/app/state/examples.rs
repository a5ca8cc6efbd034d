//! The simulated captures that are built in.

use std::path::{Path, PathBuf};

use crate::measure::Bench;
use crate::store::{self, Document, FileError};

pub struct Example {
    pub title: &'static str,
    pub about: &'static str,
    files: [(&'static str, &'static [u8]); 2],
}

macro_rules! file {
    ($name:expr) => {
        ($name, include_bytes!(concat!("../../../assets/examples/", $name)))
    };
}

macro_rules! example {
    ($stem:literal, $title:literal, $about:literal) => {
        Example {
            title: $title,
            about: $about,
            files: [file!(concat!($stem, "-digital.csv")), file!(concat!($stem, "-analog.csv"))],
        }
    };
}

pub const EXAMPLES: [Example; 3] = [
    example!("simulated-good", "Good", "A simulated board that meets every limit"),
    example!(
        "simulated-early-backlight",
        "Early backlight",
        "Three simulated cycles; in the second, the backlight comes on too soon"
    ),
    example!(
        "simulated-waived",
        "Waived",
        "A simulated board that misses one limit, which the datasheet's fallback covers"
    ),
];

/// The panel that they are for.
pub fn panel_id() -> String {
    let bench = Bench::from_ron(include_str!("../../../assets/examples/bench.ron"), Path::new("bench.ron"));
    bench.map(|bench| bench.panel).unwrap_or_default()
}

impl Example {
    /// They are read from disk like any capture, so that a report can name and hash them.
    pub fn write_into(&self, folder: &Path) -> Result<Vec<PathBuf>, FileError> {
        let write = |(name, bytes): &(&str, &[u8])| {
            let path = folder.join(name);
            if path.exists() { Ok(path) } else { store::write(&path, bytes).map(|()| path) }
        };
        self.files.iter().map(write).collect()
    }
}
