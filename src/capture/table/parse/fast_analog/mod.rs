//! The fastest way through an analog table. It takes a few hundred rows at once, finds all their separators with
//! vector instructions (`batch`), and then reads one column after the other (`short`, or else `numbers`).
//!
//! A batch is read whole or not at all. One with a blank cell, a gap or an error is left to the readers of single rows.

mod batch;
mod numbers;
mod short;

use fearless_simd::{Level, Simd, dispatch};

use super::chunk::Chunk;
use super::time_digits::TimeDigits;
use crate::capture::decimal::{Decimal, POWERS};
use crate::capture::table::cells::{Syntax, bus_value};
use crate::capture::table::layout::{ColumnRole, Group};
use batch::{BATCH_BYTES, Batch};
use numbers::Numbers;
use short::ShortNumbers;

/// Memory that is used again for each batch.
#[derive(Default)]
pub struct Buffers {
    batch: Option<Batch>,
    short: ShortNumbers,
    numbers: Numbers,
    /// The levels of all logic channels, row after row.
    levels: Vec<u8>,
}

/// The first whole lines of `text`. It is empty if the first line is too long for a batch.
pub fn next_batch(text: &[u8]) -> &[u8] {
    let most = &text[..text.len().min(BATCH_BYTES)];
    &most[..memchr::memrchr(b'\n', most).map_or(0, |at| at + 1)]
}

/// Adds the lines to a chunk that has a row already. Returns false, and adds nothing, if it cannot read them all.
pub fn read(lines: &[u8], syntax: Syntax, group: &Group, buffers: &mut Buffers, chunk: &mut Chunk) -> bool {
    // Spaces may stand several in a row, and a comma that is both signs needs quotes.
    if syntax.separator == b' ' || syntax.separator == syntax.point {
        return false;
    }
    let rows_before = chunk.ticks.len();
    let is_read = dispatch!(Level::new(), simd => read_batch(simd, lines, syntax, group, buffers, chunk)).is_some();
    if !is_read {
        chunk.ticks.truncate(rows_before);
        for volts in &mut chunk.volts {
            volts.truncate(rows_before);
        }
    }
    is_read
}

// All that this calls is inlined, so that it is compiled for each set of vector instructions.
#[inline(always)]
fn read_batch<S: Simd>(
    simd: S,
    lines: &[u8],
    syntax: Syntax,
    group: &Group,
    buffers: &mut Buffers,
    chunk: &mut Chunk,
) -> Option<()> {
    let Buffers { batch, short, numbers, levels } = buffers;
    let batch = batch.get_or_insert_default();
    batch.load(simd, lines, syntax.separator)?;
    if batch.cells_a_row < group.roles.len() || !are_blank_from(batch, group.roles.len()) {
        return None;
    }
    let rows_before = chunk.ticks.len();
    let mut volts = chunk.volts.iter_mut();
    for (column, role) in group.roles.iter().enumerate() {
        match (*role, group.clock.power) {
            (ColumnRole::Time, None) => add_stamps(batch, column, syntax, group, &mut chunk.ticks)?,
            (ColumnRole::Time, Some(power)) => {
                numbers.read(batch, column, syntax.point)?;
                add_ticks(numbers, power, group, &mut chunk.ticks)?;
            }
            (ColumnRole::Volts { scale, .. }, _) => match short.read(simd, batch, column, syntax) {
                Some((digits, exponent)) => add_short_volts(digits, exponent, scale, volts.next()?),
                None => {
                    numbers.read(batch, column, syntax.point)?;
                    add_volts(numbers, scale, volts.next()?);
                }
            },
            (ColumnRole::Skip | ColumnRole::Level { .. } | ColumnRole::Bus { .. }, _) => {}
        }
    }
    if group.clock.column.is_none() {
        chunk.ticks.extend((rows_before..rows_before + batch.rows).map(|row| row as i64));
    }
    let (shortest, longest) = step_range(&chunk.ticks[rows_before - 1..]);
    if shortest < 0 || longest > group.longest_step {
        return None;
    }
    if !group.logic.is_empty() {
        read_levels(batch, group, levels)?;
        for (row, levels) in levels.chunks(group.logic.len()).enumerate() {
            chunk.note_levels(chunk.ticks[rows_before + row], levels);
        }
    }
    chunk.lines += batch.rows as u64;
    chunk.spacing.add_rows(batch.rows as u64, *chunk.ticks.last()?, shortest, longest);
    Some(())
}

