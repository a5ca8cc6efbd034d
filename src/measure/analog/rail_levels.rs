//! What a rail's volts do during one on-period: its level, its peak, its dips and its ripple.

use super::excursions::{Beyond, Search};
use super::settled::Top;
use super::voltage::{Side, median};
use crate::measure::remarks::{Remark, Remarks};
use crate::panel::{Dip, RailVolts};
use crate::time::{Span, Time};
use crate::timeline::{Excursion, Quantity, Reading};

/// Datasheets count a rail as up above this share of its level.
const UP_ABOVE: f64 = 0.9;
const MOST_SLICES: usize = 2048;

/// One on-period, and what it is held against.
pub struct RailLevels<'a> {
    pub top: &'a Top<'a>,
    /// From its rise through 90 % to its fall through 90 %.
    pub up: Span,
    /// As `up`, without the ends of the ramps.
    pub steady: Option<Span>,
    pub limits: RailVolts,
    /// Takes the place of the 90 % rule.
    pub dip_rule: Option<Dip>,
    /// -1 for a negative rail, whose trace is turned over.
    pub sign: f64,
    pub glitch: Time,
}

impl RailLevels<'_> {
    fn search(&self) -> Search<'_> {
        Search { voltage: self.top.voltage, noise: self.top.noise, step: self.top.step, glitch: self.glitch }
    }

    /// Its settled level, each stretch outside its limits, and its peak.
    pub fn readings(&self) -> Vec<Reading> {
        let Top { voltage, noise, level, step, .. } = *self.top;
        // What a whole slice stays above or below is no noise.
        let slices = self.steady.map(|steady| voltage.slices(steady, self.glitch, MOST_SLICES)).unwrap_or_default();
        let lowest_held = slices.iter().map(|(_, high)| *high).fold(level, f64::min);
        // The dip rule judges all that goes below its level.
        let dips: Vec<Span> = self.dip_rule.iter().flat_map(|rule| self.below(*rule)).map(|dip| dip.span).collect();
        let lowest_held = if dips.is_empty() { lowest_held } else { level };
        let highest_held = slices.iter().map(|(low, _)| *low).fold(level, f64::max);
        let peak = voltage.extremes(self.top.samples.clone()).map_or(level, |(_, highest)| highest);
        let highest_peak = voltage.detected_peak().unwrap_or(peak);
        let mut readings = vec![
            Reading::within(Quantity::Level, level, lowest_held - step / 2.0, highest_held + step / 2.0),
            Reading::within(Quantity::Peak, peak, peak - noise.margin() - step / 2.0, highest_peak + step / 2.0),
        ];

        let RailVolts { min, max, .. } = self.limits;
        let (nearest_zero, farthest) = if self.sign < 0.0 { (max, min) } else { (min, max) };
        // A ramp has to pass through the volts below its range, but never through those above it.
        let too_low = self.steady.zip(nearest_zero).map(|(steady, limit)| (steady, Side::Below(limit * self.sign)));
        let too_high = farthest.map(|limit| (self.top.span(), Side::Above(limit * self.sign)));
        for (span, side) in [too_low, too_high].into_iter().flatten() {
            let found = self.search().beyond(span, side, level);
            readings.extend(
                found
                    .iter()
                    .filter(|beyond| !dips.iter().any(|dip| is_same_dip(*dip, beyond.span)))
                    .map(|beyond| beyond.reading(Quantity::Level)),
            );
        }
        readings.into_iter().map(|reading| self.at_the_pin(reading)).collect()
    }

    /// With the rail's own sign, and widened by what may be the probe's offset.
    fn at_the_pin(&self, reading: Reading) -> Reading {
        let offset = self.top.noise.offset;
        let ends = [reading.low - offset.max(0.0), reading.high - offset.min(0.0)].map(|volts| volts * self.sign);
        Reading { value: reading.value * self.sign, low: ends[0].min(ends[1]), high: ends[0].max(ends[1]), ..reading }
    }

    /// Where it goes below the level at which the dip rule begins, and comes back.
    fn below(&self, rule: Dip) -> Vec<Beyond> {
        let mut found = self.search().beyond(self.up, Side::Below(rule.below.abs()), self.top.level);
        // A ramp passes through that level too, if it lies above 90 %.
        let is_ramp = |beyond: &Beyond| {
            self.steady.is_none_or(|steady| !steady.overlaps(beyond.span)) && beyond.deepest > UP_ABOVE * self.top.level
        };
        found.retain(|beyond| !is_ramp(beyond));
        found
    }

    /// The dips that break the panel's rule, or may.
    fn breaches(&self, rule: Dip) -> Vec<Excursion> {
        let (below, floor) = (Side::Below(rule.below.abs()), Side::Below(rule.floor.abs()));
        let mut breaches = Vec::new();
        for dip in self.below(rule) {
            let past_floor = self.search().beyond(dip.span, floor, self.top.level);
            let is_long = dip.span.length() > rule.max;
            if is_long || !past_floor.is_empty() || floor.holds(dip.held - dip.doubt) {
                let is_sure = (is_long && dip.is_surely(below)) || past_floor.iter().any(|deep| deep.is_surely(floor));
                let deepest = past_floor.iter().map(|deep| deep.deepest).fold(dip.deepest, f64::min);
                breaches.push(Excursion { span: dip.span, volts: deepest * self.sign, is_sure });
            }
        }
        breaches
    }

    /// Where it falls below 90 % and comes back. With a dip rule, where it breaks that.
    pub fn dips(&self, remarks: &mut Remarks) -> Vec<Excursion> {
        if let Some(rule) = self.dip_rule {
            return self.breaches(rule);
        }
        // A sag can last longer than the level that it sags from, and is then the settled one.
        let Top { voltage, level, beside: [first_level, _], .. } = *self.top;
        let level = level.max(first_level);
        let side = Side::Below(UP_ABOVE * level);
        let is_up = voltage.first(voltage.samples_in(self.up), side.opposite(self.top.noise.margin()));
        let up = Span::new(is_up.map_or(self.up.start, |index| voltage.time(index)), self.up.end);
        let mut dips = Vec::new();
        // The fall itself passes 90 % of a higher level early.
        let is_fall = |beyond: &Beyond| {
            self.steady.is_some_and(|steady| beyond.span.start >= steady.end) && level > self.top.level
        };
        for beyond in self.search().beyond(up, side, level).into_iter().filter(|beyond| !is_fall(beyond)) {
            remarks.add_at(Remark::DipsWhileOn, beyond.span.start);
            dips.push(Excursion {
                span: beyond.span,
                volts: beyond.deepest * self.sign,
                is_sure: beyond.is_surely(side),
            });
        }
        dips
    }

    pub fn remark_on_ripple(&self, remarks: &mut Remarks) {
        let (Some(steady), Some(limit_volts)) = (self.steady, self.limits.ripple) else { return };
        let slices = self.top.voltage.slices(steady, self.glitch, MOST_SLICES);
        if median(slices.iter().map(|(low, high)| high - low)) > limit_volts + self.top.step {
            remarks.add(Remark::Ripple { limit_volts });
        }
    }
}

/// Whether a stretch below the rail's minimum is this dip, and not a longer sag that holds it.
fn is_same_dip(dip: Span, below_minimum: Span) -> bool {
    dip.overlaps(below_minimum) && below_minimum.length() <= dip.length() * 2
}
