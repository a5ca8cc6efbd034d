//! Writes the simulated captures in `assets/examples`: `cargo run --example simulate`.

#[path = "../tests/board/mod.rs"]
mod board;

use board::{Board, GOOD, RAILS, STEPS, cycle};

fn main() -> std::io::Result<()> {
    let early = [cycle(&[(2, 23.4)]), cycle(&[(3, 121.5), (5, 23.0)]), cycle(&[(3, 229.2), (2, 20.7)])];
    for (name, cycles) in
        [("good", &[GOOD][..]), ("early-backlight", &early), ("waived", &[cycle(&[(3, 168.0), (5, 41.0)])])]
    {
        let board = Board { rc: true, noise: 0.002, ..Board::new(cycles) };
        std::fs::write(format!("assets/examples/simulated-{name}-digital.csv"), board.digital_csv(&STEPS))?;
        std::fs::write(format!("assets/examples/simulated-{name}-analog.csv"), board.analog_csv(&RAILS, 5e3))?;
    }
    Ok(())
}
