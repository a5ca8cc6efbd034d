use proptest::prelude::*;

use super::*;
use crate::firmware::read::samples::{board_with, device_tree, read, vbt};
use crate::panel::library::{Library, built_in};
use crate::plan::Plan;
use crate::time::Time;

const LVDS: &str = "n156hge-lg1";
const RIGHT_DELAYS: &str = r#"compatible = "simple-panel"; prepare-delay-ms = <20>; enable-delay-ms = <250>;
                              disable-delay-ms = <250>; unprepare-delay-ms = <600>;"#;

fn checked(panel: &str, file: Vec<u8>) -> BoardCheck {
    let panel = built_in(panel);
    BoardCheck::new(&panel, &read(file).unwrap().panels[0], &Ramps::by_limits(&panel))
}

fn tree(panel: &str, source: &str) -> BoardCheck {
    checked(panel, device_tree(source))
}

#[track_caller]
fn expect(check: &BoardCheck, id: &str, status: Status, words: &str) {
    let finding = check.report.findings.iter().find(|finding| finding.id == id).unwrap();
    assert!(
        finding.status == status && finding.reason.contains(words),
        "{id} is {}: {}",
        finding.status,
        finding.reason
    );
}

#[test]
fn each_result_names_its_property_and_a_value_that_would_do() {
    let check = tree("b116xw03-v0", &board_with(r#"compatible = "auo,b116xw03";"#));
    expect(&check, "T1", Status::Unmeasured, "No configuration shows a ramp");
    expect(&check, "T3", Status::Pass, "");
    expect(&check, "T5", Status::Fail, "autosuspend is 1000 ms. No property can fix it.");
    // The slowest fall reaches 10 % after 11.25 ms.
    expect(
        &check,
        "T7",
        Status::Marginal,
        "unprepare in the kernel's table is 500 ms. T7 holds with off-on-delay-us = 512000",
    );
    expect(&check, "T8", Status::Fail, "PWM is switched on before VLED is switched on. The order is wrong");
    expect(&check, "T9", Status::Fail, "T9 holds with post-pwm-on-delay-ms = 10.");
    assert!(
        check.fix.lines.contains("&{/vdd} {\n\tstartup-delay-us = <11000>;\n\toff-on-delay-us = <512000>;\n};"),
        "{}",
        check.fix.lines
    );
    assert!(check.fix.in_words().contains("No property can fix T5, T8, T11"), "{}", check.fix.in_words());
}

#[test]
fn a_long_sleep_or_a_slow_ramp_does_not_excuse_a_short_wait() {
    let short_sleep = board_with(r#"compatible = "panel-dpi";"#)
        .replace("enable-gpios = <3>;", "enable-gpios = <3>; post-pwm-on-delay-ms = <195>;");
    expect(&tree(LVDS, &short_sleep), "t5", Status::Fail, "t5 is 195 ms");
    expect(
        &tree(LVDS, &board_with(&RIGHT_DELAYS.replace("<600>", "<499>"))),
        "t4",
        Status::Fail,
        "unprepare-delay-ms = 512",
    );
}

#[test]
fn a_sleep_that_can_run_past_a_maximum_is_no_pass() {
    let with_startup = |us: u32| {
        let regulator = format!("gpio = <1>; startup-delay-us = <{us}>;");
        tree(LVDS, &board_with(r#"compatible = "panel-lvds";"#).replace("gpio = <1>;", &regulator))
    };
    expect(&with_startup(40_000), "t2", Status::Pass, "");
    expect(&with_startup(45_000), "t2", Status::Marginal, "oversleeps");
}

#[test]
fn a_stated_ramp_or_a_plan_settles_what_depends_on_it() {
    let (panel, file) = (built_in(LVDS), device_tree(&board_with(&RIGHT_DELAYS.replace("<20>", "<5>"))));
    let with = |ramps: &Ramps| BoardCheck::new(&panel, &read(file.clone()).unwrap().panels[0], ramps);
    let mut ramps = Ramps::by_limits(&panel);
    expect(&with(&ramps), "t2", Status::Marginal, "between -6.25 ms and 5 ms");
    ramps.set_longest(panel.supply(), Time::ms(4));
    expect(&with(&ramps), "t2", Status::Pass, "");
    let slow = [(panel.parameter_named("t1").unwrap(), Time::ms(8))];
    let plan = Plan::new(panel.clone()).unwrap().with_values(&slow).unwrap();
    expect(&with(&Ramps::of_plan(&plan)), "t2", Status::Fail, "t2 is -4 ms");
    expect(&with(&Ramps::of_plan(&plan)), "t1", Status::Unmeasured, "ramp");
}

#[test]
fn what_the_file_does_not_decide_is_no_pass() {
    let board = board_with(RIGHT_DELAYS);
    expect(&tree(LVDS, &board), "t4", Status::Pass, "");
    expect(
        &tree(LVDS, &board.replace("gpio = <1>;", "regulator-always-on;")),
        "t4",
        Status::Unmeasured,
        "/vdd is always on",
    );
    expect(
        &tree(LVDS, &(board.clone() + "touch { vcc-supply = <&vdd>; };")),
        "t4",
        Status::Unmeasured,
        "also supplies /touch",
    );
    expect(&tree(LVDS, &board.replace("backlight = <&light>;", "")), "t5", Status::Unmeasured, "no backlight property");
    expect(&tree("at070tn92", &board), "on4", Status::Unmeasured, "has no step for VGH");
    let zero_in_vbt = checked(LVDS, vbt(0x1806, 2, [200, 0, 2000, 100, 6000]));
    expect(
        &zero_in_vbt,
        "t5",
        Status::Unmeasured,
        "depends on t8, which this file does not decide. t5 holds with t8 = 2000",
    );
    expect(&zero_in_vbt, "t6", Status::Pass, "");
    // The wait for HPD may be of any length, so a maximum across it is not known to hold.
    expect(
        &tree("b140xw03-v2", &board_with(r#"compatible = "edp-panel";"#)),
        "T2",
        Status::Unmeasured,
        "the wait for HPD",
    );
}

#[test]
fn a_fallback_excuses_a_miss_only_if_it_is_guaranteed_itself() {
    let board = board_with(r#"compatible = "auo,b116xw03";"#);
    expect(&tree("b140xw03-v2", &board), "T5", Status::Waived, "fallback T3+T5+T6 covers this");
    let shared = tree("b140xw03-v2", &(board + "touch { vcc-supply = <&vdd>; };"));
    expect(&shared, "T5", Status::Unmeasured, "/touch");
}

#[test]
fn a_fixed_wait_that_is_shorter_than_the_slowest_hpd_is_told() {
    let warns = |t1_t3| {
        let check = checked("n116bge-ea2", vbt(0x1806, 2, [t1_t3, 800, 500, 100, 6000]));
        check.report.warnings.iter().any(|warning| warning.contains("may take 200 ms to raise HPD"))
    };
    assert_eq!([100, 2100].map(warns), [true, false]);
}

#[test]
fn a_backlight_that_does_not_wait_for_the_slowest_picture_is_marginal() {
    let with_t8 = |t8| checked("n116bge-ea2", vbt(0x1806, 2, [2100, t8, 500, 100, 6000]));
    expect(&with_t8(70), "picture", Status::Marginal, "t7 may be up to 50 ms. Here t8 is");
    expect(&with_t8(70), "picture", Status::Marginal, "picture holds with t8 = 500");
    assert!(with_t8(500).report.findings.iter().all(|finding| finding.id != "picture"));
}

#[test]
fn a_fallback_across_a_rail_that_the_file_does_not_switch_gets_a_fix() {
    let check = checked("b156rw01-v3", include_bytes!("../../../assets/examples/example-board.dtb").to_vec());
    expect(&check, "T3+T5+T6", Status::Fail, "Here enable-delay-ms is 120 ms");
    assert!(check.fix.mends.contains(&"T3+T5+T6".to_owned()) && check.fix.lines.contains("enable-delay-ms"));
}

#[test]
fn on_allwinner_the_order_fails_whatever_the_delays() {
    let port = r#"compatible = "panel-lvds"; port { endpoint { remote-endpoint = <&out>; }; };"#;
    let tcon = r#"lcd { compatible = "allwinner,sun8i-a33-tcon"; port { out: endpoint { }; }; };"#;
    let check = tree(LVDS, &(board_with(port) + tcon));
    for id in ["t2", "t3", "inputs-while-off"] {
        expect(&check, id, Status::Fail, "Allwinner");
    }
}

#[test]
fn the_fix_changes_as_few_values_as_it_can() {
    let three_waits = RIGHT_DELAYS.replace("<20>;", "<5>; reset-delay-ms = <10>; init-delay-ms = <120>;");
    let check = tree("b154sw02-v3", &board_with(&three_waits));
    assert_eq!(check.fix.changes.len(), 1, "{}", check.fix.lines);
    expect(&check, "T2", Status::Fail, "T2 holds with init-delay-ms = ");
    assert_eq!(tree("b154sw02-v3", &board_with(RIGHT_DELAYS)).fix.in_words(), "There is nothing to fix.");
}

#[test]
fn a_plan_from_a_configuration_switches_as_it_does() {
    let panel = built_in(LVDS);
    let (ramps, check) = (Ramps::by_limits(&panel), tree(LVDS, &board_with(RIGHT_DELAYS)));
    let plan = Cycle::new(&panel, &check.configuration, &ramps).to_plan(&Plan::new(panel.clone()).unwrap()).unwrap();
    let on = |name| plan.transition(panel.signal_named(name).unwrap(), Direction::On).start;
    assert_eq!([on("LVDS") - on("VDD"), on("LED_EN") - on("LVDS")], [20, 250].map(Time::ms));
}

#[test]
fn on_no_panel_does_a_row_pass_whose_signals_are_not_switched() {
    let board = read(device_tree(&board_with(RIGHT_DELAYS))).unwrap();
    for panel in Library::built_in().entries.into_iter().map(|entry| entry.panel) {
        let ramps = Ramps::by_limits(&panel);
        let check = BoardCheck::new(&panel, &board.panels[0], &ramps);
        let cycle = Cycle::new(&panel, &check.configuration, &ramps);
        for finding in check.report.findings.iter().filter(|finding| finding.status == Status::Pass) {
            let Subject::Parameter(id) = finding.subject else { continue };
            let is_switched = cycle.pauses_within(panel.interval(id)).is_some();
            assert!(
                is_switched || panel.parameter(id).limits() == Default::default(),
                "{} of {}",
                finding.id,
                panel.id
            );
        }
        assert!(cycle.to_plan(&Plan::new(panel.clone()).unwrap()).is_ok(), "{}", panel.id);
    }
}

fn rockchip_with(waits: &[u32]) -> String {
    let names = ["prepare", "init", "enable", "disable", "unprepare"];
    let delays: String = names.iter().zip(waits).map(|(name, ms)| format!("{name}-delay-ms = <{ms}>;")).collect();
    board_with(&format!(r#"compatible = "simple-panel"; {delays}"#))
}

proptest! {
    #![proptest_config(crate::seeded(60))]

    /// The rows are worked out here by hand, from the driver's order and the datasheet's limits.
    #[test]
    fn a_pass_holds_for_the_fastest_and_the_slowest_ramps(waits in [0..40u32, 0..25u32, 190..215u32, 190..215u32, 390..425u32]) {
        let check = tree("b154sw02-v3", &rockchip_with(&waits));
        let [prepare, init, enable, disable, unprepare] = waits.map(f64::from);
        let holds = [
            ("T2", (11.25..=50.0).contains(&(prepare + init))),
            ("T4", unprepare - 11.25 >= 400.0),
            ("T5", enable >= 200.0),
            ("T6", disable >= 200.0),
        ];
        for (id, holds) in holds {
            let finding = check.report.findings.iter().find(|finding| finding.id == id).unwrap();
            prop_assert_eq!(finding.status == Status::Pass, holds, "{}", &finding.reason);
        }
    }

    #[test]
    fn the_pasted_fix_leaves_nothing_to_mend(waits in prop::collection::vec(0..700u32, 5)) {
        let source = rockchip_with(&waits);
        let lines = tree("b154sw02-v3", &source).fix.lines;
        // The reader takes the first property of a name, so these replace the old ones.
        let properties: String = lines.lines().filter(|line| line.starts_with('\t')).collect();
        let mended = tree("b154sw02-v3", &source.replace("panel {", &format!("panel {{ {properties}")));
        prop_assert_eq!(mended.report.verdict, Status::Unmeasured, "{}", lines);
        prop_assert_eq!(mended.fix.lines, "");
    }
}
