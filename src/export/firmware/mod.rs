//! Exports that run. Each describes its target, has the delays fitted to it, and has the outcome judged again.

pub mod c;
pub mod coreboot;
mod fit;
mod review;
pub mod rust;
mod steps;
mod target;
