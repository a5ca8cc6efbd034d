//! The one error type of the window.

use std::error::Error;
use std::fmt;

/// Something that did not work, in words for the user.
///
/// The window only ever shows an error, so this keeps the message and not the error's type. `?` makes one from any
/// error. It does not implement [`Error`] itself, because that conversion would then not be allowed.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Failure {
    message: String,
}

impl Failure {
    pub fn new(message: impl fmt::Display) -> Self {
        Self { message: message.to_string() }
    }
}

impl<E: Into<Box<dyn Error>>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::new(error.into())
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}
