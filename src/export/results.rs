//! A report as JSON. Scripts rely on these fields, so they are only ever added to.

use serde_json::{Value, json};

use crate::check::{Cause, Finding, Report};
use crate::measure::Measurement;
use crate::panel::Panel;
use crate::time::Time;

/// `measurements` are by capture. A plan has none.
pub fn report_json(panel: &Panel, report: &Report, measurements: &[Measurement]) -> Value {
    let file = |cycle: usize| Some(report.files_of(cycle)).filter(|name| !name.is_empty());
    let cycle = |cycle| json!({ "cycle": cycle, "verdict": report.cycle_verdict(cycle), "file": file(cycle) });
    let cause = |cause: &Cause| {
        json!({
            "at_ms": cause.span.start.as_ms(),
            "text": cause.text,
            "results": cause.ids(report),
            "cycle": cause.cycle,
            "file": file(cause.cycle),
        })
    };
    let (mut mapping, mut captures) = (Vec::new(), Vec::new());
    for (index, (capture, measurement)) in report.captures.iter().zip(measurements).enumerate() {
        for connection in &measurement.connections {
            mapping.push(json!({
                "signal": panel.signal(connection.signal).name,
                "channel": connection.channel + 1,
                "description": connection.in_words,
                "file": capture.name,
            }));
        }
        let cycles: Vec<usize> = capture.cycles.clone().collect();
        captures.push(json!({ "file": capture.name, "cycles": cycles, "covers": report.ids_covered_by(index) }));
    }
    let next = report.next_capture(panel).filter(|_| !measurements.is_empty()).map(|next| {
        let signals: Vec<&String> = next.signals.iter().map(|signal| &panel.signal(*signal).name).collect();
        json!({ "signals": signals, "covers": next.covers })
    });
    json!({
        "verdict": report.verdict,
        "panel": panel.id,
        "causes": report.causes.iter().map(cause).collect::<Vec<_>>(),
        "evidence": report.evidence,
        "warnings": report.warnings,
        "assumptions": report.assumptions,
        "mapping": mapping,
        "captures": captures,
        "cycles": (1..=report.cycles).map(cycle).collect::<Vec<_>>(),
        "worst_cycle": report.worst_cycle(),
        "results": report.findings.iter().map(|it| finding_json(panel, it, file(it.cycle))).collect::<Vec<_>>(),
        "next_capture": next,
        "not_checked": report.not_checked,
    })
}

fn finding_json(panel: &Panel, finding: &Finding, file: Option<&str>) -> Value {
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
        "at_ms": ms(finding.span.map(|span| span.start)),
        "counts": finding.counts(),
        "file": file,
    });
    if let Some(amount) = finding.amount {
        result["amount"] = json!({
            "unit": amount.unit.symbol(),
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
