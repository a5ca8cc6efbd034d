//! One signal together with its channel: the right reader for the pair, and what that leaves uncertain.

use super::pulses::Pulses;
use super::rail::Rail;
use super::slicer::Slicer;
use super::track::{Period, Remarks, Track, overlapping};
use super::voltage::Voltage;
use super::{Bench, Connection, Moment, Probe, Reading, Stretch, pwm};
use crate::capture::{Channel, DigitalTrace, Trace};
use crate::panel::{Direction, EdgeId, Interval, Kind, Panel, Role, SignalId};
use crate::plan::Influence;
use crate::store::is_default;
use crate::time::{Bounds, Span, Time};

/// The longest ramp of a rail whose datasheet gives none.
const UNLIMITED_RAMP: Time = Time::ms(10);

pub struct Probed<'a> {
    pub signal: SignalId,
    pub channel: &'a Channel,
    pub track: Track,
    pub remarks: Remarks,
    /// For a rail on a logic input, the longest that its rise and its fall are taken to be.
    pub hidden_ramps: Option<[Time; 2]>,
    probe: Probe,
    glitch: Time,
    slicer: Option<Slicer<'a>>,
    /// The volts of its on level at the pin.
    level: Option<f64>,
}

impl<'a> Probed<'a> {
    pub fn new(panel: &Panel, signal: SignalId, bench: &Bench, channel: &'a Channel, supply: Option<&Probed>) -> Self {
        let (definition, probe, glitch) = (panel.signal(signal), bench.probe(panel, signal), bench.glitch);
        let gain = probe.scale.unwrap_or(1.0);
        let (track, remarks) = (Track::default(), Remarks::default());
        let mut probed =
            Self { signal, channel, track, remarks, hidden_ramps: None, probe, glitch, slicer: None, level: None };
        match (&channel.trace, definition.kind) {
            (Trace::Analog(trace), Kind::Rail) => {
                let voltage = Voltage { trace, gain: if probed.probe.invert { -gain } else { gain } };
                let rail = Rail::new(voltage, definition.volts, glitch);
                let edges = panel.edges_of(signal).map(|id| panel.edge(id));
                let levels: Vec<_> = edges.filter_map(|edge| Some((edge.direction, edge.level?))).collect();
                probed.track = rail.track(&levels, &mut probed.remarks);
                probed.level = rail.level().map(|level| level * voltage.gain.signum() * gain.signum());
            }
            (Trace::Analog(trace), _) => {
                // A differential pair swings far less than a logic input.
                let least_high =
                    if definition.role == Role::Video { 0.1 } else { definition.logic.low_max.unwrap_or(0.8) };
                let slicer = Slicer::new(Voltage { trace, gain }, definition.logic, least_high);
                probed.level = Some(slicer.top).filter(|top| *top > least_high);
                let toggles = slicer.toggles();
                probed.slicer = Some(slicer);
                probed.read_pulses(panel, &toggles, bench.idle, supply);
            }
            (Trace::Digital(trace), kind) => {
                let longest = |direction| probed.probe.ramp.unwrap_or_else(|| ramp_limit(panel, signal, direction));
                probed.hidden_ramps = (kind == Kind::Rail).then(|| Direction::BOTH.map(longest));
                probed.read_pulses(panel, trace, bench.idle, supply);
            }
        }
        probed
    }

    fn read_pulses(&mut self, panel: &Panel, trace: &DigitalTrace, idle: Time, supply: Option<&Probed>) {
        let (definition, channel) = (panel.signal(self.signal), self.channel);
        let pulses =
            Pulses { channel, trace, slicer: self.slicer.as_ref(), invert: self.probe.invert, glitch: self.glitch };
        if definition.kind != Kind::Activity {
            self.track = pulses.steps(&mut self.remarks);
            return;
        }
        // A steady high on anything but video is a duty of 100 %.
        let parks_high = self.probe.parks_high.or((definition.role != Role::Video).then_some(false));
        let is_off = |time: Time| supply.is_some_and(|supply| supply.is_off_at(time));
        self.track =
            pulses.activity(idle, parks_high, [channel.span.start, channel.span.end].map(is_off), &mut self.remarks);
        if !is_default(&definition.pwm) {
            for period in &mut self.track.periods {
                period.readings = pwm::readings(&pulses, period.stretch.span, idle);
            }
        }
    }

