//! Names the files that people may open by mistake, and says what to open instead.

use super::archive::Archive;
use crate::capture::cause::NotACapture;

const UNPACK: &str = "unpack it, and open the capture inside";
const SAVE_WAVEFORM: &str = "save the waveform as CSV instead";
const EXPORT: &str = "export CSV or VCD from the program that wrote it";
const SAVE_SHEET: &str = "save the sheet as CSV or .xlsx";
const OPEN_CAPTURE: &str = "open a capture, such as a CSV or VCD file";

/// The first bytes, what they mark, and the advice.
type Signature = (&'static [u8], &'static str, &'static str);

const BINARY: [Signature; 31] = [
    (b"\x1f\x8b", "a gzip archive", UNPACK),
    (b"7z\xbc\xaf", "a 7z archive", UNPACK),
    (b"\xfd7zXZ\0", "an xz archive", UNPACK),
    (b"\x28\xb5\x2f\xfd", "a zstd archive", UNPACK),
    (b"BZh91AY", "a bzip2 archive", UNPACK),
    (b"Rar!\x1a", "a RAR archive", UNPACK),
    (b"\x89PNG", "a picture, not a capture", SAVE_WAVEFORM),
    (b"\xff\xd8\xff", "a picture, not a capture", SAVE_WAVEFORM),
    (b"GIF8", "a picture, not a capture", SAVE_WAVEFORM),
    (b"II*\0", "a picture, not a capture", SAVE_WAVEFORM),
    (b"MM\0*", "a picture, not a capture", SAVE_WAVEFORM),
    (b"%PDF", "a PDF document, not a capture", OPEN_CAPTURE),
    (b"\xd0\xcf\x11\xe0", "an old or encrypted Office document", SAVE_SHEET),
    (b"\x89HDF", "an HDF5 file", SAVE_WAVEFORM),
    (b"MATLAB ", "a MATLAB file", SAVE_WAVEFORM),
    (b"\x93NUMPY", "a NumPy array", SAVE_WAVEFORM),
    (b"TDSm", "a LabVIEW TDMS file", SAVE_WAVEFORM),
    (b"PAR1\x15", "a Parquet table", SAVE_WAVEFORM),
    (b"SQLite format", "a database", EXPORT),
    (b"RIFF", "a WAV or other media file, which has no voltage scale", SAVE_WAVEFORM),
    (b"\xa5\xa5", "a Rigol .wfm file", "save the waveform as .bin or CSV instead"),
    (b"\x01\xff\xff\xff", "a Rigol .wfm file", "save the waveform as .bin or CSV instead"),
    (b"SPB", "an Owon .bin file", SAVE_WAVEFORM),
    (b":WFM#", "a Tektronix .wfm file that has lost its first two bytes", SAVE_WAVEFORM),
    (b"\x7f\x01\x0a\x0aData save", "a Saleae Logic 1.x session", "in Logic, use Export Data"),
    (b"\0\0\0\0\0\0\0\x01\x49", "an FST dump", "convert it to VCD, for example with fst2vcd"),
    (b"\x7fELF", "a program, not a capture", OPEN_CAPTURE),
    (b"MZ\x90\0", "a program, not a capture", OPEN_CAPTURE),
    (b"\xd0\x0d\xfe\xed", "a device tree, not a capture", "give it alone, without capture files"),
    (b"$VBT", "an Intel VBT, not a capture", "give it alone, without capture files"),
    (b"\0\xff\xff\xff\xff\xff\xff\0", "an EDID, not a capture", "decode it with panelseq edid"),
];

const TEXT: [Signature; 17] = [
    (b"version https://git-lfs", "a Git LFS pointer, not the file itself", "fetch the file with git lfs pull"),
    (b"<!DOCTYPE html", "a web page, not a capture", "if it was downloaded, download the raw file"),
    (b"<html", "a web page, not a capture", "if it was downloaded, download the raw file"),
    (b"<?xml", "an XML document, not a table of samples", EXPORT),
    (b"<svg", "a picture, not a capture", SAVE_WAVEFORM),
    (b"{\\rtf", "a text document, not a table of samples", OPEN_CAPTURE),
    (b"{", "JSON, not a table of samples", EXPORT),
    (b"[{", "JSON, not a table of samples", EXPORT),
    (b"[[", "JSON, not a table of samples", EXPORT),
    (b"[\n", "JSON, not a table of samples", EXPORT),
    (b"[\r\n", "JSON, not a table of samples", EXPORT),
    (b"#!/", "a script, not a capture", OPEN_CAPTURE),
    (b"#include", "source code, not a capture", OPEN_CAPTURE),
    (b"/dts-v1/", "the source of a device tree, not a capture", "compile it with dtc first"),
    (b"Version 4\nSHEET", "an LTspice schematic", "run it, and open the .raw file"),
    (b"Version 4\r\nSHEET", "an LTspice schematic", "run it, and open the .raw file"),
    (b":SETUP", "a scope's settings, not a waveform", SAVE_WAVEFORM),
];

/// How many bytes are looked at to tell text from binary data.
const SNIFFED_BYTES: usize = 4096;

fn known(what: &'static str, advice: &'static str) -> NotACapture {
    NotACapture::Known { what, advice }
}

pub fn refuse_known_binary(start: &[u8]) -> Result<(), NotACapture> {
    const TAR_MARK_AT: usize = 257;
    if let Some((_, what, advice)) = BINARY.iter().find(|(mark, ..)| start.starts_with(mark)) {
        return Err(known(what, advice));
    }
    if start.starts_with(b"BM") && start.get(6..10) == Some(&[0; 4]) {
        return Err(known("a picture, not a capture", SAVE_WAVEFORM));
    }
    if start.get(TAR_MARK_AT..).is_some_and(|rest| rest.starts_with(b"ustar")) {
        return Err(known("a tar archive", UNPACK));
    }
    Ok(())
}

/// Takes the start of a file after it was decoded as text.
pub fn refuse_other_text(start: &[u8]) -> Result<(), NotACapture> {
    let text = start.trim_ascii();
    if text.is_empty() {
        return Err(NotACapture::Empty);
    }
    if is_binary(start) {
        return Err(NotACapture::UnknownBinary);
    }
    let starts_with = |mark: &[u8]| text.get(..mark.len()).is_some_and(|first| first.eq_ignore_ascii_case(mark));
    match TEXT.iter().find(|(mark, ..)| starts_with(mark)) {
        // A script may write its settings as one line of JSON above a table.
        Some((b"{", ..)) if has_rows_of_numbers(text) => Ok(()),
        Some((_, what, advice)) => Err(known(what, advice)),
        None => Ok(()),
    }
}

fn has_rows_of_numbers(text: &[u8]) -> bool {
    let is_row = |line: &&[u8]| matches!(line.first(), Some(b'0'..=b'9' | b'-'));
    text.split(|byte| *byte == b'\n').filter(is_row).count() >= 2
}

/// More than one byte in twenty is a control character.
fn is_binary(start: &[u8]) -> bool {
    // Some instruments pad a text file with zeros at its end.
    let end = start.iter().rposition(|byte| *byte != 0).unwrap_or(start.len());
    let looked_at = &start[..end.min(SNIFFED_BYTES)];
    looked_at.iter().filter(|byte| matches!(byte, 0..=8 | 14..=25)).count() * 20 > looked_at.len()
}

/// For a zip archive that no reader takes.
pub fn name_archive(archive: &Archive) -> NotACapture {
    const BY_MEMBER: [(&str, &str, &str); 5] = [
        ("meta.json", "a Saleae session", "in Logic 2, use File > Export Data"),
        ("xl/workbook.bin", "a binary Excel workbook", SAVE_SHEET),
        ("word/document.xml", "a Word document, not a capture", OPEN_CAPTURE),
        ("[Content_Types].xml", "an Office document without a spreadsheet", OPEN_CAPTURE),
        ("mimetype", "an OpenDocument file", SAVE_SHEET),
    ];
    match BY_MEMBER.iter().find(|(member, ..)| archive.has(member)) {
        Some((_, what, advice)) => known(what, advice),
        None => known("a zip archive, and no session of sigrok or DSView", UNPACK),
    }
}
