//! The formats, and what people and file systems call them.

use std::path::Path;

use crate::store;

/// What a plan can be exported as.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Format {
    C,
    Rust,
    Linux,
    Devicetree,
    Coreboot,
    Svg,
    Html,
    Vcd,
    Json,
    Csv,
}

impl Format {
    pub const ALL: [Self; 10] = [
        Self::C,
        Self::Rust,
        Self::Linux,
        Self::Devicetree,
        Self::Coreboot,
        Self::Svg,
        Self::Html,
        Self::Vcd,
        Self::Json,
        Self::Csv,
    ];

    /// As `--format` takes it.
    pub fn name(self) -> &'static str {
        self.words()[0]
    }

    pub fn extension(self) -> &'static str {
        self.words()[1]
    }

    pub fn title(self) -> &'static str {
        self.words()[2]
    }

    pub fn description(self) -> &'static str {
        self.words()[3]
    }

    fn words(self) -> [&'static str; 4] {
        match self {
            Self::C => ["c", "h", "C header", "C99 steps and a runner for your set-signal and delay functions"],
            Self::Rust => ["rust", "rs", "Rust module", "The same steps and runner for no_std Rust"],
            Self::Linux => ["linux", "c", "Linux panel-simple", "A panel_desc with its mode and delays"],
            Self::Devicetree => {
                ["devicetree", "dtso", "Device tree overlay", "panel-lvds, pwm-backlight and their regulators"]
            }
            Self::Coreboot => ["coreboot", "cb", "coreboot", "Intel panel power settings for devicetree.cb"],
            Self::Svg => ["svg", "svg", "SVG or PNG diagram", "The timing diagram, for a design document"],
            Self::Html => ["html", "html", "HTML page", "One page with the diagram and the tables, fit to print"],
            Self::Vcd => ["vcd", "vcd", "VCD waveforms", "The planned waveforms, with rails in volts"],
            Self::Json => ["json", "json", "JSON", "Edges, steps and results, for scripts"],
            Self::Csv => ["csv", "csv", "CSV table", "The results, for a spreadsheet"],
        }
    }
}

/// What the outcome of a check can be saved as.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum ReportFormat {
    Html,
    Csv,
    Junit,
    Json,
}

impl ReportFormat {
    pub const ALL: [Self; 4] = [Self::Html, Self::Csv, Self::Junit, Self::Json];

    pub fn title(self) -> &'static str {
        match self {
            Self::Html => "HTML report",
            Self::Csv => "CSV table",
            Self::Junit => "JUnit XML",
            Self::Json => "JSON",
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Html => "html",
            Self::Csv => "csv",
            Self::Junit => "xml",
            Self::Json => "json",
        }
    }

    /// By the file's extension.
    pub fn of_path(path: &Path) -> Option<Self> {
        Self::ALL.into_iter().find(|format| store::has_extension(path, format.extension()))
    }
}
