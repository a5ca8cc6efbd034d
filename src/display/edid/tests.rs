use std::path::Path;

use proptest::prelude::*;

use super::*;
use crate::panel::Mode;
use crate::panel::library::{Library, built_in};

fn sealed(mut block: Vec<u8>) -> Vec<u8> {
    block.resize(BLOCK - 1, 0);
    block.push(block.iter().fold(0_u8, |sum, byte| sum.wrapping_sub(*byte)));
    block
}

/// A made-up base block from AUO: 1366 x 768 at 70 MHz, with one text.
pub fn block(code: u16, text: &str) -> Vec<u8> {
    let mut bytes = vec![0; BLOCK];
    bytes[..8].copy_from_slice(&HEADER);
    bytes[8..12].copy_from_slice(&[0x06, 0xaf, code as u8, (code >> 8) as u8]);
    bytes[16..24].copy_from_slice(&[7, 25, 1, 4, 0x95, 31, 17, 120]);
    bytes[25..29].copy_from_slice(&[0b1001_0000, 0, 0xa0, 0x55]);
    bytes[54..72]
        .copy_from_slice(&[0x58, 0x1b, 0x56, 0x64, 0x50, 0, 0x20, 0x30, 40, 20, 0x45, 0, 0x35, 0xae, 0x10, 0, 0, 0x1a]);
    bytes[111] = 0xfe;
    bytes[113..126].copy_from_slice(&format!("{:<13}", format!("{text}\n")).as_bytes()[..13]);
    sealed(bytes)
}

fn read(file: impl AsRef<[u8]>) -> Result<Edid, String> {
    Edid::read(file.as_ref(), Path::new("e")).map_err(|error| error.to_string())
}

fn dump(bytes: &[u8], line: impl Fn(usize, &[u8]) -> String) -> String {
    bytes.chunks(16).enumerate().map(|(at, row)| line(at * 16, row) + "\n").collect()
}

fn hex(row: &[u8], before: &str, after: &str) -> String {
    row.iter().map(|byte| format!("{before}{byte:02x}{after}")).collect()
}

#[test]
fn the_base_block_is_decoded() {
    let edid = read(block(0x1234, "X140AB01 V7")).unwrap();
    assert_eq!((edid.manufacturer.as_str(), edid.product_code, edid.name()), ("AUO", 0x1234, Some("X140AB01 V7")));
    assert_eq!(
        (edid.week, edid.year, edid.bits, edid.input.as_str()),
        (Some(7), 2015, Some(6), "digital, DisplayPort")
    );
    assert_eq!(edid.colours.red, (642.0 / 1024.0, 341.0 / 1024.0));
    let mode = Mode { hsync_positive: true, ..Mode::new(70_000, [1366, 40, 20, 40], [768, 4, 5, 23]) };
    assert_eq!((edid.timings[0].mode, edid.timings[0].size_mm), (mode, Some((309, 174))));
    assert!(edid.checksum_ok() && edid.warnings.is_empty());
}

