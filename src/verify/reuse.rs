//! A bench as it is saved after a check, and a saved bench fitted to new files.

use std::path::PathBuf;

use super::{Recording, Verification, pinned};
use crate::capture::{Capture, CaptureFile};
use crate::measure::Bench;
use crate::store::is_same_file;

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error(
    "this bench is for {expected} files, and {given} were given. Give one file for each of its own, in its order: {}",
    names.join(", ")
)]
pub struct ReuseError {
    expected: usize,
    given: usize,
    names: Vec<String>,
}

/// With every channel written down. A single capture's files are left out, unless something holds only for them.
pub fn bench_to_save(
    bench: &Bench,
    files: &[CaptureFile],
    read: &Capture,
    recordings: &[Recording],
    verification: Option<&Verification>,
) -> Bench {
    let mut saved = pinned(bench, read, recordings);
    for (recording, measurement) in recordings.iter().zip(verification.map_or(&[][..], |it| &it.measurements)).rev() {
        let cycles = (1..).zip(&measurement.cycles).filter(|(_, cycle)| cycle.supply_only);
        saved.capture_with(&recording.setup.files[0]).supply_only = cycles.map(|(number, _)| number).collect();
    }
    if let [only] = &mut saved.captures[..] {
        saved.probes = std::mem::take(&mut only.probes);
        let is_as_guessed = recordings[0].is_guessed || only.files.len() == 1;
        if only.supply_only.is_empty() && is_as_guessed {
            saved.captures.clear();
        }
    }
    // The import settings go by position, and a bench lists its files capture by capture.
    let mut in_order = files.to_vec();
    in_order.sort_by_key(|file| saved.files().iter().position(|path| *path == file.path));
    saved.remember_imports(&in_order);
    saved
}

/// The bench for these files. Its own files keep their captures, in any order. Other files take their places in turn.
pub fn bench_for_files(bench: &Bench, paths: &[PathBuf]) -> Result<Bench, ReuseError> {
    let (mut fitted, own) = (bench.clone(), bench.files());
    let place_of = |path: &PathBuf| own.iter().position(|other| is_same_file(path, other));
    if paths.iter().any(|path| place_of(path).is_some()) {
        if !bench.imports.is_empty() {
            let options = |path| place_of(path).and_then(|place| bench.imports.get(place)).cloned().unwrap_or_default();
            fitted.imports = paths.iter().map(options).collect();
        }
        return Ok(fitted);
    }
    if own.len() != paths.len() {
        if bench.captures.iter().any(|capture| !capture.probes.is_empty()) {
            let names = own.iter().map(|path| crate::store::file_name(path)).collect();
            return Err(ReuseError { expected: own.len(), given: paths.len(), names });
        }
        fitted.captures.clear();
    }
    let mut paths = paths.iter().cloned();
    for capture in &mut fitted.captures {
        capture.files = paths.by_ref().take(capture.files.len()).collect();
        // In another capture, that cycle could be a boot that stayed dark.
        capture.supply_only.clear();
    }
    Ok(fitted)
}
