//! A report as JUnit XML: a test case for each result, judged by its worst cycle.
//!
//! Nothing is ever `skipped`, because test servers show a run with skipped cases as passed.

use super::text::markup;
use super::{GENERATOR, Record};
use crate::check::{Cells, Finding, Status};

pub fn write(record: &Record) -> String {
    let Record { panel, report, .. } = record;
    // Statuses are allowed one by one, so a lesser one that is not allowed must show beside a worse one that is.
    let refused: Vec<&Finding> = report.counted().filter(|finding| !record.accepts(finding.status)).collect();
    let spreads = report.spreads();
    let (mut cases, mut failures) = (String::new(), 0);
    for spread in &spreads {
        let other = refused.iter().copied().find(|finding| finding.id == spread.worst.id);
        let finding = other.filter(|_| record.accepts(spread.worst.status)).unwrap_or(&spread.worst);
        failures += usize::from(other.is_some());
        cases += &case(record, finding, other.is_some());
    }
    let mut properties = vec![
        ("generator".to_owned(), GENERATOR.to_owned()),
        ("verdict".to_owned(), report.verdict.to_string()),
        ("cycles".to_owned(), report.cycles.to_string()),
    ];
    properties.extend(record.allowed.iter().map(|status| ("allowed".to_owned(), status.to_string())));
    properties.extend(record.mapping().into_iter().map(|it| (format!("channel.{}", it.signal), it.channel)));
    properties.extend(record.files.iter().map(|file| (format!("sha256.{}", file.name), file.sha256.clone())));
    let property = |(name, value): &(String, String)| {
        format!("      <property name=\"{}\" value=\"{}\"/>\n", markup(name), markup(value))
    };
    let mut remarks: Vec<String> = report.what_happened().into_iter().map(|(headline, _)| headline).collect();
    remarks.extend(report.warnings.iter().chain(&report.assumptions).chain(&report.evidence).cloned());
    remarks.extend(record.datasheet());
    remarks.extend(report.not_checked.iter().map(|sentence| format!("Not checked: {sentence}")));
    let counts = format!("tests=\"{}\" failures=\"{failures}\" errors=\"0\"", spreads.len());
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"panelseq\" {counts}>\n  \
         <testsuite name=\"{}\" {counts} skipped=\"0\">\n    <properties>\n{}    </properties>\n{cases}    \
         <system-out>{}</system-out>\n  </testsuite>\n</testsuites>\n",
        markup(&panel.title()),
        properties.iter().map(property).collect::<String>(),
        remarks.iter().map(|remark| markup(remark)).collect::<Vec<_>>().join("\n"),
    )
}

fn case(record: &Record, finding: &Finding, fails: bool) -> String {
    let Cells { meaning, min, value, max, margin, range, .. } = finding.cells(record.panel);
    let cells = [("value", value), ("range", range), ("min", min), ("max", max), ("margin", margin)];
    let figures = cells.iter().filter(|(_, cell)| !cell.is_empty()).map(|(name, cell)| format!(", {name} {cell}"));
    let allowed = if fails || finding.status == Status::Pass { "" } else { " (allowed)" };
    let (status, reason) = (finding.status, &finding.reason);
    let place = format!("cycle {} of {}", finding.cycle, record.report.files_of(finding.cycle));
    let details = format!("{meaning}: {status}{allowed} in {place}{}. {reason}", String::from_iter(figures));
    let details = markup(details.trim_end());
    let body = match fails {
        true => format!("<failure type=\"{status}\" message=\"{status}: {}\">{details}</failure>", markup(reason)),
        false => format!("<system-out>{details}</system-out>"),
    };
    let (class, name) = (markup(&record.panel.id), markup(&finding.id));
    format!("    <testcase classname=\"panelseq.{class}\" name=\"{name}\">\n      {body}\n    </testcase>\n")
}
