//! Verdicts on simulated captures of panels with resets, commands, ramp ends, dip rules and active-low pins.

mod program;

use panelseq::internals::export::{self, Format};
use panelseq::internals::panel::library::Library;
use panelseq::internals::plan::Plan;
use panelseq::internals::time::Time;
use program::{Checked, Desk};

const SWRESET: u8 = 0x01;
const SLEEP_IN: u8 = 0x10;
const SLEEP_OUT: u8 = 0x11;
const DISPLAY_ON: u8 = 0x29;
/// Not one of the panel's own commands.
const MADCTL: u8 = 0x36;

/// A module on 4-wire SPI with a 1 MHz clock. Its supply is on from 10 ms to 1500 ms. Times are in ms.
#[derive(Clone)]
struct Module {
    /// When RESX is high.
    reset_high: Vec<(f64, f64)>,
    /// When each command starts. Each is followed by one byte of data.
    commands: Vec<(f64, u8)>,
    sample_ns: i64,
}

impl Module {
    fn good() -> Self {
        Self {
            reset_high: vec![(20.0, 30.0), (30.012, 1490.0)],
            commands: vec![
                (40.0, SWRESET),
                (170.0, SLEEP_OUT),
                (300.0, MADCTL),
                (301.0, DISPLAY_ON),
                (1300.0, SLEEP_IN),
            ],
            sample_ns: 100,
        }
    }

    /// With a command moved, or with `None`, left out.
    fn with(mut self, code: u8, ms: Option<f64>) -> Self {
        self.commands.retain(|(_, other)| *other != code);
        self.commands.extend(ms.map(|ms| (ms, code)));
        self
    }

    fn vcd(&self) -> String {
        let ns = |ms: f64| (ms * 1e6).round() as i64;
        let mut changes: Vec<(i64, String)> =
            ["r0 V", "0R", "1C", "0K", "0M", "1D"].map(|it| (0, it.to_owned())).into();
        for step in 0..=100 {
            let volts = 3.3 * step as f64 / 100.0;
            changes.push((ns(10.0) + step * 10_000, format!("r{volts} V")));
            changes.push((ns(1501.0) - step * 10_000, format!("r{volts} V")));
        }
        for (on, off) in &self.reset_high {
            changes.extend([(ns(*on), "1R".to_owned()), (ns(*off), "0R".to_owned())]);
        }
        for &(ms, code) in &self.commands {
            let mut add = |after_ns: i64, change: &str| changes.push((ns(ms) + after_ns, change.to_owned()));
            for (start, byte, dc) in [(0, code, "0D"), (10_000, SLEEP_OUT, "1D")] {
                add(start - 700, dc);
                add(start - 600, "0C");
                for bit in 0..8 {
                    add(start + bit * 1000, &format!("{}M", byte >> (7 - bit) & 1));
                    add(start + bit * 1000 + 500, "1K");
                    add(start + bit * 1000 + 1000, "0K");
                }
                add(start + 8600, "1C");
            }
        }
        changes.sort_by_key(|(time, _)| *time);
        let mut text = "$timescale 1 ns $end\n$var real 64 V VDD $end\n".to_owned();
        for (id, name) in [('R', "RES"), ('C', "CS"), ('K', "SCLK"), ('M', "MOSI"), ('D', "DC")] {
            text += &format!("$var wire 1 {id} {name} $end\n");
        }
        text += "$enddefinitions $end\n";
        for samples in changes.chunk_by(|a, b| a.0 / self.sample_ns == b.0 / self.sample_ns) {
            text += &format!("#{}\n", samples[0].0 / self.sample_ns * self.sample_ns);
            // A sample shows only the last change of each wire.
            for (at, (_, change)) in samples.iter().enumerate() {
                if samples[at + 1..].iter().all(|(_, later)| later.chars().last() != change.chars().last()) {
                    text += &format!("{change}\n");
                }
            }
        }
        text + &format!("#{}\n", ns(1800.0))
    }

