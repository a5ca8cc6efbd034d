//! A planned signal as a line, by itself or laid over a capture.

use crate::panel::{Direction, EdgeId, Panel, Phase, SignalId};
use crate::plan::Plan;
use crate::time::{Span, Time};
use crate::timeline::Timeline;

/// How far a plan is moved to lie over a capture. The default leaves it where it is.
///
/// A board stays on for any time, so power-on and power-off are moved separately.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Alignment {
    power_on: Time,
    power_off: Time,
}

impl Alignment {
    /// Makes the supply's edges meet. If the supply does not show, it takes the first edge of each half that does.
    pub fn new(plan: &Plan, captured: &Timeline) -> Self {
        let panel = plan.panel();
        let supply_shift = |direction| {
            let ramp = panel.ramp(panel.supply(), direction);
            // A logic input switches in about the middle of a ramp.
            let is_hidden = captured.signal(panel.supply()).ramp_hidden;
            let into_ramp = if is_hidden { plan.length(ramp) / 2 } else { Time::ZERO };
            Some(captured.edge(ramp.from).time.ok()? - plan.time(ramp.from) - into_ramp)
        };
        let first_shift = |phase| {
            let edges = panel.edge_ids().filter(|edge| panel.phase(*edge) == phase && !panel.edge(*edge).next);
            let seen = edges.filter_map(|edge| Some((captured.edge(edge).time.ok()?, plan.time(edge))));
            seen.min().map(|(captured, planned)| captured - planned)
        };
        let power_on = supply_shift(Direction::On).or_else(|| first_shift(Phase::PowerOn));
        let power_off = supply_shift(Direction::Off).or_else(|| first_shift(Phase::PowerOff));
        let power_on = power_on.or(power_off).unwrap_or(captured.span.start);
        // If the capture ends while the panel is on, the planned power-off comes after its end.
        let after_the_end = || {
            let first_off =
                panel.edge_ids().filter(|edge| panel.phase(*edge) == Phase::PowerOff).map(|edge| plan.time(edge));
            first_off.min().map_or(power_on, |first| (captured.span.end - first).max(power_on))
        };
        Self { power_on, power_off: power_off.unwrap_or_else(after_the_end) }
    }

    /// How far this edge of the plan is moved. The next cycle follows the power-off.
    pub fn shift(self, panel: &Panel, edge: EdgeId) -> Time {
        if panel.edge(edge).next || panel.phase(edge) == Phase::PowerOff { self.power_off } else { self.power_on }
    }
}

/// The corners of a signal's waveform in order of time. A height is 0 where the signal is off, and 1 where it is on.
///
/// The next cycle's power-on is included for a signal that a row measures there, or that starts with the supply.
pub fn planned_line(plan: &Plan, signal: SignalId, alignment: Alignment) -> Vec<(Time, f64)> {
    let panel = plan.panel();
    let outline = plan.outline(signal);
    let power_on_edges = panel.edges_of(signal).filter(|edge| panel.phase(*edge) == Phase::PowerOn);
    let power_on_end = power_on_edges.map(|edge| plan.transition_of(edge).end).max();
    let (power_on, power_off) = outline.split_at(outline.partition_point(|corner| Some(corner.0) <= power_on_end));

    let moved =
        |corners: &[(Time, f64)], by: Time| Vec::from_iter(corners.iter().map(|(time, height)| (*time + by, *height)));
    let mut line = moved(power_on, alignment.power_on);
    line.extend(moved(power_off, alignment.power_off));
    let starts_with_supply = outline.first().is_some_and(|first| first.0 <= plan.time(panel.cycle().from));
    if starts_with_supply || panel.edges().iter().any(|edge| edge.next && edge.signal == signal) {
        line.extend(moved(power_on, alignment.power_off + plan.length(panel.cycle())));
    }
    line.sort_by_key(|corner| corner.0);
    line
}

/// The height of a line at a time. Before its first corner and after its last, the line is level.
pub fn height_at(line: &[(Time, f64)], time: Time) -> f64 {
    let (before, after) = line.split_at(line.partition_point(|corner| corner.0 <= time));
    match (before.last(), after.first()) {
        (Some(&(start, from)), Some(&(end, to))) => from + (to - from) * (time - start).ratio(end - start),
        (Some(&(_, height)), None) | (None, Some(&(_, height))) => height,
        (None, None) => 0.0,
    }
}

/// The part of a line that is in `view`, with a corner added at each of `times`.
///
/// On an axis whose scale changes at those times, a ramp then still passes through its own points.
pub fn cut_to(line: &[(Time, f64)], view: Span, times: impl Iterator<Item = Time>) -> Vec<(Time, f64)> {
    let mut cut: Vec<(Time, f64)> = line.iter().copied().filter(|corner| view.contains(corner.0)).collect();
    for time in times.filter(|time| view.contains(*time)).chain([view.start, view.end]) {
        if line.iter().all(|corner| corner.0 != time) {
            cut.push((time, height_at(line, time)));
        }
    }
    cut.sort_by_key(|corner| corner.0);
    cut
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::panel::library::built_in;
    use crate::time::Bounds;
    use crate::timeline::Unseen;

    #[test]
    fn a_reset_pulse_moves_with_power_on_and_only_the_last_edge_with_power_off() {
        let plan = Plan::new(built_in("ls029b3sx02")).unwrap();
        let reset = plan.panel().signal_named("RESX").unwrap();
        let alignment = Alignment { power_on: Time::ms(7), power_off: Time::ms(9000) };
        let still = planned_line(&plan, reset, Alignment::default());
        let moved = planned_line(&plan, reset, alignment);
        let mut shifts: Vec<(Time, f64)> = still.iter().zip(&moved).map(|(a, b)| (b.0 - a.0, b.1)).collect();
        shifts.dedup();
        let (on, off) = (alignment.power_on, alignment.power_off);
        assert_eq!(shifts, [(on, 0.0), (on, 1.0), (on, 0.0), (on, 1.0), (off, 1.0), (off, 0.0)]);
    }

    #[test]
    fn a_plan_lines_up_with_a_capture_that_does_not_show_the_supply() {
        let plan = Plan::new(built_in("b156rw01-v3")).unwrap();
        let panel = plan.panel();
        let mut captured = Timeline::of_plan(&plan);
        for edge in panel.edge_ids() {
            let time = plan.time(edge) + Time::ms(if panel.phase(edge) == Phase::PowerOn { 5 } else { 800 });
            let moment = &mut captured.edges[edge.0];
            moment.bounds = Bounds::exactly(time);
            moment.time = if panel.edge(edge).signal == panel.supply() { Err(Unseen::NotProbed) } else { Ok(time) };
        }
        assert_eq!(Alignment::new(&plan, &captured), Alignment { power_on: Time::ms(5), power_off: Time::ms(800) });
    }
}
