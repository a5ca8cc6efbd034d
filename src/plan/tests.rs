//! The solver and dragging, on the built-in panels and on made-up ones. The judge says whether a plan passes.

use std::path::Path;
use std::sync::Arc;

use proptest::prelude::*;

use super::{Drag, Plan, Tolerance};
use crate::check::{self, Status};
use crate::panel::library::{Library, built_in};
use crate::panel::{Kind, Limit, Mode, Panel, Phase, TICK};
use crate::time::Time;

fn panel_from(text: &str) -> Arc<Panel> {
    Arc::new(Panel::from_ron(text, Path::new("p.ron")).unwrap())
}

fn panel_with(signals: &str, rows: &str) -> Arc<Panel> {
    panel_from(&format!("Panel(version: 2, id: \"p\", name: \"P\", signals: [{signals}], parameters: [{rows}])"))
}

fn row(id: &str, from: &str, to: &str, limits: &str) -> String {
    format!("(id: \"{id}\", from: \"{from}\", to: \"{to}\", {limits}),")
}

fn example() -> Plan {
    Plan::new(panel_from(include_str!("../../tests/stored/panel-2.ron"))).unwrap()
}

fn value(plan: &Plan, id: &str) -> Time {
    plan.value(plan.panel().parameter_named(id).unwrap())
}

fn with_value(plan: &Plan, id: &str, time: Time) -> Plan {
    plan.with_values(&[(plan.panel().parameter_named(id).unwrap(), time)]).unwrap()
}

/// What firmware does, in order, without the levels of the ramps.
fn step_names(plan: &Plan) -> Vec<String> {
    let name = |step: &super::Step| crate::panel::Edge { level: None, ..plan.panel().edge_name(step.edge) }.to_string();
    plan.steps().iter().map(name).collect()
}

#[test]
fn a_new_plan_has_margin_on_every_side() {
    for entry in Library::built_in().entries {
        let report = check::plan(&Plan::new(entry.panel.clone()).unwrap());
        assert_eq!(report.verdict, Status::Pass, "{}", entry.panel.id);
        let least = report.findings.iter().filter_map(|finding| finding.margin).min();
        assert!(least >= Some(Time::us(1500)), "{}: {least:?}", entry.panel.id);
    }
}

#[test]
fn the_fastest_plan_sits_one_margin_above_each_minimum() {
    let plan = Plan::new(built_in("b156rw01-v3")).unwrap().fastest(Time::ms(2)).unwrap();
    let values: Vec<f64> = plan.panel().parameter_ids().map(|id| plan.value(id).as_ms()).collect();
    assert_eq!(values, [3.0, 2.0, 202.0, 3.0, 12.0, 12.0, 2.0, 12.0, 3.0, 202.0, 2.5, 3.0, 402.0]);
}

#[test]
fn fixing_changes_only_what_fails() {
    let usual = Plan::new(built_in("b140xw03-v2")).unwrap();
    let with = |t4, t2| with_value(&with_value(&usual, "T4", Time::ms(t4)), "T2", Time::ms(t2));
    assert_eq!(with(100, 70).fixed().unwrap(), with(200, 50));
    assert_eq!(with(100, 70).fixed_with_margin(Time::ms(5)).unwrap(), with(205, 45));
    assert_eq!(with(201, 70).fixed_with_margin(Time::ms(5)).unwrap(), with(201, 45));
    assert_eq!(with(201, 70).fixed_with_margin(Time::ms(900)).unwrap(), with(201, 25));
}

#[test]
fn an_off_time_may_end_before_the_supply_reaches_10_percent() {
    let row = row("off", "VDD fall 0%", "next VDD rise 0%", "min: \"1s\"");
    let plan = Plan::new(panel_with("(name: \"VDD\", kind: Rail)", &row)).unwrap();
    assert_eq!(value(&plan, "off"), Time::ms(1100));
    assert_eq!(value(&plan.fastest(Time::ms(2)).unwrap(), "off"), Time::ms(1002));
    let fixed = with_value(&plan, "off", Time::ms(5)).fixed().unwrap();
    assert_eq!(value(&fixed, "off").floor_to(Time::us(10)), Time::ms(1000));
}

