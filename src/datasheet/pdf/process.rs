//! Does the work on a PDF in a second process, so that no file can freeze or end the window.
//!
//! A thread cannot be stopped, and running out of stack or memory ends its whole process. So the program starts itself
//! again with [`ARGUMENT`] and a [`Job`], and sends the PDF to its standard input. The answer is one line of JSON,
//! followed by a picture's bytes if there is one.

use std::io::{self, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::process::{self, Child, Command, ExitCode, Stdio};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};
use std::{env, thread};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{PdfError, pages_of, parse, picture};
use crate::datasheet::import::Import;

const ARGUMENT: &str = "--internal-pdf-job";
const MOST_SECONDS: u64 = 20;
const MOST_MEGABYTES: usize = 1000;
const WATCH_EVERY: Duration = Duration::from_millis(20);
/// The exit codes with which the second process ends itself.
const OUT_OF_TIME: i32 = 10;
const OUT_OF_MEMORY: i32 = 11;
/// A PDF's objects may nest deeply, and the main thread has only 1 MB of stack on Windows.
const STACK_BYTES: usize = 16 << 20;

/// This program's own file. It stays unset in tests and benchmarks, whose programs do not take [`ARGUMENT`].
static PROGRAM: OnceLock<PathBuf> = OnceLock::new();

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub enum Job {
    Import { page: Option<usize> },
    Draw { page: usize, scale: f32, longest_side: usize },
}

/// Each program calls this first. It returns an exit code if this is the second process, whose work is then done.
pub fn serve_if_asked() -> Option<ExitCode> {
    let mut arguments = env::args_os().skip(1);
    if arguments.next().is_none_or(|first| first != ARGUMENT) {
        if let Ok(program) = env::current_exe() {
            PROGRAM.get_or_init(|| program);
        }
        return None;
    }
    let job = arguments.next().and_then(|job| serde_json::from_str(job.to_str()?).ok());
    Some(if job.is_some_and(|job| serve(job).is_ok()) { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn serve(job: Job) -> io::Result<()> {
    // It watches itself, so that it also ends if the window has been closed meanwhile.
    thread::spawn(end_at_a_limit);
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes)?;
    let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || answer(job, Arc::new(bytes)))?;
    let mut out = io::stdout();
    out.write_all(&worker.join().unwrap_or_default())?;
    out.flush()
}

fn end_at_a_limit() {
    let start = Instant::now();
    loop {
        thread::sleep(WATCH_EVERY);
        if start.elapsed().as_secs() >= MOST_SECONDS {
            process::exit(OUT_OF_TIME);
        }
        if memory_stats::memory_stats().is_some_and(|used| used.physical_mem > MOST_MEGABYTES * 1_000_000) {
            process::exit(OUT_OF_MEMORY);
        }
    }
}

fn answer(job: Job, bytes: Arc<Vec<u8>>) -> Vec<u8> {
    let (json, tail) = match job {
        Job::Import { page } => {
            let import = parse(bytes, page).map(|pdf| Import::read(&pages_of(&pdf), page));
            (serde_json::to_vec(&import), Vec::new())
        }
        Job::Draw { page, scale, longest_side } => {
            let drawn = parse(bytes, Some(page)).map(|pdf| picture::draw(&pdf.pages()[page - 1], scale, longest_side));
            (serde_json::to_vec(&drawn), drawn.map(|picture| picture.rgba).unwrap_or_default())
        }
    };
    [json.unwrap_or_default(), b"\n".to_vec(), tail].concat()
}

/// The job's result, and the bytes that follow it.
pub fn run<T: DeserializeOwned>(job: Job, bytes: &Arc<Vec<u8>>) -> Result<(T, Vec<u8>), PdfError> {
    let mut output = match start(job) {
        Some(child) => output_of(child, bytes)?,
        None => catch_unwind(AssertUnwindSafe(|| answer(job, bytes.clone()))).map_err(|_| PdfError::Crashed)?,
    };
    let line_end = output.iter().position(|byte| *byte == b'\n').ok_or(PdfError::Crashed)?;
    let tail = output.split_off(line_end + 1);
    let result: Result<T, PdfError> = serde_json::from_slice(&output).map_err(|_| PdfError::Crashed)?;
    Ok((result?, tail))
}

/// `None` if there can be no second process, as after the program's file was removed.
fn start(job: Job) -> Option<Child> {
    let mut command = Command::new(PROGRAM.get()?);
    command.arg(ARGUMENT).arg(serde_json::to_string(&job).ok()?);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().ok()
}

fn output_of(mut child: Child, bytes: &[u8]) -> Result<Vec<u8>, PdfError> {
    // The child reads all its input before it writes. If it ends early, its exit code tells why.
    if let Some(mut input) = child.stdin.take() {
        let _ = input.write_all(bytes);
    }
    let output = child.wait_with_output().map_err(|_| PdfError::Crashed)?;
    match output.status.code() {
        Some(0) => Ok(output.stdout),
        Some(OUT_OF_TIME) => Err(PdfError::TooSlow(MOST_SECONDS)),
        Some(OUT_OF_MEMORY) => Err(PdfError::TooMuchMemory(MOST_MEGABYTES)),
        _ => Err(PdfError::Crashed),
    }
}
