//! Paths and folder contents for the window's own file dialog.

use std::fs;
use std::path::{MAIN_SEPARATOR, Path, PathBuf, is_separator};

use crate::store::file_name;

/// Listing a larger folder would stall the window.
const MOST_ENTRIES: usize = 20_000;

pub struct FolderEntry {
    /// A folder's name ends in a separator.
    pub name: String,
    pub path: PathBuf,
    pub is_folder: bool,
}

/// The parent folder, then the folders and then the files, without hidden ones.
pub fn list(folder: &Path) -> Vec<FolderEntry> {
    let mut entries = Vec::new();
    for entry in fs::read_dir(folder).into_iter().flatten().flatten().take(MOST_ENTRIES) {
        let path = entry.path();
        let is_folder = path.is_dir();
        let name = if is_folder { with_separator(Path::new(&file_name(&path))) } else { file_name(&path) };
        if !name.starts_with('.') {
            entries.push(FolderEntry { name, path, is_folder });
        }
    }
    entries.sort_by_key(|entry| (!entry.is_folder, entry.name.to_lowercase()));
    let parent = folder.parent().unwrap_or(folder).to_owned();
    entries.insert(0, FolderEntry { name: with_separator(Path::new("..")), path: parent, is_folder: true });
    entries
}

/// A folder's path with exactly one separator at its end.
pub fn with_separator(folder: &Path) -> String {
    format!("{}{MAIN_SEPARATOR}", folder.display().to_string().trim_end_matches(is_separator))
}

/// Reads a path as a shell or a file manager gives it: with `~`, or in quotes.
///
/// A file's name without an extension gets that of `usual_name`.
pub fn typed_path(typed: &str, usual_name: Option<&str>) -> PathBuf {
    let typed = typed.trim().trim_matches('"');
    let mut path = match (typed.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => PathBuf::from(typed),
    };
    let is_folder = path.is_dir() || typed.ends_with(is_separator);
    if let Some(extension) = usual_name.and_then(|name| Path::new(name).extension())
        && path.extension().is_none()
        && !is_folder
    {
        path.set_extension(extension);
    }
    path
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folders_come_first_and_hidden_files_are_left_out() {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("z")).unwrap();
        for name in ["B.csv", "a.csv", ".hidden"] {
            fs::write(folder.path().join(name), "").unwrap();
        }
        let names: Vec<String> = list(folder.path()).into_iter().map(|entry| entry.name).collect();
        assert_eq!(names, [&format!("..{MAIN_SEPARATOR}"), &format!("z{MAIN_SEPARATOR}"), "a.csv", "B.csv"]);
    }

    #[test]
    fn a_typed_name_gets_the_usual_extension_only_if_it_has_none() {
        assert_eq!(typed_path(" \"my board\" ", Some("plan.ron")), Path::new("my board.ron"));
        assert_eq!(typed_path("board.txt", Some("plan.ron")), Path::new("board.txt"));
    }
}
