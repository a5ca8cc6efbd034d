//! Everything that is read from a datasheet's pages, put together: rows, signals, facts and warnings.

use serde::{Deserialize, Serialize};

use super::edges::signal::Ends;
use super::edges::{self, EdgeProposal, EdgeSource};
use super::facts::{self, Facts};
use super::label;
use super::limits::PrintedRow;
use super::page::{Area, Page};
use super::section::{self, Section};
use super::signals::Signals;
use super::template;
use crate::panel::{Definition, EdgeName, Evidence, Level, Panel, Parameter, Signal, Video};

/// More than a panel can have. It bounds the work on a file that is full of rows.
const MOST_ROWS: usize = 100;
const MOST_OF_ONE_WARNING: usize = 5;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Import {
    pub page_count: usize,
    /// The page of the first row, or else of the heading. Counted from 1.
    pub page: Option<usize>,
    /// The first page of its section, where the figure usually is.
    pub first_page: Option<usize>,
    pub signals: Vec<Signal>,
    pub rows: Vec<ImportedRow>,
    pub sums: Vec<PrintedRow>,
    pub facts: Facts,
    pub warnings: Vec<ImportWarning>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ImportedRow {
    /// The printed label, or `T2#2` for a label's second interval.
    pub id: String,
    pub printed: PrintedRow,
    /// `None` for a row that is left open.
    pub edges: Option<ProposedEdges>,
    /// What to check in its edges.
    pub cautions: Vec<Caution>,
    /// Where its label stands in the figure.
    pub labels: Vec<Area>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ProposedEdges {
    pub from: EdgeName,
    pub to: EdgeName,
    pub source: EdgeSource,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, thiserror::Error)]
pub enum Caution {
    #[error("Its description and the figure seem to give different edges.")]
    FigureDisagrees,
    #[error("The figure marks {0}. That needs the rail's typical voltage, so a percentage stands in its place.")]
    LevelInVolts(String),
    #[error("The datasheet uses this label more than once. If it means another interval too, add a row for that.")]
    LabelUsedAgain,
    #[error("Its proposed edges contradict other rows, and are left out.")]
    Contradicts,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, thiserror::Error)]
pub enum ImportWarning {
    #[error("No power sequence was found. The pages may be scanned, or their text scrambled.")]
    NotFound,
    #[error("No limit could be read on page {0}. They may be in a picture, or in a form that panelseq does not read.")]
    NoRows(usize),
    #[error("A line of the table has figures but no label, and is left out: {0}")]
    Unlabelled(String),
    #[error("The figure has {}, for which no limits were found.", .0.join(", "))]
    NotInTable(Vec<String>),
    #[error("The rows that were found skip {}.", .0.join(", "))]
    Skipped(Vec<String>),
    #[error("Page {0} has more rows of a power sequence. They are not taken.")]
    OtherRows(usize),
    #[error("Only the first {MOST_ROWS} rows are taken.")]
    TooManyRows,
}

impl Import {
    /// `chosen` is the page to read, if it is not to be found.
    pub fn read(pages: &[Page], chosen: Option<usize>) -> Self {
        let facts = facts::read(pages);
        let signals = Signals::new(&[], &facts, true).list();
        let (rows, sums, warnings) = (Vec::new(), Vec::new(), Vec::new());
        let mut import =
            Self { page_count: pages.len(), page: None, first_page: None, signals, rows, sums, facts, warnings };
        match section::find(pages, chosen) {
            Some(section) => import.take(section, pages),
            None => import.warnings.push(ImportWarning::NotFound),
        }
        import
    }

    fn take(&mut self, section: Section, pages: &[Page]) {
        (self.page, self.first_page) = (Some(section.page), Some(*section.pages.start()));
        self.warnings.extend(section.other_pages.into_iter().take(MOST_OF_ONE_WARNING).map(ImportWarning::OtherRows));
        let (sums, mut rows): (Vec<_>, Vec<_>) = section.rows.into_iter().partition(PrintedRow::is_sum);
        if rows.is_empty() {
            return self.warnings.push(ImportWarning::NoRows(section.page));
        }
        // Tables side by side may be read across.
        if rows.iter().all(|row| label::is_numbered(&row.id)) {
            rows.sort_by_key(|row| {
                label::split_number(&row.id).map(|(prefix, number)| (prefix.to_lowercase(), number))
            });
        }
        if rows.len() > MOST_ROWS {
            rows.truncate(MOST_ROWS);
            self.warnings.push(ImportWarning::TooManyRows);
        }
        // The figure may stand on the page before a table that has no heading of its own.
        let first =
            if section.has_heading { *section.pages.start() } else { section.pages.start().saturating_sub(1).max(1) };
        let proposals = edges::propose(&rows, &pages[first - 1..*section.pages.end()]);
        let all_ends: Vec<&Ends> = proposals.rows.iter().flat_map(|proposal| &proposal.ends).collect();
        let signals =
            Signals::new(&all_ends, &self.facts, proposals.rows.iter().any(|proposal| proposal.ends.is_empty()));
        (self.signals, self.sums) = (signals.list(), sums);

        let mut skipped = skipped_labels(&rows);
        skipped.retain(|label| !proposals.without_row.contains(label));
        for (printed, proposal) in rows.into_iter().zip(&proposals.rows) {
            self.add_row(printed, proposal, &signals);
        }
        self.open_contradicting_rows();
        self.warnings.extend(section.unlabelled.into_iter().take(MOST_OF_ONE_WARNING).map(ImportWarning::Unlabelled));
        if !proposals.without_row.is_empty() {
            self.warnings.push(ImportWarning::NotInTable(proposals.without_row));
        }
        if !skipped.is_empty() {
            self.warnings.push(ImportWarning::Skipped(skipped));
        }
    }

