//! Tells a toggling signal's own pauses from its stops.
//!
//! A PWM is low for part of every period, and a DE line for part of every frame. Such pauses are bridged. How long they
//! may be follows from the toggles around them, so a steady signal has none and any gap in it is a stop.

use std::ops::Range;

use super::{Activity, Toggles};
use crate::panel::Role;
use crate::time::{Span, Time};

/// Fewer toggles in a row are a few gaps in a steady signal.
const FEWEST_TOGGLES: usize = 8;
/// Video needs more, since a clock or a sync line never toggles so seldom.
const FEWEST_VIDEO_TOGGLES: usize = 16;
/// A burst is a clock, and not bounce, from this many toggles and this length.
const CLOCK_TOGGLES: usize = 32;
const CLOCK_LENGTH: Time = Time::ms(2);
/// A PWM may be low for this many periods, as when its driver restarts the counter for a new duty.
const PWM_PAUSE_IN_PERIODS: f64 = 2.5;
/// A PWM's period is the median of up to this many beside a pause, if the middle half of them agree within a factor.
const PERIODS_COMPARED: usize = 8;
const FEWEST_PERIODS: usize = 3;
const PERIODS_AGREE_WITHIN: i64 = 2;
/// An aliased clock pauses by chance. It never does so for this many times the length that nine in ten stay below.
const VIDEO_PAUSE_IN_USUAL_PAUSES: i64 = 12;
const PAUSES_COMPARED: usize = 64;
/// Blanking comes back in every frame, at 20 frames a second or more, and with about the same length.
const LONGEST_FRAME: Time = Time::ms(50);
const BLANKING_VARIES_BY: f64 = 1.5;
/// A pause is blanking if this many more like it follow, a frame apart.
const FRAMES_COMPARED: usize = 3;
/// With this many pulses of one sample beside a low, others may lie between the samples in it.
const NARROW_PULSES: usize = 2;

/// The toggles, cut where the signal stops.
#[derive(Default)]
pub struct Bursts {
    pub toggles: Vec<Range<usize>>,
    /// Lows that were bridged only because pulses may hide in them.
    pub doubtful_lows: Vec<Span>,
}

