//! A two-level trace turned into on-periods: bounce, glitches, and activity that is bridged.

use std::ops::Range;

use super::slicer::Slicer;
use super::track::{GLITCH, Period, Remarks, Track};
use super::{Moment, Stretch, Unseen};
use crate::capture::{Channel, DigitalTrace};
use crate::time::{Bounds, Span, Time};

const BOUNCE: &str = "bounces {at}. The edge is taken to lie anywhere in the bounce.";
const TOO_SLOW: &str = "has pulses of a single sample, so others may be missed and its edges are less sure.";
/// With a larger share of its pulses one sample wide, a signal is sampled too slowly.
pub const MOSTLY: f64 = 0.7;
/// A burst is a clock, and not bounce, from this many toggles and this length.
const CLOCK_TOGGLES: usize = 32;
const CLOCK_LENGTH: Time = Time::ms(2);
/// How many toggles at each end of a burst are searched for stray pulses.
const TOGGLES_AT_AN_END: usize = 128;

pub struct Pulses<'a> {
    pub channel: &'a Channel,
    pub trace: &'a DigitalTrace,
    /// For an analog channel, what made `trace`.
    pub slicer: Option<&'a Slicer<'a>>,
    pub invert: bool,
    pub glitch: Time,
}

/// Which toggles begin and end an on-period. `None` where it runs past that end of the capture.
#[derive(Clone, Copy)]
struct Burst {
    first: Option<usize>,
    last: Option<usize>,
}