    fn check(&self, arguments: &str) -> Checked {
        Desk::new().write("spi.vcd", self.vcd()).check(&format!("{arguments} spi.vcd"))
    }
}

fn ids_with(checked: &Checked, status: &str) -> Vec<String> {
    let results = checked.0["results"].as_array().unwrap().iter().filter(|result| result["status"] == status);
    results.map(|result| result["id"].as_str().unwrap().to_owned()).collect()
}

#[track_caller]
fn assert_passes(checked: &Checked) {
    let results = checked.0["results"].as_array().unwrap().iter().filter(|result| result["status"] != "pass");
    assert_eq!(checked.verdict(), "pass", "{:#?}", results.map(|result| &result["reason"]).collect::<Vec<_>>());
}

#[test]
fn a_good_start_up_passes_with_each_command_at_its_last_bit() {
    for panel in ["st7735", "st7789", "ili9341"] {
        let checked = Module::good().check(&format!("--panel {panel}"));
        assert_passes(&checked);
        assert!(checked.holds("reset-low", 1, 0.012) && checked.holds("reset-to-command", 1, 9.9955));
        assert!(checked.holds("sleep-out-to-command", 1, 130.0));
    }
}

#[test]
fn a_wait_ends_at_whichever_command_comes_next() {
    let checked = Module::good().with(MADCTL, Some(180.0)).check("--panel st7735");
    assert_eq!(ids_with(&checked, "fail"), ["sleep-out-to-command"]);
    let cause = checked.0["causes"][0]["text"].as_str().unwrap();
    assert_eq!(cause, "The command 0x36 was sent at 180 ms, 10 ms after SLEEP_OUT was sent.");
    assert_eq!(
        ids_with(&Module::good().with(MADCTL, Some(32.0)).check("--panel st7735"), "fail"),
        ["reset-to-command"]
    );
}

#[test]
fn a_command_that_need_not_be_sent_is_not_held_against_the_board() {
    assert_passes(&Module::good().with(SWRESET, None).with(SLEEP_IN, None).check("--panel st7789"));
    let asleep = Module::good().with(SLEEP_OUT, None).check("--panel st7735");
    asleep.expect("reset-to-sleep-out", 1, "unmeasured").expect("SLEEP_OUT-on", 1, "unmeasured");
}

#[test]
fn a_second_start_up_in_one_cycle_is_judged_too() {
    let mut module = Module::good();
    module.reset_high = vec![(20.0, 30.0), (31.0, 600.0), (601.0, 1490.0)];
    module.commands.push((650.0, SLEEP_OUT));
    let checked = module.check("--panel st7735");
    assert_eq!(ids_with(&checked, "fail"), ["reset-to-sleep-out"]);
    assert!(checked.holds("reset-to-sleep-out", 1, 49.0075));
}

#[test]
fn a_short_reset_fails_and_a_spike_that_the_controller_ignores_is_a_glitch() {
    let with_gap = |us: f64| {
        let reset_high = vec![(15.0, 17.0), (17.0 + us / 1000.0, 30.0), (31.0, 1490.0)];
        Module { reset_high, ..Module::good() }.check("--panel st7735")
    };
    assert_passes(with_gap(4.0).warns("RESX has a glitch at 17 ms"));
    assert_eq!(ids_with(&with_gap(7.0), "fail"), ["reset-low"]);
}

#[test]
fn a_reset_that_is_only_released_passes_where_the_datasheet_allows_that() {
    let module = Module { reset_high: vec![(30.0, 1490.0)], ..Module::good() };
    assert_passes(&module.check("--panel ili9341"));
    let checked = module.check("--panel st7735");
    assert_eq!(
        (checked.verdict(), ids_with(&checked, "unmeasured")),
        ("unmeasured", vec!["supply-to-reset".to_owned()])
    );
}

#[test]
fn a_bus_that_is_sampled_too_slowly_gives_neither_a_pass_nor_a_fail() {
    for sample_ns in [450, 600, 900, 1000, 1100, 3000] {
        let checked = Module { sample_ns, ..Module::good().with(MADCTL, Some(180.0)) }.check("--panel st7735");
        for row in ["reset-to-command", "reset-to-sleep-out", "swreset-to-command", "sleep-out-to-command"] {
            assert_eq!(checked.result(row, 1)["status"], "unmeasured", "{row} at {sample_ns} ns");
        }
    }
}

