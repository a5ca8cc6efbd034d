//! Guesses which channel is which signal, from names, levels, shapes and order. Only the user can confirm it:
//! a guess that goes by order would hide two signals that are in the wrong order.

use std::ops::RangeInclusive;

use super::channel_names::{NameSays, name_says};
use super::{Bench, Wiring};
use crate::capture::{Capture, Channel, Trace};
use crate::measure::analog::{LogicInput, Rail, Voltage};
use crate::measure::logic::{Activity, Toggles};
use crate::measure::remarks::Remarks;
use crate::panel::{Direction, Kind, Level, LogicLevels, RailVolts, Role, Signal, SignalId};
use crate::plan::Plan;
use crate::time::Time;

/// Each signal takes the channel that costs least, or none at this cost. The costs below are on that scale.
const COST_OF_NO_CHANNEL: f64 = 1.5;
/// A steady signal on a toggling channel, a negative level for a positive one, or another bus's name rules a
/// channel out.
const COST_OF_IMPOSSIBLE: f64 = 3.0;
const COST_OF_WRONG_FREQUENCY: f64 = 1.5;
const COST_OF_WRONG_SLOPE: f64 = 0.6;
/// For each factor of e by which the level is outside the expected range.
const COST_OF_WRONG_LEVEL: f64 = 2.0;
const COST_OF_STEADY_PWM: f64 = 0.2;
const COST_OF_UNSEEN_EDGE: f64 = 0.1;
const BONUS_FOR_NAME: f64 = 0.8;
const BONUS_FOR_TOGGLING: f64 = 0.3;
/// Without the supply there is no cycle, and without video and the backlight there is little to judge.
const BONUS_FOR_SUPPLY: f64 = 0.5;
const BONUS_FOR_LIGHT: f64 = 0.05;
/// Backlights are dimmed below the first frequency, and video toggles above the second.
const FASTEST_PWM_HZ: f64 = 30e3;
const SLOWEST_VIDEO_HZ: f64 = 10e3;
/// Fewer toggles in an on-period may be bounce.
const FEWEST_TOGGLES: usize = 16;
/// A channel that stays below these volts shows only noise.
const LEAST_VOLTS: f64 = 0.15;
/// An edge ramps if it lasts longer than this, and than three samples. Slower sampling cannot show a rail's ramp.
const SHORTEST_RAMP: Time = Time::us(50);
const LONGEST_SAMPLE_FOR_RAMPS: Time = Time::us(300);
/// Where the panel gives no volts.
const LED_SUPPLY_VOLTS: RangeInclusive<f64> = 5.0..=24.0;
const VIDEO_VOLTS: RangeInclusive<f64> = 0.2..=3.3;
const LOGIC_VOLTS: RangeInclusive<f64> = 2.5..=5.0;

#[derive(Debug, Clone, PartialEq)]
pub struct Proposal {
    pub signal: SignalId,
    /// An index into [`Capture::channels`].
    pub channel: usize,
    /// What the channel looks like.
    pub why: String,
}

/// What a channel does in its first on-period.
struct Look {
    channel: usize,
    /// By direction.
    switches: [Option<Time>; 2],
    volts: Option<f64>,
    /// Whether it slopes, if the channel can tell.
    ramps: Option<bool>,
    hertz: Option<f64>,
}

