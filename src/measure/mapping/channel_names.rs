//! What a channel's name says about the signal on it, when it is not simply that signal's name.

use crate::panel::Signal;

/// Wires of other buses, which are often probed beside a panel's. A number may follow, as in `CS0`.
const OTHER_WIRES: [&str; 28] = [
    "miso", "mosi", "cipo", "copi", "sdi", "sdo", "sck", "sclk", "cs", "csn", "ncs", "ss", "nss", "spi", "sda", "scl",
    "i2c", "uart", "txd", "rxd", "can", "usb", "swdio", "swclk", "tck", "tms", "tdi", "tdo",
];
/// With a number, these are the pairs of an LVDS link, as in `RX0+`.
const SERIAL_WIRES: [&str; 2] = ["rx", "tx"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NameSays {
    /// It holds the signal's name or an alias, as `LCD_PWM_OUT` does.
    ThisSignal,
    /// It is a wire of some other bus, such as `MISO`.
    OtherWire,
    /// Such as `CH1`.
    Nothing,
}

fn words(name: &str) -> Vec<String> {
    name.split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

pub fn name_says(channel: &str, signal: &Signal) -> NameSays {
    let channel = words(channel);
    let is_in_channel = |name: &String| {
        let name = words(name);
        !name.is_empty() && channel.windows(name.len()).any(|part| part == name)
    };
    let is_other_wire = |word: &String| {
        OTHER_WIRES.contains(&word.trim_end_matches(|letter: char| letter.is_ascii_digit()))
            || SERIAL_WIRES.contains(&word.as_str())
    };
    if signal.aliases.iter().chain([&signal.name]).any(is_in_channel) {
        NameSays::ThisSignal
    } else if channel.iter().any(is_other_wire) {
        NameSays::OtherWire
    } else {
        NameSays::Nothing
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::panel::library::built_in;

    #[test]
    fn a_name_speaks_for_a_signal_or_for_another_bus() {
        let panel = built_in("b156rw01-v3");
        let says = |channel, signal| name_says(channel, panel.signal(panel.signal_named(signal).unwrap()));
        for channel in ["MISO", "CS", "spi0_cs1", "I2C1 SDA", "UART RX", "nCS"] {
            assert_eq!(says(channel, "LVDS"), NameSays::OtherWire, "{channel}");
        }
        for channel in ["CH1", "Channel 3", "D0", "RX0+", "Master 3.3V", "Clock"] {
            assert_eq!(says(channel, "LVDS"), NameSays::Nothing, "{channel}");
        }
        assert_eq!(says("LCD BL-EN (J4)", "LED_EN"), NameSays::ThisSignal);
        assert_eq!(says("LVDS TX clock", "LVDS"), NameSays::ThisSignal);
    }
}