#[test]
fn without_the_supply_the_rows_that_show_are_judged() {
    let checked = Module::good().with(SWRESET, None).check("--panel st7735 --map VDD=none");
    checked.expect("reset-low", 1, "pass").expect("swreset-to-command", 1, "pass").expect(
        "supply-to-reset",
        1,
        "unmeasured",
    );
    assert_eq!((checked.verdict(), ids_with(&checked, "fail")), ("unmeasured", vec![]));
}

fn check_own_waveforms(plan: &Plan) -> Checked {
    let vcd = export::plan(plan, Format::Vcd, true).unwrap().text;
    Desk::new().write("plan.ron", plan.to_ron()).write("plan.vcd", vcd).check("plan.ron plan.vcd")
}

#[test]
fn each_missed_minimum_of_a_dsi_panel_fails_in_a_capture_with_markers() {
    let usual = Plan::new(Library::built_in().find("ls029b3sx02").unwrap()).unwrap();
    for id in usual.panel().parameter_ids() {
        let row = usual.panel().parameter(id);
        let Some(min) = row.min.map(|min| min.time) else { continue };
        let is_one_signal = row.from.signal == row.to.signal;
        let too_short = if is_one_signal { min * 3 / 4 } else { (min - Time::ms(3)).round_to(Time::us(1)) };
        let checked = check_own_waveforms(&usual.with_values(&[(id, too_short)]).unwrap());
        assert_eq!(checked.result(&row.id, 1)["status"], "fail", "{:#}", checked.result(&row.id, 1));
    }
}

#[test]
fn a_backlight_that_comes_before_the_slowest_picture_does_not_pass() {
    let plan = Plan::new(Library::built_in().find("n116bge-ea2").unwrap()).unwrap();
    let with_t8 = |ms| {
        let t8 = plan.panel().parameter_ids().find(|id| plan.panel().parameter(*id).id == "t8").unwrap();
        check_own_waveforms(&plan.with_values(&[(t8, Time::ms(ms))]).unwrap())
    };
    assert_eq!(with_t8(40).result("picture", 1)["status"], "marginal");
    assert!(ids_with(&with_t8(51), "marginal").is_empty());
}

#[test]
fn the_backlight_waits_for_the_picture_after_video_restarts_too() {
    let with_second_wait = |wait_ms: u32| {
        let row = |ms: u32| {
            let supply = (10..1300).contains(&ms);
            let video = (300..700).contains(&ms) || (900..1200).contains(&ms);
            let backlight = (400..600).contains(&ms) || (900 + wait_ms..1100).contains(&ms);
            format!("{ms}.000,{},{},{}\n", u8::from(supply), u8::from(video), u8::from(backlight))
        };
        let table = "Time [ms],VDD,VIDEO,LED_EN\n".to_owned() + &(0..2000).map(row).collect::<String>();
        Desk::new().write("boot.csv", table).check("--panel n116bge-ea2 boot.csv")
    };
    assert!(ids_with(&with_second_wait(5), "marginal").contains(&"picture".to_owned()));
    assert!(!ids_with(&with_second_wait(60), "marginal").contains(&"picture".to_owned()));
}

#[test]
fn an_active_low_pin_is_on_while_it_is_low_and_an_event_is_listed_as_not_checked() {
    let plan = Plan::from_ron(include_str!("stored/plan-2.ron"), "plan-2.ron".as_ref()).unwrap();
    let checked = check_own_waveforms(&plan);
    assert_passes(&checked);
    assert!(checked.holds("light", 1, 220.0));
    let not_checked = checked.0["not_checked"].to_string();
    assert!(not_checked.contains("picture: about events inside") && not_checked.contains("VGL must"), "{not_checked}");
}

