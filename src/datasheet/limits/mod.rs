//! Reads the rows of a power sequence from a page: each label with its minimum and maximum.
//!
//! `grid` finds tables by their Min and Max headings, and `table` reads their rows. `formula` reads limits that are
//! written as `0.5 ms < T1 ≤ 10 ms`. Whatever is not plain to read is marked with a [`Doubt`].

pub mod cell;
mod formula;
pub mod grid;
mod table;

use serde::{Deserialize, Serialize};

use super::label;
use super::page::{Area, Page, TextSource};
use crate::panel::Limit;
use crate::time::Time;

/// A row as the datasheet prints it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct PrintedRow {
    /// Such as `T3`, or `T3+T5+T6` for a sum.
    pub id: String,
    pub min: Option<Limit>,
    pub typ: Option<Time>,
    pub max: Option<Limit>,
    /// A sum that applies only if one of its parts misses its limit.
    pub fallback: bool,
    /// The row's other cells, from the left.
    pub descriptions: Vec<String>,
    pub doubts: Vec<Doubt>,
    /// It is printed again on another page, with the same limits.
    pub is_repeated: bool,
    pub area: Area,
}

impl PrintedRow {
    fn new(id: &str, area: Area) -> Self {
        let (descriptions, doubts) = (Vec::new(), Vec::new());
        Self {
            id: id.to_owned(),
            min: None,
            typ: None,
            max: None,
            fallback: false,
            is_repeated: false,
            descriptions,
            doubts,
            area,
        }
    }

    pub fn is_sum(&self) -> bool {
        self.id.contains('+')
    }

    pub fn times(&self) -> impl Iterator<Item = Time> {
        [self.min, self.max].into_iter().flatten().map(|limit| limit.time).chain(self.typ)
    }

    fn doubt(&mut self, doubt: Doubt) {
        if !self.doubts.contains(&doubt) {
            self.doubts.push(doubt);
        }
    }
}

/// Why a row's limits may have been misread.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, thiserror::Error)]
pub enum Doubt {
    #[error("\"{0}\" could not be read as a time.")]
    Unreadable(String),
    #[error("It has no unit, and is read as ms.")]
    NoUnit,
    #[error("It has no unit of its own, and takes that of another row.")]
    BorrowedUnit,
    #[error("Its unit, \"{0}\", is not a time. Its figures are left out.")]
    OtherUnit(String),
    #[error("One cell spans its Min and Max columns.")]
    MergedCell,
    #[error("A sign could not be read, and is taken for ≤ or ≥.")]
    UnreadableSign,
    #[error("Its minimum is above its maximum.")]
    MinAboveMax,
    #[error("It comes again with other figures. The first are taken.")]
    Repeated,
    #[error("A remark gives another figure: \"{0}\".")]
    FigureInRemark(String),
    #[error("Its text comes from a scanner's OCR.")]
    Ocr,
    #[error("The page's text is scrambled, and its letters are guessed.")]
    Scrambled,
}

/// What one page holds.
#[derive(Debug, Default)]
pub struct PageRows {
    pub rows: Vec<PrintedRow>,
    /// Lines of a table that have figures but no label.
    pub unlabelled: Vec<(Area, String)>,
}

/// `before` is the page before, whose last table may go on here without a heading.
pub fn read(page: &Page, before: Option<&Page>) -> PageRows {
    let mut found = PageRows::default();
    let mut grids = grid::find(page);
    if let Some(continued) = before.and_then(|before| grid::continued(before, page, &grids)) {
        grids.insert(0, continued);
    }
    for grid in &grids {
        table::read(page, grid, &mut found);
    }
    // A cell such as ">20" makes its row look like a formula too.
    let mut formulas = formula::read(page);
    formulas.retain(|formula| {
        !found.rows.iter().any(|row| row.id == formula.id && row.area.rect().overlaps(formula.area.rect()))
    });
    found.rows.append(&mut formulas);
    for row in &mut found.rows {
        if row.min.zip(row.max).is_some_and(|(min, max)| min.time > max.time) {
            row.doubt(Doubt::MinAboveMax);
        }
        match page.text_source {
            TextSource::Fonts => {}
            TextSource::Ocr => row.doubt(Doubt::Ocr),
            TextSource::GlyphOrder => row.doubt(Doubt::Scrambled),
        }
    }
    found
}

/// Keeps one row for each label.
pub fn without_repeats(rows: impl IntoIterator<Item = PrintedRow>) -> Vec<PrintedRow> {
    let mut kept: Vec<PrintedRow> = Vec::new();
    for row in rows {
        // `tA` and `ta` may be two rows, but a note that writes `t3` for the table's `T3` means the same one.
        let same = |first: &&mut PrintedRow| {
            first.id == row.id || (label::is_numbered(&row.id) && label::same(&first.id, &row.id))
        };
        match kept.iter_mut().find(same) {
            Some(first) if (first.min, first.max) != (row.min, row.max) => first.doubt(Doubt::Repeated),
            Some(first) => first.is_repeated |= first.area.page != row.area.page,
            None => kept.push(row),
        }
    }
    kept
}