/// Many instruments end each row with a separator.
fn are_blank_from(batch: &Batch, first_column: usize) -> bool {
    let is_blank = |column| (0..batch.rows).all(|row| matches!(batch.cell(row, column), b"" | b" "));
    (first_column..batch.cells_a_row).all(is_blank)
}

/// This and the next multiply in the same order as the plain reader, to get the very same floats.
#[inline(always)]
fn add_short_volts(digits: &[i32], exponent: i32, scale: f64, volts: &mut Vec<f32>) {
    let (first, last_digit) = (volts.len(), Decimal { digits: 1, exponent }.to_f64());
    volts.resize(first + digits.len(), 0.0);
    for (volts, &digits) in volts[first..].iter_mut().zip(digits) {
        *volts = (f64::from(digits) * last_digit * scale) as f32;
    }
}

#[inline(always)]
fn add_volts(numbers: &Numbers, scale: f64, volts: &mut Vec<f32>) {
    let first = volts.len();
    volts.resize(first + numbers.digits.len(), 0.0);
    let rows = volts[first..].iter_mut().zip(&numbers.digits);
    let Some(exponent) = numbers.common_exponent else {
        for ((volts, &digits), &exponent) in rows.zip(&numbers.exponents) {
            *volts = (Decimal { digits, exponent }.to_f64() * scale) as f32;
        }
        return;
    };
    let last_digit = Decimal { digits: 1, exponent }.to_f64();
    if numbers.are_short {
        // Few processors have a vector instruction that converts 64-bit integers.
        for (volts, &digits) in rows {
            *volts = (f64::from(digits as i32) * last_digit * scale) as f32;
        }
    } else {
        for (volts, &digits) in rows {
            *volts = (digits as f64 * last_digit * scale) as f32;
        }
    }
}

#[inline(always)]
fn add_ticks(numbers: &Numbers, power: i32, group: &Group, ticks: &mut Vec<i64>) -> Option<()> {
    let (clock, first) = (&group.clock, ticks.len());
    ticks.resize(first + numbers.digits.len(), 0);
    let ticks = &mut ticks[first..];
    let common_weight =
        numbers.common_exponent.and_then(|exponent| POWERS.get(usize::try_from(exponent + power).ok()?));
    if let Some(&weight) = common_weight.filter(|_| clock.epoch.is_none()) {
        let most_digits = (clock.limit / weight) as u64;
        let mut are_in_range = true;
        for (tick, digits) in ticks.iter_mut().zip(&numbers.digits) {
            are_in_range &= digits.unsigned_abs() <= most_digits;
            *tick = digits.wrapping_mul(weight);
        }
        return are_in_range.then_some(());
    }
    for (row, tick) in ticks.iter_mut().enumerate() {
        *tick = clock.since_epoch(numbers.at(row).times_ten_to(power).rounded()?)?;
    }
    Some(())
}

/// Dates are slow to read, so a cell is read in full only where more than its last digits have changed.
fn add_stamps(batch: &Batch, column: usize, syntax: Syntax, group: &Group, ticks: &mut Vec<i64>) -> Option<()> {
    let mut model: Option<(&[u8], TimeDigits)> = None;
    for row in 0..batch.rows {
        let cell = batch.cell(row, column).trim_ascii();
        if let Some(tick) = model.as_ref().and_then(|(text, digits)| digits.tick_of(cell, text)) {
            ticks.push(tick);
            continue;
        }
        let tick = group.clock.ticks(syntax.read(cell))?;
        model = TimeDigits::find(cell, 0..cell.len(), tick, syntax, group).map(|digits| (cell, digits));
        ticks.push(tick);
    }
    Some(())
}

