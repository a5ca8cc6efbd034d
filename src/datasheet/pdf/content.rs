//! Collects the glyphs and the straight lines of a page as hayro interprets it.

use hayro::hayro_interpret::font::{Glyph as PdfGlyph, GlyphRun, PositionedGlyph};
use hayro::hayro_interpret::hayro_cmap::BfString;
use hayro::hayro_interpret::{
    BlendMode, ClipPath, Context, Device, DrawMode, DrawProps, Image, ImageDrawProps, InterpreterCache,
    InterpreterSettings, Paint, SoftMask, TransformExt, interpret_page,
};
use hayro::hayro_syntax::page::Page as PdfPage;
use hayro::kurbo::{Affine, BezPath, PathEl, Shape};

use crate::datasheet::page::{Drawing, Glyph, Line, Point, Rect, TextSource};

/// A page of dense text has about 6,000 glyphs, and a timing figure about 3,000 lines. The rest of a page that has
/// more than these is left out.
const MOST_GLYPHS: usize = 30_000;
const MOST_LINES: usize = 30_000;
/// hayro gives a glyph's measures in thousandths of the font's size.
const UNITS_PER_EM: f64 = 1000.0;
/// Text that leans more than this is a watermark, or is set on its side.
const MOST_TEXT_LEAN: f64 = 0.05;
/// A filled shape that is no thicker than this is a line.
const THICKEST_LINE: f64 = 2.6;
/// Ink is measured on white paper, from 0 to 255. Paler ink than this is not there at all.
const PALEST_INK: u32 = 10;
/// A paler shape is a watermark, unless it is a rectangle: a shaded cell, or a table's rule.
const PALEST_SHAPE: u32 = 60;
/// A glyph whose font does not name its letter is kept as its code plus this, where Unicode has no letters, until the
/// whole page is known.
const NAMELESS: u32 = 0x10_0000;
/// Most TrueType fonts have the space as glyph 3, and the rest of ASCII after it.
const FIRST_GLYPH_TO_ASCII: u32 = 29;

pub fn drawing_of<'a>(page: &PdfPage<'a>, cache: &InterpreterCache<'a>) -> Drawing {
    let (width, height) = page.render_dimensions();
    let paper = Rect::new(0.0, 0.0, width.into(), height.into());
    let transform = page.initial_transform(true).to_kurbo();
    let mut context = Context::new(transform, paper, cache, page.xref(), InterpreterSettings::default());
    let mut collector = Collector { paper, ..Collector::default() };
    interpret_page(page, &mut context, &mut collector);
    let Collector { mut drawing, hidden_glyphs, nameless_glyphs, .. } = collector;
    let is_most = |count: usize| 2 * count > drawing.glyphs.len();
    if is_most(hidden_glyphs) {
        drawing.text_source = TextSource::Ocr;
    } else if is_most(nameless_glyphs) {
        drawing.text_source = TextSource::GlyphOrder;
    }
    for glyph in &mut drawing.glyphs {
        if let Some(code) = u32::from(glyph.letter).checked_sub(NAMELESS) {
            let guess = char::from_u32(code + FIRST_GLYPH_TO_ASCII).filter(|letter| (' '..='~').contains(letter));
            glyph.letter =
                guess.filter(|_| drawing.text_source == TextSource::GlyphOrder).unwrap_or(char::REPLACEMENT_CHARACTER);
        }
    }
    drawing
}

#[derive(Default)]
struct Collector {
    drawing: Drawing,
    paper: Rect,
    clips: Vec<Rect>,
    /// For each open transparency group, whether what lies under it shows through.
    see_through: Vec<bool>,
    hidden_glyphs: usize,
    nameless_glyphs: usize,
}

impl Collector {
    fn visible(&self) -> Rect {
        self.clips.last().copied().unwrap_or(self.paper)
    }

    fn keep(&self, line: Line) -> bool {
        let room = self.drawing.strokes.len() + self.drawing.outlines.len() < MOST_LINES;
        room && line.is_finite() && line.p0 != line.p1 && line.bounding_box().overlaps(self.visible())
    }

    fn add_stroke(&mut self, line: Line) {
        if self.keep(line) {
            self.drawing.strokes.push(line);
        }
    }

    fn add_fill(&mut self, corners: &[Point]) {
        if let Some(line) = as_line(corners) {
            return self.add_stroke(line);
        }
        for (at, corner) in corners.iter().enumerate() {
            let side = Line::new(*corner, corners[(at + 1) % corners.len()]);
            if self.keep(side) {
                self.drawing.outlines.push(side);
            }
        }
    }