impl Toggles<'_> {
    pub(super) fn bursts(&self, activity: Activity) -> Bursts {
        let mut bursts = Bursts::default();
        for run in self.runs(0..self.count(), activity.idle) {
            match activity.role {
                _ if !self.is_toggling(&run, activity) => bursts.toggles.extend(self.runs(run, self.glitch)),
                Role::Video | Role::Dimming => self.cut_at_stops(run, activity.role, &mut bursts),
                // Other traffic has no rhythm to go by.
                _ => bursts.toggles.push(run),
            }
        }
        bursts
    }

    /// Whether toggles are a clock, and neither bounce nor crosstalk on a steady level.
    pub(super) fn is_clock(&self, toggles: &Range<usize>) -> bool {
        let is_crosstalk = toggles.len().is_multiple_of(2) && self.is_glitch(toggles.clone());
        let length = self.time(toggles.end - 1) - self.time(toggles.start);
        toggles.len() >= CLOCK_TOGGLES && length >= CLOCK_LENGTH && !is_crosstalk
    }

    fn is_toggling(&self, run: &Range<usize>, activity: Activity) -> bool {
        if activity.role != Role::Video {
            return run.len() >= FEWEST_TOGGLES;
        }
        let rests_high = |toggle: usize| self.is_high_before(toggle) && self.length_before(toggle) >= activity.idle;
        let was_steady = rests_high(run.start) || rests_high(run.end);
        if was_steady { self.is_clock(run) } else { run.len() >= FEWEST_VIDEO_TOGGLES }
    }

    fn cut_at_stops(&self, run: Range<usize>, role: Role, bursts: &mut Bursts) {
        let (mut start, mut toggle) = (run.start, run.start);
        // Pauses below this length are known to be the signal's own, so the search leaps over them.
        let mut own_below = self.glitch;
        let mut last_blanking: [Option<Span>; 2] = [None; 2];
        loop {
            toggle = self.end_of_run(toggle, own_below);
            if toggle >= run.end {
                return bursts.toggles.push(start..run.end);
            }
            let (pause, is_high) = (self.span_before(toggle), self.is_high_before(toggle));
            let longest_own = match role {
                Role::Video => self.longest_video_pause(toggle, &run),
                _ => self.longest_pwm_pause(toggle, &run),
            };
            let blanking = &mut last_blanking[usize::from(is_high)];
            if pause.length() < longest_own {
                // Highs and lows of video may differ in length, and a leap passes over both.
                let other_level =
                    if role == Role::Video { self.longest_video_pause(toggle + 1, &run) } else { longest_own };
                own_below = longest_own.min(other_level).max(self.glitch);
            } else if is_high && role != Role::Video {
                // A PWM that stays high is at 100 % duty.
            } else if self.is_blanking(toggle, *blanking, self.time(start), &run) {
                *blanking = Some(pause);
            } else if role != Role::Video && self.has_narrow_pulses_beside(toggle, &run) {
                bursts.doubtful_lows.push(pause);
            } else {
                bursts.toggles.push(start..toggle);
                (start, own_below) = (toggle, self.glitch);
            }
        }
    }

    /// The toggles that end pauses of the same level as the one before `toggle`: the nearest ones on each side.
    fn like_pauses(&self, toggle: usize, run: &Range<usize>, most: usize) -> [Vec<usize>; 2] {
        let earlier = (run.start + 1..toggle.saturating_sub(1)).rev().step_by(2).take(most);
        let later = (toggle + 2..run.end).step_by(2).take(most);
        [earlier.collect(), later.collect()]
    }

    fn longest_video_pause(&self, toggle: usize, run: &Range<usize>) -> Time {
        let others = self.like_pauses(toggle, run, PAUSES_COMPARED).concat();
        let mut lengths: Vec<Time> = others.into_iter().map(|other| self.length_before(other)).collect();
        lengths.sort();
        lengths.get(lengths.len() * 9 / 10).map_or(Time::ZERO, |usual| *usual * VIDEO_PAUSE_IN_USUAL_PAUSES)
    }

    fn longest_pwm_pause(&self, toggle: usize, run: &Range<usize>) -> Time {
        let period_on_one_side = |toggles: Vec<usize>| {
            let mut periods: Vec<Time> =
                toggles.windows(2).map(|pair| (self.time(pair[1]) - self.time(pair[0])).abs()).collect();
            periods.sort();
            let count = periods.len();
            let agree = count >= FEWEST_PERIODS && periods[count * 3 / 4] <= periods[count / 4] * PERIODS_AGREE_WITHIN;
            agree.then(|| periods[count / 2])
        };
        let periods = self.like_pauses(toggle, run, PERIODS_COMPARED + 1).map(period_on_one_side);
        periods.into_iter().flatten().max().unwrap_or_default().scaled(PWM_PAUSE_IN_PERIODS)
    }

    /// Whether the pause before `toggle` is one that has come in every frame since the burst began.
    fn is_blanking(&self, toggle: usize, last: Option<Span>, burst_start: Time, run: &Range<usize>) -> bool {
        let pause = self.span_before(toggle);
        if let Some(last) = last.filter(|last| pause.start - last.end <= LONGEST_FRAME) {
            return pause.length() <= last.length().scaled(BLANKING_VARIES_BY);
        }
        let shortest = pause.length().scaled(1.0 / BLANKING_VARIES_BY);
        let mut toggle = toggle;
        let comes_again = |_| {
            let from = self.time(toggle);
            toggle = self.end_of_run(toggle, shortest);
            toggle < run.end && self.time(toggle - 1) - from <= LONGEST_FRAME
        };
        pause.start - burst_start <= LONGEST_FRAME && (0..FRAMES_COMPARED).all(comes_again)
    }

    fn has_narrow_pulses_beside(&self, toggle: usize, run: &Range<usize>) -> bool {
        let before = (run.start + 1..toggle).rev().step_by(2).take(NARROW_PULSES);
        let after = (toggle + 1..run.end).step_by(2).take(NARROW_PULSES);
        before.chain(after).filter(|fall| self.is_one_sample(self.length_before(*fall))).count() >= NARROW_PULSES
    }
}