/// For the signals that have no channel yet, from the channels that are still free.
pub fn propose(plan: &Plan, capture: &Capture, wiring: &Wiring, bench: &Bench) -> Vec<Proposal> {
    let panel = plan.panel();
    let is_open = |id: &SignalId| wiring.channels[id.0].is_none() && !wiring.probes[id.0].is_not_probed();
    // Any GPIO could be a marker, so those are never guessed.
    let is_pin = |id: &SignalId| panel.signal(*id).role != Role::Link;
    let open: Vec<SignalId> = panel.switched_signals().filter(is_pin).filter(is_open).collect();
    let is_free = |channel: usize| !wiring.channels.contains(&Some(channel));
    if open.is_empty() || !wiring.available.iter().any(|channel| is_free(*channel)) {
        return Vec::new();
    }
    let all: Vec<Look> =
        wiring.available.iter().filter_map(|at| Look::of(*at, &capture.channels[*at], bench)).collect();
    // A logic channel that never switches could be anything.
    let tells = |look: &&Look| look.volts.is_some() || look.switches != [None; 2];
    let free: Vec<&Look> = all.iter().filter(tells).filter(|look| is_free(look.channel)).collect();
    let total_cost = |signal: SignalId, look: &Look| {
        cost(plan, signal, look, &all) + cost_of_name(panel.signal(signal), &capture.channels[look.channel])
    };
    let costs: Vec<Vec<f64>> =
        open.iter().map(|signal| free.iter().map(|look| total_cost(*signal, look)).collect()).collect();
    let mut proposals = Vec::new();
    for (signal, chosen) in open.into_iter().zip(cheapest(&costs)) {
        if let Some(look) = chosen.map(|at| free[at]) {
            proposals.push(Proposal { signal, channel: look.channel, why: look.in_words() });
        }
    }
    proposals
}

fn cost(plan: &Plan, id: SignalId, look: &Look, all: &[Look]) -> f64 {
    let signal = plan.panel().signal(id);
    let order = |direction| cost_of_order(plan, id, direction, look, all).unwrap_or(COST_OF_UNSEEN_EDGE);
    // No limit says when the panel lets go of an output, so the plan's time for that means nothing.
    let off = if signal.role == Role::Output { COST_OF_UNSEEN_EDGE } else { order(Direction::Off) };
    let bonus = match signal.role {
        Role::Supply => BONUS_FOR_SUPPLY,
        Role::Backlight | Role::Video => BONUS_FOR_LIGHT,
        _ => 0.0,
    };
    cost_of_look(signal, look) + order(Direction::On) + off - bonus
}

fn cost_of_name(signal: &Signal, channel: &Channel) -> f64 {
    match name_says(&channel.name, signal) {
        NameSays::ThisSignal => -BONUS_FOR_NAME,
        NameSays::OtherWire => COST_OF_IMPOSSIBLE,
        NameSays::Nothing => 0.0,
    }
}

/// How far the channel's place among all channels is from the signal's place in the plan.
fn cost_of_order(plan: &Plan, id: SignalId, direction: Direction, look: &Look, all: &[Look]) -> Option<f64> {
    let place = |time: Time, times: Vec<Time>| {
        let (first, last) = (*times.iter().min()?, *times.iter().max()?);
        Some((time - first).ratio((last - first).max(Time::ms(1))))
    };
    let seen = |look: &Look| look.switches[direction as usize];
    let planned = |signal| plan.time(plan.panel().edge_at(signal, direction, Level::LOW));
    let in_capture = place(seen(look)?, all.iter().filter_map(seen).collect())?;
    let in_plan = place(planned(id), plan.panel().switched_signals().map(planned).collect())?;
    Some((in_capture - in_plan).powi(2))
}

fn cost_of_look(signal: &Signal, look: &Look) -> f64 {
    let cost_if = |is_wrong: bool, cost: f64| if is_wrong { cost } else { 0.0 };
    let toggling = match (signal.kind, signal.role, look.hertz) {
        (Kind::Activity, Role::Dimming, Some(hertz)) => {
            cost_if(hertz > FASTEST_PWM_HZ, COST_OF_WRONG_FREQUENCY) - BONUS_FOR_TOGGLING
        }
        (Kind::Activity, _, Some(hertz)) => {
            cost_if(hertz < SLOWEST_VIDEO_HZ, COST_OF_WRONG_FREQUENCY) - BONUS_FOR_TOGGLING
        }
        (Kind::Activity, Role::Dimming, None) => COST_OF_STEADY_PWM,
        (_, _, hertz) => cost_if(hertz.is_some(), COST_OF_IMPOSSIBLE),
    };
    let volts = signal.volts;
    let expected = match (signal.kind, signal.role) {
        (Kind::Rail, Role::BacklightSupply) if crate::store::is_default(&volts) => LED_SUPPLY_VOLTS,
        (Kind::Rail, _) => volts.min.unwrap_or(volts.nominal())..=volts.max.unwrap_or(volts.nominal()),
        (_, Role::Video) => VIDEO_VOLTS,
        _ => LOGIC_VOLTS,
    };
    let level = look.volts.map_or(0.0, |volts| {
        let ratio = volts / volts.max(*expected.start()).min(*expected.end());
        if ratio > 0.0 { COST_OF_WRONG_LEVEL * ratio.ln().abs() } else { COST_OF_IMPOSSIBLE }
    });
    toggling + level + cost_if(look.ramps == Some(signal.kind != Kind::Rail), COST_OF_WRONG_SLOPE)
}

