//! The PDF's page with zoom and pan, and under it the chosen row's line of the table.

use eframe::egui::{
    Align2, Button, Color32, CursorIcon, DragValue, Key, Pos2, Rect, RichText, Role, Sense, Stroke, StrokeKind, Ui,
    Vec2, pos2, vec2,
};

use crate::app::Action;
use crate::app::action::DatasheetAction;
use crate::app::state::{Datasheet, DrawnPage};
use crate::app::theme::{BODY, MARKER, PAPER, PAPER_INK, Palette};
use crate::app::widgets::{is_low, labelled, named};
use crate::datasheet::import::ImportedRow;
use crate::datasheet::page::Area;

/// Until a page has been drawn, it is taken for A4, in points.
const USUAL_PAGE: Vec2 = vec2(595.0, 842.0);
/// In screen points to one of the page's.
const ZOOMS: std::ops::RangeInclusive<f32> = 0.2..=6.0;
const ZOOM_STEP: f32 = 1.3;
/// The wheel zooms by a factor of e for this many points.
const WHEEL_TRAVEL: f32 = 200.0;
/// Fitting a page leaves out this share of its width, which is blank margin.
const PAGE_MARGINS: f32 = 0.06;
/// The table's line is not enlarged beyond this.
const LINE_ZOOM: f32 = 1.6;
pub const LINE_HEIGHT: f32 = 74.0;

#[derive(Default)]
pub struct PageView {
    /// Counted from 1.
    pub number: usize,
    count: usize,
    /// `None` fits the page's width.
    zoom: Option<f32>,
    /// The place on the page that is in the middle of the view. `None` shows the top.
    centre: Option<Pos2>,
    /// The zoom in the last frame.
    shown_zoom: f32,
    /// To be brought into view in the next frame.
    wanted: Option<Area>,
}

/// Where a page is on the screen.
#[derive(Clone, Copy)]
struct Placing {
    corner: Pos2,
    zoom: f32,
}

impl Placing {
    fn new(view: Rect, centre: Pos2, zoom: f32) -> Self {
        Self { corner: (view.center() - centre.to_vec2() * zoom).round(), zoom }
    }

    fn on_screen(self, rect: Rect) -> Rect {
        (rect * self.zoom).translate(self.corner.to_vec2())
    }
}

fn rect_of(area: Area) -> Rect {
    let [left, top, right, bottom] = area.corners;
    Rect::from_min_max(pos2(left, top), pos2(right, bottom))
}

impl PageView {
    /// Opens at the figure, if it was found.
    pub fn new(datasheet: &Datasheet) -> Self {
        let import = &datasheet.import;
        let number = import.figure_page().or(import.first_page).unwrap_or(1);
        let labels = import.rows.iter().flat_map(|row| &row.labels).filter(|area| area.page == number);
        let figure = labels.map(|area| rect_of(*area)).reduce(Rect::union);
        Self { number, count: import.page_count, centre: figure.map(|figure| figure.center()), ..Self::default() }
    }

    pub fn turn_to(&mut self, number: usize) {
        if number != self.number && (1..=self.count).contains(&number) {
            (self.number, self.centre) = (number, None);
        }
    }

    pub fn bring_into_view(&mut self, area: Area) {
        self.turn_to(area.page);
        self.wanted = Some(area);
    }

    pub fn tools(&mut self, ui: &mut Ui) {
        let (mut number, page_count) = (self.number, self.count);
        if labelled(ui.add_enabled(number > 1, Button::new("‹")), "Previous page").clicked() {
            number -= 1;
        }
        let field =
            DragValue::new(&mut number).range(1..=page_count).prefix("Page ").speed(0.1).update_while_editing(false);
        let field = labelled(ui.add(field), "Page");
        // The next Enter is for the row.
        if ui.input(|input| input.key_pressed(Key::Enter)) {
            field.surrender_focus();
        }
        ui.weak(format!("of {page_count}"));
        if labelled(ui.add_enabled(number < page_count, Button::new("›")), "Next page").clicked() {
            number += 1;
        }
        self.turn_to(number);
        ui.separator();
        // A second line of buttons would leave no room for the page. The wheel still zooms.
        if is_low(ui) {
            return;
        }
        for (sign, name, factor) in
            [("−", "Zoom out of the page", 1.0 / ZOOM_STEP), ("+", "Zoom in on the page", ZOOM_STEP)]
        {
            if labelled(ui.button(sign), name).on_hover_text(name).clicked() {
                self.zoom = Some(self.shown_zoom * factor);
            }
        }
        if ui.button("Fit width").on_hover_text("The wheel zooms, and dragging moves the page").clicked() {
            self.zoom = None;
        }
        ui.separator();
    }

