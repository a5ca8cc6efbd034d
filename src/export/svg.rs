//! A plan's diagram as a picture that stands alone: with its title, its verdict and what that rests on.

use super::figure::pen::{FONT, Font, Pen, colour_of, fitted};
use super::figure::{Figure, WIDTH};
use super::text::{markup, wrap};
use super::{ExportNotes, GENERATOR};
use crate::check::{Report, Status, Subject};
use crate::plan::Plan;

const MARGIN: f64 = 20.0;
const LINE: f64 = 15.0;
/// Characters of the notes that fit the width in any of the fonts.
const NOTE_WIDTH: usize = 160;

pub fn write(plan: &Plan, report: &Report, notes: &ExportNotes) -> String {
    let mut pen = Pen::default();
    let mut y = 0.0;
    if let Some(forced) = notes.forced() {
        let alarm = Font { size: 11.0, bold: true, colour: colour_of(Status::Fail), ..Font::BODY };
        y = paragraph(&mut pen, y, alarm, &forced) + 10.0;
    }
    let title = Font { size: 17.0, bold: true, ..Font::BODY };
    pen.text((0.0, y + 15.0), title, &fitted(&notes.title, title.size, WIDTH - 170.0));
    let verdict = Font { size: 13.0, anchor: "end", colour: colour_of(report.verdict), ..title };
    pen.text((WIDTH, y + 15.0), verdict, &format!("Plan: {}", report.verdict.word().to_uppercase()));
    let figure = Figure::of_plan(plan, report);
    pen.add(format!("<g transform=\"translate(0 {})\">\n{}</g>", y + 28.0, figure.elements));
    y += 30.0 + figure.height;

    let sums = report.findings.iter().filter(|finding| matches!(finding.subject, Subject::Sum(_))).map(|sum| {
        let (value, limits) = (sum.cells(plan.panel()).value, sum.subject.limits(plan.panel()));
        match sum.margin {
            Some(_) => format!("{} = {value}, and must be {limits}: {}. {}", sum.id, sum.status, sum.reason),
            None => format!("{} = {value}, a fallback. {}", sum.id, sum.reason),
        }
    });
    let user_notes = notes.from_user.iter().map(|note| format!("Note: {note}"));
    for note in sums.chain(notes.waived()).chain(notes.assumptions.clone()).chain(user_notes) {
        y = paragraph(&mut pen, y, Font::SMALL, &note);
    }
    let (width, height) = (WIDTH + 2.0 * MARGIN, (y + 2.0 * MARGIN).ceil());
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"{FONT}\" role=\"img\">\n<title>{}</title>\n<desc>Written by {GENERATOR}</desc>\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n<g transform=\"translate({MARGIN} {MARGIN})\">\n{}</g>\n\
         </svg>\n",
        markup(&notes.title),
        pen.svg
    )
}

/// Returns the height of its last line.
fn paragraph(pen: &mut Pen, mut y: f64, font: Font, text: &str) -> f64 {
    for line in wrap(text, NOTE_WIDTH) {
        y += LINE;
        pen.text((0.0, y), font, &line);
    }
    y
}
