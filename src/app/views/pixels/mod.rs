//! The panel's stripes at any zoom, with test patterns, wiring faults and a second panel beside it.
//!
//! `display::preview` makes what each panel shows. A `pane` paints it, the `magnifier` zooms and pans all panes
//! together, the `loupe` draws single pixels, and `side` has the controls beside them.

mod loupe;
mod magnifier;
mod pane;
mod side;

use eframe::egui::emath::GuiRounding;
use eframe::egui::{
    self, Align, Button, Color32, ComboBox, DragValue, EventFilter, Key, Rect, Response, Role, ScrollArea, Sense,
    Stroke, StrokeKind, TextEdit, Ui, pos2, vec2,
};

use self::magnifier::{CLOSEST_ZOOM, Magnifier, zoom_to_fit};
use self::pane::{Pane, Viewport};
use super::results::cell;
use crate::app::Action;
use crate::app::command::Command;
use crate::app::state::State;
use crate::app::theme::{BODY, Palette, SMALL};
use crate::app::widgets::{canvas, is_narrow, labelled, named, toolbar};
use crate::display::picture;
use crate::display::preview::{Content, Preview, Setup};
use crate::display::screen::{Faults, Frame, Look, Pattern};
use crate::display::timing::figure;
use crate::panel::{Panel, Stripes};

const SIDE_WIDTH: f32 = 316.0;
/// In a narrow window the side panel takes no more of the width than this.
const GREATEST_SIDE_SHARE: f32 = 0.36;
/// The loupe takes this share of its pane, between its least and its greatest size.
const LOUPE_SHARE: f32 = 0.55;
const LEAST_LOUPE: f32 = 132.0;
const GREATEST_LOUPE: f32 = 370.0;
const RING_RADIUS: f32 = 8.0;
const SCROLL_BAR_WIDTH: f32 = 14.0;
const CAPTION_HEIGHT: f32 = 42.0;
/// The screen's pixels to one of the panel's, when each stripe is to be a whole number of them.
const STRIPES_ZOOM: f64 = 30.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Choice {
    Pattern(Pattern),
    Text,
    Picture,
}

pub struct PixelsView {
    choice: Choice,
    text: String,
    text_size: u8,
    faults: Faults,
    look: Look,
    /// The id of the panel beside the plan's.
    other: Option<String>,
    magnifier: Magnifier,
    /// The zoom in the last frame.
    zoom: f64,
    /// The zoom at which the whole panel is in view.
    least_zoom: f64,
    panes: Vec<Pane>,
    /// The pane and its pixel that was last pointed at.
    pointed: Option<(usize, [usize; 2])>,
}

impl Default for PixelsView {
    fn default() -> Self {
        Self {
            choice: Choice::Pattern(Pattern::ColourBars),
            text: "Hello, little panel".to_owned(),
            text_size: 14,
            faults: Faults::default(),
            look: Look::Stripes,
            other: None,
            magnifier: Magnifier::default(),
            zoom: 1.0,
            least_zoom: 1.0,
            panes: Vec::new(),
            pointed: None,
        }
    }
}

impl PixelsView {
    /// Text is for seeing fringes, which takes a close look with the stripes blended.
    pub fn choose(&mut self, choice: Choice) {
        if [choice, self.choice].iter().any(|choice| !matches!(choice, Choice::Pattern(_))) {
            (self.magnifier, self.look) =
                (Magnifier::default(), if choice == Choice::Text { Look::Blended } else { Look::Stripes });
        }
        self.choice = choice;
    }

    /// One of the commands that move the view.
    pub fn ask(&mut self, command: Command) {
        let (zoom, least) = (self.zoom, self.least_zoom);
        let most = self.panes.first().map_or(zoom, |pane| CLOSEST_ZOOM / pane.preview.pitch_mm()[0]);
        match command {
            Command::Fit | Command::FitAll => self.magnifier = Magnifier::default(),
            Command::ZoomIn => self.magnifier.zoom = Some((zoom * 2.0).min(most)),
            Command::ZoomOut => self.magnifier.zoom = Some((zoom / 2.0).max(least)),
            _ => {}
        }
    }

