//! Reads a row of ordinary numbers in one pass, without splitting it first.

use super::cells::{Syntax, bus_value};
use super::chunk::Row;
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
}

impl<'a> FastReader<'a> {
    pub fn new(syntax: Syntax, group: &'a Group) -> Self {
        Self {
            syntax,
            group,
            shapes: vec![Shape::NONE; group.roles.len()],
            misses_left: 1_000,
            time_shape: None,
            time_misses_left: if group.analog.is_empty() { 0 } else { 64 },
        }
    }

    /// Fills in `row` from the line at `start`, and returns where the next begins.
    /// `None` leaves the line to the plain reader.
    #[inline(always)]
    pub fn read(&mut self, text: &[u8], start: usize, row: &mut Row) -> Option<usize> {
        let (Syntax { separator, point, .. }, roles, clock) = (self.syntax, &self.group.roles[..], &self.group.clock);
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
            let point = if is_quoted { point } else { bare_point };
            if let Role::Level { .. } = role {
                row.levels[levels] = Some(text.get(at)? ^ b'0').filter(|level| *level <= 1)?;
                (at, levels) = (at + 1, levels + 1);
            } else if let Role::Time = role {
                let number;
                (number, at) = swar::number(text, at, point)?;
                row.tick = clock.since_epoch(number.times_ten_to(clock.power?).rounded()?)?;
                self.time_shape = None;
                if self.time_misses_left > 0 && text[cell_start] > b'"' {
                    self.time_misses_left -= 1;
                    self.time_shape = TimeShape::learn(&text[cell_start..=at], row.tick, self.syntax, self.group);
                }
            } else if let Role::Volts { scale } = *role {
                let (is_bare, number);
                (is_bare, (number, at)) = (at == cell_start, swar::number(text, at, point)?);
                row.volts[volts] = Some((number.to_f64() * scale) as f32).filter(|volts| is_known(*volts))?;
                volts += 1;
                if self.misses_left > 0 {
                    self.misses_left -= 1;
                    if is_bare && (text[at] == separator || column + 1 == roles.len()) {
                        self.shapes[column] =
                            Shape::learn(&text[cell_start..=at], number, scale).unwrap_or(Shape::NONE);
                    }
                }
            } else {
                let length = text[at..].iter().position(|byte| [separator, b'"', b'\r', b'\n'].contains(byte))?;
                if let Role::Bus { radix, bits } = *role {
                    let value = bus_value(&text[at..at + length], radix).filter(|value| value >> bits == 0)?;
                    (0..bits).for_each(|bit| row.levels[levels + bit] = (value >> bit & 1) as u8);
                    levels += bits;
                }
                at += length;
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
}
