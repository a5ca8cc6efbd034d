//! Simulated boards, good and faulty, against the verdicts that they deserve.

mod board;
mod program;

use board::{Board, GOOD, PANEL, RAILS, STEPS, cycle, names};
use program::{Checked, Desk};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

const ALL: [usize; 5] = [0, 1, 2, 3, 4];

/// A scope's record of the board, with each sample passed through `change(signal, ms, volts)`.
fn scope(board: &Board, from_ms: f64, flags: &str, change: impl Fn(usize, f64, f64) -> f64) -> Checked {
    let row = |(ms, volts): (f64, Vec<f64>)| {
        let cells = volts.iter().enumerate().map(|(signal, volts)| change(signal, ms, *volts));
        let cells: Vec<String> =
            cells.map(|volts| if volts.is_nan() { String::new() } else { format!("{volts:.3}") }).collect();
        format!("{:.6},{}\n", ms / 1000.0, cells.join(","))
    };
    let rows: String = board.samples(&ALL, 10e3).filter(|(ms, _)| *ms >= from_ms).map(row).collect();
    Desk::new()
        .write("a.csv", format!("Time [s],{}\n{rows}", names(&ALL).join(",")))
        .check(&format!("--panel {PANEL} a.csv {flags}"))
}

/// Rails on a scope, and the rest on a logic analyzer that also sees these toggles.
fn with_toggles(board: &Board, signal: &str, extra_ms: &[f64]) -> Checked {
    let column = STEPS.iter().position(|step| board::SIGNALS[*step] == signal).unwrap();
    let mut text = format!("Time [s],{}\n", names(&STEPS).join(","));
    let clean = board.digital_csv(&STEPS);
    let mut times: Vec<f64> =
        clean.lines().skip(1).map(|line| line.split(',').next().unwrap().parse::<f64>().unwrap() * 1000.0).collect();
    times.extend(extra_ms);
    times.sort_by(f64::total_cmp);
    for ms in times {
        let flipped = extra_ms.iter().filter(|extra| **extra <= ms).count() % 2 == 1;
        let level = |at: usize| u8::from((board.level(STEPS[at], ms + 1e-9) > 0.45) != (flipped && at == column));
        text += &format!("{:.9},{},{},{}\n", ms / 1000.0, level(0), level(1), level(2));
    }
    Desk::new()
        .write("d.csv", text)
        .write("a.csv", board.analog_csv(&RAILS, 10e3))
        .check(&format!("--panel {PANEL} d.csv a.csv"))
}

fn noisy(cycles: &[board::Cycle]) -> Board {
    Board { rc: true, noise: 0.003, ..Board::new(cycles) }
}

#[test]
fn a_rail_that_never_falls_fails_its_fall_and_off_times() {
    for floor in [0.5, 2.0] {
        let checked =
            scope(
                &noisy(&[GOOD, GOOD]),
                0.0,
                "",
                |signal, ms, volts| if signal == 0 && ms > 100.0 { volts.max(floor) } else { volts },
            );
        checked
            .expect("T12", 1, "fail")
            .expect("T13", 1, "fail")
            .expect("T1", 2, "unmeasured")
            .expect("T13", 2, "fail");
        assert!(checked.result("T13", 1)["reason"].as_str().unwrap().contains("never falls to 10%"));
    }
}

#[test]
fn a_capture_that_begins_or_ends_on_a_ramp_still_shows_a_short_off_time() {
    let mut board = noisy(&[cycle(&[(13, 150.0)]), GOOD]);
    let [.., f90, f10] = board.edges[0][0];
    scope(&board, (f90 + f10) / 2.0 - 1.0, "", |_, _, volts| volts).expect("T13", 1, "fail").expect(
        "T12",
        1,
        "unmeasured",
    );
    board.end_ms = board.edges[1][0][0] + 1.0;
    scope(&board, 0.0, "", |_, _, volts| volts).expect("T13", 1, "fail").expect("T1", 2, "unmeasured");
}

#[test]
fn a_slow_rise_that_the_capture_cuts_short_does_not_pass() {
    let mut board = Board::new(&[cycle(&[(1, 30.0)])]);
    board.end_ms = board.edges[0][0][0] + 7.0;
    scope(&board, 0.0, "", |_, _, volts| volts).expect("T1", 1, "unmeasured");
}

