//! Turns limits in frames or clocks into times.
//!
//! A plan has a video mode, which gives the exact time. A capture does not show the mode, so there a minimum is timed
//! by the slowest video that the panel allows, and a maximum by the fastest.

use std::sync::Arc;

use super::{Basis, Definition, Figures, Limit, Limits, Mode, Panel, Video};
use crate::time::Time;

const HZ_IN_A_MHZ: f64 = 1e6;

/// The range of a frequency, in hertz.
#[derive(Debug, Clone, Copy)]
struct Rate {
    slowest: f64,
    fastest: f64,
}

impl Rate {
    /// The range that holds all of these. `None` if there are none.
    fn covering(rates: impl IntoIterator<Item = f64>) -> Option<Self> {
        let known = rates.into_iter().filter(|hertz| *hertz > 0.0 && hertz.is_finite());
        known
            .map(|hertz| Self { slowest: hertz, fastest: hertz })
            .reduce(|a, b| Self { slowest: a.slowest.min(b.slowest), fastest: a.fastest.max(b.fastest) })
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct VideoRates {
    frame: Option<Rate>,
    clock: Option<Rate>,
}

impl VideoRates {
    /// The rates of this mode, or with no mode, all that the panel allows.
    pub(super) fn of(definition: &Definition, mode: Option<Mode>) -> Self {
        let video = definition.video.clone().unwrap_or_default();
        let clock_of = |mode: Mode| mode.clock_mhz() * HZ_IN_A_MHZ / f64::from(video.pixels_per_count());
        if let Some(mode) = mode {
            return Self { frame: Rate::covering([mode.frame_hz()]), clock: Rate::covering([clock_of(mode)]) };
        }
        let usual = definition.default_mode();
        let clocks = video.clock_mhz.all().into_iter().flatten().map(|mhz| mhz * HZ_IN_A_MHZ);
        Self {
            frame: Rate::covering(frame_rates(&video).into_iter().flatten().chain(usual.map(Mode::frame_hz))),
            clock: Rate::covering(clocks.chain(usual.map(clock_of))),
        }
    }

    /// Whether a limit has a time: it is one, or the rate that it needs is known.
    pub(super) fn can_time(self, limit: Limit) -> bool {
        !limit.is_counted() || self.count_and_rate(limit).is_some()
    }

    fn count_and_rate(self, limit: Limit) -> Option<(u32, Rate)> {
        match limit.basis {
            Basis::Frames(count) => Some((count, self.frame?)),
            Basis::Clocks(count) => Some((count, self.clock?)),
            Basis::Time | Basis::Order => None,
        }
    }

    /// Fills in the times, rounded to the safe side.
    pub(super) fn timed(self, limits: Limits) -> Limits {
        let seconds = |count: u32, hertz: f64| Time::from_secs(f64::from(count) / hertz).unwrap_or(Time::LIMIT);
        let minimum = |limit: Limit| match self.count_and_rate(limit) {
            Some((count, rate)) => Limit { time: seconds(count, rate.slowest).ceil_to(Time::ns(1)), ..limit },
            None => limit,
        };
        let maximum = |limit: Limit| match self.count_and_rate(limit) {
            Some((count, rate)) => Limit { time: seconds(count, rate.fastest).floor_to(Time::ns(1)), ..limit },
            None => limit,
        };
        Limits { min: limits.min.map(minimum), max: limits.max.map(maximum) }
    }

    pub(super) fn apply(self, definition: &mut Definition) {
        let of_rows = definition.parameters.iter_mut().map(|row| (&mut row.min, &mut row.max));
        let of_sums = definition.sums.iter_mut().map(|sum| (&mut sum.min, &mut sum.max));
        for (min, max) in of_rows.chain(of_sums) {
            Limits { min: *min, max: *max } = self.timed(Limits { min: *min, max: *max });
        }
    }
}

/// The table's frame rates. Where it prints no lowest or highest one, the clock and the totals give it.
fn frame_rates(video: &Video) -> [Option<f64>; 3] {
    let least = |figures: Figures| figures.min.or(figures.typ);
    let most = |figures: Figures| figures.max.or(figures.typ);
    let rate = |mhz: Option<f64>, across: Option<f64>, down: Option<f64>| Some(mhz? * HZ_IN_A_MHZ / (across? * down?));
    let slowest = rate(least(video.clock_mhz), most(video.htotal), most(video.vtotal));
    let fastest = rate(most(video.clock_mhz), least(video.htotal), least(video.vtotal));
    [video.frame_hz.min.or(slowest), video.frame_hz.typ, video.frame_hz.max.or(fastest)]
}

impl Panel {
    pub fn has_counted_limits(&self) -> bool {
        self.all_limits().any(Limit::is_counted)
    }

    /// This panel with its frames and clocks timed for any video that it allows. A new panel is timed so already.
    pub fn timed_for_captures(self: &Arc<Self>) -> Arc<Self> {
        if self.has_counted_limits() { Arc::new(self.timed_for(None)) } else { self.clone() }
    }

    /// This panel with its frames and clocks timed by a mode, or with none, for captures.
    pub fn timed_for(&self, mode: Option<Mode>) -> Self {
        let rates = VideoRates::of(self, mode);
        let mut panel = self.clone();
        rates.apply(&mut panel.definition);
        for total in &mut panel.totals {
            total.limits = rates.timed(total.limits);
        }
        panel
    }
}