#[test]
fn pulses_and_commands_become_steps_and_events_do_not() {
    let expected = [
        "VDD on",
        "RESX on #1",
        "RESX off #1",
        "RESX on #2",
        "cmd INIT",
        "cmd SLEEP_OUT",
        "TRAINING on",
        "TRAINING off",
        "VIDEO on",
        "BL_N on",
        "BL_N off",
        "cmd SLEEP_IN",
        "VIDEO off",
        "RESX off #2",
        "VDD off",
    ];
    assert_eq!(step_names(&example()), expected);
}

#[test]
fn frames_follow_the_plans_mode() {
    let mut plan = with_value(&example(), "hold", Time::ms(70));
    assert_eq!(check::plan(&plan).verdict, Status::Pass);
    plan.set_mode(plan.mode_in_force().map(|mode| Mode { clock_khz: 25_000, ..mode }));
    assert_eq!(check::plan(&plan).verdict, Status::Fail);
    assert_eq!(value(&plan.fixed().unwrap(), "hold"), Time::ms(80));
    assert_eq!(check::plan(&Plan::from_ron(&plan.to_ron(), Path::new("p.ron")).unwrap()).verdict, Status::Fail);
    assert!(value(&example(), "hold") > Time::ms(90), "a new plan has margin at the slowest frame too");
}

#[test]
fn a_ramp_stays_straight_when_its_row_is_set() {
    let plan = with_value(&example(), "rise", Time::ms(10));
    let supply = plan.panel().supply();
    let times: Vec<f64> = plan.outline(supply).iter().take(4).map(|(time, _)| time.as_ms()).collect();
    assert_eq!(times, [-1.0, 0.0, 8.0, 9.0]);
}

#[test]
fn dragging_a_pulses_end_changes_only_its_width() {
    let plan = example();
    let panel = plan.panel();
    let pulse = panel.interval(panel.parameter_named("pulse").unwrap());
    let drag = Drag::new(&plan, pulse.to, false);
    let wider = drag.plan_at(plan.time(pulse.to) + Time::ms(2));
    let changed = panel.parameter_ids().filter(|id| wider.value(*id) != plan.value(*id));
    assert_eq!(changed.map(|id| panel.parameter(id).id.as_str()).collect::<Vec<_>>(), ["pulse"]);
    assert_eq!(drag.plan_at(Time::ZERO).length(pulse), TICK);
}

#[test]
fn a_dragged_ramp_stays_straight_and_its_unused_points_do_not_stop_it() {
    let plan = example();
    let panel = plan.panel();
    let rise = panel.interval(panel.parameter_named("rise").unwrap());
    for ms in [1, 10] {
        let dragged = Drag::new(&plan, rise.to, false).plan_at(plan.time(rise.from) + Time::ms(ms));
        let since_foot = |point| dragged.length(crate::panel::Interval { from: rise.from, to: point });
        let times: Vec<Time> = panel.edges_with(rise.from).map(since_foot).collect();
        assert_eq!(times, [0, 100, 900, 1000].map(|us| Time::us(us * ms)));
        assert_eq!(value(&dragged, "T1"), value(&plan, "T1"));
    }
    let earlier = Drag::new(&plan, rise.from, false).plan_at(plan.time(rise.from) - Time::ms(5));
    assert_eq!(value(&earlier, "rise"), value(&plan, "rise") + Time::ms(5));
}

/// An e-paper panel as it is entered with 90 % points: VGL goes off last, and takes half a second to decay.
#[test]
fn a_slow_ramp_is_still_switched_in_the_datasheets_order() {
    let rails =
        r#"(name: "VDD", kind: Rail), (name: "VNEG", kind: Rail), (name: "VGL", kind: Rail, volts: (typ: -20))"#;
    let rows = [
        row("Tne", "VNEG fall 90%", "VGL fall 90%", "min: \"0ms\""),
        row("Ted", "VGL fall 90%", "VGL fall -7.4V", "min: \"500ms\""),
    ];
    let plan = Plan::new(panel_with(rails, &rows.concat())).unwrap();
    assert_eq!(step_names(&plan)[3..], ["VNEG off", "VGL off", "VDD off"]);
    assert_eq!(step_names(&plan.fastest(Time::ms(1)).unwrap())[3..], ["VNEG off", "VGL off", "VDD off"]);
}

