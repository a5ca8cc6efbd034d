//! Takes the edges of open rows from a template, where the table has just that template's numbering.

use super::signal::{Ends, Purpose, SheetEdge, SheetSignal};
use super::{EdgeProposal, EdgeSource};
use crate::datasheet::limits::PrintedRow;
use crate::datasheet::{label, template};
use crate::panel::{Definition, EdgeName, Limits, Parameter, Role};
use crate::time::Time;

pub fn fill_in(rows: &[PrintedRow], proposals: &mut [EdgeProposal]) {
    let mut templates = template::all();
    templates.retain(|template| fits(template, rows, proposals));
    for (row, proposal) in rows.iter().zip(proposals).filter(|(_, proposal)| proposal.ends.is_empty()) {
        let mut answers = templates.iter().filter_map(|template| ends_of(template, row_in(template, row)?));
        let Some(first) = answers.next() else { continue };
        if answers.all(|other| other == first) {
            (proposal.ends, proposal.source) = (vec![first], Some(EdgeSource::Template));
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

fn fits(template: &Definition, rows: &[PrintedRow], proposals: &[EdgeProposal]) -> bool {
    let mut matched = 0;
    for (row, proposal) in rows.iter().zip(proposals) {
        let Some(parameter) = row_in(template, row) else { continue };
        let agrees = |own: &Ends| ends_of(template, parameter).is_some_and(|ends| ends.switch_like(own));
        if !suits(template, parameter, row) || !(proposal.ends.is_empty() || proposal.ends.iter().any(agrees)) {
            return false;
        }
        matched += usize::from(label::is_numbered(&row.id));
    }
    let in_template = template.parameters.iter().filter(|parameter| label::is_numbered(&parameter.id)).count();
    let in_table = rows.iter().filter(|row| !row.is_sum() && label::is_numbered(&row.id)).count();
    let is_standard = is_edp(template);
    // Some makers leave out the last row, if it is only a ramp.
    let last = template.parameters.last().filter(|last| is_ramp(last) && label::is_numbered(&last.id));
    let lacks_last = last.is_some_and(|last| rows.iter().all(|row| row_in(template, row) != Some(last)));
    matched + usize::from(lacks_last && !is_standard) == in_template && (matched == in_table || is_standard)
}

/// The eDP standard numbers T1 to T12, and makers add rows of their own after those.
fn is_edp(template: &Definition) -> bool {
    template.signals.iter().any(|signal| signal.role == Role::Output)
}

/// Limits are all that tells one numbering from another, so they must be the usual ones, and not merely possible.
fn suits(template: &Definition, parameter: &Parameter, row: &PrintedRow) -> bool {
    let purposes = ends_of(template, parameter).map(|ends| [ends.from.signal.purpose, ends.to.signal.purpose]);
    let is_backlight_wait =
        purposes.is_some_and(|both| both.contains(&Purpose::Video) && both.contains(&Purpose::Backlight));
    let is_brief = row.min.is_some_and(|min| Time::ZERO < min.time && min.time < template::SHORT);
    let is_unusual = (is_ramp(parameter) && row.max.is_none()) || (is_backlight_wait && is_brief && !is_edp(template));
    !is_unusual && template::oddity(template, parameter, Limits { min: row.min, max: row.max }).is_none()
}

fn is_ramp(parameter: &Parameter) -> bool {
    parameter.from.signal == parameter.to.signal && parameter.from.direction == parameter.to.direction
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
