//! The options of `check` that say how the board was probed, and which files were recorded together.

use std::error::Error;
use std::path::{Path, PathBuf};

use super::pair;
use crate::measure::{Bench, Probe};
use crate::panel::{Kind, Panel, SignalId};
use crate::time::Time;

#[derive(clap::Args)]
#[command(next_help_heading = "Probes and captures")]
pub struct BenchArgs {
    /// A signal's channel: its name, #3 for the third, or none. A ! before it inverts it. Write FILE:SIGNAL to set one
    /// capture only, here and in the next four options
    #[arg(long, value_name = "SIGNAL=CHANNEL", value_parser = pair::<String>)]
    map: Vec<(String, String)>,
    /// This signal is probed behind an inverter
    #[arg(long, value_name = "SIGNAL")]
    invert: Vec<String>,
    /// Multiply a signal's volts, for a probe that the instrument did not know of
    #[arg(long, value_name = "SIGNAL=10", value_parser = pair::<f64>)]
    probe: Vec<(String, f64)>,
    /// The longest rise or fall of a rail that is on a logic channel
    #[arg(long, value_name = "SIGNAL=TIME", value_parser = pair::<Time>)]
    ramp: Vec<(String, Time)>,
    /// Whether a steady high on this signal is a stopped clock [default: detected]
    #[arg(long, value_name = "SIGNAL=true|false", value_parser = pair::<bool>)]
    parks_high: Vec<(String, bool)>,
    /// Video or PWM is always off after a low this long. Shorter lows are bridged if they are its own pauses
    /// [default: 25ms]
    #[arg(long, value_name = "TIME")]
    idle: Option<Time>,
    /// Shorter pulses are bounce or glitches [default: 100us]
    #[arg(long, value_name = "TIME")]
    glitch: Option<Time>,
    /// Only the supply is meant to come on in these cycles, as for an EDID read
    #[arg(long, value_name = "CYCLE,...", value_delimiter = ',')]
    pub supply_only: Vec<usize>,
    /// Each file is a capture of its own, unless --together names it
    #[arg(long)]
    separate: bool,
    /// These files were recorded together, on one time axis. May be given more than once
    #[arg(long, value_name = "FILE,FILE")]
    together: Vec<String>,
    /// Use a saved mapping and import settings. Other options override it
    #[arg(long, value_name = "BENCH.ron")]
    pub bench: Option<PathBuf>,
    /// Save the mapping, the import settings, and which files make up each capture
    #[arg(long, value_name = "BENCH.ron")]
    pub save_bench: Option<PathBuf>,
}

#[derive(Debug, thiserror::Error)]
enum OptionError {
    #[error("--ramp is for rails, and {0} is not one")]
    RampOfStep(String),
    #[error("{0} is not one of the capture files")]
    NoSuchFile(String),
    #[error("{0} fits several of the capture files; give its whole path")]
    SeveralFiles(String),
    #[error("--together names {0} twice")]
    InTwoCaptures(String),
}

/// What one option says of one signal.
#[derive(Clone, Copy)]
enum Setting<'a> {
    Channel(&'a str),
    Invert,
    Scale(f64),
    Ramp(Time),
    ParksHigh(bool),
}

impl Setting<'_> {
    fn apply(self, probe: &mut Probe) {
        match self {
            Self::Channel(channel) => {
                probe.invert = channel.starts_with('!');
                probe.channel = Some(channel.strip_prefix('!').unwrap_or(channel).to_owned());
            }
            Self::Invert => probe.invert = true,
            Self::Scale(scale) => probe.scale = Some(scale),
            Self::Ramp(ramp) => probe.ramp = Some(ramp),
            Self::ParksHigh(parks) => probe.parks_high = Some(parks),
        }
    }
}

/// A setting with its signal, and the file whose capture it is for.
struct Change<'a> {
    file: Option<&'a Path>,
    signal: SignalId,
    setting: Setting<'a>,
}

