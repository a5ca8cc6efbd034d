//! Opening and saving files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::app::action::{Chosen, FileContent, FileRequest};
use crate::app::state::OpenPlan;
use crate::app::state::examples::{self, Example, InputKind};
use crate::app::{Action, App, Failure, Tab, file_dialog};
use crate::datasheet::pdf;
use crate::display::edid;
use crate::display::picture;
use crate::firmware::read::is_configuration;
use crate::measure::Bench;
use crate::panel::Panel;
use crate::plan::Plan;
use crate::store;

/// What a file is, by its content. Files that come together are opened in this order, so that a capture is judged
/// against the panel and the bench that came with it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum FileKind {
    Panel,
    Plan,
    Bench,
    Edid,
    Picture,
    Datasheet,
    Board,
    Capture,
}

impl FileKind {
    fn of(path: &Path) -> Self {
        match store::kind_of(path) {
            Some("Panel") => Self::Panel,
            Some("Bench") => Self::Bench,
            _ if store::is_ron(path) => Self::Plan,
            _ if pdf::is_pdf(path) => Self::Datasheet,
            _ if is_configuration(path) => Self::Board,
            _ if picture::is_picture(path) => Self::Picture,
            _ if edid::is_edid(path) => Self::Edid,
            _ => Self::Capture,
        }
    }
}

impl App {
    pub(super) fn opening_replaces_the_plan(&self, path: &Path) -> bool {
        match FileKind::of(path) {
            FileKind::Panel | FileKind::Plan => true,
            FileKind::Bench => Bench::load(path).is_ok_and(|bench| matches!(self.other_panel_of(&bench), Ok(Some(_)))),
            _ => false,
        }
    }

    /// The bench's panel, unless that is the plan's. One that is missing is an error: no other may take its place.
    fn other_panel_of(&self, bench: &Bench) -> Result<Option<Arc<Panel>>, Failure> {
        let is_the_plans = |id: &str| id.eq_ignore_ascii_case(&self.state.panel().id);
        if bench.panel.is_empty() || is_the_plans(&bench.panel) {
            return Ok(None);
        }
        Ok(Some(self.state.library.find(&bench.panel)?).filter(|panel| !is_the_plans(&panel.id)))
    }

    pub(super) fn open(&mut self, paths: Vec<PathBuf>) -> Result<(), Failure> {
        let mut files: Vec<(FileKind, PathBuf)> = paths.into_iter().map(|path| (FileKind::of(&path), path)).collect();
        files.sort_by_key(|(kind, _)| *kind);
        let has_captures = files.iter().any(|(kind, _)| *kind == FileKind::Capture);
        let (mut boards, mut captures) = (Vec::new(), Vec::new());
        for (kind, path) in files {
            match kind {
                FileKind::Panel => {
                    let panel = Panel::load(&path)?;
                    self.start_plan(Arc::new(panel))?;
                }
                FileKind::Plan => {
                    self.set_open_plan(OpenPlan::new(Plan::load(&path)?, Some(path.clone())));
                    self.state.tab = Tab::Plan;
                }
                FileKind::Bench => self.open_bench(&path, has_captures)?,
                FileKind::Edid => self.open_edid(&path)?,
                FileKind::Picture => self.open_picture(path.clone())?,
                FileKind::Datasheet => {
                    self.open_dropped_pdf(path);
                    continue;
                }
                FileKind::Board => {
                    boards.push(path);
                    continue;
                }
                FileKind::Capture => {
                    captures.push(path);
                    continue;
                }
            }
            self.state.notice = format!("Opened {}", path.display());
            self.remember(&[path]);
        }
        if !boards.is_empty() {
            self.open_board(&boards)?;
        }
        if !captures.is_empty() {
            self.read_paths(captures)?;
        }
        Ok(())
    }

    /// Without `more_files_follow`, it opens the bench's own captures, or else applies it to the open ones.
    fn open_bench(&mut self, path: &Path, more_files_follow: bool) -> Result<(), Failure> {
        let bench = Bench::load(path)?;
        let other_panel = self.other_panel_of(&bench).map_err(|cause| store::FileError::new(path, cause))?;
        bench.check_signals(other_panel.as_ref().unwrap_or(self.state.panel())).map_err(|error| error.in_file(path))?;
        if let Some(panel) = other_panel {
            self.start_plan(panel)?;
        }
        let own_files = bench.files();
        self.state.start_bench(bench);
        self.state.bench_path = Some(path.to_owned());
        self.state.tab = Tab::Capture;
        let open_files = self.state.session.iter().flat_map(|session| &session.files).map(|file| file.path.clone());
        let paths = if own_files.is_empty() { open_files.collect() } else { own_files };
        if more_files_follow || paths.is_empty() {
            Ok(())
        } else if self.state.bench().imports.is_empty() && self.state.bench().captures.is_empty() {
            self.judge();
            Ok(())
        } else {
            self.read_paths(paths)
        }
    }