#[test]
fn frames_in_a_capture_are_timed_by_the_slowest_frame_and_not_by_the_plan() {
    let plan = Plan::from_ron(include_str!("stored/plan-2.ron"), "plan-2.ron".as_ref()).unwrap();
    let hold = plan.panel().parameter_named("hold").unwrap();
    let checked = check_own_waveforms(&plan.with_values(&[(hold, Time::ms(75))]).unwrap());
    assert_eq!(checked.expect("hold", 1, "fail").result("hold", 1)["min_ms"], 80.0);
}

const ANALOG_PANEL: &str = r#"Panel(version: 2, id: "p", name: "P",
    signals: [
        (name: "VDD", kind: Rail, volts: (min: 2.3, typ: 2.5, max: 3.3), dip: (below: 2.3, floor: 1.8, max: "10ms")),
        (name: "EN", kind: Logic),
    ],
    parameters: [
        (id: "rise", from: "VDD rise 0%", to: "VDD rise 100%", max: "20ms"),
        (id: "on", from: "VDD rise 100%", to: "EN rise 3V", min: "10ms", max: "50ms"),
        (id: "off", from: "EN off", to: "VDD fall 100%", min: "10ms"),
    ],
)"#;

/// A scope's trace with 5 mV of noise. `vdd` and `enable` take the time in ms.
fn check_analog(vdd: impl Fn(f64) -> f64, enable: impl Fn(f64) -> f64) -> Checked {
    let mut text = "Time [s],VDD,EN\n".to_owned();
    for sample in 0..15_000_u32 {
        let ms = f64::from(sample) * 0.02;
        let noise = f64::from(sample.wrapping_mul(2_654_435_761) >> 24) / 255.0 * 0.01 - 0.005;
        text += &format!("{:.5},{:.4},{:.4}\n", ms / 1e3, vdd(ms) + noise, enable(ms) - noise);
    }
    Desk::new().write("p.ron", ANALOG_PANEL).write("scope.csv", text).check("--panel p.ron scope.csv")
}

/// From 0 to 1 and back, with straight ramps.
fn trapezoid(ms: f64, [start, up, falling, end]: [f64; 4]) -> f64 {
    ((ms - start) / (up - start)).min((end - ms) / (end - falling)).clamp(0.0, 1.0)
}

fn supply(ms: f64) -> f64 {
    2.5 * trapezoid(ms, [20.0, 30.0, 250.0, 255.0])
}

fn enable(ms: f64) -> f64 {
    3.3 * trapezoid(ms, [60.0, 60.02, 220.0, 220.02])
}

#[test]
fn the_foot_and_top_of_a_ramp_are_found_on_a_noisy_trace() {
    let checked = check_analog(supply, enable);
    assert_passes(&checked);
    assert!(checked.holds("rise", 1, 10.0) && checked.holds("on", 1, 30.01) && checked.holds("off", 1, 30.0));
    assert!((checked.result("rise", 1)["value_ms"].as_f64().unwrap() - 10.0).abs() < 0.1);
}

#[test]
fn a_panels_own_dip_rule_takes_the_place_of_90_percent() {
    let with_dip = |volts: f64, length: f64| {
        check_analog(|ms| if (100.0..100.0 + length).contains(&ms) { volts } else { supply(ms) }, enable)
    };
    assert_passes(&with_dip(1.9, 8.0));
    with_dip(1.9, 12.0).expect("VDD-dip", 1, "fail");
    with_dip(2.27, 12.0).expect("VDD-dip", 1, "fail");
    with_dip(1.7, 2.0).expect("VDD-dip", 1, "fail");
}

#[test]
fn a_logic_edge_is_read_at_the_level_that_its_row_names() {
    // It passes 2 V at 78.2 ms and 3 V at 87.3 ms, which is after the maximum.
    let slow = check_analog(supply, |ms| 3.3 * trapezoid(ms, [60.0, 90.0, 220.0, 220.02]));
    assert!(slow.expect("on", 1, "marginal").holds("on", 1, 57.2));
    check_analog(supply, |ms| enable(ms) * 0.8).expect("on", 1, "unmeasured");
}
