//! The optional parts of a panel file: pixels, video timing, colour points, pins and EDID.
//!
//! Figures are kept as printed. Only nonsense is refused here; contradictions are the lint's to tell.

use serde::{Deserialize, Serialize};

use super::{Definition, Mode, Problem};
use crate::store::{self, is_default};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Pixels {
    pub width: u32,
    pub height: u32,
    /// Across and down.
    #[serde(default, skip_serializing_if = "is_default")]
    pub pitch_mm: Option<(f64, f64)>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub active_mm: Option<(f64, f64)>,
    pub order: Order,
    pub stripes: Stripes,
    /// For each colour.
    pub bits: u8,
}

impl Pixels {
    pub const MOST_ACROSS: u32 = 8192;

    /// As printed, or else from the pitch.
    pub fn size_mm(self) -> Option<(f64, f64)> {
        self.active_mm.or(self.pitch_mm.map(|(x, y)| (x * f64::from(self.width), y * f64::from(self.height))))
    }

    /// As printed, or else from the active area.
    pub fn pitch(self) -> Option<(f64, f64)> {
        self.pitch_mm.or(self.active_mm.map(|(x, y)| (x / f64::from(self.width), y / f64::from(self.height))))
    }

    /// Such as "BGR vertical stripes".
    pub fn layout_in_words(self) -> String {
        format!("{} {} stripes", self.order.word(), self.stripes.word())
    }
}

/// Of a pixel's stripes, from the left or from the top.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Order {
    Rgb,
    Bgr,
}

impl Order {
    pub fn word(self) -> &'static str {
        match self {
            Self::Rgb => "RGB",
            Self::Bgr => "BGR",
        }
    }
}

/// The way that each stripe runs. Vertical stripes stand side by side.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Stripes {
    Vertical,
    Horizontal,
}

impl Stripes {
    pub fn word(self) -> &'static str {
        match self {
            Self::Vertical => "vertical",
            Self::Horizontal => "horizontal",
        }
    }
}

/// A row of a datasheet's table.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Figures {
    #[serde(skip_serializing_if = "is_default")]
    pub min: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub typ: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub max: Option<f64>,
}

impl Figures {
    pub fn all(self) -> [Option<f64>; 3] {
        [self.min, self.typ, self.max]
    }
}

/// The datasheet's table of video timing.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Video {
    /// Left out for a panel with another link.
    #[serde(skip_serializing_if = "is_default")]
    pub lvds_channels: Option<u8>,
    /// Left out, six bits have their only mapping, and that of more bits is unknown.
    #[serde(skip_serializing_if = "is_default")]
    pub mapping: Option<LvdsMapping>,
    /// What `clock_mhz` and the horizontal rows count.
    #[serde(skip_serializing_if = "is_default")]
    pub counts: Counts,
    /// The panel goes by DE and ignores the syncs.
    #[serde(skip_serializing_if = "is_default")]
    pub de_only: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub frame_hz: Figures,
    #[serde(skip_serializing_if = "is_default")]
    pub clock_mhz: Figures,
    #[serde(skip_serializing_if = "is_default")]
    pub htotal: Figures,
    #[serde(skip_serializing_if = "is_default")]
    pub hactive: Option<u32>,
    #[serde(skip_serializing_if = "is_default")]
    pub hblank: Figures,
    #[serde(skip_serializing_if = "is_default")]
    pub hfront: Figures,
    #[serde(skip_serializing_if = "is_default")]
    pub hsync: Figures,
    #[serde(skip_serializing_if = "is_default")]
    pub hback: Figures,
    #[serde(skip_serializing_if = "is_default")]
    pub vtotal: Figures,
    #[serde(skip_serializing_if = "is_default")]
    pub vactive: Option<u32>,
    #[serde(skip_serializing_if = "is_default")]
    pub vblank: Figures,
    #[serde(skip_serializing_if = "is_default")]
    pub vfront: Figures,
    #[serde(skip_serializing_if = "is_default")]
    pub vsync: Figures,
    #[serde(skip_serializing_if = "is_default")]
    pub vback: Figures,
    /// What a plan starts with. Left out, it is the EDID's mode.
    #[serde(skip_serializing_if = "is_default")]
    pub mode: Option<Mode>,
}

impl Video {
    /// How many pixels each clock of the link carries.
    pub fn channels(&self) -> u32 {
        self.lvds_channels.map_or(1, u32::from)
    }

    /// How many pixels one count of the table stands for.
    pub fn pixels_per_count(&self) -> u32 {
        if self.counts == Counts::Clocks { self.channels() } else { 1 }
    }

