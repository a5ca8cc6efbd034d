//! A report as a person reads it in a terminal.

use super::table::{printable, render, row, section, wrapped};
use crate::check::{Cells, Finding, Report};
use crate::measure::Measurement;
use crate::panel::{Evidence, Panel};

/// With more captures than this, they are boots to compare, and get a table of their spread.
const FEW_CAPTURES: usize = 3;

/// `measurements` are by capture, and a plan has none. With `every_cycle`, each cycle gets its own table.
pub fn in_words(panel: &Panel, report: &Report, measurements: &[Measurement], every_cycle: bool) -> String {
    let mut text = format!("{}\n", printable(&panel.title()));
    text += &what_happened(report);
    text += &channels(panel, report, measurements);
    text += &tables(panel, report, every_cycle);
    text += &section(if report.causes.is_empty() { "Why" } else { "Also open" }, report.other_reasons());
    let next = report.next_capture(panel).filter(|_| !measurements.is_empty());
    text += &section("Next capture", next.map(|next| next.in_words(panel)));
    text += &section("Warnings", &report.warnings);
    text += &section("Assumptions", report.assumptions.iter().chain(&report.evidence));
    text += &section("Not checked", &report.not_checked);
    text + &format!("\nVerdict: {}. {}.\n", report.verdict.word().to_uppercase(), printable(report.summary()))
}

fn what_happened(report: &Report) -> String {
    let mut text = String::new();
    for (headline, lines) in report.what_happened() {
        text += &wrapped(1, &headline);
        text.extend(lines.iter().map(|line| wrapped(2, line)));
    }
    if text.is_empty() { text } else { format!("\nWhat happened:\n{text}") }
}

fn channels(panel: &Panel, report: &Report, measurements: &[Measurement]) -> String {
    let pairs = |measurement: &Measurement| -> Vec<String> {
        measurement.connections.iter().map(|it| format!("{} = {}", panel.signal(it.signal).name, it.in_words)).collect()
    };
    if let [only] = measurements {
        return section("Channels", pairs(only));
    }
    let line = |(index, measurement): (usize, &Measurement)| {
        let (name, covers) = (&report.captures[index].name, report.ids_covered_by(index));
        let covers = if covers.is_empty() { "no row".to_owned() } else { covers.join(", ") };
        format!("{name}: {}. It covers {covers}.", pairs(measurement).join(", "))
    };
    section("Captures", measurements.iter().enumerate().map(line))
}

fn tables(panel: &Panel, report: &Report, every_cycle: bool) -> String {
    if report.cycles == 1 {
        return format!("\n{}", result_table(panel, report, report.in_cycle(1)));
    }
    let (mut text, worst) = (String::new(), report.worst_cycle());
    let has_one_capture = report.captures.len() == 1;
    for cycle in (1..=report.cycles).filter(|cycle| every_cycle || (has_one_capture && *cycle == worst)) {
        let which = if cycle == worst { ", the worst" } else { "" };
        let table = result_table(panel, report, report.in_cycle(cycle));
        text += &format!("\nCycle {cycle} of {}{which}:\n{table}", report.cycles);
    }
    if !has_one_capture {
        let merged: Vec<Finding> = report.spreads().into_iter().map(|spread| spread.worst).collect();
        text +=
            &format!("\nEach result, from the capture in which it is worst:\n{}", result_table(panel, report, &merged));
    }
    if report.cycles > report.captures.len() || report.cycles > FEW_CAPTURES {
        text += &format!("\nOver all cycles:\n{}", spread_table(panel, report));
        text += &section("Cycles", report.cycles_by_verdict());
    }
    text
}

fn result_table(panel: &Panel, report: &Report, findings: &[Finding]) -> String {
    let mut rows =
        vec![row(["Result", "Meaning", "Min", "Value", "Max", "Margin", "Status", "Range", "Edges", "From"])];
    for finding in findings {
        let Cells { meaning, min, value, max, margin, range, evidence } = finding.cells(panel);
        let edges = if evidence == Evidence::Own { "" } else { evidence.word() };
        let place = if report.captures.len() > 1 { report.place_of(finding.cycle) } else { String::new() };
        rows.push(row([
            &finding.id,
            &meaning,
            &min,
            &value,
            &max,
            &margin,
            finding.status.word(),
            &range,
            edges,
            &place,
        ]));
    }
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
            &worst.cells(panel).margin,
            &worst.cycle.to_string(),
            worst.status.word(),
        ]));
    }
    render(&rows)
}
