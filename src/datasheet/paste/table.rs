//! Finds the rows of a pasted table, and which column and unit each figure has.

use super::words::{self, PastedColumn, PastedLine, PastedWord, Token};
use super::{Row, Table};
use crate::panel::Limit;
use crate::time::Time;

/// Far more than any table, and little enough to read again at every keystroke.
const MOST_BYTES: usize = 100_000;
const MOST_WARNINGS: usize = 5;
const USUAL_UNIT: Time = Time::ms(1);

/// A figure or a dash.
#[derive(Debug, Clone, Default)]
struct Cell {
    number: Option<String>,
    unit: Option<Time>,
    strict: bool,
    /// Known from a sign or a range, whatever the table's columns.
    column: Option<PastedColumn>,
    place: f64,
}

#[derive(Debug, Default)]
struct RawRow {
    id: String,
    label_place: f64,
    cells: Vec<Cell>,
    /// From a cell of its own, or after the last figure.
    unit: Option<Time>,
    /// The places of its cells tell their columns.
    placed: bool,
    fallback: bool,
    /// A word among its figures that is none, such as `5O`.
    unread: Option<String>,
}

#[derive(Debug, Default)]
struct Header {
    columns: Vec<(PastedColumn, f64, Option<Time>)>,
    unit: Option<Time>,
}

/// `known` are the labels of the panel that the table is for.
pub fn read(text: &str, known: &[&str]) -> Table {
    if text.len() > MOST_BYTES {
        return Table {
            rows: Vec::new(),
            warnings: vec!["This is too long for a table. Paste the table alone.".to_owned()],
        };
    }
    let mut table = Table::default();
    // A text may hold several tables, each with columns and units of its own.
    let mut parts = vec![(Header::default(), Vec::new())];
    for mut line in lines_of(text, known) {
        mark_unusual_label(&mut line);
        let headed = line.tokens.iter().filter(|token| matches!(token.word, PastedWord::Heading(_))).count() >= 2;
        let row = raw_row(&line);
        if headed && row.is_none() && parts.last().is_some_and(|(_, rows)| !rows.is_empty()) {
            parts.push(Default::default());
        }
        let Some((header, rows)) = parts.last_mut() else { continue };
        match row {
            Some(row) => rows.push(row),
            None if holds_figures(&line.tokens) && table.warnings.len() < MOST_WARNINGS => {
                table
                    .warnings
                    .push(format!("A line has figures but no label, and is left out: {}", first_words(&line)));
            }
            None => header.take_from(&line, rows.is_empty()),
        }
    }
    for (header, rows) in &parts {
        add_rows(header, rows, &mut table);
    }
    table
}

fn is_figure(token: &Token) -> bool {
    matches!(
        token.word,
        PastedWord::Number(_) | PastedWord::Dash | PastedWord::Unit(_) | PastedWord::To | PastedWord::Sign(..)
    )
}

fn is_label(token: &Token) -> bool {
    matches!(token.word, PastedWord::Label(_))
}

/// Whether two cells follow one another, of which one at least is a number.
fn holds_figures(tokens: &[Token]) -> bool {
    let cells: Vec<&PastedWord> = tokens
        .iter()
        .map(|token| &token.word)
        .filter(|word| !matches!(word, PastedWord::Unit(_) | PastedWord::To))
        .collect();
    cells.windows(2).any(|pair| {
        matches!(
            pair,
            [PastedWord::Number(_), PastedWord::Number(_) | PastedWord::Dash]
                | [PastedWord::Dash, PastedWord::Number(_)]
        )
    })
}

/// One word before a row's figures is its label, whatever it looks like.
fn mark_unusual_label(line: &mut PastedLine) {
    if let [Token { word, .. }, rest @ ..] = &mut line.tokens[..]
        && let PastedWord::Other(label) = word
        && label.starts_with(char::is_alphabetic)
        && rest.iter().all(is_figure)
        && holds_figures(rest)
    {
        *word = PastedWord::Label(std::mem::take(label));
    }
}

fn first_words(line: &PastedLine) -> String {
    let words = line.tokens.iter().filter_map(|token| match &token.word {
        PastedWord::Other(text) | PastedWord::Number(text) | PastedWord::Label(text) => Some(text.as_str()),
        _ => None,
    });
    words.take(8).collect::<Vec<_>>().join(" ")
}

