//! A time axis: true to scale, or with long waits drawn short so that a ramp and an off time can both be seen.

use crate::check::{Finding, Subject};
use crate::panel::{Direction, Kind, Level, Panel, SignalId};
use crate::time::{Span, Time};
use crate::timeline::Timeline;

/// A stretch at least this long is marked as a break when it is drawn short.
const SHORTEST_BREAK: Time = Time::ms(60);
/// A stretch at least this long may be a reset pulse. A shorter one is two edges that happen together.
const SHORTEST_PULSE: Time = Time::us(5);
/// A pulse is drawn at least as wide as a stretch of this length, so that both of its edges can be dragged.
const PULSE_DRAWN_AS: Time = Time::us(500);
const MOST_TICKS_IN_A_STRETCH: usize = 1000;

/// Maps times to positions, in order. Positions have no unit: the caller scales them to its picture.
#[derive(Debug, Clone, PartialEq)]
pub struct Axis {
    /// Times and their positions: at least two, in rising order. The scale is even between two of them. Before the first
    /// and after the last, the nearest scale goes on.
    points: Vec<(Time, f64)>,
    compressed: bool,
}

/// With the fourth root, an off time of 500 ms is six times as wide as a ramp of 0.5 ms.
fn width_of(length: Time) -> f64 {
    let drawn_as = if length >= SHORTEST_PULSE { length.max(PULSE_DRAWN_AS) } else { length };
    drawn_as.as_ms().powf(0.25)
}

impl Axis {
    pub fn linear() -> Self {
        Self { points: vec![(Time::ZERO, 0.0), (Time::ms(1), 1.0)], compressed: false }
    }

    /// An axis whose scale changes at each of `times`.
    pub fn compressed(mut times: Vec<Time>) -> Self {
        times.sort();
        times.dedup();
        let (Some(&first), Some(&last)) = (times.first(), times.last()) else { return Self::linear() };
        let margin = ((last - first) / 20).max(Time::ms(1));
        times.push(last + margin);
        let mut points = vec![(first - margin, 0.0)];
        for time in times {
            let (before, position) = points[points.len() - 1];
            points.push((time, position + width_of(time - before)));
        }
        Self { points, compressed: true }
    }

    /// Compressed between one cycle's edges. The scale does not change within a ramp, unless another edge lies there.
    pub fn for_cycle(panel: &Panel, timeline: &Timeline, findings: &[Finding]) -> Self {
        let mut times = Vec::new();
        // A row that ends at any command may end at one that is no edge of the panel.
        for finding in findings {
            if let (Subject::Parameter(row), Some([_, end])) = (finding.subject, finding.ends)
                && panel.ends_at_any_command(row)
                && !panel.edge(panel.interval(row).to).next
                && let Ok(time) = end.time
            {
                times.push(time);
            }
        }
        for signal in panel.signal_ids() {
            if panel.signal(signal).kind != Kind::Rail {
                times.extend(panel.edges_of(signal).filter_map(|edge| timeline.edge(edge).time.ok()));
                continue;
            }
            for direction in Direction::BOTH {
                if let Some(ramp) = whole_ramp(panel, timeline, signal, direction) {
                    times.extend([ramp.start, ramp.end]);
                }
            }
        }
        let cycle = panel.cycle();
        let first_rise = whole_ramp(panel, timeline, panel.supply(), Direction::On);
        match (timeline.edge(cycle.from).time, timeline.edge(cycle.to).time, first_rise) {
            (Ok(start), Ok(next), Some(rise)) => times.extend([rise.start + next - start, rise.end + next - start]),
            (_, Ok(next), _) => times.push(next),
            (_, Err(_), _) => times.push(timeline.span.end),
        }
        Self::compressed(times)
    }

    /// The two points around a place, given how many points are before it.
    fn points_around(&self, count_before: usize) -> [(Time, f64); 2] {
        let end = count_before.clamp(1, self.points.len() - 1);
        [self.points[end - 1], self.points[end]]
    }

    pub fn position(&self, time: Time) -> f64 {
        let [(start, left), (end, right)] = self.points_around(self.points.partition_point(|point| point.0 < time));
        left + (right - left) * (time - start).ratio(end - start)
    }

    pub fn time(&self, position: f64) -> Time {
        let [(start, left), (end, right)] = self.points_around(self.points.partition_point(|point| point.1 < position));
        (start + (end - start).scaled((position - left) / (right - left))).clamp(-Time::LIMIT, Time::LIMIT)
    }

    pub fn is_compressed(&self) -> bool {
        self.compressed
    }

    /// The times at which the scale changes. A true axis has none.
    pub fn scale_changes(&self) -> impl Iterator<Item = Time> {
        self.points[1..self.points.len() - 1].iter().map(|point| point.0)
    }

