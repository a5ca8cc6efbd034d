//! What the app knows, apart from how it is shown.

mod document;
mod editing;
pub mod examples;
mod history;
mod preferences;
mod recovery;
mod session;

use std::path::PathBuf;
use std::sync::Arc;

pub use document::Document;
pub use editing::Editing;
pub use preferences::{Preferences, ThemeChoice};
pub use recovery::{Orphan, Recovery, Work};
pub use session::{Judged, Reading, Session};

use super::Tab;
use crate::display::edid::Edid;
use crate::display::screen::Frame;
use crate::measure::Bench;
use crate::panel::Panel;
use crate::panel::library::Library;
use crate::plan::Plan;
use crate::store::file_name;

pub struct State {
    pub config_folder: Option<PathBuf>,
    pub library: Library,
    pub preferences: Preferences,
    pub plan_recovery: Recovery,
    pub draft_recovery: Recovery,
    pub document: Document,
    /// How the plan's copy of its panel differs from the library's.
    pub panel_differs: Option<String>,
    pub bench: Bench,
    /// The file that `bench` came from. Only then does all of it carry over to the next capture.
    pub bench_path: Option<PathBuf>,
    pub reading: Option<Reading>,
    pub session: Option<Session>,
    /// Each with the name of where it came from.
    pub edid: Option<(String, Edid)>,
    pub picture: Option<(String, Arc<Frame>)>,
    pub editing: Option<Editing>,
    pub tab: Tab,
    pub notice: String,
    /// Counts what has been asked of workers.
    pub jobs: u64,
    /// The system has no file dialog.
    pub paths_by_hand: bool,
    pub example_folder: Option<tempfile::TempDir>,
}

impl State {
    pub fn new(config_folder: Option<PathBuf>) -> Result<Self, String> {
        let library = Library::load_from(config_folder.as_deref());
        let (preferences, trouble) = Preferences::load(config_folder.as_deref());
        let chosen =
            library.entry(&preferences.panel).or(library.entry(&examples::panel_id())).or(library.entries.first());
        let document = Document::new(Plan::new(chosen.ok_or("there are no panels")?.panel.clone())?, None);
        Ok(Self {
            notice: trouble.or(library.errors.first().map(ToString::to_string)).unwrap_or_default(),
            plan_recovery: Recovery::new(config_folder.as_deref()),
            draft_recovery: Recovery::new(config_folder.as_deref()),
            config_folder,
            library,
            preferences,
            document,
            panel_differs: None,
            bench: Bench::default(),
            bench_path: None,
            reading: None,
            session: None,
            edid: None,
            picture: None,
            editing: None,
            tab: Tab::default(),
            jobs: 0,
            paths_by_hand: false,
            example_folder: None,
        })
    }

    /// The editor, while it is on show. Undo is then its own and not the plan's.
    pub fn editor_in_front(&self) -> Option<&Editing> {
        self.editing.as_ref().filter(|_| self.tab == Tab::Panel)
    }

    pub fn plan(&self) -> &Plan {
        self.document.plan()
    }

    pub fn panel(&self) -> &Arc<Panel> {
        self.plan().panel()
    }

    /// What files made from the plan are called, without an extension.
    pub fn file_stem(&self) -> String {
        let stem = self.document.path.as_deref().and_then(|path| path.file_stem());
        stem.map_or_else(|| self.panel().id.clone(), |stem| stem.to_string_lossy().into_owned())
    }

    pub fn title(&self) -> String {
        let name = self.document.path.as_deref().map_or("New plan".to_owned(), file_name);
        format!("{name}{} - {} - panelseq", if self.document.is_unsaved() { "*" } else { "" }, self.panel().name)
    }
}
