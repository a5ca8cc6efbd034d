//! A plan's tolerances, name and notes.

use eframe::egui::{DragValue, Grid, TextEdit, Ui};

use super::{buttons, is_new};
use crate::app::Action;
use crate::app::widgets::{labelled, time_field};
use crate::plan::{Plan, Tolerance};
use crate::time::Time;

pub fn show(ui: &mut Ui, old: &Plan, out: &mut Vec<Action>) -> bool {
    let mut plan = old.clone();
    ui.weak("With tolerances, each margin is the worst case. Fix and Fastest plan leave room for them.");
    Grid::new("tolerances").spacing([12.0, 8.0]).show(ui, |ui| {
        ui.label("Each software delay may run late by");
        let (field, late) = time_field(ui, "Late by", plan.tolerance.late, 70.0);
        if is_new(ui) {
            field.request_focus();
        }
        if let Some(late) = late {
            plan.tolerance.late = late.clamp(Time::ZERO, Tolerance::MOST_LATE);
        }
        ui.end_row();
        ui.label("Each ramp may vary by");
        labelled(
            ui.add(
                DragValue::new(&mut plan.tolerance.ramp_percent).range(0..=Tolerance::MOST_RAMP_PERCENT).suffix(" %"),
            ),
            "Ramp variation",
        );
        ui.end_row();
    });
    ui.separator();
    labelled(
        ui.add(
            TextEdit::singleline(&mut plan.name)
                .hint_text("The board or product")
                .char_limit(200)
                .desired_width(f32::INFINITY),
        ),
        "Name",
    );
    labelled(
        ui.add(
            TextEdit::multiline(&mut plan.notes)
                .hint_text("Notes. They go into the exports too")
                .char_limit(20_000)
                .desired_width(f32::INFINITY),
        ),
        "Notes",
    );
    if plan != *old {
        out.push(Action::EditPlan(plan, Some(ui.scope_id())));
    }
    buttons(ui, &["Done"]).is_none()
}
