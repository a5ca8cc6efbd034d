//! Plans against the judge: the fallback, the band, and that whatever the solver proposes passes.

use std::path::Path;
use std::sync::Arc;

use proptest::prelude::*;

use super::{Band, Fallback, Status, Subject};
use crate::panel::library::{Library, built_in};
use crate::panel::{Limit, Panel, ParameterId};
use crate::plan::{Drag, Plan, Tolerance};
use crate::time::Time;

fn plan_with(panel: &str, values: &[(&str, &str)]) -> Plan {
    let panel = built_in(panel);
    let values: Vec<_> =
        values.iter().map(|(id, time)| (panel.parameter_named(id).unwrap(), time.parse().unwrap())).collect();
    Plan::new(panel).unwrap().with_values(&values).unwrap()
}

fn panels() -> impl Strategy<Value = Arc<Panel>> {
    prop::sample::select(Library::built_in().entries.into_iter().map(|entry| entry.panel).collect::<Vec<_>>())
}

/// Any plan, passing or not, reached as a user would reach it.
fn dragged_plans() -> impl Strategy<Value = Plan> {
    (panels(), prop::collection::vec((0..100usize, -300_000..300_000i64, any::<bool>()), 0..6)).prop_map(
        |(panel, drags)| {
            drags.into_iter().fold(Plan::new(panel).unwrap(), |plan, (edge, us, alone)| {
                let edge = plan.panel().edge_ids().cycle().nth(edge).unwrap();
                Drag::new(&plan, edge, alone).plan_at(plan.time(edge) + Time::us(us))
            })
        },
    )
}

#[test]
fn the_fallback_is_strict_and_applies_only_to_a_miss() {
    for (t3, t5, t6, verdict, fallback) in [
        ("200ms", "10ms", "10ms", Status::Pass, Fallback::NotNeeded),
        ("150ms", "25.001ms", "25ms", Status::Waived, Fallback::Covers),
        ("150ms", "25ms", "25ms", Status::Fail, Fallback::Fails),
        ("-50ms", "240ms", "20ms", Status::Waived, Fallback::Covers),
    ] {
        let plan = plan_with("b156rw01-v3", &[("T3", t3), ("T5", t5), ("T6", t6)]);
        let report = super::plan(&plan);
        assert_eq!((report.verdict, Fallback::of(plan.panel(), &report, 0, 1)), (verdict, fallback), "{t3} {t5} {t6}");
    }
    let small_sum = super::plan(&plan_with("b140xw03-v2", &[("T3", "200ms"), ("T5", "5ms")]));
    assert_eq!(small_sum.verdict, Status::Pass);
}

#[test]
fn a_doubtful_fallback_carries_its_caution_with_every_waiver() {
    let report = super::plan(&plan_with("b140xw03-v2", &[("T3", "250ms"), ("T5", "60ms")]));
    let waived = report.findings.iter().find(|finding| finding.status == Status::Waived).unwrap();
    assert!(waived.reason.contains("ask the maker") && report.warnings[0].contains("ask the maker"));
}

#[test]
fn a_new_plan_has_margin_on_every_side() {
    for entry in Library::built_in().entries {
        let report = super::plan(&Plan::new(entry.panel).unwrap());
        assert_eq!(report.verdict, Status::Pass);
        assert!(
            report.findings.iter().filter_map(|finding| finding.margin).all(|margin| margin >= Time::ms(2)),
            "{report:?}"
        );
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
    let fixed = plan_with("b140xw03-v2", &[("T4", "100ms"), ("T2", "70ms")]).fixed().unwrap();
    assert_eq!(fixed, plan_with("b140xw03-v2", &[("T4", "200ms"), ("T2", "50ms")]));
}

#[test]
fn late_delays_add_up_along_an_interval() {
    let mut plan = plan_with("b140xw03-v2", &[("T2", "48ms")]);
    plan.tolerance.late = Time::ms(4);
    let report = super::plan(&plan);
    let high = |at| report.find(Subject::Parameter(ParameterId(at)), 1).unwrap().bounds.high.unwrap();
    assert_eq!((report.verdict, high(1), high(2)), (Status::Marginal, Time::ms(52), Time::ms(220 + 3 * 4)));
}

#[test]
fn the_band_shows_where_only_the_fallback_holds() {
    let plan = plan_with("b156rw01-v3", &[]);
    let t3 = plan.panel().interval(ParameterId(2));
    let band = Band::of(&Drag::new(&plan, t3.to, false));
    let statuses: Vec<_> = band.zones.iter().map(|(_, status)| *status).collect();
    let limits: Vec<_> = band.limits.iter().map(|time| *time - plan.time(t3.from)).collect();
    assert_eq!(statuses, [Status::Fail, Status::Waived, Status::Pass]);
    assert_eq!(limits, [Time::us(150_001), Time::ms(200)]);
}

proptest! {
    #![proptest_config(crate::seeded(48))]

    #[test]
    fn the_solvers_plans_pass(mut plan in dragged_plans(), margin in 0..40_000i64, late in 0..3i64, percent in 0..3u8) {
        plan.tolerance = Tolerance { late: Time::ms(late * 3), ramp_percent: percent * 20 };
        for solved in [plan.fixed(), plan.fastest(Time::us(margin)), plan.with_usual_margins()] {
            let report = super::plan(&solved.unwrap());
            prop_assert_eq!(report.verdict, Status::Pass, "{}", report.summary());
        }
    }

    #[test]
    fn any_limits_that_can_hold_get_a_passing_plan(panel in panels(), limits in prop::collection::vec((0..400i64, 0..60i64, any::<bool>()), 16)) {
        let mut definition = panel.definition().clone();
        for (parameter, (min, width, has_max)) in definition.parameters.iter_mut().zip(limits) {
            parameter.min = Some(Limit::new(Time::ms(min) + Time::us(1), None));
            parameter.max = has_max.then(|| Limit::new(Time::ms(min + width) + Time::us(1), None));
        }
        if let Ok(panel) = Panel::new(definition) {
            prop_assert_eq!(super::plan(&Plan::new(Arc::new(panel)).unwrap()).verdict, Status::Pass);
        }
    }

    #[test]
    fn a_saved_plan_reopens_equal(mut plan in dragged_plans(), name in ".{0,20}", notes in "(.|\n|\r){0,40}") {
        (plan.name, plan.notes) = (name, notes);
        prop_assert_eq!(Plan::from_ron(&plan.to_ron(), Path::new("p.ron")).unwrap(), plan);
    }

    #[test]
    fn setting_a_value_keeps_the_others(panel in panels(), which in 0..7usize, us in 1..900_000i64) {
        let plan = Plan::new(panel).unwrap();
        let set = plan.with_values(&[(ParameterId(which), Time::us(us))]).unwrap();
        for id in plan.panel().parameter_ids() {
            prop_assert_eq!(set.value(id), if id.0 == which { Time::us(us) } else { plan.value(id) });
        }
    }
}
