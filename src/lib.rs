//! The code behind the `panelseq` and `panelseq-gui` programs.

#[cfg(feature = "gui")]
pub mod app;
pub mod capture;
pub mod check;
pub mod cli;
pub mod diagram;
pub mod export;
pub mod measure;
pub mod panel;
pub mod plan;
pub mod store;
pub mod time;

/// Property tests draw the same cases on every run.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
