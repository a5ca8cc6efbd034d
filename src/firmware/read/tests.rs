use std::path::Path;

use proptest::prelude::*;

use super::samples::{COREBOOT, board_with, device_tree, read, vbt};
use super::*;
use crate::firmware::{Driver, Line, Schedule};
use crate::panel::Direction;
use crate::panel::library::built_in;
use crate::time::Time;

const EDP: u16 = 0x1806;
const ROCKCHIP: &str = r#"compatible = "simple-panel-dsi"; prepare-delay-ms = <20>; init-delay-ms = <5>;
                          panel-init-sequence = [05 78 01 11 39 0a 02 29 00];"#;

fn only_panel(bytes: impl Into<Vec<u8>>) -> Configuration {
    let mut board = read(bytes).unwrap();
    assert_eq!(board.panels.len(), 1);
    board.panels.remove(0)
}

fn panel_in(source: &str) -> Configuration {
    only_panel(device_tree(source))
}

fn error_of(bytes: impl Into<Vec<u8>>) -> String {
    read(bytes).unwrap_err().to_string()
}

/// The stated and known values, in ms.
fn delays(configuration: &Configuration) -> Vec<(&'static str, f64)> {
    let stated = configuration.values.iter().filter(|value| value.stated);
    stated.filter_map(|value| Some((value.setting.name, value.time?.as_ms()))).collect()
}

fn switched_at(configuration: &Configuration, line: Line, direction: Direction) -> Time {
    Schedule::new(configuration)
        .switchings
        .iter()
        .find(|own| (own.line, own.direction) == (line, direction))
        .unwrap()
        .at
}

fn warns(configuration: &Configuration, words: &str) -> bool {
    configuration.warnings.iter().any(|warning| warning.contains(words))
}

