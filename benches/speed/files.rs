//! Writes the captures of a simulated board that the benchmarks read. Each has five channels.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::board::{Board, GOOD, SIGNALS};
use crate::samples::{self, Waveform};

const ALL: [usize; 5] = [0, 1, 2, 3, 4];

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// A table of levels, with a row for each sample.
    Logic,
    /// The same, but video is a clock that flips on every row.
    Edges,
    /// A table of volts.
    Analog,
    /// A Keysight file, with a float for each sample.
    Floats,
    /// A Tektronix file, with a byte for each sample.
    Codes,
}

pub fn write(path: &Path, form: Form, cycles: usize, rows: usize) -> io::Result<()> {
    let board = Board { noise: 0.005, ..Board::new(&vec![GOOD; cycles]) };
    // A whole number of nanoseconds a sample, as instruments have.
    let hz = 1e9 / (board.end_ms * 1e6 / rows as f64).round();
    let mut out = BufWriter::new(File::create(path)?);
    match form {
        Form::Logic | Form::Edges => write_levels(&mut out, &board, hz, form == Form::Edges)?,
        Form::Analog => write_volts(&mut out, &board, hz)?,
        Form::Floats => write_floats(&mut out, &board, hz)?,
        Form::Codes => write_codes(&mut out, &board, hz)?,
    }
    out.flush()
}

fn write_levels(out: &mut impl Write, board: &Board, hz: f64, has_clock: bool) -> io::Result<()> {
    write!(out, "Time [s],{}", SIGNALS.join(","))?;
    for (row, (ms, mut levels)) in board.logic_samples(&ALL, hz).enumerate() {
        levels[1] &= !has_clock || row % 2 == 0;
        write!(out, "\n{:.9}", ms / 1000.0)?;
        levels.iter().try_for_each(|high| out.write_all(if *high { b",1" } else { b",0" }))?;
    }
    writeln!(out)
}

fn write_volts(out: &mut impl Write, board: &Board, hz: f64) -> io::Result<()> {
    write!(out, "Time [s],{}", SIGNALS.join(","))?;
    for (ms, volts) in board.samples(&ALL, hz) {
        write!(out, "\n{:.9}", ms / 1000.0)?;
        volts.iter().try_for_each(|volts| write!(out, ",{volts:.3}"))?;
    }
    writeln!(out)
}

fn volts_of(board: &Board, signal: usize, hz: f64) -> Vec<f32> {
    board.samples(&[signal], hz).map(|(_, volts)| volts[0] as f32).collect()
}

fn write_floats(out: &mut impl Write, board: &Board, hz: f64) -> io::Result<()> {
    let waveform =
        |signal| Waveform { interval_s: 1.0 / hz, ..Waveform::volts(SIGNALS[signal], &volts_of(board, signal, hz)) };
    out.write_all(&samples::keysight("AG10", "", 0.0, &ALL.map(waveform)))
}

fn write_codes(out: &mut impl Write, board: &Board, hz: f64) -> io::Result<()> {
    const HIGHEST_CODE: f32 = 120.0;
    for (signal, name) in SIGNALS.iter().enumerate() {
        let volts = volts_of(board, signal, hz);
        let step = volts.iter().copied().fold(0.0, f32::max) / HIGHEST_CODE;
        let codes: Vec<u8> = volts.iter().map(|volts| (volts / step).round() as i8 as u8).collect();
        let settings = format!("WFID \"{name}\";XINCR {};XZERO 0;PT_OFF 0;YMULT {step};YOFF 0;YZERO 0;", 1.0 / hz);
        out.write_all(&samples::isf(&settings, &codes))?;
    }
    Ok(())
}
