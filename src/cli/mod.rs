//! The command line: arguments in, text and an exit code out.
//!
//! Start at [`main`]. Each command has a file with its options and a `run`, which calls the same code as the window.
//! `results` words a report for the terminal, and `table` lays out columns and paragraphs.

mod bench;
mod board;
mod check;
mod check_board;
mod datasheet;
mod display;
mod edid;
mod export;
mod inspect;
mod panels;
mod plan;
mod reading;
mod results;
mod table;

use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::panel::library::Library;

const AFTER_HELP: &str = "\
Examples:
  panelseq panels
  panelseq import datasheet.pdf -o my-panel.ron
  panelseq plan --panel b156rw01-v3 --set T3=250ms -o board.ron
  panelseq export board.ron --format c -o panel_power.h
  panelseq check --panel b156rw01-v3 digital.csv analog.csv

Exit codes: 0 pass, 1 fail, 2 could not run, 3 waived, marginal or unmeasured.
The window is panelseq-gui.";

/// Plan, export and verify the power sequence of an LCD panel.
#[derive(Parser)]
#[command(name = "panelseq", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// List the panels, or show and lint one
    Panels(panels::Args),
    /// Read the power sequence from a datasheet's PDF
    Import(datasheet::Args),
    /// Write a plan
    Plan(plan::Args),
    /// Judge a plan or a capture
    Check(Box<check::Args>),
    /// Show what capture files hold, or the delays in a board's device tree, VBT or devicetree.cb
    Inspect(inspect::Args),
    /// Turn a plan into firmware, a diagram or a table
    Export(export::Args),
    /// Decode an EDID and compare it with a panel
    Edid(edid::Args),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  panelseq completions bash > ~/.local/share/bash-completion/completions/panelseq"
    )]
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Exit {
    Pass = 0,
    Fail = 1,
    CouldNotRun = 2,
    /// Waived, marginal or unmeasured.
    Open = 3,
}

type Outcome = Result<Exit, Box<dyn Error>>;

/// Runs the command line on this process's arguments.
pub fn main() -> ExitCode {
    if let Some(exit) = crate::datasheet::pdf::serve_if_asked() {
        return exit;
    }
    let mut out = String::new();
    let outcome = match Cli::parse().command {
        Command::Panels(args) => panels::run(args, &mut out),
        Command::Import(args) => datasheet::run(args, &mut out),
        Command::Plan(args) => plan::run(args, &mut out),
        Command::Check(args) => check::run(*args, &mut out),
        Command::Inspect(args) => inspect::run(args, &mut out),
        Command::Export(args) => export::run(args, &mut out),
        Command::Edid(args) => edid::run(args, &mut out),
        Command::Completions { shell } => completions(shell, &mut out),
    };
    // A reader that has seen enough is no error, and must not change the verdict's exit code.
    let written = io::stdout().write_all(out.as_bytes()).and_then(|()| io::stdout().flush());
    let outcome = match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("the output cannot be written: {error}").into())
        }
        _ => outcome,
    };
    let exit = outcome.unwrap_or_else(|error| {
        tell("error", error);
        Exit::CouldNotRun
    });
    ExitCode::from(exit as u8)
}

fn completions(shell: clap_complete::Shell, out: &mut String) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "panelseq", &mut script);
    *out = String::from_utf8(script)?;
    Ok(Exit::Pass)
}

/// A line on standard error, such as `warning: ...`.
fn tell(kind: &str, message: impl std::fmt::Display) {
    // There is nowhere left to report a failure to report.
    let _ = writeln!(io::stderr(), "{kind}: {}", table::printable(&message.to_string()));
}

/// The library, having told of the user's panel files that do not load.
fn library() -> Library {
    let library = Library::load();
    library.errors.iter().for_each(|error| tell("warning", error));
    library
}

fn json_into(out: &mut String, value: &serde_json::Value) {
    *out += &format!("{value:#}\n");
}

#[derive(Debug, thiserror::Error)]
enum PairError<E> {
    #[error("write a name, an = and a value, with no spaces between them")]
    NoEqualsSign,
    #[error(transparent)]
    Value(E),
}

/// Reads `NAME=VALUE`.
fn pair<T: std::str::FromStr>(text: &str) -> Result<(String, T), PairError<T::Err>> {
    let (name, value) = text.split_once('=').ok_or(PairError::NoEqualsSign)?;
    Ok((name.trim().to_owned(), value.trim().parse().map_err(PairError::Value)?))
}
