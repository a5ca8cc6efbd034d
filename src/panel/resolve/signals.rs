//! Finds the mistakes in a panel's list of signals.

use crate::panel::{Definition, Direction, Kind, Phase, Problem, Role, Signal, SignalId, UnknownName};
use crate::store::is_default;
use crate::time::Time;

impl Definition {
    /// The commands of power-on and then those of power-off, each in the order of the file.
    pub(in crate::panel) fn commands_in_order(&self) -> Vec<SignalId> {
        let mut commands: Vec<usize> =
            (0..self.signals.len()).filter(|at| self.signals[*at].kind == Kind::Command).collect();
        commands.sort_by_key(|at| self.signals[*at].during == Some(Phase::PowerOff));
        commands.into_iter().map(SignalId).collect()
    }
}

/// The signal with exactly this name.
pub(super) fn named(definition: &Definition, name: &str) -> Result<SignalId, UnknownName> {
    let names = || definition.signals.iter().map(|signal| signal.name.as_str());
    names().position(|other| other == name).map(SignalId).ok_or_else(|| UnknownName::new("signal", name, names()))
}

pub(super) fn find_supply(definition: &Definition) -> Result<SignalId, Problem> {
    let signals = &definition.signals;
    let marked: Vec<usize> = (0..signals.len()).filter(|at| signals[*at].role == Role::Supply).collect();
    let supply = match marked[..] {
        [] => signals.iter().position(|signal| signal.kind == Kind::Rail),
        [only] if signals[only].kind == Kind::Rail => Some(only),
        _ => None,
    };
    let cause = "a panel has one main supply: give one signal `kind: Rail, role: Supply`";
    supply.map(SignalId).ok_or_else(|| Problem::new(cause, &["signals:"]))
}

pub(super) fn check(definition: &Definition) -> Result<(), Problem> {
    for (at, signal) in definition.signals.iter().enumerate() {
        check_figures(signal)?;
        check_fields_suit_kind(signal)?;
        let earlier = &definition.signals[..at];
        if signal.code.is_some() && earlier.iter().any(|other| other.code == signal.code) {
            return Err(mistake(signal, "code", "another command has this code"));
        }
        if signal.kind == Kind::Bus && earlier.iter().any(|other| other.role == signal.role) {
            return Err(mistake(signal, "role", "another wire of the bus has this role"));
        }
    }
    let has = |role| definition.signals.iter().any(|signal| signal.role == role);
    if Role::SPI.into_iter().any(has) && ![Role::SpiClock, Role::SpiData, Role::SpiDc].into_iter().all(has) {
        let cause = "4-wire SPI needs a `Bus` signal for each of the roles SpiClock, SpiData and SpiDc";
        return Err(Problem::new(cause, &["signals:", "Bus"]));
    }
    Ok(())
}

fn mistake(signal: &Signal, field: &str, cause: &str) -> Problem {
    Problem::in_item("signals:", &signal.name, field, cause)
}

fn check_figures(signal: &Signal) -> Result<(), Problem> {
    let Signal { volts, logic, pwm, .. } = signal;
    for (field, figures) in [
        ("volts", vec![volts.min, volts.typ, volts.max]),
        ("volts", vec![volts.absolute_max]),
        ("volts", vec![Some(0.0), volts.ripple]),
        ("logic", vec![logic.low_max, logic.high_min, logic.high_max]),
        ("pwm", vec![Some(0.0), pwm.min_hz, pwm.max_hz]),
        ("pwm", vec![Some(0.0), pwm.min_duty_percent, pwm.max_duty_percent, Some(100.0)]),
    ] {
        if !figures.iter().flatten().all(|number| number.is_finite()) || !figures.iter().flatten().is_sorted() {
            return Err(mistake(
                signal,
                field,
                "these figures must be numbers that rise from the minimum to the maximum",
            ));
        }
    }
    if let Some(dip) = signal.dip {
        let floor_is_nearer_zero = (0.0..1.0).contains(&(dip.floor / dip.below));
        if !dip.below.is_finite() || !floor_is_nearer_zero || dip.max <= Time::ZERO {
            let cause = "a dip's `floor` lies between 0 V and its `below`, and its `max` is longer than 0 ms";
            return Err(mistake(signal, "dip", cause));
        }
    }
    Ok(())
}

fn check_fields_suit_kind(signal: &Signal) -> Result<(), Problem> {
    let kind = signal.kind;
    let is_pin = matches!(kind, Kind::Logic | Kind::Activity);
    let is_command = kind == Kind::Command;
    let is_instant = is_command || kind == Kind::Event;
    let is_one_word = !signal.name.contains(' ') && Direction::named(&signal.name).is_none();
    let mistakes = [
        (kind == Kind::Rail && !is_default(&signal.logic), "logic", "a Rail takes `volts`, not `logic`"),
        (is_instant && !is_default(&signal.logic), "logic", "a Command or an Event has no levels"),
        (kind != Kind::Rail && !is_default(&signal.volts), "volts", "only a Rail takes `volts`; use `logic`"),
        (kind != Kind::Activity && !is_default(&signal.pwm), "pwm", "a signal with `pwm` needs `kind: Activity`"),
        (kind != Kind::Rail && signal.dip.is_some(), "dip", "only a Rail takes `dip`"),
        (kind != Kind::Logic && signal.active_low, "active_low", "only a Logic signal can be active low"),
        (!is_command && signal.code.is_some(), "code", "only a Command has a `code`"),
        (!is_command && signal.optional, "optional", "only a Command can be optional"),
        (!is_instant && signal.during.is_some(), "during", "only a Command or an Event takes `during`"),
        (is_command && signal.during.is_none(), "kind", "a Command needs `during: PowerOn` or `during: PowerOff`"),
        (is_command && !is_one_word, "", "a Command's name is one word, such as SLEEP_OUT"),
        (is_instant && signal.role != Role::Other, "role", "a Command or an Event has no role"),
        (!is_pin && signal.role == Role::Link, "role", "a state of the link needs `kind: Logic` or `kind: Activity`"),
        (
            (kind == Kind::Bus) != Role::SPI.contains(&signal.role),
            "kind",
            "`kind: Bus` goes with one of the roles SpiClock, SpiData, SpiSelect and SpiDc",
        ),
    ];
    match mistakes.into_iter().find(|(is_made, ..)| *is_made) {
        Some((_, field, cause)) => Err(mistake(signal, field, cause)),
        None => Ok(()),
    }
}
