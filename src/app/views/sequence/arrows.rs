//! A labelled dimension arrow for every row, with the window in which its end may lie.

use std::ops::Range;
use std::sync::Arc;

use eframe::egui::text::{LayoutJob, TextFormat};
use eframe::egui::{Color32, CursorIcon, Galley, Mesh, Painter, Rangef, Rect, Sense, Shape, Stroke, Ui, pos2, vec2};

use super::layout::{LaneLayout, Scale};
use super::{Edges, Pointing, Scene};
use crate::app::theme::{Palette, RADIUS, SMALL};
use crate::app::views::results::explain;
use crate::app::widgets::paint_status;
use crate::check::{Finding, Status, Subject};
use crate::diagram::{ArrowExtent, Lanes, place_arrows};
use crate::panel::{EdgeId, ParameterId};
use crate::time::Time;

/// A window with no limit on one side fades out over this width.
const FADE_WIDTH: f32 = 14.0;
const ICON_WIDTH: f32 = 13.0;
const GAP_BETWEEN_ARROWS: f32 = 6.0;

#[derive(Clone, Copy)]
struct End {
    edge: EdgeId,
    lane: usize,
    x: f32,
    /// If the capture does not show the edge, the arrow only reaches as far as is known.
    is_seen: bool,
}

#[derive(Clone, Copy)]
struct LimitWindow {
    xs: Rangef,
    has_min: bool,
    has_max: bool,
}

pub struct Arrow<'a> {
    finding: &'a Finding,
    from: End,
    to: End,
    window: Option<LimitWindow>,
    label: Arc<Galley>,
    label_xs: Rangef,
    possible_lanes: Range<usize>,
    /// It is drawn below this lane, in this row.
    lane: usize,
    row: usize,
}

fn union(a: Rangef, b: Rangef) -> Rangef {
    Rangef::new(a.min.min(b.min), a.max.max(b.max))
}

impl<'a> Arrow<'a> {
    /// `None` if there is nothing to draw.
    fn new(ui: &Ui, scene: &Scene, order: &Lanes, scale: &Scale, finding: &'a Finding) -> Option<Self> {
        let (Subject::Parameter(id), Some(timeline)) = (finding.subject, scene.timeline) else { return None };
        let (panel, interval) = (scene.panel, scene.panel.interval(id));
        if panel.is_ramp(interval) && timeline.signal(panel.edge(interval.to).signal).ramp_hidden {
            return None;
        }
        let end = |edge: EdgeId| {
            // After a restart, the row's worst case is not at the first on or the last off.
            let moment = finding.ends.map_or(timeline.edge(edge), |ends| ends[usize::from(edge == interval.to)]);
            let (time, is_seen) = (moment.place()?, moment.time.is_ok());
            Some((time, End { edge, lane: order.of_edge(panel, edge)?, x: scale.x_from_time(time), is_seen }))
        };
        let ((start, from), (_, to)) = (end(interval.from)?, end(interval.to)?);
        let xs = Rangef::new(from.x, to.x).as_positive();
        if !(from.is_seen || to.is_seen) || !xs.intersects(scale.pixels) {
            return None;
        }
        let label = label(ui, scene, finding);
        let width = label.size().x + if finding.status == Status::Pass { 0.0 } else { ICON_WIDTH };
        let centred = xs.intersection(scale.pixels).center() - width / 2.0;
        let left = centred.min(scale.pixels.max - width).max(scale.pixels.min);
        let (possible_lanes, lane) = order.above_arrow(panel, interval)?;
        Some(Self {
            finding,
            from,
            to,
            window: if from.is_seen { window(scene, scale, id, start, to.x) } else { None },
            label,
            label_xs: Rangef::new(left, left + width),
            possible_lanes,
            lane,
            row: 0,
        })
    }

    fn xs(&self) -> Rangef {
        Rangef::new(self.from.x, self.to.x).as_positive()
    }

    /// All that it covers, with its label and its window.
    fn extent(&self) -> ArrowExtent {
        let with_label = union(self.xs(), self.label_xs);
        let xs = self.window.map_or(with_label, |window| union(with_label, window.xs)).expand(GAP_BETWEEN_ARROWS / 2.0);
        ArrowExtent {
            left: xs.min.into(),
            right: xs.max.into(),
            lanes: self.possible_lanes.clone(),
            best_lane: self.lane,
        }
    }

    fn y(&self, layout: &LaneLayout) -> f32 {
        layout.arrow_y(self.lane, self.row)
    }

    /// Where the pointer is on it.
    fn area(&self, layout: &LaneLayout) -> Rect {
        let y = self.y(layout);
        Rect::from_x_y_ranges(union(self.xs(), self.label_xs).expand(3.0), y - 17.0..=y + 8.0)
    }
}

