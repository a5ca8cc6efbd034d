//! Four channels for five signals: two boots with other probes, judged as one board.

use crate::board::{GOOD, PANEL, cycle};
use crate::program::Desk;
use crate::{named, scope_csv, slow_pwm};

const WITH_VLED: [usize; 4] = [0, 1, 2, 3];
const WITH_ENABLE: [usize; 4] = [0, 1, 3, 4];

/// The second boot starts its video 15 ms later.
fn two_boots(changes: &[(usize, f64)], labels: Option<[&str; 4]>) -> Desk {
    let desk = Desk::new();
    for (name, signals, t2) in [("a.csv", WITH_VLED, 15.0), ("b.csv", WITH_ENABLE, 30.0)] {
        let board = slow_pwm(&[cycle(&[changes, &[(2, t2)]].concat())]);
        let channels = labels.map_or(named(&signals), |labels| signals.into_iter().zip(labels).collect());
        desk.write(name, scope_csv(&board, &channels, |_, _, volts| volts));
    }
    desk
}

fn numbered_boots() -> Desk {
    two_boots(&[], Some(["CH1", "CH2", "CH3", "CH4"]))
}

const MAPS: &str =
    "--map VDD=CH1 --map LVDS=CH2 --map a.csv:VLED=CH3 --map a.csv:PWM=CH4 --map b.csv:PWM=CH3 --map b.csv:LED_EN=CH4";

#[test]
fn one_capture_says_what_to_probe_next_and_two_give_a_pass() {
    let desk = two_boots(&[], None);
    let first = desk.check(&format!("--panel {PANEL} a.csv"));
    assert_eq!(first.verdict(), "unmeasured");
    assert_eq!(first.0["next_capture"]["signals"], serde_json::json!(["VDD", "LVDS", "PWM", "LED_EN"]));

    let both = desk.check(&format!("--panel {PANEL} a.csv b.csv"));
    assert_eq!((both.verdict(), both.0["next_capture"].is_null()), ("pass", true));
    assert_eq!([&both.result("T5", 1)["file"], &both.result("T6", 2)["file"]], ["a.csv", "b.csv"]);
    assert_eq!(both.expect("T6", 1, "unmeasured").result("T6", 1)["counts"], false);
}

#[test]
fn a_fallback_sum_does_not_pass_where_nothing_of_it_was_probed() {
    let (desk, board) = (Desk::new(), slow_pwm(&[GOOD]));
    desk.write("two.csv", scope_csv(&board, &named(&[0, 1]), |_, _, volts| volts));
    desk.write("four.csv", scope_csv(&board, &named(&WITH_VLED), |_, _, volts| volts));
    desk.check(&format!("--panel {PANEL} two.csv")).expect("T3+T5+T6", 1, "unmeasured");
    desk.check(&format!("--panel {PANEL} four.csv")).expect("T3+T5+T6", 1, "pass");
}

#[test]
fn a_good_boot_does_not_cover_a_miss_that_shows_across_the_signal_that_was_not_probed() {
    // Each change is in the second boot alone, whose capture has no VLED.
    for (changes, verdict, row) in
        [(&[(3, 90.0)], "fail", "T3"), (&[(3, 170.0)], "unmeasured", "T5"), (&[(10, 60.0)], "unmeasured", "T10")]
    {
        let desk = Desk::new();
        for (name, signals, cycle) in [("a.csv", WITH_VLED, GOOD), ("b.csv", WITH_ENABLE, cycle(changes))] {
            desk.write(name, scope_csv(&slow_pwm(&[cycle]), &named(&signals), |_, _, volts| volts));
        }
        let both = desk.check(&format!("--panel {PANEL} a.csv b.csv"));
        assert_eq!(both.verdict(), verdict, "{changes:?}");
        assert!(both.result(row, 2)["reason"].as_str().unwrap().contains("So one of them misses"), "{changes:?}");
    }
}

