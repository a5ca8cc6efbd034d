//! Times reading, measuring and frame building on simulated captures: `cargo bench`.
//! `PANELSEQ_BENCH_ROWS` sets the rows of the largest files.

#[path = "../../tests/board/mod.rs"]
mod board;
#[cfg(feature = "gui")]
mod frames;

use std::error::Error;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::time::Instant;

use board::{Board, GOOD, PANEL, SIGNALS};
use panelseq::internals::capture::{self, CaptureFile, Progress};
use panelseq::internals::measure::Bench;
use panelseq::internals::panel::library::Library;
use panelseq::internals::verify::{self, Verification};

const ALL: [usize; 5] = [0, 1, 2, 3, 4];

#[derive(Clone, Copy, PartialEq)]
enum Rows {
    Logic,
    /// Video is a clock that flips on every row.
    Edges,
    Analog,
}

fn write(path: &Path, kind: Rows, cycles: usize, rows: usize) -> std::io::Result<()> {
    let board = Board { noise: 0.005, ..Board::new(&vec![GOOD; cycles]) };
    // A whole number of nanoseconds a sample, as instruments have.
    let hz = 1e9 / (board.end_ms * 1e6 / rows as f64).round();
    let mut out = BufWriter::new(File::create(path)?);
    write!(out, "Time [s],{}", SIGNALS.join(","))?;
    if kind == Rows::Analog {
        for (ms, volts) in board.samples(&ALL, hz) {
            write!(out, "\n{:.9}", ms / 1000.0)?;
            volts.iter().try_for_each(|volts| write!(out, ",{volts:.3}"))?;
        }
    } else {
        for (row, (ms, mut levels)) in board.logic_samples(&ALL, hz).enumerate() {
            levels[1] &= kind == Rows::Logic || row % 2 == 0;
            write!(out, "\n{:.9}", ms / 1000.0)?;
            levels.iter().try_for_each(|high| out.write_all(if *high { b",1" } else { b",0" }))?;
        }
    }
    writeln!(out)?;
    out.flush()
}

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
    let path = folder.path().join("capture.csv");
    println!("{:<22}{:>8}{:>10}{:>13}{:>11}{:>10}", "file", "MB", "read ms", "measure ms", "frame ms", "drag ms");
    for (name, kind, cycles, rows) in [
        ("logic", Rows::Logic, 1, rows),
        ("edges", Rows::Edges, 1, rows),
        ("analog", Rows::Analog, 1, rows / 2),
        ("analog, 100 cycles", Rows::Analog, 100, rows / 20),
        ("analog, 1000 cycles", Rows::Analog, 1000, rows / 2),
    ] {
        write(&path, kind, cycles, rows)?;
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
