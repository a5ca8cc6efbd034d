//! Where times and lanes lie on the screen.

use std::ops::RangeInclusive;

use eframe::egui::{Painter, Rangef, Rect, Ui};

use crate::diagram::Axis;
use crate::time::{Span, Time};

pub const ROW_HEIGHT: f32 = 27.0;
const LANE_HEIGHTS: Rangef = Rangef { min: 22.0, max: 58.0 };
const LANE_GAP: f32 = 6.0;
/// Room for the cursors' flags and the band's words.
const TOP: f32 = 24.0;

#[derive(Clone)]
pub struct Scale {
    pub axis: Axis,
    pub pixels: Rangef,
    /// The axis's positions at the left and the right end.
    pub positions: [f64; 2],
}

impl Scale {
    pub fn new(axis: Axis, pixels: RangeInclusive<f32>) -> Self {
        Self { axis, pixels: pixels.into(), positions: [0.0, 1.0] }
    }

    /// With `margin` of the span's width on each side.
    pub fn show(&mut self, span: Span, margin: f64) {
        let span = if span.length() < Time::ns(1) { span.widened(Time::ns(1)) } else { span };
        let [start, end] = [span.start, span.end].map(|time| self.axis.position(time));
        let room = ((end - start) * margin).max(1e-12);
        self.positions = [start - room, end + room];
    }

    pub fn view(&self) -> Span {
        Span::new(self.axis.time(self.positions[0]), self.axis.time(self.positions[1]))
    }

    pub fn positions_per_pixel(&self) -> f64 {
        (self.positions[1] - self.positions[0]) / f64::from(self.pixels.span())
    }

    /// What is far outside is brought near while it is still an f64, since screen points are f32.
    pub fn x_from_time(&self, time: Time) -> f32 {
        let offset = (self.axis.position(time) - self.positions[0]) / self.positions_per_pixel();
        self.pixels.min + offset.clamp(-4000.0, f64::from(self.pixels.span()) + 4000.0) as f32
    }

    pub fn position_from_x(&self, x: f32) -> f64 {
        self.positions[0] + f64::from(x - self.pixels.min) * self.positions_per_pixel()
    }

    pub fn time_from_x(&self, x: f32) -> Time {
        self.axis.time(self.position_from_x(x))
    }

    pub fn xs_from_span(&self, span: Span) -> Rangef {
        Rangef::new(self.x_from_time(span.start), self.x_from_time(span.end))
    }
}

pub struct Sheet {
    pub scale: Scale,
    /// The lanes and their arrows, without the names.
    pub rect: Rect,
    pub lanes: Vec<Rangef>,
    /// How many rows of arrows are below each lane.
    pub rows: Vec<usize>,
    gap: f32,
}

impl Sheet {
    /// It fills `height` if it can, and is taller if it must be.
    pub fn new(scale: Scale, top: f32, height: f32, rows: Vec<usize>) -> Self {
        let count = rows.len().max(1) as f32;
        let free = (height - TOP - rows.iter().sum::<usize>() as f32 * ROW_HEIGHT - 1.0) / count;
        let lane = LANE_HEIGHTS.clamp((free - LANE_GAP) * 0.8);
        let gap = (free - lane).clamp(LANE_GAP, 40.0);
        let mut bottom = top + TOP;
        let place = |rows: &usize| {
            let range = Rangef::new(bottom.round(), (bottom + lane).round());
            bottom += lane + gap + *rows as f32 * ROW_HEIGHT;
            range
        };
        let lanes = rows.iter().map(place).collect();
        Self {
            rect: Rect::from_x_y_ranges(scale.pixels, top..=bottom.max(top + height - 1.0)),
            scale,
            lanes,
            rows,
            gap,
        }
    }

    /// `height` is from 0 at the lane's foot to 1 at its top.
    pub fn y(&self, lane: usize, height: f64) -> f32 {
        self.lanes[lane].max - self.lanes[lane].span() * height.clamp(-0.15, 1.25) as f32
    }

    /// The height of an arrow's line.
    pub fn arrow_y(&self, lane: usize, row: usize) -> f32 {
        (self.lanes[lane].max + self.gap / 2.0 + (row as f32 + 0.68) * ROW_HEIGHT).round() + 0.5
    }

    pub fn painter(&self, ui: &Ui) -> Painter {
        ui.painter().with_clip_rect(self.rect.intersect(ui.clip_rect()))
    }
}