    /// Makers revise a figure by pasting a box over it. The old figure must not be read.
    fn cover(&mut self, rect: Rect) {
        let rect = rect.intersect(self.visible());
        if rect.width().min(rect.height()) > THICKEST_LINE {
            self.drawing.glyphs.retain(|glyph| {
                let body = Rect::new(glyph.left, glyph.baseline - glyph.size / 2.0, glyph.right, glyph.baseline);
                !rect.contains_rect(body)
            });
        }
    }

    fn add_glyph(&mut self, glyph: &PositionedGlyph<'_>, transform: Affine) {
        let [across, lean, _, down, left, baseline] = (transform * glyph.transform()).as_coeffs();
        let advance = match &**glyph {
            PdfGlyph::Outline(outline) => outline.advance_width(),
            PdfGlyph::Type3(drawn) => drawn.advance_width(),
        };
        let width = across * advance.map_or(UNITS_PER_EM / 2.0, f64::from);
        let size = down.abs() * UNITS_PER_EM;
        let upright = across > 0.0 && lean.abs() <= MOST_TEXT_LEAN * across;
        let middle = Point::new(left + width / 2.0, baseline - size / 3.0);
        if !(upright && size.is_normal() && width.is_finite() && self.visible().contains(middle)) {
            return;
        }
        let letters: Vec<char> = match glyph.as_unicode() {
            Some(BfString::Char(letter)) => vec![letter],
            Some(BfString::String(letters)) => letters.chars().collect(),
            None => {
                self.nameless_glyphs += 1;
                vec![char::from_u32(NAMELESS.saturating_add(glyph.char_code())).unwrap_or(char::REPLACEMENT_CHARACTER)]
            }
        };
        let each = width.max(0.0) / letters.len() as f64;
        for (at, letter) in letters.into_iter().enumerate() {
            let letter = if letter == 'm' && is_in_symbol_font(glyph) { 'µ' } else { plain(letter) };
            let left = left + at as f64 * each;
            if self.drawing.glyphs.len() < MOST_GLYPHS {
                self.drawing.glyphs.push(Glyph { letter, left, right: left + each, baseline, size });
            }
        }
    }
}

impl<'a> Device<'a> for Collector {
    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'a>, mode: &DrawMode) {
        let colour = match &props.paint {
            Paint::Color(colour) => Some(colour.to_rgba().to_rgba8()),
            Paint::Pattern(_) => None,
        };
        let ink = colour.map_or(255, |[r, g, b, alpha]| u32::from(u8::MAX - r.min(g).min(b)) * u32::from(alpha) / 255);
        let opaque = colour.is_some_and(|[.., alpha]| alpha == u8::MAX)
            && props.blend_mode == BlendMode::Normal
            && props.soft_mask.is_none()
            && !self.see_through.contains(&true);
        let pieces = pieces_of(path, props.transform);
        if let ([only], DrawMode::Fill(_) | DrawMode::FillAndStroke(..)) = (&pieces[..], mode)
            && let Some(rect) = as_rect(only).filter(|_| opaque)
        {
            self.cover(rect);
        }
        for corners in pieces {
            match mode {
                DrawMode::Fill(_) if ink >= PALEST_SHAPE || (ink >= PALEST_INK && as_rect(&corners).is_some()) => {
                    self.add_fill(&corners)
                }
                DrawMode::Stroke(_) if ink < PALEST_INK => {}
                DrawMode::Stroke(_) | DrawMode::FillAndStroke(..) => {
                    for pair in corners.windows(2) {
                        self.add_stroke(Line::new(pair[0], pair[1]));
                    }
                }
                _ => {}
            }
        }
    }

    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, mode: &DrawMode) {
        for glyph in run.glyphs() {
            self.add_glyph(glyph, props.transform);
        }
        if matches!(mode, DrawMode::Invisible) {
            self.hidden_glyphs += run.glyphs().len();
        }
    }

    fn push_clip_path(&mut self, clip: &ClipPath) {
        self.clips.push(clip.path.bounding_box().intersect(self.visible()));
    }

    fn pop_clip(&mut self) {
        self.clips.pop();
    }

    fn push_transparency_group(&mut self, opacity: f32, mask: Option<SoftMask<'a>>, blend: BlendMode) {
        self.see_through.push(opacity < 1.0 || mask.is_some() || blend != BlendMode::Normal);
    }

    fn pop_transparency_group(&mut self) {
        self.see_through.pop();
    }

    fn draw_image(&mut self, _: Image<'a, '_>, _: ImageDrawProps<'a>) {}
}

