//! Reading a capture and judging it, both off the window's thread.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::app::state::{FilesBeingRead, Judged, Session, State};
use crate::app::views::dialogs::{Dialog, ImportDialog};
use crate::app::{Action, App, Failure, Tab};
use crate::capture::{self, Capture, CaptureError, CaptureFile, ImportOptions};
use crate::check::Report;
use crate::export::{Record, ReportFormat};
use crate::measure::Bench;
use crate::{store, verify};

impl App {
    /// Opens these files in place of the open ones.
    pub(super) fn read_paths(&mut self, paths: Vec<PathBuf>) -> Result<(), Failure> {
        // Another file's sample rate or scale would misread this one, so only a bench file's are reused.
        let mut imports = Vec::new();
        if self.state.bench_path.is_some() {
            self.state.start_bench(verify::bench_for_files(self.state.bench(), &paths)?);
            imports.clone_from(&self.state.bench().imports);
        }
        let file = |(at, path): (usize, PathBuf)| CaptureFile { path, options: ImportOptions::for_file(&imports, at) };
        self.read(paths.into_iter().enumerate().map(file).collect());
        Ok(())
    }

    /// The new files are captures of their own, or else they join the capture on show.
    pub(super) fn add_files(&mut self, paths: Vec<PathBuf>, join_shown: bool) {
        let Some(session) = &self.state.session else { return };
        let Some(judged) = &session.judged else { return };
        let mut files = session.files.clone();
        let is_new = |path: &PathBuf| !files.iter().any(|file| store::is_same_file(&file.path, path));
        let paths: Vec<PathBuf> = paths.into_iter().filter(is_new).collect();
        // The probes were moved for another capture, so it does not take over this one's mapping.
        let mut bench = verify::pinned(self.state.bench(), &session.capture, &judged.recordings);
        if let Some(shown) = judged.recordings.get(session.shown_capture()).filter(|_| join_shown) {
            bench.capture_with(&shown.setup.files[0]).files.extend(paths.clone());
        }
        self.state.start_bench(bench);
        files.extend(paths.into_iter().map(|path| CaptureFile { path, options: ImportOptions::default() }));
        self.read(files);
    }

    pub(super) fn read(&mut self, files: Vec<CaptureFile>) {
        self.cancel_reading();
        self.state.jobs += 1;
        let reading = FilesBeingRead::new(self.state.jobs, files.clone());
        let (job, progress) = (reading.job, reading.progress.clone());
        self.workers.spawn(move || Some(Action::HasRead(job, capture::read(&files, &progress))));
        (self.state.reading, self.state.tab) = (Some(reading), Tab::Capture);
        self.state.notice.clear();
    }

    pub(super) fn cancel_reading(&mut self) {
        self.state.reading.take().into_iter().for_each(|reading| reading.progress.cancel());
    }

    pub(super) fn has_read(&mut self, job: u64, outcome: Result<Capture, CaptureError>) -> Result<(), Failure> {
        let Some(reading) = self.state.reading.take_if(|reading| reading.job == job) else { return Ok(()) };
        let files = reading.files.clone();
        let capture = match outcome {
            Ok(capture) => Arc::new(capture),
            Err(error) if error.settings_may_help() => {
                let at = files.iter().position(|file| file.path == error.path()).unwrap_or(0);
                self.dialogs.push(Dialog::Import(ImportDialog::new(files, at, vec![error.to_string()])));
                return Ok(());
            }
            Err(error) => return Err(error.into()),
        };
        let paths: Vec<PathBuf> = files.iter().map(|file| file.path.clone()).collect();
        let was_open =
            |path: &PathBuf| self.state.session.iter().flat_map(|old| &old.files).any(|file| file.path == *path);
        let is_new: Vec<bool> = paths.iter().map(|path| !was_open(path)).collect();
        let keeps_all =
            self.state.session.as_ref().is_some_and(|old| old.files.iter().all(|file| paths.contains(&file.path)));
        if !keeps_all && is_new.contains(&true) {
            self.carry_bench_over(&capture);
        }
        // Earlier mappings may name channels that are gone now.
        self.state.start_bench(self.state.bench().clone());
        let unsure = (0..files.len()).find(|at| {
            let is_guessed = capture.sources.iter().any(|source| source.file == *at && source.guessed);
            is_new[*at] && is_guessed && store::is_default(&files[*at].options)
        });
        if let Some(at) = unsure {
            self.dialogs.push(Dialog::Import(ImportDialog::new(files.clone(), at, capture.warnings.clone())));
        }
        self.remember(&paths);
        let watched = Arc::downgrade(&capture);
        self.workers
            .spawn(move || reading.stamps.wait_for_change(&reading.files, &watched).then_some(Action::CaptureChanged));
        self.state.session =
            Some(Session { files, capture, judged: None, judging: None, cycle: 1, changed_on_disk: false });
        self.views.capture = Default::default();
        self.judge();
        Ok(())
    }

