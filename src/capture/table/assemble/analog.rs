//! What only all the rows tell about the analog columns: they may be logic levels, a peak detector's pairs, or counts.

use crate::capture::memory::OutOfMemory;
use crate::capture::recording::TimeAccuracy;
use crate::capture::trace::{
    AnalogBuilder, ChannelData, LogicBuilder, Times, TimesBuilder, Trace, is_known, peak_middles,
};

/// No signal of a panel is this high.
const IMPLAUSIBLE_VOLTS: f32 = 100.0;
/// A table made by hand may have a few whole volts up to this. A converter's counts are more, or higher.
const HIGHEST_WHOLE_VOLTS: f32 = 48.0;
const MOST_WHOLE_VOLTS: usize = 5;

/// Scripts write levels as `1.0` or `1.000e+00`.
pub fn has_only_levels(column: &AnalogBuilder) -> bool {
    column.values().all(|volts| volts == 0.0 || volts == 1.0 || !is_known(volts))
}

pub fn as_logic(column: &AnalogBuilder, times: &Times) -> Result<LogicBuilder, OutOfMemory> {
    let mut builder = LogicBuilder::default();
    for (row, volts) in column.values().enumerate() {
        builder.set(times.at(row), is_known(volts).then_some(volts == 1.0))?;
    }
    Ok(builder)
}

/// How many rows have the same values as the row before.
pub fn repeated_rows(columns: &[AnalogBuilder]) -> u64 {
    let mut columns: Vec<_> = columns.iter().map(|column| column.values().zip(column.values().skip(1))).collect();
    let mut repeats = 0;
    loop {
        let mut is_repeat = true;
        for pairs in &mut columns {
            let Some((before, after)) = pairs.next() else { return repeats };
            is_repeat &= before == after;
        }
        if columns.is_empty() {
            return 0;
        }
        repeats += u64::from(is_repeat);
    }
}

/// Whether every time stands exactly twice, for a peak detector's low and high.
pub fn are_peak_pairs(times: &Times, columns: &[AnalogBuilder]) -> bool {
    let is_pair = |pair: usize| {
        times.at(2 * pair) == times.at(2 * pair + 1) && (pair == 0 || times.at(2 * pair - 1) < times.at(2 * pair))
    };
    // A staircase has every time twice too, but each pair starts where the last one ended.
    let is_staircase = |column: &AnalogBuilder| pairs_from(column, 1).all(|(a, b)| a == b);
    times.len() >= 4 && (0..times.len() / 2).all(is_pair) && !columns.iter().all(is_staircase)
}

fn pairs_from(column: &AnalogBuilder, first: usize) -> impl Iterator<Item = (f32, f32)> {
    let mut values = column.values().skip(first);
    std::iter::from_fn(move || Some((values.next()?, values.next()?)))
}

/// Replaces `timing` with that of the pairs.
pub fn peak_signals(
    columns: &[AnalogBuilder],
    times: &Times,
    timing: &mut TimeAccuracy,
) -> Result<Vec<Option<ChannelData>>, OutOfMemory> {
    let mut pair_times = TimesBuilder::default();
    for pair in 0..times.len() / 2 {
        pair_times.push(times.at(2 * pair))?;
    }
    let times = pair_times.finish();
    let longest_step = (1..times.len()).map(|pair| times.at(pair) - times.at(pair - 1)).max();
    *timing = TimeAccuracy::of_peak_pairs(longest_step.unwrap_or(timing.resolution));
    columns.iter().map(|column| peak_middles(pairs_from(column, 0), &times)).collect()
}

/// For a column without a unit: whether its numbers are more likely millivolts or a converter's counts.
pub fn is_unlike_volts(signal: &ChannelData) -> bool {
    let Trace::Analog(trace) = &signal.trace else { return false };
    let highest = trace.peaks().map_or(0.0, |peaks| peaks.max.max(-peaks.min));
    let values = || (0..trace.sample_count()).map(|index| trace.sample(index));
    if highest > IMPLAUSIBLE_VOLTS {
        return true;
    }
    if highest.fract() != 0.0 || values().any(|volts| volts.fract() != 0.0) {
        return false;
    }
    let mut different = Vec::new();
    for volts in values() {
        if !different.contains(&volts) {
            different.push(volts);
        }
        if different.len() > MOST_WHOLE_VOLTS {
            return true;
        }
    }
    // A spreadsheet drops the leading zeros of a string of bits.
    let are_bits = different.contains(&11.0) && different.iter().all(|volts| [0.0, 1.0, 10.0, 11.0].contains(volts));
    highest > HIGHEST_WHOLE_VOLTS || are_bits
}
