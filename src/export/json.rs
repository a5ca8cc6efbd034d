//! A plan or a capture's report as JSON: the fields of `check --json`, and more. Fields are only ever added.

use serde_json::{Value, json};

use super::results::report_json;
use super::{ExportNotes, GENERATOR, Record};
use crate::check::Report;
use crate::plan::Plan;

const FORMAT_VERSION: u32 = 1;

pub fn of_plan(plan: &Plan, report: &Report, notes: &ExportNotes) -> String {
    let panel = plan.panel();
    let edges = panel.edge_ids().map(|id| json!({ "edge": panel.edge_name(id), "at_ms": plan.time(id).as_ms() }));
    let steps = plan.steps().into_iter().map(|step| {
        let state = if panel.edge(step.edge).mark.is_some() { "sent" } else { step.direction.word() };
        json!({ "signal": panel.signal(step.signal).name, "state": state, "at_ms": step.at.as_ms() })
    });
    let head = json!({
        "forced": notes.forced().is_some(),
        "cautions": notes.all_cautions(),
        "name": plan.name,
        "notes": plan.notes,
        "tolerance": { "late_ms": plan.tolerance.late.as_ms(), "ramp_percent": plan.tolerance.ramp_percent },
        "period_ms": plan.length(panel.cycle()).as_ms(),
        "edges": edges.collect::<Vec<_>>(),
        "steps": steps.collect::<Vec<_>>(),
    });
    document(head, report_json(panel, report, &[]))
}

pub fn of_capture(record: &Record) -> String {
    let files = record
        .files
        .iter()
        .map(|file| json!({ "name": file.name, "format": file.format, "bytes": file.bytes, "sha256": file.sha256 }));
    let head =
        json!({ "files": files.collect::<Vec<_>>(), "datasheet": record.panel.datasheet, "allowed": record.allowed });
    document(head, report_json(record.panel, record.report, record.measurements()))
}

fn document(head: Value, results: Value) -> String {
    let start = json!({ "version": FORMAT_VERSION, "generator": GENERATOR, "verdict": results["verdict"] });
    let parts = [start, head, results];
    let fields = parts.iter().filter_map(Value::as_object).flatten().map(|(key, value)| (key.clone(), value.clone()));
    format!("{:#}\n", fields.collect::<Value>())
}