/// One line for each row, although some PDF viewers copy a cell to a line and others the whole table to one.
fn lines_of(text: &str, known: &[&str]) -> Vec<PastedLine> {
    let mut lines: Vec<PastedLine> = Vec::new();
    let mut gathering = false;
    for mut line in text.split(['\n', '\r']).map(|line| words::line(line, known)).filter(|line| !line.tokens.is_empty())
    {
        if let Some(last) = lines.last_mut().filter(|_| gathering && !line.tokens.iter().any(is_label)) {
            if line.tokens.iter().all(is_figure) {
                (last.tabbed, last.aligned) = (false, false);
                last.tokens.append(&mut line.tokens);
                continue;
            } else if last.tokens.len() == 1 {
                continue;
            }
        }
        gathering = line.tokens.len() == 1 && is_label(&line.tokens[0]);
        let opens_row =
            |pair: &[Token]| is_label(&pair[0]) && matches!(pair[1].word, PastedWord::Number(_) | PastedWord::Dash);
        let mut starts: Vec<usize> =
            line.tokens.windows(2).enumerate().filter(|(_, pair)| opens_row(pair)).map(|(at, _)| at).collect();
        if starts.len() < 2 {
            starts.clear();
        }
        let tails: Vec<PastedLine> = starts
            .iter()
            .rev()
            .map(|at| PastedLine { tokens: line.tokens.split_off(*at), ..PastedLine::default() })
            .collect();
        lines.push(line);
        lines.extend(tails.into_iter().rev());
    }
    lines
}

fn has_word(line: &PastedLine, wanted: &[&str]) -> bool {
    line.tokens
        .iter()
        .any(|token| matches!(&token.word, PastedWord::Other(word) if wanted.contains(&word.to_lowercase().as_str())))
}

impl Header {
    fn take_from(&mut self, line: &PastedLine, above_rows: bool) {
        let short =
            line.tokens.len() <= 3 && !line.tokens.iter().any(|token| matches!(token.word, PastedWord::Number(_)));
        let names_unit = short || has_word(line, &["unit", "units", "value", "values"]);
        let headings = line.tokens.iter().filter(|token| matches!(token.word, PastedWord::Heading(_))).count();
        if above_rows && headings >= 2 {
            self.columns.clear();
        }
        let mut before = None;
        for token in &line.tokens {
            match (&token.word, before.replace(&token.word), self.columns.last_mut()) {
                (PastedWord::Unit(unit), Some(PastedWord::Heading(_)), Some(column)) => column.2 = Some(*unit),
                (PastedWord::Unit(_), Some(PastedWord::Number(_)), _) => {}
                (PastedWord::Unit(unit), ..) if names_unit || headings >= 2 => self.unit = Some(*unit),
                (PastedWord::Heading(column), ..) if above_rows && (short || headings >= 2) => {
                    self.columns.retain(|(other, ..)| other != column);
                    self.columns.push((*column, token.place, None));
                }
                _ => {}
            }
        }
    }
}

fn raw_row(line: &PastedLine) -> Option<RawRow> {
    let tokens = &line.tokens[..];
    let is_sign =
        |at: Option<usize>| at.and_then(|at| tokens.get(at)).is_some_and(|t| matches!(t.word, PastedWord::Sign(..)));
    let labels = || (0..tokens.len()).filter(|at| is_label(&tokens[*at]));
    let in_formula = labels().find(|at| is_sign(Some(at + 1)) || is_sign(at.checked_sub(1)));
    let is_note = matches!(&tokens.first()?.word, PastedWord::Other(word) if word.to_lowercase().starts_with("note"));
    let at = in_formula.or(labels().next().filter(|_| !is_note))?;
    let PastedWord::Label(id) = &tokens[at].word else { return None };
    let mut row = RawRow {
        id: id.clone(),
        label_place: tokens[at].place,
        placed: line.tabbed || line.aligned,
        ..RawRow::default()
    };
    row.fallback = id.contains('+') && has_word(line, &["if", "when", "otherwise"]);

    // A description may hold a number too, so the figures are the longest run of them.
    let runs = tokens[at + 1..].split(|token| !is_figure(token));
    let count = |run: &&[Token]| {
        run.iter().filter(|token| matches!(token.word, PastedWord::Number(_) | PastedWord::Dash)).count()
    };
    let run = if is_sign(Some(at + 1)) { runs.clone().next() } else { runs.rev().max_by_key(count) };
    read_run(run.unwrap_or_default(), &mut row);
    if is_sign(at.checked_sub(1)) {
        read_left_side(&tokens[..at], &mut row);
    }
    let misread = |word: &str| {
        word.contains(|c: char| c.is_ascii_digit())
            && word.chars().all(|c| c.is_ascii_digit() || "OoIlSB.,-".contains(c))
    };
    row.unread = tokens[at + 1..].iter().find_map(|token| match &token.word {
        PastedWord::Other(word) if misread(word) => Some(word.clone()),
        _ => None,
    });
    // A sentence that mentions a label is no row.
    let prose = tokens.iter().filter(|token| matches!(token.word, PastedWord::Other(_))).count() >= 3;
    let figured = in_formula.is_some() || row.cells.len() >= 2 || (at == 0 && (!prose || line.tabbed));
    (figured && !(prose && row.cells.is_empty() && !line.tabbed)).then_some(row)
}