fn label(ui: &Ui, scene: &Scene, finding: &Finding) -> Arc<Galley> {
    let palette = Palette::of(ui);
    let (id_colour, value_colour) = match finding.status {
        Status::Pass => (palette.strong, palette.weak),
        status => (palette.status(status), palette.status(status)),
    };
    let mut job = LayoutJob::default();
    job.append(&finding.id, 0.0, TextFormat::simple(SMALL, id_colour));
    job.append(&finding.cells(scene.panel).value, 4.0, TextFormat::simple(SMALL, value_colour));
    ui.painter().layout_job(job)
}

/// A side with no limit reaches a little past the other limit and past the arrow's end.
fn window(scene: &Scene, scale: &Scale, row: ParameterId, start: Time, end_x: f32) -> Option<LimitWindow> {
    let limits = scene.panel.parameter(row).limits().printed();
    let min = limits.low.map(|limit| scale.x_from_time(start + limit));
    let max = limits.high.map(|limit| scale.x_from_time(start + limit));
    let xs = match (min, max) {
        (None, None) => return None,
        (Some(min), Some(max)) => Rangef::new(min, max),
        (Some(min), None) => Rangef::new(min, min.max(end_x) + FADE_WIDTH),
        (None, Some(max)) => Rangef::new(max.min(end_x) - FADE_WIDTH, max),
    };
    Some(LimitWindow { xs, has_min: min.is_some(), has_max: max.is_some() })
}

/// The arrows that are in view.
pub fn list<'a>(ui: &Ui, scene: &Scene<'a>, order: &Lanes, scale: &Scale) -> Vec<Arrow<'a>> {
    scene.findings.iter().filter_map(|finding| Arrow::new(ui, scene, order, scale, finding)).collect()
}

/// Gives each arrow its place. Returns how many rows each lane needs below it.
pub fn give_rows(arrows: &mut [Arrow], lane_count: usize, wanted_rows: usize) -> Vec<usize> {
    let extents: Vec<ArrowExtent> = arrows.iter().map(Arrow::extent).collect();
    let lanes = place_arrows(&extents, lane_count, wanted_rows);
    for (lane, rows) in lanes.iter().enumerate() {
        for (row, indices) in rows.iter().enumerate() {
            for at in indices {
                arrows[*at].lane = lane;
                arrows[*at].row = row;
            }
        }
    }
    lanes.iter().map(Vec::len).collect()
}

/// `held` is the result that a drag is changing.
pub fn show(
    ui: &Ui,
    scene: &Scene,
    layout: &LaneLayout,
    arrows: &[Arrow],
    held: Option<Subject>,
    pointing: &mut Pointing,
) {
    for arrow in arrows {
        let id = ui.scope_id().with(("arrow", &arrow.finding.id));
        let response = ui.interact(arrow.area(layout).intersect(layout.rect), id, Sense::CLICK);
        if response.hovered() {
            pointing.pointed = Some(arrow.finding.subject);
        }
        if response.clicked() {
            pointing.clicked = Some(arrow.finding.subject);
        }
        response.on_hover_cursor(CursorIcon::PointingHand).on_hover_ui(|ui| explain(ui, scene.panel, arrow.finding));
    }
    if scene.edges == Edges::Click {
        scroll_to_lit(ui, scene, layout, arrows);
    }
    let highlighted = held.or(pointing.pointed).or(scene.lit);
    let is_highlighted = |arrow: &Arrow| match (highlighted, arrow.finding.subject) {
        (Some(Subject::Sum(sum)), Subject::Parameter(row)) => scene.panel.totals()[sum].parts.contains(&row),
        (highlighted, subject) => highlighted == Some(subject),
    };
    // All extension lines go first, so that none runs through a label.
    for arrow in arrows {
        paint_extension_lines(ui, scene, layout, arrow, is_highlighted(arrow));
    }
    for arrow in arrows {
        // While a row is dragged, the drag's band shows its window.
        let with_window = held != Some(arrow.finding.subject);
        paint(ui, layout, arrow, is_highlighted(arrow), with_window);
    }
}

/// In an editor, the row that has just been chosen comes into view with both its edges.
fn scroll_to_lit(ui: &Ui, scene: &Scene, layout: &LaneLayout, arrows: &[Arrow]) {
    let lit = arrows.iter().find(|arrow| Some(arrow.finding.subject) == scene.lit);
    let id = lit.map(|arrow| arrow.finding.id.clone());
    let last =
        ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or_default(ui.scope_id().with("lit")), id.clone()));
    if let Some(arrow) = lit.filter(|_| last != id) {
        let mut area = arrow.area(layout);
        for (end, height) in [arrow.from, arrow.to].into_iter().flat_map(|end| [(end, 0.0), (end, 1.0)]) {
            area.extend_with_y(layout.y(end.lane, height));
        }
        ui.scroll_to_rect(area, None);
    }
}

