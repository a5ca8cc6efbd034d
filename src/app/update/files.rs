//! Opening and saving files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::app::action::{Chosen, Content};
use crate::app::picker::{self, Request};
use crate::app::state::Document;
use crate::app::views::pixels::picture;
use crate::app::{Action, App, Tab};
use crate::display::edid;
use crate::measure::Bench;
use crate::panel::Panel;
use crate::plan::Plan;
use crate::store;

/// What a file is, by its first lines. The order is the one in which they are opened.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Panel,
    Plan,
    Bench,
    Edid,
    Picture,
    Capture,
}

impl Kind {
    fn of(path: &Path) -> Self {
        match store::kind_of(path) {
            Some("Panel") => Self::Panel,
            Some("Bench") => Self::Bench,
            _ if store::is_ron(path) => Self::Plan,
            _ if picture::is_picture(path) => Self::Picture,
            _ if edid::is_edid(path) => Self::Edid,
            _ => Self::Capture,
        }
    }
}

impl App {
    pub(super) fn opening_replaces_the_plan(&self, path: &Path) -> bool {
        match Kind::of(path) {
            Kind::Panel | Kind::Plan => true,
            Kind::Bench => Bench::load(path).is_ok_and(|bench| self.other_panel_of(&bench).is_some()),
            _ => false,
        }
    }

    fn other_panel_of(&self, bench: &Bench) -> Option<Arc<Panel>> {
        self.state.library.find(&bench.panel).ok().filter(|panel| panel.id != self.state.panel().id)
    }

    pub(super) fn open(&mut self, paths: Vec<PathBuf>) -> Result<(), String> {
        let mut files: Vec<(Kind, PathBuf)> = paths.into_iter().map(|path| (Kind::of(&path), path)).collect();
        files.sort_by_key(|(kind, _)| *kind);
        let mut captures = Vec::new();
        for (kind, path) in files {
            match kind {
                Kind::Panel => {
                    let panel = Panel::load(&path).map_err(|error| error.to_string())?;
                    self.start_plan(Arc::new(panel))?;
                }
                Kind::Plan => {
                    self.set_document(Document::new(
                        Plan::load(&path).map_err(|error| error.to_string())?,
                        Some(path.clone()),
                    ));
                    self.state.tab = Tab::Plan;
                }
                Kind::Bench => self.open_bench(&path)?,
                Kind::Edid => self.open_edid(&path)?,
                Kind::Picture => self.open_picture(path.clone())?,
                Kind::Capture => {
                    captures.push(path);
                    continue;
                }
            }
            self.state.notice = format!("Opened {}", path.display());
            self.remember(&[path]);
        }
        if !captures.is_empty() {
            self.read_paths(captures);
        }
        Ok(())
    }

    fn open_bench(&mut self, path: &Path) -> Result<(), String> {
        let bench = Bench::load(path).map_err(|error| error.to_string())?;
        if let Some(panel) = self.other_panel_of(&bench) {
            self.start_plan(panel)?;
        }
        (self.state.bench, self.state.bench_path, self.state.tab) = (bench, Some(path.to_owned()), Tab::Capture);
        match self.state.session.as_ref().filter(|_| !self.state.bench.imports.is_empty()) {
            Some(session) => self.read_paths(session.files.iter().map(|file| file.path.clone()).collect()),
            None => self.judge(),
        }
        Ok(())
    }

    pub(super) fn remember(&mut self, paths: &[PathBuf]) {
        self.set_preferences(self.state.preferences.with_recent(paths));
    }

    pub(super) fn last_folder(&self) -> Option<PathBuf> {
        let recent = self.state.preferences.recent.iter().flatten().filter_map(|path| path.parent());
        recent.map(Path::to_owned).find(|folder| folder.is_dir()).or(std::env::current_dir().ok())
    }

    pub(super) fn pick(&mut self, title: &str, file_name: Option<String>, chosen: Chosen) {
        let request = Request { title: title.to_owned(), folder: self.last_folder(), file_name, chosen };
        if self.state.paths_by_hand {
            self.apply(Action::PickByPath(request))
        } else {
            picker::ask(request, &self.workers)
        }
    }

    pub(super) fn pick_one_to_write(&mut self, name: String, then: impl FnOnce(PathBuf) -> Action + Send + 'static) {
        self.pick("Save as", Some(name), Box::new(|paths| then(paths.into_iter().next().unwrap_or_default())));
    }

    pub(super) fn save_plan(&mut self, path: Option<PathBuf>, then: Option<Box<Action>>) -> Result<(), String> {
        let Some(path) = path else {
            // A plan under the panel's own name would be taken for the panel's file.
            let suffix = if self.state.document.path.is_some() { "" } else { "-plan" };
            self.pick_one_to_write(format!("{}{suffix}.ron", self.state.file_stem()), |path| {
                Action::SavePlan(Some(path), then)
            });
            return Ok(());
        };
        self.state
            .plan()
            .save(&path)
            .map_err(|error| format!("{error}\n\nThe plan is still open. Save it somewhere else."))?;
        self.state.notice = format!("Saved {}", path.display());
        self.state.document.mark_saved(path.clone());
        self.remember(&[path]);
        then.into_iter().for_each(|action| self.apply(*action));
        Ok(())
    }

    pub(super) fn write(&mut self, path: PathBuf, content: Content) {
        self.state.notice = format!("Writing {}…", path.display());
        self.workers.spawn(move || {
            let written = content().and_then(|bytes| store::write(&path, &bytes).map_err(|error| error.to_string()));
            Some(written.map_or_else(Action::Fail, |()| Action::Notify(format!("Saved {}", path.display()))))
        });
    }
}