    /// Whether it is seen to be off, or switching, at a time.
    fn is_off_at(&self, time: Time) -> bool {
        let covers = |period: &Period| {
            let Stretch { on, off, span } = period.stretch;
            (span.start < time || on.time.is_err()) && (time < span.end || off.time.is_err())
        };
        let near = overlapping(&self.track.periods, Span::new(time, time).widened(self.glitch));
        self.channel.span.widened(self.glitch).contains(time) && !near.iter().any(covers)
    }

    /// An edge of this cycle in one of the signal's periods, before any hidden ramp.
    pub fn edge_of(&self, panel: &Panel, period: &Period, id: EdgeId) -> Moment {
        let place = panel.edges_of(self.signal).position(|other| other == id);
        let direction = panel.edge(id).direction;
        let mut moment = match place.and_then(|place| period.crossings.get(place)) {
            Some(crossing) => widened(*crossing, self.channel.time_error),
            None if direction == Direction::On => period.stretch.on,
            None => period.stretch.off,
        };
        // A ramp's tails may be of any shape.
        if let Some(ramps) = self.hidden_ramps.filter(|_| !(0.1..=0.9).contains(&panel.height(id))) {
            moment = widened(moment, ramps[direction as usize]);
        }
        self.across_gaps(moment)
    }

    /// An edge beside a stretch with no data may lie anywhere in that stretch.
    fn across_gaps(&self, moment: Moment) -> Moment {
        let touching = self.gaps_in(moment.bounds.outermost()).iter().filter(|_| moment.time.is_ok());
        Moment { bounds: touching.fold(moment.bounds, |bounds, gap| bounds.hull((*gap).into())), ..moment }
    }

    fn gaps_in(&self, span: Span) -> &[Span] {
        let gaps = &self.channel.gaps;
        let first = gaps.partition_point(|gap| gap.end < span.start);
        &gaps[first..gaps.partition_point(|gap| gap.start <= span.end).max(first)]
    }

    /// A period from 10 % to 10 %, with any hidden ramp in its bounds.
    pub fn stretch_of(&self, panel: &Panel, period: &Period) -> Stretch {
        let Interval { from, to } = panel.on_period(self.signal);
        let [mut on, mut off] = [from, to].map(|id| self.edge_of(panel, period, id));
        if let Some([rise, fall]) = self.hidden_ramps {
            on.bounds = on.bounds + Bounds::between(-rise, Time::ZERO);
            off.bounds = off.bounds + Bounds::between(Time::ZERO, fall);
        }
        Stretch { on, off, ..period.stretch }
    }

    /// A hidden ramp is at its longest and either just over or just begun when the logic input switches.
    pub fn influences(&self, panel: &Panel) -> Vec<Influence> {
        let Some(ramps) = self.hidden_ramps else { return Vec::new() };
        let influence = |(direction, next): (Direction, bool)| {
            let is_on_it = |id: &EdgeId| {
                let edge = panel.edge(*id);
                (edge.signal, edge.direction, edge.next) == (self.signal, direction, next)
            };
            let along =
                |id| if direction == Direction::On { panel.height(id) - 0.1 } else { 0.9 - panel.height(id) } / 0.8;
            let case = |start: f64| {
                panel
                    .edge_ids()
                    .filter(is_on_it)
                    .map(|id| (id, ramps[direction as usize].scaled(start + along(id))))
                    .collect()
            };
            Influence(vec![case(-1.0), case(0.0)])
        };
        [(Direction::On, false), (Direction::Off, false), (Direction::On, true)].map(influence).into()
    }

    /// Where a pulse could hide: gaps within `reach`, and what the channel misses of the supply's on-period.
    pub fn blind_in(&self, on: Span, reach: Span, supply_ends_seen: [bool; 2]) -> Vec<Span> {
        let recorded = self.channel.span;
        let early = supply_ends_seen[0].then_some(Span::new(on.start, recorded.start.min(on.end)));
        let late = supply_ends_seen[1].then_some(Span::new(recorded.end.max(on.start), on.end));
        let all = early.into_iter().chain(self.gaps_in(reach).iter().copied()).chain(late);
        all.filter(|span| span.length() > self.glitch).collect()
    }

