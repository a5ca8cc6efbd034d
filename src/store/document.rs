//! RON files with a format version: panels, plans, benches and preferences.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::marker::PhantomData;
use std::path::Path;
use std::str::FromStr;

use ron::extensions::Extensions;
use serde::de::{self, DeserializeOwned, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::{FileError, Position, has_extension, unknown};

/// Far more than any document needs, and little enough for the stack.
const MAX_NESTING: usize = 32;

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
pub(super) fn document_name(text: &str) -> Option<&'static str> {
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

/// Whether a file is a panel, a plan or a bench, by its extension or else its first lines.
pub fn is_ron(path: &Path) -> bool {
    has_extension(path, "ron") || kind_of(path).is_some()
}

/// Whether RON text has a comment. Two slashes between quotes, as in an address, are none.
pub fn has_comments(mut text: &str) -> bool {
    while let Some(at) = text.find(['/', '"']) {
        let (before, rest) = (&text[..at], &text[at + 1..]);
        if text[at..].starts_with('/') {
            return rest.starts_with(['/', '*']);
        }
        // A raw string, such as r#"..."#, has no escapes, and ends with as many signs as it began with.
        let stem = before.trim_end_matches('#');
        let after_string = if stem.ends_with('r') {
            rest.split_once(&format!("\"{}", &before[stem.len()..])).map(|(_, after)| after)
        } else {
            after_quoted(rest)
        };
        text = after_string.unwrap_or_default();
    }
    false
}

/// What follows the closing quote of a string that has begun.
fn after_quoted(text: &str) -> Option<&str> {
    let mut letters = text.chars();
    loop {
        match letters.next()? {
            '"' => return Some(letters.as_str()),
            '\\' => letters.next()?,
            _ => continue,
        };
    }
}

/// The word that opens a RON file on disk, such as `Plan`.
pub fn kind_of(path: &Path) -> Option<&'static str> {
    let mut start = Vec::new();
    // Reading from a pipe would use up its data.
    File::open(path.is_file().then_some(path)?).ok()?.take(1 << 16).read_to_end(&mut start).ok()?;
    document_name(&encoding_rs::UTF_8.decode(&start).0)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comment_is_told_from_slashes_in_a_string() {
        for (text, expected) in [
            ("// mine\nPanel()", true),
            (r#"Panel(name: "a\\", /* mine */)"#, true),
            (r#"Panel(source: "https://a/b \" // c")"#, false),
            (r##"Panel(source: r#"a" // b\"#)"##, false),
            (r##"Panel(source: r"a\") // mine"##, true),
        ] {
            assert_eq!(has_comments(text), expected, "{text}");
        }
    }
}
