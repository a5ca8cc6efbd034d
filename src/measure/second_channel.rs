//! A pin that a capture holds twice, as analog and as logic. One channel is judged, and the other must agree with it.
//!
//! They differ if the slower one missed a pulse, or if the two files are from different boots.

use super::remarks::Remark;
use super::signal::MeasuredSignal;
use super::track::{Period, overlapping, touching};
use crate::panel::Direction;
use crate::time::{Span, Time};

/// An instrument's analog and logic paths are delayed by different filters, but by less than this.
const LARGEST_SKEW: Time = Time::ms(2);
/// A logic input's threshold may lie in a ramp's tail, up to this many ramp times outside its 10 % and 90 % points.
const TAIL_IN_RAMPS: i64 = 2;

impl MeasuredSignal<'_> {
    /// Each switching that only `other` shows becomes a stretch with no data.
    pub(super) fn compare_with(&mut self, other: &MeasuredSignal) {
        if !self.is_trusted() || !other.is_trusted() {
            return;
        }
        let skew = LARGEST_SKEW + self.channel.resolution + other.channel.resolution;
        let recorded = self.channel.span.widened(-skew);
        for period in &other.track.periods {
            for (direction, edge) in Direction::BOTH.into_iter().zip([period.edges.on, period.edges.off]) {
                let Some(time) = edge.time.ok().filter(|time| recorded.contains(*time)) else { continue };
                let near = Span::new(time, time).widened(skew);
                if !self.switches_in(near, direction) {
                    self.remarks.add_at(Remark::ChannelsDiffer, time);
                    self.track.doubtful_lows.push(near);
                }
            }
        }
        self.track.doubtful_lows.sort_by_key(|span| span.start);
    }

    fn switches_in(&self, near: Span, direction: Direction) -> bool {
        let periods = &self.track.periods;
        // A ramp's tail may reach `near` from the period on either side.
        let first = periods.partition_point(|period| period.span().end < near.start).saturating_sub(1);
        let count = overlapping(periods, near).len() + 2;
        let shows_it = |period: &Period| {
            edge_range(period, direction).overlaps(near) || period.dips.iter().any(|dip| dip.span.overlaps(near))
        };
        periods.iter().skip(first).take(count).any(shows_it)
            || !touching(&self.track.not_off, near, |rest| rest.span).is_empty()
    }
}

/// All the time in which a logic input could see this edge.
fn edge_range(period: &Period, direction: Direction) -> Span {
    let edges = &period.edges;
    let (edge, middle) = (if direction == Direction::On { edges.on } else { edges.off }, edges.held());
    let middle = middle.start + middle.length() / 2;
    let crossings = edges.crossings.iter().filter_map(|(_, crossing)| crossing.time.ok());
    let on_this_ramp = crossings.filter(|time| (*time < middle) == (direction == Direction::On));
    let ramp = on_this_ramp.fold(edge.bounds.outermost(), |span, time| span.union(Span::new(time, time)));
    ramp.widened(ramp.length().min(Time::SECOND) * TAIL_IN_RAMPS)
}
