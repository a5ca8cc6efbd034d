//! Reads a row of ordinary numbers in one pass, without splitting it first.

use super::chunk::{RowValues, UNKNOWN};
use super::digits;
use crate::capture::limits::LINE_BYTES;
use crate::capture::table::cells::{Syntax, bus_value};
use crate::capture::table::layout::{ColumnRole, Group};

pub struct FastRowReader<'a> {
    syntax: Syntax,
    group: &'a Group,
}

impl<'a> FastRowReader<'a> {
    pub fn new(syntax: Syntax, group: &'a Group) -> Self {
        Self { syntax, group }
    }

    /// Fills in `row` from the line at `start`, and returns where the next begins.
    /// `None` leaves the line to the plain reader.
    #[inline(always)]
    pub fn read(&self, text: &[u8], start: usize, row: &mut RowValues) -> Option<usize> {
        let Syntax { separator, point, .. } = self.syntax;
        // Where one sign is both, it is a decimal sign only within quotes. No number ends at a zero.
        let unquoted_point = if point == separator { b'0' } else { point };
        let (mut levels, mut volts) = (row.levels.iter_mut(), row.volts.iter_mut());
        let mut at = start;
        let mut after_cell = separator;
        for role in &self.group.roles {
            if after_cell != separator {
                return None;
            }
            let mut is_quoted = false;
            // One comparison finds both padding and a quote.
            if *text.get(at)? <= b'"' {
                at += text[at..].iter().take_while(|byte| **byte == b' ').count();
                is_quoted = *text.get(at)? == b'"';
                at += usize::from(is_quoted);
            }
            let point = if is_quoted { point } else { unquoted_point };
            match *role {
                ColumnRole::Level { .. } => (*levels.next()?, at) = self.level(text, at)?,
                ColumnRole::Time => (row.tick, at) = self.tick(text, at, point)?,
                ColumnRole::Volts { scale, .. } => (*volts.next()?, at) = self.volts(text, at, point, scale)?,
                ColumnRole::Bus { radix, bits, .. } => {
                    let cell = self.cell(text, at)?;
                    let value = bus_value(cell, radix).filter(|value| value >> bits == 0)?;
                    for bit in 0..bits {
                        *levels.next()? = (value >> bit & 1) as u8;
                    }
                    at += cell.len();
                }
                ColumnRole::Skip => at += self.cell(text, at)?.len(),
            }
            if is_quoted {
                text.get(at).filter(|byte| **byte == b'"')?;
                at += 1;
            }
            after_cell = *text.get(at)?;
            at += 1;
        }
        while after_cell != b'\n' {
            if ![b'\r', b' ', separator].contains(&after_cell) {
                return None;
            }
            after_cell = *text.get(at)?;
            at += 1;
        }
        (at - start <= LINE_BYTES).then_some(at)
    }

    /// The level at `start`, and where it ends.
    #[inline(always)]
    fn level(&self, text: &[u8], start: usize) -> Option<(u8, usize)> {
        match *text.get(start)? {
            digit @ (b'0' | b'1') => Some((digit & 1, start + 1)),
            b'X' => Some((UNKNOWN, start + 1)),
            first => self.is_blank(first).then_some((UNKNOWN, start)),
        }
    }

    /// The tick at `start`, and where it ends.
    #[inline(always)]
    fn tick(&self, text: &[u8], start: usize, point: u8) -> Option<(i64, usize)> {
        let clock = &self.group.clock;
        if let Some(power) = clock.power {
            let (number, end) = digits::number(text, start, point)?;
            return Some((clock.since_epoch(number.times_ten_to(power).rounded()?)?, end));
        }
        let cell = self.cell(text, start)?;
        Some((clock.ticks(self.syntax.read(cell))?, start + cell.len()))
    }

    /// The volts at `start`, and where they end.
    #[inline(always)]
    fn volts(&self, text: &[u8], start: usize, point: u8, scale: f64) -> Option<(f32, usize)> {
        match digits::number(text, start, point) {
            Some((number, end)) => Some(((number.to_f64() * scale) as f32, end)),
            None => self.is_blank(*text.get(start)?).then_some((f32::NAN, start)),
        }
    }

    /// Whether a cell that starts with this byte is empty. Without a time column the whole row may be empty too, and
    /// only the plain reader can tell that.
    fn is_blank(&self, first: u8) -> bool {
        let separator = self.syntax.separator;
        [separator, b'\r', b'\n'].contains(&first) && separator != b' ' && self.group.clock.column.is_some()
    }

    fn cell<'t>(&self, text: &'t [u8], start: usize) -> Option<&'t [u8]> {
        let ends = [self.syntax.separator, b'"', b'\r', b'\n'];
        text.get(start..start + text[start..].iter().position(|byte| ends.contains(byte))?)
    }
}
