//! Restarts, dropouts and dark cycles: their verdicts, and what the report says happened.

use crate::board::{Board, GOOD, PANEL, cycle};
use crate::program::{Checked, Desk};
use crate::{named, scope_csv, slow_pwm};

const VDD: usize = 0;
const LVDS: usize = 1;
const VLED: usize = 2;
const PWM: usize = 3;
const LED_EN: usize = 4;

fn desk_with(board: &Board, change: impl Fn(usize, f64, f64) -> f64) -> Desk {
    let desk = Desk::new();
    desk.write("a.csv", scope_csv(board, &named(&[0, 1, 2, 3, 4]), change));
    desk
}

/// With each listed signal at some volts for a stretch of ms.
fn held(stretches: &[(usize, f64, f64, f64)]) -> impl Fn(usize, f64, f64) -> f64 {
    move |signal, ms, volts| {
        let stretch = stretches.iter().find(|(own, from, to, _)| *own == signal && (*from..*to).contains(&ms));
        stretch.map_or(volts, |(.., volts)| *volts)
    }
}

fn check(board: &Board, stretches: &[(usize, f64, f64, f64)]) -> Checked {
    desk_with(board, held(stretches)).check(&format!("--panel {PANEL} a.csv"))
}

fn causes(checked: &Checked) -> Vec<&str> {
    checked.0["causes"].as_array().unwrap().iter().map(|cause| cause["text"].as_str().unwrap()).collect()
}

/// Lit from 360 ms to 440 ms.
fn good() -> Board {
    slow_pwm(&[GOOD])
}

#[test]
fn the_terminal_report_leads_with_a_dropout_and_ends_with_what_was_not_checked() {
    let desk = desk_with(&good(), held(&[(VDD, 400.0, 405.0, 0.1)]));
    let ran = desk.run(&format!("check --panel {PANEL} a.csv"));
    assert_eq!(ran.code, 1);
    assert!(!ran.out.contains("Lengthen"), "{}", ran.out);
    insta::assert_snapshot!("dropout", ran.out);
}

#[test]
fn the_terminal_report_of_a_plan_is_as_it_was() {
    let desk = Desk::new();
    desk.run(&format!("plan --panel {PANEL} --set T3=170ms --set T11=60ms -o p.ron"));
    insta::assert_snapshot!("plan", desk.run("check p.ron").out);
}

#[test]
fn every_report_has_the_cause_and_what_was_not_checked() {
    let desk = desk_with(&good(), held(&[(VDD, 400.0, 402.0, 2.0)]));
    desk.run(&format!("check --panel {PANEL} a.csv --report r.html --report r.csv --report r.xml --report r.json"));
    for name in ["r.html", "r.csv", "r.xml", "r.json"] {
        let report = desk.read(name);
        let cause = report.find("VDD dropped to 2.0 V for 2 ms at 400 ms, with video and backlight on.");
        assert!(cause.is_some() && cause < report.find("The pixels and the video timing on LVDS."), "{name}: {report}");
    }
}

#[test]
fn blanking_passes_and_a_gap_in_what_the_light_needs_does_not() {
    let blanked = check(&good(), &[(LED_EN, 380.0, 410.0, 0.0)]);
    assert_eq!(blanked.verdict(), "pass");
    assert!(blanked.0["warnings"].to_string().contains("LED_EN went off for 30 ms"), "{}", blanked.0["warnings"]);
    for (signal, row, cause) in [
        (LVDS, "backlight-without-video", "LVDS stopped for 20 ms at 389.9 ms, with the backlight on."),
        (VLED, "VLED-dip", "VLED dropped to 0.0 V for 20 ms at 389.8 ms, with the backlight on."),
        (PWM, "T7", "PWM stopped for "),
    ] {
        let checked = check(&good(), &[(signal, 390.0, 410.0, 0.0)]);
        assert!(causes(checked.expect(row, 1, "fail"))[0].starts_with(cause), "{:?}", causes(&checked));
    }
}

