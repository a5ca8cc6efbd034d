//! Edge times chosen by the user, and the solver that proposes them.

mod drag;
mod drift;
mod file;
mod model;
mod solver;

pub use drag::Drag;
pub use drift::{Influence, Tolerance, terms_of};
pub use model::{Plan, Step};
