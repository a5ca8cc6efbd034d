//! A text file as readers see it: UTF-8 or single bytes, and a line feed at the end of each line.

use std::io::{self, Read, Seek, SeekFrom};

use encoding_rs::{Encoding, UTF_8};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::encoding;
use super::error::Result;
use super::input::start_of;

trait Stream: Read + Seek + Send {}

impl<T: Read + Seek + Send> Stream for T {}

pub struct Text<'a> {
    stream: Box<dyn Stream + 'a>,
    encoding: &'static Encoding,
    /// The length of the byte-order mark.
    mark_bytes: u64,
    /// Some lines end with a carriage return and no line feed.
    has_lone_returns: bool,
    /// The first bytes of what [`Self::reader`] gives.
    pub start: Vec<u8>,
}

impl<'a> Text<'a> {
    pub fn new(mut stream: impl Read + Seek + Send + 'a) -> Result<Self> {
        stream.rewind()?;
        let (encoding, mark_bytes) = encoding::sniff(&start_of(&mut stream)?);
        let mut text = Self {
            stream: Box::new(stream),
            encoding,
            mark_bytes: mark_bytes as u64,
            has_lone_returns: false,
            start: Vec::new(),
        };
        text.start = text.read_start()?;
        if text.start.windows(2).any(|pair| pair[0] == b'\r' && pair[1] != b'\n') {
            text.has_lone_returns = true;
            text.start = text.read_start()?;
        }
        Ok(text)
    }

    fn read_start(&mut self) -> Result<Vec<u8>> {
        Ok(start_of(self.reader()?)?)
    }

    /// Reads the text from its start.
    pub fn reader(&mut self) -> Result<Box<dyn Read + Send + '_>> {
        self.stream.seek(SeekFrom::Start(self.mark_bytes))?;
        let mut reader: Box<dyn Read + Send> = Box::new(&mut self.stream);
        if self.encoding != UTF_8 {
            reader = Box::new(DecodeReaderBytesBuilder::new().encoding(Some(self.encoding)).build(reader));
        }
        if self.has_lone_returns {
            reader = Box::new(LineFeeds { inner: reader, is_after_return: false });
        }
        Ok(reader)
    }
}

/// Turns every kind of line end into one line feed.
struct LineFeeds<R> {
    inner: R,
    is_after_return: bool,
}

impl<R: Read> Read for LineFeeds<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.inner.read(buffer)?;
            let mut kept = 0;
            for index in 0..count {
                let byte = buffer[index];
                if !(self.is_after_return && byte == b'\n') {
                    buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                    kept += 1;
                }
                self.is_after_return = byte == b'\r';
            }
            if kept > 0 || count == 0 {
                return Ok(kept);
            }
        }
    }
}
