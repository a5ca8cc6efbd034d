//! A page as the readers see it: words and straight lines, each with its place.
//!
//! `pdf` fills a [`Drawing`] with glyphs and line segments. [`Page::new`] joins them into words, phrases and rules.
//! Places are in points (1/72 inch) from the page's top left corner.

mod rules;
mod text;

pub use hayro::kurbo::{Line, Point, Rect};
pub use rules::{RuledLine, Rules, Stretch};
use serde::{Deserialize, Serialize};
pub use text::{Glyph, Phrase, Word};

/// How the letters of most of a page's glyphs are known.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum TextSource {
    /// The PDF's fonts say.
    #[default]
    Fonts,
    /// They are invisible, as those that a scanner's OCR lays over its picture.
    Ocr,
    /// The fonts do not say, and are taken to have their glyphs in the usual order.
    GlyphOrder,
}

/// What is drawn on a page, in the order in which it was drawn.
#[derive(Debug, Clone, Default)]
pub struct Drawing {
    pub glyphs: Vec<Glyph>,
    /// Lines that are drawn as lines.
    pub strokes: Vec<Line>,
    /// The sides of filled shapes, such as arrowheads and shaded cells.
    pub outlines: Vec<Line>,
    pub text_source: TextSource,
}

#[derive(Debug, Clone, Default)]
pub struct Page {
    /// Counted from 1.
    pub number: usize,
    /// Lines of text from the top, each with its phrases from the left.
    pub lines: Vec<Vec<Phrase>>,
    /// The level and upright strokes, which make a table's grid.
    pub rules: Rules,
    pub strokes: Vec<Line>,
    pub outlines: Vec<Line>,
    pub text_source: TextSource,
}

impl Page {
    pub fn new(number: usize, drawing: Drawing) -> Self {
        let Drawing { glyphs, strokes, outlines, text_source } = drawing;
        let rules = Rules::of(&strokes, rules::GRID_GAP);
        Self { number, lines: text::lines_of(glyphs, &rules), rules, strokes, outlines, text_source }
    }

    /// In reading order.
    pub fn phrases(&self) -> impl Iterator<Item = &Phrase> {
        self.lines.iter().flatten()
    }

    /// In reading order.
    pub fn words(&self) -> impl Iterator<Item = &Word> {
        self.phrases().flat_map(|phrase| &phrase.words)
    }

    /// The words whose middle lies in an area.
    pub fn words_in(&self, across: Stretch, down: Stretch) -> Vec<&Word> {
        self.words().filter(|word| across.holds(word.rect.center().x) && down.holds(word.rect.center().y)).collect()
    }

    pub fn area(&self, rect: Rect) -> Area {
        Area { page: self.number, corners: [rect.x0, rect.y0, rect.x1, rect.y1].map(|at| at as f32) }
    }
}

/// A place in the PDF that the window can light up.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Area {
    pub page: usize,
    /// Left, top, right and bottom.
    pub corners: [f32; 4],
}

impl Area {
    pub fn rect(self) -> Rect {
        let [left, top, right, bottom] = self.corners.map(f64::from);
        Rect::new(left, top, right, bottom)
    }
}

/// Words with a space between each two.
pub fn join<'a>(words: impl IntoIterator<Item = &'a Word>) -> String {
    words.into_iter().map(|word| word.text.as_str()).collect::<Vec<_>>().join(" ")
}

/// The whole text of a line.
pub fn text_of(line: &[Phrase]) -> String {
    join(line.iter().flat_map(|phrase| &phrase.words))
}
