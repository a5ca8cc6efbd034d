//! A copy of unsaved work that is still there after a crash.
//!
//! Each running window has a folder of its own and holds a lock inside it. If a folder's lock is free, its window
//! has ended.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::datasheet::draft::Draft;
use crate::plan::Plan;
use crate::store::{self, Document, FileError, Version};

const PLAN: &str = "plan.ron";
const DRAFT: &str = "draft.ron";
const ORIGIN: &str = "origin.txt";
const LOCK: &str = "lock";
/// Seconds between two writes, so that a drag does not write every frame.
const WRITE_INTERVAL: f64 = 1.0;

#[derive(Debug, Clone, PartialEq)]
pub enum Work {
    /// With the file that it was opened from.
    Plan(Plan, Option<PathBuf>),
    Panel(Box<Draft>),
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Draft", deny_unknown_fields)]
struct StoredDraft {
    version: Version,
    draft: Draft,
}

impl Document for StoredDraft {
    const NAME: &str = "Draft";
    const VERSION: u32 = 1;
}

impl Work {
    fn read(folder: &Path) -> Result<Self, FileError> {
        let draft = folder.join(DRAFT);
        if draft.exists() {
            return Ok(Self::Panel(StoredDraft::from_ron(&store::read_text(&draft)?, &draft)?.draft.into()));
        }
        let origin = fs::read_to_string(folder.join(ORIGIN)).ok().filter(|path| !path.is_empty());
        Ok(Self::Plan(Plan::load(&folder.join(PLAN))?, origin.map(PathBuf::from)))
    }

    fn write(&self, folder: &Path) -> Result<(), FileError> {
        match self {
            Self::Plan(plan, path) => {
                let origin = path.as_ref().and_then(|path| std::path::absolute(path).ok()).unwrap_or_default();
                store::write_over(&folder.join(ORIGIN), origin.to_string_lossy().as_bytes())?;
                plan.save(&folder.join(PLAN))
            }
            Self::Panel(draft) => {
                let stored = StoredDraft { version: Version(StoredDraft::VERSION), draft: Draft::clone(draft) };
                store::write_over(&folder.join(DRAFT), stored.to_ron(4).as_bytes())
            }
        }
    }
}

/// Unsaved work that was found at the start, from an earlier run.
#[derive(Debug, Clone)]
pub struct FoundWork {
    folder: PathBuf,
    pub work: Result<Work, FileError>,
}

impl FoundWork {
    pub fn delete(&self) {
        // What cannot be deleted is offered again, which loses nothing.
        let _ = fs::remove_dir_all(&self.folder);
    }
}

pub struct Recovery {
    root: Option<PathBuf>,
    /// This window's folder, and the lock in it.
    own: Option<(PathBuf, File)>,
    written: Option<Work>,
    written_at: f64,
}

impl Recovery {
    pub fn new(config_folder: Option<&Path>) -> Self {
        Self {
            root: config_folder.map(|folder| folder.join("unsaved")),
            own: None,
            written: None,
            written_at: f64::MIN,
        }
    }

    pub fn found_work(&self) -> Vec<FoundWork> {
        let Some(Ok(entries)) = self.root.as_ref().map(fs::read_dir) else { return Vec::new() };
        let mut found = Vec::new();
        for folder in entries.flatten().map(|entry| entry.path()) {
            let holds_work = folder.join(PLAN).exists() || folder.join(DRAFT).exists();
            let is_in_use = File::open(folder.join(LOCK)).is_ok_and(|lock| lock.try_lock().is_err());
            if holds_work && !is_in_use {
                found.push(FoundWork { work: Work::read(&folder), folder });
            }
        }
        found
    }

    /// Writes the work if it has changed. If it is too soon for that, returns how many seconds to wait.
    pub fn keep(&mut self, work: Work, now: f64) -> Result<Option<f64>, FileError> {
        let Some(root) = &self.root else { return Ok(None) };
        if self.written.as_ref() == Some(&work) {
            return Ok(None);
        }
        let next_write = self.written_at + WRITE_INTERVAL;
        if now < next_write {
            return Ok(Some(next_write - now));
        }
        self.written_at = now;
        let work = self.written.insert(work);
        let (folder, _) = match &self.own {
            Some(own) => own,
            None => self.own.insert(make_locked_folder(root).map_err(|cause| FileError::new(root, cause))?),
        };
        work.write(folder)?;
        Ok(None)
    }

    pub fn clear(&mut self) {
        self.written = None;
        self.written_at = f64::MIN;
        if let Some((folder, lock)) = self.own.take() {
            drop(lock);
            // What cannot be deleted is offered at the next start, which loses nothing.
            let _ = fs::remove_dir_all(folder);
        }
    }
}

fn make_locked_folder(root: &Path) -> std::io::Result<(PathBuf, File)> {
    fs::create_dir_all(root)?;
    let folder = tempfile::Builder::new().prefix("window-").tempdir_in(root)?.keep();
    let lock = File::create(folder.join(LOCK))?;
    // Where locks do not work, the copy is still worth having.
    let _ = lock.try_lock();
    Ok((folder, lock))
}
