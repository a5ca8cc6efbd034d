//! Columns that are not what they look like: counts, buses, repeated times. And options, which are never ignored.

use panelseq::internals::time::Time;

use super::*;

/// A table with a row each millisecond, and these cells after the time.
fn table(names: &str, rows: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let rows = rows.into_iter().zip(0..).map(|(cells, ms)| format!("{ms},{}\n", cells.as_ref()));
    format!("Time (ms),{names}\n") + &rows.collect::<String>()
}

/// The channels that are ever high, so that a bus has a short summary.
fn active(capture: &Capture) -> String {
    summary(capture).split(" | ").filter(|channel| !channel.ends_with(" low")).collect::<Vec<_>>().join(" | ")
}

/// `first` in more rows than detection looks at, and then `last`.
fn late_change(first: [&'static str; 2], last: &'static str) -> String {
    table("EN,bus", (0..3_000).map(|row| format!("1,{}", if row < 2_999 { first[row / 1_000 % 2] } else { last })))
}

#[test]
fn a_string_of_bits_is_a_channel_for_each() {
    for (name, expected) in [
        ("D0-D3", "D3 low 1 | D2 low 2"),
        ("D3-D0", "D0 low 1 | D1 low 2"),
        ("gpio[7:4]", "gpio[4] low 1 | gpio[5] low 2"),
        ("pins", "pins[0] low 1 | pins[1] low 2"),
    ] {
        let capture = read(table(name, ["0000", "0001", "0011"]));
        assert_eq!((active(&capture).as_str(), capture.channels.len(), capture.warnings.len()), (expected, 4, 0));
    }
    assert_eq!(active(&read(late_change(["00000000"; 2], "00000010"))), "EN high | bus[1] low 2999");
    assert_eq!(summary(&read(table("b", ["01", "XX", "01", "10"]))), "b[0] high 3 ?1..2 | b[1] low 3 ?1..2");
    assert_eq!(clean(table("VDD (mV)", ["0000", "1000"])), "VDD 0=0 1=1");
    assert_warns(&read(table("b", ["0001", "0001", "0011"]) + "3,001"), "cut off in line 5");
}

#[test]
fn hex_without_a_prefix_is_a_bus_wherever_its_first_letter_is() {
    let capture = read(table("bus", ["0", "9", "a", "10"]));
    assert_eq!(active(&capture), "bus[0] low 1 2 | bus[1] low 2 3 | bus[3] low 1 3 | bus[4] low 3");
    assert_warns(&capture, "hex numbers were read as a logic channel for each bit: \"bus\"");
    for first in [["0", "0"], ["0", "2"], ["00", "00"]] {
        let capture = read(late_change(first, "c0"));
        assert!(active(&capture).ends_with("bus[6] low 2999 | bus[7] low 2999"), "{}", active(&capture));
    }
    let wide = read(table("EN,data", ["0,deadbeef00", "1,deadbeef01"]));
    assert_eq!(summary(&wide), "EN low 1");
    assert_warns(&wide, "left out: \"data\"");
    assert_eq!(summary(&read(late_change(["0", "a"], "idle"))), "EN high");
}

#[test]
fn a_bus_is_never_volts() {
    for values in [["0,3", "1,12"], ["0,-3", "1,12"]] {
        let capture = read(table("EN,count[7:0]", values));
        assert_eq!(summary(&capture), "EN low 1");
        assert_warns(&capture, "radix is not stated, were left out: \"count[7:0]\"");
    }
}

#[test]
fn whole_numbers_without_a_unit_may_be_counts() {
    guessed(table("VDD", ["0", "80"]), "converter counts");
    guessed(table("pins", ["0", "10", "11"]), "do not look like volts");
    guessed(table("VDD", ["0", "1", "2", "3", "5", "4"]), "converter counts");
    assert_eq!(clean(table("VDD", ["0", "5", "12"])), "VDD 0=0 1=5 2=12");
}

#[test]
fn a_column_that_repeats_the_time_is_no_channel() {
    let rows: String = (0..5).map(|n| format!("0.00{n},0.5,0.00{n},1.5\n")).collect();
    let capture = read(format!("Time [s],A,x,B\n{rows}"));
    assert_eq!(capture.channels.iter().map(|channel| channel.name.as_str()).collect::<Vec<_>>(), ["A", "B"]);
}

#[test]
fn a_column_can_be_left_out() {
    let text = table("VDD,state", ["0.5,1.5", "3.3,2.5", "3.3,?!"]);
    refused(
        &text,
        "line 4: \"?!\" in column 3 is not a voltage; correct it, or leave the column out (--skip-column 3)",
    );
    let skip = |column| ImportOptions { skip_columns: vec![column], ..Default::default() };
    assert_eq!(summary(&read_with(&text, skip(3))), "VDD 0=0.5 1=3.3 2=3.3");
    for (options, words) in [
        (skip(4), "no column 4"),
        (skip(0), "no column 0"),
        (ImportOptions { time_column: Some(1), ..skip(1) }, "both as the time column"),
    ] {
        assert!(try_files(&[("a.csv", text.as_bytes(), options)]).unwrap_err().to_string().contains(words));
    }
}

#[test]
fn an_empty_time_column_takes_the_interval_of_the_header() {
    for name in ["", "TIME", "Time (s)"] {
        let text = format!("Sample Interval,1e-3,\nGain,2,2\nOffset,0,0\n{name},A,B\n,0.5,1.5\n,2.5,3.5\n");
        assert_eq!(guessed(text, "1 ms apart"), "A 0=0.5 1=2.5 | B 0=1.5 1=3.5");
    }
}

#[test]
fn a_column_called_volt_takes_the_name_above_it() {
    let rows = "0.000,0.5,1.5\n0.001,2.5,3.5\n";
    for header in
        ["Source,CH2,CH4\nTime (s),Volt,Volt", "Channel,CH2,CH4\nProbe,10X,10X\nTime (s),Voltage (V),Voltage (V)"]
    {
        assert_eq!(clean(format!("{header}\n{rows}")), "CH2 0=0.5 1=2.5 | CH4 0=1.5 1=3.5");
    }
    assert_eq!(clean(format!("X,VDD,EN\nTime (s),Volt,Volt\n{rows}")), "VDD 0=0.5 1=2.5 | EN 0=1.5 1=3.5");
    assert!(clean(format!("Operator,Kim,Lee\nTime (s),Volt,Volt\n{rows}")).starts_with("Volt 0=0.5"));
}

#[test]
fn a_wrong_time_is_blamed_on_its_own_line() {
    for (rows, line) in [
        ("9e9,0\n0.001,1\n", 2),
        ("-9e9,0\n0.001,1\n0.002,0\n", 2),
        ("1e40,0\n0.001,1\n0.002,0\n", 2),
        ("0.5,0\n1760000000,1\n1760000001,0\n", 2),
        ("0.001,0\n9e9,1\n0.003,0\n", 3),
    ] {
        let error = refused(format!("Time [s],A\n{rows}"), "30 days");
        assert!(error.to_string().contains(&format!("line {line}:")), "{error}");
    }
}

#[test]
fn no_option_is_ignored_without_a_word() {
    let (analog, changes) = (table("VDD", ["0.5", "3.3", "3.3"]), "Time (ms),EN\n0,0\n7,1\n9,0\n");
    let unit = ImportOptions { time_unit: Some(Time::us(1)), ..Default::default() };
    for (text, options, words) in [
        (analog.as_str(), rate(1e6), "(--sample-rate) was not used, because the file has its own times"),
        (&analog, rate(10.0), "only sets their resolution, to 100 ms"),
        (changes, rate(1e6), "(--sample-rate) was not used, because the file's times are coarser"),
        (changes, ImportOptions { scale: Some(2.0), ..Default::default() }, "(--scale) was not used"),
        ("Time,EN\n10:00:00,0\n10:00:01,1\n", unit.clone(), "(--time-unit) was not used"),
        ("VDD\n0.5\n3.3\n", ImportOptions { sample_rate: Some(1e3), ..unit }, "(--time-unit) was not used"),
        (&vcd::dump("", "#0 0!\n#5 1!\n"), rate(1e9), "(--sample-rate) was not used"),
    ] {
        assert_warns(&read_with(text, options), words);
    }
    assert!(read_with(&analog, rate(1e3)).warnings.is_empty());
    let counted = read_with(&analog, ImportOptions { time_column: Some(0), ..rate(500.0) });
    assert_eq!((summary(&counted).as_str(), counted.warnings.len()), ("VDD 0=0.5 2=3.3 4=3.3", 0));
}

#[test]
fn what_is_no_table_is_named() {
    let log: String = (0..40).map(|n| format!("[ {n}.5] panel: step {n} done\nretry,{n},ok\nwaiting\n")).collect();
    for (text, words) in [
        ("{\n \"samples\": [\n  1,\n  2,\n  3\n ]\n}\n".to_owned(), "this is JSON"),
        (format!("[{{\"t\":0}}{}]", ",{\"t\":1}".repeat(20_000)), "this is JSON"),
        ("<?xml version=\"1.0\"?>\n<a>\n1\n2\n</a>\n".to_owned(), "XML"),
        ("\n<!doctype html>\n<p>1,2".to_owned(), "web page"),
        ("version https://git-lfs.github.com/spec/v1\nsize 12\n".to_owned(), "git lfs pull"),
        ("word ".repeat(20_000), "no table of samples"),
        (log, "no table of samples"),
        ("Dear all,\nthe count is\n42\n".to_owned(), "no table of samples"),
    ] {
        assert!(!refused(text, words).settings_may_help());
    }
    refused(b"\x89HDF\r\n", "HDF5");
    refused(b"\xa5\xa5\0\0", "Rigol .wfm");
    refused((0..100_000).map(|n| 0x70 + (n % 40) as u8).collect::<Vec<_>>(), "no table of samples");
}
