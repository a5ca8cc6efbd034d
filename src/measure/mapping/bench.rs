//! How a bench is wired and set. It can be saved, so that its next capture is one step.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::capture::{CaptureFile, ImportOptions};
use crate::panel::{Panel, SignalId};
use crate::store::{self, Document, FileError, Position, Version, is_default};
use crate::time::Time;

/// A little more than one period of the slowest PWM or frame rate that panels take.
const USUAL_IDLE: Time = Time::ms(25);
/// Longer than bounce and ringing, and shorter than any limit of a power sequence.
const USUAL_GLITCH: Time = Time::us(100);
/// Keeps sums of settings far from the largest time.
const LONGEST_SETTING: Time = Time::ms(3_600_000);
const SCALES: RangeInclusive<f64> = 1e-6..=1e6;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Bench {
    version: Version,
    /// The id or file of the panel, for when none is named.
    #[serde(default, skip_serializing_if = "is_default")]
    pub panel: String,
    /// For every capture. A signal that is not listed maps itself by name.
    #[serde(default)]
    pub probes: Vec<Probe>,
    /// No low of this length is bridged on video or a PWM.
    #[serde(default = "usual_idle")]
    pub idle: Time,
    /// Shorter pulses are bounce or glitches.
    #[serde(default = "usual_glitch")]
    pub glitch: Time,
    /// For each file in turn. The last serves any further file.
    #[serde(default, skip_serializing_if = "is_default")]
    pub imports: Vec<ImportOptions>,
    /// Which files were recorded together. Files that are not listed are grouped by what they hold. Since version 2.
    #[serde(default, skip_serializing_if = "is_default")]
    pub captures: Vec<CaptureSetup>,
}

/// One capture: files on one time axis, and what holds only for them.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CaptureSetup {
    /// In a file, these are relative to the bench file's folder.
    pub files: Vec<PathBuf>,
    /// Each takes the place of the bench's probe for its signal. `#3` counts this capture's channels.
    #[serde(default, skip_serializing_if = "is_default")]
    pub probes: Vec<Probe>,
    /// This capture's cycles, counted from 1, in which only the supply is meant to come on.
    #[serde(default, skip_serializing_if = "is_default")]
    pub supply_only: Vec<usize>,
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

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum BenchError {
    #[error("the glitch time must be 0 or more, and the idle time longer than that and under an hour")]
    Times,
    #[error("the probe scale of {signal} must be a number such as 10 or 0.1, and not 0")]
    Scale { signal: String },
    #[error("the ramp of {signal} must be from 0 ms to an hour")]
    Ramp { signal: String },
    #[error("{panel} does not have this probe's signal: {hint}")]
    UnknownSignal { signal: String, panel: String, hint: String },
    #[error("a capture needs one file or more")]
    NoFiles,
}

impl BenchError {
    /// With the line of the bench file that it is about.
    pub fn in_file(self, path: &Path) -> FileError {
        let word = match &self {
            Self::Times => "glitch:".to_owned(),
            Self::NoFiles => "captures:".to_owned(),
            Self::Scale { signal } | Self::Ramp { signal } | Self::UnknownSignal { signal, .. } => {
                format!("\"{signal}\"")
            }
        };
        let text = store::read_text(path).unwrap_or_default();
        let position = text.find(&word).map(|offset| Position::of_offset(&text, offset));
        FileError { position, ..FileError::new(path, self) }
    }
}

fn usual_idle() -> Time {
    USUAL_IDLE
}

fn usual_glitch() -> Time {
    USUAL_GLITCH
}

impl Default for Bench {
    fn default() -> Self {
        Self {
            version: Version(1),
            panel: String::new(),
            probes: Vec::new(),
            idle: USUAL_IDLE,
            glitch: USUAL_GLITCH,
            imports: Vec::new(),
            captures: Vec::new(),
        }
    }
}

impl Document for Bench {
    const NAME: &str = "Bench";
    const VERSION: u32 = 2;
}

impl Probe {
    /// In place of a channel: the signal is not probed.
    pub const NONE: &str = "none";

    pub fn is_not_probed(&self) -> bool {
        self.channel.as_ref().is_some_and(|channel| channel.eq_ignore_ascii_case(Self::NONE))
    }

    pub fn is_for(&self, panel: &Panel, signal: SignalId) -> bool {
        panel.signal_named(&self.signal).is_ok_and(|named| named == signal)
    }

    /// The one in a list that counts for a signal.
    pub fn find<'a>(probes: &'a [Self], panel: &Panel, signal: SignalId) -> Option<&'a Self> {
        probes.iter().rfind(|probe| probe.is_for(panel, signal))
    }

    /// Puts this into a list, in place of what that has for the signal.
    pub fn replace_in(self, probes: &mut Vec<Self>, panel: &Panel, signal: SignalId) {
        probes.retain(|other| !other.is_for(panel, signal));
        probes.push(self);
    }
}

impl Bench {
    pub fn load(path: &Path) -> Result<Self, FileError> {
        let mut bench = Self::from_ron(&store::read_text(path)?, path)?;
        bench.check().map_err(|error| error.in_file(path))?;
        let folder = path.parent().unwrap_or(Path::new(""));
        for file in bench.captures.iter_mut().flat_map(|capture| &mut capture.files) {
            *file = folder.join(&file);
        }
        // A panel's file is looked for from the current folder first, and then beside the bench.
        let beside = folder.join(&bench.panel);
        if !Path::new(&bench.panel).exists() && beside.is_file() {
            bench.panel = beside.to_string_lossy().into_owned();
        }
        Ok(bench)
    }

