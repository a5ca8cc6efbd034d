//! The views of the whole panel, driven as a user would drive them.

use std::fs;

use eframe::egui::{Event, Key, Modifiers, Role};
use egui_kittest::kittest::Queryable;
use tempfile::TempDir;

use super::command::Command;
use super::tests::{Window, choose_panel, click, drag, type_into, wait_until, window};
use super::{Action, Tab};
use crate::display::edid;
use crate::display::picture;
use crate::display::screen::Frame;
use crate::panel::Evidence;
use crate::panel::library::{Library, built_in};
use crate::time::Time;

fn at_tab(folder: &TempDir, tab: Tab) -> Window {
    let mut window = window(folder.path());
    click(&mut window, tab.title());
    window
}

fn apply(window: &mut Window, action: Action) {
    window.state_mut().apply(action);
    window.run_steps(4);
}

fn paste(window: &mut Window, text: &str) {
    window.event(Event::Paste(text.to_owned()));
    window.run_steps(4);
}

#[test]
fn a_pasted_table_and_two_clicks_make_a_panel_in_the_users_library() {
    let folder = TempDir::new().unwrap();
    let mut window = at_tab(&folder, Tab::Panel);
    paste(&mut window, "Min Max Unit\nT1 1 9 ms\nT2 0 40\nТ3 220 -\nT4 220 -\nT5 0 40\nT6 0 9\nT7 450 -\nT20 250 -");
    window.get_by_label("VDD off time");
    click(&mut window, "Fill in the limits");
    type_into(&mut window, "Name of the panel", "ZX70 rev 2");
    window.get_by_label_contains("T20 has no edges yet");
    for label in ["Row T20", "VDD rise 10%", "LED_EN on", "Save to my library"] {
        click(&mut window, label);
    }

    let saved = Library::load_from(Some(folder.path())).find("zx70-rev-2").unwrap();
    assert_eq!(window.state().state.panel(), &saved);
    let (off_time, added) = (&saved.parameters[6], &saved.parameters[7]);
    assert_eq!((off_time.to.next, off_time.min, off_time.evidence), (true, "450ms".parse().ok(), Evidence::Inferred));
    assert_eq!((added.in_words().as_str(), added.evidence), ("VDD rise 10% to LED_EN on", Evidence::Own));
    assert!(window.query_by_label("Pixels").is_none() && window.query_by_label("Video timing").is_none());
}

#[test]
fn a_corrected_row_can_be_undone_and_is_not_dropped_without_a_question() {
    let folder = TempDir::new().unwrap();
    let mut window = at_tab(&folder, Tab::Panel);
    let end = |window: &Window| {
        window.state().state.editing.as_ref().unwrap().draft().definition.parameters[2].to.to_string()
    };
    for label in ["Edit T3", "LVDS on", "LED_EN on"] {
        click(&mut window, label);
    }
    assert_eq!(end(&window), "LED_EN on");
    click(&mut window, "Undo");
    assert_eq!(end(&window), "VLED rise 90%");
    click(&mut window, "Redo");
    apply(&mut window, Action::Command(Command::Quit));
    click(&mut window, "Keep editing");
    assert_eq!((end(&window).as_str(), window.state().quitting), ("LED_EN on", false));

    type_into(&mut window, "T3 minimum", "230");
    apply(&mut window, Action::Command(Command::Save));
    let state = &window.state().state;
    assert_eq!((state.panel().parameters[2].min, &state.panel_differs), ("230ms".parse().ok(), &None));
}

#[test]
fn a_panel_in_the_editor_is_restored_after_a_kill() {
    let folder = TempDir::new().unwrap();
    let draft = |window: &Window| window.state().state.editing.as_ref().unwrap().draft().clone();
    let mut killed = at_tab(&folder, Tab::Panel);
    for label in ["Edit T3", "LVDS on", "LED_EN on"] {
        click(&mut killed, label);
    }
    killed.run_steps(8);
    let edited = draft(&killed);
    drop(killed);

    let mut next = window(folder.path());
    click(&mut next, "Restore");
    assert_eq!((draft(&next), next.state().state.tab), (edited, Tab::Panel));
}

#[test]
fn a_draft_of_format_version_1_is_restored() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("unsaved/window-1/draft.ron");
    crate::store::write_with_folder(&path, include_bytes!("../../tests/stored/draft-1.ron")).unwrap();
    let mut window = window(folder.path());
    click(&mut window, "Restore");
    let draft = window.state().state.editing.as_ref().unwrap().draft();
    assert_eq!((draft.definition.name.as_str(), draft.waiting[0].min), ("Half done", "5ms".parse().ok()));
}

