//! Opens a file, tells what kind it is, and gives its text as UTF-8 or single bytes with line feeds.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::Progress;
use super::error::{Fault, Result};
use super::limits::HEAD_BYTES;

/// An open file. Reading it moves the progress on, and fails once the user has cancelled.
pub struct Input<'a> {
    file: File,
    position: u64,
    /// The size of the files that were read before this one.
    before: u64,
    progress: &'a Progress,
}

pub enum Kind {
    SaleaeBinary,
    Zip,
    Text(Text),
}

/// How a text file is stored, and how it starts.
pub struct Text {
    utf16: Option<&'static Encoding>,
    mark_bytes: u64,
    lone_returns: bool,
    /// The first [`HEAD_BYTES`] of what [`Input::text`] gives.
    pub head: Vec<u8>,
}

impl<'a> Input<'a> {
    pub fn open(path: &Path, progress: &'a Progress, before: u64) -> Result<Self> {
        match fs::metadata(path)? {
            found if found.is_dir() => Err(Fault::new("this is a folder; name the capture files in it")),
            found if !found.is_file() => Err(Fault::new("this is a pipe or a device; save the capture as a file")),
            _ => Ok(Self { file: File::open(path)?, position: 0, before, progress }),
        }
    }

    pub fn kind(&mut self) -> Result<Kind> {
        let start = first_bytes(&mut *self)?;
        self.rewind()?;
        if start.starts_with(b"<SALEAE>") {
            return Ok(Kind::SaleaeBinary);
        }
        if start.starts_with(b"PK\x03\x04") {
            return Ok(Kind::Zip);
        }
        let (encoding, mark_bytes) = Encoding::for_bom(&start).unwrap_or_else(|| (unmarked_encoding(&start), 0));
        let utf16 = (encoding != UTF_8).then_some(encoding);
        let mut text = Text { utf16, mark_bytes: mark_bytes as u64, lone_returns: false, head: Vec::new() };
        text.head = first_bytes(self.text(&text)?)?;
        refuse_other_kinds(&text.head)?;
        if text.head.windows(2).any(|pair| pair[0] == b'\r' && pair[1] != b'\n') {
            text.lone_returns = true;
            text.head = first_bytes(self.text(&text)?)?;
        }
        Ok(Kind::Text(text))
    }

    /// The text from its start.
    pub fn text(&mut self, text: &Text) -> Result<Box<dyn Read + Send + '_>> {
        self.seek(SeekFrom::Start(text.mark_bytes))?;
        let decoded: Box<dyn Read + Send> = match text.utf16 {
            None => Box::new(self),
            encoding => Box::new(DecodeReaderBytesBuilder::new().encoding(encoding).build(self)),
        };
        Ok(if text.lone_returns { Box::new(LineFeeds { inner: decoded, after_return: false }) } else { decoded })
    }
}

impl Read for Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.progress.is_cancelled() {
            return Err(io::Error::other("cancelled"));
        }
        let count = self.file.read(buffer)?;
        self.position += count as u64;
        self.progress.reach(self.before + self.position);
        Ok(count)
    }
}

impl Seek for Input<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = self.file.seek(to)?;
        Ok(self.position)
    }
}

fn first_bytes(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(HEAD_BYTES as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Reads until the buffer is full or the input ends.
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

/// In UTF-16, every other byte of digits and Latin letters is zero.
fn unmarked_encoding(start: &[u8]) -> &'static Encoding {
    let pairs = start[..start.len().min(4096)].as_chunks::<2>().0;
    let mostly = |zero: usize| pairs.iter().filter(|p| p[zero] == 0 && p[1 - zero] != 0).count() * 4 > pairs.len() * 3;
    match (mostly(0), mostly(1)) {
        (true, _) => UTF_16BE,
        (_, true) => UTF_16LE,
        _ => UTF_8,
    }
}

fn refuse_other_kinds(head: &[u8]) -> Result<()> {
    const KNOWN: [(&[u8], &str); 6] = [
        (b"\x1f\x8b", "this is a gzip archive; unpack it first"),
        (b"7z\xbc\xaf", "this is a 7z archive; unpack it first"),
        (b"\x89PNG", "this is a picture, not a capture; save the waveform as CSV"),
        (b"\xff\xd8\xff", "this is a picture, not a capture; save the waveform as CSV"),
        (b"%PDF", "this is a PDF document, not a capture"),
        (b"\xd0\xcf\x11\xe0", "this is an Office document; save the sheet as CSV"),
    ];
    if let Some((_, cause)) = KNOWN.iter().find(|(mark, _)| head.starts_with(mark)) {
        return Err(Fault::new(*cause));
    }
    if head.trim_ascii().is_empty() {
        return Err(Fault::new("the file is empty"));
    }
    // Some instruments pad a text file with zeros at its end.
    let start = &head[..head.iter().rposition(|byte| *byte != 0).unwrap_or(head.len()).min(4096)];
    if start.iter().filter(|byte| matches!(byte, 0..=8 | 14..=25)).count() * 20 > start.len() {
        return Err(Fault::new(
            "this is a binary format that panelseq does not read; export CSV or VCD from the instrument's software",
        ));
    }
    Ok(())
}

/// Text that is not UTF-8 is taken as Western European, the most common code page on instruments.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// Turns every kind of line end into one line feed.
struct LineFeeds<R> {
    inner: R,
    after_return: bool,
}

impl<R: Read> Read for LineFeeds<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let (count, mut kept) = (self.inner.read(buffer)?, 0);
            for index in 0..count {
                let byte = buffer[index];
                buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                kept += usize::from(!(self.after_return && byte == b'\n'));
                self.after_return = byte == b'\r';
            }
            if kept > 0 || count == 0 {
                return Ok(kept);
            }
        }
    }
}
