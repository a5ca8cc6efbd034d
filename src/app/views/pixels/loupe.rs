//! The pixels as a datasheet draws them: lettered stripes, with the first and the last pixel numbered. Between those
//! are the pixels around the one that is pointed at.

use eframe::egui::emath::GuiRounding;
use eframe::egui::{Align2, Color32, FontId, Painter, Rect, Role, Sense, Stroke, StrokeKind, Ui, Vec2, pos2, vec2};

use crate::app::theme::{Palette, SMALL, STRIPES};
use crate::app::widgets::named;
use crate::display::preview::Preview;
use crate::display::screen::{Rgb, StripeLayout};
use crate::panel::Stripes;

const LETTERS: [&str; 3] = ["R", "G", "B"];
/// For the numbers of the lines at the left, and of the columns above.
const NUMBERS: Vec2 = vec2(34.0, 18.0);
/// Where pixels are left out.
const GAP: f32 = 14.0;
const WIDEST_STRIPE: f32 = 22.0;
/// With narrower stripes, the letters would not fit, so fewer pixels are drawn.
const NARROWEST_STRIPE: f32 = 12.0;
/// A stripe that is off keeps this much of its colour, so that the order shows on black too.
const BRIGHTNESS_WHEN_OFF: f32 = 0.22;

/// The columns or the lines to draw, at most `most` of them: the first, the last, and those around `pointed`.
fn shown(count: usize, pointed: usize, most: usize) -> Vec<usize> {
    if count <= most {
        return (0..count).collect();
    }
    let between = most - 2;
    let start = pointed.saturating_sub(between / 2).clamp(1, count - 1 - between);
    [0].into_iter().chain(start..start + between).chain([count - 1]).collect()
}

/// How many pixels fit into this length with their letters.
fn pixels_in(length: f32) -> usize {
    [5, 3].into_iter().find(|count| length / (3 * count) as f32 >= NARROWEST_STRIPE).unwrap_or(2)
}

/// One of the loupe's two directions.
struct Run {
    /// Each pixel's index on the panel, and where it starts on the screen.
    pixels: Vec<(usize, f32)>,
    /// The middle of each gap in which pixels are left out.
    gaps: Vec<f32>,
}

impl Run {
    fn new(indices: &[usize], start: f32, size: f32) -> Self {
        let (mut run, mut at) = (Self { pixels: Vec::new(), gaps: Vec::new() }, start);
        for (place, index) in indices.iter().enumerate() {
            // The gaps are there even if nothing is left out, so that no pixel moves with the pointer.
            if place > 0 && (place == 1 || place + 1 == indices.len()) {
                if indices[place - 1] + 1 < *index {
                    run.gaps.push(at + GAP / 2.0);
                }
                at += GAP;
            }
            run.pixels.push((*index, at));
            at += size;
        }
        run
    }
}

