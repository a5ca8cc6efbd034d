//! Reads the text of one cell of a table.

use crate::datasheet::page::Word;
use crate::time::Time;

/// Type this much smaller than the rest of its cell is the mark of a note.
const NOTE_MARK_SIZE: f64 = 0.8;

#[derive(Debug, Clone, PartialEq)]
pub enum PrintedCell {
    /// Blank, or a dash.
    Empty,
    Number {
        digits: String,
        /// What follows the digits, such as `ms` or `V`.
        unit: String,
        /// It has `<` or `>` before it.
        strict: bool,
    },
    Other(String),
}

/// A cell's text without the marks of notes.
pub fn text_of(words: &[&Word]) -> String {
    let largest = words.iter().map(|word| word.size).fold(0.0, f64::max);
    let is_mark = |word: &Word| word.size < NOTE_MARK_SIZE * largest && !word.text.contains(char::is_alphabetic);
    let text = crate::datasheet::page::join(words.iter().copied().filter(|word| !is_mark(word)));
    without_note(&text).to_owned()
}

/// `200 (Note 1)`, `200 (1)` and `200*2` all become `200`.
fn without_note(text: &str) -> &str {
    for (at, _) in text.match_indices(['(', '[', '*', 'N']).filter(|(at, _)| *at > 0) {
        let mark =
            text[at..].trim_start_matches(['(', '[', '*']).trim_start_matches("Note").trim_end_matches([')', ']']);
        let mark = mark.trim();
        if mark.len() <= 1 && mark.chars().all(|letter| letter.is_ascii_digit()) {
            return text[..at].trim_end();
        }
    }
    text
}

pub fn read(text: &str) -> PrintedCell {
    let bare = text.replace(['(', ')', '[', ']'], "");
    let bare = bare.trim();
    let lower = bare.to_lowercase();
    if bare.chars().all(|letter| "-_/∞ .".contains(letter))
        || ["n/a", "na", "no limit", "none"].contains(&lower.as_str())
    {
        return PrintedCell::Empty;
    }
    let figure = bare.trim_start_matches(['<', '>', '≤', '≥', '=', '+', ' ']);
    let strict = bare.starts_with(['<', '>']) && !bare.contains('=');
    let length =
        figure.find(|letter: char| !letter.is_ascii_digit() && !".,-".contains(letter)).unwrap_or(figure.len());
    let (digits, unit) = figure.split_at(length);
    let unit = unit.replace(' ', "");
    let is_number = digits.replace(',', ".").parse::<f64>().is_ok();
    if is_number && unit.trim_end_matches('.').chars().all(char::is_alphabetic) {
        PrintedCell::Number { digits: digits.to_owned(), unit, strict }
    } else {
        PrintedCell::Other(text.to_owned())
    }
}

/// The time that `(ms)`, `m sec` or `µs.` names.
pub fn time_unit(text: &str) -> Option<Time> {
    Time::unit_named(&text.replace(['(', ')', '[', ']', '.', ' '], ""))
}
