//! Where times and lanes lie on the screen.

use std::ops::RangeInclusive;

use eframe::egui::{Painter, Rangef, Rect, Ui};

use super::lanes::Lane;
use crate::diagram::Axis;
use crate::time::{Span, Time};

/// Of a row of arrows. The least is just enough for a label above a window.
const ROW_HEIGHTS: Rangef = Rangef { min: 25.0, max: 29.0 };
/// An arrow's line is this far below the middle of its row, to leave room for the label.
const LINE_BELOW_MIDDLE: f32 = 6.0;
const LANE_HEIGHTS: Rangef = Rangef { min: 15.0, max: 58.0 };
/// A lane of commands or events holds two lines of text, and needs no more.
const LABELLED_LANE_HEIGHTS: Rangef = Rangef { min: 28.0, max: 38.0 };
const EXTRA_FOR_LABELS: f32 = LABELLED_LANE_HEIGHTS.min - LANE_HEIGHTS.min;
const GAPS: Rangef = Rangef { min: 5.0, max: 40.0 };
/// The height of a lane with its gap, below which ramps are hard to read.
const COMFORTABLE_LANE_PITCH: f32 = 34.0;
/// How much of the free height goes to the lanes. The rest goes to the gaps.
const LANE_SHARE: f32 = 0.8;
/// Points are f32, so anything farther outside the view than this is drawn at this distance.
const FARTHEST_OUTSIDE: f64 = 4000.0;
/// Room for the brackets of power-on and power-off, or for what takes their place: flags of cursors and of limits.
const TOP: f32 = 26.0;

/// Which part of the axis is in view, and where on the screen.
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

    /// Brings `span` into view. `margin` is the share of its width that stays free on each side.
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

    pub fn x_from_time(&self, time: Time) -> f32 {
        let offset = (self.axis.position(time) - self.positions[0]) / self.positions_per_pixel();
        self.pixels.min + offset.clamp(-FARTHEST_OUTSIDE, f64::from(self.pixels.span()) + FARTHEST_OUTSIDE) as f32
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

pub struct LaneLayout {
    pub scale: Scale,
    /// The lanes and their arrows, without the names.
    pub rect: Rect,
    /// From the top of each lane to its foot.
    pub lanes: Vec<Rangef>,
    /// How many rows of arrows are below each lane.
    pub rows: Vec<usize>,
    row_height: f32,
    gap: f32,
}

impl LaneLayout {
    /// How many rows of arrows fit into `height` before anything must get smaller.
    pub fn comfortable_rows(height: f32, lane_count: usize) -> usize {
        ((height - TOP - lane_count as f32 * COMFORTABLE_LANE_PITCH) / ROW_HEIGHTS.max).max(0.0) as usize
    }

    /// How many rows of arrows fit into `height` at all.
    pub fn most_rows(height: f32, lanes: &[Lane]) -> usize {
        let least =
            |lane: &Lane| GAPS.min + if lane.has_labels() { LABELLED_LANE_HEIGHTS.min } else { LANE_HEIGHTS.min };
        ((height - TOP - 1.0 - lanes.iter().map(least).sum::<f32>()) / ROW_HEIGHTS.min).max(0.0) as usize
    }

    /// Fills `height` if the lanes fit into it, and is taller if they do not. `rows` has an entry for each lane.
    pub fn new(scale: Scale, top: f32, height: f32, lanes: &[Lane], rows: Vec<usize>) -> Self {
        let lane_count = lanes.len().max(1) as f32;
        let row_count = rows.iter().sum::<usize>() as f32;
        let room = height - TOP - 1.0;
        // The rows of arrows move closer together before the lanes get lower than is comfortable.
        let row_height = ROW_HEIGHTS.clamp((room - lane_count * COMFORTABLE_LANE_PITCH) / row_count.max(1.0));
        let labelled_lanes = lanes.iter().filter(|lane| lane.has_labels()).count() as f32;
        let pitch = (room - row_count * row_height - labelled_lanes * EXTRA_FOR_LABELS) / lane_count;
        let lane_height = LANE_HEIGHTS.clamp((pitch - GAPS.min) * LANE_SHARE);
        let gap = GAPS.clamp(pitch - lane_height);

        let mut ranges = Vec::new();
        let mut bottom = top + TOP;
        for (lane, rows) in lanes.iter().zip(&rows) {
            let own_height = if lane.has_labels() { LABELLED_LANE_HEIGHTS.clamp(lane_height) } else { lane_height };
            ranges.push(Rangef::new(bottom.round(), (bottom + own_height).round()));
            bottom += own_height + gap + *rows as f32 * row_height;
        }
        let rect = Rect::from_x_y_ranges(scale.pixels, top..=bottom.max(top + height - 1.0));
        Self { scale, rect, lanes: ranges, rows, row_height, gap }
    }

    /// `height` is 0 at the lane's foot and 1 at its top. An overshoot is cut off before it reaches another lane.
    pub fn y(&self, lane: usize, height: f64) -> f32 {
        self.lanes[lane].max - self.lanes[lane].span() * height.clamp(-0.15, 1.25) as f32
    }

    /// Where the line of an arrow is. Its label is above it, and its window behind it.
    pub fn arrow_y(&self, lane: usize, row: usize) -> f32 {
        (self.lanes[lane].max + self.gap / 2.0 + (row as f32 + 0.5) * self.row_height + LINE_BELOW_MIDDLE).round() + 0.5
    }

    /// The height between the lanes above and below, which a lane's name may use.
    pub fn room_for_name(&self, lane: usize) -> f32 {
        self.lanes[lane].span() + self.gap + self.rows[lane] as f32 * self.row_height
    }

    /// The top of the part that is scrolled into view.
    pub fn visible_top(&self, ui: &Ui) -> f32 {
        self.rect.top().max(ui.clip_rect().top())
    }

    pub fn painter(&self, ui: &Ui) -> Painter {
        ui.painter().with_clip_rect(self.rect.intersect(ui.clip_rect()))
    }
}
