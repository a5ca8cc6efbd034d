//! The instruments' and simulators' own formats.

use panelseq::internals::time::Time;

use super::samples::*;
use super::*;

const VOLTS: [f32; 3] = [0.1, 1.5, 3.3];
const RAMP: &str = "-1=0.1 0=1.5 1=3.3";

fn converter_range(capture: &Capture) -> Option<(f32, f32)> {
    capture.channels[0].converter_range.map(|range| (range.min, range.max))
}

#[test]
fn keysight_has_volts_and_logic() {
    let logic = |label, bytes: &[u8]| Waveform { buffers: vec![(6, bytes.to_vec())], ..Waveform::volts(label, &[]) };
    let file = keysight("AG10", "DSO-X", -1e-3, &[Waveform::volts("2", &VOLTS), logic("EXT", &[0, 0, 1])]);
    assert_eq!(clean(&file), format!("CH2 {RAMP} | EXT low 1"));
    assert_eq!(converter_range(&read(&file)), None);
    let pod = clean(keysight("AG10", "MSO-X", 0.0, &[logic("POD1", &[1, 0x81, 0x80])]));
    assert!(pod.starts_with("POD1[0] high 2 | POD1[1] low |") && pod.ends_with("POD1[7] low 1"), "{pod}");
}

#[test]
fn rigol_stores_the_time_before_the_trigger_except_on_the_dho4000() {
    for (mark, model, origin) in [("RG01", "MSO5074", 1e-3), ("RG03", "DHO824", 1e-3), ("RG03", "HDO4804", -1e-3)] {
        assert_eq!(clean(keysight(mark, model, origin, &[Waveform::volts("", &VOLTS)])), format!("probe {RAMP}"));
    }
    let file = keysight("RG01", "MSO5074", 0.0, &[Waveform::volts("", &VOLTS)]);
    refused(patched(file, 12 + 32, &doubles(&[1e-12])), "placeholders");
}

#[test]
fn keysight_segments_peaks_and_spectra() {
    let segment = |label, segment, volts: f32| Waveform { segment, ..Waveform::volts(label, &[0.0, volts]) };
    let waveforms = [segment("1", 1, 1.0), segment("1", 2, 2.0), segment("2", 1, 3.0), segment("2", 2, 4.0)];
    let segments = by_segment(keysight("AG10", "", 0.0, &waveforms), "2 separately triggered segments");
    assert_eq!(segments, ["CH1 0=0 1=1 | CH2 0=0 1=3", "CH1 0=0 1=2 | CH2 0=0 1=4"]);

    let peaks = Waveform { buffers: vec![(2, floats(&[1.0, 4.0])), (3, floats(&[0.0, 2.0]))], ..segment("1", 0, 0.0) };
    let spectrum = || Waveform { x_unit: 6, ..Waveform::volts("FFT", &VOLTS) };
    let capture = read(keysight("AG10", "", 0.0, &[peaks, spectrum()]));
    assert_eq!((summary(&capture).as_str(), capture.channels[0].time_error), ("CH1 0=0.5 1=3", Time::us(500)));
    assert_warns(&capture, "peak detector");
    assert_warns(&capture, "left out: \"FFT\"");
    refused(keysight("AG10", "", 0.0, &[spectrum()]), "spectrum");
}

