//! The signals themselves: planned outlines and captured traces.

use eframe::egui::{
    Align2, Color32, Painter, Pos2, Rangef, Rect, Shape, Stroke, Ui, pos2, text::LayoutJob, text::TextWrapping, vec2,
};

use super::sheet::Sheet;
use super::{GUTTER, Scene, trace};
use crate::app::theme::{BODY, Palette, SMALL};
use crate::capture::{Channel, Trace};
use crate::check::{Status, Subject};
use crate::diagram::trace_outline;
use crate::measure::Connection;
use crate::panel::{Direction, Kind, Role, SignalId};
use crate::plan::Plan;
use crate::time::{Span, Time};

pub struct Lane<'a> {
    signal: Option<SignalId>,
    channel: Option<&'a Channel>,
    connection: Option<&'a Connection>,
}

/// The panel's signals in their order, and then any other channels.
pub fn list<'a>(scene: &Scene<'a>) -> Vec<Lane<'a>> {
    let (channels, connections) =
        scene.capture.map_or((&[][..], &[][..]), |(capture, connections)| (&capture.channels, connections));
    let of_signal = |signal| {
        let connection = connections.iter().find(|connection| connection.signal == signal);
        Lane { signal: Some(signal), channel: connection.map(|connection| &channels[connection.channel]), connection }
    };
    let signals = scene.panel.signal_ids().filter(|_| scene.timeline.is_some()).map(of_signal);
    let is_shown =
        |at: &usize| scene.timeline.is_none() || (scene.other_channels && connections.iter().all(|c| c.channel != *at));
    let others = (0..channels.len()).filter(is_shown).map(|at| Lane {
        signal: None,
        channel: Some(&channels[at]),
        connection: None,
    });
    signals.chain(others).collect()
}

/// `shifts` move a plan's power-on and power-off onto a capture's.
pub fn paint(ui: &Ui, scene: &Scene, sheet: &Sheet, lanes: &[Lane], shifts: [Time; 2]) {
    let (palette, painter) = (Palette::of(ui), sheet.painter(ui));
    let columns = (sheet.rect.width() / trace::COLUMN).max(1.0) as usize;
    let border = |at| sheet.scale.time_from_x(sheet.rect.left() + sheet.rect.width() * at as f32 / columns as f32);
    let borders: Vec<Time> = (0..=columns).filter(|_| scene.capture.is_some()).map(border).collect();
    for (at, lane) in lanes.iter().enumerate().filter(|(at, _)| sheet.lanes[*at].intersects(ui.clip_rect().y_range())) {
        let colour = palette.lane(at);
        paint_name(ui, scene, sheet, at, lane);
        painter.hline(sheet.rect.x_range(), sheet.lanes[at].max, Stroke::new(1.0, palette.line.gamma_multiply(0.6)));
        if let Some(channel) = lane.channel {
            paint_trace(&painter, sheet, at, lane, &trace_outline(channel, &borders), [colour, palette.canvas]);
            paint_gaps(&painter, sheet, at, channel, palette);
        }
        if let Some((plan, signal)) = scene.plan.zip(lane.signal) {
            let points = planned_points(plan, signal, sheet, shifts, scene.capture.is_none());
            match scene.capture {
                Some(_) => painter.extend(Shape::dashed_line(&points, Stroke::new(1.2, palette.strong), 5.0, 3.0)),
                None => paint_planned(&painter, plan, signal, sheet, points, colour),
            }
        }
    }
    if scene.capture.is_some() {
        paint_measured_edges(&painter, scene, sheet, palette);
    }
    let broken = scene
        .findings
        .iter()
        .filter(|finding| matches!(finding.subject, Subject::Rule(_)) && finding.status == Status::Fail);
    for xs in broken.filter_map(|finding| finding.span).map(|span| sheet.scale.xs_from_span(span).expand(1.0)) {
        painter.rect_filled(
            Rect::from_x_y_ranges(xs, sheet.rect.y_range()),
            0,
            palette.status(Status::Fail).gamma_multiply(0.13),
        );
    }
}

