//! Reading a capture and judging it, both off the window's thread.

use std::path::PathBuf;
use std::sync::Arc;

use crate::app::state::examples::{self, EXAMPLES};
use crate::app::state::{Judged, Reading, Session, State};
use crate::app::views::dialogs::{Dialog, ImportDialog};
use crate::app::{Action, App, Failure, Tab};
use crate::capture::{self, Capture, CaptureError, CaptureFile, ImportOptions};
use crate::export::{self, ReportFormat};
use crate::measure::Bench;
use crate::store::{self, Document as _};

impl App {
    pub(super) fn open_example(&mut self, index: usize) -> Result<(), Failure> {
        if self.state.panel().id != examples::panel_id() {
            self.start_plan(self.state.library.find(&examples::panel_id())?)?;
        }
        let folder = match &self.state.example_folder {
            Some(folder) => folder,
            None => self
                .state
                .example_folder
                .insert(tempfile::tempdir().map_err(|cause| format!("There is no temporary folder: {cause}"))?),
        };
        let paths = EXAMPLES[index].write_into(folder.path())?;
        (self.state.bench, self.state.bench_path) = (Bench::default(), None);
        self.read_paths(paths);
        Ok(())
    }

    pub(super) fn read_paths(&mut self, paths: Vec<PathBuf>) {
        // Another file's sample rate or scale would misread this one, so only a bench file's are reused.
        let saved = if self.state.bench_path.is_some() { self.state.bench.imports.as_slice() } else { &[] };
        let file = |(at, path): (usize, PathBuf)| CaptureFile { path, options: ImportOptions::for_file(saved, at) };
        self.read(paths.into_iter().enumerate().map(file).collect());
    }

    pub(super) fn pick_files_to_add(&mut self, mut files: Vec<CaptureFile>) {
        let chosen = move |paths: Vec<PathBuf>| {
            files.extend(paths.into_iter().map(|path| CaptureFile { path, options: ImportOptions::default() }));
            Action::Read(files)
        };
        self.pick("Add a file to the capture", None, Box::new(chosen));
    }

    pub(super) fn read(&mut self, files: Vec<CaptureFile>) {
        self.cancel_reading();
        self.state.jobs += 1;
        let reading = Reading::new(self.state.jobs, files.clone());
        let (job, progress) = (reading.job, reading.progress.clone());
        self.workers.spawn(move || {
            let outcome = capture::read(&files, &progress);
            Some(Action::HasRead(job, files, outcome))
        });
        (self.state.reading, self.state.tab) = (Some(reading), Tab::Capture);
        self.state.notice.clear();
    }

    pub(super) fn cancel_reading(&mut self) {
        self.state.reading.take().into_iter().for_each(|reading| reading.progress.cancel());
    }

    pub(super) fn has_read(
        &mut self,
        job: u64,
        files: Vec<CaptureFile>,
        outcome: Result<Capture, CaptureError>,
    ) -> Result<(), Failure> {
        let Some(reading) = self.state.reading.take_if(|reading| reading.job == job) else { return Ok(()) };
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
        let same_files =
            self.state.session.as_ref().is_some_and(|old| old.files.iter().all(|file| paths.contains(&file.path)));
        if !same_files {
            self.carry_bench_over(&capture);
        }
        let unsure = (0..files.len()).find(|at| {
            capture.sources.iter().any(|s| s.file == *at && s.guessed) && store::is_default(&files[*at].options)
        });
        if let Some(at) = unsure.filter(|_| !same_files) {
            self.dialogs.push(Dialog::Import(ImportDialog::new(files.clone(), at, capture.warnings.clone())));
        }
        if self.state.example_folder.as_ref().is_none_or(|folder| !paths.iter().any(|path| path.starts_with(folder))) {
            self.remember(&paths);
        }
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
        if state.bench_path.is_none() && state.session.as_ref().is_none_or(|old| names(&old.capture) != names(new)) {
            state.bench = Bench::default();
        } else if state.bench != Bench::default() {
            state.notice = "The mapping of the last capture or bench is used. See Channels.".to_owned();
        }
    }

    pub(super) fn judge(&mut self) {
        let state = &mut self.state;
        let Some(session) = &mut state.session else { return };
        state.jobs += 1;
        session.judging = Some(state.jobs);
        let (job, plan, capture, bench) =
            (state.jobs, state.open_plan.plan().clone(), session.capture.clone(), state.bench.clone());
        self.workers.spawn(move || Some(Action::HasJudged(job, Box::new(Judged::new(&plan, &capture, &bench)))));
    }

    pub(super) fn has_judged(&mut self, job: u64, judged: Judged) {
        let Some(session) = self.state.session.as_mut().filter(|session| session.judging == Some(job)) else { return };
        let before = session.verdict().map(|(_, report)| report.cycles);
        (session.judged, session.judging) = (Some(Arc::new(judged)), None);
        let now = session.verdict().map(|(_, report)| (report.cycles, report.worst_cycle()));
        if now.map(|(cycles, _)| cycles) != before {
            session.cycle = now.map_or(1, |(_, worst)| worst);
            self.views.capture.diagram.fit();
        }
    }

    pub(super) fn show_cycle(&mut self, cycle: usize) {
        if let Some(session) = &mut self.state.session {
            session.cycle = cycle.clamp(1, session.verdict().map_or(1, |(_, report)| report.cycles.max(1)));
            self.views.capture.diagram.fit();
        }
    }

    pub(super) fn save_bench(&mut self) -> Result<(), Failure> {
        let Some(session) = &self.state.session else { return Ok(()) };
        let mut bench = self.state.bench.spelled_out(self.state.panel(), &session.capture)?;
        bench.remember_imports(&session.files);
        self.apply(Action::SaveAs("bench.ron".to_owned(), Box::new(move || Ok(bench.to_ron(2).into_bytes()))));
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
        let content = move || {
            let (measurement, report) = judged.verdict.as_ref().map_err(Failure::new)?;
            let text = export::capture_report(&judged.panel, &capture, measurement, report, format);
            Ok(text?.into_bytes())
        };
        Some(Action::SaveAs(format!("{stem}-report.{}", format.extension()), Box::new(content)))
    }
}
