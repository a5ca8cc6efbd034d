//! The column of names at the left of the lanes.

use eframe::egui::{self, Align2, Rangef, Rect, Sense, Ui, pos2};

use super::lanes::{Lane, LaneChannel};
use super::layout::LaneLayout;
use super::{Scene, captured};
use crate::app::theme::{BODY, Palette, SMALL};
use crate::app::widgets::{named, text_width};
use crate::diagram::LaneContent;
use crate::panel::{Kind, Role, Signal};

const LEAST_WIDTH: f32 = 72.0;
/// A longer name is cut, and the pointer shows all of it.
const GREATEST_SHARE_OF_WIDTH: f32 = 0.24;
const MARGIN: f32 = 8.0;
/// The height of a name with a note below it.
const TWO_LINES: f32 = 31.0;

/// As wide as the longest name or note needs.
pub fn width(ui: &Ui, scene: &Scene, lanes: &[Lane]) -> f32 {
    let widths = lanes.iter().map(|lane| name_and_note(scene, lane));
    let widest =
        widths.map(|(name, note)| text_width(ui, &name, BODY).max(text_width(ui, &note, SMALL))).fold(0.0, f32::max);
    (widest.ceil() + 2.0 * MARGIN).min(ui.available_width() * GREATEST_SHARE_OF_WIDTH).max(LEAST_WIDTH)
}

pub fn paint(ui: &Ui, scene: &Scene, layout: &LaneLayout, at: usize, lane: &Lane) {
    let (palette, (name, note)) = (Palette::of(ui), name_and_note(scene, lane));
    let xs = Rangef::new(ui.max_rect().left() + MARGIN, layout.rect.left() - 2.0);
    let whole = if note.is_empty() { name.clone() } else { format!("{name}: {note}") };
    let mut is_cut = !note.is_empty();
    let mut lines = vec![(name, BODY, lane.colour(at, palette))];
    let mut y = layout.lanes[at].center() - 8.0;
    if !note.is_empty() && layout.room_for_name(at) >= TWO_LINES {
        lines.push((note, SMALL, palette.weak));
        y = (layout.lanes[at].center() - TWO_LINES / 2.0).max(layout.lanes[at].min - 2.0);
        is_cut = false;
    }
    let top = y;
    for (text, font, colour) in lines {
        let shown = cut_in_middle(&text, |text| text_width(ui, text, font.clone()) <= xs.span());
        is_cut |= shown != text;
        ui.painter().text(pos2(xs.min, y), Align2::LEFT_TOP, shown, font, colour);
        y += TWO_LINES / 2.0;
    }
    let response = ui.interact(Rect::from_x_y_ranges(xs, top..=y), ui.scope_id().with(("name", at)), Sense::hover());
    let response = named(response, egui::Role::Label, &format!("Lane {whole}"));
    if is_cut {
        response.on_hover_text(whole);
    }
}

/// Keeps the start and the end, because the channels of one file often differ only in a last number.
fn cut_in_middle(text: &str, fits: impl Fn(&str) -> bool) -> String {
    if fits(text) {
        return text.to_owned();
    }
    let letters: Vec<char> = text.chars().collect();
    let with_ends_of = |count: usize| {
        letters[..count].iter().chain(&['…']).chain(&letters[letters.len() - count..]).collect::<String>()
    };
    let counts: Vec<usize> = (1..letters.len().div_ceil(2)).collect();
    with_ends_of(counts.partition_point(|count| fits(&with_ends_of(*count))))
}

fn name_and_note(scene: &Scene, lane: &Lane) -> (String, String) {
    match (lane.content, lane.probes.first()) {
        (Some(content @ LaneContent::Signal(id)), probe) => {
            (content.title(scene.panel).to_owned(), note_on_signal(scene, scene.panel.signal(id), probe))
        }
        (Some(content), _) => (content.title(scene.panel).to_owned(), String::new()),
        (None, Some(probe)) => {
            let peak = captured::peak_volts(probe.channel).map(|volts| format!("{volts:.1} V"));
            (probe.channel.name.clone(), peak.unwrap_or_default())
        }
        (None, None) => Default::default(),
    }
}

/// The small words below a signal's name.
fn note_on_signal(scene: &Scene, signal: &Signal, probe: Option<&LaneChannel>) -> String {
    if scene.capture.is_none() {
        return match signal.volts.typ {
            _ if signal.active_low => "active low".to_owned(),
            _ if signal.role == Role::Link => "link state".to_owned(),
            _ if signal.role == Role::Output => "from the panel".to_owned(),
            Some(volts) if signal.kind == Kind::Rail => format!("{volts:.1} V"),
            _ => String::new(),
        };
    }
    let Some(probe) = probe else { return "not probed".to_owned() };
    let mut words = Vec::new();
    if probe.channel.name != signal.name {
        words.push(probe.channel.name.clone());
    }
    if let Some(volts) = probe.connection.and_then(|connection| connection.volts) {
        words.push(format!("{volts:.1} V"));
    }
    if signal.active_low {
        words.push("active low".to_owned());
    }
    words.join(" ")
}

#[cfg(test)]
mod tests {
    use super::cut_in_middle;

    #[test]
    fn a_long_name_keeps_its_start_and_its_end() {
        let within = |letters: usize| move |text: &str| text.chars().count() <= letters;
        assert_eq!(cut_in_middle("Probe on J14 pin 38", within(19)), "Probe on J14 pin 38");
        assert_eq!(cut_in_middle("Probe on J14 pin 38", within(13)), "Probe …pin 38");
        assert_eq!(cut_in_middle("液晶電源通道二", within(5)), "液晶…道二");
        assert_eq!(cut_in_middle("VDD", within(0)), "…");
    }
}