    /// Each row of figures, with the name of its field.
    pub fn rows(&self) -> [(&'static str, Figures); 12] {
        [
            ("frame_hz", self.frame_hz),
            ("clock_mhz", self.clock_mhz),
            ("htotal", self.htotal),
            ("hblank", self.hblank),
            ("hfront", self.hfront),
            ("hsync", self.hsync),
            ("hback", self.hback),
            ("vtotal", self.vtotal),
            ("vblank", self.vblank),
            ("vfront", self.vfront),
            ("vsync", self.vsync),
            ("vback", self.vback),
        ]
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Counts {
    #[default]
    Pixels,
    /// Clocks of one channel, each of which carries a pixel on every channel.
    Clocks,
}

/// Which bit of a pixel travels in which slot of the LVDS pairs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum LvdsMapping {
    Jeida18,
    Jeida24,
    Vesa24,
}

impl LvdsMapping {
    /// As a device tree's `data-mapping` has it.
    pub fn word(self) -> &'static str {
        match self {
            Self::Jeida18 => "jeida-18",
            Self::Jeida24 => "jeida-24",
            Self::Vesa24 => "vesa-24",
        }
    }

    pub fn bits(self) -> u8 {
        if self == Self::Jeida18 { 6 } else { 8 }
    }
}

/// Points as CIE 1931 x and y.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Colours {
    pub red: (f64, f64),
    pub green: (f64, f64),
    pub blue: (f64, f64),
    pub white: (f64, f64),
}

impl Colours {
    pub fn points(self) -> [(&'static str, (f64, f64)); 4] {
        [("red", self.red), ("green", self.green), ("blue", self.blue), ("white", self.white)]
    }
}

/// The pins of the connector that have one name.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Pin {
    pub at: Vec<u16>,
    pub name: String,
    /// The signal of the sequence that a probe here shows.
    #[serde(default, skip_serializing_if = "is_default")]
    pub signal: Option<String>,
    /// A probe's ground can go here.
    #[serde(default, skip_serializing_if = "is_default")]
    pub ground: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub meaning: String,
}

impl Pin {
    /// The highest number of a pin.
    pub const MOST: u16 = 200;

    /// Such as `2, 3`.
    pub fn numbers_in_words(&self) -> String {
        self.at.iter().map(u16::to_string).collect::<Vec<_>>().join(", ")
    }
}

/// What the datasheet says the panel's EDID holds.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct EdidFacts {
    /// Three capital letters.
    pub manufacturer: String,
    pub product_code: u16,
    /// Codes that real panels of this model are known to report.
    #[serde(default, skip_serializing_if = "is_default")]
    pub other_codes: Vec<u16>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub name: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub size_mm: Option<(u16, u16)>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub mode: Option<Mode>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub colours: Option<Colours>,
}

impl Definition {
    /// The mode of a plan that has none of its own.
    pub fn default_mode(&self) -> Option<Mode> {
        self.video.as_ref().and_then(|video| video.mode).or(self.edid.as_ref().and_then(|edid| edid.mode))
    }

    /// `None` unless the panel is known to have an LVDS link.
    pub fn lvds_channels(&self) -> Option<u8> {
        self.video.as_ref()?.lvds_channels
    }

    /// `None` unless it is stated or can only be one.
    pub fn lvds_mapping(&self) -> Option<LvdsMapping> {
        let six_bits = self.lvds_channels().and(self.pixels).is_some_and(|pixels| pixels.bits == 6);
        self.video.as_ref()?.mapping.or(six_bits.then_some(LvdsMapping::Jeida18))
    }

    /// The pins at which a probe shows this signal.
    pub fn pins_of(&self, signal: &str) -> Vec<u16> {
        let probed = self.pins.iter().filter(|pin| pin.signal.as_deref() == Some(signal));
        probed.flat_map(|pin| pin.at.iter().copied()).collect()
    }
}

pub(super) fn check(definition: &Definition) -> Result<(), Problem> {
    definition.pixels.map_or(Ok(()), check_pixels)?;
    definition.video.as_ref().map_or(Ok(()), check_video)?;
    check_colours(definition.colours, &["colours:"])?;
    if let Some(edid) = &definition.edid {
        let capitals = edid.manufacturer.len() == 3 && edid.manufacturer.bytes().all(|c| c.is_ascii_uppercase());
        require(capitals, "an EDID's manufacturer is three capital letters", &["edid:", "manufacturer:"])?;
        check_mode(edid.mode, "edid:")?;
        check_colours(edid.colours, &["edid:", "colours:"])?;
    }
    check_pins(definition)
}

fn require(holds: bool, cause: &str, trail: &[&str]) -> Result<(), Problem> {
    if holds { Ok(()) } else { Err(Problem::new(cause, trail)) }
}

fn check_pixels(pixels: Pixels) -> Result<(), Problem> {
    let sized = [pixels.width, pixels.height].iter().all(|count| (1..=Pixels::MOST_ACROSS).contains(count));
    require(sized, &format!("a panel is from 1 to {} pixels each way", Pixels::MOST_ACROSS), &["pixels:"])?;
    require((1..=16).contains(&pixels.bits), "a colour has from 1 to 16 bits", &["pixels:", "bits:"])?;
    for (field, size, most) in [("pitch_mm:", pixels.pitch_mm, 100.0), ("active_mm:", pixels.active_mm, 10_000.0)] {
        let sound = size.is_none_or(|(x, y)| [x, y].iter().all(|mm| (0.001..=most).contains(mm)));
        require(sound, &format!("this is two lengths in mm, each from 0.001 to {most}"), &["pixels:", field])?;
    }
    Ok(())
}

