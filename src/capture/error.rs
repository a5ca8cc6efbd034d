//! Why a file could not be read.

use std::path::{Path, PathBuf};
use std::{fmt, io};

pub(super) type Result<T> = std::result::Result<T, Fault>;

/// Names the file, the line where there is one, and the cause.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct CaptureError {
    path: PathBuf,
    fault: Fault,
}

impl CaptureError {
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether other [`super::ImportOptions`] could make the file readable.
    pub fn settings_may_help(&self) -> bool {
        self.fault.kind == Kind::Unclear
    }
}

impl fmt::Display for CaptureError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path.display())?;
        if let Some(line) = self.fault.line {
            write!(f, ", line {line}")?;
        }
        write!(f, ": {}", self.fault.cause)
    }
}

/// An error before it is known which file it belongs to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Fault {
    kind: Kind,
    line: Option<u64>,
    cause: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Unreadable,
    Unclear,
}

impl Fault {
    pub fn new(cause: impl Into<String>) -> Self {
        Self { kind: Kind::Unreadable, line: None, cause: cause.into() }
    }

    /// A fault that import settings may mend.
    pub fn unclear(cause: impl Into<String>) -> Self {
        Self { kind: Kind::Unclear, ..Self::new(cause) }
    }

    pub fn cancelled() -> Self {
        Self::new("reading was cancelled")
    }

    pub fn at(self, line: u64) -> Self {
        Self { line: Some(line), ..self }
    }

    /// For a fault whose line was counted from the start of a block.
    pub fn after_lines(self, lines: u64) -> Self {
        Self { line: self.line.map(|line| line + lines), ..self }
    }

    pub fn in_file(self, path: &Path) -> CaptureError {
        CaptureError { path: path.to_owned(), fault: self }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::new(format!("cannot be read: {error}"))
    }
}

/// Some of a file's text, short and harmless enough for a message.
pub(super) fn quoted(text: impl AsRef<[u8]>) -> String {
    const SHOWN: usize = 40;
    let text = super::input::decode(text.as_ref());
    let shown: String = text.chars().take(SHOWN).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("\"{shown}{}\"", if text.chars().count() > SHOWN { "..." } else { "" })
}
