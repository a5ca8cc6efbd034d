//! Draws a part of a panel at any zoom.
//!
//! Each output pixel adds up the light of the stripes under a smooth filter, which is what keeps moiré away.

use std::ops::Range;

use rayon::prelude::*;

use super::{Frame, StripeLayout, level, light_of, top_level, value_of};
use crate::panel::{Pixels, Stripes};

/// Between these sizes of a panel's pixel, in output pixels, its stripes fade in.
const FADE: Range<f64> = 3.0..9.0;
/// The black gaps beside each stripe and at its ends, as shares of a pixel.
const GAP_BESIDE_STRIPE: f64 = 0.025;
const GAP_AT_END: f64 = 0.05;
/// Below this many output pixels to one of the panel's, the stripes are blended anyway.
const LEAST_BLENDED_SCALE: f64 = 2.0;
/// In pixels of the panel. Along a stripe no colours mix, so less blur keeps letters sharp.
const BLUR_ALONG_STRIPES: f64 = 0.6;
/// In output pixels. When a panel is seen from afar, the filter is widened to this so that fine patterns are even.
const WIDEST_SPLINE: f64 = 1.2;
/// The size of the table that turns light back into sRGB values.
const LIGHT_STEPS: usize = 16_384;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Camera {
    /// The place on the panel, in its pixels, of the output's top left corner.
    pub corner: [f64; 2],
    /// Output pixels to one of the panel's, across and down.
    pub scale: [f64; 2],
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Look {
    /// Through a magnifier.
    Stripes,
    /// With the stripes of a pixel blurred together, as the eye has them. Only true colour fringes are left.
    Blended,
}

/// What one output column or row takes, for each colour, from the panel's columns or rows from `first` on.
struct Taps {
    first: usize,
    weights: Vec<[f32; 3]>,
}

/// How the light around an output pixel is weighted. Each is smoother and wider than the one before.
#[derive(Clone, Copy)]
enum Filter {
    Box,
    Tent,
    Spline,
}

impl Filter {
    /// How far it reaches to each side, in its own units.
    fn reach(self) -> f64 {
        match self {
            Self::Box => 0.5,
            Self::Tent => 1.0,
            Self::Spline => 1.5,
        }
    }

    /// The share of its weight that lies left of `x`.
    fn weight_up_to(self, x: f64) -> f64 {
        let left_of = |end: f64| (end - x.abs()).max(0.0);
        let tail = match self {
            Self::Box => left_of(0.5),
            Self::Tent => left_of(1.0).powi(2) / 2.0,
            Self::Spline => (left_of(1.5).powi(3) - 3.0 * left_of(0.5).powi(3)) / 6.0,
        };
        if x < 0.0 { tail } else { 1.0 - tail }
    }
}

/// The weights for each output column (`axis` 0) or row (`axis` 1).
fn taps(camera: Camera, axis: usize, outputs: usize, inputs: usize, layout: StripeLayout, look: Look) -> Vec<Taps> {
    let (corner, scale) = (camera.corner[axis], camera.scale[axis]);
    let crosses_stripes = axis == usize::from(layout.stripes == Stripes::Horizontal);
    let fade = ((camera.scale[0].min(camera.scale[1]) - FADE.start) / (FADE.end - FADE.start)).clamp(0.0, 1.0);
    let whole = |value: f64| (value - value.round()).abs() < 1e-6;
    // Where the panel's pixels fall exactly on output pixels there is no moiré, so they can stay sharp.
    let exact = fade == 0.0 && whole(scale) && whole(corner * scale);
    let blended = look == Look::Blended && scale >= LEAST_BLENDED_SCALE;
    // The filter's unit is in pixels of the panel.
    let (filter, unit) = match (blended, exact) {
        (true, _) if crosses_stripes => (Filter::Tent, 1.0),
        (true, _) => (Filter::Tent, BLUR_ALONG_STRIPES),
        (_, true) => (Filter::Box, 1.0 / scale),
        _ => (Filter::Spline, (1.5 - scale / 2.0).clamp(1.0, WIDEST_SPLINE) / scale),
    };
    let reach = filter.reach() * unit;
    let of_output = |output: usize| {
        let centre = corner + (output as f64 + 0.5) / scale;
        let [first, end] =
            [(centre - reach).floor(), (centre + reach).ceil()].map(|at| (at.max(0.0) as usize).min(inputs));
        let weight = |input: usize, colour: usize| {
            let up_to = |share: f64| filter.weight_up_to((input as f64 + share - centre) / unit);
            let (flat, third) = (up_to(1.0) - up_to(0.0), layout.third_of(colour) as f64 / 3.0);
            let stripe = |gap: f64| up_to(third + 1.0 / 3.0 - gap) - up_to(third + gap);
            (match (blended, crosses_stripes) {
                (true, true) => 3.0 * stripe(0.0),
                (true, false) => flat,
                (false, true) => flat + fade * (stripe(GAP_BESIDE_STRIPE) - flat),
                (false, false) => flat + fade * (up_to(1.0 - GAP_AT_END) - up_to(GAP_AT_END) - flat),
            }) as f32
        };
        Taps { first, weights: (first..end).map(|input| [0, 1, 2].map(|colour| weight(input, colour))).collect() }
    };
    (0..outputs).map(of_output).collect()
}

/// `shown` as the panel lights it. What lies outside the panel is black.
pub fn render(shown: &Frame, pixels: Pixels, camera: Camera, look: Look, [width, height]: [usize; 2]) -> Frame {
    let layout = StripeLayout::of(pixels);
    let columns = taps(camera, 0, width, shown.width, layout, look);
    let rows = taps(camera, 1, height, shown.height, layout, look);
    let seen =
        columns.first().map_or(0, |taps| taps.first)..columns.last().map_or(0, |taps| taps.first + taps.weights.len());
    let lights: [f32; 256] = std::array::from_fn(|value| {
        light_of(f32::from(level(value as u8, pixels.bits)) / f32::from(top_level(pixels.bits)))
    });
    let values: Vec<u8> = (0..=LIGHT_STEPS).map(|step| value_of(step as f32 / LIGHT_STEPS as f32)).collect();
    let value = |light: f32| values[((light * LIGHT_STEPS as f32 + 0.5) as usize).min(LIGHT_STEPS)];

    let mut output = vec![[0; 3]; width * height];
    output.par_chunks_mut(width.max(1)).zip(&rows).for_each(|(line, row)| {
        let mut sums = vec![[0.0_f32; 3]; seen.len()];
        for (y, weight) in (row.first..).zip(&row.weights) {
            for (sum, rgb) in sums.iter_mut().zip(&shown.pixels[y * shown.width..][seen.clone()]) {
                sum[0] += weight[0] * lights[rgb[0] as usize];
                sum[1] += weight[1] * lights[rgb[1] as usize];
                sum[2] += weight[2] * lights[rgb[2] as usize];
            }
        }
        for (pixel, column) in line.iter_mut().zip(&columns) {
            let (mut red, mut green, mut blue) = (0.0, 0.0, 0.0);
            for (sum, weight) in sums[column.first - seen.start..].iter().zip(&column.weights) {
                red += sum[0] * weight[0];
                green += sum[1] * weight[1];
                blue += sum[2] * weight[2];
            }
            *pixel = [value(red), value(green), value(blue)];
        }
    });
    Frame { width, height, pixels: output }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::display::screen::{Pattern, Rgb};
    use crate::panel::Order;

    const RED: Rgb = [255, 0, 0];
    const GREEN: Rgb = [0, 255, 0];
    const BLUE: Rgb = [0, 0, 255];

    fn picture(shown: &Frame, order: Order, stripes: Stripes, scale: f64, look: Look) -> Frame {
        let pixels = Pixels { width: 200, height: 200, pitch_mm: None, active_mm: None, order, stripes, bits: 6 };
        render(shown, pixels, Camera { corner: [10.0; 2], scale: [scale; 2] }, look, [30, 30])
    }

    fn flat(rgb: Rgb) -> Frame {
        Frame::from_fn(200, 200, |_, _| rgb)
    }

    #[test]
    fn each_layout_lights_its_stripes_in_its_own_order() {
        for (order, expected) in [(Order::Rgb, [RED, GREEN, BLUE]), (Order::Bgr, [BLUE, GREEN, RED])] {
            let upright = picture(&flat([255; 3]), order, Stripes::Vertical, 30.0, Look::Stripes);
            assert_eq!([5, 15, 25].map(|x| upright.get(x, 8).unwrap()), expected);
            let level = picture(&flat([255; 3]), order, Stripes::Horizontal, 30.0, Look::Stripes);
            assert_eq!([5, 15, 25].map(|y| level.get(8, y).unwrap()), expected);
        }
    }

    #[test]
    fn a_six_bit_panel_drops_the_two_low_bits() {
        let shown = |value| picture(&flat([value; 3]), Order::Rgb, Stripes::Vertical, 1.0, Look::Stripes).pixels[0][0];
        assert_eq!([0, 3, 128, 131, 252].map(shown), [0, 0, 130, 130, 255]);
    }

    #[test]
    fn fine_patterns_seen_from_afar_are_an_even_grey() {
        for scale in [0.21, 0.37, 0.5, 0.61, 0.7] {
            let seen =
                picture(&Pattern::Checkerboard.frame(200, 200), Order::Bgr, Stripes::Vertical, scale, Look::Stripes);
            // Half the light is 188 in sRGB.
            assert!(seen.pixels.as_flattened().iter().all(|value| value.abs_diff(188) <= 1), "{scale}");
        }
    }

    #[test]
    fn blended_stripes_are_white_again() {
        let seen = picture(&flat([255; 3]), Order::Bgr, Stripes::Vertical, 7.3, Look::Blended);
        assert!(seen.pixels.iter().all(|pixel| *pixel == [255; 3]));
    }
}