#[cfg(test)]
mod tests {
    use super::super::test_channels::{activity, channel, running, spans};
    use crate::measure::analog::test_traces::random;
    use crate::panel::Role;

    fn periods(role: Role, is_high: impl FnMut(f64) -> bool) -> usize {
        spans(&activity(&channel(10, is_high), role)).len()
    }

    #[test]
    fn any_gap_in_a_steady_signal_is_a_stop_once_past_the_glitch_time() {
        for role in [Role::Video, Role::Dimming] {
            assert_eq!(periods(role, |ms| running(ms, 0.05)), 1);
            assert_eq!(periods(role, |ms| running(ms, 0.15)), 2);
            let three_gaps = |ms: f64| running(ms, 0.0) && !((500.0..530.0).contains(&ms) && ms % 10.0 < 2.0);
            assert_eq!(periods(role, three_gaps), 4);
        }
        let seven_gaps = |ms: f64| running(ms, 0.0) && !((500.0..570.0).contains(&ms) && ms % 10.0 < 2.0);
        assert_eq!(periods(Role::Video, seven_gaps), 8);
    }

    #[test]
    fn a_pwm_may_miss_one_pulse_and_no_more_than_two() {
        let pwm = |gap_ms| periods(Role::Dimming, move |ms| running(ms, gap_ms) && ms.fract() < 0.6);
        assert_eq!([pwm(0.0), pwm(1.0), pwm(3.0), pwm(20.0)], [1, 1, 2, 2]);
    }

    #[test]
    fn a_pwm_may_change_its_duty_and_rest_at_full_duty() {
        let duty = |ms: f64| [0.95, 0.05, 1.0, 0.5][(ms / 250.0) as usize];
        assert_eq!(periods(Role::Dimming, |ms| running(ms, 0.0) && (ms / 10.0).fract() < duty(ms)), 1);
    }

    #[test]
    fn an_aliased_clock_pauses_by_chance_and_a_stop_shows_whether_it_is_low_or_high() {
        for (gap_ms, rests_high, count) in [(0.0, false, 1), (1.0, false, 2), (1.0, true, 2)] {
            let mut random = random();
            let clock = |ms| if running(ms, gap_ms) { random() < 0.5 } else { rests_high && running(ms, 0.0) };
            assert_eq!(periods(Role::Video, clock), count, "{gap_ms} {rests_high}");
        }
    }

    #[test]
    fn blanking_is_bridged_and_a_longer_pause_or_a_late_series_of_them_is_not() {
        let de = |ms: f64| (ms * 25.0).fract() < 0.7 && ms % 16.0 < 15.0;
        assert_eq!(periods(Role::Video, |ms| running(ms, 0.0) && de(ms)), 1);
        assert_eq!(periods(Role::Video, |ms| running(ms, 2.0) && de(ms)), 2);
        let drops = |ms: f64| (500.0..600.0).contains(&ms) && ms % 20.0 < 2.0;
        assert!(periods(Role::Video, |ms| running(ms, 0.0) && (ms * 25.0).fract() < 0.7 && !drops(ms)) > 1);
    }

    #[test]
    fn a_low_beside_pulses_of_one_sample_is_doubtful() {
        let track = activity(&channel(10, |ms| running(ms, 5.0) && (ms * 10.0 + 0.01).fract() < 0.05), Role::Dimming);
        assert_eq!((track.periods.len(), track.doubtful_lows.len()), (1, 1));
    }
}
