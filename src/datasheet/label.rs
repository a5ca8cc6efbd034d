//! The labels of a sequence's rows, such as `T3`, `tA`, `TP12` or `t1_C`.

/// Words that a label could be mistaken for.
const ORDINARY_WORDS: [&str; 24] = [
    "the", "to", "typ", "typical", "type", "time", "times", "timing", "this", "that", "then", "than", "total", "table",
    "tft", "tbd", "test", "top", "two", "ttl", "tel", "title", "turn", "temp",
];
const LONGEST_LABEL: usize = 12;

/// The label that this word is, without brackets or a colon.
pub fn label_in(word: &str) -> Option<&str> {
    let label = word.trim_matches(|letter| "()[]:,.*".contains(letter));
    let rest = label.strip_prefix(['T', 't'])?;
    let well_formed = label.len() <= LONGEST_LABEL
        && rest.ends_with(|letter: char| letter.is_ascii_alphanumeric() || letter == '\'')
        && rest.chars().all(|letter| letter.is_ascii_alphanumeric() || "_-'".contains(letter));
    // A long run of small letters is a word.
    let wordy = rest.len() > 4 && rest.chars().all(|letter| letter.is_ascii_lowercase() || letter == '-');
    (well_formed && !wordy && !ORDINARY_WORDS.contains(&label.to_lowercase().as_str())).then_some(label)
}

/// `T3` and `TP12` are labels wherever they stand. `Tsd` could be anything.
pub fn is_numbered(label: &str) -> bool {
    split_number(label).is_some()
}

/// `TP12` as `("TP", 12)`. What follows the number is dropped.
pub fn split_number(label: &str) -> Option<(&str, u32)> {
    let (prefix, rest) = label.split_at(label.find(|letter: char| letter.is_ascii_digit())?);
    let digits = rest.split(|letter: char| !letter.is_ascii_digit()).next()?;
    (prefix.len() <= 2 && digits.len() <= 2).then_some((prefix, digits.parse().ok()?))
}

/// A figure and its table often differ in letter case, and in an underscore.
pub fn same(one: &str, other: &str) -> bool {
    let letters = |label: &str| label.to_lowercase().replace(['_', '-'], "");
    letters(one) == letters(other)
}
