//! The text at the start of each plot of a SPICE result, and the lines of a file in either encoding.

use std::io::{BufRead, BufReader, Read, Seek, SeekFrom};

use crate::capture::cause::Damaged;
use crate::capture::encoding::decode;
use crate::capture::error::{Fault, Result};
use crate::capture::input::{Input, fill};
use crate::capture::limits::{self, Exceeded};

/// Voltages and currents together. Only the voltages become channels.
const MOST_VARIABLES: usize = 100_000;

pub struct RawFile<'a> {
    reader: BufReader<Input<'a>>,
    /// LTspice writes the text of its binary files in UTF-16.
    pub is_utf16: bool,
    /// Of the last line that was read.
    pub line_number: u64,
    /// That line had no line feed, so the file may be cut off within it.
    pub is_line_unfinished: bool,
}

impl<'a> RawFile<'a> {
    pub fn new(mut input: Input<'a>) -> Result<Self> {
        let is_utf16 = input.bytes_at(0, 4)?.ends_with(&[0]);
        input.rewind()?;
        Ok(Self { reader: BufReader::new(input), is_utf16, line_number: 0, is_line_unfinished: false })
    }

    /// `None` at the end of the file.
    pub fn line(&mut self) -> Result<Option<String>> {
        let mut bytes = Vec::new();
        let mut limited = self.reader.by_ref().take(limits::LINE_BYTES as u64 + 1);
        let text = if self.is_utf16 {
            let mut unit = [0; 2];
            while unit != [b'\n', 0] && fill(&mut limited, &mut unit)? == 2 {
                bytes.extend(unit);
            }
            encoding_rs::UTF_16LE.decode_without_bom_handling(&bytes).0
        } else {
            limited.read_until(b'\n', &mut bytes)?;
            decode(&bytes)
        };
        self.line_number += 1;
        if bytes.len() >= limits::LINE_BYTES {
            return Err(Fault::at_line(Exceeded::Line, self.line_number));
        }
        self.is_line_unfinished = !text.ends_with('\n');
        Ok((!text.is_empty()).then(|| text.trim().trim_start_matches('\u{feff}').to_owned()))
    }

    pub fn position(&mut self) -> Result<u64> {
        Ok(self.reader.stream_position()?)
    }

    pub fn size(&self) -> u64 {
        self.reader.get_ref().size()
    }

    pub fn go_to(&mut self, offset: u64) -> Result<()> {
        self.reader.seek(SeekFrom::Start(offset.min(self.size())))?;
        Ok(())
    }

    pub fn read_exact(&mut self, buffer: &mut [u8]) -> Result<()> {
        Ok(self.reader.read_exact(buffer)?)
    }
}

pub struct SpiceVariable {
    pub name: String,
    pub is_voltage: bool,
}

#[derive(Default)]
pub struct SpiceHeader {
    /// Such as "Transient Analysis".
    pub analysis: String,
    flags: String,
    /// 0 if the simulator was stopped before it wrote the count.
    pub points: u64,
    /// Added to every time, in seconds.
    pub offset_s: f64,
    pub is_ltspice: bool,
    /// The first is the time.
    pub variables: Vec<SpiceVariable>,
    pub is_binary: bool,
}

impl SpiceHeader {
    /// `None` at the end of the file.
    pub fn read(file: &mut RawFile) -> Result<Option<Self>> {
        let mut header = Self { is_ltspice: file.is_utf16, ..Self::default() };
        let mut variable_count = 0;
        let mut has_begun = false;
        while let Some(line) = file.line()? {
            has_begun |= !line.is_empty();
            let (key, value) = line.split_once(':').unwrap_or((&line, ""));
            let value = value.trim();
            let bad = |field| Fault::at_line(Damaged::Field(field), file.line_number);
            match key.to_lowercase().as_str() {
                "plotname" => header.analysis = value.to_owned(),
                "flags" => header.flags = value.to_lowercase(),
                "command" => header.is_ltspice |= value.contains("LTspice"),
                "offset" => header.offset_s = value.parse().map_err(|_| bad("offset"))?,
                "no. points" => header.points = value.parse().map_err(|_| bad("number of points"))?,
                "no. variables" => variable_count = value.parse().map_err(|_| bad("number of variables"))?,
                "variables" if variable_count > MOST_VARIABLES => return Err(Exceeded::Channels.into()),
                "variables" => header.variables = (0..variable_count).map(|_| variable(file)).collect::<Result<_>>()?,
                "binary" | "values" if header.variables.is_empty() => return Err(bad("list of variables")),
                form @ ("binary" | "values") => {
                    header.is_binary = form == "binary";
                    header.is_ltspice |= header.has_flag("forward");
                    return Ok(Some(header));
                }
                _ => {}
            }
        }
        if has_begun { Err(Damaged::CutInHeader.into()) } else { Ok(None) }
    }

    pub fn has_flag(&self, flag: &str) -> bool {
        self.flags.split_whitespace().any(|word| word == flag)
    }

    pub fn is_transient(&self) -> bool {
        self.analysis.to_lowercase().contains("transient") && !self.has_flag("complex")
    }
}

/// A line with an index, a name and a kind.
fn variable(file: &mut RawFile) -> Result<SpiceVariable> {
    let line = file.line()?.ok_or(Damaged::CutInHeader)?;
    match line.split_whitespace().collect::<Vec<_>>()[..] {
        [index, name, kind, ..] if index.parse::<usize>().is_ok() => {
            Ok(SpiceVariable { name: name.to_owned(), is_voltage: kind.eq_ignore_ascii_case("voltage") })
        }
        _ => Err(Fault::at_line(Damaged::Field("list of variables"), file.line_number)),
    }
}
