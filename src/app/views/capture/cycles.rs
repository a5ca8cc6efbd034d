//! Every cycle at once: a verdict each, and the spread of each result.

use eframe::egui::{Align, Rect, Role, Sense, Stroke, StrokeKind, Ui, vec2};
use egui_plot::{HLine, LineStyle, Plot, Points, VLine};

use crate::app::Action;
use crate::app::state::Judged;
use crate::app::theme::{BODY, Palette, RADIUS, SMALL};
use crate::app::views::results::{Focus, cell};
use crate::app::widgets::{named, paint_status};
use crate::check::{Report, Spread, Status};
use crate::panel::Panel;

pub fn show(ui: &mut Ui, judged: &Judged, report: &Report, cycle: usize, focus: &mut Focus, out: &mut Vec<Action>) {
    verdicts(ui, report, cycle, out);
    let plotted = || judged.spreads.iter().filter(|spread| !spread.points.is_empty());
    let chosen = plotted().find(|spread| Some(&spread.worst.id) == focus.chosen.as_ref());
    let shown = chosen.or(plotted().rev().max_by_key(|spread| {
        (spread.worst.status, std::cmp::Reverse(spread.worst.margin.unwrap_or(crate::time::Time::LIMIT)))
    }));
    if let Some(spread) = shown {
        plot(ui, &judged.panel, spread, report.cycles, cycle, out);
    }
    let palette = Palette::of(ui);
    ui.spacing_mut().item_spacing.y = 0.0;
    let columns = |row: Rect| {
        let width = (row.width() - 24.0) / 6.1;
        let mut left = row.left() + 24.0;
        [1.3, 1.0, 1.0, 1.0, 1.15, 0.65].map(|share| {
            left += share * width;
            Rect::from_x_y_ranges(left - share * width..=left, row.y_range())
        })
    };
    let align = |at: usize| if at == 0 { Align::Min } else { Align::Max };
    let (heading, _) = ui.allocate_exact_size(vec2(ui.available_width(), 20.0), Sense::hover());
    for (at, title) in ["Row", "Least", "Mean", "Greatest", "Worst margin", "In cycle"].into_iter().enumerate() {
        cell(ui, columns(heading)[at], title, SMALL, palette.weak, align(at));
    }
    for spread in &judged.spreads {
        let worst = &spread.worst;
        let (row, response) = ui.allocate_exact_size(vec2(ui.available_width(), 21.0), Sense::click());
        let response = named(response, Role::Button, &format!("Worst cycle of {}", worst.id))
            .on_hover_text("Plot it, and show its worst cycle");
        focus.point_at(response.hovered().then_some(worst.subject));
        if response.hovered() || response.has_focus() || shown.is_some_and(|shown| shown.worst.id == worst.id) {
            ui.painter().rect_filled(row, RADIUS, palette.wash(palette.accent));
        }
        paint_status(ui.painter(), row.left_center() + vec2(12.0, 0.0), 6.0, worst.status, palette);
        let (cells, [least, mean, greatest]) = (columns(row), spread.cells());
        let name = if spread.points.is_empty() { cells[0].union(cells[3]) } else { cells[0] };
        cell(ui, name, &worst.id, BODY, palette.unless_passing(worst.status), Align::Min);
        for (rect, text) in cells[1..].iter().zip([
            least,
            mean,
            greatest,
            worst.cells(&judged.panel).margin,
            if spread.points.is_empty() && worst.status <= Status::Unmeasured {
                String::new()
            } else {
                worst.cycle.to_string()
            },
        ]) {
            cell(ui, *rect, &text, SMALL, palette.unless_passing(worst.status), Align::Max);
        }
        if response.clicked() {
            focus.chosen = Some(worst.id.clone());
            out.push(Action::ShowCycle(worst.cycle));
        }
    }
}