/// An eDP panel whose table ties neither the video nor the backlight to the supply's fall.
#[test]
fn a_rule_holds_for_the_switchings_where_no_row_orders_them() {
    let signals = r#"(name: "VCC", kind: Rail), (name: "PWM", kind: Activity), (name: "TRAINING", kind: Logic),
        (name: "VIDEO", kind: Activity, role: Video), (name: "LED_EN", kind: Logic, role: Backlight)"#;
    let rows = [
        row("T4", "TRAINING on", "TRAINING off", "min: \"0ms\""),
        row("T5", "TRAINING off", "VIDEO on", "min: \"0ms\""),
        row("T7", "VCC fall 90%", "VCC fall 10%", "min: \"3ms\", max: \"10ms\""),
        row("T9", "LED_EN off", "VIDEO off", "min: \"200ms\""),
        row("T11", "LED_EN off", "PWM off", "min: \"0ms\""),
    ];
    let usual = Plan::new(panel_with(signals, &rows.concat())).unwrap();
    for (plan, margin) in [(usual.fastest(Time::ms(2)).unwrap(), Time::ms(2)), (usual, Time::ms(15))] {
        let steps = plan.steps();
        assert_eq!(step_names(&plan)[steps.len() - 2..], ["VIDEO off", "VCC off"]);
        assert!(steps[steps.len() - 1].at - steps[steps.len() - 2].at >= margin);
        assert_eq!([value(&plan, "T4"), value(&plan, "T5")], [margin; 2]);
    }
}

#[test]
fn rows_that_leave_each_other_no_room_do_not_cost_the_others_their_margin() {
    let signals = r#"(name: "VDD", kind: Rail), (name: "A", kind: Logic), (name: "B", kind: Logic)"#;
    let rows = [
        row("a", "VDD rise 90%", "A on", "min: \"10ms\""),
        row("b", "VDD rise 90%", "A on", "max: \"10.1ms\""),
        row("c", "A on", "B on", "min: \"100ms\""),
    ];
    assert_eq!(value(&Plan::new(panel_with(signals, &rows.concat())).unwrap(), "c"), Time::ms(115));
}

#[test]
fn the_backlight_waits_for_the_slowest_panel() {
    let signals = r#"(name: "VDD", kind: Rail), (name: "VIDEO", kind: Activity), (name: "lit", kind: Event), (name: "BL", kind: Logic)"#;
    let rows = [
        row("t7", "VIDEO on", "panel: lit", "max: \"50ms\""),
        row("picture", "panel: lit", "BL on", "min: \"in order\""),
        row("t8", "VIDEO on", "BL on", ""),
    ];
    let plan = Plan::new(panel_with(signals, &rows.concat())).unwrap();
    assert_eq!(value(&plan, "t8"), Time::ms(65));
    assert_eq!(value(&plan.fastest(Time::ms(1)).unwrap(), "t8"), Time::ms(51));

    let for_a_quick_panel = with_value(&with_value(&plan, "t7", Time::ZERO), "t8", Time::ms(5));
    let report = check::plan(&for_a_quick_panel);
    assert_eq!(report.ids_with(Status::Marginal), ["picture"]);
    assert_eq!(value(&for_a_quick_panel.fixed().unwrap(), "t8"), Time::ms(50));
    assert_eq!(check::plan(&for_a_quick_panel.fixed().unwrap()).verdict, Status::Pass);
}

#[test]
fn video_cannot_start_before_the_link_is_trained() {
    let usual = Plan::new(built_in("b156han07-1")).unwrap();
    for row in ["T4", "T6"] {
        let plan = with_value(&with_value(&usual, "T5", Time::ms(100)), row, Time::ms(-10));
        assert_eq!(check::plan(&plan).ids_with(Status::Fail), [row]);
        assert_eq!(check::plan(&plan.fixed().unwrap()).verdict, Status::Pass);
    }
}

#[test]
fn a_plan_says_if_it_goes_on_before_the_slowest_hpd() {
    let usual = Plan::new(built_in("b156han07-1")).unwrap();
    let must_watch = |plan: &Plan| check::plan(plan).assumptions.iter().any(|it| it.contains("must watch HPD"));
    assert!(!must_watch(&usual));
    assert!(must_watch(&with_value(&usual.fastest(Time::ZERO).unwrap(), "T3", Time::ms(1))));
}