#[test]
fn a_bench_that_skips_a_column_has_version_2() {
    let desk = two_boots(&[], None);
    desk.run(&format!("check --panel {PANEL} a.csv --skip-column 5 --save-bench bench.ron"));
    assert!(desk.read("bench.ron").contains("version: 2") && desk.read("bench.ron").contains("skip_columns"));
}

#[test]
fn no_interval_joins_two_boots_unless_the_user_says_that_they_are_one() {
    let desk = two_boots(&[(6, -3.0), (3, 180.0), (5, 15.0)], None);
    let apart = desk.check(&format!("--panel {PANEL} a.csv b.csv"));
    assert!(apart.holds("T6", 2, -3.0) && apart.result("T6", 2)["high_ms"].as_f64() < Some(0.0));
    assert_ne!(apart.verdict(), "pass");
    let numbers = "--map VDD=#1 --map LVDS=#2 --map PWM=#4";
    assert_eq!(desk.check(&format!("--panel {PANEL} a.csv b.csv {numbers}")).cycles(), 2);

    let joined = desk.check(&format!("--panel {PANEL} a.csv b.csv {numbers} --together a.csv,b.csv"));
    assert!(joined.cycles() == 1 && joined.0["assumptions"].to_string().contains("share one time axis. You said so."));
}

#[test]
fn a_rule_passes_once_each_of_its_signals_was_seen_with_the_supply() {
    let (desk, board) = (Desk::new(), slow_pwm(&[GOOD]));
    for (name, signals) in [("a.csv", [0, 1, 3]), ("b.csv", [0, 1, 4])] {
        desk.write(name, scope_csv(&board, &named(&signals), |_, _, volts| volts));
    }
    let checked = desk.check(&format!("--panel {PANEL} a.csv b.csv"));
    // PWM and LED_EN were never probed together.
    assert_eq!(checked.expect("inputs-while-off", 1, "pass").expect("T6", 2, "unmeasured").verdict(), "unmeasured");
}

#[test]
fn a_power_on_and_a_power_off_in_two_captures_pass_and_either_alone_does_not() {
    let (desk, whole) = (Desk::new(), scope_csv(&slow_pwm(&[GOOD]), &named(&[0, 1, 2, 3, 4]), |_, _, volts| volts));
    let lines: Vec<&str> = whole.lines().collect();
    desk.write("on.csv", lines[..2000].join("\n")).write("off.csv", [&lines[..1], &lines[2000..]].concat().join("\n"));
    let verdict = |files: &str| desk.check(&format!("--panel {PANEL} {files}")).verdict().to_owned();
    assert_eq!(["on.csv", "off.csv", "on.csv off.csv"].map(verdict), ["unmeasured", "unmeasured", "pass"]);
}

#[test]
fn a_fail_in_one_capture_stays_whatever_the_other_shows() {
    let desk = two_boots(&[], None);
    desk.write("c.csv", scope_csv(&slow_pwm(&[cycle(&[(2, 70.0)])]), &named(&WITH_VLED), |_, _, volts| volts));
    let checked = desk.check(&format!("--panel {PANEL} a.csv b.csv c.csv"));
    assert_eq!((checked.verdict(), &checked.0["causes"][0]["file"]), ("fail", &"c.csv".into()));
}

#[test]
fn digital_and_analog_files_pair_up_by_their_names() {
    let desk = Desk::new();
    for (boot, t2) in [("boot1", 10.0), ("boot2", 40.0)] {
        let board = slow_pwm(&[cycle(&[(2, t2)])]);
        desk.write(&format!("{boot}-a.csv"), board.analog_csv(&[0, 2], 5e3));
        desk.write(&format!("{boot}-d.csv"), board.digital_csv(&[1, 3, 4]));
    }
    let checked = desk.check(&format!("--panel {PANEL} boot1-d.csv boot2-d.csv boot1-a.csv boot2-a.csv"));
    assert!(checked.verdict() == "pass" && checked.holds("T2", 1, 10.0) && checked.holds("T2", 2, 40.0));
    assert!(checked.0["assumptions"].to_string().contains("boot1-d.csv + boot1-a.csv share one time axis"));
    assert!(
        desk.run(&format!("check --panel {PANEL} boot1-d.csv boot1-a.csv --separate"))
            .err
            .contains("boot1-d.csv: no channel is mapped to VDD")
    );
}

