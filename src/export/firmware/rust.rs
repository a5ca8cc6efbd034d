//! A Rust module with the steps and a runner, using `core` alone. Its names are relied on by users' code.

use super::steps::{DELAYS_INCLUDE_RAMPS, Steps, Timed, describe};
use crate::export::ExportNotes;
use crate::export::text::{line_comment, plain, signal_identifiers};
use crate::plan::Plan;

const USAGE: &str = "This module needs no std. Call power_on() and power_off() with a function that switches a signal \
                     and one that waits. Start with every signal off. If the panel may have been on, as after a \
                     reset, wait OFF_TIME_US first.";

const STEP: &str = "\
/// One switching, and the wait after it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Step {
    /// What to switch.
    pub signal: Signal,
    /// Whether it goes on or off.
    pub on: bool,
    /// Microseconds to wait afterwards.
    pub wait_us: u32,
}
";

const RUNNER: &str = "\
/// Switches and waits, step by step.
pub fn run_steps(steps: &[Step], mut set: impl FnMut(Signal, bool), mut delay_us: impl FnMut(u32)) {
    for step in steps {
        set(step.signal, step.on);
        if step.wait_us > 0 {
            delay_us(step.wait_us);
        }
    }
}

/// Turns the panel on.
pub fn power_on(set: impl FnMut(Signal, bool), delay_us: impl FnMut(u32)) {
    run_steps(&ON_STEPS, set, delay_us);
}

/// Turns the panel off and waits out the off time, so `power_on` may follow at once.
pub fn power_off(set: impl FnMut(Signal, bool), mut delay_us: impl FnMut(u32)) {
    run_steps(&OFF_STEPS, set, &mut delay_us);
    delay_us(OFF_TIME_US);
}
";

pub fn write(plan: &Plan, notes: &mut ExportNotes) -> String {
    let steps = Steps::new(plan, notes);
    let names = signal_identifiers(plan.panel(), variant);
    // Not doc comments: those are Markdown, in which a user's words could be markup or a test.
    let signals: String =
        steps.signals.iter().map(|id| format!("    {}, // {}\n", names[id.0], plain(&describe(plan, *id)))).collect();
    let table = |name: &str, steps: &[Timed]| {
        let row = |Timed { signal, on, wait_us }: &Timed| {
            format!("    Step {{ signal: Signal::{}, on: {on}, wait_us: {} }},\n", names[signal.0], grouped(*wait_us))
        };
        let (rows, upper): (String, _) = (steps.iter().map(row).collect(), name.to_uppercase());
        format!("/// Power-{name}, in order.\npub const {upper}_STEPS: [Step; {}] = [\n{rows}];\n", steps.len())
    };
    [
        line_comment("//", &notes.paragraphs(&[USAGE, DELAYS_INCLUDE_RAMPS])),
        format!(
            "/// What the board switches.\n#[allow(missing_docs)]\n#[derive(Debug, Clone, Copy, PartialEq, Eq)]\n\
             pub enum Signal {{\n{signals}}}\n"
        ),
        STEP.to_owned(),
        table("on", &steps.on),
        table("off", &steps.off),
        format!(
            "/// The least time from the last off step to the next first on step.\npub const OFF_TIME_US: u32 = {};\n",
            grouped(steps.off_time_us)
        ),
        RUNNER.to_owned(),
    ]
    .join("\n")
}

/// `led_en` as `LedEn`.
fn variant(slug: &str) -> String {
    let capital = |word: &str| word.split_at_checked(1).map(|(first, rest)| first.to_uppercase() + rest);
    let name: String = slug.split('_').filter_map(capital).collect();
    if name == "Self" || name.starts_with(|c: char| c.is_ascii_digit()) { format!("Signal{name}") } else { name }
}

/// With the milliseconds set apart.
fn grouped(microseconds: i64) -> String {
    match microseconds {
        ..1000 => microseconds.to_string(),
        _ => format!("{}_{:03}", grouped(microseconds / 1000), microseconds % 1000),
    }
}
