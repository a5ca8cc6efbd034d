//! Zooming and panning. Panes share one zoom in millimetres, so two panels are seen at their true sizes.

use eframe::egui::{CursorIcon, Rect, Response, Ui};

use super::pane::Viewport;
use crate::display::preview::Preview;
use crate::display::screen::Camera;

/// The screen's pixels to one of the panel's.
pub const CLOSEST_ZOOM: f64 = 240.0;
/// The wheel zooms by a factor of e for this many points.
const WHEEL_TRAVEL: f32 = 160.0;
/// The room that is left around a fitted picture, in points.
const MARGIN: f32 = 20.0;

#[derive(Clone, Copy)]
pub struct Magnifier {
    /// The screen's pixels to a millimetre. `None` fits the content.
    pub zoom: Option<f64>,
    /// As shares of a panel's width and height.
    pub centre: [f64; 2],
}

impl Default for Magnifier {
    fn default() -> Self {
        Self { zoom: None, centre: [0.5; 2] }
    }
}

/// The zoom at which so many of a pane's pixels fit.
pub fn zoom_to_fit(preview: &Preview, pixels: [f64; 2], rect: Rect, density: f32) -> f64 {
    let room = (rect.size() - [MARGIN; 2].into()).max([1.0; 2].into()) * density;
    let [x, y] = [0, 1].map(|axis| f64::from(room[axis]) / (pixels[axis] * preview.pitch_mm()[axis]));
    x.min(y)
}

impl Magnifier {
    pub fn viewport(self, preview: &Preview, zoom: f64, rect: Rect, density: f32) -> Viewport {
        let scale = preview.pitch_mm().map(|pitch| pitch * zoom);
        // The panel's corner is kept on a whole pixel of the screen, or else stripes would shimmer as they move.
        let corner = [0, 1].map(|axis| {
            let half = f64::from(rect.size()[axis] * density) / 2.0;
            (self.centre[axis] * preview.size()[axis] * scale[axis] - half).round() / scale[axis]
        });
        Viewport { rect, camera: Camera { corner, scale }, density }
    }

    /// Follows the wheel and a drag over one pane. `zoom` is the present one, and `least` the farthest.
    pub fn follow(
        &mut self,
        ui: &Ui,
        response: &Response,
        preview: &Preview,
        viewport: Viewport,
        zoom: f64,
        least: f64,
    ) {
        let (mut factor, mut pan) = (1.0, response.drag_delta());
        if response.contains_pointer() {
            let (wheel, pinch) = ui.input(|input| (input.smooth_scroll_delta(), input.zoom_delta()));
            (factor, pan.x) = (f64::from(pinch * (wheel.y / WHEEL_TRAVEL).exp()), pan.x + wheel.x);
        }
        if response.dragged() {
            ui.set_cursor_icon(CursorIcon::Grabbing);
        }
        if response.double_clicked() {
            *self = Self::default();
        } else if factor != 1.0 || pan != Default::default() {
            let new = (zoom * factor).min(CLOSEST_ZOOM / preview.pitch_mm()[0]).max(least);
            let pointer =
                ui.input(|input| input.pointer.latest_pos()).unwrap_or(viewport.rect.center()) - viewport.rect.center();
            for axis in [0, 1] {
                let length_mm = preview.size()[axis] * preview.pitch_mm()[axis];
                let share = |points: f32, zoom: f64| f64::from(points * viewport.density) / zoom / length_mm;
                let moved = share(pointer[axis], zoom) - share(pointer[axis], new) - share(pan[axis], new);
                self.centre[axis] = (self.centre[axis] + moved).clamp(0.0, 1.0);
            }
            self.zoom = Some(new);
            if new <= least && factor < 1.0 {
                self.centre = [0.5; 2];
            }
        } else {
            return;
        }
        ui.request_repaint();
    }
}
