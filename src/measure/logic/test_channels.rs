//! Simulated logic channels for unit tests.

use super::{Activity, Toggles};
use crate::capture::{Channel, DigitalTrace, Trace};
use crate::measure::remarks::Remarks;
use crate::measure::track::Track;
use crate::panel::Role;
use crate::time::{Span, Time};

/// One second of `is_high(ms)`, sampled every `sample_us`.
pub fn channel(sample_us: i64, mut is_high: impl FnMut(f64) -> bool) -> Channel {
    let levels: Vec<bool> = (0..1_000_000 / sample_us).map(|at| is_high((at * sample_us) as f64 / 1000.0)).collect();
    let changes = (1..levels.len()).filter(|at| levels[*at] != levels[at - 1]);
    let toggles = changes.map(|at| Time::us(at as i64 * sample_us)).collect();
    let trace = Trace::Digital(DigitalTrace { initial: levels[0], toggles });
    Channel {
        name: String::new(),
        source: 0,
        span: Span::new(Time::ZERO, Time::SECOND),
        resolution: Time::us(sample_us),
        time_error: Time::ZERO,
        gaps: Vec::new(),
        converter_range: None,
        is_ac_coupled: false,
        trace,
    }
}

pub fn toggles(channel: &Channel) -> Toggles<'_> {
    let Trace::Digital(trace) = &channel.trace else { unreachable!() };
    Toggles { channel, trace, input: None, invert: false, glitch: Time::us(100) }
}

pub fn activity(channel: &Channel, role: Role) -> Track {
    let activity = Activity { role, idle: Time::ms(25), parks_high: None, supply_off: [true; 2] };
    toggles(channel).activity(activity, &mut Remarks::default())
}

/// Each period's start and end in whole ms.
pub fn spans(track: &Track) -> Vec<[i64; 2]> {
    let ms = |time: Time| time.as_ms().round() as i64;
    track.periods.iter().map(|period| [ms(period.span().start), ms(period.span().end)]).collect()
}

/// On from 100 ms to 900 ms, but for `gap_ms` from 500 ms.
pub fn running(ms: f64, gap_ms: f64) -> bool {
    (100.0..900.0).contains(&ms) && !(500.0..500.0 + gap_ms).contains(&ms)
}
