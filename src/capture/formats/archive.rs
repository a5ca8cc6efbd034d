//! Zip archives, whose samples are unpacked block by block and never held whole.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::Read;

use zip::ZipArchive;

use crate::capture::cause::{Damaged, RefusalCause};
use crate::capture::encoding::decode;
use crate::capture::error::{Fault, Result};
use crate::capture::input::{Input, fill};
use crate::capture::limits::{self, Exceeded};
use crate::capture::memory;
use crate::capture::progress::Progress;

const BLOCK_BYTES: usize = 64 << 10;

pub fn recognises(start: &[u8]) -> bool {
    start.starts_with(b"PK\x03\x04")
}

pub fn damaged(error: impl Display) -> Fault {
    Damaged::Archive(error.to_string()).into()
}

#[derive(Clone, Copy)]
pub struct Member {
    index: usize,
    /// Unpacked, as the archive states it.
    bytes: u64,
}

pub fn bytes_of(members: &[Member]) -> u64 {
    members.iter().fold(0, |sum, member| sum.saturating_add(member.bytes))
}

pub struct Archive<'a> {
    zip: ZipArchive<Input<'a>>,
    members: BTreeMap<String, Member>,
    pub progress: &'a Progress,
}

impl<'a> Archive<'a> {
    pub fn open(input: Input<'a>) -> Result<Self> {
        let progress = input.progress();
        let mut zip = ZipArchive::new(input).map_err(damaged)?;
        let mut members = BTreeMap::new();
        for index in 0..zip.len() {
            let member = zip.by_index_raw(index).map_err(damaged)?;
            members.insert(member.name().map_err(damaged)?.into_owned(), Member { index, bytes: member.size() });
        }
        let archive = Self { zip, members, progress };
        if bytes_of(&archive.all_members()) > limits::UNPACKED_BYTES {
            return Err(Exceeded::Unpacked.into());
        }
        Ok(archive)
    }

    pub fn into_input(self) -> Input<'a> {
        self.zip.into_inner()
    }

    pub fn has(&self, name: &str) -> bool {
        self.members.contains_key(name)
    }

    pub fn member(&self, name: &str) -> Option<Member> {
        self.members.get(name).copied()
    }

    pub fn all_members(&self) -> Vec<Member> {
        self.members.values().copied().collect()
    }

    /// The members whose names are `prefix` and a number, in order. The numbers must count up from `first`.
    pub fn chunks(&self, prefix: &str, first: usize) -> Result<Vec<Member>> {
        let from_prefix = self.members.range(prefix.to_owned()..);
        let suffixes = from_prefix.map_while(|(name, member)| Some((name.strip_prefix(prefix)?, *member)));
        let numbered: BTreeMap<usize, Member> =
            suffixes.filter_map(|(suffix, member)| Some((suffix.parse().ok()?, member))).collect();
        match numbered.keys().zip(first..).find(|(number, expected)| *number != expected) {
            Some((_, expected)) => Err(Damaged::MissingChunk(expected).into()),
            None => Ok(numbered.into_values().collect()),
        }
    }

    pub fn text(&mut self, name: &str) -> Result<String> {
        let mut bytes = Vec::new();
        let member = self.zip.by_name(name).map_err(damaged)?;
        member.take(limits::METADATA_BYTES + 1).read_to_end(&mut bytes).map_err(damaged)?;
        if bytes.len() as u64 > limits::METADATA_BYTES {
            return Err(Exceeded::Metadata.into());
        }
        Ok(decode(&bytes).into_owned())
    }

    /// Hands over the members' bytes in whole samples of `width` bytes, also where a member ends within a sample.
    pub fn each_block(
        &mut self,
        members: &[Member],
        width: usize,
        mut take: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let mut buffer = vec![0; BLOCK_BYTES];
        let mut kept = 0;
        for member in members {
            let mut reader = self.zip.by_index(member.index).map_err(damaged)?;
            let mut unpacked = 0;
            while let count @ 1.. = fill(&mut reader, &mut buffer[kept..]).map_err(damaged)? {
                unpacked += count as u64;
                if unpacked > member.bytes {
                    return Err(Damaged::MemberTooLarge.into());
                }
                // A few packed bytes can hold many samples, so the file itself is read too seldom to notice this.
                if self.progress.is_cancelled() {
                    return Err(RefusalCause::Cancelled.into());
                }
                let filled = kept + count;
                let whole = filled - filled % width;
                take(&buffer[..whole])?;
                buffer.copy_within(whole..filled, 0);
                kept = filled - whole;
            }
        }
        Ok(())
    }
}

/// A small archive can hold very many edges. Counting them is far quicker than storing them, so this counts first if
/// there could be many, and refuses at once what is past the limit or would not fit into memory.
///
/// `count` adds each block's edges through its argument.
pub fn check_edge_count(
    most_edges: u64,
    other_points: u64,
    count: impl FnOnce(&mut dyn FnMut(u64) -> Result<()>) -> Result<()>,
) -> Result<()> {
    /// Up to this many edges are stored in about a second.
    const FEW_EDGES: u64 = 100_000_000;
    /// An edge takes four bytes, and a list that grows takes half as much again.
    const BYTES_AN_EDGE: u64 = 6;
    if most_edges <= FEW_EDGES && most_edges + other_points <= limits::POINTS {
        return Ok(());
    }
    let mut edges = 0;
    count(&mut |more| {
        edges += more;
        Ok(limits::check_points(other_points + edges)?)
    })?;
    Ok(memory::check_free(edges * BYTES_AN_EDGE)?)
}

/// The keys and values of one section of an INI file.
pub struct IniSection(BTreeMap<String, String>);

impl IniSection {
    /// The first section whose heading starts with `heading`.
    pub fn find(text: &str, heading: &str) -> Self {
        let lines = text.lines().map(str::trim).skip_while(|line| !line.starts_with(heading)).skip(1);
        let pairs = lines.take_while(|line| !line.starts_with('[')).filter_map(|line| line.split_once('='));
        Self(pairs.map(|(key, value)| (key.trim().to_owned(), value.trim().replace("\\s", " "))).collect())
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.0.get(key).map(String::as_str)
    }

    /// The values of `probe1`, `probe2` and so on, by number.
    pub fn numbered(&self, prefix: &str) -> BTreeMap<usize, &str> {
        let number = |key: &str| key.strip_prefix(prefix)?.parse().ok();
        self.0.iter().filter_map(|(key, value)| Some((number(key)?, value.as_str()))).collect()
    }
}
