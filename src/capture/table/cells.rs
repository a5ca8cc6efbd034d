//! Splits a line into cells, and tells what a cell holds.

use std::ops::Range;

use super::stamp::Stamp;
use super::units::ColumnUnit;
use crate::capture::decimal::Decimal;
use crate::capture::encoding::decode;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Syntax {
    /// A space stands for any number of spaces.
    pub separator: u8,
    pub point: u8,
    /// The first rows have both decimal signs or neither, so both are taken.
    pub either_point: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Cell {
    Blank,
    /// A word for "no data" or "out of range".
    Unknown,
    Number(Decimal),
    /// A number with its own unit.
    Quantity(Decimal, ColumnUnit),
    Stamp(Stamp),
    Text,
}

const UNKNOWN_WORDS: [&str; 19] = [
    "nan", "na", "n/a", "null", "none", "inf", "infinity", "∞", "1.#inf", "1.#qnan", "1.#ind", "#n/a", "#nv", "#num!",
    "#value!", "#div/0!", "#ref!", "#name?", "",
];

impl Syntax {
    /// For use before the decimal sign is known.
    pub fn with_either_point(separator: u8) -> Self {
        Self { separator, point: b'.', either_point: true }
    }

    /// Where the cells of a line are, without their padding and quotes.
    pub fn split(self, line: &[u8], cells: &mut Vec<Range<usize>>) {
        cells.clear();
        let mut at = 0;
        loop {
            at += line[at..].iter().take_while(|byte| **byte == b' ').count();
            let closing = closing_quote(line, at);
            let from = closing.unwrap_or(at);
            let end = line[from..].iter().position(|byte| *byte == self.separator).map_or(line.len(), |n| from + n);
            let cell = trimmed(line, at..end);
            cells.push(if closing.is_some_and(|at| at + 1 == cell.end) { trimmed(line, at + 1..from) } else { cell });
            if end == line.len() {
                return;
            }
            at = end + 1;
        }
    }

    pub fn cells(self, line: &[u8]) -> Vec<&[u8]> {
        let mut ranges = Vec::new();
        self.split(line, &mut ranges);
        ranges.into_iter().map(|range| &line[range]).collect()
    }

    pub fn read(self, cell: &[u8]) -> Cell {
        if let Some(number) = Decimal::parse(cell, self.point) {
            return Cell::Number(number);
        }
        match cell {
            [] => Cell::Blank,
            b"?" => Cell::Unknown,
            _ if has_unknown_bits(cell) => Cell::Unknown,
            _ => Stamp::parse(cell).map_or_else(|| self.read_unusual(&decode(cell)), Cell::Stamp),
        }
    }

    pub fn is_comment(self, line: &[u8]) -> bool {
        match line.trim_ascii_start() {
            [b';', ..] => self.separator != b';',
            [b'#', b' ', ..] | [b'/', b'/', ..] | [b'`', b'`', b'`', ..] => true,
            line => is_step_line(line),
        }
    }

    /// How many characters follow the decimal sign, if there is one.
    pub fn decimals_of(self, cell: &[u8]) -> Option<usize> {
        cell.iter().rev().position(|byte| *byte == self.point)
    }

    fn read_unusual(self, cell: &str) -> Cell {
        let cell = cell.trim().to_lowercase().replace('−', "-");
        match cell.as_str() {
            "" => return Cell::Blank,
            "true" | "high" | "h" => return Cell::Number(Decimal::whole(1)),
            "false" | "low" | "l" => return Cell::Number(Decimal::whole(0)),
            word if UNKNOWN_WORDS.contains(&word.trim_start_matches(['-', '+'])) => return Cell::Unknown,
            _ => {}
        }
        let (number, word) = cell.split_at(cell.trim_end_matches(char::is_alphabetic).len());
        match (self.grouped_number(number.trim_end()), ColumnUnit::named(word)) {
            (Some(number), _) if word.is_empty() => Cell::Number(number),
            (Some(number), Some(unit @ (ColumnUnit::Seconds(_) | ColumnUnit::Volts(_)))) => {
                Cell::Quantity(number, unit)
            }
            _ => Cell::Text,
        }
    }

    /// A number whose digits may be in groups of three. A lone `1,234` is never taken as a thousand.
    fn grouped_number(self, text: &str) -> Option<Decimal> {
        let (point, other) = if self.point == b'.' { ('.', ',') } else { (',', '.') };
        let is_other_last = text.rfind(other) > text.rfind(point) && text.matches(other).count() == 1;
        let (point, other) = if self.either_point && is_other_last { (other, point) } else { (point, other) };
        let (whole, fraction) = text.split_once(point).map_or((text, None), |(whole, part)| (whole, Some(part)));
        let may_group = fraction.is_some() || whole.matches(other).count() > 1;
        let is_gap = |c: char| c.is_whitespace() || c == '\'' || c == '’';
        let groups: Vec<_> = whole.split(|c| is_gap(c) || (may_group && c == other)).collect();
        let parts: Vec<_> = fraction.unwrap_or_default().split(is_gap).collect();
        let in_threes = groups[1..].iter().chain(&parts[..parts.len() - 1]).all(|group| group.len() == 3);
        Decimal::parse(format!("{}.{}", groups.concat(), parts.concat()).trim_end_matches('.').as_bytes(), b'.')
            .filter(|_| in_threes && !groups.iter().chain(&parts).any(|group| group.contains(other)))
    }
}

impl Cell {
    pub fn is_numeric(self) -> bool {
        matches!(self, Self::Number(_) | Self::Quantity(..) | Self::Stamp(_))
    }

    pub fn number(self) -> Option<Decimal> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }
}

