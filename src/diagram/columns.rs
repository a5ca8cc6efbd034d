//! A channel reduced to what columns of pixels can show, at a cost that follows the columns and not the samples.

use crate::capture::{AnalogTrace, Channel, Trace};
use crate::time::Time;

/// A line through a channel, as times and volts, or 0 and 1 for logic. `borders` are the times between
/// columns, in order. A column's lowest and highest values are both on the line, so no glitch is lost.
pub fn trace_outline(channel: &Channel, borders: &[Time]) -> Vec<(Time, f32)> {
    let mut borders: Vec<Time> =
        borders.iter().map(|time| (*time).clamp(channel.span.start, channel.span.end)).collect();
    borders.dedup();
    let [first, .., last] = borders[..] else { return Vec::new() };
    let mut line = Vec::with_capacity(2 * borders.len());
    match &channel.trace {
        Trace::Digital(trace) => {
            let level = |count| f32::from(trace.level_after(count));
            let mut passed = trace.toggles.count_until(first);
            line.push((first, level(passed)));
            for &end in &borders[1..] {
                if passed == trace.toggles.len() || trace.toggles.at(passed) > end {
                    continue;
                }
                let (time, count) = (trace.toggles.at(passed), trace.toggles.count_until(end));
                line.extend([(time, level(passed)), (time, level(passed + 1))]);
                if (count - passed).is_multiple_of(2) {
                    line.extend([
                        (trace.toggles.at(count - 1), level(count + 1)),
                        (trace.toggles.at(count - 1), level(count)),
                    ]);
                }
                passed = count;
            }
            line.push((last, level(passed)));
        }
        Trace::Analog(trace) => {
            let mut passed = trace.times().count_until(first);
            line.push((first, trace.volts_at(first)));
            for &end in &borders[1..] {
                let exact = trace.times().count_until(end);
                let count = if end == last { exact } else { AnalogTrace::round_border(exact, exact - passed) };
                match trace.extremes(passed..count) {
                    Some(extremes) if count - passed > 2 => {
                        // Going on from the nearer extreme needs no sample, and those are far apart in memory.
                        let rising = line.last().is_some_and(|(_, before)| 2.0 * before <= extremes.min + extremes.max);
                        let (a, b) = if rising { (extremes.min, extremes.max) } else { (extremes.max, extremes.min) };
                        line.extend([(trace.times().at(passed), a), (trace.times().at(count - 1), b)]);
                    }
                    _ => line.extend((passed..count).map(|at| (trace.times().at(at), trace.sample(at)))),
                }
                passed = count;
            }
            line.push((last, trace.volts_at(last)));
        }
    }
    line
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::capture::DigitalTrace;
    use crate::time::Span;

    #[test]
    fn a_glitch_of_one_sample_shows_when_zoomed_out() {
        let mut volts = vec![0.0; 100_000];
        volts[54_321] = 1.0;
        let analog = AnalogTrace::new(Arc::new((0..100_000).map(Time::us).collect()), volts);
        let digital = DigitalTrace { initial: false, toggles: [54_321, 54_322].map(Time::us).into_iter().collect() };
        for trace in [Trace::Analog(analog), Trace::Digital(digital)] {
            let (span, resolution) = (Span::new(Time::ZERO, Time::us(99_999)), Time::us(1));
            let channel = Channel {
                name: "x".into(),
                source: 0,
                span,
                resolution,
                time_error: Time::ZERO,
                gaps: vec![],
                converter_range: None,
                is_ac_coupled: false,
                trace,
            };
            let line = trace_outline(&channel, &(0..=10).map(|at| Time::ms(10 * at)).collect::<Vec<_>>());
            assert!(line.len() < 30 && line.iter().any(|(_, value)| *value == 1.0));
        }
    }
}
