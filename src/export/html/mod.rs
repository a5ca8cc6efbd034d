//! Self-contained pages that print well: one for a plan, and one for a capture.

mod capture;
mod page;
mod plan;

pub use capture::write as of_capture;
pub use plan::write as of_plan;

use crate::panel::Panel;

/// Which limits the page goes by.
fn source_of_limits(panel: &Panel) -> String {
    let source = if panel.source.is_empty() { String::new() } else { format!(", from {}", panel.source) };
    format!("Limits of the panel file {}{source}.", panel.id)
}
