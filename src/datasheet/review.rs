//! Takes an [`Import`] to a draft, and holds any draft against its PDF, row by row, for a person to confirm.

use super::draft::Draft;
use super::import::{Import, ImportedRow};
use super::label;
use super::limits::PrintedRow;
use super::paste::{Row, Table};
use super::pdf::PdfFile;
use crate::panel::{
    DatasheetFile, Definition, Direction, EdgeName, Evidence, Kind, Level, Limit, Limits, Mark, Parameter, Role,
};
use crate::store::file_name;

/// A draft's row beside what the PDF says of it.
pub struct ReviewedRow<'a> {
    pub id: String,
    pub limits: Limits,
    /// `None` for a row that waits for its edges.
    pub edges: Option<[EdgeName; 2]>,
    pub evidence: Option<Evidence>,
    pub in_pdf: Option<&'a ImportedRow>,
    /// The PDF's limits, where they differ from the row's.
    pub other_limits: Option<Limits>,
    /// The edges that are proposed from the PDF, where they differ from the row's.
    pub other_edges: Option<[EdgeName; 2]>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ReviewProgress {
    /// It has no edges.
    Open,
    /// Something about it needs a closer look.
    Doubtful,
    Unconfirmed,
    Confirmed,
}

impl ReviewedRow<'_> {
    pub fn progress(&self) -> ReviewProgress {
        let is_guessed = self.in_pdf.is_some_and(ImportedRow::is_guessed);
        let has_caution = self.in_pdf.is_some_and(|row| !row.cautions.is_empty());
        match self.evidence {
            None => ReviewProgress::Open,
            // A person's figures count for more than a guess, but not for more than a table that was plain to read.
            Some(Evidence::Own) if self.other_limits.is_none() || is_guessed => ReviewProgress::Confirmed,
            _ if is_guessed || has_caution || self.other_limits.is_some() || self.other_edges.is_some() => {
                ReviewProgress::Doubtful
            }
            _ => ReviewProgress::Unconfirmed,
        }
    }
}

impl Import {
    /// A new panel of everything that was read. No row of it is confirmed.
    pub fn draft(&self, file: &PdfFile) -> Draft {
        let mut draft = Draft::correcting(&self.definition());
        draft.corrects = None;
        draft.set_name(self.facts.name.as_deref().unwrap_or_default());
        draft.definition.parameters.extend(link_after_hot_plug(&draft.definition));
        draft.definition.parameters.extend(backlight_after_picture(&draft.definition));
        draft.definition.datasheet = Some(citation(file, self.page));
        let (placed, open): (Vec<_>, Vec<_>) = self.rows.iter().partition(|row| row.edges.is_some());
        draft.waiting.extend(open.into_iter().map(|row| pasted(&row.id, &row.printed)));
        let rows = placed.into_iter().map(|row| pasted(&row.id, &row.printed));
        let sums = self.sums.iter().map(|sum| pasted(&sum.id, sum));
        draft.paste(&Table { rows: rows.chain(sums).collect(), warnings: Vec::new() });
        draft
    }

