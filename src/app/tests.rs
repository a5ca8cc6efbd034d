//! The window, driven as a user would drive it.

use std::path::Path;

use eframe::egui::{Context, Event, Key, Modifiers, Pos2, Role, Ui, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use tempfile::TempDir;

use super::state::ThemeChoice;
use super::{Action, App, Tab};
use crate::check::Status;
use crate::plan::Plan;
use crate::time::Time;

pub type Window = Harness<'static, App>;

pub fn window(config_folder: &Path) -> Window {
    let folder = config_folder.to_owned();
    let builder = Harness::builder().with_size(vec2(1280.0, 720.0)).with_max_steps(30);
    let frame = move |ui: &mut Ui, app: &mut App| {
        // The harness wants its state before it has a context.
        if app.ctx != *ui.ctx() {
            *app = App::new(ui.ctx(), Some(folder.clone())).unwrap();
        }
        app.show(ui);
    };
    let mut window = builder.build_ui_state(frame, App::new(&Context::default(), None).unwrap());
    window.state_mut().state.has_no_file_dialog = true;
    window.run();
    window
}

pub fn click(window: &mut Window, label: &str) {
    window.get_by_label(label).click();
    window.run_steps(4);
}

/// Opens one of the simulated captures from the first screen, and waits for its verdict.
pub fn open_example(window: &mut Window, title: &str) {
    click(window, title);
    wait_until(window, |app| capture_verdict(app).is_some());
}

pub fn type_into(window: &mut Window, label: &str, text: &str) {
    window.get_by_role_and_label(Role::TextInput, label).focus();
    window.run_steps(2);
    window.key_press_modifiers(Modifiers::COMMAND, Key::A);
    window.get_by_role_and_label(Role::TextInput, label).type_text(text);
    window.run_steps(2);
    window.key_press(Key::Enter);
    window.run_steps(4);
}

/// Drags a handle sideways by `points`, in small steps as a hand would.
pub fn drag(window: &mut Window, label: &str, points: f32) {
    let mut at = window.get_by_label(label).rect().center();
    window.hover_at(at);
    window.drag_at(at);
    for _ in 0..4 {
        at.x += points / 4.0;
        window.hover_at(at);
        window.run_steps(2);
    }
    window.drop_at(at);
    window.run_steps(3);
}

pub fn choose_panel(window: &mut Window, search: &str) {
    shortcut(window, Key::P);
    type_into(window, "Search", search);
}

fn shortcut(window: &mut Window, key: Key) {
    window.key_press_modifiers(Modifiers::COMMAND, key);
    window.run_steps(4);
}

/// Runs frames until the workers have made this true.
pub fn wait_until(window: &mut Window, done: impl Fn(&App) -> bool) {
    for _ in 0..1500 {
        window.step();
        if done(window.state()) {
            return window.run_steps(3);
        }
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    panic!("the workers did not finish in 15 seconds");
}

fn verdict(window: &Window) -> Status {
    window.state().state.open_plan.report().verdict
}

fn plan(window: &Window) -> Plan {
    window.state().state.plan().clone()
}

pub fn capture_verdict(app: &App) -> Option<Status> {
    let session =
        app.state.session.as_ref().filter(|session| session.judging.is_none() && app.state.reading.is_none())?;
    Some(session.report()?.verdict)
}

#[test]
fn an_edge_drags_from_pass_through_waived_to_fail_and_one_undo_takes_it_back() {
    let folder = TempDir::new().unwrap();
    let mut window = window(folder.path());
    let before = plan(&window);
    assert_eq!((before.panel().id.as_str(), verdict(&window)), ("b156rw01-v3", Status::Pass));

    let mut at: Pos2 = window.get_by_label("VLED rise 10%").rect().center();
    window.hover_at(at);
    window.drag_at(at);
    let mut verdicts = Vec::new();
    for _ in 0..16 {
        at.x -= 3.0;
        window.hover_at(at);
        window.run_steps(2);
        verdicts.push(verdict(&window));
    }
    window.drop_at(at);
    window.run_steps(3);
    verdicts.dedup();
    assert_eq!(verdicts, [Status::Pass, Status::Waived, Status::Fail]);
    window.get_by_label("Fallback fails");

    let dragged = plan(&window);
    shortcut(&mut window, Key::Z);
    assert_eq!(plan(&window), before);
    assert!(!window.state().state.open_plan.can_undo());
    shortcut(&mut window, Key::Y);
    assert_eq!(plan(&window), dragged);
    click(&mut window, "Fix");
    assert_eq!(verdict(&window), Status::Pass);
}

#[test]
fn a_typed_plan_is_saved_and_reopened() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("board plan.ron");
    let mut first = window(folder.path());
    type_into(&mut first, "T3 value", "0.17 s");
    first.get_by_label("Fallback covers the miss");
    shortcut(&mut first, Key::S);
    type_into(&mut first, "Path", path.to_str().unwrap());
    assert!(!first.state().state.open_plan.is_unsaved());

    let mut second = window(folder.path());
    shortcut(&mut second, Key::L);
    type_into(&mut second, "Path", path.to_str().unwrap());
    assert_eq!((plan(&second), verdict(&second)), (plan(&first), Status::Waived));
    assert_eq!(second.state().state.preferences.recent, [[path]]);
}

#[test]
fn values_and_edges_are_nudged_from_the_keyboard() {
    let folder = TempDir::new().unwrap();
    let mut window = window(folder.path());
    let t2 = plan(&window).panel().parameter_named("T2").unwrap();
    let before = plan(&window).value(t2);
    for (label, key) in [("T2 value", Key::ArrowUp), ("LVDS on", Key::ArrowRight)] {
        window.get_by_label(label).focus();
        window.run_steps(3);
        window.key_press(key);
        window.key_press_modifiers(Modifiers::SHIFT, key);
        window.run_steps(3);
    }
    assert_eq!(plan(&window).value(t2), before + Time::ms(22));
}

#[test]
fn an_exit_that_asks_nothing_keeps_even_the_last_edit() {
    let folder = TempDir::new().unwrap();
    let mut ended = window(folder.path());
    type_into(&mut ended, "T3 value", "333");
    // No frame follows this edit, so only the exit can keep it.
    ended.state_mut().apply(Action::Command(super::Command::Fastest));
    let edited = plan(&ended);
    eframe::App::on_exit(ended.state_mut(), None);
    drop(ended);

    let mut next = window(folder.path());
    click(&mut next, "Restore");
    assert_eq!(plan(&next), edited);
}

#[test]
fn the_keyboard_alone_sets_a_value_and_exports() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("power.rs");
    let mut window = window(folder.path());
    let press = |window: &mut Window, keys: &[Key]| {
        for key in keys {
            window.key_press(*key);
            window.run_steps(3);
        }
    };
    press(&mut window, &[Key::T, Key::Tab, Key::Tab]);
    let enter =
        Event::Key { key: Key::Enter, physical_key: None, pressed: true, repeat: false, modifiers: Modifiers::NONE };
    window.input_mut().events.extend([Event::Text("250".to_owned()), enter]);
    window.run_steps(3);
    assert_eq!(plan(&window).value(crate::panel::ParameterId(2)), Time::ms(250));
    shortcut(&mut window, Key::Z);
    assert!(!window.state().state.open_plan.is_unsaved(), "undo works while the keyboard is still in the field");
    shortcut(&mut window, Key::E);
    press(&mut window, &[Key::ArrowDown, Key::Tab, Key::Enter]);
    window.event(Event::Text(path.with_extension("").display().to_string()));
    press(&mut window, &[Key::Enter]);
    wait_until(&mut window, |_| path.exists());
    let expected = crate::export::plan(&plan(&window), crate::export::Format::Rust, false).unwrap();
    assert_eq!(std::fs::read_to_string(&path).unwrap(), expected.text);
}

