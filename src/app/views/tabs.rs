//! The tabs. The first ones are numbered as the steps of the work, and each shows its verdict.

use eframe::egui::{self, Atom, Button, IdSalt, Key, KeyboardShortcut, Modifiers, RichText, Stroke, Ui, vec2};

use crate::app::state::State;
use crate::app::theme::Palette;
use crate::app::widgets::{labelled, paint_status};
use crate::app::{Action, Tab};
use crate::check::Status;

const KEYS: [Key; 7] = [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6, Key::Num7];
/// In a narrower window, the tabs that are no steps go into a menu, so that the bar keeps to one line.
const WIDTH_FOR_ALL_TABS: f32 = 1000.0;
const ICON_RADIUS: f32 = 5.5;

pub fn show(ui: &mut Ui, state: &State, out: &mut Vec<Action>) {
    let has_room = ui.content_rect().width() >= WIDTH_FOR_ALL_TABS;
    if !has_room {
        ui.spacing_mut().button_padding.x = 4.0;
        ui.spacing_mut().item_spacing.x = 1.0;
    }
    let mut in_menu = Vec::new();
    for (at, tab) in Tab::ALL.into_iter().enumerate() {
        let shortcut = KeyboardShortcut::new(Modifiers::COMMAND, KEYS[at]);
        if at == Tab::STEPS && has_room {
            ui.separator();
        }
        if !tab.suits(state.panel()) {
            continue;
        }
        let mut is_chosen = ui.input_mut(|input| input.consume_shortcut(&shortcut));
        if at < Tab::STEPS || has_room {
            let number = (at < Tab::STEPS && has_room).then_some(at + 1);
            let tip = format!("{} ({})", purpose(tab), ui.format_shortcut(&shortcut));
            is_chosen |= button(ui, state, tab, number).on_hover_text(tip).clicked();
        } else {
            in_menu.push(tab);
        }
        if is_chosen {
            out.push(Action::Show(tab));
        }
    }
    if !in_menu.is_empty() {
        menu(ui, state, &in_menu, out);
    }
}

fn purpose(tab: Tab) -> &'static str {
    match tab {
        Tab::Panel => "The datasheet's limits. Make a panel from its PDF, or correct one",
        Tab::Plan => "Plan the sequence, and export it to firmware",
        Tab::Board => "Check the delays in a board's firmware, with no probe",
        Tab::Capture => "Check what a scope or a logic analyzer recorded",
        Tab::Pixels => "The panel's stripes, test patterns and wiring faults",
        Tab::Timing => "The video mode, and the connector's pins",
        Tab::Edid => "Read an EDID, and compare it with the datasheet",
    }
}

fn verdict(state: &State, tab: Tab) -> Option<Status> {
    match tab {
        Tab::Plan => Some(state.open_plan.report().verdict),
        Tab::Board => state.board.as_ref()?.verdict_for(state.plan()),
        Tab::Capture => Some(state.session.as_ref()?.report()?.verdict),
        Tab::Panel | Tab::Pixels | Tab::Timing | Tab::Edid => None,
    }
}

fn title(ui: &Ui, text: String, is_shown: bool) -> RichText {
    let palette = Palette::of(ui);
    RichText::new(text).color(if is_shown { palette.strong } else { palette.weak }).size(14.5)
}

fn underline(ui: &Ui, rect: egui::Rect) {
    ui.painter().hline(rect.x_range(), rect.bottom() + 3.0, Stroke::new(2.5, Palette::of(ui).accent));
}

fn button(ui: &mut Ui, state: &State, tab: Tab, number: Option<usize>) -> egui::Response {
    let is_unsaved = tab == Tab::Panel && state.editing.as_ref().is_some_and(|editing| editing.is_changed());
    let name = format!("{}{}", tab.title(), if is_unsaved { "*" } else { "" });
    let text = title(ui, number.map_or(name.clone(), |number| format!("{number}  {name}")), tab == state.tab);
    let (icon, verdict) = (IdSalt::new("verdict"), verdict(state, tab));
    let button = match verdict {
        Some(_) => Button::new((text, Atom::custom(icon, vec2(2.0, 2.0) * ICON_RADIUS))),
        None => Button::new(text),
    };
    let shown = button.frame_when_inactive(false).atom_ui(ui);
    if let Some((verdict, place)) = verdict.zip(shown.rect(icon)) {
        paint_status(ui.painter(), place.center(), ICON_RADIUS, verdict, Palette::of(ui));
    }
    if tab == state.tab {
        underline(ui, shown.response.rect);
    }
    labelled(shown.response, &name)
}

fn menu(ui: &mut Ui, state: &State, tabs: &[Tab], out: &mut Vec<Action>) {
    let is_shown = tabs.contains(&state.tab);
    let button = Button::new(title(ui, "More".to_owned(), is_shown)).frame_when_inactive(false);
    let (response, _) = egui::containers::menu::MenuButton::from_button(button).ui(ui, |ui| {
        for tab in tabs {
            if ui.selectable_label(*tab == state.tab, tab.title()).on_hover_text(purpose(*tab)).clicked() {
                out.push(Action::Show(*tab));
            }
        }
    });
    if is_shown {
        underline(ui, response.rect);
    }
}
