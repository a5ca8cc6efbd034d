//! One signal together with its channel: the right reader for the pair, and what it found.

use super::analog::{LEAST_VIDEO_VOLTS, LogicInput, Rail, Swing, Voltage, at_level};
use super::logic::{Activity, Toggles};
use super::mapping::{Bench, Probe};
use super::remarks::{Remark, Remarks};
use super::track::{Period, Track, overlapping, touching};
use super::{assumed, commands, probe_faults};
use crate::capture::{Channel, DigitalTrace, Trace};
use crate::panel::{Direction, Kind, LogicLevels, Panel, Role, Signal, SignalId};
use crate::store::is_default;
use crate::time::{Span, Time};
use crate::timeline::{Moment, ProbeFault, Probing, Quantity, Reading};

/// Below this many samples in a period, a PWM shows as a slower one.
const SAMPLES_WITHOUT_ALIASING: f64 = 2.0;
/// Noise takes a slow edge back across its threshold for about this share of its length, on either side.
const EDGE_TAILS: f64 = 0.25;

pub struct MeasuredSignal<'a> {
    pub id: SignalId,
    pub channel: &'a Channel,
    pub probe: Probe,
    pub probing: Probing,
    pub track: Track,
    pub remarks: Remarks,
    /// For a rail on a logic input, the longest that its rise and its fall are taken to be.
    pub hidden_ramps: Option<[Time; 2]>,
    /// The volts of its on level at the pin.
    pub level: Option<f64>,
    /// Video whose clock shows as a swing or as toggles, so that a stop would show too.
    pub shows_clock: bool,
    /// For video that shows as a swing: a shorter stop of its clock is not seen.
    pub shortest_stop: Option<Time>,
    /// An input's volts in each stretch in which it is off, in order. For an active-low one, in every stretch.
    pub low_readings: Vec<(Span, Vec<Reading>)>,
    pub glitch: Time,
}

impl<'a> MeasuredSignal<'a> {
    /// `supply` is the main supply, if that has been measured.
    pub fn new(
        panel: &Panel,
        id: SignalId,
        probe: Probe,
        channel: &'a Channel,
        bench: &Bench,
        supply: Option<&MeasuredSignal>,
    ) -> Self {
        let signal = panel.signal(id);
        let mut measured = Self::unread(id, probe, channel, glitch_time(panel, id, bench));
        // A bus is read by its decoder, and only where it carries commands.
        if signal.kind == Kind::Bus {
            return measured;
        }
        let is_off = |time: Time| supply.is_some_and(|supply| supply.is_off_at(time));
        let activity = Activity {
            role: signal.role,
            idle: bench.idle,
            parks_high: measured.probe.parks_high,
            supply_off: [channel.span.start, channel.span.end].map(is_off),
        };
        match &channel.trace {
            Trace::Digital(trace) => {
                measured.read_toggles(signal, trace, None, activity);
                if signal.kind == Kind::Rail {
                    measured.hide_ramps(panel);
                }
            }
            Trace::Analog(trace) => {
                let voltage = Voltage { trace, gain: measured.probe.scale.unwrap_or(1.0) };
                if signal.kind == Kind::Rail {
                    measured.read_rail(panel, voltage);
                } else {
                    measured.read_input(signal, voltage, activity);
                    measured.read_edges_at_levels(panel, voltage);
                }
                if let Some(fault) =
                    probe_faults::stated(channel, voltage).or_else(|| probe_faults::find(voltage, signal))
                {
                    measured.distrust(fault);
                }
            }
        }
        measured.widen_edges_at_gaps();
        if !signal.kind.switches() {
            // A GPIO marks a command or an event by its rising edge.
            let marks = measured.track.periods.iter().filter_map(|period| commands::instant(period.edges.on));
            measured.track = Track::of(marks.collect(), channel.span);
        }
        measured
    }

    /// With no on-periods yet.
    pub fn unread(id: SignalId, probe: Probe, channel: &'a Channel, glitch: Time) -> Self {
        Self {
            id,
            channel,
            probe,
            probing: Probing::Timing,
            track: Track::default(),
            remarks: Remarks::default(),
            hidden_ramps: None,
            level: None,
            shows_clock: false,
            shortest_stop: None,
            low_readings: Vec::new(),
            glitch,
        }
    }

    pub fn is_trusted(&self) -> bool {
        !matches!(self.probing, Probing::Faulty(_))
    }

    /// Nothing but the rough on-periods of a clipped channel is kept. They still tell the cycles apart.
    fn distrust(&mut self, fault: ProbeFault) {
        self.probing = Probing::Faulty(fault);
        self.remarks = Remarks::default();
        if fault == ProbeFault::AcCoupled {
            (self.track, self.level) = (Track::default(), None);
        }
    }

