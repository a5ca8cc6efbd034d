//! Zooming, panning and fitting.

use eframe::egui::scroll_area::ScrollSource;
use eframe::egui::{CursorIcon, Response, Ui, Vec2};

use super::layout::Scale;
use super::{Diagram, Scene};
use crate::app::command::Command;
use crate::time::Time;

/// The wheel zooms, so lanes that do not fit are scrolled by their bar or by dragging.
pub const SCROLL_SOURCE: ScrollSource = ScrollSource::SCROLL_BAR;
/// The share of the width that stays free on each side of the whole cycle, and of one result.
const FIT_MARGIN: f64 = 0.035;
const RESULT_MARGIN: f64 = 0.4;
/// Turning the wheel by this many points zooms by a factor of e.
const WHEEL_POINTS_PER_ZOOM: f32 = 160.0;
const SHORTEST_VIEW: Time = Time::ns(2);
/// In a view this long, a ramp of 1 ms is still some pixels wide on a true scale.
const LONGEST_CLOSE_UP: Time = Time::ms(200);
/// With its margins, such a result leaves room to zoom out a little.
const LONGEST_RESULT_IN_A_CLOSE_UP: Time = Time::ms(60);

impl Diagram {
    /// A close-up never begins while the wheel zooms, because the change of scale would move what is under the pointer.
    pub(super) fn decide_on_close_up(&mut self) {
        let is_leaving = self.asked.iter().any(|command| matches!(command, Command::Fit | Command::FitAll));
        self.is_close_up = match self.wanted {
            Some(wanted) => wanted.length() <= LONGEST_RESULT_IN_A_CLOSE_UP,
            None => self.is_close_up && !is_leaving && self.view.is_some_and(|view| view.length() <= LONGEST_CLOSE_UP),
        };
    }

    /// Sets the scale's range, after any commands.
    pub(super) fn place_view(&mut self, scale: &mut Scale, scene: &Scene) {
        let apply_view = |scale: &mut Scale, view| match view {
            Some(view) => scale.show(view, 0.0),
            None => scale.show(scene.span(), FIT_MARGIN),
        };
        if let Some(wanted) = self.wanted.take() {
            scale.show(wanted.widened(Time::us(20)), RESULT_MARGIN);
            self.view = Some(scale.view());
        }
        apply_view(scale, self.view);
        for command in std::mem::take(&mut self.asked) {
            match command {
                Command::Fit => self.view = None,
                Command::GoToEdges => self.takes_keyboard = scene.plan.is_some(),
                Command::FitAll => self.view = scene.capture.map(|(capture, _)| capture.span()),
                Command::ZoomIn | Command::ZoomOut => {
                    let cursor = self.cursors.map(|[a, _]| scale.x_from_time(a)).filter(|x| scale.pixels.contains(*x));
                    self.move_view(
                        scene,
                        scale,
                        cursor.unwrap_or(scale.pixels.center()),
                        if command == Command::ZoomIn { 2.0 } else { 0.5 },
                        0.0,
                    );
                }
                _ => self.move_cursors(command, scene, scale),
            }
            apply_view(scale, self.view);
        }
    }

    pub(super) fn navigate(&mut self, ui: &Ui, background: &Response, scene: &Scene, scale: &Scale) {
        let Some(pointer) = ui.input(|input| input.pointer.latest_pos()).filter(|_| self.dragging.is_none()) else {
            return;
        };
        let (mut zoom, mut pan) = (1.0, 0.0);
        if background.contains_pointer() {
            let (wheel, pinch) = ui.input(|input| (input.smooth_scroll_delta(), input.zoom_delta()));
            (zoom, pan) = (f64::from(pinch * (wheel.y / WHEEL_POINTS_PER_ZOOM).exp()), wheel.x);
        }
        if background.dragged() {
            ui.set_cursor_icon(CursorIcon::Grabbing);
            ui.scroll_with_delta_animation(
                Vec2::Y * background.drag_delta().y,
                eframe::egui::style::ScrollAnimation::none(),
            );
            pan += background.drag_delta().x;
        }
        if background.double_clicked() {
            self.fit();
        } else if zoom != 1.0 || pan != 0.0 {
            self.move_view(scene, scale, scale.pixels.clamp(pointer.x), zoom, pan);
        }
        if self.view.is_some_and(|view| view != scale.view()) && (zoom != 1.0 || pan != 0.0) {
            ui.request_repaint();
        }
    }

    /// Zooms about `x` and pans by some points, but never so far that the scene leaves the view.
    pub(super) fn move_view(&mut self, scene: &Scene, scale: &Scale, x: f32, zoom: f64, pan: f32) {
        let all = scene.capture.map_or(scene.span(), |(capture, _)| capture.span().union(scene.span()));
        let [first, last] = [all.start, all.end].map(|time| scale.axis.position(time));
        let width = scale.positions[1] - scale.positions[0];
        let most_zoom = scale.view().length().ratio(SHORTEST_VIEW).max(1.0);
        // Zoomed out fully, the scene fills half of the view.
        let least_zoom = (width / (2.0 * (last - first))).min(1.0);
        let zoom = zoom.min(most_zoom).max(least_zoom);
        let anchor = scale.position_from_x(x);
        let [start, end] =
            scale.positions.map(|side| anchor + (side - anchor) / zoom - f64::from(pan) * scale.positions_per_pixel());
        let middle = (start + end) / 2.0;
        let correction = middle.max(first).min(last) - middle;
        self.view = Some(Scale { positions: [start + correction, end + correction], ..scale.clone() }.view());
    }
}
