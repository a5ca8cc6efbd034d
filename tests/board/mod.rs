//! A simulated B156RW01 board with known edge times, and the instruments that record it.
//! It shares no code with the product, so it can judge it.

#![allow(dead_code)]

use std::fmt::Write;

pub const PANEL: &str = "b156rw01-v3";
pub const SIGNALS: [&str; 5] = ["VDD", "LVDS", "VLED", "PWM", "LED_EN"];
pub const RAILS: [usize; 2] = [0, 2];
pub const STEPS: [usize; 3] = [1, 3, 4];
const VOLTS: [f64; 5] = [3.3, 1.2, 12.0, 3.3, 3.3];
const LEAD_MS: f64 = 60.0;
const LIT_MS: f64 = 80.0;

/// T1 to T13, in ms.
pub type Cycle = [f64; 13];
pub const GOOD: Cycle = [3.0, 22.0, 230.0, 4.0, 24.0, 21.0, 16.0, 25.0, 6.0, 230.0, 20.0, 5.0, 450.0];

/// A good cycle with some rows changed, by their number.
pub fn cycle(changes: &[(usize, f64)]) -> Cycle {
    let mut cycle = GOOD;
    changes.iter().for_each(|(row, ms)| cycle[row - 1] = *ms);
    cycle
}

/// VDD sags for a moment, to a share of its level.
#[derive(Debug, Clone, Copy)]
pub struct Dropout {
    pub from_ms: f64,
    pub length_ms: f64,
    pub level: f64,
}

#[derive(Debug, Clone)]
pub struct Board {
    /// For each cycle and signal: where it rises through 10 % and 90 %, and falls through 90 % and 10 %.
    pub edges: Vec<[[f64; 4]; 5]>,
    pub end_ms: f64,
    /// Ramps are exponential, not straight.
    pub rc: bool,
    /// The standard deviation, as a share of each level.
    pub noise: f64,
    /// The converter's step, as a share of each level.
    pub step: f64,
    pub pwm_hz: f64,
    pub dropout: Option<Dropout>,
}

impl Board {
    pub fn new(cycles: &[Cycle]) -> Self {
        let (mut edges, mut now) = (Vec::new(), LEAD_MS);
        for t in cycles {
            let [t1, t2, t3, t4, t5, t6, t7, t8, t9, t10, t11, t12, t13] = *t;
            let video_on = now + t1 + t2;
            let vled_up = video_on + t3;
            let (pwm_on, lit) = (vled_up + t5, vled_up + t5 + t6);
            let (dark, pwm_off) = (lit + LIT_MS, lit + LIT_MS + t7);
            let vled_drops = pwm_off + t8;
            let video_off = vled_drops + t10;
            let vdd_drops = video_off + t11;
            let step = |on: f64, off: f64| [on, on, off, off];
            edges.push([
                [now, now + t1, vdd_drops, vdd_drops + t12],
                step(video_on, video_off),
                [vled_up - t4, vled_up, vled_drops, vled_drops + t9],
                step(pwm_on, pwm_off),
                step(lit, dark),
            ]);
            now = vdd_drops + t12 + t13;
        }
        Self { edges, end_ms: now - 5.0, rc: false, noise: 0.0, step: 0.0, pwm_hz: 500.0, dropout: None }
    }

    fn ramp(&self, ms: f64, from: f64, to: f64) -> f64 {
        let along = (ms - from) / (to - from);
        if self.rc { (1.0 - 0.9 * 9_f64.powf(-along)).max(0.0) } else { (0.1 + 0.8 * along).clamp(0.0, 1.0) }
    }

