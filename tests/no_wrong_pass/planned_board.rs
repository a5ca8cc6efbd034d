//! A simulated board that runs a panel's first plan twice, seen on an 8-bit scope with a logic pod.

use std::sync::Arc;

use panelseq::internals::capture::{AnalogTrace, Capture, Channel, DigitalTrace, Source, Times, Trace};
use panelseq::internals::check::Report;
use panelseq::internals::measure::Bench;
use panelseq::internals::panel::{Kind, Panel, Phase, Role, SignalId};
use panelseq::internals::plan::Plan;
use panelseq::internals::time::{Span, Time};
use panelseq::internals::verify::{self, Verification};

const SAMPLE: Time = Time::us(100);
/// Everything is off for this long before the first cycle.
pub const LEAD_MS: f64 = 80.0;
const PWM_PERIOD_MS: f64 = 1.25;

pub struct PlannedBoard {
    pub panel: Arc<Panel>,
    plan: Plan,
    pub period_ms: f64,
    /// In the first cycle: from the last step of power-on to the first of power-off.
    pub in_use_ms: [f64; 2],
    /// The volts of each signal that is on the scope.
    pub traces: Vec<(SignalId, Vec<f64>)>,
    /// The top of each channel's screen, where that is not well above its signal.
    pub screen_ends: Vec<(SignalId, f64)>,
}

impl PlannedBoard {
    pub fn new(panel: Arc<Panel>) -> Self {
        let plan = Plan::new(panel.clone()).unwrap();
        let period_ms = plan.length(panel.cycle()).as_ms();
        let mut board = Self { panel, plan, period_ms, in_use_ms: [0.0; 2], traces: vec![], screen_ends: vec![] };
        let (on, off): (Vec<_>, Vec<_>) = board.plan.steps().into_iter().partition(|step| step.phase == Phase::PowerOn);
        let all_on = on.iter().map(|step| board.plan.transition_of(step.edge).end).max().unwrap();
        board.in_use_ms = [board.ms(all_on), board.ms(off[0].at)];
        let on_scope: Vec<SignalId> = board.panel.switched_signals().filter(|id| board.is_on_scope(*id)).collect();
        board.traces = on_scope.into_iter().map(|id| (id, board.trace_of(id))).collect();
        board
    }

    fn ms(&self, planned: Time) -> f64 {
        (planned - self.plan.span().start).as_ms() + LEAD_MS
    }

    fn end_ms(&self) -> f64 {
        LEAD_MS + 2.0 * self.period_ms - 5.0
    }

    /// Resets and link states have limits of microseconds, so they are on the logic pod.
    fn is_on_scope(&self, id: SignalId) -> bool {
        let signal = self.panel.signal(id);
        let has_level_rows = self.panel.edges_of(id).any(|edge| !self.panel.levels_on(edge).is_empty());
        let is_slow = matches!(signal.role, Role::Video | Role::Dimming | Role::Backlight) && !signal.active_low;
        signal.kind == Kind::Rail || is_slow || has_level_rows
    }

    pub fn volts_when_on(&self, id: SignalId) -> f64 {
        let signal = self.panel.signal(id);
        match (signal.kind, signal.logic.high_min, signal.logic.high_max) {
            (Kind::Rail, ..) => signal.volts.nominal(),
            (_, Some(min), Some(max)) if !(min + 0.2..max - 0.2).contains(&3.3) => (min + max) / 2.0,
            (_, Some(min), None) => (min + 0.5).max(3.3),
            (_, None, _) if signal.role == Role::Video => 1.2,
            _ => 3.3,
        }
    }

    /// The corners of both cycles, as ms and heights from 0 to 1.
    fn corners(&self, id: SignalId) -> Vec<(f64, f64)> {
        let outline = match self.panel.signal(id).kind {
            // A GPIO marks a command with a short pulse.
            Kind::Command => {
                let sent = self.plan.time(self.panel.on_period(id).from);
                vec![(sent, 0.0), (sent, 1.0), (sent + Time::us(200), 1.0), (sent + Time::us(200), 0.0)]
            }
            _ => self.plan.outline(id),
        };
        let cycle = |later: f64| outline.iter().map(move |(time, height)| (self.ms(*time) + later, *height));
        cycle(0.0).chain(cycle(self.period_ms)).collect()
    }

