//! Reads any one line, and says what is wrong with it. The fast readers give up on a line and leave it to this one.

use std::ops::Range;

use super::chunk::{Chunk, RowValues, UNKNOWN};
use crate::capture::cause::{Unclear, Wanted};
use crate::capture::error::Result;
use crate::capture::limits::{self, Exceeded};
use crate::capture::table::cells::{Cell, Syntax, bus_value, is_hex_digits};
use crate::capture::table::layout::{ColumnRole, Group, Layout, Surprise};
use crate::capture::table::units::ColumnUnit;
use crate::capture::wording::Quoted;

pub struct PlainReader<'a> {
    layout: &'a Layout,
    group: &'a Group,
    /// Of the last line.
    cells: Vec<Range<usize>>,
    /// How many cells a row must have.
    needed_cells: usize,
}

/// One cell of a row, with the index of its column.
#[derive(Clone, Copy)]
struct Place<'t> {
    text: &'t [u8],
    column: usize,
}

impl<'a> PlainReader<'a> {
    pub fn new(layout: &'a Layout, group: &'a Group) -> Self {
        let needed_cells = group.roles.iter().rposition(|role| *role != ColumnRole::Skip).map_or(0, |last| last + 1);
        Self { layout, group, cells: Vec::new(), needed_cells }
    }

    /// Fills in `row`. False if the line holds no row.
    pub fn read(&mut self, line: &[u8], row: &mut RowValues, chunk: &mut Chunk) -> Result<bool> {
        self.layout.syntax.split(line, &mut self.cells);
        // Beside other groups, this one may have run out of rows.
        let is_alone = self.layout.groups.len() == 1;
        let is_mine =
            |index: usize| is_alone || self.group.roles.get(index).is_some_and(|role| *role != ColumnRole::Skip);
        if self.cells.iter().enumerate().all(|(index, cell)| cell.is_empty() || !is_mine(index)) {
            return Ok(false);
        }
        match self.read_cells(line, row, chunk) {
            Ok(()) => Ok(true),
            Err(_) if self.layout.syntax.is_comment(line) => Ok(false),
            Err(fault) => Err(fault),
        }
    }

    /// Whether the line that was just read ends within its last value, given that no line feed follows it.
    pub fn ends_early(&self, line: &[u8]) -> bool {
        let ends_with_value = self.cells.len() == self.needed_cells && self.needed_cells == self.group.roles.len();
        let Some(cell) = self.cells.last().filter(|_| ends_with_value && !line.ends_with(b"\r")) else { return false };
        let (cell, whole) = (&line[cell.clone()], &self.layout.last_cell);
        cell.len() < whole.length.max(1) || cell == b"-" || self.layout.syntax.decimals_of(cell) < whole.decimals
    }

    pub fn note_precision(&mut self, line: &[u8], chunk: &mut Chunk) {
        self.layout.syntax.split(line, &mut self.cells);
        if let Some(cell) = self.group.clock.column.and_then(|column| self.cells.get(column)) {
            chunk.precision.note(&self.group.clock, self.layout.syntax.read(&line[cell.clone()]));
        }
    }

    fn read_cells(&self, line: &[u8], row: &mut RowValues, chunk: &mut Chunk) -> Result<()> {
        let count = self.group.roles.len();
        if self.cells.len() < self.needed_cells || self.cells.iter().skip(count).any(|cell| !cell.is_empty()) {
            return Err(Unclear::CellCount { row: Quoted::new(line.trim_ascii()), count }.into());
        }
        row.levels.clear();
        row.volts.clear();
        let filled = self.group.roles.iter().zip(&self.cells).enumerate().try_for_each(|(column, (role, cell))| {
            let place = Place { text: &line[cell.clone()], column };
            match *role {
                ColumnRole::Skip => {}
                ColumnRole::Time => row.tick = self.tick(place)?,
                ColumnRole::Volts { scale, may_be_hex } => row.volts.push(self.volts(place, scale, may_be_hex, chunk)?),
                ColumnRole::Level { was_blank } => row.levels.push(self.level(place, was_blank, chunk)?),
                ColumnRole::Bus { radix, bits, is_guessed } => {
                    let value = self.bus(place, radix, bits, is_guessed, chunk)?;
                    row.levels.extend((0..bits).map(|bit| value.map_or(UNKNOWN, |value| (value >> bit & 1) as u8)));
                }
            }
            Ok::<(), Unclear>(())
        });
        // The fast reader writes into the same row, also after a line that was only a comment.
        row.levels.resize(self.group.logic.len(), UNKNOWN);
        row.volts.resize(self.group.analog.len(), f32::NAN);
        Ok(filled?)
    }

