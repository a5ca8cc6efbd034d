//! A plan as a page for a design review.

use super::page::HtmlColumn::{Numbers, Words};
use super::page::{HtmlCell, HtmlPage};
use crate::check::{Report, Status};
use crate::export::ExportNotes;
use crate::export::figure::Figure;
use crate::panel::{Edge, Phase, TICK};
use crate::plan::{Plan, Step};

pub fn write(plan: &Plan, report: &Report, notes: &ExportNotes) -> String {
    let (panel, mut page) = (plan.panel(), HtmlPage::default());
    if let Some(forced) = notes.forced() {
        page.banner(Status::Fail, "FORCED", &[forced]);
    }
    page.title(&notes.title, &format!("A plan, not a measurement. {}", super::source_of_limits(panel)));
    let sentences: Vec<String> =
        [format!("{}.", report.summary())].into_iter().chain(notes.waived()).chain(notes.assumptions.clone()).collect();
    page.banner(report.verdict, &report.verdict.word().to_uppercase(), &sentences);
    page.figure("Sequence", &Figure::of_plan(plan, report));
    page.heading("Parameters");
    page.results(panel, report, &report.findings);
    page.whole(|page| steps(page, plan));
    page.list("Video mode", plan.mode_in_force().iter().flat_map(|mode| [mode.to_string(), mode.modeline()]));
    page.list("Notes", &notes.from_user);
    page.list("Notes on the panel", &panel.notes);
    page.list("Not checked", &report.not_checked);
    page.signatures(&notes.title, report, &["Planned by", "Approved by"]);
    page.finish(&notes.title)
}

fn steps(page: &mut HtmlPage, plan: &Plan) {
    let (panel, steps) = (plan.panel(), plan.steps());
    let Some(start) = steps.first().map(|step| step.at) else { return };
    let lit = steps.iter().rposition(|step| step.phase == Phase::PowerOn);
    let row = |(at, step): (usize, &Step)| {
        let next = steps.get(at + 1).map_or(start + plan.length(panel.cycle()), |next| next.at);
        let (wait, remark) = match at {
            _ if Some(at) == lit => (String::new(), "The panel is in use"),
            _ if at + 1 == steps.len() => ((next - step.at).round_to(TICK).to_string(), "Until the next power-on"),
            _ => ((next - step.at).round_to(TICK).to_string(), ""),
        };
        let ramp = Some(plan.length(panel.ramp(step.signal, step.direction))).filter(|ramp| *ramp >= TICK);
        let ramp = ramp.map(|ramp| ramp.round_to(TICK).to_string()).unwrap_or_default();
        let what = Edge { level: None, ..panel.edge_name(step.edge) }.to_string();
        (None, [what, ramp, wait, remark.to_owned()].map(HtmlCell::text))
    };
    page.heading("Steps for firmware");
    let rows: Vec<_> = steps.iter().enumerate().map(row).collect();
    page.table([Words("Switch"), Numbers("Ramp"), Numbers("Then wait"), Words("")], &rows);
    page.aside("Each wait runs from one switching to the next, and includes the ramp.");
}
