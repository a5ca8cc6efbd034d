//! Dragging a plan's edges, with the band that shows where they may land.

use eframe::egui::{Align2, CursorIcon, EventFilter, Key, Rangef, Rect, Response, Role, Sense, Stroke, Ui, pos2, vec2};

use super::sheet::{Scale, Sheet};
use super::{Diagram, Edges, Pointing, Scene};
use crate::app::Action;
use crate::app::theme::{Palette, SMALL};
use crate::app::widgets::{named, nudge};
use crate::check::{Band, Status, Subject};
use crate::panel::{Direction, EdgeId, ParameterId, TICK};
use crate::plan::{Drag, Plan};
use crate::time::Time;

/// Within this many points of a limit, an edge snaps to it.
const SNAP: f32 = 4.0;

pub struct Dragging {
    drag: Drag,
    band: Band,
    /// The parameter that the drag is about, whose value is kept round.
    pub parameter: Option<ParameterId>,
    /// The rows of arrows at the start. Lanes must not slide from under the pointer.
    pub rows: Vec<usize>,
    shifts: [Time; 2],
    start_scale: Scale,
    /// What the pointer moves along.
    pointer_scale: Scale,
    /// From the time that follows the pointer to the edge's time in the plan, and the same on the screen.
    lead: Time,
    lead_x: f32,
    grab_x: f32,
    /// What is later keeps its shape on the screen, and slides.
    slides: bool,
}

impl Dragging {
    fn new(scene: &Scene, sheet: &Sheet, drag: Drag, shifts: [Time; 2], press_x: f32) -> Self {
        let (plan, panel, edge) = (&drag.start, scene.panel, drag.edge);
        let shift = shift_of(scene, edge, shifts);
        let ramp = panel.ramp(panel.edge(edge).signal, panel.edge(edge).direction);
        let is_whole = drag.slope(ramp) == 0;
        let slides = scene.capture.is_none() && (panel.edge(edge).next || drag.slope(panel.cycle()) > 0);
        // A whole ramp is led by its foot, so that it moves at the scale of the wait before it.
        let pivot = if slides && is_whole { plan.switch_time(edge) } else { plan.time(edge) + shift };
        let start_scale = sheet.scale.clone();
        let mut pointer_scale = start_scale.clone();
        if slides {
            pointer_scale.axis = start_scale.axis.continued_from(pivot, Time::ms(if is_whole { 15 } else { 3 }));
        }
        let edge_x = start_scale.x_from_time(plan.time(edge) + shift);
        Self {
            band: Band::of(&drag),
            parameter: parameter_of(&drag),
            rows: sheet.rows.clone(),
            lead: plan.time(edge) - pivot,
            lead_x: edge_x - start_scale.x_from_time(pivot),
            grab_x: press_x - edge_x,
            shifts,
            start_scale,
            pointer_scale,
            slides,
            drag,
        }
    }

    pub fn scale_for(&self, plan: &Plan) -> Scale {
        let mut scale = self.start_scale.clone();
        if self.slides && plan.panel() == self.drag.start.panel() {
            let [now, then] = [plan, &self.drag.start].map(|plan| plan.time(self.drag.edge) - self.lead);
            scale.axis = self.pointer_scale.axis.spliced(now, &self.start_scale.axis, then);
        }
        scale
    }

    fn x_from_time(&self, time: Time) -> f32 {
        self.pointer_scale.x_from_time(time - self.lead) + self.lead_x
    }

    fn time_from_pointer(&self, pointer_x: f32, snap: bool) -> Time {
        let x = pointer_x - self.grab_x;
        let time_at = |x: f32| self.pointer_scale.time_from_x(x - self.lead_x) + self.lead;
        let distance = |time: &Time| (self.x_from_time(*time) - x).abs();
        let limit = self
            .band
            .limits
            .iter()
            .copied()
            .filter(|limit| distance(limit) < SNAP)
            .min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let (plan, edge) = (&self.drag.start, self.drag.edge);
        // The time of the edge at which the parameter would be zero.
        let zero = self
            .parameter
            .map_or(Time::ZERO, |id| plan.time(edge) - plan.value(id) * self.drag.slope(plan.panel().interval(id)));
        let step = if snap { (time_at(x + 0.75) - time_at(x - 0.75)).round_step().max(TICK) } else { TICK };
        limit.filter(|_| snap).unwrap_or(zero + (time_at(x) - zero).round_to(step))
    }

