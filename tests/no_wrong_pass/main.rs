//! Bad boards, bad benches and slips of the hand. None may give a pass, or lose a file.

#[path = "../board/mod.rs"]
mod board;
mod causes;
mod faults;
mod outputs;
mod planned_board;
#[path = "../program/mod.rs"]
mod program;
mod several_captures;

use board::{Board, SIGNALS};

/// The board on a scope, with each sample passed through `change(signal, ms, volts)`. `channels` are signal and label.
fn scope_csv(board: &Board, channels: &[(usize, &str)], change: impl Fn(usize, f64, f64) -> f64) -> String {
    let signals: Vec<usize> = channels.iter().map(|(signal, _)| *signal).collect();
    let labels: Vec<&str> = channels.iter().map(|(_, label)| *label).collect();
    let mut text = format!("Time [s],{}\n", labels.join(","));
    for (ms, volts) in board.samples(&signals, 5e3) {
        let cells = signals.iter().zip(volts).map(|(signal, volts)| format!("{:.3}", change(*signal, ms, volts)));
        text += &format!("{:.5},{}\n", ms / 1000.0, cells.collect::<Vec<_>>().join(","));
    }
    text
}

/// With each channel named after its signal.
fn named(signals: &[usize]) -> Vec<(usize, &'static str)> {
    signals.iter().map(|signal| (*signal, SIGNALS[*signal])).collect()
}

fn slow_pwm(cycles: &[board::Cycle]) -> Board {
    Board { pwm_hz: 250.0, ..Board::new(cycles) }
}
