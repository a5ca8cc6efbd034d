//! A panel that is being edited. It may have mistakes, and each edit keeps the names that refer to one another in step.
//!
//! The edits of rows are here, and those of signals and rules have their own files. [`Draft::finished`] gives the
//! checked panel.

mod rules;
mod signals;

use super::paste::{Row, Table};
use crate::panel::{Definition, Direction, Edge, EdgeName, Evidence, Kind, Level, Limits, Panel, Parameter, RailVolts};

/// What keeps a draft from being saved, or a name from being taken.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum DraftError {
    #[error("Give the panel a name")]
    NoName,
    /// A mistake that a panel's file could have too.
    #[error("{cause}")]
    Mistake { cause: String },
    #[error("{0} adds up a row that is not there. Add it, or remove the sum")]
    SumLacksRow(String),
    #[error("{0} has no edges yet. Set them, or remove the row")]
    RowLacksEdges(String),
    #[error("The rule {0} has no signals yet. Tick one, or remove the rule")]
    RuleLacksSignals(String),
    #[error("No row has a limit, so every capture would pass. Paste or type the table")]
    NoLimits,
    #[error("write a label with no + in it, such as T3")]
    BadLabel,
    #[error("there is a row {0} already. For a label that the datasheet uses twice, write {0}#2")]
    RowExists(String),
    #[error("a signal needs a name")]
    NoSignalName,
    #[error("there is a signal {0} already")]
    SignalExists(String),
}

/// The window stores it as unsaved work, so a new field here or in [`Row`] needs a default.
#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Draft {
    pub definition: Definition,
    /// Rows and sums that cannot be placed yet, because a row has no edges.
    pub waiting: Vec<Row>,
    /// Pasted rows in which something was guessed.
    doubted: Vec<Row>,
    /// The id of the panel that it corrects. `None` for a new one.
    pub corrects: Option<String>,
}

/// An id that suits a panel's name.
fn id_for(name: &str) -> String {
    let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("-").to_lowercase()
}

impl Draft {
    pub fn correcting(panel: &Definition) -> Self {
        Self { definition: panel.clone(), waiting: Vec::new(), doubted: Vec::new(), corrects: Some(panel.id.clone()) }
    }

    /// A nameless panel with this one's sequence, and nothing that belongs to that model alone.
    pub fn like(panel: &Definition) -> Self {
        let mut parameters = panel.parameters.clone();
        for row in &mut parameters {
            row.evidence = Evidence::Inferred;
        }
        let definition = Definition {
            version: panel.version,
            id: String::new(),
            name: String::new(),
            maker: String::new(),
            interface: String::new(),
            source: String::new(),
            datasheet: None,
            edges_from: format!("They follow the numbering of \"{}\".", panel.name),
            signals: panel.signals.clone(),
            parameters,
            sums: panel.sums.clone(),
            rules: panel.rules.clone(),
            pixels: None,
            colours: None,
            video: None,
            edid: None,
            connector: String::new(),
            pins: Vec::new(),
            notes: Vec::new(),
            not_checked: Vec::new(),
        };
        Self { definition, waiting: Vec::new(), doubted: Vec::new(), corrects: None }
    }

    /// Takes another panel's signals and rows in place of its own.
    pub fn take_sequence(&mut self, other: &Definition) {
        let Definition { signals, parameters, sums, rules, edges_from, .. } = Self::like(other).definition;
        let own = &mut self.definition;
        for pin in &mut own.pins {
            pin.signal.take_if(|name| signals.iter().all(|signal| signal.name != *name));
        }
        (own.signals, own.parameters, own.sums, own.rules, own.edges_from) =
            (signals, parameters, sums, rules, edges_from);
        self.waiting.clear();
    }

    /// Removes every limit, and keeps the rows and their edges. A rail keeps its typical level, which says which way it swings.
    pub fn forget_figures(&mut self) {
        let own = &mut self.definition;
        own.sums.clear();
        remove_limits(&mut own.parameters);
        for signal in &mut own.signals {
            signal.volts = RailVolts { typ: signal.volts.typ, ..RailVolts::default() };
            (signal.logic, signal.pwm, signal.dip) = Default::default();
        }
    }

    /// A new panel's id follows its name, until it is given one of its own.
    pub fn set_name(&mut self, name: &str) {
        let own = &mut self.definition;
        if self.corrects.is_none() && own.id == id_for(&own.name) {
            own.id = id_for(name);
        }
        own.name = name.to_owned();
    }

    pub fn paste(&mut self, table: &Table) {
        self.doubted.retain(|old| table.rows.iter().all(|new| new.id != old.id));
        self.doubted.extend(table.rows.iter().filter(|row| !row.doubts.is_empty()).cloned());
        let lacking = table.apply(&mut self.definition);
        self.waiting.retain(|old| lacking.iter().all(|new| new.id != old.id));
        self.waiting.extend(lacking);
    }

