//! Saleae's binary export and sigrok's sessions.

use panelseq::internals::time::Time;

use super::samples::{counts, doubles, floats, saleae, zip};
use super::*;

pub fn digital_v0() -> Vec<u8> {
    saleae(0, 0, &[&[1, 0, 0, 0], &doubles(&[-0.001, 0.009]), &counts(&[2]), &doubles(&[0.002, 0.003])])
}

/// Two samples of two bytes each at 1 kHz, and any further members.
pub fn session(more: &[(&str, &[u8])]) -> Vec<u8> {
    let metadata =
        b"[global]\nsigrok version=0.5\n\n[device 1]\ncapturefile=logic-1\ntotal probes=16\nsamplerate=1 kHz\n\
                     probe1=EN\nprobe10=PWM\nanalog17=VDD\nunitsize=2\n";
    zip(&[more, &[("version", b"2"), ("metadata", metadata), ("logic-1-1", &[0, 2, 1, 2])]].concat())
}

#[test]
fn saleae_version_0() {
    assert_eq!(clean(digital_v0()), "probe high 2 3");
    assert_eq!(read(digital_v0()).span().end, Time::ms(9));
    assert_eq!(
        clean(saleae(0, 1, &[&doubles(&[0.001]), &counts(&[4_000, 4, 2]), &floats(&[0.5, 3.3])])),
        "probe 1=0.5 2=3.3"
    );
}

#[test]
fn saleae_version_1_has_gaps_between_its_parts() {
    let chunk = |at: f64| {
        [&[0, 0, 0, 0], &doubles(&[1e4, at, at + 0.002])[..], &counts(&[1]), &doubles(&[at + 0.001])].concat()
    };
    let capture = read(saleae(1, 0, &[&counts(&[2]), &chunk(0.0), &chunk(0.01)]));
    assert_eq!(
        (summary(&capture).as_str(), capture.channels[0].resolution),
        ("probe low 1 10 11 ?2..10", Time::us(100))
    );
    let waveform = |at: f64| [doubles(&[at, at, 2e3]), counts(&[2, 2]), floats(&[0.5, 3.3])].concat();
    let capture = read(saleae(1, 1, &[&counts(&[2]), &waveform(0.0), &waveform(0.01)]));
    assert_eq!(summary(&capture), "probe 0=0.5 1=3.3 10=0.5 11=3.3 ?1..10");
}

#[test]
fn a_saleae_file_is_trusted_no_further_than_it_goes() {
    let whole = digital_v0();
    let cut = read(&whole[..whole.len() - 3]);
    assert_eq!((summary(&cut).as_str(), cut.span().end), ("probe high 2", Time::ms(2)));
    assert_warns(&cut, "cut off");
    assert_warns(&read(saleae(0, 1, &[&doubles(&[0.0]), &counts(&[1, 1, u64::MAX]), &floats(&[0.5, 1.0])])), "cut off");
    refused(&whole[..30], "cut off within its header");
    refused(saleae(7, 0, &[]), "version 7");
    refused(saleae(0, 1, &[&doubles(&[0.0]), &counts(&[0, 0, 0])]), "sample rate");
}

#[test]
fn sigrok_chunks_join_in_numeric_order() {
    let names: Vec<_> = (2..=10).rev().map(|number| format!("logic-1-{number}")).collect();
    let mut members: Vec<(&str, &[u8])> = names.iter().map(|name| (name.as_str(), &[1, 2][..])).collect();
    members[0].1 = &[1, 0];
    let volts = floats(&[0.5; 11]);
    members.push(("analog-1-17-1", &volts));
    let read = clean(session(&members));
    assert!(read.starts_with("EN low 1 | PWM high 10 | VDD 0=0.5") && read.ends_with("10=0.5"), "{read}");
}

#[test]
fn a_damaged_or_huge_session_is_refused() {
    refused(session(&[("logic-1-3", &[0, 0])]), "chunk 2 of its samples is missing");
    refused(&session(&[])[..100], "cut off");
    let names = ["a", "b", "c", "d", "e"].map(|name| (name, &b"0"[..]));
    let mut huge = session(&names);
    let entries: Vec<_> = (0..huge.len()).filter(|at| huge[*at..].starts_with(b"PK\x01\x02")).take(5).collect();
    // Each of five members now says that it unpacks to nearly 4 GiB.
    entries.into_iter().for_each(|at| huge[at + 24..at + 28].copy_from_slice(&0xf000_0000_u32.to_le_bytes()));
    refused(huge, "more than 16 GiB");
}
