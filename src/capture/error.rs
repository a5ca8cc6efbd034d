//! Adds the place to a [`RefusalCause`]: first the line, then the file.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use super::cause::RefusalCause;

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
        matches!(self.fault.cause(), RefusalCause::Unclear(_))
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

/// An error as a reader returns it, without the name of the file.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Fault {
    cause: Box<RefusalCause>,
    line: Option<u64>,
}

impl Fault {
    pub fn at_line(cause: impl Into<RefusalCause>, line: u64) -> Self {
        Self::from(cause).at(line)
    }

    pub fn at(self, line: u64) -> Self {
        Self { line: Some(line), ..self }
    }

    /// For a fault whose line was counted from the start of a block.
    pub fn after_lines(self, lines: u64) -> Self {
        Self { line: self.line.map(|line| line + lines), ..self }
    }

    pub fn cause(&self) -> &RefusalCause {
        &self.cause
    }

    pub fn in_file(self, path: &Path) -> CaptureError {
        CaptureError { path: path.to_owned(), fault: self }
    }
}

impl<T: Into<RefusalCause>> From<T> for Fault {
    fn from(cause: T) -> Self {
        Self { cause: Box::new(cause.into()), line: None }
    }
}

impl From<io::Error> for RefusalCause {
    fn from(error: io::Error) -> Self {
        Self::Io(error.to_string())
    }
}
