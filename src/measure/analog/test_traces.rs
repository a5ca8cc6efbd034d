//! Simulated traces for unit tests.

use std::sync::Arc;

use super::Voltage;
use crate::capture::AnalogTrace;
use crate::time::Time;

pub const GLITCH: Time = Time::us(100);

/// `volts_at(ms)` at 100 kS/s, with Gaussian noise, rounded to `step` volts unless that is 0.
pub fn scope(length_ms: i64, noise: f64, step: f64, mut volts_at: impl FnMut(f64) -> f64) -> AnalogTrace {
    let mut random = random();
    let sample = |index: i64| {
        let gauss = (-2.0 * (1.0 - random()).ln()).sqrt() * (std::f64::consts::TAU * random()).cos();
        let volts = volts_at(index as f64 / 100.0) + noise * gauss;
        (if step > 0.0 { (volts / step).round() * step } else { volts }) as f32
    };
    let count = length_ms * 100;
    AnalogTrace::new(Arc::new((0..count).map(|index| Time::us(index * 10)).collect()), (0..count).map(sample).collect())
}

/// As an ordinary 8-bit scope sees a 3.3 V signal.
pub fn eight_bits(length_ms: i64, volts_at: impl FnMut(f64) -> f64) -> AnalogTrace {
    scope(length_ms, 0.012, 0.02, volts_at)
}

/// The same numbers from 0 to 1 on every run.
pub fn random() -> impl FnMut() -> f64 {
    let mut state = 0x9E37_79B9_7F4A_7C15_u64;
    move || {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        (state >> 11) as f64 / (1_u64 << 53) as f64
    }
}

/// Straight lines between corners of (ms, volts).
pub fn lines(corners: &[(f64, f64)]) -> impl Fn(f64) -> f64 {
    move |ms| match corners.iter().position(|corner| corner.0 > ms) {
        None => corners[corners.len() - 1].1,
        Some(0) => corners[0].1,
        Some(next) => {
            let ((t0, v0), (t1, v1)) = (corners[next - 1], corners[next]);
            v0 + (v1 - v0) * (ms - t0) / (t1 - t0)
        }
    }
}

/// 3.3 V from 24 ms to 200 ms, with ramps of 4 ms.
pub fn good_rail(ms: f64) -> f64 {
    lines(&[(20.0, 0.0), (24.0, 3.3), (200.0, 3.3), (204.0, 0.0)])(ms)
}

/// `volts` for `length` ms from `start`, and otherwise `usual`.
pub fn with_stretch(usual: impl Fn(f64) -> f64, start: f64, length: f64, volts: f64) -> impl Fn(f64) -> f64 {
    move |ms| if (start..start + length).contains(&ms) { volts } else { usual(ms) }
}

pub fn voltage(trace: &AnalogTrace) -> Voltage<'_> {
    Voltage { trace, gain: 1.0 }
}