    pub fn paint_band(&self, ui: &Ui, sheet: &Sheet) {
        let (palette, painter) = (Palette::of(ui), sheet.painter(ui));
        let lane = sheet.lanes[self.drag.start.panel().edge(self.drag.edge).signal.0];
        let top = sheet.rect.top().max(ui.clip_rect().top());
        for (zone, status) in self.band.zones.iter().filter(|(_, status)| *status != Status::Fail) {
            let (span, colour) = (zone.outermost(), palette.status(*status));
            let xs = Rangef::new(self.x_from_time(span.start), self.x_from_time(span.end));
            painter.rect_filled(Rect::from_x_y_ranges(xs, sheet.rect.y_range()), 0, colour.gamma_multiply(0.08));
            painter.rect_filled(Rect::from_x_y_ranges(xs, lane.expand(4.0)), 0, colour.gamma_multiply(0.3));
            painter.vline(xs.min, sheet.rect.y_range(), Stroke::new(1.0, colour.gamma_multiply(0.7)));
            painter.vline(xs.max, sheet.rect.y_range(), Stroke::new(1.0, colour.gamma_multiply(0.7)));
            // A narrow band's words go outward, away from the passing one.
            let passing_is_later = self
                .band
                .zones
                .iter()
                .any(|(other, status)| *status == Status::Pass && other.low >= zone.high && zone.high.is_some());
            let words = match status {
                Status::Pass => "passes",
                Status::Waived => "fallback only",
                _ => "within tolerance",
            };
            let (x, anchor) = if passing_is_later {
                (xs.max - 4.0, Align2::RIGHT_TOP)
            } else {
                (xs.min.max(sheet.rect.left()) + 4.0, Align2::LEFT_TOP)
            };
            let row = if *status == Status::Pass || passing_is_later { 0.0 } else { 11.0 };
            painter.text(pos2(x, top + 2.0 + row), anchor, words, SMALL, colour);
        }
    }
}

/// Of the parameters that a drag changes, one that ends at its edge, or else any.
fn parameter_of(drag: &Drag) -> Option<ParameterId> {
    let panel = drag.start.panel();
    let changed = panel.parameter_ids().filter(|id| drag.slope(panel.interval(*id)) != 0);
    changed.min_by_key(|id| (panel.interval(*id).to != drag.edge, panel.interval(*id).from != drag.edge))
}

fn shift_of(scene: &Scene, edge: EdgeId, shifts: [Time; 2]) -> Time {
    let edge = scene.panel.edge(edge);
    shifts[usize::from(edge.next || edge.direction == Direction::Off)]
}

impl Diagram {
    /// What lays a plan's power-on and power-off over a capture's: the supply's edges are made to meet.
    pub(super) fn plan_shifts(&self, scene: &Scene) -> [Time; 2] {
        let (None, Some(plan), Some(timeline), Some(_)) = (&self.dragging, scene.plan, scene.timeline, scene.capture)
        else {
            return self.dragging.as_ref().map(|dragging| dragging.shifts).unwrap_or_default();
        };
        let shift = |direction| {
            let ramp = scene.panel.ramp(scene.panel.supply(), direction);
            let hidden =
                if timeline.signal(scene.panel.supply()).ramp_hidden { plan.length(ramp) / 2 } else { Time::ZERO };
            Some(timeline.edge(ramp.from).time.ok()? - plan.time(ramp.from) - hidden)
        };
        let [on, off] = Direction::BOTH.map(shift);
        let on = on.or(off).unwrap_or(timeline.span.start);
        [on, off.unwrap_or(on)]
    }

