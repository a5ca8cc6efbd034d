//! A drag in progress: how the pointer's place becomes a time, and the band that shows where the edge may land.
//!
//! On the compressed axis, moving an edge changes the scale around it. So the pointer moves along an axis of its own,
//! which is fixed when the drag starts, and everything after the edge slides along without changing its shape.

use eframe::egui::{Align2, Rangef, Rect, Stroke, Ui, pos2};

use super::Scene;
use super::layout::{LaneLayout, Scale};
use crate::app::theme::{Palette, SMALL};
use crate::check::{Band, Status};
use crate::diagram::Alignment;
use crate::panel::{Interval, ParameterId, TICK};
use crate::plan::{Drag, Plan};
use crate::time::Time;

/// Within this many points of a limit, an edge snaps to it.
const SNAP: f32 = 4.0;
/// Values are rounded to about the time that this many points stand for.
const POINTS_PER_STEP: f32 = 1.5;
/// To the right of its start, a drag is no finer than in a stretch of this length. Otherwise a short wait could not be
/// made long in one drag.
const FINEST_FOR_A_WAIT: Time = Time::ms(15);
const FINEST_FOR_A_RAMP: Time = Time::ms(3);
const FINEST_FOR_A_PULSE: Time = Time::ms(1);

pub struct Dragging {
    pub drag: Drag,
    /// The row that the drag is about. Its value is kept round.
    pub parameter: Option<ParameterId>,
    /// The rows of arrows at the start. Lanes must not move away from under the pointer.
    pub rows: Vec<usize>,
    /// Also as it was at the start.
    pub alignment: Alignment,
    band: Band,
    start_scale: Scale,
    /// What the pointer moves along.
    pointer_scale: Scale,
    /// Whether everything after the edge slides with it.
    slides: bool,
    /// A whole ramp follows the pointer with its foot. This is from there to the dragged edge's time in the plan.
    offset: Time,
    /// The same on the screen.
    offset_x: f32,
    /// How far beside the edge the button was pressed.
    press_offset_x: f32,
}

impl Dragging {
    pub fn new(scene: &Scene, layout: &LaneLayout, drag: Drag, alignment: Alignment, press_x: f32) -> Self {
        let (plan, panel, edge) = (&drag.start, scene.panel, drag.edge);
        let shown_at = plan.time(edge) + alignment.shift(panel, edge);
        let moves_whole_ramp = panel.edges_with(edge).all(|to| drag.slope(Interval { from: edge, to }) == 0);
        let slides = scene.capture.is_none() && (panel.edge(edge).next || drag.slope(panel.cycle()) > 0);
        // With its foot at the pointer, a ramp moves at the scale of the wait before it.
        let follows_pointer = if slides && moves_whole_ramp { plan.switch_time(edge) } else { shown_at };
        let parameter = parameter_of(&drag);
        let start_scale = layout.scale.clone();
        let mut pointer_scale = start_scale.clone();
        if slides {
            let is_pulse = parameter
                .is_some_and(|id| panel.edge(panel.interval(id).from).signal == panel.edge(edge).signal)
                && panel.edge(edge).nth.is_some();
            let finest = match (is_pulse, moves_whole_ramp) {
                (true, _) => FINEST_FOR_A_PULSE,
                (false, true) => FINEST_FOR_A_WAIT,
                (false, false) => FINEST_FOR_A_RAMP,
            };
            pointer_scale.axis = start_scale.axis.continued_from(follows_pointer, finest);
        }
        let edge_x = start_scale.x_from_time(shown_at);
        Self {
            band: Band::of(&drag),
            parameter,
            rows: layout.rows.clone(),
            offset: plan.time(edge) - follows_pointer,
            offset_x: edge_x - start_scale.x_from_time(follows_pointer),
            press_offset_x: press_x - edge_x,
            alignment,
            start_scale,
            pointer_scale,
            slides,
            drag,
        }
    }