    /// From 0 to 1, without noise.
    pub fn level(&self, signal: usize, ms: f64) -> f64 {
        let cycle = self.edges.partition_point(|edges| edges[0][0] - 20.0 < ms).max(1) - 1;
        let [r10, r90, f90, f10] = self.edges[cycle][signal];
        // A PWM is fitted so that its first rise and its last fall are the edges.
        let period = (f10 - r10) / (((f10 - r10) * self.pwm_hz / 1000.0).round() + 0.5);
        if let Some(Dropout { from_ms, length_ms, level }) = self.dropout.filter(|_| signal == 0)
            && (from_ms..from_ms + length_ms).contains(&ms)
        {
            return 1.0 - (1.0 - level) * (std::f64::consts::PI * (ms - from_ms) / length_ms).sin();
        }
        match signal {
            0 | 2 => self.ramp(ms, r10, r90) - self.ramp(ms, f90, f10),
            3 => f64::from((r10..f10).contains(&ms) && ((ms - r10) / period).fract() < 0.5),
            _ => f64::from((r10..f10).contains(&ms)),
        }
    }

    /// Times in ms, and volts.
    pub fn samples<'a>(&'a self, signals: &'a [usize], hz: f64) -> impl Iterator<Item = (f64, Vec<f64>)> + 'a {
        let mut seed = 0x9E37_79B9_7F4A_7C15_u64;
        let mut uniform = move || {
            seed ^= seed << 13;
            seed ^= seed >> 7;
            seed ^= seed << 17;
            (seed >> 11) as f64 / (1_u64 << 53) as f64
        };
        (0..(self.end_ms * hz / 1000.0) as usize).map(move |at| {
            let ms = at as f64 * 1000.0 / hz;
            let volts = signals.iter().map(|signal| {
                let gauss = (-2.0 * (1.0 - uniform()).ln()).sqrt() * (std::f64::consts::TAU * uniform()).cos();
                let level = self.level(*signal, ms) + self.noise * gauss;
                VOLTS[*signal] * if self.step > 0.0 { (level / self.step).round() * self.step } else { level }
            });
            (ms, volts.collect())
        })
    }

    /// Each sample's time in ms, and its levels.
    pub fn logic_samples<'a>(&'a self, signals: &'a [usize], hz: f64) -> impl Iterator<Item = (f64, Vec<bool>)> + 'a {
        let times = (0..=(self.end_ms * hz / 1000.0) as usize).map(move |at| at as f64 * 1000.0 / hz);
        times.map(|ms| (ms, signals.iter().map(|signal| self.level(*signal, ms) > 0.45).collect()))
    }

    /// As Saleae Logic 2 writes analog channels.
    pub fn analog_csv(&self, signals: &[usize], hz: f64) -> String {
        let mut text = format!("Time [s],{}\n", names(signals).join(","));
        for (ms, volts) in self.samples(signals, hz) {
            let cells: Vec<String> = volts.iter().map(|volts| format!("{volts:.3}")).collect();
            writeln!(text, "{:.*},{}", hz.log10().ceil() as usize + 1, ms / 1000.0, cells.join(",")).unwrap();
        }
        text
    }

    /// As Saleae Logic 2 writes digital channels: a row for each change, and one for the end.
    pub fn digital_csv(&self, signals: &[usize]) -> String {
        let mut text = format!("Time [s],{}\n", names(signals).join(","));
        let levels = |us: u64| {
            signals
                .iter()
                .map(|s| u8::from(self.level(*s, us as f64 / 1000.0) > 0.45).to_string())
                .collect::<Vec<_>>()
                .join(",")
        };
        let (end, mut last) = ((self.end_ms * 1000.0) as u64, String::new());
        for coarse in (0..end).step_by(100) {
            for us in (coarse.saturating_sub(99)..=coarse).take(if levels(coarse) == last { 0 } else { 100 }) {
                if levels(us) != last {
                    last = levels(us);
                    writeln!(text, "{:.9},{last}", us as f64 / 1e6).unwrap();
                }
            }
        }
        text + &format!("{:.9},{last}\n", end as f64 / 1e6)
    }
}

pub fn names(signals: &[usize]) -> Vec<&'static str> {
    signals.iter().map(|signal| SIGNALS[*signal]).collect()
}
