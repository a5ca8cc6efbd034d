//! The built-in panels, and the user's own in their configuration folder.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use super::Panel;
use crate::store::{self, FileError};

/// Every file in `panels/`, listed by the build script.
const BUILT_IN: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/panels.rs"));

/// How many panels the message for an unknown id suggests.
const SUGGESTIONS: usize = 3;
/// How alike two ids must be, from 0 to 1, for one to be suggested for the other.
const LEAST_LIKENESS: f64 = 0.5;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum LibraryError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("there is no panel `{id}`; {}", suggestion(nearest))]
    UnknownId { id: String, nearest: Vec<String> },
    #[error("there is no configuration folder; set PANELSEQ_CONFIG_DIR")]
    NoFolder,
}

fn suggestion(nearest: &[String]) -> String {
    let quoted: Vec<String> = nearest.iter().map(|id| format!("`{id}`")).collect();
    match quoted.as_slice() {
        [] => "`panelseq panels` lists them all".to_owned(),
        [only] => format!("did you mean {only}?"),
        [others @ .., last] => format!("did you mean {} or {last}?", others.join(", ")),
    }
}

/// Letters and digits only, in lower case, so that `B140XW03 V.2` matches `b140xw03-v2`.
fn search_form(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

#[derive(Debug, Clone)]
pub struct Entry {
    pub panel: Arc<Panel>,
    /// `None` for a built-in panel.
    pub path: Option<PathBuf>,
}

impl Entry {
    /// Whether each of the words, given in [`search_form`], is part of the id, model, maker or interface.
    fn matches(&self, words: &[String]) -> bool {
        let panel = &self.panel;
        let fields = [&panel.id, &panel.name, &panel.maker, panel.interface_in_words()].map(search_form);
        words.iter().all(|word| fields.iter().any(|field| field.contains(word)))
    }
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
        let loaded: Vec<_> = BUILT_IN.par_iter().map(|(name, text)| Panel::from_ron(text, Path::new(name))).collect();
        for panel in loaded {
            library.add(panel, None);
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
        let loaded: Vec<_> = paths.par_iter().map(|path| Panel::load(path)).collect();
        for (panel, path) in loaded.into_iter().zip(paths) {
            library.add(panel, Some(path));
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

    /// The panels whose id, model, maker and interface hold every word of `query`. An empty query gives them all.
    pub fn search(&self, query: &str) -> Vec<&Entry> {
        let words: Vec<String> = query.split_whitespace().map(search_form).collect();
        self.entries.iter().filter(|entry| entry.matches(&words)).collect()
    }

    /// The few ids that are most like this one, best first.
    fn nearest_ids(&self, id: &str) -> Vec<String> {
        let wanted = search_form(id);
        let likeness = |entry: &Entry| {
            let own = search_form(&entry.panel.id);
            let spelling = strsim::normalized_damerau_levenshtein(&wanted, &own);
            let is_part = !wanted.is_empty() && (own.contains(&wanted) || wanted.contains(&own));
            if is_part { spelling + LEAST_LIKENESS } else { spelling }
        };
        let mut scored: Vec<(f64, &Entry)> = self.entries.iter().map(|entry| (likeness(entry), entry)).collect();
        scored.retain(|(score, _)| *score >= LEAST_LIKENESS);
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        scored.into_iter().take(SUGGESTIONS).map(|(_, entry)| entry.panel.id.clone()).collect()
    }

    /// The panel with this id, or else the one in this file.
    pub fn find(&self, id_or_path: &str) -> Result<Arc<Panel>, LibraryError> {
        let path = Path::new(id_or_path);
        // A broken correction must not fall back to the built-in figures unnoticed.
        let named =
            |error: &&FileError| error.path.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case(id_or_path));
        if let Some(error) = self.errors.iter().find(named) {
            return Err(error.clone().into());
        }
        match self.entry(id_or_path) {
            Some(entry) => Ok(entry.panel.clone()),
            None if path.exists() || store::has_extension(path, "ron") => Ok(Arc::new(Panel::load(path)?)),
            None => Err(LibraryError::UnknownId { id: id_or_path.to_owned(), nearest: self.nearest_ids(id_or_path) }),
        }
    }

    /// Where [`Self::save`] puts a panel with this id. `None` if there is no configuration folder.
    pub fn path_for(&self, id: &str) -> Option<PathBuf> {
        let kept = self.entry(id).and_then(|entry| entry.path.clone());
        kept.or(Some(self.folder.as_ref()?.join(format!("{id}.ron"))))
    }

    /// Writes the panel into the user's folder, over their panel with the same id.
    pub fn save(&self, panel: &Panel) -> Result<PathBuf, LibraryError> {
        let path = self.path_for(&panel.id).ok_or(LibraryError::NoFolder)?;
        store::write_with_folder(&path, panel.to_ron().as_bytes())?;
        Ok(path)
    }

    /// A sentence, if the library has a panel with this id whose sequence differs from `copy`'s.
    pub fn difference_from(&self, copy: &Panel) -> Option<String> {
        let own = &self.entry(&copy.id)?.panel;
        let new_or_changed = own.parameters.iter().filter(|row| !copy.parameters.contains(row));
        let removed = copy.parameters.iter().filter(|row| own.parameters.iter().all(|other| other.id != row.id));
        let mut what: Vec<String> = new_or_changed.chain(removed).map(|row| row.id.clone()).collect();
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
        let error = Library::load_from(Some(folder.path())).find("b156rw01-v3").unwrap_err();
        assert!(error.to_string().contains("line 1"));
    }

    #[test]
    fn a_search_goes_by_model_maker_and_interface() {
        let library = Library::built_in();
        let found = |query| library.search(query).iter().map(|entry| entry.panel.id.as_str()).collect::<Vec<_>>();
        assert_eq!(found("B140XW03 V.2"), ["b140xw03-v2"]);
        assert_eq!(found("sitronix spi"), ["st7735", "st7789"]);
        assert_eq!(found("lvds b154"), ["b154pw02-v1", "b154sw02-v3"]);
        assert_eq!(found(" ").len(), library.entries.len());
    }

    #[test]
    fn an_unknown_id_suggests_the_nearest_few() {
        let message = |id| Library::built_in().find(id).unwrap_err().to_string();
        assert!(message("b154").ends_with("did you mean `b154pw02-v1` or `b154sw02-v3`?"));
        assert!(message("N116BGE-EA1").contains("did you mean `n116bge-ea2`"));
        assert!(message("zzz").ends_with("`panelseq panels` lists them all"));
    }
}
