//! Exports that run. Each describes its target, has the delays fitted to it, and has the outcome judged again.

pub mod c;
pub mod coreboot;
pub mod devicetree;
mod fit;
mod kernel;
pub mod linux;
mod review;
pub mod rust;
mod steps;
mod target;
#[cfg(test)]
mod tests;