    /// The long stretches that are drawn short.
    pub fn breaks(&self) -> impl Iterator<Item = Span> {
        let ends = self.scale_changes().zip(self.scale_changes().skip(1));
        ends.map(|(start, end)| Span::new(start, end)).filter(|stretch| stretch.length() >= SHORTEST_BREAK)
    }

    /// The axis on which a dragged edge follows the pointer. Up to `time` it is this one. After that it keeps the scale
    /// that it has just before, but not a finer one than a stretch of length `finest` has.
    pub fn continued_from(&self, time: Time, finest: Time) -> Self {
        if !self.compressed {
            return self.clone();
        }
        let mut points: Vec<(Time, f64)> = self.points.iter().copied().filter(|point| point.0 < time).collect();
        let [(start, _), (end, _)] = self.points_around(points.len());
        let length = (end - start).max(finest);
        let position = self.position(time);
        points.extend([(time, position), (time + length, position + width_of(length))]);
        Self { points, compressed: true }
    }

    /// This axis up to `time`, followed by the part of `other` that starts at `other_time`.
    pub fn joined(&self, time: Time, other: &Self, other_time: Time) -> Self {
        if !self.compressed {
            return self.clone();
        }
        // `time` may be before every point, and the axis still needs one there.
        let earliest = time.min(self.points[0].0) - Time::ms(1);
        let mut points = vec![(earliest, self.position(earliest))];
        points.extend(self.points.iter().filter(|point| point.0 < time));
        points.push((time, self.position(time)));
        let offset = self.position(time) - other.position(other_time);
        for (later, position) in other.points.iter().filter(|point| point.0 > other_time) {
            points.push((*later - other_time + time, position + offset));
        }
        Self { points, compressed: true }
    }

    /// Round times inside `view`, whose positions are at least `apart` from each other.
    pub fn ticks(&self, view: Span, apart: f64) -> Vec<Time> {
        let mut borders = vec![view.start];
        borders.extend(self.scale_changes().filter(|time| view.contains(*time)));
        borders.push(view.end);
        borders.dedup();
        let mut ticks: Vec<Time> = Vec::new();
        for stretch in borders.windows(2) {
            let (start, end) = (stretch[0], stretch[1]);
            let width = self.position(end) - self.position(start);
            let fitting = (end - start).scaled((apart / width).min(1e3)).max(Time::ns(1)).round_step();
            // A stretch too narrow for two ticks still gets one, as round as it allows.
            let step = if width < apart { ((end - start) / 2).round_step().min(fitting) } else { fitting };
            let round_times = std::iter::successors(Some(start.ceil_to(step)), |time| Some(*time + step));
            for time in round_times.take_while(|time| *time <= end).take(MOST_TICKS_IN_A_STRETCH) {
                // Rounding must not drop a tick that is exactly `apart` from the last.
                if ticks.last().is_none_or(|last| self.position(time) - self.position(*last) >= apart * 0.999) {
                    ticks.push(time);
                }
            }
        }
        ticks
    }
}

/// A rail's ramp from its foot to its top. Where the timeline has no such point, the ramp is taken as straight.
fn whole_ramp(panel: &Panel, timeline: &Timeline, rail: SignalId, direction: Direction) -> Option<Span> {
    let ramp = panel.ramp(rail, direction);
    let from = timeline.edge(ramp.from).time.ok();
    let to = timeline.edge(ramp.to).time.ok();
    let middle = Span::new(from.or(to)?, to.or(from)?);
    // From 10 % to 90 % is eight tenths, so each end adds an eighth of that.
    let mut whole = middle.widened(middle.length() / 8);
    for edge in panel.edges_with(ramp.from) {
        if let (Some(Level::FOOT | Level::TOP), Ok(time)) = (panel.edge(edge).level, timeline.edge(edge).time) {
            if edge < ramp.from {
                whole.start = time;
            } else {
                whole.end = time;
            }
        }
    }
    Some(whole)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_ramp_stays_legible_beside_a_long_off_time() {
        let axis = Axis::compressed(vec![Time::ZERO, Time::us(500), Time::us(500_500)]);
        let ramp = axis.position(Time::us(500)) - axis.position(Time::ZERO);
        assert!(axis.position(Time::us(500_500)) - axis.position(Time::us(500)) < 6.0 * ramp);
        assert_eq!(axis.breaks().collect::<Vec<_>>(), [Span::new(Time::us(500), Time::us(500_500))]);
        for time in [Time::ms(-900), Time::us(250), Time::ms(77), Time::ms(9000)] {
            assert!((axis.time(axis.position(time)) - time).abs() < Time::ns(1));
        }
    }

    #[test]
    fn a_reset_pulse_is_as_wide_as_a_short_ramp() {
        let axis = Axis::compressed(vec![Time::ZERO, Time::us(10), Time::us(510)]);
        let [start, middle, end] = [0, 10, 510].map(|us| axis.position(Time::us(us)));
        assert!((middle - start - (end - middle)).abs() < 1e-9);
    }
}