    fn read_rail(&mut self, panel: &Panel, voltage: Voltage) {
        let signal = panel.signal(self.id);
        let sign = if self.probe.invert { -1.0 } else { 1.0 };
        let rail = Rail::new(Voltage { gain: voltage.gain * sign, ..voltage }, signal.volts, self.glitch)
            .with_dip_rule(signal.dip);
        let with_level = |id| panel.edge(id).level.map(|level| (id, panel.edge(id).direction, level));
        let edges: Vec<_> = panel.edges_of(self.id).filter_map(with_level).collect();
        self.track = rail.track(&edges, &mut self.remarks);
        for (_, crossing) in self.track.periods.iter_mut().flat_map(|period| &mut period.edges.crossings) {
            *crossing = crossing.widened(self.channel.time_error);
        }
        self.level = rail.level().map(|level| level * sign);
        self.probing = Probing::Volts;
        self.remark_on_factor(signal, self.level);
    }

    fn read_input(&mut self, signal: &Signal, voltage: Voltage, activity: Activity) {
        let is_video = signal.role == Role::Video;
        let least_high =
            if is_video { LEAST_VIDEO_VOLTS } else { signal.logic.low_max.unwrap_or(assumed::LOW_MAX_VOLTS) };
        let input = LogicInput::new(voltage, signal.logic, least_high);
        self.level = Some(input.high_level).filter(|volts| *volts > least_high);
        self.remark_on_factor(signal, Some(input.high_level));
        let may_swing = is_video && signal.kind == Kind::Activity && activity.parks_high != Some(false);
        if let Some(swing) = may_swing.then(|| Swing::find(voltage, self.glitch)).flatten() {
            self.track =
                Track { driven: Some(swing.driven_periods()), ..Track::of(swing.periods(), self.channel.span) };
            (self.level, self.shows_clock) = (Some(swing.common_mode).filter(|volts| *volts > least_high), true);
            let shortest = self.channel.resolution * Swing::SHORTEST_STOP as i64;
            self.shortest_stop = Some(shortest).filter(|shortest| *shortest > self.glitch);
            return;
        }
        // Behind an inverter, the levels are not those of the panel's pin.
        let limits = if self.probe.invert { LogicLevels::default() } else { assumed::limits(signal, self.level) };
        let input = input.with_limits(limits);
        self.probing = if is_default(&limits) { Probing::Timing } else { Probing::Volts };
        self.read_toggles(signal, &input.toggles(), Some(&input), activity);
    }

    /// Where rows read a logic edge at a level of their own, its range is widened to hold that level's crossing.
    fn read_edges_at_levels(&mut self, panel: &Panel, voltage: Voltage) {
        let signal = panel.signal(self.id);
        let Some(high_volts) = self.level.filter(|_| signal.kind == Kind::Logic && !self.probe.invert) else { return };
        let spans: Vec<Span> = self.track.periods.iter().map(Period::span).collect();
        for id in panel.edges_of(self.id) {
            let direction = panel.edge(id).direction;
            let is_rising = (direction == Direction::On) != signal.active_low;
            for level in panel.levels_on(id) {
                let volts = level.share_of(high_volts) * high_volts;
                for (at, period) in self.track.periods.iter_mut().enumerate() {
                    // The search stays between the edge before and the edge after.
                    let before = at.checked_sub(1).map_or(self.channel.span.start, |before| spans[before].end);
                    let after = spans.get(at + 1).map_or(self.channel.span.end, |after| after.start);
                    let (edge, between) = match direction {
                        Direction::On => (&mut period.edges.on, Span::new(before, spans[at].end)),
                        Direction::Off => (&mut period.edges.off, Span::new(spans[at].start, after)),
                    };
                    *edge = at_level(voltage, *edge, volts, is_rising, between);
                }
            }
        }
    }

    fn remark_on_factor(&mut self, signal: &Signal, level: Option<f64>) {
        if let Some(remark) = level.and_then(|level| probe_faults::ten_times_off(signal, level)) {
            self.remarks.add(remark);
        }
    }

    fn read_toggles(&mut self, signal: &Signal, trace: &DigitalTrace, input: Option<&LogicInput>, activity: Activity) {
        let toggles = Toggles { channel: self.channel, trace, input, invert: self.probe.invert, glitch: self.glitch };
        self.track = match signal.kind {
            Kind::Activity => toggles.activity(activity, &mut self.remarks),
            _ => toggles.steps(&mut self.remarks),
        };
        self.shows_clock = self.track.periods.iter().any(|period| toggles.pwm_in(period.span()).is_some());
        if !is_default(&signal.pwm) {
            self.read_pwm(signal, &toggles, activity.idle);
        }
        if let Some(input) = input.filter(|_| self.probing == Probing::Volts) {
            self.read_levels(input, &toggles);
        }
        if signal.active_low {
            // The volts are those of the pin, so they stay with the times at which it is high and low.
            let highs = self.track.periods.iter().map(|period| (period.span(), period.readings.clone()));
            self.low_readings.extend(highs);
            self.low_readings.sort_by_key(|(span, _)| span.start);
            self.track = Toggles { invert: !toggles.invert, ..toggles }.steps(&mut Remarks::default());
        }
    }

