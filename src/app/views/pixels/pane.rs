//! One panel's preview on the screen.

use eframe::egui::{
    Color32, ColorImage, Pos2, Rect, Stroke, StrokeKind, TextureHandle, TextureOptions, Ui, pos2, vec2,
};

use crate::display::preview::{Preview, Setup};
use crate::display::screen::{Camera, Frame, Look, render};

pub struct Pane {
    pub preview: Preview,
    rendered: Option<Rendered>,
}

/// The part in view, kept until the view moves.
struct Rendered {
    key: (Camera, Look, [usize; 2]),
    frame: Frame,
    texture: TextureHandle,
}

impl Pane {
    pub fn new(setup: Setup) -> Self {
        Self { preview: Preview::new(setup), rendered: None }
    }

    /// The picture that was last drawn.
    pub fn rendered(&self) -> Option<&Frame> {
        self.rendered.as_ref().map(|rendered| &rendered.frame)
    }

    /// One texel to each of the screen's own pixels, so that nothing is scaled a second time.
    pub fn paint(&mut self, ui: &Ui, viewport: Viewport, look: Look) {
        let key = (viewport.camera, look, viewport.size());
        if self.rendered.as_ref().is_none_or(|rendered| rendered.key != key) {
            let frame = render(&self.preview.received, self.preview.setup.pixels, viewport.camera, look, key.2);
            let image = ColorImage::from_rgb(key.2, frame.pixels.as_flattened());
            self.rendered =
                Some(Rendered { key, frame, texture: ui.load_texture("pixels", image, TextureOptions::NEAREST) });
        }
        let glass = Rect::from_min_max(viewport.point([0.0; 2]), viewport.point(self.preview.size()));
        let painter = ui.painter_at(viewport.rect);
        if let Some(rendered) = &self.rendered {
            let whole = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
            painter.with_clip_rect(glass).image(rendered.texture.id(), viewport.rect, whole, Color32::WHITE);
        }
        painter.rect_stroke(
            glass.intersect(viewport.rect.expand(8.0)),
            2,
            Stroke::new(4.0, Color32::from_gray(70)),
            StrokeKind::Outside,
        );
    }
}

/// Where a pane is on the screen, and what it looks at.
#[derive(Clone, Copy)]
pub struct Viewport {
    pub rect: Rect,
    pub camera: Camera,
    /// The screen's pixels to a point.
    pub density: f32,
}

impl Viewport {
    fn size(self) -> [usize; 2] {
        [self.rect.width(), self.rect.height()].map(|side| ((side * self.density).round() as usize).max(1))
    }

    /// Where a place on the panel is on the screen.
    pub fn point(self, place: [f64; 2]) -> Pos2 {
        let [x, y] = [0, 1].map(|axis| ((place[axis] - self.camera.corner[axis]) * self.camera.scale[axis]) as f32);
        self.rect.min + vec2(x, y) / self.density
    }

    /// Where a point on the screen is on the panel, in its pixels.
    pub fn place(self, point: Pos2) -> [f64; 2] {
        let offset = (point - self.rect.min) * self.density;
        [0, 1].map(|axis| self.camera.corner[axis] + f64::from(offset[axis]) / self.camera.scale[axis])
    }
}
