//! The user's own files: bounded reading, RON with a format version, and writing that never leaves half a file.

use std::fs::File;
use std::io::{self, Read, Write};
use std::marker::PhantomData;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::{env, fmt, fs};

use ron::extensions::Extensions;
use serde::de::{self, DeserializeOwned, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

pub const MAX_BYTES: u64 = 1 << 20;
const MAX_NESTING: usize = 32;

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

/// Replaces the file in one step. After any failure the old file is whole.
pub fn write(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    replace(path, bytes).map_err(|cause| FileError::new(path, format!("cannot be written: {cause}")))
}

/// As [`write`], making the file's folder first.
pub fn write_with_folder(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder).map_err(|cause| FileError::new(folder, format!("cannot be made: {cause}")))?;
    write(path, bytes)
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A pipe or a device must be written to, not renamed over.
        return fs::write(path, bytes);
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::other("the file is read-only"));
    }
    // A link keeps pointing at its file.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Made as any other file is, because a temporary file's own permissions are private.
    let mut draft = tempfile::Builder::new().prefix(".panelseq-").make_in(folder, |name| File::create_new(name))?;
    draft.as_file_mut().write_all(bytes)?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(&target).map(drop).map_err(|failure| failure.error)
}

/// A kind of RON file. Its top level has a `version` field.
pub trait Document: Serialize + DeserializeOwned {
    /// The name before the opening bracket.
    const NAME: &str;
    /// The newest format version, which is the one written.
    const VERSION: u32;

    fn from_ron(text: &str, path: &Path) -> Result<Self, FileError> {
        let noun = Self::NAME.to_lowercase();
        if let Some(other) = document_name(text).filter(|name| *name != Self::NAME) {
            return Err(FileError::new(path, format!("this is a {} file, not a {noun} file", other.to_lowercase())));
        }
        match version_of(text) {
            Some(version) if version > Self::VERSION => {
                let cause = format!(
                    "this {noun} file has format version {version}, from a newer panelseq; this one reads up to \
                     version {}. Update panelseq to open it",
                    Self::VERSION
                );
                Err(FileError::new(path, cause))
            }
            Some(0) => Err(FileError::new(path, "format versions start at 1; write `version: 1`")),
            _ => options().from_str(text).map_err(|error| FileError {
                path: path.to_owned(),
                position: Some(Position { line: error.span.start.line, column: error.span.start.col }),
                cause: explain(&error.code),
            }),
        }
    }

    /// One line for each item of a list, as a person would write it.
    fn to_ron(&self, levels_on_own_lines: usize) -> String {
        let layout = ron::ser::PrettyConfig::new().new_line("\n").depth_limit(levels_on_own_lines);
        // Only a map with keys that RON cannot write could fail, and no document has one.
        let body = options().to_string_pretty(self, layout).unwrap_or_default();
        format!("{}{body}\n", Self::NAME)
    }
}

fn options() -> ron::Options {
    let extensions = Extensions::IMPLICIT_SOME | Extensions::UNWRAP_NEWTYPES;
    ron::Options::default().with_default_extension(extensions).with_recursion_limit(MAX_NESTING)
}

/// The word that opens a RON file, such as `Plan`.
fn document_name(text: &str) -> Option<&'static str> {
    let line = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with(['/', '#']))?;
    let name = line.split_once('(')?.0.trim();
    ["Panel", "Plan", "Bench"].into_iter().find(|known| *known == name)
}

/// The version alone, read first so that a newer file is refused whatever else it holds.
fn version_of(text: &str) -> Option<u32> {
    let line = text.lines().map(str::trim).filter(|line| !line.starts_with("//")).find_map(|line| {
        let (before, after) = line.split_once("version:")?;
        (before.is_empty() || before.trim_end().ends_with(['(', ','])).then_some(after)
    })?;
    line.trim_start().split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

fn explain(error: &ron::Error) -> String {
    match error {
        ron::Error::NoSuchStructField { expected, found, .. } => unknown("field", found, expected.iter().copied()),
        ron::Error::NoSuchEnumVariant { expected, found, .. } => unknown("choice", found, expected.iter().copied()),
        ron::Error::MissingStructField { field, .. } => format!("the field `{field}` is missing"),
        ron::Error::ExpectedString => "expected text in double quotes, such as \"200ms\" or \"VDD\"".to_owned(),
        ron::Error::ExceededRecursionLimit => format!("brackets are nested more than {MAX_NESTING} deep"),
        other => other.to_string(),
    }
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

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// Whether a file is a panel, a plan or a bench, by its extension or else its first lines.
pub fn is_ron(path: &Path) -> bool {
    has_extension(path, "ron") || kind_of(path).is_some()
}

/// The word that opens a RON file on disk, such as `Plan`.
pub fn kind_of(path: &Path) -> Option<&'static str> {
    let mut start = Vec::new();
    // Reading from a pipe would use up its data.
    File::open(path.is_file().then_some(path)?).ok()?.take(1 << 16).read_to_end(&mut start).ok()?;
    document_name(&encoding_rs::UTF_8.decode(&start).0)
}

/// The choice that `word` is most likely a misspelling of.
fn closest<'a>(word: &str, choices: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let scored = choices
        .into_iter()
        .map(|choice| (strsim::normalized_damerau_levenshtein(&word, &choice.to_lowercase()), choice));
    scored.filter(|(score, _)| *score > 0.6).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, choice)| choice)
}

/// Deserializes a value that files hold as quoted text.
pub fn from_quoted<'de, D, T>(deserializer: D, expected: &'static str) -> Result<T, D::Error>
where
    D: Deserializer<'de>,
    T: FromStr<Err: fmt::Display>,
{
    struct Quoted<T>(&'static str, PhantomData<T>);

    impl<T: FromStr<Err: fmt::Display>> Visitor<'_> for Quoted<T> {
        type Value = T;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str(self.0)
        }

        fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
            text.parse().map_err(E::custom)
        }
    }

    deserializer.deserialize_str(Quoted(expected, PhantomData))
}

/// For `skip_serializing_if`, so that written files hold only what was set.
pub fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// The format version of a document, as stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Version(pub u32);
