//! The times at which a row applies within one cycle.
//!
//! A timeline's own edges are the first on and the last off. A signal may also go off and on again in between, and a
//! minimum holds each time: when B comes on, A has been on that long without a break, and when A goes off, B has been
//! off that long.

use crate::panel::{Direction, Edge, EdgeId, Interval, Panel, Role, SignalId};
use crate::time::{Bounds, Span, Time};
use crate::timeline::{Moment, OnPeriod, SignalHistory, Timeline, Unseen};

/// The moments of an interval's two edges, once for each time that its later edge happens.
pub fn of(panel: &Panel, timeline: &Timeline, interval: Interval) -> Vec<[Moment; 2]> {
    let (from, to) = (panel.edge(interval.from), panel.edge(interval.to));
    let to_id = panel.in_this_cycle(interval.to);
    let (earlier, later) = (timeline.signal(from.signal), timeline.signal(to.signal));
    if !earlier.is_known() || !later.is_known() {
        return Vec::new();
    }
    if is_last_pulse(panel, interval) {
        return later.periods.windows(2).map(|pair| [pair[0].off, pair[1].on]).collect();
    }
    // Any other edge of a pulse counts once, and so does a state of the link. For commands, see `commands`.
    let counts_once = |edge: Edge| edge.mark.is_some() || panel.signal(edge.signal).role == Role::Link;
    if to.nth.is_some() || is_inside_pulses(panel, interval.from) || counts_once(from) || counts_once(to) {
        return Vec::new();
    }
    let mut pairs = Vec::new();
    for period in later.periods.iter().filter(|period| !is_left_to_a_rule(panel, timeline, to.signal, period)) {
        let end = period.edge(to_id, to.direction);
        let Some(time) = end.time.ok().filter(|time| is_in_cycle(panel, timeline, *time)) else { continue };
        let start = match (from.direction, to.direction) {
            _ if panel.is_ramp(interval) => Some(period.edge(interval.from, from.direction)),
            _ if !shows(earlier, time) => None,
            (Direction::On, Direction::On) if !to.next => Some(on_since(earlier, interval.from, time)),
            (Direction::Off, Direction::Off) => off_since(earlier, interval.from, time),
            _ => latest_before(earlier, interval.from, from.direction, time),
        };
        if let Some(start) = start {
            pairs.push([start, end]);
        }
    }
    pairs
}

/// A pulse in the supply's off time is no part of the sequence. A rule fails it, if one names its signal.
fn is_left_to_a_rule(panel: &Panel, timeline: &Timeline, signal: SignalId, period: &OnPeriod) -> bool {
    let supply = timeline.signal(panel.supply());
    let has_rule =
        panel.state_rules().iter().any(|rule| rule.needs == panel.supply() && rule.signals.contains(&signal));
    has_rule && supply.is_known() && !supply.periods.iter().any(|on| on.span.overlaps(period.span))
}

/// Whether an edge of a signal that pulses comes before its last on-period, which is the one that the panel runs on.
pub fn is_inside_pulses(panel: &Panel, id: EdgeId) -> bool {
    let edge = panel.edge(id);
    edge.nth.is_some_and(|nth| usize::from(nth) < panel.on_periods(edge.signal).len())
}

/// Whether an interval is the gap before a signal's last on-period, such as a reset pulse. Its minimum holds for
/// every gap, because the panel cannot tell a stray one from the one that was meant.
fn is_last_pulse(panel: &Panel, interval: Interval) -> bool {
    match panel.on_periods(panel.edge(interval.from).signal)[..] {
        [.., before, last] => interval == Interval { from: before.to, to: last.from },
        _ => false,
    }
}

/// A period that lasts through several cycles has its edges in only one of them.
fn is_in_cycle(panel: &Panel, timeline: &Timeline, time: Time) -> bool {
    let supply = timeline.signal(panel.supply());
    let previous = supply.nearby.first().filter(|first| supply.periods.first() != Some(first));
    timeline.planned || (previous.is_none_or(|previous| previous.span.end < time) && time <= timeline.span.end)
}

fn shows(history: &SignalHistory, time: Time) -> bool {
    history.recorded.is_none_or(|recorded| recorded.contains(time))
        && !history.blind.iter().any(|gap| gap.contains(time))
}

/// The last period that has begun by `time`, and the one after it.
fn around(history: &SignalHistory, time: Time) -> (Option<&OnPeriod>, Option<&OnPeriod>) {
    let begun = history.nearby.partition_point(|period| period.span.start <= time);
    (begun.checked_sub(1).map(|last| &history.nearby[last]), history.nearby.get(begun))
}

/// Since when a signal has been on without a break. If it is off at `time`, that lies after `time`.
pub fn on_since(history: &SignalHistory, edge: EdgeId, time: Time) -> Moment {
    match around(history, time) {
        (Some(period), _) if time <= period.held_until => {
            let since_on = Span::new(period.span.start, time);
            match history.dips.iter().rfind(|dip| dip.is_sure && since_on.contains(dip.span.start)) {
                Some(dip) => Moment::seen(dip.span.end, Bounds::exactly(dip.span.end)),
                None => period.edge(edge, Direction::On),
            }
        }
        (_, Some(next)) => next.edge(edge, Direction::On),
        (_, None) => Moment::unseen(Unseen::NeverOn, Bounds::at_least(time + NOT_YET)),
    }
}

/// For a signal that is off and does not come on again: well past the bounds of any edge that it is compared with.
const NOT_YET: Time = Time::SECOND;

/// Since when a signal has been off. If it is on at `time`, that lies after `time`. `None` if it has not been on yet.
pub fn off_since(history: &SignalHistory, edge: EdgeId, time: Time) -> Option<Moment> {
    around(history, time).0.map(|period| period.edge(edge, Direction::Off))
}

fn latest_before(history: &SignalHistory, edge: EdgeId, direction: Direction, time: Time) -> Option<Moment> {
    let begun = &history.periods[..history.periods.partition_point(|period| period.span.start <= time)];
    let mut moments = begun.iter().rev().map(|period| period.edge(edge, direction));
    moments.find(|moment| moment.time.is_ok_and(|own| own < time))
}
