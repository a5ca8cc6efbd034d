//! Exports that run on a board: a plan goes in, and delays for a driver or for the user's own code come out.
//!
//! Each export describes its `target`: the order in which it switches, and the waits between. `fit` chooses the waits,
//! and `review` judges the edges that they would give and words the cautions. For a driver, `delays` makes the target
//! from the driver's model in [`crate::firmware`]; for the C and Rust exports, `steps` makes it from the plan.
//! `rockchip` is the shortest export to start with.

pub mod c;
pub mod coreboot;
mod delays;
pub mod devicetree;
mod facts;
mod fit;
mod interface;
pub mod linux;
mod overlay;
mod panel_edp;
mod review;
pub mod rockchip;
#[cfg(test)]
mod round_trip;
pub mod rust;
mod steps;
mod target;
#[cfg(test)]
mod tests;