fn paint_name(ui: &Ui, scene: &Scene, sheet: &Sheet, at: usize, lane: &Lane) {
    let palette = Palette::of(ui);
    let signal = lane.signal.map(|signal| scene.panel.signal(signal));
    let name = signal
        .map(|signal| signal.name.clone())
        .or(lane.channel.map(|channel| channel.name.clone()))
        .unwrap_or_default();
    let volts = lane
        .connection
        .and_then(|c| c.volts)
        .or(signal.filter(|_| scene.capture.is_none()).and_then(|signal| signal.volts.typ));
    let note = match (lane.channel, scene.capture) {
        (None, Some(_)) => Some("not probed".to_owned()),
        (Some(channel), _) if channel.name != name => Some(channel.name.clone()),
        _ => None,
    };
    let peak = lane.channel.filter(|_| signal.is_none()).and_then(|channel| Some(f64::from(full_scale(channel)?)));
    let notes: Vec<String> = note.into_iter().chain(volts.or(peak).map(|volts| format!("{volts:.1} V"))).collect();
    let mut y = sheet.lanes[at].center() - if notes.is_empty() { 8.0 } else { 15.0 };
    for (text, font, colour) in [(name, BODY, palette.lane(at)), (notes.join(" "), SMALL, palette.weak)] {
        let wrap = TextWrapping::truncate_at_width(GUTTER - 10.0);
        let galley = ui.painter().layout_job(LayoutJob { wrap, ..LayoutJob::simple_singleline(text, font, colour) });
        ui.painter().galley(pos2(sheet.rect.left() - GUTTER + 8.0, y), galley, colour);
        y += 16.0;
    }
}

/// A polyline cut to the view, so that its slopes stay true at any zoom.
fn cut(corners: &[(Time, f64)], view: Span) -> Vec<(Time, f64)> {
    let height_at = |time: Time| {
        let next = corners.partition_point(|corner| corner.0 <= time);
        match (next.checked_sub(1).map(|at| corners[at]), corners.get(next)) {
            (Some((t0, h0)), Some((t1, h1))) => h0 + (h1 - h0) * (time - t0).ratio(*t1 - t0),
            (before, after) => before.or(after.copied()).map_or(0.0, |corner| corner.1),
        }
    };
    let inside = corners.iter().copied().filter(|corner| view.contains(corner.0));
    [(view.start, height_at(view.start))].into_iter().chain(inside).chain([(view.end, height_at(view.end))]).collect()
}

fn planned_points(plan: &Plan, signal: SignalId, sheet: &Sheet, shifts: [Time; 2], with_next: bool) -> Vec<Pos2> {
    let panel = plan.panel();
    let outline = plan.outline(signal);
    let rise = outline.iter().position(|corner| corner.1 == 1.0).map_or(0, |top| top + 1);
    let mut corners: Vec<_> =
        outline.iter().enumerate().map(|(at, (time, h))| (*time + shifts[usize::from(at >= rise)], *h)).collect();
    if panel.edges().iter().any(|edge| edge.next && edge.signal == signal) {
        let later = plan.length(panel.cycle()) + if with_next { Time::ZERO } else { shifts[1] };
        corners.extend(outline[..rise].iter().map(|(time, height)| (*time + later, *height)));
    }
    corners.sort_by_key(|corner| corner.0);
    let point = |(time, height)| pos2(sheet.scale.x_from_time(time), sheet.y(signal.0, height));
    cut(&corners, sheet.scale.view()).into_iter().map(point).collect()
}

fn paint_planned(painter: &Painter, plan: &Plan, signal: SignalId, sheet: &Sheet, points: Vec<Pos2>, colour: Color32) {
    let (lane, definition) = (sheet.lanes[signal.0], plan.panel().signal(signal));
    trace::fill_below(painter, &points, lane.max, colour.gamma_multiply(0.14));
    let on = Span::new(plan.transition(signal, Direction::On).end, plan.transition(signal, Direction::Off).start);
    let xs = sheet.scale.xs_from_span(on).intersection(sheet.rect.x_range());
    let (inside, faint) = (
        painter.with_clip_rect(Rect::from_x_y_ranges(xs, lane).intersect(painter.clip_rect())),
        colour.gamma_multiply(0.35),
    );
    let stripes = |pitch: f32| (0..(xs.span() / pitch).max(0.0) as usize + 1).map(move |at| xs.min + at as f32 * pitch);
    match (definition.kind, definition.role) {
        (Kind::Activity, Role::Dimming) => stripes(8.0).for_each(|x| {
            inside.rect_filled(Rect::from_x_y_ranges(x..=x + 4.0, lane), 0, faint.gamma_multiply(0.6));
        }),
        (Kind::Activity, _) => stripes(14.0).for_each(|x| {
            inside.line_segment([pos2(x, lane.min), pos2(x + 14.0, lane.max)], Stroke::new(1.0, faint));
            inside.line_segment([pos2(x, lane.max), pos2(x + 14.0, lane.min)], Stroke::new(1.0, faint));
        }),
        _ => {}
    }
    painter.extend(points.windows(2).map(|pair| Shape::line_segment([pair[0], pair[1]], Stroke::new(2.0, colour))));
    // The levels are named once for each rail, beside its rise.
    let rise = plan
        .panel()
        .edges_of(signal)
        .filter(|id| plan.panel().edge(*id).direction == Direction::On && lane.span() > 30.0);
    for (id, level) in rise.filter_map(|id| Some((id, plan.panel().edge(id).level?))) {
        let at = pos2(sheet.scale.x_from_time(plan.time(id)), sheet.y(signal.0, plan.panel().height(id)));
        let (offset, anchor) = match plan.panel().height(id) < 0.5 {
            true => (vec2(-3.0, -3.0), Align2::RIGHT_BOTTOM),
            false => (vec2(8.0, 4.0), Align2::LEFT_CENTER),
        };
        painter.text(at + offset, anchor, level, SMALL, colour);
    }
}

