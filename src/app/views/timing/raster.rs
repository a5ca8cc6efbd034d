//! A whole frame to scale, and beside it each blanking enlarged, with its DE and sync.

use eframe::egui::{Align, Align2, Color32, Rangef, Rect, Role, Sense, Stroke, Ui, pos2, vec2};

use crate::app::theme::{BODY, HEADING, Palette, SMALL};
use crate::app::views::results::cell;
use crate::app::widgets::named;
use crate::panel::Mode;
use crate::time::Time;

const NAMES: [&str; 4] = ["Active", "Front porch", "Sync", "Back porch"];
const DETAIL_HEIGHT: f32 = 150.0;
const DETAIL_WIDTH: f32 = 285.0;

fn colours(palette: &Palette) -> [Color32; 4] {
    [0, 1, 2, 3].map(|part| palette.lane(part))
}

/// The stretches of `whole` that parts of these lengths take.
fn shares(lengths: &[f32], whole: Rangef) -> Vec<Rangef> {
    let (total, mut at) = (lengths.iter().sum::<f32>().max(1e-6), whole.min);
    let share = |length: &f32| {
        let start = at;
        at += whole.span() * length / total;
        Rangef::new(start, at)
    };
    lengths.iter().map(share).collect()
}

/// It takes no more than `height`, if it can.
pub fn show(ui: &mut Ui, mode: Mode, height: f32) {
    let width = ui.available_width().max(DETAIL_WIDTH + 160.0);
    let wanted = (width - DETAIL_WIDTH) * mode.vtotal() as f32 / mode.htotal() as f32 + 24.0;
    let height = height.min(wanted).max(2.0 * DETAIL_HEIGHT);
    let (rect, response) = ui.allocate_exact_size(vec2(width, height), Sense::hover());
    named(response, Role::Image, &format!("A frame of {mode}, to scale"));
    let (left, right) = rect.split_left_right_at_x(rect.right() - DETAIL_WIDTH);
    frame(ui, left.with_max_x(left.right() - 22.0), mode);
    let pixel = 1e-3 / f64::from(mode.clock_khz);
    let (top, bottom) = right.split_top_bottom_at_y(right.top() + DETAIL_HEIGHT);
    detail(ui, top, ["Between two lines", "HS", "pixels"], mode.horizontal(), mode.hsync_positive, pixel);
    let line = pixel * f64::from(mode.htotal());
    detail(ui, bottom, ["Between two frames", "VS", "lines"], mode.vertical(), mode.vsync_positive, line);
}

fn frame(ui: &Ui, room: Rect, mode: Mode) {
    let (palette, painter) = (Palette::of(ui), ui.painter());
    let title = format!("To scale: {} x {}", mode.htotal(), mode.vtotal());
    painter.text(room.min, Align2::LEFT_TOP, title, BODY, palette.strong);
    let (room, total) = (room.with_min_y(room.top() + 24.0), vec2(mode.htotal() as f32, mode.vtotal() as f32));
    let rect = Rect::from_min_size(room.min, total * (room.size() / total).min_elem());
    let xs = shares(&mode.horizontal().map(|count| count as f32), rect.x_range());
    let ys = shares(&mode.vertical().map(|count| count as f32), rect.y_range());
    let fills = colours(palette).map(|colour| palette.canvas.lerp_to_gamma(colour, 0.65));
    // The syncs come last, since they run through all the rest.
    for part in [3, 1, 2] {
        painter.rect_filled(Rect::from_x_y_ranges(xs[part], rect.y_range()), 0, fills[part]);
        painter.rect_filled(Rect::from_x_y_ranges(rect.x_range(), ys[part]), 0, fills[part]);
    }
    let active = Rect::from_x_y_ranges(xs[0], ys[0]);
    painter.rect_filled(active, 0, palette.canvas.lerp_to_gamma(colours(palette)[0], 0.25));
    let share = 100.0 * f64::from(mode.hactive) * f64::from(mode.vactive) / f64::from(total.x * total.y);
    let painter = painter.with_clip_rect(active);
    painter.text(
        active.center(),
        Align2::CENTER_BOTTOM,
        format!("{} x {}", mode.hactive, mode.vactive),
        HEADING,
        palette.strong,
    );
    painter.text(
        active.center() + vec2(0.0, 3.0),
        Align2::CENTER_TOP,
        format!("{share:.0} % active"),
        BODY,
        palette.text,
    );
}

/// `seconds` is the length of one count.
fn detail(ui: &Ui, rect: Rect, [title, sync, unit]: [&str; 3], parts: [u32; 4], positive: bool, seconds: f64) {
    let (palette, painter) = (Palette::of(ui), ui.painter());
    let lasting = |count: u32| Time::from_secs(f64::from(count) * seconds).unwrap_or_default().significant(3);
    let blank: u32 = parts[1..].iter().sum();
    let row =
        |top: f32, height: f32| Rect::from_x_y_ranges(rect.x_range(), rect.top() + top..=rect.top() + top + height);
    cell(ui, row(0.0, 16.0), &format!("{title}: {blank} {unit}, {}", lasting(blank)), BODY, palette.strong, Align::Min);

    let stub = (blank as f32 / 8.0).max(0.1);
    let xs = shares(
        &[stub, parts[1] as f32, parts[2] as f32, parts[3] as f32, stub],
        Rangef::new(rect.left() + 24.0, rect.right()),
    );
    let bar = row(24.0, 52.0).y_range();
    for (xs, part) in xs.iter().zip([0, 1, 2, 3, 0]) {
        painter.rect_filled(
            Rect::from_x_y_ranges(*xs, bar),
            0,
            palette.canvas.lerp_to_gamma(colours(palette)[part], if part == 0 { 0.25 } else { 0.45 }),
        );
    }
    for (name, top, pulse, rises) in
        [("DE", 6.0, Rangef::new(xs[1].min, xs[3].max), false), (sync, 31.0, xs[2], positive)]
    {
        let (high, low) = (bar.min + top, bar.min + top + 15.0);
        let (idle, active) = if rises { (low, high) } else { (high, low) };
        let corners = [
            (xs[0].min, idle),
            (pulse.min, idle),
            (pulse.min, active),
            (pulse.max, active),
            (pulse.max, idle),
            (xs[4].max, idle),
        ];
        painter.line(corners.map(|(x, y)| pos2(x, y)).into(), Stroke::new(1.5, palette.strong));
        painter.text(pos2(rect.left(), (high + low) / 2.0), Align2::LEFT_CENTER, name, SMALL, palette.weak);
    }
    for part in 1..4 {
        let line = row(64.0 + 17.0 * part as f32, 17.0).with_min_x(xs[0].min);
        painter.rect_filled(
            Rect::from_center_size(line.left_center() + vec2(5.0, 0.0), vec2(10.0, 10.0)),
            2,
            colours(palette)[part],
        );
        cell(ui, line.with_min_x(line.left() + 16.0), NAMES[part], BODY, palette.text, Align::Min);
        cell(ui, line.with_max_x(line.left() + 140.0), &parts[part].to_string(), BODY, palette.strong, Align::Max);
        cell(
            ui,
            line.with_max_x(line.right().min(line.left() + 220.0)),
            &lasting(parts[part]).to_string(),
            BODY,
            palette.weak,
            Align::Max,
        );
    }
}
