//! A report as lists of sentences, the same in the terminal and on paper: what happened, and what else is open.

use super::{Cause, CauseKind, Finding, Report, Status};

/// More lines than this in one list would bury the verdict.
const MOST_LINES: usize = 30;
const MOST_CYCLES_NAMED: usize = 6;

/// A cause, with its repeats in later cycles.
#[derive(Debug, Clone, PartialEq)]
pub struct Happening {
    /// An index into [`Report::causes`].
    pub first: usize,
    /// The later cycles in which the same happens.
    pub again: Vec<usize>,
}

impl Report {
    /// In order of time.
    pub fn happenings(&self) -> Vec<Happening> {
        let mut happenings: Vec<Happening> = Vec::new();
        for (index, cause) in self.causes.iter().enumerate() {
            match happenings.iter_mut().find(|happening| self.repeats(&self.causes[happening.first], cause)) {
                Some(happening) if happening.again.last() == Some(&cause.cycle) => {}
                Some(happening) => happening.again.push(cause.cycle),
                None => happenings.push(Happening { first: index, again: Vec::new() }),
            }
        }
        happenings
    }

    /// Whether `later` is `first` over again, in another cycle.
    pub fn repeats(&self, first: &Cause, later: &Cause) -> bool {
        (first.kind, first.signal) == (later.kind, later.signal)
            && first.cycle < later.cycle
            // The user must name each supply-only cycle.
            && later.kind != CauseKind::SupplyOnly
            && first.ids(self) == later.ids(self)
    }

    /// A happening's cause, with where it was.
    pub fn headline(&self, Happening { first, again }: &Happening) -> String {
        let cause = &self.causes[*first];
        let place = match self.place_of(cause.cycle) {
            place if place.is_empty() => place,
            place => format!("In {place}: "),
        };
        let repeats = match again[..] {
            [] => String::new(),
            [only] => format!(" The same happens in {}.", self.place_of(only)),
            _ if again.len() > MOST_CYCLES_NAMED => format!(" The same happens in {} more cycles.", again.len()),
            _ => format!(
                " The same happens in cycles {}.",
                super::listed(&again.iter().map(usize::to_string).collect::<Vec<_>>())
            ),
        };
        format!("{place}{}{repeats}", cause.text)
    }

    /// Each happening's headline, with a line for the results that follow from it.
    pub fn what_happened(&self) -> Vec<(String, Vec<String>)> {
        let happenings = self.happenings();
        let mut account = Vec::new();
        for happening in happenings.iter().take(MOST_LINES) {
            let cause = &self.causes[happening.first];
            let findings = cause.findings.iter().map(|index| &self.findings[*index]).collect();
            let words = |finding: &Finding| {
                Some(finding.reason_without_cause()).filter(|it| *it != cause.text).unwrap_or_default()
            };
            account.push((self.headline(happening), self.lines(findings, words, Some(cause.cycle))));
        }
        if happenings.len() > MOST_LINES {
            account.push((
                format!("And {} more. The JSON report has them all.", happenings.len() - MOST_LINES),
                Vec::new(),
            ));
        }
        account
    }

    /// A line for each result that counts, does not pass, and follows from no cause.
    pub fn other_reasons(&self) -> Vec<String> {
        let mut has_cause = vec![false; self.findings.len()];
        for index in self.causes.iter().flat_map(|cause| &cause.findings) {
            has_cause[*index] = true;
        }
        let others =
            self.findings.iter().zip(has_cause).filter(|(_, has_cause)| !has_cause).map(|(finding, _)| finding);
        let open = others.filter(|finding| finding.counts() && finding.status != Status::Pass);
        self.lines(open.collect(), |finding| finding.reason.clone(), None)
    }

    /// Worst first, and each sentence once. `told_cycle` is one that the reader already knows of.
    fn lines(
        &self,
        mut findings: Vec<&Finding>,
        words: impl Fn(&Finding) -> String,
        told_cycle: Option<usize>,
    ) -> Vec<String> {
        findings.sort_by_key(|finding| std::cmp::Reverse(finding.status));
        let mut groups: Vec<(Vec<&str>, &Finding, String)> = Vec::new();
        let mut left_out = 0;
        for finding in findings {
            let text = words(finding);
            match groups.iter().position(|(_, first, other)| *other == text && first.status == finding.status) {
                Some(at) if groups[at].0.contains(&finding.id.as_str()) => {}
                Some(at) => groups[at].0.push(&finding.id),
                None if groups.len() < MOST_LINES => groups.push((vec![&finding.id], finding, text)),
                None => left_out += 1,
            }
        }
        let line = |(ids, first, text): (Vec<&str>, &Finding, String)| {
            let place = match self.place_of(first.cycle) {
                place if place.is_empty() || told_cycle == Some(first.cycle) => String::new(),
                place => format!(", first in {place}"),
            };
            format!("{} ({}{place}){}{text}", ids.join(", "), first.status, if text.is_empty() { "" } else { ": " })
        };
        let mut lines: Vec<String> = groups.into_iter().map(line).collect();
        if left_out > 0 {
            lines.push(format!("And {left_out} more. The JSON report has them all."));
        }
        lines
    }

    /// Such as `pass: 1-7, 9`, for each verdict that a cycle has.
    pub fn cycles_by_verdict(&self) -> Vec<String> {
        // No one of several captures is meant to show every row.
        let verdict_of =
            |cycle| if self.captures.len() > 1 { self.counted_verdict(cycle) } else { self.cycle_verdict(cycle) };
        let verdicts: Vec<Status> = (1..=self.cycles).map(verdict_of).collect();
        let line = |status: Status| {
            let cycles: Vec<usize> = (1..=self.cycles).filter(|cycle| verdicts[cycle - 1] == status).collect();
            let run = |run: &[usize]| match run {
                [first, .., last] => format!("{first}-{last}"),
                _ => run[0].to_string(),
            };
            let mut runs: Vec<String> = cycles.chunk_by(|a, b| a + 1 == *b).map(run).collect();
            if runs.len() > MOST_LINES {
                runs.truncate(MOST_LINES);
                runs.push(format!("and more, {} in all", cycles.len()));
            }
            (!runs.is_empty()).then(|| format!("{status}: {}", runs.join(", ")))
        };
        Status::WORST_FIRST.into_iter().filter_map(line).collect()
    }
}
