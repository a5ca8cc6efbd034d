//! A plan or a report, turned into a file: one module a format.

pub mod results;
