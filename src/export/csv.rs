//! Results as one table for a spreadsheet. Sentences are rows too, told apart by their `kind`.

use super::record::Probed;
use super::text::plain;
use super::{ExportNotes, Record};
use crate::check::{Finding, Report, Subject};
use crate::panel::Panel;
use crate::plan::Plan;
use crate::time::Time;

/// Scripts rely on these, so columns are only ever added at the end.
const COLUMNS: [&str; 19] = [
    "kind", "id", "cycle", "status", "meaning", "unit", "min", "value", "max", "margin", "low", "high", "strict",
    "from", "to", "evidence", "counts", "reason", "file",
];

pub fn of_plan(plan: &Plan, report: &Report, notes: &ExportNotes) -> String {
    let mut table = Table::default();
    table.remarks("forced", notes.forced());
    table.results(plan.panel(), report);
    table.remarks("name", Some(&plan.name).filter(|name| !name.is_empty()));
    table.remarks("note", &notes.from_user);
    table.remarks("not checked", &report.not_checked);
    table.finish()
}

pub fn of_capture(record: &Record) -> String {
    let mut table = Table::default();
    table.results(record.panel, record.report);
    for Probed { signal, channel, files } in record.mapping() {
        let cells = [("kind", "mapping"), ("id", signal), ("meaning", &channel), ("file", files)];
        table.row(&cells.map(|(column, words)| (column, text(words))));
    }
    table.remarks("datasheet", record.datasheet());
    for file in &record.files {
        let hash = text(&format!("SHA-256 {}", file.sha256));
        table.row(&[
            ("kind", text("file")),
            ("id", text(&file.name)),
            ("meaning", text(&file.format)),
            ("reason", hash),
        ]);
    }
    table.remarks("not checked", &record.report.not_checked);
    table.finish()
}

/// Always quoted, so that it stays one cell under any separator, and never the start of a formula.
fn text(words: &str) -> String {
    let words = plain(words);
    let guard = if words.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    if words.is_empty() { words } else { format!("\"{guard}{}\"", words.replace('"', "\"\"")) }
}

#[derive(Default)]
struct Table {
    rows: String,
}

impl Table {
    fn row(&mut self, cells: &[(&str, String)]) {
        let cell = |column| cells.iter().find(|(name, _)| *name == column).map_or("", |(_, cell)| cell);
        self.rows += &format!("{}\r\n", COLUMNS.map(cell).join(","));
    }

    fn remarks(&mut self, kind: &str, sentences: impl IntoIterator<Item = impl AsRef<str>>) {
        for sentence in sentences {
            self.row(&[("kind", text(kind)), ("reason", text(sentence.as_ref()))]);
        }
    }

    fn results(&mut self, panel: &Panel, report: &Report) {
        self.row(&[
            ("kind", text("verdict")),
            ("id", text(&panel.id)),
            ("status", text(report.verdict.word())),
            ("meaning", text(&panel.title())),
            ("reason", text(report.summary())),
        ]);
        for cause in &report.causes {
            self.row(&[
                ("kind", text("cause")),
                ("id", text(&cause.ids(report).join(" "))),
                ("cycle", cause.cycle.to_string()),
                ("status", text(cause.status(report).word())),
                ("unit", text("ms")),
                ("value", cause.span.start.decimal_in(Time::ms(1))),
                ("reason", text(&cause.text)),
                ("file", text(report.files_of(cause.cycle))),
            ]);
        }
        for finding in &report.findings {
            self.result(panel, finding, report.files_of(finding.cycle));
        }
        self.remarks("warning", &report.warnings);
        self.remarks("assumption", &report.assumptions);
        self.remarks("evidence", &report.evidence);
    }

    fn result(&mut self, panel: &Panel, finding: &Finding, files: &str) {
        let (kind, unit) = match finding.subject {
            Subject::Parameter(_) => ("parameter", "ms"),
            Subject::Sum(_) => ("sum", "ms"),
            Subject::Rule(_) | Subject::Signal(..) | Subject::Panel | Subject::Configuration => ("rule", ""),
            Subject::Level(_) => ("level", finding.amount.map_or("", |amount| amount.unit.symbol())),
        };
        let limits = finding.subject.limits(panel);
        let strict = [("min", limits.min), ("max", limits.max)]
            .into_iter()
            .filter_map(|(side, limit)| limit?.strict.map(|_| side))
            .collect::<Vec<_>>();
        let mut cells = vec![
            ("kind", text(kind)),
            ("id", text(&finding.id)),
            ("cycle", finding.cycle.to_string()),
            ("status", text(finding.status.word())),
            ("meaning", text(&finding.cells(panel).meaning)),
            ("unit", text(unit)),
            ("strict", text(&strict.join(" "))),
            ("evidence", text(finding.subject.evidence(panel).word())),
            ("counts", text(if finding.counts() { "yes" } else { "no" })),
            ("reason", text(&finding.reason)),
            ("file", text(files)),
        ];
        let figures = match finding.amount {
            Some(amount) => {
                let seen = amount.reading;
                [amount.min, Some(seen.value), amount.max, amount.margin(), Some(seen.low), Some(seen.high)]
                    .map(|number| number.filter(|n| n.is_finite()).map(|n| ((n * 1e6).round() / 1e6 + 0.0).to_string()))
            }
            None => {
                let (printed, bounds) = (limits.printed(), finding.bounds);
                [printed.low, finding.value, printed.high, finding.margin, bounds.low, bounds.high]
                    .map(|time| time.map(|time| time.decimal_in(Time::ms(1))))
            }
        };
        let names = ["min", "value", "max", "margin", "low", "high"];
        cells.extend(names.into_iter().zip(figures.map(Option::unwrap_or_default)));
        if let Subject::Parameter(id) = finding.subject {
            let parameter = panel.parameter(id);
            cells.extend([("from", text(&parameter.from.to_string())), ("to", text(&parameter.to.to_string()))]);
        }
        self.row(&cells);
    }

    fn finish(self) -> String {
        // Without the mark, Excel reads UTF-8 as the local code page.
        let mark = if self.rows.is_ascii() { "" } else { "\u{feff}" };
        format!("{mark}{}\r\n{}", COLUMNS.join(","), self.rows)
    }
}
