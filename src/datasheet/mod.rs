//! Turns what a user has of a datasheet, a PDF or a pasted table, into a draft panel.
//!
//! Start with `import`, which calls the PDF's readers in this order. Each leaves a thing open if it is not sure.
//!
//! | Module | Job |
//! | --- | --- |
//! | `pdf` | Opens the file under limits, and collects or draws its pages |
//! | `page` | Glyphs and line segments to words and rules |
//! | `section` | Which pages hold the power sequence |
//! | `limits` | Tables and formulas to rows with a minimum and a maximum |
//! | `edges` | The two edges of each row, from its description, the figure or a template |
//! | `signals`, `facts` | The panel's signals; its name, resolution and voltages |
//! | `review` | An import to a draft, and a draft held against its PDF |
//!
//! `draft` is a panel while it is being edited. `paste` reads a copied table, and `template` has the usual numberings.
//! No code here may go by a model's name or a maker's.

pub mod draft;
pub mod edges;
mod facts;
pub mod import;
mod label;
pub mod limits;
pub mod page;
pub mod paste;
pub mod pdf;
pub mod review;
mod section;
pub mod signals;
pub mod template;
