//! Who wrote a table. `detect/instruments` recognises each, and applies what is special about it.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Vendor {
    Digilent,
    DsView,
    GwInstek,
    Hantek,
    Ikalogic,
    Keysight,
    LeCroy,
    Owon,
    Pico,
    Rigol,
    RohdeSchwarz,
    RohdeSchwarzRth,
    SaleaeLogic1,
    SaleaeLogic2,
    Siglent,
    SignalTap,
    Sigrok,
    Spice,
    Tektronix,
    Usbee,
    Vivado,
    Unknown,
}

impl Vendor {
    pub fn format(self) -> &'static str {
        match self {
            Self::Digilent => "Digilent WaveForms CSV",
            Self::DsView => "DSView CSV",
            Self::GwInstek => "GW Instek CSV",
            Self::Hantek => "Hantek CSV",
            Self::Ikalogic => "Ikalogic ScanaStudio CSV",
            Self::Keysight => "Keysight CSV",
            Self::LeCroy => "LeCroy CSV",
            Self::Owon => "Owon CSV",
            Self::Pico => "PicoScope CSV",
            Self::Rigol => "Rigol CSV",
            Self::RohdeSchwarz | Self::RohdeSchwarzRth => "Rohde & Schwarz CSV",
            Self::SaleaeLogic1 => "Saleae Logic 1.x or Kingst CSV",
            Self::SaleaeLogic2 => "Saleae Logic 2 CSV",
            Self::Siglent => "Siglent CSV",
            Self::SignalTap => "Signal Tap CSV",
            Self::Sigrok => "sigrok CSV",
            Self::Spice => "SPICE text",
            Self::Tektronix => "Tektronix CSV",
            Self::Usbee => "USBee CSV",
            Self::Vivado => "Vivado ILA CSV",
            Self::Unknown => "CSV",
        }
    }

    /// Whether a time column without a unit is known to be in seconds.
    pub fn writes_seconds(self) -> bool {
        use Vendor::*;
        matches!(
            self,
            Digilent | Hantek | Keysight | LeCroy | Rigol | RohdeSchwarzRth | Siglent | Spice | Tektronix | Usbee
        )
    }

    /// Whether the rate in the header is known to be that of the rows.
    pub fn states_row_rate(self) -> bool {
        !matches!(self, Self::Owon | Self::Unknown)
    }
}
