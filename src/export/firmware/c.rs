//! A C99 header with the steps and the functions that run them. Users' code relies on its names.
//!
//! For a panel with commands, the functions take one more callback, which sends a command.

use super::steps::{StepAction, Steps, TimedStep, describe};
use crate::export::ExportNotes;
use crate::export::text::{block_comment, signal_identifiers, slug, within_comment};
use crate::panel::SignalId;
use crate::plan::Plan;

/// The parts of the header that differ between a panel with commands and one without.
struct Variant {
    callbacks_in_words: &'static str,
    types: &'static str,
    /// The callbacks as parameters of a function, and as arguments of a call.
    parameters: &'static str,
    arguments: &'static str,
    run_one_step: &'static str,
}

const SIGNALS_ONLY: Variant = Variant {
    callbacks_in_words: "a function that switches a signal and one that waits",
    types: "\
struct panel_step {
    enum panel_signal signal;
    bool on;
    uint32_t wait_us; /* after switching */
};

typedef void (*panel_set_fn)(void *context, enum panel_signal signal, bool on);
typedef void (*panel_delay_fn)(void *context, uint32_t microseconds);
",
    parameters: "panel_set_fn set, panel_delay_fn delay, void *context",
    arguments: "set, delay, context",
    run_one_step: "set(context, steps[i].signal, steps[i].on);",
};

const WITH_COMMANDS: Variant = Variant {
    callbacks_in_words: "a function that switches a signal, one that sends a command and one that waits",
    types: "\
/* A step switches a signal, unless it has a command to send. */
struct panel_step {
    enum panel_signal signal;
    bool on;
    uint32_t wait_us; /* after switching or sending */
    enum panel_command command;
};

#define PANEL_SWITCH(signal, on, wait_us) { signal, on, wait_us, PANEL_NO_COMMAND }
#define PANEL_SEND(command, wait_us) { PANEL_NUM_SIGNALS, false, wait_us, command }

typedef void (*panel_set_fn)(void *context, enum panel_signal signal, bool on);
typedef void (*panel_send_fn)(void *context, enum panel_command command);
typedef void (*panel_delay_fn)(void *context, uint32_t microseconds);
",
    parameters: "panel_set_fn set, panel_send_fn send, panel_delay_fn delay, void *context",
    arguments: "set, send, delay, context",
    run_one_step: "if (steps[i].command == PANEL_NO_COMMAND)
            set(context, steps[i].signal, steps[i].on);
        else
            send(context, steps[i].command);",
};

pub fn write(plan: &Plan, notes: &mut ExportNotes) -> String {
    let steps = Steps::new(plan, notes);
    let variant = if steps.commands.is_empty() { SIGNALS_ONLY } else { WITH_COMMANDS };
    let usage = format!(
        "Call panel_power_on() and panel_power_off() with {}. Start with every signal off. If the panel may have been \
         on, as after a reset, wait PANEL_OFF_TIME_US first.",
        variant.callbacks_in_words
    );
    let header = Header::new(plan, &steps);
    let guard = format!("PANELSEQ_{}_H", slug(&plan.panel().id, "_").to_uppercase());
    let mut parts = vec![
        block_comment(&steps.paragraphs(notes, &usage)),
        format!("#ifndef {guard}\n#define {guard}\n\n#include <stdbool.h>\n#include <stdint.h>\n"),
        format!("enum panel_signal {{\n{}    PANEL_NUM_SIGNALS\n}};\n", header.enumerators(&steps.signals)),
    ];
    if !steps.commands.is_empty() {
        parts.push(header.commands());
    }
    parts.extend([
        variant.types.to_owned(),
        header.table("on", &steps.on),
        header.table("off", &steps.off),
        format!(
            "/* The least time from the last off step to the next first on step. */\n\
             #define PANEL_OFF_TIME_US UINT32_C({})\n",
            steps.off_time_us
        ),
        functions(&variant),
        format!("#endif /* {guard} */\n"),
    ]);
    parts.join("\n")
}

struct Header<'a> {
    plan: &'a Plan,
    steps: &'a Steps,
    /// By [`SignalId`].
    names: Vec<String>,
}

impl<'a> Header<'a> {
    fn new(plan: &'a Plan, steps: &'a Steps) -> Self {
        let mut names = signal_identifiers(plan.panel(), str::to_uppercase);
        for (at, name) in names.iter_mut().enumerate() {
            let is_command = steps.commands.contains(&SignalId(at));
            name.insert_str(0, if is_command { "PANEL_COMMAND_" } else { "PANEL_SIGNAL_" });
        }
        Self { plan, steps, names }
    }

    /// A name and a comma, padded so that what follows lines up.
    fn column(&self, id: SignalId) -> String {
        let width = self.names.iter().map(String::len).max().unwrap_or(0) + 1;
        format!("{:width$}", format!("{},", self.names[id.0]))
    }

    fn enumerators(&self, ids: &[SignalId]) -> String {
        let line =
            |id: &SignalId| format!("    {} /* {} */\n", self.column(*id), within_comment(&describe(self.plan, *id)));
        ids.iter().map(line).collect()
    }

    fn commands(&self) -> String {
        let commands = &self.steps.commands;
        let code =
            |id: &SignalId| self.plan.panel().signal(*id).code.map_or("-1".to_owned(), |code| format!("0x{code:02X}"));
        format!(
            "\
enum panel_command {{
{}    PANEL_NO_COMMAND
}};

/* The command's byte, or -1 where the datasheet gives none. */
static inline int panel_command_code(enum panel_command command)
{{
    static const int codes[] = {{ {}, -1 }};

    return codes[command];
}}
",
            self.enumerators(commands),
            commands.iter().map(code).collect::<Vec<_>>().join(", ")
        )
    }

    fn table(&self, name: &str, steps: &[TimedStep]) -> String {
        let row = |&TimedStep { action, wait_us }: &TimedStep| match action {
            StepAction::Switch { signal, on } => {
                let fields = format!("{} {:6} {wait_us:>7}u", self.column(signal), format!("{on},"));
                if self.steps.commands.is_empty() {
                    format!("    {{ {fields} }},\n")
                } else {
                    format!("    PANEL_SWITCH({fields}),\n")
                }
            }
            StepAction::Send(command) => {
                format!("    PANEL_SEND  ({} {:6} {wait_us:>7}u),\n", self.column(command), "")
            }
        };
        let count = format!("PANEL_{}_STEP_COUNT", name.to_uppercase());
        let rows: String = steps.iter().map(row).collect();
        format!(
            "#define {count} {}u\nstatic const struct panel_step panel_{name}_steps[{count}] = {{\n{rows}}};\n",
            steps.len()
        )
    }
}

fn functions(&Variant { parameters, arguments, run_one_step, .. }: &Variant) -> String {
    format!(
        "\
static inline void panel_run_steps(const struct panel_step *steps, unsigned count,
                                   {parameters})
{{
    unsigned i;

    for (i = 0; i < count; i++) {{
        {run_one_step}
        if (steps[i].wait_us > 0)
            delay(context, steps[i].wait_us);
    }}
}}

static inline void panel_power_on({parameters})
{{
    panel_run_steps(panel_on_steps, PANEL_ON_STEP_COUNT, {arguments});
}}

/* Waits out the off time too, so panel_power_on() may follow at once. */
static inline void panel_power_off({parameters})
{{
    panel_run_steps(panel_off_steps, PANEL_OFF_STEP_COUNT, {arguments});
    delay(context, PANEL_OFF_TIME_US);
}}
"
    )
}
