//! Finds the mistakes in a panel's rows and sums.

use std::fmt::Display;

use super::edges;
use crate::panel::frames::VideoRates;
use crate::panel::{
    Basis, Definition, Direction, Edge, Interval, Limit, Limits, Mark, Panel, Parameter, Problem, Sum, Total,
};
use crate::time::Time;

/// Keeps every sum of limits far from the largest time.
const LONGEST_LIMIT: Time = Time::ms(3_600_000);

#[derive(Debug, thiserror::Error)]
enum BadLimit {
    #[error("a strict {field} is marked with {sign}")]
    WrongSign { field: &'static str, sign: char },
    #[error("a limit is at most one hour")]
    TooLong { field: &'static str },
    #[error("frames and clocks need the video timing, such as `video: (frame_hz: (typ: 60), clock_mhz: (typ: 9))`")]
    NoVideoTiming { field: &'static str },
    #[error("only `min` can be \"in order\"")]
    OrderAsMaximum,
    #[error("no value is {0}")]
    Empty(Limits),
}

impl BadLimit {
    fn field(&self) -> &'static str {
        match self {
            Self::WrongSign { field, .. } | Self::TooLong { field } | Self::NoVideoTiming { field } => field,
            Self::OrderAsMaximum => "max",
            Self::Empty(_) => "min",
        }
    }
}

fn check_limits(limits: Limits, rates: VideoRates) -> Result<(), BadLimit> {
    for (field, limit, sign) in [("min", limits.min, '>'), ("max", limits.max, '<')] {
        let Some(limit) = limit else { continue };
        if limit.strict.is_some_and(|written| written != sign) {
            return Err(BadLimit::WrongSign { field, sign });
        }
        if !rates.can_time(limit) {
            return Err(BadLimit::NoVideoTiming { field });
        }
        if limit.time.abs() > LONGEST_LIMIT {
            return Err(BadLimit::TooLong { field });
        }
    }
    if limits.max.is_some_and(|max: Limit| max.basis == Basis::Order) {
        return Err(BadLimit::OrderAsMaximum);
    }
    if limits.window().is_empty() { Err(BadLimit::Empty(limits)) } else { Ok(()) }
}

/// Checks a row, and gives the edges that it runs from and to.
pub(super) fn edges_of(definition: &Definition, row: &Parameter, rates: VideoRates) -> Result<[Edge; 2], Problem> {
    let at = |field: &str, cause: &dyn Display| Problem::in_item("parameters:", &row.id, &format!("{field}:"), cause);
    let from = edges::named(definition, &row.from).map_err(|cause| at("from", &cause))?;
    let to = if row.to.mark == Some(Mark::AnyCommand) && !row.to.next {
        edges::command_after(definition, from)
    } else {
        edges::named(definition, &row.to)
    };
    let to = to.map_err(|cause| at("to", &cause))?;
    check_limits(row.limits(), rates).map_err(|cause| at(cause.field(), &cause))?;
    if row.typ.is_some_and(|typ| typ.abs() > LONGEST_LIMIT) {
        return Err(at("typ", &"a typical value is at most one hour"));
    }
    if from == to && row.from.level != row.to.level {
        return Err(at("to", &"only a Rail has a rise or fall time; give this signal `kind: Rail`"));
    }
    if from == to {
        return Err(at("to", &"it starts and ends at the same edge; for an off time, end at \"next ...\""));
    }
    if from.next || (to.next && to.direction == Direction::Off) {
        return Err(at("from", &"only the `to` edge can be in the next cycle, and only where a signal turns on"));
    }
    Ok([from, to])
}

pub(super) fn total_of(panel: &Panel, sum: &Sum, rates: VideoRates) -> Result<Total, Problem> {
    let id = sum.of.join("+");
    let fail = |cause: &dyn Display| Problem::new(format!("the sum {id}: {cause}"), &["sums:", "of:"]);
    let mut parts = Vec::new();
    for name in &sum.of {
        parts.push(panel.parameter_named(name).map_err(|cause| fail(&cause))?);
    }
    let limits = Limits { min: sum.min, max: sum.max };
    check_limits(limits, rates).map_err(|cause| fail(&cause))?;
    let repeats = (1..parts.len()).any(|at| parts[..at].contains(&parts[at]));
    if parts.len() < 2 || repeats || limits == Limits::default() {
        return Err(fail(&"a sum needs two or more different parameters, and a `min` or a `max`"));
    }
    if parts.iter().any(|part| panel.ends_at_any_command(*part)) {
        return Err(fail(&"a part cannot end at \"any command\"; name the command"));
    }
    let chain = joined(&parts.iter().map(|part| panel.interval(*part)).collect::<Vec<_>>());
    if chain.is_none() && !sum.fallback {
        return Err(fail(&"each part must start where another ends, unless the sum is marked `fallback: true`"));
    }
    Ok(Total { id, parts, limits, fallback: sum.fallback, caution: sum.caution.clone(), chain })
}

/// The one interval that these make when laid end to end, in any order. `None` if they do not join up.
fn joined(parts: &[Interval]) -> Option<Interval> {
    let first_parts: Vec<_> = parts.iter().filter(|part| parts.iter().all(|other| other.to != part.from)).collect();
    let [first] = first_parts[..] else { return None };
    let mut end = first.from;
    for _ in parts {
        end = parts.iter().find(|part| part.from == end)?.to;
    }
    Some(Interval { from: first.from, to: end })
}

/// A plan holds one cycle and the start of the next, so a maximum cannot reach farther than that.
pub(super) fn check_maxima_into_next_cycle(panel: &Panel) -> Result<(), Problem> {
    let rows = panel.parameters.iter().zip(&panel.intervals).map(|(row, interval)| (&row.id, *interval, row.max));
    let sums = panel.totals.iter().filter_map(|total| Some((&total.id, total.chain?, total.limits.max)));
    let next_cycle = panel.cycle().to;
    for (id, Interval { to, .. }, max) in rows.chain(sums) {
        if max.is_some() && panel.edge(to).next && to != next_cycle {
            let cause =
                format!("a maximum that reaches into the next cycle must end at \"{}\"", panel.edge_name(next_cycle));
            return Err(Problem::in_item("parameters:", id, "max:", cause));
        }
    }
    Ok(())
}
