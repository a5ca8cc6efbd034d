//! Cuts a capture into power cycles and finds each cycle's edges.

use super::probed::Probed;
use super::track::{Period, held_with, overlapping};
use super::valleys::SAG_IS_OFF;
use super::{Bench, Moment, Seen, Stretch, Timeline, Unseen, channel_reference};
use crate::capture::Capture;
use crate::panel::{Direction, EdgeId, Kind, Panel, SignalId};
use crate::time::{Bounds, Span, Time};

/// Which channel showed a signal.
#[derive(Debug, Clone, PartialEq)]
pub struct Connection {
    pub signal: SignalId,
    /// An index into [`Capture::channels`].
    pub channel: usize,
    /// Such as `CH1 (analog, inverted)`.
    pub in_words: String,
    /// The signed volts of its on level in the file, if it is analog and ever on.
    pub file_volts: Option<f64>,
    /// The same at the pin, after the probe's scale.
    pub volts: Option<f64>,
    pub invert: bool,
}

#[derive(Debug, Clone, Default)]
pub struct Measurement {
    pub cycles: Vec<Timeline>,
    pub connections: Vec<Connection>,
    pub warnings: Vec<String>,
    /// What the results take for granted.
    pub assumptions: Vec<String>,
}

/// Fails when the capture has no power cycle to judge.
pub fn measure(panel: &Panel, capture: &Capture, bench: &Bench) -> Result<Measurement, String> {
    bench.check()?;
    let wiring = bench.wire(panel, capture)?;
    let supply_name = &panel.signal(panel.supply()).name;
    let probe = |signal: SignalId, supply: Option<&Probed>| {
        Some(Probed::new(panel, signal, bench, &capture.channels[wiring.channels[signal.0]?], supply))
    };
    let Some(supply) = probe(panel.supply(), None) else {
        let names: Vec<String> = (0..capture.channels.len()).map(|at| channel_reference(capture, at)).collect();
        let hint = wiring.warnings.iter().map(|warning| format!(" {warning}")).collect::<String>();
        return Err(format!(
            "no channel is mapped to {supply_name}, the main supply. The channels are: {}.{hint}",
            names.join(", ")
        ));
    };
    if supply.track.periods.is_empty() {
        return Err(format!(
            "there is no power cycle in this capture: {supply_name} (channel {}) never comes on. Check the mapping, \
             the probe and the trigger",
            supply.channel.name
        ));
    }
    let mut signals: Vec<Option<Probed>> =
        panel.signal_ids().map(|id| if id == panel.supply() { None } else { probe(id, Some(&supply)) }).collect();
    let periods = supply.track.periods.clone();
    signals[panel.supply().0] = Some(supply);

    let cycles = (0..periods.len()).map(|at| Cycle { supply: &periods, at }.timeline(panel, &mut signals)).collect();
    let mut measurement = Measurement {
        cycles,
        warnings: [capture.warnings.clone(), wiring.warnings].concat(),
        ..Measurement::default()
    };
    for (probed, channel) in
        signals.iter().zip(wiring.channels).filter_map(|(probed, channel)| probed.as_ref().zip(channel))
    {
        measurement.connections.push(probed.connection(channel));
        measurement.warnings.extend(probed.remarks.sentences(&panel.signal(probed.signal).name));
    }
    measurement.assumptions = super::probed::assumptions(panel, bench, signals.iter().flatten());
    Ok(measurement)
}

struct Cycle<'a> {
    supply: &'a [Period],
    at: usize,
}

