//! Unpacks a flattened device tree (`.dtb` or `.dtbo`) into nodes and properties.
//!
//! It takes whatever Linux takes. Real trees break the specification's rules for names, such as the limit of 31
//! characters, so names are not checked.

use std::collections::HashMap;

use super::ConfigurationFault;

pub const MAGIC: [u8; 4] = [0xd0, 0x0d, 0xfe, 0xed];

// Offsets of the header's fields.
const TOTAL_SIZE: usize = 4;
const STRUCTURE_OFFSET: usize = 8;
const STRINGS_OFFSET: usize = 12;
const VERSION: usize = 20;
const LAST_COMPATIBLE_VERSION: usize = 24;

const BEGIN_NODE: u32 = 1;
const END_NODE: u32 = 2;
const PROPERTY: u32 = 3;
const NOP: u32 = 4;
const END: u32 = 9;

/// The same limit as Linux has.
const MOST_DEPTH: usize = 64;
/// Far more than real names have. With it, a damaged file cannot make every name as long as the file.
const LONGEST_NAME: usize = 256;
/// An overlay has this in place of a reference to the tree that it is applied to.
const UNRESOLVED_PHANDLE: u32 = u32::MAX;
/// An overlay's nodes are inside `/fragment@N/__overlay__`.
const OVERLAY_NODE: &str = "__overlay__";
/// Nodes that the compiler adds. Their children repeat the names of real nodes.
const BOOKKEEPING: [&str; 4] = ["__symbols__", "__fixups__", "__local_fixups__", "__overrides__"];

pub struct Tree<'a> {
    /// The root is first, and each node comes after its parent.
    entries: Vec<Entry<'a>>,
    by_phandle: HashMap<u32, usize>,
}

struct Entry<'a> {
    name: &'a str,
    parent: Option<usize>,
    properties: Vec<(&'a str, &'a [u8])>,
}

#[derive(Clone, Copy)]
pub struct Node<'a> {
    tree: &'a Tree<'a>,
    index: usize,
}

/// What a property that refers to a node leads to.
pub enum Reference<'a> {
    Absent,
    Node(Node<'a>),
    /// A node of the tree that this overlay is applied to.
    OutsideOverlay,
}

fn damaged(offset: usize, what: &'static str) -> ConfigurationFault {
    ConfigurationFault::Damaged { format: "device tree", offset, what }
}

fn word_at(bytes: &[u8], offset: usize) -> Result<u32, ConfigurationFault> {
    let word = bytes.get(offset..).and_then(|rest| rest.first_chunk());
    word.map(|word| u32::from_be_bytes(*word)).ok_or_else(|| damaged(offset, "it ends too soon"))
}

fn name_at(bytes: &[u8], offset: usize) -> Result<&str, ConfigurationFault> {
    let rest = bytes.get(offset..).unwrap_or_default();
    let length = rest.iter().take(LONGEST_NAME).position(|byte| *byte == 0);
    let name = length.and_then(|length| str::from_utf8(&rest[..length]).ok());
    name.filter(|name| !name.contains(char::is_control)).ok_or_else(|| damaged(offset, "a name is not text"))
}

