//! The picture side of a panel: its pixels, its video timing and its EDID. The power sequence has no part here.
//!
//! The figures come from a panel's file, which `panel` reads. `timing` holds a video mode against them, `edid` compares
//! them with a real panel's EDID, `screen` draws the stripes, and `lint` finds figures that contradict one another.

pub mod edid;
pub mod lint;
mod modeline;
pub mod screen;
pub mod timing;
