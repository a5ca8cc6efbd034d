//! Reads limits that are written as formulas: `0.5 ms < T1 ≤ 10 ms`, `T3 ≥ 200 ms`, `T2 0~50 ms`, `T3+T5 > 300 ms`.

use super::{Doubt, PrintedRow};
use crate::datasheet::label::label_in;
use crate::datasheet::page::{Page, Phrase, Rect, text_of};
use crate::panel::Limit;
use crate::time::Time;

/// The parts of a formula are no farther apart than this many font sizes, unless a table's rule parts them.
const WIDEST_GAP: f64 = 4.0;

#[derive(Debug, Clone, PartialEq)]
enum Token {
    Label(String),
    Number(String),
    Unit(Time),
    Sign(Sign),
    /// Between the ends of a range.
    To,
    Other(String),
    /// A wide gap.
    Gap,
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct Sign {
    less: bool,
    strict: bool,
    guessed: bool,
}

/// One side of a formula.
struct Bound<'a> {
    digits: &'a str,
    unit: Option<Time>,
    is_min: bool,
    strict: bool,
    guessed: bool,
    /// Its tokens, counted from the label.
    length: usize,
}

pub fn read(page: &Page) -> Vec<PrintedRow> {
    let mut rows = Vec::new();
    let mut line_before = String::new();
    for line in &page.lines {
        let (tokens, rects): (Vec<Token>, Vec<Rect>) = tokens_of(line).into_iter().unzip();
        let text = text_of(line).to_lowercase();
        // The figure between two labels belongs to the first.
        let mut free_from = 0;
        for (at, token) in tokens.iter().enumerate() {
            let Token::Label(label) = token else { continue };
            let left = left_side(&tokens[free_from.min(at)..at]);
            let right = right_side(&tokens[at + 1..]);
            let first = at - left.as_ref().map_or(0, |bound| bound.length);
            let last = at + right.last().map_or(0, |bound| bound.length);
            let bounds: Vec<Bound> = left.into_iter().chain(right).collect();
            let mut row = PrintedRow::new(label, page.area(rects[first].union(rects[last])));
            if set_limits(&mut row, &bounds) {
                let sentence = format!("{line_before} {text}");
                let is_condition = |word: &str| ["if", "when", "otherwise"].contains(&word);
                let context = if text.starts_with("note") { &text } else { &sentence };
                row.fallback = row.is_sum() && context.split(|letter: char| !letter.is_alphabetic()).any(is_condition);
                rows.push(row);
                free_from = last + 1;
            }
        }
        line_before = text;
    }
    rows
}

/// Returns whether the bounds are those of a time.
fn set_limits(row: &mut PrintedRow, bounds: &[Bound]) -> bool {
    let shared_unit = bounds.iter().find_map(|bound| bound.unit);
    for bound in bounds {
        let unit = bound.unit.or(shared_unit).unwrap_or(Time::ms(1));
        let Ok(time) = Time::parse_with(bound.digits, Some(unit)) else {
            row.doubt(Doubt::Unreadable(bound.digits.to_owned()));
            continue;
        };
        if shared_unit.is_none() && time != Time::ZERO {
            row.doubt(Doubt::NoUnit);
        }
        if bound.guessed {
            row.doubt(Doubt::UnreadableSign);
        }
        let (limit, sign) = if bound.is_min { (&mut row.min, '>') } else { (&mut row.max, '<') };
        if limit.replace(Limit::new(time, bound.strict.then_some(sign))).is_some() {
            row.doubt(Doubt::Repeated);
        }
    }
    // `Ta > 25` is a temperature, and `T1 x 2` is no limit at all.
    let is_numbered = crate::datasheet::label::is_numbered(&row.id);
    let is_plain = is_numbered && bounds.iter().all(|bound| !bound.guessed || bound.digits == "0");
    !bounds.is_empty() && (shared_unit.is_some() || is_plain)
}

/// The `0.5 ms <` before a label.
fn left_side(before: &[Token]) -> Option<Bound<'_>> {
    let (digits, unit, sign, length) = match before {
        [.., Token::Number(digits), Token::Unit(unit), sign] => (digits, Some(*unit), sign, 3),
        [.., Token::Number(digits), sign] => (digits, None, sign, 2),
        _ => return None,
    };
    let Sign { less, strict, guessed } = sign_of(sign)?;
    Some(Bound { digits, unit, is_min: less, strict, guessed, length })
}