#[test]
fn a_runt_in_the_off_time_is_no_pass() {
    let board = noisy(&[GOOD, GOOD]);
    let middle = board.edges[0][0][3] + 200.0;
    let checked =
        scope(&board, 0.0, "", |signal, ms, volts| if signal == 0 && (ms - middle).abs() < 3.0 { 1.5 } else { volts });
    assert_ne!(checked.result("T13", 1)["status"], "pass");
    assert_ne!(checked.verdict(), "pass");
}

#[test]
fn overshoot_dips_and_sags_are_told() {
    let board = noisy(&[GOOD]);
    let [r10, r90, ..] = board.edges[0][0];
    let on_vdd = |from: f64, to: f64, by: f64| {
        scope(&board, 0.0, "", |s, ms, v| if s == 0 && (from..to).contains(&ms) { v + by } else { v })
    };
    on_vdd(r90 + 0.5, r90 + 1.0, 1.1)
        .expect("VDD-peak", 1, "fail")
        .expect("VDD-level", 1, "fail")
        .expect("T1", 1, "pass");
    on_vdd(r10 + 1.0, r10 + 1.4, -0.8).warns("VDD dips while it rises").expect("T1", 1, "pass");
    on_vdd(300.0, 310.0, -0.5).expect("VDD-dip", 1, "fail").expect("VDD-level", 1, "fail").expect("T1", 1, "pass");
    on_vdd(300.0, 310.0, -0.3).expect("VDD-level", 1, "marginal");
    on_vdd(300.0, 500.0, 0.5).expect("VDD-level", 1, "fail").expect("T1", 1, "pass").expect("T12", 1, "pass");
    assert_eq!(on_vdd(300.0, 302.0, -3.3).verdict(), "fail");
}

#[test]
fn levels_are_checked_after_the_probes_scale() {
    let board = noisy(&[GOOD]);
    let tenth = |flags| scope(&board, 0.0, flags, |signal, _, volts| if signal == 0 { volts / 10.0 } else { volts });
    tenth("").expect("VDD-level", 1, "fail").warns("--probe VDD=10");
    assert_eq!(tenth("--probe VDD=10").verdict(), "pass");
    scope(&board, 0.0, "", |signal, _, volts| if signal == 4 { volts * 1.8 / 3.3 } else { volts }).expect(
        "LED_EN-high",
        1,
        "fail",
    );
    scope(&board, 0.0, "", |signal, _, volts| if signal == 4 && volts < 1.0 { volts + 1.1 } else { volts }).expect(
        "LED_EN-low",
        1,
        "fail",
    );
    scope(&Board { pwm_hz: 60.0, ..board.clone() }, 0.0, "", |_, _, volts| volts).expect("PWM-frequency", 1, "fail");
    assert_eq!(
        scope(&board, 0.0, "--invert LED_EN", |signal, _, volts| if signal == 4 { 3.3 - volts } else { volts })
            .verdict(),
        "pass"
    );
}

#[test]
fn a_signal_that_never_comes_on_is_no_pass() {
    let without = |dead: usize| {
        scope(&noisy(&[GOOD]), 0.0, "", move |signal, _, volts| if signal == dead { volts * 0.01 } else { volts })
    };
    without(4).expect("T6", 1, "unmeasured").expect("LED_EN-on", 1, "unmeasured");
    without(1).expect("T2", 1, "fail").expect("backlight-without-video", 1, "fail");
    let leaking = scope(&noisy(&[GOOD]), 0.0, "", |signal, _, volts| if signal == 2 { 0.6 } else { volts });
    assert_ne!(leaking.result("T8", 1)["status"], "pass");
}

#[test]
fn a_hole_in_the_data_is_not_excused_by_another_cycle() {
    let checked = scope(&noisy(&[GOOD, GOOD]), 0.0, "", |signal, ms, volts| {
        if signal == 4 && (100.0..200.0).contains(&ms) { f64::NAN } else { volts }
    });
    assert_eq!(checked.expect("T6", 1, "unmeasured").expect("T6", 2, "pass").verdict(), "unmeasured");
}

