//! The figures that are written, worked out by hand or read back from the text and run apart from the solver.

use std::path::Path;
use std::sync::Arc;

use proptest::prelude::*;

use crate::check::{self, Status};
use crate::export::{self, Export, Format};
use crate::panel::library::Library;
use crate::panel::{Direction, Mode, Panel, ParameterId, Role};
use crate::plan::{Plan, Tolerance};
use crate::time::Time;

fn set(plan: Plan, values: &[(&str, &str)]) -> Plan {
    let value = |(id, time): &(&str, &str)| (plan.panel().parameter_named(id).unwrap(), time.parse().unwrap());
    plan.with_values(&values.iter().map(value).collect::<Vec<_>>()).unwrap()
}

fn plan_of(panel: &str, values: &[(&str, &str)]) -> Plan {
    set(Plan::new(Library::built_in().find(panel).unwrap()).unwrap(), values)
}

fn own_panel(signals: &str, parameters: &str) -> Plan {
    let text =
        format!("Panel(version: 2, id: \"own\", name: \"Own\", signals: [{signals}], parameters: [{parameters}])");
    Plan::new(Arc::new(Panel::from_ron(&text, Path::new("own.ron")).unwrap())).unwrap()
}

fn exported(plan: &Plan, format: Format) -> Export {
    export::plan(plan, format, false).unwrap()
}

/// The number after `name`, outside comments.
fn figure(export: &Export, name: &str) -> i64 {
    let mut lines = export.text.lines().filter(|line| !line.starts_with(" *") && !line.starts_with("# "));
    let rest = lines.find_map(|line| line.split_once(name)).unwrap_or_else(|| panic!("no {name}")).1;
    rest.split(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty()).unwrap().parse().unwrap()
}

fn cautions_of(export: &Export, words: &[&str]) -> bool {
    let in_file = export.text.replace("\n * ", " ").replace("\n# ", " ");
    export.cautions.iter().any(|caution| words.iter().all(|word| caution.contains(word)) && in_file.contains(caution))
}

#[test]
fn delays_include_the_ramps() {
    // An 8 ms ramp from 10 % to 90 % starts 1 ms before the first and ends 1 ms after the second.
    let plan = plan_of("b154pw02-v1", &[("T1", "8ms"), ("T2", "5ms"), ("T7", "8ms"), ("T3", "4ms"), ("T4", "400ms")]);
    let c = exported(&plan, Format::C);
    assert_eq!(figure(&c, "{ PANEL_SIGNAL_VDD,"), 14_000);
    assert_eq!(figure(&c, "#define PANEL_OFF_TIME_US UINT32_C"), 408_000);
    assert_eq!(c.cautions, [""; 0]);
    let linux = exported(&plan, Format::Linux);
    assert_eq!([".prepare", ".unprepare"].map(|field| figure(&linux, field)), [14, 408]);
    let overlay = exported(&plan, Format::Devicetree);
    assert_eq!(["startup-delay-us", "off-on-delay-us"].map(|field| figure(&overlay, field)), [14_000, 408_000]);
    let coreboot = exported(&plan, Format::Coreboot);
    let fields = ["power_up_delay", "power_down_delay", "power_cycle_delay", ".cycle_delay_ms"];
    assert_eq!(fields.map(|field| figure(&coreboot, field)), [140, 30, 6, 500]);
}

#[test]
fn rounding_goes_away_from_the_nearer_limit() {
    // The ramp adds 3.375 ms.
    let up = |value| figure(&exported(&plan_of("b154pw02-v1", &[("T2", value)]), Format::Coreboot), ".up_delay_ms");
    assert_eq!(["5ms", "20ms", "40ms", "50ms"].map(up), [9, 24, 43, 53]);
}

#[test]
fn a_waiver_survives_rounding_and_is_stated() {
    let plan = plan_of("b140xw03-v2", &[("T3", "240.001ms"), ("T5", "55ms"), ("T6", "5ms")]);
    for format in Format::ALL {
        let export = exported(&plan, format);
        assert!(export.cautions[0].starts_with("Waived: T5"), "{format:?}");
        assert!(export.text.contains("fallback") && export.text.contains("sibling"), "{format:?}");
    }
    let coreboot = exported(&plan, Format::Coreboot);
    assert_eq!([".backlight_on_delay_ms", ".down_delay_ms"].map(|field| figure(&coreboot, field)), [241, 55]);
    assert!(!cautions_of(&coreboot, &["must be", "sequencer"]));
}