    fn add_row(&mut self, printed: PrintedRow, proposal: &EdgeProposal, signals: &Signals) {
        for at in 0..proposal.ends.len().max(1) {
            let ends = proposal.ends.get(at);
            let named = ends.and_then(|ends| signals.edges_of(ends));
            let mut cautions = Vec::new();
            if proposal.figure_disagrees {
                cautions.push(Caution::FigureDisagrees);
            }
            if proposal.has_unread_arrow || (printed.is_repeated && proposal.ends.len() < 2) {
                cautions.push(Caution::LabelUsedAgain);
            }
            for (drawn, named) in ends.iter().flat_map(|ends| [&ends.from, &ends.to]).zip(named.iter().flatten()) {
                if let Some(level @ Level::Millivolts(_)) = drawn.level.filter(|_| drawn.level != named.level) {
                    cautions.push(Caution::LevelInVolts(level.to_string()));
                }
            }
            cautions.dedup();
            self.rows.push(ImportedRow {
                id: if at == 0 { printed.id.clone() } else { format!("{}#{}", printed.id, at + 1) },
                printed: printed.clone(),
                edges: named.zip(proposal.source).map(|([from, to], source)| ProposedEdges { from, to, source }),
                cautions,
                labels: proposal.labels.clone(),
            });
        }
    }

    /// Opens each row that cannot hold together with those before it, so that the rest always make a panel.
    fn open_contradicting_rows(&mut self) {
        let mut trial = Definition { id: "trial".to_owned(), parameters: Vec::new(), ..self.definition() };
        for row in &mut self.rows {
            let Some(parameter) = row.parameter() else { continue };
            trial.parameters.push(parameter);
            if Panel::new(trial.clone()).is_err() {
                trial.parameters.pop();
                row.edges = None;
                row.cautions.push(Caution::Contradicts);
            }
        }
    }

    /// A nameless panel of the rows that have edges. It has no sums, since those may need an open row.
    pub fn definition(&self) -> Definition {
        let resolution =
            |[width, height]: [u32; 2]| Video { hactive: Some(width), vactive: Some(height), ..Video::default() };
        Definition {
            signals: self.signals.clone(),
            parameters: self.rows.iter().filter_map(ImportedRow::parameter).collect(),
            video: self.facts.resolution.map(resolution),
            ..template::blank()
        }
    }

    /// The voltages and the resolution that the panel takes from the PDF.
    pub fn facts_in_words(&self) -> Vec<String> {
        let range = |signal: &Signal| Some(format!("{} {} to {} V", signal.name, signal.volts.min?, signal.volts.max?));
        let pixels = self.facts.resolution.map(|[width, height]| format!("{width} x {height} pixels"));
        self.signals.iter().filter_map(range).chain(pixels).collect()
    }

    /// The page on which most labels of the figure stand.
    pub fn figure_page(&self) -> Option<usize> {
        let pages: Vec<usize> = self.rows.iter().flat_map(|row| &row.labels).map(|area| area.page).collect();
        pages.iter().rev().max_by_key(|page| pages.iter().filter(|other| other == page).count()).copied()
    }
}

impl ImportedRow {
    pub fn parameter(&self) -> Option<Parameter> {
        let ProposedEdges { from, to, .. } = self.edges.clone()?;
        let PrintedRow { min, typ, max, .. } = self.printed;
        Some(Parameter {
            id: self.id.clone(),
            from,
            to,
            min,
            typ,
            max,
            meaning: String::new(),
            evidence: Evidence::Proposed,
        })
    }

    /// Whether a limit is unsure.
    pub fn is_guessed(&self) -> bool {
        !self.printed.doubts.is_empty()
    }
}

/// The labels that are missing between the first and the last of a numbering such as T1 to T7.
fn skipped_labels(rows: &[PrintedRow]) -> Vec<String> {
    let numbered: Vec<(&str, u32)> = rows.iter().filter_map(|row| label::split_number(&row.id)).collect();
    let Some((prefix, _)) = numbered.first() else { return Vec::new() };
    let last = numbered.iter().map(|(_, number)| *number).max().unwrap_or(0);
    let skipped = (1..last).filter(|wanted| numbered.iter().all(|(_, number)| number != wanted));
    skipped.map(|number| format!("{prefix}{number}")).collect()
}
