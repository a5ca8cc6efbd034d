//! The declarations at the start of a VCD file.

use std::collections::{HashMap, HashSet};
use std::io::Read;

use super::words::Words;
use crate::capture::cause::Damaged;
use crate::capture::decimal::Decimal;
use crate::capture::encoding::decode;
use crate::capture::error::{Fault, Result};
use crate::capture::limits::{self, Exceeded};
use crate::capture::rate::parse_rate;
use crate::capture::wording::Quoted;
use crate::time::Time;

/// A wider vector is data, not a set of probed lines.
const WIDEST_VECTOR: usize = 32;

#[derive(Default)]
pub struct Header {
    /// What 1 in a time mark stands for.
    pub femtoseconds: Option<i128>,
    pub rate: Option<f64>,
    pub variables: Vec<Variable>,
    /// The names of variables that are not read.
    pub left_out: Vec<String>,
    /// The identifiers of all variables, read or not.
    pub identifiers: HashSet<Vec<u8>>,
}

pub struct Variable {
    pub identifier: Vec<u8>,
    pub is_real: bool,
    /// One for each bit, the least significant first.
    pub names: Vec<String>,
    scope: String,
}

impl Header {
    pub fn read(words: &mut Words<impl Read>) -> Result<Self> {
        let (mut header, mut scopes, mut channels) = (Self::default(), Vec::new(), 0);
        loop {
            let keyword = words.next()?.ok_or(Damaged::VcdCutInHeader)?;
            if !keyword.starts_with(b"$") {
                continue;
            }
            let (keyword, line) = (keyword.to_ascii_lowercase(), words.line());
            let section = words.section()?;
            let text = decode(&section.join(&b' ')).into_owned();
            match &keyword[..] {
                b"$enddefinitions" => break,
                b"$timescale" => header.femtoseconds = Some(timescale(&text).map_err(|fault| fault.at(line))?),
                b"$comment" => header.rate = header.rate.or_else(|| stated_rate(&text)),
                b"$scope" if scopes.len() == limits::VCD_SCOPE_DEPTH => {
                    return Err(Fault::at_line(Exceeded::VcdScopeDepth, line));
                }
                b"$scope" => scopes.push(text.split_once(' ').map_or("", |(_, name)| name).to_owned()),
                b"$upscope" => drop(scopes.pop()),
                b"$var" => {
                    channels += header.declare(&section, &scopes).map_err(|fault| fault.at(line))?;
                    limits::check_channels(channels)?;
                }
                _ => {}
            }
        }
        header.add_scopes_to_equal_names();
        Ok(header)
    }

    /// Returns how many channels that makes, counting one that is left out.
    fn declare(&mut self, section: &[Vec<u8>], scopes: &[String]) -> Result<usize> {
        let [kind, width, identifier, name @ ..] = section else { return Err(Damaged::VcdVariable.into()) };
        let width: usize = decode(width).parse().map_err(|_| Damaged::VcdVariable)?;
        let name = decode(&name.join(&b' ')).replace(" [", "[");
        let kind = decode(kind).to_lowercase();
        let is_real = kind.contains("real");
        self.identifiers.insert(identifier.clone());
        let is_signal = !["event", "string", "parameter", "integer", "time"].contains(&kind.as_str());
        let names = match width {
            _ if is_real => vec![name],
            1 if is_signal || kind == "integer" => vec![name],
            2..=WIDEST_VECTOR if is_signal => bit_names(&name, width),
            _ => {
                self.left_out.push(name);
                return Ok(1);
            }
        };
        let count = names.len();
        if !self.variables.iter().any(|known| known.identifier == *identifier && known.names == names) {
            self.variables.push(Variable { identifier: identifier.clone(), is_real, names, scope: scopes.join(".") });
        }
        Ok(count)
    }

    fn add_scopes_to_equal_names(&mut self) {
        let mut scopes: HashMap<String, HashSet<String>> = HashMap::new();
        for variable in &self.variables {
            scopes.entry(variable.names[0].clone()).or_default().insert(variable.scope.clone());
        }
        for Variable { names, scope, .. } in &mut self.variables {
            if scopes[&names[0]].len() > 1 && !scope.is_empty() {
                names.iter_mut().for_each(|name| *name = format!("{scope}.{name}"));
            }
        }
    }
}

/// `bus[5:4]` gives `bus[4]` and `bus[5]`.
fn bit_names(name: &str, width: usize) -> Vec<String> {
    let ranged = name.strip_suffix(']').and_then(|name| {
        let (stem, range) = name.rsplit_once('[')?;
        let (left, right) = range.split_once(':')?;
        let (left, right): (i32, i32) = (left.trim().parse().ok()?, right.trim().parse().ok()?);
        Some((stem, i64::from(right), if left < right { -1 } else { 1 }))
    });
    let (stem, lowest, step) = ranged.unwrap_or((name, 0, 1));
    (0..width as i64).map(|bit| format!("{stem}[{}]", lowest + bit * step)).collect()
}

/// In femtoseconds.
fn timescale(text: &str) -> Result<i128> {
    let (number, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let power = match Time::unit_named(unit) {
        None if unit.eq_ignore_ascii_case("fs") => Some(0),
        unit => unit.map(|unit| unit.as_ps().ilog10() as i32 + 3),
    };
    let number = Decimal::parse(number.trim().as_bytes(), b'.');
    let femtoseconds = number.zip(power).and_then(|(number, power)| number.times_ten_to(power).rounded());
    let femtoseconds = femtoseconds.filter(|count| (1..=1_000_000_000_000_000_000).contains(count));
    femtoseconds.ok_or_else(|| Damaged::VcdTimescale(Quoted::new(text)).into())
}

/// sigrok and DSView write "Acquisition with 7/8 channels at 8 MHz".
fn stated_rate(comment: &str) -> Option<f64> {
    let after = comment.split_once("channels at ")?.1;
    parse_rate(&after[..after.find("Hz")?]).ok()
}
