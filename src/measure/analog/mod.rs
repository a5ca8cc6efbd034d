//! Analog channels: volts in, on-periods and levels out.
//!
//! `rail` reads a supply's ramps, `input` reads a logic signal as the panel's pin would, and `swing` finds video on one
//! wire of a pair. Start with one of those three. The other files are their parts, and `voltage` is the only one that
//! touches the samples.

mod crossing;
mod excursions;
mod input;
mod input_levels;
mod noise;
mod not_off;
mod off_periods;
mod rail;
mod rail_levels;
mod ramp_ends;
mod settled;
mod swing;
#[cfg(test)]
pub mod test_traces;
mod voltage;

pub use input::{LEAST_VIDEO_VOLTS, LogicInput, at_level};
pub use rail::Rail;
pub use swing::Swing;
pub use voltage::{Side, Voltage, median, quantile, scattered};