#[test]
fn the_autosuspend_of_panel_simple_is_told() {
    let linux = exported(&plan_of("b154sw02-v3", &[]), Format::Linux);
    assert!(cautions_of(&linux, &["T3", "1000.375 ms", "at most 50 ms", "autosuspend_delay_ms"]));
    let by_fallback = exported(&plan_of("b140xw03-v2", &[]), Format::Linux);
    assert!(cautions_of(&by_fallback, &["T5", "fallback"]) && cautions_of(&by_fallback, &["ask the maker"]));
}

#[test]
fn oversleep_near_a_maximum_is_told() {
    let told = |value| cautions_of(&exported(&plan_of("b154sw02-v3", &[("T2", value)]), Format::Linux), &["T2", "HZ"]);
    assert_eq!(["15ms", "45ms"].map(told), [false, true]);
}

#[test]
fn the_limits_of_pwm_backlight_are_told() {
    let overlay = exported(&plan_of("b140xw03-v2", &[]), Format::Devicetree);
    assert!(cautions_of(&overlay, &["VLED is left always on", "PWM before"]));
    assert!(overlay.text.contains("\tregulator-always-on;"));
    assert!(cautions_of(&overlay, &["T9", "T10", "at most 180 ms", "two limits"]));

    let plain = exported(&plan_of("b154sw02-v3", &[("T5", "230ms")]), Format::Devicetree);
    assert_eq!((figure(&plain, "post-pwm-on-delay-ms"), plain.cautions.len()), (230, 1));
    assert!(cautions_of(&plain, &["U-Boot ignores post-pwm-on-delay-ms"]) && plain.text.contains("Allwinner"));
    assert!(plain.text.contains("dual-lvds-odd-pixels;") && plain.text.contains("dual-lvds-even-pixels;"));

    // Its limits go by VLED, which cannot be switched in order; the light still waits for the video.
    let by_supply = exported(&plan_of("b156rw01-v3", &[]), Format::Devicetree);
    assert!(figure(&by_supply, "post-pwm-on-delay-ms") > 200 && figure(&by_supply, "pwm-off-delay-ms") > 200);
}

#[test]
fn a_value_too_large_for_its_register_is_capped_and_told() {
    let export = exported(&plan_of("b154sw02-v3", &[("T5", "820ms"), ("T4", "3500ms")]), Format::Coreboot);
    let fields = ["power_backlight_on_delay", ".backlight_on_delay_ms", "power_cycle_delay", ".cycle_delay_ms"];
    assert_eq!(fields.map(|field| figure(&export, field)), [8191, 819, 31, 3000]);
    assert!(cautions_of(&export, &["820 ms", "819.1 ms"]) && cautions_of(&export, &["3000 ms"]));
}

#[test]
fn a_slow_answer_from_the_panel_is_told_unless_planned_for() {
    let told = |value| cautions_of(&exported(&plan_of("n116bge-ea2", &[("t3", value)]), Format::C), &["Wait for HPD"]);
    assert_eq!(["15ms", "200ms"].map(told), [true, false]);
    assert!(!exported(&plan_of("n116bge-ea2", &[]), Format::C).text.contains("PANEL_SIGNAL_HPD"));
}

