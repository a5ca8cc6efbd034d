//! The same table as people, Windows and spreadsheets save it.

use panelseq::internals::capture::preview;
use panelseq::internals::time::Time;

use super::*;

const TABLE: &str = "Time [s],VDD,EN\n-0.001,0.125,0\n0.000,1.500,0\n0.001,3.300,1\n0.002,3.300,1\n";
const EXPECTED: &str = "VDD -1=0.125 0=1.5 1=3.3 2=3.3 | EN low 1";

fn each_line(change: impl Fn(&str) -> String) -> String {
    TABLE.lines().map(|line| change(line) + "\n").collect()
}

#[test]
fn text_variants_read_the_same() {
    let quoted = each_line(|line| format!("\"{}\"", line.replace(',', "\",\"")));
    for text in [
        format!("\u{feff}{TABLE}"),
        TABLE.replace('\n', "\r\n"),
        TABLE.replace('\n', "\r"),
        TABLE.replace('\n', "\r\r\n"),
        TABLE.replace('\n', "\n\n"),
        TABLE.replace('\n', ",\n,,,\n"),
        TABLE.trim_end().to_owned(),
        format!("{TABLE}\0\0\0\x1a"),
        TABLE.replace(',', "\t"),
        TABLE.replace(',', " , "),
        TABLE.replace('\n', "\t\n"),
        TABLE.replace(',', "|"),
        TABLE.replace(',', "   "),
        TABLE.replace(',', ";"),
        TABLE.replace(',', ";").replace('.', ","),
        TABLE.replace(',', ";").replace('.', ",").replace("3,300", "3.3e+00"),
        format!("sep=;\n{}", TABLE.replace(',', ";")),
        quoted.clone(),
        quoted.replace('.', ","),
        format!("Board 7, second try\n2026-01-05\nOperator,Kim\n\n{TABLE}"),
        format!("# {}", TABLE.replace("0.000,", "# armed\n0.000,")),
        TABLE.replace("Time [s]", "TIME (S)"),
        TABLE.replace("Time [s]", "time_s"),
        TABLE.replace("Time [s]", "时间（秒）"),
        TABLE.replace("Time [s],VDD,EN", "Time,VDD,EN\ns,V,-"),
        TABLE.replace("EN\n", "EN\n-,-,---\n"),
        TABLE.replace('-', "−"),
        TABLE.replace("3.300", "3300 mV"),
        TABLE.replace(",0\n", ",FALSE\n").replace(",1\n", ",TRUE\n"),
        each_line(|line| format!("{},{}", line.split_once(',').unwrap().1, line.split_once(',').unwrap().0)),
        ",Time [s],VDD,EN\n0,-0.001,0.125,0\n1,0.0,1.5,0\n2,0.001,3.3,1\n3,0.002,3.3,1\n".to_owned(),
    ] {
        println!("{text:?}");
        assert_eq!(clean(text), EXPECTED);
    }
}

#[test]
fn encodings_keep_the_names() {
    let text = TABLE.replace("VDD", "電源").replace(',', "\t");
    for text in [format!("\u{feff}{text}"), text] {
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(clean(text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()), EXPECTED.replace("VDD", "電源"));
        }
    }
    let capture = read(b"Zeit (\xb5s);R\xfccklicht\n0;0\n2000;1\n");
    assert_eq!(summary(&capture), "Rücklicht low 2");
    assert_warns(&capture, "Windows-1252");
}

#[test]
fn levels_may_have_decimals() {
    assert_eq!(clean("Time [s],EN\n0.0e+00,0.00e+00\n1.0e-03,1.00e+00\n9.0e-03,0.00e+00\n"), "EN low 1 9");
    assert_eq!(clean("Time [s],EN (V)\n0,0\n0.001,1\n"), "EN 0=0 1=1");
}

#[test]
fn a_column_that_starts_like_logic_may_be_analog() {
    let rows: String =
        (0..5_000).map(|n| format!("{n},{},{}\n", if n < 4_000 { "0" } else { "3.3" }, n / 4_500)).collect();
    let read = clean(format!("Time (ms),VDD,EN\n{rows}"));
    assert!(read.starts_with("VDD 0=0 1=0") && read.ends_with("4999=3.3 | EN low 4500"));
}

#[test]
fn a_row_that_is_cut_off_is_left_out_with_a_warning() {
    let text = "Time [s],EN,VDD\n0.000,0,12.125\n0.001,1,12.250\n0.002,1,12.375";
    let last_row = text.rfind('\n').unwrap() + 1;
    for end in last_row + 1..text.len() {
        let capture = read(&text[..end]);
        assert_eq!(summary(&capture), "EN low 1 | VDD 0=12.125 1=12.25");
        assert_warns(&capture, "cut off in line 4");
    }
}

#[test]
fn a_guess_is_told_until_the_user_settles_it() {
    let settled = |text: &str, options: ImportOptions| {
        let capture = read_with(text, options);
        assert!(capture.warnings.is_empty() && !capture.sources[0].guessed, "{:?}", capture.warnings);
        summary(&capture)
    };
    let text = "time,EN\n0.0,0\n1.5,1\n";
    assert_eq!(guessed(text, "read as seconds"), "EN low 1500");
    assert_eq!(settled(text, ImportOptions { time_unit: Some(Time::ms(1)), ..Default::default() }), "EN low 1.5");
    assert_eq!(settled(text, ImportOptions { time_unit: Some(Time::us(40)), ..Default::default() }), "EN low 0.06");
    let text = "Time (ms);VDD\n0;1,250\n1;3,300\n";
    assert_eq!(guessed(text, "thousands"), "VDD 0=1.25 1=3.3");
    assert_eq!(settled(text, ImportOptions { decimal: Some(','), ..Default::default() }), "VDD 0=1.25 1=3.3");
    let text = "Time (ms),VDD\n0,0\n1,3300\n";
    guessed(text, "millivolts or converter counts");
    assert_eq!(settled(text, ImportOptions { scale: Some(1e-3), ..Default::default() }), "VDD 0=0 1=3.3");
    assert_eq!(settled("0.1\n3.3\n", rate(1e3)), "probe 0=0.1 1=3.3");
    let no_time = ImportOptions { time_column: Some(0), ..rate(1e3) };
    assert_eq!(settled("0.1,0\n3.3,1\n", no_time), "probe 1 0=0.1 1=3.3 | probe 2 low 1");
}

#[test]
fn the_preview_shows_rows_even_where_detection_fails() {
    let folder = tempfile::tempdir().unwrap();
    let file = CaptureFile { path: folder.path().join("a.csv"), options: ImportOptions::default() };
    let preview_of = |text: &str| {
        std::fs::write(&file.path, text).unwrap();
        preview(&file).unwrap()
    };
    let shown = preview_of("Title\nTime;VDD\n0;0,5\n10;3,3\n");
    assert_eq!((shown.rows.len(), shown.first_data_row), (4, Some(2)));
    assert_eq!(shown.rows[3], ["10", "3,3"]);
    let found = ImportOptions { time_column: Some(1), separator: Some(';'), decimal: Some(','), ..Default::default() };
    assert_eq!(shown.detected, found);
    assert_eq!(preview_of("only, words\n").first_data_row, None);
    assert_eq!(summary(&read_with(TABLE, preview_of(TABLE).detected)), EXPECTED);
}
