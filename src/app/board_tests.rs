//! The Board tab, driven as a user would drive it.

use std::fs;

use egui_kittest::kittest::Queryable;
use tempfile::TempDir;

use super::tests::{Window, click, open_example, window};
use super::{Action, Tab};
use crate::check::Status;
use crate::firmware::read::samples::{board_with, device_tree};
use crate::panel::Direction;
use crate::time::Time;

fn open(window: &mut Window, folder: &TempDir, source: &str) {
    // The name says nothing: the format is told by content.
    let path = folder.path().join("fdt");
    fs::write(&path, device_tree(source)).unwrap();
    window.state_mut().apply(Action::Open(vec![path]));
    window.run_steps(4);
}

fn status(window: &Window, id: &str) -> Status {
    let report = &window.state().state.board.as_ref().unwrap().check.report;
    report.findings.iter().find(|finding| finding.id == id).unwrap().status
}

#[test]
fn a_dropped_tree_chooses_its_panel_shows_why_it_fails_and_becomes_a_plan() {
    let folder = TempDir::new().unwrap();
    let mut window = window(folder.path());
    open(&mut window, &folder, &board_with(r#"compatible = "auo,b116xw03";"#));
    assert_eq!((window.state().state.tab, window.state().state.panel().id.as_str()), (Tab::Board, "b116xw03-v0"));
    window.get_by_label("autosuspend 1000 ms");
    window.get_by_label_contains("the driver's autosuspend is 1000 ms");
    click(&mut window, "Fix");
    window.get_by_label_contains("off-on-delay-us = <512000>;");

    assert_eq!(status(&window, "T7"), Status::Marginal);
    click(&mut window, "Ramps as planned");
    assert_eq!(status(&window, "T7"), Status::Fail);

    click(&mut window, "Make plan");
    let (state, video) = (&window.state().state, window.state().state.panel().signal_named("LVDS").unwrap());
    let off = |signal| state.plan().transition(signal, Direction::Off).start;
    assert_eq!((state.tab, off(state.panel().supply()) - off(video)), (Tab::Plan, Time::SECOND));
}

#[test]
fn a_plan_with_work_in_it_keeps_its_panel_and_the_other_is_offered() {
    let folder = TempDir::new().unwrap();
    let mut window = window(folder.path());
    let mut plan = window.state().state.plan().clone();
    plan.name = "My board".to_owned();
    window.state_mut().apply(Action::EditPlan(plan.clone(), None));
    open(&mut window, &folder, &board_with(r#"compatible = "auo,b116xw03";"#));
    assert_eq!(window.state().state.plan(), &plan);
    window.get_by_label("Choose AUO B116XW03 V0");
}

#[test]
fn with_a_capture_each_row_is_shown_as_configured_and_as_measured() {
    let folder = TempDir::new().unwrap();
    let mut window = window(folder.path());
    open_example(&mut window, "Good");
    open(&mut window, &folder, &board_with(r#"compatible = "simple-panel"; prepare-delay-ms = <900>;"#));
    window.get_by_label_contains("Configured and measured");
    assert!(window.query_all_by_label("differs").next().is_some());
}