impl Cycle<'_> {
    fn stretch(&self) -> Stretch {
        self.supply[self.at].stretch
    }

    fn next(&self) -> Option<Self> {
        (self.at + 1 < self.supply.len()).then_some(Self { supply: self.supply, at: self.at + 1 })
    }

    /// With the off time after it, and for the first cycle all before it.
    fn reach(&self) -> Span {
        let start = if self.at == 0 { -Time::LIMIT } else { self.stretch().span.start };
        Span::new(start, self.next().map_or(Time::LIMIT, |next| next.stretch().span.start))
    }

    /// The periods of a signal whose edges the cycle's parameters use.
    fn periods<'p>(&self, panel: &Panel, probed: &'p Probed) -> &'p [Period] {
        match probed.signal == panel.supply() {
            true => &probed.track.periods[self.at..=self.at],
            false => held_with(&probed.track.periods, &self.supply[self.at]),
        }
    }

    fn timeline(&self, panel: &Panel, signals: &mut [Option<Probed>]) -> Timeline {
        let Stretch { on, off, span } = self.stretch();
        let not_probed = Moment::unseen(Unseen::NotProbed, Bounds::UNKNOWN);
        let edge = |id: EdgeId| {
            signals[panel.edge(id).signal.0].as_ref().map_or(not_probed, |probed| self.edge(panel, probed, id))
        };
        let edges: Vec<Moment> = panel.edge_ids().map(edge).collect();
        let recorded = signals[panel.supply().0].as_ref().map_or(span, |supply| supply.channel.span);
        let reach = Span::new(span.start, self.reach().end.min(recorded.end));
        Timeline {
            edges,
            influences: signals.iter().flatten().flat_map(|probed| probed.influences(panel)).collect(),
            signals: signals
                .iter_mut()
                .map(|probed| probed.as_mut().map(|probed| self.seen(panel, probed, recorded)).unwrap_or_default())
                .collect(),
            complete: on.time != Err(Unseen::BeforeStart) && off.time != Err(Unseen::AfterEnd),
            planned: false,
            span: reach,
        }
    }

    fn edge(&self, panel: &Panel, probed: &Probed, id: EdgeId) -> Moment {
        let edge = panel.edge(id);
        if edge.next {
            let twin = panel.in_this_cycle(id);
            let later = probed.track.periods.last().filter(|last| last.stretch.span.start > self.stretch().span.end);
            return match (self.next(), later) {
                (Some(next), _) => next.edge(panel, probed, twin),
                (None, Some(period)) => probed.edge_of(panel, period, twin),
                (None, None) => {
                    let has_fallen = self.stretch().off.time.is_ok();
                    let rebounds = has_fallen && probed.track.off_until + SAG_IS_OFF < probed.channel.span.end;
                    let why = if rebounds { Unseen::Rebounds } else { Unseen::AfterEnd };
                    Moment::unseen(why, Bounds::at_least(probed.track.off_until))
                }
            };
        }
        let is_left_over = |period: &Period| {
            panel.signal(probed.signal).kind == Kind::Rail && period.stretch.span.start < self.stretch().span.start
        };
        match (self.periods(panel, probed), edge.direction) {
            // A rail that is still up from earlier may only be discharging, so either rise could be this cycle's.
            ([old, new, ..], Direction::On) if is_left_over(old) => {
                let [old, new] = [old, new].map(|period| probed.edge_of(panel, period, id));
                Moment { bounds: old.bounds.hull(new.bounds), ..new }
            }
            ([period, ..], Direction::On) | ([.., period], Direction::Off) => probed.edge_of(panel, period, id),
            ([], direction) => self.missing_edge(probed, direction),
        }
    }

    /// What is known of an edge of a signal that stays off for all that was recorded of the cycle.
    fn missing_edge(&self, probed: &Probed, direction: Direction) -> Moment {
        let (Stretch { on, off, span }, recorded) = (self.stretch(), probed.channel.span);
        let saw_start = on.time != Err(Unseen::BeforeStart) && recorded.contains(span.start);
        let saw_end = off.time != Err(Unseen::AfterEnd) && recorded.contains(span.end);
        match (saw_start, saw_end, direction) {
            (true, true, Direction::On) => Moment::unseen(Unseen::NeverOn, Bounds::at_least(span.end)),
            (true, true, Direction::Off) => Moment::unseen(Unseen::NeverOn, Bounds::UNKNOWN),
            (true, false, Direction::On) => {
                Moment::unseen(Unseen::AfterEnd, Bounds::at_least(span.end.min(recorded.end)))
            }
            (false, true, Direction::Off) => {
                Moment::unseen(Unseen::BeforeStart, Bounds::at_most(span.start.max(recorded.start)))
            }
            (false, _, Direction::On) => Moment::unseen(Unseen::BeforeStart, Bounds::UNKNOWN),
            (_, false, Direction::Off) => Moment::unseen(Unseen::AfterEnd, Bounds::UNKNOWN),
        }
    }

    fn seen(&self, panel: &Panel, probed: &mut Probed, supply_recorded: Span) -> Seen {
        let (Stretch { on, off, span }, reach) = (self.stretch(), self.reach());
        // A period wholly inside an off time belongs to the cycle before it.
        let is_own = |period: &&Period| {
            let on = period.stretch.span;
            on.overlaps(span) || (on.overlaps(supply_recorded) && overlapping(self.supply, on).is_empty())
        };
        let own = |periods: &[Period]| {
            overlapping(periods, reach).iter().filter(is_own).map(|period| probed.stretch_of(panel, period)).collect()
        };
        let previous_end = self.at.checked_sub(1).map_or(-Time::LIMIT, |at| self.supply[at].stretch.span.end);
        let around = overlapping(&probed.track.periods, Span::new(previous_end, reach.end));
        let periods = self.periods(panel, probed);
        let seen = Seen {
            probed: true,
            recorded: Some(probed.channel.span),
            ramp_hidden: probed.hidden_ramps.is_some(),
            around: around.iter().map(|period| probed.stretch_of(panel, period)).collect(),
            own: own(&probed.track.periods),
            driven: own(probed.track.driven.as_ref().unwrap_or(&probed.track.periods)),
            blind: probed.blind_in(span, reach, [on, off].map(|end| end.time.is_ok())),
            readings: probed.readings_in(periods, span, reach),
        };
        match periods.get(1).map(|second| second.stretch.span.start) {
            Some(again) => {
                probed.remarks.add("comes on again within a cycle, {at}. Its first on and last off are used.", again)
            }
            None if periods.is_empty() && self.missing_edge(probed, Direction::On).time == Err(Unseen::NeverOn) => {
                probed.remarks.add("never comes on in the cycle that starts {at}.", span.start);
            }
            None => {}
        }
        seen
    }
}