#[test]
fn every_tools_dump_reads_as_the_binary_does() {
    let bytes = block(1, "0123456789ab");
    let letters =
        |row: &[u8]| row.iter().map(|b| if b.is_ascii_graphic() { char::from(*b) } else { '.' }).collect::<String>();
    let pairs =
        |row: &[u8], a: usize| row.chunks(2).map(|p| format!(" {:02x}{:02x}", p[a], p[1 - a])).collect::<String>();
    let plain = dump(&bytes, |_, row| hex(row, "", " "));
    let mut starred: Vec<String> = dump(&bytes, |at, row| format!("{at:08x} {} |{}|", hex(row, " ", ""), letters(row)))
        .lines()
        .map(Into::into)
        .collect();
    starred.insert(6, "*".to_owned());
    for text in [
        plain.to_uppercase().replace('\n', "\r\n"),
        plain.replace(' ', "\n"),
        hex(&bytes, "", ""),
        hex(&bytes, "", ":"),
        hex(&bytes, "\x1b[1;32m", "\x1b[0m "),
        format!("edid-decode (hex):\n\n{plain}\n----------------\n\nBlock 0, Base EDID:\nChecksum: 0x12\n"),
        format!(
            "LVDS-1 connected\n\tEDID:\n{}\tBACKLIGHT: 15\n",
            dump(&bytes, |_, row| format!("\t\t{}", hex(row, "", "")))
        ),
        format!(
            "const u8 edid[128] = {{\n{}}};",
            dump(&bytes, |at, row| format!("/* {at:02x} */ {} // row", hex(row, "0x", ", ")))
        ),
        dump(&bytes, |_, row| format!("[  6.021] (II) modeset(0): \t{}", hex(row, "", ""))),
        dump(&bytes, |at, row| format!("{at:08x}:{}  {}", pairs(row, 0), letters(row))),
        dump(&bytes, |at, row| format!("{at:07x}{}", pairs(row, 1))) + "0000080\n",
        dump(&bytes, |at, row| format!("{at:07o}{}", hex(row, " ", ""))),
        format!(
            "     0  1  2  3\n{}",
            dump(&bytes, |at, row| format!("{at:02x}:{}    {}", hex(row, " ", ""), letters(row)))
        ),
        format!("\"EDID\"=hex:{}", dump(&bytes, |_, row| hex(row, "", ",") + "\\")),
        starred.join("\n"),
    ] {
        assert_eq!(read(&text), read(&bytes), "{text}");
    }
    let utf16: Vec<u8> = format!("\u{feff}{plain}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(read(utf16), read(&bytes));
}

#[test]
fn a_starred_line_repeats_the_one_above() {
    let mut bytes = block(1, "A");
    bytes[80..112].fill(0);
    let lines =
        dump(&bytes, |at, row| if at == 96 { "*".to_owned() } else { format!("{at:08x} {}", hex(row, " ", "")) });
    assert_eq!(read(lines).unwrap().bytes, bytes);
}

#[test]
fn a_broken_dump_is_an_error_with_its_line() {
    let plain = dump(&block(1, "A"), |_, row| hex(row, "", " "));
    assert!(read(plain.replace("58 1b", "58 lb")).unwrap_err().contains("line 4, column 1: `lb` is not bytes"));
    assert!(read(&plain[..49 * 7]).unwrap_err().contains("ends after 112 bytes"));
    assert!(read(&block(1, "A")[..100]).unwrap_err().contains("ends after 100 bytes"));
    assert!(read("time,CH1\n0,1\n").unwrap_err().contains("no EDID"));
}

#[test]
fn extensions_are_listed_and_each_checksum_counts() {
    let mut base = block(1, "A");
    base[126] = 2;
    let cta = sealed([&[2, 3, 8, 0, 0xe3, 5, 0, 0], &base[54..72]].concat());
    let timing = [0x9f, 0x86, 0x01, 0, 0x7f, 0x07, 159, 0, 47, 0x80, 31, 0, 0x37, 0x04, 30, 0, 2, 0, 4, 0];
    let display_id = sealed([&[0x70, 0x20, 23, 0, 0, 0x22, 0, 20], &timing[..]].concat());
    let mut bytes = [sealed(base), cta, display_id].concat();
    let edid = read(&bytes).unwrap();
    assert!(edid.extensions[0].in_words().starts_with("CTA-861: colorimetry, 1 timing."));
    assert_eq!(
        edid.timings[2].mode,
        Mode { hsync_positive: true, ..Mode::new(100_000, [1920, 48, 32, 80], [1080, 3, 5, 23]) }
    );
    assert!(edid.checksum_ok());
    assert!(read(&bytes[..256]).unwrap().warnings[0].contains("2 announced, but 1"));
    bytes[300] ^= 1;
    assert!(!read(&bytes).unwrap().checksum_ok());
}

#[test]
fn an_interlaced_timing_counts_the_lines_of_both_fields() {
    let mut bytes = block(1, "A");
    // 1080i at 60 Hz: 540 lines and 22 of blanking in each field.
    bytes[54..72]
        .copy_from_slice(&[0x01, 0x1d, 0x80, 0x18, 0x71, 0x1c, 0x16, 0x20, 88, 44, 0x25, 0, 0, 0, 0, 0, 0, 0x9e]);
    let timing = read(sealed(bytes)).unwrap().timings[0];
    assert_eq!(timing.to_string(), "1920 x 1080 interlaced at 60.00 fields a second, 74.25 MHz");
    assert_eq!((timing.mode.vtotal(), timing.usable()), (1125, None));
}

#[test]
fn a_descriptor_with_no_active_pixels_is_no_timing() {
    let mut bytes = block(1, "A");
    bytes[72..74].copy_from_slice(&[0x10, 0x27]);
    let edid = read(sealed(bytes)).unwrap();
    assert_eq!(edid.timings.len(), 1);
    assert!(edid.warnings[0].contains("no active pixels"));
}

#[test]
fn a_model_year_is_not_a_date_of_manufacture() {
    let mut bytes = block(1, "A");
    assert!(read(&bytes).unwrap().summary().contains(&("Made", "week 7 of 2015".to_owned())));
    bytes[16] = 0xff;
    assert!(read(sealed(bytes)).unwrap().summary().contains(&("Model year", "2015".to_owned())));
}

#[test]
fn a_product_code_alone_is_no_match() {
    let library = Library::built_in();
    let best = |code, text| {
        let edid = read(block(code, text)).unwrap();
        suggest(&edid, &library).first().map(|(panel, comparison)| (panel.id.clone(), comparison.likeness))
    };
    let panel = |likeness| Some(("b140xw03-v2".to_owned(), likeness));
    assert_eq!(best(0x323c, "B140XW03 V2"), panel(Likeness::Same));
    assert_eq!(best(0x9999, "B140XW03 V2"), panel(Likeness::Same));
    assert_eq!(best(0x323c, "B140XW03 V1"), panel(Likeness::Variant));
    assert_eq!(best(0x323c, "K123M B140XW3"), panel(Likeness::Variant));
    assert_eq!(best(0x323c, "B140XTN03.2"), panel(Likeness::Different));
    assert_eq!(best(0x9999, "Q133ZZ09"), None);
    assert_eq!(best(0x13ee, "B156RW01 V3"), Some(("b156rw01-v3".to_owned(), Likeness::Different)));
}

#[test]
fn fields_are_compared_one_by_one() {
    let fields = compare(&read(block(0x323c, "B140XW03 V2")).unwrap(), &built_in("b140xw03-v2")).fields;
    let agrees = |name: &str| fields.iter().find(|field| field.name == name).unwrap().agrees;
    assert!(agrees("Product code") && agrees("Size") && agrees("Timing table"));
    assert!(!agrees("Pixel clock") && !agrees("x, y of blue"));
}

proptest! {
    #![proptest_config(crate::seeded(200))]

    #[test]
    fn any_bytes_after_a_header_decode(body in prop::collection::vec(any::<u8>(), 376), tag in prop::sample::select(vec![2, 0x70])) {
        let mut bytes = [&HEADER[..], &body].concat();
        bytes[128] = tag;
        let edid = read(&bytes).unwrap();
        prop_assert_eq!(&edid.bytes[..], &bytes[..edid.bytes.len()]);
        prop_assert!(!compare(&edid, &built_in("b156rw01-v3")).reason.is_empty());
    }
}