    pub(super) fn example_needs_its_panel(&self, example: &Example) -> bool {
        example.kind == InputKind::Capture && self.state.panel().id != examples::panel_id()
    }

    pub(super) fn open_example(&mut self, example: &Example) -> Result<(), Failure> {
        if self.example_needs_its_panel(example) {
            self.start_plan(self.state.library.find(&examples::panel_id())?)?;
        }
        let folder = match self.state.example_folder.take() {
            Some(folder) => folder,
            None => tempfile::tempdir().map_err(|cause| format!("There is no temporary folder: {cause}"))?,
        };
        let paths = example.write_into(self.state.example_folder.insert(folder).path())?;
        if example.kind == InputKind::Capture {
            self.state.start_bench(Bench::default());
            self.state.bench_path = None;
        }
        self.open(paths)
    }

    /// An example is not remembered, because its folder goes away with the window.
    pub(super) fn remember(&mut self, paths: &[PathBuf]) {
        if self.state.example_folder.as_ref().is_none_or(|folder| !paths.iter().any(|path| path.starts_with(folder))) {
            self.set_preferences(self.state.preferences.with_recent(paths));
            self.state.has_started = true;
        }
    }

    pub(super) fn last_folder(&self) -> Option<PathBuf> {
        let recent = self.state.preferences.recent.iter().flatten().filter_map(|path| path.parent());
        recent.map(Path::to_owned).find(|folder| folder.is_dir()).or(std::env::current_dir().ok())
    }

    pub(super) fn pick(&mut self, title: &str, file_name: Option<String>, chosen: Chosen) {
        let request = FileRequest { title: title.to_owned(), folder: self.last_folder(), file_name, chosen };
        if self.state.has_no_file_dialog {
            self.apply(Action::PickByPath(request))
        } else {
            file_dialog::ask(request, &self.workers)
        }
    }

    pub(super) fn pick_one_to_write(&mut self, name: String, then: impl FnOnce(PathBuf) -> Action + Send + 'static) {
        self.pick("Save as", Some(name), Box::new(|paths| then(paths.into_iter().next().unwrap_or_default())));
    }

    pub(super) fn save_plan(&mut self, path: Option<PathBuf>, then: Option<Box<Action>>) -> Result<(), Failure> {
        let Some(path) = path else {
            // A plan under the panel's own name would be taken for the panel's file.
            let suffix = if self.state.open_plan.path.is_some() { "" } else { "-plan" };
            self.pick_one_to_write(format!("{}{suffix}.ron", self.state.file_stem()), |path| {
                Action::SavePlan(Some(path), then)
            });
            return Ok(());
        };
        self.state
            .plan()
            .save(&path)
            .map_err(|error| Failure::new(format!("{error}\n\nThe plan is still open. Save it somewhere else.")))?;
        self.state.notice = format!("Saved {}.", path.display());
        self.state.open_plan.mark_saved(path.clone());
        self.remember(&[path]);
        if let Some(action) = then {
            self.apply(*action);
        }
        Ok(())
    }

    /// The file that this action would replace, if it has comments. They are the user's, and are not written again.
    pub(super) fn file_that_loses_comments(&self, action: &Action) -> Option<PathBuf> {
        let path = match action {
            Action::SavePlan(path, _) => path.clone()?,
            Action::SaveBench(path) => path.clone(),
            Action::SavePanel => {
                let panel = self.state.editing.as_ref()?.finished(&self.state.library).ok()?;
                self.state.library.path_for(&panel.id)?
            }
            _ => return None,
        };
        let has_comments = store::is_ron(&path) && store::read_text(&path).is_ok_and(|text| store::has_comments(&text));
        has_comments.then_some(path)
    }

    pub(super) fn keep_copy_and(&mut self, path: &Path, action: Action) -> Result<(), Failure> {
        let copy = store::keep_copy(path)?;
        self.carry_out(action)?;
        self.state.notice += &format!(" The old file is kept as {}.", store::file_name(&copy));
        Ok(())
    }

    pub(super) fn write(&mut self, path: PathBuf, content: FileContent, then: Option<Box<Action>>) {
        self.state.notice = format!("Writing {}…", path.display());
        self.workers.spawn(move || {
            let written = content().and_then(|bytes| Ok(store::write(&path, &bytes)?));
            Some(match written {
                Ok(()) => Action::HasWritten(path, then),
                Err(failure) => Action::fail(failure),
            })
        });
    }
}
