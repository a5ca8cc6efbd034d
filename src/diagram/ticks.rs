//! The ticks of a time axis that is not to scale. There, the edges' own times tell more than round ones.

use crate::time::{Span, Time};
use crate::timeline::Timeline;

/// From which time on a unit is used, the unit, and its name.
const UNITS: [(Time, Time, &str); 3] =
    [(Time::ms(10_000), Time::SECOND, "s"), (Time::ms(1), Time::ms(1), "ms"), (Time::us(1), Time::us(1), "µs")];
/// From which length of the view on an edge's time is rounded to a step, and that step.
const ROUNDINGS: [(Time, Time); 2] = [(Time::ms(50), Time::us(100)), (Time::us(500), Time::us(1))];

/// One unit for all labels of an axis, and its name.
pub fn unit_for(view: Span) -> (Time, &'static str) {
    let farthest = view.start.abs().max(view.end.abs());
    UNITS.into_iter().find(|(from, ..)| farthest >= *from).map_or((Time::ns(1), "ns"), |(_, unit, name)| (unit, name))
}

/// The time of each edge in `view`, in order, with its label in the unit of [`unit_for`].
pub fn edge_ticks(timeline: &Timeline, view: Span) -> Vec<(Time, String)> {
    let mut times: Vec<Time> = timeline.edges.iter().filter_map(|edge| edge.time.ok()).collect();
    if times.is_empty() {
        times = vec![timeline.span.start, timeline.span.end];
    }
    times.retain(|time| view.contains(*time));
    times.sort();
    times.dedup();
    let step = ROUNDINGS.into_iter().find(|(from, _)| view.length() >= *from).map_or(Time::ns(1), |(_, step)| step);
    times.into_iter().map(|time| (time, time.round_to(step).decimal_in(unit_for(view).0))).collect()
}