impl BenchArgs {
    fn changes<'a>(&'a self, panel: &Panel, paths: &'a [PathBuf]) -> Result<Vec<Change<'a>>, Box<dyn Error>> {
        let mut settings: Vec<(&str, Setting)> = Vec::new();
        settings.extend(self.map.iter().map(|(name, channel)| (name.as_str(), Setting::Channel(channel))));
        settings.extend(self.invert.iter().map(|name| (name.as_str(), Setting::Invert)));
        settings.extend(self.probe.iter().map(|(name, scale)| (name.as_str(), Setting::Scale(*scale))));
        settings.extend(self.ramp.iter().map(|(name, ramp)| (name.as_str(), Setting::Ramp(*ramp))));
        settings.extend(self.parks_high.iter().map(|(name, parks)| (name.as_str(), Setting::ParksHigh(*parks))));
        let mut changes = Vec::new();
        for (target, setting) in settings {
            // A signal's own name may hold a colon.
            let (file, name) = match target.rsplit_once(':').filter(|_| panel.signal_named(target).is_err()) {
                Some((file, name)) => (Some(file_named(file, paths)?), name),
                None => (None, target),
            };
            let signal = panel.signal_named(name)?;
            if matches!(setting, Setting::Ramp(_)) && panel.signal(signal).kind != Kind::Rail {
                return Err(OptionError::RampOfStep(name.to_owned()).into());
            }
            changes.push(Change { file, signal, setting });
        }
        Ok(changes)
    }

    pub fn apply(&self, bench: &mut Bench, panel: &Panel, paths: &[PathBuf]) -> Result<(), Box<dyn Error>> {
        bench.idle = self.idle.unwrap_or(bench.idle);
        bench.glitch = self.glitch.unwrap_or(bench.glitch);
        for files in self.groups(paths)? {
            bench.make_capture_of(&files);
        }
        for Change { signal, setting, .. } in self.changes(panel, paths)?.into_iter().filter(|it| it.file.is_none()) {
            bench.change_probe(panel, signal, |probe| setting.apply(probe));
        }
        self.apply_to_files(bench, panel, paths)
    }

    /// The captures that `--together` and `--separate` ask for.
    fn groups(&self, paths: &[PathBuf]) -> Result<Vec<Vec<PathBuf>>, OptionError> {
        let (mut groups, mut left) = (Vec::new(), paths.to_vec());
        for names in &self.together {
            let mut group = Vec::new();
            for name in names.split(',') {
                let path = file_named(name, paths)?;
                let place = left.iter().position(|other| other == path);
                group.push(left.remove(place.ok_or_else(|| OptionError::InTwoCaptures(name.to_owned()))?));
            }
            groups.push(group);
        }
        if self.separate {
            groups.extend(left.into_iter().map(|path| vec![path]));
        }
        Ok(groups)
    }

    /// Options that name a file are for the capture that it is in. Unless it has been grouped, that is the file alone.
    fn apply_to_files(&self, bench: &mut Bench, panel: &Panel, paths: &[PathBuf]) -> Result<(), Box<dyn Error>> {
        for Change { file, signal, setting } in self.changes(panel, paths)? {
            let Some(file) = file else { continue };
            let shared = bench.probe(panel, signal);
            let probes = &mut bench.capture_with(file).probes;
            let mut probe = Probe::find(probes, panel, signal).cloned().unwrap_or(shared);
            setting.apply(&mut probe);
            probe.replace_in(probes, panel, signal);
        }
        Ok(())
    }
}

/// A file may be named as it was given, or by the end of its path.
fn file_named<'a>(name: &str, paths: &'a [PathBuf]) -> Result<&'a Path, OptionError> {
    let ending: Vec<&PathBuf> = paths.iter().filter(|path| path.ends_with(name)).collect();
    match (paths.iter().find(|path| *path == Path::new(name)), &ending[..]) {
        (Some(path), _) | (None, &[path]) => Ok(path),
        (None, []) => Err(OptionError::NoSuchFile(name.to_owned())),
        (None, _) => Err(OptionError::SeveralFiles(name.to_owned())),
    }
}