/// The `≤ 10 ms` or `0.5 ~ 10 ms` after a label, which may be in the table's next cell.
fn right_side(after: &[Token]) -> Vec<Bound<'_>> {
    let skipped =
        after.iter().take_while(|token| matches!(token, Token::Gap) || **token == Token::Other(":".to_owned())).count();
    // A number with its unit, and the place after it.
    let figure = |at: usize| match after.get(at..)? {
        [Token::Number(digits), Token::Unit(unit), ..] => Some((digits.as_str(), Some(*unit), at + 2)),
        [Token::Number(digits), Token::Gap, Token::Unit(unit), ..] => Some((digits.as_str(), Some(*unit), at + 3)),
        [Token::Number(_), Token::Other(word), ..] if word.starts_with(char::is_alphabetic) || word == "%" => None,
        [Token::Number(digits), ..] => Some((digits.as_str(), None, at + 1)),
        _ => None,
    };
    if let Some(Sign { less, strict, guessed }) = after.get(skipped).and_then(sign_of)
        && let Some((digits, unit, length)) = figure(skipped + 1)
    {
        return vec![Bound { digits, unit, is_min: !less, strict, guessed, length }];
    }
    if let Some(low) = figure(skipped).filter(|(.., next)| after.get(*next) == Some(&Token::To))
        && let Some(high) = figure(low.2 + 1).filter(|(_, unit, _)| unit.is_some())
    {
        let end =
            |(digits, unit, length), is_min| Bound { digits, unit, is_min, strict: false, guessed: false, length };
        return vec![end(low, true), end(high, false)];
    }
    Vec::new()
}

/// Some PDFs keep only the low byte of a sign's code, so that ≤ ≥ ≦ ≧ read as d e f g. Others give no letter at all.
fn sign_of(token: &Token) -> Option<Sign> {
    let guess = |less| Some(Sign { less, strict: false, guessed: true });
    match token {
        Token::Sign(sign) => Some(*sign),
        Token::Other(text) if text == "d" || text == "f" => guess(true),
        Token::Other(text) if text == "e" || text == "g" => guess(false),
        Token::Other(text) if text.chars().count() == 1 && !text.is_ascii() && !"±×°·→".contains(text) => {
            guess(true)
        }
        _ => None,
    }
}

fn tokens_of(line: &[Phrase]) -> Vec<(Token, Rect)> {
    let mut tokens: Vec<(Token, Rect)> = Vec::new();
    for word in line.iter().flat_map(|phrase| &phrase.words) {
        if tokens.last().is_some_and(|(_, last)| word.rect.x0 - last.x1 > WIDEST_GAP * word.size) {
            tokens.push((Token::Gap, word.rect));
        }
        for piece in pieces_of(&word.text.replace("<=", "≤").replace("=<", "≤").replace(">=", "≥")) {
            let token = token_of(piece);
            match (&mut tokens[..], &token) {
                ([.., (Token::Label(sum), rect), (Token::Other(plus), _)], Token::Label(part)) if plus == "+" => {
                    *sum = format!("{sum}+{part}");
                    *rect = rect.union(word.rect);
                    tokens.pop();
                }
                // `m s`, as full-width letters are spaced.
                ([.., (last @ Token::Other(_), _)], Token::Unit(_)) if joined_unit(last, piece).is_some() => {
                    *last = joined_unit(last, piece).map_or(Token::Gap, Token::Unit);
                }
                _ if ["(", ")", "[", "]"].contains(&piece) => {}
                _ => tokens.push((token, word.rect)),
            }
        }
    }
    tokens
}

fn joined_unit(prefix: &Token, rest: &str) -> Option<Time> {
    let Token::Other(prefix) = prefix else { return None };
    Time::unit_named(&format!("{prefix}{rest}"))
}

/// Splits a word into numbers, names and single signs. A name may hold digits, as `T12` does.
fn pieces_of(word: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    let mut rest = word;
    while let Some(first) = rest.chars().next() {
        let is_letter = |letter: char| letter.is_ascii_alphabetic() || letter == 'µ';
        let length = if first.is_ascii_digit() {
            let digits = rest.split(|letter: char| !letter.is_ascii_digit() && !".,".contains(letter)).next();
            digits.unwrap_or(rest).trim_end_matches(['.', ',']).len()
        } else if is_letter(first) {
            rest.find(|letter: char| !is_letter(letter) && !letter.is_ascii_digit() && letter != '_')
                .unwrap_or(rest.len())
        } else {
            first.len_utf8()
        };
        let (piece, after) = rest.split_at(length);
        pieces.push(piece);
        rest = after;
    }
    pieces
}

fn token_of(piece: &str) -> Token {
    let sign = |less, strict| Token::Sign(Sign { less, strict, guessed: false });
    match piece {
        "<" => sign(true, true),
        "≤" => sign(true, false),
        ">" => sign(false, true),
        "≥" => sign(false, false),
        "~" | "to" => Token::To,
        _ if piece.starts_with(|letter: char| letter.is_ascii_digit()) => Token::Number(piece.to_owned()),
        _ => match (Time::unit_named(piece), label_in(piece)) {
            (Some(unit), _) => Token::Unit(unit),
            (None, Some(label)) => Token::Label(label.to_owned()),
            (None, None) => Token::Other(piece.to_owned()),
        },
    }
}
