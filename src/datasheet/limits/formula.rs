//! Reads limits that are written as formulas: `0.5 ms < T1 ≤ 10 ms`, `T3 ≥ 200 ms`, `T2 0~50 ms`, `T3+T5 > 300 ms`.

use super::{Doubt, PrintedRow};
use crate::datasheet::label::{is_numbered, label_in};
use crate::datasheet::page::{Page, Phrase, Rect, Stretch, Word, join, text_of};
use crate::panel::Limit;
use crate::time::Time;

/// The parts of a formula are no farther apart than this many font sizes.
const WIDEST_GAP: f64 = 4.0;
/// Rules that are more than this many lines of text apart are not those of one row.
const TALLEST_ROW: f64 = 5.0;

#[derive(Debug, Clone, PartialEq)]
enum Token {
    Label(String),
    Number(String),
    Unit(Time),
    Sign(Sign),
    /// Between the ends of a range.
    To,
    /// The word "min" or "max", as in `T3 Min. 200 ms`.
    Extreme {
        is_min: bool,
    },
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
        let text = text_of(line).to_lowercase();
        let sentence = if text.starts_with("note") { text.clone() } else { format!("{line_before} {text}") };
        let is_condition = |word: &str| ["if", "when", "otherwise"].contains(&word);
        let has_condition = sentence.split(|letter: char| !letter.is_alphabetic()).any(is_condition);
        let mut on_line = rows_on(page, line);
        for row in &mut on_line {
            row.fallback = row.is_sum() && has_condition;
        }
        if let [only] = &mut on_line[..] {
            only.descriptions = descriptions_of(page, line, only.area.rect());
        }
        rows.append(&mut on_line);
        line_before = text;
    }
    rows
}

fn rows_on(page: &Page, line: &[Phrase]) -> Vec<PrintedRow> {
    let (tokens, rects): (Vec<Token>, Vec<Rect>) = tokens_of(line).into_iter().unzip();
    let mut rows = Vec::new();
    // The figure between two labels belongs to the first.
    let mut free_from = 0;
    for (at, token) in tokens.iter().enumerate() {
        let Token::Label(label) = token else { continue };
        let (before, after) = (&tokens[free_from.min(at)..at], &tokens[at + 1..]);
        let (left, right) = (left_side(before), right_side(after));
        let first = at - left.as_ref().map_or(0, |bound| bound.length);
        let last = at + right.last().map_or(0, |bound| bound.length);
        let is_sign = |token: Option<&Token>| matches!(token, Some(Token::Sign(_)));
        let is_number = |token: Option<&Token>| matches!(token, Some(Token::Number(_)));
        // A sign without its figure, or a figure that goes on, as "1 000" does.
        let is_cut_left =
            if left.is_some() { is_number(tokens[free_from.min(first)..first].last()) } else { is_sign(before.last()) };
        let is_cut_right = right
            .last()
            .map_or(is_sign(after.first()), |bound| bound.unit.is_none() && is_number(tokens.get(last + 1)));
        let bounds: Vec<Bound> = left.into_iter().chain(right).collect();
        if bounds.is_empty() {
            continue;
        }
        let rect = rects[first].union(rects[last]);
        let mut row = PrintedRow::new(label, page.area(rect));
        if set_limits(&mut row, &bounds, || unit_of_column(page, rect)) {
            if is_cut_left || is_cut_right {
                row.doubt(Doubt::Unreadable(text_of(line)));
            }
            rows.push(row);
            free_from = last + 1;
        }
    }
    rows
}

/// From the heading of a ruled table's column, such as "Timing (ms)".
fn unit_of_column(page: &Page, formula: Rect) -> Option<Time> {
    let (x, y) = formula.center().into();
    let column = page.rules.cell_across(x, y);
    let side = page.rules.uprights_in(Stretch::new(column.end, column.end), y).next()?;
    let heading = page.words_in(column, page.rules.cell_down(x, side.along.start + formula.height() / 2.0));
    heading.iter().filter(|word| word.text.starts_with(['(', '['])).find_map(|word| Time::unit_named(&word.bare()))
}

/// What stands left and right of a formula: in its row of a table, or else on its line.
fn descriptions_of(page: &Page, line: &[Phrase], formula: Rect) -> Vec<String> {
    let row = page.rules.cell_down(formula.center().x, formula.center().y);
    let is_in_table = row.length() <= TALLEST_ROW * formula.height();
    let words: Vec<&Word> = if is_in_table {
        page.words_in(Stretch::ALL, row)
    } else {
        line.iter().flat_map(|phrase| &phrase.words).collect()
    };
    let left = join(words.iter().copied().filter(|word| word.rect.x1 <= formula.x0));
    let right = join(words.iter().copied().filter(|word| word.rect.x0 >= formula.x1));
    [left, right].into_iter().filter(|text| !text.is_empty()).collect()
}

