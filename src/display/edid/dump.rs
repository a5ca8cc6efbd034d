//! Finds an EDID's bytes in a file: binary, or in hex among offsets, log prefixes, C syntax and other text.

use std::path::Path;

use super::{BLOCK, HEADER};
use crate::store::{FileError, Position};

/// The header as `hexdump` and `od -x` print it, in little-endian words.
const SWAPPED_HEADER: [u8; 8] = [0xff, 0, 0xff, 0xff, 0xff, 0xff, 0, 0xff];
/// The base block and 255 extensions.
const MOST_BYTES: usize = 256 * BLOCK;
/// A bad cable can spoil a byte or two of the header, and the rest is still worth decoding.
const FEWEST_RIGHT_HEADER_BYTES: usize = 6;
const LONGEST_QUOTED_WORD: usize = 40;

pub struct HexDump {
    pub bytes: Vec<u8>,
    pub warnings: Vec<String>,
}

/// The words of a line that has any.
struct Line<'a> {
    number: usize,
    words: Vec<&'a str>,
}

/// Where a header starts.
#[derive(Clone, Copy)]
struct Start {
    line: usize,
    word: usize,
    swapped: bool,
}

pub fn has_header(file: &[u8]) -> bool {
    is_binary(file) || !starts(&lines_of(&text_of(file))).is_empty()
}

pub fn bytes_of(file: &[u8], path: &Path) -> Result<HexDump, FileError> {
    if is_binary(file) {
        return Ok(HexDump { bytes: file.to_vec(), warnings: Vec::new() });
    }
    let text = text_of(file);
    let lines = lines_of(&text);
    let starts = starts(&lines);
    let Some(start) = starts.first() else {
        let cause = match text.trim() {
            "" => "it is empty. Linux gives an empty EDID for a connector with no display",
            text if text.contains("Base EDID") => "this output of edid-decode lacks the hex dump; run it without -s",
            _ => "there is no EDID in it: one starts with the bytes 00 ff ff ff ff ff ff 00, in binary or in hex",
        };
        return Err(FileError::new(path, cause));
    };
    let end = starts.get(1).map_or(lines.len(), |next| next.line.max(start.line + 1));
    let mut bytes = gather(&lines[start.line..end], start.word).map_err(|(line, cause)| FileError {
        position: Some(Position { line, column: 1 }),
        ..FileError::new(path, cause)
    })?;
    if start.swapped {
        bytes.chunks_exact_mut(2).for_each(<[u8]>::reverse);
    }
    let several = (starts.len() > 1).then(|| format!("The file holds {} EDIDs. This is the first.", starts.len()));
    Ok(HexDump { bytes, warnings: several.into_iter().collect() })
}

fn is_binary(file: &[u8]) -> bool {
    file.iter().zip(HEADER).filter(|(byte, wanted)| **byte == *wanted).count() >= FEWEST_RIGHT_HEADER_BYTES
}

fn text_of(file: &[u8]) -> String {
    // Hex is ASCII, so dropping the zeros reads UTF-16 and UTF-32 with or without a byte-order mark.
    let ascii =
        file.iter().filter(|byte| **byte != 0).map(|byte| if byte.is_ascii() { char::from(*byte) } else { ' ' });
    let text = ascii.collect::<String>().replace("\r\n", "\n").replace(['\r', '\x1a'], "\n");
    // A terminal's colours start with an escape and end with a letter.
    let mut pieces = text.split('\x1b');
    let first = pieces.next();
    first.into_iter().chain(pieces.filter_map(|piece| Some(piece.split_once(char::is_alphabetic)?.1))).collect()
}

fn lines_of(text: &str) -> Vec<Line<'_>> {
    let lines = text.lines().enumerate().map(|(at, line)| {
        let code = ["//", "#"].iter().fold(line, |line, mark| line.split(mark).next().unwrap_or(line));
        let mut pieces = code.split("/*");
        let outside = pieces.next().into_iter().chain(pieces.filter_map(|piece| Some(piece.split_once("*/")?.1)));
        let words =
            outside.flat_map(|piece| piece.split(|c: char| c.is_whitespace() || ",;:={}[]()<>\"'\\|-".contains(c)));
        Line { number: at + 1, words: words.filter(|word| !word.is_empty()).collect() }
    });
    lines.filter(|line| !line.words.is_empty()).collect()
}

fn hex(word: &str) -> Option<Vec<u8>> {
    let marked =
        ["0x", "0X", "x", "$"].iter().find_map(|mark| word.strip_prefix(mark)).or(word.strip_suffix(['h', 'H']));
    let digits = marked.unwrap_or(word);
    let whole = !digits.is_empty() && (digits.len().is_multiple_of(2) || (digits.len() == 1 && marked.is_some()));
    let nibble = |digit: &u8| char::from(*digit).to_digit(16);
    let byte = |pair: &[u8]| pair.iter().try_fold(0, |byte, digit| Some(byte << 4 | nibble(digit)? as u8));
    digits.as_bytes().chunks(2).map(byte).collect::<Option<_>>().filter(|_| whole)
}

fn run_of(words: &[&str]) -> Vec<u8> {
    words.iter().map_while(|word| hex(word)).flatten().collect()
}

