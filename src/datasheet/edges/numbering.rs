//! Takes the edges of open rows from a template, where the table has just that template's numbering.

use super::signal::{Ends, Purpose, SheetEdge, SheetSignal};
use super::{Proposal, Source};
use crate::datasheet::limits::PrintedRow;
use crate::datasheet::{label, template};
use crate::panel::{Definition, EdgeName, Limits, Parameter, Role};

pub fn fill_in(rows: &[PrintedRow], proposals: &mut [Proposal]) {
    let mut templates = template::all();
    templates.retain(|template| fits(template, rows, proposals));
    for (row, proposal) in rows.iter().zip(proposals).filter(|(_, proposal)| proposal.ends.is_empty()) {
        let mut answers = templates.iter().map(|template| ends_of(template, row_in(template, row)?));
        let Some(Some(first)) = answers.next() else { continue };
        if answers.all(|other| other.as_ref() == Some(&first)) {
            (proposal.ends, proposal.source) = (vec![first], Some(Source::Template));
        }
    }
}

/// `TP3` takes the place of a template's `T3`.
fn row_in<'a>(template: &'a Definition, row: &PrintedRow) -> Option<&'a Parameter> {
    let plain = match label::split_number(&row.id) {
        Some((prefix, number)) if row.id == format!("{prefix}{number}") => format!("T{number}"),
        _ => row.id.clone(),
    };
    template.parameters.iter().find(|parameter| label::same(&parameter.id, &plain))
}

fn fits(template: &Definition, rows: &[PrintedRow], proposals: &[Proposal]) -> bool {
    let mut matched = 0;
    for (row, proposal) in rows.iter().zip(proposals) {
        let Some(parameter) = row_in(template, row) else { continue };
        let agrees = |own: &Ends| ends_of(template, parameter).is_some_and(|ends| ends.switch_like(own));
        let is_odd = template::oddity(template, parameter, Limits { min: row.min, max: row.max }).is_some();
        if is_odd || !(proposal.ends.is_empty() || proposal.ends.iter().any(agrees)) {
            return false;
        }
        matched += usize::from(label::is_numbered(&row.id));
    }
    let in_template = template.parameters.iter().filter(|parameter| label::is_numbered(&parameter.id)).count();
    let in_table = rows.iter().filter(|row| !row.is_sum() && label::is_numbered(&row.id)).count();
    // The eDP standard numbers T1 to T12, and makers add rows of their own after those.
    let is_standard = template.signals.iter().any(|signal| signal.role == Role::Output);
    matched == in_template && (matched == in_table || is_standard)
}

fn ends_of(template: &Definition, parameter: &Parameter) -> Option<Ends> {
    let edge = |name: &EdgeName| {
        let signal = template.signals.iter().find(|signal| signal.name == name.signal)?;
        let purpose = match signal.role {
            Role::Supply => Purpose::Supply,
            Role::Video => Purpose::Video,
            Role::BacklightSupply => Purpose::BacklightSupply,
            Role::Dimming => Purpose::Dimming,
            Role::Backlight => Purpose::Backlight,
            Role::Output => Purpose::HotPlug,
            _ => return None,
        };
        Some(SheetEdge {
            signal: SheetSignal::unnamed(purpose),
            direction: name.direction,
            level: name.level,
            next: name.next,
        })
    };
    Some(Ends { from: edge(&parameter.from)?, to: edge(&parameter.to)? })
}
