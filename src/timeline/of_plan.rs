//! A plan as a timeline, and a measured timeline as a plan.

use super::{Moment, OnPeriod, Probing, SignalHistory, Timeline};
use crate::panel::{Direction, EdgeId, Interval, TICK};
use crate::plan::{Plan, PlanError};
use crate::time::{Bounds, Span};

impl Timeline {
    pub fn of_plan(plan: &Plan) -> Self {
        let panel = plan.panel();
        let moment = |edge| Moment::seen(plan.time(edge), Bounds::exactly(plan.time(edge)));
        let history = |signal| {
            let Interval { from, to } = panel.on_period(signal);
            let period = OnPeriod {
                crossings: panel.edges_of(signal).map(|id| (id, moment(id))).collect(),
                ..OnPeriod::between(moment(from), moment(to), Span::new(plan.time(from), plan.time(to)))
            };
            let periods = vec![period];
            SignalHistory {
                probing: Probing::Timing,
                nearby: periods.clone(),
                driven: periods.clone(),
                periods,
                ..SignalHistory::default()
            }
        };
        Self {
            edges: panel.edge_ids().map(moment).collect(),
            influences: plan.influences(),
            signals: panel.signal_ids().map(history).collect(),
            commands: Vec::new(),
            shows_power_on: true,
            shows_power_off: true,
            planned: true,
            supply_only: false,
            span: plan.span(),
        }
    }

    /// The measured edges as a plan. `base` gives what was not seen, such as hidden ramps.
    pub fn to_plan(&self, base: &Plan) -> Result<Plan, PlanError> {
        let panel = base.panel();
        let time_of = |id: EdgeId| {
            let edge = panel.edge(id);
            let mut time = self.edge(id).time.ok().filter(|_| !edge.next || id == panel.cycle().to)?;
            if self.signal(edge.signal).ramp_hidden {
                // A logic input is taken to switch half-way up the planned ramp.
                let ramp = base.transition(edge.signal, if edge.next { Direction::On } else { edge.direction });
                time += base.time(id) - base.switch_time(id) - ramp.length() / 2;
            }
            Some((id, time.round_to(TICK)))
        };
        let known: Vec<_> = panel.edge_ids().filter_map(time_of).collect();
        base.with_edges(&known)
    }
}
