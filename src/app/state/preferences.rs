//! What the window remembers between starts.

use std::fs;
use std::path::{Path, PathBuf};

use eframe::egui::ThemePreference;
use serde::{Deserialize, Serialize};

use crate::store::{self, Document, FileError, Version};
use crate::time::Time;

const FILE: &str = "preferences.ron";
const MOST_RECENT: usize = 10;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum ThemeChoice {
    #[default]
    System,
    Light,
    Dark,
}

impl From<ThemeChoice> for ThemePreference {
    fn from(choice: ThemeChoice) -> Self {
        match choice {
            ThemeChoice::System => Self::System,
            ThemeChoice::Light => Self::Light,
            ThemeChoice::Dark => Self::Dark,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Preferences {
    pub version: Version,
    pub theme: ThemeChoice,
    /// The id of the panel that was last chosen.
    pub panel: String,
    pub compress_idle_time: bool,
    /// The strip above the plan, with the ways to start. Since version 2.
    pub shows_start: bool,
    /// For the fastest plan.
    pub margin: Time,
    /// Newest first. The files of one capture are one entry.
    pub recent: Vec<Vec<PathBuf>>,
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            version: Version(Self::VERSION),
            theme: ThemeChoice::default(),
            panel: String::new(),
            compress_idle_time: true,
            shows_start: true,
            margin: Time::ms(5),
            recent: Vec::new(),
        }
    }
}

impl Document for Preferences {
    const NAME: &str = "Preferences";
    const VERSION: u32 = 2;
}

impl Preferences {
    /// Also returns a warning for the user, if the file cannot be read. That file is renamed, not overwritten.
    pub fn load(folder: Option<&Path>) -> (Self, Option<String>) {
        let Some(path) = folder.map(|folder| folder.join(FILE)).filter(|path| path.exists()) else {
            return (Self::default(), None);
        };
        match store::read_text(&path).and_then(|text| Self::from_ron(&text, &path)) {
            Ok(preferences) => (Self { version: Version(Self::VERSION), ..preferences }, None),
            Err(error) => {
                let mut warning = format!("Started with default preferences. {error}.");
                if let Some(renamed) = rename_unread(&path) {
                    warning += &format!(" It is kept as {}.", renamed.display());
                }
                (Self::default(), Some(warning))
            }
        }
    }

    pub fn save(&self, folder: &Path) -> Result<(), FileError> {
        store::write_with_folder(&folder.join(FILE), self.to_ron(2).as_bytes())
    }

    pub fn with_recent(&self, paths: &[PathBuf]) -> Self {
        let absolute = paths.iter().map(|path| std::path::absolute(path).unwrap_or_else(|_| path.clone()));
        let entry: Vec<PathBuf> = absolute.collect();
        let mut recent = self.recent.clone();
        // RON cannot store a path that is not valid Unicode.
        if entry.iter().all(|path| path.to_str().is_some()) {
            recent.retain(|other| *other != entry);
            recent.insert(0, entry);
            recent.truncate(MOST_RECENT);
        }
        Self { recent, ..self.clone() }
    }
}

/// Gives the file the first free name of the form `preferences.unread-1.ron`, and returns that.
fn rename_unread(path: &Path) -> Option<PathBuf> {
    let mut names = (1..1000).map(|number| path.with_extension(format!("unread-{number}.ron")));
    let free = names.find(|name| !name.exists())?;
    fs::rename(path, &free).ok()?;
    Some(free)
}