pub fn show(ui: &Ui, area: Rect, preview: &Preview, pointed: [usize; 2], title: &str) {
    let (palette, painter, density) = (Palette::of(ui), ui.painter_at(area), ui.pixels_per_point());
    let (frame, layout) = (&preview.received, StripeLayout::of(preview.setup.pixels));
    let room = area.size() - NUMBERS - Vec2::splat(2.0 * GAP + 4.0);
    let [columns, lines] =
        [0, 1].map(|axis| shown([frame.width, frame.height][axis], pointed[axis], pixels_in(room[axis])));
    // Stripes look uneven unless each is a whole number of the screen's pixels.
    let stripe = (room.x / columns.len() as f32).min(room.y / lines.len() as f32) / 3.0;
    let size = 3.0 * (stripe.clamp(1.0, WIDEST_STRIPE) * density).floor() / density;
    let whole = vec2(columns.len() as f32, lines.len() as f32) * size + Vec2::splat(2.0 * GAP);
    let corner = (area.center() + (NUMBERS - whole) / 2.0).round_to_pixels(density);
    let (across, down) = (Run::new(&columns, corner.x, size), Run::new(&lines, corner.y, size));

    let number_colour = |is_pointed: bool| if is_pointed { palette.accent } else { palette.text };
    for &(column, left) in &across.pixels {
        let place = pos2(left + size / 2.0, corner.y - 3.0);
        painter.text(place, Align2::CENTER_BOTTOM, column + 1, SMALL, number_colour(column == pointed[0]));
    }
    for &(line, top) in &down.pixels {
        let place = pos2(corner.x - 5.0, top + size / 2.0);
        painter.text(place, Align2::RIGHT_CENTER, line + 1, SMALL, number_colour(line == pointed[1]));
        for &(column, left) in &across.pixels {
            let rect = Rect::from_min_size(pos2(left, top), Vec2::splat(size));
            paint_pixel(&painter, rect, frame.get(column, line).unwrap_or_default(), layout);
        }
    }
    paint_gaps(&painter, &across, &down, size, palette.weak);
    let start_of = |run: &Run, index: usize| run.pixels.iter().find(|(own, _)| *own == index).map(|(_, start)| *start);
    if let Some((left, top)) = start_of(&across, pointed[0]).zip(start_of(&down, pointed[1])) {
        let rect = Rect::from_min_size(pos2(left, top), Vec2::splat(size));
        painter.rect_stroke(rect, 0, Stroke::new(1.5, Color32::WHITE), StrokeKind::Inside);
        painter.rect_stroke(rect, 0, Stroke::new(2.0, palette.accent), StrokeKind::Outside);
    }

    let mut order = [0, 1, 2];
    order.sort_by_key(|colour| layout.third_of(*colour));
    let from = if layout.stripes == Stripes::Vertical { "left" } else { "top" };
    let words = format!(
        "Loupe of {title}: {} from the {from}, columns 1 to {}, lines 1 to {}",
        order.map(|colour| LETTERS[colour]).join(" "),
        frame.width,
        frame.height
    );
    named(ui.interact(area, ui.scope_id().with(("loupe", area.left() as i32)), Sense::hover()), Role::Image, &words);
}

/// Three dots in each gap.
fn paint_gaps(painter: &Painter, across: &Run, down: &Run, size: f32, colour: Color32) {
    for offset in [-4.0, 0.0, 4.0] {
        for (gap, (_, top)) in across.gaps.iter().flat_map(|gap| down.pixels.iter().map(move |line| (gap, line))) {
            painter.circle_filled(pos2(gap + offset, top + size / 2.0), 1.0, colour);
        }
        for (gap, (_, left)) in down.gaps.iter().flat_map(|gap| across.pixels.iter().map(move |column| (gap, column))) {
            painter.circle_filled(pos2(left + size / 2.0, gap + offset), 1.0, colour);
        }
    }
}

fn paint_pixel(painter: &Painter, rect: Rect, rgb: Rgb, layout: StripeLayout) {
    painter.rect_filled(rect, 0, Color32::BLACK);
    let (axis, third) = (usize::from(layout.stripes == Stripes::Horizontal), rect.width() / 3.0);
    for colour in 0..3 {
        let mut stripe = rect;
        stripe.min[axis] += layout.third_of(colour) as f32 * third;
        stripe.max[axis] = stripe.min[axis] + third;
        let mut border = Vec2::splat(2.0);
        border[axis] = 1.0;
        let level = f32::from(rgb[colour]) / 255.0;
        let fill =
            Color32::BLACK.lerp_to_gamma(STRIPES[colour], BRIGHTNESS_WHEN_OFF + (1.0 - BRIGHTNESS_WHEN_OFF) * level);
        painter.rect_filled(stripe.shrink2(border), 1, fill);
        let ink = match (level > 0.6, LETTERS[colour]) {
            (true, "G") => Color32::BLACK,
            (true, _) => Color32::WHITE,
            (false, _) => Color32::from_gray(200),
        };
        painter.text(
            stripe.center(),
            Align2::CENTER_CENTER,
            LETTERS[colour],
            FontId::proportional((third - 1.0).clamp(6.0, 13.5)),
            ink,
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_and_the_last_pixel_are_always_shown_once() {
        assert_eq!(shown(1600, 800, 5), [0, 799, 800, 801, 1599]);
        assert_eq!(shown(1600, 0, 5), [0, 1, 2, 3, 1599]);
        assert_eq!(shown(1600, 1599, 3), [0, 1598, 1599]);
        assert_eq!(shown(1600, 800, 2), [0, 1599]);
        assert_eq!(shown(1, 0, 5), [0]);
    }
}
