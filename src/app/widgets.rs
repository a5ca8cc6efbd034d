//! Small controls that several views share.

use std::fmt::Display;

use eframe::egui::{
    self, Button, Color32, FontId, Frame, Id, Key, Margin, Modifiers, Painter, Pos2, Response, RichText, Role, Sense,
    Stroke, TextEdit, Ui, WidgetInfo, vec2,
};

use super::Failure;
use super::theme::{self, Palette};
use crate::check::Status;
use crate::time::Time;

/// In a window narrower than this, toolbars and side panels are arranged to save width.
const NARROW_WINDOW: f32 = 1180.0;
/// In a window lower than this, side panels are arranged to save height.
const LOW_WINDOW: f32 = 560.0;
const LEAST_SIDE_WIDTH: f32 = 260.0;
/// A field narrower than this holds a number, which is aligned to the right.
const WIDEST_NUMBER_FIELD: f32 = 88.0;

/// Each status has its own shape. They are painted because the fonts lack them.
pub fn paint_status(painter: &Painter, centre: Pos2, radius: f32, status: Status, palette: &Palette) {
    let colour = palette.status(status);
    let at = |x: f32, y: f32| centre + vec2(x, y) * radius;
    let ink = Stroke::new(radius * 0.27, palette.on_accent);
    let polygon = |corners: Vec<Pos2>| painter.add(egui::Shape::convex_polygon(corners, colour, Stroke::NONE));
    match status {
        Status::Pass => {
            painter.circle_filled(centre, radius, colour);
            painter.line(vec![at(-0.48, 0.02), at(-0.12, 0.38), at(0.5, -0.35)], ink);
        }
        Status::Fail => {
            painter.rect_filled(egui::Rect::from_two_pos(at(-0.92, -0.92), at(0.92, 0.92)), radius * 0.25, colour);
            painter.line_segment([at(-0.42, -0.42), at(0.42, 0.42)], ink);
            painter.line_segment([at(-0.42, 0.42), at(0.42, -0.42)], ink);
        }
        Status::Marginal => {
            polygon(vec![at(0.0, -1.05), at(1.1, 0.9), at(-1.1, 0.9)]);
            painter.line_segment([at(0.0, -0.4), at(0.0, 0.25)], ink);
            painter.circle_filled(at(0.0, 0.56), radius * 0.15, ink.color);
        }
        Status::Waived => {
            polygon(vec![at(0.0, -1.15), at(1.15, 0.0), at(0.0, 1.15), at(-1.15, 0.0)]);
            painter.line_segment([at(-0.45, 0.0), at(0.45, 0.0)], ink);
        }
        Status::Unmeasured => {
            painter.circle_stroke(centre, radius * 0.9, Stroke::new(radius * 0.2, colour));
            painter.text(centre, egui::Align2::CENTER_CENTER, "?", egui::FontId::proportional(radius * 1.6), colour);
        }
    }
}

pub fn status_icon(ui: &mut Ui, status: Status, radius: f32) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(2.3, 2.3) * radius, Sense::hover());
    paint_status(ui.painter(), rect.center(), radius, status, Palette::of(ui));
    named(response, Role::Image, status.word())
}

/// Gives a control the name that a screen reader speaks.
pub fn named(response: Response, role: Role, name: &str) -> Response {
    response.widget_info(|| WidgetInfo::labeled(role, response.enabled(), name));
    response
}

/// As [`named`], for a control that already tells its role and value.
pub fn labelled(response: Response, name: &str) -> Response {
    response.ctx.accesskit_node_builder(response.id, |node| node.set_label(name));
    response
}

/// The button for a view's main action.
pub fn primary(ui: &Ui, label: &str) -> Button<'static> {
    let palette = Palette::of(ui);
    Button::new(RichText::new(label).color(palette.on_accent)).fill(palette.accent)
}

/// A box as wide as the view, tinted with a colour.
pub fn card<R>(ui: &mut Ui, colour: Color32, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let frame = Frame::new()
        .fill(Palette::of(ui).wash(colour))
        .corner_radius(theme::RADIUS)
        .inner_margin(Margin::symmetric(10, 7));
    let shown = frame.show(ui, |ui| {
        // A check box would have the tint's own colour.
        ui.visuals_mut().widgets.inactive.bg_fill = Palette::of(ui).canvas;
        ui.set_width(ui.available_width());
        contents(ui)
    });
    shown.inner
}