    pub fn show(&mut self, ui: &mut Ui, state: &State, out: &mut Vec<Action>) {
        let other = self.other.as_deref().and_then(|id| state.library.entry(id)).map(|entry| &*entry.panel);
        let panels: Vec<&Panel> =
            [&**state.panel()].into_iter().chain(other).filter(|panel| panel.pixels.is_some()).collect();
        let choices = (self.choice, self.faults, self.other.clone(), self.pointed);
        self.prepare(&panels, state);
        toolbar(ui, |ui| self.tools(ui, state, out));
        let frame = egui::Frame::side_top_panel(ui.style()).inner_margin(10);
        let side_width = SIDE_WIDTH.min(ui.available_width() * GREATEST_SIDE_SHARE);
        egui::Panel::right("pixel").frame(frame).resizable(false).exact_size(side_width).show(ui, |ui| {
            let width = ui.available_width() - SCROLL_BAR_WIDTH;
            ScrollArea::both().auto_shrink(false).show(ui, |ui| {
                ui.set_max_width(width);
                self.side(ui, &panels);
            });
        });
        self.prepare(&panels, state);
        canvas(ui, |ui| self.show_panes(ui, &panels));
        if choices != (self.choice, self.faults, self.other.clone(), self.pointed) {
            ui.request_repaint();
        }
    }

    /// Makes anew each pane whose setup has changed.
    fn prepare(&mut self, panels: &[&Panel], state: &State) {
        let content = match (self.choice, &state.picture) {
            (Choice::Pattern(pattern), _) => Content::Pattern(pattern),
            (Choice::Picture, Some((_, frame))) => Content::Picture(frame.clone()),
            _ => Content::Text { text: self.text.clone(), line_height: self.text_size },
        };
        let mut old = std::mem::take(&mut self.panes).into_iter();
        let setups = panels.iter().filter_map(|panel| Setup::of(panel, &content, self.faults));
        self.panes = setups
            .map(|setup| old.next().filter(|pane| pane.preview.setup == setup).unwrap_or_else(|| Pane::new(setup)))
            .collect();
        self.pointed
            .take_if(|(at, [x, y])| self.panes.get(*at).is_none_or(|pane| pane.preview.sent.get(*x, *y).is_none()));
    }

    /// The pixel that was last pointed at, or the one at the same place of another panel. At first it is the middle one.
    fn pixel_in_loupe(&self, pane: usize) -> [usize; 2] {
        let size = self.panes[pane].preview.size();
        let share = |axis: usize| match self.pointed {
            Some((at, pixel)) => (pixel[axis] as f64 + 0.5) / self.panes[at].preview.size()[axis],
            None => 0.5,
        };
        [0, 1].map(|axis| (share(axis) * size[axis]) as usize)
    }

    fn side(&mut self, ui: &mut Ui, panels: &[&Panel]) {
        if self.panes.is_empty() {
            return;
        }
        let at = self.pointed.map_or(0, |(at, _)| at);
        let pixel = self.pixel_in_loupe(at);
        side::faults(ui, &self.panes, &mut self.faults);
        ui.add_space(4.0);
        ui.separator();
        ui.heading(panels[at].title());
        side::pixel(ui, &self.panes[at].preview, pixel);
        side::fonts(ui, &self.panes[at].preview);
    }

    fn tools(&mut self, ui: &mut Ui, state: &State, out: &mut Vec<Action>) {
        self.pattern_choice(ui, state, out);
        if self.choice == Choice::Text {
            labelled(ui.add(TextEdit::singleline(&mut self.text).char_limit(60).desired_width(150.0)), "Text to show");
            labelled(ui.add(DragValue::new(&mut self.text_size).range(8..=48).suffix(" px")), "Size of the text");
        }
        ui.separator();
        Command::Fit.button(ui, state, out);
        let Some(Pane { preview: first, .. }) = self.panes.first() else { return };
        let across = usize::from(first.setup.pixels.stripes == Stripes::Horizontal);
        if ui.button("1:1").on_hover_text("One pixel of the panel to one of your screen").clicked() {
            self.magnifier.zoom = Some(1.0 / first.pitch_mm()[0]);
        }
        if ui.button("Stripes").on_hover_text("Zoom in on single stripes").clicked() {
            self.magnifier.zoom = Some(STRIPES_ZOOM / first.pitch_mm()[across]);
            self.look = Look::Stripes;
        }
        let blended = self.look == Look::Blended;
        let tip = "Blur each pixel's stripes together, as your eye does. Only true colour fringes are left";
        if ui.add(Button::new("Blend stripes").selected(blended)).on_hover_text(tip).clicked() {
            self.look = if blended { Look::Stripes } else { Look::Blended };
        }
        ui.separator();
        self.panel_choice(ui, state);
        ui.separator();
        ui.menu_button("Save PNG", |ui| self.save_menu(ui, state, out));
    }

