//! The open capture and what was made of it.

use std::fs;
use std::sync::{Arc, Weak};
use std::time::{Duration, SystemTime};

use crate::capture::{Capture, CaptureFile, Progress};
use crate::check::{Happening, NextCapture, Report, Spread};
use crate::measure::{self, Bench, Proposal};
use crate::panel::Panel;
use crate::plan::Plan;
use crate::timeline::Timeline;
use crate::verify::{self, Recording, Verification, VerifyError};

/// Files that are being read.
pub struct FilesBeingRead {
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

impl FilesBeingRead {
    pub fn new(job: u64, files: Vec<CaptureFile>) -> Self {
        Self { job, stamps: Stamps::of(&files), files, progress: Arc::default() }
    }
}

/// The open files against one panel, with one bench.
pub struct Judged {
    pub panel: Arc<Panel>,
    /// The captures that the files make up.
    pub recordings: Vec<Recording>,
    /// By capture.
    pub proposals: Vec<Vec<Proposal>>,
    pub verification: Result<Verification, VerifyError>,
    // These follow from the report. They are kept so that no frame has to work them out.
    pub spreads: Vec<Spread>,
    pub happenings: Vec<Happening>,
    pub next_capture: Option<NextCapture>,
}

impl Judged {
    pub fn new(plan: &Plan, read: &Capture, bench: &Bench) -> Self {
        let panel = plan.panel().timed_for_captures();
        let (recordings, verification) = match verify::recordings(&panel, read, bench) {
            Ok(recordings) => {
                let verification = Verification::new(&panel, read, &recordings, bench, &[]);
                (recordings, verification)
            }
            // The user needs the list of channels to mend the mapping.
            Err(error) => (verify::recordings(&panel, read, &bench.without_channels()).unwrap_or_default(), Err(error)),
        };
        let report = verification.as_ref().ok().map(|verification| &verification.report);
        Self {
            proposals: recordings.iter().map(|it| measure::propose(plan, read, &it.wiring, bench)).collect(),
            spreads: report.map(Report::spreads).unwrap_or_default(),
            happenings: report.map(Report::happenings).unwrap_or_default(),
            next_capture: report.and_then(|report| report.next_capture(&panel)),
            recordings,
            verification,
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
    /// Counted from 1, through all captures.
    pub cycle: usize,
    pub changed_on_disk: bool,
}

impl Session {
    pub fn verification(&self) -> Option<&Verification> {
        self.judged.as_ref()?.verification.as_ref().ok()
    }

    pub fn report(&self) -> Option<&Report> {
        Some(&self.verification()?.report)
    }

    pub fn timeline(&self) -> Option<&Timeline> {
        self.verification()?.timeline(self.cycle)
    }

    /// An index into the recordings: the capture of the cycle on show, or the one that keeps a verdict from being given.
    pub fn shown_capture(&self) -> usize {
        match self.judged.as_ref().map(|judged| &judged.verification) {
            Some(Ok(verification)) => verification.report.capture_of(self.cycle),
            Some(Err(VerifyError::Measure { capture, .. })) => *capture,
            _ => 0,
        }
    }
}
