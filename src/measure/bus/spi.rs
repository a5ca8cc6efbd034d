//! Decodes the commands on 4-wire SPI, in mode 0 or 3.
//!
//! A command is a byte that is clocked in while chip select and D/C are both low. Only those stretches are read, so
//! the pixels between them cost nothing. A stretch that does not hold whole, clear bytes is never guessed at.

use std::ops::Range;

use crate::capture::{Channel, DigitalTrace, Trace};
use crate::time::{Span, Time};
use crate::timeline::Moment;

const BITS_IN_A_BYTE: usize = 8;
/// A clock period that shows as fewer samples than this is near enough to the sample rate for bits to be lost.
/// Three samples in a period are enough, and show as three.
const FEWEST_SAMPLES_IN_A_PERIOD: f64 = 2.5;
/// A clock makes this many rising edges when it is set up or powered. The panel drops them with the unfinished byte.
const STRAY_EDGES: usize = 2;
/// If more than one stretch in this many is unclear, even the clear ones may be an alias of something else.
const UNCLEAR_ONE_IN: usize = 5;
/// The sample period is checked against this many of the clock's toggles, where they are at most so many samples apart.
const TOGGLES_CHECKED: usize = 4096;
const MOST_SAMPLES_APART: f64 = 64.0;
/// The share of a sample by which a file's rounded times may be off.
const ROUNDING: f64 = 0.05;

#[derive(Clone, Copy)]
pub struct Wire<'a> {
    pub channel: &'a Channel,
    pub trace: &'a DigitalTrace,
    pub invert: bool,
}

pub struct Bus<'a> {
    pub clock: Wire<'a>,
    pub data: Wire<'a>,
    pub dc: Wire<'a>,
    /// Without it, the panel is taken to be selected all the time.
    pub select: Option<Wire<'a>>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Decoded {
    /// Each command's byte, and the clock edge of its last bit. In order.
    pub commands: Vec<(u8, Moment)>,
    /// Where a command may hide. In order.
    pub unclear: Vec<Span>,
    /// The bus is sampled too slowly to trust any of it. There are then no commands.
    pub is_too_slow: bool,
}

impl Wire<'_> {
    fn is_high_after(self, toggles: usize) -> bool {
        self.trace.level_after(toggles) != self.invert
    }

    fn is_high_at(self, time: Time) -> bool {
        self.is_high_after(self.trace.toggles.count_until(time))
    }

    /// The parts of `span` in which it is low, in order.
    fn lows_in(self, span: Span) -> impl Iterator<Item = Span> {
        let toggles = &self.trace.toggles;
        let (first, last) = (toggles.count_until(span.start), toggles.count_until(span.end));
        (first..=last).filter(move |count| !self.is_high_after(*count)).map(move |count| {
            let start = if count == first { span.start } else { toggles.at(count - 1) };
            Span::new(start, if count == last { span.end } else { toggles.at(count) })
        })
    }

    /// Whether it toggles in the same sample as `time`, so that the capture cannot tell which came first.
    fn toggles_at(self, time: Time, sample_period: Time) -> bool {
        let near = Span::new(time, time).widened(sample_period / 2);
        self.trace.toggles.count_until(near.end) != self.trace.toggles.count_until(near.start - Time::ps(1))
    }
}

