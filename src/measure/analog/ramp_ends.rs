//! The foot and the top of a ramp, at 0 % and 100 %.
//!
//! No trace crosses these levels: it only comes nearer and nearer. So the ramp is measured as near to its end as the
//! noise allows, and continued from there in a straight line.

use crate::panel::{Direction, Level};
use crate::time::{Bounds, Time};
use crate::timeline::{Moment, Unseen};

/// The line runs through two points. These are their distances from the end in percent, the best pair first.
const POINTS: [(u8, u8); 3] = [(2, 10), (5, 10), (10, 20)];
/// A real ramp bends towards its end. The end is taken to be at most this many times as far as the line puts it.
const MOST_BEND: f64 = 2.0;

/// `end` is [`Level::FOOT`] or [`Level::TOP`]. `crossing` measures any other level of the same ramp.
pub fn moment(end: Level, direction: Direction, crossing: impl Fn(Level) -> Moment) -> Moment {
    let at = |distance: u8| crossing(Level::Percent(if end == Level::FOOT { distance } else { 100 - distance }));
    let is_start = (end == Level::FOOT) == (direction == Direction::On);
    let mut result = Moment::unseen(Unseen::InNoise, Bounds::UNKNOWN);
    for (near_distance, far_distance) in POINTS {
        let (near, far) = (at(near_distance), at(far_distance));
        let why = match (near.time, far.time) {
            (Ok(near_time), Ok(far_time)) => {
                let share = f64::from(near_distance) / f64::from(far_distance - near_distance);
                return continued(near, near_time, (near_time - far_time).scaled(share), is_start);
            }
            (Err(why), _) | (_, Err(why)) => why,
        };
        // All that is known is on which side of `near` the end lies.
        let Bounds { low, high } = near.bounds;
        result = Moment::unseen(why, if is_start { Bounds { low: None, high } } else { Bounds { low, high: None } });
        // A scope's offset can hide the first 2 %. It cannot explain a rail that stays beyond 5 %.
        if near_distance > POINTS[0].0 && why != Unseen::InNoise {
            break;
        }
    }
    result
}

/// `rest` is the time from `near` to the end along the line. It is negative for the start of a ramp.
fn continued(near: Moment, near_time: Time, rest: Time, is_start: bool) -> Moment {
    let farthest = rest.abs().scaled(MOST_BEND);
    let reach = if is_start { Bounds::between(-farthest, Time::ZERO) } else { Bounds::between(Time::ZERO, farthest) };
    let bounds = near.bounds + reach;
    Moment::seen(bounds.nearest(near_time + rest), bounds)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A rise from 10 ms to 20 ms, on which levels nearer than `hidden` percent to an end give `why`.
    fn rise(hidden: u8, why: Unseen) -> impl Fn(Level) -> Moment {
        move |level| {
            let time = Time::ms(10) + Time::ms(10).scaled(level.share_of(1.0));
            let Level::Percent(percent) = level else { unreachable!() };
            match percent.min(100 - percent) < hidden {
                true => Moment::unseen(why, Bounds::at_most(time)),
                false => Moment::seen(time, Bounds::exactly(time)),
            }
        }
    }

    #[test]
    fn a_straight_ramp_gives_its_true_ends_and_noise_only_widens_them() {
        for (hidden, each_side) in [(0, 200), (3, 500), (6, 1000)] {
            for (end, truth) in [(Level::FOOT, Time::ms(10)), (Level::TOP, Time::ms(20))] {
                let found = moment(end, Direction::On, rise(hidden, Unseen::InNoise));
                assert_eq!(found, Moment::seen(truth, Bounds::exactly(truth)).widened(Time::us(each_side)));
            }
        }
    }

    #[test]
    fn a_rail_that_starts_well_above_zero_has_no_foot() {
        let found = moment(Level::FOOT, Direction::On, rise(8, Unseen::StartedHigh(0.25)));
        assert_eq!((found.time, found.bounds.low), (Err(Unseen::StartedHigh(0.25)), None));
    }
}
