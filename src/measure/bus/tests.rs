//! The decoder on a simulated bus with a 1 MHz clock.

use super::spi::{Bus, Decoded, Wire};
use crate::capture::{Channel, DigitalTrace, Trace};
use crate::time::{Span, Time};

const HALF_PERIOD_NS: i64 = 500;
const ALWAYS: [Span; 1] = [Span { start: Time::ms(-1000), end: Time::SECOND }];
/// Sleep Out, a command with two bytes of data, and Display On. `true` marks a command.
const BYTES: [(u8, bool); 6] = [(0x01, true), (0x11, true), (0x2A, true), (0x11, false), (0xFF, false), (0x29, true)];

/// The levels of clock, data, D/C and chip select, for each half period.
fn half_periods(bytes: &[(u8, bool)], idles_high: bool, deselects: bool) -> Vec<[bool; 4]> {
    let mut levels = Vec::new();
    for &(byte, is_command) in bytes {
        levels.extend([[idles_high, false, !is_command, deselects]; 7]);
        levels.extend([[idles_high, false, !is_command, false]; 2]);
        for bit in (0..8).rev().map(|place| byte >> place & 1 == 1) {
            levels.extend([false, true].map(|clock| [clock, bit, !is_command, false]));
        }
        levels.extend([[idles_high, byte & 1 == 1, !is_command, false]; 2]);
    }
    levels.extend([[idles_high, false, true, true]; 4]);
    levels
}

fn sampled(levels: &[[bool; 4]], sample_ns: i64) -> [Channel; 4] {
    let count = levels.len() as i64 * HALF_PERIOD_NS / sample_ns;
    [0, 1, 2, 3].map(|wire| {
        let level = |sample: i64| levels[(sample * sample_ns / HALF_PERIOD_NS) as usize][wire];
        let changes = (1..count).filter(|sample| level(*sample) != level(sample - 1));
        let trace = DigitalTrace { initial: level(0), toggles: changes.map(|at| Time::ns(at * sample_ns)).collect() };
        Channel {
            name: String::new(),
            source: 0,
            span: Span::new(Time::ZERO, Time::ns(count * sample_ns)),
            resolution: Time::ns(sample_ns),
            time_error: Time::ZERO,
            gaps: Vec::new(),
            converter_range: None,
            is_ac_coupled: false,
            trace: Trace::Digital(trace),
        }
    })
}

fn decode(channels: &[Channel; 4], listening: &[Span]) -> Decoded {
    let [clock, data, dc, select] = channels.each_ref().map(|channel| {
        let Trace::Digital(trace) = &channel.trace else { unreachable!() };
        Wire { channel, trace, invert: false }
    });
    Bus { clock, data, dc, select: Some(select) }.decode(listening)
}

fn codes(decoded: &Decoded) -> Vec<u8> {
    decoded.commands.iter().map(|(code, _)| *code).collect()
}

#[test]
fn commands_are_read_in_both_modes_whether_or_not_chip_select_moves() {
    for (idles_high, deselects) in [(false, false), (false, true), (true, false), (true, true)] {
        let decoded = decode(&sampled(&half_periods(&BYTES, idles_high, deselects), 100), &ALWAYS);
        assert_eq!((codes(&decoded), decoded.unclear.len()), (vec![0x01, 0x11, 0x2A, 0x29], 0));
        assert_eq!(decoded.commands[0].1.time, Ok(Time::us(12)), "the eighth rise");
    }
}

#[test]
fn no_sample_rate_gives_a_wrong_or_silently_missing_command() {
    let bytes = BYTES.repeat(3);
    let truth: Vec<u8> = bytes.iter().filter(|(_, is_command)| *is_command).map(|(byte, _)| *byte).collect();
    for deselects in [false, true] {
        let levels = half_periods(&bytes, false, deselects);
        for sample_ns in (50..9000).step_by(7) {
            let decoded = decode(&sampled(&levels, sample_ns), &ALWAYS);
            let is_whole = codes(&decoded) == truth;
            assert!(is_whole || sample_ns > 333, "three samples in a period are enough, but not at {sample_ns} ns");
            let is_told = decoded.commands.is_empty() || !decoded.unclear.is_empty();
            let mut rest = truth.iter();
            let are_true = codes(&decoded).iter().all(|code| rest.any(|other| other == code));
            assert!(is_whole || (is_told && are_true), "{sample_ns} ns: {decoded:?}");
        }
    }
}

#[test]
fn a_clock_that_moves_during_reset_does_not_shift_the_bytes() {
    let mut levels = [[false; 4], [true, false, false, false]].repeat(3);
    levels.extend(half_periods(&BYTES, false, false));
    let channels = sampled(&levels, 100);
    assert_eq!(codes(&decode(&channels, &[Span::new(Time::us(4), Time::SECOND)])), [0x01, 0x11, 0x2A, 0x29]);
    assert!(decode(&channels, &ALWAYS).is_too_slow);
}

#[test]
fn one_broken_byte_among_many_leaves_a_place_where_a_command_may_hide() {
    let mut levels = half_periods(&BYTES.repeat(2), false, true);
    levels[10][0] = false;
    let decoded = decode(&sampled(&levels, 100), &ALWAYS);
    assert_eq!((decoded.commands.len(), decoded.unclear.len()), (7, 1));
}
