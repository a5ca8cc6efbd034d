//! The brackets above power-on and power-off.

use crate::panel::{Panel, Phase};
use crate::time::Span;
use crate::timeline::Timeline;

/// Each phase's name, and the time from its first edge to its last. There are none if the two overlap.
pub fn phase_brackets(panel: &Panel, timeline: &Timeline) -> Vec<(&'static str, Span)> {
    let span_of = |phase: Phase| {
        let edges = panel.edge_ids().filter(|id| panel.phase(*id) == phase && !panel.edge(*id).next);
        let seen = edges.filter_map(|id| timeline.edge(id).time.ok());
        seen.map(|time| Span::new(time, time)).reduce(Span::union)
    };
    let (on, off) = (span_of(Phase::PowerOn), span_of(Phase::PowerOff));
    if on.zip(off).is_some_and(|(on, off)| on.end >= off.start) {
        return Vec::new();
    }
    [("POWER ON", on), ("POWER OFF", off)].into_iter().filter_map(|(name, span)| Some((name, span?))).collect()
}
