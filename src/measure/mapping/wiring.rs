//! A bench's probes, applied to the channels of one capture.

use super::{Bench, Probe};
use crate::capture::{Capture, Trace};
use crate::panel::{Kind, Panel, SignalId};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Wiring {
    /// The capture's channels. Every channel here is an index into [`Capture::channels`].
    pub available: Vec<usize>,
    /// By [`SignalId`].
    pub channels: Vec<Option<usize>>,
    /// By [`SignalId`].
    pub probes: Vec<Probe>,
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum MappingError {
    #[error("there is no channel #{number}; the capture has #1 to #{count}")]
    NoSuchNumber { number: usize, count: usize },
    #[error("there is no channel `{name}`; the capture has: {}", names.join(", "))]
    NoSuchName { name: String, names: Vec<String> },
    #[error("channels {} have the same name; choose one by its number", numbers.join(" and "))]
    SameName { numbers: Vec<String> },
}

impl Wiring {
    /// For the capture that these sources make up. `own_probes` come before the bench's.
    pub fn new(
        panel: &Panel,
        files: &Capture,
        sources: &[usize],
        bench: &Bench,
        own_probes: &[Probe],
    ) -> Result<Self, MappingError> {
        let all: Vec<usize> = (0..files.channels.len()).collect();
        let available = all.iter().copied().filter(|at| sources.contains(&files.channels[*at].source)).collect();
        let mut wiring = Self { available, ..Self::default() };
        for signal in panel.signal_ids() {
            let own = Probe::find(own_probes, panel, signal);
            let probe = own.cloned().unwrap_or_else(|| bench.probe(panel, signal));
            let kind = panel.signal(signal).kind;
            let channel = match probe.channel.as_deref().filter(|_| !probe.is_not_probed()) {
                None => None,
                Some(reference) if own.is_some() => Some(find(files, &wiring.available, reference, kind)?),
                Some(reference) => wiring.find_for_all_captures(files, &all, bench, reference, kind)?,
            };
            wiring.channels.push(channel);
            wiring.probes.push(probe);
        }
        wiring.map_by_name(panel, files);
        wiring.drop_shared_markers(panel);
        wiring.warn_of_shared_channels(panel);
        Ok(wiring)
    }

    /// A reference that serves every capture need not fit each one. Its number counts the channels of all files.
    fn find_for_all_captures(
        &self,
        files: &Capture,
        all: &[usize],
        bench: &Bench,
        reference: &str,
        kind: Kind,
    ) -> Result<Option<usize>, MappingError> {
        if number_in(reference).is_some() {
            let channel = find(files, all, reference, kind)?;
            return Ok(if self.available.contains(&channel) {
                Some(channel)
            } else {
                self.twin_of(files, bench, channel)
            });
        }
        match (named(files, &self.available, reference).is_empty(), named(files, all, reference).is_empty()) {
            (true, false) => Ok(None),
            (true, true) => find(files, all, reference, kind).map(Some),
            (false, _) => find(files, &self.available, reference, kind).map(Some),
        }
    }

    /// The same input of the instrument in this capture, unless the bench gives that to another signal.
    fn twin_of(&self, files: &Capture, bench: &Bench, channel: usize) -> Option<usize> {
        let (channels, original) = (&files.channels, &files.channels[channel]);
        let of_source = |source: usize| channels.iter().filter(move |other| other.source == source).count();
        let place = |at: usize| channels[..at].iter().filter(|other| other.source == channels[at].source).count();
        let file_of = |at: usize| files.sources[channels[at].source].file;
        let taken: Vec<usize> = bench.probes.iter().filter_map(|probe| number_in(probe.channel.as_deref()?)).collect();
        let is_twin = |at: &usize| {
            let other = &channels[*at];
            // Files of one channel each often give all their channels one name.
            let name_tells = of_source(other.source) > 1 || file_of(*at) == file_of(channel);
            other.name == original.name && name_tells && is_analog(files, *at) == is_analog(files, channel)
        };
        let twins = self.available.iter().copied().filter(is_twin).filter(|at| !taken.contains(&(at + 1)));
        twins.min_by_key(|at| (file_of(*at) != file_of(channel), place(*at) != place(channel)))
    }

    fn map_by_name(&mut self, panel: &Panel, files: &Capture) {
        let is_open = |id: &SignalId| self.channels[id.0].is_none() && !self.probes[id.0].is_not_probed();
        let open: Vec<SignalId> = panel.signal_ids().filter(is_open).collect();
        // A signal's own name comes before any other signal's alias.
        let own_names = open.iter().map(|id| (*id, &panel.signal(*id).name));
        let aliases = open.iter().flat_map(|id| panel.signal(*id).aliases.iter().map(|alias| (*id, alias)));
        let mut settled = Vec::new();
        for (signal, name) in own_names.chain(aliases) {
            let fits =
                |at: &usize| plain(&files.channels[*at].name) == plain(name) && !self.channels.contains(&Some(*at));
            let found: Vec<usize> = self.available.iter().copied().filter(fits).collect();
            if found.is_empty() || settled.contains(&signal) {
                continue;
            }
            settled.push(signal);
            match best_for(files, &found, panel.signal(signal).kind) {
                Ok(channel) => self.channels[signal.0] = Some(channel),
                Err(cause) => self.warnings.push(format!("{} is not mapped: {cause}.", panel.signal(signal).name)),
            }
        }
    }

    /// Each pulse on a shared GPIO would count for all of its commands.
    fn drop_shared_markers(&mut self, panel: &Panel) {
        let markers: Vec<(SignalId, usize)> =
            panel.commands().filter_map(|id| Some((id, self.channels[id.0]?))).collect();
        for (id, channel) in &markers {
            if markers.iter().any(|(other, others_channel)| other != id && others_channel == channel) {
                self.channels[id.0] = None;
                let name = &panel.signal(*id).name;
                self.warnings
                    .push(format!("{name} is not mapped: it shares its channel, and each command needs its own."));
            }
        }
    }

    fn warn_of_shared_channels(&mut self, panel: &Panel) {
        for (at, channel) in self.channels.iter().enumerate().filter(|(_, channel)| channel.is_some()) {
            if let Some(first) = self.channels[..at].iter().position(|other| other == channel) {
                let (a, b) = (&panel.signals[first].name, &panel.signals[at].name);
                self.warnings.push(format!("{a} and {b} are mapped to the same channel."));
            }
        }
    }

    /// The probes with every channel written down, also those that were found by name. Blank ones are left out.
    pub fn spelled_out(&self, files: &Capture) -> Vec<Probe> {
        let mut probes = Vec::new();
        for (probe, channel) in self.probes.iter().zip(&self.channels) {
            let reference = channel.map(|channel| channel_reference(files, &self.available, channel));
            let probe = Probe {
                channel: reference.or(probe.channel.clone().filter(|_| probe.is_not_probed())),
                ..probe.clone()
            };
            if probe != (Probe { signal: probe.signal.clone(), ..Probe::default() }) {
                probes.push(probe);
            }
        }
        probes
    }

    /// A free channel that has the name of a signal's own, and holds the pin the other way: as logic, or as analog.
    pub fn second_channel(&self, files: &Capture, signal: SignalId) -> Option<usize> {
        let own = self.channels[signal.0]?;
        let is_second = |other: &usize| {
            plain(&files.channels[*other].name) == plain(&files.channels[own].name)
                && is_analog(files, *other) != is_analog(files, own)
                && !self.channels.contains(&Some(*other))
        };
        self.available.iter().copied().find(is_second)
    }

    /// Each mapped signal, and whether its channel is analog.
    pub fn held_signals(&self, files: &Capture) -> Vec<(SignalId, bool)> {
        let mapped = self.channels.iter().enumerate();
        mapped.filter_map(|(at, channel)| Some((SignalId(at), is_analog(files, (*channel)?)))).collect()
    }
}

/// What a probe calls one channel of `among`: its name, or its number there where the name would not find it.
pub fn channel_reference(files: &Capture, among: &[usize], channel: usize) -> String {
    let name = &files.channels[channel].name;
    let with_this_name = among.iter().filter(|other| plain(&files.channels[**other].name) == plain(name)).count();
    let is_reserved = name.starts_with(['#', '!']) || name.eq_ignore_ascii_case(Probe::NONE);
    let number = among.iter().position(|other| *other == channel).unwrap_or(channel) + 1;
    if with_this_name == 1 && !is_reserved { name.clone() } else { format!("#{number}") }
}

fn number_in(reference: &str) -> Option<usize> {
    reference.strip_prefix('#')?.parse().ok()
}

fn is_analog(files: &Capture, channel: usize) -> bool {
    matches!(files.channels[channel].trace, Trace::Analog(_))
}

fn find(files: &Capture, among: &[usize], reference: &str, kind: Kind) -> Result<usize, MappingError> {
    if let Some(number) = number_in(reference) {
        let channel = number.checked_sub(1).and_then(|index| among.get(index));
        return channel.copied().ok_or(MappingError::NoSuchNumber { number, count: among.len() });
    }
    let found = named(files, among, reference);
    if found.is_empty() {
        let names = among.iter().map(|at| files.channels[*at].name.clone()).collect();
        return Err(MappingError::NoSuchName { name: reference.to_owned(), names });
    }
    best_for(files, &found, kind)
}

/// The channels with exactly this name, or else with a like one.
fn named(files: &Capture, among: &[usize], name: &str) -> Vec<usize> {
    // The label as the file has it, such as `CH1 (V)`.
    let is_unit = |rest: &str| {
        ["v", "mv", "volt", "volts"].contains(&rest.trim_start_matches("in").trim_matches(['(', ')', '[', ']']))
    };
    let tests: [&dyn Fn(&str) -> bool; 3] = [&|other| other == name, &|other| plain(other) == plain(name), &|other| {
        plain(name).strip_prefix(&plain(other)).is_some_and(is_unit)
    }];
    let passing = |test: &&dyn Fn(&str) -> bool| -> Vec<usize> {
        among.iter().copied().filter(|at| test(&files.channels[*at].name)).collect()
    };
    tests.iter().map(passing).find(|found| !found.is_empty()).unwrap_or_default()
}

/// Of a pin recorded both ways, a rail takes the analog trace, which shows its ramps, and others the faster one.
fn best_for(files: &Capture, found: &[usize], kind: Kind) -> Result<usize, MappingError> {
    let suited: Vec<usize> = found.iter().copied().filter(|at| is_analog(files, *at) == (kind == Kind::Rail)).collect();
    match (found, suited.as_slice()) {
        ([only], _) | (_, [only]) => Ok(*only),
        _ => Err(MappingError::SameName { numbers: found.iter().map(|at| format!("#{}", at + 1)).collect() }),
    }
}

/// A name without letter case, separators, or what says how it was recorded: `-Analog`, or SPICE's `v(..)`.
fn plain(name: &str) -> String {
    let name = name.trim().to_lowercase();
    let stem = ["-analog", "-digital"].iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(&name);
    let stem = stem.strip_prefix("v(").and_then(|node| node.strip_suffix(')')).unwrap_or(stem);
    stem.chars().filter(|c| !c.is_whitespace() && !"_-".contains(*c)).collect()
}