/// The corners of each piece of a path. A curve counts as the straight line between its ends.
fn pieces_of(path: &BezPath, transform: Affine) -> Vec<Vec<Point>> {
    let mut pieces: Vec<Vec<Point>> = Vec::new();
    for element in path.elements() {
        match (*element, pieces.last_mut()) {
            (PathEl::MoveTo(to), _) => pieces.push(vec![transform * to]),
            (PathEl::LineTo(to) | PathEl::QuadTo(_, to) | PathEl::CurveTo(_, _, to), Some(piece)) => {
                piece.push(transform * to);
            }
            (PathEl::ClosePath, Some(piece)) => piece.push(piece[0]),
            (_, None) => {}
        }
    }
    for piece in &mut pieces {
        piece.dedup();
    }
    pieces.retain(|piece| piece.len() > 1);
    pieces
}

fn bounds_of(corners: &[Point]) -> Rect {
    corners.iter().fold(Rect::from_points(corners[0], corners[0]), |rect, corner| rect.union_pt(*corner))
}

fn as_rect(corners: &[Point]) -> Option<Rect> {
    let square = |pair: &[Point]| (pair[0].x - pair[1].x).abs().min((pair[0].y - pair[1].y).abs()) < 0.01;
    ((4..=5).contains(&corners.len()) && corners.windows(2).all(square)).then(|| bounds_of(corners))
}

/// Many programs draw a line as a thin filled shape.
fn as_line(corners: &[Point]) -> Option<Line> {
    let open = corners.strip_suffix(&corners[..1]).unwrap_or(corners);
    let bounds = bounds_of(corners);
    let Point { x, y } = bounds.center();
    match *open {
        // However small it is, a triangle may be an arrowhead.
        [_, _, _] => None,
        [a, b, c, d] => {
            let [a, b, c, d] = if a.distance(b) <= b.distance(c) { [a, b, c, d] } else { [b, c, d, a] };
            let is_thin = a.distance(b).max(c.distance(d)) <= THICKEST_LINE;
            is_thin.then(|| Line::new(a.midpoint(b), c.midpoint(d)))
        }
        _ if bounds.width() <= THICKEST_LINE.min(bounds.height()) => Some(Line::new((x, bounds.y0), (x, bounds.y1))),
        _ if bounds.height() <= THICKEST_LINE => Some(Line::new((bounds.x0, y), (bounds.x1, y))),
        _ => None,
    }
}

/// The Symbol font has µ in the place of m. Taking it for m would make a limit a thousand times too long.
fn is_in_symbol_font(glyph: &PositionedGlyph<'_>) -> bool {
    let PdfGlyph::Outline(outline) = &**glyph else { return false };
    outline.font_data().and_then(|font| font.postscript_name).is_some_and(|name| name.contains("Symbol"))
}

/// One spelling for the letters and signs that have several.
fn plain(letter: char) -> char {
    /// From the full-width forms of East Asian fonts to ASCII.
    const FULL_WIDTH_OFFSET: u32 = 0xFEE0;
    /// Word puts the Symbol font's glyphs at their own code plus this.
    const SYMBOL_OFFSET: u32 = 0xF000;
    match letter {
        '\u{FF01}'..='\u{FF5E}' => char::from_u32(u32::from(letter) - FULL_WIDTH_OFFSET).unwrap_or(letter),
        '\u{F020}'..='\u{F03E}' => char::from_u32(u32::from(letter) - SYMBOL_OFFSET).unwrap_or(letter),
        '≦' | '⩽' | '\u{F0A3}' => '≤',
        '≧' | '⩾' | '\u{F0B3}' => '≥',
        'μ' | '\u{F06D}' => 'µ',
        '\u{F0B4}' => '×',
        '∼' | '〜' | '\u{F07E}' => '~',
        '‐'..='―' | '−' | '─' | 'ー' | '\u{AD}' => '-',
        '【' => '[',
        '】' => ']',
        'Т' | 'Τ' => 'T',
        _ if letter.is_control() => char::REPLACEMENT_CHARACTER,
        _ => letter,
    }
}