#[test]
fn a_compatible_brings_the_delays_of_the_kernels_table() {
    let panel = panel_in(&board_with(r#"compatible = "auo,b116xw03", "simple-panel"; prepare-delay-ms = <99>;"#));
    assert_eq!(panel.driver, Driver::PanelSimple);
    assert_eq!(delays(&panel), [("prepare", 1.0), ("enable", 200.0), ("disable", 200.0), ("unprepare", 500.0)]);
    assert!(warns(&panel, "does not read prepare-delay-ms"));
    assert!(panel.identity.names(&built_in("b116xw03-v0")) && !panel.identity.names(&built_in("b140xw03-v2")));
}

#[test]
fn an_edp_panel_gets_its_delays_from_the_panel_that_is_fitted() {
    let board = panel_in(&board_with(r#"compatible = "edp-panel"; no-hpd;"#));
    let known = board.with_panel(&built_in("n116bge-ea2"));
    assert_eq!(switched_at(&known, Line::BacklightEnable, Direction::On), Time::ms(200 + 80));
    let not_in_the_table = board.with_panel(&built_in("b140xw03-v2"));
    assert_eq!(delays(&not_in_the_table), [("enable", 200.0), ("unprepare", 2000.0)]);
}

#[test]
fn the_waits_of_an_init_sequence_come_before_video_but_only_on_a_bus() {
    let video_at = |panel: &str| switched_at(&panel_in(&board_with(panel)), Line::Video, Direction::On);
    assert_eq!(video_at(ROCKCHIP), Time::ms(20 + 5 + 120 + 10));
    assert_eq!(video_at(&ROCKCHIP.replace("-dsi", "")), Time::ms(20 + 5));
    let cut_short = error_of(device_tree(&board_with(&ROCKCHIP.replace("29 00", "29"))));
    assert!(cut_short.contains("panel-init-sequence in /panel ends in the middle"), "{cut_short}");
}

#[test]
fn a_regulators_two_waits_do_not_add() {
    let both = "gpio = <1>; startup-delay-us = <5000>; regulator-enable-ramp-delay = <300>;";
    let panel = panel_in(&board_with(r#"compatible = "panel-lvds";"#).replace("gpio = <1>;", both));
    assert_eq!(switched_at(&panel, Line::Video, Direction::On), Time::us(300));
    assert!(warns(&panel, "startup-delay-us in /vdd has no effect") && warns(&panel, "does not probe"));
}

#[test]
fn a_supply_is_followed_to_the_regulator_that_switches_it() {
    let with_supply = |own: &str, others: &str| panel_in(&(board_with(ROCKCHIP).replace("gpio = <1>;", own) + others));
    let behind = r#"ldo: ldo3 { regulator-enable-ramp-delay = <2000>; };"#;
    let chain = with_supply("vin-supply = <&ldo>; startup-delay-us = <1000>;", behind);
    assert!(chain.switches(Line::Supply) && chain.wiring.shared.is_empty());
    assert_eq!(switched_at(&chain, Line::Enable, Direction::On), Time::ms(3));
    assert!(!with_supply("", "").switches(Line::Supply));
    assert!(!with_supply("gpio = <1>; regulator-always-on;", "").switches(Line::Supply));
    assert!(with_supply("gpio = <1>;", "touch { vcc-supply = <&vdd>; };").wiring.shared[0].1.contains("/touch"));
    assert!(
        with_supply("gpio = <1>;", r#"touch { vcc-supply = <&vdd>; status = "disabled"; };"#).wiring.shared.is_empty()
    );
    let in_a_ring = device_tree(&board_with(ROCKCHIP).replace("gpio = <1>;", "vin-supply = <&vdd>;"));
    assert!(error_of(in_a_ring).contains("supply each other"));
}

#[test]
fn disabled_panels_are_passed_over_and_several_need_a_choice() {
    let second = r#"bus { status = "disabled"; panel@0 { compatible = "panel-dpi"; }; };"#;
    assert_eq!(panel_in(&(board_with(ROCKCHIP) + second)).place, "/panel");
    assert!(error_of(device_tree(second)).contains("no enabled panel; disabled: /bus/panel@0"));
    let board = read(device_tree(&(board_with(ROCKCHIP) + &second.replace("disabled", "okay")))).unwrap();
    assert!(board.choose(None).unwrap_err().to_string().contains("1 (/panel), 2 (/bus/panel@0)"));
    assert_eq!(
        [Some("2"), Some("panel@0"), Some("/panel")].map(|choice| board.choose(choice).ok()),
        [Some(1), Some(1), Some(0)]
    );
    assert!(board.choose(Some("3")).is_err() && board.choose(Some("0")).is_err());
}

#[test]
fn an_unknown_driver_is_named() {
    let error = |compatible: &str| error_of(device_tree(&board_with(&format!("compatible = \"{compatible}\";"))));
    assert!(error("sitronix,st7789v").contains("its driver panel-sitronix-st7789v has no model"));
    assert!(error("acme,x1").contains("\"acme,x1\", which no panel driver of Linux"));
    assert!(error_of(device_tree(&board_with(""))).contains("the panel /panel has no compatible"));
    assert!(error_of("/dts-v1/;\n/ { };\n").contains("dtc -@ -o board.dtb"));
}

#[test]
fn on_allwinner_video_comes_before_the_supply() {
    let port = r#"compatible = "panel-lvds"; port { endpoint { remote-endpoint = <&out>; }; };"#;
    let tcon = r#"lcd { compatible = "allwinner,sun8i-a33-tcon"; port { out: endpoint { }; }; };"#;
    let panel = panel_in(&(board_with(port) + tcon));
    assert_eq!(Schedule::new(&panel).switchings[0].line, Line::Video);
    assert_eq!(
        Schedule::new(&panel_in(&(board_with(port) + &tcon.replace("allwinner", "fsl")))).switchings[0].line,
        Line::Supply
    );
}

#[test]
fn a_damaged_tree_is_refused_with_the_place() {
    let tree = device_tree(&board_with(ROCKCHIP));
    assert!(error_of(&tree[..200]).contains("damaged at byte 200: the file is shorter"));
    let as_text = device_tree(&board_with(&ROCKCHIP.replace("<20>", "\"20\"")));
    assert!(error_of(as_text).contains("prepare-delay-ms in /panel is not a 32-bit number"));
    let dangling = device_tree(&board_with(ROCKCHIP).replace("<&light>", "<777>"));
    assert!(error_of(dangling).contains("backlight in /panel refers to a node that is not in the tree"));
    // Longer than the specification allows, and common in real trees.
    assert!(read(device_tree(&board_with(&format!("{ROCKCHIP} regulator-over-current-protection;")))).is_ok());
}

#[test]
fn a_vbt_gives_the_entry_and_the_block_of_its_panel() {
    let edp = only_panel(vbt(EDP, 2, [2000, 0, 2100, 500, 5500]));
    assert_eq!(delays(&edp), [("t1_t3", 200.0), ("t9", 210.0), ("t10", 50.0), ("t11_t12", 550.0)]);
    assert!(edp.values[1].time.is_none() && warns(&edp, "t8 is 0"));
    let lvds = only_panel(vbt(0x1022, 2, [1; 5]));
    assert_eq!(delays(&lvds), [("t1_t2", 40.0), ("t5", 210.0), ("tx", 220.0), ("t3", 15.0), ("t4", 500.0)]);
    assert!(lvds.identity.names(&built_in("b154sw02-v3")));
    assert_eq!(read(vbt(EDP, 255, [1; 5])).unwrap().panels.len(), 16);
    assert!(error_of(vbt(0x60d2, 2, [1; 5])).contains("no built-in eDP or LVDS panel"));
    assert!(error_of(vbt(0x1400, 2, [1; 5])).contains("MIPI DSI"));
    let in_an_opregion = [&b"IntelGraphicsMem"[..], &[0; 1008], &vbt(EDP, 2, [7; 5])].concat();
    assert_eq!(delays(&only_panel(in_an_opregion))[0], ("t1_t3", 0.7));
}

#[test]
fn coreboots_values_are_read_as_the_registers_keep_them() {
    let panel = only_panel(COREBOOT);
    let expected =
        [("up_delay_ms", 40.0), ("backlight_on_delay_ms", 0.8), ("down_delay_ms", 15.0), ("cycle_delay_ms", 500.0)];
    assert_eq!(delays(&panel), expected);
    assert!(warns(&panel, "backlight_on_delay_ms = 820 does not fit"));
    let utf16: Vec<u8> =
        format!("\u{feff}{}", COREBOOT.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(only_panel(utf16), panel);
    let array = only_panel(r#"register "panel_cfg" = "{ [1] = { .up_delay_ms = 010 } }""#);
    assert_eq!((array.place.as_str(), delays(&array)), ("panel_cfg[1]", vec![("up_delay_ms", 8.0)]));
    assert!(error_of(COREBOOT.replace("0xf", "T10_MS")).contains("line 3: the value of down_delay_ms is `T10_MS`"));
    assert!(error_of(&COREBOOT[..150]).contains("line 3: a quotation mark is not closed"));
}

#[test]
fn a_variant_replaces_single_registers_and_is_not_complete_alone() {
    let base = "register \"gpu_panel_power_up_delay\" = \"300\"\nregister \"gpu_panel_power_cycle_delay\" = \"6\"";
    let base = (Path::new("devicetree.cb"), base.into());
    let variant = (Path::new("overridetree.cb"), "register \"gpu_panel_power_up_delay\" = \"100\"".into());
    let alone = parse(std::slice::from_ref(&variant)).unwrap().panels.remove(0);
    assert_eq!(alone.values.iter().filter(|value| value.time.is_none()).count(), 4);
    let both = parse(&[variant, base]).unwrap().panels.remove(0);
    assert_eq!(delays(&both), [("gpu_panel_power_up_delay", 10.0), ("gpu_panel_power_cycle_delay", 500.0)]);
}

#[test]
fn a_capture_is_no_configuration() {
    for text in ["Time [s],chip select\n0,1\n", "chip 0,1\n", "$var wire 1 ! $VBT $end\n", "register,value\n", ""] {
        assert_eq!(ConfigurationFormat::of(text.as_bytes()), None, "{text}");
    }
}

fn samples() -> Vec<Vec<u8>> {
    let overlay = format!(r#"fragment@0 {{ target-path = "/"; __overlay__ {{ {} }}; }};"#, board_with(ROCKCHIP));
    let edp = board_with(r#"compatible = "edp-panel"; hpd-absent-delay-ms = <200>;"#);
    vec![device_tree(&overlay), device_tree(&edp), vbt(EDP, 2, [9; 5]), vbt(0x1022, 255, [9; 5]), COREBOOT.into()]
}

proptest! {
    #![proptest_config(crate::seeded(3000))]

    #[test]
    fn a_damaged_file_is_read_or_refused_by_its_name(
        mut bytes in prop::sample::select(samples()),
        changes in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>(), 0..6u8), 1..6),
    ) {
        for (place, byte, kind) in changes {
            let at = place.index(bytes.len());
            match kind {
                0 => bytes.truncate(at + 1),
                1 => bytes.insert(at, byte),
                2 => bytes[at] = b"\"{}#=,\n\xff"[usize::from(byte % 8)],
                3 => bytes[at..].iter_mut().take(4).for_each(|own| *own = 0xff),
                _ => bytes[at] = byte,
            }
        }
        match read(bytes) {
            Err(error) => prop_assert!(error.to_string().starts_with("board: ")),
            Ok(board) => for panel in &board.panels {
                let times: Vec<Time> = Schedule::new(panel).switchings.iter().map(|own| own.at).collect();
                prop_assert!(times.is_sorted() && times[0] == Time::ZERO);
            },
        }
    }
}
