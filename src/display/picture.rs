//! Pictures from and to files, and typed text as a picture.

use std::io::Cursor;
use std::path::Path;

use ab_glyph::{Font, FontRef, ScaleFont, point};
use image::{ImageFormat, ImageReader, ImageResult, RgbImage, imageops};

use super::screen::{BLACK, Frame, InkCoverage, StripeLayout, TextSample};
use crate::panel::{Pixels, Stripes};
use crate::store::{self, FileError};

/// The height of a caption's line, in pixels.
const CAPTION_SIZE: f32 = 11.0;
/// The font is a light one. Its strokes are thickened by this factor, to the weight of a desktop's.
const FONT_WEIGHT: f32 = 1.4;

pub fn is_picture(path: &Path) -> bool {
    ["png", "jpg", "jpeg", "bmp"].iter().any(|extension| store::has_extension(path, extension))
}

/// What is transparent becomes black.
pub fn load(path: &Path) -> Result<Frame, FileError> {
    let decode = || -> ImageResult<_> { ImageReader::open(path)?.with_guessed_format()?.decode() };
    let fail = |cause| FileError::new(path, format!("cannot be read as a PNG, JPEG or BMP picture: {cause}"));
    let image = decode().map_err(fail)?.into_rgba8();
    let on_black = |[r, g, b, alpha]: [u8; 4]| [r, g, b].map(|value| (u16::from(value) * u16::from(alpha) / 255) as u8);
    let pixels = image.pixels().map(|pixel| on_black(pixel.0)).collect();
    Ok(Frame { width: image.width() as usize, height: image.height() as usize, pixels })
}

fn image_of(frame: &Frame) -> RgbImage {
    RgbImage::from_raw(frame.width as u32, frame.height as u32, frame.pixels.as_flattened().to_vec())
        .unwrap_or_default()
}

pub fn png(frame: &Frame) -> ImageResult<Vec<u8>> {
    let mut bytes = Cursor::new(Vec::new());
    image_of(frame).write_to(&mut bytes, ImageFormat::Png)?;
    Ok(bytes.into_inner())
}

/// Pixel for pixel if it fits on the panel, and else made smaller.
pub fn fitted(picture: &Frame, width: usize, height: usize) -> Frame {
    let shrink = (width as f64 / picture.width as f64).min(height as f64 / picture.height as f64);
    if shrink >= 1.0 {
        return picture.centred_on(width, height, BLACK);
    }
    let [x, y] = [picture.width, picture.height].map(|side| ((side as f64 * shrink).round() as u32).max(1));
    let small = imageops::thumbnail(&image_of(picture), x, y);
    let pixels = small.pixels().map(|pixel| pixel.0).collect();
    Frame { width: x as usize, height: y as usize, pixels }.centred_on(width, height, BLACK)
}

/// Draws the text three times as large, so that each stripe has a value of its own. `size` is a line's height in pixels.
fn coverage(text: &str, size: f32) -> InkCoverage {
    let Ok(font) = FontRef::try_from_slice(epaint_default_fonts::UBUNTU_LIGHT) else { return InkCoverage::default() };
    let font = font.as_scaled(3.0 * size);
    // The baseline sits between two rows of pixels, as it does on a desktop.
    let (mut x, baseline) = (3.0, (font.ascent() / 3.0).ceil() * 3.0);
    let mut outlines = Vec::new();
    for mut glyph in text.chars().map(|letter| font.scaled_glyph(letter)) {
        glyph.position = point(x, baseline);
        x += font.h_advance(glyph.id);
        outlines.extend(font.outline_glyph(glyph));
    }
    let (width, height) = (x as usize + 3, font.height() as usize + 3);
    let mut values = vec![0.0; width * height];
    for outline in outlines {
        let corner = outline.px_bounds().min;
        outline.draw(|x, y, covered| {
            let (x, y) = (corner.x + x as f32, corner.y + y as f32);
            if (0.0..width as f32).contains(&x) && (0.0..height as f32).contains(&y) {
                values[y as usize * width + x as usize] += covered * FONT_WEIGHT;
            }
        });
    }
    InkCoverage { width, values }
}

/// The text for the panel's own layout on the left, and for the likely wrong one on the right.
pub fn text_sample(text: &str, size: f32, pixels: Pixels) -> Frame {
    let own = StripeLayout::of(pixels);
    let column = |layout: StripeLayout, word: &str| {
        let stacked = if layout.stripes == Stripes::Horizontal { "V" } else { "" };
        (layout, coverage(&format!("{stacked}{}: {word}", layout.order.word()), CAPTION_SIZE))
    };
    TextSample { text: coverage(text, size), columns: [column(own, "right"), column(own.mistaken(), "wrong")] }.frame()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_saved_picture_reads_back_and_a_broken_one_names_its_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("bars.png");
        let frame = Frame::from_fn(3, 2, |x, y| [x as u8, y as u8, 200]);
        std::fs::write(&path, png(&frame).unwrap()).unwrap();
        assert_eq!(load(&path).unwrap(), frame);
        std::fs::write(&path, "no picture").unwrap();
        assert_eq!(load(&path).unwrap_err().path, path);
    }

    #[test]
    fn a_picture_that_is_too_large_keeps_its_shape() {
        let shown = fitted(&Frame::from_fn(40, 10, |_, _| [9; 3]), 8, 8);
        let lit = |y| shown.get(0, y) == Some([9; 3]);
        assert_eq!((0..8).filter(|y| lit(*y)).collect::<Vec<_>>(), [3, 4]);
    }
}
