//! The user's own files: reading them within limits, and writing them so that nothing is lost.
//!
//! `document` reads and writes RON with a format version. `output` writes any file, and refuses to replace one of
//! another kind. Errors name the file, the line and the cause.

mod document;
mod output;

pub use document::{Document, Version, from_quoted, has_comments, is_default, is_ron, kind_of};
pub use output::{keep_copy, keep_inputs, write, write_over, write_with_folder};

use std::fs::File;
use std::io::Read;
use std::path::{Component, Path, PathBuf};
use std::{env, fmt};

pub const MAX_BYTES: u64 = 1 << 20;
/// A word is a misspelling of another if at least this share of it is the same.
const LIKELY_MISSPELLING: f64 = 0.6;

/// A line and a column, both counted from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

impl Position {
    pub fn of_offset(text: &str, offset: usize) -> Self {
        let before = text.get(..offset).unwrap_or(text);
        let line_start = before.rfind('\n').map_or(0, |at| at + 1);
        Self { line: before.matches('\n').count() + 1, column: before[line_start..].chars().count() + 1 }
    }
}

/// What is wrong with a file, and where.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct FileError {
    pub path: PathBuf,
    pub position: Option<Position>,
    pub cause: String,
}

impl FileError {
    pub fn new(path: &Path, cause: impl fmt::Display) -> Self {
        Self { path: path.to_owned(), position: None, cause: cause.to_string() }
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path.display())?;
        if let Some(Position { line, column }) = self.position {
            write!(f, ", line {line}, column {column}")?;
        }
        write!(f, ": {}", self.cause)
    }
}

/// Where the user's panels and preferences live.
pub fn config_folder() -> Option<PathBuf> {
    let chosen = env::var_os("PANELSEQ_CONFIG_DIR").filter(|folder| !folder.is_empty()).map(PathBuf::from);
    chosen.or_else(|| Some(directories::ProjectDirs::from("", "", "panelseq")?.config_dir().to_owned()))
}

/// Reads a small file whole.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, FileError> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|cause| FileError::new(path, format!("cannot be read: {cause}")))?;
    if bytes.len() as u64 > MAX_BYTES {
        return Err(FileError::new(path, "is larger than 1 MiB, the limit for this kind of file"));
    }
    Ok(bytes)
}

/// Reads a small text file in UTF-8, or in UTF-16 with a byte-order mark.
pub fn read_text(path: &Path) -> Result<String, FileError> {
    let bytes = read_bytes(path)?;
    let (text, _, malformed) = encoding_rs::UTF_8.decode(&bytes);
    if malformed {
        let position = text.find(char::REPLACEMENT_CHARACTER).map(|at| Position::of_offset(&text, at));
        return Err(FileError { position, ..FileError::new(path, "this is not UTF-8 text; save the file as UTF-8") });
    }
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// Says that there is no such thing, and what would be right.
pub fn unknown<'a>(what: &str, found: &str, choices: impl IntoIterator<Item = &'a str>) -> String {
    let choices: Vec<&str> = choices.into_iter().collect();
    match closest(found, choices.iter().copied()) {
        Some(word) => format!("there is no {what} `{found}`; did you mean `{word}`?"),
        None => format!("there is no {what} `{found}`; write one of: {}", choices.join(", ")),
    }
}

/// The last part of a path.
pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// Whether two paths lead to one file, through links too.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a == b || a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

/// The path to `file` from the folder that `document` is in, so that the two can be moved together.
pub fn relative_to_folder_of(document: &Path, file: &Path) -> PathBuf {
    let whole = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or(path.to_owned());
    let folder = whole(std::path::absolute(document).unwrap_or_default().parent().unwrap_or(document));
    let file = whole(file);
    let shared = folder.components().zip(file.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        // They are on different drives.
        return file;
    }
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let parts: Vec<_> =
        up.chain(file.components().skip(shared)).map(|part| part.as_os_str().to_string_lossy()).collect();
    // Every system reads this separator.
    PathBuf::from(parts.join("/"))
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// The choice that `word` is most likely a misspelling of.
fn closest<'a>(word: &str, choices: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let scored = choices
        .into_iter()
        .map(|choice| (strsim::normalized_damerau_levenshtein(&word, &choice.to_lowercase()), choice));
    scored.filter(|(score, _)| *score > LIKELY_MISSPELLING).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, choice)| choice)
}
