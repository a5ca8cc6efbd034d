//! What firmware does to a panel: one model for each driver, and readers for the files that configure them.
//!
//! [`read`] turns a device tree, an Intel VBT or coreboot's `devicetree.cb` into a [`Configuration`]: a [`Driver`],
//! what it switches, and a value for each of its [`Setting`]s. The driver's model in `drivers/` lists its steps in
//! order, and a [`Schedule`] gives those steps their times. A [`Cycle`] turns that into a panel's timeline.
//! An export goes the other way through the same model: it
//! chooses the values of a configuration and writes them out.
//!
//! Start with `drivers/linux.rs`. To add a driver, add its steps and settings in `drivers/`, then teach a reader in
//! `read/` to find its values. Nothing here judges: `verify` gives the timeline to `check`.

mod change;
mod configuration;
mod cycle;
pub mod drivers;
pub mod kernel;
mod ramps;
pub mod read;
mod schedule;
mod setting;
mod step;

pub use change::{Change, lines_to_paste};
pub use configuration::{BoardWiring, Configuration, Value};
pub use cycle::Cycle;
pub use drivers::Driver;
pub use ramps::Ramps;
pub use schedule::{Pause, Schedule, Switching, WaitOrigin};
pub use setting::{Owner, Setting, Sleep};
pub use step::{FixedWait, Line};
