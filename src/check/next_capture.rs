//! What to probe next, to cover the rows that no capture has shown yet.

use super::causes::signals_of;
use super::coverage::Coverage;
use super::words::{listed, names};
use super::{Finding, Report, Subject};
use crate::panel::{Kind, Panel, SignalId};

/// Most scopes have this many channels.
const CHANNELS: usize = 4;

#[derive(Debug, Clone, PartialEq)]
pub struct NextCapture {
    /// The supply first.
    pub signals: Vec<SignalId>,
    /// The ids of the results that a capture of them would cover.
    pub covers: Vec<String>,
    /// How many results would still be open after it.
    pub left: usize,
}

impl Report {
    /// `None` if no result is open for want of a capture.
    pub fn next_capture(&self, panel: &Panel) -> Option<NextCapture> {
        let mut open: Vec<(&str, Vec<SignalId>)> = Vec::new();
        for finding in &self.findings {
            if let Some(signals) =
                signals_wanted(panel, finding).filter(|_| open.iter().all(|(id, _)| *id != finding.id))
            {
                open.push((&finding.id, signals));
            }
        }
        let mut chosen = vec![panel.supply()];
        let covered_by = |chosen: &[SignalId]| -> Vec<&str> {
            let is_covered = |wanted: &Vec<SignalId>| wanted.iter().all(|signal| chosen.contains(signal));
            open.iter().filter(|(_, wanted)| is_covered(wanted)).map(|(id, _)| *id).collect()
        };
        // Take the signals of one more result at a time, those that cover most first.
        loop {
            let with = |wanted: &[SignalId]| {
                let mut signals = chosen.clone();
                signals.extend(wanted.iter().filter(|signal| !chosen.contains(signal)));
                signals
            };
            let larger = open.iter().map(|(_, wanted)| with(wanted)).filter(|signals| signals.len() > chosen.len());
            let fits = |signals: &Vec<SignalId>| {
                signals.len() <= CHANNELS || covered_by(&chosen).is_empty() && chosen.len() == 1
            };
            let rank = |signals: &Vec<SignalId>| (signals.len() <= CHANNELS, covered_by(signals).len());
            match larger.filter(fits).rev().max_by_key(rank) {
                Some(signals) => chosen = signals,
                None => break,
            }
        }
        chosen[1..].sort();
        let covers: Vec<String> = covered_by(&chosen).into_iter().map(str::to_owned).collect();
        (!covers.is_empty()).then(|| NextCapture { signals: chosen, left: open.len() - covers.len(), covers })
    }
}

/// The signals that a capture must hold together to show a result, if it is open only for want of such a capture.
fn signals_wanted(panel: &Panel, finding: &Finding) -> Option<Vec<SignalId>> {
    let mut signals = match (&finding.coverage, finding.subject) {
        _ if finding.status != super::Status::Unmeasured => return None,
        (Coverage::Partly { missing, .. }, Subject::Rule(index)) => {
            missing.iter().map(|(signal, _)| *signal).chain([panel.state_rules()[index].needs]).collect()
        }
        (Coverage::Missing, subject) => signals_of(panel, subject),
        _ => return None,
    };
    // A command that has a code is read from the bus.
    if let Some(bus) = panel.spi().filter(|_| signals.iter().any(|signal| panel.signal(*signal).code.is_some())) {
        signals.retain(|signal| panel.signal(*signal).code.is_none());
        signals.extend([bus.clock, bus.data, bus.dc].into_iter().chain(bus.select));
    }
    signals.sort();
    signals.dedup();
    Some(signals)
}

impl NextCapture {
    pub fn in_words(&self, panel: &Panel) -> String {
        let rails: Vec<SignalId> =
            self.signals.iter().copied().filter(|id| panel.signal(*id).kind == Kind::Rail).collect();
        let on_analog = if rails.len() == 1 { "on an analog channel" } else { "on analog channels" };
        let more = match self.left {
            0 => String::new(),
            1 => " One more result then needs another capture.".to_owned(),
            left => format!(" {left} more results then need another capture."),
        };
        format!(
            "Probe {}, with {} {on_analog}, from before power-on until the off time is over. That covers {}.{more}",
            names(panel, &self.signals),
            names(panel, &rails),
            listed(&self.covers)
        )
    }
}
