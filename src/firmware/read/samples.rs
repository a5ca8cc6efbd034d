//! Made-up boards for tests, and the small compilers that turn them into files.

use std::path::Path;

use super::{Board, ReadError, fdt};

/// A board with a switched supply and a backlight, and a panel node with these properties.
pub fn board_with(panel: &str) -> String {
    format!(
        r#"vdd: vdd {{ compatible = "regulator-fixed"; gpio = <1>; }};
           vled: vled {{ compatible = "regulator-fixed"; gpio = <2>; }};
           light: backlight {{ compatible = "pwm-backlight"; enable-gpios = <3>; power-supply = <&vled>; }};
           panel {{ power-supply = <&vdd>; backlight = <&light>; {panel} }};"#
    )
}

pub fn read(bytes: impl Into<Vec<u8>>) -> Result<Board, ReadError> {
    super::parse(&[(Path::new("board"), bytes.into())])
}

/// Compiles the inside of a root node. It knows labels, and values that are one cell, strings or `[bytes]`.
pub fn device_tree(source: &str) -> Vec<u8> {
    let statements: Vec<&str> =
        source.split_inclusive(['{', ';']).map(str::trim).filter(|own| !own.is_empty()).collect();
    let phandle =
        |label: &str| statements.iter().position(|own| own.starts_with(&format!("{label}:"))).unwrap() as u32 + 1;
    let mut file = TreeFile::default();
    file.begin_node("");
    for statement in &statements {
        if let Some(head) = statement.strip_suffix('{') {
            let (label, name) = head.split_once(':').unwrap_or(("", head));
            file.begin_node(name.trim());
            if !label.is_empty() {
                file.property("phandle", &phandle(label).to_be_bytes());
            }
        } else if *statement == "};" {
            file.word(2);
        } else {
            let statement = statement.trim_end_matches(';');
            let (name, value) = statement.split_once(" = ").unwrap_or((statement, "[]"));
            let inside = &value[1..value.len() - 1];
            let bytes = match (value.as_bytes()[0], inside.strip_prefix('&')) {
                (b'<', Some(label)) => phandle(label).to_be_bytes().to_vec(),
                (b'<', None) => inside.parse::<u32>().unwrap().to_be_bytes().to_vec(),
                (b'[', _) => inside.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect(),
                _ => (inside.replace("\", \"", "\0") + "\0").into_bytes(),
            };
            file.property(name, &bytes);
        }
    }
    file.word(2);
    file.word(9);
    let (start, strings) = (56, 56 + file.structure.len() as u32);
    let (strings_size, structure_size) = (file.strings.len() as u32, file.structure.len() as u32);
    let header = [strings + strings_size, start, strings, 40, 17, 16, 0, strings_size, structure_size, 0, 0, 0, 0];
    [&fdt::MAGIC[..], header.map(u32::to_be_bytes).as_flattened(), &file.structure, &file.strings].concat()
}

#[derive(Default)]
struct TreeFile {
    structure: Vec<u8>,
    strings: Vec<u8>,
}

impl TreeFile {
    fn word(&mut self, word: u32) {
        self.structure.extend(word.to_be_bytes());
    }

    fn padded(&mut self, bytes: &[u8]) {
        self.structure.extend(bytes);
        self.structure.resize(self.structure.len().next_multiple_of(4), 0);
    }

    fn begin_node(&mut self, name: &str) {
        self.word(1);
        self.padded(format!("{name}\0").as_bytes());
    }

    fn property(&mut self, name: &str, value: &[u8]) {
        for word in [3, value.len() as u32, self.strings.len() as u32] {
            self.word(word);
        }
        self.padded(value);
        self.strings.extend(format!("{name}\0").bytes());
    }
}

/// A VBT with one output of this type. Entry 2 has these eDP delays, and every entry has the same LVDS registers.
pub fn vbt(device_type: u16, panel_index: u8, edp: [u16; 5]) -> Vec<u8> {
    let block = |number: u8, bytes: &[u8]| [&[number][..], &(bytes.len() as u16).to_le_bytes(), bytes].concat();
    let registers = [0, 0, 0, 0x61208, 400 << 16 | 2100, 0x6120c, 150 << 16 | 2200, 0x61210, 0x27_0f06_u32];
    let entry = [registers.map(u32::to_le_bytes).as_flattened(), &[0x06, 0xaf, 0x7b, 0x23]].concat();
    // The entry is the first block, so its data begins after the 22 bytes of the header and its own 3.
    let pointers = [&[3][..], &[25, 0, 36, 0, 0, 0, 25 + 36, 0, 4].repeat(16)].concat();
    let mut delays = [[1_u16; 5]; 16];
    delays[2] = edp;
    let delays: Vec<u8> = delays.as_flattened().iter().flat_map(|count| count.to_le_bytes()).collect();
    let children = [&[0, 0, 0, 0, 6, 8, 0][..], &device_type.to_le_bytes(), &[0, 0]].concat();
    let blocks = [
        block(42, &entry),
        block(2, &children),
        block(27, &delays),
        block(40, &[panel_index, 0]),
        block(41, &pointers),
    ];
    let blocks = blocks.concat();
    let header = [190, 22, 22 + blocks.len() as u16].map(u16::to_le_bytes);
    [&b"$VBT"[..], &[0; 24], &32_u32.to_le_bytes(), b"BIOS_DATA_BLOCK ", header.as_flattened(), &blocks].concat()
}

pub const COREBOOT: &str = r#"chip northbridge/intel/haswell
    # register "panel_cfg" = "{ .up_delay_ms = 1 }"
    register "panel_cfg" = "{
        .up_delay_ms = 40, /* T3, says .cycle_delay_ms = 9 */
        .down_delay_ms = 0xf, // T10
        .cycle_delay_ms = 4 * 101,
        .backlight_on_delay_ms = 820,
    }"
    device pci 02.0 on
        register "name" = ""GFX #0""
    end
end
"#;
