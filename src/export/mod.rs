//! Turns a plan or a report into the text of a file.
//!
//! [`plan`] takes a plan and a [`Format`], and gives the text with the cautions that the user must read. A [`Record`]
//! does the same for the report on a capture. Each format has one module. Those in `firmware/` write delays for a
//! driver or for the user's own code; `text` keeps users' words from becoming code or markup.
//!
//! To add an export: add it to [`Format`] and to `Format::ALL`, from which the command line and the window list the
//! formats. Write its module, and call that from [`plan`]. Let `store/output.rs` know its files, so that one can replace
//! another. Add its snapshot in `tests/exports/`, and describe it in `docs/exports.md`. A kind of report goes into
//! [`ReportFormat`] and `Record::write` in the same way.

mod csv;
mod figure;
mod firmware;
mod format;
mod html;
mod json;
mod junit;
mod notes;
#[cfg(feature = "gui")]
mod picture;
mod record;
pub mod results;
mod svg;
mod text;
mod vcd;

pub use format::{Format, ReportFormat};
#[cfg(feature = "gui")]
pub use picture::Picture;
pub use record::Record;

use crate::check::{self, Status};
use crate::plan::Plan;
use notes::ExportNotes;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Export {
    pub text: String,
    /// What the user must know before relying on it. The text holds them too.
    pub cautions: Vec<String>,
}

/// Why a plan was not exported.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Refusal {
    pub reasons: Vec<String>,
}

/// Refuses a plan that fails, or that its own tolerances can make fail, unless `force` is set.
pub fn plan(plan: &Plan, format: Format, force: bool) -> Result<Export, Refusal> {
    let report = check::plan(plan);
    let mut notes = ExportNotes::new(plan, &report);
    if report.verdict > Status::Waived && !force {
        return Err(Refusal { reasons: notes.failures });
    }
    let text = match format {
        Format::C => firmware::c::write(plan, &mut notes),
        Format::Rust => firmware::rust::write(plan, &mut notes),
        Format::Linux => firmware::linux::write(plan, &mut notes),
        Format::Devicetree => firmware::devicetree::write(plan, &mut notes),
        Format::Rockchip => firmware::rockchip::write(plan, &mut notes),
        Format::Svg => svg::write(plan, &report, &notes),
        Format::Html => html::of_plan(plan, &report, &notes),
        Format::Coreboot => firmware::coreboot::write(plan, &mut notes),
        Format::Vcd => vcd::write(plan, &notes),
        Format::Json => json::of_plan(plan, &report, &notes),
        Format::Csv => csv::of_plan(plan, &report, &notes),
    };
    Ok(Export { text, cautions: notes.all_cautions() })
}

/// The program and its version, as files name them.
const GENERATOR: &str = concat!("panelseq ", env!("CARGO_PKG_VERSION"));
