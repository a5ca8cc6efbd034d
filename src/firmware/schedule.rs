//! A driver's steps with a configuration's values put in: when each line switches, and each wait between.

use super::step::DriverStep;
use super::{Configuration, FixedWait, Line, Value};
use crate::panel::Direction;
use crate::time::{Span, Time};

/// How long the panel is drawn in use.
const IN_USE: Time = Time::ms(100);
/// How long the wait for HPD is drawn. It is the most that the eDP standard allows.
const USUAL_HPD_WAIT: Time = Time::ms(200);
/// Stands for a wait that has no upper limit. It is far longer than any limit of a panel.
const VERY_LONG: Time = Time::ms(3_600_000);

#[derive(Debug, Clone, PartialEq)]
pub struct Schedule {
    /// In order.
    pub switchings: Vec<Switching>,
    /// In order. The last one is the off time.
    pub pauses: Vec<Pause>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Switching {
    pub line: Line,
    pub direction: Direction,
    pub at: Time,
    /// How many pauses come before it.
    pub pauses_before: usize,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Pause {
    pub start: Time,
    /// As it is asked for.
    pub length: Time,
    /// The shortest and the longest that it can really take.
    pub range: Span,
    pub cause: WaitOrigin,
    /// The file does not decide how long it takes.
    pub is_open: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub enum WaitOrigin {
    /// Indexes into [`Configuration::values`]. Of several, the longest decides.
    Values(Vec<usize>),
    Driver(FixedWait),
    Hpd,
    RestOfPrepare,
    InUse,
}

impl Schedule {
    pub fn new(configuration: &Configuration) -> Self {
        let mut schedule = Self { switchings: Vec::new(), pauses: Vec::new() };
        let values_of = |wanted: &[_]| {
            let indexes = 0..configuration.values.len();
            indexes.filter(|at| wanted.contains(&configuration.values[*at].setting)).collect::<Vec<_>>()
        };
        for step in configuration.driver.steps(&configuration.wiring) {
            match step {
                DriverStep::Switch(line, direction) => {
                    let (at, pauses_before) = (schedule.period(), schedule.pauses.len());
                    schedule.switchings.push(Switching { line, direction, at, pauses_before });
                }
                DriverStep::Wait(setting) => {
                    for index in values_of(&[setting]) {
                        schedule.wait_for_longest(configuration, vec![index]);
                    }
                }
                DriverStep::WaitForLongest(settings) => schedule.wait_for_longest(configuration, values_of(&settings)),
                DriverStep::Fixed(wait) if wait.only_with.is_some_and(|line| !configuration.switches(line)) => {}
                DriverStep::Fixed(wait) => {
                    schedule.wait(wait.time, Span::new(wait.time, wait.time), WaitOrigin::Driver(wait), false)
                }
                DriverStep::WaitForHpd { most } => schedule.open_wait(USUAL_HPD_WAIT, most, WaitOrigin::Hpd),
                DriverStep::RestOfPrepare { most } => schedule.open_wait(Time::ZERO, most, WaitOrigin::RestOfPrepare),
                DriverStep::InUse => schedule.open_wait(IN_USE, VERY_LONG, WaitOrigin::InUse),
            }
        }
        schedule
    }

    /// From the first switching to the earliest that the next cycle can begin.
    pub fn period(&self) -> Time {
        self.pauses.last().map_or(Time::ZERO, |pause| pause.start + pause.length)
    }

    /// Each switching that the board makes and each wait that takes time, in order.
    pub fn in_words(&self, configuration: &Configuration) -> Vec<String> {
        let mut steps = Vec::new();
        for (at, pause) in self.pauses.iter().enumerate() {
            for own in self.switchings.iter().filter(|own| own.pauses_before == at && configuration.switches(own.line))
            {
                steps.push(format!("{} {}", own.line.in_words(), own.direction.word()));
            }
            let label = pause.label(configuration);
            match pause.cause {
                WaitOrigin::InUse | WaitOrigin::Hpd | WaitOrigin::RestOfPrepare => steps.push(format!("({label})")),
                _ if pause.is_open => steps.push(format!("wait at least {}: {label} is not known", pause.length)),
                _ if pause.length > Time::ZERO => steps.push(format!("wait {}: {label}", pause.length)),
                _ => {}
            }
        }
        steps
    }

    fn wait(&mut self, length: Time, range: Span, cause: WaitOrigin, is_open: bool) {
        self.pauses.push(Pause { start: self.period(), length, range, cause, is_open });
    }

    fn open_wait(&mut self, length: Time, most: Time, cause: WaitOrigin) {
        self.wait(length, Span::new(Time::ZERO, most), cause, true);
    }

    fn wait_for_longest(&mut self, configuration: &Configuration, indexes: Vec<usize>) {
        let (mut length, mut longest, mut is_open) = (Time::ZERO, Time::ZERO, false);
        for value in indexes.iter().map(|at| &configuration.values[*at]) {
            length = length.max(value.time.unwrap_or_default());
            longest = longest.max(value.time.map_or(VERY_LONG, |time| value.setting.sleep.longest(time)));
            is_open |= value.time.is_none();
        }
        if !indexes.is_empty() {
            self.wait(length, Span::new(length, longest), WaitOrigin::Values(indexes), is_open);
        }
    }
}

impl Pause {
    /// The value that decides it, if a setting does. One that is not known may be the longest.
    pub fn deciding_value<'a>(&self, configuration: &'a Configuration) -> Option<&'a Value> {
        let WaitOrigin::Values(indexes) = &self.cause else { return None };
        let values = indexes.iter().rev().map(|at| &configuration.values[*at]);
        values.max_by_key(|value| value.time.unwrap_or(VERY_LONG))
    }

    /// The name of what decides it.
    pub fn label(&self, configuration: &Configuration) -> &'static str {
        match &self.cause {
            WaitOrigin::Values(_) => self.deciding_value(configuration).map_or("", |value| value.setting.name),
            WaitOrigin::Driver(wait) => wait.name,
            WaitOrigin::Hpd => "the wait for HPD",
            WaitOrigin::RestOfPrepare => "the rest of prepare_to_enable",
            WaitOrigin::InUse => "in use",
        }
    }
}
