//! An open file. Reading it moves the progress on, and fails once the user has cancelled.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use super::cause::NotACapture;
use super::error::Result;
use super::limits::START_BYTES;
use super::progress::Progress;

pub struct Input<'a> {
    file: File,
    size: u64,
    position: u64,
    /// The size of the files that were read before this one.
    bytes_before: u64,
    progress: &'a Progress,
}

impl<'a> Input<'a> {
    pub fn open(path: &Path, progress: &'a Progress, bytes_before: u64) -> Result<Self> {
        let metadata = fs::metadata(path)?;
        if metadata.is_dir() {
            return Err(NotACapture::Folder.into());
        }
        if !metadata.is_file() {
            return Err(NotACapture::Device.into());
        }
        Ok(Self { file: File::open(path)?, size: metadata.len(), position: 0, bytes_before, progress })
    }

    pub fn size(&self) -> u64 {
        self.size
    }

    pub fn progress(&self) -> &'a Progress {
        self.progress
    }

    /// `count` bytes from `offset` on, or fewer if the file ends there.
    pub fn bytes_at(&mut self, offset: u64, count: usize) -> Result<Vec<u8>> {
        self.seek(SeekFrom::Start(offset.min(self.size)))?;
        let mut bytes = Vec::new();
        self.take(count as u64).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

impl Read for Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.progress.is_cancelled() {
            return Err(io::Error::other("cancelled"));
        }
        let count = self.file.read(buffer)?;
        self.position += count as u64;
        self.progress.reach(self.bytes_before + self.position);
        Ok(count)
    }
}

impl Seek for Input<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = self.file.seek(to)?;
        Ok(self.position)
    }
}

/// The first [`START_BYTES`] of a reader.
pub fn start_of(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(START_BYTES as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Reads until the buffer is full or the input ends. Returns how many bytes that was.
pub fn fill(reader: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match reader.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(filled)
}
