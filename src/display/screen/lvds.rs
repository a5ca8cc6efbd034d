//! A pixel's bits on the pairs of an LVDS link, and what a wrongly wired link makes of a picture.

use super::{Frame, Rgb, level};
use crate::panel::LvdsMapping;

/// One of the seven bits that a pair carries in a clock period.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct BitSlot {
    pub name: String,
    /// `None` for the syncs, whose idle level depends on the mode, and for the spare bit.
    pub high: Option<bool>,
}

/// The slots of each pair, first sent first, for a pixel of the active area.
pub fn pairs(mapping: LvdsMapping, rgb: Rgb) -> Vec<[BitSlot; 7]> {
    // The first three pairs carry six bits of each colour from `main` up, and the fourth the two from `extra` up.
    let (main, extra) = match mapping {
        LvdsMapping::Jeida18 => (0, None),
        LvdsMapping::Jeida24 => (2, Some(0)),
        LvdsMapping::Vesa24 => (0, Some(6)),
    };
    let bit = |colour: usize, number: u8| BitSlot {
        name: format!("{}{number}", ["R", "G", "B"][colour]),
        high: Some(level(rgb[colour], mapping.bits()) >> number & 1 == 1),
    };
    let other = |name: &str, high| BitSlot { name: name.to_owned(), high };
    let [r, g, b] = [0, 1, 2].map(|colour| move |number: u8| bit(colour, main + number));
    let mut pairs = vec![
        [g(0), r(5), r(4), r(3), r(2), r(1), r(0)],
        [b(1), b(0), g(5), g(4), g(3), g(2), g(1)],
        [other("DE", Some(true)), other("VS", None), other("HS", None), b(5), b(4), b(3), b(2)],
    ];
    pairs.extend(extra.map(|low| {
        [other("-", None), bit(2, low + 1), bit(2, low), bit(1, low + 1), bit(1, low), bit(0, low + 1), bit(0, low)]
    }));
    pairs
}

/// The channel that carries column `x`, counted from 0. Datasheets count from 1, so column 0 is odd.
pub fn channel_of(x: usize, channels: u8) -> &'static str {
    match channels {
        2 => ["odd", "even"][x % 2],
        4 => ["first", "second", "third", "fourth"][x % 4],
        _ => "only",
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Faults {
    pub red_blue_swapped: bool,
    pub odd_even_swapped: bool,
    /// VESA data for a JEIDA panel, which a 6-bit one is, or the other way round.
    pub other_mapping: bool,
}

impl Faults {
    /// What the panel receives. A fault that its link cannot have does nothing.
    pub fn received(self, sent: &Frame, channels: Option<u8>, mapping: Option<LvdsMapping>) -> Frame {
        let crossed = self.odd_even_swapped && channels > Some(1);
        let mapping = mapping.filter(|_| self.other_mapping);
        Frame::from_fn(sent.width, sent.height, |x, y| {
            let [r, g, b] = sent.get(if crossed { x ^ 1 } else { x }, y).unwrap_or_default();
            (if self.red_blue_swapped { [b, g, r] } else { [r, g, b] }).map(|value| match mapping {
                None => value,
                Some(LvdsMapping::Jeida18) => value << 2,
                Some(LvdsMapping::Jeida24) => value.rotate_left(2),
                Some(LvdsMapping::Vesa24) => value.rotate_right(2),
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bits(mapping: LvdsMapping, rgb: Rgb) -> Vec<String> {
        let digit = |slot: &BitSlot| slot.high.map_or('x', |high| if high { '1' } else { '0' });
        pairs(mapping, rgb).iter().map(|pair| pair.iter().map(digit).collect()).collect()
    }

    #[test]
    fn six_bit_pixels_have_the_bits_of_the_datasheets() {
        let names = pairs(LvdsMapping::Jeida18, [0; 3]).into_iter().map(|pair| pair.map(|slot| slot.name).join(" "));
        assert_eq!(names.collect::<Vec<_>>(), ["G0 R5 R4 R3 R2 R1 R0", "B1 B0 G5 G4 G3 G2 G1", "DE VS HS B5 B4 B3 B2"]);
        assert_eq!(bits(LvdsMapping::Jeida18, [255, 0, 0]), ["0111111", "0000000", "1xx0000"]);
        assert_eq!(bits(LvdsMapping::Jeida18, [0, 255, 0]), ["1000000", "0011111", "1xx0000"]);
        assert_eq!(
            bits(LvdsMapping::Jeida18, [0b100101 << 2, 0b010011 << 2, 0b110010 << 2]),
            ["1100101", "1001001", "1xx1100"]
        );
    }

    #[test]
    fn the_fourth_pair_has_the_top_bits_in_vesa_and_the_bottom_ones_in_jeida() {
        assert_eq!(bits(LvdsMapping::Vesa24, [0x80, 0, 0x41]), ["0000000", "0100000", "1xx0000", "x010010"]);
        assert_eq!(bits(LvdsMapping::Jeida24, [0x80, 0, 0x41]), ["0100000", "0000000", "1xx0100", "x010000"]);
    }

    #[test]
    fn a_panel_given_the_other_mapping_reads_the_very_bits_that_were_sent() {
        use LvdsMapping::{Jeida18, Jeida24, Vesa24};
        let sent = Frame::from_fn(1, 1, |_, _| [0x47, 0x80, 0xd9]);
        for (sender, panel) in [(Vesa24, Jeida18), (Vesa24, Jeida24), (Jeida24, Vesa24)] {
            let received = Faults { other_mapping: true, ..Faults::default() }.received(&sent, Some(1), Some(panel));
            assert!(bits(sender, sent.pixels[0]).starts_with(&bits(panel, received.pixels[0])));
        }
    }

    #[test]
    fn swapped_channels_and_colours_move_pixels() {
        let sent = Frame::from_fn(4, 1, |x, _| [x as u8, 0, 9]);
        let faults = Faults { odd_even_swapped: true, red_blue_swapped: true, other_mapping: false };
        assert_eq!(faults.received(&sent, Some(2), None).pixels, [[9, 0, 1], [9, 0, 0], [9, 0, 3], [9, 0, 2]]);
        assert_eq!(faults.received(&sent, Some(1), None).pixels[0], [9, 0, 0]);
        assert_eq!([channel_of(0, 2), channel_of(1, 2)], ["odd", "even"]);
    }
}
