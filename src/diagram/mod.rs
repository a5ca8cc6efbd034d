//! The geometry of a sequence diagram, shared by the window and the exported pictures.

mod arrange;
mod axis;
mod columns;

pub use arrange::{arrange, strip_of};
pub use axis::Axis;
pub use columns::trace_outline;
