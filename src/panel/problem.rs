//! Mistakes in a panel or plan file, and names that a panel does not have.

use std::fmt;
use std::path::Path;

use crate::store::{self, FileError, Position};

/// A mistake in a file that has been read, with a way to find its place.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{cause}")]
pub struct Problem {
    pub cause: String,
    /// Words to search the file for, each after the one before. RON keeps no positions once it has read a file.
    landmarks: Vec<String>,
}

impl Problem {
    pub fn new(cause: impl fmt::Display, landmarks: &[&str]) -> Self {
        Self { cause: cause.to_string(), landmarks: landmarks.iter().map(|word| (*word).to_owned()).collect() }
    }

    /// A mistake at one field of the item that has this label in a list.
    pub(super) fn in_item(list: &str, label: &str, field: &str, cause: impl fmt::Display) -> Self {
        let cause = format!("{label}: {cause}");
        // The row `T2#2` may stand in the file as a second "T2".
        let mut landmarks = vec![list.to_owned()];
        if let Some((printed, count)) = label.rsplit_once('#')
            && let Ok(count) = count.parse::<u8>()
        {
            for _ in 0..count {
                landmarks.extend([format!("id: \"{printed}"), printed.to_owned()]);
            }
        }
        landmarks.extend([format!("\"{label}\""), field.to_owned()]);
        Self { cause, landmarks }
    }

    pub fn in_file(self, text: &str, path: &Path) -> FileError {
        let in_comment =
            |at: usize| text[..at].rsplit('\n').next().is_some_and(|line| line.trim_start().starts_with("//"));
        let mut offset = 0;
        for word in &self.landmarks {
            let mut places = text[offset..].match_indices(word.as_str()).map(|(at, _)| offset + at);
            offset = places.find(|at| !in_comment(*at)).unwrap_or(offset);
        }
        FileError { position: Some(Position::of_offset(text, offset)), ..FileError::new(path, self.cause) }
    }
}

/// A name that was asked for and does not exist. Its message suggests the right one.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}", store::unknown(what, name, choices.iter().map(String::as_str)))]
pub struct UnknownName {
    /// Such as "signal".
    pub what: &'static str,
    pub name: String,
    pub choices: Vec<String>,
}

impl UnknownName {
    pub fn new(what: &'static str, name: &str, choices: impl IntoIterator<Item = impl ToString>) -> Self {
        Self { what, name: name.to_owned(), choices: choices.into_iter().map(|choice| choice.to_string()).collect() }
    }
}
