//! Writes the examples in `assets/examples`: `cargo run --example simulate`. It needs `dtc` for the device tree.

#[path = "../tests/board/mod.rs"]
mod board;
#[path = "../tests/datasheets/maker.rs"]
mod maker;

use std::io;
use std::process::Command;

use board::{Board, Cycle, Dropout, GOOD, RAILS, STEPS, cycle};

const FOLDER: &str = "assets/examples";
const SAMPLE_RATE: f64 = 5e3;

fn board(cycles: &[Cycle]) -> Board {
    Board { rc: true, noise: 0.002, ..Board::new(cycles) }
}

fn write(name: &str, content: impl AsRef<[u8]>) -> io::Result<()> {
    std::fs::write(format!("{FOLDER}/{name}"), content)
}

fn main() -> io::Result<()> {
    let early = [cycle(&[(2, 23.4)]), cycle(&[(3, 121.5), (5, 23.0)]), cycle(&[(3, 229.2), (2, 20.7)])];
    let good = board(&[GOOD]);
    // The backlight's inrush current pulls the supply down.
    let dropout = Dropout { from_ms: good.edges[0][4][0] + 1.0, length_ms: 3.0, level: 0.55 };
    for (name, board) in [
        ("good", good.clone()),
        ("early-backlight", board(&early)),
        ("waived", board(&[cycle(&[(3, 168.0), (5, 41.0)])])),
        ("dropout", Board { dropout: Some(dropout), ..good.clone() }),
    ] {
        write(&format!("simulated-{name}-digital.csv"), board.digital_csv(&STEPS))?;
        write(&format!("simulated-{name}-analog.csv"), board.analog_csv(&RAILS, SAMPLE_RATE))?;
    }
    let second_boot = board(&[cycle(&[(2, 23.4), (3, 229.2)])]);
    write("simulated-scope-1.csv", good.analog_csv(&[0, 1, 2, 3], SAMPLE_RATE))?;
    write("simulated-scope-2.csv", second_boot.analog_csv(&[0, 1, 3, 4], SAMPLE_RATE))?;

    write("example-datasheet.pdf", maker::pdf(&maker::whole_sheet(4)))?;
    let [source, tree] = ["dts", "dtb"].map(|extension| format!("{FOLDER}/example-board.{extension}"));
    if !Command::new("dtc").args(["-@", "-o", &tree, &source]).status()?.success() {
        return Err(io::Error::other("dtc could not compile the device tree"));
    }
    Ok(())
}
