//! Guesses which channel is which signal, from levels, shapes and order. Only the user can confirm it:
//! a guess that goes by order would hide two signals that are in the wrong order.

use super::pulses::Pulses;
use super::rail::Rail;
use super::slicer::Slicer;
use super::track::Remarks;
use super::voltage::Voltage;
use super::{Bench, Probe};
use crate::capture::{Capture, Channel, Trace};
use crate::panel::{Direction, Kind, Level, LogicLevels, RailVolts, Role, Signal, SignalId};
use crate::plan::Plan;
use crate::time::Time;

#[derive(Debug, Clone, PartialEq)]
pub struct Proposal {
    pub signal: SignalId,
    /// An index into [`Capture::channels`].
    pub channel: usize,
    /// What the channel looks like.
    pub why: String,
}

/// What a channel does in its first on-period.
struct Shape {
    channel: usize,
    on: Option<Time>,
    off: Option<Time>,
    volts: Option<f64>,
    /// Whether it slopes, if the channel can tell.
    ramps: Option<bool>,
    hertz: Option<f64>,
}

/// For the signals that have no channel yet, from the channels that are still free.
pub fn propose(plan: &Plan, capture: &Capture, bench: &Bench) -> Vec<Proposal> {
    let panel = plan.panel();
    let Ok(wiring) = bench.wire(panel, capture) else { return Vec::new() };
    let unwanted = |id: SignalId| bench.probe(panel, id).channel.is_some_and(|name| name == Probe::NONE);
    let open: Vec<SignalId> =
        panel.signal_ids().filter(|id| wiring.channels[id.0].is_none() && !unwanted(*id)).collect();
    if open.is_empty() || wiring.channels.iter().flatten().count() >= capture.channels.len() {
        return Vec::new();
    }
    let mut shapes: Vec<Shape> =
        capture.channels.iter().enumerate().filter_map(|(at, c)| shape_of(at, c, bench)).collect();
    let first_on = shapes.iter().filter_map(|shape| shape.on).min();
    let last_on = shapes.iter().filter_map(|shape| shape.on).max();
    let (first_off, last_off) = (shapes.iter().filter_map(|s| s.off).min(), shapes.iter().filter_map(|s| s.off).max());
    // A logic channel that never switches could be anything.
    let tells = |shape: &Shape| shape.volts.is_some() || shape.on.or(shape.off).is_some();
    shapes.retain(|shape| tells(shape) && !wiring.channels.contains(&Some(shape.channel)));

    let planned = |signal, direction| plan.time(panel.edge_at(signal, direction, Level::LOW));
    let order_cost = |signal: SignalId, direction, time: Option<Time>, first: Option<Time>, last: Option<Time>| {
        let times = || panel.signal_ids().map(|id| planned(id, direction));
        let share = |time: Time, first: Time, last: Time| (time - first).ratio((last - first).max(Time::ms(1)));
        Some((share(time?, first?, last?) - share(planned(signal, direction), times().min()?, times().max()?)).powi(2))
    };
    let cost = |signal: SignalId, shape: &Shape| {
        let on = order_cost(signal, Direction::On, shape.on, first_on, last_on);
        let off = order_cost(signal, Direction::Off, shape.off, first_off, last_off);
        // No limit says when the panel lets go of an output, so the plan's time for that means nothing.
        let off = off.filter(|_| panel.signal(signal).role != Role::Output);
        // Without the supply there is no cycle, and without the backlight little to judge.
        let wanted = match panel.signal(signal).role {
            Role::Supply => -0.5,
            Role::Backlight | Role::Video => -0.05,
            _ => 0.0,
        };
        mismatch(panel.signal(signal), shape) + on.unwrap_or(0.1) + off.unwrap_or(0.1) + wanted
    };
    let costs: Vec<Vec<f64>> =
        open.iter().map(|signal| shapes.iter().map(|shape| cost(*signal, shape)).collect()).collect();
    let chosen = open.iter().zip(cheapest(&costs, 1.5));
    chosen
        .filter_map(|(signal, at)| {
            at.map(|at| Proposal { signal: *signal, channel: shapes[at].channel, why: shapes[at].in_words() })
        })
        .collect()
}

