//! Times importing a datasheet of 50 pages, and drawing one page: `cargo bench --bench datasheet`.
//! `PANELSEQ_BENCH_PDF` names a PDF of your own to time in its place.

#[path = "../tests/datasheets/maker.rs"]
mod maker;

use std::error::Error;
use std::path::PathBuf;
use std::time::Instant;

use panelseq::internals::datasheet::pdf::PdfFile;

const PAGES: usize = 50;
const RUNS: usize = 5;

fn median_ms<T>(work: impl Fn() -> T) -> f64 {
    let mut times = [0.0; RUNS].map(|_| {
        let began = Instant::now();
        work();
        began.elapsed().as_secs_f64() * 1e3
    });
    times.sort_by(f64::total_cmp);
    times[RUNS / 2]
}

fn main() -> Result<(), Box<dyn Error>> {
    let made = tempfile::NamedTempFile::new()?;
    std::fs::write(&made, maker::pdf(&maker::whole_sheet(PAGES)))?;
    let path = std::env::var_os("PANELSEQ_BENCH_PDF").map_or(made.path().to_owned(), PathBuf::from);
    let file = PdfFile::load(&path)?;
    let import = file.import(None)?;
    let import_ms = median_ms(|| PdfFile::load(&path).and_then(|file| file.import(None)));
    let draw_ms = median_ms(|| file.picture(import.page.unwrap_or(1), 2.0, 4096));
    println!(
        "{} pages, {} rows: import {import_ms:.0} ms, drawing one page {draw_ms:.0} ms",
        import.page_count,
        import.rows.len()
    );
    Ok(())
}