/// Returns whether the bounds are those of a time.
fn set_limits(row: &mut PrintedRow, bounds: &[Bound], unit_of_column: impl Fn() -> Option<Time>) -> bool {
    let shared_unit = bounds.iter().find_map(|bound| bound.unit).or_else(unit_of_column);
    for bound in bounds {
        let unit = bound.unit.or(shared_unit).unwrap_or(Time::ms(1));
        let Ok(time) = Time::parse_with(bound.digits, Some(unit)) else {
            row.doubt(Doubt::Unreadable(bound.digits.to_owned()));
            continue;
        };
        if shared_unit.is_none() && time != Time::ZERO {
            row.doubt(Doubt::NoUnit);
        }
        // A dash before a figure may be a minus, or the mark of a list's item.
        if time < Time::ZERO {
            row.doubt(Doubt::Unreadable(bound.digits.to_owned()));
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
    let is_plain = is_numbered(&row.id) && bounds.iter().all(|bound| !bound.guessed || bound.digits == "0");
    shared_unit.is_some() || is_plain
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

/// The `≤ 10 ms`, `0.5 ~ 10 ms`, `min 1 ms` or `1 ms (min)` after a label, which may be in the table's next cell.
fn right_side(after: &[Token]) -> Vec<Bound<'_>> {
    let skipped =
        after.iter().take_while(|token| matches!(token, Token::Gap) || **token == Token::Other(":".to_owned())).count();
    // A number with its unit, and the place after it.
    let figure = |at: usize| match after.get(at..)? {
        [Token::Number(digits), Token::Unit(unit), ..] => Some((digits.as_str(), Some(*unit), at + 2)),
        [Token::Number(digits), Token::Gap, Token::Unit(unit), ..] => Some((digits.as_str(), Some(*unit), at + 3)),
        [Token::Number(_), Token::Other(word), ..]
            if word.starts_with(char::is_alphabetic) || word == "%" || word == "\u{FFFD}" =>
        {
            None
        }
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
    let mut bounds = Vec::new();
    let mut at = skipped;
    loop {
        let extreme =
            |at: usize| if let Some(Token::Extreme { is_min }) = after.get(at) { Some(*is_min) } else { None };
        let leading = extreme(at).zip(figure(at + 1));
        let trailing = figure(at).and_then(|(digits, unit, next)| Some((extreme(next)?, (digits, unit, next + 1))));
        let Some((is_min, (digits, unit @ Some(_), length))) = leading.or(trailing) else { return bounds };
        bounds.push(Bound { digits, unit, is_min, strict: false, guessed: false, length });
        let is_between =
            |token: &&Token| matches!(token, Token::Gap) || matches!(token, Token::Other(text) if ",;/".contains(text));
        at = length + after[length..].iter().take_while(is_between).count();
    }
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
                _ if ["(", ")", "[", "]", "."].contains(&piece) => {}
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
        // A minus or a point starts a number only at the start of a word, or after a sign.
        let may_lead = pieces.last().is_none_or(|last: &&str| "<>≤≥(".contains(last));
        let unsigned = if may_lead { rest.strip_prefix(['-', '.']).unwrap_or(rest) } else { rest };
        let length = if unsigned.starts_with(|letter: char| letter.is_ascii_digit()) {
            let digits = unsigned.split(|letter: char| !letter.is_ascii_digit() && !".,".contains(letter)).next();
            rest.len() - unsigned.len() + digits.unwrap_or(unsigned).trim_end_matches(['.', ',']).len()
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
        "min" | "Min" | "MIN" => Token::Extreme { is_min: true },
        "max" | "Max" | "MAX" => Token::Extreme { is_min: false },
        _ if piece.trim_start_matches(['-', '.']).starts_with(|letter: char| letter.is_ascii_digit()) => {
            Token::Number(piece.to_owned())
        }
        _ => match (Time::unit_named(piece), label_in(piece)) {
            (Some(unit), _) => Token::Unit(unit),
            (None, Some(label)) => Token::Label(label.to_owned()),
            (None, None) => Token::Other(piece.to_owned()),
        },
    }
}
