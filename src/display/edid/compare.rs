//! Compares an EDID with a panel, field by field, and judges whether it is that panel.
//!
//! Makers reuse product codes, so a code alone never makes a match.

use super::decode::{Edid, TextKind};
use crate::display::lint::{COLOUR_TOLERANCE, SIZE_TOLERANCE_MM};
use crate::display::timing::{self, TimingFit, figure};
use crate::panel::library::Library;
use crate::panel::{Definition, Mode, Panel, Pixels};

/// An EDID holds a colour point in 1024ths, and a panel file rounds it to thousandths.
const STORED_COLOUR_TOLERANCE: f64 = 0.0015;
/// A shorter name could be the end of another model's name by chance.
const SHORTEST_NAME: usize = 6;

/// Earlier ones are more alike.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    Same,
    /// Another version of the model, or one made for a laptop maker.
    Variant,
    Unknown,
    Different,
}

impl Likeness {
    pub fn word(self) -> &'static str {
        match self {
            Self::Same => "same",
            Self::Variant => "variant",
            Self::Unknown => "unknown",
            Self::Different => "different",
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct EdidField {
    pub name: String,
    pub edid: String,
    pub panel: String,
    pub agrees: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Comparison {
    pub likeness: Likeness,
    pub reason: String,
    /// Those that the panel has.
    pub fields: Vec<EdidField>,
}

fn letters_and_digits(text: &str) -> String {
    text.to_uppercase().chars().filter(char::is_ascii_alphanumeric).collect()
}

/// Whether a text holds a panel's whole name, whatever its spaces and dashes.
pub fn names(text: &str, name: &str) -> bool {
    let (text, name) = (letters_and_digits(text), letters_and_digits(name));
    !name.is_empty() && (text == name || (name.len() >= SHORTEST_NAME && text.ends_with(&name)))
}

/// Whether a text holds the name without its version. Laptop makers shorten it by its zeros or its first letter.
fn names_model(text: &str, name: &str) -> bool {
    let model = letters_and_digits(name.split([' ', '-', '.']).next().unwrap_or(name));
    let (text, short) = (letters_and_digits(text), model.replace('0', ""));
    let without_first_letter = model.len() > SHORTEST_NAME && text.contains(&model[1..]);
    (model.len() >= SHORTEST_NAME && text.contains(&model))
        || (short.len() >= SHORTEST_NAME && text.replace('0', "").ends_with(&short))
        || without_first_letter
}

fn is_part_number(word: &str) -> bool {
    word.len() > SHORTEST_NAME
        && word.contains(|c: char| c.is_ascii_digit())
        && word.contains(|c: char| c.is_ascii_alphabetic())
}

/// The library's panels that it may be, best first, and those that only share its product code.
pub fn suggest<'a>(edid: &Edid, library: &'a Library) -> Vec<(&'a Panel, Comparison)> {
    let all = library.entries.iter().map(|entry| (&*entry.panel, compare(edid, &entry.panel)));
    let mut found: Vec<_> = all.filter(|(panel, c)| c.likeness <= Likeness::Variant || has_code(edid, panel)).collect();
    found.sort_by_key(|(_, c)| (c.likeness, c.fields.iter().filter(|field| !field.agrees).count()));
    found
}

fn has_code(edid: &Edid, panel: &Definition) -> bool {
    panel.edid.as_ref().is_some_and(|facts| {
        let known = facts.product_code == edid.product_code || facts.other_codes.contains(&edid.product_code);
        known && facts.manufacturer == edid.manufacturer
    })
}

fn resolution(panel: &Definition) -> Option<(u32, u32)> {
    let [width, height] = timing::resolution(panel);
    width.zip(height).or(panel.default_mode().map(|mode| (mode.hactive, mode.vactive)))
}

pub fn compare(edid: &Edid, panel: &Definition) -> Comparison {
    let (likeness, reason) = judge(edid, panel);
    Comparison { likeness, reason, fields: fields(edid, panel) }
}

fn judge(edid: &Edid, panel: &Definition) -> (Likeness, String) {
    let texts = || edid.texts.iter().filter(|text| text.kind != TextKind::Serial).map(|text| text.text.as_str());
    let code = has_code(edid, panel);
    let subject = if code { "The product code is the same, but it" } else { "It" };
    let sizes = edid.preferred().map(|timing| (timing.mode.hactive, timing.mode.vactive)).zip(resolution(panel));
    if let Some(((x, y), (width, height))) = sizes.filter(|(own, panel)| own != panel) {
        return (Likeness::Different, format!("{subject} has {x} x {y} pixels, not {width} x {height}."));
    }
    if let Some(text) = texts().find(|text| names(text, &panel.name)) {
        let also = match (code, sizes.is_some()) {
            (true, true) => ", and its product code and resolution agree",
            (false, true) => ", and its resolution agrees",
            _ => "",
        };
        return (Likeness::Same, format!("It names itself {text}{also}."));
    }
    if let Some(text) = texts().find(|text| names_model(text, &panel.name)) {
        let reason = format!(
            "It names itself {text}: the same model in another version, or made for a laptop maker. Its limits may differ."
        );
        return (Likeness::Variant, reason);
    }
    // A user may have called their panel anything, so the name in its own EDID counts too.
    let as_stored = panel.edid.as_ref().is_some_and(|facts| texts().any(|text| names(text, &facts.name)));
    match texts().find(|text| text.split(' ').any(is_part_number)) {
        _ if as_stored && code => {
            (Likeness::Same, "Its name and product code are those in the panel's file.".to_owned())
        }
        Some(text) => (Likeness::Different, format!("{subject} names itself {text}.")),
        None if code && sizes.is_some() => (
            Likeness::Variant,
            "Its product code and resolution agree, but it gives no model name to confirm them.".to_owned(),
        ),
        None => (Likeness::Unknown, "It gives no model name, and nothing else shows that it is this panel.".to_owned()),
    }
}

fn fields(edid: &Edid, panel: &Definition) -> Vec<EdidField> {
    let mut fields = Vec::new();
    let mut add = |name: &str, edid: String, panel: String, agrees: Option<bool>| {
        fields.push(EdidField { name: name.to_owned(), agrees: agrees.unwrap_or(edid == panel), edid, panel });
    };
    let facts = panel.edid.as_ref();
    let named = edid.texts.iter().any(|text| names(&text.text, &panel.name));
    add("Name", edid.name().unwrap_or("none").to_owned(), panel.name.clone(), Some(named));
    if let Some(facts) = facts {
        add("Manufacturer", edid.manufacturer.clone(), facts.manufacturer.clone(), None);
        let codes: Vec<String> =
            [facts.product_code].iter().chain(&facts.other_codes).map(|c| format!("0x{c:04X}")).collect();
        let own = format!("0x{:04X}", edid.product_code);
        add("Product code", own.clone(), codes.join(" or "), Some(codes.contains(&own)));
    }
    if let Some((bits, pixels)) = edid.bits.zip(panel.pixels) {
        add("Bits per colour", bits.to_string(), pixels.bits.to_string(), None);
    }
    if let Some(timing) = edid.preferred() {
        let mode = timing.mode;
        if let Some((width, height)) = resolution(panel) {
            add("Resolution", format!("{} x {}", mode.hactive, mode.vactive), format!("{width} x {height}"), None);
        }
        let stored = facts.and_then(|facts| facts.size_mm).map(|(x, y)| (x.into(), y.into()));
        if let Some(((x, y), (width, height))) = timing.size_mm.zip(panel.pixels.and_then(Pixels::size_mm).or(stored)) {
            let near = (f64::from(x) - width).abs().max((f64::from(y) - height).abs()) <= SIZE_TOLERANCE_MM;
            add("Size", format!("{x} x {y} mm"), format!("{width:.1} x {height:.1} mm"), Some(near));
        }
        if let Some(expected) = facts.and_then(|facts| facts.mode).or(panel.default_mode()) {
            for ((name, own), (_, expected)) in mode_fields(mode).into_iter().zip(mode_fields(expected)) {
                add(name, own, expected, None);
            }
        }
        if panel.video.is_some() {
            let rows = timing::check(panel, mode);
            let missed: Vec<String> =
                rows.iter().filter(|row| row.fit == TimingFit::Outside).map(|row| row.name.to_lowercase()).collect();
            let own = if missed.is_empty() { "inside".to_owned() } else { format!("outside: {}", missed.join(", ")) };
            add("Timing table", own, "inside".to_owned(), None);
        }
    }
    let stored = facts.and_then(|facts| facts.colours).map(|colours| (colours, STORED_COLOUR_TOLERANCE));
    if let Some((colours, tolerance)) = stored.or(panel.colours.map(|colours| (colours, COLOUR_TOLERANCE))) {
        for ((colour, own), (_, expected)) in edid.colours.points().into_iter().zip(colours.points()) {
            let near = (own.0 - expected.0).abs().max((own.1 - expected.1).abs()) <= tolerance;
            let [own, expected] = [own, expected].map(|(x, y)| format!("{x:.3}, {y:.3}"));
            add(&format!("x, y of {colour}"), own, expected, Some(near));
        }
    }
    fields
}

fn mode_fields(mode: Mode) -> [(&'static str, String); 4] {
    let porches = |[_, front, sync, back]: [u32; 4]| format!("{front}, {sync}, {back}");
    let sign = |positive| if positive { '+' } else { '-' };
    [
        ("Pixel clock", format!("{} MHz", figure(mode.clock_mhz()))),
        ("H front, sync, back", porches(mode.horizontal())),
        ("V front, sync, back", porches(mode.vertical())),
        ("Sync polarity", format!("{}H {}V", sign(mode.hsync_positive), sign(mode.vsync_positive))),
    ]
}
