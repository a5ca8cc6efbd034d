//! Finds an EDID's bytes in a file: binary, or in hex among offsets, log prefixes, C syntax and other text.

use std::path::Path;

use super::{BLOCK, HEADER};
use crate::store::{FileError, Position};

/// The header as `hexdump` and `od -x` print it, in little-endian words.
const SWAPPED_HEADER: [u8; 8] = [0xff, 0, 0xff, 0xff, 0xff, 0xff, 0, 0xff];
const MOST_BYTES: usize = 256 * BLOCK;

pub struct Dump {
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

pub fn bytes_of(file: &[u8], path: &Path) -> Result<Dump, FileError> {
    if is_binary(file) {
        return Ok(Dump { bytes: file.to_vec(), warnings: Vec::new() });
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
    Ok(Dump { bytes, warnings: several.into_iter().collect() })
}

/// A bad line can spoil a byte or two of the header, and the rest is still worth decoding.
fn is_binary(file: &[u8]) -> bool {
    file.iter().zip(HEADER).filter(|(byte, wanted)| **byte == *wanted).count() >= 6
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

/// The bytes from the header on. An error has its line's number.
fn gather(lines: &[Line], first_word: usize) -> Result<Vec<u8>, (usize, String)> {
    let mut bytes = run_of(&lines[0].words[first_word..]);
    let width = bytes.len();
    let radix = offset_radix(lines, first_word, width);
    let mut repeats = false;
    let mut last = &lines[0];
    for line in &lines[1..] {
        let between_blocks = bytes.len().is_multiple_of(BLOCK);
        let own = if let Some(radix) = radix {
            if line.words == ["*"] {
                repeats = true;
                continue;
            }
            let Some(offset) = offset_of(Some(line), first_word - 1, radix).filter(|at| *at <= MOST_BYTES) else {
                break;
            };
            while repeats && bytes.len() < offset {
                bytes.extend_from_within(bytes.len() - width..);
            }
            repeats = false;
            match offset == bytes.len() {
                // What follows is the same bytes as letters, which may look like hex.
                true => run_of(&line.words[first_word..]).into_iter().take(width).collect(),
                false if between_blocks => break,
                false => {
                    return Err((
                        line.number,
                        format!("this line's offset is {offset}, but {} bytes come before it", bytes.len()),
                    ));
                }
            }
        } else {
            let prefix = line.words.iter().rposition(|word| hex(word).is_none()).map_or(0, |at| at + 1);
            // A prefix is expected only where the first line has one.
            let labelled = first_word > 0 && hex(line.words[0]).is_none();
            match (prefix, labelled) {
                (0, _) | (_, true) => run_of(&line.words[prefix..]),
                _ if between_blocks => break,
                _ => {
                    let word = line.words.iter().find(|word| hex(word).is_none()).unwrap_or(&"");
                    let word: String = word.chars().take(40).collect();
                    if bytes.len() > BLOCK && hex(line.words[0]).is_none() {
                        break;
                    }
                    return Err((
                        line.number,
                        format!("`{word}` is not bytes in hex, and only {} bytes come before this line", bytes.len()),
                    ));
                }
            }
        };
        if own.is_empty() || (between_blocks && own.len() < width.min(8)) || bytes.len() > MOST_BYTES {
            break;
        }
        bytes.extend(own);
        last = line;
    }
    if bytes.len() < BLOCK {
        return Err((last.number, format!("the hex ends after {} bytes, and an EDID has {BLOCK}", bytes.len())));
    }
    Ok(bytes)
}
