//! Streams text in blocks of whole lines, parses them on all cores, and merges the results in order.

use std::collections::BTreeMap;
use std::io::Read;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

use crate::capture::error::Result;
use crate::capture::input::fill;
use crate::capture::limits::LINE_BYTES;

/// Reading is serial, so more threads would only wait.
const MOST_THREADS: usize = 8;

/// `parse` turns a block into a `Part`, on any thread. `merge` gets the parts in the order of the text.
///
/// A block ends with a line feed, unless it is the end of the file or a line that is too long. A `Part` is used again
/// for later blocks, to keep its memory.
pub fn process<Part: Default + Send>(
    reader: impl Read + Send,
    block_bytes: usize,
    parse: impl Fn(&[u8], &mut Part) + Sync,
    merge: impl FnMut(&mut Part) -> Result<()> + Send,
) -> Result<()> {
    let source = Mutex::new(BlockSource { reader, block_bytes, rest: Vec::new(), next: 0, is_done: false });
    let merger = Mutex::new(Merger { merge, waiting: BTreeMap::new(), spare: Vec::new(), next: 0, outcome: Ok(()) });
    let step = |buffer: &mut Vec<u8>, mut part: Part| {
        let (number, length) = lock(&source).next_block(buffer)?;
        let parsed = length.map(|length| {
            parse(&buffer[..length], &mut part);
            part
        });
        lock(&merger).accept(number, parsed)
    };
    let work = || {
        let (mut buffer, mut part) = (Vec::new(), Part::default());
        while let Some(spare) = step(&mut buffer, part) {
            part = spare;
        }
    };
    thread::scope(|scope| {
        for _ in 1..thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS) {
            // If the system has no thread to spare, this one does all the work.
            drop(thread::Builder::new().spawn_scoped(scope, work));
        }
        work();
    });
    merger.into_inner().unwrap_or_else(PoisonError::into_inner).outcome
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    // Waking a thread takes about as long as the other needs for a block, so a short wait is spent spinning.
    const SPINS: usize = 2_000;
    for _ in 0..SPINS {
        match mutex.try_lock() {
            Ok(guard) => return guard,
            Err(_) => std::hint::spin_loop(),
        }
    }
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct BlockSource<R> {
    reader: R,
    block_bytes: usize,
    /// The start of the line that the last block did not hold.
    rest: Vec<u8>,
    next: u64,
    is_done: bool,
}

impl<R: Read> BlockSource<R> {
    /// The block's number and length.
    fn next_block(&mut self, buffer: &mut Vec<u8>) -> Option<(u64, Result<usize>)> {
        if self.is_done {
            return None;
        }
        let kept = self.rest.len();
        buffer.resize(buffer.len().max(kept + self.block_bytes), 0);
        buffer[..kept].copy_from_slice(&self.rest);
        self.is_done = true;
        let number = self.next;
        self.next += 1;
        let count = match fill(&mut self.reader, &mut buffer[kept..kept + self.block_bytes]) {
            Ok(count) => count,
            Err(error) => return Some((number, Err(error.into()))),
        };
        let text = &buffer[..kept + count];
        let whole_lines = memchr::memrchr(b'\n', text).map_or(0, |at| at + 1);
        self.is_done = count < self.block_bytes || text.len() - whole_lines > LINE_BYTES;
        self.rest.clear();
        self.rest.extend_from_slice(&text[whole_lines..]);
        Some((number, Ok(if self.is_done { text.len() } else { whole_lines })))
    }
}

struct Merger<Part, Merge> {
    merge: Merge,
    waiting: BTreeMap<u64, Result<Part>>,
    spare: Vec<Part>,
    next: u64,
    outcome: Result<()>,
}

impl<Part: Default, Merge: FnMut(&mut Part) -> Result<()>> Merger<Part, Merge> {
    /// Returns a part to fill next, or `None` after a fault.
    fn accept(&mut self, number: u64, parsed: Result<Part>) -> Option<Part> {
        self.waiting.insert(number, parsed);
        while self.outcome.is_ok()
            && let Some(parsed) = self.waiting.remove(&self.next)
        {
            self.next += 1;
            self.outcome = parsed.and_then(|mut part| (self.merge)(&mut part).map(|()| self.spare.push(part)));
        }
        self.outcome.is_ok().then(|| self.spare.pop().unwrap_or_default())
    }
}