#[test]
fn isf_in_each_coding() {
    let short_keys = ":WFMP:BYT_N 1;ENC BIN;BN_F RI;BYT_O MSB;WFI \"Ch1\";XUN \"s\";XIN 1E-3;XZE -1E-3;PT_O 0;\
                      PT_OR LINEAR;YUN \"V\";YMU 0.1;YOF 0;YZE 0;:CURV #13\x01\x0f\x21\n";
    let listed = String::from_utf8(isf("ENCDG ASCII;", b"")).unwrap().replace("#10", "6,20,38\n");
    let big_floats: Vec<u8> = [6.0_f32, 20.0, 38.0].iter().flat_map(|code| code.to_be_bytes()).collect();
    for file in [
        isf("", &[6, 20, 38]),
        isf("BN_FMT RP;YOFF 210;", &[206, 220, 238]),
        isf("BYT_NR 2;YOFF -246;", &[0xff, 6, 0xff, 20, 0xff, 38]),
        isf("BYT_NR 2;BYT_OR LSB;", &[6, 0, 20, 0, 38, 0]),
        isf("BYT_NR 4;BN_FMT FP;", &big_floats),
        short_keys.into(),
        [b":HEADER 1;:VERBOSE 1;".into(), isf("", &[6, 20, 38])].concat(),
        listed.into(),
    ] {
        assert_eq!(clean(&file), format!("Ch1 {RAMP}"), "{}", file.escape_ascii());
    }
}

#[test]
fn isf_with_other_contents() {
    let second = isf("WFID \"D3\";WFMTYPE DIGITAL;YMULT 1;YOFF 0;YZERO 0;", &[0, 1, 1]);
    assert_eq!(clean([isf("", &[6, 20, 38]), b";".into(), second].concat()), format!("Ch1 {RAMP} | D3 low 0"));
    assert_eq!(summary(&read(isf("PT_FMT ENV;", &[5, 15, 25, 45]))), "Ch1 -1=0.5 1=3");
    assert_warns(&read(isf("YUNIT \"A\";", &[6, 20])), "\"Ch1\" has the unit \"A\"");
    assert!(read(isf("WFID \"Ch2, AC coupling\";", &[6, 20])).channels[0].is_ac_coupled);
    assert!(!read(isf("", &[6, 20])).channels[0].is_ac_coupled);
    refused(isf("XUNIT \"Hz\";", &[6, 20]), "spectrum");
    refused(isf("YMULT soon;", &[6, 20]), "YMULT");
}

#[test]
fn wfm_in_each_version_and_byte_order() {
    for (version, is_big_endian) in [(1, false), (2, true), (3, false), (3, true)] {
        assert_eq!(clean(wfm(version, is_big_endian, &[&[-400, 1_000, 2_800]])), format!("VDD {RAMP}"));
    }
    let file = || wfm(3, false, &[&[0, 1]]);
    refused(patched(file(), 9, b"7"), "version \"007\"");
    refused(patched(file(), 122, &[6]), "digital channels");
    refused(patched(file(), 508, b"Hz"), "spectrum");
    refused([&file()[..], b"tekmeta!\x01\0\0\0\x07\0\0\0IQ_span"].concat(), "I/Q");
}

#[test]
fn fast_frames_are_separate_captures_without_their_summary() {
    let file = wfm(3, false, &[&[500, 1_500], &[1_500, 2_500], &[1_000, 2_000]]);
    assert_eq!(
        by_segment(&file, "3 separately triggered frames"),
        ["VDD -1=1 0=2", "VDD -1=2 0=3", "VDD -1=1.5 0=2.5"]
    );
    assert_eq!(by_segment(patched(file, 154, &[1]), "2 separately").len(), 2);
}

#[test]
fn trc_subtracts_its_offset_and_keeps_its_valid_points() {
    let file = |is_big_endian| trc(2, is_big_endian, 1e-3, &[&[512, 1_536, 3_584]]);
    assert_eq!([clean(file(false)), clean(file(true))], ["C2 -1=0 0=1 1=3"; 2]);
    assert_eq!(clean(&file(false)[TRC_PREFIX..]), "C2 -1=0 0=1 1=3");
    assert_eq!(clean(patched(file(false), TRC_PREFIX + 124, &[1])), "C2 0=1 1=3");
    assert!(read(patched(file(false), TRC_PREFIX + 326, &[4])).channels[0].is_ac_coupled);
    refused(patched(file(false), TRC_PREFIX + 16, b"LECROY_1_0"), "LECROY_1_0");
    refused(&file(false)[..TRC_PREFIX + 346], "no samples");
    let sequence = trc(1, false, 1e-3, &[&[512, 1_536], &[512, 2_560]]);
    assert_eq!(by_segment(sequence, "2 separately triggered segments"), ["C1 -1=0 0=1", "C1 0=0 1=2"]);
}