    fn pattern_choice(&mut self, ui: &mut Ui, state: &State, out: &mut Vec<Action>) {
        let mut choices = Vec::from(Pattern::ALL.map(|pattern| (Choice::Pattern(pattern), pattern.name())));
        choices.push((Choice::Text, "Text, right and wrong"));
        if let Some((name, _)) = &state.picture {
            choices.push((Choice::Picture, name.as_str()));
        }
        let chosen = choices.iter().find(|(choice, _)| *choice == self.choice).map_or("", |(_, name)| name);
        let list = ComboBox::from_id_salt("pattern")
            .width(list_width(ui))
            .height(400.0)
            .truncate()
            .selected_text(chosen)
            .show_ui(ui, |ui| {
                for (choice, name) in &choices {
                    if ui.selectable_label(*choice == self.choice, *name).clicked() {
                        self.choose(*choice);
                        ui.close();
                    }
                }
                if ui.selectable_label(false, "Open a picture…").clicked() {
                    out.push(Action::Pick("Open a PNG, JPEG or BMP picture".to_owned(), Box::new(Action::Open)));
                    ui.close();
                }
            });
        labelled(list.response, "Pattern");
    }

    fn panel_choice(&mut self, ui: &mut Ui, state: &State) {
        let others = state.library.entries.iter().map(|entry| &entry.panel).filter(|panel| panel.pixels.is_some());
        let mut choices = vec![(None, "No second panel".to_owned())];
        choices.extend(others.map(|panel| (Some(panel.id.clone()), panel.title())));
        let chosen = choices
            .iter()
            .find(|(id, _)| id.is_some() && *id == self.other)
            .map_or("Compare with…", |(_, name)| name);
        let list = ComboBox::from_id_salt("other")
            .width(list_width(ui))
            .height(400.0)
            .truncate()
            .selected_text(chosen)
            .show_ui(ui, |ui| {
                for (id, name) in &choices {
                    if ui.selectable_value(&mut self.other, id.clone(), name).clicked() {
                        ui.close();
                    }
                }
            });
        labelled(list.response, "Compare with");
    }

    fn save_menu(&self, ui: &mut Ui, state: &State, out: &mut Vec<Action>) {
        let Some(Pane { preview: first, .. }) = self.panes.first() else { return };
        let (id, Frame { width, height, .. }) = (&state.panel().id, &*first.sent);
        if ui
            .button(format!("The pattern, {width} x {height}…"))
            .on_hover_text("To show on the real panel. It has no fault in it")
            .clicked()
        {
            let sent = first.sent.clone();
            out.push(Action::SaveAs(format!("{id}-pattern.png"), Box::new(move || Ok(picture::png(&sent)?)), None));
        }
        if ui.button("The preview, as you see it…").clicked() {
            let preview = Frame::side_by_side(&self.panes.iter().filter_map(Pane::rendered).collect::<Vec<_>>());
            out.push(Action::SaveAs(format!("{id}-preview.png"), Box::new(move || Ok(picture::png(&preview)?)), None));
        }
    }

    fn show_panes(&mut self, ui: &mut Ui, panels: &[&Panel]) {
        let (whole, density, palette) = (ui.available_rect_before_wrap(), ui.pixels_per_point(), Palette::of(ui));
        let width = whole.width() / self.panes.len().max(1) as f32;
        let slot =
            |at: usize| Rect::from_min_size(whole.min + vec2(at as f32 * width, 0.0), vec2(width, whole.height()));
        let parts_of = |at| picture_and_loupe(slot(at).shrink(6.0).with_min_y(whole.top() + CAPTION_HEIGHT));
        let rect_of = |at| parts_of(at).0.round_to_pixels(density);
        if !rect_of(0).is_positive() {
            return;
        }
        let fit = |pixels: fn(&Preview) -> [f64; 2]| {
            self.panes
                .iter()
                .map(|pane| zoom_to_fit(&pane.preview, pixels(&pane.preview), rect_of(0), density))
                .fold(f64::MAX, f64::min)
        };
        let zoom = self.magnifier.zoom.unwrap_or(fit(|preview| preview.content_size.map(|side| side as f64)));
        (self.zoom, self.least_zoom) = (zoom, fit(Preview::size).min(zoom));
        let magnifier = self.magnifier;
        for (at, panel) in panels.iter().enumerate().take(self.panes.len()) {
            let viewport = magnifier.viewport(&self.panes[at].preview, zoom, rect_of(at), density);
            let response = ui.interact(viewport.rect, ui.scope_id().with(("pane", at)), Sense::click_and_drag());
            let response = named(response, Role::Image, &format!("Pixels of {}", panel.title()));
            self.magnifier.follow(ui, &response, &self.panes[at].preview, viewport, zoom, self.least_zoom);
            self.point(ui, &response, at, viewport);
            self.panes[at].paint(ui, viewport, self.look);
            self.paint_pointed(ui, at, viewport);
            loupe::show(ui, parts_of(at).1, &self.panes[at].preview, self.pixel_in_loupe(at), &panel.title());

            let line = |top: f32| {
                Rect::from_min_size(pos2(slot(at).left() + 12.0, whole.top() + top), vec2(width - 20.0, 18.0))
            };
            let pixels = self.panes[at].preview.setup.pixels;
            let pitch = pixels
                .pitch()
                .map(|(x, y)| format!(", pitch {} x {} µm", figure(x * 1e3), figure(y * 1e3)))
                .unwrap_or_default();
            let title = format!("{}: {}", panel.title(), pixels.layout_in_words());
            let zoom = viewport.camera.scale[0] * 100.0;
            let details =
                format!("{} x {}, {} bits{pitch}. Zoom {zoom:.0} %", pixels.width, pixels.height, pixels.bits);
            cell(ui, line(5.0), &title, BODY, palette.strong, Align::Min);
            cell(ui, line(22.0), &details, SMALL, palette.weak, Align::Min);
        }
    }

