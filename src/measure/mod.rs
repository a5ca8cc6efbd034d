//! Channels and a mapping, turned into each cycle's edges with their bounds.

mod bench;
mod crossing;
mod cycles;
mod noise;
mod plateau;
mod probed;
mod propose;
mod pulses;
mod pwm;
mod rail;
mod slicer;
mod timeline;
mod track;
mod valleys;
mod voltage;

pub use bench::{Bench, Probe, channel_reference};
pub use cycles::{Connection, Measurement, measure};
pub use propose::{Proposal, propose};
pub use timeline::{Moment, Quantity, Reading, Seen, Stretch, Timeline, Unseen};
