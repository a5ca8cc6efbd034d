//! Stores a channel's values in little memory, and searches them quickly.
//!
//! A [`DigitalTrace`] is a list of edges, and an [`AnalogTrace`] is a voltage for each sample. Both keep their times
//! in [`Times`]. Readers make them with the builders in `build`.

mod analog;
mod build;
mod extremes;
mod samples;
mod signal;
mod times;

pub use analog::AnalogTrace;
pub use build::{AnalogBuilder, LogicBuilder, is_known, peak_middles};
pub use extremes::Extremes;
pub use samples::CodeScale;
pub use signal::{ChannelData, DigitalTrace, Trace};
pub use times::{Times, TimesBuilder};