    /// The pointer chooses a pixel, and so do the arrow keys once the picture has the keyboard.
    fn point(&mut self, ui: &Ui, response: &Response, at: usize, viewport: Viewport) {
        let size = self.panes[at].preview.size();
        let on_panel = |place: [f64; 2]| (0..2).all(|axis| (0.0..size[axis]).contains(&place[axis]));
        let moved = ui.input(|input| input.pointer.is_moving() || input.pointer.any_click() || input.is_scrolling());
        if let Some(place) =
            response.hover_pos().map(|point| viewport.place(point)).filter(|place| moved && on_panel(*place))
        {
            self.pointed = Some((at, place.map(|along| along as usize)));
        }
        if response.clicked() {
            response.request_focus();
        }
        if !response.has_focus() {
            return;
        }
        let arrows = EventFilter { horizontal_arrows: true, vertical_arrows: true, ..EventFilter::default() };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
        let steps = [(Key::ArrowLeft, Key::ArrowRight), (Key::ArrowUp, Key::ArrowDown)].map(|(less, more)| {
            ui.input(|i| {
                (i.num_presses(more) as f64 - i.num_presses(less) as f64) * if i.modifiers.shift { 10.0 } else { 1.0 }
            })
        });
        if steps != [0.0; 2] {
            let from = self
                .pointed
                .filter(|(own, _)| *own == at)
                .map_or(size.map(|side| side / 2.0), |(_, own)| own.map(|n| n as f64));
            let to = [0, 1].map(|axis| (from[axis].floor() + steps[axis]).clamp(0.0, size[axis] - 1.0) + 0.5);
            self.pointed = Some((at, to.map(|along| along as usize)));
            if !viewport.rect.contains(viewport.point(to)) {
                self.magnifier = Magnifier { zoom: Some(self.zoom), centre: [to[0] / size[0], to[1] / size[1]] };
            }
        }
    }

    /// A frame around the pixel in the loupe, or a ring if the pixel is too small for that.
    fn paint_pointed(&self, ui: &Ui, at: usize, viewport: Viewport) {
        let pixel = self.pixel_in_loupe(at);
        let [min, max] = [0.0, 1.0].map(|side| viewport.point(pixel.map(|along| along as f64 + side)));
        let (painter, rect) = (ui.painter_at(viewport.rect), Rect::from_min_max(min, max));
        for stroke in [Stroke::new(3.5, Color32::BLACK), Stroke::new(1.5, Color32::WHITE)] {
            if rect.width() >= RING_RADIUS {
                painter.rect_stroke(rect.expand(1.0), 0, stroke, StrokeKind::Middle);
            } else {
                painter.circle_stroke(rect.center(), RING_RADIUS, stroke);
            }
        }
    }
}

fn list_width(ui: &Ui) -> f32 {
    if is_narrow(ui) { 125.0 } else { 170.0 }
}

/// The loupe goes beside the picture in a wide pane, and below it in a tall one.
fn picture_and_loupe(pane: Rect) -> (Rect, Rect) {
    let loupe = |length: f32| (length * LOUPE_SHARE).clamp(LEAST_LOUPE, GREATEST_LOUPE).min(length - 1.0);
    if pane.width() > pane.height() {
        pane.split_left_right_at_x(pane.right() - loupe(pane.width()))
    } else {
        pane.split_top_bottom_at_y(pane.bottom() - loupe(pane.height()))
    }
}
