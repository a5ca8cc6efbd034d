//! Turns what a user has of a datasheet into a draft panel.
//!
//! Start with `draft`, which is a panel while it is being edited. `paste` reads a copied table, and `template` has the
//! usual numberings of its rows.

pub mod draft;
pub mod paste;
pub mod template;
