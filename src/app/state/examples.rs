//! The examples that are built in: a self-made datasheet and device tree, and simulated captures.

use std::path::{Path, PathBuf};

use crate::measure::Bench;
use crate::store::{self, Document, FileError};

/// What a user may arrive with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum InputKind {
    Datasheet,
    Board,
    Capture,
}

pub struct Example {
    pub kind: InputKind,
    pub title: &'static str,
    pub about: &'static str,
    files: &'static [(&'static str, &'static [u8])],
}

macro_rules! example {
    ($kind:ident, $title:literal, $about:literal, $($name:literal),+) => {
        Example {
            kind: InputKind::$kind,
            title: $title,
            about: $about,
            files: &[$(($name, include_bytes!(concat!("../../../assets/examples/", $name)))),+],
        }
    };
}

pub static EXAMPLES: [Example; 7] = [
    example!(Datasheet, "Example datasheet", "The self-made PDF of an invented panel", "example-datasheet.pdf"),
    example!(Board, "Example device tree", "A self-made board whose delays are too short", "example-board.dtb"),
    example!(
        Capture,
        "Good",
        "A simulated board that meets every limit",
        "simulated-good-digital.csv",
        "simulated-good-analog.csv"
    ),
    example!(
        Capture,
        "Early backlight",
        "Three simulated cycles; in the second, the backlight comes on too soon",
        "simulated-early-backlight-digital.csv",
        "simulated-early-backlight-analog.csv"
    ),
    example!(
        Capture,
        "Dropout",
        "A simulated board whose supply drops out when the backlight comes on",
        "simulated-dropout-digital.csv",
        "simulated-dropout-analog.csv"
    ),
    example!(
        Capture,
        "Two captures",
        "A simulated scope with four channels, which needs two captures for five signals",
        "simulated-scope-1.csv",
        "simulated-scope-2.csv"
    ),
    example!(
        Capture,
        "Waived",
        "A simulated board that misses one limit, which the datasheet's fallback covers",
        "simulated-waived-digital.csv",
        "simulated-waived-analog.csv"
    ),
];

/// The panel that the captures are for. The device tree names its own.
pub fn panel_id() -> String {
    let bench = Bench::from_ron(include_str!("../../../assets/examples/bench.ron"), Path::new("bench.ron"));
    bench.map(|bench| bench.panel).unwrap_or_default()
}

pub fn of_kind(kind: InputKind) -> impl Iterator<Item = &'static Example> {
    EXAMPLES.iter().filter(move |example| example.kind == kind)
}

impl Example {
    /// They are read from disk like any file, so that a report can name and hash them.
    pub fn write_into(&self, folder: &Path) -> Result<Vec<PathBuf>, FileError> {
        let write = |(name, bytes): &(&str, &[u8])| {
            let path = folder.join(name);
            if path.exists() { Ok(path) } else { store::write(&path, bytes).map(|()| path) }
        };
        self.files.iter().map(write).collect()
    }
}
