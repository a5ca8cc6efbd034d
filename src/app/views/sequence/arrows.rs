//! A labelled dimension arrow and a min/max window for every parameter.

use std::sync::Arc;

use eframe::egui::text::{LayoutJob, TextFormat};
use eframe::egui::{Color32, CursorIcon, Galley, Painter, Rangef, Rect, Sense, Shape, Stroke, Ui, pos2, vec2};

use super::sheet::{Scale, Sheet};
use super::{Pointing, Scene};
use crate::app::theme::{Palette, RADIUS, SMALL};
use crate::app::widgets::paint_status;
use crate::check::{Finding, Status, Subject};
use crate::diagram::{arrange, strip_of};
use crate::panel::Interval;
use crate::time::Time;

/// How far a window with no limit on one side fades out past the arrow.
const OPEN_END: f32 = 14.0;
const ICON: f32 = 13.0;

pub struct Arrow<'a> {
    finding: &'a Finding,
    interval: Interval,
    /// Its two ends, and whether each was seen.
    ends: [(f32, bool); 2],
    /// The ends of its window, and whether each is a limit.
    window: Option<[(f32, bool); 2]>,
    label: Arc<Galley>,
    label_xs: Rangef,
    strip: usize,
    row: usize,
}

impl Arrow<'_> {
    fn xs(&self) -> Rangef {
        Rangef::new(self.ends[0].0, self.ends[1].0).as_positive()
    }

    fn extent(&self) -> Rangef {
        let sides = [self.label_xs.min, self.label_xs.max]
            .into_iter()
            .chain(self.window.into_iter().flatten().map(|side| side.0));
        sides.fold(self.xs(), |all, x| Rangef::new(all.min.min(x), all.max.max(x)))
    }
}

/// The arrows that are in view, each as wide as it will be drawn.
pub fn measure<'a>(ui: &Ui, scene: &Scene<'a>, scale: &Scale) -> Vec<Arrow<'a>> {
    let Some(timeline) = scene.timeline else { return Vec::new() };
    let palette = Palette::of(ui);
    let arrow = |finding: &'a Finding| {
        let Subject::Parameter(id) = finding.subject else { return None };
        let interval = scene.panel.interval(id);
        let moments = [interval.from, interval.to].map(|edge| timeline.edge(edge));
        let is_hidden =
            scene.panel.is_ramp(interval) && timeline.signal(scene.panel.edge(interval.to).signal).ramp_hidden;
        if is_hidden || moments.iter().all(|moment| moment.time.is_err()) {
            return None;
        }
        let [from, to] = moments.map(|moment| moment.time.ok().or(moment.bounds.low).or(moment.bounds.high));
        let (from, to) = (from?, to?);
        let ends =
            [(scale.x_from_time(from), moments[0].time.is_ok()), (scale.x_from_time(to), moments[1].time.is_ok())];
        let seen = Rangef::new(ends[0].0, ends[1].0).as_positive();
        let limits = scene.panel.parameter(id).limits().printed();
        let limit_x = |limit: Option<Time>| limit.map(|limit| scale.x_from_time(from + limit));
        let (low, high) = (limit_x(limits.low), limit_x(limits.high));
        let window = low.or(high).filter(|_| ends[0].1).map(|limit| {
            [
                low.map_or((limit.min(ends[1].0) - OPEN_END, false), |x| (x, true)),
                high.map_or((limit.max(ends[1].0) + OPEN_END, false), |x| (x, true)),
            ]
        });

        let mut job = LayoutJob::default();
        let colour = palette.unless_passing(finding.status);
        job.append(
            &finding.id,
            0.0,
            TextFormat::simple(SMALL, if finding.status == Status::Pass { palette.strong } else { colour }),
        );
        job.append(
            &finding.row(scene.panel).value,
            4.0,
            TextFormat::simple(SMALL, if finding.status == Status::Pass { palette.weak } else { colour }),
        );
        let label = ui.painter().layout_job(job);
        let width = label.size().x + if finding.status == Status::Pass { 0.0 } else { ICON };
        let left = (seen.intersection(scale.pixels).center() - width / 2.0)
            .min(scale.pixels.max - width)
            .max(scale.pixels.min);
        let (label_xs, strip) = (Rangef::new(left, left + width), strip_of(scene.panel, interval));
        seen.intersects(scale.pixels).then_some(Arrow {
            finding,
            interval,
            ends,
            window,
            label,
            label_xs,
            strip,
            row: 0,
        })
    };
    scene.findings.iter().filter_map(arrow).collect()
}

/// Gives each arrow a row, and returns how many rows each strip needs, no fewer than `at_least`.
pub fn pack(arrows: &mut [Arrow], strips: usize, at_least: Option<&[usize]>) -> Vec<usize> {
    let rows_of = |strip: usize| {
        let mut own: Vec<&mut Arrow> = arrows.iter_mut().filter(|arrow| arrow.strip == strip).collect();
        let extents: Vec<_> =
            own.iter().map(|arrow| arrow.extent().expand(3.0)).map(|xs| (xs.min.into(), xs.max.into())).collect();
        own.iter_mut().zip(arrange(&extents)).for_each(|(arrow, row)| arrow.row = row);
        let needed = own.iter().map(|arrow| arrow.row + 1).max().unwrap_or(0);
        needed.max(at_least.and_then(|rows| rows.get(strip).copied()).unwrap_or(0))
    };
    (0..strips).map(rows_of).collect()
}

