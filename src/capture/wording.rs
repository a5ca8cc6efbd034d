//! The parts of a file that errors and warnings quote.

use std::fmt;

use super::encoding::decode;

/// Some of a file's text in quotes, short and harmless enough for a message.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Quoted(String);

impl Quoted {
    pub fn new(text: impl AsRef<[u8]>) -> Self {
        const SHOWN_CHARACTERS: usize = 40;
        let text = decode(text.as_ref());
        let mut shown: String = printable(&text).chars().take(SHOWN_CHARACTERS).collect();
        if text.chars().count() > SHOWN_CHARACTERS {
            shown.push_str("...");
        }
        Self(shown)
    }
}

impl fmt::Display for Quoted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\"", self.0)
    }
}

/// With a space for each control character.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect()
}

/// A list of channels or columns. Only the first few are shown.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Names(pub Vec<String>);

impl fmt::Display for Names {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN_NAMES: usize = 6;
        let mut list: Vec<String> = self.0.iter().take(SHOWN_NAMES).map(|name| Quoted::new(name).to_string()).collect();
        if self.0.len() > SHOWN_NAMES {
            list.push(format!("{} more", self.0.len() - SHOWN_NAMES));
        }
        f.write_str(&list.join(", "))
    }
}

/// A column of a table, as in `column 2 ("VDD")`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ColumnTitle {
    pub index: usize,
    pub name: String,
}

impl fmt::Display for ColumnTitle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "column {}", self.index + 1)?;
        if !self.name.is_empty() {
            write!(f, " ({})", Quoted::new(&self.name))?;
        }
        Ok(())
    }
}