fn check_video(video: &Video) -> Result<(), Problem> {
    let channels = matches!(video.lvds_channels, None | Some(1 | 2 | 4));
    require(channels, "an LVDS link has 1, 2 or 4 channels", &["video:", "lvds_channels:"])?;
    let needs_lvds = video.counts == Counts::Clocks || video.mapping.is_some();
    let cause = "`counts: Clocks` and `mapping` need `lvds_channels`";
    require(!needs_lvds || video.lvds_channels.is_some(), cause, &["video:"])?;
    let actives = [("hactive", video.hactive), ("vactive", video.vactive)]
        .map(|(field, count)| (field, Figures { typ: count.map(f64::from), ..Figures::default() }));
    for (field, figures) in video.rows().into_iter().chain(actives) {
        let sound = figures.all().iter().flatten().all(|figure| (0.0..=65_536.0).contains(figure));
        require(sound, &format!("the figures of `{field}` are from 0 to 65536"), &["video:", field])?;
    }
    check_mode(video.mode, "video:")
}

fn check_mode(mode: Option<Mode>, part: &str) -> Result<(), Problem> {
    mode.map(Mode::checked).transpose().map(drop).map_err(|cause| Problem::new(cause, &[part, "mode:"]))
}

fn check_colours(colours: Option<Colours>, trail: &[&str]) -> Result<(), Problem> {
    let mut values = colours.into_iter().flat_map(Colours::points).flat_map(|(_, (x, y))| [x, y]);
    require(values.all(|value| (0.0..=1.0).contains(&value)), "a colour point is an x and a y from 0 to 1", trail)
}

fn check_pins(definition: &Definition) -> Result<(), Problem> {
    let mut taken = Vec::new();
    for pin in &definition.pins {
        let label = format!("\"{}\"", pin.name);
        let fail = |cause: String| Err(Problem::new(format!("the pin {}: {cause}", pin.name), &["pins:", &label]));
        if pin.at.is_empty() || pin.at.iter().any(|number| !(1..=Pin::MOST).contains(number)) {
            return fail(format!("`at` lists one or more pin numbers from 1 to {}", Pin::MOST));
        }
        for number in &pin.at {
            if taken.contains(number) {
                return fail(format!("pin {number} is listed twice"));
            }
            taken.push(*number);
        }
        let names = || definition.signals.iter().map(|signal| signal.name.as_str());
        if let Some(signal) = pin.signal.as_deref().filter(|signal| names().all(|name| name != *signal)) {
            return fail(store::unknown("signal", signal, names()));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::panel::{Panel, library::built_in};

    #[test]
    fn a_two_channel_panel_gives_what_a_device_tree_needs() {
        let panel = built_in("b156rw01-v3");
        assert_eq!(panel.default_mode(), Some(Mode::new(110_500, [1600, 64, 42, 312], [900, 3, 3, 6])));
        assert_eq!((panel.lvds_channels(), panel.lvds_mapping()), (Some(2), Some(LvdsMapping::Jeida18)));
        assert_eq!(panel.pixels.and_then(Pixels::size_mm), Some((344.16, 193.59)));
        assert_eq!(panel.pins_of("VLED"), [38, 39, 40]);
    }

    #[test]
    fn the_manuals_examples_are_sound_panels() {
        let manual = include_str!("../../docs/panel-format.md");
        let text = manual.split("```ron").nth(1).and_then(|rest| rest.split("```").next()).unwrap();
        let panel = Panel::from_ron(text, Path::new("example.ron")).unwrap();
        assert_eq!(panel.default_mode().unwrap().htotal(), 1344);
        let second = manual.split("```ron").nth(2).and_then(|rest| rest.split("```").next()).unwrap();
        assert_eq!(Panel::from_ron(second, Path::new("example.ron")).unwrap().commands().count(), 2);
    }

    #[test]
    fn nonsense_is_refused_at_its_line() {
        let text = built_in("b156rw01-v3").to_ron();
        for (old, new, cause) in [
            ("lvds_channels: 2", "lvds_channels: 3", "1, 2 or 4"),
            ("bits: 6", "bits: 0", "1 to 16 bits"),
            ("(0.215, 0.215)", "(0.215, NaN)", "two lengths"),
            ("signal: \"PWM\"", "signal: \"PWN\"", "did you mean `PWM`"),
            ("at: [35]", "at: [2]", "pin 2 is listed twice"),
            ("clock_khz: 110500", "clock_khz: 0", "a mode's clock"),
            ("de_only", "de_onyl", "did you mean `de_only`"),
        ] {
            let line = text.lines().position(|line| line.contains(old)).unwrap() + 1;
            let error = Panel::from_ron(&text.replace(old, new), Path::new("p.ron")).unwrap_err();
            assert!(error.cause.contains(cause), "{error}");
            assert_eq!(error.position.unwrap().line, line, "{error}");
        }
    }
}
