//! What the app knows, apart from how it is shown: the open plan, the open capture, the panel in the editor and the
//! user's preferences. Only `update/` changes it, and the views read it. Start with [`State`].

mod board;
mod datasheet;
mod editing;
pub mod examples;
mod history;
mod open_plan;
mod preferences;
mod recovery;
mod session;

use std::path::PathBuf;
use std::sync::{Arc, Weak};

pub use board::OpenBoard;
pub use datasheet::{Datasheet, DrawnPage};
pub use editing::Editing;
pub use open_plan::OpenPlan;
pub use preferences::{Preferences, ThemeChoice};
pub use recovery::{FoundWork, Recovery, Work};
pub use session::{FilesBeingRead, Judged, Session};

use self::history::History;
use super::{Failure, Tab};
use crate::display::edid::Edid;
use crate::display::screen::Frame;
use crate::measure::Bench;
use crate::panel::Panel;
use crate::panel::library::Library;
use crate::plan::Plan;
use crate::store::file_name;

/// What Undo and Redo act on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Undone {
    Plan,
    Draft,
    Bench,
}

pub struct State {
    pub config_folder: Option<PathBuf>,
    pub library: Library,
    pub preferences: Preferences,
    pub plan_recovery: Recovery,
    pub draft_recovery: Recovery,
    pub open_plan: OpenPlan,
    /// The plan as it was last exported.
    pub exported: Option<Plan>,
    /// The judgement whose report was last saved.
    pub reported: Weak<Judged>,
    /// How the plan's copy of its panel differs from the library's.
    pub panel_differs: Option<String>,
    /// It starts anew with other files or another panel, since an earlier mapping was for the old ones.
    bench: History<Bench>,
    /// The plan was dragged over a capture after the last change of the mapping.
    pub plan_changed_last: bool,
    /// The file that `bench` came from. Only then does all of it carry over to the next capture.
    pub bench_path: Option<PathBuf>,
    pub reading: Option<FilesBeingRead>,
    pub session: Option<Session>,
    pub board: Option<OpenBoard>,
    /// Each with the name of where it came from.
    pub edid: Option<(String, Edid)>,
    pub picture: Option<(String, Arc<Frame>)>,
    pub editing: Option<Editing>,
    pub tab: Tab,
    /// The user has chosen a panel or opened a file of their own, so the ways to start give their room to the plan.
    pub has_started: bool,
    /// The text in the status bar.
    pub notice: String,
    /// The number of the last job that was given to a worker.
    pub jobs: u64,
    /// The number of the last PDF that a worker was asked to read.
    pub pdf_job: u64,
    /// The system's file dialog did not open, so the window uses its own.
    pub has_no_file_dialog: bool,
    pub example_folder: Option<tempfile::TempDir>,
}

impl State {
    pub fn new(config_folder: Option<PathBuf>) -> Result<Self, Failure> {
        let library = Library::load_from(config_folder.as_deref());
        let (preferences, warning) = Preferences::load(config_folder.as_deref());
        let chosen =
            library.entry(&preferences.panel).or(library.entry(&examples::panel_id())).or(library.entries.first());
        let panel = chosen.ok_or(Failure::new("there are no panels"))?.panel.clone();
        let open_plan = OpenPlan::new(Plan::new(panel)?, None);
        Ok(Self {
            notice: warning.or(library.errors.first().map(ToString::to_string)).unwrap_or_default(),
            plan_recovery: Recovery::new(config_folder.as_deref()),
            draft_recovery: Recovery::new(config_folder.as_deref()),
            config_folder,
            library,
            preferences,
            open_plan,
            panel_differs: None,
            bench: History::new(Bench::default()),
            plan_changed_last: false,
            exported: None,
            reported: Weak::new(),
            bench_path: None,
            reading: None,
            session: None,
            board: None,
            edid: None,
            picture: None,
            editing: None,
            tab: Tab::default(),
            has_started: false,
            jobs: 0,
            pdf_job: 0,
            has_no_file_dialog: false,
            example_folder: None,
        })
    }

    /// The editor, if its tab is shown. Undo and Save then act on it, and not on the plan.
    pub fn editor_in_front(&self) -> Option<&Editing> {
        self.editing.as_ref().filter(|_| self.tab == Tab::Panel)
    }

    pub fn shows_start(&self) -> bool {
        self.preferences.shows_start && !self.has_started
    }

    pub fn undone(&self) -> Undone {
        match self.tab {
            Tab::Panel if self.editing.is_some() => Undone::Draft,
            Tab::Capture if !self.plan_changed_last => Undone::Bench,
            _ => Undone::Plan,
        }
    }

    pub fn can_undo(&self) -> bool {
        match self.undone() {
            Undone::Plan => self.open_plan.can_undo(),
            Undone::Draft => self.editing.as_ref().is_some_and(Editing::can_undo),
            Undone::Bench => self.can_undo_bench(),
        }
    }

    pub fn can_undo_bench(&self) -> bool {
        self.bench.can_undo() && self.session.is_some() && self.reading.is_none()
    }

    pub fn can_redo(&self) -> bool {
        match self.undone() {
            Undone::Plan => self.open_plan.can_redo(),
            Undone::Draft => self.editing.as_ref().is_some_and(Editing::can_redo),
            Undone::Bench => self.bench.can_redo() && self.session.is_some() && self.reading.is_none(),
        }
    }

    pub fn undo(&mut self) {
        match (self.undone(), &mut self.editing) {
            (Undone::Draft, Some(editing)) => editing.undo(),
            (Undone::Bench, _) => self.bench.undo(),
            _ => self.open_plan.undo(),
        }
    }

    pub fn redo(&mut self) {
        match (self.undone(), &mut self.editing) {
            (Undone::Draft, Some(editing)) => editing.redo(),
            (Undone::Bench, _) => self.bench.redo(),
            _ => self.open_plan.redo(),
        }
    }

    pub fn bench(&self) -> &Bench {
        self.bench.current()
    }

    /// One undo step.
    pub fn edit_bench(&mut self, bench: Bench) {
        self.bench.edit(bench, None);
        self.plan_changed_last = false;
    }

    /// With no way back.
    pub fn start_bench(&mut self, bench: Bench) {
        self.bench = History::new(bench);
    }

    /// The editor and its PDF, while the side-by-side view is on show.
    pub fn datasheet_in_front(&self) -> Option<(&Editing, &Datasheet)> {
        let editing = self.editor_in_front()?;
        Some((editing, editing.datasheet.as_ref().filter(|datasheet| datasheet.is_shown)?))
    }

    pub fn plan(&self) -> &Plan {
        self.open_plan.plan()
    }

    pub fn panel(&self) -> &Arc<Panel> {
        self.plan().panel()
    }

    /// What files made from the plan are called, without an extension.
    pub fn file_stem(&self) -> String {
        let stem = self.open_plan.path.as_deref().and_then(|path| path.file_stem());
        stem.map_or_else(|| self.panel().id.clone(), |stem| stem.to_string_lossy().into_owned())
    }

    pub fn title(&self) -> String {
        let name = self.open_plan.path.as_deref().map_or("New plan".to_owned(), file_name);
        format!("{name}{} - {} - panelseq", if self.open_plan.is_unsaved() { "*" } else { "" }, self.panel().name)
    }
}
