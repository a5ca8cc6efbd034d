//! A time axis: true, or with idle stretches compressed so that a ramp and an off time are both legible.

use crate::measure::Timeline;
use crate::panel::{Direction, Panel};
use crate::time::{Span, Time};

/// A stretch at least this long is marked as a break when it is compressed.
const BREAK: Time = Time::ms(60);

/// Maps times to positions, in order. Positions have no unit: the user scales them to its picture.
#[derive(Debug, Clone, PartialEq)]
pub struct Axis {
    /// At least two, rising in both. Beyond them, the outer stretches go on.
    knots: Vec<(Time, f64)>,
    compressed: bool,
}

fn width_of(length: Time) -> f64 {
    length.as_ms().powf(0.25)
}

impl Axis {
    pub fn linear() -> Self {
        Self { knots: vec![(Time::ZERO, 0.0), (Time::ms(1), 1.0)], compressed: false }
    }

    /// Each stretch between two of `times` is as wide as the fourth root of its length.
    pub fn compressed(times: impl IntoIterator<Item = Time>) -> Self {
        let mut times: Vec<Time> = times.into_iter().collect();
        times.sort();
        times.dedup();
        let (Some(&first), Some(&last)) = (times.first(), times.last()) else { return Self::linear() };
        let margin = ((last - first) / 20).max(Time::ms(1));
        let mut knots = vec![(first - margin, 0.0)];
        for time in times.into_iter().chain([last + margin]) {
            let (before, position) = knots[knots.len() - 1];
            knots.push((time, position + width_of(time - before)));
        }
        Self { knots, compressed: true }
    }

    /// Compressed between one cycle's edges, with each ramp kept straight from foot to top.
    pub fn for_cycle(panel: &Panel, timeline: &Timeline) -> Self {
        let mut times = vec![timeline.span.end];
        for signal in panel.signal_ids() {
            for direction in Direction::BOTH {
                let ramp = panel.ramp(signal, direction);
                let [from, to] = [ramp.from, ramp.to].map(|edge| timeline.edge(edge).time.ok());
                let whole = from.or(to).zip(to.or(from)).map(|(from, to)| Span::new(from, to).widened((to - from) / 8));
                let repeats =
                    (ramp.from == panel.cycle().from).then(|| Some(timeline.edge(panel.cycle().to).time.ok()? - from?));
                for shift in [Some(Time::ZERO), repeats.flatten()].into_iter().flatten() {
                    times.extend(whole.iter().flat_map(|whole| [whole.start + shift, whole.end + shift]));
                }
            }
        }
        // The cycle ends on the next one's ramp, which needs no kink there.
        Self::compressed(times.into_iter().skip(usize::from(timeline.edge(panel.cycle().to).time.is_ok())))
    }

    /// The stretch that holds a place, given how many knots are before it.
    fn stretch(&self, before: usize) -> [(Time, f64); 2] {
        let end = before.clamp(1, self.knots.len() - 1);
        [self.knots[end - 1], self.knots[end]]
    }

    pub fn position(&self, time: Time) -> f64 {
        let [(t0, p0), (t1, p1)] = self.stretch(self.knots.partition_point(|knot| knot.0 < time));
        p0 + (p1 - p0) * (time - t0).ratio(t1 - t0)
    }

    pub fn time(&self, position: f64) -> Time {
        let [(t0, p0), (t1, p1)] = self.stretch(self.knots.partition_point(|knot| knot.1 < position));
        (t0 + (t1 - t0).scaled((position - p0) / (p1 - p0))).clamp(-Time::LIMIT, Time::LIMIT)
    }

    /// Where the scale changes. A true axis has none.
    pub fn kinks(&self) -> impl Iterator<Item = Time> {
        self.knots[1..self.knots.len() - 1].iter().map(|knot| knot.0)
    }

    /// The long stretches that are drawn short.
    pub fn breaks(&self) -> impl Iterator<Item = Span> {
        let stretches = self.kinks().zip(self.kinks().skip(1)).map(|(start, end)| Span::new(start, end));
        stretches.filter(|stretch| stretch.length() >= BREAK)
    }

    /// The same up to `time`, and from there on at the scale just before it, but no finer than that of a
    /// stretch as long as `finest`. A dragged edge follows the pointer on this.
    pub fn continued_from(&self, time: Time, finest: Time) -> Self {
        if !self.compressed {
            return self.clone();
        }
        let mut knots: Vec<(Time, f64)> = self.knots.iter().copied().filter(|knot| knot.0 < time).collect();
        let [(t0, _), (t1, _)] = self.stretch(knots.len());
        let length = (t1 - t0).max(finest);
        knots.extend([(time, self.position(time)), (time + length, self.position(time) + width_of(length))]);
        Self { knots, compressed: true }
    }

    /// The same up to `time`, and from there on as `other` is from `other_time` on.
    pub fn spliced(&self, time: Time, other: &Self, other_time: Time) -> Self {
        if !self.compressed {
            return self.clone();
        }
        let (here, there) = (self.position(time), other.position(other_time));
        let lead = time.min(self.knots[0].0) - Time::ms(1);
        let before =
            std::iter::once((lead, self.position(lead))).chain(self.knots.iter().copied().filter(|knot| knot.0 < time));
        let after = other
            .knots
            .iter()
            .filter(|knot| knot.0 > other_time)
            .map(|(t, p)| (*t - other_time + time, p - there + here));
        Self { knots: before.chain([(time, here)]).chain(after).collect(), compressed: true }
    }

    /// Round times inside `view` that are at least `apart` from each other in position.
    pub fn ticks(&self, view: Span, apart: f64) -> Vec<Time> {
        let mut borders = vec![view.start];
        borders.extend(self.kinks().filter(|time| view.contains(*time)));
        borders.push(view.end);
        let mut ticks: Vec<Time> = Vec::new();
        for (start, end) in
            borders.iter().copied().zip(borders.iter().copied().skip(1)).filter(|(start, end)| start < end)
        {
            let width = self.position(end) - self.position(start);
            let fitting = (end - start).scaled((apart / width).min(1e3)).max(Time::ns(1)).round_step();
            // A stretch too narrow for two ticks still gets one, as round as it allows.
            let step = if width < apart { ((end - start) / 2).round_step().min(fitting) } else { fitting };
            let round = std::iter::successors(Some(start.ceil_to(step)), |time| Some(*time + step));
            for time in round.take_while(|time| *time <= end).take(1000) {
                if ticks.last().is_none_or(|last| self.position(time) - self.position(*last) >= apart * 0.999) {
                    ticks.push(time);
                }
            }
        }
        ticks
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_ramp_stays_legible_beside_a_long_off_time() {
        let axis = Axis::compressed([Time::ZERO, Time::us(500), Time::us(500_500)]);
        let ramp = axis.position(Time::us(500)) - axis.position(Time::ZERO);
        assert!(axis.position(Time::us(500_500)) - axis.position(Time::us(500)) < 6.0 * ramp);
        assert_eq!(axis.breaks().collect::<Vec<_>>(), [Span::new(Time::us(500), Time::us(500_500))]);
        for time in [Time::ms(-900), Time::us(250), Time::ms(77), Time::ms(9000)] {
            assert!((axis.time(axis.position(time)) - time).abs() < Time::ns(1));
        }
    }
}
