use std::path::Path;

use super::*;

const SMALL: &str = r#"Panel(
version: 1, id: "small", name: "Small",
signals: [(name: "VDD", kind: Rail), (name: "LVDS", kind: Activity, role: Video)],
parameters: [
    (id: "T1", from: "VDD rise 10%", to: "VDD rise 90%", min: "0.5ms", max: "10ms"),
    (id: "T2", from: "VDD rise 90%", to: "LVDS on", max: "50ms"),
    (id: "T3", from: "VDD rise 10%", to: "LVDS on", min: "20ms"),
],
)"#;

fn error_after(old: &str, new: &str) -> String {
    Panel::from_ron(&SMALL.replace(old, new), Path::new("p.ron")).unwrap_err().to_string()
}

#[test]
fn a_file_without_rules_gets_the_usual_ones() {
    let panel = Panel::from_ron(SMALL, Path::new("p.ron")).unwrap();
    assert_eq!(panel.state_rules().iter().map(|r| r.id.as_str()).collect::<Vec<_>>(), ["inputs-while-off"]);
    assert_eq!(Panel::from_ron(&panel.to_ron(), Path::new("p.ron")).unwrap(), panel);
}

#[test]
fn a_mistake_is_told_with_its_place_and_its_remedy() {
    for (old, new, place, remedy) in [
        ("max: \"50ms\"", "mx: \"50ms\"", "line 6", "did you mean `max`"),
        ("\"50ms\"", "\"50\"", "line 6", "\"50ms\""),
        ("\"50ms\"", "50", "line 6", "quotes"),
        ("to: \"LVDS on\", max", "to: \"LVSD on\", max", "line 6, column 38", "did you mean `LVDS`"),
        ("from: \"VDD rise 90%\"", "from: \"VDD on\"", "line 6, column 16", "VDD rise 90%"),
        ("\"0.5ms\"", "\"11ms\"", "line 5", "no value is at least 11 ms and at most 10 ms"),
        ("\"20ms\"", "\"<20ms\"", "line 7", "marked with >"),
        ("version: 1", "version: 3", "p.ron", "newer panelseq"),
    ] {
        let error = error_after(old, new);
        assert!(error.contains(place) && error.contains(remedy), "{new}: {error}");
    }
}

#[test]
fn limits_that_cannot_all_hold_are_named() {
    let error = error_after("\"20ms\"", "\"61ms\"");
    assert!(["T1 (", "T2 (", "T3 (at least 61 ms)"].iter().all(|name| error.contains(name)), "{error}");
    assert!(!error.contains("rule"), "{error}");
}

const FORMAT_2: &str = include_str!("../../../tests/stored/panel-2.ron");

fn format_2() -> Panel {
    Panel::from_ron(FORMAT_2, Path::new("p.ron")).unwrap()
}

#[test]
fn a_panel_is_written_in_the_oldest_format_that_holds_it() {
    let version_after = |old, new| Panel::from_ron(&SMALL.replace(old, new), Path::new("p.ron")).unwrap().version.0;
    assert_eq!(version_after("version: 1", "version: 2"), 1);
    for (old, new) in [
        ("VDD rise 10%", "VDD rise 0%"),
        ("LVDS on", "LVDS on #2"),
        ("LVDS on", "LVDS rise 50%"),
        ("\"20ms\"", "\"in order\""),
        ("\"20ms\"", "\"20ms\", evidence: Proposed"),
        ("role: Video", "role: Link"),
        ("kind: Activity", "kind: Logic, active_low: true"),
        ("kind: Rail", "kind: Rail, dip: (below: 3, floor: 2, max: \"1ms\")"),
        ("signals: [", "signals: [(name: \"lit\", kind: Event), "),
        ("signals: [", "interface: \"eDP\", signals: ["),
        ("signals: [", "not_checked: [\"Tracking\"], signals: ["),
    ] {
        assert_eq!(version_after(old, new), 2, "{new}");
    }
    assert_eq!(Panel::from_ron(&format_2().to_ron(), Path::new("p.ron")).unwrap(), format_2());
}

#[test]
fn a_label_may_be_used_twice_only_in_format_2() {
    let panel = format_2();
    let again = panel.parameter(panel.parameter_named("T1#2").unwrap());
    assert_eq!((again.label(), again.to.to_string().as_str()), ("T1", "VDD fall 100%"));
    assert!(error_after("\"T3\"", "\"T2\"").contains("used twice"));
}

