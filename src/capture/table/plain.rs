//! Reads any one line, and says what is wrong with it. The faster ways give up on a line and leave it to this.

use std::ops::Range;

use super::cells::{Cell, Syntax, bus_value};
use super::chunk::{Chunk, Row, UNKNOWN};
use super::head::is_comment;
use super::layout::{Group, Layout, Role, Surprise, decimals_of};
use super::units::Unit;
use crate::capture::error::{Fault, Result, quoted};
use crate::capture::limits;
use crate::capture::signal::is_known;

pub struct PlainReader<'a> {
    layout: &'a Layout,
    group: &'a Group,
    cells: Vec<Range<usize>>,
    /// How many cells a row must have.
    needed: usize,
}

impl<'a> PlainReader<'a> {
    pub fn new(layout: &'a Layout, group: &'a Group) -> Self {
        let needed = group.roles.iter().rposition(|role| *role != Role::Skip).map_or(0, |last| last + 1);
        Self { layout, group, cells: Vec::new(), needed }
    }

    /// Fills in `row`. False if the line holds no row.
    pub fn read(&mut self, line: &[u8], row: &mut Row, chunk: &mut Chunk) -> Result<bool> {
        self.layout.syntax.split(line, &mut self.cells);
        // Beside other groups, this one may have run out of rows.
        let is_alone = self.layout.groups.len() == 1;
        let is_mine = |index: usize| is_alone || self.group.roles.get(index).is_some_and(|role| *role != Role::Skip);
        if self.cells.iter().enumerate().all(|(index, cell)| cell.is_empty() || !is_mine(index)) {
            return Ok(false);
        }
        match self.read_cells(line, row, chunk) {
            Err(_) if is_comment(line, self.layout.syntax) => Ok(false),
            outcome => outcome.map(|()| true),
        }
    }

    /// Whether the line that was just read ends within its last value, given that no line feed follows it.
    pub fn ends_early(&self, line: &[u8]) -> bool {
        let is_last = self.cells.len() == self.needed && self.needed == self.group.roles.len();
        let Some(cell) = self.cells.last().filter(|_| is_last && !line.ends_with(b"\r")) else { return false };
        let cell = &line[cell.clone()];
        cell.is_empty() || cell == b"-" || decimals_of(cell, self.layout.syntax) < self.layout.last_cell_decimals
    }

    pub fn note_precision(&mut self, line: &[u8], chunk: &mut Chunk) {
        self.layout.syntax.split(line, &mut self.cells);
        if let Some(cell) = self.group.clock.column.and_then(|column| self.cells.get(column)) {
            chunk.precision.note(&self.group.clock, self.layout.syntax.read(&line[cell.clone()]));
        }
    }

    fn read_cells(&self, line: &[u8], row: &mut Row, chunk: &mut Chunk) -> Result<()> {
        let (width, syntax) = (self.group.roles.len(), self.layout.syntax);
        if self.cells.len() < self.needed || self.cells.iter().skip(width).any(|cell| !cell.is_empty()) {
            let cause = format!("{} does not have the {width} cells of the other rows", quoted(line.trim_ascii()));
            return Err(Fault::unclear(cause));
        }
        let (mut levels, mut volts) = (row.levels.iter_mut(), row.volts.iter_mut());
        for (column, (role, cell)) in self.group.roles.iter().zip(&self.cells).enumerate() {
            let text = &line[cell.clone()];
            let wrong = |wanted: &str| wrong_cell(text, column, wanted, syntax);
            match *role {
                Role::Skip => {}
                Role::Time => {
                    let ticks = self.group.clock.raw_ticks(syntax.read(text)).ok_or_else(|| wrong("a time"))?;
                    row.tick =
                        self.group.clock.since_epoch(ticks).ok_or_else(|| wrong("a time within 30 days of zero"))?;
                }
                Role::Volts { scale } => {
                    let value = self.volts(syntax.read(text), scale).ok_or_else(|| wrong("a voltage"))?;
                    chunk.has_unknown_volts |= !is_known(value);
                    volts.next().into_iter().for_each(|slot| *slot = value);
                }
                Role::Level { is_seen } => {
                    let (level, surprise) = match syntax.read(text) {
                        Cell::Blank | Cell::Unknown => (None, None),
                        Cell::Number(number) if number.as_level().is_some() => (number.as_level(), None),
                        Cell::Number(_) | Cell::Quantity(_, Unit::Volts(_)) => (None, Some(Surprise::Analog(column))),
                        _ if is_seen => return Err(wrong("a logic level")),
                        _ => (None, Some(Surprise::Text(column))),
                    };
                    chunk.surprises.extend(surprise.filter(|surprise| !chunk.surprises.contains(surprise)));
                    levels.next().into_iter().for_each(|slot| *slot = level.map_or(UNKNOWN, u8::from));
                }
                Role::Bus { radix, bits } => {
                    let value = bus_value(text, radix).filter(|value| value >> bits == 0);
                    if value.is_none() && !matches!(syntax.read(text), Cell::Blank | Cell::Unknown) {
                        return Err(wrong(&format!("a value of {bits} bits")));
                    }
                    for (bit, slot) in levels.by_ref().take(bits).enumerate() {
                        *slot = value.map_or(UNKNOWN, |value| (value >> bit & 1) as u8);
                    }
                }
            }
        }
        Ok(())
    }

    fn volts(&self, cell: Cell, scale: f64) -> Option<f32> {
        Some(match (cell, self.layout.scale) {
            (Cell::Blank | Cell::Unknown, _) => f32::NAN,
            (Cell::Number(number), _) => (number.to_f64() * scale) as f32,
            (Cell::Quantity(number, Unit::Volts(power)), given) => {
                (number.times_ten_to(power).to_f64() * given.unwrap_or(1.0)) as f32
            }
            _ => return None,
        })
    }
}

fn wrong_cell(text: &[u8], column: usize, wanted: &str, syntax: Syntax) -> Fault {
    let cell = format!("{} in column {}", quoted(text), column + 1);
    Fault::unclear(match (syntax.read(text), Syntax::open(syntax.separator).read(text)) {
        (Cell::Text, Cell::Number(_)) => format!(
            "{cell} has another decimal sign than \"{}\", or a thousands sign; save the file with one decimal sign and no thousands sign, or set the sign (--decimal)",
            char::from(syntax.point)
        ),
        _ => format!("{cell} is not {wanted}"),
    })
}

pub fn check_length(line: &[u8]) -> Result<()> {
    if line.len() > limits::LINE_BYTES { Err(limits::line_too_long()) } else { Ok(()) }
}
