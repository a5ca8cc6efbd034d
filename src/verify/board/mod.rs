//! Checks a board's configuration against a panel, before any probe is clipped on.
//!
//! Start at [`BoardCheck::new`]. The driver's model gives a timeline, and `check` judges it like any other. Then
//! `guarantee` lowers each result to what the file really guarantees, `fix` looks for the smallest change that mends the
//! rest, and `reasons` names the property behind each result.

mod fix;
mod guarantee;
mod reasons;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use fix::Fix;

use crate::check::{Finding, Report, Status, Subject};
use crate::firmware::{Configuration, Cycle, Line, Ramps};
use crate::panel::{Direction, Interval, Kind, Network, Panel, Role};

pub const DISAGREES: &str = "Where a row differs, the board does what this configuration cannot give. The display driver \
                             or a bridge may add time, or the board may run other firmware.";

#[derive(Debug, Clone)]
pub struct BoardCheck {
    /// With the panel fitted.
    pub configuration: Configuration,
    pub report: Report,
    pub fix: Fix,
}

/// One row, as the configuration has it and as a capture shows it.
pub struct SideBySide<'a> {
    pub configured: &'a Finding,
    pub measured: &'a Finding,
}

impl BoardCheck {
    pub fn new(panel: &Arc<Panel>, configuration: &Configuration, ramps: &Ramps) -> Self {
        // The file's own video mode is not read, so a limit in frames goes by the slowest that the panel allows.
        let panel = &panel.timed_for_captures();
        let configuration = configuration.with_panel(panel);
        let cycle = Cycle::new(panel, &configuration, ramps);
        let judged = guarantee::judge(&cycle);
        let fix = Fix::find(&cycle, &judged);
        let mut report = judged.clone().revised(|finding| {
            if finding.status != Status::Pass
                && finding.counts()
                && let Some(reason) = reasons::of(&cycle, finding, &judged, &fix)
            {
                finding.set_reason(reason);
            }
        });
        // The judge's causes tell what a board was seen to do, and here nothing was seen.
        report.causes.clear();
        add_notes(&mut report, &cycle);
        Self { configuration, report, fix }
    }

    /// A capture shows one run, and cannot prove what the configuration fails to guarantee.
    pub fn add_to(&self, capture: &mut Report) {
        let failing = self.report.ids_with(Status::Fail);
        if !failing.is_empty() {
            let rows = crate::check::listed(&failing);
            capture.fail_for_configuration(format!("The board's configuration fails {rows}. Its own results say why."));
        }
    }

    /// The rows that have a time in the configuration, each with its result in this cycle of a capture.
    pub fn beside<'a>(&'a self, capture: &'a Report, cycle: usize) -> Vec<SideBySide<'a>> {
        let rows = self.report.findings.iter().filter(|finding| matches!(finding.subject, Subject::Parameter(_)));
        let pairs = rows.filter_map(|configured| {
            Some(SideBySide { configured, measured: capture.find(configured.subject, cycle)? })
        });
        pairs.filter(|pair| pair.configured.value.is_some()).collect()
    }
}

impl SideBySide<'_> {
    /// Whether the board does something that the configuration cannot give, such as a bridge that starts late.
    pub fn disagrees(&self, panel: &Panel) -> bool {
        let mut possible = self.configured.bounds;
        if intervals_of(panel, self.configured).iter().any(|interval| panel.edge(interval.to).next) {
            // The configuration gives only the least off time.
            possible.high = None;
        }
        !possible.meets(self.measured.bounds)
    }
}

/// The intervals that a result depends on.
fn intervals_of(panel: &Panel, finding: &Finding) -> Vec<Interval> {
    match finding.subject {
        Subject::Parameter(id) => {
            vec![panel.wait_for_event_before(id).map_or(panel.interval(id), |wait| wait.interval)]
        }
        Subject::Sum(at) => {
            let total = &panel.totals()[at];
            // A sum can fail as a whole, across a signal that the file does not switch.
            let whole = total.chain.filter(|_| finding.status == Status::Fail);
            total.parts.iter().map(|part| panel.interval(*part)).chain(whole).collect()
        }
        Subject::Rule(at) => panel.rule_gaps().iter().filter(|gap| gap.rule == at).map(|gap| gap.interval).collect(),
        _ => Vec::new(),
    }
}

/// A driver that does not watch HPD must wait for the slowest panel.
fn video_before_hpd(cycle: &Cycle) -> Option<String> {
    let panel = cycle.panel;
    let (hpd, video) = (panel.signal_with(Role::Output)?, Line::Video.signal_in(panel)?);
    let from_supply =
        |signal| Interval { from: panel.ramp(panel.supply(), Direction::On).to, to: panel.on_period(signal).from };
    let latest = Network::of(panel.edges().len(), &panel.constraints())?.range(from_supply(hpd)).high?;
    let is_fixed = cycle.schedule.pauses[cycle.pauses_within(from_supply(video))?].iter().all(|pause| !pause.is_open);
    let waited = cycle.timeline().sum([from_supply(video)]).0.filter(|waited| is_fixed && *waited < latest)?;
    let (name, driver) = (&panel.signal(hpd).name, cycle.configuration.driver.in_words());
    Some(format!(
        "The panel may take {latest} to raise {name}, but {driver} waits only {waited} before video. A slow panel may \
         stay dark."
    ))
}

fn add_notes(report: &mut Report, cycle: &Cycle) {
    let Cycle { panel, configuration, ramps, .. } = cycle;
    if let Some(part) = configuration.identity.part().filter(|_| !configuration.identity.names(panel)) {
        report.warnings.push(format!("The file names the panel {part}, but it is judged as {}.", panel.title()));
    }
    report.warnings.extend(video_before_hpd(cycle));
    report.warnings.extend(configuration.warnings.clone());
    report.assumptions.extend(configuration.assumptions.clone());
    let is_rail = |id: &_| panel.signal(*id).kind == Kind::Rail;
    let has_other_rails =
        panel.signal_ids().filter(is_rail).any(|id| panel.signal(id).role == Role::Other && id != panel.supply());
    for line in [Line::Supply, Line::Enable].into_iter().filter(|line| *line == Line::Enable || has_other_rails) {
        if let Some(signal) = configuration.signal_of(line, panel).filter(|signal| cycle.switches(*signal)) {
            report.assumptions.push(format!("The driver's {} is {}.", line.in_words(), panel.signal(signal).name));
        }
    }
    for rail in panel.signal_ids().filter(is_rail).filter(|id| cycle.switches(*id)) {
        report.assumptions.push(ramps.in_words(panel, rail));
    }
    report.not_checked.push(
        "The board itself: a configuration shows no volts and no ramps, nor what happens before its driver runs."
            .to_owned(),
    );
}