#[test]
fn pulses_and_link_training_end_during_power_on() {
    let panel = format_2();
    let in_power_off = panel.switchings().filter(|id| panel.phase(*id) == crate::panel::Phase::PowerOff);
    let names: Vec<String> = in_power_off.map(|id| panel.edge_name(id).to_string()).collect();
    assert_eq!(names, ["VDD fall 100%", "RESX off #2", "cmd SLEEP_IN", "VIDEO off", "BL_N off"]);
    assert_eq!(panel.on_periods(panel.signal_named("RESX").unwrap()).len(), 2);
}

#[test]
fn any_command_is_the_next_one_that_a_plan_sends() {
    let end_of = |from: &str| {
        let text = FORMAT_2.replace("\"RESX on #2\", to: \"any", &format!("\"{from}\", to: \"any"));
        let panel = Panel::from_ron(&text, Path::new("p.ron")).unwrap();
        panel.edge_name(panel.interval(panel.parameter_named("first").unwrap()).to).to_string()
    };
    assert_eq!(["RESX on #2", "cmd INIT", "cmd SLEEP_IN"].map(end_of), ["cmd INIT", "cmd SLEEP_OUT", "next cmd INIT"]);
}

#[test]
fn for_a_capture_a_minimum_takes_the_slowest_frame_and_a_maximum_the_fastest() {
    let panel = format_2();
    let limits = |id| panel.parameter(panel.parameter_named(id).unwrap()).limits().printed();
    assert_eq!((limits("hold").low, limits("picture").high), ("80ms".parse().ok(), "40ms".parse().ok()));
    assert_eq!(limits("dark").low, "267ns".parse().ok());
}

#[test]
fn what_no_rule_covers_is_listed_as_not_checked() {
    let listed = format_2().not_checked();
    assert_eq!(listed[0], "VGL must stay below VCOM.");
    assert!(listed[1].contains("BL_N, SCK, MOSI, CS, DC high while VDD is off"), "{listed:?}");
}

#[test]
fn a_mistake_in_what_format_2_adds_is_told_at_its_line() {
    for (old, new, remedy) in [
        ("to: \"RESX off #2\"", "to: \"RESX off\"", "such as \"RESX off #1\""),
        ("to: \"VDD rise 100%\"", "to: \"VDD rise 100% #2\"", "a rail comes on once"),
        ("from: \"cmd SLEEP_OUT\"", "from: \"SLEEP_OUT on\"", "write \"cmd SLEEP_OUT\""),
        ("from: \"cmd SLEEP_OUT\"", "from: \"cmd SLEEPOUT\"", "did you mean `SLEEP_OUT`"),
        ("from: \"cmd SLEEP_OUT\"", "from: \"any command\"", "only `to`"),
        ("from: \"cmd SLEEP_OUT\"", "from: \"SCK on\"", "has no edges"),
        ("BL_N rise 50%", "BL_N rise 100%", "write \"BL_N on\""),
        ("max: \"3 frames\"", "max: \"in order\"", "only `min`"),
        ("\"4 frames\"", "\"4000000 frames\"", "at most one hour"),
        ("0x10, during: PowerOff", "0x10", "during: PowerOff"),
        ("0x10, during", "0x11, during", "another command has this code"),
        ("floor: 2.7", "floor: 3.1", "between 0 V and its `below`"),
        ("role: SpiSelect", "role: Other", "goes with one of the roles"),
        ("kind: Event", "kind: Event, active_low: true", "only a Logic signal"),
        ("\"0011", "\"x011", "64 hexadecimal digits"),
        ("\"VDD fall 100%\"", "\"VDD off\"", "T1#2: a rail's edge needs a level"),
    ] {
        let line = FORMAT_2.lines().position(|line| line.contains(old)).unwrap() + 1;
        let error = Panel::from_ron(&FORMAT_2.replace(old, new), Path::new("p.ron")).unwrap_err();
        assert!(error.cause.contains(remedy) && error.position.unwrap().line == line, "{new}: {error}");
    }
    assert!(error_after("\"20ms\"", "\"2 frames\"").contains("need the video timing"));
    let pulse = error_after("from: \"VDD rise 10%\", to: \"LVDS on\"", "from: \"LVDS off\", to: \"LVDS on\"");
    assert!(pulse.contains("count the edges"), "{pulse}");
}
