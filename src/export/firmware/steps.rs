//! The plan as two lists of steps, for code that switches every signal itself.

use super::fit::Fit;
use super::target::{Field, Link, Target, Wait};
use crate::export::ExportNotes;
use crate::export::text::count;
use crate::panel::{Direction, Kind, Role, SignalId};
use crate::plan::{Plan, Step};
use crate::time::Time;

const UNIT: Time = Time::us(1);
const DELAY: Field = Field::up_to("a 32-bit delay", Time::us(u32::MAX as i64));

pub const DELAYS_INCLUDE_RAMPS: &str = "Each delay runs from one switching to the next, and includes the planned ramps. \
     Your delay function must never return early.";

pub struct Steps {
    pub on: Vec<Timed>,
    pub off: Vec<Timed>,
    /// From the last step of power-off to the first of the next power-on.
    pub off_time_us: i64,
    /// The signals that are switched, in the panel's order.
    pub signals: Vec<SignalId>,
}

pub struct Timed {
    pub signal: SignalId,
    pub on: bool,
    /// After the switching.
    pub wait_us: i64,
}

impl Steps {
    /// Adds to the notes whatever these steps cannot honour.
    pub fn new(plan: &Plan, notes: &mut ExportNotes) -> Self {
        let (panel, steps) = (plan.panel(), plan.steps());
        // Power-on ends with the last thing that goes on, so it may hold a whole pulse, such as a reset.
        let lit = steps.iter().rposition(|step| step.direction == Direction::On).unwrap_or(0);
        let link = |(at, step): (usize, &Step)| Link {
            switch: Some((step.signal, step.direction)),
            wait: if at == lit { Wait::Hold(DELAY) } else { Wait::Field(DELAY) },
        };
        let links = steps.iter().enumerate().map(link).collect();
        let fit = Fit::new(plan, Target { name: "this code", unit: UNIT, links, always_on: None, longest: None });
        notes.cautions.extend(fit.cautions());
        let timed = |(step, wait): (&Step, &Time)| Timed {
            signal: step.signal,
            on: step.direction == Direction::On,
            wait_us: count(*wait, UNIT),
        };
        let mut on: Vec<Timed> = steps.iter().zip(&fit.waits).map(timed).collect();
        let mut off = on.split_off((lit + 1).min(on.len()));
        // One unit only keeps a signal's on before its off, as calling one function after the other does.
        if let Some(last) = on.last_mut().filter(|last| last.wait_us == 1) {
            last.wait_us = 0;
        }
        let off_time_us = off.last_mut().map_or(0, |last| std::mem::take(&mut last.wait_us));
        let signals = panel.signal_ids().filter(|id| panel.signal(*id).role != Role::Output).collect();
        Self { on, off, off_time_us, signals }
    }
}

/// What a signal is, and for a rail the ramps that the delays count on.
pub fn describe(plan: &Plan, id: SignalId) -> String {
    let (panel, signal) = (plan.panel(), plan.panel().signal(id));
    let [rise, fall] = Direction::BOTH.map(|direction| plan.length(panel.ramp(id, direction)));
    let what = match (signal.kind, signal.role) {
        (Kind::Rail, _) => format!("a rail that rises in {rise} and falls in {fall}"),
        (_, Role::Video) => "start or stop the video".to_owned(),
        (Kind::Activity, _) => "start it, or stop it low".to_owned(),
        (Kind::Logic, _) => "a logic input".to_owned(),
    };
    format!("{}: {what}", signal.name)
}
