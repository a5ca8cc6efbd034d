//! The times at which a row about a command or an event applies within one captured cycle.
//!
//! A board may send a command many times or not at all, and may send commands that the panel's file does not list.
//! So such a row is not judged by one pair of edges, but each time that it applies.

use super::switchings;
use crate::panel::{Direction, Edge, EdgeId, Interval, Kind, Panel, ParameterId, Phase, SignalId};
use crate::time::{Bounds, Time};
use crate::timeline::{Moment, OnPeriod, Timeline, Unseen};

pub enum Occasions {
    /// The timeline's own edges serve: the row is about no command, or it is a plan's, or an end is not probed.
    OwnEdges,
    /// The board does not send this optional command.
    NotSent(SignalId),
    /// What the row waits for does not happen after its start, so no wait can be too short.
    NothingFollows,
    /// The row's two ends, each time that it applies. Never empty.
    Each(Vec<[Moment; 2]>),
}

pub fn occasions(panel: &Panel, timeline: &Timeline, id: ParameterId) -> Occasions {
    let interval = panel.interval(id);
    let row = CommandRow { panel, timeline, interval, from: panel.edge(interval.from), to: panel.edge(interval.to) };
    let ends_at_any = panel.ends_at_any_command(id);
    let named = if ends_at_any { &[interval.from][..] } else { &[interval.from, interval.to] };
    let is_known = |edge: &EdgeId| timeline.signal(panel.edge(*edge).signal).is_known() && !panel.edge(*edge).next;
    if timeline.planned || row.from.mark.or(row.to.mark).is_none() || !named.iter().all(is_known) {
        return Occasions::OwnEdges;
    }
    if let Some(command) = named.iter().find(|edge| row.is_left_out(**edge)) {
        return Occasions::NotSent(panel.edge(*command).signal);
    }
    let pairs = if ends_at_any { row.to_any_command() } else { row.to_named_edge() };
    if pairs.is_empty() { Occasions::NothingFollows } else { Occasions::Each(pairs) }
}

struct CommandRow<'a> {
    panel: &'a Panel,
    timeline: &'a Timeline,
    interval: Interval,
    from: Edge,
    to: Edge,
}