/// A step of a random sequence: what happens, the least wait before it in µs, and perhaps how much longer it may be.
type RandomStep = (usize, i64, Option<i64>);

/// A panel whose rows chain a supply, reset pulses, commands and a second rail together in a random order.
fn random_panel(on: &[RandomStep], off: &[RandomStep], ramp_ends: bool) -> Arc<Panel> {
    let (top, foot) = if ramp_ends { (100, 0) } else { (90, 10) };
    let mut signals =
        r#"(name: "VDD", kind: Rail), (name: "AVDD", kind: Rail), (name: "RESX", kind: Logic),"#.to_owned();
    let mut rows = String::new();
    let mut reset_edges = 0;
    for (phase, steps) in [(Phase::PowerOn, on), (Phase::PowerOff, off)] {
        let mut rail_is_switched = false;
        let mut previous = (phase == Phase::PowerOn).then(|| format!("VDD rise {top}%"));
        let mut edges: Vec<(String, &RandomStep)> = Vec::new();
        for (at, step) in steps.iter().enumerate() {
            let name = match step.0 {
                0 if phase == Phase::PowerOn && reset_edges < 7 => {
                    reset_edges += 1;
                    let way = if reset_edges % 2 == 1 { "on" } else { "off" };
                    format!("RESX {way} #{}", (reset_edges + 1) / 2)
                }
                1 if !std::mem::replace(&mut rail_is_switched, true) => match phase {
                    Phase::PowerOn => format!("AVDD rise {top}%"),
                    Phase::PowerOff => format!("AVDD fall {foot}%"),
                },
                _ => {
                    signals += &format!("(name: \"{phase:?}{at}\", kind: Command, during: {phase:?}),");
                    format!("cmd {phase:?}{at}")
                }
            };
            edges.push((name, step));
        }
        if phase == Phase::PowerOff {
            edges.push((format!("VDD fall {top}%"), &(0, 0, None)));
        }
        for (at, (name, (_, min, width))) in edges.into_iter().enumerate() {
            let max = width.map_or(String::new(), |width| format!(", max: \"{}us\"", min + width));
            if let Some(from) = previous.replace(name.clone()) {
                rows += &row(&format!("{phase:?}{at}"), &from, &name, &format!("min: \"{min}us\"{max}"));
            }
        }
    }
    panel_with(&signals, &rows)
}

fn random_panels() -> impl Strategy<Value = Arc<Panel>> {
    let step = || (0..3usize, prop_oneof![0..50i64, 0..200_000i64], prop::option::weighted(0.3, 40_000..90_000i64));
    (prop::collection::vec(step(), 1..10), prop::collection::vec(step(), 0..4), any::<bool>())
        .prop_map(|(on, off, ramp_ends)| random_panel(&on, &off, ramp_ends))
}

fn built_in_panels() -> impl Strategy<Value = Arc<Panel>> {
    prop::sample::select(Library::built_in().entries.into_iter().map(|entry| entry.panel).collect::<Vec<_>>())
}

fn all_panels() -> impl Strategy<Value = Arc<Panel>> {
    prop_oneof![built_in_panels(), random_panels()]
}

/// Panels in which no row follows from the others, so that each can be set alone.
fn panels_with_independent_rows() -> impl Strategy<Value = Arc<Panel>> {
    let ids = ["b101aw06-v4", "b154pw02-v1", "b154sw02-v3", "b156rw01-v3"];
    prop_oneof![prop::sample::select(ids.map(built_in).to_vec()), random_panels()]
}

/// Any plan, passing or not, reached by dragging.
fn dragged_plans(panels: impl Strategy<Value = Arc<Panel>>) -> impl Strategy<Value = Plan> {
    let drags = prop::collection::vec((0..100usize, -300_000..300_000i64, any::<bool>()), 0..5);
    (panels, drags).prop_map(|(panel, drags)| {
        let mut plan = Plan::new(panel).unwrap();
        for (place, us, alone) in drags {
            let edge = plan.panel().edge_ids().cycle().nth(place).unwrap();
            plan = Drag::new(&plan, edge, alone).plan_at(plan.time(edge) + Time::us(us));
        }
        plan
    })
}