    /// The draft's rows in the PDF's order, and then those that the PDF lacks.
    pub fn review(&self, draft: &Draft) -> Vec<ReviewedRow<'_>> {
        let panel = &draft.definition;
        let placed = panel.parameters.iter().map(|row| (&row.id, row.limits(), Some(row)));
        let waiting = draft.waiting.iter().filter(|row| !row.is_sum());
        let waiting = waiting.map(|row| (&row.id, Limits { min: row.min, max: row.max }, None));
        let mut rows = Vec::new();
        for (id, limits, parameter) in placed.chain(waiting) {
            let place = self.place_of(id);
            let in_pdf = place.map(|at| &self.rows[at]);
            let edges = parameter.map(|row| [row.from.clone(), row.to.clone()]);
            let printed = in_pdf.map(|row| Limits { min: row.printed.min, max: row.printed.max });
            let row = ReviewedRow {
                id: id.clone(),
                limits,
                evidence: parameter.map(|row| row.evidence),
                in_pdf,
                other_limits: printed.filter(|printed| *printed != limits),
                other_edges: in_pdf
                    .and_then(|row| self.edges_in(panel, row))
                    .filter(|other| Some(other) != edges.as_ref()),
                edges,
            };
            rows.push((
                place.unwrap_or(usize::MAX),
                label::split_number(id).map_or(u32::MAX, |(_, number)| number),
                row,
            ));
        }
        rows.sort_by_key(|(place, number, _)| (*place, *number));
        rows.into_iter().map(|(.., row)| row).collect()
    }

    /// The PDF's rows that have a limit, and that the draft neither has nor lists as not checked.
    pub fn missing_from(&self, draft: &Draft) -> Vec<&ImportedRow> {
        let reviewed = self.review(draft);
        let is_in_draft = |row: &ImportedRow| reviewed.iter().any(|own| own.in_pdf.is_some_and(|own| own.id == row.id));
        let is_noted = |row: &ImportedRow| {
            draft.definition.not_checked.iter().any(|note| note.starts_with(&format!("{} ", row.id)))
        };
        let has_limit = |row: &ImportedRow| row.printed.min.or(row.printed.max).is_some();
        self.rows.iter().filter(|row| has_limit(row) && !is_in_draft(row) && !is_noted(row)).collect()
    }

    fn place_of(&self, id: &str) -> Option<usize> {
        let ids = || self.rows.iter().map(|row| row.id.as_str());
        let printed = id.split('#').next().unwrap_or(id);
        let exact = ids().position(|other| other == id);
        exact.or_else(|| ids().position(|other| label::same(other, printed)))
    }

    /// A row's proposed edges by the names that `panel` has for the same signals.
    fn edges_in(&self, panel: &Definition, row: &ImportedRow) -> Option<[EdgeName; 2]> {
        let edge = |edge: &EdgeName| {
            let own = self.signals.iter().find(|signal| signal.name == edge.signal)?;
            let by_name = panel.signals.iter().find(|other| other.name.eq_ignore_ascii_case(&own.name));
            let mut by_role = panel.signals.iter().filter(|other| other.role == own.role && own.role != Role::Other);
            let other = by_name.or(by_role.next().filter(|_| by_role.next().is_none()))?;
            let level = (other.kind == Kind::Rail).then(|| edge.level.unwrap_or(Level::HIGH));
            Some(EdgeName { signal: other.name.clone(), level, ..edge.clone() })
        };
        let proposed = row.edges.as_ref()?;
        Some([edge(&proposed.from)?, edge(&proposed.to)?])
    }
}

/// An eDP source must wait for HPD, but a table need not have a row for that. Without one, a plan would not wait.
fn link_after_hot_plug(panel: &Definition) -> Option<Parameter> {
    let hot_plug = panel.signals.iter().find(|signal| signal.role == Role::Output)?;
    let link = panel.signals.iter().find(|signal| matches!(signal.role, Role::Link | Role::Video))?;
    let [from, to] = [hot_plug, link].map(|signal| EdgeName::new(signal.name.clone(), Direction::On, None));
    missing_order(panel, "link", [from, to], "The link starts after HPD")
}

/// A table may say how long the panel takes to show a picture, and give no limit for the backlight that follows.
fn backlight_after_picture(panel: &Definition) -> Option<Parameter> {
    let named = |role| panel.signals.iter().find(|signal| signal.role == role);
    let switched_on = |role| Some(EdgeName::new(named(role)?.name.clone(), Direction::On, None));
    let (video, backlight) = (switched_on(Role::Video)?, switched_on(Role::Backlight)?);
    let is_picture = |row: &&Parameter| row.from == video && row.to.mark == Some(Mark::Event) && row.max.is_some();
    let picture = panel.parameters.iter().find(is_picture)?.to.clone();
    missing_order(panel, "picture", [picture, backlight], "The backlight comes on after the picture")
}

/// A row that puts two edges in order, unless one starts at the first edge already.
fn missing_order(panel: &Definition, id: &str, [from, to]: [EdgeName; 2], meaning: &str) -> Option<Parameter> {
    let is_needed = panel.parameters.iter().all(|row| row.from != from && row.id != id);
    let (id, min, meaning) = (id.to_owned(), Some(Limit::IN_ORDER), meaning.to_owned());
    is_needed.then_some(Parameter { id, from, to, min, typ: None, max: None, meaning, evidence: Evidence::Proposed })
}