/// `held` is the result that a drag is changing.
pub fn show(ui: &Ui, scene: &Scene, sheet: &Sheet, arrows: &[Arrow], held: Option<Subject>, pointing: &mut Pointing) {
    let (palette, painter) = (Palette::of(ui), sheet.painter(ui));
    let area = |arrow: &Arrow| {
        let (xs, y) = (arrow.xs(), sheet.arrow_y(arrow.strip, arrow.row));
        Rect::from_x_y_ranges(
            xs.min.min(arrow.label_xs.min) - 3.0..=xs.max.max(arrow.label_xs.max) + 3.0,
            y - 17.0..=y + 8.0,
        )
    };
    for arrow in arrows {
        let response = ui.interact(
            area(arrow).intersect(sheet.rect),
            ui.scope_id().with(("arrow", &arrow.finding.id)),
            Sense::CLICK,
        );
        pointing.pointed = response.hovered().then_some(arrow.finding.subject).or(pointing.pointed);
        pointing.clicked = response.clicked().then_some(arrow.finding.subject).or(pointing.clicked);
        response
            .on_hover_cursor(CursorIcon::PointingHand)
            .on_hover_ui(|ui| crate::app::views::results::explain(ui, scene.panel, arrow.finding));
    }
    let is_lit = |arrow: &Arrow| match held.or(pointing.pointed).or(scene.lit) {
        Some(Subject::Sum(at)) => {
            scene.panel.totals()[at].parts.iter().any(|part| Subject::Parameter(*part) == arrow.finding.subject)
        }
        lit => lit == Some(arrow.finding.subject),
    };
    // Extension lines go first, so that no label is struck through.
    for arrow in arrows {
        let stroke = if is_lit(arrow) {
            Stroke::new(1.2, palette.accent)
        } else {
            Stroke::new(1.0, palette.weak.gamma_multiply(0.45))
        };
        let y = sheet.arrow_y(arrow.strip, arrow.row);
        for (edge, (x, _)) in
            [arrow.interval.from, arrow.interval.to].into_iter().zip(arrow.ends).filter(|(_, (_, seen))| *seen)
        {
            let from = sheet.y(scene.panel.edge(edge).signal.0, scene.panel.height(edge));
            painter.vline(x, from.min(y - 3.0)..=from.max(y + 3.0), stroke);
        }
    }
    for arrow in arrows {
        let y = sheet.arrow_y(arrow.strip, arrow.row);
        let label = Rect::from_x_y_ranges(arrow.label_xs, y - 16.0..=y - 3.0);
        if is_lit(arrow) {
            painter.rect_filled(area(arrow), RADIUS, palette.canvas.lerp_to_gamma(palette.accent, 0.2));
        } else {
            painter.rect_filled(label.expand2(vec2(1.0, 0.0)), 2, palette.canvas);
        }
        // The band of a drag says the same, on the axis that the pointer follows.
        if let Some(window) = arrow.window.filter(|_| held != Some(arrow.finding.subject)) {
            let end = arrow.ends[1].0;
            let missed = [pos2(end, y + 5.0), pos2(end.max(window[0].0).min(window[1].0), y + 5.0)];
            painter.extend(Shape::dashed_line(
                &missed,
                Stroke::new(1.0, palette.status(arrow.finding.status)),
                2.0,
                3.0,
            ));
            paint_window(&painter, window, y, palette.status(Status::Pass));
        }
        let status = arrow.finding.status;
        paint_line(
            &painter,
            arrow,
            y,
            if is_lit(arrow) && status == Status::Pass { palette.accent } else { palette.unless_passing(status) },
        );
        if status != Status::Pass {
            paint_status(&painter, label.left_center() + vec2(5.0, 0.0), 4.8, status, palette);
        }
        painter.galley(pos2(label.right() - arrow.label.size().x, label.top()), arrow.label.clone(), palette.text);
    }
}

fn paint_window(painter: &Painter, [(left, has_min), (right, has_max)]: [(f32, bool); 2], y: f32, colour: Color32) {
    let ys = Rangef::new(y + 3.0, y + 7.0);
    let solid =
        Rangef::new(if has_min { left } else { left + OPEN_END }, if has_max { right } else { right - OPEN_END });
    painter.rect_filled(Rect::from_x_y_ranges(solid, ys), 0, colour.gamma_multiply(0.4));
    for (x, inner, is_limit) in [(left, solid.min, has_min), (right, solid.max, has_max)] {
        if is_limit {
            painter.vline(x, ys.expand(1.0), Stroke::new(1.5, colour));
            continue;
        }
        let mut fade = eframe::egui::Mesh::default();
        for (x, colour) in [(x, Color32::TRANSPARENT), (inner, colour.gamma_multiply(0.4))] {
            [ys.min, ys.max].into_iter().for_each(|y| fade.colored_vertex(pos2(x, y), colour));
        }
        fade.indices.extend([0, 1, 2, 1, 2, 3]);
        painter.add(fade);
    }
}

fn paint_line(painter: &Painter, arrow: &Arrow, y: f32, colour: Color32) {
    let xs = arrow.xs();
    painter.hline(xs, y, Stroke::new(1.2, colour));
    let size = (xs.span() / 2.5).min(6.0);
    for (x, _) in arrow.ends.into_iter().filter(|(_, seen)| *seen && size > 2.0) {
        let back = x + if x < xs.center() { size } else { -size };
        painter.add(Shape::convex_polygon(
            vec![pos2(x, y), pos2(back, y - 2.6), pos2(back, y + 2.6)],
            colour,
            Stroke::NONE,
        ));
    }
}
