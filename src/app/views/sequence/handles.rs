//! The handle on each of a plan's edges. It is dragged, moved with the keys, or clicked in the editor.

use eframe::egui::{CursorIcon, EventFilter, Id, Key, Pos2, Rect, Response, Role, Sense, Stroke, Ui, pos2, vec2};

use super::dragging::{Dragging, parameter_of};
use super::lanes::Lane;
use super::layout::LaneLayout;
use super::{Diagram, Edges, Pointing, Scene};
use crate::app::Action;
use crate::app::theme::Palette;
use crate::app::widgets::{named, nudge};
use crate::check::Subject;
use crate::diagram::{Alignment, Lanes, is_marked};
use crate::panel::EdgeId;
use crate::plan::{Drag, Plan};

/// The width in which the pointer takes hold of a handle.
const GRIP_WIDTH: f32 = 15.0;
/// The points of one ramp lie above each other, so each takes only this share of the lane's height.
const GRIP_SHARE_ON_RAMP: f32 = 0.6;

struct Handle {
    edge: EdgeId,
    lane: usize,
    centre: Pos2,
}

/// The handles that are in view, in order of time. That is the order in which the Tab key visits them.
fn handles(plan: &Plan, layout: &LaneLayout, order: &Lanes, alignment: Alignment, held: Option<EdgeId>) -> Vec<Handle> {
    let panel = plan.panel();
    let mut handles = Vec::new();
    for edge in panel.edge_ids().filter(|edge| is_marked(panel, *edge)) {
        let Some(lane) = order.of_edge(panel, edge) else { continue };
        let x = layout.scale.x_from_time(plan.time(edge) + alignment.shift(panel, edge));
        if layout.rect.x_range().contains(x) || held == Some(edge) {
            handles.push(Handle { edge, lane, centre: pos2(x, layout.y(lane, panel.height(edge))) });
        }
    }
    handles.sort_by_key(|handle| plan.time(handle.edge));
    handles
}

fn id_of(ui: &Ui, edge: EdgeId) -> Id {
    ui.scope_id().with(("edge", edge.0))
}

impl Diagram {
    pub(super) fn alignment(&self, scene: &Scene) -> Alignment {
        match (&self.dragging, scene.plan, scene.timeline, scene.capture) {
            (Some(dragging), ..) => dragging.alignment,
            (None, Some(plan), Some(captured), Some(_)) => Alignment::new(plan, captured),
            _ => Alignment::default(),
        }
    }

    pub(super) fn show_handles(
        &mut self,
        ui: &Ui,
        scene: &Scene,
        layout: &LaneLayout,
        (order, lanes): (&Lanes, &[Lane]),
        pointing: &mut Pointing,
        out: &mut Vec<Action>,
    ) {
        let (Some(plan), Some(_)) = (scene.plan, scene.timeline) else {
            self.dragging = None;
            return;
        };
        let alignment = self.alignment(scene);
        let held = self.dragging.as_ref().map(|dragging| dragging.drag.edge);
        let mut is_still_dragging = false;
        for handle in handles(plan, layout, order, alignment, held) {
            let edge = handle.edge;
            let name = scene.panel.edge_name(edge).to_string();
            let response = named(interact(ui, scene, layout, &handle), Role::Button, &name);
            if std::mem::take(&mut self.takes_keyboard) {
                response.request_focus();
            }
            let is_active = response.hovered() || response.has_focus() || held == Some(edge);
            paint(ui, layout, &handle, &lanes[handle.lane], is_active || scene.marked.contains(&edge));

            if scene.edges == Edges::Click {
                if response.clicked() {
                    pointing.clicked_edge = Some(edge);
                }
                response.on_hover_cursor(CursorIcon::PointingHand).on_hover_text(name);
                continue;
            }
            if response.drag_started() {
                let alone = ui.input(|input| input.modifiers.shift || input.modifiers.alt);
                let press = ui.input(|input| input.pointer.press_origin()).unwrap_or(handle.centre);
                self.dragging = Some(Dragging::new(scene, layout, Drag::new(plan, edge, alone), alignment, press.x));
                out.push(Action::EndGesture);
            }
            is_still_dragging |= self.follow_pointer(ui, &response, out);
            follow_keys(ui, &response, plan, edge, out);
            if is_active {
                let parameter = match &self.dragging {
                    Some(dragging) => dragging.parameter,
                    None => parameter_of(&Drag::new(plan, edge, false)),
                };
                pointing.pointed = parameter.map(Subject::Parameter);
            }
            if self.dragging.is_none() {
                response.on_hover_cursor(CursorIcon::ResizeHorizontal).on_hover_text(tooltip(scene, edge, &name));
            }
        }
        if !is_still_dragging {
            self.end_drag(ui, out);
        }
    }