    pub fn save(&self, path: &Path) -> Result<(), FileError> {
        let mut stored = self.clone();
        // Older releases can open a bench that has nothing newer in it.
        let fits_version_1 = self.captures.is_empty() && self.imports.iter().all(|file| file.skip_columns.is_empty());
        stored.version = Version(if fits_version_1 { 1 } else { Self::VERSION });
        for file in stored.captures.iter_mut().flat_map(|capture| &mut capture.files) {
            *file = store::relative_to_folder_of(path, file);
        }
        store::write(path, stored.to_ron(if self.captures.is_empty() { 2 } else { 4 }).as_bytes())
    }

    fn all_probes(&self) -> impl Iterator<Item = &Probe> {
        self.probes.iter().chain(self.captures.iter().flat_map(|capture| &capture.probes))
    }

    pub fn check(&self) -> Result<(), BenchError> {
        if self.glitch < Time::ZERO || self.idle <= self.glitch || self.idle > LONGEST_SETTING {
            return Err(BenchError::Times);
        }
        if self.captures.iter().any(|capture| capture.files.is_empty()) {
            return Err(BenchError::NoFiles);
        }
        for Probe { signal, scale, ramp, .. } in self.all_probes() {
            if scale.is_some_and(|scale| !SCALES.contains(&scale.abs())) {
                return Err(BenchError::Scale { signal: signal.clone() });
            }
            if ramp.is_some_and(|ramp| ramp < Time::ZERO || ramp > LONGEST_SETTING) {
                return Err(BenchError::Ramp { signal: signal.clone() });
            }
        }
        Ok(())
    }

    /// A probe with a misspelt signal would be dropped, and its scale and inversion with it.
    pub fn check_signals(&self, panel: &Panel) -> Result<(), BenchError> {
        for Probe { signal, .. } in self.all_probes() {
            if let Err(unknown) = panel.signal_named(signal) {
                let (signal, panel) = (signal.clone(), panel.name.clone());
                return Err(BenchError::UnknownSignal { signal, panel, hint: unknown.to_string() });
            }
        }
        Ok(())
    }

    /// Drops the probes of signals that this panel does not have, and returns their names.
    pub fn keep_signals_of(&mut self, panel: &Panel) -> Vec<String> {
        let mut dropped = Vec::new();
        for probes in std::iter::once(&mut self.probes).chain(self.captures.iter_mut().map(|it| &mut it.probes)) {
            let unknown = probes.extract_if(.., |probe| panel.signal_named(&probe.signal).is_err());
            dropped.extend(unknown.map(|probe| probe.signal));
        }
        dropped
    }

    /// The probe that serves every capture without one of its own.
    pub fn probe(&self, panel: &Panel, signal: SignalId) -> Probe {
        let blank = || Probe { signal: panel.signal(signal).name.clone(), ..Probe::default() };
        Probe::find(&self.probes, panel, signal).cloned().unwrap_or_else(blank)
    }

    /// Changes a signal's probe in every capture.
    pub fn change_probe(&mut self, panel: &Panel, signal: SignalId, change: impl Fn(&mut Probe)) {
        let mut probe = self.probe(panel, signal);
        change(&mut probe);
        probe.replace_in(&mut self.probes, panel, signal);
        for probe in self.captures.iter_mut().flat_map(|capture| &mut capture.probes) {
            if probe.is_for(panel, signal) {
                change(probe);
            }
        }
    }

    /// The capture that a file is in. If it is in none, it becomes one by itself.
    pub fn capture_with(&mut self, file: &Path) -> &mut CaptureSetup {
        let holds_it = |capture: &CaptureSetup| capture.files.iter().any(|other| store::is_same_file(other, file));
        let index = self.captures.iter().position(holds_it).unwrap_or(self.captures.len());
        if index == self.captures.len() {
            self.captures.push(CaptureSetup { files: vec![file.to_owned()], ..CaptureSetup::default() });
        }
        &mut self.captures[index]
    }

    /// Takes these files out of their captures, and makes one of them.
    pub fn make_capture_of(&mut self, files: &[PathBuf]) {
        let mut made = CaptureSetup { files: files.to_vec(), ..CaptureSetup::default() };
        for capture in &mut self.captures {
            capture.files.retain(|path| !files.iter().any(|file| store::is_same_file(path, file)));
            // The probes of a capture that moves as a whole go with it. Of two for one signal, the later counts.
            if capture.files.is_empty() {
                made.probes.splice(0..0, capture.probes.drain(..));
            }
        }
        self.captures.retain(|capture| !capture.files.is_empty());
        self.captures.push(made);
    }

    /// With every signal left to be found by its name.
    pub fn without_channels(&self) -> Self {
        let mut bench = self.clone();
        for probe in bench.probes.iter_mut().chain(bench.captures.iter_mut().flat_map(|it| &mut it.probes)) {
            probe.channel = None;
        }
        bench
    }

    pub fn remember_imports(&mut self, files: &[CaptureFile]) {
        let any_set = files.iter().any(|file| !is_default(&file.options));
        self.imports = files.iter().filter(|_| any_set).map(|file| file.options.clone()).collect();
    }

    /// The files of all its captures, in order.
    pub fn files(&self) -> Vec<PathBuf> {
        self.captures.iter().flat_map(|capture| capture.files.clone()).collect()
    }
}
