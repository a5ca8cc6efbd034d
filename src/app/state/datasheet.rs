//! The PDF that lies beside the panel in the editor.

use std::collections::BTreeMap;

use eframe::egui::{TextureHandle, Vec2};

use crate::datasheet::import::Import;
use crate::datasheet::pdf::PdfFile;
use crate::store::FileError;

/// Enough for a figure, a table, and the pages before and after.
const MOST_PAGES_KEPT: usize = 4;

pub struct Datasheet {
    pub file: PdfFile,
    pub import: Import,
    /// The number of the job that read it. It tells one reading from the next.
    pub job: u64,
    /// The side-by-side view is in front, and not the editor.
    pub is_shown: bool,
    /// A worker is drawing a page. One at a time is enough, and turning pages fast then starts no crowd of them.
    pub is_drawing: bool,
    pages: BTreeMap<usize, DrawnPage>,
}

pub struct DrawnPage {
    /// The pixels to a point that were asked for.
    pub scale: f32,
    /// With the page's size in points.
    pub picture: Result<(TextureHandle, Vec2), FileError>,
}

impl Datasheet {
    pub fn new(file: PdfFile, import: Import, job: u64) -> Self {
        Self { file, import, job, is_shown: true, is_drawing: false, pages: BTreeMap::new() }
    }

    pub fn page(&self, number: usize) -> Option<&DrawnPage> {
        self.pages.get(&number)
    }

    /// Forgets the page that is farthest from this one, if there are too many. Those with rows go last.
    pub fn keep_page(&mut self, number: usize, page: DrawnPage) {
        self.pages.insert(number, page);
        let has_rows = |other: usize| self.import.rows.iter().any(|row| row.printed.area.page == other);
        let others = self.pages.keys().copied().filter(|other| *other != number);
        let least_wanted = others.max_by_key(|other| (!has_rows(*other), other.abs_diff(number)));
        if let Some(other) = least_wanted.filter(|_| self.pages.len() > MOST_PAGES_KEPT) {
            self.pages.remove(&other);
        }
    }
}
