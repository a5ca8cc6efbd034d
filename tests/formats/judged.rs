//! From the instruments' own files to a verdict, through the command line. The board is simulated.

use super::board::{Board, Cycle, GOOD, PANEL, SIGNALS, cycle};
use super::program::{Checked, Desk};
use super::samples::{TRC_PREFIX, Waveform, doubles, isf, keysight, patched, trc};

const HZ: f64 = 20e3;

/// The volts of each signal through one power cycle.
fn recorded(cycle: Cycle) -> Vec<Vec<f32>> {
    let board = Board { noise: 0.002, ..Board::new(&[cycle]) };
    let rows: Vec<_> = board.samples(&[0, 1, 2, 3, 4], HZ).collect();
    (0..SIGNALS.len()).map(|signal| rows.iter().map(|(_, volts)| volts[signal] as f32).collect()).collect()
}

/// Two boots of the same length. In the second, video comes 10 ms too late.
fn boots() -> [Vec<Vec<f32>>; 2] {
    [recorded(GOOD), recorded(cycle(&[(2, 60.0), (13, 412.0)]))]
}

#[track_caller]
fn assert_t2(report: &Checked) {
    for (cycle, truth) in [(1, 22.0), (2, 60.0)] {
        assert!(report.holds("T2", cycle, truth), "{}", report.result("T2", cycle));
    }
}

#[test]
fn each_segment_is_a_capture_of_the_same_board() {
    let boots = boots();
    let mut waveforms = Vec::new();
    for (signal, name) in SIGNALS.iter().enumerate() {
        for (boot, segment) in boots.iter().zip(1..) {
            waveforms.push(Waveform { segment, interval_s: 1.0 / HZ, ..Waveform::volts(name, &boot[signal]) });
        }
    }
    let desk = Desk::new();
    desk.write("boots.bin", keysight("AG10", "", -0.06, &waveforms));
    let report = desk.check(&format!("--panel {PANEL} boots.bin"));
    assert_eq!((report.verdict(), report.cycles()), ("fail", 2));
    report.expect("T2", 1, "pass").expect("T2", 2, "fail").expect("T1", 2, "pass");
    assert_t2(&report);
}

#[test]
fn the_files_of_each_channel_pair_up_segment_by_segment_under_one_mapping() {
    let (boots, desk) = (boots(), Desk::new());
    let mut arguments = format!("--panel {PANEL}");
    for (signal, name) in SIGNALS.iter().enumerate() {
        let length = boots[0][signal].len().min(boots[1][signal].len());
        let codes =
            |boot: &[f32]| boot[..length].iter().map(|volts| ((volts + 0.5) * 1024.0) as i16).collect::<Vec<_>>();
        let segments = [&codes(&boots[0][signal])[..], &codes(&boots[1][signal])];
        let channel = signal as u16 + 1;
        desk.write(&format!("C{channel}.trc"), trc(channel, false, (1.0 / HZ) as f32, &segments));
        arguments += &format!(" C{channel}.trc --map {name}=C{channel}");
    }
    let report = desk.check(&arguments);
    assert_eq!((report.verdict(), report.cycles()), ("fail", 2));
    assert_t2(&report);

    let coupled = patched(std::fs::read(desk.0.path().join("C1.trc")).unwrap(), TRC_PREFIX + 326, &[4]);
    let ran = desk.write("C1.trc", coupled).run(&format!("check {arguments}"));
    assert!((ran.out + &ran.err).contains("AC-coupled"));
}

#[test]
fn an_empty_segment_does_not_join_one_boot_with_the_next() {
    let (boot, desk) = (recorded(GOOD), Desk::new());
    for (file, signals, empty) in [("a.bin", 0..2, 3), ("b.bin", 2..5, 1)] {
        let mut waveforms = Vec::new();
        for (signal, segment) in signals.flat_map(|signal| (1..=3).map(move |segment| (signal, segment))) {
            let volts = if segment == empty { &[][..] } else { &boot[signal] };
            waveforms.push(Waveform { segment, interval_s: 1.0 / HZ, ..Waveform::volts(SIGNALS[signal], volts) });
        }
        desk.write(file, keysight("AG10", "", -0.06, &waveforms));
    }
    let refusal = desk.run(&format!("check --panel {PANEL} a.bin b.bin")).err;
    assert!(refusal.contains("segment 3") && refusal.contains("no channel is mapped to VDD"), "{refusal}");
}

#[test]
fn a_few_samples_on_the_converters_last_code_are_clipping() {
    let check = |spike_code: i8| {
        let mut file = Vec::new();
        for (name, volts) in SIGNALS.iter().zip(recorded(GOOD)) {
            // The supply is 125 codes high, so a spike that reaches the last code looks harmless.
            let step = if *name == "VLED" { 0.12 } else { 3.3 / 124.0 };
            let mut codes: Vec<u8> = volts.iter().map(|volts| (volts / step).round().min(125.0) as i8 as u8).collect();
            if *name == "VDD" {
                codes[4_000..4_002].fill(spike_code as u8);
            }
            let settings = format!("WFID \"{name}\";XINCR {};YMULT {step};YOFF 0;YZERO 0;", 1.0 / HZ);
            file.extend(isf(&settings, &codes));
        }
        Desk::new().write("all.isf", file).check(&format!("--panel {PANEL} all.isf"))
    };
    check(126).expect("T1", 1, "pass");
    let clipped = check(127);
    clipped.expect("T1", 1, "unmeasured");
    assert!(clipped.result("T1", 1).to_string().contains("clipped"), "{}", clipped.result("T1", 1));
}

#[test]
fn the_nodes_of_a_simulation_map_themselves() {
    let board = Board::new(&[GOOD]);
    // A simulator takes short steps around each edge, and long ones between them.
    let around = |edge: &f64| (-40..40).map(|step| edge + f64::from(step) * 0.02).collect::<Vec<_>>();
    let mut times_ms: Vec<f64> = board.edges[0].iter().flatten().flat_map(around).collect();
    times_ms.extend((0..board.end_ms as u32 / 5).map(|step| f64::from(step) * 5.0));
    times_ms.sort_by(f64::total_cmp);
    let mut file = format!(
        "Title: switch\nPlotname: Transient Analysis\nFlags: real\nNo. Variables: 4\nNo. Points: {}\nVariables:\n\
         \t0\ttime\ttime\n\t1\tv(vin)\tvoltage\n\t2\tv(vdd)\tvoltage\n\t3\tv(vled)\tvoltage\nBinary:\n",
        times_ms.len()
    )
    .into_bytes();
    for ms in times_ms {
        file.extend(doubles(&[ms / 1e3, 3.3, 3.3 * board.level(0, ms), 12.0 * board.level(2, ms)]));
    }
    let report = Desk::new().write("switch.raw", file).check(&format!("--panel {PANEL} switch.raw"));
    report.expect("T1", 1, "pass").expect("T4", 1, "pass").expect("T12", 1, "pass");
    assert!(report.holds("T1", 1, 3.0) && report.holds("T4", 1, 4.0));
}
