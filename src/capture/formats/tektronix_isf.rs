//! Tektronix's `.isf` files: a channel's settings as text, and then its codes. Further channels may follow.

use std::io::{BufRead, BufReader, Read, Seek, SeekFrom};

use super::binary::{self, ByteOrder, Coding, SampleFile, SampleType, TimeAxis};
use crate::capture::cause::{Damaged, Unsupported};
use crate::capture::encoding::decode;
use crate::capture::error::Result;
use crate::capture::input::Input;
use crate::capture::limits;
use crate::capture::recording::{FileChannels, Segment, TimeAccuracy};
use crate::capture::trace::{AnalogBuilder, ChannelData, CodeScale, LogicBuilder};
use crate::capture::warning::{Warning, Warnings};
use crate::capture::wording::Quoted;

const FORMAT: &str = "Tektronix .isf";
const LONGEST_SETTINGS: usize = 8 << 10;

pub fn recognises(start: &[u8]) -> bool {
    // The answers to other commands may come first, such as `:HEADER 1;`.
    const LONGEST_PREFIX: usize = 64;
    let has_preamble = start.windows(5).take(LONGEST_PREFIX).any(|key| key == b":WFMP" || key == b":WFMO");
    start.starts_with(b":") && has_preamble
}

pub fn read(input: Input, scale: f64) -> Result<FileChannels> {
    let mut recording = FileChannels::new(FORMAT);
    let mut file = SampleFile::new(input);
    let mut segment = Segment::default();
    let mut next_channel = Some(0);
    while let Some(offset) = next_channel {
        let (settings, curve_at) = Settings::parse(&file.input.bytes_at(offset, LONGEST_SETTINGS)?)?;
        binary::check_is_over_time(settings.get("XUN").ok_or(Damaged::Field("XUNIT"))?)?;
        let coding = settings.coding(scale)?;
        let (samples, end) = match settings.get("ENC").is_some_and(|encoding| encoding.starts_with("ASC")) {
            true => read_listed_curve(&mut file, offset + curve_at, coding)?,
            false => read_binary_curve(&mut file, offset + curve_at, coding)?,
        };
        let (signal, timing) = settings.signal(samples, coding, &mut recording.warnings)?;
        segment.add(settings.name(), signal, timing);
        limits::check_channels(segment.channels.len() + segment.without_values.len())?;
        let after = file.input.bytes_at(end, 16)?;
        let skipped = after.iter().take_while(|byte| b";\r\n".contains(byte)).count();
        next_channel = recognises(&after[skipped..]).then_some(end + skipped as u64);
    }
    recording.is_cut_off = file.is_cut_off;
    recording.push(segment)?;
    Ok(recording)
}

/// `#`, the number of digits of the length, the length, and the codes. Returns where they end, too.
fn read_binary_curve(file: &mut SampleFile, offset: u64, coding: Coding) -> Result<(AnalogBuilder, u64)> {
    let prefix = file.input.bytes_at(offset, 11)?;
    let [b'#', digits @ b'1'..=b'9', rest @ ..] = &prefix[..] else {
        return Err(Damaged::Field("length of the curve").into());
    };
    let digits = rest.get(..usize::from(digits - b'0')).ok_or(Damaged::CutInHeader)?;
    let bytes: u64 = decode(digits).parse().map_err(|_| Damaged::Field("length of the curve"))?;
    let start = offset + 2 + digits.len() as u64;
    Ok((file.volts(start, bytes / coding.sample_type.bytes(), coding)?, start + bytes))
}

/// Codes as text with commas between them, up to the end of the file.
fn read_listed_curve(file: &mut SampleFile, offset: u64, coding: Coding) -> Result<(AnalogBuilder, u64)> {
    const LONGEST_CODE: u64 = 64;
    let mut samples = coding.builder();
    file.input.seek(SeekFrom::Start(offset))?;
    let mut reader = BufReader::new(&mut file.input);
    let mut word = Vec::new();
    while reader.by_ref().take(LONGEST_CODE).read_until(b',', &mut word)? > 0 {
        let text = word.strip_suffix(b",").unwrap_or(&word).trim_ascii();
        let code = decode(text).parse().map_err(|_| Damaged::NotANumber(Quoted::new(text)))?;
        samples.push(coding.volts(code))?;
        limits::check_points(samples.len() as u64)?;
        word.clear();
    }
    file.count_points(samples.len() as u64)?;
    Ok((samples, file.input.size()))
}

/// Keys without their `:WFMPRE:`, and values without their quotes.
struct Settings(Vec<(String, String)>);

