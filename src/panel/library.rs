//! The built-in panels, and the user's own in their configuration folder.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Panel;
use crate::store::{self, FileError};

/// Every file in `panels/`, listed by the build script.
const BUILT_IN: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/panels.rs"));

#[derive(Debug, Clone)]
pub struct Entry {
    pub panel: Arc<Panel>,
    /// `None` for a built-in panel.
    pub path: Option<PathBuf>,
}

#[derive(Debug, Clone, Default)]
pub struct Library {
    pub entries: Vec<Entry>,
    /// The user's files that did not load.
    pub errors: Vec<FileError>,
    /// Where the user's own panels are kept.
    pub folder: Option<PathBuf>,
}

impl Library {
    pub fn built_in() -> Self {
        let mut library = Self::default();
        for (name, text) in BUILT_IN {
            library.add(Panel::from_ron(text, Path::new(name)), None);
        }
        library
    }

    /// With the panels of the user's configuration folder.
    pub fn load() -> Self {
        Self::load_from(store::config_folder().as_deref())
    }

    /// A user's panel with the id of a built-in one replaces it: that is how a row is corrected.
    pub fn load_from(config_folder: Option<&Path>) -> Self {
        let mut library = Self { folder: config_folder.map(|folder| folder.join("panels")), ..Self::built_in() };
        let listed = library.folder.iter().flat_map(fs::read_dir).flatten().flatten().map(|entry| entry.path());
        let mut paths: Vec<PathBuf> = listed.filter(|path| store::has_extension(path, "ron")).collect();
        paths.sort();
        for path in paths {
            library.add(Panel::load(&path), Some(path));
        }
        library
    }

    fn add(&mut self, loaded: Result<Panel, FileError>, path: Option<PathBuf>) {
        let entry = match loaded {
            Ok(panel) => Entry { panel: Arc::new(panel), path },
            Err(error) => return self.errors.push(error),
        };
        match self.entries.iter_mut().find(|old| old.panel.id.eq_ignore_ascii_case(&entry.panel.id)) {
            None => self.entries.push(entry),
            Some(Entry { path: Some(first), .. }) => {
                let cause = format!("{} has the id \"{}\" too, and is the one in use", first.display(), entry.panel.id);
                self.errors.push(FileError::new(&entry.path.unwrap_or_default(), cause));
            }
            Some(built_in) => *built_in = entry,
        }
    }

    pub fn entry(&self, id: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.panel.id.eq_ignore_ascii_case(id))
    }

    /// The panel with this id, or else the one in this file.
    pub fn find(&self, id_or_path: &str) -> Result<Arc<Panel>, String> {
        let path = Path::new(id_or_path);
        // A broken correction must not fall back to the built-in figures unnoticed.
        let named =
            |error: &&FileError| error.path.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case(id_or_path));
        if let Some(error) = self.errors.iter().find(named) {
            return Err(error.to_string());
        }
        match self.entry(id_or_path) {
            Some(entry) => Ok(entry.panel.clone()),
            None if path.exists() || store::has_extension(path, "ron") => {
                Panel::load(path).map(Arc::new).map_err(|error| error.to_string())
            }
            None => Err(store::unknown("panel", id_or_path, self.entries.iter().map(|entry| entry.panel.id.as_str()))),
        }
    }

    /// Writes the panel into the user's folder, over their panel with the same id.
    pub fn save(&self, panel: &Panel) -> Result<PathBuf, String> {
        let folder = self.folder.as_ref().ok_or("there is no configuration folder; set PANELSEQ_CONFIG_DIR")?;
        let kept = self.entry(&panel.id).and_then(|entry| entry.path.clone());
        let path = kept.unwrap_or_else(|| folder.join(format!("{}.ron", panel.id)));
        store::write_with_folder(&path, panel.to_ron().as_bytes()).map_err(|error| error.to_string())?;
        Ok(path)
    }

    /// A sentence, if the library has a panel with this id whose sequence differs from `copy`'s.
    pub fn difference_from(&self, copy: &Panel) -> Option<String> {
        let own = &self.entry(&copy.id)?.panel;
        let changed = |a: &Panel, b: &Panel| {
            a.parameters.iter().filter(|p| !b.parameters.contains(p)).map(|p| p.id.clone()).collect::<Vec<_>>()
        };
        let mut what = changed(own, copy);
        what.extend(changed(copy, own).into_iter().filter(|id| own.parameters.iter().all(|p| p.id != *id)));
        let others = [
            ("signals", own.signals != copy.signals),
            ("sums", own.sums != copy.sums),
            ("rules", own.rules != copy.rules),
        ];
        what.extend(others.into_iter().filter(|(_, differs)| *differs).map(|(name, _)| name.to_owned()));
        (own.definition() != copy.definition()).then(|| {
            let what = if what.is_empty() { "data outside the sequence".to_owned() } else { what.join(", ") };
            format!("This plan's copy of {} differs from the library's in {what}. The plan's copy is used.", copy.name)
        })
    }
}

/// A built-in panel, for tests.
#[cfg(test)]
pub fn built_in(id: &str) -> Arc<Panel> {
    Library::built_in().find(id).unwrap()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_panel_loads_and_reads_back() {
        let library = Library::built_in();
        assert_eq!(library.errors, []);
        for ((file, _), entry) in BUILT_IN.iter().zip(&library.entries) {
            assert_eq!(*file, format!("{}.ron", entry.panel.id));
            assert_eq!(Panel::from_ron(&entry.panel.to_ron(), Path::new(file)).unwrap(), *entry.panel);
        }
    }

    #[test]
    fn a_users_correction_replaces_the_built_in_panel_and_a_broken_one_is_an_error() {
        let folder = tempfile::tempdir().unwrap();
        let original = built_in("b156rw01-v3");
        let mut corrected = original.definition().clone();
        corrected.parameters[2].min = "250ms".parse().ok();
        let path = Library::load_from(Some(folder.path())).save(&Panel::new(corrected.clone()).unwrap()).unwrap();

        let library = Library::load_from(Some(folder.path()));
        assert_eq!(library.find("B156RW01-V3").unwrap().definition(), &corrected);
        assert!(library.difference_from(&original).unwrap().contains("in T3."));

        fs::write(path, "Panel(").unwrap();
        assert!(Library::load_from(Some(folder.path())).find("b156rw01-v3").unwrap_err().contains("line 1"));
    }
}
