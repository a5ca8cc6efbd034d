//! What the panel does in its own time. A plan has one time for it, and a capture often has none, but a real panel may
//! take as long as its row allows.

use super::coverage::Coverage;
use super::{Finding, Status, switchings};
use crate::panel::{Interval, Panel, Role};
use crate::plan::Plan;
use crate::time::Time;
use crate::timeline::{Moment, Probing, Timeline};

/// A row that starts at an event inside the panel is marginal if only a quick panel would meet it.
/// `rows` is by parameter.
pub(super) fn mark(panel: &Panel, timeline: &Timeline, rows: &mut [Finding]) {
    for wait in panel.waits_for_events() {
        let is_measured = !timeline.planned && timeline.signal(wait.signal).probing != Probing::NotProbed;
        let row = &mut rows[wait.follower.0];
        if is_measured || row.status == Status::Fail {
            continue;
        }
        let Some((shortest, value)) =
            shortest_length(panel, timeline, wait.interval).filter(|(low, _)| *low < wait.least)
        else {
            continue;
        };
        let Interval { from, to } = wait.interval;
        let (from, to, answer) = (panel.edge_name(from), panel.edge_name(to), panel.parameter(wait.answer));
        let found = format!(
            "{} is met only by a quick panel: {} may be up to {}, and from {from} to {to} is {}.",
            row.id,
            answer.id,
            wait.slowest,
            row.rounded(value)
        );
        (row.status, row.coverage, row.margin) = (Status::Marginal, Coverage::Stays, Some(shortest - wait.least));
        *row = row.clone().explained(found, format!("Wait at least {} from {from} to {to}.", wait.least));
    }
}

/// The lower bound and the value of an interval where it is shortest. Like a minimum, the wait holds at every switching.
fn shortest_length(panel: &Panel, timeline: &Timeline, interval: Interval) -> Option<(Time, Time)> {
    let between =
        |[from, to]: [Moment; 2]| timeline.sum_with([interval], |edge| if edge == interval.to { to } else { from });
    let each = switchings::of(panel, timeline, interval).into_iter().map(between);
    each.chain([timeline.sum([interval])]).filter_map(|(value, bounds)| bounds.low.zip(value)).min()
}

/// Firmware can watch an output such as HPD, so a plan need not wait for the slowest panel. This says if it does not.
pub(super) fn assumptions(plan: &Plan) -> Vec<String> {
    let panel = plan.panel();
    let outputs = panel.signal_ids().filter(|id| panel.signal(*id).role == Role::Output);
    let sentence = |output| {
        let name = &panel.signal(output).name;
        let mut waits = panel.waits_for_panel().filter(|wait| wait.signal == output);
        match waits.find(|wait| plan.length(wait.interval) < wait.least) {
            Some(wait) => format!(
                "The firmware must watch {name}: the panel may take {} to raise it ({}), and this plan goes on sooner.",
                wait.slowest,
                panel.parameter(wait.answer).id
            ),
            None => format!("The panel decides when {name} comes on, so the firmware should wait for it."),
        }
    };
    outputs.map(sentence).collect()
}
