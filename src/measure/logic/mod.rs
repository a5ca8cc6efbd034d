//! Two-level traces: toggles in, on-periods out.
//!
//! The toggles come from a logic channel, or from an analog one through `analog::Input`. `steps` reads a signal that
//! switches once each way, and `activity` one that is on while it toggles. `pauses` decides which lows of such a signal
//! are its own, and `pwm` measures frequency and duty. Start with [`Toggles`].

mod activity;
mod burst_ends;
mod pauses;
mod pwm;
mod steps;
#[cfg(test)]
mod test_channels;
mod toggles;

pub use activity::Activity;
pub use pwm::{SAMPLES_IN_A_PWM_PERIOD, slow_frequency};
pub use toggles::Toggles;
