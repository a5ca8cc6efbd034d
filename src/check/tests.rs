//! Plans against the judge: the fallback, tolerances and the band.

use super::{Band, Fallback, Status, Subject};
use crate::panel::ParameterId;
use crate::panel::library::built_in;
use crate::plan::{Drag, Plan};
use crate::time::Time;

fn plan_with(panel: &str, values: &[(&str, &str)]) -> Plan {
    let panel = built_in(panel);
    let values: Vec<_> =
        values.iter().map(|(id, time)| (panel.parameter_named(id).unwrap(), time.parse().unwrap())).collect();
    Plan::new(panel).unwrap().with_values(&values).unwrap()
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
    let ramp = plan.panel().interval(ParameterId(3));
    let band = Band::of(&Drag::new(&plan, ramp.from, false));
    let statuses: Vec<_> = band.zones.iter().map(|(_, status)| *status).collect();
    assert_eq!(statuses, [Status::Fail, Status::Waived, Status::Pass]);
    let t3_at = |time: Time| time + plan.length(ramp) - plan.time(t3.from);
    assert_eq!(band.zones[1].0.low.map(t3_at), Some(Time::us(150_001)));
    assert_eq!(Vec::from_iter(band.limits.into_iter().map(t3_at)), [Time::ms(200)], "the sum's limit is strict");
}
