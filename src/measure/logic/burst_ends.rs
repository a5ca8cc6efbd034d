//! Where a burst of toggles truly begins and ends.
//!
//! A stray pulse just outside a burst must not stretch it, and pulses that fall between the samples must not shorten it.

use super::{Activity, Toggles};
use crate::measure::remarks::{Remark, Remarks};
use crate::panel::Role;
use crate::time::{Bounds, Time};
use crate::timeline::{Moment, OnPeriod, Unseen};

/// How many toggles at each end of a burst are looked at.
const TOGGLES_AT_AN_END: usize = 128;
/// A glitch-sized pulse is stray if it is this many times narrower than the next few, or than any near it.
/// A PWM that fades in has narrow pulses too, but they grow by degrees.
const NARROWER_THAN_THE_NEXT: i64 = 4;
const NEXT_PULSES: usize = 8;
const NARROWER_THAN_ALL: i64 = 500;
/// It is stray too if the pause after it is this long, and this many times longer than the burst's own.
const LONG_PAUSE: Time = Time::ms(2);
const LONGER_THAN_OWN_PAUSES: i64 = 4;
/// A stray pulse that is this many times farther off than the burst's own pauses is a glitch, and else bounce.
const GLITCH_IN_OWN_PAUSES: f64 = 1.5;
/// With these shares of its pulses one sample wide, a signal is sampled too slowly, or is an aliased clock.
pub(super) const MOSTLY_ONE_SAMPLE: f64 = 0.7;
const PARTLY_ONE_SAMPLE: f64 = 0.2;
const FEWEST_OF_ONE_SAMPLE: usize = 4;
/// An aliased clock pauses for fewer samples than this.
const ALIASED_PAUSE_IN_SAMPLES: f64 = 20.0;
/// Samples meet a fast signal only by chance, so its true edge may be this many of its longest pauses farther out.
const PAUSES_OUTWARD: i64 = 2;
/// A PWM whose outer pulses have at most this many samples, and then double in width, fades in from nothing.
const FADE_BEGINS_AT_SAMPLES: f64 = 3.5;

/// Which toggles begin and end an on-period. `None` where it runs past that end of the record.
#[derive(Clone, Copy)]
pub(super) struct Burst {
    pub first: Option<usize>,
    pub last: Option<usize>,
}

/// One end of a burst.
struct End {
    moment: Moment,
    /// The longest of the burst's own pauses near it.
    longest_pause: Time,
    /// The signal is a steady level there.
    is_steady: bool,
}

