//! The open capture and what was made of it.

use std::fs;
use std::sync::{Arc, Weak};
use std::time::{Duration, SystemTime};

use crate::capture::{Capture, CaptureFile, Progress};
use crate::check::{self, Report, Spread};
use crate::measure::{self, Bench, Measurement, Proposal, Timeline};
use crate::panel::Panel;
use crate::plan::Plan;

/// Files that are being read.
pub struct Reading {
    pub job: u64,
    pub files: Vec<CaptureFile>,
    pub progress: Arc<Progress>,
    pub stamps: Stamps,
}

/// The size and the time of change of each file.
#[derive(PartialEq)]
pub struct Stamps(Vec<Option<(u64, SystemTime)>>);

impl Stamps {
    fn of(files: &[CaptureFile]) -> Self {
        let stamp =
            |file: &CaptureFile| fs::metadata(&file.path).and_then(|about| Ok((about.len(), about.modified()?))).ok();
        Self(files.iter().map(stamp).collect())
    }

    /// Returns true once the files have changed and then stood still, or false once the capture is closed.
    pub fn wait_for_change(self, files: &[CaptureFile], capture: &Weak<Capture>) -> bool {
        let mut last = Self::of(files);
        loop {
            std::thread::sleep(Duration::from_secs(1));
            let now = Self::of(files);
            if capture.strong_count() == 0 || (now != self && now == last && now.0.iter().all(Option::is_some)) {
                return capture.strong_count() > 0;
            }
            last = now;
        }
    }
}

impl Reading {
    pub fn new(job: u64, files: Vec<CaptureFile>) -> Self {
        Self { job, stamps: Stamps::of(&files), files, progress: Arc::default() }
    }
}

/// A capture against one panel, with one bench.
pub struct Judged {
    pub panel: Arc<Panel>,
    pub verdict: Result<(Measurement, Report), String>,
    pub spreads: Vec<Spread>,
    /// By signal.
    pub channels: Vec<Option<usize>>,
    pub proposals: Vec<Proposal>,
}

impl Judged {
    pub fn new(plan: &Plan, capture: &Capture, bench: &Bench) -> Self {
        let panel = plan.panel().clone();
        let verdict = measure::measure(&panel, capture, bench).map(|measurement| {
            let report = check::capture(&panel, &measurement);
            (measurement, report)
        });
        Self {
            spreads: verdict.as_ref().map(|(_, report)| report.spreads()).unwrap_or_default(),
            channels: bench.wire(&panel, capture).map(|wiring| wiring.channels).unwrap_or_default(),
            proposals: measure::propose(plan, capture, bench),
            verdict,
            panel,
        }
    }
}

pub struct Session {
    pub files: Vec<CaptureFile>,
    pub capture: Arc<Capture>,
    /// It stays on show while a newer one is worked out, unless the panel has changed.
    pub judged: Option<Arc<Judged>>,
    /// The job whose judgement is awaited.
    pub judging: Option<u64>,
    /// Counted from 1.
    pub cycle: usize,
    pub changed_on_disk: bool,
}

impl Session {
    pub fn verdict(&self) -> Option<&(Measurement, Report)> {
        self.judged.as_ref()?.verdict.as_ref().ok()
    }

    pub fn timeline(&self) -> Option<&Timeline> {
        self.verdict()?.0.cycles.get(self.cycle - 1)
    }
}
