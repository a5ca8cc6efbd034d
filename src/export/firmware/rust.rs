//! A Rust module with the steps and the functions that run them, using `core` alone. Users' code relies on its names.
//!
//! For a panel with commands, a step holds an `StepAction`, and the functions take one more callback, which sends a command.

use super::steps::{StepAction, Steps, TimedStep, describe};
use crate::export::ExportNotes;
use crate::export::text::{line_comment, plain, signal_identifiers};
use crate::panel::SignalId;
use crate::plan::Plan;

/// The parts of the module that differ between a panel with commands and one without.
struct Variant {
    callbacks_in_words: &'static str,
    types: &'static str,
    functions: &'static str,
}

const SIGNALS_ONLY: Variant = Variant {
    callbacks_in_words: "a function that switches a signal and one that waits",
    types: "\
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
",
    functions: "\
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
",
};

const WITH_COMMANDS: Variant = Variant {
    callbacks_in_words: "a function that switches a signal, one that sends a command and one that waits",
    types: "\
/// What a step does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Action {
    /// Switches a signal on or off.
    Switch(Signal, bool),
    /// Sends a command.
    Send(Command),
}

/// One action, and the wait after it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Step {
    /// What to do.
    pub action: Action,
    /// Microseconds to wait afterwards.
    pub wait_us: u32,
}
",
    functions: "\
/// Switches, sends and waits, step by step.
pub fn run_steps(
    steps: &[Step],
    mut set: impl FnMut(Signal, bool),
    mut send: impl FnMut(Command),
    mut delay_us: impl FnMut(u32),
) {
    for step in steps {
        match step.action {
            Action::Switch(signal, on) => set(signal, on),
            Action::Send(command) => send(command),
        }
        if step.wait_us > 0 {
            delay_us(step.wait_us);
        }
    }
}

/// Turns the panel on.
pub fn power_on(set: impl FnMut(Signal, bool), send: impl FnMut(Command), delay_us: impl FnMut(u32)) {
    run_steps(&ON_STEPS, set, send, delay_us);
}

/// Turns the panel off and waits out the off time, so `power_on` may follow at once.
pub fn power_off(set: impl FnMut(Signal, bool), send: impl FnMut(Command), mut delay_us: impl FnMut(u32)) {
    run_steps(&OFF_STEPS, set, send, &mut delay_us);
    delay_us(OFF_TIME_US);
}
",
};

pub fn write(plan: &Plan, notes: &mut ExportNotes) -> String {
    let steps = Steps::new(plan, notes);
    let variant = if steps.commands.is_empty() { SIGNALS_ONLY } else { WITH_COMMANDS };
    let usage = format!(
        "This module needs no std. Call power_on() and power_off() with {}. Start with every signal off. If the panel \
         may have been on, as after a reset, wait OFF_TIME_US first.",
        variant.callbacks_in_words
    );
    let module = Module { plan, steps: &steps, names: signal_identifiers(plan.panel(), camel_case) };
    let mut parts = vec![
        line_comment("//", &steps.paragraphs(notes, &usage)),
        module.enumeration("What the board switches.", "Signal", &steps.signals),
    ];
    if !steps.commands.is_empty() {
        parts.push(module.enumeration("What the board sends.", "Command", &steps.commands));
        parts.push(module.command_codes());
    }
    parts.extend([
        variant.types.to_owned(),
        module.table("on", &steps.on),
        module.table("off", &steps.off),
        format!(
            "/// The least time from the last off step to the next first on step.\npub const OFF_TIME_US: u32 = {};\n",
            with_underscores(steps.off_time_us)
        ),
        variant.functions.to_owned(),
    ]);
    parts.join("\n")
}

struct Module<'a> {
    plan: &'a Plan,
    steps: &'a Steps,
    /// By [`SignalId`].
    names: Vec<String>,
}

impl Module<'_> {
    fn enumeration(&self, doc: &str, name: &str, ids: &[SignalId]) -> String {
        // Not doc comments: those are Markdown, in which a user's words could be markup or a test.
        let line = |id: &SignalId| format!("    {}, // {}\n", self.names[id.0], plain(&describe(self.plan, *id)));
        format!(
            "/// {doc}\n#[allow(missing_docs)]\n#[derive(Debug, Clone, Copy, PartialEq, Eq)]\npub enum {name} {{\n{}}}\n",
            ids.iter().map(line).collect::<String>()
        )
    }

    fn command_codes(&self) -> String {
        let arm = |id: &SignalId| {
            let code =
                self.plan.panel().signal(*id).code.map_or("None".to_owned(), |code| format!("Some(0x{code:02X})"));
            format!("            Self::{} => {code},\n", self.names[id.0])
        };
        format!(
            "\
impl Command {{
    /// The command's byte, where the datasheet gives one.
    pub const fn code(self) -> Option<u8> {{
        match self {{
{}        }}
    }}
}}
",
            self.steps.commands.iter().map(arm).collect::<String>()
        )
    }

    fn table(&self, name: &str, steps: &[TimedStep]) -> String {
        let row = |step: &TimedStep| {
            let what = match step.action {
                StepAction::Switch { signal, on } if self.steps.commands.is_empty() => {
                    format!("signal: Signal::{}, on: {on}", self.names[signal.0])
                }
                StepAction::Switch { signal, on } => {
                    format!("action: Action::Switch(Signal::{}, {on})", self.names[signal.0])
                }
                StepAction::Send(command) => format!("action: Action::Send(Command::{})", self.names[command.0]),
            };
            format!("    Step {{ {what}, wait_us: {} }},\n", with_underscores(step.wait_us))
        };
        let (rows, upper): (String, _) = (steps.iter().map(row).collect(), name.to_uppercase());
        format!("/// Power-{name}, in order.\npub const {upper}_STEPS: [Step; {}] = [\n{rows}];\n", steps.len())
    }
}

/// `led_en` as `LedEn`.
fn camel_case(slug: &str) -> String {
    let capital = |word: &str| word.split_at_checked(1).map(|(first, rest)| first.to_uppercase() + rest);
    let name: String = slug.split('_').filter_map(capital).collect();
    if name == "Self" || name.starts_with(|c: char| c.is_ascii_digit()) { format!("Signal{name}") } else { name }
}

/// `220000` as `220_000`, so that the milliseconds stand apart.
fn with_underscores(microseconds: i64) -> String {
    match microseconds {
        ..1000 => microseconds.to_string(),
        _ => format!("{}_{:03}", with_underscores(microseconds / 1000), microseconds % 1000),
    }
}