fn read_run(run: &[Token], row: &mut RawRow) {
    let mut next = Cell::default();
    for (at, token) in run.iter().enumerate() {
        let after_number = at > 0 && matches!(run[at - 1].word, PastedWord::Number(_));
        match &token.word {
            PastedWord::Number(number) => {
                row.cells.push(Cell { number: Some(number.clone()), place: token.place, ..std::mem::take(&mut next) })
            }
            PastedWord::Dash => row.cells.push(Cell { place: token.place, ..Cell::default() }),
            PastedWord::Sign(sign, strict) => {
                next = Cell {
                    strict: *strict,
                    column: Some(if *sign == '>' { PastedColumn::Min } else { PastedColumn::Max }),
                    ..next
                };
            }
            PastedWord::To => {
                if let Some(cell) = row.cells.last_mut() {
                    cell.column = Some(PastedColumn::Min);
                }
                next.column = Some(PastedColumn::Max);
            }
            PastedWord::Unit(unit) => {
                let more_units = run[at + 1..].iter().any(|token| matches!(token.word, PastedWord::Unit(_)));
                let alone = row.cells.len() == 1;
                row.unit = Some(*unit);
                if after_number && let Some(cell) = row.cells.last_mut() {
                    cell.unit = Some(*unit);
                }
                // What follows a row's unit is the number of a note.
                if !more_units && !alone && !row.cells.is_empty() {
                    break;
                }
            }
            _ => {}
        }
    }
}

/// The `0.5 <` of `0.5 < T1 ≤ 10`.
fn read_left_side(before: &[Token], row: &mut RawRow) {
    let words: Vec<&PastedWord> = before.iter().map(|token| &token.word).collect();
    let (number, unit, sign, strict) = match words[..] {
        [.., PastedWord::Number(number), PastedWord::Unit(unit), PastedWord::Sign(sign, strict)] => {
            (number, Some(*unit), sign, strict)
        }
        [.., PastedWord::Number(number), PastedWord::Sign(sign, strict)] => (number, None, sign, strict),
        _ => return,
    };
    let column = Some(if *sign == '<' { PastedColumn::Min } else { PastedColumn::Max });
    row.cells.insert(0, Cell { number: Some(number.clone()), unit, strict: *strict, column, place: 0.0 });
    row.unit = row.unit.or(unit);
}

/// The table's columns, and where each lies in a line if that can be told.
fn columns_of(header: &Header, rows: &[RawRow]) -> (Vec<PastedColumn>, Option<Vec<f64>>) {
    let tabular = || rows.iter().filter(|row| row.cells.iter().any(|cell| cell.column.is_none()));
    let three = || tabular().filter(|row| row.cells.len() >= 3);
    let columns: Vec<PastedColumn> = match header.columns.len() {
        2.. => header.columns.iter().map(|(column, ..)| *column).collect(),
        _ if three().any(|row| row.placed) || 2 * three().count() >= tabular().count() => {
            vec![PastedColumn::Min, PastedColumn::Typ, PastedColumn::Max]
        }
        _ => vec![PastedColumn::Min, PastedColumn::Max],
    };
    let full = tabular().find(|row| row.placed && row.cells.len() == columns.len());
    let of_row = full.map(|row| row.cells.iter().map(|cell| cell.place).collect::<Vec<_>>());
    // Copying often drops the blank corner of a header, which shifts it.
    let of_header: Vec<f64> = header.columns.iter().map(|(_, place, _)| *place).collect();
    let first_figure = tabular().filter_map(|row| Some(row.cells.first()?.place)).reduce(f64::min);
    let shift = tabular().next().zip(of_header.first()).zip(first_figure).map(|((row, first), figure)| {
        if *first <= row.label_place || (figure - first).abs() <= 2.0 { figure - first } else { 0.0 }
    });
    let of_header = shift.map(|shift| of_header.iter().map(|place| place + shift).collect::<Vec<_>>());
    let sound = |places: &Vec<f64>| places.len() == columns.len() && places.is_sorted_by(|a, b| a < b);
    let places = of_row.filter(sound).or(of_header.filter(sound));
    (columns, places)
}

