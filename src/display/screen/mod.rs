//! What a panel shows: test patterns, their way over the LVDS link, and the stripes that light up.
//!
//! A [`Frame`] is the picture that all of them pass on. `pattern` and `text` make one, `lvds` sends it over the link,
//! and `render` draws the panel's stripes for it at any zoom.

mod lvds;
mod pattern;
mod render;
mod text;

pub use lvds::{BitSlot, Faults, channel_of, pairs};
pub use pattern::Pattern;
pub use render::{Camera, Look, render};
pub use text::{InkCoverage, StripeLayout, TextSample};

pub type Rgb = [u8; 3];

pub const BLACK: Rgb = [0; 3];
pub const WHITE: Rgb = [255; 3];

/// A picture in rows from the top, with eight bits to a colour.
#[derive(Debug, Clone, PartialEq)]
pub struct Frame {
    pub width: usize,
    pub height: usize,
    pub pixels: Vec<Rgb>,
}

impl Frame {
    pub fn from_fn(width: usize, height: usize, colour: impl Fn(usize, usize) -> Rgb) -> Self {
        let mut pixels = Vec::with_capacity(width * height);
        for y in 0..height {
            pixels.extend((0..width).map(|x| colour(x, y)));
        }
        Self { width, height, pixels }
    }

    /// Frames of one size in a row, from the left.
    pub fn side_by_side(frames: &[&Self]) -> Self {
        let (width, height) = frames.first().map_or((1, 1), |frame| (frame.width, frame.height));
        Self::from_fn(width * frames.len(), height, |x, y| frames[x / width].get(x % width, y).unwrap_or(BLACK))
    }

    pub fn get(&self, x: usize, y: usize) -> Option<Rgb> {
        (x < self.width && y < self.height).then(|| self.pixels[y * self.width + x])
    }

    /// Pixel for pixel in the middle of a frame of this size, cut off where it is larger.
    pub fn centred_on(&self, width: usize, height: usize, around: Rgb) -> Self {
        let own = |at: usize, outer: usize, inner: usize| (at + inner / 2).checked_sub(outer / 2);
        Self::from_fn(width, height, |x, y| {
            let place = own(x, width, self.width).zip(own(y, height, self.height));
            place.and_then(|(x, y)| self.get(x, y)).unwrap_or(around)
        })
    }
}

/// The level that a panel with this many bits takes from an 8-bit value. More bits than eight are not simulated.
pub fn level(value: u8, bits: u8) -> u8 {
    value >> (8 - bits.clamp(1, 8))
}

pub fn top_level(bits: u8) -> u8 {
    level(u8::MAX, bits)
}

/// The share of full light that an sRGB value from 0 to 1 stands for.
fn light_of(value: f32) -> f32 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

/// The 8-bit sRGB value for a share of full light. The numbers here and above are those of the sRGB standard.
fn value_of(light: f32) -> u8 {
    let value = if light <= 0.003_130_8 { light * 12.92 } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 };
    (value * 255.0).round() as u8
}