/// A column for each row and none twice, by taking and trading columns for as long as the total cost falls.
fn cheapest(costs: &[Vec<f64>]) -> Vec<Option<usize>> {
    const LEAST_SAVING: f64 = 1e-9;
    let cost = |row: usize, column: Option<usize>| column.map_or(COST_OF_NO_CHANNEL, |column| costs[row][column]);
    let mut chosen = vec![None; costs.len()];
    loop {
        let (mut best, mut best_saving) = (None, LEAST_SAVING);
        for row in 0..costs.len() {
            for column in (0..costs[row].len()).map(Some) {
                // Whoever holds the column gets this row's old one.
                let holder = chosen.iter().position(|held| *held == column).filter(|holder| *holder != row);
                let holder_saves = holder.map_or(0.0, |holder| cost(holder, column) - cost(holder, chosen[row]));
                let saving = cost(row, chosen[row]) - cost(row, column) + holder_saves;
                if saving > best_saving {
                    (best, best_saving) = (Some((row, column, holder)), saving);
                }
            }
        }
        let Some((row, column, holder)) = best else { return chosen };
        let given_up = std::mem::replace(&mut chosen[row], column);
        if let Some(holder) = holder {
            chosen[holder] = given_up;
        }
    }
}

impl Look {
    fn of(index: usize, channel: &Channel, bench: &Bench) -> Option<Self> {
        let (mut volts, mut ramps) = (None, None);
        let from_volts;
        let trace = match &channel.trace {
            Trace::Digital(trace) => trace,
            Trace::Analog(trace) => {
                let rail = Rail::new(Voltage { trace, gain: 1.0 }, RailVolts::default(), bench.glitch);
                let gain = rail.level().map_or(1.0, f64::signum);
                let input = LogicInput::new(Voltage { trace, gain }, LogicLevels::default(), LEAST_VOLTS);
                from_volts = input.toggles();
                volts = Some(input.high_level * gain);
                if !from_volts.toggles.is_empty() && channel.resolution < LONGEST_SAMPLE_FOR_RAMPS {
                    let edge = input.edge_range(from_volts.toggles.at(0), !from_volts.initial, channel.span);
                    ramps = Some(edge.length() > (channel.resolution * 3).max(SHORTEST_RAMP));
                }
                &from_volts
            }
        };
        let toggles = Toggles { channel, trace, input: None, invert: false, glitch: bench.glitch };
        let activity = Activity { role: Role::Video, idle: bench.idle, parks_high: None, supply_off: [false; 2] };
        let first = toggles.activity(activity, &mut Remarks::default()).periods.into_iter().next()?.edges;
        let count = toggles.count_in(first.span);
        let hertz = (count >= FEWEST_TOGGLES).then(|| count as f64 / 2.0 / first.span.length().as_secs());
        Some(Self { channel: index, switches: [first.on.time.ok(), first.off.time.ok()], volts, ramps, hertz })
    }

    fn in_words(&self) -> String {
        let toggles = |hertz: f64| match hertz < 1e3 {
            true => format!("toggles at {hertz:.0} Hz"),
            false => format!("toggles at {:.1} kHz", hertz / 1e3),
        };
        let on =
            self.switches[0].map_or("on from the start".to_owned(), |time| format!("on at {}", time.significant(4)));
        let parts = [
            self.volts.map(|volts| format!("{volts:.1} V")),
            (self.ramps == Some(true)).then(|| "ramps".to_owned()),
            self.hertz.map(toggles),
            Some(on),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_trade_columns_for_a_lower_total_and_take_none_that_costs_too_much() {
        assert_eq!(cheapest(&[vec![0.0, 0.2], vec![0.1, 1.0], vec![1.6, 1.6]]), [Some(1), Some(0), None]);
    }
}