#[test]
fn unsaved_work_is_asked_about_and_is_restored_after_a_kill() {
    let folder = TempDir::new().unwrap();
    let mut killed = window(folder.path());
    type_into(&mut killed, "T3 value", "333");
    shortcut(&mut killed, Key::N);
    click(&mut killed, "Cancel");
    let edited = plan(&killed);
    assert!(killed.state().state.open_plan.is_unsaved());
    assert!(
        window(folder.path()).query_by_label("Restore").is_none(),
        "a running window's work is not up for recovery"
    );
    drop(killed);

    let mut next = window(folder.path());
    click(&mut next, "Restore");
    assert_eq!(plan(&next), edited);
    shortcut(&mut next, Key::N);
    click(&mut next, "Discard changes");
    drop(next);
    assert!(window(folder.path()).query_by_label("Restore").is_none());
}

#[test]
fn found_work_is_offered_until_it_is_deleted() {
    let folder = TempDir::new().unwrap();
    let mut killed = window(folder.path());
    type_into(&mut killed, "T3 value", "333");
    drop(killed);

    click(&mut window(folder.path()), "Ask me next time");
    click(&mut window(folder.path()), "Delete them");
    assert!(window(folder.path()).query_by_label("Restore").is_none());
}

#[test]
fn a_failed_save_leaves_the_work_open() {
    let folder = TempDir::new().unwrap();
    let mut window = window(folder.path());
    type_into(&mut window, "T3 value", "333");
    let quit = Box::new(Action::Command(super::Command::Quit));
    window.state_mut().apply(Action::SavePlan(Some(folder.path().join("missing/plan.ron")), Some(quit)));
    window.run_steps(3);
    window.get_by_label_contains("The plan is still open");
    assert!(window.state().state.open_plan.is_unsaved() && !window.state().quitting);
}