    fn read_pwm(&mut self, signal: &Signal, toggles: &Toggles, idle: Time) {
        for period in &mut self.track.periods {
            period.readings = match toggles.pwm_in(period.span()) {
                Some(pwm) => [pwm.readings(idle).to_vec(), pwm.brief_misses(signal.pwm, idle)].concat(),
                None => vec![Reading::exactly(Quantity::Duty, 100.0)],
            };
        }
        let sample_rate = 1.0 / self.channel.resolution.as_secs();
        if let Some(highest_hz) = signal.pwm.max_hz.filter(|hz| hz * SAMPLES_WITHOUT_ALIASING > sample_rate) {
            self.remarks.add(Remark::MayBeAliased { highest_hz });
        }
    }

    /// The volts in each on-period, in each edge, and between the on-periods.
    fn read_levels(&mut self, input: &LogicInput, toggles: &Toggles) {
        let (levels, recorded) = (input.levels(self.glitch), self.channel.span);
        let mut low_from = recorded.start;
        for period in &mut self.track.periods {
            let span = period.span();
            // An edge that is open to one side is taken where it shows.
            let range = |edge: Moment, time: Time| match edge.time {
                Ok(_) => Span::new(edge.bounds.low.unwrap_or(time), edge.bounds.high.unwrap_or(time)),
                Err(_) => Span::new(time, time),
            };
            let (rise, fall) = (range(period.edges.on, span.start), range(period.edges.off, span.end));
            let [before, after] = [rise, fall].map(|edge| edge.widened(edge.length().scaled(EDGE_TAILS)));
            let low = Span::new(low_from, before.start.max(low_from));
            let high = Span::new(before.end, after.start.max(before.end));
            if period.edges.on.time.is_ok() {
                self.low_readings.push((low, levels.while_low(low)));
            }
            period.readings.extend(match toggles.pwm_in(span) {
                Some(pwm) => levels.while_toggling(high, pwm.period_for_levels()),
                None if toggles.count_in(high.widened(-Time::ps(1))) > 0 => levels.while_toggling(high, None),
                None => levels.while_high(high),
            });
            // A range with several toggles is bounce, and no slow edge.
            let slow_edges = [rise, fall].into_iter().filter(|edge| toggles.count_in(*edge) == 1);
            period.readings.extend(slow_edges.filter_map(|edge| levels.pause_in_edge(edge)));
            low_from = if period.edges.off.time.is_ok() { after.end } else { recorded.end };
        }
        let last_low = Span::new(low_from, recorded.end.max(low_from));
        self.low_readings.push((last_low, levels.while_low(last_low)));
    }

    /// Whether it is seen to be off, or switching, at a time.
    fn is_off_at(&self, time: Time) -> bool {
        let covers = |Period { edges, .. }: &Period| {
            (edges.span.start < time || edges.on.time.is_err()) && (time < edges.span.end || edges.off.time.is_err())
        };
        let near = overlapping(&self.track.periods, Span::new(time, time).widened(self.glitch));
        self.channel.span.widened(self.glitch).contains(time) && !near.iter().any(covers)
    }

    /// An edge beside a stretch with no data may lie anywhere in that stretch.
    fn widen_edges_at_gaps(&mut self) {
        let gaps = &self.channel.gaps;
        let widen = |moment: &mut Moment| {
            for gap in touching(gaps, moment.bounds.outermost(), |gap| *gap).iter().filter(|_| moment.time.is_ok()) {
                moment.bounds = moment.bounds.hull((*gap).into());
            }
        };
        let Track { periods, driven, .. } = &mut self.track;
        for Period { edges, .. } in periods.iter_mut().chain(driven.iter_mut().flatten()) {
            widen(&mut edges.on);
            widen(&mut edges.off);
            for (_, crossing) in &mut edges.crossings {
                widen(crossing);
            }
        }
    }

    /// The longest that its rise or fall is taken to be, if a logic input hides it.
    pub fn hidden_ramp(&self, direction: Direction) -> Option<Time> {
        self.hidden_ramps.map(|ramps| ramps[direction as usize])
    }
}

/// The bench's glitch time, unless that would hide a pulse that the panel takes.
fn glitch_time(panel: &Panel, id: SignalId, bench: &Bench) -> Time {
    match panel.signal(id).kind {
        Kind::Rail | Kind::Activity => bench.glitch,
        // Firmware may mark a command by two writes to a GPIO, one straight after the other.
        Kind::Command | Kind::Event | Kind::Bus => Time::ZERO,
        Kind::Logic => {
            let is_own = |edge| panel.edge(edge).signal == id;
            let own_rows = panel
                .parameter_ids()
                .filter(|row| is_own(panel.interval(*row).from) && is_own(panel.interval(*row).to));
            let shortest_pulse =
                own_rows.filter_map(|row| Some(panel.parameter(row).min?.time)).filter(|min| *min > Time::ZERO).min();
            // Controllers ignore a reset of less than half their minimum. A longer one is a pulse, and too short.
            shortest_pulse.map_or(bench.glitch, |pulse| bench.glitch.min(pulse / 2))
        }
    }
}
