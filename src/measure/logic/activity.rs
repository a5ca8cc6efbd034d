//! A signal that is on while it toggles or is high, such as video or a PWM.

use std::ops::Range;

use super::Toggles;
use super::burst_ends::Burst;
use crate::measure::remarks::{Remark, Remarks};
use crate::measure::track::{Period, Track};
use crate::panel::Role;
use crate::time::Time;

/// How to read it.
#[derive(Debug, Clone, Copy)]
pub struct Activity {
    pub role: Role,
    /// No pause of this length is bridged, whatever the signal's own pauses are.
    pub idle: Time,
    /// Whether a steady high is a stopped clock. `None` leaves it to be detected.
    pub parks_high: Option<bool>,
    /// Whether the supply is seen to be off at the start of the record, and at its end.
    pub supply_off: [bool; 2],
}

impl Toggles<'_> {
    pub fn activity(&self, activity: Activity, remarks: &mut Remarks) -> Track {
        let bursts = self.bursts(activity);
        let periods_of = |bursts: Vec<Burst>, remarks: &mut Remarks| -> Vec<Period> {
            let periods = bursts.into_iter().filter_map(|burst| self.period_of_burst(burst, activity, remarks));
            periods.map(Period::from).collect()
        };
        let while_high = self.joined_across_highs(&bursts.toggles);
        let (rests_low, rests_high) = self.rest_levels(&bursts.toggles, activity.idle);
        let clocks: Vec<&Range<usize>> = bursts.toggles.iter().filter(|toggles| self.is_clock(toggles)).collect();
        // A steady high on anything but video is a duty of 100 %.
        let seems_to_park = activity.role == Role::Video && rests_high && !clocks.is_empty();
        if !activity.parks_high.unwrap_or(seems_to_park) {
            let track = Track::of(periods_of(while_high, remarks), self.channel.span);
            return Track { doubtful_lows: bursts.doubtful_lows, ..track };
        }
        remarks.add(Remark::RestsHigh);
        let while_toggling = clocks.iter().map(|clock| Burst { first: Some(clock.start), last: Some(clock.end - 1) });
        let mut track = Track::of(periods_of(while_toggling.collect(), remarks), self.channel.span);
        // A line that never rests low is a receiver's idle level. One that does is being driven when it is high.
        if rests_low {
            track.driven = Some(periods_of(while_high, &mut Remarks::default()));
        } else if activity.supply_off.contains(&true) {
            remarks.add(Remark::HighWhileSupplyOff);
        }
        track
    }

    /// Whether it ever rests low, and whether it ever rests high.
    fn rest_levels(&self, bursts: &[Range<usize>], idle: Time) -> (bool, bool) {
        let (mut low, mut high) = (false, false);
        for toggle in std::iter::once(0).chain(bursts.iter().map(|burst| burst.end)) {
            // A short level at an end of the record may be only a pause.
            let at_an_end = toggle == 0 || toggle == self.count();
            if !at_an_end || self.length_before(toggle) >= idle {
                low |= !self.is_high_before(toggle);
                high |= self.is_high_before(toggle);
            }
        }
        (low, high)
    }

    fn joined_across_highs(&self, bursts: &[Range<usize>]) -> Vec<Burst> {
        let (mut joined, mut first) = (Vec::new(), None);
        for toggles in bursts {
            if !self.is_high_before(toggles.start) {
                first = Some(toggles.start);
            }
            if !self.is_high_before(toggles.end) {
                joined.push(Burst { first, last: Some(toggles.end - 1) });
            }
        }
        if self.is_high_before(self.count()) {
            joined.push(Burst { first, last: None });
        }
        joined
    }
}
