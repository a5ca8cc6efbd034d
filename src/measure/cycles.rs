//! Cuts measured signals into power cycles, and gives each cycle its timeline.

use super::logic::slow_frequency;
use super::signal::MeasuredSignal;
use super::track::{Period, held_in, overlapping, touching};
use crate::panel::{Direction, EdgeId, Kind, Level, Panel, Phase};
use crate::time::{Bounds, Span, Time};
use crate::timeline::{Moment, OnPeriod, Probing, Quantity, Reading, SentCommand, SignalHistory, Timeline, Unseen};

/// A rail that leaves its off level earlier than this before the record ends has come back without coming on.
/// Any later, it may be the foot of the next rise.
const LONGEST_FOOT_OF_A_RISE: Time = Time::ms(25);

/// `signals` are by [`crate::panel::SignalId`]. Without the supply's on-periods, all that is `recorded` is one cycle.
pub fn timelines(
    panel: &Panel,
    signals: &[Option<MeasuredSignal>],
    commands: &[SentCommand],
    recorded: Span,
) -> Vec<Timeline> {
    let whole_record = [Period::from(OnPeriod::between(
        Moment::unseen(Unseen::BeforeStart, Bounds::at_most(recorded.start)),
        Moment::unseen(Unseen::AfterEnd, Bounds::at_least(recorded.end)),
        recorded,
    ))];
    let supply = signals[panel.supply().0].as_ref().filter(|supply| !supply.track.periods.is_empty());
    let (periods, recorded) = match supply {
        Some(supply) => (&supply.track.periods[..], supply.channel.span),
        None => (&whole_record[..], recorded),
    };
    (0..periods.len())
        .map(|index| Cycle { panel, supply: periods, recorded, index }.timeline(signals, commands))
        .collect()
}

#[derive(Clone, Copy)]
struct Cycle<'a> {
    panel: &'a Panel,
    /// Every on-period of the supply.
    supply: &'a [Period],
    /// What the supply's channel covers.
    recorded: Span,
    index: usize,
}

