//! The planned waveforms as a value change dump: rails in volts, and other signals and commands as wires.

use std::collections::BTreeMap;

use super::text::{count, line_comment, plain};
use super::{ExportNotes, GENERATOR};
use crate::panel::{Direction, EdgeId, Kind, Signal, SignalId};
use crate::plan::Plan;
use crate::time::Time;

/// Fine enough for any limit, and coarse enough for tools that expand a dump into samples.
const TIMESCALE: Time = Time::us(1);
/// All is off for this long before the first edge, and after the last.
const QUIET: Time = Time::ms(50);
/// The second cycle shows where the off time of the first ends.
const CYCLES: i64 = 2;
const STAIRS_IN_A_RAMP: u32 = 200;
/// How long a command's wire stays high.
const COMMAND_PULSE: Time = Time::ms(1);

const USAGE: &str = "Two cycles. Rails are in volts, at 3.3 V where the panel file gives no level. Video and PWM are \
                     high for as long as they run.";
const COMMANDS: &str = "Each command has a wire, which rises when the command is sent.";

pub fn write(plan: &Plan, notes: &ExportNotes) -> String {
    let panel = plan.panel();
    let signals: Vec<SignalId> = panel.switched_signals().chain(panel.commands()).collect();
    let (origin, period) = (plan.span().start - QUIET, plan.length(panel.cycle()));
    // For each time stamp, the signals that change and their new heights, from 0 (off) to 1 (on).
    let mut changes: BTreeMap<i64, BTreeMap<SignalId, f64>> = BTreeMap::new();
    let mut end = plan.span().start + period * CYCLES;
    for &signal in &signals {
        changes.entry(0).or_default().insert(signal, 0.0);
        let switchings = panel.switchings().filter(|id| panel.edge(*id).signal == signal);
        let one_cycle: Vec<(Time, f64)> = switchings.flat_map(|id| changes_of(plan, id)).collect();
        for cycle in 0..CYCLES {
            for &(time, height) in &one_cycle {
                let time = time + period * cycle;
                changes
                    .entry(count((time - origin).round_to(TIMESCALE), TIMESCALE))
                    .or_default()
                    .insert(signal, height);
                end = end.max(time + QUIET);
            }
        }
    }
    let mut text = header(plan, notes, &signals);
    for (stamp, heights) in changes {
        text += &format!("#{stamp}\n");
        for (id, height) in heights {
            text += &format!("{}{}\n", value(panel.signal(id), height), identifier(id));
        }
    }
    text + &format!("#{}\n", count(end - origin, TIMESCALE))
}

fn header(plan: &Plan, notes: &ExportNotes, signals: &[SignalId]) -> String {
    let panel = plan.panel();
    let usage: &[&str] = if panel.commands().next().is_some() { &[USAGE, COMMANDS] } else { &[USAGE] };
    let comment: Vec<String> = notes.paragraphs(usage).iter().map(|text| within_section(text)).collect();
    // An empty line would end the header for some readers.
    let comment = line_comment(" ", &comment).replace("\n \n", "\n");
    let mut variables = String::new();
    for &id in signals {
        let kind = if panel.signal(id).kind == Kind::Rail { "real 64" } else { "wire 1" };
        variables += &format!("$var {kind} {} {} $end\n", identifier(id), reference(&panel.signal(id).name));
    }
    format!(
        "$comment\n{comment}$end\n$version {GENERATOR} $end\n$timescale 1 us $end\n$scope module panel $end\n\
         {variables}$upscope $end\n$enddefinitions $end\n"
    )
}

fn identifier(signal: SignalId) -> char {
    char::from(b'A' + signal.0 as u8)
}

/// What stands before the identifier: a rail's volts, or a pin's level.
fn value(signal: &Signal, height: f64) -> String {
    if signal.kind == Kind::Rail {
        // Adding zero turns -0 into 0.
        return format!("r{} ", (height * signal.volts.nominal() * 1e6).round() / 1e6 + 0.0);
    }
    let is_on = height > 0.5;
    u8::from(is_on != signal.active_low).to_string()
}

/// The times and heights that one switching or command gives.
fn changes_of(plan: &Plan, switching: EdgeId) -> Vec<(Time, f64)> {
    let (edge, at) = (plan.panel().edge(switching), plan.switch_time(switching));
    let (before, after) = if edge.direction == Direction::On { (0.0, 1.0) } else { (1.0, 0.0) };
    match plan.panel().signal(edge.signal).kind {
        Kind::Rail => stairs(plan, switching, before, after),
        Kind::Command => vec![(at, 1.0), (at + COMMAND_PULSE.min(plan.length(plan.panel().cycle()) / 2), 0.0)],
        _ => vec![(at, after)],
    }
}

/// A ramp as small stairs, because a dump holds each value until the next. One stair begins exactly at each of the
/// panel's edges, and goes from below its level to above it. A reader therefore finds the planned time.
fn stairs(plan: &Plan, switching: EdgeId, before: f64, after: f64) -> Vec<(Time, f64)> {
    let (panel, span) = (plan.panel(), plan.transition_of(switching));
    let mut corners = vec![(span.start, before)];
    corners.extend(panel.edges_with(switching).map(|id| (plan.time(id), panel.height(id))));
    corners.push((span.end, after));
    let mut stairs = Vec::new();
    for (&(from, low), &(to, high)) in corners.iter().zip(&corners[1..]) {
        let parts = ((high - low).abs() * f64::from(STAIRS_IN_A_RAMP)).round().max(1.0);
        let stair = |part: f64| (from + (to - from).scaled(part / parts), low + (high - low) * (part + 0.5) / parts);
        stairs.extend((0..parts as u32).map(|part| stair(f64::from(part))));
    }
    stairs.push((span.end, after));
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
