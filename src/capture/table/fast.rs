//! Reads a row of ordinary numbers in one pass, without splitting it first.

use super::cells::{Syntax, bus_value};
use super::chunk::{Row, UNKNOWN};
use super::layout::{Group, Role};
use super::shape::{self, Shape, TimeShape};
use super::swar;
use crate::capture::limits::LINE_BYTES;
use crate::capture::signal::is_known;

pub struct FastReader<'a> {
    syntax: Syntax,
    group: &'a Group,
    /// One for each column.
    shapes: Vec<Shape>,
    /// After this many values that fit no shape, the block is read without shapes.
    misses_left: u32,
    time_shape: Option<TimeShape>,
    time_misses_left: u32,
    /// Some volts may be unknown.
    pub has_met_blank: bool,
}

impl<'a> FastReader<'a> {
    pub fn new(syntax: Syntax, group: &'a Group) -> Self {
        Self {
            syntax,
            group,
            shapes: vec![Shape::NONE; group.roles.len()],
            misses_left: 1_000,
            time_shape: None,
            has_met_blank: false,
            time_misses_left: if group.analog.is_empty() { 0 } else { 64 },
        }
    }

    /// Fills in `row` from the line at `start`, and returns where the next begins.
    /// `None` leaves the line to the plain reader.
    #[inline(always)]
    pub fn read(&mut self, text: &[u8], start: usize, row: &mut Row) -> Option<usize> {
        let (Syntax { separator, point, .. }, roles) = (self.syntax, &self.group.roles[..]);
        // Where one sign is both, it is a decimal sign only within quotes.
        let bare_point = if point == separator { b'0' } else { point };
        let (mut at, mut after, mut column, mut levels, mut volts) = (start, separator, 0, 0, 0);
        while let Some(role) = roles.get(column) {
            if after != separator {
                return None;
            }
            if let (Role::Volts { .. }, 1..) = (role, self.misses_left)
                && let (count @ 1.., next) = shape::read_run(text, at, &self.shapes[column..], &mut row.volts[volts..])
            {
                (at, after, column, volts) = (next, text[next - 1], column + count, volts + count);
                continue;
            }
            if let (Role::Time, Some(shape)) = (role, &self.time_shape)
                && let Some((tick, next)) = shape.read(text, at)
            {
                (row.tick, at, after, column) = (tick, next, text[next - 1], column + 1);
                continue;
            }
            let (cell_start, mut is_quoted) = (at, false);
            if *text.get(at)? <= b'"' {
                at += text[at..].iter().take_while(|byte| **byte == b' ').count();
                is_quoted = *text.get(at)? == b'"';
                at += usize::from(is_quoted);
            }
            let (point, is_bare) = (if is_quoted { point } else { bare_point }, at == cell_start);
            if let Role::Level { .. } = role {
                (row.levels[levels], at) = match *text.get(at)? {
                    digit @ (b'0' | b'1') => (digit & 1, at + 1),
                    b'X' => (UNKNOWN, at + 1),
                    _ => self.is_blank(text[at]).then_some((UNKNOWN, at))?,
                };
                levels += 1;
            } else if let Role::Time = role {
                (row.tick, at) = self.time(text, at, point, is_bare)?;
            } else if let Role::Volts { scale } = *role {
                (row.volts[volts], at) = self.volts(text, at, point, scale, is_bare.then_some(column))?;
                volts += 1;
            } else {
                let cell = self.cell(text, at)?;
                if let Role::Bus { radix, bits } = *role {
                    let value = bus_value(cell, radix).filter(|value| value >> bits == 0)?;
                    (0..bits).for_each(|bit| row.levels[levels + bit] = (value >> bit & 1) as u8);
                    levels += bits;
                }
                at += cell.len();
            }
            if is_quoted {
                text.get(at).filter(|byte| **byte == b'"')?;
                at += 1;
            }
            (at, after, column) = (at + 1, *text.get(at)?, column + 1);
        }
        while after != b'\n' {
            if ![b'\r', b' ', separator].contains(&after) {
                return None;
            }
            (at, after) = (at + 1, *text.get(at)?);
        }
        (at - start <= LINE_BYTES).then_some(at)
    }

    /// The tick at `start`, and where it ends. A cell without padding or quotes gives the next one's shape.
    #[inline(always)]
    fn time(&mut self, text: &[u8], start: usize, point: u8, is_bare: bool) -> Option<(i64, usize)> {
        let clock = &self.group.clock;
        let (tick, end) = if let Some(power) = clock.power {
            let (number, end) = swar::number(text, start, point)?;
            (clock.since_epoch(number.times_ten_to(power).rounded()?)?, end)
        } else {
            let cell = self.cell(text, start)?;
            (clock.ticks(self.syntax.read(cell))?, start + cell.len())
        };
        self.time_shape = None;
        if self.time_misses_left > 0 && is_bare {
            self.time_misses_left -= 1;
            self.time_shape = TimeShape::learn(&text[start..=end], tick, self.syntax, self.group);
        }
        Some((tick, end))
    }

    /// As [`Self::time`]. `bare_column` is the column of a cell without padding or quotes.
    #[inline(always)]
    fn volts(
        &mut self,
        text: &[u8],
        start: usize,
        point: u8,
        scale: f64,
        bare_column: Option<usize>,
    ) -> Option<(f32, usize)> {
        let Some((number, end)) = swar::number(text, start, point) else {
            self.has_met_blank = true;
            return self.is_blank(*text.get(start)?).then_some((f32::NAN, start));
        };
        if self.misses_left > 0 {
            self.misses_left -= 1;
            let may_go_on = |column: &usize| text[end] == self.syntax.separator || column + 1 == self.shapes.len();
            if let Some(column) = bare_column.filter(may_go_on) {
                self.shapes[column] = Shape::learn(&text[start..=end], number, scale).unwrap_or(Shape::NONE);
            }
        }
        let volts = (number.to_f64() * scale) as f32;
        is_known(volts).then_some((volts, end))
    }

    /// Whether a cell that starts with this is empty. Without a time, so may be its whole row, which is then no sample.
    fn is_blank(&self, first: u8) -> bool {
        let separator = self.syntax.separator;
        [separator, b'\r', b'\n'].contains(&first) && separator != b' ' && self.group.clock.column.is_some()
    }

    fn cell<'t>(&self, text: &'t [u8], start: usize) -> Option<&'t [u8]> {
        let ends = [self.syntax.separator, b'"', b'\r', b'\n'];
        text.get(start..start + text[start..].iter().position(|byte| ends.contains(byte))?)
    }
}