/// From each edge to the arrow.
fn paint_extension_lines(ui: &Ui, scene: &Scene, layout: &LaneLayout, arrow: &Arrow, is_highlighted: bool) {
    let palette = Palette::of(ui);
    let stroke = if is_highlighted {
        Stroke::new(1.2, palette.accent)
    } else {
        Stroke::new(1.0, palette.weak.gamma_multiply(0.45))
    };
    let y = arrow.y(layout);
    for end in [arrow.from, arrow.to].into_iter().filter(|end| end.is_seen) {
        let edge_y = layout.y(end.lane, scene.panel.height(end.edge));
        layout.painter(ui).vline(end.x, edge_y.min(y - 3.0)..=edge_y.max(y + 3.0), stroke);
    }
}

fn paint(ui: &Ui, layout: &LaneLayout, arrow: &Arrow, is_highlighted: bool, with_window: bool) {
    let (palette, painter) = (Palette::of(ui), layout.painter(ui));
    let (y, status) = (arrow.y(layout), arrow.finding.status);
    let label = Rect::from_x_y_ranges(arrow.label_xs, y - 16.0..=y - 3.0);
    if is_highlighted {
        painter.rect_filled(arrow.area(layout), RADIUS, palette.canvas.lerp_to_gamma(palette.accent, 0.2));
    } else {
        painter.rect_filled(label.expand2(vec2(1.0, 0.0)), 2, palette.canvas);
    }
    if with_window && let Some(window) = arrow.window {
        // A dashed line leads from an end that is outside its window back to it.
        let nearest = arrow.to.x.max(window.xs.min).min(window.xs.max);
        let miss = [pos2(arrow.to.x, y + 5.0), pos2(nearest, y + 5.0)];
        painter.extend(Shape::dashed_line(&miss, Stroke::new(1.0, palette.status(status)), 2.0, 3.0));
        paint_window(&painter, window, y, palette.status(Status::Pass));
    }
    let colour = if is_highlighted && status == Status::Pass { palette.accent } else { palette.unless_passing(status) };
    paint_line(&painter, arrow, y, colour);
    if status != Status::Pass {
        paint_status(&painter, label.left_center() + vec2(5.0, 0.0), 4.8, status, palette);
    }
    painter.galley(pos2(label.right() - arrow.label.size().x, label.top()), arrow.label.clone(), palette.text);
}

fn paint_window(painter: &Painter, LimitWindow { xs, has_min, has_max }: LimitWindow, y: f32, colour: Color32) {
    let ys = Rangef::new(y + 3.0, y + 7.0);
    let fill = colour.gamma_multiply(0.4);
    let solid_left = if has_min { xs.min } else { xs.min + FADE_WIDTH };
    let solid_right = if has_max { xs.max } else { xs.max - FADE_WIDTH };
    painter.rect_filled(Rect::from_x_y_ranges(solid_left..=solid_right, ys), 0, fill);
    for (outer, inner, is_limit) in [(xs.min, solid_left, has_min), (xs.max, solid_right, has_max)] {
        if is_limit {
            painter.vline(outer, ys.expand(1.0), Stroke::new(1.5, colour));
            continue;
        }
        let mut fade = Mesh::default();
        for (x, colour) in [(outer, Color32::TRANSPARENT), (inner, fill)] {
            fade.colored_vertex(pos2(x, ys.min), colour);
            fade.colored_vertex(pos2(x, ys.max), colour);
        }
        fade.indices.extend([0, 1, 2, 1, 2, 3]);
        painter.add(fade);
    }
}

/// The heads shrink with a short arrow, and a very short one has none.
fn paint_line(painter: &Painter, arrow: &Arrow, y: f32, colour: Color32) {
    let xs = arrow.xs();
    painter.hline(xs, y, Stroke::new(1.2, colour));
    let head = (xs.span() / 2.5).min(6.0);
    for End { x, .. } in [arrow.from, arrow.to].into_iter().filter(|end| end.is_seen && head > 2.0) {
        let base = if x < xs.center() { x + head } else { x - head };
        painter.add(Shape::convex_polygon(
            vec![pos2(x, y), pos2(base, y - 2.6), pos2(base, y + 2.6)],
            colour,
            Stroke::NONE,
        ));
    }
}
