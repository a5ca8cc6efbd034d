//! Test patterns at a panel's own resolution.

use super::{BLACK, Frame, Rgb, WHITE};

/// From the brightest to the darkest.
const BARS: [Rgb; 8] =
    [WHITE, [255, 255, 0], [0, 255, 255], [0, 255, 0], [255, 0, 255], [255, 0, 0], [0, 0, 255], BLACK];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pattern {
    ColourBars,
    /// Grey, red, green and blue, each from black to full.
    Ramps,
    /// Upright, level and slanted lines, one pixel wide, and a line round the edge.
    Lines,
    Checkerboard,
}

impl Pattern {
    pub const ALL: [Self; 4] = [Self::ColourBars, Self::Ramps, Self::Lines, Self::Checkerboard];

    pub fn name(self) -> &'static str {
        match self {
            Self::ColourBars => "Colour bars",
            Self::Ramps => "Grey and colour ramps",
            Self::Lines => "One-pixel lines",
            Self::Checkerboard => "Checkerboard",
        }
    }

    pub fn frame(self, width: usize, height: usize) -> Frame {
        let lit = |on: bool| if on { WHITE } else { BLACK };
        Frame::from_fn(width, height, |x, y| match self {
            Self::ColourBars => BARS[x * BARS.len() / width],
            Self::Ramps => {
                let value = (x * 256 / width) as u8;
                [[value; 3], [value; 3], [value, 0, 0], [0, value, 0], [0, 0, value]][y * 5 / height]
            }
            Self::Lines if x == 0 || y == 0 || x + 1 == width || y + 1 == height => WHITE,
            // The four quarters meet in the middle, so that zooming in there shows them all.
            Self::Lines => lit(match (x < width / 2, y < height / 2) {
                (true, true) => x % 2 == 0,
                (false, true) => y % 2 == 0,
                (true, false) => (x + y) % 8 == 0,
                (false, false) => x % 8 == 0 || y % 8 == 0,
            }),
            Self::Checkerboard => lit((x + y) % 2 == 0),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::display::screen::level;

    #[test]
    fn the_grey_ramp_has_each_of_the_64_levels_in_order() {
        let mut levels: Vec<u8> =
            Pattern::Ramps.frame(1366, 5).pixels[..1366].iter().map(|rgb| level(rgb[1], 6)).collect();
        levels.dedup();
        assert_eq!(levels, (0..64).collect::<Vec<u8>>());
    }
}
