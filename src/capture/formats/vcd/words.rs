//! Splits a stream at white space, keeping count of lines.

use std::io::Read;

use crate::capture::error::{Fault, Result};
use crate::capture::input::fill;
use crate::capture::limits::{Exceeded, LINE_BYTES};

pub struct Words<R> {
    reader: R,
    buffer: Vec<u8>,
    at: usize,
    end: usize,
    line: u64,
    is_drained: bool,
}

impl<R: Read> Words<R> {
    pub fn new(reader: R) -> Self {
        Self { reader, buffer: vec![0; 4 * LINE_BYTES], at: 0, end: 0, line: 1, is_drained: false }
    }

    /// Of the last word.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// Whether the file ends with the last word, which may then be only part of one.
    pub fn is_at_end(&self) -> bool {
        self.is_drained && self.at == self.end
    }

    #[inline]
    pub fn next(&mut self) -> Result<Option<&[u8]>> {
        loop {
            let text = &self.buffer[..self.end];
            while let Some(&space @ ..=b' ') = text.get(self.at) {
                self.line += u64::from(space == b'\n');
                self.at += 1;
            }
            let start = self.at;
            let length = text[start..].iter().position(|byte| *byte <= b' ').unwrap_or(self.end - start);
            if length > LINE_BYTES {
                return Err(Fault::at_line(Exceeded::Line, self.line));
            }
            if start + length < self.end || self.is_drained {
                self.at += length;
                return Ok((length > 0).then(|| &self.buffer[start..self.at]));
            }
            self.buffer.copy_within(start..self.end, 0);
            self.at = 0;
            self.end = length + fill(&mut self.reader, &mut self.buffer[length..])?;
            self.is_drained = self.end < self.buffer.len();
        }
    }

    /// The words up to `$end`. Of a very long section, only the start is kept.
    pub fn section(&mut self) -> Result<Vec<Vec<u8>>> {
        const KEPT_WORDS: usize = 256;
        let mut words = Vec::new();
        while let Some(word) = self.next()?.filter(|word| !word.eq_ignore_ascii_case(b"$end")) {
            if words.len() < KEPT_WORDS {
                words.push(word.to_vec());
            }
        }
        Ok(words)
    }
}
