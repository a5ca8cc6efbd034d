//! Draws a page for the window.

use hayro::hayro_interpret::InterpreterSettings;
use hayro::hayro_syntax::page::Page as PdfPage;
use hayro::vello_cpu::color::palette::css::WHITE;
use hayro::{PixmapSettings, RenderCache, RenderSettings};
use serde::{Deserialize, Serialize};

/// It keeps one picture under 70 MB.
const LONGEST_SIDE: usize = 4096;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct PagePicture {
    /// The page's width and height.
    pub points: [f32; 2],
    /// The picture's width and height.
    pub pixels: [usize; 2],
    /// Rows from the top. The paper is opaque white.
    #[serde(skip)]
    pub rgba: Vec<u8>,
}

pub fn draw<'a>(page: &'a PdfPage<'a>, scale: f32, longest_side: usize) -> PagePicture {
    let (width, height) = page.render_dimensions();
    let scale = scale.min(longest_side.min(LONGEST_SIDE) as f32 / width.max(height));
    // hayro cuts off a part of a pixel, and a page must not come out with no pixel at all.
    let [x_scale, y_scale] = [width, height].map(|side| ((side * scale).floor().max(1.0) + 0.01) / side);
    let settings = PixmapSettings { x_scale, y_scale, bg_color: WHITE };
    let pixmap = hayro::render(
        page,
        &RenderCache::new(),
        &InterpreterSettings::default(),
        &RenderSettings::default(),
        &settings,
    );
    let pixels = [pixmap.width(), pixmap.height()].map(usize::from);
    PagePicture { points: [width, height], pixels, rgba: pixmap.data_as_u8_slice().to_vec() }
}
