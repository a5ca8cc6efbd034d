//! Proposes the two edges of each row, from the best evidence that the datasheet has.
//!
//! In order: the row's `description` in words, the `figure` if it is drawn with lines, and last a `numbering` that the
//! table's labels and limits fit. A row for which none of them is sure stays open. `signal` has the words that all share.

mod description;
mod figure;
mod numbering;
pub mod signal;

use serde::{Deserialize, Serialize};

use self::description::Described;
use self::figure::Drawn;
use self::signal::Ends;
use super::label::{self, label_in};
use super::limits::PrintedRow;
use super::page::{Area, Page, text_of};

/// Where a row's edges were read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum EdgeSource {
    Description,
    Figure,
    Template,
}

impl EdgeSource {
    pub fn word(self) -> &'static str {
        match self {
            Self::Description => "description",
            Self::Figure => "figure",
            Self::Template => "template",
        }
    }
}

/// What is proposed for one row.
#[derive(Debug, Clone, Default)]
pub struct EdgeProposal {
    /// Two or more where the figure uses one label for several intervals. Empty for an open row.
    pub ends: Vec<Ends>,
    pub source: Option<EdgeSource>,
    /// The figure shows other edges than the description names.
    pub figure_disagrees: bool,
    /// More arrows have its label than could be read.
    pub has_unread_arrow: bool,
    /// Where its label stands in the figure.
    pub labels: Vec<Area>,
}

#[derive(Debug, Default)]
pub struct Proposals {
    /// One for each row.
    pub rows: Vec<EdgeProposal>,
    /// Labels that have an arrow in the figure but no row.
    pub without_row: Vec<String>,
}

/// `pages` are those on which the figure may be.
pub fn propose(rows: &[PrintedRow], pages: &[Page]) -> Proposals {
    let drawn: Vec<Drawn> = pages.iter().flat_map(|page| figure::read(page, rows)).collect();
    let mut proposals = Proposals::default();
    for row in rows {
        let exact = drawn.iter().any(|drawn| drawn.label == row.id);
        let is_own = |drawn: &&Drawn| if exact { drawn.label == row.id } else { label::same(&drawn.label, &row.id) };
        let own: Vec<&Drawn> = drawn.iter().filter(is_own).collect();
        let mut texts = row.descriptions.iter().cloned().chain(legend_of(&row.id, pages));
        let described = texts.find_map(|text| description::read(&text)).filter(|_| !row.is_sum());
        let proposal = combine(described, &own);
        let arrows = own.iter().filter(|drawn| drawn.has_arrow).count();
        proposals.rows.push(EdgeProposal { has_unread_arrow: arrows > proposal.ends.len().max(1), ..proposal });
    }
    for drawn in drawn.iter().filter(|drawn| drawn.has_arrow) {
        if !rows.iter().any(|row| label::same(&row.id, &drawn.label)) && !proposals.without_row.contains(&drawn.label) {
            proposals.without_row.push(drawn.label.clone());
        }
    }
    numbering::fill_in(rows, &mut proposals.rows);
    proposals
}

/// The rest of a line such as "T2: the time from VDD to valid data".
fn legend_of<'a>(id: &'a str, pages: &'a [Page]) -> impl Iterator<Item = String> + 'a {
    pages.iter().flat_map(|page| &page.lines).filter_map(move |line| {
        let text = text_of(line);
        let (before, rest) = text.split_once([':', '='])?;
        let last_word = before.split_whitespace().next_back()?;
        label_in(last_word).is_some_and(|label| label::same(label, id)).then(|| rest.to_owned())
    })
}

fn combine(described: Option<Described>, drawn: &[&Drawn]) -> EdgeProposal {
    let mut in_figure: Vec<Ends> = Vec::new();
    for ends in drawn.iter().filter_map(|drawn| drawn.ends.clone()) {
        if !in_figure.iter().any(|old| old.switch_like(&ends)) {
            in_figure.push(ends);
        }
    }
    let with_arrows = drawn.iter().any(|drawn| drawn.has_arrow);
    let labels = drawn.iter().filter(|drawn| drawn.has_arrow || !with_arrows).map(|drawn| drawn.area).collect();
    let Some(Described { mut ends, direction_is_guessed }) = described else {
        let source = (!in_figure.is_empty()).then_some(EdgeSource::Figure);
        return EdgeProposal { ends: in_figure, source, figure_disagrees: false, labels, has_unread_arrow: false };
    };
    let agreeing = in_figure.iter().find(|other| other.switch_like(&ends));
    if let Some(drawn) = agreeing {
        // Words seldom tell a level or a signal's short name, and a figure does.
        for (edge, drawn) in [(&mut ends.from, &drawn.from), (&mut ends.to, &drawn.to)] {
            edge.level = edge.level.or(drawn.level);
            edge.signal.name = drawn.signal.name.clone().or(edge.signal.name.take());
        }
    }
    let figure_disagrees = agreeing.is_none() && !in_figure.is_empty();
    if figure_disagrees && direction_is_guessed {
        return EdgeProposal {
            ends: in_figure,
            source: Some(EdgeSource::Figure),
            figure_disagrees,
            labels,
            has_unread_arrow: false,
        };
    }
    EdgeProposal {
        ends: vec![ends],
        source: Some(EdgeSource::Description),
        figure_disagrees,
        labels,
        has_unread_arrow: false,
    }
}