impl Settings {
    /// Returns the place of the curve in `text`, too.
    fn parse(text: &[u8]) -> Result<(Self, u64)> {
        let mut settings = Vec::new();
        let mut rest = text;
        loop {
            let key_end = rest.iter().position(|byte| *byte == b' ').ok_or(Damaged::CutInHeader)?;
            let key = decode(&rest[..key_end]).rsplit([':', ';']).next().unwrap_or_default().trim().to_uppercase();
            rest = &rest[key_end + 1..];
            if key.starts_with("CURV") {
                return Ok((Self(settings), (text.len() - rest.len()) as u64));
            }
            let mut is_quoted = false;
            let ends_value = |byte: &u8| {
                is_quoted ^= *byte == b'"';
                *byte == b';' && !is_quoted
            };
            let value_end = rest.iter().position(ends_value).ok_or(Damaged::CutInHeader)?;
            settings.push((key, decode(&rest[..value_end]).trim().trim_matches('"').to_owned()));
            rest = &rest[value_end + 1..];
        }
    }

    /// Keys have a short and a long form, so only their beginning is compared.
    fn get(&self, short_key: &str) -> Option<&str> {
        self.0.iter().rfind(|(key, _)| key.starts_with(short_key)).map(|(_, value)| value.as_str())
    }

    fn number(&self, long_key: &'static str, short_length: usize) -> Result<f64> {
        let number = self.get(&long_key[..short_length]).and_then(|text| text.parse().ok());
        Ok(number.ok_or(Damaged::Field(long_key))?)
    }

    /// Such as `Ch1, DC coupling, 2.000V/div`.
    fn description(&self) -> &str {
        self.get("WFI").unwrap_or_default()
    }

    fn name(&self) -> &str {
        self.description().split(',').next().unwrap_or_default().trim()
    }

    fn coding(&self, scale: f64) -> Result<Coding> {
        let sample_type = match (self.get("BN_F"), self.get("BYT_N")) {
            (Some("RI"), Some("1")) => SampleType::I8,
            (Some("RI"), Some("2")) => SampleType::I16,
            (Some("RI"), Some("4")) => SampleType::I32,
            (Some("RP"), Some("1")) => SampleType::U8,
            (Some("RP"), Some("2")) => SampleType::U16,
            (Some("FP"), Some("4")) => SampleType::F32,
            (Some("FP"), Some("8")) => SampleType::F64,
            _ => return Err(Damaged::Field("BN_FMT or BYT_NR").into()),
        };
        let order = match self.get("BYT_O") {
            Some("MSB") => ByteOrder::Big,
            Some("LSB") => ByteOrder::Little,
            _ => return Err(Damaged::Field("BYT_OR").into()),
        };
        let step = self.number("YMULT", 3)?;
        let stated = CodeScale { step, zero: self.number("YZERO", 3)? - self.number("YOFF", 3)? * step };
        Coding::new(sample_type, order, stated.times(scale))
    }

    fn signal(
        &self,
        samples: AnalogBuilder,
        coding: Coding,
        warnings: &mut Warnings,
    ) -> Result<(Option<ChannelData>, TimeAccuracy)> {
        let step = self.number("XINCR", 3)?;
        // `PT_ORDER` begins like `PT_OFF`, but its value is a word.
        let mut point_offsets = self.0.iter().filter(|(key, _)| key.starts_with("PT_O"));
        let trigger_point: f64 = point_offsets.find_map(|(_, value)| value.parse().ok()).unwrap_or(0.0);
        let start = self.number("XZERO", 3)? - trigger_point * step;
        let axis = TimeAxis::new(start, step)?;
        if self.get("WFMT").is_some_and(|kind| kind.starts_with("DIG")) {
            return Ok((self.logic_signal(&samples, axis)?, axis.timing()));
        }
        binary::warn_if_not_volts(self.name(), self.get("YUN").unwrap_or_default(), warnings);
        let (signal, timing) = match self.get("PT_F") {
            None | Some("Y") => (axis.signal(samples)?, axis.timing()),
            Some("ENV") => {
                warnings.add(Warning::PeakPairs);
                let pairs = samples.values().step_by(2).zip(samples.values().skip(1).step_by(2));
                TimeAxis::new(start, 2.0 * step)?.peak_signal(pairs, samples.len() / 2)?
            }
            Some(_) => return Err(Damaged::Field("PT_FMT").into()),
        };
        let is_ac_coupled = self.description().contains("AC coupling");
        Ok((
            signal.map(|signal| ChannelData { converter_range: coding.converter_range(), is_ac_coupled, ..signal }),
            timing,
        ))
    }

    /// One digital input, such as `D3`.
    fn logic_signal(&self, samples: &AnalogBuilder, axis: TimeAxis) -> Result<Option<ChannelData>> {
        let is_one_input = self.name().strip_prefix('D').is_some_and(|number| number.parse::<u8>().is_ok());
        if !is_one_input || samples.values().any(|level| level != 0.0 && level != 1.0) {
            return Err(Unsupported::Content("several digital channels packed into one").into());
        }
        let times = axis.times(samples.len())?;
        let mut logic = LogicBuilder::default();
        for (index, level) in samples.values().enumerate() {
            logic.set(times.at(index), Some(level == 1.0))?;
        }
        Ok(logic.finish(times.last()))
    }
}
