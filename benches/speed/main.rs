//! Times reading, measuring and frame building on simulated captures: `cargo bench`.
//! `PANELSEQ_BENCH_ROWS` sets the rows of the largest files.

#[path = "../../tests/board/mod.rs"]
mod board;
mod files;
#[cfg(feature = "gui")]
mod frames;
#[path = "../../tests/formats/samples.rs"]
mod samples;

use std::error::Error;
use std::time::Instant;

use board::PANEL;
use files::Form;
use panelseq::internals::capture::{self, CaptureFile, Progress};
use panelseq::internals::measure::Bench;
use panelseq::internals::panel::library::Library;
use panelseq::internals::verify::{self, Verification};

/// The median of some runs, in milliseconds.
fn median_ms(runs: usize, mut work: impl FnMut()) -> f64 {
    let timed = |_| {
        let began = Instant::now();
        work();
        began.elapsed().as_secs_f64() * 1e3
    };
    let mut times: Vec<f64> = (0..runs).map(timed).collect();
    times.sort_by(f64::total_cmp);
    times[runs / 2]
}

fn main() -> Result<(), Box<dyn Error>> {
    let rows: usize = std::env::var("PANELSEQ_BENCH_ROWS").map_or(Ok(20_000_000), |rows| rows.parse())?;
    let (folder, panel) = (tempfile::tempdir()?, Library::built_in().find(PANEL)?);
    let path = folder.path().join("capture");
    println!("{:<22}{:>8}{:>10}{:>13}{:>11}{:>10}", "file", "MB", "read ms", "measure ms", "frame ms", "drag ms");
    for (name, form, cycles, rows) in [
        ("logic", Form::Logic, 1, rows),
        ("edges", Form::Edges, 1, rows),
        ("analog", Form::Analog, 1, rows / 2),
        ("analog, 100 cycles", Form::Analog, 100, rows / 20),
        ("analog, 1000 cycles", Form::Analog, 1000, rows / 2),
        ("Keysight .bin", Form::Floats, 1, rows),
        ("Tektronix .isf", Form::Codes, 1, rows),
    ] {
        files::write(&path, form, cycles, rows)?;
        let read =
            || capture::read(&[CaptureFile { path: path.clone(), options: Default::default() }], &Progress::default());
        let capture = read()?;
        let bench = Bench::default();
        let judge = || Verification::new(&panel, &capture, &verify::recordings(&panel, &capture, &bench)?, &bench, &[]);
        assert_eq!(judge()?.report.cycles, cycles);
        let (read_ms, measure_ms) = (median_ms(5, || drop(read())), median_ms(5, || drop(judge())));
        print!("{name:<22}{:>8}{read_ms:>10.0}{measure_ms:>13.1}", path.metadata()?.len() / 1_000_000);
        #[cfg(feature = "gui")]
        frames::time(&path)?.iter().for_each(|ms| print!("{ms:>11.2}"));
        println!();
    }
    Ok(())
}