#[test]
fn a_pasted_modeline_is_checked_and_is_one_undo_step_of_the_plan() {
    let folder = TempDir::new().unwrap();
    let mut window = at_tab(&folder, Tab::Timing);
    window.get_by_label_contains("55.25 MHz on each of 2 LVDS channels");
    window.get_by_label("VLED: 38, 39, 40");
    paste(&mut window, "Modeline \"fast\" 150 1600 1664 1706 2018 900 903 906 912");
    window.get_by_label("Clock per channel: above the maximum by 3.");
    assert_eq!(window.state().state.plan().mode().unwrap().clock_khz, 150_000);
    window.key_press_modifiers(Modifiers::COMMAND, Key::Z);
    window.run();
    assert_eq!(window.state().state.plan().mode(), None);
}

#[test]
fn an_opened_edid_finds_its_panel() {
    let folder = TempDir::new().unwrap();
    let mut window = window(folder.path());
    let path = folder.path().join("dump.bin");
    fs::write(&path, edid::tests::block(0x323c, "B140XW03 V2")).unwrap();
    apply(&mut window, Action::Open(vec![path]));
    window.get_by_label("It is not AUO B156RW01 V3");
    click(&mut window, "Choose this panel");
    window.get_by_label("It is AUO B140XW03 V2");
    click(&mut window, "Use in the plan");
    assert_eq!(window.state().state.plan().mode().unwrap().clock_khz, 70_000);
}

#[test]
fn an_opened_picture_shows_its_bits_and_is_saved_at_the_panels_resolution() {
    let folder = TempDir::new().unwrap();
    let mut window = window(folder.path());
    apply(&mut window, Action::ChoosePanel(built_in("b101aw06-v4")));
    let (path, saved) = (folder.path().join("orange.png"), folder.path().join("saved.png"));
    fs::write(&path, picture::png(&Frame::from_fn(8, 8, |_, _| [255, 128, 0])).unwrap()).unwrap();
    apply(&mut window, Action::Open(vec![path]));
    wait_until(&mut window, |app| app.state.tab == Tab::Pixels);
    window.get_by_label("R 63, G 32, B 0 (of 63)");
    window.get_by_label("rgba = vrgb");
    click(&mut window, "Red and blue swapped");
    window.get_by_label("Pair 2: DE 1, VS -, HS -, B5 1, B4 1, B3 1, B2 1");

    window.get_by_role_and_label(Role::Image, "Pixels of AUO B101AW06 V4").focus();
    window.run_steps(3);
    window.key_press(Key::ArrowRight);
    // This would not end if the idle view went on asking for frames.
    window.run();
    window.get_by_label("Column 514, line 301");

    click(&mut window, "Save PNG");
    click(&mut window, "The pattern, 1024 x 600…");
    type_into(&mut window, "Path", saved.to_str().unwrap());
    wait_until(&mut window, |app| app.state.notice.starts_with("Saved"));
    let frame = picture::load(&saved).unwrap();
    assert_eq!((frame.width, frame.height, frame.get(512, 300)), (1024, 600, Some([255, 128, 0])));
}

fn value(window: &Window, row: &str) -> Time {
    let plan = window.state().state.plan();
    plan.value(plan.panel().parameter_named(row).unwrap())
}

#[test]
fn the_picker_searches_by_maker_and_interface_and_draws_only_the_rows_in_view() {
    let folder = TempDir::new().unwrap();
    let template = built_in("lq104v1dg51").to_ron();
    for number in 0..500 {
        let text =
            template.replace("lq104v1dg51", &format!("own-{number}")).replace("LQ104V1DG51", &format!("X{number:03}"));
        let path = folder.path().join(format!("panels/own-{number}.ron"));
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text.replace("\"Sharp\"", "\"Acme\"")).unwrap();
    }
    let mut window = window(folder.path());
    choose_panel(&mut window, "sharp dsi");
    assert_eq!(window.state().state.panel().id, "ls029b3sx02");

    click(&mut window, "Choose the panel");
    window.event(Event::Text("acme".to_owned()));
    window.run_steps(3);
    window.get_by_label_contains("500 of ");
    assert!(window.query_all_by_label_contains("Acme X").count() < 25);
    window.key_press(Key::ArrowDown);
    window.run_steps(2);
    window.key_press(Key::Enter);
    window.run_steps(3);
    assert_eq!(window.state().state.panel().id, "own-1");
}

