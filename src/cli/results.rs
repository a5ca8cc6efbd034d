//! A report as a person reads it in a terminal.

use super::table::{printable, render, row, section};
use crate::check::{Finding, Report, Row, Status};
use crate::measure::Connection;
use crate::panel::{Evidence, Panel};

/// More reasons than this would bury the verdict.
const MOST_REASONS: usize = 30;

/// With several cycles, each has its own table only if `every_cycle` is set.
pub fn in_words(panel: &Panel, report: &Report, connections: &[Connection], every_cycle: bool) -> String {
    let mut text = format!("{}\n", printable(&panel.title()));
    text +=
        &section("Channels", connections.iter().map(|c| format!("{} = {}", panel.signal(c.signal).name, c.in_words)));
    if report.cycles == 1 {
        text += &format!("\n{}", cycle_table(panel, report.in_cycle(1)));
    } else {
        for cycle in (1..=report.cycles).filter(|cycle| every_cycle || *cycle == report.worst_cycle()) {
            let worst = if cycle == report.worst_cycle() { ", the worst" } else { "" };
            text += &format!(
                "\nCycle {cycle} of {}{worst}:\n{}",
                report.cycles,
                cycle_table(panel, report.in_cycle(cycle))
            );
        }
        text += &format!("\nOver all cycles:\n{}", spread_table(panel, report));
        text += &section("Cycles", Status::WORST_FIRST.into_iter().filter_map(|status| cycles_with(report, status)));
    }
    let open: Vec<&Finding> = report.counted().filter(|finding| finding.status != Status::Pass).collect();
    text += &section("Why", reasons(report, open));
    text += &section("Warnings", &report.warnings);
    text += &section("Assumptions", report.assumptions.iter().chain(&report.evidence));
    text + &format!("\nVerdict: {}. {}.\n", report.verdict.word().to_uppercase(), printable(report.summary()))
}

fn cycle_table(panel: &Panel, findings: &[Finding]) -> String {
    let mut rows = vec![row(["", "Meaning", "Min", "Value", "Max", "Margin", "Status", "Range", "Edges"])];
    for finding in findings {
        let Row { meaning, min, value, max, margin, range, evidence } = finding.row(panel);
        let edges = if evidence == Evidence::Own { "" } else { evidence.word() };
        rows.push(row([&finding.id, &meaning, &min, &value, &max, &margin, finding.status.word(), &range, edges]));
    }
    rows[0][0] = "Result".to_owned();
    render(&rows)
}

fn spread_table(panel: &Panel, report: &Report) -> String {
    let mut rows = vec![row(["Result", "Least", "Mean", "Greatest", "Worst margin", "In cycle", "Status"])];
    for spread in report.spreads() {
        let ([least, mean, greatest], worst) = (spread.cells(), &spread.worst);
        rows.push(row([
            &worst.id,
            &least,
            &mean,
            &greatest,
            &worst.row(panel).margin,
            &worst.cycle.to_string(),
            worst.status.word(),
        ]));
    }
    render(&rows)
}

/// Such as `pass: 1-7, 9`.
fn cycles_with(report: &Report, status: Status) -> Option<String> {
    let cycles: Vec<usize> = (1..=report.cycles).filter(|cycle| report.cycle_verdict(*cycle) == status).collect();
    let run =
        |run: &[usize]| if run.len() == 1 { run[0].to_string() } else { format!("{}-{}", run[0], run[run.len() - 1]) };
    let runs: Vec<String> = cycles.chunk_by(|a, b| a + 1 == *b).map(run).collect();
    (!runs.is_empty()).then(|| format!("{status}: {}", runs.join(", ")))
}

/// Worst first, and each sentence once.
pub fn reasons(report: &Report, mut findings: Vec<&Finding>) -> Vec<String> {
    findings.sort_by_key(|finding| std::cmp::Reverse(finding.status));
    let mut groups: Vec<(Vec<&str>, &Finding)> = Vec::new();
    let mut left_out = 0;
    for finding in findings {
        match groups.iter().position(|(_, first)| first.reason == finding.reason) {
            Some(at) if !groups[at].0.contains(&finding.id.as_str()) => groups[at].0.push(&finding.id),
            Some(_) => {}
            None if groups.len() < MOST_REASONS => groups.push((vec![&finding.id], finding)),
            None => left_out += 1,
        }
    }
    let line = |(ids, first): &(Vec<&str>, &Finding)| {
        let cycle = if report.cycles > 1 { format!(", first in cycle {}", first.cycle) } else { String::new() };
        format!("{} ({}{cycle}): {}", ids.join(", "), first.status, first.reason)
    };
    groups
        .iter()
        .map(line)
        .chain((left_out > 0).then(|| format!("and {left_out} more; --json lists them all.")))
        .collect()
}
