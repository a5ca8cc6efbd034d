//! Commands in a capture: the wires of 4-wire SPI in, each command's byte and time out.
//!
//! `spi` is the decoder, and knows no panel. This file gives it the panel's wires, and the times at which the panel
//! listens. A command that a GPIO marks needs no decoding, and is read in `measure::signal`.

mod spi;
#[cfg(test)]
mod tests;

pub use spi::Decoded;

use super::analog::{LogicInput, Voltage};
use super::assumed;
use super::signal::MeasuredSignal;
use crate::capture::{DigitalTrace, Trace};
use crate::panel::{Direction, Kind, LogicLevels, Panel, SignalId};
use crate::time::{Span, Time};
use spi::{Bus, Wire};

/// `signals` are by [`SignalId`]. `None` unless the panel has SPI, and its clock, data and D/C are all probed.
pub fn decode(panel: &Panel, signals: &[Option<MeasuredSignal>]) -> Option<Decoded> {
    let lines = panel.spi()?;
    let probed = |id: SignalId| signals[id.0].as_ref();
    let (clock, data, dc) = (probed(lines.clock)?, probed(lines.data)?, probed(lines.dc)?);
    let select = lines.select.and_then(probed);
    let [clock_toggles, data_toggles, dc_toggles] = [clock, data, dc].map(toggles_from_volts);
    let select_toggles = select.and_then(toggles_from_volts);
    let bus = Bus {
        clock: wire(clock, &clock_toggles)?,
        data: wire(data, &data_toggles)?,
        dc: wire(dc, &dc_toggles)?,
        select: select.and_then(|select| wire(select, &select_toggles)),
    };
    Some(bus.decode(&listening(panel, signals)))
}

/// `None` for a logic channel, which has its toggles already.
fn toggles_from_volts(signal: &MeasuredSignal) -> Option<DigitalTrace> {
    let Trace::Analog(trace) = &signal.channel.trace else { return None };
    let voltage = Voltage { trace, gain: signal.probe.scale.unwrap_or(1.0) };
    Some(LogicInput::new(voltage, LogicLevels::default(), assumed::LOW_MAX_VOLTS).toggles())
}

fn wire<'a>(signal: &MeasuredSignal<'a>, from_volts: &'a Option<DigitalTrace>) -> Option<Wire<'a>> {
    let trace = match &signal.channel.trace {
        Trace::Digital(trace) => trace,
        Trace::Analog(_) => from_volts.as_ref()?,
    };
    Some(Wire { channel: signal.channel, trace, invert: signal.probe.invert })
}

/// When the panel has its supply and is not held in reset, as far as those are probed. It ignores the bus otherwise.
fn listening(panel: &Panel, signals: &[Option<MeasuredSignal>]) -> Vec<Span> {
    let mut spans = vec![Span::new(-Time::LIMIT, Time::LIMIT)];
    for (signal, state) in [(panel.supply(), Direction::On)].into_iter().chain(reset_pins(panel)) {
        let Some(measured) = signals[signal.0].as_ref().filter(|measured| measured.is_trusted()) else { continue };
        let periods = measured.track.periods.iter().map(|period| &period.edges);
        let on: Vec<Span> = periods
            .map(|period| {
                let (start, end) =
                    (period.on.bounds.low.unwrap_or(-Time::LIMIT), period.off.bounds.high.unwrap_or(Time::LIMIT));
                Span::new(period.on.time.unwrap_or(start), period.off.time.unwrap_or(end))
            })
            .collect();
        spans = common_parts(&spans, &if state == Direction::On { on } else { gaps_between(&on) });
    }
    spans
}

/// The pins that a row puts before any command, each with the state in which it lets the panel run.
fn reset_pins(panel: &Panel) -> impl Iterator<Item = (SignalId, Direction)> {
    let starts = panel.parameter_ids().filter(|id| panel.ends_at_any_command(*id));
    let edges = starts.map(|id| panel.edge(panel.interval(id).from));
    edges.filter(|edge| panel.signal(edge.signal).kind == Kind::Logic).map(|edge| (edge.signal, edge.direction))
}

fn gaps_between(spans: &[Span]) -> Vec<Span> {
    let starts = [-Time::LIMIT].into_iter().chain(spans.iter().map(|span| span.end));
    let ends = spans.iter().map(|span| span.start).chain([Time::LIMIT]);
    starts.zip(ends).filter(|(start, end)| start < end).map(|(start, end)| Span::new(start, end)).collect()
}

/// Both lists are in order, and so is the result.
fn common_parts(first: &[Span], second: &[Span]) -> Vec<Span> {
    let mut parts = Vec::new();
    for span in first {
        for other in super::track::touching(second, *span, |other| *other) {
            parts.push(Span::new(span.start.max(other.start), span.end.min(other.end)));
        }
    }
    parts
}
