//! What a reader makes of one file.

use super::error::Result;
use super::limits::{self, Exceeded};
use super::model::Channel;
use super::rate::period_of;
use super::trace::{ChannelData, Times, Trace};
use super::warning::{SegmentKind, Warnings};
use super::wording::printable;
use crate::time::{Span, Time};

/// The resolution of a list of changes whose sample rate nobody gives.
const ASSUMED_RESOLUTION: Time = Time::us(1);

/// How well a channel's times are known. [`Channel`] describes the fields.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TimeAccuracy {
    pub resolution: Time,
    pub time_error: Time,
}

impl TimeAccuracy {
    pub fn sampled(period: Time) -> Self {
        Self { resolution: period.max(Time::ps(1)), time_error: Time::ZERO }
    }

    /// For a peak detector, whose low and high were somewhere in each interval.
    pub fn of_peak_pairs(interval: Time) -> Self {
        Self { time_error: interval / 2, ..Self::sampled(interval) }
    }

    /// A simulator takes short steps where a voltage bends, and its voltages run straight between the points. So its
    /// long steps hide nothing, and the usual step counts.
    pub fn of_simulation(times: &Times) -> Self {
        const STEPS_LOOKED_AT: usize = 1_000;
        let indices = (1..times.len()).step_by(times.len() / STEPS_LOOKED_AT + 1);
        let mut steps: Vec<Time> = indices.map(|index| times.at(index) - times.at(index - 1)).collect();
        steps.sort_unstable();
        Self::sampled(steps.get(steps.len() / 2).copied().unwrap_or_default())
    }

    /// For a list of changes. `last_digit` is the time that the last printed digit stands for.
    pub fn of_changes(rate: Option<f64>, last_digit: Time) -> Self {
        let period = rate.map(period_of);
        let is_exact = period.is_some_and(|period| period.floor_to(last_digit) == period);
        let time_error = if is_exact { Time::ZERO } else { last_digit / 2 };
        Self { time_error, ..Self::sampled(period.unwrap_or(ASSUMED_RESOLUTION).max(last_digit)) }
    }
}

#[derive(Default)]
pub struct FileChannels {
    /// For people, such as "Saleae Logic 2 CSV".
    pub format: String,
    /// Most files have one.
    pub segments: Vec<Segment>,
    pub segment_kind: SegmentKind,
    pub warnings: Warnings,
    /// For wall-clock stamps, the picoseconds since 1970 at time zero.
    pub epoch: Option<i128>,
    /// The file ends before its header says that it should.
    pub is_cut_off: bool,
    /// The channels of all segments so far.
    traces: usize,
}

impl FileChannels {
    pub fn new(format: impl Into<String>) -> Self {
        Self { format: format.into(), ..Self::default() }
    }

    pub fn push(&mut self, segment: Segment) -> Result<()> {
        let channels = segment.channels.len() + segment.without_values.len();
        limits::check_channels(channels)?;
        self.traces += channels;
        if self.segments.len() == limits::SEGMENTS || self.traces > limits::TRACES {
            return Err(Exceeded::Segments.into());
        }
        self.segments.push(segment);
        Ok(())
    }

    pub fn channels(&self) -> impl Iterator<Item = &Channel> {
        self.segments.iter().flat_map(|segment| &segment.channels)
    }

    pub fn has_analog_channel(&self) -> bool {
        self.channels().any(|channel| matches!(channel.trace, Trace::Analog(_)))
    }
}

/// The channels of one trigger, on one time axis.
#[derive(Default)]
pub struct Segment {
    /// It holds the span of every channel, and may be longer.
    pub span: Option<Span>,
    pub channels: Vec<Channel>,
    /// The names of channels that never had a known value.
    pub without_values: Vec<String>,
}

impl Segment {
    pub fn over(span: Span) -> Self {
        Self { span: Some(span), ..Self::default() }
    }

    /// A channel with an empty name gets the name of the file.
    pub fn add(&mut self, name: &str, signal: Option<ChannelData>, timing: TimeAccuracy) {
        let name = printable(name);
        let Some(ChannelData { span, gaps, trace, converter_range, is_ac_coupled }) = signal else {
            self.without_values.push(name);
            return;
        };
        self.span = Some(self.span.map_or(span, |known| known.union(span)));
        let TimeAccuracy { resolution, time_error } = timing;
        let channel =
            Channel { name, source: 0, span, resolution, time_error, gaps, converter_range, is_ac_coupled, trace };
        self.channels.push(channel);
    }
}
