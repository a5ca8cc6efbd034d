//! A fallback sum, live: its parts stacked against the threshold.

use eframe::egui::{
    self, Align, Align2, Frame, Label, Layout, Rect, RichText, ScrollArea, Sense, Stroke, Ui, pos2, vec2,
};

use super::results::{Focus, cell};
use crate::app::theme::{Palette, SMALL};
use crate::app::widgets::{card, is_low, named};
use crate::check::{Fallback, Finding, Report, Status, Subject};
use crate::panel::{Panel, Total};
use crate::time::Time;

/// The bar reaches at least this many times as far as the limit.
const REACH_PAST_LIMIT: f64 = 1.4;
const LIMIT_LABEL_HEIGHT: f32 = 16.0;
/// Many sums scroll rather than take more of the height from the table.
const MOST_HEIGHT_SHARE: f32 = 0.45;

pub fn is_any_needed(panel: &Panel, report: &Report, cycle: usize) -> bool {
    let mut fallbacks = (0..panel.totals().len()).filter(|at| panel.totals()[*at].fallback);
    fallbacks.any(|at| !matches!(Fallback::of(panel, report, at, cycle), Fallback::NotNeeded | Fallback::Unmeasured))
}

/// Below the table, and not in its scrolling part, so that the bar stays in sight during a drag.
pub fn show_at_foot(ui: &mut Ui, panel: &Panel, report: &Report, cycle: usize, focus: &mut Focus) {
    let most_height = ui.available_height() * MOST_HEIGHT_SHARE;
    let foot = egui::Panel::bottom("fallback").frame(Frame::NONE).show_separator_line(false).resizable(false);
    foot.min_size(0.0).show(ui, |ui| {
        ScrollArea::vertical().max_height(most_height).min_scrolled_height(most_height).show(ui, |ui| {
            for at in (0..panel.totals().len()).filter(|at| panel.totals()[*at].fallback) {
                ui.add_space(4.0);
                let shown = ui.scope(|ui| show(ui, panel, report, cycle, at));
                focus.point_at(shown.response.contains_pointer().then_some(Subject::Sum(at)));
            }
        });
    });
}

fn show(ui: &mut Ui, panel: &Panel, report: &Report, cycle: usize, at: usize) {
    let (palette, total) = (Palette::of(ui), &panel.totals()[at]);
    let Some(sum) = report.find(Subject::Sum(at), cycle) else { return };
    let (words, status) = match Fallback::of(panel, report, at, cycle) {
        Fallback::NotNeeded => ("Fallback not needed", Status::Unmeasured),
        Fallback::Covers if !total.caution.is_empty() => ("Covered, with a caution", Status::Waived),
        Fallback::Covers => ("Fallback covers the miss", Status::Waived),
        Fallback::Fails => ("Fallback fails", Status::Fail),
        Fallback::Open => ("Fallback may not cover the miss", Status::Marginal),
        Fallback::Unmeasured => ("Fallback not measured", Status::Unmeasured),
    };
    let parts: Vec<_> = total.parts.iter().filter_map(|id| report.find(Subject::Parameter(*id), cycle)).collect();
    card(ui, palette.status(status), |ui| {
        ui.spacing_mut().interact_size.y = 16.0;
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.horizontal(|ui| {
            let value = sum.cells(panel).value;
            ui.strong(if value.is_empty() { total.id.clone() } else { format!("{} = {value}", total.id) });
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.add(Label::new(RichText::new(words).color(palette.status(status))).truncate())
            });
        });
        if parts.iter().any(|part| part.value.is_some()) {
            bar(ui, panel, total, &parts);
        }
    });
}

/// In a low window the bar is thinner, and the table alone gives the limit's figure.
fn bar(ui: &mut Ui, panel: &Panel, total: &Total, parts: &[&Finding]) {
    let palette = Palette::of(ui);
    let (bar_height, label_height) = if is_low(ui) { (13.0, 0.0) } else { (18.0, LIMIT_LABEL_HEIGHT) };
    let (area, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), 4.0 + bar_height + label_height), Sense::hover());
    let response = named(response, egui::Role::Image, &format!("Bar of {}", total.id));
    response.on_hover_text(format!(
        "If one of them misses its own limit, their sum must be {}. {}",
        total.limits, total.caution
    ));
    let ends = parts.iter().scan(Time::ZERO, |end, part| {
        *end += part.value.unwrap_or_default();
        Some(*end)
    });
    let ends: Vec<Time> = [Time::ZERO].into_iter().chain(ends).collect();
    let limits = [total.limits.min, total.limits.max];
    let reach = || ends.iter().copied().chain(limits.iter().flatten().map(|limit| limit.time.scaled(REACH_PAST_LIMIT)));
    let (least, most) = (reach().min().unwrap_or_default(), reach().max().unwrap_or_default());
    let x = |time: Time| area.left() + area.width() * (time - least).ratio((most - least).max(Time::us(1))) as f32;
    let bar = Rect::from_min_size(area.min + vec2(0.0, 4.0), vec2(area.width(), bar_height));
    ui.painter().rect_filled(bar, 2, palette.canvas);
    for (index, part) in parts.iter().enumerate() {
        let rect = Rect::from_two_pos(pos2(x(ends[index]), bar.top()), pos2(x(ends[index + 1]), bar.bottom()));
        // A negative part runs backwards, below the others.
        let rect = if ends[index + 1] < ends[index] {
            rect.with_min_y(bar.bottom() + 1.0).with_max_y(bar.bottom() + 5.0)
        } else {
            rect
        };
        let colour = if part.status == Status::Pass { palette.lane(index) } else { palette.status(part.status) };
        ui.painter().rect_filled(rect.with_max_x((rect.right() - 1.0).max(rect.left() + 1.0)), 2, colour);
        if rect.height() > 10.0 && rect.width() > 22.0 {
            let text =
                if rect.width() > 80.0 { format!("{} {}", part.id, part.cells(panel).value) } else { part.id.clone() };
            cell(ui, rect.with_min_x(rect.left() + 4.0), &text, SMALL, palette.on_accent, Align::Min);
        }
    }
    for limit in limits.iter().flatten() {
        // Above and below the bar, clear of the parts' names.
        for ys in [area.top() - 1.0..=bar.top() + 2.0, bar.bottom() - 2.0..=bar.bottom() + 4.0] {
            ui.painter().vline(x(limit.time), ys, Stroke::new(2.5, palette.strong));
        }
        if label_height > 0.0 {
            ui.painter().text(
                pos2(x(limit.time), area.bottom() + 2.0),
                Align2::CENTER_BOTTOM,
                limit,
                SMALL,
                palette.text,
            );
        }
    }
}
