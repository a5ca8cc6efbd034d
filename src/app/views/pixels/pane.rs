//! One panel under the magnifier: what it is sent, what it shows, and the part of that in view.

use std::sync::Arc;

use eframe::egui::{
    Color32, ColorImage, Pos2, Rect, Stroke, StrokeKind, TextureHandle, TextureOptions, Ui, pos2, vec2,
};

use super::picture;
use crate::display::screen::{Camera, Faults, Frame, Look, Pattern, render};
use crate::panel::{LvdsMapping, Panel, Pixels};

/// For a panel whose file gives neither its pitch nor its size.
const USUAL_PITCH_MM: f64 = 0.2;

#[derive(Clone)]
pub enum Source {
    Pattern(Pattern),
    /// With the height of a line in pixels.
    Text(String, u8),
    Picture(Arc<Frame>),
}

impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Pattern(a), Self::Pattern(b)) => a == b,
            (Self::Text(a, a_size), Self::Text(b, b_size)) => (a, a_size) == (b, b_size),
            (Self::Picture(a), Self::Picture(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }
}

/// All that decides what a panel shows.
#[derive(Clone, PartialEq)]
pub struct Setup {
    pub pixels: Pixels,
    pub channels: Option<u8>,
    pub mapping: Option<LvdsMapping>,
    pub source: Source,
    pub faults: Faults,
}

impl Setup {
    pub fn of(panel: &Panel, source: &Source, faults: Faults) -> Option<Self> {
        let (channels, mapping) = (panel.lvds_channels(), panel.lvds_mapping());
        Some(Self { pixels: panel.pixels?, channels, mapping, source: source.clone(), faults })
    }
}

pub struct Pane {
    pub setup: Setup,
    pub sent: Arc<Frame>,
    pub received: Frame,
    /// The size in pixels of what there is to see, in the middle of the panel.
    pub subject: [usize; 2],
    seen: Option<Seen>,
}

struct Seen {
    key: (Camera, Look, [usize; 2]),
    frame: Frame,
    texture: TextureHandle,
}

impl Pane {
    pub fn new(setup: Setup) -> Self {
        let (width, height) = (setup.pixels.width as usize, setup.pixels.height as usize);
        let mut subject = [width, height];
        let sent = match &setup.source {
            Source::Pattern(pattern) => pattern.frame(width, height),
            Source::Picture(frame) => picture::fitted(frame, width, height),
            Source::Text(text, size) => {
                let specimen = picture::specimen(text, f32::from(*size), setup.pixels);
                subject = [specimen.width.min(width), specimen.height.min(height)];
                specimen.centred_on(width, height, [255; 3])
            }
        };
        let received = setup.faults.received(&sent, setup.channels, setup.mapping);
        Self { setup, sent: Arc::new(sent), received, subject, seen: None }
    }

    pub fn pitch_mm(&self) -> [f64; 2] {
        self.setup.pixels.pitch().unwrap_or((USUAL_PITCH_MM, USUAL_PITCH_MM)).into()
    }

    pub fn size(&self) -> [f64; 2] {
        [self.sent.width as f64, self.sent.height as f64]
    }

    /// The picture that was last drawn.
    pub fn seen(&self) -> Option<&Frame> {
        self.seen.as_ref().map(|seen| &seen.frame)
    }

    /// One texel to each of the screen's own pixels, so that nothing is scaled a second time.
    pub fn paint(&mut self, ui: &Ui, port: Port, look: Look) {
        let key = (port.camera, look, port.size());
        if self.seen.as_ref().is_none_or(|seen| seen.key != key) {
            let frame = render(&self.received, self.setup.pixels, port.camera, look, key.2);
            let image = ColorImage::from_rgb(key.2, frame.pixels.as_flattened());
            self.seen = Some(Seen { key, frame, texture: ui.load_texture("pixels", image, TextureOptions::NEAREST) });
        }
        let glass = Rect::from_min_max(port.point([0.0; 2]), port.point(self.size()));
        let painter = ui.painter_at(port.rect);
        if let Some(seen) = &self.seen {
            let whole = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
            painter.with_clip_rect(glass).image(seen.texture.id(), port.rect, whole, Color32::WHITE);
        }
        painter.rect_stroke(
            glass.intersect(port.rect.expand(8.0)),
            2,
            Stroke::new(4.0, Color32::from_gray(70)),
            StrokeKind::Outside,
        );
    }
}

/// Where a pane is on the screen, and what it looks at.
#[derive(Clone, Copy)]
pub struct Port {
    pub rect: Rect,
    pub camera: Camera,
    /// The screen's pixels to a point.
    pub density: f32,
}

impl Port {
    fn size(self) -> [usize; 2] {
        [self.rect.width(), self.rect.height()].map(|side| ((side * self.density).round() as usize).max(1))
    }

    pub fn point(self, place: [f64; 2]) -> Pos2 {
        let [x, y] = [0, 1].map(|axis| ((place[axis] - self.camera.corner[axis]) * self.camera.scale[axis]) as f32);
        self.rect.min + vec2(x, y) / self.density
    }

    pub fn place(self, point: Pos2) -> [f64; 2] {
        let offset = (point - self.rect.min) * self.density;
        [0, 1].map(|axis| self.camera.corner[axis] + f64::from(offset[axis]) / self.camera.scale[axis])
    }
}
