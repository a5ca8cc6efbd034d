//! Files from instruments, turned into channels. Nothing here knows a panel.

mod analog;
mod model;
mod options;
mod times;

pub use analog::{AnalogTrace, Extremes};
pub use model::{Capture, Channel, DigitalTrace, Source, Trace};
pub use options::{CaptureFile, ImportOptions, Progress};
pub use times::Times;