impl<'a> Tree<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self, ConfigurationFault> {
        let version = word_at(bytes, VERSION)?;
        if version < 16 || word_at(bytes, LAST_COMPATIBLE_VERSION)? > 17 {
            return Err(ConfigurationFault::TreeVersion(version));
        }
        let total = word_at(bytes, TOTAL_SIZE)? as usize;
        let bytes =
            bytes.get(..total).ok_or_else(|| damaged(bytes.len(), "the file is shorter than its header says"))?;
        let strings = word_at(bytes, STRINGS_OFFSET)? as usize;
        let mut at = word_at(bytes, STRUCTURE_OFFSET)? as usize;

        let mut entries: Vec<Entry> = Vec::new();
        let mut open: Vec<usize> = Vec::new();
        loop {
            let (token_at, token) = (at, word_at(bytes, at)?);
            at += 4;
            match (token, open.last().copied()) {
                (BEGIN_NODE, _) if open.len() == MOST_DEPTH => return Err(damaged(token_at, "nodes nest too deeply")),
                (BEGIN_NODE, parent) if parent.is_some() || entries.is_empty() => {
                    let name = name_at(bytes, at)?;
                    at += (name.len() + 1).next_multiple_of(4);
                    open.push(entries.len());
                    entries.push(Entry { name, parent, properties: Vec::new() });
                }
                (PROPERTY, Some(node)) => {
                    let length = word_at(bytes, at)? as usize;
                    let name = name_at(bytes, strings.saturating_add(word_at(bytes, at + 4)? as usize))?;
                    let value = bytes.get(at + 8..).and_then(|rest| rest.get(..length));
                    let value = value.ok_or_else(|| damaged(token_at, "a property is longer than the file"))?;
                    entries[node].properties.push((name, value));
                    at += 8 + length.next_multiple_of(4);
                }
                (END_NODE, Some(_)) => open.truncate(open.len() - 1),
                (NOP, _) => {}
                (END, None) if !entries.is_empty() => break,
                _ => return Err(damaged(token_at, "a node or a property was expected")),
            }
        }
        let mut tree = Self { entries, by_phandle: HashMap::new() };
        tree.by_phandle = tree.nodes().filter_map(|node| Some((node.phandle()?, node.index))).collect();
        Ok(tree)
    }

    /// Every node that describes the board.
    pub fn nodes(&'a self) -> impl Iterator<Item = Node<'a>> {
        self.all_nodes().filter(|node| node.and_ancestors().all(|own| !BOOKKEEPING.contains(&own.name())))
    }

    pub fn is_overlay(&self) -> bool {
        self.entries.iter().any(|entry| entry.name == OVERLAY_NODE)
    }

    fn all_nodes(&'a self) -> impl Iterator<Item = Node<'a>> {
        (0..self.entries.len()).map(|index| Node { tree: self, index })
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl<'a> Node<'a> {
    fn entry(self) -> &'a Entry<'a> {
        &self.tree.entries[self.index]
    }

    pub fn tree(self) -> &'a Tree<'a> {
        self.tree
    }

    /// Without the `@` and the address after it.
    pub fn name(self) -> &'a str {
        self.entry().name.split('@').next().unwrap_or_default()
    }

    /// This node, its parent, and so on to the root.
    pub fn and_ancestors(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |node| node.entry().parent.map(|index| Self { index, ..*node }))
    }

    pub fn descendants(self) -> impl Iterator<Item = Self> {
        let later = (self.index + 1..self.tree.entries.len()).map(move |index| Self { index, ..self });
        later.take_while(move |node| node.and_ancestors().any(|own| own == self))
    }

    /// Its path on the board. In an overlay that may begin with a label, such as `&dsi0/panel@0`.
    pub fn path(self) -> String {
        let Some(parent) = self.and_ancestors().nth(1) else { return "/".to_owned() };
        match parent.overlay_target().filter(|_| self.name() == OVERLAY_NODE) {
            Some(target) => target,
            None => format!("{}/{}", parent.path().trim_end_matches('/'), self.entry().name),
        }
    }

    /// Where a fragment of an overlay is applied.
    fn overlay_target(self) -> Option<String> {
        let by_label = || {
            let fixups = self.tree.all_nodes().find(|node| node.name() == "__fixups__")?;
            let own = format!("/{}:target:0", self.entry().name);
            let (label, _) = fixups.properties().find(|(label, _)| fixups.strings(label).contains(&own))?;
            Some(format!("&{label}"))
        };
        self.strings("target-path").into_iter().next().or_else(by_label)
    }

    pub fn properties(self) -> impl Iterator<Item = (&'a str, &'a [u8])> {
        self.entry().properties.iter().copied()
    }

    pub fn bytes(self, property: &str) -> Option<&'a [u8]> {
        self.properties().find(|(name, _)| *name == property).map(|(_, value)| value)
    }

    pub fn has(self, property: &str) -> bool {
        self.bytes(property).is_some()
    }

    /// Linux takes both `NAME-gpios` and the older `NAME-gpio`.
    pub fn has_gpio(self, name: &str) -> bool {
        self.has(&format!("{name}-gpios")) || self.has(&format!("{name}-gpio"))
    }

    pub fn strings(self, property: &str) -> Vec<String> {
        let parts = self.bytes(property).unwrap_or_default().split(|byte| *byte == 0).filter(|part| !part.is_empty());
        parts.map(|part| String::from_utf8_lossy(part).replace(char::is_control, " ")).collect()
    }

    pub fn compatibles(self) -> Vec<String> {
        self.strings("compatible")
    }

    /// The first cell, which is all that Linux reads of a delay or a reference.
    pub fn cell(self, property: &str) -> Result<Option<u32>, ConfigurationFault> {
        let Some(bytes) = self.bytes(property) else { return Ok(None) };
        match bytes.first_chunk() {
            Some(cell) if bytes.len() % 4 == 0 => Ok(Some(u32::from_be_bytes(*cell))),
            _ => Err(self.fault(property, "is not a 32-bit number; write it as <N>")),
        }
    }

    pub fn phandle(self) -> Option<u32> {
        ["phandle", "linux,phandle"].into_iter().find_map(|name| self.cell(name).ok()?)
    }

    pub fn follow(self, property: &str) -> Result<Reference<'a>, ConfigurationFault> {
        match self.cell(property)? {
            None => Ok(Reference::Absent),
            Some(UNRESOLVED_PHANDLE) => Ok(Reference::OutsideOverlay),
            Some(phandle) => match self.tree.by_phandle.get(&phandle) {
                Some(index) => Ok(Reference::Node(Self { index: *index, ..self })),
                None => Err(self.fault(property, "refers to a node that is not in the tree")),
            },
        }
    }

    /// Linux makes no device of a node that is disabled, nor of anything inside it.
    pub fn is_enabled(self) -> bool {
        let is_okay =
            |node: Self| node.strings("status").first().is_none_or(|status| status == "okay" || status == "ok");
        self.and_ancestors().all(is_okay)
    }

    pub fn fault(self, property: &str, problem: &'static str) -> ConfigurationFault {
        ConfigurationFault::Property { node: self.path(), property: property.to_owned(), problem }
    }
}