/// The shortest and the longest step from one tick to the next.
#[inline(always)]
fn step_range(ticks: &[i64]) -> (i64, i64) {
    let (mut shortest, mut longest) = (i64::MAX, i64::MIN);
    for (before, after) in ticks.iter().zip(&ticks[1..]) {
        shortest = shortest.min(after - before);
        longest = longest.max(after - before);
    }
    (shortest, longest)
}

fn read_levels(batch: &Batch, group: &Group, levels: &mut Vec<u8>) -> Option<()> {
    levels.clear();
    for row in 0..batch.rows {
        for (column, role) in group.roles.iter().enumerate() {
            match (*role, batch.cell(row, column)) {
                (ColumnRole::Level { .. }, [digit @ (b'0' | b'1')] | [b' ', digit @ (b'0' | b'1')]) => {
                    levels.push(digit & 1)
                }
                (ColumnRole::Level { .. }, _) => return None,
                (ColumnRole::Bus { radix, bits, .. }, cell) => {
                    let value = bus_value(cell, radix).filter(|value| value >> bits == 0)?;
                    levels.extend((0..bits).map(|bit| (value >> bit & 1) as u8));
                }
                _ => {}
            }
        }
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::capture::table::clock::Clock;
    use crate::capture::table::layout::ChannelLabel;
    use crate::capture::table::parse::chunk::RowValues;

    /// The picoseconds and volts of the lines, or `None` if they are left to another reader.
    fn read_lines(lines: &str) -> Option<Vec<(i64, f32)>> {
        let mut group = Group::new(Clock::of_times(0, Some(0)), 2);
        group.roles = vec![ColumnRole::Time, ColumnRole::Volts { scale: 1.0, may_be_hex: false }];
        group.analog.push(ChannelLabel { name: String::new(), column: 1, is_stated: true });
        let mut chunk = Chunk::default();
        chunk.reset(&group);
        chunk.push(&RowValues { tick: -(1 << 50), levels: Vec::new(), volts: vec![0.0] }, &group);
        let syntax = Syntax { separator: b',', point: b'.', either_point: false };
        let is_read = read(lines.as_bytes(), syntax, &group, &mut Buffers::default(), &mut chunk);
        assert!(is_read || (chunk.ticks.len(), chunk.volts[0].len(), chunk.lines) == (1, 1, 0));
        is_read.then(|| chunk.ticks.iter().copied().zip(chunk.volts[0].iter().copied()).skip(1).collect())
    }

    /// The comparison with the plain reader would pass too if this reader always gave up.
    #[test]
    fn it_takes_the_formats_that_instruments_write() {
        for lines in [
            "-0.000000001,-0.020\n0.500000000,12.250\n",
            "-0.000000001000000,-0.02000000\r\n0.500000000000000,12.25000000\r\n",
            "-1.000000e-09,-2.00E-002,\r\n+5.000000e-01, 1.225E+001,\r\n",
            "-1e-9, -0.02\n.5, 12.25\n",
        ] {
            assert_eq!(read_lines(lines), Some(vec![(-1_000, -0.02), (500_000_000_000, 12.25)]), "{lines}");
        }
    }

    #[test]
    fn it_leaves_what_is_unusual() {
        for second in ["0.2,\n", "0.2,1.5,7\n", "0.0,1.5\n", "0.2,1-5\n", "0.2,-\n", "\n\n", "0.2,1.5\r\n", "9e9,1.5\n"]
        {
            assert_eq!(read_lines(&format!("0.1,1.5\n{second}")), None, "{second}");
        }
    }
}
