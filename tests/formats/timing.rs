//! What measuring relies on: resolution, rounding, gaps, and one time axis for several files.

use panelseq::internals::time::{Span, Time};

use super::*;

fn timing(capture: &Capture) -> (Time, Time) {
    (capture.channels[0].resolution, capture.channels[0].time_error)
}

fn table(rows: impl Iterator<Item = String>) -> String {
    rows.fold("Time [s],A\n".to_owned(), |text, row| text + &row + "\n")
}

#[test]
fn a_list_of_changes_is_as_fine_as_its_rate_and_its_digits() {
    let text = "Time [s],A\n0.000000000,0\n0.100000000,1\n0.200000000,0\n0.300000000,0\n";
    assert_eq!(timing(&read(text)), (Time::us(1), Time::ps(500)));
    assert_eq!(timing(&read_with(text, rate(10e6))), (Time::ns(100), Time::ZERO));
    assert_eq!(timing(&read("Time [s],A\n0.000,0\n0.101,1\n0.750,0\n")), (Time::ms(1), Time::us(500)));
    assert_eq!(timing(&read("Time [s],A\n1.234e-06,0\n1.011e+00,1\n7.503e+00,0\n")), (Time::ms(1), Time::us(500)));
}

#[test]
fn samples_are_as_fine_as_their_spacing() {
    let even = table((0..50).map(|n| format!("{:.9},{}", n as f64 * 2e-3, n / 20 % 2)));
    assert_eq!(timing(&read(even)), (Time::ms(2), Time::ZERO));
    let busy = table((0..500).map(|n| format!("{:.9},{}", n as f64 * 2e-3, n % 2)));
    assert_eq!(timing(&read(busy)), (Time::ms(2), Time::ZERO));
    let polled = read(table((0..50).map(|n| format!("{:.9},{}", (n * 3 + n % 3) as f64 * 1e-3, n / 20 % 2))));
    assert_eq!(polled.channels[0].resolution, Time::ms(4));
    assert_warns(&polled, "unevenly");
}

#[test]
fn rounded_times_stay_within_their_error() {
    let step = Time::us(25);
    let capture = read(table((0..2_000).map(|n| format!("{:.2E},1.5", (step * n).as_secs()))));
    let Trace::Analog(trace) = &capture.channels[0].trace else { panic!("not analog") };
    assert_eq!(timing(&capture), (Time::us(100), Time::us(50)));
    assert!((0..2_000).all(|n| (trace.times().at(n) - step * n as i64).abs() <= Time::us(50)));
    assert!(capture.channels[0].gaps.is_empty());
    assert_warns(&capture, "repeat");
}

#[test]
fn what_is_unknown_is_a_gap_and_never_a_value() {
    let capture = read("Time (ms),A,B,C\n0,X,3.3,\n1,1,NaN,\n2,X,9.9e37,\n3,1,3.2,\n4,0,3.2,\n5,X,,\n");
    assert_eq!(summary(&capture), "A high 4 ?2..3 | B 0=3.3 1=3.3 2=3.3 3=3.2 4=3.2 ?0..3");
    let spans: Vec<_> = capture.channels.iter().map(|channel| channel.span).collect();
    assert_eq!(spans, [Span::new(Time::ms(1), Time::ms(5)), Span::new(Time::ZERO, Time::ms(4))]);
    assert_warns(&capture, "left out: \"C\"");
}

#[test]
fn seconds_since_1970_count_from_the_first_row() {
    assert_eq!(clean("Time (s),A\n1760000000.000000001,0\n1760000000.002000002,1\n"), "A low 2.000001");
    assert_eq!(clean("Time,A\n10:59:59.999,0\n11:00:00.001,1\n"), "A low 2");
}

#[test]
fn several_files_share_one_time_axis() {
    let (logic, volts) = (b"Time (ms),EN\n0,0\n2,1\n3,X\n4,1\n", b"Time (ms),A,B\n0,0.5,0.5\n1,3.3,1.5\n");
    let later = |ms| ImportOptions { offset: Time::ms(ms), ..Default::default() };
    let capture = try_files(&[("a.csv", logic, later(-1)), ("b.csv", volts, later(2))]).unwrap();
    assert_eq!(summary(&capture), "EN low 1 ?2..3 | A 2=0.5 3=3.3 | B 2=0.5 3=1.5");
    assert_eq!((capture.channels[2].source, capture.span()), (1, Span::new(Time::ms(-1), Time::ms(3))));
    assert!(capture.overlap_warnings(&[0, 1]).is_empty());
    let apart = try_files(&[("a.csv", logic, later(0)), ("b.csv", volts, later(50))]).unwrap();
    assert!(apart.overlap_warnings(&[0, 1])[0].starts_with("b.csv: its times do not overlap those of a.csv"));

    let first = b"Time [s],A\n2026-01-01T10:00:00.000Z,0\n2026-01-01T10:00:00.009Z,1\n";
    let second = b"Time [s],B\n2026-01-01T11:00:00.004+01:00,0\n2026-01-01T11:00:00.005+01:00,1\n";
    let capture = try_files(&[("b.csv", second, later(0)), ("a.csv", first, later(0))]).unwrap();
    assert_eq!(summary(&capture), "B low 5 | A low 9");
    assert!(try_files(&[("a.csv", first, later(0)), ("b.csv", volts, later(0))]).unwrap().sources[0].guessed);
}

#[test]
fn every_format_reports_progress_and_can_be_cancelled() {
    let folder = tempfile::tempdir().unwrap();
    let table = b"Time (ms),EN\n0,0\n2,1\n".to_vec();
    let mut all = vec![table, vcd::dump("", "#0 0!\n#5 1!\n").into_bytes()];
    all.extend(samples::binaries().into_iter().map(|(_, bytes)| bytes));
    all.extend(samples::archives().iter().map(|(_, members)| samples::zip(members)));
    for bytes in all {
        let files = [CaptureFile { path: folder.path().join("capture"), options: ImportOptions::default() }];
        std::fs::write(&files[0].path, bytes).unwrap();
        let progress = Progress::default();
        capture::read(&files, &progress).unwrap();
        assert_eq!(progress.fraction(), 1.0);
        progress.cancel();
        assert!(capture::read(&files, &progress).unwrap_err().to_string().contains("cancelled"));
    }
}