pub fn text_width(ui: &Ui, text: &str, font: FontId) -> f32 {
    ui.painter().layout_no_wrap(text.to_owned(), font, Color32::PLACEHOLDER).size().x
}

/// The panel to the right of a view. The views share its width, but not how far it is scrolled.
pub fn side_panel(ui: &mut Ui, view: &str, contents: impl FnOnce(&mut Ui)) {
    right_panel(ui, "side", 0.49, |ui| ui.push_id(view, contents).inner);
}

/// As [`side_panel`], for text that gives way to the view in a narrow window.
pub fn notes_panel(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    right_panel(ui, "notes", if is_narrow(ui) { 0.3 } else { 0.49 }, contents);
}

fn right_panel(ui: &mut Ui, name: &str, greatest_share: f32, contents: impl FnOnce(&mut Ui)) {
    let most = (ui.available_width() * greatest_share).max(LEAST_SIDE_WIDTH);
    let frame = Frame::side_top_panel(ui.style()).inner_margin(8);
    // A narrow window has a width of its own, so that the panel is wide again after a zoom.
    egui::Panel::right(ui.scope_id().with((name, is_narrow(ui))))
        .frame(frame)
        .default_size(theme::SIDE_WIDTH)
        .size_range(LEAST_SIDE_WIDTH..=most)
        .show(ui, |ui| {
            // Contents that are too wide would push the panel under the view beside it.
            contents(&mut ui.new_child(egui::UiBuilder::new()));
            ui.take_available_space();
        });
}

/// A row of controls above a view. It wraps in a narrow window.
pub fn toolbar(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let frame = Frame::side_top_panel(ui.style()).inner_margin(Margin::symmetric(8, 6));
    egui::Panel::top("toolbar").frame(frame).show(ui, |ui| {
        // Narrower buttons let the longest toolbar fit on one row in a window of 1280 pixels, also at 200 %.
        let (padding, gap) = if is_narrow(ui) { (4.0, 4.0) } else { (6.0, 5.0) };
        ui.spacing_mut().button_padding.x = padding;
        ui.spacing_mut().item_spacing.x = gap;
        // A control moves to the next row whole.
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        ui.horizontal_wrapped(contents)
    });
}

/// In a narrow window, a toolbar goes above the side panel too.
pub fn is_narrow(ui: &Ui) -> bool {
    ui.content_rect().width() < NARROW_WINDOW
}

pub fn is_low(ui: &Ui) -> bool {
    ui.content_rect().height() < LOW_WINDOW
}

/// The rest of the window, for a diagram.
pub fn canvas(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    egui::CentralPanel::default().frame(Frame::new().fill(Palette::of(ui).canvas)).show(ui, contents);
}

/// A text field for a value that is taken on Enter or on leaving it. What cannot be read is marked and explained.
pub fn parsed_field<T, E: Display>(
    ui: &mut Ui,
    name: &str,
    shown: &str,
    hint: &str,
    width: f32,
    parse: impl Fn(&str) -> Result<T, E>,
) -> (Response, Option<T>) {
    let id = ui.scope_id().with(name);
    let typed: Option<String> = ui.data(|data| data.get_temp(id));
    let mut text = typed.clone().unwrap_or_else(|| shown.to_owned());
    let error = typed.as_deref().and_then(|typed| parse(typed).err());
    let colour = error.as_ref().map(|_| ui.visuals().error_fg_color);
    let field = TextEdit::singleline(&mut text)
        .id(id)
        .desired_width(width)
        .min_size(vec2(width, 0.0))
        .hint_text(hint.to_owned())
        .text_color_opt(colour);
    let align = if width < WIDEST_NUMBER_FIELD { egui::Align2::RIGHT_CENTER } else { egui::Align2::LEFT_CENTER };
    let response = labelled(ui.add(field.align(align).margin(Margin::symmetric(4, 1))), name);
    // Unlike `gained_focus`, this also sees focus that was given by a command.
    let has_focus = response.has_focus();
    let had_focus = ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or(id, false), has_focus));
    if has_focus && !had_focus && !response.changed() {
        select_all(ui, id, &text);
        response.scroll_to_me(None);
    }
    let mut value = None;
    if response.changed() {
        ui.data_mut(|data| data.insert_temp(id, text.clone()));
    }
    // The last character and Enter may come in one frame.
    if (typed.is_some() || response.changed()) && !has_focus {
        let cancelled = ui.input(|input| input.key_pressed(Key::Escape));
        if parse(&text).is_err() && ui.input(|input| input.key_pressed(Key::Enter)) {
            response.request_focus();
        } else {
            value = parse(&text).ok().filter(|_| !cancelled);
            ui.data_mut(|data| data.remove::<String>(id));
        }
    }
    if let Some(error) = error.filter(|_| response.has_focus() && typed.is_some_and(|typed| !typed.trim().is_empty())) {
        response.show_tooltip_text(error.to_string());
    }
    (response, value)
}