fn greatest_common_divisor(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

/// What one stretch with chip select and D/C low holds.
enum Stretch {
    Empty,
    /// Fewer clock edges than any byte has.
    Stray,
    Commands(Vec<(u8, Moment)>),
    Unclear,
}

impl Bus<'_> {
    /// `listening` holds the times at which the panel reads the bus, in order. Each starts with no bits counted.
    pub fn decode(&self, listening: &[Span]) -> Decoded {
        let recorded = self.wires().fold(self.clock.channel.span, |common, wire| {
            Span::new(common.start.max(wire.channel.span.start), common.end.min(wire.channel.span.end))
        });
        let mut decoded = Decoded::default();
        let sample_period = self.sample_period();
        let (mut clear, mut doubtful) = (0, 0);
        for span in listening.iter().filter(|span| span.overlaps(recorded)) {
            let span = Span::new(span.start.max(recorded.start), span.end.min(recorded.end));
            for dc_low in self.dc.lows_in(span) {
                let selected: Vec<Span> = self.select.map_or(vec![dc_low], |select| select.lows_in(dc_low).collect());
                for stretch in selected {
                    match self.read(stretch, recorded, sample_period) {
                        Stretch::Empty => {}
                        // At the start of a listening time, this is the board coming up.
                        Stretch::Stray if stretch.start == span.start => {}
                        Stretch::Stray => doubtful += 1,
                        Stretch::Commands(commands) => {
                            clear += 1;
                            decoded.commands.extend(commands);
                        }
                        Stretch::Unclear => {
                            doubtful += 1;
                            decoded.unclear.push(stretch);
                        }
                    }
                }
            }
        }
        if doubtful * UNCLEAR_ONE_IN > clear + doubtful {
            return Decoded { is_too_slow: true, ..Decoded::default() };
        }
        decoded.unclear.extend(self.wires().flat_map(|wire| wire.channel.gaps.iter().copied()));
        decoded.unclear.sort_by_key(|span| span.start);
        decoded
    }

    /// A list of changes often states no sample rate, and its channels then have an assumed one that is far too slow for
    /// a bus. If the clock does not fit that rate, the largest step that the times of all wires share takes its place.
    fn sample_period(&self) -> Time {
        let Channel { resolution, time_error, trace, .. } = self.clock.channel;
        let first_toggles = |wire: Wire| -> Vec<Time> {
            wire.trace.toggles.iter(0..wire.trace.toggles.len().min(TOGGLES_CHECKED)).collect()
        };
        let clock = first_toggles(self.clock);
        let fits = |pair: &[Time]| {
            let samples = (pair[1] - pair[0]).ratio(*resolution);
            let may_be_off_by = ROUNDING + (*time_error * 2).ratio(*resolution);
            samples > MOST_SAMPLES_APART || (samples - samples.round().max(1.0)).abs() <= may_be_off_by
        };
        if matches!(trace, Trace::Analog(_)) || clock.windows(2).all(fits) {
            return *resolution;
        }
        let since_first = self.wires().flat_map(first_toggles).map(|time| (time - clock[0]).abs().as_ps());
        Time::ps(since_first.fold(0, greatest_common_divisor))
    }

    fn wires(&self) -> impl Iterator<Item = Wire<'_>> {
        [Some(self.clock), Some(self.data), Some(self.dc), self.select].into_iter().flatten()
    }

    /// The clock's toggles in `span`, from its first rise. Every second one of them is a rise.
    fn toggles_from_first_rise(&self, span: Span) -> Range<usize> {
        let toggles = &self.clock.trace.toggles;
        let first = toggles.count_until(span.start);
        let starts_high = self.clock.is_high_after(first);
        first + usize::from(starts_high)..toggles.count_until(span.end)
    }

    fn read(&self, stretch: Span, recorded: Span, sample_period: Time) -> Stretch {
        let toggles = &self.clock.trace.toggles;
        let mut rises: Vec<Time> = self.toggles_from_first_rise(stretch).step_by(2).map(|at| toggles.at(at)).collect();
        let spare = rises.len() % BITS_IN_A_BYTE;
        if rises.is_empty() {
            return Stretch::Empty;
        } else if rises.len() <= STRAY_EDGES {
            return Stretch::Stray;
        } else if stretch.end == recorded.end {
            // The record ends inside a byte.
            rises.truncate(rises.len() - spare);
        } else if spare > 0 {
            return Stretch::Unclear;
        }
        let Channel { resolution, time_error, .. } = *self.clock.channel;
        let is_too_fast = |pair: &[Time]| (pair[1] - pair[0]).ratio(sample_period) < FEWEST_SAMPLES_IN_A_PERIOD;
        if rises.windows(2).any(is_too_fast) || rises.iter().any(|rise| self.data.toggles_at(*rise, sample_period)) {
            return Stretch::Unclear;
        }
        let command = |bits: &[Time]| {
            let code = bits.iter().fold(0, |byte, rise| byte << 1 | u8::from(self.data.is_high_at(*rise)));
            let last = bits[BITS_IN_A_BYTE - 1];
            (code, Moment::seen(last, Span::new(last - resolution, last).widened(time_error)))
        };
        Stretch::Commands(rises.chunks_exact(BITS_IN_A_BYTE).map(command).collect())
    }
}
