//! A labelled dimension arrow for every row, with the window in which its end may lie.

use std::ops::Range;
use std::sync::Arc;

use eframe::egui::text::{LayoutJob, TextFormat};
use eframe::egui::{Color32, CursorIcon, Galley, Painter, Rangef, Rect, Sense, Shape, Stroke, Ui, pos2, vec2};

use super::layout::{LaneLayout, Scale};
use super::{Edges, Pointing, Scene, windows};
use crate::app::theme::{Palette, RADIUS, SMALL};
use crate::app::views::results::explain;
use crate::app::widgets::paint_status;
use crate::check::{Finding, Status, Subject};
use crate::diagram::{ArrowExtent, Lanes, LimitWindow, limits_in_brief, place_arrows};
use crate::panel::EdgeId;

/// From an arrow's line up to the top of its label, and to the label's foot.
const LABEL_ABOVE: [f32; 2] = [19.0, 6.0];
/// Within this many points of an edge, the pointer is on it.
const EDGE_REACH: f32 = 6.0;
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

/// What a label says after the row's name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Labels {
    ValueAndLimits,
    /// For an editor, or a crowded diagram. The table beside it has the values, and a row that misses keeps its own.
    Limits,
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
    fn new(ui: &Ui, scene: &Scene, order: &Lanes, scale: &Scale, labels: Labels, finding: &'a Finding) -> Option<Self> {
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
        let ((start_time, from), (end_time, to)) = (end(interval.from)?, end(interval.to)?);
        let xs = Rangef::new(from.x, to.x).as_positive();
        if !(from.is_seen || to.is_seen) || !xs.intersects(scale.pixels) {
            return None;
        }
        let label = label(ui, scene, labels, finding);
        let width = label.size().x + if finding.status == Status::Pass { 0.0 } else { ICON_WIDTH };
        let centred = xs.intersection(scale.pixels).center() - width / 2.0;
        let left = centred.min(scale.pixels.max - width).max(scale.pixels.min);
        let (possible_lanes, lane) = order.above_arrow(panel, interval)?;
        let x_of = |time| f64::from(scale.x_from_time(time));
        let window =
            LimitWindow::new(panel.parameter(id).limits(), [start_time, end_time], windows::FADE_WIDTH.into(), x_of);
        Some(Self {
            finding,
            from,
            to,
            window: window.filter(|_| from.is_seen),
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
        let xs = self.window.map_or(with_label, |window| union(with_label, windows::xs(window)));
        let xs = xs.expand(GAP_BETWEEN_ARROWS / 2.0);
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
        Rect::from_x_y_ranges(
            union(self.xs(), self.label_xs).expand(3.0),
            y - LABEL_ABOVE[0]..=y + windows::HEIGHT / 2.0 + 1.0,
        )
    }

    /// Whether the pointer is on the edge at one of its ends.
    fn is_pointed_at(ui: &Ui, layout: &LaneLayout, end: End) -> bool {
        let area = Rect::from_x_y_ranges(Rangef::point(end.x).expand(EDGE_REACH), layout.lanes[end.lane]);
        end.is_seen && ui.rect_contains_pointer(area.intersect(layout.rect))
    }
}

fn label(ui: &Ui, scene: &Scene, labels: Labels, finding: &Finding) -> Arc<Galley> {
    let palette = Palette::of(ui);
    let (id_colour, value_colour) = match finding.status {
        Status::Pass => (palette.strong, palette.text),
        status => (palette.status(status), palette.status(status)),
    };
    let mut job = LayoutJob::default();
    job.append(&finding.id, 0.0, TextFormat::simple(SMALL, id_colour));
    let limits = limits_in_brief(finding.subject.limits(scene.panel));
    if labels == Labels::ValueAndLimits || finding.status > Status::Unmeasured || limits.is_empty() {
        job.append(&finding.cells(scene.panel).value, 4.0, TextFormat::simple(SMALL, value_colour));
    }
    job.append(&limits, 3.0, TextFormat::simple(SMALL, palette.status(Status::Pass)));
    ui.painter().layout_job(job)
}

/// The arrows that are in view.
pub fn list<'a>(ui: &Ui, scene: &Scene<'a>, order: &Lanes, scale: &Scale, labels: Labels) -> Vec<Arrow<'a>> {
    scene.findings.iter().filter_map(|finding| Arrow::new(ui, scene, order, scale, labels, finding)).collect()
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

/// Finds the row whose arrow the pointer is on, or else whose edge.
pub fn point(ui: &Ui, scene: &Scene, layout: &LaneLayout, arrows: &[Arrow]) -> Pointing {
    let at_end = arrows.iter().find(|arrow| Arrow::is_pointed_at(ui, layout, arrow.to));
    let at_edge = at_end.or_else(|| arrows.iter().find(|arrow| Arrow::is_pointed_at(ui, layout, arrow.from)));
    // A handle that can be dragged says itself which row it would change.
    let at_edge = at_edge.filter(|_| !scene.has_draggable_edges());
    let mut pointing = Pointing { pointed: at_edge.map(|arrow| arrow.finding.subject), ..Pointing::default() };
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
    pointing
}

/// The window and the name of a row, if it has one in view.
pub fn window_of<'a>(arrows: &[Arrow<'a>], subject: Subject) -> Option<(LimitWindow, &'a str)> {
    let arrow = arrows.iter().find(|arrow| arrow.finding.subject == subject)?;
    Some((arrow.window?, &arrow.finding.id))
}

/// `held` is the result that a drag is changing.
pub fn paint_all(
    ui: &Ui,
    scene: &Scene,
    layout: &LaneLayout,
    arrows: &[Arrow],
    highlighted: Option<Subject>,
    held: Option<Subject>,
) {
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
        layout.painter(ui).vline(end.x, edge_y.min(y - 5.0)..=edge_y.max(y + 5.0), stroke);
    }
}

fn paint(ui: &Ui, layout: &LaneLayout, arrow: &Arrow, is_highlighted: bool, with_window: bool) {
    let (palette, painter) = (Palette::of(ui), layout.painter(ui));
    let (y, status) = (arrow.y(layout), arrow.finding.status);
    let label = Rect::from_x_y_ranges(arrow.label_xs, y - LABEL_ABOVE[0]..=y - LABEL_ABOVE[1]);
    if is_highlighted {
        painter.rect_filled(arrow.area(layout), RADIUS, palette.canvas.lerp_to_gamma(palette.accent, 0.2));
    } else {
        painter.rect_filled(label.expand2(vec2(1.0, 0.0)), 2, palette.canvas);
    }
    if with_window && let Some(window) = arrow.window {
        windows::paint_behind_arrow(&painter, palette, window, y);
        // A dashed line leads from an end that is outside its window back to it.
        let miss = [pos2(arrow.to.x, y), pos2(window.nearest(arrow.to.x.into()) as f32, y)];
        painter.extend(Shape::dashed_line(&miss, Stroke::new(1.0, palette.status(status)), 2.0, 3.0));
    }
    let colour = if is_highlighted && status == Status::Pass { palette.accent } else { palette.unless_passing(status) };
    paint_line(&painter, arrow, y, colour);
    if status != Status::Pass {
        paint_status(&painter, label.left_center() + vec2(5.0, 0.0), 4.8, status, palette);
    }
    painter.galley(pos2(label.right() - arrow.label.size().x, label.top()), arrow.label.clone(), palette.text);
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