    /// Returns whether this handle is being dragged.
    fn follow_pointer(&self, ui: &Ui, response: &Response, out: &mut Vec<Action>) -> bool {
        let (Some(dragging), Some(pointer), true) =
            (&self.dragging, response.interact_pointer_pos(), response.dragged())
        else {
            return false;
        };
        ui.set_cursor_icon(CursorIcon::ResizeHorizontal);
        // A click that does not move must not round a typed value.
        if response.drag_delta().x != 0.0 {
            let snap = !ui.input(|input| input.modifiers.command);
            let plan = dragging.drag.plan_at(dragging.time_from_pointer(pointer.x, snap));
            out.push(Action::EditPlan(plan, Some(response.id)));
        }
        true
    }

    /// Esc puts the plan back as it was.
    fn end_drag(&mut self, ui: &Ui, out: &mut Vec<Action>) {
        let Some(Dragging { drag, .. }) = self.dragging.take() else { return };
        if ui.input(|input| input.key_pressed(Key::Escape)) {
            out.push(Action::EditPlan(drag.start, Some(id_of(ui, drag.edge))));
        }
        out.push(Action::EndGesture);
    }
}

fn interact(ui: &Ui, scene: &Scene, layout: &LaneLayout, handle: &Handle) -> Response {
    let share = if scene.panel.edge(handle.edge).level.is_some() { GRIP_SHARE_ON_RAMP } else { 1.0 };
    let grip = Rect::from_center_size(handle.centre, vec2(GRIP_WIDTH, layout.lanes[handle.lane].span() * share));
    let sense = if scene.edges == Edges::Drag { Sense::drag() } else { Sense::click() };
    ui.interact(grip, id_of(ui, handle.edge), sense)
}

fn paint(ui: &Ui, layout: &LaneLayout, handle: &Handle, lane: &Lane, is_active: bool) {
    let (palette, painter) = (Palette::of(ui), layout.painter(ui));
    if is_active {
        painter.circle(handle.centre, 6.0, palette.accent, Stroke::new(1.8, palette.strong));
    } else {
        let radius = (layout.lanes[handle.lane].span() / 6.0).clamp(3.0, 4.0);
        painter.circle(handle.centre, radius, palette.canvas, Stroke::new(1.8, lane.colour(handle.lane, palette)));
    }
}

fn tooltip(scene: &Scene, edge: EdgeId, name: &str) -> String {
    let id = scene.panel.edge(edge).signal;
    let code = scene.panel.signal(id).code.map(|code| format!(" (0x{code:02X})")).unwrap_or_default();
    if scene.panel.is_driven_by_panel(id) {
        format!("{name}\nThe panel decides when this happens. Drag it to how long the plan waits for it.")
    } else {
        format!("{name}{code}\nDrag it. With Shift, it moves alone.")
    }
}

fn follow_keys(ui: &Ui, response: &Response, plan: &Plan, edge: EdgeId, out: &mut Vec<Action>) {
    if !response.has_focus() {
        return;
    }
    let keeps_arrow_keys = EventFilter { horizontal_arrows: true, ..EventFilter::default() };
    ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, keeps_arrow_keys));
    if let Some(step) = nudge(ui, Key::ArrowLeft, Key::ArrowRight) {
        out.push(Action::EditPlan(Drag::new(plan, edge, false).plan_at(plan.time(edge) + step), Some(response.id)));
    }
}