#[test]
fn a_cycle_cut_short_is_excused_by_a_whole_one() {
    let mut board = noisy(&[GOOD, GOOD]);
    board.end_ms = board.edges[1][4][0] + 40.0;
    assert_eq!(scope(&board, 0.0, "", |_, _, volts| volts).expect("T10", 2, "unmeasured").verdict(), "pass");
}

#[test]
fn a_stray_pulse_does_not_stretch_the_video() {
    let board = Board::new(&[cycle(&[(2, 30.0), (3, 190.0), (5, 5.0), (6, 4.0)])]);
    let on = board.edges[0][1][0];
    with_toggles(&board, "LVDS", &[on - 20.0, on - 19.999]).warns("LVDS has a glitch").expect("T3", 1, "fail");
}

#[test]
fn bounce_widens_an_edge_and_an_early_flash_fails() {
    let board = Board::new(&[cycle(&[(6, 9.95)])]);
    let on = board.edges[0][4][0];
    with_toggles(&board, "LED_EN", &[on + 0.04, on + 0.12]).warns("LED_EN bounces").expect("T6", 1, "marginal");
    with_toggles(&board, "LED_EN", &[10.0, 12.0]).expect("inputs-while-off", 1, "fail").expect(
        "backlight-without-video",
        1,
        "fail",
    );
}

#[test]
fn a_clock_that_parks_high_ends_where_it_stops() {
    let board = Board::new(&[GOOD]);
    let [on, _, off, _] = board.edges[0][1];
    let clock = |parked: fn(bool) -> f64| {
        scope(&board, 0.0, "", |signal, ms, volts| match signal {
            1 if (on..off).contains(&ms) => 1.2 * ((ms * 5.0 + 0.25).floor() % 2.0),
            1 => parked(ms >= off),
            _ => volts,
        })
    };
    let idles_high = clock(|_| 1.2);
    assert!(idles_high.warns("rests high").expect("T11", 1, "pass").expect("T2", 1, "pass").holds(
        "T11",
        1,
        GOOD[10] + 0.15
    ));
    clock(|after| f64::from(after) * 1.2).expect("T11", 1, "pass").expect("inputs-while-off", 1, "fail");
}

#[test]
fn a_negative_rail_is_measured_towards_its_own_level() {
    let desk = Desk::new();
    desk.run("plan --panel at070tn92 --set on2=5ms -o p.ron");
    desk.run("export p.ron --format vcd --force -o p.vcd");
    let checked = desk.check("--panel at070tn92 p.vcd");
    assert!(checked.expect("on1", 1, "pass").expect("off4", 1, "pass").holds("on2", 1, 5.0));
    assert_ne!(checked.result("on2", 1)["status"], "pass");
}

/// Every row of the first cycle is measured, and its range holds the truth.
#[track_caller]
fn assert_good(checked: &Checked) {
    for (row, truth) in (1..).zip(&GOOD[..12]) {
        let id = format!("T{row}");
        assert!(checked.expect(&id, 1, "pass").holds(&id, 1, *truth), "{truth}: {:#}", checked.result(&id, 1));
    }
    assert_eq!(checked.verdict(), "pass");
}

#[test]
fn offset_hum_ripple_and_load_leave_the_truth_in_range() {
    let board = noisy(&[GOOD]);
    let on_vdd = |change: &dyn Fn(f64, f64) -> f64| {
        scope(&board, 0.0, "", |signal, ms, volts| if signal == 0 { change(ms, volts) } else { volts })
    };
    let wave = |ms: f64, hz: f64| 0.1 * (ms * hz / 1000.0 * std::f64::consts::TAU).sin();
    let [video_on, .., video_off] = board.edges[0][1];
    assert_good(on_vdd(&|_, volts| volts + 0.12).warns("probe's offset"));
    assert_good(&on_vdd(&|_, volts| volts - 0.12));
    assert_good(&on_vdd(&|ms, volts| volts + wave(ms, 50.0)));
    assert_good(&on_vdd(&|ms, volts| volts + wave(ms, 4700.0)));
    assert_good(&on_vdd(&|ms, volts| if (video_on..video_off).contains(&ms) { volts * 0.94 } else { volts }));
}

