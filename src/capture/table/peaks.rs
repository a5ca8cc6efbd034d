//! Peak-detect records, whose rows are the low and the high of each interval in turn.
//! Read as they stand, they would cross every threshold in between on each row.

use std::sync::Arc;

use crate::capture::recording::Timing;
use crate::capture::signal::{Signal, is_known};
use crate::capture::{Extremes, Times, Trace};

/// Whether every time stands exactly twice.
pub fn are_pairs(times: &Times, columns: &[Vec<f32>]) -> bool {
    let is_pair = |pair: usize| {
        times.at(2 * pair) == times.at(2 * pair + 1) && (pair == 0 || times.at(2 * pair - 1) < times.at(2 * pair))
    };
    // A staircase has every time twice too, but each pair starts where the last one ended.
    let is_staircase = |volts: &Vec<f32>| volts[1..].as_chunks::<2>().0.iter().all(|[a, b]| a == b);
    times.len() >= 4 && (0..times.len() / 2).all(is_pair) && !columns.iter().all(is_staircase)
}

pub fn middles(times: &Times, columns: &[Vec<f32>], timing: &mut Timing) -> Vec<Option<Signal>> {
    let times: Arc<Times> = Arc::new((0..times.len() / 2).map(|pair| times.at(2 * pair)).collect());
    let steps = times.iter(0..times.len()).zip(times.iter(1..times.len())).map(|(from, to)| to - from);
    let interval = steps.max().unwrap_or(timing.resolution);
    // The extremes were somewhere in the interval.
    *timing = Timing { time_error: interval / 2, ..Timing::sampled(interval) };
    let signal = |volts: &Vec<f32>| {
        let middles = volts
            .as_chunks::<2>()
            .0
            .iter()
            .map(|&[a, b]| if is_known(a) && is_known(b) { a.midpoint(b) } else { f32::NAN });
        let mut signal = Signal::analog(times.clone(), middles.collect())?;
        if let Trace::Analog(trace) = &mut signal.trace {
            let known: Vec<f32> = volts.iter().copied().filter(|volts| is_known(*volts)).collect();
            trace.detected_peaks = Some(Extremes::of(&known));
        }
        Some(signal)
    };
    columns.iter().map(signal).collect()
}
