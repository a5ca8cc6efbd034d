//! A plan gives a time to every edge of a panel. This folder makes plans, changes them and stores them.
//!
//! A [`crate::panel::Panel`] goes in, and a [`Plan`] comes out. Whether a plan passes is for `check` to say.
//! Start reading at `model.rs`, then `propose.rs`.
//!
//! | File | Holds |
//! | --- | --- |
//! | `model` | `Plan`: its times, and the waveforms and firmware steps that follow from them |
//! | `propose` | A new plan, the fastest plan, Fix, and setting a row's value |
//! | `solver`, `ramps` | The steps from which `propose` builds each of those |
//! | `drag` | Moving one edge by hand |
//! | `tolerance` | How far a real board's edges may be from the planned ones |
//! | `file` | The plan file |

mod drag;
mod error;
mod file;
mod model;
mod propose;
mod ramps;
mod solver;
#[cfg(test)]
mod tests;
mod tolerance;

pub use drag::Drag;
pub use error::PlanError;
pub use model::{Plan, Step};
pub use tolerance::{Influence, Tolerance, terms_of};
