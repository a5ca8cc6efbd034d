//! Text drawn with single stripes, as a desktop draws it, and the settings that name each layout.

use super::{Frame, Rgb, value_of};
use crate::panel::{Order, Pixels, Stripes};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct StripeLayout {
    pub order: Order,
    pub stripes: Stripes,
}

impl StripeLayout {
    /// What desktops assume unless they are told otherwise.
    const USUAL: Self = Self { order: Order::Rgb, stripes: Stripes::Vertical };

    pub fn of(pixels: Pixels) -> Self {
        Self { order: pixels.order, stripes: pixels.stripes }
    }

    /// Which third of a pixel red (0), green (1) or blue (2) fills, from the left or the top.
    pub fn third_of(self, colour: usize) -> usize {
        if self.order == Order::Rgb { colour } else { 2 - colour }
    }

    /// The wrong font setting that a desktop most likely has for a panel with this layout.
    pub fn mistaken(self) -> Self {
        if self == Self::USUAL { Self { order: Order::Bgr, ..self } } else { Self::USUAL }
    }

    /// The value of fontconfig's `rgba`. Its `v` means stacked, which horizontal stripes are.
    pub fn fontconfig(self) -> &'static str {
        match (self.stripes, self.order) {
            (Stripes::Vertical, Order::Rgb) => "rgb",
            (Stripes::Vertical, Order::Bgr) => "bgr",
            (Stripes::Horizontal, Order::Rgb) => "vrgb",
            (Stripes::Horizontal, Order::Bgr) => "vbgr",
        }
    }

    pub fn clear_type(self) -> &'static str {
        match (self.stripes, self.order) {
            (Stripes::Vertical, Order::Rgb) => "RGB (FontSmoothingOrientation 1)",
            (Stripes::Vertical, Order::Bgr) => "BGR (FontSmoothingOrientation 0)",
            (Stripes::Horizontal, _) => "off; it knows only vertical stripes",
        }
    }
}

/// How much of each ninth of a pixel some text covers, from 0 to 1.
#[derive(Debug, Clone, Default)]
pub struct InkCoverage {
    /// In thirds of a pixel.
    pub width: usize,
    pub values: Vec<f32>,
}

impl InkCoverage {
    fn size_in_pixels(&self) -> (usize, usize) {
        (self.width.div_ceil(3), (self.values.len() / self.width.max(1)).div_ceil(3))
    }

    /// The mean over one pixel's worth that starts at this third.
    fn mean(&self, left: isize, top: isize) -> f32 {
        let at = |x: isize, y: isize| {
            let (x, y) = (usize::try_from(x).ok().filter(|x| *x < self.width)?, usize::try_from(y).ok()?);
            self.values.get(y * self.width + x).copied()
        };
        (0..9).filter_map(|ninth| at(left + ninth % 3, top + ninth / 3)).sum::<f32>() / 9.0
    }

    /// Each colour is as bright as the text is around its own stripe. Without a layout, the text is drawn in grey.
    fn pixel(&self, x: isize, y: isize, layout: Option<StripeLayout>, on_white: bool) -> Rgb {
        [0, 1, 2].map(|colour| {
            let shift = |stripes| {
                layout.filter(|own| own.stripes == stripes).map_or(0, |own| own.third_of(colour) as isize - 1)
            };
            let covered = self.mean(3 * x + shift(Stripes::Vertical), 3 * y + shift(Stripes::Horizontal)).min(1.0);
            value_of(if on_white { 1.0 - covered } else { covered })
        })
    }
}

/// One text drawn for two layouts side by side, each under its caption, on white and on black.
pub struct TextSample {
    pub text: InkCoverage,
    pub columns: [(StripeLayout, InkCoverage); 2],
}

impl TextSample {
    const MARGIN: usize = 4;

    pub fn frame(&self) -> Frame {
        let (text_width, text_height) = self.text.size_in_pixels();
        let captions = self.columns.iter().map(|(_, caption)| caption.size_in_pixels());
        let (widest, caption_height) =
            captions.fold((text_width, 0), |most, own| (most.0.max(own.0), most.1.max(own.1)));
        let (column, band) = (widest + 2 * Self::MARGIN, text_height + Self::MARGIN);
        Frame::from_fn(2 * column, caption_height + 2 * band, |x, y| {
            let (layout, caption) = &self.columns[x / column];
            let x = (x % column) as isize - Self::MARGIN as isize;
            match y.checked_sub(caption_height) {
                None => caption.pixel(x, y as isize, None, true),
                Some(y) => self.text.pixel(x, (y % band) as isize - Self::MARGIN as isize / 2, Some(*layout), y < band),
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_edge_of_a_stroke_lights_the_stripe_that_is_nearest_to_it() {
        // Two pixels each way, of which the first column or the first row is covered.
        let stroke = |covered: fn(usize) -> bool| InkCoverage {
            width: 6,
            values: (0..36).map(|at| covered(at).into()).collect(),
        };
        let (upright, level) = (stroke(|at| at % 6 < 3), stroke(|at| at < 18));
        let third = value_of(1.0 / 3.0);
        let layout = |order, stripes| Some(StripeLayout { order, stripes });
        assert_eq!(upright.pixel(1, 0, layout(Order::Rgb, Stripes::Vertical), false), [third, 0, 0]);
        assert_eq!(upright.pixel(1, 0, layout(Order::Bgr, Stripes::Vertical), false), [0, 0, third]);
        assert_eq!(level.pixel(0, 1, layout(Order::Rgb, Stripes::Horizontal), false), [third, 0, 0]);
        assert_eq!(upright.pixel(1, 0, None, false), [0; 3]);
    }
}
