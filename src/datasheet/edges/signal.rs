//! The signals that datasheets name, and the words that they name them with.

use crate::panel::{Direction, Level};

/// What a signal is for. They are listed in the order in which a panel usually turns on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Purpose {
    Supply,
    /// A further supply of the panel, such as AVDD.
    OtherRail,
    /// The panel starts to show black by itself.
    BlackVideo,
    HotPlug,
    Aux,
    Training,
    Video,
    /// A reset or an enable of the panel's logic.
    Control,
    /// The panel starts to show the source's picture.
    ShowsVideo,
    BacklightSupply,
    Dimming,
    Backlight,
    Unknown,
}

impl Purpose {
    pub fn is_rail(self) -> bool {
        matches!(self, Self::Supply | Self::OtherRail | Self::BacklightSupply)
    }

    /// It happens inside the panel, where no probe shows it.
    pub fn is_event(self) -> bool {
        matches!(self, Self::BlackVideo | Self::ShowsVideo)
    }

    /// A panel may have several signals with this purpose, which only their names tell apart.
    fn goes_by_name(self) -> bool {
        matches!(self, Self::OtherRail | Self::Control | Self::Unknown)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct SheetSignal {
    pub purpose: Purpose,
    /// The datasheet's own short name for it, such as `VCCS`.
    pub name: Option<String>,
}

impl SheetSignal {
    pub fn unnamed(purpose: Purpose) -> Self {
        Self { purpose, name: None }
    }

    pub fn is(&self, other: &Self) -> bool {
        self.purpose == other.purpose && (!self.purpose.goes_by_name() || self.name == other.name)
    }

    /// It turns on by going down.
    pub fn is_negative(&self) -> bool {
        self.name.as_deref().is_some_and(|name| NEGATIVE_RAILS.contains(&name))
    }
}

/// An edge, before the panel's signals are known.
#[derive(Debug, Clone, PartialEq)]
pub struct SheetEdge {
    pub signal: SheetSignal,
    pub direction: Direction,
    /// `None` where the datasheet does not tell the point on the ramp.
    pub level: Option<Level>,
    /// It belongs to the following power cycle.
    pub next: bool,
}

impl SheetEdge {
    pub fn new(signal: SheetSignal, direction: Direction) -> Self {
        Self { signal, direction, level: None, next: false }
    }

    /// The same switching, whatever the level.
    pub fn switches_like(&self, other: &Self) -> bool {
        self.signal.is(&other.signal) && (self.direction, self.next) == (other.direction, other.next)
    }
}

/// The two ends of a row.
#[derive(Debug, Clone, PartialEq)]
pub struct Ends {
    pub from: SheetEdge,
    pub to: SheetEdge,
}

impl Ends {
    pub fn switch_like(&self, other: &Self) -> bool {
        self.from.switches_like(&other.from) && self.to.switches_like(&other.to)
    }

    pub fn is_ramp(&self) -> bool {
        self.from.switches_like(&self.to)
    }

    /// Whether datasheets commonly limit the time between these two edges.
    pub fn are_usual(&self) -> bool {
        use Purpose::*;
        let (from, to) = (self.from.signal.purpose, self.to.signal.purpose);
        let usual = |first: Purpose, second: Purpose| {
            matches!(
                (first, second),
                (Supply, Video | HotPlug | OtherRail | Control | BlackVideo)
                    | (OtherRail, OtherRail | Video | Control)
                    | (HotPlug | Aux, Training)
                    | (Video, Backlight | BacklightSupply | Control | ShowsVideo)
                    | (Control, Video | Backlight)
                    | (BacklightSupply, Dimming | Backlight)
                    | (Dimming, Backlight)
            )
        };
        match (self.from.direction, self.to.direction) {
            _ if self.to.next => from == Supply && to == Supply,
            _ if self.is_ramp() => from.is_rail(),
            (Direction::On, Direction::On) => usual(from, to),
            (Direction::Off, Direction::Off) => usual(to, from) && from != HotPlug,
            (Direction::On, Direction::Off) => (from, to) == (Training, Training),
            (Direction::Off, Direction::On) => (from, to) == (Training, Video),
        }
    }
}

const SUPPLIES: [&str; 14] = [
    "VDD", "VCC", "VCCS", "VLCD", "LCDVDD", "LCDVCC", "LCD_VDD", "LCD_VCC", "LCD_VCCS", "DVDD", "VDDI", "IOVCC",
    "VDDIO", "VIN",
];
const POSITIVE_RAILS: [&str; 9] = ["AVDD", "VDDA", "VCI", "VSP", "VGH", "VGG", "VON", "VPOS", "VCOM"];
const NEGATIVE_RAILS: [&str; 6] = ["AVEE", "VSN", "VGL", "VEE", "VOFF", "VNEG"];
const BACKLIGHT_SUPPLIES: [&str; 8] = ["VLED", "VBL", "LED_VCC", "LED_VCCS", "LED_VDD", "BL_PWR", "V_LED", "VDDB"];
const BACKLIGHT_ENABLES: [&str; 10] =
    ["LED_EN", "BL_EN", "BL_ON", "BLON", "VLED_EN", "BKLT_EN", "BL_ENABLE", "LEDEN", "BLEN", "VBLON"];
const DIMMERS: [&str; 6] = ["PWM", "LED_PWM", "BL_PWM", "VPWM", "VPWM_EN", "BL_PWM_DIM"];
const CONTROLS: [&str; 10] = ["DISP", "RESET", "RESX", "XRES", "RST", "RSTB", "GRB", "STBYB", "STBY", "STANDBY"];

/// What a lane's name or a part of a description is about.
pub fn signal_in(text: &str) -> Option<SheetSignal> {
    let upper = text.to_uppercase();
    let names: Vec<&str> = upper.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_').collect();
    let name_from = |list: &[&str]| names.iter().find(|name| list.contains(name)).map(|name| (*name).to_owned());
    let has_word = |list: &[&str]| names.iter().flat_map(|name| name.split('_')).any(|word| list.contains(&word));
    let squeezed = upper.replace([' ', '-', '_'], "");
    let has_text = |list: &[&str]| list.iter().any(|part| squeezed.contains(part));
    let named = |purpose, list: &[&str]| Some(SheetSignal { purpose, name: name_from(list) });

    let is_light =
        has_word(&["LED", "BL", "BLU", "BKLT", "LAMP", "INVERTER"]) || has_text(&["BACKLIGHT", "B/L", "背光"]);
    let is_power = has_word(&["POWER", "SUPPLY", "VOLTAGE", "RAIL", "VIN", "VCC", "VDD"]);
    if has_word(&["HPD"]) || has_text(&["HOTPLUG"]) {
        named(Purpose::HotPlug, &[])
    } else if has_word(&["AUX"]) {
        named(Purpose::Aux, &[])
    } else if has_word(&["TRAINING"]) {
        named(Purpose::Training, &[])
    } else if name_from(&DIMMERS).is_some() || has_word(&["PWM", "DIMMING", "DIM", "BRIGHTNESS"]) {
        named(Purpose::Dimming, &DIMMERS)
    } else if name_from(&BACKLIGHT_ENABLES).is_some() {
        named(Purpose::Backlight, &BACKLIGHT_ENABLES)
    } else if is_light && (has_word(&["EN", "ENABLE", "DISABLE"]) || has_text(&["ON/OFF"])) {
        named(Purpose::Backlight, &[])
    } else if name_from(&BACKLIGHT_SUPPLIES).is_some() || (is_light && is_power) {
        named(Purpose::BacklightSupply, &BACKLIGHT_SUPPLIES)
    } else if is_light {
        named(Purpose::Backlight, &[])
    } else if name_from(&SUPPLIES).is_some() {
        // VIN is the usual name only if the sheet has no better one.
        let name = name_from(&SUPPLIES[..SUPPLIES.len() - 1]).or(name_from(&SUPPLIES));
        Some(SheetSignal { purpose: Purpose::Supply, name })
    } else if let Some(name) = name_from(&POSITIVE_RAILS).or(name_from(&NEGATIVE_RAILS)) {
        Some(SheetSignal { purpose: Purpose::OtherRail, name: Some(name) })
    } else if name_from(&CONTROLS).is_some() {
        named(Purpose::Control, &CONTROLS)
    } else if has_text(&["DISPLAYON/OFF"]) {
        Some(SheetSignal { purpose: Purpose::Control, name: Some("DISP".to_owned()) })
    } else if has_word(&["POWER", "SUPPLY"]) || has_text(&["电源", "電源"]) {
        named(Purpose::Supply, &[])
    } else if has_text(&["BLACKVIDEO"]) {
        named(Purpose::BlackVideo, &[])
    } else if has_text(&["ONDISPLAY"]) || ["EDPDISPLAY", "LCDDISPLAY", "DISPLAY"].contains(&squeezed.as_str()) {
        named(Purpose::ShowsVideo, &[])
    } else if has_word(&["I2C", "SPI", "SDA", "SCL", "EDID", "COMMAND", "CONTROL"]) {
        None
    } else if has_word(&[
        "LVDS",
        "VIDEO",
        "RGB",
        "MIPI",
        "DSI",
        "EDP",
        "INTERFACE",
        "DATA",
        "SIGNAL",
        "SIGNALS",
        "HSYNC",
        "DCLK",
    ]) || has_text(&["MAINLINK", "VBYONE"])
    {
        named(Purpose::Video, &["LVDS", "MIPI"])
    } else {
        None
    }
}
