//! The plan as two lists of steps, for code that switches every signal and sends every command itself.

use super::fit::Fit;
use super::target::{Field, Link, Target, Wait};
use crate::export::ExportNotes;
use crate::export::text::count;
use crate::panel::{Direction, Kind, Phase, Role, SignalId};
use crate::plan::{Plan, Step};
use crate::time::Time;

const UNIT: Time = Time::us(1);
const DELAY: Field = Field::up_to("a 32-bit delay", Time::us(u32::MAX as i64));

const DELAYS_INCLUDE_RAMPS: &str = "Each delay runs from one switching to the next, and includes the planned ramps. \
     Your delay function must never return early.";
const SENDING: &str = "The function that sends a command must return only when the last bit is out, because the wait \
     after it is counted from there.";

pub struct Steps {
    pub on: Vec<TimedStep>,
    pub off: Vec<TimedStep>,
    /// From the last step of power-off to the first of the next power-on.
    pub off_time_us: i64,
    /// The signals that are switched, in the panel's order.
    pub signals: Vec<SignalId>,
    /// In the order in which they are sent.
    pub commands: Vec<SignalId>,
}

pub struct TimedStep {
    pub action: StepAction,
    /// After the action.
    pub wait_us: i64,
}

#[derive(Clone, Copy)]
pub enum StepAction {
    Switch { signal: SignalId, on: bool },
    Send(SignalId),
}

impl Steps {
    /// Adds a caution to `notes` for each limit that these steps cannot meet.
    pub fn new(plan: &Plan, notes: &mut ExportNotes) -> Self {
        let (panel, steps) = (plan.panel(), plan.steps());
        let last_on = steps.iter().rposition(|step| step.phase == Phase::PowerOn).unwrap_or(0);
        let link = |(at, step): (usize, &Step)| Link {
            switch: Some(step.edge),
            wait: if at == last_on { Wait::Hold(DELAY) } else { Wait::Field(DELAY) },
        };
        let links = steps.iter().enumerate().map(link).collect();
        let fit =
            Fit::new(plan, Target { name: "this code", unit: UNIT, links, always_on: None, waits_for_output: false });
        notes.cautions.extend(fit.cautions());
        let timed = |(step, wait): (&Step, &Time)| {
            let action = match panel.signal(step.signal).kind {
                Kind::Command => StepAction::Send(step.signal),
                _ => StepAction::Switch { signal: step.signal, on: step.direction == Direction::On },
            };
            TimedStep { action, wait_us: count(*wait, UNIT) }
        };
        let mut on: Vec<TimedStep> = steps.iter().zip(&fit.waits).map(timed).collect();
        let mut off = on.split_off((last_on + 1).min(on.len()));
        // The solver adds 1 µs only to order the edges. Drop it: the calls are sequential anyway.
        if let Some(last) = on.last_mut().filter(|last| last.wait_us == 1) {
            last.wait_us = 0;
        }
        let off_time_us = off.last_mut().map_or(0, |last| std::mem::take(&mut last.wait_us));
        let signals = panel.switched_signals().filter(|id| !panel.is_driven_by_panel(*id)).collect();
        Self { on, off, off_time_us, signals, commands: panel.commands().collect() }
    }

    /// The comment at the top of the file. `usage` says how to call the code.
    pub fn paragraphs(&self, notes: &ExportNotes, usage: &str) -> Vec<String> {
        let mut advice = vec![usage, DELAYS_INCLUDE_RAMPS];
        if !self.commands.is_empty() {
            advice.push(SENDING);
        }
        notes.paragraphs(&advice)
    }
}

/// What a signal or a command is. For a rail, this gives the ramps that the delays count on.
pub fn describe(plan: &Plan, id: SignalId) -> String {
    let (panel, signal) = (plan.panel(), plan.panel().signal(id));
    let what = match (signal.kind, signal.role) {
        (Kind::Rail, _) => {
            let [rise, fall] = Direction::BOTH.map(|direction| plan.length(panel.ramp(id, direction)));
            format!("a rail that rises in {rise} and falls in {fall}")
        }
        (Kind::Command, _) => {
            let code = signal.code.map_or("your own bytes".to_owned(), |code| format!("the command 0x{code:02X}"));
            if signal.optional { format!("{code}, which you may leave out") } else { code }
        }
        (_, Role::Video) => "start or stop the video".to_owned(),
        (_, Role::Link) => "enter or leave this state of the link".to_owned(),
        (Kind::Activity, _) => "start it, or stop it low".to_owned(),
        _ if signal.active_low => "a logic input that is active low: on means drive it low".to_owned(),
        _ if panel.on_periods(id).len() > 1 => "a logic input that pulses: on means drive it high".to_owned(),
        _ => "a logic input".to_owned(),
    };
    format!("{}: {what}", signal.name)
}