    /// The panel, or the first thing to do before it can be saved.
    pub fn finished(&self) -> Result<Panel, DraftError> {
        if self.definition.name.trim().is_empty() {
            return Err(DraftError::NoName);
        }
        if let Some(rule) = self.definition.rules.iter().flatten().find(|rule| rule.signals.is_empty()) {
            return Err(DraftError::RuleLacksSignals(rule.id.clone()));
        }
        let panel =
            Panel::new(self.definition.clone()).map_err(|problem| DraftError::Mistake { cause: problem.cause })?;
        match self.waiting.first() {
            Some(row) if row.is_sum() => Err(DraftError::SumLacksRow(row.id.clone())),
            Some(row) => Err(DraftError::RowLacksEdges(row.id.clone())),
            None if self.unlimited().len() == panel.parameters.len() => Err(DraftError::NoLimits),
            None => Ok(panel),
        }
    }

    /// The labels of the rows that still have the figures that were guessed for them.
    pub fn doubted(&self) -> Vec<&str> {
        let unchanged = |row: &Row| {
            let own = &self.definition.parameters[row.place_in(&self.definition)?];
            ((own.min, own.typ, own.max) == (row.min, row.typ, row.max)).then_some(own.id.as_str())
        };
        self.doubted.iter().filter_map(unchanged).collect()
    }

    /// The labels of the rows that have no limit.
    pub fn unlimited(&self) -> Vec<&str> {
        let rows = self.definition.parameters.iter();
        rows.filter(|row| row.limits() == Limits::default()).map(|row| row.id.as_str()).collect()
    }

    /// Valid panels that look like the draft, best first: itself, then its rows without their limits, and then only its
    /// signals.
    pub fn drawable_panels(&self) -> impl Iterator<Item = Panel> + use<> {
        let whole = Definition { id: "draft".to_owned(), ..self.definition.clone() };
        let mut bare = Definition { sums: Vec::new(), ..whole.clone() };
        remove_limits(&mut bare.parameters);
        let rail = bare.signals.iter().find(|signal| signal.kind == Kind::Rail).map(|signal| signal.name.clone());
        let edge = |level| Edge::new(rail.clone().unwrap_or_default(), Direction::On, level);
        let ramp = parameter(
            &Row { id: "rise".to_owned(), ..Row::default() },
            edge(Some(Level::LOW)),
            edge(Some(Level::HIGH)),
        );
        let signals = Definition { parameters: vec![ramp], ..bare.clone() };
        [whole, bare, signals].into_iter().filter_map(|definition| Panel::new(definition).ok())
    }

    fn has_row(&self, id: &str) -> bool {
        self.definition.parameters.iter().any(|row| row.id == id) || self.waiting.iter().any(|row| row.id == id)
    }

    fn free_label(&self) -> String {
        let mut labels = (self.definition.parameters.len() + 1..).map(|number| format!("T{number}"));
        labels.find(|id| !self.has_row(id)).unwrap_or_default()
    }

    /// Adds a row that waits for its edges, and returns its label.
    pub fn add_row(&mut self) -> String {
        let id = self.free_label();
        self.waiting.push(Row { id: id.clone(), ..Row::default() });
        id
    }

    /// Edges that the user chose count as read from the panel's own figure.
    pub fn set_edges(&mut self, id: &str, from: EdgeName, to: EdgeName) {
        let rows = &mut self.definition.parameters;
        if let Some(row) = rows.iter_mut().find(|row| row.id == id) {
            if (&row.from, &row.to) != (&from, &to) {
                row.meaning.clear();
            }
            (row.from, row.to, row.evidence) = (from, to, Evidence::Own);
        } else if let Some(at) = self.waiting.iter().position(|row| row.id == id) {
            rows.push(parameter(&self.waiting.remove(at), from, to));
            let (sums, rows) = std::mem::take(&mut self.waiting).into_iter().partition(Row::is_sum);
            self.waiting = rows;
            self.paste(&Table { rows: sums, warnings: Vec::new() });
        }
        self.number_pulses();
    }

    pub fn check_label(&self, old: &str, new: &str) -> Result<String, DraftError> {
        match new.trim() {
            new if new.is_empty() || new.contains('+') => Err(DraftError::BadLabel),
            new if new != old && self.has_row(new) => Err(DraftError::RowExists(new.to_owned())),
            new => Ok(new.to_owned()),
        }
    }

    pub fn rename_row(&mut self, old: &str, new: &str) {
        let own = &mut self.definition;
        let labels =
            own.parameters.iter_mut().map(|row| &mut row.id).chain(self.waiting.iter_mut().map(|row| &mut row.id));
        rename(labels.chain(own.sums.iter_mut().flat_map(|sum| &mut sum.of)), old, new);
    }

    /// Takes a row's label, or a sum's. A row's sums go with it.
    pub fn remove_row(&mut self, id: &str) {
        self.waiting.retain(|row| row.id != id);
        self.definition.parameters.retain(|row| row.id != id);
        self.definition.sums.retain(|sum| sum.of.join("+") != id && sum.of.iter().all(|part| part != id));
        self.number_pulses();
    }
}

