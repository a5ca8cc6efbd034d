//! From one row to the next, usually only the last digits of the time change. The rest need not be read again.

use std::ops::Range;

use crate::capture::decimal::{Decimal, POWERS};
use crate::capture::table::cells::{Cell, Syntax};
use crate::capture::table::layout::Group;

/// A row's tick is `base`, plus the number that these digits make times `weight`.
pub struct TimeDigits {
    /// Where they are in the line.
    pub place: Range<usize>,
    pub base: i64,
    pub weight: i64,
}

impl TimeDigits {
    /// Finds the last digits of the time in `cell`, which was read as `tick`. They are at most eight, stand together,
    /// and are each worth whole ticks.
    pub fn find(line: &[u8], cell: Range<usize>, tick: i64, syntax: Syntax, group: &Group) -> Option<Self> {
        let text = &line[cell.clone()];
        let (end, power, sign) = if let Some(number) = Decimal::parse(text, syntax.point) {
            let end = text.iter().position(|byte| byte | 0x20 == b'e').unwrap_or(text.len());
            // With more digits, some could be dropped.
            let is_exact = text[..end].iter().filter(|byte| byte.is_ascii_digit()).count() <= 18;
            (is_exact.then_some(end)?, number.exponent + group.clock.power?, if text[0] == b'-' { -1 } else { 1 })
        } else if let Cell::Stamp(stamp) = syntax.read(text) {
            let decimals =
                Some(stamp.exponent.unsigned_abs() as usize).filter(|decimals| (1..=12).contains(decimals))?;
            (text.iter().rposition(|byte| matches!(byte, b'.' | b','))? + 1 + decimals, stamp.exponent + 12, 1)
        } else {
            return None;
        };
        let run = text.get(..end)?.iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
        let below_a_tick = power.min(0).unsigned_abs() as usize;
        let count = run.checked_sub(below_a_tick).filter(|count| *count > 0)?.min(8);
        let end = cell.start + end - below_a_tick;
        let weight = *POWERS.get(power.max(0) as usize)?;
        let reach = weight.checked_mul(POWERS[count])?;
        if tick.abs().checked_add(reach)? > group.clock.limit {
            return None;
        }
        let (place, weight) = (end - count..end, weight * sign);
        let base = tick - Decimal::parse(&line[place.clone()], b'.')?.digits * weight;
        Some(Self { place, base, weight })
    }

    /// The tick of a cell that differs only in these digits from `model`, the cell that they were found in.
    pub fn tick_of(&self, cell: &[u8], model: &[u8]) -> Option<i64> {
        let Range { start, end } = self.place;
        if cell.len() != model.len() || cell[..start] != model[..start] || cell[end..] != model[end..] {
            return None;
        }
        let add_digit = |sum: i64, byte: &u8| byte.is_ascii_digit().then(|| sum * 10 + i64::from(byte - b'0'));
        Some(self.base + cell[start..end].iter().try_fold(0, add_digit)? * self.weight)
    }
}