/// Whether a [`parsed_field`] has the keyboard, and nothing is typed in it yet. Undo is then for the plan.
pub fn field_is_untouched(ui: &Ui) -> bool {
    let focused = ui.memory(|memory| memory.focused());
    focused
        .is_some_and(|id| ui.data(|data| data.get_temp::<bool>(id).is_some() && data.get_temp::<String>(id).is_none()))
}

fn select_all(ui: &Ui, id: Id, text: &str) {
    use egui::text::{CCursor, CCursorRange};
    let mut state = TextEdit::load_state(ui, id).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()))));
    state.store(ui, id);
}

/// Reads a typed time. A bare number is in milliseconds.
pub fn typed_time(text: &str) -> Result<Time, Failure> {
    Ok(Time::parse_with(text, Some(Time::ms(1)))?)
}

/// Makes a parser take an empty field as "not set".
pub fn or_unset<T, E>(parse: impl Fn(&str) -> Result<T, E>) -> impl Fn(&str) -> Result<Option<T>, E> {
    move |text| if text.trim().is_empty() { Ok(None) } else { parse(text).map(Some) }
}

pub fn typed_number(text: &str) -> Result<f64, Failure> {
    let number = text
        .trim()
        .trim_matches(['x', 'X', '×'])
        .parse::<f64>()
        .ok()
        .filter(|number| number.is_finite() && *number != 0.0);
    number.ok_or_else(|| Failure::new("write a number other than 0, such as 10 or 0.001"))
}

/// A time that is typed, or nudged with the up and down keys. Returns the new one.
pub fn time_field(ui: &mut Ui, name: &str, time: Time, width: f32) -> (Response, Option<Time>) {
    let id = ui.scope_id().with(name);
    let nudged = ui.memory(|memory| memory.has_focus(id)).then(|| nudge(ui, Key::ArrowDown, Key::ArrowUp)).flatten();
    let (response, typed) = parsed_field(ui, name, &time.to_string(), "", width, typed_time);
    if let Some(by) = nudged {
        ui.data_mut(|data| data.remove::<String>(id));
        select_all(ui, id, &(time + by).to_string());
    }
    (response, typed.or(nudged.map(|by| time + by)))
}

/// 1 ms a press, 10 ms with Shift, and 0.1 ms with Alt.
pub fn nudge(ui: &Ui, less: Key, more: Key) -> Option<Time> {
    let steps = [(Modifiers::SHIFT, Time::ms(10)), (Modifiers::ALT, Time::us(100)), (Modifiers::NONE, Time::ms(1))];
    let presses = |modifiers, key| ui.input_mut(|input| input.count_and_consume_key(modifiers, key)) as i64;
    let mut total = Time::ZERO;
    for (modifiers, step) in steps {
        total += step * (presses(modifiers, more) - presses(modifiers, less));
    }
    (total != Time::ZERO).then_some(total)
}

/// Gives an error message a capital letter and a full stop, so that it can stand alone.
pub fn sentence(message: &str) -> String {
    let mut sentence = message.to_owned();
    let first_word = message.split(' ').next().unwrap_or_default();
    // A first word with other characters may be a file's name, which keeps its letter case.
    if first_word.chars().all(|c| c.is_ascii_lowercase())
        && let Some(first_letter) = sentence.get_mut(..1)
    {
        first_letter.make_ascii_uppercase();
    }
    if !sentence.ends_with(['.', '?']) {
        sentence.push('.');
    }
    sentence
}
