//! A logic or activity signal on an analog channel, read as a logic input would read it.

use super::voltage::{SURE, Side, Voltage, quantile};
use super::{Quantity, Reading};
use crate::capture::DigitalTrace;
use crate::panel::LogicLevels;
use crate::time::{Span, Time};

pub struct Slicer<'a> {
    voltage: Voltage<'a>,
    limits: LogicLevels,
    base: f64,
    pub top: f64,
    /// It has two levels.
    swings: bool,
    /// A lower steady level is low.
    least_high: f64,
}

impl<'a> Slicer<'a> {
    /// A trace that stays below `least_high` volts is low throughout, whatever it picks up.
    pub fn new(voltage: Voltage<'a>, limits: LogicLevels, least_high: f64) -> Self {
        let all = 0..voltage.len();
        let span = voltage.span_of(&all);
        let noise = voltage.noise(all.clone());
        let slices = voltage.slices(span, span.length() / 2048, 2048);
        // All but the few most extreme slices, so that one spike does not set the swing.
        let mut floor = quantile(&mut slices.iter().map(|slice| slice.0).collect::<Vec<_>>(), 0.002);
        let mut ceiling = quantile(&mut slices.iter().map(|slice| slice.1).collect::<Vec<_>>(), 0.998);
        let has_swing = |floor: f64, ceiling: f64| ceiling > least_high && floor < 0.6 * ceiling;
        if !has_swing(floor, ceiling) || ceiling - floor < 2.0 * SURE * noise {
            (floor, ceiling) = voltage.extremes(all.clone()).unwrap_or_default();
        }
        let middle = (floor.max(0.0) + ceiling) / 2.0;
        let base = level_on(voltage, span, Side::Below(middle)).unwrap_or(floor);
        let top = level_on(voltage, span, Side::Above(middle)).unwrap_or(ceiling);
        // A clock near the sample rate looks like noise, but its swing is far larger than any noise.
        let swings = has_swing(base, top) && top - base > (2.0 * noise).min(0.25);
        Self { voltage, limits, base, top: if swings { top } else { voltage.typical(span) }, swings, least_high }
    }

    fn at_share(&self, share: f64) -> f64 {
        let floor = self.base.max(0.0);
        floor + (self.top - floor) * share
    }

    pub fn toggles(&self) -> DigitalTrace {
        let voltage = self.voltage;
        if !self.swings {
            return DigitalTrace { initial: self.top > self.least_high, ..DigitalTrace::default() };
        }
        let middle = self.at_share(0.5);
        let initial = voltage.at(0) > middle;
        let (mut high, mut from) = (initial, 0);
        let toggles = std::iter::from_fn(|| {
            let (ahead, behind) = match high {
                true => (Side::Below(self.at_share(0.35)), Side::Above(middle)),
                false => (Side::Above(self.at_share(0.65)), Side::Below(middle)),
            };
            let past = voltage.first(from + 1..voltage.len(), ahead)?;
            let before = voltage.last(from..past, behind).unwrap_or(from);
            let share = (middle - voltage.at(before)) / (voltage.at(before + 1) - voltage.at(before));
            let step = voltage.time(before + 1) - voltage.time(before);
            (high, from) = (!high, past);
            Some(voltage.time(before) + step.scaled(if share.is_finite() { share.clamp(0.0, 1.0) } else { 0.5 }))
        });
        DigitalTrace { initial, toggles: toggles.collect() }
    }

    /// From where an input surely read the old level to where it surely reads the new, inside `between`.
    pub fn edge_range(&self, time: Time, rising: bool, between: Span) -> Span {
        let voltage = self.voltage;
        // The datasheet's thresholds count only where the trace does reach them.
        let low = self
            .limits
            .low_max
            .filter(|volts| *volts > self.at_share(0.1))
            .unwrap_or(f64::MAX)
            .min(self.at_share(0.35));
        let high = self
            .limits
            .high_min
            .filter(|volts| *volts < self.at_share(0.95))
            .unwrap_or(f64::MIN)
            .max(self.at_share(0.65));
        let (old, new) =
            if rising { (Side::Below(low), Side::Above(high)) } else { (Side::Above(high), Side::Below(low)) };
        let at = voltage.index(time);
        let start =
            voltage.last(voltage.index(between.start)..at + 1, old).map_or(between.start, |at| voltage.time(at));
        let end = voltage.first(at..voltage.index(between.end) + 2, new).map_or(between.end, |at| voltage.time(at));
        Span::new(start.min(time), end.max(time))
    }

    /// The high level during an on-period.
    pub fn high_in(&self, span: Span) -> Option<Reading> {
        let value = level_on(
            self.voltage,
            span,
            Side::Above(self.at_share(if self.swings { 0.5 } else { 0.0 }).min(self.top / 2.0)),
        )?;
        Some(Reading { quantity: Quantity::High, value, low: value, high: value })
    }

    /// The highest level that it holds during a stretch in which it is off.
    pub fn low_in(&self, span: Span, glitch: Time) -> Option<Reading> {
        let held = self.voltage.slices(span, glitch * 2, 1024).into_iter().map(|slice| slice.0).reduce(f64::max)?;
        let value = held.max(self.voltage.typical(span));
        (span.length() > glitch * 4).then_some(Reading { quantity: Quantity::Low, value, low: value, high: value })
    }
}

/// The median of the samples on one side of a level, looked for all along `span`.
fn level_on(voltage: Voltage, span: Span, side: Side) -> Option<f64> {
    const PLACES: usize = 512;
    let border = |at: usize| voltage.index(span.start + span.length().scaled(at as f64 / PLACES as f64));
    let mut found = Vec::new();
    for place in 0..PLACES {
        let samples = border(place)..border(place + 1) + 1;
        let Some(first) = voltage.first(samples.clone(), side) else { continue };
        // The middle of a pulse is clear of its edges and their ringing.
        let other = match side {
            Side::Above(level) => Side::Below(level),
            Side::Below(level) => Side::Above(level),
        };
        let end = voltage.first(first..samples.end, other).unwrap_or(samples.end);
        found.push(voltage.at((first + end - 1) / 2));
    }
    (!found.is_empty()).then(|| quantile(&mut found, 0.5))
}
