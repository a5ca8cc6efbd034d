//! Everything that can be asked of the app. `update/` carries it out.

use std::fmt::Display;
use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui::Id;

use super::Failure;
use super::command::Command;
use super::state::examples::Example;
use super::state::{FoundWork, Judged, Preferences};
use crate::capture::{Capture, CaptureError, CaptureFile};
use crate::datasheet::draft::Draft;
use crate::datasheet::import::Import;
use crate::datasheet::pdf::{PagePicture, PdfFile};
use crate::display::edid::Edid;
use crate::display::screen::Frame;
use crate::measure::Bench;
use crate::panel::Panel;
use crate::plan::Plan;
use crate::store::FileError;
use crate::time::Span;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Tab {
    #[default]
    Plan,
    Capture,
    Board,
    Pixels,
    Timing,
    Edid,
    Panel,
}

impl Tab {
    pub const ALL: [Self; 7] =
        [Self::Panel, Self::Plan, Self::Board, Self::Capture, Self::Pixels, Self::Timing, Self::Edid];
    /// The first so many are the steps of the work, in their order.
    pub const STEPS: usize = 4;

    pub fn title(self) -> &'static str {
        match self {
            Self::Plan => "Plan",
            Self::Capture => "Capture",
            Self::Board => "Board",
            Self::Pixels => "Pixels",
            Self::Timing => "Video timing",
            Self::Edid => "EDID",
            Self::Panel => "Panel",
        }
    }

    /// Whether the panel has the data that this tab shows.
    pub fn suits(self, panel: &Panel) -> bool {
        match self {
            Self::Pixels => panel.pixels.is_some(),
            Self::Timing => panel.video.is_some() || panel.default_mode().is_some() || !panel.pins.is_empty(),
            _ => true,
        }
    }
}

/// Makes a file's bytes. It runs off the window's thread.
pub type FileContent = Box<dyn FnOnce() -> Result<Vec<u8>, Failure> + Send>;

/// Says what to do with the files that the user chose.
pub type Chosen = Box<dyn FnOnce(Vec<PathBuf>) -> Action + Send>;

/// A question for a file dialog.
pub struct FileRequest {
    pub title: String,
    pub folder: Option<PathBuf>,
    /// The name to save under. `None` asks for files to open.
    pub file_name: Option<String>,
    pub chosen: Chosen,
}

pub enum Action {
    Command(Command),
    Show(Tab),
    /// A line in the status bar.
    Notify(String),
    /// A dialog with this message. [`Action::fail`] makes one from an error.
    Fail(String),
    SetPreferences(Preferences),
    /// Shows or hides the ways to start, now and at later starts.
    ShowStart(bool),

    /// One undo step. Edits in a row with the same id are one step, until [`Action::EndGesture`].
    EditPlan(Plan, Option<Id>),
    EndGesture,
    /// A new plan for this panel.
    ChoosePanel(Arc<Panel>),
    /// Saves the plan, and then carries out the other action. Without a path, it asks for one.
    SavePlan(Option<PathBuf>, Option<Box<Action>>),
    /// Carries out the other action without asking about what it loses: an unsaved plan, or a file's comments.
    Discarding(Box<Action>),
    /// Copies this file to a free name beside it, and then carries out the other action, which replaces the file.
    KeepingCopy(PathBuf, Box<Action>),
    /// The plan as it is now has been saved or copied in some format.
    HasExported,
    /// A report of this judgement has been saved.
    HasReported(Arc<Judged>),
    Recover(FoundWork),
    DeleteFoundWork(FoundWork),

    /// Files of any kind.
    Open(Vec<PathBuf>),
    /// Asks for files to open, under a title.
    Pick(String, Chosen),
    /// Asks where to write, starting from this file name. The other action follows only if the file is written.
    SaveAs(String, FileContent, Option<Box<Action>>),
    Write(PathBuf, FileContent, Option<Box<Action>>),
    HasWritten(PathBuf, Option<Box<Action>>),
    /// Asks with the window's own dialog, because the system's did not open.
    PickByPath(FileRequest),
    CopyImage(eframe::egui::ColorImage),

    OpenExample(&'static Example),
    Read(Vec<CaptureFile>),
    CancelReading,
    /// The number is the job's. The answer of a job that a newer one has replaced is dropped.
    HasRead(u64, Result<Capture, CaptureError>),
    HasJudged(u64, Box<Judged>),
    CaptureChanged,
    /// More captures of the same board.
    AddCaptures(Vec<PathBuf>),
    /// More files on the time axis of the capture on show.
    AddToCapture(Vec<PathBuf>),
    /// One undo step of the Capture tab.
    SetBench(Bench),
    UndoBench,
    SaveBench(PathBuf),
    ShowCycle(usize),
    /// Shows a cycle, zoomed to a stretch of it.
    ShowPlace(usize, Span),

    Board(BoardAction),

    /// Reads a file as an EDID, whatever it looks like.
    OpenEdid(PathBuf),
    /// The text names where it came from, here and for a picture.
    ShowEdid(String, Box<Edid>),
    ShowPicture(String, Arc<Frame>),
    StartEditing(Box<Draft>),
    /// One undo step of the editor. Edits in a row with the same id are one step.
    EditDraft(Box<Draft>, Option<Id>),
    /// Puts the edited panel into the user's library, and plans for it.
    SavePanel,
    StopEditing,
    /// Drops the edited panel, and carries out the other action.
    DiscardingDraft(Box<Action>),
    Datasheet(DatasheetAction),
}

/// What can be done with a datasheet's PDF.
pub enum DatasheetAction {
    Open(PathBuf, PdfUse),
    /// Reads a PDF that is open already, at this page.
    Read(PdfFile, Option<usize>, PdfUse),
    /// A job's number tells whether its outcome is still wanted.
    HasRead(u64, PdfUse, Box<Result<(PdfFile, Import), FileError>>),
    Draw {
        page: usize,
        scale: f32,
    },
    HasDrawn {
        job: u64,
        page: usize,
        scale: f32,
        picture: Result<PagePicture, FileError>,
    },
    /// Shows the side-by-side view, or else the editor.
    Show(bool),
}

/// What a PDF is opened for.
pub enum PdfUse {
    NewPanel,
    /// To confirm the rows of this panel.
    Confirm(Arc<Panel>),
    /// To confirm the rows of the panel in the editor.
    BesideDraft,
}

/// What can be asked about a board's configuration.
pub enum BoardAction {
    /// Reads the files as a configuration, whatever they look like.
    Open(Vec<PathBuf>),
    /// One of its panels, by index.
    Choose(usize),
    UsePlannedRamps(bool),
    ShowFix(bool),
    Close,
}

impl Action {
    pub fn fail(error: impl Display) -> Self {
        Self::Fail(error.to_string())
    }

    /// An edit of the plan, or the reason why there is none.
    pub fn edit(plan: Result<Plan, impl Display>) -> Self {
        match plan {
            Ok(plan) => Self::EditPlan(plan, None),
            Err(error) => Self::fail(error),
        }
    }
}