fn starts(lines: &[Line]) -> Vec<Start> {
    let places = lines.iter().enumerate().flat_map(|(line, own)| (0..own.words.len()).map(move |word| (line, word)));
    let (places, bytes): (Vec<_>, Vec<_>) =
        places.map(|(line, word)| ((line, word), hex(lines[line].words[word]))).unzip();
    let start = |(at, (line, word)): (usize, &(usize, usize))| {
        let following = || bytes[at..].iter().map_while(Option::as_ref).flatten().take(HEADER.len());
        let swapped = bytes[at].as_ref()?.len() == 2 && following().eq(&SWAPPED_HEADER);
        (swapped || following().eq(&HEADER)).then_some(Start { line: *line, word: *word, swapped })
    };
    places.iter().enumerate().filter_map(start).collect()
}

/// The radix of the offsets that open the lines, if the first is zero and the second is the first line's length.
fn offset_radix(lines: &[Line], first_word: usize, width: usize) -> Option<u32> {
    let at = first_word.checked_sub(1)?;
    let is = |line: usize, radix, wanted| offset_of(lines.get(line), at, radix) == Some(wanted);
    [16, 8, 10].into_iter().find(|radix| is(0, *radix, 0) && is(1, *radix, width))
}

fn offset_of(line: Option<&Line>, at: usize, radix: u32) -> Option<usize> {
    usize::from_str_radix(line?.words.get(at)?.trim_start_matches("0x").trim_end_matches('h'), radix).ok()
}

#[derive(thiserror::Error, Debug)]
enum DumpError {
    #[error("this line's offset is {offset}, but {before} bytes come before it")]
    WrongOffset { offset: usize, before: usize },
    #[error("`{word}` is not bytes in hex, and only {before} bytes come before this line")]
    NotHex { word: String, before: usize },
    #[error("the hex ends after {0} bytes, and an EDID has {BLOCK}")]
    TooShort(usize),
}

/// The bytes that have been read so far, and how the dump's first line was laid out.
struct Reader {
    bytes: Vec<u8>,
    /// Which word of the first line holds its first byte.
    first_word: usize,
    /// Bytes in the first line.
    width: usize,
    /// The last line was a `*`, which `hexdump` prints for lines that repeat the one above.
    repeats: bool,
}

impl Reader {
    /// The bytes of a line that opens with its offset. Empty where the dump has ended.
    fn line_with_offset(&mut self, line: &Line, radix: u32) -> Result<Vec<u8>, DumpError> {
        let Some(offset) = offset_of(Some(line), self.first_word - 1, radix).filter(|at| *at <= MOST_BYTES) else {
            return Ok(Vec::new());
        };
        let was_between_blocks = self.is_between_blocks();
        while self.repeats && self.bytes.len() < offset {
            self.bytes.extend_from_within(self.bytes.len() - self.width..);
        }
        self.repeats = false;
        if offset == self.bytes.len() {
            // After the hex come the same bytes as letters, which may look like hex.
            Ok(run_of(&line.words[self.first_word..]).into_iter().take(self.width).collect())
        } else if was_between_blocks {
            Ok(Vec::new())
        } else {
            Err(DumpError::WrongOffset { offset, before: self.bytes.len() })
        }
    }

    /// The bytes of a line of hex, after any prefix from a log. Empty where the dump has ended.
    fn plain_line(&self, line: &Line) -> Result<Vec<u8>, DumpError> {
        let Some(last_not_hex) = line.words.iter().rposition(|word| hex(word).is_none()) else {
            return Ok(run_of(&line.words));
        };
        let starts_with_text = hex(line.words[0]).is_none();
        // A prefix is expected only where the first line has one.
        if starts_with_text && self.first_word > 0 {
            return Ok(run_of(&line.words[last_not_hex + 1..]));
        }
        if self.is_between_blocks() || (starts_with_text && self.bytes.len() > BLOCK) {
            return Ok(Vec::new());
        }
        let word = line.words.iter().find(|word| hex(word).is_none()).unwrap_or(&"");
        Err(DumpError::NotHex { word: word.chars().take(LONGEST_QUOTED_WORD).collect(), before: self.bytes.len() })
    }

    fn is_between_blocks(&self) -> bool {
        self.bytes.len().is_multiple_of(BLOCK)
    }
}

/// The bytes from the header on. An error comes with the number of its line.
fn gather(lines: &[Line], first_word: usize) -> Result<Vec<u8>, (usize, DumpError)> {
    let bytes = run_of(&lines[0].words[first_word..]);
    let radix = offset_radix(lines, first_word, bytes.len());
    let mut reader = Reader { width: bytes.len(), bytes, first_word, repeats: false };
    let mut last = &lines[0];
    for line in &lines[1..] {
        let was_between_blocks = reader.is_between_blocks();
        let own = match radix {
            Some(_) if line.words == ["*"] => {
                reader.repeats = true;
                continue;
            }
            Some(radix) => reader.line_with_offset(line, radix),
            None => reader.plain_line(line),
        };
        let own = own.map_err(|error| (line.number, error))?;
        // After a whole block, a few bytes are other text that happens to be hex.
        let is_stray = was_between_blocks && own.len() < reader.width.min(HEADER.len());
        if own.is_empty() || is_stray || reader.bytes.len() > MOST_BYTES {
            break;
        }
        reader.bytes.extend(own);
        last = line;
    }
    if reader.bytes.len() < BLOCK {
        return Err((last.number, DumpError::TooShort(reader.bytes.len())));
    }
    Ok(reader.bytes)
}
