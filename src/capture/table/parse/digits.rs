//! Reads digits eight at a time, as the bytes of one word.

use crate::capture::decimal::{Decimal, POWERS};

/// Turns the characters of digits into their values.
pub const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

#[inline(always)]
pub fn word_at(text: &[u8], at: usize) -> Option<u64> {
    Some(u64::from_le_bytes(*text.get(at..at + 8)?.first_chunk()?))
}

/// The top bit of each byte that is more than 9. It is exact up to the first byte that is not ASCII.
#[inline(always)]
pub fn non_digits(values: u64) -> u64 {
    (values.wrapping_add(0x7676_7676_7676_7676) | values) & 0x8080_8080_8080_8080
}

/// The number that eight digit values make, the first byte being the most significant.
#[inline(always)]
pub fn join_digits(values: u64) -> i64 {
    let pairs = (values.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    (fours.wrapping_mul(10_000 << 32 | 1) >> 32) as i64
}

/// The number at `at` and where it ends. `None` for all that is unusual, and close to the end of the text.
#[inline(always)]
pub fn number(text: &[u8], at: usize, point: u8) -> Option<(Decimal, usize)> {
    let sign = *text.get(at)?;
    // Noise around zero makes the sign unpredictable, so it must not cause a branch.
    let is_negative = sign == b'-';
    let at = at + usize::from(is_negative | (sign == b'+'));
    let (digits, decimals, mut at) = match short_mantissa(text, at, point) {
        Some(short) => short,
        None => long_mantissa(text, at, point)?,
    };
    let mut exponent = -(decimals as i32);
    if text.get(at)? | 0x20 == b'e' {
        let sign = *text.get(at + 1)?;
        at += 1 + usize::from((sign == b'-') | (sign == b'+'));
        let (power, count) = digit_run(word_at(text, at)?);
        if !(1..=4).contains(&count) {
            return None;
        }
        exponent += if sign == b'-' { -power as i32 } else { power as i32 };
        at += count;
    }
    let flip = -i64::from(is_negative);
    Some((Decimal { digits: (digits ^ flip) - flip, exponent }, at))
}

/// Digits on both sides of a point, all within one word.
#[inline(always)]
fn short_mantissa(text: &[u8], at: usize, point: u8) -> Option<(i64, usize, usize)> {
    let values = word_at(text, at)? ^ ZEROS;
    let stops = non_digits(values);
    let later_stops = stops & stops.wrapping_sub(1);
    let (point_bit, end_bit) = (stops.trailing_zeros() & 56, later_stops.trailing_zeros() & 56);
    if later_stops == 0 || (values >> point_bit) as u8 != point ^ b'0' || end_bit == 8 {
        return None;
    }
    let whole = (1 << point_bit) - 1;
    let joined = (values & whole) << 8 | (values & !whole << 8);
    Some((join_digits(joined << (64 - end_bit)), (end_bit - point_bit) as usize / 8 - 1, at + end_bit as usize / 8))
}

#[inline(always)]
fn long_mantissa(text: &[u8], start: usize, point: u8) -> Option<(i64, usize, usize)> {
    let (whole, at) = more_digits(text, start, 0)?;
    if *text.get(at)? != point {
        return (at > start).then_some((whole, 0, at));
    }
    let (digits, end) = more_digits(text, at + 1, whole)?;
    (end > start + 1).then_some((digits, end - at - 1, end))
}

#[inline(always)]
fn more_digits(text: &[u8], mut at: usize, mut digits: i64) -> Option<(i64, usize)> {
    loop {
        let (value, count) = digit_run(word_at(text, at)?);
        digits = digits.checked_mul(POWERS[count])?.checked_add(value)?;
        at += count;
        if count < 8 {
            return Some((digits, at));
        }
    }
}

/// The value of the digits that a word starts with, and how many they are.
#[inline(always)]
fn digit_run(word: u64) -> (i64, usize) {
    let values = word ^ ZEROS;
    let count = non_digits(values).trailing_zeros() / 8;
    (join_digits(values.unbounded_shl(64 - count * 8)), count as usize)
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded(4000))]
        #[test]
        fn it_agrees_with_the_plain_parser(picks in prop::collection::vec(0..24usize, 0..24), cut in 0..24usize) {
            let cell: Vec<u8> = picks.iter().take(cut).map(|pick| b"01234567890123456789.-e+"[*pick]).collect();
            let text = [&cell[..], b",123456789"].concat();
            let fast = number(&text, 0, b'.').filter(|(_, end)| *end == cell.len()).map(|(number, _)| number);
            if fast.is_some() || cell.len() < 19 {
                prop_assert_eq!(fast, Decimal::parse(&cell, b'.'));
            }
        }
    }
}
