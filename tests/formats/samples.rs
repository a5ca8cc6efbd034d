//! Writes small files in the binary formats. The layouts follow the real ones, and the values are made up.
//! The fuzzer in `src/capture/fuzz.rs` and the benchmarks use them too.

#![allow(dead_code)]

use std::io::{Cursor, Write};

pub fn doubles(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

pub fn floats(values: &[f32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

pub fn counts(values: &[u64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

/// A header whose fields are set by their places.
pub struct Header {
    pub bytes: Vec<u8>,
    is_big_endian: bool,
}

impl Header {
    fn new(length: usize, is_big_endian: bool) -> Self {
        Self { bytes: vec![0; length], is_big_endian }
    }

    fn text(&mut self, at: usize, text: impl AsRef<[u8]>) -> &mut Self {
        self.bytes[at..at + text.as_ref().len()].copy_from_slice(text.as_ref());
        self
    }

    fn number<const N: usize>(&mut self, at: usize, mut little_endian: [u8; N]) -> &mut Self {
        if self.is_big_endian {
            little_endian.reverse();
        }
        self.text(at, little_endian)
    }

    fn u16(&mut self, at: usize, value: u16) -> &mut Self {
        self.number(at, value.to_le_bytes())
    }

    fn u32(&mut self, at: usize, value: usize) -> &mut Self {
        self.number(at, (value as u32).to_le_bytes())
    }

    fn f32(&mut self, at: usize, value: f32) -> &mut Self {
        self.number(at, value.to_le_bytes())
    }

    fn f64(&mut self, at: usize, value: f64) -> &mut Self {
        self.number(at, value.to_le_bytes())
    }

    fn add_codes(&mut self, codes: &[i16]) {
        let order = if self.is_big_endian { i16::to_be_bytes } else { i16::to_le_bytes };
        self.bytes.extend(codes.iter().copied().flat_map(order));
    }
}

/// A file with some bytes replaced.
pub fn patched(mut file: Vec<u8>, at: usize, bytes: &[u8]) -> Vec<u8> {
    file[at..at + bytes.len()].copy_from_slice(bytes);
    file
}

pub fn zip<N: AsRef<str>, B: AsRef<[u8]>>(members: &[(N, B)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        zip.start_file(name.as_ref(), zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes.as_ref()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub type Members = Vec<(&'static str, Vec<u8>)>;

pub fn saleae(version: u32, kind: u32, parts: &[&[u8]]) -> Vec<u8> {
    [b"<SALEAE>", &version.to_le_bytes()[..], &kind.to_le_bytes(), &parts.concat()].concat()
}

/// One waveform of a Keysight or Rigol file.
pub struct Waveform<'a> {
    pub label: &'a str,
    pub segment: usize,
    pub x_unit: usize,
    pub interval_s: f64,
    /// Each buffer's kind and bytes. Kind 6 has a byte a point, and the others a float.
    pub buffers: Vec<(u16, Vec<u8>)>,
}

impl<'a> Waveform<'a> {
    pub fn volts(label: &'a str, volts: &[f32]) -> Self {
        Self { label, segment: 0, x_unit: 2, interval_s: 1e-3, buffers: vec![(1, floats(volts))] }
    }
}

pub fn keysight(mark: &str, model: &str, origin_s: f64, waveforms: &[Waveform]) -> Vec<u8> {
    let size_bytes = if mark.ends_with("03") { 8 } else { 4 };
    let mut file = Header::new(8 + size_bytes, false);
    file.text(0, mark).u32(4 + size_bytes, waveforms.len());
    let width = |kind: u16| if kind == 6 { 1 } else { 4 };
    for Waveform { label, segment, x_unit, interval_s, buffers } in waveforms {
        let mut header = Header::new(140, false);
        header.u32(0, 140).u32(4, 1).u32(8, buffers.len()).u32(12, buffers[0].1.len() / width(buffers[0].0));
        header.f64(32, *interval_s).f64(40, origin_s).u32(48, *x_unit).u32(52, 1);
        file.bytes.extend(&header.text(88, model).text(112, label).u32(136, *segment).bytes);
        for (kind, bytes) in buffers {
            let mut header = Header::new(8 + size_bytes, false);
            header.u32(0, 8 + size_bytes).u16(4, *kind).u16(6, width(*kind) as u16).u32(8, bytes.len());
            file.bytes.extend(header.bytes.iter().chain(bytes));
        }
    }
    file.bytes
}

/// Starts at -1 ms, with 1 ms a sample. volts = (code - 10) × 0.1 + 0.5
pub fn isf(settings: &str, curve: &[u8]) -> Vec<u8> {
    let length = curve.len().to_string();
    let header = format!(
        ":WFMPRE:NR_PT 3;:WFMPRE:BYT_NR 1;ENCDG BINARY;BN_FMT RI;BYT_OR MSB;WFID \"Ch1, DC coupling; 1V/div\";PT_FMT Y;\
         XUNIT \"s\";XINCR 1.0E-3;XZERO 1.0E-3;PT_OFF 2;YUNIT \"V\";YMULT 100.0E-3;YOFF 10.0;YZERO 500.0E-3;{settings}\
         :CURVE #{}{length}",
        length.len()
    );
    [header.as_bytes(), curve].concat()
}

/// Each frame starts at -1 ms, with 1 ms a sample. volts = code × 0.001 + 0.5
pub fn wfm(version: u8, is_big_endian: bool, frames: &[&[i16]]) -> Vec<u8> {
    const CHARGE: [i16; 16] = [9_999; 16];
    let (vertical, horizontal, curve, end) = match version {
        1 => (166, 478, 790, 820),
        2 => (168, 480, 792, 822),
        _ => (168, 488, 808, 838),
    };
    let (buffer, record_bytes) = (end + 54 * (frames.len() - 1), 2 * frames[0].len());
    let mut file = Header::new(buffer, is_big_endian);
    file.text(0, if is_big_endian { [0xf0; 2] } else { [0x0f; 2] }).text(2, format!(":WFM#00{version}"));
    file.text(15, [2]).u32(16, buffer).text(40, "VDD").u32(72, frames.len() - 1).u32(122, 2);
    file.f64(vertical, 1e-3).f64(vertical + 8, 0.5).text(vertical + 20, "V");
    file.f64(horizontal, 1e-3).f64(horizontal + 8, -1e-3).text(horizontal + 20, "s");
    file.u32(curve + 14, 32).u32(curve + 18, 32 + record_bytes).u32(curve + 22, 64 + record_bytes);
    for codes in frames {
        file.add_codes(&[&CHARGE[..], codes, &CHARGE].concat());
    }
    file.bytes
}

/// Where the descriptor of [`trc`] starts.
pub const TRC_PREFIX: usize = 11;

/// Segment `n`, counted from 0, starts at `n` - 1 ms. volts = code / 1024 - 0.5
pub fn trc(channel: u16, is_big_endian: bool, interval_s: f32, segments: &[&[i16]]) -> Vec<u8> {
    let points = segments.len() * segments[0].len();
    let trigger_bytes = if segments.len() > 1 { 16 * segments.len() } else { 0 };
    let mut file = Header::new(346 + trigger_bytes, is_big_endian);
    file.text(0, "WAVEDESC").text(16, "LECROY_2_3").u16(32, 1).u16(34, u16::from(!is_big_endian));
    file.u32(36, 346).u32(48, trigger_bytes).u32(60, 2 * points).u32(116, points).u32(128, points - 1);
    file.u32(136, 1).u32(144, segments.len()).f32(156, 1.0 / 1024.0).f32(160, 0.5).f32(176, interval_s).f64(180, -1e-3);
    file.text(196, "V").text(244, "S").u16(344, channel - 1);
    for number in 0..trigger_bytes / 16 {
        file.f64(346 + 16 * number + 8, (number as f64 - 1.0) * 1e-3);
    }
    file.add_codes(&segments.concat());
    [&b"#9000000000"[..], &file.bytes].concat()
}

/// The header of a SPICE plot with a time, a voltage and a current.
pub fn spice_header(analysis: &str, flags: &str, points: usize, form: &str) -> String {
    format!(
        "Title: load switch\nDate: today\nPlotname: {analysis}\nFlags: {flags}\nNo. Variables: 3\nNo. Points: {points}  \n\
         Variables:\n\t0\ttime\ttime\n\t1\tv(vdd)\tvoltage\n\t2\ti(v1)\tcurrent\n{form}:\n"
    )
}

/// Takes seconds and volts.
pub fn ngspice(is_binary: bool, points: &[(f64, f64)]) -> Vec<u8> {
    let form = if is_binary { "Binary" } else { "Values" };
    let mut file = spice_header("Transient Analysis", "real", points.len(), form).into_bytes();
    for (index, (time, volts)) in points.iter().enumerate() {
        let text = format!("{index}\t\t{time:e}\n\t{volts:e}\n\t-1e-3\n");
        file.extend(if is_binary { doubles(&[*time, *volts, -1e-3]) } else { text.into_bytes() });
    }
    file
}

pub fn ltspice(flags: &str, points: &[(f64, f32)]) -> Vec<u8> {
    let header = spice_header("Transient Analysis", &format!("real forward {flags}"), points.len(), "Binary");
    let value = |value: f32| if flags.contains("double") { doubles(&[value.into()]) } else { floats(&[value]) };
    let rows: Vec<[Vec<u8>; 3]> =
        points.iter().map(|(t, volts)| [doubles(&[*t]), value(*volts), value(1e-3)]).collect();
    let values: Vec<u8> = match flags.contains("fastaccess") {
        true => (0..3).flat_map(|variable| rows.iter().flat_map(move |row| row[variable].clone())).collect(),
        false => rows.concat().concat(),
    };
    header.encode_utf16().flat_map(u16::to_le_bytes).chain(values).collect()
}

/// At 1 kHz, EN rises at 3 ms and falls at 70 ms, and PWM is high. The bits after 75 samples are padding.
pub fn dsview() -> Members {
    let header = "[version]\nversion = 3\n[header]\ndevice mode = 0\ntotal samples = 75\nsamplerate = 1 kHz\n\
                  trigger pos = 9\nprobe0 = EN\nprobe12 = PWM\n";
    vec![
        ("header", header.into()),
        ("L-0/1", vec![0b0011_1111, 0b1111_1000]),
        ("L-0/0", counts(&[u64::MAX << 3])),
        ("L-12/0", vec![0xff; 10]),
    ]
}

/// The first sheet has these rows, as XML. The shared strings are `Time (ms)` and `VDD`.
pub fn workbook(rows: &str) -> Members {
    const RELATION: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let sheet = |rows: &str| format!("<worksheet><sheetData>{rows}</sheetData></worksheet>");
    let relation =
        |id: &str, kind: &str, to: &str| format!(r#"<Relationship Id="{id}" Type="{RELATION}/{kind}" Target="{to}"/>"#);
    let sheets = relation("r1", "worksheet", "worksheets/b.xml") + &relation("r2", "worksheet", "worksheets/a.xml");
    let members = [
        ("[Content_Types].xml", "<Types/>".to_owned()),
        (
            "_rels/.rels",
            format!("<Relationships>{}</Relationships>", relation("r0", "officeDocument", "xl/workbook.xml")),
        ),
        (
            "xl/workbook.xml",
            format!(
                r#"<workbook xmlns:r="{RELATION}"><sheets><sheet name="Boot" sheetId="2" r:id="r1"/>
                   <sheet name="Notes" sheetId="1" r:id="r2"/></sheets></workbook>"#
            ),
        ),
        ("xl/_rels/workbook.xml.rels", format!("<Relationships>{sheets}</Relationships>")),
        (
            "xl/sharedStrings.xml",
            "<sst><si><r><t>Time</t></r><r><t>(ms)</t></r></si><si><t>VDD</t></si></sst>".to_owned(),
        ),
        ("xl/worksheets/a.xml", sheet("")),
        ("xl/worksheets/b.xml", sheet(rows)),
    ];
    members.map(|(name, text)| (name, text.into_bytes())).into()
}

/// A heading in row 2, a formula, an empty cell, and a note beside the table.
pub const SHEET: &str = r#"
    <row r="2" hidden="1"><c r="A2" t="s"><v>0</v></c><c r="B2" t="s"><v>1</v></c><c r="C2" t="inlineStr"><is><t>EN</t></is></c></row>
    <row r="3"><c r="A3"><v>0</v></c><c r="B3"><v>9.9999999999999995E-2</v></c><c r="C3"><v>0</v></c></row>
    <row r="4"><c r="A4"><f>A3+1</f><v>1</v></c><c r="B4"><v>1.5</v></c><c r="C4" t="b"><v>1</v></c><c r="F4" t="s"><v>1</v></c></row>
    <row r="5"><c r="A5"><v>2</v></c><c r="B5"><v>3.3</v></c><c r="C5"><v>1</v></c></row>
    <row r="6"><c r="A6"><v>3</v></c><c r="B6"><v>3.3</v></c></row>"#;

pub fn sigrok() -> Members {
    let metadata = "[device 1]\ncapturefile=logic-1\nsamplerate=3 MHz\nprobe1=a\nprobe9=b\nanalog10=v\nunitsize=2\n";
    vec![
        ("version", b"2".into()),
        ("metadata", metadata.into()),
        ("logic-1-1", vec![0, 0, 1, 0, 1]),
        ("logic-1-2", vec![1, 0, 1]),
        ("analog-1-10-1", floats(&[0.0, 1.0])),
    ]
}

/// A file of each format that is a zip archive, with its extension.
pub fn archives() -> Vec<(&'static str, Members)> {
    vec![("sr", sigrok()), ("dsl", dsview()), ("xlsx", workbook(SHEET))]
}

/// Files of each other binary format, with their extensions.
pub fn binaries() -> Vec<(&'static str, Vec<u8>)> {
    let chunk =
        |at: f64| [vec![1, 0, 0, 0], doubles(&[1e6, at, at + 1.0]), counts(&[1]), doubles(&[at + 0.5])].concat();
    let part = |at: f64| [doubles(&[at, at, 1e3]), counts(&[2, 2]), floats(&[0.0, 1.0])].concat();
    let (volts, codes): (&[f32], &[i16]) = (&[0.1, 1.5, 3.3], &[-400, 1_000, 2_800]);
    let waveforms = [
        Waveform::volts("1", volts),
        Waveform { buffers: vec![(6, vec![0, 1, 1])], ..Waveform::volts("EXT", &[]) },
        Waveform { segment: 1, buffers: vec![(2, floats(volts)), (3, floats(volts))], ..Waveform::volts("1", &[]) },
    ];
    let points = [(0.0, 0.0), (1e-3, 1.5), (0.0, 0.5), (4e-3, 3.25)];
    let rising = [(0.0, 0.0), (1e-3, 1.5), (4e-3, 3.3)];
    vec![
        ("bin", saleae(1, 0, &[&counts(&[2]), &chunk(0.0), &chunk(2.0)])),
        ("bin", saleae(1, 1, &[&counts(&[2]), &part(0.0), &part(2.0)])),
        ("bin", keysight("AG10", "DSO-X", -1e-3, &waveforms)),
        ("bin", keysight("RG03", "DHO824", 1e-3, &waveforms[..1])),
        ("isf", [isf("", &[6, 20, 38]), isf("PT_FMT ENV;", &[6, 20, 38, 40])].concat()),
        ("wfm", wfm(3, false, &[codes, codes])),
        ("wfm", wfm(1, true, &[codes])),
        ("trc", trc(2, false, 1e-3, &[codes, codes])),
        ("raw", [ngspice(false, &rising), ngspice(true, &rising)].concat()),
        ("raw", ltspice("stepped", &points)),
        ("raw", ltspice("stepped fastaccess", &points)),
    ]
}
