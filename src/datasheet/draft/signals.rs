//! Edits of a draft's signals. Each one keeps the rows, rules and pins that name the signal in step.

use super::{Draft, DraftError, Row, parameter, rename};
use crate::panel::{
    Direction, Edge, EdgeName, Evidence, Kind, Level, MOST_PULSES, Mark, Parameter, Phase, Role, Signal,
};

const SPI_WIRES: [(Role, &str); 4] =
    [(Role::SpiSelect, "CS"), (Role::SpiClock, "SCK"), (Role::SpiData, "MOSI"), (Role::SpiDc, "DC")];

impl Draft {
    /// `stem` if no signal has that name, and else `stem` with a number.
    fn free_signal_name(&self, stem: &str) -> String {
        let is_free =
            |name: &String| self.definition.signals.iter().all(|other| !other.name.eq_ignore_ascii_case(name));
        let numbered = (2..).map(|number| format!("{stem}{number}"));
        std::iter::once(stem.to_owned()).chain(numbered).find(is_free).unwrap_or_default()
    }

    pub fn add_signal(&mut self, kind: Kind) {
        let stem = match kind {
            Kind::Command => "COMMAND",
            Kind::Event => "shows video",
            _ => "NEW",
        };
        let signal = new_signal(&self.free_signal_name(stem), kind);
        self.definition.signals.push(signal);
    }

    /// Adds the wires of 4-wire SPI that the panel lacks.
    pub fn add_spi_wires(&mut self) {
        for (role, name) in SPI_WIRES {
            if self.definition.signals.iter().all(|signal| signal.role != role) {
                let wire = Signal { role, ..Signal::new(&self.free_signal_name(name), Kind::Bus) };
                self.definition.signals.push(wire);
            }
        }
    }

    pub fn check_signal_name(&self, at: usize, new: &str) -> Result<String, DraftError> {
        let new = new.trim();
        let mut others = self.definition.signals.iter().enumerate().filter(|(other, _)| *other != at);
        if new.is_empty() {
            Err(DraftError::NoSignalName)
        } else if others.any(|(_, signal)| signal.name.eq_ignore_ascii_case(new)) {
            Err(DraftError::SignalExists(new.to_owned()))
        } else {
            Ok(new.to_owned())
        }
    }

    pub fn rename_signal(&mut self, at: usize, new: &str) {
        let panel = &mut self.definition;
        let old = std::mem::replace(&mut panel.signals[at].name, new.to_owned());
        let edges = panel.parameters.iter_mut().flat_map(|row| [&mut row.from.signal, &mut row.to.signal]);
        let rules = panel.rules.iter_mut().flatten().flat_map(|rule| rule.signals.iter_mut().chain([&mut rule.needs]));
        rename(edges.chain(rules).chain(panel.pins.iter_mut().flat_map(|pin| &mut pin.signal)), &old, new);
    }

    /// Its rows keep their limits, and wait for other edges.
    pub fn remove_signal(&mut self, at: usize) {
        let name = self.definition.signals.remove(at).name;
        self.take_edges_from(|row| names(row, &name));
        self.remove_from_rules(&name);
        for pin in &mut self.definition.pins {
            pin.signal.take_if(|signal| *signal == name);
        }
    }

    /// Makes these rows wait for other edges, and with them their sums.
    fn take_edges_from(&mut self, is_chosen: impl Fn(&Parameter) -> bool) {
        let panel = &mut self.definition;
        for row in panel.parameters.extract_if(.., |row| is_chosen(row)) {
            self.waiting.push(Row { id: row.id, min: row.min, typ: row.typ, max: row.max, ..Row::default() });
        }
        let is_waiting = |part: &String| panel.parameters.iter().all(|row| row.id != *part);
        for sum in panel.sums.extract_if(.., |sum| sum.of.iter().any(is_waiting)) {
            let id = sum.of.join("+");
            self.waiting.push(Row { id, min: sum.min, max: sum.max, fallback: sum.fallback, ..Row::default() });
        }
        self.number_pulses();
    }