#[test]
fn a_minimum_holds_at_a_restart_and_is_told_with_its_time() {
    let checked = check(&good(), &[(LED_EN, 370.0, 412.0, 0.0), (PWM, 380.0, 407.0, 0.0)]);
    let result = checked.expect("T6", 1, "waived").result("T6", 1);
    assert!(
        result["value_ms"].as_f64().unwrap() < 6.0 && result["reason"].as_str().unwrap().contains("at 411.9 ms"),
        "{result}"
    );
}

#[test]
fn a_restart_is_not_waived_by_the_first_power_ons_sum() {
    // The backlight's supply comes back 2 ms after video, and the light 45 ms later.
    let board = slow_pwm(&[GOOD, cycle(&[(3, 6.0)])]);
    let (first, second) = (board.edges[0][VDD], board.edges[1][VDD]);
    let checked = check(&board, &[(VDD, first[1] + 1.0, second[2] - 1.0, 3.3)]);
    assert_eq!(checked.expect("T3", 1, "fail").expect("T3+T5+T6", 1, "fail").cycles(), 1);
}

#[test]
fn a_cycle_that_stays_dark_fails_and_is_told_once() {
    let board = slow_pwm(&[GOOD; 3]);
    let desk = desk_with(&board, held(&[(LED_EN, board.edges[1][VDD][0], f64::MAX, 0.0)]));
    desk.check(&format!("--panel {PANEL} a.csv")).expect("LED_EN-on", 2, "fail").expect("LED_EN-on", 3, "fail");
    let out = desk.run(&format!("check --panel {PANEL} a.csv")).out;
    assert_eq!(out.matches("did not come on").count(), 1, "{out}");
    assert!(out.split_whitespace().collect::<Vec<_>>().join(" ").contains("The same happens in cycle 3."), "{out}");
}

#[test]
fn a_supply_only_cycle_fails_unless_the_user_names_it_and_it_truly_is_one() {
    let board = slow_pwm(&[GOOD, GOOD]);
    let second = board.edges[1][VDD][0];
    let desk = desk_with(&board, |signal, ms, volts| if signal != VDD && ms < second { 0.0 } else { volts });
    let check = |options: &str| desk.check(&format!("--panel {PANEL} a.csv {options}"));
    assert!(causes(check("").expect("T2", 1, "fail"))[0].ends_with("add --supply-only 1."));
    let named = check("--supply-only 1 --save-bench b.ron");
    assert!(named.verdict() == "pass" && named.0["not_checked"].to_string().contains("Cycle 1: all rows but"));
    check("--supply-only 2")
        .warns("Cycle 2 is not a supply-only cycle")
        .expect("T2", 2, "pass")
        .expect("T2", 1, "fail");
    assert!(desk.run(&format!("check --panel {PANEL} a.csv --supply-only 3")).err.contains("the cycles are 1 to 2"));

    // The bench keeps it for these files. In another capture, that cycle could be a boot that stayed dark.
    assert_eq!(desk.check("--bench b.ron").verdict(), "pass");
    assert_eq!(desk.write("next.csv", desk.read("a.csv")).check("--bench b.ron next.csv").verdict(), "fail");
}

#[test]
fn a_capture_of_only_supply_only_cycles_is_no_pass() {
    let desk = desk_with(&good(), |signal, _, volts| if signal == VDD { volts } else { 0.0 });
    assert_eq!(desk.check(&format!("--panel {PANEL} a.csv --supply-only 1")).verdict(), "unmeasured");
}