#[test]
fn an_interval_in_a_float_does_not_drift() {
    let capture = read(trc(1, false, 1e-7, &[&vec![0; 100_001]]));
    assert_eq!(capture.span().length(), Time::ms(10));
}

#[test]
fn a_clipped_code_reaches_the_converters_range() {
    assert_eq!(converter_range(&read(isf("", &[0, 127]))), Some((-13.2, 12.2)));
    assert_eq!(summary(&read(isf("", &[0x81, 127]))), "Ch1 -1=-13.2 0=12.2");
    assert_eq!(converter_range(&read(isf("BN_FMT RP;YOFF 138;", &[0, 255]))), Some((-13.2, 12.2)));
    assert_eq!(converter_range(&read(wfm(3, false, &[&[0, 1]]))), Some((-32.012, 33.012)));
    let inverted = ImportOptions { scale: Some(-2.0), ..Default::default() };
    assert_eq!(converter_range(&read_with(trc(1, false, 1e-3, &[&[0, 1]]), inverted)), Some((-62.5, 64.5)));
}

#[test]
fn spice_in_each_form() {
    let points = [(0.0, 0.0), (1e-3, 1.5), (4e-3, 3.25)];
    let marked = [(0.0, 0.0), (-1e-3, 1.5), (4e-3, 3.25)];
    let operating_point =
        [spice_header("Operating Point", "real", 1, "Binary").into_bytes(), doubles(&[1.0; 3])].concat();
    for file in [
        ngspice(false, &points),
        String::from_utf8(ngspice(false, &points)).unwrap().replace('\n', "\r\n").into(),
        ngspice(true, &points),
        [operating_point, ngspice(true, &points)].concat(),
        ltspice("", &marked),
        ltspice("double", &marked),
        ltspice("fastaccess", &marked),
    ] {
        assert_eq!(clean(&file), "v(vdd) 0=0 1=1.5 4=3.25", "{}", file.escape_ascii());
    }
    refused(spice_header("AC Analysis", "complex", 0, "Binary"), "\"AC Analysis\", not a transient analysis");
    refused(ngspice(true, &[(1e-3, 0.0), (0.0, 0.0)]), "time runs backwards");
    let text = String::from_utf8(ngspice(false, &points)).unwrap();
    refused(text.replace("\t1.5e0\n", ""), "line 17: the file is damaged: its index of a point");
    refused(text.replace("voltage", "current"), "no voltage");
}

#[test]
fn stepped_runs_and_further_plots_are_separate_captures() {
    let expected = ["v(vdd) 0=0 2=1", "v(vdd) 0=0 1=3"];
    assert_eq!(by_segment(ltspice("stepped", &[(0.0, 0.0), (2e-3, 1.0), (0.0, 0.0), (1e-3, 3.0)]), "2 runs"), expected);
    let plots = [ngspice(false, &[(0.0, 0.0), (2e-3, 1.0)]), ngspice(true, &[(0.0, 0.0), (1e-3, 3.0)])];
    assert_eq!(by_segment(plots.concat(), "2 runs"), expected);
}

#[test]
fn dsview_joins_its_blocks_and_ends_at_its_count() {
    let with_header = |from: &str, to: &str| {
        let mut members = dsview();
        members[0].1 = String::from_utf8_lossy(&members[0].1).replace(from, to).into();
        zip(&members)
    };
    assert_eq!(clean(zip(&dsview())), "EN low 3 70 | PWM high");
    assert_eq!(read(zip(&dsview())).span().end, Time::ms(74));
    assert_warns(&read(with_header("= 75", "= 750")), "cut off");
    refused(with_header("mode = 0", "mode = 1"), "oscilloscope");
    refused(with_header("version = 3", "version = 9"), "version \"9\"");
    refused(zip(&dsview()[..2]), "chunk 0 of its samples is missing");
}