impl Cycle<'_> {
    fn supply_on(&self) -> &OnPeriod {
        &self.supply[self.index].edges
    }

    fn next(&self) -> Option<Self> {
        (self.index + 1 < self.supply.len()).then_some(Self { index: self.index + 1, ..*self })
    }

    /// What the cycle answers for: the off time after it too, and for the first cycle all before it.
    fn reach(&self) -> Span {
        let start = if self.index == 0 { -Time::LIMIT } else { self.supply_on().span.start };
        Span::new(start, self.next().map_or(Time::LIMIT, |next| next.supply_on().span.start))
    }

    /// The periods of a signal that are on together with the supply.
    fn periods_with_supply<'p>(&self, signal: &'p MeasuredSignal) -> &'p [Period] {
        match signal.id == self.panel.supply() {
            true => signal.track.periods.get(self.index..=self.index).unwrap_or_default(),
            false => held_in(&signal.track.periods, self.supply_on().held()),
        }
    }

    fn timeline(&self, signals: &[Option<MeasuredSignal>], commands: &[SentCommand]) -> Timeline {
        let OnPeriod { on, off, span, .. } = self.supply_on();
        let edge = |id: EdgeId| match &signals[self.panel.edge(id).signal.0] {
            None => Moment::unseen(Unseen::NotProbed, Bounds::UNKNOWN),
            Some(MeasuredSignal { probing: Probing::Faulty(fault), .. }) => {
                Moment::unseen(Unseen::BadProbe(*fault), Bounds::UNKNOWN)
            }
            Some(signal) => self.edge(signal, id),
        };
        let history = |signal: &Option<MeasuredSignal>| signal.as_ref().map(|it| self.history(it)).unwrap_or_default();
        Timeline {
            edges: self.panel.edge_ids().map(edge).collect(),
            influences: signals.iter().flatten().flat_map(|signal| signal.influences(self.panel)).collect(),
            signals: signals.iter().map(history).collect(),
            commands: touching(commands, *span, |command| Span::new(command.time(), command.time())).to_vec(),
            shows_power_on: on.time != Err(Unseen::BeforeStart),
            shows_power_off: off.time != Err(Unseen::AfterEnd),
            planned: false,
            supply_only: false,
            span: Span::new(span.start, self.reach().end.min(self.recorded.end)),
        }
    }

    /// A signal's first on or last off, or an edge of its pulses.
    fn edge(&self, signal: &MeasuredSignal, id: EdgeId) -> Moment {
        let edge = self.panel.edge(id);
        if edge.next {
            return self.edge_of_next_cycle(signal, self.panel.in_this_cycle(id));
        }
        let edge_in = |period: &Period| period.edges.edge(id, edge.direction);
        let is_left_over = |period: &Period| {
            self.panel.signal(signal.id).kind == Kind::Rail && period.span().start < self.supply_on().span.start
        };
        match (self.periods_with_supply(signal), edge.direction) {
            (periods @ [_, ..], _) if edge.nth.is_some() => self.edge_of_pulses(periods, id),
            ([.., last], _) if edge.mark.is_some() && self.panel.phase(id) == Phase::PowerOff => edge_in(last),
            // A rail that is still up from earlier may only be discharging, so either rise could be this cycle's.
            ([old, new, ..], Direction::On) if is_left_over(old) => {
                Moment { bounds: edge_in(old).bounds.hull(edge_in(new).bounds), ..edge_in(new) }
            }
            ([period, ..], Direction::On) | ([.., period], Direction::Off) => edge_in(period),
            ([], direction) => self.missing_edge(signal, direction),
        }
    }

    /// An edge of a signal that the panel's rows make pulse. The board may give it more or fewer on-periods than they do.
    /// The first on and the last off are always those of the capture.
    fn edge_of_pulses(&self, periods: &[Period], id: EdgeId) -> Moment {
        let edge = self.panel.edge(id);
        let (place, count) = (usize::from(edge.nth.unwrap_or(1)) - 1, self.panel.on_periods(edge.signal).len());
        let edge_in = |index: usize| periods[index].edges.edge(id, edge.direction);
        let starts_before_record = self.supply_on().on.time.is_err();
        // With too few, it is the early ones that are missing: the last one is what the panel runs on.
        let missing = count.saturating_sub(periods.len());
        match (edge.direction, place.checked_sub(missing)) {
            (Direction::Off, _) if place + 1 == count => edge_in(periods.len() - 1),
            (_, Some(index)) => edge_in(index),
            (Direction::On, None) if starts_before_record => Moment::unseen(Unseen::BeforeStart, Bounds::UNKNOWN),
            (Direction::Off, None) if starts_before_record => {
                Moment::unseen(Unseen::BeforeStart, Bounds::at_most(self.recorded.start))
            }
            (Direction::On, None) if place == 0 => edge_in(0),
            (Direction::On, None) => Moment::unseen(Unseen::NoPulse, Bounds::UNKNOWN),
            // The signal has been off at least since the supply came up.
            (Direction::Off, None) => {
                let supply_up = self.panel.edge_at(self.panel.supply(), Direction::On, Level::HIGH);
                Moment::unseen(
                    Unseen::NoPulse,
                    Bounds { low: None, ..self.supply_on().edge(supply_up, Direction::On).bounds },
                )
            }
        }
    }

    /// `id` is the same edge in this cycle.
    fn edge_of_next_cycle(&self, signal: &MeasuredSignal, id: EdgeId) -> Moment {
        if let Some(next) = self.next() {
            return next.edge(signal, id);
        }
        if let Some(later) = signal.track.periods.last().filter(|last| last.span().start > self.supply_on().span.end) {
            return later.edges.edge(id, Direction::On);
        }
        let has_fallen = self.supply_on().off.time.is_ok();
        let rebounds = has_fallen && signal.track.off_until + LONGEST_FOOT_OF_A_RISE < signal.channel.span.end;
        let why = if rebounds { Unseen::Rebounds } else { Unseen::AfterEnd };
        Moment::unseen(why, Bounds::at_least(signal.track.off_until))
    }

    /// What is known of an edge of a signal that stays off for all that was recorded of the cycle.
    fn missing_edge(&self, signal: &MeasuredSignal, direction: Direction) -> Moment {
        let (OnPeriod { on, off, span, .. }, recorded) = (self.supply_on(), signal.channel.span);
        let saw_start = on.time != Err(Unseen::BeforeStart) && recorded.contains(span.start);
        let saw_end = off.time != Err(Unseen::AfterEnd) && recorded.contains(span.end);
        let (why, bounds) = match (saw_start, saw_end, direction) {
            (true, true, Direction::On) => (Unseen::NeverOn, Bounds::at_least(span.end)),
            (true, true, Direction::Off) => (Unseen::NeverOn, Bounds::UNKNOWN),
            (true, false, Direction::On) => (Unseen::AfterEnd, Bounds::at_least(span.end.min(recorded.end))),
            (false, true, Direction::Off) => (Unseen::BeforeStart, Bounds::at_most(span.start.max(recorded.start))),
            (false, _, Direction::On) => (Unseen::BeforeStart, Bounds::UNKNOWN),
            (_, false, Direction::Off) => (Unseen::AfterEnd, Bounds::UNKNOWN),
        };
        Moment::unseen(why, bounds)
    }

    fn history(&self, signal: &MeasuredSignal) -> SignalHistory {
        let (probing, recorded) = (signal.probing, Some(signal.channel.span));
        if matches!(probing, Probing::Faulty(_)) {
            return SignalHistory { probing, recorded, ..SignalHistory::default() };
        }
        let (track, reach) = (&signal.track, self.reach());
        let edges_of = |periods: &[&Period]| periods.iter().map(|period| period.edges.clone()).collect();
        let periods = self.own_periods(signal, &track.periods);
        let previous_end =
            self.index.checked_sub(1).map_or(-Time::LIMIT, |before| self.supply[before].edges.held_until);
        let nearby = overlapping(&track.periods, Span::new(previous_end, reach.end));
        let starts_here = |span: Span| reach.start <= span.start && span.start < reach.end;
        // A period that lasts through several cycles has its dips in only one.
        let dips = periods.iter().flat_map(|period| &period.dips).filter(|dip| starts_here(dip.span));
        let not_off = touching(&track.not_off, reach, |rest| rest.span).iter().filter(|rest| starts_here(rest.span));
        SignalHistory {
            probing,
            recorded,
            ramp_hidden: signal.hidden_ramps.is_some(),
            driven: edges_of(&self.own_periods(signal, track.driven.as_ref().unwrap_or(&track.periods))),
            nearby: nearby.iter().map(|period| period.edges.clone()).collect(),
            blind: self.blind_spans(signal),
            readings: self.readings(signal, &periods),
            dips: dips.copied().collect(),
            not_off: not_off.copied().collect(),
            periods: edges_of(&periods),
        }
    }

    /// Those that are on with the supply, and those that lie wholly in the off time after it.
    fn own_periods<'p>(&self, signal: &MeasuredSignal, periods: &'p [Period]) -> Vec<&'p Period> {
        if signal.id == self.panel.supply() {
            return periods.get(self.index).into_iter().collect();
        }
        let is_own = |period: &&Period| {
            let on = period.edges.held();
            let in_off_time = on.overlaps(self.recorded) && overlapping(self.supply, on).is_empty();
            on.overlaps(self.supply_on().span) || in_off_time
        };
        held_in(periods, self.reach()).iter().filter(is_own).collect()
    }

    /// Where a pulse could hide: gaps in the data, and what the channel misses of the supply's on-period.
    fn blind_spans(&self, signal: &MeasuredSignal) -> Vec<Span> {
        let (OnPeriod { on, off, span, .. }, recorded) = (self.supply_on(), signal.channel.span);
        let mut spans = Vec::new();
        if on.time.is_ok() {
            spans.push(Span::new(span.start, recorded.start.min(span.end)));
        }
        spans.extend(touching(&signal.channel.gaps, self.reach(), |gap| *gap));
        spans.extend(touching(&signal.track.doubtful_lows, self.reach(), |low| *low));
        if off.time.is_ok() {
            spans.push(Span::new(recorded.end.max(span.start), span.end));
        }
        spans.retain(|span| span.length() > signal.glitch);
        spans
    }

    fn readings(&self, signal: &MeasuredSignal, periods: &[&Period]) -> Vec<Reading> {
        let reach = self.reach();
        let mut readings: Vec<Reading> = periods.iter().flat_map(|period| period.readings.clone()).collect();
        readings.extend(slow_frequency(self.periods_with_supply(signal)));
        for (_, lows) in touching(&signal.low_readings, reach, |(span, _)| *span) {
            readings.extend(lows);
        }
        readings.retain(|reading| reading.during.is_none_or(|during| during.overlaps(reach)));
        // A cell with no value may be one that was out of the instrument's range.
        if !touching(&signal.channel.gaps, self.supply_on().span, |gap| *gap).is_empty() {
            for peak in readings.iter_mut().filter(|reading| reading.quantity == Quantity::Peak) {
                if peak.value < 0.0 {
                    peak.low = f64::NEG_INFINITY;
                } else {
                    peak.high = f64::INFINITY;
                }
            }
        }
        readings
    }
}