proptest! {
    #![proptest_config(crate::seeded(48))]

    #[test]
    fn a_new_plan_has_margin_and_acts_in_the_order_of_its_rows(panel in random_panels()) {
        let plan = Plan::new(panel.clone()).unwrap();
        for id in panel.parameter_ids() {
            let (row, interval) = (panel.parameter(id), panel.interval(id));
            let margin = row.limits().margin(crate::time::Bounds::exactly(plan.value(id)));
            prop_assert!(margin >= Some(Time::ms(5)), "{}: {margin:?}", row.id);
            prop_assert!(plan.switch_time(interval.from) < plan.switch_time(interval.to), "{}", row.id);
        }
        prop_assert!(plan.steps().is_sorted_by_key(|step| step.phase));
    }

    #[test]
    fn the_solvers_plans_pass(mut plan in dragged_plans(all_panels()), margin in 0..40_000i64, late in 0..3i64, percent in 0..3u8) {
        // The narrowest window of any of these panels is 10 ms.
        plan.tolerance = Tolerance { late: Time::ms(late), ramp_percent: percent * 5 };
        for solved in [plan.fixed(), plan.fixed_with_margin(Time::us(margin)), plan.fastest(Time::us(margin)), plan.with_usual_margins()] {
            let report = check::plan(&solved.unwrap());
            prop_assert_eq!(report.verdict, Status::Pass, "{}: {}", plan.panel().id, report.summary());
        }
    }

    #[test]
    fn with_wide_tolerances_a_plan_passes_or_is_refused(mut plan in dragged_plans(all_panels()), late in 0..9i64, percent in 0..60u8) {
        plan.tolerance = Tolerance { late: Time::ms(late), ramp_percent: percent };
        for solved in [plan.fixed(), plan.fastest(Time::ZERO), plan.with_usual_margins()] {
            match solved {
                Ok(solved) => prop_assert_eq!(check::plan(&solved).verdict, Status::Pass, "{}", plan.panel().id),
                Err(error) => prop_assert!(error.to_string().contains("tolerances"), "{error}"),
            }
        }
    }

    #[test]
    fn any_limits_that_can_hold_get_a_passing_plan(panel in all_panels(), limits in prop::collection::vec((0..400i64, 0..60i64, any::<bool>()), 16)) {
        let mut definition = panel.definition().clone();
        for (parameter, (min, width, has_max)) in definition.parameters.iter_mut().zip(limits) {
            parameter.min = Some(Limit::new(Time::ms(min) + TICK, None));
            parameter.max = has_max.then(|| Limit::new(Time::ms(min + width) + TICK, None));
        }
        if let Ok(panel) = Panel::new(definition) {
            prop_assert_eq!(check::plan(&Plan::new(Arc::new(panel)).unwrap()).verdict, Status::Pass);
        }
    }

    #[test]
    fn dragging_keeps_pulses_and_commands_in_order(plan in dragged_plans(random_panels())) {
        let (panel, steps) = (plan.panel(), plan.steps());
        let sent = steps.iter().map(|step| step.signal).filter(|id| panel.signal(*id).kind == Kind::Command);
        prop_assert!(sent.eq(panel.commands()));
        let reset = panel.signal_named("RESX").unwrap();
        prop_assert!(steps.iter().filter(|step| step.signal == reset).map(|step| step.edge).eq(panel.edges_of(reset)));
    }

    #[test]
    fn a_saved_plan_reopens_equal(mut plan in dragged_plans(all_panels()), name in ".{0,20}", notes in "(.|\n|\r){0,40}") {
        (plan.name, plan.notes) = (name, notes);
        prop_assert_eq!(Plan::from_ron(&plan.to_ron(), Path::new("p.ron")).unwrap(), plan);
    }

    #[test]
    fn setting_a_value_keeps_the_others(panel in panels_with_independent_rows(), place in 0..20usize, us in 1..900_000i64) {
        let plan = Plan::new(panel.clone()).unwrap();
        let chosen = panel.parameter_ids().nth(place % panel.parameters.len()).unwrap();
        let set = plan.with_values(&[(chosen, Time::us(us))]).unwrap();
        for id in panel.parameter_ids() {
            prop_assert_eq!(set.value(id), if id == chosen { Time::us(us) } else { plan.value(id) });
        }
    }
}