    /// A mapping made by hand serves the next capture only if that has the same channels.
    fn carry_bench_over(&mut self, new: &Capture) {
        let state = &mut self.state;
        let names = |capture: &Capture| capture.channels.iter().map(|channel| channel.name.clone()).collect::<Vec<_>>();
        let fits = state.bench().captures.is_empty()
            && state.session.as_ref().is_some_and(|old| names(&old.capture) == names(new));
        if state.bench_path.is_none() && !fits {
            state.start_bench(Bench::default());
        } else if *state.bench() != Bench::default() {
            state.notice = "The mapping of the last capture or bench is used. See Channels.".to_owned();
        }
    }

    pub(super) fn judge(&mut self) {
        let state = &mut self.state;
        let bench = state.bench().clone();
        let Some(session) = &mut state.session else { return };
        state.jobs += 1;
        session.judging = Some(state.jobs);
        let (job, plan, capture) = (state.jobs, state.open_plan.plan().clone(), session.capture.clone());
        self.workers.spawn(move || Some(Action::HasJudged(job, Box::new(Judged::new(&plan, &capture, &bench)))));
    }

    pub(super) fn has_judged(&mut self, job: u64, judged: Judged) {
        let Some(session) = self.state.session.as_mut().filter(|session| session.judging == Some(job)) else { return };
        let cycles_before = session.report().map(|report| report.cycles);
        // A capture that waits for its mapping to be confirmed needs the user first.
        let to_confirm = judged.proposals.iter().position(|proposals| !proposals.is_empty());
        (session.judged, session.judging) = (Some(Arc::new(judged)), None);
        if session.report().map(|report| report.cycles) != cycles_before {
            let first_cycle = |report: &Report| match (to_confirm, report.causes.first()) {
                (Some(capture), _) if report.captures.len() > 1 => report.captures[capture].cycles.start,
                (_, Some(cause)) if cause.status(report) == report.verdict => cause.cycle,
                _ => report.worst_cycle(),
            };
            session.cycle = session.report().map_or(1, first_cycle);
            self.views.capture.diagram.fit();
        }
    }

    pub(super) fn show_cycle(&mut self, cycle: usize) {
        if let Some(session) = &mut self.state.session {
            session.cycle = cycle.clamp(1, session.report().map_or(1, |report| report.cycles.max(1)));
            self.views.capture.diagram.fit();
        }
    }

    pub(super) fn save_bench(&mut self, path: &Path) -> Result<(), Failure> {
        let Some(session) = &self.state.session else { return Ok(()) };
        let Some(judged) = &session.judged else { return Ok(()) };
        let (bench, verification) = (self.state.bench(), session.verification());
        let mut saved =
            verify::bench_to_save(bench, &session.files, &session.capture, &judged.recordings, verification);
        saved.panel.clone_from(&judged.panel.id);
        saved.save(path)?;
        self.state.notice = format!("Saved {}", path.display());
        self.remember(&[path.to_owned()]);
        Ok(())
    }
}

impl State {
    /// Saves a report of the open capture, if it has a verdict.
    pub fn report_action(&self, format: ReportFormat) -> Option<Action> {
        let session = self.session.as_ref().filter(|session| session.judging.is_none())?;
        if session.changed_on_disk {
            // The report gives each file's hash, which would be that of other data.
            return Some(Action::Fail(
                "The capture's files have changed since they were read. Reload them first.".to_owned(),
            ));
        }
        let (judged, capture) = (session.judged.clone()?, session.capture.clone());
        let stem = session.files.first()?.path.file_stem()?.to_string_lossy();
        let then = Some(Box::new(Action::HasReported(judged.clone())));
        let content = move || {
            let verification = judged.verification.as_ref().map_err(Failure::new)?;
            Ok(Record::of_captures(&judged.panel, &capture, verification)?.write(format).into_bytes())
        };
        Some(Action::SaveAs(format!("{stem}-report.{}", format.extension()), Box::new(content), then))
    }
}