#[test]
fn a_spike_on_a_rail_is_passed_over_and_a_runt_is_not() {
    let board = Board::new(&[GOOD]);
    let pulse = |length: f64| {
        scope(&board, 0.0, "", |s, ms, volts| if s == 0 && (44.95..44.95 + length).contains(&ms) { 1.5 } else { volts })
    };
    assert_good(pulse(0.1).warns("VDD has a glitch"));
    pulse(0.3).warns("VDD rises above 10 % and falls back").expect("T1", 1, "marginal");
}

#[test]
fn a_rail_that_discharges_into_the_next_cycle_does_not_hide_its_miss() {
    let board = noisy(&[GOOD, cycle(&[(5, 3.0)])]);
    let off = board.edges[0][2][2] - 1.0;
    let tail = |ms: f64| if ms > off { 12.0 * ((off - ms) / 600.0).exp() } else { 0.0 };
    for (from_ms, number) in [(0.0, 2), (board.edges[0][0][3] + 100.0, 1)] {
        let checked = scope(&board, from_ms, "", |s, ms, volts| if s == 2 { volts.max(tail(ms)) } else { volts });
        assert!(checked.expect("T5", number, "waived").holds("T5", number, 3.0));
        assert!(checked.result("T5", number)["high_ms"].as_f64().unwrap() < 10.0);
    }
}

#[test]
fn each_cycle_may_have_its_own_level() {
    let board = noisy(&[GOOD, GOOD]);
    let second = board.edges[1][0][0] - 50.0;
    let scaled = |rail: usize, by: [f64; 2]| {
        scope(&board, 0.0, "", |s, ms, volts| if s == rail { volts * by[usize::from(ms > second)] } else { volts })
    };
    assert_good(scaled(2, [1.6, 0.7]).expect("T4", 2, "pass"));
    assert_good(scaled(2, [0.7, 1.6]).expect("T4", 2, "pass"));
    scaled(0, [1.0, 0.7]).expect("VDD-level", 1, "pass").expect("VDD-level", 2, "fail");
}

#[test]
fn a_piece_of_a_ramp_is_not_the_settled_level() {
    let whole = noisy(&[GOOD]);
    for rail in RAILS {
        let [r10, _, _, f10] = whole.edges[0][rail];
        let head = scope(&Board { end_ms: r10 + 0.7, ..whole.clone() }, 0.0, "", |_, _, volts| volts);
        let tail = scope(&whole, f10 - 1.0, "", |_, _, volts| volts);
        assert_eq!([head.verdict(), tail.verdict()], ["unmeasured"; 2]);
    }
}

#[test]
fn a_rail_that_is_still_falling_or_comes_back_has_no_off_time_yet() {
    let mut board = noisy(&[cycle(&[(12, 400.0)])]);
    board.end_ms = board.edges[0][0][2] + 200.0;
    scope(&board, 0.0, "", |_, _, volts| volts).expect("T12", 1, "fail").expect("T13", 1, "unmeasured");

    let board = noisy(&[GOOD, GOOD]);
    let back = board.edges[1][0][3] + 300.0;
    let checked = scope(&board, 0.0, "", |s, ms, volts| if s == 0 && (ms - back).abs() < 20.0 { 0.6 } else { volts });
    assert!(checked.result("T13", 2)["reason"].as_str().unwrap().contains("rises above 10% again"));
    assert_eq!(checked.expect("VDD-off", 2, "fail").verdict(), "fail");
}

#[test]
fn an_input_must_be_low_in_the_off_time_too() {
    scope(&noisy(&[GOOD]), 0.0, "", |signal, ms, volts| if signal == 4 && ms < 40.0 { 1.2 } else { volts }).expect(
        "LED_EN-low",
        1,
        "fail",
    );
}

#[test]
fn a_pwm_that_is_too_fast_for_the_samples_or_too_slow_for_the_panel_is_no_pass() {
    let board = Board::new(&[GOOD]);
    let [on, .., off] = board.edges[0][3];
    let narrow = |ms: f64| (on..off).contains(&ms) && ((ms - on) * 19.3 + 0.5).fract() < 0.06;
    let checked = scope(&board, 0.0, "", |s, ms, volts| if s == 3 { 3.3 * f64::from(narrow(ms)) } else { volts });
    checked.warns("single sample").expect("PWM-frequency", 1, "unmeasured");
    assert!(checked.holds("T5", 1, GOOD[4]) && checked.holds("T8", 1, GOOD[7]));

    let slow = Board { pwm_hz: 15.0, ..Board::new(&[cycle(&[(6, 150.0)])]) };
    scope(&slow, 0.0, "", |_, _, volts| volts).expect("PWM-frequency", 1, "fail");
}