#[test]
fn a_rail_that_does_not_fall_names_the_input_that_feeds_it() {
    let board = good();
    let falls = board.edges[0][VDD][3];
    let checked = check(&board, &[(VDD, falls - 1.0, f64::MAX, 0.9), (PWM, falls - 30.0, f64::MAX, 3.3)]);
    let cause = causes(&checked).into_iter().find(|cause| cause.starts_with("VDD stayed at 0.90 V"));
    assert!(
        cause.is_some_and(|cause| cause.ends_with("PWM was high then, and may feed it.")),
        "{:?}",
        causes(&checked)
    );
}

#[test]
fn a_biased_supply_is_not_taken_for_a_capture_that_began_late() {
    let checked = check(&good(), &[(VDD, 0.0, 60.7, 0.9)]);
    assert!(causes(checked.expect("VDD-off", 1, "fail"))[0].starts_with("VDD stayed at 0.90 V"));
    assert!(!checked.0.to_string().contains("Start it earlier"));
}

#[test]
fn a_panel_without_limits_passes_neither_a_plan_nor_a_capture() {
    let desk = desk_with(&good(), held(&[]));
    desk.write(
        "bare.ron",
        r#"Panel(version: 1, id: "bare", name: "Bare", signals: [(name: "VDD", kind: Rail)],
            parameters: [(id: "T1", from: "VDD rise 10%", to: "VDD rise 90%")])"#,
    );
    desk.run("plan --panel bare.ron -o p.ron");
    for checked in [desk.check("p.ron"), desk.check("--panel bare.ron a.csv")] {
        assert_eq!(checked.expect("limits", 1, "unmeasured").verdict(), "unmeasured");
    }
}

#[test]
fn a_dropout_before_video_is_not_taken_for_an_edid_read() {
    let checked = check(&good(), &[(VDD, 70.0, 73.0, 1.0)]);
    assert_eq!(causes(&checked), ["VDD dropped to 1.0 V for 3.1 ms at 69.8 ms."]);
}

#[test]
fn a_long_overvoltage_is_not_taken_for_the_usual_level() {
    let checked = check(&good(), &[(VDD, 100.0, 300.0, 4.4)]);
    assert_eq!(
        (checked.cycles(), causes(&checked).contains(&"VDD was at 4.4 V for 200 ms at 100 ms.")),
        (1, true),
        "{:?}",
        causes(&checked)
    );
}

#[test]
fn a_rail_that_no_row_ties_to_the_light_is_still_needed_by_it_and_must_have_its_sign() {
    let panel = r#"Panel(version: 1, id: "own", name: "Own",
        signals: [(name: "VDD", kind: Rail, role: Supply), (name: "VLED", kind: Rail, volts: (typ: 12.0)),
            (name: "LED_EN", kind: Logic, role: Backlight)],
        parameters: [(id: "T1", from: "VDD rise 10%", to: "VDD rise 90%", max: "10ms")])"#;
    let check = |change: &dyn Fn(f64, f64) -> f64| {
        let desk = desk_with(&good(), |signal, ms, volts| if signal == VLED { change(ms, volts) } else { volts });
        desk.write("own.ron", panel).check("--panel own.ron a.csv")
    };
    assert_eq!(check(&|_, volts| volts).verdict(), "pass");
    for off in [390.0..392.0, 0.0..400.0, 400.0..9999.0] {
        check(&|ms, volts| if off.contains(&ms) { 0.0 } else { volts }).expect("VLED-dip", 1, "fail");
    }
    check(&|_, volts| -volts).expect("VLED-level", 1, "fail");
}

#[test]
fn a_lone_supply_that_is_off_for_less_than_20_ms_has_dropped_out() {
    let has_dropout = |off_ms: f64| {
        let csv = scope_csv(&good(), &named(&[VDD]), held(&[(VDD, 400.0, 400.0 + off_ms, 0.0)]));
        let checked = Desk::new().write("a.csv", csv).check(&format!("--panel {PANEL} a.csv"));
        causes(&checked).iter().any(|cause| cause.starts_with("VDD dropped"))
    };
    assert_eq!([18.0, 22.0].map(has_dropout), [true, false]);
}