impl Toggles<'_> {
    /// `None` if the burst is only a glitch.
    pub(super) fn period_of_burst(&self, burst: Burst, activity: Activity, remarks: &mut Remarks) -> Option<OnPeriod> {
        if let Burst { first: Some(first), last: Some(last) } = burst {
            let is_brief = self.time(last) - self.time(first) < self.glitch;
            if is_brief || ((last - first) % 2 == 1 && self.is_glitch(first..last + 1)) {
                remarks.add_at(Remark::Glitch, self.time(first));
                return None;
            }
        }
        let toggles = burst.first.unwrap_or(0)..burst.last.map_or(self.count(), |last| last + 1);
        let recorded = self.channel.span;
        // An edge so near an end of the record that it may be only a pause is not seen.
        let mut edge_at = |inward: Vec<usize>, border: Time, supply_off: bool| {
            let end = self.end_of_burst(&inward, activity, remarks);
            let quiet = (border - self.time(inward[0])).abs();
            let is_seen = quiet >= activity.idle
                || (supply_off && quiet > end.longest_pause * PAUSES_OUTWARD)
                || (end.is_steady && activity.role == Role::Video && quiet >= self.glitch);
            if is_seen { Ok(end.moment) } else { Err(end.moment.bounds) }
        };
        let on = burst.first.map(|_| {
            edge_at(toggles.clone().take(TOGGLES_AT_AN_END).collect(), recorded.start, activity.supply_off[0])
                .unwrap_or_else(|bounds| Moment::unseen(Unseen::BeforeStart, Bounds { low: None, ..bounds }))
        });
        let off = burst.last.map(|_| {
            edge_at(toggles.clone().rev().take(TOGGLES_AT_AN_END).collect(), recorded.end, activity.supply_off[1])
                .unwrap_or_else(|bounds| Moment::unseen(Unseen::AfterEnd, Bounds { high: None, ..bounds }))
        });
        Some(self.period(on, off))
    }

    /// `inward` holds the burst's toggles from that end inward.
    fn end_of_burst(&self, inward: &[usize], activity: Activity, remarks: &mut Remarks) -> End {
        // A pulse, a pause, a pulse, and so on.
        let mut lengths: Vec<Time> =
            inward.windows(2).map(|pair| (self.time(pair[1]) - self.time(pair[0])).abs()).collect();
        if inward.len() % 2 == 1 {
            // The innermost pulse lasts past an end of the record.
            lengths.push(Time::LIMIT);
        }
        let (outer, inner) = self.skip_stray_pulses(inward, &lengths, remarks);
        let pulses: Vec<Time> = every_other(&lengths, inner).collect();
        let longest_pause = every_other(&lengths, inner + 1).max().unwrap_or_default();
        let mut moment = self.edge(inward[outer], inward[inner]);
        let is_start = inward[0] < inward[inward.len() - 1];

        let one_sample = self.share_of_one_sample(&pulses);
        let is_aliased = one_sample > PARTLY_ONE_SAMPLE && self.samples_in(longest_pause) < ALIASED_PAUSE_IN_SAMPLES;
        let may_hide_pulses = activity.role == Role::Dimming && self.may_hide_pulses(&pulses);
        if one_sample > MOSTLY_ONE_SAMPLE || may_hide_pulses {
            remarks.add_at(Remark::SingleSamplePulses, self.time(inward[inner]));
        }
        if may_hide_pulses {
            moment.bounds =
                if is_start { Bounds { low: None, ..moment.bounds } } else { Bounds { high: None, ..moment.bounds } };
        } else if one_sample > MOSTLY_ONE_SAMPLE || is_aliased {
            let outward = longest_pause * if is_start { -PAUSES_OUTWARD } else { PAUSES_OUTWARD };
            moment.bounds = moment.bounds.hull(moment.bounds + Bounds::exactly(outward));
        }
        End { moment, longest_pause, is_steady: pulses.first().is_some_and(|pulse| *pulse >= activity.idle) }
    }

    /// Indices into `inward`: the outermost toggle that may be the edge, and the first that surely belongs to the burst.
    fn skip_stray_pulses(&self, inward: &[usize], lengths: &[Time], remarks: &mut Remarks) -> (usize, usize) {
        let (mut outer, mut inner) = (0, 0);
        while let [width, pause, _, ..] = lengths[inner..] {
            let own_pause = every_other(lengths, inner + 3).max().unwrap_or_default();
            let widest_of = |count: usize| every_other(lengths, inner + 2).take(count).max().unwrap_or_default();
            let is_narrow = width * NARROWER_THAN_THE_NEXT < widest_of(NEXT_PULSES)
                || width * NARROWER_THAN_ALL < widest_of(usize::MAX);
            let is_apart = pause > LONG_PAUSE.max(own_pause * LONGER_THAN_OWN_PAUSES);
            if width >= self.glitch || !(is_narrow || is_apart) {
                break;
            }
            if is_narrow && pause >= self.glitch.max(own_pause.scaled(GLITCH_IN_OWN_PAUSES)) {
                remarks.add_at(Remark::Glitch, self.time(inward[inner]));
                outer = inner + 2;
            } else if is_apart || (inner == outer && own_pause < self.glitch) {
                remarks.add_at(Remark::Bounce, self.time(inward[inner]));
            }
            inner += 2;
        }
        (outer, inner)
    }

    /// Whether a PWM's pulses, from one end inward, are so narrow there that more of them may lie between the samples.
    fn may_hide_pulses(&self, pulses: &[Time]) -> bool {
        // The outermost pulse may be cut short by the switching, so the next one decides.
        let [outermost, next, ..] = *pulses else { return false };
        let widest = pulses.iter().copied().filter(|pulse| *pulse < Time::LIMIT).max().unwrap_or_default();
        let is_few_samples =
            |pulse: Time| self.is_one_sample(pulse) || (1.0..=FADE_BEGINS_AT_SAMPLES).contains(&self.samples_in(pulse));
        let fades_in = is_few_samples(next) && next * 2 < widest;
        is_few_samples(outermost) && (self.is_one_sample(next) || fades_in)
    }

    pub(super) fn share_of_one_sample(&self, pulses: &[Time]) -> f64 {
        let count = pulses.iter().filter(|pulse| self.is_one_sample(**pulse)).count();
        if count < FEWEST_OF_ONE_SAMPLE { 0.0 } else { count as f64 / pulses.len() as f64 }
    }
}