    /// The scale on which to draw the plan as it is now.
    pub fn scale_for(&self, plan: &Plan) -> Scale {
        let mut scale = self.start_scale.clone();
        if self.slides && plan.panel() == self.drag.start.panel() {
            let now = plan.time(self.drag.edge) - self.offset;
            let at_start = self.drag.start.time(self.drag.edge) - self.offset;
            scale.axis = self.pointer_scale.axis.joined(now, &self.start_scale.axis, at_start);
        }
        scale
    }

    fn x_from_time(&self, time: Time) -> f32 {
        self.pointer_scale.x_from_time(time - self.offset) + self.offset_x
    }

    fn time_from_x(&self, x: f32) -> Time {
        self.pointer_scale.time_from_x(x - self.offset_x) + self.offset
    }

    /// With `snap`, the edge goes to a limit that is near, or else to where its row has a round value.
    pub fn time_from_pointer(&self, pointer_x: f32, snap: bool) -> Time {
        let x = pointer_x - self.press_offset_x;
        let mut step = TICK;
        if snap {
            let distance = |time: &Time| (self.x_from_time(*time) - x).abs();
            let near_limits = self.band.limits.iter().copied().filter(|limit| distance(limit) < SNAP);
            if let Some(limit) = near_limits.min_by(|a, b| distance(a).total_cmp(&distance(b))) {
                return limit;
            }
            let half = POINTS_PER_STEP / 2.0;
            step = (self.time_from_x(x + half) - self.time_from_x(x - half)).round_step().max(TICK);
        }
        let plan = &self.drag.start;
        let row_is_zero_at = match self.parameter {
            Some(id) => plan.time(self.drag.edge) - plan.value(id) * self.drag.slope(plan.panel().interval(id)),
            None => Time::ZERO,
        };
        row_is_zero_at + (self.time_from_x(x) - row_is_zero_at).round_to(step)
    }

    pub fn paint_band(&self, ui: &Ui, layout: &LaneLayout, lane: usize) {
        let (palette, painter) = (Palette::of(ui), layout.painter(ui));
        let top = layout.visible_top(ui) + 2.0;
        for (zone, status) in &self.band.zones {
            let words = match status {
                Status::Fail => continue,
                Status::Pass => "passes",
                Status::Waived => "fallback only",
                Status::Marginal | Status::Unmeasured => "within tolerance",
            };
            let (span, colour) = (zone.outermost(), palette.status(*status));
            let xs = Rangef::new(self.x_from_time(span.start), self.x_from_time(span.end));
            painter.rect_filled(Rect::from_x_y_ranges(xs, layout.rect.y_range()), 0, colour.gamma_multiply(0.08));
            painter.rect_filled(
                Rect::from_x_y_ranges(xs, layout.lanes[lane].expand(4.0)),
                0,
                colour.gamma_multiply(0.3),
            );
            for x in [xs.min, xs.max] {
                painter.vline(x, layout.rect.y_range(), Stroke::new(1.0, colour.gamma_multiply(0.7)));
            }
            // The words of a narrow zone must not cover those of the passing one. They go left of it, or a line lower.
            let is_before_passing = zone.high.is_some()
                && self.band.zones.iter().any(|(other, status)| *status == Status::Pass && other.low >= zone.high);
            if is_before_passing {
                painter.text(pos2(xs.max - 4.0, top), Align2::RIGHT_TOP, words, SMALL, colour);
            } else {
                let y = if *status == Status::Pass { top } else { top + 11.0 };
                painter.text(pos2(xs.min.max(layout.rect.left()) + 4.0, y), Align2::LEFT_TOP, words, SMALL, colour);
            }
        }
    }
}

/// Of the rows that a drag changes: one that ends at its edge, or else one that starts there, or else any.
pub fn parameter_of(drag: &Drag) -> Option<ParameterId> {
    let panel = drag.start.panel();
    let changed = panel.parameter_ids().filter(|id| drag.slope(panel.interval(*id)) != 0);
    changed.min_by_key(|id| (panel.interval(*id).to != drag.edge, panel.interval(*id).from != drag.edge))
}