/// An analog channel's farthest volts from zero.
fn full_scale(channel: &Channel) -> Option<f32> {
    let Trace::Analog(trace) = &channel.trace else { return None };
    trace.extremes(0..trace.sample_count()).map(|e| if -e.min > e.max { e.min } else { e.max })
}

fn paint_trace(
    painter: &Painter,
    sheet: &Sheet,
    at: usize,
    lane: &Lane,
    line: &[(Time, f32)],
    [colour, canvas]: [Color32; 2],
) {
    let peak = lane.channel.and_then(full_scale).map(|peak| f64::from(peak.abs().max(0.5).copysign(peak)));
    let top = lane.connection.and_then(|connection| connection.file_volts).or(peak).unwrap_or(1.0);
    let turned = lane.connection.is_some_and(|connection| connection.invert) && top > 0.0;
    let height = |value: f32| if turned { 1.0 - f64::from(value) / top } else { f64::from(value) / top };
    let ys: Vec<f32> = line.iter().map(|(_, value)| sheet.y(at, height(*value))).collect();
    let mut points: Vec<Pos2> = Vec::with_capacity(line.len());
    for (index, (time, _)) in line.iter().enumerate() {
        // What stays within the line's own thickness needs no corners.
        let is_level = |y: &f32| points.last().is_some_and(|last| (last.y - y).abs() < 0.6);
        if !is_level(&ys[index]) || !ys.get(index + 1).is_some_and(is_level) {
            points.push(pos2(sheet.scale.x_from_time(*time), ys[index]));
        }
    }
    trace::paint(painter, &points, sheet.lanes[at], colour, canvas.lerp_to_gamma(colour, 0.55));
}

fn paint_gaps(painter: &Painter, sheet: &Sheet, at: usize, channel: &Channel, palette: &Palette) {
    let (gaps, view) = (&channel.gaps, sheet.scale.view());
    let mut next = gaps.partition_point(|gap| gap.end < view.start);
    while let Some(gap) = gaps.get(next).filter(|gap| gap.start <= view.end) {
        let xs = sheet.scale.xs_from_span(*gap).expand(0.5);
        painter.rect_filled(Rect::from_x_y_ranges(xs, sheet.lanes[at].expand(2.0)), 0, palette.control);
        let onward = sheet.scale.time_from_x(xs.max + 1.0);
        next = gaps.partition_point(|gap| gap.end < onward).max(next + 1);
    }
}

/// A dot on each crossing, and a shade over where the true edge may lie.
fn paint_measured_edges(painter: &Painter, scene: &Scene, sheet: &Sheet, palette: &Palette) {
    let Some(timeline) = scene.timeline else { return };
    for (id, time) in scene.panel.edge_ids().filter_map(|id| Some((id, timeline.edge(id).time.ok()?))) {
        let signal = scene.panel.edge(id).signal;
        let xs: Rangef = sheet.scale.xs_from_span(timeline.edge(id).bounds.outermost());
        if xs.span() > 3.0 {
            painter.rect_filled(Rect::from_x_y_ranges(xs, sheet.lanes[signal.0]), 0, palette.text.gamma_multiply(0.1));
        }
        if scene.panel.edge(id).level.is_some() && !timeline.signal(signal).ramp_hidden {
            let at = pos2(sheet.scale.x_from_time(time), sheet.y(signal.0, scene.panel.height(id)));
            painter.circle(at, 3.0, palette.strong, Stroke::new(1.0, palette.canvas));
        }
    }
}
