//! One signal over the whole capture, before it is cut into cycles.

use super::{Moment, Reading, Stretch};
use crate::time::{Span, Time};

pub const GLITCH: &str = "has a glitch {at}, which is passed over.";

#[derive(Debug, Clone)]
pub struct Period {
    pub stretch: Stretch,
    /// When it is switched off. A rail's tail may last much longer.
    pub held_until: Time,
    /// An analog rail's crossings, in the order of [`crate::panel::Panel::edges_of`].
    pub crossings: Vec<Moment>,
    pub readings: Vec<Reading>,
}

impl From<Stretch> for Period {
    fn from(stretch: Stretch) -> Self {
        Self { stretch, held_until: stretch.span.end, crossings: Vec::new(), readings: Vec::new() }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Track {
    /// In order, and apart.
    pub periods: Vec<Period>,
    /// For a clock that is held high at some times and low at others: whenever it is not low.
    pub driven: Option<Vec<Period>>,
    /// Until when it is known not to come on again after its last period.
    pub off_until: Time,
}

/// The periods that overlap `span`.
pub fn overlapping(periods: &[Period], span: Span) -> &[Period] {
    let first = periods.partition_point(|period| period.stretch.span.end < span.start);
    let end = periods.partition_point(|period| period.stretch.span.start <= span.end);
    &periods[first..end.max(first)]
}

/// The periods that are on, and not merely dying away, at the same time as `other`.
pub fn held_with<'p>(periods: &'p [Period], other: &Period) -> &'p [Period] {
    let first = periods.partition_point(|period| period.held_until < other.stretch.span.start);
    let end = periods.partition_point(|period| period.stretch.span.start <= other.held_until);
    &periods[first..end.max(first)]
}

/// Warnings about one signal. Those of one kind make one sentence, however many there are.
#[derive(Debug, Default)]
pub struct Remarks {
    kinds: Vec<(String, Vec<Time>, usize)>,
}

impl Remarks {
    const TIMES_LISTED: usize = 4;

    /// `what` follows the signal's name, and `{at}` in it stands for the times.
    pub fn add(&mut self, what: &str, time: Time) {
        let at = self.kinds.iter().position(|(other, ..)| other == what).unwrap_or_else(|| {
            self.kinds.push((what.to_owned(), Vec::new(), 0));
            self.kinds.len() - 1
        });
        let (_, times, count) = &mut self.kinds[at];
        *count += 1;
        if times.len() < Self::TIMES_LISTED {
            times.push(time);
        }
    }

    pub fn sentences(&self, signal: &str) -> impl Iterator<Item = String> {
        self.kinds.iter().map(move |(what, times, count)| {
            let listed: Vec<String> = times.iter().map(|time| time.round_to(Time::us(1)).to_string()).collect();
            let more =
                if *count > times.len() { format!(" and {} more times", count - times.len()) } else { String::new() };
            format!("{signal} {}", what.replace("{at}", &format!("at {}{more}", listed.join(", "))))
        })
    }
}