#[test]
fn the_first_sheet_of_a_workbook_is_a_table() {
    let capture = read(zip(&workbook(SHEET)));
    assert_eq!(summary(&capture), "VDD 0=0.1 1=1.5 2=3.3 3=3.3 | EN low 1");
    assert_warns(&capture, "only the first sheet, \"Boot\", was read. Left out: \"Notes\"");
    assert_warns(&capture, "beside the table were left out, from column 4 on");
    refused(zip(&workbook(&SHEET.replace("<v>2</v>", "<v>0.5</v>"))), "line 5: time runs backwards");
    refused(zip(&workbook(&SHEET.replace("t=\"s\"><v>0", "t=\"s\"><v>1"))), "no time column");
    refused(zip(&workbook("")), "empty");
}

#[test]
fn a_file_that_is_cut_off_anywhere_is_refused_or_warned_of() {
    let codes: &[i16] = &[-400, 1_000, 2_800];
    let points = [(0.0, 0.0), (1e-3, 1.5), (4e-3, 3.25)];
    // Only what follows the last sample may be lost without a word: the last current, or the post-charge.
    for (file, spare_bytes) in [
        (keysight("AG10", "", 0.0, &[Waveform::volts("1", &VOLTS), Waveform::volts("2", &VOLTS)]), 0),
        (isf("", &[6, 20, 38]), 0),
        (wfm(3, false, &[codes, codes]), 32),
        (trc(1, false, 1e-3, &[codes, codes]), 0),
        (ngspice(true, &points), 0),
        (ngspice(false, &points), 6),
        (ltspice("", &points.map(|(time, volts)| (time, volts as f32))), 0),
    ] {
        for length in 0..file.len() - spare_bytes {
            if let Ok(capture) = try_files(&[("cut", &file[..length], ImportOptions::default())]) {
                assert_warns(&capture, "cut off");
            }
        }
    }
}

#[test]
fn a_huge_count_in_a_header_takes_no_memory() {
    let huge = 0x7000_0000_u32.to_le_bytes();
    let twice = 0xe000_0000_u32.to_le_bytes();
    let file =
        patched(patched(trc(1, false, 1e-3, &[&[512, 1_536]]), TRC_PREFIX + 116, &huge), TRC_PREFIX + 60, &twice);
    let capture = read(patched(file, TRC_PREFIX + 128, &huge));
    assert_eq!(summary(&capture), "C1 -1=0 0=1");
    assert_warns(&capture, "cut off");
    refused(patched(wfm(3, false, &[&[0, 1]]), 72, &huge), "more than 10000 segments");
}

#[test]
fn an_option_that_a_format_cannot_use_gets_a_warning() {
    let options = ImportOptions { separator: Some(';'), skip_columns: vec![2], time_column: Some(1), ..rate(1e6) };
    for (extension, file) in binaries().into_iter().skip(1) {
        let capture = read_with(&file, options.clone());
        for flag in ["--sample-rate", "--separator", "--skip-column", "--time-column"] {
            println!("{extension} {flag}");
            assert_warns(&capture, &format!("({flag}) was not used"));
        }
    }
    let scaled = ImportOptions { scale: Some(10.0), ..Default::default() };
    assert_warns(&read_with(zip(&dsview()), scaled.clone()), "(--scale) was not used");
    assert_eq!(summary(&read_with(isf("", &[6, 20]), scaled)), "Ch1 -1=1 0=15");
    assert_eq!(summary(&read_with(zip(&dsview()), rate(2e3))), "EN low 1.5 35 | PWM high");
}
