//! Exports random plans to each format that can be read, and reads the same waits back.

use std::io::{ErrorKind, Write};
use std::process::Command;

use proptest::prelude::*;

use super::delays::ChosenDelays;
use super::interface::Interface;
use super::tests::passing_plans;
use super::{coreboot, devicetree, rockchip};
use crate::export::{self, Format};
use crate::firmware::drivers::intel::{COREBOOT_PANEL_CFG, COREBOOT_REGISTERS};
use crate::firmware::{Configuration, Schedule, read};
use crate::panel::{Direction, Panel, SignalId};
use crate::plan::Plan;
use crate::time::Time;

/// The panels in an export. `None`, which is said aloud, where `dtc` is needed and not installed.
fn read_back(plan: &Plan, format: Format) -> Option<Vec<Configuration>> {
    let folder = tempfile::tempdir().unwrap();
    let (source, compiled) = (folder.path().join("source"), folder.path().join("compiled"));
    std::fs::write(&source, export::plan(plan, format, false).unwrap().text).unwrap();
    if format == Format::Coreboot {
        return Some(read::files(&[source]).unwrap().panels);
    }
    match Command::new("dtc").args(["-@", "-I", "dts", "-O", "dtb", "-o"]).args([&compiled, &source]).output() {
        Err(error) if error.kind() == ErrorKind::NotFound && std::env::var_os("CI").is_none() => {
            std::io::stderr().write_all(b"SKIPPED the round trip of an overlay: dtc is not installed\n").unwrap();
            None
        }
        done => {
            assert_eq!(String::from_utf8_lossy(&done.unwrap().stderr), "");
            Some(read::files(&[compiled]).unwrap().panels)
        }
    }
}

/// When each of the panel's signals is switched, and when the next cycle can begin.
fn times(configuration: &Configuration, panel: &Panel) -> (Vec<(SignalId, Direction, Time)>, Time) {
    let schedule = Schedule::new(configuration);
    let of_signal =
        |own: &crate::firmware::Switching| Some((configuration.signal_of(own.line, panel)?, own.direction, own.at));
    (schedule.switchings.iter().filter_map(of_signal).collect(), schedule.period())
}

#[track_caller]
fn assert_same(plan: &Plan, written: &ChosenDelays, read: &Configuration) {
    let (panel, read) = (plan.panel(), read.with_panel(plan.panel()));
    assert_eq!(read.driver, written.configuration.driver, "{}", panel.id);
    for value in &written.configuration.values {
        let name = value.setting.name;
        assert_eq!(read.time_of(value.setting), value.time.unwrap_or_default(), "{name} of {}", panel.id);
    }
    assert_eq!(times(&read, panel), times(&written.configuration, panel), "{}", panel.id);
}

proptest! {
    #![proptest_config(crate::seeded(48))]

    #[test]
    fn every_readable_export_gives_back_the_waits_that_were_written(plan in passing_plans()) {
        let both = read_back(&plan, Format::Coreboot).unwrap();
        assert_same(&plan, &coreboot::choose(&plan, &COREBOOT_PANEL_CFG), &both[0]);
        assert_same(&plan, &coreboot::choose(&plan, &COREBOOT_REGISTERS), &both[1]);
        if let Some(panels) = read_back(&plan, Format::Rockchip) {
            assert_same(&plan, &rockchip::choose(&plan), &panels[0]);
        }
        // The overlay of a panel that needs a driver of its own has no delays to read.
        if Interface::of(plan.panel()).has_generic_driver() && let Some(panels) = read_back(&plan, Format::Devicetree) {
            assert_same(&plan, &devicetree::choose(&plan), &panels[0]);
        }
    }
}
