//! Excel workbooks. The first sheet is written out as text with tabs, and then read like any other table.

use std::io::{BufReader, Cursor, Write};

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, Xlsx};

use super::archive::{Archive, bytes_of, damaged};
use crate::capture::cause::{Damaged, NotACapture, RefusalCause};
use crate::capture::error::Result;
use crate::capture::limits::{self, Exceeded};
use crate::capture::memory;
use crate::capture::options::{ImportOptions, TablePreview};
use crate::capture::recording::FileChannels;
use crate::capture::table::{self, Method, Origin};
use crate::capture::text::Text;
use crate::capture::warning::{Warning, Warnings};
use crate::capture::wording::{Quoted, printable};

/// The size of Excel's grid.
const MOST_ROWS: usize = 1 << 20;
const MOST_COLUMNS: usize = 1 << 14;

pub fn recognises(archive: &Archive) -> bool {
    archive.has("xl/workbook.xml")
}

pub fn read(mut archive: Archive, options: &ImportOptions, method: Method) -> Result<FileChannels> {
    // calamine holds some members in memory, so none may be larger than it says.
    check_size(&archive)?;
    archive.each_block(&archive.all_members(), 1, |_| Ok(()))?;
    let mut warnings = Warnings::default();
    let mut text = first_sheet(archive, MOST_ROWS, &mut warnings)?;
    let mut recording = table::read(&mut text, Origin::Sheet, options, method)?;
    recording.format = "Excel workbook".to_owned();
    for warning in warnings.iter() {
        recording.warnings.add(warning.clone());
    }
    Ok(recording)
}

pub fn preview(archive: Archive, options: &ImportOptions) -> Result<TablePreview> {
    check_size(&archive)?;
    let text = first_sheet(archive, limits::START_LINES, &mut Warnings::default())?;
    Ok(table::preview(&text.start, Origin::Sheet, options))
}

fn check_size(archive: &Archive) -> Result<()> {
    if bytes_of(&archive.all_members()) > limits::WORKBOOK_BYTES {
        return Err(Exceeded::Workbook.into());
    }
    let strings = archive.member("xl/sharedStrings.xml").map_or(0, |member| bytes_of(&[member]));
    // As a list of strings, they take about twice the room.
    Ok(memory::check_free(2 * strings)?)
}

fn first_sheet(archive: Archive, most_rows: usize, warnings: &mut Warnings) -> Result<Text<'static>> {
    let progress = archive.progress;
    let mut workbook = Xlsx::new(BufReader::new(archive.into_input())).map_err(damaged)?;
    let sheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let names: Vec<String> = sheets.map(|sheet| sheet.name.clone()).collect();
    let (first, others) = names.split_first().ok_or(NotACapture::Empty)?;
    warnings.add_for(others.to_vec(), |others| Warning::OtherSheets(Quoted::new(first), others));

    let mut cells = workbook.worksheet_cells_reader(first).map_err(damaged)?;
    let mut grid = Grid::default();
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        if progress.is_cancelled() {
            return Err(RefusalCause::Cancelled.into());
        }
        let (row, column) = cell.get_position();
        if row as usize >= most_rows {
            break;
        }
        grid.add(row as usize, column as usize, cell.get_value())?;
    }
    if grid.filled_rows.is_empty() {
        return Err(NotACapture::Empty.into());
    }
    Text::new(Cursor::new(grid.into_table(warnings)?))
}

/// Cells as lines of text. A line has the number of its row, so that errors name the row.
#[derive(Default)]
struct Grid {
    text: Vec<u8>,
    /// The row and the column in which the text ends.
    end: (usize, usize),
    /// For each column, how many of its cells have a value.
    filled_rows: Vec<usize>,
}

impl Grid {
    fn add(&mut self, row: usize, column: usize, value: &DataRef) -> Result<()> {
        let Some(cell) = cell_text(value) else { return Ok(()) };
        let is_next = (row, column) > self.end || self.filled_rows.is_empty();
        if !is_next || column >= MOST_COLUMNS {
            return Err(Damaged::Field("order of cells").into());
        }
        let (last_row, last_column) = std::mem::replace(&mut self.end, (row, column));
        let tabs = if row == last_row { column - last_column } else { column };
        let line_feeds = row - last_row;
        reserve(&mut self.text, line_feeds + tabs + cell.len())?;
        self.text.extend(std::iter::repeat_n(b'\n', line_feeds).chain(std::iter::repeat_n(b'\t', tabs)));
        self.text.extend_from_slice(cell.as_bytes());
        self.filled_rows.resize(self.filled_rows.len().max(column + 1), 0);
        self.filled_rows[column] += 1;
        Ok(())
    }

    /// Gives every line the same number of cells. Notes and sums to the right of the table are left out.
    fn into_table(self, warnings: &mut Warnings) -> Result<Vec<u8>> {
        /// A column with this many values is part of the table, however long the others are.
        const ENOUGH_ROWS: usize = 50;
        let enough = ENOUGH_ROWS.min(self.filled_rows.iter().max().map_or(0, |most| most.div_ceil(2)));
        let width = self.filled_rows.iter().rposition(|filled| *filled >= enough).map_or(0, |last| last + 1);
        let mut table = Vec::new();
        let lines = || self.text.split(|byte| *byte == b'\n');
        for line in lines() {
            reserve(&mut table, line.len() + width + 1)?;
            let cells = line.split(|byte| *byte == b'\t');
            // Lines of the header keep all their cells: Rigol states the time base to the right of the names.
            let is_data = matches!(line.trim_ascii_start().first(), Some(b'0'..=b'9' | b'-'));
            let kept = if is_data { width } else { cells.clone().count().max(width) };
            if cells.clone().count() > kept {
                warnings.add(Warning::CellsBesideTable(width + 1));
            }
            for (column, cell) in cells.chain(std::iter::repeat(&[][..])).take(kept).enumerate() {
                table.write_all(if column == 0 { b"" } else { b"\t" })?;
                table.write_all(cell)?;
            }
            table.push(b'\n');
        }
        Ok(table)
    }
}

fn reserve(text: &mut Vec<u8>, more: usize) -> Result<()> {
    if (text.len() + more) as u64 > limits::WORKBOOK_BYTES {
        return Err(Exceeded::Workbook.into());
    }
    Ok(memory::reserve(text, more)?)
}

/// `None` for an empty cell.
fn cell_text(value: &DataRef) -> Option<String> {
    let text = match value {
        DataRef::Empty => return None,
        DataRef::Int(number) => number.to_string(),
        // Excel itself shows 15 digits. The rest is the noise of its sums.
        DataRef::Float(number) => format!("{number:.14e}").parse::<f64>().unwrap_or(*number).to_string(),
        DataRef::Bool(level) => u8::from(*level).to_string(),
        DataRef::DateTime(time) => stamp(time),
        DataRef::Error(_) => "#N/A".to_owned(),
        DataRef::SharedString(text) => printable(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => printable(text),
    };
    (!text.trim().is_empty()).then_some(text)
}

fn stamp(time: &ExcelDateTime) -> String {
    /// The year 9999, where Excel's dates end.
    const LAST_DAY: f64 = 2_958_465.0;
    if !(0.0..LAST_DAY).contains(&time.as_f64()) {
        return "#N/A".to_owned();
    }
    let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
    format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.{milli:03}")
}
