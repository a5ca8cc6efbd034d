//! Reads a row of ordinary numbers in one pass, without splitting it first.

use super::cells::{Syntax, bus_value};
use super::chunk::Row;
use super::layout::{Group, Role};
use super::swar;
use crate::capture::limits::LINE_BYTES;
use crate::capture::signal::is_known;

/// Fills in `row` from the line at `start`, and returns where the next begins. `None` leaves it to the plain reader.
#[inline(always)]
pub fn read(text: &[u8], start: usize, syntax: Syntax, group: &Group, row: &mut Row) -> Option<usize> {
    let separator = syntax.separator;
    // Where one sign is both, it is a decimal sign only within quotes.
    let bare_point = if syntax.point == separator { b'0' } else { syntax.point };
    let (mut levels, mut volts) = (row.levels.iter_mut(), row.volts.iter_mut());
    let (mut at, mut after) = (start, separator);
    for role in &group.roles {
        if after != separator {
            return None;
        }
        let mut is_quoted = false;
        if *text.get(at)? <= b'"' {
            at += text[at..].iter().take_while(|byte| **byte == b' ').count();
            is_quoted = *text.get(at)? == b'"';
            at += usize::from(is_quoted);
        }
        let point = if is_quoted { syntax.point } else { bare_point };
        if let Role::Volts { scale } = role {
            let number;
            (number, at) = swar::number(text, at, point)?;
            *volts.next()? = Some((number.to_f64() * scale) as f32).filter(|volts| is_known(*volts))?;
        } else if let Role::Level { .. } = role {
            *levels.next()? = Some(text.get(at)? ^ b'0').filter(|level| *level <= 1)?;
            at += 1;
        } else if let Role::Time = role {
            let number;
            (number, at) = swar::number(text, at, point)?;
            row.tick = group.clock.since_epoch(number.times_ten_to(group.clock.power?).rounded()?)?;
        } else {
            let length = text[at..].iter().position(|byte| [separator, b'"', b'\r', b'\n'].contains(byte))?;
            if let Role::Bus { radix, bits } = *role {
                let value = bus_value(&text[at..at + length], radix).filter(|value| value >> bits == 0)?;
                levels.by_ref().take(bits).enumerate().for_each(|(bit, level)| *level = (value >> bit & 1) as u8);
            }
            at += length;
        }
        if is_quoted {
            text.get(at).filter(|byte| **byte == b'"')?;
            at += 1;
        }
        after = *text.get(at)?;
        at += 1;
    }
    while after != b'\n' {
        if ![b'\r', b' ', separator].contains(&after) {
            return None;
        }
        after = *text.get(at)?;
        at += 1;
    }
    (at - start <= LINE_BYTES).then_some(at)
}
