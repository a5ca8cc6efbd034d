//! The commands, their exit codes, and the files that users have stored.

mod board;
mod program;

use board::{Board, GOOD, PANEL, RAILS, STEPS};
use program::Desk;

#[test]
fn exit_codes_follow_the_verdict() {
    let desk = Desk::new();
    for (set, allow, code) in [
        ("T3=250ms", "", 0),
        ("T3=170ms", "", 3),
        ("T3=170ms", "--allow waived", 0),
        ("T3=90ms", "--allow waived,marginal", 1),
    ] {
        assert_eq!(desk.run(&format!("plan --panel {PANEL} --set {set} -o p.ron")).code, 0);
        assert_eq!(desk.run(&format!("check p.ron {allow}")).code, code, "{set} {allow}");
    }
    assert_eq!(desk.run("check p.ron --allow fail").code, 2);
    assert_eq!(desk.run("plan --from p.ron --fix -o p.ron").code, 0);
    assert_eq!(desk.check("p.ron").result("T3", 1)["value_ms"], 200.0);
}

#[test]
fn allowing_the_verdict_does_not_allow_what_lies_below_it() {
    let desk = Desk::new();
    desk.write("d.csv", Board::new(&[board::cycle(&[(2, 4.0)])]).digital_csv(&[0, 1, 2, 3, 4]));
    let code = |allow| desk.run(&format!("check --panel {PANEL} d.csv --allow {allow}")).code;
    assert_eq!((code("marginal"), code("marginal,unmeasured")), (3, 0));
}

#[test]
fn a_mistake_names_its_cause_and_writes_nothing() {
    let desk = Desk::new();
    desk.write("p.ron", "precious");
    for (arguments, cause) in [
        ("--panel b156rw01-v2", "did you mean `b156rw01-v3`"),
        ("--panel b156rw01-v3 --set T99=1ms", "no parameter `T99`"),
        ("--panel b156rw01-v3 --set T3=250", "250ms"),
        ("--panel b156rw01-v3 --set T1=-1ms", "VDD rise 10% coming before VDD rise 90%"),
        ("--panel b156rw01-v3 --set T3=1ms --set T3=2ms", "T3 = 1 ms together with T3 = 2 ms"),
        ("--panel b156rw01-v3 --late 60ms", "tolerances"),
    ] {
        let ran = desk.run(&format!("plan {arguments} -o p.ron"));
        assert!(ran.code == 2 && ran.err.contains(cause), "{arguments}: {}", ran.err);
    }
    assert_eq!(desk.read("p.ron"), "precious");
}

#[test]
fn a_proposed_mapping_is_offered_and_a_saved_bench_makes_the_next_capture_one_step() {
    let desk = Desk::new();
    let capture = Board::new(&[GOOD]).analog_csv(&[4, 2, 0, 3, 1], 10e3);
    desk.write("scope.csv", capture.replacen("LED_EN,VLED,VDD,PWM,LVDS", "CH1,CH2,CH3,CH4,CH5", 1));
    let ran = desk.run(&format!("check --panel {PANEL} scope.csv"));
    let maps = "--map VDD=CH3 --map LVDS=CH5 --map VLED=CH2 --map PWM=CH4 --map LED_EN=CH1";
    assert!(ran.code == 2 && ran.err.contains(maps), "{}", ran.err);
    assert_eq!(desk.run(&format!("check --panel {PANEL} scope.csv {maps} --save-bench b.ron")).code, 0);
    assert_eq!(desk.check("--bench b.ron scope.csv").verdict(), "pass");
}

#[test]
fn a_plan_keeps_its_own_panel_and_says_when_the_library_differs() {
    let desk = Desk::new();
    desk.run(&format!("plan --panel {PANEL} -o p.ron"));
    let stricter = desk.run(&format!("panels {PANEL} --ron")).out.replacen("min: \"400ms\"", "min: \"900ms\"", 1);
    std::fs::create_dir(desk.0.path().join("panels")).unwrap();
    desk.write("panels/mine.ron", stricter);
    desk.check("p.ron").expect("T13", 1, "pass").warns("differs from the library's in T13");
    desk.check(&format!("p.ron --panel {PANEL}")).expect("T13", 1, "fail");
}

#[test]
fn files_of_format_version_1_open_whole() {
    let desk = Desk::new();
    desk.write("plan.ron", include_str!("stored/plan-1.ron")).write("panel.ron", include_str!("stored/panel-1.ron"));
    assert_eq!(desk.check("plan.ron").expect("T3", 1, "pass").result("T3", 1)["value_ms"], 250.0);
    assert_eq!(desk.run("plan --from plan.ron -o again.ron").code, 0);
    assert_eq!(desk.read("again.ron"), desk.read("plan.ron").replace('\r', ""));

    assert_eq!(desk.run("plan --panel panel.ron -o own.ron").code, 0);
    assert_eq!(
        desk.check("own.ron").expect("tA+tB", 1, "pass").expect("reset-needs-supply", 1, "pass").verdict(),
        "pass"
    );

    let board = Board::new(&[GOOD]);
    desk.write("bench.ron", include_str!("stored/bench-1.ron"));
    desk.write("a.csv", board.analog_csv(&RAILS, 10e3).replacen("VDD", "CH1", 1))
        .write("d.csv", board.digital_csv(&STEPS));
    let checked = desk.check("--bench bench.ron a.csv d.csv");
    assert!(checked.expect("PWM-frequency", 1, "pass").expect("T6", 1, "unmeasured").holds("T2", 1, GOOD[1] + 2.0));
}

#[test]
fn files_of_format_version_2_open_whole() {
    let desk = Desk::new();
    desk.write("plan.ron", include_str!("stored/plan-2.ron")).write("panel.ron", include_str!("stored/panel-2.ron"));
    assert_eq!(desk.check("plan.ron").expect("T1#2", 1, "pass").result("hold", 1)["value_ms"], 95.0);
    assert_eq!(desk.run("plan --from plan.ron -o again.ron").code, 0);
    assert_eq!(desk.read("again.ron"), desk.read("plan.ron").replace('\r', ""));

    let shown: serde_json::Value = serde_json::from_str(&desk.run("panels panel.ron --json").out).unwrap();
    let hold = &shown["parameters"][9];
    assert_eq!((&hold["min_frames"], &hold["min_ms"]), (&4.into(), &80.0.into()));
    assert_eq!(
        (&shown["datasheet"]["page"], &shown["not_checked"][0]),
        (&7.into(), &"VGL must stay below VCOM.".into())
    );
}

#[test]
fn a_file_from_a_newer_version_is_refused_by_name() {
    let desk = Desk::new();
    desk.write("plan.ron", include_str!("stored/plan-1.ron").replacen("version: 1,", "version: 99, novelty: true,", 1));
    let ran = desk.run("check plan.ron");
    assert!(ran.code == 2 && ran.err.contains("plan.ron") && ran.err.contains("newer panelseq"), "{}", ran.err);
}
