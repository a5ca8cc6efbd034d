//! What a report on captures says besides its results: warnings, assumptions, and what was not checked.

use super::Recording;
use crate::capture::Capture;
use crate::check::{Report, listed};
use crate::measure::{Bench, Connection, Measurement, assumed};
use crate::panel::{Edge, Kind, Level, Panel, Role, Signal, SignalId};
use crate::store::is_default;
use crate::timeline::Probing;

pub fn add(
    report: &mut Report,
    panel: &Panel,
    files: &Capture,
    recordings: &[Recording],
    measurements: &[Measurement],
    bench: &Bench,
) {
    let mut warnings = files.warnings.clone();
    for (recording, measurement) in recordings.iter().zip(measurements) {
        warnings.extend(files.overlap_warnings(&recording.sources));
        let prefix = if recordings.len() > 1 { format!("{}: ", recording.name) } else { String::new() };
        warnings.extend(measurement.warnings.iter().map(|warning| format!("{prefix}{warning}")));
    }
    report.warnings.splice(0..0, warnings);

    let probed = Probed { panel, connections: measurements.iter().flat_map(|it| &it.connections).collect() };
    report.assumptions.extend(about_grouping(recordings));
    report.assumptions.extend(probed.assumptions(bench));
    if let Some((time, signal)) = probed.connections.iter().filter_map(|it| Some((it.shortest_stop?, it.signal))).max()
    {
        let (name, time) = (&panel.signal(signal).name, time.significant(2));
        report
            .not_checked
            .push(format!("A stop of the clock of {name} that is shorter than {time}: that takes faster sampling."));
    }
    report.not_checked.extend(probed.not_checked());
}

fn about_grouping(recordings: &[Recording]) -> Vec<String> {
    let mut sentences = Vec::new();
    if recordings.len() > 1 {
        sentences.push(format!(
            "The {} captures are of one board with one firmware. Each has its own time axis, and no interval joins two.",
            recordings.len()
        ));
    }
    for Recording { name, sources, is_guessed, .. } in recordings {
        let why = if *is_guessed {
            "If they were not recorded together, judge them apart (--separate)."
        } else {
            "You said so."
        };
        if sources.len() > 1 {
            sentences.push(format!("{name} share one time axis. {why}"));
        }
    }
    sentences
}

/// How the signals were probed, over all captures.
struct Probed<'a> {
    panel: &'a Panel,
    connections: Vec<&'a Connection>,
}