    pub(super) fn show_handles(
        &mut self,
        ui: &Ui,
        scene: &Scene,
        sheet: &Sheet,
        pointing: &mut Pointing,
        out: &mut Vec<Action>,
    ) {
        let Some(plan) = scene.plan.filter(|_| scene.timeline.is_some()) else { return self.dragging = None };
        let (palette, painter, shifts) = (Palette::of(ui), sheet.painter(ui), self.plan_shifts(scene));
        let mut edges: Vec<EdgeId> = scene.panel.edge_ids().collect();
        // The Tab key goes through them as time does.
        edges.sort_by_key(|id| plan.time(*id));
        let mut still_dragging = false;
        for id in edges {
            let (edge, name) = (scene.panel.edge(id), scene.panel.edge_name(id).to_string());
            let centre = pos2(
                sheet.scale.x_from_time(plan.time(id) + shift_of(scene, id, shifts)),
                sheet.y(edge.signal.0, scene.panel.height(id)),
            );
            let held = self.dragging.as_ref().is_some_and(|dragging| dragging.drag.edge == id);
            if !sheet.rect.x_range().contains(centre.x) && !held {
                continue;
            }
            let tall = sheet.lanes[edge.signal.0].span() * if edge.level.is_some() { 0.6 } else { 1.0 };
            let sense = if scene.edges == Edges::Drag { Sense::drag() } else { Sense::click() };
            let response = named(
                ui.interact(
                    Rect::from_center_size(centre, vec2(15.0, tall)),
                    ui.scope_id().with(("edge", id.0)),
                    sense,
                ),
                Role::Button,
                &name,
            );
            if std::mem::take(&mut self.takes_keyboard) {
                response.request_focus();
            }
            let active = response.hovered() || response.has_focus() || held || scene.marked.contains(&id);
            let (radius, fill) = if active { (6.0, palette.accent) } else { (4.0, palette.canvas) };
            painter.circle(
                centre,
                radius,
                fill,
                Stroke::new(1.8, if active { palette.strong } else { palette.lane(edge.signal.0) }),
            );

            if scene.edges == Edges::Click {
                pointing.clicked_edge = response.clicked().then_some(id).or(pointing.clicked_edge);
                response.on_hover_cursor(CursorIcon::PointingHand).on_hover_text(name);
                continue;
            }
            if response.drag_started() {
                let (alone, press) =
                    ui.input(|input| (input.modifiers.shift || input.modifiers.alt, input.pointer.press_origin()));
                self.dragging =
                    Some(Dragging::new(scene, sheet, Drag::new(plan, id, alone), shifts, press.unwrap_or(centre).x));
                out.push(Action::EndGesture);
            }
            still_dragging |= self.follow_pointer(ui, &response, out);
            if response.hovered() || response.has_focus() || held {
                let parameter = self
                    .dragging
                    .as_ref()
                    .map_or_else(|| parameter_of(&Drag::new(plan, id, false)), |dragging| dragging.parameter);
                pointing.pointed = parameter.map(Subject::Parameter);
            }
            follow_keys(ui, &response, plan, id, out);
            if self.dragging.is_none() {
                response
                    .on_hover_cursor(CursorIcon::ResizeHorizontal)
                    .on_hover_text(format!("{name}\nDrag it. With Shift, it moves alone."));
            }
        }
        if !still_dragging && let Some(dragging) = self.dragging.take() {
            if ui.input(|input| input.key_pressed(Key::Escape)) {
                out.push(Action::EditPlan(
                    dragging.drag.start,
                    Some(ui.scope_id().with(("edge", dragging.drag.edge.0))),
                ));
            }
            out.push(Action::EndGesture);
        }
    }

    fn follow_pointer(&self, ui: &Ui, response: &Response, out: &mut Vec<Action>) -> bool {
        let Some((dragging, pointer)) =
            self.dragging.as_ref().zip(response.interact_pointer_pos()).filter(|_| response.dragged())
        else {
            return false;
        };
        ui.set_cursor_icon(CursorIcon::ResizeHorizontal);
        // A click that does not move must not round a typed value.
        if response.drag_delta().x != 0.0 {
            let time = dragging.time_from_pointer(pointer.x, !ui.input(|input| input.modifiers.command));
            out.push(Action::EditPlan(dragging.drag.plan_at(time), Some(response.id)));
        }
        true
    }
}

fn follow_keys(ui: &Ui, response: &Response, plan: &Plan, edge: EdgeId, out: &mut Vec<Action>) {
    if response.has_focus() {
        ui.memory_mut(|memory| {
            memory.set_focus_lock_filter(response.id, EventFilter { horizontal_arrows: true, ..EventFilter::default() })
        });
        let moved = nudge(ui, Key::ArrowLeft, Key::ArrowRight)
            .map(|by| Drag::new(plan, edge, false).plan_at(plan.time(edge) + by));
        out.extend(moved.map(|plan| Action::EditPlan(plan, Some(response.id))));
    }
}
