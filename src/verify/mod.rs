//! Files, a panel and a bench in, a report out. The command line and the window both check captures through here.
//!
//! Start at [`Verification::new`]. `grouping` decides which files were recorded together. Each such capture is wired and
//! measured by itself, and `check` judges them all as one board. `notes` says what was assumed and what was left out.
//! `board` does the same for a board's configuration.

pub mod board;
mod editing;
mod grouping;
mod notes;
mod reuse;

pub use editing::{pinned, with_file_moved, with_probes};
pub use grouping::{Recording, recordings};
pub use reuse::{bench_for_files, bench_to_save};

use crate::capture::Capture;
use crate::check::{self, Report};
use crate::measure::{self, Bench, BenchError, MappingError, MeasureError, Measurement};
use crate::panel::Panel;
use crate::timeline::Timeline;

/// The outcome of checking one board.
#[derive(Debug, Clone)]
pub struct Verification {
    /// By capture, as [`Report::captures`] is.
    pub measurements: Vec<Measurement>,
    pub report: Report,
}

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum VerifyError {
    #[error(transparent)]
    Bench(#[from] BenchError),
    #[error("{files}: {cause}")]
    Mapping { files: String, cause: MappingError },
    /// `capture` is an index into the recordings.
    #[error("{files}: {cause}")]
    Measure { capture: usize, files: String, cause: MeasureError },
    #[error("there is no cycle {cycle} to be supply-only; the cycles are 1 to {count}")]
    NoSuchCycle { cycle: usize, count: usize },
}

impl Verification {
    /// `supply_only` adds cycles to those that the recordings name. They are counted through all captures.
    pub fn new(
        panel: &Panel,
        files: &Capture,
        recordings: &[Recording],
        bench: &Bench,
        supply_only: &[usize],
    ) -> Result<Self, VerifyError> {
        // A plan's panel has its frames timed by the plan's mode, which the board may not keep to.
        let panel = &panel.timed_for(None);
        let mut measurements = Vec::new();
        for (capture, recording) in recordings.iter().enumerate() {
            let measured = measure::measure(panel, files, &recording.wiring, bench);
            measurements.push(measured.map_err(|cause| VerifyError::Measure {
                capture,
                files: recording.name.clone(),
                cause,
            })?);
        }
        let refused = mark_supply_only(panel, &mut measurements, recordings, supply_only)?;
        let named = recordings.iter().zip(&measurements).map(|(it, measured)| (it.name.clone(), &measured.cycles[..]));
        let mut report = check::judge_captures(panel, &named.collect::<Vec<_>>());
        notes::add(&mut report, panel, files, recordings, &measurements, bench);
        for cycle in refused {
            report.warnings.push(format!("Cycle {cycle} is not a supply-only cycle, so all its rows are judged."));
        }
        Ok(Self { measurements, report })
    }

    /// The capture that holds a cycle.
    pub fn measurement_of(&self, cycle: usize) -> Option<&Measurement> {
        self.measurements.get(self.report.capture_of(cycle))
    }

    pub fn timeline(&self, cycle: usize) -> Option<&Timeline> {
        let first = self.report.captures.get(self.report.capture_of(cycle))?.cycles.start;
        self.measurement_of(cycle)?.cycles.get(cycle.checked_sub(first)?)
    }
}

/// Returns the cycles that were named, but in which more than the supply comes on. Those are judged in full.
fn mark_supply_only(
    panel: &Panel,
    measurements: &mut [Measurement],
    recordings: &[Recording],
    through_all: &[usize],
) -> Result<Vec<usize>, VerifyError> {
    let (mut named, mut before) = (through_all.to_vec(), 0);
    for (measurement, recording) in measurements.iter().zip(recordings) {
        let count = measurement.cycles.len();
        if let Some(cycle) = recording.setup.supply_only.iter().find(|cycle| !(1..=count).contains(cycle)) {
            return Err(VerifyError::NoSuchCycle { cycle: *cycle, count });
        }
        named.extend(recording.setup.supply_only.iter().map(|cycle| before + cycle));
        before += count;
    }
    let mut timelines: Vec<&mut Timeline> = measurements.iter_mut().flat_map(|it| &mut it.cycles).collect();
    let mut refused = Vec::new();
    for cycle in named {
        let timeline = cycle.checked_sub(1).and_then(|index| timelines.get_mut(index));
        let timeline = timeline.ok_or(VerifyError::NoSuchCycle { cycle, count: before })?;
        timeline.supply_only = check::has_only_the_supply(panel, timeline);
        if !timeline.supply_only {
            refused.push(cycle);
        }
    }
    Ok(refused)
}
