//! `panelseq check` on a board's configuration: what it adds to the report of any check.

use serde_json::{Value, json};

use super::table::{printable, render, row};
use crate::check::Report;
use crate::export::results::report_json;
use crate::panel::Panel;
use crate::verify::board::{BoardCheck, DISAGREES};

/// The JSON field `board`. With a capture's report, it holds the configuration's own results too.
pub fn board_json(panel: &Panel, check: &BoardCheck, capture: Option<&Report>) -> Value {
    let (configuration, fix) = (&check.configuration, &check.fix);
    let mut fields = json!({
        "node": configuration.place,
        "driver": configuration.driver.name(),
        "fix": { "lines": fix.lines, "mends": fix.mends, "leaves": fix.leaves },
    });
    if let Some(capture) = capture {
        let mut own = report_json(panel, &check.report, &[]);
        for name in ["verdict", "results", "warnings", "assumptions"] {
            fields[name] = own[name].take();
        }
        let pairs = check.beside(capture, capture.worst_cycle());
        fields["differs"] =
            pairs.iter().filter(|pair| pair.disagrees(panel)).map(|pair| pair.configured.id.as_str()).collect();
    }
    fields
}

/// The configuration's report, with the fix put in before its last line, the verdict.
pub fn with_fix(check: &BoardCheck, report_in_words: &str) -> String {
    let (results, verdict) = report_in_words.trim_end().rsplit_once('\n').unwrap_or(("", report_in_words));
    let mut text = format!("Configuration: {}\n{results}\n", printable(&check.configuration.in_words()));
    if !check.fix.mends.is_empty() || !check.fix.leaves.is_empty() {
        text += &format!("Fix: {}\n\n", printable(&check.fix.in_words()));
    }
    if !check.fix.lines.is_empty() {
        text += &format!("{}\n", check.fix.lines);
    }
    text + verdict + "\n"
}

pub fn beside_measured(panel: &Panel, check: &BoardCheck, capture: &Report) -> String {
    let (cycle, mut differs) = (capture.worst_cycle(), false);
    let mut rows = vec![row(["Result", "Configured", "", "Measured", "", ""])];
    for pair in check.beside(capture, cycle) {
        let (configured, measured) = (pair.configured, pair.measured);
        let mark = if pair.disagrees(panel) { "differs" } else { "" };
        differs |= pair.disagrees(panel);
        let [as_configured, as_measured] = [configured, measured].map(|finding| finding.cells(panel).value);
        rows.push(row([
            &configured.id,
            &as_configured,
            configured.status.word(),
            &as_measured,
            measured.status.word(),
            mark,
        ]));
    }
    let note = if differs { format!("{DISAGREES}\n") } else { String::new() };
    format!("\nConfigured and measured, cycle {cycle}:\n{}{note}\n", render(&rows))
}