#[test]
fn damaged_preferences_are_set_aside_and_those_of_each_version_open() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("preferences.ron");
    std::fs::write(&path, "Preferences(theme: ").unwrap();
    assert!(window(folder.path()).state().state.notice.contains("preferences.unread-1.ron"));
    let kept = std::fs::read_to_string(folder.path().join("preferences.unread-1.ron")).unwrap();
    assert_eq!(kept, "Preferences(theme: ");

    std::fs::write(&path, include_str!("../../tests/stored/preferences-1.ron")).unwrap();
    let window = window(folder.path());
    let state = &window.state().state;
    assert_eq!((state.preferences.theme, state.panel().id.as_str()), (ThemeChoice::Light, "b140xw03-v2"));
    assert_eq!((state.preferences.margin, state.preferences.recent.len()), (Time::ms(2), 1));
    assert!(state.preferences.shows_start);

    std::fs::write(&path, include_str!("../../tests/stored/preferences-2.ron")).unwrap();
    let preferences = App::new(&Context::default(), Some(folder.path().to_owned())).unwrap().state.preferences;
    assert_eq!((preferences.theme, preferences.shows_start), (ThemeChoice::Dark, false));
}

#[test]
fn each_example_is_one_click_from_its_verdict() {
    for (label, expected, cycle) in
        [("Good", Status::Pass, 1), ("Early backlight", Status::Fail, 2), ("Waived", Status::Waived, 1)]
    {
        let folder = TempDir::new().unwrap();
        let mut window = window(folder.path());
        click(&mut window, label);
        wait_until(&mut window, |app| capture_verdict(app).is_some());
        assert_eq!(
            (capture_verdict(window.state()), window.state().state.session.as_ref().unwrap().cycle),
            (Some(expected), cycle)
        );

        click(&mut window, "Make plan");
        assert_eq!((window.state().state.tab, verdict(&window)), (Tab::Plan, expected));
    }
}

#[test]
fn a_proposed_mapping_gives_no_verdict_until_it_is_confirmed() {
    let folder = TempDir::new().unwrap();
    let renamed = |name: &str, text: &str, header: &str| {
        let path = folder.path().join(name);
        std::fs::write(&path, format!("{header}\n{}", text.split_once('\n').unwrap().1)).unwrap();
        path
    };
    let analog = renamed("a.csv", include_str!("../../assets/examples/simulated-good-analog.csv"), "Time [s],CH1,CH2");
    let digital =
        renamed("d.csv", include_str!("../../assets/examples/simulated-good-digital.csv"), "Time [s],D0,D1,D2");
    let mut window = window(folder.path());
    window.state_mut().apply(Action::Open(vec![digital, analog]));
    wait_until(&mut window, |app| app.state.session.as_ref().is_some_and(|session| session.judged.is_some()));
    assert_eq!(capture_verdict(window.state()), None);
    click(&mut window, "Confirm this mapping");
    wait_until(&mut window, |app| capture_verdict(app).is_some());
    assert_eq!(capture_verdict(window.state()), Some(Status::Pass));

    let is_judged = |app: &App| app.state.session.as_ref().is_some_and(|session| session.judging.is_none());
    for (key, verdict) in [(Key::Z, None), (Key::Y, Some(Status::Pass))] {
        shortcut(&mut window, key);
        wait_until(&mut window, is_judged);
        assert_eq!(capture_verdict(window.state()), verdict, "a mapping is undone and redone");
    }
}