    fn remove_from_rules(&mut self, name: &str) {
        let Some(rules) = &mut self.definition.rules else { return };
        for rule in rules.iter_mut() {
            rule.signals.retain(|signal| signal != name);
        }
        rules.retain(|rule| rule.needs != name && !rule.signals.is_empty());
    }

    /// Each kind has other edges. A row whose edge has no counterpart waits for a new one.
    pub fn set_kind(&mut self, at: usize, kind: Kind) {
        let old = self.definition.signals[at].clone();
        let both_switch = old.kind.switches() && kind.switches();
        if kind == Kind::Rail {
            self.set_on_count(at, 1);
        }
        let mut signal = Signal { aliases: old.aliases, ..new_signal(&old.name, kind) };
        if both_switch {
            signal.role = old.role;
            if kind != Kind::Rail {
                signal.logic = old.logic;
            }
        }
        self.definition.signals[at] = signal;
        if !kind.switches() {
            self.remove_from_rules(&old.name);
        }

        let is_instant = |kind| matches!(kind, Kind::Command | Kind::Event);
        if !(both_switch || (is_instant(old.kind) && is_instant(kind))) {
            return self.take_edges_from(|row| names(row, &old.name));
        }
        for row in &mut self.definition.parameters {
            for edge in [&mut row.from, &mut row.to].into_iter().filter(|edge| edge.signal == old.name) {
                let before = edge.clone();
                match kind {
                    Kind::Command => edge.mark = Some(Mark::Command),
                    Kind::Event => edge.mark = Some(Mark::Event),
                    Kind::Rail => edge.level = edge.level.or(Some(Level::HIGH)),
                    _ if old.kind == Kind::Rail => edge.level = None,
                    _ => {}
                }
                if *edge != before {
                    row.evidence = Evidence::Inferred;
                }
            }
        }
    }

    /// There is only one main supply.
    pub fn set_role(&mut self, at: usize, role: Role) {
        for signal in &mut self.definition.signals {
            if role == Role::Supply && signal.role == Role::Supply {
                signal.role = Role::Other;
            }
        }
        self.definition.signals[at].role = role;
    }

    fn edges_naming<'a>(&'a mut self, name: &'a str) -> impl Iterator<Item = &'a mut EdgeName> {
        let edges = self.definition.parameters.iter_mut().flat_map(|row| [&mut row.from, &mut row.to]);
        edges.filter(move |edge| edge.signal == name)
    }

    /// How often a signal comes on in a cycle. Only its rows tell that.
    pub fn on_count(&self, at: usize) -> u8 {
        let name = &self.definition.signals[at].name;
        let edges = self.definition.parameters.iter().flat_map(|row| [&row.from, &row.to]);
        edges.filter(|edge| edge.signal == *name).filter_map(|edge| edge.nth).max().unwrap_or(1)
    }

    /// Each added pulse gets a row for its width. The rows of a removed one wait for other edges.
    pub fn set_on_count(&mut self, at: usize, count: u8) {
        let name = self.definition.signals[at].name.clone();
        let (old, new) = (self.on_count(at), count.clamp(1, MOST_PULSES));
        // The last off is the power-off, and stays the last.
        let is_last_off = |edge: &EdgeName| edge.direction == Direction::Off && edge.nth.unwrap_or(1) == old;
        let ends_removed_pulse = |edge: &EdgeName| {
            edge.signal == name && edge.direction == Direction::Off && edge.nth >= Some(new) && !is_last_off(edge)
        };
        let mut removed = Vec::new();
        for row in &self.definition.parameters {
            if ends_removed_pulse(&row.from) || ends_removed_pulse(&row.to) {
                removed.push(row.id.clone());
            }
        }
        for edge in self.edges_naming(&name) {
            if is_last_off(edge) || edge.nth > Some(new) {
                edge.nth = Some(new);
            }
        }
        for nth in old..new {
            let edge = |direction, nth| Edge { nth: Some(nth), ..Edge::new(name.clone(), direction, None) };
            let row = Row { id: self.free_label(), ..Row::default() };
            let width = parameter(&row, edge(Direction::Off, nth), edge(Direction::On, nth + 1));
            self.definition.parameters.push(Parameter { meaning: format!("{name} pulse"), ..width });
        }
        self.take_edges_from(|row| removed.contains(&row.id));
    }