fn every_other(lengths: &[Time], from: usize) -> impl Iterator<Item = Time> {
    lengths.iter().skip(from).step_by(2).copied()
}

#[cfg(test)]
mod tests {
    use super::super::test_channels::{activity, channel, running, spans};
    use super::*;
    use crate::measure::analog::test_traces::random;

    fn ends(role: Role, is_high: impl FnMut(f64) -> bool) -> [Moment; 2] {
        let period = activity(&channel(10, is_high), role).periods.remove(0).edges;
        [period.on, period.off]
    }

    #[test]
    fn a_pwm_is_open_towards_the_side_where_pulses_may_hide() {
        let pwm =
            |duty: fn(f64) -> f64| ends(Role::Dimming, move |ms| running(ms, 0.0) && (ms + 0.001).fract() < duty(ms));
        assert_eq!(pwm(|_| 0.025).map(Moment::is_open), [false, false]);
        assert_eq!(pwm(|_| 0.005).map(Moment::is_open), [true, true]);
        let [on, off] = pwm(|ms| (0.015 + (ms - 100.0) / 200.0).min(0.5));
        assert!(on.bounds.low.is_none() && on.bounds.high.is_some() && !off.is_open());
    }

    #[test]
    fn an_aliased_clock_may_begin_two_pauses_earlier() {
        let mut random = random();
        let [on, _] = ends(Role::Video, |ms| running(ms, 0.0) && random() < 0.5);
        assert!((Time::us(99_700)..Time::us(99_950)).contains(&on.bounds.low.unwrap()), "{on:?}");
    }

    #[test]
    fn a_stray_pulse_before_a_pwm_is_passed_over_or_widens_the_edge() {
        let with_pulse =
            |at: f64| move |ms: f64| (running(ms, 0.0) && ms.fract() < 0.5) || (at..at + 0.025).contains(&ms);
        assert_eq!(spans(&activity(&channel(10, with_pulse(98.0)), Role::Dimming)), [[100, 900]]);
        assert!(ends(Role::Dimming, with_pulse(99.7))[0].bounds.contains(Time::us(99_700)));
    }

    #[test]
    fn an_edge_near_the_end_of_the_record_is_seen_only_on_steady_video() {
        let activity = |role| Activity { role, idle: Time::ms(25), parks_high: None, supply_off: [false; 2] };
        let channel = channel(10, |ms| (100.0..990.0).contains(&ms));
        let off = |role| {
            let track =
                super::super::test_channels::toggles(&channel).activity(activity(role), &mut Remarks::default());
            track.periods[0].edges.off.time
        };
        assert_eq!([off(Role::Video), off(Role::Dimming)], [Ok(Time::ms(990)), Err(Unseen::AfterEnd)]);
    }
}
