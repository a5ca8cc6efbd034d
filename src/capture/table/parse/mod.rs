//! Reads the rows of a table by its layout. The text goes in, and a [`Chunk`] for each block and group comes out.
//!
//! Start at [`parse`]. `blocks` spreads the text over the cores, and `rows` takes each block through these readers:
//!
//! | Reader | Reads | How |
//! | --- | --- | --- |
//! | `fast_logic` | Rows of levels that look like the row before | Compares whole rows |
//! | `fast_analog` | A few hundred rows of numbers | A column at a time, with vector instructions |
//! | `fast_row` | One row of ordinary numbers | In one pass |
//! | `plain` | Any line | Splits it into cells, and says what is wrong |
//!
//! `plain` defines the result. The fast readers report no errors: they give up, and leave the line to the next reader.
//! `table/tests.rs` holds them to the same results.

mod blocks;
mod chunk;
mod digits;
mod fast_analog;
mod fast_logic;
mod fast_row;
mod plain;
mod rows;
mod segments;
mod time_digits;

pub use chunk::{Chunk, Spacing, UNKNOWN};
pub use segments::segment_lengths;

use std::io::Read;

use super::layout::Layout;
use crate::capture::error::Result;

/// How the rows are read. It never changes the result.
#[derive(Debug, Clone, Copy)]
pub struct Method {
    pub block_bytes: usize,
    /// Only the plain reader, to check the others against.
    pub is_plain: bool,
}

impl Default for Method {
    fn default() -> Self {
        // A block stays in the processor's cache between being read and being parsed.
        Self { block_bytes: 256 << 10, is_plain: false }
    }
}

/// The result of one block, and memory that is used again for the next.
#[derive(Default)]
struct Parsed {
    chunks: Vec<Chunk>,
    buffers: fast_analog::Buffers,
}

/// Hands over the chunks of each block, one for each group, in the order of the text.
pub fn parse(
    text: impl Read + Send,
    layout: &Layout,
    method: Method,
    mut take: impl FnMut(&mut [Chunk]) -> Result<()> + Send,
) -> Result<()> {
    let parse_block = |block: &[u8], parsed: &mut Parsed| {
        parsed.chunks.resize_with(layout.groups.len(), Chunk::default);
        for (group, chunk) in layout.groups.iter().zip(&mut parsed.chunks) {
            rows::parse(block, layout, group, method.is_plain, &mut parsed.buffers, chunk);
        }
    };
    blocks::process(text, method.block_bytes, parse_block, |parsed| take(&mut parsed.chunks))
}
