//! Tells how text is encoded, and decodes names.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How many bytes are looked at to tell UTF-16 without a byte-order mark.
const SNIFFED_BYTES: usize = 4096;

/// The encoding of a file that starts with these bytes, and the length of its byte-order mark.
pub fn sniff(start: &[u8]) -> (&'static Encoding, usize) {
    if let Some(marked) = Encoding::for_bom(start) {
        return marked;
    }
    // In UTF-16, every other byte of digits and Latin letters is zero.
    let pairs = start[..start.len().min(SNIFFED_BYTES)].as_chunks::<2>().0;
    let is_mostly_zero = |side: usize| {
        let count = pairs.iter().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count();
        count * 4 > pairs.len() * 3
    };
    match (is_mostly_zero(0), is_mostly_zero(1)) {
        (true, _) => (UTF_16BE, 0),
        (_, true) => (UTF_16LE, 0),
        _ => (UTF_8, 0),
    }
}

/// Text that is not UTF-8 is taken as Western European, the most common code page on instruments.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}
