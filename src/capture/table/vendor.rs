//! The little that cannot be told from a table itself, and must be known about who wrote it.

use super::units::{Label, squeezed};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Vendor {
    Digilent,
    DsView,
    Hantek,
    Ikalogic,
    Keysight,
    LeCroy,
    Owon,
    Pico,
    Rigol,
    RohdeSchwarz,
    SaleaeLogic1,
    SaleaeLogic2,
    Siglent,
    Sigrok,
    Tektronix,
    Usbee,
    Unknown,
}

impl Vendor {
    /// From the lines above the data and the names of the columns.
    pub fn recognise(top: &[String], names: &[String]) -> Self {
        let top: Vec<String> = top.iter().map(|line| squeezed(line)).filter(|line| !line.is_empty()).collect();
        let starts = |start: &str| top.iter().any(|line| line.starts_with(start));
        let first = names.first().map(|name| name.to_lowercase()).unwrap_or_default();
        let are_numbers = names.iter().skip(1).all(|name| name.parse::<u8>().is_ok());
        let has_units = ["s", "ms", "us", "µs", "ns"].iter().any(|unit| {
            top.last().and_then(|line| line.strip_prefix(unit)).is_some_and(|rest| rest.starts_with(['v', 'm']))
        });
        match () {
            () if starts("csvgeneratedbydsview") || starts("csvgeneratedbylibsigrok4dsl") => Self::DsView,
            () if starts("csvgeneratedbylibsigrok") => Self::Sigrok,
            () if starts("digilentwaveforms") => Self::Digilent,
            () if starts("lecroy") => Self::LeCroy,
            () if starts("timebase") && starts("voltbase") => Self::Hantek,
            () if starts("recordlengthanalog") || first == "source" => Self::Siglent,
            () if starts("model") && starts("horizontalunits") => Self::Tektronix,
            () if starts("voltageperadc") || starts("timemsch") && first == "#" => Self::Owon,
            () if first == "x-axis" => Self::Keysight,
            () if first == "in s" => Self::RohdeSchwarz,
            () if first == "x" && (starts("xch") || starts("sequence"))
                || starts("secondvolt")
                || names.iter().any(|name| name.starts_with("tInc")) =>
            {
                Self::Rigol
            }
            () if first == "time[s]" || names.iter().any(|name| name.ends_with("-Digital")) => Self::SaleaeLogic1,
            () if first == "time [s]" || first == "trigger [s]" => Self::SaleaeLogic2,
            () if first == "times" => Self::Ikalogic,
            () if first == "time" && are_numbers => Self::Usbee,
            () if has_units && names.iter().any(|name| name.ends_with(" A")) => Self::Pico,
            () => Self::Unknown,
        }
    }

    pub fn format(self) -> &'static str {
        match self {
            Self::Digilent => "Digilent WaveForms CSV",
            Self::DsView => "DSView CSV",
            Self::Hantek => "Hantek CSV",
            Self::Ikalogic => "Ikalogic ScanaStudio CSV",
            Self::Keysight => "Keysight CSV",
            Self::LeCroy => "LeCroy CSV",
            Self::Owon => "Owon CSV",
            Self::Pico => "PicoScope CSV",
            Self::Rigol => "Rigol CSV",
            Self::RohdeSchwarz => "Rohde & Schwarz CSV",
            Self::SaleaeLogic1 => "Saleae Logic 1.x or Kingst CSV",
            Self::SaleaeLogic2 => "Saleae Logic 2 CSV",
            Self::Siglent => "Siglent CSV",
            Self::Sigrok => "sigrok CSV",
            Self::Tektronix => "Tektronix CSV",
            Self::Usbee => "USBee CSV",
            Self::Unknown => "CSV",
        }
    }

    /// Whether a time column without a unit is known to be in seconds.
    pub fn writes_seconds(self) -> bool {
        use Vendor::*;
        matches!(self, Digilent | Hantek | Keysight | LeCroy | Rigol | Siglent | Tektronix | Usbee)
    }

    /// Whether the rate in the header is known to be that of the rows.
    pub fn states_row_rate(self) -> bool {
        !matches!(self, Self::Owon | Self::Unknown)
    }

    /// Whether settings such as the unit stand above the column that they apply to.
    pub fn has_settings_above(self) -> bool {
        matches!(self, Self::Tektronix | Self::Siglent)
    }

    pub fn mend_labels(self, top: &[String], labels: &mut [Label]) {
        match self {
            // The names may be only in a comment, and belong to the last columns.
            Self::Sigrok => {
                if labels.iter().skip(1).any(Label::is_time) {
                    return;
                }
                let comment = top.iter().find(|line| squeezed(line).starts_with("channels"));
                let names = comment.and_then(|line| line.split_once("):")).map_or("", |(_, names)| names);
                let names: Vec<_> = names.split(',').map(str::trim).filter(|name| !name.is_empty()).collect();
                let Some(others @ (0 | 1)) = labels.len().checked_sub(names.len()) else { return };
                for (label, name) in labels[others..].iter_mut().zip(names).filter(|(label, _)| label.name.is_empty()) {
                    label.name = name.to_owned();
                }
                if others == 1 && labels[0].name.is_empty() {
                    labels[0].name = "Time".to_owned();
                }
            }
            // "Ampl" names no channel, but the file's name does.
            Self::LeCroy => labels.iter_mut().filter(|label| label.name == "Ampl").for_each(|label| label.name.clear()),
            Self::Hantek => labels.iter_mut().take(1).for_each(|label| label.name = "Time".to_owned()),
            Self::Owon => {
                for label in labels.iter_mut().filter(|label| label.name.ends_with("oltage")) {
                    label.name.truncate(label.name.rfind('_').unwrap_or(label.name.len()));
                }
            }
            _ => {}
        }
    }
}
