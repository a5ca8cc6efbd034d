//! A capture's verdict as a page to sign.

use std::collections::BTreeSet;

use super::page::HtmlColumn::{Numbers, Words};
use super::page::{HtmlCell, HtmlPage};
use crate::check::{Spread, Status};
use crate::export::Record;
use crate::export::figure::Figure;
use crate::export::figure::pen::{FAINT, Pen, WINDOW, colour_of};
use crate::export::record::Fingerprint;
use crate::export::text::{listed, markup};
use crate::time::Time;

const STRIP_WIDTH: f64 = 150.0;
/// Segmented memory can hold a thousand captures.
const MOST_FIGURES: usize = 4;

pub fn write(record: &Record) -> String {
    let Record { panel, report, .. } = *record;
    let (mut page, worst) = (HtmlPage::default(), report.worst_cycle());
    let title = format!("Power sequence test of {}", panel.title());
    let names: Vec<&str> = record.files.iter().map(|file| file.name.as_str()).collect();
    let cycles = match (record.measured, report.cycles) {
        (None, _) => "Not a measurement: the configuration".to_owned(),
        (_, 1) => "1 power cycle".to_owned(),
        (_, count) => format!("{count} power cycles"),
    };
    page.title(&title, &format!("{cycles} in {}. {}", listed(&names), super::source_of_limits(panel)));

    let mut sentences = vec![format!("{}.", report.summary())];
    let allowed: Vec<&str> = record.allowed.iter().filter(|s| **s != Status::Pass).map(|s| s.word()).collect();
    sentences
        .extend((!allowed.is_empty()).then(|| format!("This check was told to accept {} results.", listed(&allowed))));
    sentences.extend(report.evidence.clone());
    sentences.extend((!report.warnings.is_empty()).then(|| "Read the warnings before you sign.".to_owned()));
    page.banner(report.verdict, &report.verdict.word().to_uppercase(), &sentences);

    let spreads = report.spreads();
    page.causes(report);
    page.list(if report.causes.is_empty() { "Why" } else { "Also open" }, report.other_reasons());
    page.list("Warnings", &report.warnings);
    waveforms(&mut page, record);
    if report.captures.len() > 1 {
        page.heading("Results, each from the capture in which it is worst");
        page.results(panel, report, &spreads.iter().map(|spread| spread.worst.clone()).collect::<Vec<_>>());
    } else {
        let which = if report.cycles > 1 { format!(" of cycle {worst}, the worst") } else { String::new() };
        page.heading(&format!("Results{which}"));
        page.results(panel, report, report.in_cycle(worst));
    }
    if report.cycles > 1 {
        page.whole(|page| spread(page, record, &spreads));
    }
    let mapping: Vec<_> =
        record.mapping().iter().map(|it| (None, [it.signal, &it.channel].map(HtmlCell::text))).collect();
    if !mapping.is_empty() {
        page.whole(|page| {
            page.heading("Channels");
            page.table([Words("Signal"), Words("Channel")], &mapping);
        });
    }
    page.list("Assumptions", &report.assumptions);
    page.whole(|page| files(page, record));
    page.list("Not checked", &report.not_checked);
    page.signatures(&title, report, &["Tested by", "Approved by"]);
    page.finish(&title)
}

/// The worst cycle, and then one cycle of each other capture.
fn waveforms(page: &mut HtmlPage, record: &Record) {
    let Some((read, verification)) = record.measured else { return };
    let (report, worst) = (record.report, record.report.worst_cycle());
    let others = report.captures.iter().filter(|capture| !capture.cycles.contains(&worst));
    for cycle in std::iter::once(worst).chain(others.map(|capture| capture.cycles.start)).take(MOST_FIGURES) {
        let which = match report.place_of(cycle) {
            place if place.is_empty() => place,
            place if cycle == worst && report.captures.len() == 1 => format!(" of {place}, the worst"),
            place => format!(" of {place}"),
        };
        if let Some(figure) = Figure::of_cycle(record.panel, read, verification, cycle) {
            page.figure(&format!("Waveforms{which}"), &figure);
        }
    }
}

fn spread(page: &mut HtmlPage, record: &Record, spreads: &[Spread]) {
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
            [&worst.id, &least, &mean, &greatest, &worst.cells(record.panel).margin, &cycle].map(HtmlCell::text);
        let strip = HtmlCell(strip(record, spread).unwrap_or_default());
        (Some(worst.status), [id, least, mean, greatest, strip, margin, cycle, HtmlCell::status(worst.status)])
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
    page.aside(&format!("Cycles by verdict – {}.", report.cycles_by_verdict().join("; ")));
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

fn files(page: &mut HtmlPage, record: &Record) {
    page.heading("Files");
    let row = |file: &Fingerprint| {
        let [name, format, bytes] = [&file.name, &file.format, &file.bytes.to_string()].map(HtmlCell::text);
        (None, [name, format, bytes, HtmlCell(format!("<code>{}</code>", markup(&file.sha256)))])
    };
    let rows: Vec<_> = record.files.iter().map(row).collect();
    page.table([Words("Name"), Words("Format"), Numbers("Bytes"), Words("SHA-256")], &rows);
    if let Some(datasheet) = record.datasheet() {
        page.aside(&datasheet);
    }
}