    fn trace_of(&self, id: SignalId) -> Vec<f64> {
        let (corners, signal, top) = (self.corners(id), self.panel.signal(id), self.volts_when_on(id));
        let pwm_hz = 1000.0 / PWM_PERIOD_MS;
        let allows_pwm = signal.pwm.min_hz.is_none_or(|hz| hz < pwm_hz * 0.95)
            && signal.pwm.max_hz.is_none_or(|hz| hz > pwm_hz * 1.05);
        let volts_at = |ms: f64| {
            let next = corners.partition_point(|corner| corner.0 <= ms);
            let (Some(&(t0, h0)), Some(&(t1, h1))) = (corners.get(next.wrapping_sub(1)), corners.get(next)) else {
                return 0.0;
            };
            // A PWM is fitted so that its first rise and its last fall are the planned edges.
            let period = (t1 - t0) / (((t1 - t0) / PWM_PERIOD_MS).round() + 0.6);
            let is_pause = signal.role == Role::Dimming && allows_pwm && ((ms - t0) / period).fract() >= 0.6;
            if is_pause { 0.0 } else { top * (h0 + (h1 - h0) * (ms - t0) / (t1 - t0)) }
        };
        (0..(self.end_ms() / SAMPLE.as_ms()) as usize).map(|at| volts_at(at as f64 * SAMPLE.as_ms())).collect()
    }

    /// Passes each sample of a signal within `[from, to]` ms through `change`.
    pub fn change(&mut self, id: SignalId, [from, to]: [f64; 2], mut change: impl FnMut(f64) -> f64) {
        let (_, trace) = self.traces.iter_mut().find(|(other, _)| *other == id).unwrap();
        let index = |ms: f64| ((ms / SAMPLE.as_ms()) as usize).min(trace.len());
        let samples = index(from)..index(to);
        for volts in &mut trace[samples] {
            *volts = change(*volts);
        }
    }

    fn channel(&self, id: SignalId, resolution: Time, trace: Trace) -> Channel {
        Channel {
            name: self.panel.signal(id).name.clone(),
            source: 0,
            span: Span::new(Time::ZERO, Time::ms(1).scaled(self.end_ms()) - SAMPLE),
            resolution,
            time_error: Time::ZERO,
            gaps: Vec::new(),
            converter_range: None,
            is_ac_coupled: false,
            trace,
        }
    }

    fn capture(&self, seed: u64) -> Capture {
        let mut state = seed | 1;
        let mut uniform = move || {
            state ^= state << 13;
            state ^= state >> 7;
            state ^= state << 17;
            (state >> 11) as f64 / (1_u64 << 53) as f64 - 0.5
        };
        let times: Arc<Times> = Arc::new((0..self.traces[0].1.len() as i64).map(|at| SAMPLE * at).collect());
        let mut channels = Vec::new();
        for (id, trace) in &self.traces {
            // The signal fills two thirds of the screen, and the noise is 0.6 steps.
            let step = self.volts_when_on(*id).abs() / 170.0;
            let end = self.screen_ends.iter().find(|(other, _)| other == id).map_or(f64::MAX, |(_, volts)| *volts);
            let mut sample = |volts: &f64| {
                let noise = 1.04 * (uniform() + uniform() + uniform() + uniform());
                ((volts / step + noise).round() * step).clamp(-end, end) as f32
            };
            let trace = AnalogTrace::new(times.clone(), trace.iter().map(&mut sample).collect());
            channels.push(self.channel(*id, SAMPLE, Trace::Analog(trace)));
        }
        let is_on_pod = |id: &SignalId| {
            matches!(self.panel.signal(*id).kind, Kind::Logic | Kind::Activity | Kind::Command)
                && !self.is_on_scope(*id)
        };
        for id in self.panel.signal_ids().filter(is_on_pod) {
            let corners = self.corners(id);
            let steps = corners.windows(2).filter(|pair| pair[0].1 != pair[1].1 && pair[0].0 < self.end_ms() - 1.0);
            let toggles = steps.map(|pair| Time::ms(1).scaled(pair[0].0)).collect();
            let trace = DigitalTrace { initial: self.panel.signal(id).active_low, toggles };
            channels.push(self.channel(id, Time::ns(10), Trace::Digital(trace)));
        }
        let source = Source {
            path: "simulated.csv".into(),
            file: 0,
            segment: None,
            format: "simulated".to_owned(),
            span: channels[0].span,
            guessed: false,
            modified: None,
        };
        Capture { sources: vec![source], channels, warnings: Vec::new() }
    }

    /// `seed` draws the noise.
    pub fn report(&self, seed: u64) -> Report {
        let (capture, bench) = (self.capture(seed), Bench::default());
        let recordings = verify::recordings(&self.panel, &capture, &bench).unwrap();
        Verification::new(&self.panel, &capture, &recordings, &bench, &[]).unwrap().report
    }
}