fn shape_of(index: usize, channel: &Channel, bench: &Bench) -> Option<Shape> {
    let (mut volts, mut ramps) = (None, None);
    let sliced;
    let trace = match &channel.trace {
        Trace::Digital(trace) => trace,
        Trace::Analog(trace) => {
            let plain = Voltage { trace, gain: 1.0 };
            let rail = Rail::new(plain, RailVolts::default(), bench.glitch);
            let gain = rail.level().map_or(1.0, f64::signum);
            let slicer = Slicer::new(Voltage { trace, gain }, LogicLevels::default(), 0.15);
            sliced = slicer.toggles();
            volts = Some(slicer.top * gain);
            let around =
                sliced.toggles.iter(0..1).next().map(|time| slicer.edge_range(time, !sliced.initial, channel.span));
            ramps = around
                .filter(|_| channel.resolution < Time::us(300))
                .map(|range| range.length() > (channel.resolution * 3).max(Time::us(50)));
            &sliced
        }
    };
    let pulses = Pulses { channel, trace, slicer: None, invert: false, glitch: bench.glitch };
    let stretch = pulses.activity(bench.idle, None, [false; 2], &mut Remarks::default()).periods.first()?.stretch;
    let toggles = trace.toggles.count_until(stretch.span.end) - trace.toggles.count_until(stretch.span.start);
    let hertz = (toggles >= 16).then(|| toggles as f64 / 2.0 / stretch.span.length().as_secs());
    Some(Shape { channel: index, on: stretch.on.time.ok(), off: stretch.off.time.ok(), volts, ramps, hertz })
}

fn mismatch(signal: &Signal, shape: &Shape) -> f64 {
    let toggling = match (signal.kind, signal.role, shape.hertz) {
        (Kind::Activity, Role::Dimming, Some(hertz)) => f64::from(hertz > 30e3) * 1.5 - 0.3,
        (Kind::Activity, _, Some(hertz)) => f64::from(hertz < 10e3) * 1.5 - 0.3,
        (Kind::Activity, Role::Dimming, None) => 0.2,
        (_, _, hertz) => f64::from(hertz.is_some()) * 3.0,
    };
    let expected = match (signal.kind, signal.role) {
        (Kind::Rail, Role::BacklightSupply) if crate::store::is_default(&signal.volts) => 5.0..=24.0,
        (Kind::Rail, _) => {
            signal.volts.min.unwrap_or(signal.volts.nominal())..=signal.volts.max.unwrap_or(signal.volts.nominal())
        }
        (_, Role::Video) => 0.2..=3.3,
        _ => 2.5..=5.0,
    };
    let level = shape.volts.map_or(0.0, |volts| {
        let ratio = volts / volts.max(*expected.start()).min(*expected.end());
        if ratio > 0.0 { 2.0 * ratio.ln().abs() } else { 3.0 }
    });
    toggling + level + shape.ramps.map_or(0.0, |ramps| f64::from(ramps != (signal.kind == Kind::Rail)) * 0.6)
}

/// A column for each row, none twice, by taking and trading for as long as the total falls.
fn cheapest(costs: &[Vec<f64>], cost_of_none: f64) -> Vec<Option<usize>> {
    let cost = |row: usize, column: Option<usize>| column.map_or(cost_of_none, |column| costs[row][column]);
    let mut chosen = vec![None; costs.len()];
    loop {
        let trades = (0..costs.len()).flat_map(|row| (0..costs[row].len()).map(move |column| (row, Some(column))));
        let priced = trades.map(|(row, column)| {
            let holder = chosen.iter().position(|held| *held == column).filter(|holder| *holder != row);
            let theirs = holder.map_or(0.0, |holder| cost(holder, chosen[row]) - cost(holder, column));
            (cost(row, column) - cost(row, chosen[row]) + theirs, row, column, holder)
        });
        let Some((_, row, column, holder)) = priced.filter(|trade| trade.0 < -1e-9).min_by(|a, b| a.0.total_cmp(&b.0))
        else {
            return chosen;
        };
        let given_up = std::mem::replace(&mut chosen[row], column);
        if let Some(holder) = holder {
            chosen[holder] = given_up;
        }
    }
}

impl Shape {
    fn in_words(&self) -> String {
        let parts = [
            self.volts.map(|volts| format!("{volts:.1} V")),
            self.ramps.filter(|ramps| *ramps).map(|_| "ramps".to_owned()),
            self.hertz.map(|hertz| {
                if hertz < 1e3 {
                    format!("toggles at {hertz:.0} Hz")
                } else {
                    format!("toggles at {:.1} kHz", hertz / 1e3)
                }
            }),
            Some(self.on.map_or("on from the start".to_owned(), |time| format!("on at {}", time.significant(4)))),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}