#[test]
fn crosstalk_is_neither_video_nor_a_clock() {
    let board = Board::new(&[GOOD]);
    let spikes = |from: f64| (0..20).flat_map(|at| [0.0, 0.0002].map(|part| from + f64::from(at) + part)).collect();
    for from in [10.0, 400.0] {
        let extra: Vec<f64> = spikes(from);
        assert_good(&with_toggles(&board, "LVDS", &extra));
    }
    let just_ahead: Vec<f64> = spikes(board.edges[0][1][0] - 21.0);
    assert!(with_toggles(&board, "LVDS", &just_ahead).holds("T3", 1, GOOD[2]));
}

#[test]
fn what_happens_after_the_supplys_file_ends_breaks_no_rule() {
    let board = Board::new(&[GOOD, GOOD]);
    let shorter = Board { end_ms: board.edges[1][0][0] - 10.0, ..board.clone() };
    let desk = Desk::new();
    desk.write("a.csv", shorter.analog_csv(&RAILS, 10e3)).write("d.csv", board.digital_csv(&STEPS));
    assert_good(&desk.check(&format!("--panel {PANEL} a.csv d.csv")));
}

#[test]
fn a_dump_of_clean_stairs_or_steps_is_read_closely() {
    let desk = Desk::new();
    desk.run(&format!("plan --panel {PANEL} --set T1=9.8ms -o p.ron"));
    desk.run("export p.ron --format vcd -o p.vcd");
    assert!(desk.check(&format!("--panel {PANEL} p.vcd")).expect("T1", 1, "pass").holds("T1", 1, 9.8));

    let header = "$timescale 1ms $end $var real 64 a VDD $end $enddefinitions $end";
    desk.write("s.vcd", format!("{header}\n#0\nr0 a\n#100\nr3.3 a\n#700\nr0 a\n#1300\n"));
    desk.check(&format!("--panel {PANEL} s.vcd")).expect("T13", 1, "pass");
}

#[test]
fn a_peak_detectors_overshoot_is_no_pass_and_its_label_maps_as_written() {
    let board = Board::new(&[GOOD]);
    let row = |(at, (ms, volts)): (usize, (f64, Vec<f64>))| {
        let reach = if at == 2000 { 1.0 } else { 0.01 };
        [-reach, reach].map(|side| format!("{:.5E},{:.3}\n", ms / 1e3, volts[0] + side)).concat()
    };
    let rows: String = board.samples(&[0], 10e3).enumerate().map(row).collect();
    let desk = Desk::new();
    let checked =
        desk.write("w.csv", format!("in s,C1 in V\n{rows}")).check(&format!("--panel {PANEL} w.csv --map VDD=C1_in_V"));
    assert_ne!(checked.expect("T1", 1, "pass").result("VDD-peak", 1)["status"], "pass");
}

#[test]
fn the_summary_names_the_cycle_of_a_miss() {
    let board = Board::new(&[GOOD, cycle(&[(10, 150.0)]), cycle(&[(2, 70.0)]), cycle(&[(2, 70.0)])]);
    let desk = Desk::new();
    desk.write("a.csv", board.analog_csv(&RAILS, 4e3)).write("d.csv", board.digital_csv(&STEPS));
    let out = desk.run(&format!("check --panel {PANEL} a.csv d.csv")).out;
    assert!(out.ends_with("Verdict: FAIL. T10 (cycle 2), T2 (2 cycles) fail.\n"), "{out}");
}

#[derive(Debug, Clone, Copy)]
enum Dialect {
    SaleaePair,
    SaleaeLogic,
    Sigrok,
    Rigol,
    PicoScope,
    Keysight,
}