impl Probed<'_> {
    /// The names of the signals for which `wanted` holds, given their connections.
    fn names(&self, wanted: impl Fn(&Signal, &[&Connection]) -> bool) -> Option<String> {
        let is_wanted = |id: &_| {
            let own: Vec<&Connection> = self.connections.iter().copied().filter(|it| it.signal == *id).collect();
            wanted(self.panel.signal(*id), &own)
        };
        let names: Vec<&str> =
            self.panel.signal_ids().filter(is_wanted).map(|id| self.panel.signal(id).name.as_str()).collect();
        (!names.is_empty()).then(|| listed(&names))
    }

    fn assumptions(&self, bench: &Bench) -> Vec<String> {
        let mut sentences = Vec::new();
        for connection in &self.connections {
            let Some([rise, fall]) = connection.hidden_ramps else { continue };
            let stated = if connection.ramps_stated { ", as you stated" } else { "" };
            let sentence = format!(
                "{} is on a logic channel, which hides its ramps. It is taken to rise within {rise} and fall within \
                 {fall}{stated}, and the channel to switch between its 10 % and 90 % points.",
                self.panel.signal(connection.signal).name
            );
            if !sentences.contains(&sentence) {
                sentences.push(sentence);
            }
        }
        let lacks = |limit: fn(&Signal) -> Option<f64>| {
            self.names(|signal, own| assumed::is_logic_input(signal) && limit(signal).is_none() && shows_volts(own))
        };
        if let Some(names) = lacks(|signal| signal.logic.low_max) {
            let volts = assumed::LOW_MAX_VOLTS;
            sentences.push(format!("The panel gives no low limit for {names}. Low is taken to be up to {volts} V."));
        }
        if let Some(names) = lacks(|signal| signal.logic.high_min) {
            sentences.push(format!(
                "The panel gives no high limit for {names}. High is taken to begin at {} V, or at 70 % of a lower level.",
                assumed::HIGH_MIN_VOLTS
            ));
        }
        if let Some(names) = self.names(|signal, own| signal.kind == Kind::Activity && !own.is_empty()) {
            sentences.push(format!(
                "On {names}, a low is bridged if it is like the signal's own pauses, and shorter than {}.",
                bench.idle
            ));
        }
        sentences.push(format!("Pulses shorter than {} are bounce or glitches.", bench.glitch));
        for Connection { signal, glitch, .. } in &self.connections {
            let signal = self.panel.signal(*signal);
            let sentence =
                format!("On {}, that is {glitch}: half of the shortest pulse that the panel takes.", signal.name);
            if signal.kind == Kind::Logic && *glitch != bench.glitch && !sentences.contains(&sentence) {
                sentences.push(sentence);
            }
        }
        sentences.extend(self.about_rows());
        sentences
    }

    /// How edges and limits that no trace shows directly were found.
    fn about_rows(&self) -> Vec<String> {
        let panel = self.panel;
        let mut sentences = Vec::new();
        let is_ramp_end = |edge: &Edge| matches!(edge.level, Some(Level::FOOT | Level::TOP));
        if panel.edges().iter().any(is_ramp_end) {
            sentences.push(
                "A ramp's 0 % and 100 % are where it would end if it went on straight from 2 % before its end. With noise, \
                 that is from 5 % or 10 %, and the range is wider."
                    .to_owned(),
            );
        }
        if panel.has_counted_limits() {
            sentences.push(
                "A minimum in frames or clocks is timed by the slowest video that the panel allows, and a maximum by the fastest."
                    .to_owned(),
            );
        }
        let reads_at_level = |signal: &Signal| {
            panel.edge_ids().any(|id| panel.signal(panel.edge(id).signal) == signal && !panel.levels_on(id).is_empty())
        };
        let is_step = |signal: &Signal, own: &[&Connection]| match signal.kind {
            Kind::Logic => own.iter().any(|connection| connection.volts.is_none() || connection.invert),
            kind => kind == Kind::Activity && !own.is_empty(),
        };
        if let Some(names) = self.names(|signal, own| is_step(signal, own) && reads_at_level(signal)) {
            sentences.push(format!("Rows read {names} at a level. Its edges are taken to pass all levels at once."));
        }
        if self.is_decoded() && panel.spi().and_then(|bus| bus.select).is_some_and(|select| !self.is_probed(select)) {
            sentences.push("Chip select is not probed, so the panel is taken to be selected all the time.".to_owned());
        }
        if let Some(names) =
            self.names(|signal, own| signal.kind == Kind::Command && !own.is_empty() && !self.is_on_bus(signal))
        {
            sentences.push(format!(
                "For {names}, the GPIO rises just as the command is sent. Commands with no GPIO are not seen."
            ));
        }
        sentences
    }

    fn is_probed(&self, signal: SignalId) -> bool {
        self.connections.iter().any(|connection| connection.signal == signal)
    }

    fn is_decoded(&self) -> bool {
        self.panel.spi().is_some_and(|bus| [bus.clock, bus.data, bus.dc].into_iter().all(|line| self.is_probed(line)))
    }

    /// Whether it is a command that is decoded, and so needs no channel of its own.
    fn is_on_bus(&self, signal: &Signal) -> bool {
        signal.code.is_some() && self.is_decoded()
    }

    fn not_checked(&self) -> Vec<String> {
        let has_volts = |signal: &Signal| signal.kind == Kind::Rail || assumed::is_logic_input(signal);
        let has_range = |signal: &Signal| match signal.kind {
            Kind::Rail => signal.volts.min.or(signal.volts.max).is_some(),
            _ => signal.logic.high_min.or(signal.logic.high_max).is_some(),
        };
        let topics = [
            (
                self.names(|signal, own| own.is_empty() && signal.kind != Kind::Event && !self.is_on_bus(signal)),
                "",
                ": not probed.",
            ),
            (
                self.names(|signal, own| has_volts(signal) && !own.is_empty() && !shows_volts(own)),
                "The voltage of ",
                ": that takes an analog channel on the pin, with the whole trace on the screen.",
            ),
            (
                self.names(|signal, own| has_volts(signal) && shows_volts(own) && !has_range(signal)),
                "The voltage of ",
                " while on: the panel's file gives no range.",
            ),
            (
                self.names(|signal, own| signal.role == Role::Dimming && is_default(&signal.pwm) && !own.is_empty()),
                "The frequency and duty of ",
                ": the panel's file gives no range.",
            ),
            (
                self.names(|signal, _| signal.volts.ripple.is_some()),
                "The ripple of ",
                ": a probe's own noise is often larger, so too much of it is only a warning.",
            ),
            (
                self.names(|_, own| own.iter().any(|connection| connection.is_level_only)),
                "Whether the clock of ",
                " runs: the channel shows only a level, and a stopped clock may keep it.",
            ),
            (self.names(|signal, _| signal.role == Role::Video), "The pixels and the video timing on ", "."),
        ];
        topics.into_iter().filter_map(|(names, before, after)| Some(format!("{before}{}{after}", names?))).collect()
    }
}

fn shows_volts(connections: &[&Connection]) -> bool {
    connections.iter().any(|connection| connection.probing == Probing::Volts)
}
