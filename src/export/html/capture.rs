//! A capture's verdict as a page to sign.

use std::collections::BTreeSet;

use super::page::Column::{Numbers, Words};
use super::page::{Cell, Page};
use crate::check::{Report, Spread, Status};
use crate::export::Record;
use crate::export::figure::Figure;
use crate::export::figure::pen::{FAINT, Pen, WINDOW, colour_of};
use crate::export::record::Fingerprint;
use crate::export::text::{listed, markup};
use crate::time::Time;

const STRIP_WIDTH: f64 = 150.0;
/// More runs of cycles than this are counted, not listed.
const MOST_RUNS: usize = 20;

pub fn write(record: &Record) -> String {
    let Record { panel, capture, measurement, report, .. } = *record;
    let (mut page, worst) = (Page::default(), report.worst_cycle());
    let title = format!("Power sequence test of {}", panel.title());
    let names: Vec<&str> = record.files.iter().map(|file| file.name.as_str()).collect();
    let cycles =
        if report.cycles == 1 { "1 power cycle".to_owned() } else { format!("{} power cycles", report.cycles) };
    page.title(&title, &format!("{cycles} in {}. {}", listed(&names), super::source_of_limits(panel)));

    let mut sentences = vec![format!("{}.", report.summary())];
    let allowed: Vec<&str> = record.allowed.iter().filter(|s| **s != Status::Pass).map(|s| s.word()).collect();
    sentences
        .extend((!allowed.is_empty()).then(|| format!("This check was told to accept {} results.", listed(&allowed))));
    sentences.extend(report.evidence.clone());
    sentences.extend((!report.warnings.is_empty()).then(|| "Read the warnings before you sign.".to_owned()));
    page.banner(report.verdict, &report.verdict.word().to_uppercase(), &sentences);

    let spreads = report.spreads();
    page.list("Why", reasons(report, &spreads));
    page.list("Warnings", &report.warnings);
    let which = if report.cycles > 1 { format!(" of cycle {worst}, the worst") } else { String::new() };
    if let Some(figure) = Figure::of_cycle(panel, capture, measurement, report, worst) {
        page.figure(&format!("Waveforms{which}"), &figure);
    }
    page.heading(&format!("Results{which}"));
    page.results(panel, report, worst);
    if report.cycles > 1 {
        page.whole(|page| spread(page, record, &spreads));
    }
    page.whole(|page| {
        page.heading("Channels");
        let rows: Vec<_> =
            record.mapping().iter().map(|(name, channel)| (None, [*name, channel].map(Cell::text))).collect();
        page.table([Words("Signal"), Words("Channel")], &rows);
    });
    page.list("Assumptions", &report.assumptions);
    page.whole(|page| files(page, record));
    page.signatures(&title, report, &["Tested by", "Approved by"]);
    page.finish(&title)
}

/// For each result that does not pass, the reason of its worst cycle. Worst first, and each sentence once.
fn reasons(report: &Report, spreads: &[Spread]) -> Vec<String> {
    let mut open: Vec<_> = spreads.iter().map(|spread| &spread.worst).filter(|f| f.status != Status::Pass).collect();
    open.sort_by_key(|finding| std::cmp::Reverse(finding.status));
    let mut lines = Vec::new();
    while let Some(&first) = open.first() {
        let alike = open.extract_if(.., |other| (other.status, &other.reason) == (first.status, &first.reason));
        let ids: Vec<&str> = alike.map(|finding| finding.id.as_str()).collect();
        let cycle = if report.cycles > 1 { format!(" in cycle {}", first.cycle) } else { String::new() };
        lines.push(format!("{} ({}{cycle}): {}", ids.join(", "), first.status, first.reason));
    }
    lines
}