#[test]
fn a_bench_keeps_each_captures_files_and_mapping() {
    let desk = numbered_boots();
    assert_eq!(desk.check(&format!("--panel {PANEL} a.csv b.csv {MAPS} --save-bench bench.ron")).verdict(), "pass");
    assert!(desk.read("bench.ron").contains("version: 2"));
    desk.write("c.csv", desk.read("a.csv")).write("d.csv", desk.read("b.csv"));
    for files in ["", "b.csv a.csv", "c.csv d.csv"] {
        assert_eq!(desk.check(&format!("--bench bench.ron {files}")).verdict(), "pass", "{files}");
    }
    assert!(desk.run("check --bench bench.ron c.csv").err.contains("this bench is for 2 files"));
}

#[test]
fn a_bench_of_version_2_opens_and_one_of_a_single_capture_is_still_version_1() {
    let desk = numbered_boots();
    desk.write("stored.ron", include_str!("../stored/bench-2.ron"));
    let checked = desk.check("--bench stored.ron");
    assert!(checked.verdict() == "pass" && checked.0["assumptions"].to_string().contains("shorter than 50 µs"));
    desk.check(&format!("--panel {PANEL} a.csv --map VDD=CH1 --save-bench one.ron"));
    assert!(desk.read("one.ron").contains("version: 1") && !desk.read("one.ron").contains("captures"));
}

#[test]
fn a_new_file_takes_the_place_of_the_one_that_is_left_out() {
    let desk = numbered_boots();
    desk.check(&format!("--panel {PANEL} a.csv b.csv {MAPS} --save-bench bench.ron"));
    desk.write("new.csv", desk.read("b.csv")).check("--bench bench.ron a.csv new.csv").expect("T6", 2, "pass");
}

#[test]
fn the_analog_and_the_logic_channel_of_one_pin_must_agree() {
    let (desk, board) = (Desk::new(), slow_pwm(&[GOOD]));
    desk.write("a.csv", board.analog_csv(&[0, 2, 4], 5e3)).write("same.csv", board.digital_csv(&[0, 1, 2, 3, 4]));
    desk.write("other.csv", slow_pwm(&[cycle(&[(2, 40.0)])]).digital_csv(&[0, 1, 2, 3, 4]));
    assert_eq!(desk.check(&format!("--panel {PANEL} a.csv same.csv")).verdict(), "pass");
    assert_ne!(
        desk.check(&format!("--panel {PANEL} a.csv other.csv")).warns("on one of its two channels").verdict(),
        "pass"
    );
}

#[test]
fn the_analog_and_logic_channels_of_a_pin_may_be_2_ms_apart() {
    let board = slow_pwm(&[GOOD]);
    let differ = |skew_ms: f64| {
        let [on, off] = [board.edges[0][4][0], board.edges[0][4][3]].map(|ms| (ms + skew_ms) / 1000.0);
        let desk = Desk::new();
        desk.write("analog.csv", scope_csv(&board, &named(&[0, 1, 2, 3, 4]), |_, _, volts| volts));
        desk.write(
            "logic.csv",
            format!("Time [s],LED_EN\n0.0,0\n{on:.9},1\n{off:.9},0\n{:.9},0\n", board.end_ms / 1000.0),
        );
        let checked = desk.check(&format!("--panel {PANEL} analog.csv logic.csv"));
        checked.0["warnings"].to_string().contains("on one of its two channels")
    };
    assert_eq!([1.5, 4.0].map(differ), [false, true]);
}
