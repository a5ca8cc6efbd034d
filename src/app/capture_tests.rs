//! The Capture tab, driven as a user would drive it.

use std::path::{Path, PathBuf};

use egui_kittest::kittest::Queryable;
use tempfile::TempDir;

use super::tests::{Window, capture_verdict, click, type_into, wait_until, window};
use super::{Action, App};
use crate::check::Status;

/// Four channels of a simulated B156RW01 board.
fn write_capture(folder: &Path, name: &str, signals: [&str; 4], video_gap_ms: f64) -> PathBuf {
    let volts_of = |signal: &str, ms: f64| {
        let rail = |volts: f64, on: f64, off: f64| volts * ((ms - on) / 3.0).min((off - ms) / 3.0).clamp(0.0, 1.0);
        let step = |volts: f64, on: f64, off: f64| if (on..off).contains(&ms) { volts } else { 0.0 };
        match signal {
            "VDD" => rail(3.3, 50.0, 780.0),
            "LVDS" => step(1.2, 75.0, 750.0) - step(1.2, 400.0, 400.0 + video_gap_ms),
            "VLED" => rail(12.0, 310.0, 510.0),
            "PWM" => step(3.3, 340.0, 480.0),
            _ => step(3.3, 360.0, 460.0),
        }
    };
    let mut text = format!("Time [s],{}\n", signals.join(","));
    for ms in (0..6500).map(|sample| f64::from(sample) / 5.0) {
        text +=
            &format!("{:.4},{}\n", ms / 1e3, signals.map(|signal| format!("{:.3}", volts_of(signal, ms))).join(","));
    }
    std::fs::write(folder.join(name), text).unwrap();
    folder.join(name)
}

fn apply_until(window: &mut Window, action: Action, verdict: Status) {
    window.state_mut().apply(action);
    wait_until(window, |app| capture_verdict(app) == Some(verdict));
}

fn cycle(app: &App) -> usize {
    app.state.session.as_ref().unwrap().cycle
}

#[test]
fn a_second_capture_covers_what_the_first_lacks_and_a_bench_brings_both_back() {
    let folder = TempDir::new().unwrap();
    let first = write_capture(folder.path(), "a.csv", ["VDD", "LVDS", "VLED", "PWM"], 0.0);
    let second = write_capture(folder.path(), "b.csv", ["VDD", "LVDS", "PWM", "LED_EN"], 0.0);
    let mut one = window(folder.path());
    apply_until(&mut one, Action::Open(vec![first]), Status::Unmeasured);
    one.get_by_label_contains("Next: Probe VDD, LVDS, PWM and LED_EN");
    apply_until(&mut one, Action::AddCaptures(vec![second]), Status::Pass);
    click(&mut one, "2 captures");
    one.get_by_label_contains("Covers: T1, T2, T6, T7");

    let bench = folder.path().join("bench.ron");
    one.state_mut().apply(Action::SaveBench(bench.clone()));
    apply_until(&mut window(folder.path()), Action::Open(vec![bench]), Status::Pass);
}

#[test]
fn a_click_on_a_cause_shows_its_capture_with_its_mark() {
    let folder = TempDir::new().unwrap();
    let good = write_capture(folder.path(), "a.csv", ["VDD", "LVDS", "VLED", "PWM"], 0.0);
    let bad = write_capture(folder.path(), "b.csv", ["VDD", "LVDS", "PWM", "LED_EN"], 20.0);
    let mut window = window(folder.path());
    apply_until(&mut window, Action::Open(vec![good, bad]), Status::Fail);
    let mark_when_fitted = window.get_by_label("Mark 1").rect().width();
    window.get_by_label_contains("In b.csv: LVDS stopped for 20 ms");
    click(&mut window, "Previous cycle");
    assert!(cycle(window.state()) == 1 && window.query_by_label("Mark 1").is_none());
    click(&mut window, "Cause 1");
    assert_eq!(cycle(window.state()), 2);
    assert!(window.get_by_label("Mark 1").rect().width() > 3.0 * mark_when_fitted);
}

#[test]
fn a_bench_with_a_missing_panel_or_a_misspelt_signal_is_refused_with_its_capture() {
    let folder = TempDir::new().unwrap();
    let capture = write_capture(folder.path(), "a.csv", ["VDD", "LVDS", "VLED", "PWM"], 0.0);
    for (fields, error) in [("panel: \"gone\"", "`gone`"), ("probes: [(signal: \"VLDE\")]", "did you mean `VLED`")] {
        let bench = folder.path().join("bench.ron");
        std::fs::write(&bench, format!("Bench(version: 1, {fields})")).unwrap();
        let mut window = window(folder.path());
        window.state_mut().apply(Action::Open(vec![bench, capture.clone()]));
        window.run_steps(4);
        window.get_by_label_contains(error);
        assert!(window.state().state.reading.is_none() && window.state().state.session.is_none());
    }
}

#[test]
fn a_capture_past_the_limit_is_refused_and_the_open_work_stays() {
    let folder = TempDir::new().unwrap();
    let capture = write_capture(folder.path(), "a.csv", ["VDD", "LVDS", "VLED", "PWM"], 0.0);
    let mut window = window(folder.path());
    type_into(&mut window, "T3 value", "333");
    apply_until(&mut window, Action::Open(vec![capture]), Status::Unmeasured);
    let plan = window.state().state.plan().clone();

    let huge = folder.path().join("huge.vcd");
    let wires: String = (0..5000).map(|at| format!("$var wire 1 w{at} D{at} $end\n")).collect();
    std::fs::write(&huge, format!("$timescale 1 us $end\n{wires}$enddefinitions $end\n#0\n1w0\n#5\n0w0\n")).unwrap();
    window.state_mut().apply(Action::Open(vec![huge]));
    wait_until(&mut window, |app| !app.dialogs.is_empty());
    window.get_by_label_contains("more than 4096 channels");
    click(&mut window, "Close");
    assert_eq!((window.state().state.plan(), capture_verdict(window.state())), (&plan, Some(Status::Unmeasured)));
}