/// The column of each cell, and a doubt if they are a guess.
fn assign(row: &RawRow, columns: &[PastedColumn], places: Option<&[f64]>) -> (Vec<PastedColumn>, Option<&'static str>) {
    if let Some(stated) =
        row.cells.iter().filter(|cell| cell.number.is_some()).map(|cell| cell.column).collect::<Option<Vec<_>>>()
    {
        let mut stated = stated.into_iter();
        let own = |cell: &Cell| cell.number.as_ref().and_then(|_| stated.next()).unwrap_or(PastedColumn::Typ);
        return (row.cells.iter().map(own).collect(), None);
    }
    if row.cells.len() == columns.len() {
        return (columns.to_vec(), None);
    }
    if let Some(places) = places.filter(|_| row.placed && row.cells.len() < columns.len()) {
        let distance = |cell: &Cell, at: usize| (places[at] - cell.place).abs();
        let nearest = |cell| (0..places.len()).min_by(|a, b| distance(cell, *a).total_cmp(&distance(cell, *b)));
        let found: Vec<usize> = row.cells.iter().filter_map(nearest).collect();
        if found.is_sorted_by(|a, b| a < b) {
            return (found.into_iter().map(|at| columns[at]).collect(), None);
        }
    }
    match row.cells.len() {
        1 => (vec![PastedColumn::Min], Some("Its one figure is taken as the minimum.")),
        2 => (vec![PastedColumn::Min, PastedColumn::Max], Some("Its two cells are taken as minimum and maximum.")),
        _ => (columns.to_vec(), Some("It has more figures than columns, and the first are taken.")),
    }
}

/// Gives each cell its column and its unit.
fn add_rows(header: &Header, rows: &[RawRow], table: &mut Table) {
    let (columns, places) = columns_of(header, rows);
    let units: Vec<Time> = rows.iter().filter(|row| !row.id.contains('+')).filter_map(|row| row.unit).collect();
    let mut assumed = false;
    for raw in rows {
        let (assigned, doubt) = assign(raw, &columns, places.as_deref());
        let mut row = Row {
            id: raw.id.clone(),
            fallback: raw.fallback,
            doubts: doubt.map(Into::into).into_iter().collect(),
            ..Row::default()
        };
        row.doubts.extend(raw.unread.iter().map(|word| format!("\"{word}\" is not a number.")));
        for (cell, column) in raw.cells.iter().zip(assigned) {
            let (Some(number), column) = (&cell.number, cell.column.unwrap_or(column)) else { continue };
            let of_column = header.columns.iter().find(|(other, ..)| *other == column).and_then(|(.., unit)| *unit);
            let of_header = of_column.or(header.unit).or(header.columns.iter().find_map(|(.., unit)| *unit));
            let unit = cell.unit.or(raw.unit).or(of_header).unwrap_or_else(|| {
                // A unit cell that spans all rows is copied into only one of them, and looks like that row's own.
                let spanning = units.first().copied().filter(|first| units.iter().all(|unit| unit == first));
                assumed |= units.is_empty();
                if !units.is_empty() && spanning != Some(USUAL_UNIT) {
                    row.doubts.push(format!(
                        "It has no unit of its own, and is read in steps of {}.",
                        spanning.unwrap_or(USUAL_UNIT)
                    ));
                }
                spanning.unwrap_or(USUAL_UNIT)
            });
            match (Time::parse_with(number, Some(unit)), column) {
                (Err(error), _) => row.doubts.push(format!("{error}.")),
                (Ok(time), PastedColumn::Typ) => row.typ = Some(time),
                (Ok(time), PastedColumn::Min) => row.min = Some(Limit::new(time, cell.strict.then_some('>'))),
                (Ok(time), PastedColumn::Max) => row.max = Some(Limit::new(time, cell.strict.then_some('<'))),
            }
        }
        if raw.cells.is_empty() {
            row.doubts.push("No figure was found for it.".to_owned());
        }
        if row.min.zip(row.max).is_some_and(|(min, max)| min.time > max.time) {
            row.doubts.push("Its minimum is above its maximum.".to_owned());
        }
        row.doubts.dedup();
        match table.rows.iter_mut().find(|other| other.id == row.id) {
            // A figure's labels are often copied with the table.
            Some(first) if (first.min, first.typ, first.max) == (None, None, None) && !raw.cells.is_empty() => {
                *first = row
            }
            Some(first) if !raw.cells.is_empty() && (first.min, first.max) != (row.min, row.max) => {
                first.doubts.push("It comes again with other figures, and the first are taken.".to_owned());
            }
            Some(_) => {}
            None => table.rows.push(row),
        }
    }
    if assumed {
        table.warnings.push("No unit was found, so the figures are read as ms.".to_owned());
    }
}
