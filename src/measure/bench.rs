//! How a bench is wired and set. It can be saved, so that its next capture is one step.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::capture::{Capture, CaptureFile, ImportOptions, Trace};
use crate::panel::{Kind, Panel, SignalId};
use crate::store::{self, Document, FileError, Version, is_default};
use crate::time::Time;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Bench {
    version: Version,
    /// The id or file of the panel, for when none is named.
    #[serde(default, skip_serializing_if = "is_default")]
    pub panel: String,
    /// A signal that is not listed maps itself by name.
    #[serde(default)]
    pub probes: Vec<Probe>,
    /// An activity signal is off once it has been low for this long.
    #[serde(default = "usual_idle")]
    pub idle: Time,
    /// Shorter pulses are bounce or glitches.
    #[serde(default = "usual_glitch")]
    pub glitch: Time,
    /// For each file in turn. The last serves any further file.
    #[serde(default, skip_serializing_if = "is_default")]
    pub imports: Vec<ImportOptions>,
}

fn usual_idle() -> Time {
    Time::ms(25)
}

fn usual_glitch() -> Time {
    Time::us(100)
}

impl Default for Bench {
    fn default() -> Self {
        let (idle, glitch) = (usual_idle(), usual_glitch());
        Self { version: Version(Self::VERSION), panel: String::new(), probes: vec![], idle, glitch, imports: vec![] }
    }
}

impl Document for Bench {
    const NAME: &str = "Bench";
    const VERSION: u32 = 1;
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Probe {
    pub signal: String,
    /// A channel's name, or `#3` for the third, or [`Probe::NONE`]. Left out, it is found by name.
    #[serde(default, skip_serializing_if = "is_default")]
    pub channel: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub invert: bool,
    /// Volts at the pin for each volt in the file.
    #[serde(default, skip_serializing_if = "is_default")]
    pub scale: Option<f64>,
    /// The longest that a rail on a logic input takes between 10 % and 90 %.
    #[serde(default, skip_serializing_if = "is_default")]
    pub ramp: Option<Time>,
    /// Whether a steady high is a stopped clock. Left out, it is detected.
    #[serde(default, skip_serializing_if = "is_default")]
    pub parks_high: Option<bool>,
}

impl Probe {
    /// In place of a channel: the signal is not probed.
    pub const NONE: &str = "none";
}

/// Which channel shows each signal.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Wiring {
    /// By [`SignalId`], as indices into [`Capture::channels`].
    pub channels: Vec<Option<usize>>,
    pub warnings: Vec<String>,
}

impl Bench {
    pub fn load(path: &Path) -> Result<Self, FileError> {
        let bench = Self::from_ron(&store::read_text(path)?, path)?;
        bench.check().map_err(|cause| FileError::new(path, cause))?;
        Ok(bench)
    }

    pub fn save(&self, path: &Path) -> Result<(), FileError> {
        store::write(path, self.to_ron(2).as_bytes())
    }

    pub fn check(&self) -> Result<(), String> {
        let hour = Time::SECOND * 3600;
        if self.glitch < Time::ZERO || self.idle <= self.glitch || self.idle > hour {
            return Err(
                "the glitch time must be 0 or more, and the idle time longer than that and under an hour".to_owned()
            );
        }
        for Probe { signal, scale, ramp, .. } in &self.probes {
            if scale.is_some_and(|scale| !(1e-6..=1e6).contains(&scale.abs())) {
                return Err(format!("the probe scale of {signal} must be a number such as 10 or 0.1, and not 0"));
            }
            if ramp.is_some_and(|ramp| ramp < Time::ZERO || ramp > hour) {
                return Err(format!("the ramp of {signal} must be from 0 ms to an hour"));
            }
        }
        Ok(())
    }

    pub fn probe(&self, panel: &Panel, signal: SignalId) -> Probe {
        let listed = self.probes.iter().rfind(|probe| panel.signal_named(&probe.signal) == Ok(signal));
        listed.cloned().unwrap_or_else(|| Probe { signal: panel.signal(signal).name.clone(), ..Probe::default() })
    }

    pub fn change_probe(&mut self, panel: &Panel, signal: SignalId, change: impl FnOnce(&mut Probe)) {
        let mut probe = self.probe(panel, signal);
        change(&mut probe);
        self.probes.retain(|other| panel.signal_named(&other.signal) != Ok(signal));
        self.probes.push(probe);
    }

    pub fn remember_imports(&mut self, files: &[CaptureFile]) {
        let any_set = files.iter().any(|file| !is_default(&file.options));
        self.imports = files.iter().filter(|_| any_set).map(|file| file.options.clone()).collect();
    }

    /// With every channel that was found by name written down, so that the file shows the whole mapping.
    pub fn spelled_out(&self, panel: &Panel, capture: &Capture) -> Result<Self, String> {
        let mut bench = Self { panel: panel.id.clone(), ..self.clone() };
        for (signal, channel) in panel.signal_ids().zip(self.wire(panel, capture)?.channels) {
            if let Some(channel) = channel {
                bench.change_probe(panel, signal, |probe| probe.channel = Some(channel_reference(capture, channel)));
            }
        }
        Ok(bench)
    }

