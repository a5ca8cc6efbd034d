//! The picture side of a panel: its pixels, its video timing and its EDID. The power sequence has no part here.
//!
//! The figures come from a panel's file, which `panel` reads. `timing` holds a video mode against them, `edid` compares
//! them with a real panel's EDID, and `lint` finds figures that contradict one another. `preview` makes what a panel
//! shows from a pattern, a text or a `picture` file, and `screen` draws its stripes. Start with `timing` or `preview`.

pub mod edid;
pub mod lint;
mod modeline;
#[cfg(feature = "gui")]
pub mod picture;
#[cfg(feature = "gui")]
pub mod preview;
pub mod screen;
pub mod timing;
