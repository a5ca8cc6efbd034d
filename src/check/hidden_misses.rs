//! Misses that show although a signal is not probed.
//!
//! Rows may lead from a seen edge, through edges of that signal, to another seen edge. If the time between the seen edges
//! is outside what those rows allow together, one of them misses. No other cycle may then stand in for them.

use super::coverage::Coverage;
use super::{Finding, Status, words};
use crate::panel::{EdgeId, Interval, Panel, ParameterId};
use crate::time::{Bounds, Time};
use crate::timeline::{Probing, Timeline};

/// Longer chains are not in any known datasheet, and a made-up panel could have very many.
const MOST_ROWS_IN_A_CHAIN: usize = 4;

/// Explains each such miss in its `rows`, which stay unmeasured. Returns the rows of each.
pub(super) fn mark(panel: &Panel, timeline: &Timeline, rows: &mut [Finding]) -> Vec<Vec<ParameterId>> {
    let mut misses = Vec::new();
    for chain in chains(panel, timeline) {
        let Some(found) = miss_in_words(panel, timeline, &chain) else { continue };
        let hidden = &panel.signal(panel.edge(panel.interval(chain[0]).to).signal).name;
        for id in &chain {
            if rows[id.0].status == Status::Unmeasured {
                let row = Finding { coverage: Coverage::Stays, ..rows[id.0].clone() };
                rows[id.0] = row.explained(found.clone(), format!("Probe {hidden} as well to see which."));
            }
        }
        misses.push(chain);
    }
    misses
}

fn chains(panel: &Panel, timeline: &Timeline) -> Vec<Vec<ParameterId>> {
    let is_seen = |edge: EdgeId| timeline.edge(edge).time.is_ok();
    let is_hidden = |edge: EdgeId| {
        let signal = panel.edge(edge).signal;
        panel.signal(signal).kind.switches() && timeline.signal(signal).probing == Probing::NotProbed
    };
    let starts = panel.parameter_ids().filter(|id| is_seen(panel.interval(*id).from));
    let mut open: Vec<Vec<ParameterId>> = starts.map(|id| vec![id]).collect();
    let mut whole = Vec::new();
    while let Some(chain) = open.pop() {
        let end = panel.interval(chain[chain.len() - 1]).to;
        if is_seen(end) && chain.len() > 1 {
            whole.push(chain);
        } else if is_hidden(end) && chain.len() < MOST_ROWS_IN_A_CHAIN {
            let follows = |id: &ParameterId| panel.interval(*id).from == end && !panel.ends_at_any_command(*id);
            open.extend(panel.parameter_ids().filter(follows).map(|id| [&chain[..], &[id]].concat()));
        }
    }
    whole
}

/// `None` unless the chain is surely too short or too long.
fn miss_in_words(panel: &Panel, timeline: &Timeline, chain: &[ParameterId]) -> Option<String> {
    let whole = Interval { from: panel.interval(*chain.first()?).from, to: panel.interval(*chain.last()?).to };
    let (value, bounds) = timeline.sum([whole]);
    let limits = || chain.iter().map(|id| panel.parameter(*id).limits().printed());
    let allowed = Bounds {
        low: limits().map(|limits| limits.low).sum::<Option<Time>>(),
        high: limits().map(|limits| limits.high).sum::<Option<Time>>(),
    };
    if Status::of(bounds, allowed) != Status::Fail {
        return None;
    }
    let (value, limit) = (value?, allowed.nearest(value?));
    let names: Vec<&str> = chain.iter().map(|id| panel.parameter(*id).id.as_str()).collect();
    Some(format!(
        "From {} to {} is {}, but {} together must be {} {limit}. So one of them misses its limit.",
        panel.edge_name(whole.from),
        panel.edge_name(whole.to),
        value.significant(4),
        words::listed(&names),
        if value < limit { "at least" } else { "at most" }
    ))
}
