//! The code behind the `panelseq` and `panelseq-gui` programs. Its interface is theirs: commands, files and JSON.
//!
//! Data flows one way: `time` and `store`, `panel`, `display`, `datasheet`, `capture`, `plan`, `timeline`, `measure`,
//! `firmware`, `check`, `verify`, `diagram`, `export`, and then `cli` and `app`. Each folder's `mod.rs` says what goes
//! in, what comes out, and where to start reading.

// Some of what the modules offer is only for the window.
#![cfg_attr(not(feature = "gui"), allow(dead_code, unused_imports))]

#[cfg(feature = "gui")]
mod app;
mod capture;
mod check;
mod cli;
mod datasheet;
mod diagram;
mod display;
mod export;
mod firmware;
mod measure;
mod panel;
mod plan;
mod store;
mod time;
mod timeline;
mod verify;

#[cfg(feature = "gui")]
pub use app::main as run_window;
pub use cli::main as run_command_line;

/// For this package's own tests and benchmarks. Any release may change it.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    macro_rules! open {
        ($($module:ident),*) => { $(pub mod $module { pub use crate::$module::*; })* };
    }

    #[cfg(feature = "gui")]
    open!(app);
    open!(capture, check, datasheet, display, export, firmware, measure, panel, plan, time, timeline, verify);
}

/// Property tests draw the same cases on every run.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
