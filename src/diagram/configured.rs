//! A board's configuration, made ready to be drawn in the lanes of a plan.

use crate::firmware::{Cycle, WaitOrigin};
use crate::plan::Plan;
use crate::time::{Bounds, Span, Time};
use crate::timeline::{Moment, SignalHistory, Timeline, Unseen};

pub struct Configured {
    /// It switches as the configuration does. Its ramps, and the signals that are not switched, are another plan's.
    pub plan: Plan,
    /// The plan's edges, without those that the configuration does not make.
    pub timeline: Timeline,
    /// In order.
    pub waits: Vec<LabelledWait>,
}

pub struct LabelledWait {
    pub span: Span,
    /// The property, or whatever else makes the wait.
    pub name: &'static str,
    /// `None` where the file does not decide it.
    pub length: Option<Time>,
    /// Where the value is written. `None` where no setting makes the wait.
    pub holder: Option<String>,
}

impl Configured {
    /// `base` gives the ramps. `None` if no plan can switch as the configuration does.
    pub fn new(cycle: &Cycle, base: &Plan) -> Option<Self> {
        let (panel, configuration) = (cycle.panel, cycle.configuration);
        let plan = cycle.to_plan(base).ok()?;
        let mut timeline = Timeline::of_plan(&plan);
        for id in panel.edge_ids().filter(|id| !cycle.switches(panel.edge(*id).signal)) {
            timeline.edges[id.0] = Moment::unseen(Unseen::NotProbed, Bounds::UNKNOWN);
        }
        for (id, history) in panel.signal_ids().zip(&mut timeline.signals) {
            match cycle.switches(id) {
                true => history.ramp_hidden = true,
                false => *history = SignalHistory::default(),
            }
        }
        // A plan counts from the supply's 10 % point, and a schedule from its first switching.
        let shift = cycle.schedule.switchings.iter().find_map(|switching| {
            let signal = configuration.signal_of(switching.line, panel)?;
            Some(plan.transition(signal, switching.direction).start - switching.at)
        });
        let mut waits = Vec::new();
        for pause in cycle.schedule.pauses.iter().filter(|pause| pause.cause != WaitOrigin::InUse) {
            if pause.length == Time::ZERO && !pause.is_open {
                continue;
            }
            let start = pause.start + shift.unwrap_or_default();
            waits.push(LabelledWait {
                span: Span::new(start, start + pause.length),
                name: pause.label(configuration),
                length: (!pause.is_open).then_some(pause.length),
                holder: pause.deciding_value(configuration).map(|value| value.holder.clone()),
            });
        }
        Some(Self { plan, timeline, waits })
    }
}
