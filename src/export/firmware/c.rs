//! A C99 header with the steps and a runner. Its names are relied on by users' code.

use super::steps::{DELAYS_INCLUDE_RAMPS, Steps, Timed, describe};
use crate::export::ExportNotes;
use crate::export::text::{block_comment, signal_identifiers, slug, within_comment};
use crate::plan::Plan;

const USAGE: &str = "Call panel_power_on() and panel_power_off() with a function that switches a signal and one that \
                     waits. Start with every signal off. If the panel may have been on, as after a reset, wait \
                     PANEL_OFF_TIME_US first.";

const TYPES: &str = "\
struct panel_step {
    enum panel_signal signal;
    bool on;
    uint32_t wait_us; /* after switching */
};

typedef void (*panel_set_fn)(void *context, enum panel_signal signal, bool on);
typedef void (*panel_delay_fn)(void *context, uint32_t microseconds);
";

const RUNNER: &str = "\
static inline void panel_run_steps(const struct panel_step *steps, unsigned count,
                                   panel_set_fn set, panel_delay_fn delay, void *context)
{
    unsigned i;

    for (i = 0; i < count; i++) {
        set(context, steps[i].signal, steps[i].on);
        if (steps[i].wait_us > 0)
            delay(context, steps[i].wait_us);
    }
}

static inline void panel_power_on(panel_set_fn set, panel_delay_fn delay, void *context)
{
    panel_run_steps(panel_on_steps, PANEL_ON_STEP_COUNT, set, delay, context);
}

/* Waits out the off time too, so panel_power_on() may follow at once. */
static inline void panel_power_off(panel_set_fn set, panel_delay_fn delay, void *context)
{
    panel_run_steps(panel_off_steps, PANEL_OFF_STEP_COUNT, set, delay, context);
    delay(context, PANEL_OFF_TIME_US);
}
";

pub fn write(plan: &Plan, notes: &mut ExportNotes) -> String {
    let steps = Steps::new(plan, notes);
    let names = signal_identifiers(plan.panel(), |slug| format!("PANEL_SIGNAL_{}", slug.to_uppercase()));
    let width = names.iter().map(String::len).max().unwrap_or(0) + 1;
    let padded = |at: usize| format!("{:width$}", format!("{},", names[at]));
    let signals: String = steps
        .signals
        .iter()
        .map(|id| format!("    {} /* {} */\n", padded(id.0), within_comment(&describe(plan, *id))))
        .collect();
    let table = |name: &str, steps: &[Timed]| {
        let row = |step: &Timed| {
            format!("    {{ {} {:6} {:>7}u }},\n", padded(step.signal.0), format!("{},", step.on), step.wait_us)
        };
        let count = format!("PANEL_{}_STEP_COUNT", name.to_uppercase());
        let rows: String = steps.iter().map(row).collect();
        format!(
            "#define {count} {}u\nstatic const struct panel_step panel_{name}_steps[{count}] = {{\n{rows}}};\n",
            steps.len()
        )
    };
    let guard = format!("PANELSEQ_{}_H", slug(&plan.panel().id, "_").to_uppercase());
    [
        block_comment(&notes.paragraphs(&[USAGE, DELAYS_INCLUDE_RAMPS])),
        format!("#ifndef {guard}\n#define {guard}\n\n#include <stdbool.h>\n#include <stdint.h>\n"),
        format!("enum panel_signal {{\n{signals}    PANEL_NUM_SIGNALS\n}};\n"),
        TYPES.to_owned(),
        table("on", &steps.on),
        table("off", &steps.off),
        format!(
            "/* The least time from the last off step to the next first on step. */\n\
             #define PANEL_OFF_TIME_US UINT32_C({})\n",
            steps.off_time_us
        ),
        RUNNER.to_owned(),
        format!("#endif /* {guard} */\n"),
    ]
    .join("\n")
}
