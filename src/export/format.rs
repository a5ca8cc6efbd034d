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
    Rockchip,
    Coreboot,
    Svg,
    Html,
    Vcd,
    Json,
    Csv,
}

impl Format {
    pub const ALL: [Self; 11] = [
        Self::C,
        Self::Rust,
        Self::Linux,
        Self::Devicetree,
        Self::Rockchip,
        Self::Coreboot,
        Self::Svg,
        Self::Html,
        Self::Vcd,
        Self::Json,
        Self::Csv,
    ];

    /// As `--format` takes it.
    pub fn name(self) -> &'static str {
        match self {
            Self::C => "c",
            Self::Rust => "rust",
            Self::Linux => "linux",
            Self::Devicetree => "devicetree",
            Self::Rockchip => "rockchip",
            Self::Coreboot => "coreboot",
            Self::Svg => "svg",
            Self::Html => "html",
            Self::Vcd => "vcd",
            Self::Json => "json",
            Self::Csv => "csv",
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::C => "h",
            Self::Rust => "rs",
            Self::Linux => "c",
            Self::Devicetree | Self::Rockchip => "dtso",
            Self::Coreboot => "cb",
            Self::Svg | Self::Html | Self::Vcd | Self::Json | Self::Csv => self.name(),
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::C => "C header",
            Self::Rust => "Rust module",
            Self::Linux => "Linux driver entry",
            Self::Devicetree => "Device tree overlay",
            Self::Rockchip => "Rockchip overlay",
            Self::Coreboot => "coreboot",
            Self::Svg => "SVG or PNG diagram",
            Self::Html => "HTML page",
            Self::Vcd => "VCD waveforms",
            Self::Json => "JSON",
            Self::Csv => "CSV table",
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::C => "C99 steps and a runner for your set-signal and delay functions",
            Self::Rust => "The same steps and runner for no_std Rust",
            Self::Linux => "The delays for the table of panel-simple or panel-edp",
            Self::Devicetree => "The panel, pwm-backlight and their regulators, for mainline Linux",
            Self::Rockchip => "The same for the simple-panel of Rockchip's own kernel and U-Boot",
            Self::Coreboot => "Intel panel power settings for devicetree.cb",
            Self::Svg => "The timing diagram, for a design document",
            Self::Html => "One page with the diagram and the tables, fit to print",
            Self::Vcd => "The planned waveforms, with rails in volts",
            Self::Json => "Edges, steps and results, for scripts",
            Self::Csv => "The results, for a spreadsheet",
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
