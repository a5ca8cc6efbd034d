//! Reads the points of one plot. A point is a value for each variable, and the file holds it as text or in binary.

use super::header::{RawFile, SpiceHeader};
use crate::capture::cause::Damaged;
use crate::capture::error::{Fault, Result};
use crate::capture::wording::Quoted;

/// About how many bytes of binary values are read at once.
const BLOCK_BYTES: u64 = 1 << 20;
const DOUBLE_BYTES: u64 = 8;
const FLOAT_BYTES: u64 = 4;

/// Hands over each point. Returns whether the file has all the points that its header states.
pub fn read(file: &mut RawFile, header: &SpiceHeader, take: impl FnMut(&[f64]) -> Result<()>) -> Result<bool> {
    if header.is_binary { read_binary(file, header, take) } else { read_text(file, header, take) }
}

/// Each point is its index and its values, with white space between them.
fn read_text(file: &mut RawFile, header: &SpiceHeader, mut take: impl FnMut(&[f64]) -> Result<()>) -> Result<bool> {
    let mut numbers = Vec::new();
    let mut points = 0;
    while header.points == 0 || points < header.points {
        let Some(line) = file.line()? else { return Ok(false) };
        let is_last_value = points + 1 == header.points && numbers.len() == header.variables.len();
        if file.is_line_unfinished && !is_last_value {
            return Ok(false);
        }
        for word in line.split_whitespace() {
            // Only plots that are passed over have complex numbers.
            let real_part = if header.is_transient() { word } else { word.split(',').next().unwrap_or(word) };
            let not_a_number = |_| Fault::at_line(Damaged::NotANumber(Quoted::new(word)), file.line_number);
            numbers.push(real_part.parse::<f64>().map_err(not_a_number)?);
            // A lost value would move every later one to another variable. The index may start again in each run.
            let is_next_index = |index: u64| index == points || header.has_flag("stepped");
            if numbers.len() == 1 && !word.parse().is_ok_and(is_next_index) {
                return Err(Fault::at_line(Damaged::Field("index of a point"), file.line_number));
            }
            if numbers.len() == 1 + header.variables.len() {
                take(&numbers[1..]).map_err(|fault| fault.at(file.line_number))?;
                numbers.clear();
                points += 1;
            }
        }
    }
    Ok(true)
}

fn read_binary(file: &mut RawFile, header: &SpiceHeader, mut take: impl FnMut(&[f64]) -> Result<()>) -> Result<bool> {
    let start = file.position()?;
    let stored_bytes = file.size().saturating_sub(start);
    let widths = widths(header, stored_bytes);
    let point_bytes: u64 = widths.iter().sum();
    let stored_points = stored_bytes / point_bytes;
    let is_whole = (1..=stored_points).contains(&header.points);
    let points = if is_whole { header.points } else { stored_points };
    // With this flag, all values of one variable come before those of the next.
    let is_by_variable = header.has_flag("fastaccess");
    if is_by_variable && !is_whole {
        return Err(Damaged::Field("number of points").into());
    }
    let block_points = (BLOCK_BYTES / point_bytes).max(1);
    let mut block = Vec::new();
    let mut values = vec![0.0; widths.len()];
    for first in (0..points).step_by(block_points as usize) {
        let count = block_points.min(points - first);
        block.resize((count * point_bytes) as usize, 0);
        if is_by_variable {
            let mut before = 0;
            for width in &widths {
                file.go_to(start + before * points + first * width)?;
                file.read_exact(&mut block[(before * count) as usize..][..(width * count) as usize])?;
                before += width;
            }
        } else {
            file.read_exact(&mut block)?;
        }
        for point in 0..count {
            let mut before = 0;
            for (value, &width) in values.iter_mut().zip(&widths) {
                let at = if is_by_variable { before * count + point * width } else { point * point_bytes + before };
                *value = number(&block[at as usize..], width);
                before += width;
            }
            // LTspice uses the sign bit of a time as a mark of its own.
            if header.is_ltspice {
                values[0] = values[0].abs();
            }
            take(&values)?;
        }
    }
    file.go_to(if is_whole { start + points * point_bytes } else { u64::MAX })?;
    Ok(is_whole)
}

/// The bytes of each variable's value. A size of the file that fits only one choice counts for more than the flags.
fn widths(header: &SpiceHeader, stored_bytes: u64) -> Vec<u64> {
    let count = header.variables.len();
    if header.has_flag("complex") {
        return vec![2 * DOUBLE_BYTES; count];
    }
    let fits = |width: u64| header.points.checked_mul(DOUBLE_BYTES + (count as u64 - 1) * width) == Some(stored_bytes);
    let is_double = header.has_flag("double") || !header.is_ltspice;
    let mut widths = vec![if fits(DOUBLE_BYTES) || is_double { DOUBLE_BYTES } else { FLOAT_BYTES }; count];
    widths[0] = DOUBLE_BYTES;
    widths
}

fn number(bytes: &[u8], width: u64) -> f64 {
    match width {
        FLOAT_BYTES => bytes.first_chunk().map_or(f64::NAN, |bytes| f32::from_le_bytes(*bytes).into()),
        _ => bytes.first_chunk().map_or(f64::NAN, |bytes| f64::from_le_bytes(*bytes)),
    }
}
