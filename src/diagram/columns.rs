//! A channel reduced to what columns of pixels can show. The cost depends on the number of columns, not of samples.

use crate::capture::{AnalogTrace, Channel, DigitalTrace, Trace};
use crate::time::Time;

/// A line through a channel, as times and volts, or 0 and 1 for logic. `borders` are the times between
/// columns, in order. A column's lowest and highest values are both on the line, so no glitch is lost.
pub fn trace_outline(channel: &Channel, borders: &[Time]) -> Vec<(Time, f32)> {
    let mut borders: Vec<Time> =
        borders.iter().map(|time| (*time).clamp(channel.span.start, channel.span.end)).collect();
    borders.dedup();
    match &channel.trace {
        Trace::Digital(trace) => digital_outline(trace, &borders),
        Trace::Analog(trace) => analog_outline(trace, &borders),
    }
}

fn digital_outline(trace: &DigitalTrace, borders: &[Time]) -> Vec<(Time, f32)> {
    let [first, .., last] = *borders else { return Vec::new() };
    let level_after = |toggles| f32::from(trace.level_after(toggles));
    // How many toggles lie before the column.
    let mut before = trace.toggles.count_until(first);
    let mut line = Vec::with_capacity(2 * borders.len());
    line.push((first, level_after(before)));
    for &end in &borders[1..] {
        if before == trace.toggles.len() || trace.toggles.at(before) > end {
            continue;
        }
        let first_toggle = trace.toggles.at(before);
        line.extend([(first_toggle, level_after(before)), (first_toggle, level_after(before + 1))]);
        let until_end = trace.toggles.count_until(end);
        // After an even number of toggles the level is as it was, so the last toggle is drawn too.
        if (until_end - before).is_multiple_of(2) {
            let last_toggle = trace.toggles.at(until_end - 1);
            line.extend([(last_toggle, level_after(until_end - 1)), (last_toggle, level_after(until_end))]);
        }
        before = until_end;
    }
    line.push((last, level_after(before)));
    line
}

fn analog_outline(trace: &AnalogTrace, borders: &[Time]) -> Vec<(Time, f32)> {
    let [first, .., last] = *borders else { return Vec::new() };
    // The column's first sample.
    let mut start = trace.times().count_until(first);
    let mut line = Vec::with_capacity(2 * borders.len());
    line.push((first, trace.volts_at(first)));
    for &border in &borders[1..] {
        let exact = trace.times().count_until(border);
        let end = if border == last { exact } else { AnalogTrace::round_border(exact, exact - start) };
        match trace.extremes(start..end) {
            Some(extremes) if end - start > 2 => {
                // The extreme that is nearer to the line so far is drawn first. Finding out which one really came
                // first would mean reading the samples, which is slow.
                let is_rising = line.last().is_some_and(|(_, volts)| 2.0 * volts <= extremes.min + extremes.max);
                let (from, to) = if is_rising { (extremes.min, extremes.max) } else { (extremes.max, extremes.min) };
                line.extend([(trace.times().at(start), from), (trace.times().at(end - 1), to)]);
            }
            _ => line.extend((start..end).map(|at| (trace.times().at(at), trace.sample(at)))),
        }
        start = end;
    }
    line.push((last, trace.volts_at(last)));
    line
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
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