impl Dialect {
    /// Writes the board's files, and returns the arguments that check them.
    fn record(self, board: &Board, hz: f64, desk: &Desk) -> String {
        let table = |row: &dyn Fn(usize, f64, &[f64]) -> String| -> String {
            board.samples(&ALL, hz).enumerate().map(|(at, (ms, volts))| row(at, ms, &volts) + "\r\n").collect()
        };
        let cells = |volts: &[f64], cell: fn(&f64) -> String, separator| {
            volts.iter().map(cell).collect::<Vec<_>>().join(separator)
        };
        let text = match self {
            Self::SaleaePair => {
                desk.write("a.csv", board.analog_csv(&RAILS, hz)).write("d.csv", board.digital_csv(&STEPS));
                return "a.csv d.csv".to_owned();
            }
            Self::SaleaeLogic => board.digital_csv(&ALL),
            Self::Sigrok => {
                let row = |(_, levels): (f64, Vec<bool>)| {
                    levels.iter().map(|high| u8::from(*high).to_string()).collect::<Vec<_>>().join(",") + "\n"
                };
                let rows: String = board.logic_samples(&ALL, hz).map(row).collect();
                format!(
                    "; CSV generated by libsigrok 0.5.2\n; Channels (5/8): A, B, C, D, E\n; Samplerate: {hz} Hz\nlogic,logic,logic,logic,logic\n{rows}"
                )
            }
            Self::Rigol => {
                let rows = table(&|at, _, volts| format!("{at},{},", cells(volts, |v| format!("{v:.2e}"), ",")));
                format!(
                    "X,CH1,CH2,CH3,CH4,CH5,Start,Increment,\r\nSequence,Volt,Volt,Volt,Volt,Volt,-1.0e-01,{:e}\r\n{rows}",
                    1.0 / hz
                )
            }
            Self::PicoScope => {
                let rows = table(&|_, ms, volts| {
                    format!("{:.5};{}", ms - 50.0, cells(volts, |v| format!("{:.1}", v * 1e3), ";"))
                });
                format!("Time;A;B;C;D;E\r\n(ms);(mV);(mV);(mV);(mV);(mV)\r\n\r\n{}", rows.replace('.', ","))
            }
            Self::Keysight => {
                let rows =
                    table(&|_, ms, volts| format!("{:+.6E},{}", ms / 1e3, cells(volts, |v| format!("{v:+.4E}"), ",")));
                format!("x-axis,1,2,3,4,5\r\nsecond,Volt,Volt,Volt,Volt,Volt\r\n{rows}")
            }
        };
        desk.write("c.csv", text);
        names(&ALL)
            .iter()
            .zip(1..)
            .fold("c.csv".to_owned(), |words, (name, number)| format!("{words} --map {name}=#{number}"))
    }
}

fn cycles() -> impl Strategy<Value = board::Cycle> {
    let (ramp, wait, long) = (0.3..9.5, 1.0..60.0, 120.0..230.0);
    [&ramp, &wait, &long, &ramp, &wait, &wait, &wait, &wait, &ramp, &long, &wait, &ramp, &long].map(Clone::clone)
}

proptest! {
    #![proptest_config(Config { cases: 36, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..Config::default() })]

    #[test]
    fn every_reported_range_holds_the_true_value(
        cycles in prop::collection::vec(cycles(), 1..3),
        dialect in prop::sample::select(&[Dialect::SaleaePair, Dialect::SaleaeLogic, Dialect::Sigrok, Dialect::Rigol, Dialect::PicoScope, Dialect::Keysight][..]),
        hz in prop::sample::select(&[4e3, 10e3, 20e3][..]),
        rc in any::<bool>(),
        noise in prop::sample::select(&[0.0, 0.002, 0.012][..]),
        step in prop::sample::select(&[0.0, 1.0 / 93.7][..]),
    ) {
        let board = Board { rc, noise, step, pwm_hz: 400.0, ..Board::new(&cycles) };
        let desk = Desk::new();
        let checked = desk.check(&format!("--panel {PANEL} {}", dialect.record(&board, hz, &desk)));
        prop_assert_eq!(checked.cycles(), cycles.len());
        for (number, cycle) in (1..).zip(&cycles) {
            let rows = (1..).zip(cycle).map(|(row, ms)| (format!("T{row}"), *ms));
            for (id, truth) in rows.chain([("T3+T5+T6".to_owned(), cycle[2] + cycle[4] + cycle[5])]) {
                let result = checked.result(&id, number);
                prop_assert!(checked.holds(&id, number, truth), "{} is outside {:#}", truth, result);
                prop_assert!(result["high_ms"].is_number() || (id == "T13" && number == cycles.len()), "{:#}", result);
            }
        }
    }
}