fn rename<'a>(names: impl Iterator<Item = &'a mut String>, old: &str, new: &str) {
    for name in names.filter(|name| *name == old) {
        *name = new.to_owned();
    }
}

fn remove_limits(rows: &mut [Parameter]) {
    for row in rows {
        (row.min, row.typ, row.max) = (None, None, None);
    }
}

fn parameter(row: &Row, from: EdgeName, to: EdgeName) -> Parameter {
    let Row { min, typ, max, .. } = *row;
    Parameter { id: row.id.clone(), from, to, min, typ, max, meaning: String::new(), evidence: Evidence::Own }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::datasheet::{paste, template};
    use crate::panel::library::built_in;

    #[test]
    fn a_new_panel_needs_a_name_a_limit_and_edges_for_every_row() {
        let mut draft = Draft::like(&template::all()[0]);
        assert_eq!(draft.finished(), Err(DraftError::NoName));
        draft.set_name("XY101 (rev. B)");
        assert_eq!(draft.finished(), Err(DraftError::NoLimits));
        draft.paste(&paste::read("T1 1 9 ms\nT8 5 - ms\nT1+T8 20 - ms", &[]));
        assert_eq!(draft.finished(), Err(DraftError::RowLacksEdges("T8".to_owned())));
        draft.set_edges("T8", "VDD rise 90%".parse().unwrap(), "LED_EN on".parse().unwrap());
        let panel = draft.finished().unwrap();
        assert_eq!((panel.id.as_str(), panel.totals()[0].id.as_str()), ("xy101-rev-b", "T1+T8"));
        assert_eq!((panel.parameters[7].min, panel.parameters[7].evidence), ("5ms".parse().ok(), Evidence::Own));
    }

    #[test]
    fn a_guessed_row_is_doubted_until_it_is_changed() {
        let mut draft = Draft::like(&template::all()[0]);
        draft.paste(&paste::read("T1 1 9 ms\nT2 0 5O ms", &[]));
        assert_eq!(draft.doubted(), ["T2"]);
        draft.definition.parameters[1].max = "50ms".parse().ok();
        assert!(draft.doubted().is_empty());
    }

    #[test]
    fn names_stay_in_step() {
        let mut draft = Draft::correcting(&built_in("b156rw01-v3"));
        draft.rename_signal(3, "DIM");
        draft.rename_row("T5", "tC");
        draft.set_kind(4, Kind::Rail);
        let panel = draft.finished().unwrap();
        assert_eq!((panel.pins_of("DIM"), panel.totals()[0].id.as_str()), (vec![35], "T3+tC+T6"));
        assert_eq!(panel.parameters[5].to.to_string(), "LED_EN rise 90%");
    }

    #[test]
    fn no_limit_is_lost_with_a_signal() {
        let mut draft = Draft::correcting(&built_in("b156rw01-v3"));
        draft.remove_signal(3);
        let waiting: Vec<String> = draft.waiting.iter().map(|row| row.id.clone()).collect();
        assert_eq!(waiting, ["T5", "T6", "T7", "T8", "T3+T5+T6"]);
        for id in &waiting {
            draft.remove_row(id);
        }
        assert_eq!(draft.finished().unwrap().parameters.len(), 9);
    }

    #[test]
    fn a_draft_with_a_mistake_can_still_be_drawn() {
        let mut draft = Draft::correcting(&built_in("b156rw01-v3"));
        draft.definition.parameters[0].min = "1s".parse().ok();
        assert_eq!(draft.drawable_panels().next().unwrap().parameters.len(), 13);
        draft.definition.parameters.clear();
        assert_eq!(draft.drawable_panels().next().unwrap().signals.len(), 5);
    }

    #[test]
    fn no_change_of_a_signal_loses_a_row_or_leaves_an_edge_of_the_wrong_kind() {
        let text = include_str!("../../../tests/stored/panel-2.ron");
        let panel = Panel::from_ron(text, std::path::Path::new("panel-2.ron")).unwrap();
        let kinds = [Kind::Rail, Kind::Logic, Kind::Activity, Kind::Command, Kind::Event, Kind::Bus];
        for (at, kind) in (0..panel.signals.len()).flat_map(|at| kinds.map(|kind| (at, kind))) {
            let mut draft = Draft::correcting(&panel);
            draft.set_kind(at, kind);
            let waiting_rows = draft.waiting.iter().filter(|row| !row.is_sum()).count();
            assert_eq!(draft.definition.parameters.len() + waiting_rows, panel.parameters.len());
            let edges = draft.definition.parameters.iter().flat_map(|row| [&row.from, &row.to]);
            for edge in edges.filter(|edge| edge.signal == panel.signals[at].name) {
                assert_eq!(edge.mark.is_none(), kind.switches(), "{edge} of a {kind:?}");
                assert!(kind != Kind::Rail || (edge.level.is_some() && edge.nth.is_none()), "{edge} of a rail");
                assert_ne!(kind, Kind::Bus);
            }
        }
    }
}