/// LTspice writes such a line above each run of a stepped simulation.
pub fn is_step_line(line: &[u8]) -> bool {
    line.strip_prefix(b"\"").unwrap_or(line).starts_with(b"Step Information")
}

/// Such as `X`, `XXXX` or `0000001X`.
fn has_unknown_bits(cell: &[u8]) -> bool {
    // "X0" and "X1" are names, and "0x1" is a number.
    let is_name_or_hex = matches!(cell, [_, b'0' | b'1'] | [b'0', b'x', ..] | [b'X' | b'Z', b'1', _]);
    cell.iter().all(|byte| b"01xXzZ".contains(byte))
        && cell.iter().any(u8::is_ascii_alphabetic)
        && !is_name_or_hex
        && !has_hex_prefix(cell)
}

pub fn has_hex_prefix(cell: &[u8]) -> bool {
    matches!(cell, [b'0', b'x' | b'X', digits @ ..] if is_hex_digits(digits))
}

pub fn is_hex_digits(cell: &[u8]) -> bool {
    !cell.is_empty() && cell.iter().all(u8::is_ascii_hexdigit)
}

/// The bits of a cell that holds several channels.
pub fn bus_value(cell: &[u8], radix: u32) -> Option<u64> {
    let digits = match (cell, radix) {
        ([b'0', b'x' | b'X', rest @ ..], 16) | ([b'0', b'b' | b'B', rest @ ..], 2) => rest,
        _ => cell,
    };
    let mut digits = digits.iter().filter(|byte| **byte != b' ').map(|byte| char::from(*byte).to_digit(radix));
    let first = u64::from(digits.next()??);
    digits.try_fold(first, |sum, digit| sum.checked_mul(radix.into())?.checked_add(digit?.into()))
}

fn closing_quote(line: &[u8], opening: usize) -> Option<usize> {
    let mut at = opening + 1;
    line.get(opening).filter(|byte| **byte == b'"')?;
    loop {
        at += line[at..].iter().position(|byte| *byte == b'"')?;
        if line.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

/// Control characters count as padding: old instruments end a file with zeros or Ctrl-Z.
fn trimmed(line: &[u8], cell: Range<usize>) -> Range<usize> {
    let start = cell.start + line[cell.clone()].iter().take_while(|byte| **byte <= b' ').count();
    start..cell.end - line[start..cell.end].iter().rev().take_while(|byte| **byte <= b' ').count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_and_padding_are_not_part_of_a_cell() {
        let cells = Syntax::with_either_point(b',').cells(b" a ,\"b,c\" ,\"d\"\"\",5\" disk,\"open,\r");
        assert_eq!(cells, [&b"a"[..], b"b,c", b"d\"\"", b"5\" disk", b"\"open", b""]);
        assert_eq!(Syntax::with_either_point(b' ').cells(b"  1   2"), [b"1", b"2"]);
    }

    #[test]
    fn grouped_digits_are_read_only_where_they_are_clear() {
        let comma = Syntax { separator: b';', point: b',', either_point: false };
        for text in ["1.234,5", "1 234,5", "1\u{a0}234,5", "1'234,500 0"] {
            assert_eq!(comma.read(text.as_bytes()).number().map(Decimal::to_f64), Some(1234.5), "{text}");
        }
        for text in ["1.234", "12.34,5", "1 2", "1,2,3"] {
            assert_eq!(comma.read(text.as_bytes()), Cell::Text, "{text}");
        }
    }
}
