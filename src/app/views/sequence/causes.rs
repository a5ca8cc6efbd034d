//! What happened, marked on the trace that shows it.

use eframe::egui::{Align2, Rect, Role, Sense, Ui, pos2, vec2};

use super::Scene;
use super::layout::LaneLayout;
use crate::app::Action;
use crate::app::theme::{Palette, SMALL};
use crate::app::widgets::named;
use crate::check::{Cause, CauseKind, Status};
use crate::diagram::Lanes;

const BADGE_RADIUS: f32 = 8.0;
/// A dropout of microseconds must show at any zoom.
const LEAST_WIDTH: f32 = 6.0;

#[derive(Clone, Copy)]
pub struct CauseMark<'a> {
    pub cause: &'a Cause,
    /// Its number in the list beside the diagram.
    pub number: usize,
    pub status: Status,
}

/// A plain miss has no mark, since its arrow is one.
pub fn show(ui: &Ui, scene: &Scene, layout: &LaneLayout, order: &Lanes, out: &mut Vec<Action>) {
    let (palette, painter) = (Palette::of(ui), layout.painter(ui));
    for (index, CauseMark { cause, number, status }) in scene.causes.iter().enumerate() {
        let Some(lane) = cause.signal.and_then(|signal| order.of_signal(signal)) else { continue };
        let xs = layout.scale.xs_from_span(cause.span);
        let xs = xs.expand(((LEAST_WIDTH - xs.span()) / 2.0).max(0.0)).intersection(layout.rect.x_range());
        if xs.span() <= 0.0 {
            continue;
        }
        let (area, colour) = (Rect::from_x_y_ranges(xs, layout.lanes[lane].expand(3.0)), palette.status(*status));
        let covers_the_cycle = matches!(cause.kind, CauseKind::BadProbe | CauseKind::StaysOff | CauseKind::SupplyOnly);
        painter.rect_filled(area, 2, colour.gamma_multiply(if covers_the_cycle { 0.12 } else { 0.25 }));
        // Beside a narrow mark, so that the badge does not hide the event.
        let x = if xs.span() > 6.0 * BADGE_RADIUS { xs.min + BADGE_RADIUS + 4.0 } else { xs.max + BADGE_RADIUS + 3.0 };
        let centre = pos2(x.min(layout.rect.right() - BADGE_RADIUS), area.center().y);
        painter.circle_filled(centre, BADGE_RADIUS, colour);
        painter.text(centre, Align2::CENTER_CENTER, number, SMALL, palette.canvas);
        let badge = Rect::from_center_size(centre, vec2(2.0, 2.0) * BADGE_RADIUS);
        let target = if covers_the_cycle { badge } else { badge.union(area) };
        let response = ui.interact(target, ui.scope_id().with(("cause", index)), Sense::CLICK);
        if named(response, Role::Button, &format!("Mark {number}")).on_hover_text(&cause.text).clicked() {
            out.push(Action::ShowPlace(cause.cycle, cause.surroundings()));
        }
    }
}
