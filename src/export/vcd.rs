//! The planned waveforms as a value change dump: rails in volts, the rest as wires.

use std::collections::BTreeMap;

use super::text::{count, line_comment, plain};
use super::{ExportNotes, GENERATOR};
use crate::panel::{Direction, Kind, SignalId};
use crate::plan::Plan;
use crate::time::Time;

/// Fine enough for any limit, and coarse enough for tools that expand a dump into samples.
const TIMESCALE: Time = Time::us(1);
/// All is off for this long before the first edge.
const LEAD: Time = Time::ms(50);
/// The second cycle shows where the off time of the first ends.
const CYCLES: i64 = 2;
const STAIRS_IN_A_RAMP: u32 = 200;

pub fn write(plan: &Plan, notes: &ExportNotes) -> String {
    let panel = plan.panel();
    let code = |signal: SignalId| char::from(b'A' + signal.0 as u8);
    let (origin, period) = (plan.span().start - LEAD, plan.length(panel.cycle()));
    let mut changes: BTreeMap<i64, BTreeMap<SignalId, f64>> = BTreeMap::new();
    let mut end = plan.span().start + period * CYCLES;
    let mut variables = String::new();
    for signal in panel.signal_ids() {
        let kind = if panel.signal(signal).kind == Kind::Rail { "real 64" } else { "wire 1" };
        variables += &format!("$var {kind} {} {} $end\n", code(signal), reference(&panel.signal(signal).name));
        changes.entry(0).or_default().insert(signal, 0.0);
        let stairs = Direction::BOTH.map(|direction| stairs(plan, signal, direction)).concat();
        for (time, height) in (0..CYCLES).flat_map(|cycle| stairs.iter().map(move |(t, h)| (*t + period * cycle, *h))) {
            changes.entry(count((time - origin).round_to(TIMESCALE), TIMESCALE)).or_default().insert(signal, height);
            end = end.max(time + LEAD);
        }
    }
    let usage = "Two cycles. Rails are in volts, at 3.3 V where the panel file gives no level. Video and PWM are high for as long as they run.";
    let comment: Vec<String> = notes.paragraphs(&[usage]).iter().map(|text| within_section(text)).collect();
    // An empty line would end the header for some readers.
    let comment = line_comment(" ", &comment).replace("\n \n", "\n");
    let mut text = format!(
        "$comment\n{comment}$end\n$version {GENERATOR} $end\n$timescale 1 us $end\n$scope module panel $end\n\
         {variables}$upscope $end\n$enddefinitions $end\n"
    );
    for (mark, values) in changes {
        text += &format!("#{mark}\n");
        for (id, height) in values {
            text += &match panel.signal(id) {
                rail if rail.kind == Kind::Rail => {
                    format!("r{} {}\n", (height * rail.volts.nominal() * 1e6).round() / 1e6 + 0.0, code(id))
                }
                _ => format!("{height}{}\n", code(id)),
            };
        }
    }
    text + &format!("#{}\n", count(end - origin, TIMESCALE))
}

/// A transition as the changes of a held value. A stair begins exactly where the ramp crosses each of the
/// panel's levels, and straddles it, so that a reader finds the planned time.
fn stairs(plan: &Plan, signal: SignalId, direction: Direction) -> Vec<(Time, f64)> {
    let (panel, span) = (plan.panel(), plan.transition(signal, direction));
    let (first, last) = if direction == Direction::On { (0.0, 1.0) } else { (1.0, 0.0) };
    if panel.signal(signal).kind != Kind::Rail {
        return vec![(span.start, last)];
    }
    let edges = panel.edges_of(signal).filter(|id| panel.edge(*id).direction == direction);
    let mut corners = vec![(span.start, first)];
    corners.extend(edges.map(|id| (plan.time(id), panel.height(id))));
    corners.push((span.end, last));
    let mut stairs = Vec::new();
    for (&(from, low), &(to, high)) in corners.iter().zip(&corners[1..]) {
        let parts = ((high - low).abs() * f64::from(STAIRS_IN_A_RAMP)).round().max(1.0);
        let stair = |part: f64| (from + (to - from).scaled(part / parts), low + (high - low) * (part + 0.5) / parts);
        stairs.extend((0..parts as u32).map(|part| stair(f64::from(part))));
    }
    stairs.push((span.end, last));
    stairs
}

/// One word that no reader takes for a keyword or a bit range.
fn reference(name: &str) -> String {
    plain(name).replace(|c: char| c.is_whitespace() || "$[]\\".contains(c), "_")
}

/// Text that neither ends the section nor reads as a logic analyzer's note of its sample rate.
fn within_section(text: &str) -> String {
    let words: Vec<String> = plain(text).split_whitespace().map(|word| word.replace('$', "\u{ff04}")).collect();
    words.join(" ").replace("channels at ", "channels, at ")
}