    pub fn wire(&self, panel: &Panel, capture: &Capture) -> Result<Wiring, String> {
        let mut wiring = Wiring { channels: vec![None; panel.signals.len()], warnings: Vec::new() };
        let mut open = Vec::new();
        for signal in panel.signal_ids() {
            match self.probe(panel, signal).channel {
                None => open.push(signal),
                Some(name) if name.eq_ignore_ascii_case(Probe::NONE) => {}
                Some(name) => {
                    wiring.channels[signal.0] = Some(channel_named(capture, &name, panel.signal(signal).kind)?)
                }
            }
        }
        let names: Vec<String> = capture.channels.iter().map(|channel| plain(&channel.name)).collect();
        // A signal's own name comes before any other signal's alias.
        let own_names = open.iter().map(|id| (*id, &panel.signal(*id).name));
        let aliases = open.iter().flat_map(|id| panel.signal(*id).aliases.iter().map(|alias| (*id, alias)));
        let mut settled = Vec::new();
        for (signal, name) in own_names.chain(aliases) {
            let free = |at: &usize| names[*at] == plain(name) && !wiring.channels.contains(&Some(*at));
            let found: Vec<usize> = (0..names.len()).filter(free).collect();
            if found.is_empty() || settled.contains(&signal) {
                continue;
            }
            settled.push(signal);
            match best_for(capture, &found, panel.signal(signal).kind) {
                Ok(channel) => wiring.channels[signal.0] = Some(channel),
                Err(cause) => wiring.warnings.push(format!("{} is not mapped: {cause}.", panel.signal(signal).name)),
            }
        }
        for (at, channel) in wiring.channels.iter().enumerate().filter(|(_, channel)| channel.is_some()) {
            if let Some(first) = wiring.channels[..at].iter().position(|other| other == channel) {
                let (a, b) = (&panel.signals[first].name, &panel.signals[at].name);
                wiring.warnings.push(format!("{a} and {b} are mapped to the same channel."));
            }
        }
        Ok(wiring)
    }
}

/// What a probe calls this channel: its name, or its number where the name would not find it.
pub fn channel_reference(capture: &Capture, channel: usize) -> String {
    let name = &capture.channels[channel].name;
    let twins = capture.channels.iter().filter(|other| plain(&other.name) == plain(name)).count();
    let reserved = name.starts_with(['#', '!']) || name.eq_ignore_ascii_case(Probe::NONE);
    if twins == 1 && !reserved { name.clone() } else { format!("#{}", channel + 1) }
}

fn channel_named(capture: &Capture, name: &str, kind: Kind) -> Result<usize, String> {
    let count = capture.channels.len();
    if let Some(number) = name.strip_prefix('#').and_then(|number| number.parse::<usize>().ok()) {
        let index = number.checked_sub(1).filter(|index| *index < count);
        return index.ok_or_else(|| format!("there is no channel {name}; the capture has #1 to #{count}"));
    }
    let matching = |same: &dyn Fn(&str) -> bool| (0..count).filter(|at| same(&capture.channels[*at].name)).collect();
    let mut found: Vec<usize> = matching(&|other| other == name);
    if found.is_empty() {
        found = matching(&|other| plain(other) == plain(name));
    }
    if found.is_empty() {
        // The label as the file has it, such as `CH1 (V)`.
        let is_unit = |rest: &str| {
            ["v", "mv", "volt", "volts"].contains(&rest.trim_start_matches("in").trim_matches(['(', ')', '[', ']']))
        };
        found = matching(&|other| plain(name).strip_prefix(&plain(other)).is_some_and(is_unit));
    }
    if found.is_empty() {
        let names: Vec<&str> = capture.channels.iter().map(|channel| channel.name.as_str()).collect();
        return Err(format!("there is no channel `{name}`; the capture has: {}", names.join(", ")));
    }
    best_for(capture, &found, kind)
}

/// Of a pin recorded both ways, a rail takes the analog trace, which shows its ramps, and others the faster one.
fn best_for(capture: &Capture, found: &[usize], kind: Kind) -> Result<usize, String> {
    let suits = |at: &&usize| matches!(capture.channels[**at].trace, Trace::Analog(_)) == (kind == Kind::Rail);
    let suited: Vec<usize> = found.iter().filter(suits).copied().collect();
    match (found, suited.as_slice()) {
        ([only], _) | (_, [only]) => Ok(*only),
        _ => {
            let numbers: Vec<String> = found.iter().map(|at| format!("#{}", at + 1)).collect();
            Err(format!("channels {} have the same name; choose one by its number", numbers.join(" and ")))
        }
    }
}

/// A name without letter case, separators, or the suffix that says how it was recorded.
fn plain(name: &str) -> String {
    let name = name.trim().to_lowercase();
    let stem = ["-analog", "-digital"].iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(&name);
    stem.chars().filter(|c| !c.is_whitespace() && !"_-".contains(*c)).collect()
}