    /// A signal that pulses needs a number on each of its edges, and no other signal may have one.
    ///
    /// A wait before such a signal ends at its first on. A wait after it starts at its last on.
    pub(super) fn number_pulses(&mut self) {
        for at in 0..self.definition.signals.len() {
            let (name, count) = (self.definition.signals[at].name.clone(), self.on_count(at));
            for row in &mut self.definition.parameters {
                for (edge, ends_row) in [(&mut row.from, false), (&mut row.to, true)] {
                    if edge.signal != name {
                        continue;
                    }
                    let usual = if ends_row && edge.direction == Direction::On { 1 } else { count };
                    edge.nth = if count > 1 { edge.nth.or(Some(usual)) } else { None };
                }
            }
        }
    }
}

fn names(row: &Parameter, signal: &str) -> bool {
    row.from.signal == signal || row.to.signal == signal
}

fn new_signal(name: &str, kind: Kind) -> Signal {
    let during = if kind == Kind::Command { Some(Phase::PowerOn) } else { None };
    Signal { during, ..Signal::new(name, kind) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::panel::library::built_in;

    fn edges(draft: &Draft, id: &str) -> String {
        let row = draft.definition.parameters.iter().find(|row| row.id == id).unwrap();
        format!("{} to {}", row.from, row.to)
    }

    #[test]
    fn a_pulse_is_added_between_the_first_on_and_what_follows_and_can_be_removed() {
        let panel = built_in("gft043ha480272y");
        let mut draft = Draft::correcting(&panel);
        draft.set_on_count(2, 2);
        let all = ["T3", "T9", "T4", "T5"].map(|id| edges(&draft, id));
        let expected = [
            "DATA on to DISP on #1",
            "DISP off #1 to DISP on #2",
            "DISP on #2 to BACKLIGHT on",
            "BACKLIGHT off to DISP off #2",
        ];
        assert_eq!(all, expected);
        draft.finished().unwrap();

        draft.set_on_count(2, 1);
        assert_eq!(draft.waiting[0].id, "T9");
        assert_eq!(draft.definition.parameters, panel.parameters);
    }

    #[test]
    fn a_renamed_command_keeps_its_rows_and_one_that_becomes_a_pin_keeps_their_limits() {
        let mut draft = Draft::correcting(&built_in("ls029b3sx02"));
        draft.rename_signal(7, "SLPIN");
        assert_eq!(edges(&draft, "h"), "cmd SLPIN to VIDEO off");
        draft.finished().unwrap();

        draft.set_kind(7, Kind::Logic);
        let waiting: Vec<_> = draft.waiting.iter().map(|row| (row.id.as_str(), row.min)).collect();
        assert_eq!(waiting, [("g", "1 frame".parse().ok()), ("h", "4 frames".parse().ok())]);
    }

    #[test]
    fn new_commands_events_and_spi_wires_make_a_valid_panel() {
        let mut draft = Draft::correcting(&built_in("hv150ux2-100"));
        for kind in [Kind::Command, Kind::Command, Kind::Event] {
            draft.add_signal(kind);
        }
        draft.add_spi_wires();
        let panel = draft.finished().unwrap();
        assert_eq!((panel.commands().count(), panel.events().count(), panel.spi().is_some()), (2, 1, true));
    }
}