    /// Those of each of a cycle's periods, and the low levels in all of `reach`.
    pub fn readings_in(&self, periods: &[Period], cycle: Span, reach: Span) -> Vec<Reading> {
        let mut all: Vec<Reading> = periods.iter().flat_map(|period| period.readings.clone()).collect();
        all.extend(pwm::slow_frequency(periods));
        // Behind an inverter, the levels are not those of the panel's pin.
        if let Some(slicer) = self.slicer.as_ref().filter(|_| !self.probe.invert) {
            all.extend(periods.iter().filter_map(|period| slicer.high_in(period.stretch.span)));
            let (mut from, end) = (reach.start.max(self.channel.span.start), reach.end.min(self.channel.span.end));
            for Stretch { on, off, .. } in overlapping(&self.track.periods, reach).iter().map(|period| period.stretch) {
                all.extend(slicer.low_in(Span::new(from, on.bounds.low.unwrap_or(from)), self.glitch));
                from = off.bounds.high.unwrap_or(end);
            }
            all.extend(slicer.low_in(Span::new(from, end), self.glitch));
        }
        // A cell with no value may be one that was out of the instrument's range.
        if !self.gaps_in(cycle).is_empty() {
            for peak in all.iter_mut().filter(|reading| reading.quantity == super::Quantity::Peak) {
                if peak.value < 0.0 {
                    peak.low = f64::NEG_INFINITY;
                } else {
                    peak.high = f64::INFINITY;
                }
            }
        }
        all
    }

    pub fn connection(&self, channel: usize) -> Connection {
        let mut how = vec![if matches!(self.channel.trace, Trace::Analog(_)) { "analog" } else { "logic" }.to_owned()];
        how.extend(self.probe.invert.then(|| "inverted".to_owned()));
        how.extend(self.probe.scale.map(|scale| format!("x{scale}")));
        Connection {
            signal: self.signal,
            channel,
            in_words: format!("{} ({})", self.channel.name, how.join(", ")),
            file_volts: self.level.map(|level| level / self.probe.scale.unwrap_or(1.0)),
            volts: self.level,
            invert: self.probe.invert,
        }
    }
}

fn widened(moment: Moment, each_side: Time) -> Moment {
    Moment { bounds: moment.bounds + Bounds::between(-each_side, each_side), ..moment }
}

fn ramp_limit(panel: &Panel, signal: SignalId, direction: Direction) -> Time {
    let own = panel.parameter_ids().filter(|id| panel.interval(*id) == panel.ramp(signal, direction));
    own.filter_map(|id| Some(panel.parameter(id).max?.time)).min().unwrap_or(UNLIMITED_RAMP)
}

pub fn assumptions<'a>(panel: &Panel, bench: &Bench, all: impl Iterator<Item = &'a Probed<'a>>) -> Vec<String> {
    let (mut sentences, mut unchecked, mut bridged) = (Vec::new(), Vec::new(), Vec::new());
    for probed in all {
        let signal = panel.signal(probed.signal);
        if let Some([rise, fall]) = probed.hidden_ramps {
            let stated = if probed.probe.ramp.is_some() { ", as you stated" } else { "" };
            sentences.push(format!(
                "{} is on a logic channel, which hides its ramps. It is taken to rise within {rise} and fall within \
                 {fall}{stated}, and the channel to switch between its 10 % and 90 % points.",
                signal.name
            ));
        }
        let has_volts = probed.hidden_ramps.is_none()
            && (signal.kind == Kind::Rail || probed.slicer.is_some() && !probed.probe.invert);
        if !has_volts && (!is_default(&signal.volts) || !is_default(&signal.logic)) {
            unchecked.push(signal.name.as_str());
        }
        bridged.extend((signal.kind == Kind::Activity).then_some(signal.name.as_str()));
    }
    if !unchecked.is_empty() {
        sentences.push(format!(
            "The voltage of {} is not checked: that takes an analog channel on the pin.",
            unchecked.join(", ")
        ));
    }
    if !bridged.is_empty() {
        sentences.push(format!("On {}, lows shorter than {} are bridged.", bridged.join(", "), bench.idle));
    }
    sentences.push(format!("Pulses shorter than {} are bounce or glitches.", bench.glitch));
    sentences
}
