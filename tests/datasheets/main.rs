//! Reading datasheets. `maker` writes the PDFs, so no maker's file is needed.

mod command;
mod figures;
mod fuzz;
mod maker;
#[path = "../program/mod.rs"]
mod program;
mod tables;

use maker::Canvas;
use panelseq::internals::datasheet::import::{Import, ImportedRow};
use panelseq::internals::datasheet::pdf::PdfFile;
use proptest::test_runner::{Config, RngSeed};

fn open(bytes: &[u8]) -> PdfFile {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    PdfFile::load(file.path()).unwrap()
}

fn import(pages: &[Canvas]) -> Import {
    open(&maker::pdf(pages)).import(None).unwrap()
}

/// `id min max`, with a `?` after a row that is guessed.
fn limits(import: &Import) -> String {
    let show = |row: &ImportedRow| {
        let [min, max] = [row.printed.min, row.printed.max]
            .map(|limit| limit.map_or("-".to_owned(), |limit| limit.to_string().replace(' ', "")));
        format!("{} {min} {max}{}", row.id, if row.is_guessed() { "?" } else { "" })
    };
    import.rows.iter().map(show).collect::<Vec<_>>().join("; ")
}

/// `from > to (source)`, or `open`.
fn edges(import: &Import, id: &str) -> String {
    let row = import.rows.iter().find(|row| row.id == id).unwrap_or_else(|| panic!("no row {id}"));
    row.edges
        .as_ref()
        .map_or("open".to_owned(), |edges| format!("{} > {} ({})", edges.from, edges.to, edges.source.word()))
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
