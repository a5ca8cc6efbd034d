//! The last byte of each block, which makes the block's sum zero.

use super::BLOCK;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Checksum {
    pub stored: u8,
    pub right: u8,
}

impl Checksum {
    pub(super) fn of(block: &[u8; BLOCK]) -> Self {
        Self {
            stored: block[BLOCK - 1],
            right: block[..BLOCK - 1].iter().fold(0, |sum: u8, byte| sum.wrapping_sub(*byte)),
        }
    }

    pub fn is_ok(self) -> bool {
        self.stored == self.right
    }

    pub fn in_words(self) -> String {
        match self.is_ok() {
            true => format!("0x{:02X}, right", self.stored),
            false => format!("0x{:02X}, wrong: the bytes need 0x{:02X}", self.stored, self.right),
        }
    }
}
