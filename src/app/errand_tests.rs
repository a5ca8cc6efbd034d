//! Five errands of a new user, each done from the first screen with clicks, following what the window offers next.

use std::fs;
use std::path::{Path, PathBuf};

use egui_kittest::kittest::Queryable;
use tempfile::TempDir;

use super::Tab;
use super::state::examples::EXAMPLES;
use super::tests::{Window, capture_verdict, click, drag, open_example, type_into, wait_until, window};
use crate::check::Status;
use crate::panel::Evidence;

/// The user's own copy of an example's files.
fn files_of(title: &str, folder: &TempDir) -> Vec<PathBuf> {
    EXAMPLES.iter().find(|example| example.title == title).unwrap().write_into(folder.path()).unwrap()
}

/// Answers the file dialog that this button opens.
fn choose_file(window: &mut Window, button: &str, path: &Path) {
    click(window, button);
    type_into(window, "Path", path.to_str().unwrap());
}

fn saved_text(window: &mut Window, button: &str, path: &Path) -> String {
    choose_file(window, button, path);
    wait_until(window, |_| path.exists());
    fs::read_to_string(path).unwrap()
}

#[test]
fn plan_and_export() {
    let folder = TempDir::new().unwrap();
    let mut window = window(folder.path());
    drag(&mut window, "VLED rise 10%", -50.0);
    window.get_by_label("Next: Make the plan pass");
    click(&mut window, "Export…");
    window.get_by_label_contains("This changes T3 from");
    click(&mut window, "Fix the plan");
    let header = saved_text(&mut window, "Save file…", &folder.path().join("power.h"));
    let plan = window.state().state.plan();
    assert_eq!(header, crate::export::plan(plan, crate::export::Format::C, false).unwrap().text);

    wait_until(&mut window, |app| app.state.exported.is_some());
    click(&mut window, "Close");
    click(&mut window, "Next: Check the board's configuration");
    click(&mut window, "Next: Measure the real board");
    assert_eq!(window.state().state.tab, Tab::Capture);
}

#[test]
fn confirm_a_panel_from_its_pdf() {
    let folder = TempDir::new().unwrap();
    let mut window = window(folder.path());
    click(&mut window, "Example datasheet");
    wait_until(&mut window, |app| app.state.datasheet_in_front().is_some());
    for _ in 0..9 {
        click(&mut window, "Confirm");
    }
    window.get_by_label("9 of 9 rows confirmed");
    click(&mut window, "Next: Save the panel");
    click(&mut window, "Next: Plan the sequence");

    let state = &window.state().state;
    assert_eq!((state.tab, state.panel().id.as_str()), (Tab::Plan, "xd101ab07-v2"));
    assert!(state.panel().parameters.iter().all(|row| row.evidence == Evidence::Own));
    assert!(folder.path().join("panels/xd101ab07-v2.ron").exists() && state.preferences.recent.is_empty());
}

#[test]
fn find_why_a_device_tree_fails() {
    let folder = TempDir::new().unwrap();
    let mut window = window(folder.path());
    click(&mut window, "Example device tree");
    assert_eq!(window.state().state.panel().id, "b140xw03-v2");
    click(&mut window, "T7: fail");
    window.get_all_by_label_contains("Here unprepare-delay-ms is 100 ms").next().unwrap();
    click(&mut window, "Next: Show the fix");
    window.get_by_label_contains("unprepare-delay-ms = <512>;");
    window.get_by_label("Next: Measure the real board");
}

#[test]
fn get_one_report_from_two_four_channel_captures() {
    let folder = TempDir::new().unwrap();
    let (files, mut window) = (files_of("Two captures", &folder), window(folder.path()));
    choose_file(&mut window, "Open a capture", &files[0]);
    wait_until(&mut window, |app| capture_verdict(app) == Some(Status::Unmeasured));
    choose_file(&mut window, "Next: Add the missing capture", &files[1]);
    wait_until(&mut window, |app| capture_verdict(app) == Some(Status::Pass));
    let report = saved_text(&mut window, "Next: Save the report to sign", &folder.path().join("report.html"));
    assert!(report.contains("simulated-scope-1.csv") && report.contains("simulated-scope-2.csv"));
    window.get_by_label_contains("One verdict from 2 captures");
    wait_until(&mut window, |app| app.state.notice.starts_with("Saved"));
    assert!(window.query_by_label_contains("Next: ").is_none());
}

#[test]
fn a_file_that_is_added_without_the_supply_can_join_the_first_capture() {
    let folder = TempDir::new().unwrap();
    let (mut files, mut window) = (files_of("Dropout", &folder), window(folder.path()));
    files.retain(|path| path.extension().is_some_and(|it| it == "csv"));
    files.sort();
    choose_file(&mut window, "Open a capture", &files[0]);
    wait_until(&mut window, |app| capture_verdict(app).is_some());
    choose_file(&mut window, "Add capture…", &files[1]);
    wait_until(&mut window, |app| {
        app.state.session.as_ref().is_some_and(|it| it.files.len() == 2 && it.judged.is_some())
    });
    assert!(window.query_by_label_contains("One verdict").is_none());
    click(&mut window, "Yes, they are one capture");
    wait_until(&mut window, |app| capture_verdict(app).is_some());
    window.get_by_label_contains("It began 1.4 ms after LED_EN came on.");
}

#[test]
fn find_the_cause_of_a_dropout() {
    let folder = TempDir::new().unwrap();
    let mut window = window(folder.path());
    open_example(&mut window, "Dropout");
    assert_eq!(capture_verdict(window.state()), Some(Status::Fail));
    window.get_by_label(
        "VDD dropped to 1.8 V for 2.4 ms at 361.4 ms, with video and backlight on. It began 1.4 ms after LED_EN came on.",
    );
    let when_fitted = window.get_by_label("Mark 1").rect().width();
    click(&mut window, "Cause 1");
    assert!(window.get_by_label("Mark 1").rect().width() > 3.0 * when_fitted);
    window.get_by_label_contains("Look for a load step");
    assert!(window.query_by_label("Not to scale").is_none());
    click(&mut window, "Fit");
    window.get_by_label("Not to scale");
}
