//! A report as JSON. Scripts rely on these fields, so they are only ever added to.

use serde_json::{Value, json};

use crate::check::{Finding, Report};
use crate::measure::Connection;
use crate::panel::Panel;
use crate::time::Time;

/// `connections` is empty for a plan.
pub fn report_json(panel: &Panel, report: &Report, connections: &[Connection]) -> Value {
    let cycle = |cycle| json!({ "cycle": cycle, "verdict": report.cycle_verdict(cycle) });
    let connection = |c: &Connection| json!({ "signal": panel.signal(c.signal).name, "channel": c.channel + 1, "description": c.in_words });
    json!({
        "verdict": report.verdict,
        "panel": panel.id,
        "evidence": report.evidence,
        "warnings": report.warnings,
        "assumptions": report.assumptions,
        "mapping": connections.iter().map(connection).collect::<Vec<_>>(),
        "cycles": (1..=report.cycles).map(cycle).collect::<Vec<_>>(),
        "worst_cycle": report.worst_cycle(),
        "results": report.findings.iter().map(|finding| finding_json(panel, finding)).collect::<Vec<_>>(),
    })
}

fn finding_json(panel: &Panel, finding: &Finding) -> Value {
    let ms = |time: Option<Time>| time.map(Time::as_ms);
    let limits = finding.subject.limits(panel).printed();
    let mut result = json!({
        "id": finding.id,
        "cycle": finding.cycle,
        "status": finding.status,
        "value_ms": ms(finding.value),
        "low_ms": ms(finding.bounds.low),
        "high_ms": ms(finding.bounds.high),
        "margin_ms": ms(finding.margin),
        "min_ms": ms(limits.low),
        "max_ms": ms(limits.high),
        "evidence": finding.subject.evidence(panel).word(),
        "reason": finding.reason,
    });
    if let Some(amount) = finding.amount {
        result["amount"] = json!({
            "unit": amount.unit,
            "value": amount.reading.value,
            "low": amount.reading.low,
            "high": amount.reading.high,
            "margin": amount.margin(),
            "min": amount.min,
            "max": amount.max,
        });
    }
    result
}