#[test]
fn a_reset_pulse_and_a_command_are_dragged_and_what_follows_keeps_its_wait() {
    let folder = TempDir::new().unwrap();
    let mut window = window(folder.path());
    apply(&mut window, Action::ChoosePanel(built_in("ls029b3sx02")));
    let [high, pulse, wait] = ["tC-2", "td", "e"].map(|row| value(&window, row));
    drag(&mut window, "RESX on #2", 20.0);
    assert!(value(&window, "td") > pulse);
    assert_eq!([value(&window, "tC-2"), value(&window, "e")], [high, wait]);

    drag(&mut window, "cmd SLEEP_OUT", -20.0);
    assert!(value(&window, "e") < Time::ms(10));
    window.get_by_label("FAIL");
}

#[test]
fn the_editor_keeps_commands_events_and_dips_and_edits_a_command() {
    let folder = TempDir::new().unwrap();
    let mut window = at_tab(&folder, Tab::Panel);
    for id in ["n116bge-ea2", "lq043t3dx02", "ls029b3sx02"] {
        apply(&mut window, Action::StopEditing);
        apply(&mut window, Action::ChoosePanel(built_in(id)));
        for label in ["Edit this panel", "Pixels and video", "Notes", "Sums", "Signals"] {
            click(&mut window, label);
        }
        assert!(!window.state().state.editing.as_ref().unwrap().is_changed(), "{id}");
    }
    type_into(&mut window, "Code of signal 5", "12h");
    click(&mut window, "Rows");
    type_into(&mut window, "h minimum", "6 frames");
    click(&mut window, "Save to my library");

    let mut expected = built_in("ls029b3sx02").definition().clone();
    expected.signals[4].code = Some(0x12);
    expected.parameters[14].min = "6 frames".parse().ok();
    assert_eq!(Library::load_from(Some(folder.path())).find("ls029b3sx02").unwrap().definition(), &expected);
}

#[test]
fn a_rule_and_a_pin_are_added_in_the_editor() {
    let folder = TempDir::new().unwrap();
    let mut window = at_tab(&folder, Tab::Panel);
    for label in ["Edit this panel", "Rules", "Add a rule"] {
        click(&mut window, label);
    }
    window.get_by_label_contains("rule-3 has no signals yet");
    for label in ["LED_EN in Rule 3", "Rule 3 needs", "VLED", "PWM in Rule 1", "Pins", "Add a pin"] {
        click(&mut window, label);
    }
    type_into(&mut window, "Name of pin row 28", "SHIELD");
    type_into(&mut window, "Numbers of pin row 28", "40-42");
    window.get_by_label_contains("pin 40 is listed twice");
    type_into(&mut window, "Numbers of pin row 28", "41-42, 50");
    click(&mut window, "Save to my library");

    let saved = Library::load_from(Some(folder.path())).find("b156rw01-v3").unwrap();
    let meanings: Vec<&str> = saved.state_rules().iter().map(|rule| rule.meaning.as_str()).collect();
    assert_eq!(
        meanings,
        ["LVDS, LED_EN only while VDD is on", "No backlight without video", "LED_EN only while VLED is on"]
    );
    assert_eq!((saved.pins[27].name.as_str(), &saved.pins[27].at[..]), ("SHIELD", &[41, 42, 50][..]));
}

#[test]
fn saving_over_a_file_with_comments_asks_first_and_can_keep_the_old_file() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("panels/b156rw01-v3.ron");
    let commented = format!("// T3 is from the maker's letter of May.\n{}", built_in("b156rw01-v3").to_ron());
    crate::store::write_with_folder(&path, commented.as_bytes()).unwrap();
    let mut window = at_tab(&folder, Tab::Panel);
    click(&mut window, "Edit this panel");
    type_into(&mut window, "Maker", "AU Optronics");
    for label in ["Save to my library", "Cancel"] {
        click(&mut window, label);
    }
    assert!(fs::read_to_string(&path).unwrap() == commented && window.state().state.editing.is_some());

    for label in ["Save to my library", "Save, and keep the old file"] {
        click(&mut window, label);
    }
    assert_eq!(fs::read_to_string(folder.path().join("panels/b156rw01-v3.ron.old-1")).unwrap(), commented);
    let library = Library::load_from(Some(folder.path()));
    assert_eq!((library.find("b156rw01-v3").unwrap().maker.as_str(), library.errors.len()), ("AU Optronics", 0));
}