/// A strip with a cell for each cycle. Where cycles share a cell, the worst of them shows.
fn verdicts(ui: &mut Ui, report: &Report, current: usize, out: &mut Vec<Action>) {
    let palette = Palette::of(ui);
    let (strip, response) = ui.allocate_exact_size(vec2(ui.available_width(), 22.0), Sense::CLICK);
    let each = report.cycles.div_ceil((strip.width() / 3.0).max(1.0) as usize);
    let cycles: Vec<usize> = (1..=report.cycles).collect();
    let width = (strip.width() / report.cycles.div_ceil(each) as f32).min(56.0);
    for (at, group) in cycles.chunks(each).enumerate() {
        let Some((status, worst)) = group.iter().map(|cycle| (report.counted_verdict(*cycle), *cycle)).max() else {
            continue;
        };
        let rect = Rect::from_min_size(strip.min + vec2(at as f32 * width, 0.0), vec2(width, strip.height()));
        let roomy = width > 20.0;
        let fill = if roomy { palette.wash(palette.status(status)) } else { palette.status(status) };
        // Without room for its icon, a cycle that does not pass stands taller.
        ui.painter().rect_filled(
            rect.shrink2(vec2(0.5, if roomy || status != Status::Pass { 0.0 } else { 6.0 })),
            2,
            fill,
        );
        if roomy {
            paint_status(ui.painter(), rect.left_center() + vec2(11.0, 0.0), 6.0, status, palette);
            cell(ui, rect.with_min_x(rect.left() + 22.0), &worst.to_string(), SMALL, palette.text, Align::Min);
        }
        if group.contains(&current) {
            ui.painter().rect_stroke(rect, 2, Stroke::new(1.5, palette.strong), StrokeKind::Inside);
        }
        if response.hover_pos().is_some_and(|pointer| rect.contains(pointer)) {
            response.clone().on_hover_text_at_pointer(format!("Cycle {worst}: {status}"));
            out.extend(response.clicked().then_some(Action::ShowCycle(worst)));
        }
    }
}

fn plot(ui: &mut Ui, panel: &Panel, spread: &Spread, cycles: usize, current: usize, out: &mut Vec<Action>) {
    let (palette, worst) = (Palette::of(ui), &spread.worst);
    let printed = worst.subject.limits(panel).printed();
    let limits =
        worst.amount.map_or([printed.low, printed.high].map(|limit| limit.map(|time| time.as_ms())), |amount| {
            [amount.min, amount.max]
        });
    ui.small(format!(
        "{} in each cycle, in {}, with its limits",
        worst.id,
        worst.amount.map_or("ms", |amount| amount.unit.symbol())
    ));
    let every = [1, 2, 5]
        .into_iter()
        .cycle()
        .zip(0..27)
        .map(|(digit, at)| digit * 10_usize.pow(at / 3))
        .find(|step| step * 10 >= cycles)
        .unwrap_or(cycles) as f64;
    let plot = Plot::new(("spread", &worst.id))
        .height(120.0)
        .include_x(0.5)
        .include_x(cycles as f64 + 0.5)
        .set_margin_fraction(vec2(0.0, 0.15))
        .x_axis_formatter(|mark, _| {
            if mark.value.fract() == 0.0 && mark.value >= 1.0 { mark.value.to_string() } else { String::new() }
        })
        .x_grid_spacer(egui_plot::uniform_grid_spacer(|_| [every; 3]))
        .grid_spacing(12.0..=40.0)
        .show_grid(false)
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .sense(Sense::CLICK);
    let shown = plot.show(ui, |plot| {
        plot.vline(VLine::new("Shown", current as f64).color(palette.line).width(6.0));
        for limit in limits.into_iter().flatten() {
            plot.hline(HLine::new("Limit", limit).color(palette.status(Status::Fail)).style(LineStyle::dashed_loose()));
        }
        for status in Status::WORST_FIRST.into_iter().rev() {
            let points: Vec<[f64; 2]> =
                spread.points.iter().filter(|point| point.2 == status).map(|point| [point.0 as f64, point.1]).collect();
            let shape =
                if status == Status::Pass { egui_plot::MarkerShape::Circle } else { egui_plot::MarkerShape::Square };
            plot.points(
                Points::new(status.word(), points)
                    .shape(shape)
                    .radius(if cycles > 80 && status == Status::Pass { 1.5 } else { 4.0 })
                    .color(palette.status(status)),
            );
        }
    });
    if let Some(pointer) = shown.response.interact_pointer_pos().filter(|_| shown.response.clicked()) {
        out.push(Action::ShowCycle(shown.transform.value_from_position(pointer).x.round().max(1.0) as usize));
    }
}
