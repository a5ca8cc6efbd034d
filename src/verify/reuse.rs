//! A bench as it is saved after a check, and a saved bench fitted to new files.

use std::path::PathBuf;

use super::{Recording, Verification, pinned};
use crate::capture::{Capture, CaptureFile, ImportOptions};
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

/// The bench for these files. Its own files keep their captures, in any order. Other files take the places of those
/// that are not given, in turn.
pub fn bench_for_files(bench: &Bench, paths: &[PathBuf]) -> Result<Bench, ReuseError> {
    let (mut fitted, own) = (bench.clone(), bench.files());
    if own.is_empty() {
        return Ok(fitted);
    }
    let is_among = |path: &PathBuf, others: &[PathBuf]| others.iter().any(|other| is_same_file(path, other));
    let new: Vec<&PathBuf> = paths.iter().filter(|path| !is_among(path, &own)).collect();
    let left_out = own.iter().filter(|path| !is_among(path, paths)).count();
    let takes_places = new.len() == left_out;
    if !takes_places && !new.is_empty() && left_out > 0 && bench.captures.iter().any(|it| !it.probes.is_empty()) {
        let names = own.iter().map(|path| crate::store::file_name(path)).collect();
        return Err(ReuseError { expected: own.len(), given: paths.len(), names });
    }
    let mut new = new.into_iter().filter(|_| takes_places);
    for capture in &mut fitted.captures {
        for file in capture.files.iter_mut().filter(|file| !is_among(file, paths)) {
            if let Some(other) = new.next() {
                file.clone_from(other);
                // In another capture, that cycle could be a boot that stayed dark.
                capture.supply_only.clear();
            }
        }
    }
    if !bench.imports.is_empty() {
        let listed = fitted.files();
        let place_of = |path: &PathBuf| listed.iter().position(|other| is_same_file(path, other));
        let options =
            |path| place_of(path).map(|place| ImportOptions::for_file(&bench.imports, place)).unwrap_or_default();
        fitted.imports = paths.iter().map(options).collect();
    }
    Ok(fitted)
}