    /// Fills the rest of `ui`. Returns the row whose label or line was clicked.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        datasheet: &Datasheet,
        chosen: Option<&ImportedRow>,
        out: &mut Vec<Action>,
    ) -> Option<String> {
        let (view, response) =
            ui.allocate_exact_size(ui.available_size().max(Vec2::splat(1.0)), Sense::CLICK | Sense::DRAG);
        let response = named(response, Role::Image, &format!("Page {} of the datasheet", self.number));
        let size = size_of(datasheet.page(self.number));
        let old_zoom =
            self.zoom.unwrap_or(view.width() / (size.x * (1.0 - PAGE_MARGINS))).clamp(*ZOOMS.start(), *ZOOMS.end());
        let (mut zoom, mut centre) = (old_zoom, self.centre.unwrap_or(pos2(size.x / 2.0, 0.0)));
        centre -= response.drag_delta() / zoom;
        if let Some(pointer) = response.hover_pos() {
            let (wheel, pinch) = ui.input(|input| (input.smooth_scroll_delta(), input.zoom_delta()));
            zoom = (zoom * pinch * (wheel.y / WHEEL_TRAVEL).exp()).clamp(*ZOOMS.start(), *ZOOMS.end());
            // The place under the pointer stays there.
            centre += (pointer - view.center()) * (1.0 / old_zoom - 1.0 / zoom) - vec2(wheel.x / zoom, 0.0);
            ui.set_cursor_icon(if response.dragged() { CursorIcon::Grabbing } else { CursorIcon::Grab });
        }
        if zoom != old_zoom {
            self.zoom = Some(zoom);
        }
        let in_view = view.size() / zoom;
        let wanted = self.wanted.take().map(rect_of);
        if let Some(wanted) = wanted.filter(|wanted| !Rect::from_center_size(centre, in_view).contains_rect(*wanted)) {
            centre = wanted.center();
        }
        // The page fills the view where it can, and is centred where it cannot.
        let half = in_view.min(size) / 2.0;
        centre = centre.clamp(half.to_pos2(), (size - half).to_pos2());
        centre.x = if self.zoom.is_none() { size.x / 2.0 } else { centre.x };
        (self.centre, self.shown_zoom) = (Some(centre), zoom);

        let placing = Placing::new(view, centre, zoom);
        paint_page(ui, view, placing, datasheet, self.number, out);
        for area in chosen.into_iter().flat_map(areas_of).filter(|area| area.page == self.number) {
            mark(ui, view, placing.on_screen(rect_of(area)));
        }
        let pointer = response.hover_pos()?;
        let is_pointed =
            |area: Area| area.page == self.number && placing.on_screen(rect_of(area)).expand(2.0).contains(pointer);
        let pointed = datasheet.import.rows.iter().find(|row| areas_of(row).any(is_pointed))?;
        ui.set_cursor_icon(CursorIcon::PointingHand);
        response.clicked().then(|| pointed.id.clone())
    }

    /// The row's line of the table, which may be on another page than the figure.
    pub fn show_line(&mut self, ui: &mut Ui, datasheet: &Datasheet, row: &ImportedRow, out: &mut Vec<Action>) {
        let area = row.printed.area;
        ui.label(RichText::new(format!("{} in the table on page {}", row.id, area.page)).small().weak());
        let (view, response) = ui.allocate_exact_size(vec2(ui.available_width(), LINE_HEIGHT), Sense::CLICK);
        let response = named(response, Role::Image, &format!("The table's line for {}", row.id));
        let line = rect_of(area);
        let placing =
            Placing::new(view, line.center(), (view.width() / (line.width() + 24.0)).clamp(*ZOOMS.start(), LINE_ZOOM));
        paint_page(ui, view, placing, datasheet, area.page, out);
        mark(ui, view, placing.on_screen(line));
        if response.on_hover_text("Show the whole table").on_hover_cursor(CursorIcon::PointingHand).clicked() {
            self.bring_into_view(area);
            ui.request_repaint();
        }
    }
}

/// Its labels in the figure, and its line in the table.
fn areas_of(row: &ImportedRow) -> impl Iterator<Item = Area> {
    row.labels.iter().copied().chain([row.printed.area])
}

fn size_of(page: Option<&DrawnPage>) -> Vec2 {
    let size = page.and_then(|page| page.picture.as_ref().ok()).map(|(_, size)| *size);
    size.filter(|size| size.is_finite() && size.min_elem() >= 1.0).unwrap_or(USUAL_PAGE)
}

/// Paints the picture that there is, and asks for a sharper one if it is too coarse for this zoom.
fn paint_page(ui: &Ui, view: Rect, placing: Placing, datasheet: &Datasheet, number: usize, out: &mut Vec<Action>) {
    let drawn = datasheet.page(number);
    let paper = placing.on_screen(Rect::from_min_size(Pos2::ZERO, size_of(drawn)));
    let painter = ui.painter_at(view);
    painter.rect_filled(paper, 0, PAPER);
    let say = |text: String| {
        let text = painter.layout(text, BODY, PAPER_INK, view.width() - 40.0);
        painter.galley(Align2::CENTER_CENTER.anchor_size(view.center(), text.size()).min, text, PAPER_INK);
    };
    match drawn.map(|page| &page.picture) {
        Some(Ok((texture, _))) => {
            painter.image(texture.id(), paper, Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)), Color32::WHITE);
        }
        Some(Err(error)) => return say(format!("Page {number} cannot be drawn. {error}.")),
        None => say(format!("Drawing page {number}…")),
    }
    painter.rect_stroke(paper, 0, Stroke::new(1.0, Palette::of(ui).line), StrokeKind::Outside);
    // Two pixels to one of the screen's keep thin lines and small print clear. Whole steps keep zooming from redrawing
    // at every frame.
    let scale = (placing.zoom * ui.pixels_per_point()).ceil().max(2.0);
    if !datasheet.is_drawing && drawn.is_none_or(|page| page.scale < scale) {
        out.push(Action::Datasheet(DatasheetAction::Draw { page: number, scale }));
    }
}

/// As a highlighter pen would.
fn mark(ui: &Ui, view: Rect, rect: Rect) {
    let (fill, stroke) = (MARKER.gamma_multiply(0.25), Stroke::new(2.0, MARKER));
    ui.painter_at(view).rect(rect.expand(2.0), 3, fill, stroke, StrokeKind::Outside);
}
