//! Splits a pasted line into labels, figures, dashes, units and headings, undoing what copying and OCR did to them.

use crate::time::Time;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PastedColumn {
    Min,
    Typ,
    Max,
}

#[derive(Debug, Clone, PartialEq)]
pub enum PastedWord {
    Label(String),
    Number(String),
    /// What stands for no figure.
    Dash,
    /// Between the ends of a range.
    To,
    Unit(Time),
    /// `<` or `>`, and whether it is strict.
    Sign(char, bool),
    Heading(PastedColumn),
    Other(String),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Token {
    pub word: PastedWord,
    /// Its cell's number in a line with tabs, or else its middle in characters.
    pub place: f64,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct PastedLine {
    pub tokens: Vec<Token>,
    pub tabbed: bool,
    /// Runs of spaces line its cells up.
    pub aligned: bool,
}

fn plain_letter(letter: char) -> char {
    const LOOK_ALIKES: (&str, &str) =
        ("ТтΤτМАВСЕаеорсухіＴｔ₀₁₂₃₄₅₆₇₈₉＜＞～（）", "TtTtMABCEaeopcyxiTt0123456789<>~()");
    match letter {
        '‐'..='―' | '−' | '－' | 'ー' | '•' | '·' => '-',
        '≦' | '⩽' => '≤',
        '≧' | '⩾' => '≥',
        '|' | ';' => '\t',
        '\u{feff}' | '\u{200b}' => ' ',
        _ => LOOK_ALIKES
            .0
            .chars()
            .zip(LOOK_ALIKES.1.chars())
            .find(|(odd, _)| *odd == letter)
            .map_or(letter, |pair| pair.1),
    }
}

/// Without the HTML, Markdown and TeX that PDF converters leave.
fn plain(line: &str) -> String {
    let mut line = line.replace("мс", "ms").replace("&gt;", ">").replace("&lt;", "<");
    for (mark, meaning) in
        [("\\geq", "≥"), ("\\leq", "≤"), ("\\ge", "≥"), ("\\le", "≤"), (">=", "≥"), ("<=", "≤"), ("\\mu ", "u")]
    {
        line = line.replace(mark, meaning);
    }
    for mark in ["<sub>", "</sub>", "<b>", "</b>", "\\underline", "\\text", "\\mathrm", "$", "{", "}", "_", "**"] {
        line = line.replace(mark, "");
    }
    line.chars().map(plain_letter).collect()
}

/// `known` are labels that count as such whatever their form.
pub fn line(text: &str, known: &[&str]) -> PastedLine {
    let text = plain(text);
    let tabbed = text.contains('\t');
    let mut tokens = Vec::new();
    for (cell, content) in text.split('\t').enumerate() {
        let first = tokens.len();
        for (start, piece) in pieces(content, tabbed) {
            let place = if tabbed { cell as f64 } else { start as f64 + piece.chars().count() as f64 / 2.0 };
            tokens.extend(words_of(&piece, known).into_iter().map(|word| Token { word, place }));
        }
        if tabbed {
            ignore_numbers_in_description(&mut tokens[first..]);
        }
    }
    PastedLine { tokens, tabbed, aligned: !tabbed && text.trim().contains("  ") }
}

/// A number in a cell that opens with a word is no figure, unless the cell holds a formula.
fn ignore_numbers_in_description(cell: &mut [Token]) {
    let worded = matches!(cell.first(), Some(Token { word: PastedWord::Other(_), .. }));
    if worded && !cell.iter().any(|token| matches!(token.word, PastedWord::Label(_))) {
        for token in cell.iter_mut().filter(|token| matches!(token.word, PastedWord::Number(_) | PastedWord::Dash)) {
            token.word = PastedWord::Other(String::new());
        }
    }
}

/// The pieces between spaces, with where each starts. `T3 + T5` is one piece, and so is a cell that is only `T 3`.
fn pieces(cell: &str, tabbed: bool) -> Vec<(usize, String)> {
    let joined = cell.replace(' ', "");
    if tabbed && is_label(&joined, &[]) {
        return vec![(0, joined)];
    }
    let mut pieces: Vec<(usize, String)> = Vec::new();
    let mut open = false;
    for (at, letter) in cell.chars().enumerate() {
        let sign = "<>≤≥~".contains(letter);
        if letter.is_whitespace() || "()[]:=\"".contains(letter) {
            open = false;
        } else if let Some((_, last)) =
            pieces.last_mut().filter(|(_, last)| !sign && (open || letter == '+' || last.ends_with('+')))
        {
            last.push(letter);
            open = true;
        } else {
            pieces.push((at, letter.to_string()));
            open = !sign;
        }
    }
    pieces
}

fn is_label(piece: &str, known: &[&str]) -> bool {
    piece.split('+').all(|part| {
        let usual = part.strip_prefix(['T', 't']).is_some_and(|rest| match rest.as_bytes() {
            [letter] => letter.is_ascii_digit() || (b'A'..=b'N').contains(letter),
            [first, rest @ ..] => {
                first.is_ascii_digit() && rest.len() <= 2 && rest.iter().all(u8::is_ascii_alphanumeric)
            }
            [] => false,
        });
        usual || known.iter().any(|label| label.eq_ignore_ascii_case(part))
    })
}

fn words_of(piece: &str, known: &[&str]) -> Vec<PastedWord> {
    let bare = piece.trim_end_matches(['.', ',', '*']);
    let word = match bare.to_lowercase().as_str() {
        "min" | "minimum" => PastedWord::Heading(PastedColumn::Min),
        "typ" | "typical" | "nom" => PastedWord::Heading(PastedColumn::Typ),
        "max" | "maximum" => PastedWord::Heading(PastedColumn::Max),
        "/" | "n/a" | "na" | "tbd" | "∞" | "" => PastedWord::Dash,
        dashes if dashes.chars().all(|letter| letter == '-') => PastedWord::Dash,
        "~" => PastedWord::To,
        "<" => PastedWord::Sign('<', true),
        "≤" => PastedWord::Sign('<', false),
        ">" => PastedWord::Sign('>', true),
        "≥" => PastedWord::Sign('>', false),
        _ if is_label(bare, known) => PastedWord::Label(bare.to_owned()),
        _ => return range(bare).or_else(|| figure(bare)).unwrap_or_else(|| vec![PastedWord::Other(bare.to_owned())]),
    };
    vec![word]
}

/// Such as `0.5-10ms`.
fn range(piece: &str) -> Option<Vec<PastedWord>> {
    let (low, high) = piece.split_once('-').filter(|(low, high)| !low.is_empty() && !high.is_empty())?;
    Some([figure(low)?, vec![PastedWord::To], figure(high)?].concat())
}

/// A number, a unit, or both.
fn figure(piece: &str) -> Option<Vec<PastedWord>> {
    let (number, unit) = piece.split_at(piece.trim_end_matches(char::is_alphabetic).len());
    let digits = number.trim_start_matches(['-', '+']);
    let is_number = digits.ends_with(|c: char| c.is_ascii_digit())
        && digits.chars().all(|c| c.is_ascii_digit() || ".,".contains(c));
    let number = if number.is_empty() { None } else { Some(is_number.then(|| PastedWord::Number(number.to_owned()))?) };
    let unit = if unit.is_empty() { None } else { Some(PastedWord::Unit(Time::unit_named(unit)?)) };
    Some(number.into_iter().chain(unit).collect())
}