    fn tick(&self, place: Place) -> std::result::Result<i64, Unclear> {
        let (clock, cell) = (&self.group.clock, self.layout.syntax.read(place.text));
        clock.ticks(cell).ok_or_else(|| {
            let (text, column) = (Quoted::new(place.text), place.column + 1);
            if clock.in_ticks(cell).is_some() || clock.raw_ticks(cell).is_some() {
                return Unclear::TimeOutOfRange { cell: text, column };
            }
            self.other_decimal_sign(place).unwrap_or(Unclear::NotATime { cell: text, column })
        })
    }

    fn volts(
        &self,
        place: Place,
        scale: f64,
        may_be_hex: bool,
        chunk: &mut Chunk,
    ) -> std::result::Result<f32, Unclear> {
        match self.layout.syntax.read(place.text) {
            Cell::Blank | Cell::Unknown => Ok(f32::NAN),
            Cell::Number(number) => Ok((number.to_f64() * scale) as f32),
            Cell::Quantity(number, ColumnUnit::Volts(power)) => {
                Ok((number.times_ten_to(power).to_f64() * self.layout.scale.unwrap_or(1.0)) as f32)
            }
            _ if may_be_hex && is_hex_digits(place.text) => {
                chunk.surprises.insert(Surprise::Hex(place.column));
                Ok(f32::NAN)
            }
            _ => Err(self.not_a(Wanted::Voltage, place)),
        }
    }

    fn level(&self, place: Place, was_blank: bool, chunk: &mut Chunk) -> std::result::Result<u8, Unclear> {
        let cell = self.layout.syntax.read(place.text);
        if let Some(level) = cell.number().and_then(|number| number.as_level()) {
            return Ok(level.into());
        }
        chunk.surprises.insert(match cell {
            Cell::Blank | Cell::Unknown => return Ok(UNKNOWN),
            Cell::Number(_) | Cell::Quantity(_, ColumnUnit::Volts(_)) => Surprise::Analog(place.column),
            // One letter in place of a level is more likely damage.
            _ if place.text.len() > 1 && is_hex_digits(place.text) => Surprise::Hex(place.column),
            _ if was_blank => Surprise::Text(place.column),
            _ => return Err(self.not_a(Wanted::Level, place)),
        });
        Ok(UNKNOWN)
    }

    /// `None` for an unknown value.
    fn bus(
        &self,
        place: Place,
        radix: u32,
        bits: usize,
        is_guessed: bool,
        chunk: &mut Chunk,
    ) -> std::result::Result<Option<u64>, Unclear> {
        let value = bus_value(place.text, radix).filter(|value| value >> bits == 0);
        if value.is_some() || matches!(self.layout.syntax.read(place.text), Cell::Blank | Cell::Unknown) {
            return Ok(value);
        }
        if !is_guessed {
            return Err(self.not_a(Wanted::Bits(bits), place));
        }
        let is_hex = radix == 2 && is_hex_digits(place.text);
        chunk.surprises.insert(if is_hex { Surprise::Hex(place.column) } else { Surprise::Text(place.column) });
        Ok(None)
    }

    fn not_a(&self, wanted: Wanted, place: Place) -> Unclear {
        let not_a_value = Unclear::NotAValue { cell: Quoted::new(place.text), column: place.column + 1, wanted };
        self.other_decimal_sign(place).unwrap_or(not_a_value)
    }

    /// The error for a cell that would be a number with the other decimal sign.
    fn other_decimal_sign(&self, place: Place) -> Option<Unclear> {
        let syntax = self.layout.syntax;
        let with_either_sign = Syntax::with_either_point(syntax.separator).read(place.text);
        (syntax.read(place.text) == Cell::Text && with_either_sign.number().is_some()).then(|| {
            let (cell, column) = (Quoted::new(place.text), place.column + 1);
            Unclear::OtherDecimalSign { cell, column, sign: syntax.point.into() }
        })
    }
}

pub fn check_length(line: &[u8]) -> Result<()> {
    if line.len() > limits::LINE_BYTES { Err(Exceeded::Line.into()) } else { Ok(()) }
}
