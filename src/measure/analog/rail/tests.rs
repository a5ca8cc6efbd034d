use super::super::test_traces::{GLITCH, eight_bits, good_rail, lines, voltage, with_stretch};
use super::*;
use crate::timeline::Quantity;

fn measured(length_ms: i64, volts_at: impl Fn(f64) -> f64) -> (Track, Remarks) {
    let limits = RailVolts { min: Some(3.0), max: Some(3.6), ripple: Some(0.1), ..RailVolts::default() };
    let (trace, mut remarks) = (eight_bits(length_ms, volts_at), Remarks::default());
    (Rail::new(voltage(&trace), limits, GLITCH).track(&[], &mut remarks), remarks)
}

fn period(length_ms: i64, volts_at: impl Fn(f64) -> f64) -> Period {
    measured(length_ms, volts_at).0.periods.remove(0)
}

/// A good rail whose fall ends at `rest` volts.
fn resting_at(rest: f64) -> impl Fn(f64) -> f64 {
    move |ms| good_rail(ms).max(if ms > 100.0 { rest } else { 0.0 })
}

#[test]
fn noise_and_leakage_are_not_a_rail() {
    assert!(measured(300, |ms| good_rail(ms) * 0.04).0.periods.is_empty());
    assert_eq!(measured(300, |ms| good_rail(ms) * 0.06).0.periods.len(), 1);
    assert!(measured(300, |_| 1.4).0.periods.is_empty());
    assert_eq!(measured(300, |_| 1.6).0.periods.len(), 1);
}

#[test]
fn a_rail_that_rests_just_below_10_percent_may_truly_be_above_it() {
    assert!(period(600, resting_at(0.15)).edges.off.time.is_ok());
    assert_eq!(period(600, resting_at(0.27)).edges.off.time, Err(Unseen::InNoise));
}

#[test]
fn a_rail_never_falls_once_it_has_rested_for_100_ms() {
    assert_eq!(period(290, resting_at(1.0)).edges.off.time, Err(Unseen::AfterEnd));
    assert_eq!(period(310, resting_at(1.0)).edges.off.time, Err(Unseen::NeverFell(1.0)));
    let slow_fall = lines(&[(20.0, 0.0), (24.0, 3.3), (200.0, 3.3), (204.0, 1.2), (600.0, 0.9)]);
    assert_eq!(period(600, slow_fall).edges.off.time, Err(Unseen::AfterEnd));
}

#[test]
fn a_bias_is_told_from_a_capture_that_begins_on_the_ramp() {
    let biased = period(300, |ms| good_rail(ms).max(if ms < 30.0 { 0.9 } else { 0.0 }));
    assert!(matches!(biased.edges.on.time, Err(Unseen::StartedHigh(volts)) if (volts - 0.9).abs() < 0.03));
    assert_eq!(period(300, |ms| good_rail(ms + 21.0)).edges.on.time, Err(Unseen::BeforeStart));
}

#[test]
fn a_dip_counts_below_90_percent() {
    let dips = |volts| period(300, with_stretch(good_rail, 100.0, 1.0, volts)).dips;
    assert!(dips(3.02).is_empty());
    assert!(dips(2.9)[0].is_sure && dips(2.9)[0].span.start == Time::ms(100));
    assert!(!dips(2.962)[0].is_sure);
    let sagging_to =
        |volts: f64| period(300, move |ms| if ms > 50.0 { good_rail(ms).min(volts) } else { good_rail(ms) }).dips;
    assert!(sagging_to(2.85)[0].is_sure && sagging_to(3.05).is_empty());
}

#[test]
fn a_level_out_of_range_is_read_with_its_time_even_beside_the_ramp() {
    let outside = |start, volts| {
        let readings = period(300, with_stretch(good_rail, start, 0.3, volts)).readings;
        readings.into_iter().find(|reading| reading.quantity == Quantity::Level && reading.during.is_some())
    };
    assert!(outside(24.0, 3.8).unwrap().low > 3.6);
    assert!(outside(150.0, 2.9).unwrap().high < 3.0);
    assert_eq!(outside(150.0, 3.5), None);
}

#[test]
fn warnings_begin_at_their_thresholds() {
    let offset = |volts: f64| measured(400, |ms| good_rail(ms) + volts).1.sentences("VDD").count();
    assert_eq!([offset(0.06), offset(0.1)], [0, 1]);
    let turn = |by: f64| measured(300, with_stretch(good_rail, 22.0, 0.1, 1.65 - by)).1.has(Remark::DipsWhileRising);
    assert_eq!([turn(0.1), turn(0.4)], [false, true]);
    let ripple = |volts: f64| {
        let (_, remarks) = measured(300, |ms| good_rail(ms) + volts / 2.0 * (ms * 70.0).sin());
        remarks.has(Remark::Ripple { limit_volts: 0.1 })
    };
    assert_eq!([ripple(0.04), ripple(0.2)], [false, true]);
}
