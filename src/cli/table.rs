//! Columns and paragraphs for a terminal.

use unicode_width::UnicodeWidthStr;

const LINE_WIDTH: usize = 110;

/// Columns of numbers are set to the right, and columns that are empty below their heading are left out.
pub fn render(rows: &[Vec<String>]) -> String {
    let cells = |column: usize| {
        rows.iter().filter_map(move |row| row.get(column)).map(|cell| printable(cell).replace('\n', " "))
    };
    let is_number = |cell: String| {
        cell.is_empty() || cell.trim_start_matches(['-', '>', '<', ' ']).starts_with(|c: char| c.is_ascii_digit())
    };
    let mut lines = vec![String::new(); rows.len()];
    for column in 0..rows.iter().map(Vec::len).max().unwrap_or(0) {
        if rows.len() > 1 && cells(column).skip(1).all(|cell| cell.is_empty()) {
            continue;
        }
        let (width, right) = (
            cells(column).map(|cell| cell.width()).max().unwrap_or(0),
            column > 0 && cells(column).skip(1).all(is_number),
        );
        for (line, row) in lines.iter_mut().zip(rows) {
            let cell = row.get(column).map(|cell| printable(cell).replace('\n', " ")).unwrap_or_default();
            let padding = " ".repeat(width - cell.width());
            *line += &if right { format!("{padding}{cell}  ") } else { format!("{cell}{padding}  ") };
        }
    }
    lines.iter().map(|line| format!("{}\n", line.trim_end())).collect()
}

pub fn row<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.map(str::to_owned).into()
}

/// A heading and its wrapped items, after an empty line. Nothing if there are no items.
pub fn section(heading: &str, items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let text: String = items.into_iter().map(|item| wrapped(1, item.as_ref())).collect();
    if text.is_empty() { text } else { format!("\n{heading}:\n{text}") }
}

/// One item of a list, `depth` levels in. Its later lines are set in a little more than its first.
pub fn wrapped(depth: usize, item: &str) -> String {
    let indent = " ".repeat(4 * depth - 3);
    let (mut text, mut line) = (String::new(), indent.clone());
    for word in printable(item).split_whitespace() {
        if line.width() + word.width() >= LINE_WIDTH {
            text += &format!("{line}\n");
            line = format!("{indent}  ");
        }
        line += &format!(" {word}");
    }
    text + &format!("{line}\n")
}

/// Text from a file must not steer the terminal.
pub fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', " ")
}