#[test]
fn wires_of_another_bus_are_not_proposed_and_long_names_are_shown_whole() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("a.csv");
    let rows = include_str!("../../assets/examples/simulated-scope-1.csv").split_once('\n').unwrap().1;
    std::fs::write(&path, format!("Time [s],Master 3.3V rail,MISO,CH3,CS\n{rows}")).unwrap();
    let mut window = window(folder.path());
    window.state_mut().apply(Action::Open(vec![path]));
    wait_until(&mut window, |app| app.state.session.as_ref().is_some_and(|session| session.judged.is_some()));
    let judged = window.state().state.session.as_ref().unwrap().judged.clone().unwrap();
    assert_eq!(Vec::from_iter(judged.proposals[0].iter().map(|it| (it.signal.0, it.channel))), [(0, 0), (2, 2)]);
    assert!(window.get_by_label_contains("Lane Master 3.3V rail").rect().width() > 95.0);
}

#[test]
fn quitting_asks_about_an_unsaved_plan_from_a_dialog_too() {
    let folder = TempDir::new().unwrap();
    let mut window = window(folder.path());
    type_into(&mut window, "T3 value", "333");
    shortcut(&mut window, Key::E);
    shortcut(&mut window, Key::Q);
    window.get_by_label("Save the plan?");
    assert!(!window.state().quitting);
}

#[test]
fn a_drag_never_stops_a_microsecond_from_a_strict_limit() {
    let folder = TempDir::new().unwrap();
    let mut window = window(folder.path());
    let mut at = window.get_by_label("VLED rise 10%").rect().center();
    window.hover_at(at);
    window.drag_at(at);
    let mut values = Vec::new();
    for _ in 0..40 {
        at.x -= 1.0;
        window.hover_at(at);
        window.run_steps(2);
        values.push(plan(&window).value(crate::panel::ParameterId(2)));
    }
    assert!(values.contains(&Time::ms(200)) && values.last() < Some(&Time::ms(150)), "{values:?}");
    assert!(values.iter().all(|value| *value == value.round_to(Time::ms(1))), "{values:?}");
}

#[test]
fn a_capture_without_the_supply_is_judged_once_the_user_says_so() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("logic.csv");
    std::fs::write(&path, include_str!("../../assets/examples/simulated-good-digital.csv")).unwrap();
    let mut window = window(folder.path());
    window.state_mut().apply(Action::Open(vec![path]));
    wait_until(&mut window, |app| app.state.session.as_ref().is_some_and(|session| session.judged.is_some()));
    assert_eq!(capture_verdict(window.state()), None);
    click(&mut window, "Go on without VDD");
    wait_until(&mut window, |app| capture_verdict(app).is_some());
    assert_eq!(capture_verdict(window.state()), Some(Status::Unmeasured));
}

#[test]
fn a_file_without_a_time_base_asks_for_one() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("bare.csv");
    std::fs::write(&path, format!("VDD,LVDS\n{}{}{}", "0,0\n".repeat(50), "1,0\n".repeat(50), "0,0\n".repeat(50)))
        .unwrap();
    let mut window = window(folder.path());
    window.state_mut().apply(Action::Open(vec![path]));
    wait_until(&mut window, |app| !app.dialogs.is_empty());
    type_into(&mut window, "Sample rate, Hz", "1kHz");
    click(&mut window, "Read the file");
    wait_until(&mut window, |app| capture_verdict(app).is_some());
    assert_eq!(window.state().state.session.as_ref().unwrap().capture.span().length(), Time::ms(149));
}

#[test]
fn a_failing_plan_is_exported_only_when_forced() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("out.h");
    let mut window = window(folder.path());
    type_into(&mut window, "T10 value", "100");
    shortcut(&mut window, Key::E);
    window.get_by_label("The plan does not pass, so it is not exported");
    assert!(window.get_by_label("Save file…").accesskit_node().is_disabled());
    click(&mut window, "Export it anyway, marked as failing");
    click(&mut window, "Save file…");
    type_into(&mut window, "Path", path.to_str().unwrap());
    wait_until(&mut window, |_| path.exists());
    let forced = std::fs::read_to_string(&path).unwrap();
    assert!(forced.contains("THIS PLAN FAILS ITS DATASHEET"), "{forced}");
}

#[test]
fn every_panel_draws_in_every_tab_and_then_the_window_is_idle() {
    let folder = TempDir::new().unwrap();
    let mut window = window(folder.path());
    for entry in window.state().state.library.entries.clone() {
        window.state_mut().apply(Action::ChoosePanel(entry.panel.clone()));
        assert!(window.state().dialogs.is_empty(), "{} cannot be chosen", entry.panel.id);
        for tab in Tab::ALL.into_iter().filter(|tab| tab.suits(&entry.panel)) {
            window.state_mut().apply(Action::Show(tab));
            assert!(window.try_run().is_ok(), "{tab:?} of {} keeps repainting", entry.panel.id);
        }
    }
}
