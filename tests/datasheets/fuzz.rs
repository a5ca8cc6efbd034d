//! Seeded fuzzing of the table and figure readers. `PROPTEST_CASES` sets a longer run.

use panelseq::internals::datasheet::import::Import;
use panelseq::internals::datasheet::page::{Drawing, Glyph, Line, Page};
use panelseq::internals::panel::Panel;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::maker::{NUMBERS, PLAIN, ROWS, Style, pdf, sequence_page};
use crate::{import, open, seeded};

const WORDS: [&str; 34] = [
    "Min",
    "Max",
    "Typ",
    "Unit",
    "Min.(ms)",
    "T1",
    "T2",
    "t3",
    "TP12",
    "tA",
    "T1+T2",
    "T",
    "0",
    "0.5",
    "200",
    "1,000",
    "99999999999999999999999",
    "ms",
    "µs",
    "-",
    "≤",
    ">",
    "~",
    "(",
    "é",
    "VDD",
    "LVDS",
    "90%",
    "2.3V",
    "to",
    "rise time",
    "3.1 Power Sequence",
    "3.2 Next",
    "4294967296. X",
];

/// Mostly on a coarse grid, so that things line up as they do in tables and figures.
fn place() -> impl Strategy<Value = f64> {
    prop_oneof![20 => (0..12).prop_map(|step| 40.0 + 14.0 * f64::from(step)), 3 => 0.0..300.0, 1 => select(&[-1e30, 1e30, 0.0][..])]
}

fn drawings() -> impl Strategy<Value = Drawing> {
    let word = (select(&WORDS[..]), place(), place(), select(&[9.0, 9.0, 6.0, 1e-9, 1e9][..]));
    let line = (place(), place(), place(), select(&[0, 1, 2, 3][..]));
    (prop::collection::vec(word, 0..90), prop::collection::vec(line, 0..70)).prop_map(|(words, lines)| {
        let mut drawing = Drawing::default();
        for (word, x, baseline, size) in words {
            for (at, letter) in word.chars().enumerate() {
                let left = 3.0 * x + size / 2.0 * at as f64;
                drawing.glyphs.push(Glyph { letter, left, right: left + size / 2.0, baseline, size });
            }
        }
        for (x, y, other, shape) in lines {
            let x = 3.0 * x;
            let ends = match shape {
                0 => vec![(3.0 * other, y)],
                1 => vec![(x, other)],
                2 => vec![(x + 14.0, other)],
                _ => [-2.0, 0.0, 2.0].map(|side| (x + (other - y).signum() * 5.0, y + side)).to_vec(),
            };
            drawing.strokes.extend(ends.into_iter().map(|end| Line::new((x, y), end)));
        }
        drawing
    })
}

/// The rows that have edges make a panel, and no two rows share an id.
fn assert_sound(read: &Import) {
    let mut definition = read.definition();
    definition.id = "fuzzed".to_owned();
    if !definition.parameters.is_empty() {
        Panel::new(definition).unwrap();
    }
    let ids: Vec<&String> = read.rows.iter().map(|row| &row.id).collect();
    assert!((0..ids.len()).all(|at| !ids[..at].contains(&ids[at])), "{ids:?}");
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_jumble_of_words_and_lines_gives_a_sound_import(pages in prop::collection::vec(drawings(), 1..3), chooses in any::<bool>()) {
        let pages: Vec<Page> = pages.into_iter().zip(1..).map(|(drawing, number)| Page::new(number, drawing)).collect();
        assert_sound(&Import::read(&pages, chooses.then_some(1)));
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_figure_that_lacks_some_lines_leaves_rows_open_but_makes_none_wrong(lost in prop::collection::vec(any::<Index>(), 1..12)) {
        let mut page = sequence_page(&NUMBERS, Style { fills_lines: true, ..PLAIN });
        let mut instructions: Vec<&str> = page.content.lines().collect();
        for index in lost {
            let at = index.index(instructions.len());
            if !instructions[at].starts_with("BT") {
                instructions.remove(at);
            }
        }
        page.content = instructions.join("\n");
        let read = import(&[page]);
        assert_sound(&read);
        for (truth, number) in ROWS.iter().zip(NUMBERS) {
            let Some(row) = read.rows.iter().find(|row| row.id == format!("T{number}")) else {
                prop_assert!(!read.warnings.is_empty(), "T{} is lost in silence", number);
                continue;
            };
            let limits = [truth.min, truth.max].map(|ms| format!("{ms}ms").parse().ok());
            prop_assert!(row.is_guessed() || [row.printed.min, row.printed.max] == limits, "{:?}", row);
            if let Some(edges) = &row.edges {
                prop_assert_eq!([edges.from.to_string(), edges.to.to_string()], [truth.from, truth.to]);
            }
        }
    }

    #[test]
    fn a_file_with_changed_bytes_is_read_or_refused(changes in prop::collection::vec((any::<Index>(), select(&b"0123456789 .-e/<([Rm"[..])), 1..40)) {
        const SIGNATURE: usize = 9;
        let mut bytes = pdf(&[sequence_page(&NUMBERS, PLAIN)]);
        for (index, byte) in changes {
            let at = SIGNATURE + index.index(bytes.len() - SIGNATURE);
            bytes[at] = byte;
        }
        match open(&bytes).import(None) {
            Ok(read) => assert_sound(&read),
            Err(error) => prop_assert!(error.cause.contains("is damaged"), "{}", error),
        }
    }
}