fn spread(page: &mut Page, record: &Record, spreads: &[Spread]) {
    let report = record.report;
    page.heading(&format!("Spread over {} cycles", report.cycles));
    let row = |spread: &Spread| {
        let ([least, mean, greatest], worst) = (spread.cells(), &spread.worst);
        let cycle = if spread.points.is_empty() && worst.status == Status::Pass {
            String::new()
        } else {
            worst.cycle.to_string()
        };
        let [id, least, mean, greatest, margin, cycle] =
            [&worst.id, &least, &mean, &greatest, &worst.row(record.panel).margin, &cycle].map(Cell::text);
        let strip = Cell(strip(record, spread).unwrap_or_default());
        (Some(worst.status), [id, least, mean, greatest, strip, margin, cycle, Cell::status(worst.status)])
    };
    let columns = [
        Words("Result"),
        Numbers("Least"),
        Numbers("Mean"),
        Numbers("Greatest"),
        Words("Against its limits"),
        Numbers("Worst margin"),
        Numbers("In cycle"),
        Words("Status"),
    ];
    page.table(columns, &spreads.iter().map(row).collect::<Vec<_>>());
    let verdicts: Vec<Status> = (1..=report.cycles).map(|cycle| report.cycle_verdict(cycle)).collect();
    let with = |status: Status| {
        let cycles: Vec<usize> = (1..=report.cycles).filter(|cycle| verdicts[cycle - 1] == status).collect();
        let run = |run: &[usize]| match run {
            [first, .., last] => format!("{first}–{last}"),
            _ => run.iter().map(usize::to_string).collect(),
        };
        let runs: Vec<String> = cycles.chunk_by(|a, b| a + 1 == *b).take(MOST_RUNS + 1).map(run).collect();
        let more = if runs.len() > MOST_RUNS { format!(" and more, {} in all", cycles.len()) } else { String::new() };
        (!runs.is_empty()).then(|| format!("{status}: {}{more}", runs[..runs.len().min(MOST_RUNS)].join(", ")))
    };
    let lists: Vec<String> = Status::WORST_FIRST.into_iter().filter_map(with).collect();
    page.aside(&format!("Cycles by their own verdict – {}.", lists.join("; ")));
}

/// A stroke for each cycle's value, over the window between the limits.
fn strip(record: &Record, spread: &Spread) -> Option<String> {
    let [least, _, greatest] = spread.figures()?;
    let limits = spread.worst.subject.limits(record.panel).printed();
    let (min, max) = match spread.worst.amount {
        Some(amount) => (amount.min, amount.max),
        // A fallback that is not needed has no margin, and its limit is beside the point.
        None => spread.worst.margin.map(|_| (limits.low.map(Time::as_ms), limits.high.map(Time::as_ms)))?,
    };
    let all = || [Some(least), Some(greatest), min, max].into_iter().flatten();
    let (low, high) = (all().reduce(f64::min)?, all().reduce(f64::max)?);
    let x = |value: f64| (12.0 + (value - low) / (high - low).max(1e-9) * (STRIP_WIDTH - 24.0)).round();
    let mut pen = Pen::default();
    pen.line(&[(0.0, 7.0), (STRIP_WIDTH, 7.0)], FAINT, 1.0);
    pen.rect([min.map_or(0.0, x), max.map_or(STRIP_WIDTH, x)], [3.0, 11.0], WINDOW, 1.0);
    let strokes: BTreeSet<_> = spread.points.iter().map(|point| (point.2, x(point.1) as i64)).collect();
    for (status, at) in strokes {
        pen.line(&[(at as f64, 0.0), (at as f64, 14.0)], colour_of(status), 1.5);
    }
    Some(format!("<svg width=\"{STRIP_WIDTH}\" height=\"14\" aria-hidden=\"true\">{}</svg>", pen.svg))
}

fn files(page: &mut Page, record: &Record) {
    page.heading("Files");
    let row = |file: &Fingerprint| {
        let [name, format, bytes] = [&file.name, &file.format, &file.bytes.to_string()].map(Cell::text);
        (None, [name, format, bytes, Cell(format!("<code>{}</code>", markup(&file.sha256)))])
    };
    let rows: Vec<_> = record.files.iter().map(row).collect();
    page.table([Words("Name"), Words("Format"), Numbers("Bytes"), Words("SHA-256")], &rows);
}
