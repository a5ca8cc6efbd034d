//! Draws an exported SVG diagram as pixels, for the preview, the clipboard and PNG files.

use std::io;
use std::sync::{Arc, LazyLock};

use resvg::{tiny_skia, usvg};

/// Pixels for each unit of the SVG. Two keeps the text sharp on dense screens and in print.
const SCALE: f32 = 2.0;

/// Looking through the system's fonts is slow, so it is done once.
static FONTS: LazyLock<Arc<usvg::fontdb::Database>> = LazyLock::new(|| {
    let mut fonts = usvg::fontdb::Database::new();
    // The window's own font is used where the system has none of those that the SVG names.
    fonts.load_font_data(epaint_default_fonts::UBUNTU_LIGHT.to_vec());
    let family = fonts.faces().find_map(|face| Some(face.families.first()?.0.clone()));
    fonts.load_system_fonts();
    fonts.set_sans_serif_family(family.unwrap_or_default());
    Arc::new(fonts)
});

pub struct Picture(tiny_skia::Pixmap);

impl Picture {
    /// `None` if the text is not SVG, or the picture would be empty or too large to hold.
    pub fn from_svg(svg: &str) -> Option<Self> {
        let options = usvg::Options { fontdb: FONTS.clone(), ..Default::default() };
        let tree = usvg::Tree::from_str(svg, &options).ok()?;
        let size = tree.size().to_int_size().scale_by(SCALE)?;
        let mut pixels = tiny_skia::Pixmap::new(size.width(), size.height())?;
        pixels.fill(tiny_skia::Color::WHITE);
        resvg::render(&tree, tiny_skia::Transform::from_scale(SCALE, SCALE), &mut pixels.as_mut());
        Some(Self(pixels))
    }

    /// Width and height.
    pub fn size(&self) -> [usize; 2] {
        [self.0.width() as usize, self.0.height() as usize]
    }

    /// Four bytes for each pixel, row by row. Every pixel is opaque.
    pub fn rgba(&self) -> &[u8] {
        self.0.data()
    }

    pub fn to_png(&self) -> io::Result<Vec<u8>> {
        self.0.encode_png().map_err(io::Error::other)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shape_is_drawn_on_white_at_twice_the_size() {
        let svg = r##"<svg xmlns="http://www.w3.org/2000/svg" width="2" height="1"><rect width="1" height="1" fill="#f00"/></svg>"##;
        let picture = Picture::from_svg(svg).unwrap();
        assert_eq!(picture.size(), [4, 2]);
        assert_eq!((&picture.rgba()[..4], &picture.rgba()[12..16]), (&[255, 0, 0, 255][..], &[255; 4][..]));
        assert!(picture.to_png().unwrap().starts_with(b"\x89PNG"));
    }
}
