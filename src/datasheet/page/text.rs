//! Joins glyphs into words, phrases and lines by their places alone. The order in which a PDF draws them means nothing.
//!
//! The thresholds here are shares of the font's size.

use super::{Rect, Rules, Stretch};

/// A wider gap ends a word.
const WORD_GAP: f64 = 0.2;
/// A space glyph ends a word only if it leaves a gap. Another text box may lay its spaces over a word.
const SPACE_GAP: f64 = 0.08;
/// A wider gap ends a phrase.
const PHRASE_GAP: f64 = 1.1;
/// Bold type is often faked by drawing each glyph again, up to this far from the first.
const OVERPRINT: f64 = 0.12;
/// Glyphs whose baselines differ by less are on one baseline.
const SAME_BASELINE: f64 = 0.08;
/// Words whose baselines differ by less are on one line.
const SAME_LINE: f64 = 0.4;
/// How far a subscript may hang below its word, and stand apart from it.
const SUBSCRIPT_DROP: f64 = 0.55;
const SUBSCRIPT_GAP: f64 = 0.3;
/// The widest space within a label that is typed as "T 2".
const LABEL_GAP: f64 = 0.75;
/// How far letters reach above and below the baseline.
const ASCENT: f64 = 0.75;
const DESCENT: f64 = 0.1;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Glyph {
    pub letter: char,
    pub left: f64,
    pub right: f64,
    pub baseline: f64,
    pub size: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Word {
    pub text: String,
    pub rect: Rect,
    pub baseline: f64,
    pub size: f64,
}

impl Word {
    fn of(glyph: Glyph) -> Self {
        let Glyph { letter, left, right, baseline, size } = glyph;
        let rect = Rect::new(left, baseline - ASCENT * size, right, baseline + DESCENT * size);
        Self { text: letter.to_string(), rect, baseline, size }
    }

    fn append(&mut self, other: &Self) {
        self.text += &other.text;
        self.rect = self.rect.union(other.rect);
    }

    /// In lower case, and without brackets or punctuation around it.
    pub fn bare(&self) -> String {
        self.text.trim_matches(|letter: char| !letter.is_alphanumeric()).to_lowercase()
    }
}

/// Words that follow one another closely, within one cell of a table.
#[derive(Debug, Clone, PartialEq)]
pub struct Phrase {
    /// Never empty.
    pub words: Vec<Word>,
    pub rect: Rect,
}

impl Phrase {
    pub fn text(&self) -> String {
        super::join(&self.words)
    }
}

pub fn lines_of(glyphs: Vec<Glyph>, rules: &Rules) -> Vec<Vec<Phrase>> {
    let words = rows_of(glyphs, |glyph| (glyph.left, glyph.baseline, SAME_BASELINE * glyph.size));
    let words = with_subscripts(words.into_iter().flat_map(words_of).collect());
    let lines = rows_of(words, |word| (word.rect.x0, word.baseline, SAME_LINE * word.size));
    lines.into_iter().map(|line| phrases_of(line, rules)).collect()
}

/// Sorts things into rows from the top, each from the left. `place` gives the left side, the baseline, and how far
/// the baselines of one row may differ.
fn rows_of<T>(mut things: Vec<T>, place: impl Fn(&T) -> (f64, f64, f64)) -> Vec<Vec<T>> {
    things.sort_by(|a, b| place(a).1.total_cmp(&place(b).1));
    let mut rows: Vec<Vec<T>> = Vec::new();
    for thing in things {
        let (_, baseline, tolerance) = place(&thing);
        match rows.last_mut() {
            Some(row) if baseline - place(&row[0]).1 <= tolerance => row.push(thing),
            _ => rows.push(vec![thing]),
        }
    }
    for row in &mut rows {
        row.sort_by(|a, b| place(a).0.total_cmp(&place(b).0));
    }
    rows
}

fn words_of(row: Vec<Glyph>) -> Vec<Word> {
    let mut words: Vec<Word> = Vec::new();
    let mut last: Option<Glyph> = None;
    let mut after_space = false;
    for glyph in row {
        if glyph.letter.is_whitespace() {
            after_space = true;
            continue;
        }
        if last.is_some_and(|last| last.letter == glyph.letter && glyph.left - last.left < OVERPRINT * glyph.size) {
            continue;
        }
        let widest_gap = if after_space { SPACE_GAP } else { WORD_GAP };
        match words.last_mut() {
            Some(word) if glyph.left - word.rect.x1 <= widest_gap * word.size => word.append(&Word::of(glyph)),
            _ => words.push(Word::of(glyph)),
        }
        (last, after_space) = (Some(glyph), false);
    }
    words
}

/// Joins each subscript to its word. `words` are in rows from the top, so a subscript comes after its word.
fn with_subscripts(words: Vec<Word>) -> Vec<Word> {
    let mut joined: Vec<Word> = Vec::new();
    for word in words {
        let close_above = joined.iter_mut().rev().take_while(|other| word.baseline - other.baseline < 2.0 * word.size);
        let mut owners = close_above.filter(|other| {
            let drop = (word.baseline - other.baseline) / other.size;
            let gap = (word.rect.x0 - other.rect.x1) / other.size;
            // A number has no subscript. What follows one closely is its unit, or the mark of a note.
            other.text.ends_with(char::is_alphabetic)
                && word.size <= other.size
                && (SAME_BASELINE / 2.0..SUBSCRIPT_DROP).contains(&drop)
                && gap.abs() <= SUBSCRIPT_GAP
        });
        match owners.next() {
            Some(owner) => owner.append(&word),
            None => joined.push(word),
        }
    }
    joined
}

fn phrases_of(line: Vec<Word>, rules: &Rules) -> Vec<Phrase> {
    let mut phrases: Vec<Phrase> = Vec::new();
    for word in line {
        let Some(phrase) = phrases.last_mut().filter(|phrase| {
            let gap = Stretch::new(phrase.rect.x1, word.rect.x0);
            gap.length() <= PHRASE_GAP * word.size && rules.uprights_in(gap, word.rect.center().y).next().is_none()
        }) else {
            phrases.push(Phrase { rect: word.rect, words: vec![word] });
            continue;
        };
        phrase.rect = phrase.rect.union(word.rect);
        match phrase.words.last_mut() {
            Some(last) if is_split_label(last, &word) => last.append(&word),
            _ => phrase.words.push(word),
        }
    }
    phrases
}

fn is_split_label(first: &Word, second: &Word) -> bool {
    let start = first.text.trim_start_matches(|letter: char| !letter.is_alphabetic());
    ["T", "t", "TP"].contains(&start)
        && second.text.starts_with(|letter: char| letter.is_ascii_digit())
        && second.rect.x0 - first.rect.x1 <= LABEL_GAP * first.size
}
