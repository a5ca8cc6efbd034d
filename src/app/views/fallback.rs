//! A fallback sum, live: its parts stacked against the threshold.

use eframe::egui::{Align, Align2, Layout, Rect, RichText, Sense, Stroke, Ui, pos2, vec2};

use super::results::{Focus, cell};
use crate::app::theme::{Palette, SMALL};
use crate::app::widgets::card;
use crate::check::{Fallback, Report, Status, Subject};
use crate::panel::Panel;
use crate::time::Time;

pub fn show_all(ui: &mut Ui, panel: &Panel, report: &Report, cycle: usize, focus: &mut Focus) {
    for at in (0..panel.totals().len()).filter(|at| panel.totals()[*at].fallback) {
        ui.add_space(8.0);
        let shown = ui.scope(|ui| show(ui, panel, report, cycle, at));
        focus.point_at(shown.response.contains_pointer().then_some(Subject::Sum(at)));
    }
}

fn show(ui: &mut Ui, panel: &Panel, report: &Report, cycle: usize, at: usize) {
    let (palette, total) = (Palette::of(ui), &panel.totals()[at]);
    let Some(sum) = report.find(Subject::Sum(at), cycle) else { return };
    let (words, status) = match Fallback::of(panel, report, at, cycle) {
        Fallback::NotNeeded => ("Fallback not needed", Status::Unmeasured),
        Fallback::Covers => ("Fallback covers the miss", Status::Waived),
        Fallback::Fails => ("Fallback fails", Status::Fail),
        Fallback::Open => ("Fallback may not cover the miss", Status::Marginal),
        Fallback::Unmeasured => ("Fallback not measured", Status::Unmeasured),
    };
    card(ui, palette.status(status), |ui| {
        ui.spacing_mut().interact_size.y = 16.0;
        ui.horizontal(|ui| {
            let value = sum.cells(panel).value;
            ui.strong(if value.is_empty() { total.id.clone() } else { format!("{} = {value}", total.id) });
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.label(RichText::new(words).color(palette.status(status)))
            });
        });
        let (area, response) = ui.allocate_exact_size(vec2(ui.available_width(), 40.0), Sense::hover());
        response.on_hover_text(format!(
            "If one of them misses its own limit, their sum must be {}. {}",
            total.limits, total.caution
        ));
        let parts: Vec<_> = total.parts.iter().filter_map(|id| report.find(Subject::Parameter(*id), cycle)).collect();
        let ends = parts.iter().scan(Time::ZERO, |end, part| {
            *end += part.value.unwrap_or_default();
            Some(*end)
        });
        let ends: Vec<Time> = [Time::ZERO].into_iter().chain(ends).collect();
        let limits = [total.limits.min, total.limits.max];
        let reach = || ends.iter().copied().chain(limits.iter().flatten().map(|limit| limit.time.scaled(1.4)));
        let (least, most) = (reach().min().unwrap_or_default(), reach().max().unwrap_or_default());
        let x = |time: Time| area.left() + area.width() * (time - least).ratio((most - least).max(Time::us(1))) as f32;
        let bar = Rect::from_min_size(area.min + vec2(0.0, 4.0), vec2(area.width(), 18.0));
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
                let text = if rect.width() > 80.0 {
                    format!("{} {}", part.id, part.cells(panel).value)
                } else {
                    part.id.clone()
                };
                cell(ui, rect.with_min_x(rect.left() + 4.0), &text, SMALL, palette.on_accent, Align::Min);
            }
        }
        for limit in limits.iter().flatten() {
            // Above and below the bar, clear of the parts' names.
            for ys in [area.top() - 1.0..=bar.top() + 2.0, bar.bottom() - 2.0..=bar.bottom() + 5.0] {
                ui.painter().vline(x(limit.time), ys, Stroke::new(2.5, palette.strong));
            }
            ui.painter().text(
                pos2(x(limit.time), area.bottom() + 1.0),
                Align2::CENTER_BOTTOM,
                limit,
                SMALL,
                palette.text,
            );
        }
    });
}