fn pasted(id: &str, printed: &PrintedRow) -> Row {
    let PrintedRow { min, typ, max, fallback, .. } = *printed;
    Row { id: id.to_owned(), min, typ, max, fallback, doubts: printed.doubts.iter().map(ToString::to_string).collect() }
}

pub fn citation(file: &PdfFile, page: Option<usize>) -> DatasheetFile {
    let page = page.and_then(|page| u32::try_from(page).ok());
    DatasheetFile { file: file_name(&file.path), sha256: file.sha256.clone(), page }
}

impl Draft {
    /// A person has compared the row's edges and limits with the PDF.
    pub fn confirm_row(&mut self, id: &str) {
        let Some(row) = self.definition.parameters.iter_mut().find(|row| row.id == id) else { return };
        row.evidence = Evidence::Own;
        // Its figures stay, and are no longer doubted.
        let sure = Row { id: id.to_owned(), min: row.min, typ: row.typ, max: row.max, ..Row::default() };
        self.paste(&Table { rows: vec![sure], warnings: Vec::new() });
    }

    /// For a row with or without edges.
    pub fn set_limits(&mut self, id: &str, limits: Limits) {
        for row in self.definition.parameters.iter_mut().filter(|row| row.id == id) {
            (row.min, row.max) = (limits.min, limits.max);
        }
        for row in self.waiting.iter_mut().filter(|row| row.id == id) {
            (row.min, row.max) = (limits.min, limits.max);
        }
    }

    /// It waits for its edges.
    pub fn add_printed_row(&mut self, row: &ImportedRow) {
        self.waiting.push(pasted(&row.id, &row.printed));
    }

    /// Puts a note, which every report lists, in the place of a row or a sum. A row's sums go with it.
    pub fn leave_unchecked(&mut self, id: &str) {
        let rows = self.definition.parameters.iter().map(|row| (row.id.clone(), row.limits()));
        // A fallback only excuses its rows, so nothing is unchecked without it.
        let sums = self.definition.sums.iter().filter(|sum| !sum.fallback);
        let sums = sums.map(|sum| (sum.of.join("+"), Limits { min: sum.min, max: sum.max }));
        let waiting = self.waiting.iter().map(|row| {
            (row.id.clone(), if row.fallback { Limits::default() } else { Limits { min: row.min, max: row.max } })
        });
        let goes = |(other, _): &(String, Limits)| other == id || other.split('+').any(|part| part == id);
        let gone: Vec<(String, Limits)> = rows.chain(sums).chain(waiting).filter(goes).collect();
        self.remove_row(id);
        for (id, limits) in gone {
            self.remove_row(&id);
            if limits != Limits::default() {
                self.definition.not_checked.push(format!("{id} of the datasheet must be {limits}. It was left out."));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::datasheet::{paste, template};

    #[test]
    fn a_backlight_gets_a_row_that_waits_for_the_picture() {
        let mut panel = Definition::clone(&crate::panel::library::built_in("n116bge-ea2"));
        assert!(backlight_after_picture(&panel).is_none());
        let own = panel.parameters.remove(panel.parameters.iter().position(|row| row.id == "picture").unwrap());
        let added = backlight_after_picture(&panel).unwrap();
        assert_eq!((added.from, added.to, added.min), (own.from, own.to, own.min));
    }

    #[test]
    fn a_row_that_is_left_out_stays_as_a_note_and_so_do_its_sums() {
        let mut draft = Draft::like(&template::all()[0]);
        draft.paste(&paste::read("T1 1 9 ms\nT2 5 - ms\nT1+T2 20 - ms\nT2+T9 30 - ms\nT9 - - ms", &[]));
        draft.leave_unchecked("T2");
        draft.leave_unchecked("T9");
        let noted: Vec<&str> = draft.definition.not_checked.iter().filter_map(|note| note.split(' ').next()).collect();
        assert_eq!(noted, ["T2", "T1+T2", "T2+T9"]);
        assert!(draft.waiting.is_empty() && draft.definition.sums.is_empty());
    }
}