impl Pulses<'_> {
    pub fn count(&self) -> usize {
        self.trace.toggles.len()
    }

    pub fn time(&self, toggle: usize) -> Time {
        self.trace.toggles.at(toggle)
    }

    pub fn high_before(&self, toggle: usize) -> bool {
        self.trace.level_after(toggle) != self.invert
    }

    /// Where a toggle truly happened.
    fn range(&self, toggle: usize) -> Span {
        let (time, span) = (self.time(toggle), self.channel.span);
        let range = match self.slicer {
            None => Span::new(time - self.channel.resolution, time),
            Some(slicer) => {
                let before = toggle.checked_sub(1).map_or(span.start, |at| self.time(at));
                let after = if toggle + 1 < self.count() { self.time(toggle + 1) } else { span.end };
                slicer.edge_range(time, !self.trace.level_after(toggle), Span::new(before, after))
            }
        };
        range.widened(self.channel.time_error)
    }

    /// An edge that shows at one toggle and may be anywhere up to another.
    fn edge(&self, shown: usize, other: usize) -> Moment {
        Moment::seen(self.time(shown), self.range(shown).union(self.range(other)))
    }

    /// Runs of toggles that are less than `gap` apart. It leaps, so a fast clock costs little.
    fn clusters(&self, gap: Time) -> impl Iterator<Item = Range<usize>> {
        let mut start = 0;
        std::iter::from_fn(move || {
            let mut end = (start < self.count()).then_some(start + 1)?;
            loop {
                match self.trace.toggles.count_until(self.time(end - 1) + gap - Time::ps(1)) {
                    farther if farther > end => end = farther,
                    _ => return Some(std::mem::replace(&mut start, end)..end),
                }
            }
        })
    }

    /// Whether toggles that leave the level as it was add up to less than a pulse.
    fn is_glitch(&self, toggles: Range<usize>) -> bool {
        let mut away = Time::ZERO;
        toggles.step_by(2).all(|at| {
            away += self.time(at + 1) - self.time(at);
            away < self.glitch
        })
    }

    /// Whether toggles are a clock, and neither bounce nor crosstalk on a steady level.
    fn is_clock(&self, toggles: &Range<usize>) -> bool {
        let is_crosstalk = toggles.len().is_multiple_of(2) && self.is_glitch(toggles.clone());
        toggles.len() >= CLOCK_TOGGLES
            && self.time(toggles.end - 1) - self.time(toggles.start) >= CLOCK_LENGTH
            && !is_crosstalk
    }

    fn period(&self, on: Option<Moment>, off: Option<Moment>) -> Period {
        let span = self.channel.span;
        let on = on.unwrap_or(Moment::unseen(Unseen::BeforeStart, Bounds::at_most(span.start)));
        let off = off.unwrap_or(Moment::unseen(Unseen::AfterEnd, Bounds::at_least(span.end)));
        // Where an edge does not show, the period is as short as its bounds allow.
        let start = on.time.unwrap_or(on.bounds.nearest(span.end));
        let end = off.time.unwrap_or(off.bounds.nearest(span.start));
        Stretch { on, off, span: Span::new(start, end) }.into()
    }

    fn track(&self, periods: Vec<Period>) -> Track {
        Track { periods, driven: None, off_until: self.channel.span.end }
    }

    /// As a signal that switches once each way.
    pub fn steps(&self, remarks: &mut Remarks) -> Track {
        let (mut periods, mut on) = (Vec::new(), None);
        for cluster in self.clusters(self.glitch) {
            let (first, last) = (cluster.start, cluster.end - 1);
            let was_high = self.high_before(first);
            if cluster.len() % 2 == 1 {
                if cluster.len() > 1 {
                    remarks.add(BOUNCE, self.time(first));
                }
                match was_high {
                    true => periods.push(self.period(on.take(), Some(self.edge(first, last)))),
                    false => on = Some(self.edge(first, last)),
                }
            } else if self.is_glitch(cluster) {
                remarks.add(GLITCH, self.time(first));
            } else {
                remarks.add(
                    "chatters {at}, which counts as a pulse. If it is a PWM or a clock, check the mapping.",
                    self.time(first),
                );
                let (start, end) = (Some(self.edge(first, first)), Some(self.edge(last, last)));
                periods.push(if was_high {
                    self.period(std::mem::replace(&mut on, end), start)
                } else {
                    self.period(start, end)
                });
            }
        }
        if self.high_before(self.count()) {
            periods.push(self.period(on, None));
        }
        self.track(periods)
    }

    /// As a signal that is on while it toggles or is high. `supply_off` is for the start and the end of the capture.
    pub fn activity(
        &self,
        idle: Time,
        parks_high: Option<bool>,
        supply_off: [bool; 2],
        remarks: &mut Remarks,
    ) -> Track {
        let clusters: Vec<Range<usize>> = self.clusters(idle).collect();
        let is_clock = |toggles: &&Range<usize>| self.is_clock(toggles);
        let span = self.channel.span;
        let rest_before = |toggle: usize| {
            let start = toggle.checked_sub(1).map_or(span.start, |at| self.time(at));
            let end = if toggle < self.count() { self.time(toggle) } else { span.end };
            (end - start >= idle).then(|| self.high_before(toggle))
        };
        let rests: Vec<bool> =
            std::iter::once(0).chain(clusters.iter().map(|c| c.end)).filter_map(rest_before).collect();
        let periods_of = |bursts: Vec<Burst>, remarks: &mut Remarks| -> Vec<Period> {
            bursts.into_iter().filter_map(|burst| self.burst_period(burst, idle, supply_off, remarks)).collect()
        };
        if !parks_high.unwrap_or(rests.contains(&true) && clusters.iter().any(|c| is_clock(&c))) {
            return self.track(periods_of(self.bridged(&clusters), remarks));
        }
        remarks.add("rests high when its clock stops, so it counts as on only while it toggles.", span.start);
        let clock = |c: &Range<usize>| Burst { first: Some(c.start), last: Some(c.end - 1) };
        let periods = periods_of(clusters.iter().filter(is_clock).map(clock).collect(), remarks);
        // A line that never rests low is a receiver's idle level. One that does is being driven when it is high.
        let driven = rests.contains(&false).then(|| periods_of(self.bridged(&clusters), &mut Remarks::default()));
        if driven.is_none() && supply_off.contains(&true) {
            remarks.add("is high while the supply is off. That is harmless behind a receiver; at the pin it would feed the panel.", span.start);
        }
        Track { driven, ..self.track(periods) }
    }

    fn bridged(&self, clusters: &[Range<usize>]) -> Vec<Burst> {
        let (mut bursts, mut first) = (Vec::new(), None);
        for cluster in clusters {
            if !self.high_before(cluster.start) {
                first = Some(cluster.start);
            }
            if !self.high_before(cluster.end) {
                bursts.push(Burst { first, last: Some(cluster.end - 1) });
            }
        }
        if self.high_before(self.count()) {
            bursts.push(Burst { first, last: None });
        }
        bursts
    }

    fn burst_period(&self, burst: Burst, idle: Time, supply_off: [bool; 2], remarks: &mut Remarks) -> Option<Period> {
        if let Burst { first: Some(first), last: Some(last) } = burst {
            let brief = self.time(last) - self.time(first) < self.glitch;
            if brief || ((last - first) % 2 == 1 && self.is_glitch(first..last + 1)) {
                remarks.add(GLITCH, self.time(first));
                return None;
            }
        }
        let toggles = burst.first.unwrap_or(0)..burst.last.map_or(self.count(), |last| last + 1);
        let span = self.channel.span;
        // An edge so near an end of the capture that it may be only a pause is not seen.
        let mut end_of = |inward: Vec<usize>, border: Time, supply_off: bool| {
            let (moment, longest_pause) = self.burst_end(&inward, remarks);
            let quiet = (border - self.time(inward[0])).abs();
            if quiet >= idle || (supply_off && quiet > longest_pause * 2) { Ok(moment) } else { Err(moment.bounds) }
        };
        let on = burst.first.map(|_| {
            end_of(toggles.clone().take(TOGGLES_AT_AN_END).collect(), span.start, supply_off[0])
                .unwrap_or_else(|bounds| Moment::unseen(Unseen::BeforeStart, Bounds { low: None, ..bounds }))
        });
        let off = burst.last.map(|_| {
            end_of(toggles.clone().rev().take(TOGGLES_AT_AN_END).collect(), span.end, supply_off[1])
                .unwrap_or_else(|bounds| Moment::unseen(Unseen::AfterEnd, Bounds { high: None, ..bounds }))
        });
        Some(self.period(on, off))
    }

    /// The edge at one end of a burst, given its toggles from that end inward, and the longest pause near it.
    /// A stray pulse just outside a burst must not stretch it.
    fn burst_end(&self, inward: &[usize], remarks: &mut Remarks) -> (Moment, Time) {
        let mut lengths: Vec<Time> =
            inward.windows(2).map(|pair| (self.time(pair[1]) - self.time(pair[0])).abs()).collect();
        if inward.len() % 2 == 1 {
            // The innermost pulse lasts past an end of the capture.
            lengths.push(Time::LIMIT);
        }
        let widths = |from: usize| lengths.iter().skip(from).step_by(2).copied();
        let (mut outer, mut inner) = (0, 0);
        while let [width, pause, _, ..] = lengths[inner..] {
            let later_pause = widths(inner + 3).max().unwrap_or_default();
            let widest = |count: usize| widths(inner + 2).take(count).max().unwrap_or_default();
            // A PWM that fades in has narrow pulses too, but they grow by degrees.
            let narrow = width < self.glitch && (width * 4 < widest(8) || width * 500 < widest(usize::MAX));
            let apart = width < self.glitch && pause > CLOCK_LENGTH.max(later_pause * 4);
            if !narrow && !apart {
                break;
            }
            if narrow && pause >= self.glitch.max(later_pause + later_pause / 2) {
                remarks.add(GLITCH, self.time(inward[inner]));
                outer = inner + 2;
            } else if apart || inner == outer && later_pause < self.glitch {
                remarks.add(BOUNCE, self.time(inward[inner]));
            }
            inner += 2;
        }
        let (mut moment, pause) =
            (self.edge(inward[outer], inward[inner]), widths(inner + 1).max().unwrap_or_default());
        let single = self.share_of_single_samples(widths(inner));
        if single > MOSTLY {
            remarks.add(TOO_SLOW, self.time(inward[inner]));
        }
        let is_aliased_clock = single > 0.2 && pause < self.channel.resolution * 20;
        if single > MOSTLY || is_aliased_clock {
            // Samples meet such pulses only now and then, so the true edge may be some pauses farther out.
            let outward = if inward[0] < inward[inward.len() - 1] { -pause } else { pause };
            moment.bounds = moment.bounds.hull(moment.bounds + Bounds::exactly(outward * 2));
        }
        (moment, pause)
    }

    /// Pulses that show as one sample may be narrower still, so that others fall between samples.
    pub fn share_of_single_samples(&self, widths: impl Iterator<Item = Time>) -> f64 {
        let samples: Vec<f64> = widths.map(|width| width.ratio(self.channel.resolution)).collect();
        let single = samples.iter().filter(|samples| (0.5..1.5).contains(*samples)).count();
        if single < 4 { 0.0 } else { single as f64 / samples.len() as f64 }
    }
}