#[test]
fn what_a_panel_file_lacks_and_what_no_driver_switches_are_told() {
    let bare = own_panel(RAIL_AND_VIDEO, r#"(id: "a", from: "V rise 90%", to: "D on", min: "0ms")"#);
    for format in [Format::Linux, Format::Devicetree, Format::Rockchip] {
        assert!(cautions_of(&exported(&bare, format), &["lacks the video mode", "not probe"]));
        assert!(cautions_of(&exported(&plan_of("lq043t3dx02", &[]), format), &["Nothing in", "AVDD"]));
    }
}

#[test]
fn a_panel_that_linux_knows_keeps_its_compatible_mode_and_bus_format() {
    let plan = plan_of("b116xw03-v0", &[]);
    let entry = exported(&plan, Format::Linux).text;
    for kept in ["\"auo,b116xw03\"", "panel_desc auo_b116xw03 =", ".modes = &auo_b116xw03_mode,", "RGB666_1X7X3_SPWG"] {
        assert!(entry.contains(kept), "no {kept} in {entry}");
    }
    assert!(exported(&plan, Format::Devicetree).text.contains("compatible = \"auo,b116xw03\";"));
}

#[test]
fn an_edp_panel_goes_to_panel_edp_and_keeps_the_kernels_figures() {
    let plan = plan_of("n116bge-ea2", &[]);
    let entry = exported(&plan, Format::Linux);
    assert_eq!([".enable", ".disable"].map(|field| figure(&entry, field)), [80, 50]);
    assert!(figure(&entry, ".hpd_absent") >= 200 && entry.text.replace("\n *", "").contains("so this raises"));
    assert!(entry.text.contains("EDP_PANEL_ENTRY('C', 'M', 'N', 0x1153, &delay_n116bge_ea2, \"N116BGE-EA2\"),"));
    let overlay = exported(&plan, Format::Devicetree).text;
    assert!(["aux-bus {", "\"edp-panel\"", "hpd-gpios = <"].iter().all(|part| overlay.contains(part)), "{overlay}");
    assert_eq!(figure(&exported(&plan, Format::Rockchip), "enable-delay-ms"), 80);
    let coreboot = exported(&plan, Format::Coreboot);
    assert_eq!(figure(&coreboot, "gpu_panel_port_select"), 1);
    assert!(figure(&coreboot, ".backlight_on_delay_ms") >= 80);
    assert!(cautions_of(&coreboot, &["backlight_pwm_hz is left out"]) && coreboot.text.contains("VBT"));
}

#[test]
fn going_below_the_kernels_figure_is_told() {
    let ron = plan_of("b116xw03-v0", &[]).panel().to_ron().replacen("min: \"200ms\"", "max: \"100ms\"", 1);
    let plan = Plan::new(Arc::new(Panel::from_ron(&ron, Path::new("own.ron")).unwrap())).unwrap();
    assert!(cautions_of(&exported(&plan, Format::Linux), &["waits less than Linux", "where Linux waits 200 ms"]));
}

#[test]
fn a_short_regulator_wait_is_not_said_to_oversleep() {
    let plan = own_panel(RAIL_AND_VIDEO, r#"(id: "a", from: "V rise 90%", to: "D on", min: "1ms", max: "12ms")"#);
    let oversleeps = |format| cautions_of(&exported(&plan, format), &["HZ"]);
    assert_eq!([Format::Devicetree, Format::Linux].map(oversleeps), [false, true]);
}

#[test]
fn every_driver_says_that_it_cannot_run_a_panel_with_commands_and_pulses() {
    let signals =
        format!(r#"{RAIL_AND_VIDEO}, (name: "RST", kind: Logic), (name: "WAKE", kind: Command, during: PowerOn)"#);
    let plan = own_panel(&signals, r#"(id: "a", from: "RST on #2", to: "cmd WAKE", min: "5ms")"#);
    for format in [Format::Linux, Format::Devicetree, Format::Rockchip, Format::Coreboot] {
        let first = &exported(&plan, format).cautions[0];
        assert!(first.contains("run th") && first.contains("pulses on RST and commands (WAKE)"), "{first}");
    }
}

#[test]
fn a_mode_outside_the_timing_table_is_told() {
    let mut plan = plan_of("b156rw01-v3", &[]);
    assert!(!cautions_of(&exported(&plan, Format::Linux), &["video mode"]));
    plan.set_mode(plan.mode_in_force().map(|mode| Mode { clock_khz: 150_000, ..mode }));
    let linux = exported(&plan, Format::Linux);
    assert!(figure(&linux, ".clock") == 150_000 && cautions_of(&linux, &["video mode", "75 MHz", "above the maximum"]));
}

const RAIL_AND_VIDEO: &str = r#"(name: "V", kind: Rail), (name: "D", kind: Activity, role: Video)"#;

#[test]
fn a_window_narrower_than_the_unit_is_told() {
    let plan = own_panel(RAIL_AND_VIDEO, r#"(id: "a", from: "V rise 90%", to: "D on", min: "1.7ms", max: "2.5ms")"#);
    assert!(cautions_of(&exported(&plan, Format::Linux), &["a (", "No whole number"]));
    assert!(cautions_of(&exported(&plan, Format::Coreboot), &["Haswell", "No whole number"]));
    assert_eq!(exported(&plan, Format::C).cautions, [""; 0]);
}

#[test]
fn a_least_time_in_use_is_held_or_told() {
    let plan = own_panel(RAIL_AND_VIDEO, r#"(id: "lit", from: "D on", to: "D off", min: "300ms")"#);
    assert!(figure(&exported(&plan, Format::C), "{ PANEL_SIGNAL_D, true") >= 300_000);
    assert!(cautions_of(&exported(&plan, Format::Coreboot), &["decides lit"]));
}

#[test]
fn the_off_time_counts_a_signal_that_comes_before_the_supply() {
    let plan = own_panel(
        r#"(name: "V", kind: Rail, role: Supply), (name: "IO", kind: Rail)"#,
        r#"(id: "a", from: "IO rise 10%", to: "V rise 10%", min: "10ms"),
           (id: "b", from: "IO fall 90%", to: "V fall 90%", min: "10ms"),
           (id: "off", from: "V fall 10%", to: "next V rise 10%", min: "500ms")"#,
    );
    let c = exported(&set(plan, &[("a", "40ms"), ("off", "500ms")]), Format::C);
    assert_eq!(figure(&c, "{ PANEL_SIGNAL_IO, true"), 40_000);
    assert_eq!((figure(&c, "#define PANEL_OFF_TIME_US UINT32_C"), c.cautions.len()), (463_000, 0));
}

/// Any passing plan of a built-in panel, with odd values, close to its limits and with tolerances.
pub(super) fn passing_plans() -> impl Strategy<Value = Plan> {
    let panels: Vec<Arc<Panel>> = Library::built_in().entries.into_iter().map(|entry| entry.panel).collect();
    let nudges = prop::collection::vec(-30_000_000..30_000_000i64, 16);
    (prop::sample::select(panels), nudges, 0..3i64, 0..20u8).prop_filter_map(
        "no plan",
        |(panel, nudges, late, ramp)| {
            let mut plan = Plan::new(panel.clone()).ok()?;
            let nudged = panel.parameter_ids().zip(nudges).map(|(id, ns)| match panel.is_ramp(panel.interval(id)) {
                true => (id, plan.value(id) + Time::ns(ns / 15)),
                false => (id, plan.value(id) + Time::ns(ns)),
            });
            plan = plan.with_values(&nudged.collect::<Vec<_>>()).ok()?;
            plan.tolerance = Tolerance { late: Time::ms(late), ramp_percent: ramp };
            plan.fixed().ok()
        },
    )
}

proptest! {
    #![proptest_config(crate::seeded(40))]

    #[test]
    fn every_passing_plan_runs_in_c_and_gives_the_same_bytes_when_reopened(plan in passing_plans()) {
        let c = exported(&plan, Format::C);
        let is_about_the_plan = |caution: &String| caution.starts_with("The panel drives") || caution.contains("ramps as slowly");
        prop_assert!(c.cautions.iter().all(is_about_the_plan), "{:?}", c.cautions);
        let reopened = Plan::from_ron(&plan.to_ron(), Path::new("plan.ron")).unwrap();
        for format in [Format::C, Format::Devicetree, Format::Svg] {
            prop_assert_eq!(exported(&plan, format), exported(&reopened, format));
        }
    }

    #[test]
    fn the_registers_pass_when_run(plan in passing_plans().prop_filter("more signals", |plan| plan.panel().signals.len() == 3 && plan.panel().interface != "RGB")) {
        let export = exported(&plan, Format::Coreboot);
        let fields = [".up_delay_ms", ".backlight_on_delay_ms", ".backlight_off_delay_ms", ".down_delay_ms", ".cycle_delay_ms"];
        let [up, light, dark, down, cycle] = fields.map(|field| Time::ms(figure(&export, field)));
        let lit = up + light + Time::SECOND;
        let when = |signal, direction| match (plan.panel().signal(signal).role, direction) {
            (Role::Supply, Direction::On) => Time::ZERO,
            (Role::Video, Direction::On) => up,
            (_, Direction::On) => up + light,
            (Role::Backlight, Direction::Off) => lit,
            (Role::Video, Direction::Off) => lit + dark,
            (_, Direction::Off) => lit + dark + down,
        };
        let run = plan.switched_at(|id| when(plan.panel().edge(id).signal, plan.panel().edge(id).direction), lit + dark + down + cycle).unwrap();
        prop_assert_eq!(check::plan(&run).verdict, Status::Pass);
        let about_the_waits: Vec<&String> = export.cautions.iter().filter(|it| !it.contains("needs a bridge")).collect();
        prop_assert!(about_the_waits.is_empty(), "{:?}", about_the_waits);
    }

    #[test]
    fn any_plan_can_be_forced_into_every_format(
        plan in passing_plans(),
        changes in prop::collection::vec((0..16usize, -2000..2000i64, prop::sample::select(vec![1, 1000, 5_000_000])), 1..4),
    ) {
        let count = plan.panel().parameters.len();
        let change = |plan: Plan, (at, value, scale): &(usize, i64, i64)| {
            plan.with_values(&[(ParameterId(at % count), Time::us(value * scale))]).unwrap_or(plan)
        };
        let plan = changes.iter().fold(plan, change);
        let fails = check::plan(&plan).verdict > Status::Waived;
        for format in Format::ALL {
            let text = export::plan(&plan, format, true).unwrap().text;
            prop_assert_eq!(text.contains("FAILS ITS DATASHEET"), fails);
            prop_assert!(!["NaN", "inf,", "= -1,", "= <-", "= \"-"].iter().any(|bad| text.contains(bad)), "{}", text);
        }
    }
}