impl CommandRow<'_> {
    fn periods(&self, edge: Edge) -> &[OnPeriod] {
        &self.timeline.signal(edge.signal).periods
    }

    /// Whether this is an optional command, and the record would show it if it had been sent.
    fn is_left_out(&self, id: EdgeId) -> bool {
        let signal = self.panel.edge(id).signal;
        let history = self.timeline.signal(signal);
        let is_recorded = match self.panel.phase(id) {
            Phase::PowerOn => self.shows_first_command(),
            Phase::PowerOff => self.timeline.shows_power_off,
        };
        self.panel.signal(signal).optional && history.periods.is_empty() && history.blind.is_empty() && is_recorded
    }

    /// Whether the record starts before the supply comes on or a reset ends, and goes on until there are commands.
    fn shows_first_command(&self) -> bool {
        let (panel, timeline) = (self.panel, self.timeline);
        let mut starts =
            panel.parameter_ids().filter(|id| panel.ends_at_any_command(*id)).map(|id| panel.interval(id).from);
        let shows_reset = starts.any(|edge| panel.edge(edge).mark.is_none() && timeline.edge(edge).time.is_ok());
        (timeline.shows_power_on || shows_reset) && (timeline.shows_power_off || !timeline.commands.is_empty())
    }

    /// The timeline's own edge. A command that is not seen may be anywhere if it is optional, or if it could hide.
    fn own_edge(&self, id: EdgeId) -> Moment {
        let (moment, signal) = (self.timeline.edge(id), self.panel.edge(id).signal);
        let may_be_anywhere = self.panel.signal(signal).optional || !self.timeline.signal(signal).blind.is_empty();
        match moment.time {
            Err(why) if may_be_anywhere => Moment::unseen(why, Bounds::UNKNOWN),
            _ => moment,
        }
    }

    fn to_any_command(&self) -> Vec<[Moment; 2]> {
        let (timeline, periods) = (self.timeline, self.periods(self.from));
        let unknown_end = |why| Moment::unseen(why, Bounds::UNKNOWN);
        let mut pairs = Vec::new();
        // Any command that is not probed could be the first.
        let mut commands = self.panel.commands().filter(|id| !timeline.signal(*id).is_known());
        if let Some(command) = commands.find(|id| self.panel.signal(*id).code.is_some() || !self.is_decoded()) {
            pairs.push([timeline.edge(self.interval.from), timeline.edge(self.panel.on_period(command).from)]);
        } else if periods.is_empty() || timeline.commands.is_empty() {
            let why = if timeline.shows_power_off { Unseen::NeverOn } else { Unseen::AfterEnd };
            return vec![[self.own_edge(self.interval.from), unknown_end(why)]];
        }
        for (at, period) in periods.iter().enumerate() {
            let start = period.edge(self.interval.from, self.from.direction);
            // A command counts only while the signal stays as this edge left it.
            let (since, until) = match self.from.direction {
                _ if self.from.mark.is_some() => (period.span.start, Time::LIMIT),
                Direction::On => (period.span.start, period.span.end),
                Direction::Off => (period.span.end, periods.get(at + 1).map_or(Time::LIMIT, |next| next.span.start)),
            };
            let later = timeline.commands.partition_point(|command| command.time() <= since);
            match timeline.commands.get(later).filter(|command| command.time() <= until) {
                Some(command) => pairs.push([start, command.at]),
                None if at + 1 == periods.len() && !timeline.shows_power_off => {
                    let recorded = timeline.signal(self.to.signal).recorded.map_or(timeline.span.end, |span| span.end);
                    pairs.push([start, Moment::unseen(Unseen::AfterEnd, Bounds::at_least(recorded))]);
                }
                None => {}
            }
        }
        pairs
    }

    fn is_decoded(&self) -> bool {
        let is_probed = |line: SignalId| self.timeline.signal(line).is_known();
        self.panel.spi().is_some_and(|lines| [lines.clock, lines.data, lines.dc].into_iter().all(is_probed))
    }

    fn to_named_edge(&self) -> Vec<[Moment; 2]> {
        // A command counts each time, and so does a signal that comes on again. Any other edge counts once.
        let ends: Vec<Moment> = if self.to.direction == Direction::On && self.to.nth.is_none() {
            self.periods(self.to).iter().map(|period| period.edge(self.interval.to, Direction::On)).collect()
        } else {
            vec![self.timeline.edge(self.interval.to)]
        };
        if ends.iter().all(|end| end.time.is_err()) {
            return vec![[self.own_edge(self.interval.from), self.own_edge(self.interval.to)]];
        }
        ends.into_iter().filter_map(|end| Some([self.start_before(end.time.ok()?)?, end])).collect()
    }

    /// The edge that the row is measured from when it ends at `time`. `None` if the row does not apply then.
    fn start_before(&self, time: Time) -> Option<Moment> {
        let (panel, id) = (self.panel, self.interval.from);
        let history = self.timeline.signal(self.from.signal);
        if self.from.mark.is_some() {
            let earlier = history.periods.partition_point(|period| period.span.start <= time);
            if let Some(latest) = earlier.checked_sub(1) {
                return Some(history.periods[latest].on);
            }
            if !self.timeline.shows_power_on || !history.blind.is_empty() {
                return Some(Moment::unseen(Unseen::BeforeStart, Bounds::UNKNOWN));
            }
            // Otherwise the two are in the wrong order, unless the first need not come first.
            let may_come_later =
                panel.signal(self.from.signal).optional || panel.phase(id) != panel.phase(self.interval.to);
            let is_missing = history.periods.is_empty();
            return (!may_come_later || is_missing).then(|| self.own_edge(id));
        }
        match self.from.direction {
            _ if switchings::is_inside_pulses(panel, id) => Some(self.timeline.edge(id)),
            Direction::On if history.periods.is_empty() => Some(self.timeline.edge(id)),
            Direction::On => Some(switchings::on_since(history, id, time)),
            Direction::Off
                if panel.phase(id) == Phase::PowerOn && panel.signal(self.from.signal).kind != Kind::Rail =>
            {
                switchings::off_since(history, id, time).or(Some(self.timeline.edge(id)))
            }
            Direction::Off => switchings::off_since(history, id, time),
        }
    }
}
