//! Which channel shows which signal.
//!
//! A [`Bench`] is what the user has said, and can be saved. A [`Wiring`] is that applied to the channels of one capture.
//! [`propose`] guesses for the signals that are left. Start with `bench`.

mod bench;
mod channel_names;
mod propose;
mod wiring;

pub use bench::{Bench, BenchError, CaptureSetup, Probe};
pub use propose::{Proposal, propose};
pub use wiring::{MappingError, Wiring, channel_reference};
