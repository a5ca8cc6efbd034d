//! One capture's channels in, a [`Timeline`] for each power cycle out. Nothing here compares with a limit.
//!
//! Start at [`measure`]. `mapping` says which channel is which signal. `signal` picks the reader for each: `analog` for
//! volts, `logic` for toggles. `commands` finds commands, which `bus` decodes from SPI. `probe_faults` finds channels that cannot be trusted, and `cycles` cuts the signals at
//! the supply's on-periods.

mod analog;
pub mod assumed;
mod bus;
mod commands;
mod cycles;
mod hidden_ramps;
mod logic;
mod mapping;
mod probe_faults;
mod remarks;
mod second_channel;
mod signal;
mod track;

pub use mapping::{Bench, BenchError, CaptureSetup, MappingError, Probe, Proposal, Wiring, channel_reference, propose};

use rayon::prelude::*;

use crate::capture::{Capture, Trace};
use crate::panel::{Kind, Panel, Role, SignalId};
use crate::time::{Span, Time};
use crate::timeline::{Probing, Timeline};
use signal::MeasuredSignal;

/// Which channel showed a signal, and how.
#[derive(Debug, Clone, PartialEq)]
pub struct Connection {
    pub signal: SignalId,
    /// An index into [`Capture::channels`].
    pub channel: usize,
    /// Such as `CH1 (analog, inverted)`.
    pub in_words: String,
    /// The signed volts of its on level in the file, if it is analog and ever on.
    pub file_volts: Option<f64>,
    /// The same at the pin, after the probe's scale.
    pub volts: Option<f64>,
    pub invert: bool,
    pub probing: Probing,
    /// Shorter pulses are passed over.
    pub glitch: Time,
    /// For a rail on a logic input: the longest that its rise and its fall are taken to be.
    pub hidden_ramps: Option<[Time; 2]>,
    /// The user gave `hidden_ramps`.
    pub ramps_stated: bool,
    /// It is video that shows only as a level, so a clock that stops and keeps that level would not show.
    pub is_level_only: bool,
    /// It is video that shows as a swing, and a shorter stop of its clock would not show.
    pub shortest_stop: Option<Time>,
}

#[derive(Debug, Clone, Default)]
pub struct Measurement {
    pub cycles: Vec<Timeline>,
    pub connections: Vec<Connection>,
    pub warnings: Vec<String>,
}

/// Why a capture has no power cycle to judge.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum MeasureError {
    #[error("no channel is mapped to {supply}, the main supply. The channels are: {}.{}", channels.join(", "), notes.iter().map(|note| format!(" {note}")).collect::<String>())]
    SupplyNotMapped { supply: String, channels: Vec<String>, notes: Vec<String> },
    #[error(
        "there is no power cycle in this capture: {supply} (channel {channel}) never comes on. Check the mapping, the \
         probe and the trigger"
    )]
    SupplyNeverOn { supply: String, channel: String },
    #[error("no channel is mapped to any signal")]
    NothingMapped,
}

pub fn measure(panel: &Panel, capture: &Capture, wiring: &Wiring, bench: &Bench) -> Result<Measurement, MeasureError> {
    let read = |id: SignalId, supply: Option<&MeasuredSignal>| {
        let channel = &capture.channels[wiring.channels[id.0]?];
        let on = |channel| MeasuredSignal::new(panel, id, wiring.probes[id.0].clone(), channel, bench, supply);
        let mut measured = on(channel);
        // A slow analog channel cannot follow a signal that toggles.
        let is_steady = matches!(panel.signal(id).kind, Kind::Rail | Kind::Logic);
        if let Some(second) = wiring.second_channel(capture, id).filter(|_| is_steady) {
            measured.compare_with(&on(&capture.channels[second]));
        }
        Some(measured)
    };
    let supply = read(panel.supply(), None);
    check_supply(panel, capture, wiring, supply.as_ref())?;
    let ids: Vec<SignalId> = panel.signal_ids().collect();
    let mut signals: Vec<Option<MeasuredSignal>> =
        ids.into_par_iter().map(|id| if id == panel.supply() { None } else { read(id, supply.as_ref()) }).collect();
    signals[panel.supply().0] = supply;
    let commands = commands::find(panel, &mut signals);

    let recorded = signals.iter().flatten().map(|signal| signal.channel.span).reduce(Span::union);
    let cycles = cycles::timelines(panel, &signals, &commands, recorded.ok_or(MeasureError::NothingMapped)?);
    let mut measurement = Measurement { cycles, connections: Vec::new(), warnings: wiring.warnings.clone() };
    for (signal, channel) in signals.iter().zip(&wiring.channels) {
        if let (Some(signal), Some(channel)) = (signal, channel) {
            measurement.connections.push(connection(panel, signal, *channel));
            measurement.warnings.extend(signal.remarks.sentences(&panel.signal(signal.id).name));
        }
    }
    Ok(measurement)
}

/// A capture may lack the supply only if the user says so.
fn check_supply(
    panel: &Panel,
    capture: &Capture,
    wiring: &Wiring,
    measured: Option<&MeasuredSignal>,
) -> Result<(), MeasureError> {
    let supply = panel.signal(panel.supply()).name.clone();
    match measured {
        None if wiring.probes[panel.supply().0].is_not_probed() => Ok(()),
        None => Err(MeasureError::SupplyNotMapped {
            supply,
            channels: wiring
                .available
                .iter()
                .map(|channel| channel_reference(capture, &wiring.available, *channel))
                .collect(),
            notes: wiring.warnings.clone(),
        }),
        Some(measured) if measured.track.periods.is_empty() && !matches!(measured.probing, Probing::Faulty(_)) => {
            Err(MeasureError::SupplyNeverOn { supply, channel: measured.channel.name.clone() })
        }
        Some(_) => Ok(()),
    }
}

fn connection(panel: &Panel, signal: &MeasuredSignal, channel: usize) -> Connection {
    let probe = &signal.probe;
    let mut how = vec![if matches!(signal.channel.trace, Trace::Analog(_)) { "analog" } else { "logic" }.to_owned()];
    if probe.invert {
        how.push("inverted".to_owned());
    }
    if let Some(scale) = probe.scale {
        how.push(format!("x{scale}"));
    }
    Connection {
        signal: signal.id,
        channel,
        in_words: format!("{} ({})", signal.channel.name, how.join(", ")),
        file_volts: signal.level.map(|level| level / probe.scale.unwrap_or(1.0)),
        volts: signal.level,
        invert: probe.invert,
        probing: signal.probing,
        glitch: signal.glitch,
        hidden_ramps: signal.hidden_ramps,
        ramps_stated: probe.ramp.is_some(),
        shortest_stop: signal.shortest_stop,
        is_level_only: panel.signal(signal.id).role == Role::Video && !signal.shows_clock,
    }
}
