//! A capture's traces, and the edges that were measured on them.

use eframe::egui::{Color32, Painter, Pos2, Rect, Stroke, Ui, pos2};

use super::lanes::LaneChannel;
use super::layout::LaneLayout;
use super::{Scene, trace};
use crate::app::theme::Palette;
use crate::capture::{Channel, Trace};
use crate::diagram::{Lanes, is_marked, trace_outline};
use crate::time::Time;

/// A channel with less than this is not scaled up to fill its lane, because its noise would look like a signal.
const LEAST_FULL_SCALE: f32 = 0.5;
/// A step of fewer points than this stays within the thickness of the line.
const INVISIBLE_STEP: f32 = 0.6;

/// The times between the columns into which a trace is divided.
pub fn column_borders(layout: &LaneLayout) -> Vec<Time> {
    let columns = (layout.rect.width() / trace::COLUMN).max(1.0) as usize;
    let column_width = layout.rect.width() / columns as f32;
    (0..=columns).map(|at| layout.scale.time_from_x(layout.rect.left() + column_width * at as f32)).collect()
}

/// An analog channel's volts that are farthest from zero.
pub fn peak_volts(channel: &Channel) -> Option<f32> {
    let Trace::Analog(trace) = &channel.trace else { return None };
    let extremes = trace.extremes(0..trace.sample_count())?;
    Some(if -extremes.min > extremes.max { extremes.min } else { extremes.max })
}

pub fn paint(ui: &Ui, layout: &LaneLayout, lane: usize, probe: LaneChannel, borders: &[Time], colour: Color32) {
    let (palette, painter) = (Palette::of(ui), layout.painter(ui));
    let peak = peak_volts(probe.channel).map(|peak| f64::from(peak.abs().max(LEAST_FULL_SCALE).copysign(peak)));
    let full_scale = probe.connection.and_then(|connection| connection.file_volts).or(peak).unwrap_or(1.0);
    let is_inverted = probe.connection.is_some_and(|connection| connection.invert) && full_scale > 0.0;
    let y_of = |value: f32| {
        let height = f64::from(value) / full_scale;
        layout.y(lane, if is_inverted { 1.0 - height } else { height })
    };

    let line = trace_outline(probe.channel, borders);
    let ys: Vec<f32> = line.iter().map(|(_, value)| y_of(*value)).collect();
    let mut points: Vec<Pos2> = Vec::with_capacity(line.len());
    for (at, (time, _)) in line.iter().enumerate() {
        // A level stretch needs only its two ends.
        let is_level = |y: &f32| points.last().is_some_and(|last| (last.y - y).abs() < INVISIBLE_STEP);
        if !is_level(&ys[at]) || !ys.get(at + 1).is_some_and(is_level) {
            points.push(pos2(layout.scale.x_from_time(*time), ys[at]));
        }
    }
    trace::paint(&painter, &points, layout.lanes[lane], colour, palette.canvas.lerp_to_gamma(colour, 0.55));
    paint_gaps(&painter, layout, lane, probe.channel, palette.control);
}

/// Covers the times for which the channel has no data.
fn paint_gaps(painter: &Painter, layout: &LaneLayout, lane: usize, channel: &Channel, colour: Color32) {
    let (gaps, view) = (&channel.gaps, layout.scale.view());
    let mut next = gaps.partition_point(|gap| gap.end < view.start);
    while let Some(gap) = gaps.get(next).filter(|gap| gap.start <= view.end) {
        let xs = layout.scale.xs_from_span(*gap).expand(0.5);
        painter.rect_filled(Rect::from_x_y_ranges(xs, layout.lanes[lane].expand(2.0)), 0, colour);
        // Other gaps in the same pixel are skipped.
        let next_pixel = layout.scale.time_from_x(xs.max + 1.0);
        next = gaps.partition_point(|gap| gap.end < next_pixel).max(next + 1);
    }
}

/// A dot on each crossing of a ramp, and a shade over where each true edge may lie.
pub fn paint_edges(ui: &Ui, scene: &Scene, layout: &LaneLayout, order: &Lanes) {
    let (palette, painter, panel) = (Palette::of(ui), layout.painter(ui), scene.panel);
    let Some(timeline) = scene.timeline else { return };
    for id in panel.edge_ids().filter(|id| is_marked(panel, *id)) {
        let (Ok(time), Some(lane)) = (timeline.edge(id).time, order.of_edge(panel, id)) else { continue };
        let xs = layout.scale.xs_from_span(timeline.edge(id).bounds.outermost());
        if xs.span() > 3.0 {
            painter.rect_filled(Rect::from_x_y_ranges(xs, layout.lanes[lane]), 0, palette.text.gamma_multiply(0.1));
        }
        let edge = panel.edge(id);
        if edge.level.is_some() && !timeline.signal(edge.signal).ramp_hidden {
            let point = pos2(layout.scale.x_from_time(time), layout.y(lane, panel.height(id)));
            painter.circle(point, 3.0, palette.strong, Stroke::new(1.0, palette.canvas));
        }
    }
}
