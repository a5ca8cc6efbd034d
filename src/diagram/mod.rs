//! The geometry of a sequence diagram, shared by the window and the exported pictures. Plans, timelines and channels
//! go in. Positions and lines come out, with no colours and no drawing.
//!
//! Start with [`Lanes`], which says what is drawn where from top to bottom, and [`Axis`], which does so for time.

mod arrange;
mod axis;
mod columns;
mod commands;
mod configured;
mod lanes;
mod phases;
mod planned;
mod ticks;
mod window;

pub use arrange::{ArrowExtent, place_arrows, place_labels};
pub use axis::Axis;
pub use columns::trace_outline;
pub use commands::commands_to_mark;
pub use configured::{Configured, LabelledWait};
pub use lanes::{LaneContent, Lanes, is_marked, mark_name};
pub use phases::phase_brackets;
pub use planned::{Alignment, cut_to, height_at, planned_line};
pub use ticks::{edge_ticks, unit_for};
pub use window::{LimitWindow, WindowSide, limits_in_brief};
