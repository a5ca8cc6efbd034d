//! The limits that an input is held to where its panel gives none.

use crate::panel::{Kind, LogicLevels, Role, Signal};

/// Every common logic family from 2.5 V to 5 V reads these volts as low.
pub const LOW_MAX_VOLTS: f64 = 0.8;
/// And these as high. An input with a lower supply reads this share of its own high level as high.
pub const HIGH_MIN_VOLTS: f64 = 2.0;
const HIGH_MIN_SHARE: f64 = 0.7;

/// Whether the board drives it to logic levels. Video is a pair's wire, and an output's levels are the panel's doing.
/// A state of the link is probed on a GPIO, which is no pin of the panel.
pub fn is_logic_input(signal: &Signal) -> bool {
    matches!(signal.kind, Kind::Logic | Kind::Activity)
        && !matches!(signal.role, Role::Video | Role::Output | Role::Link)
}

/// The panel's limits, with assumed ones in their gaps. `high_level` is where the signal usually is when high.
pub fn limits(signal: &Signal, high_level: Option<f64>) -> LogicLevels {
    if !is_logic_input(signal) {
        return signal.logic;
    }
    let high_min = high_level.map(|volts| HIGH_MIN_VOLTS.min(HIGH_MIN_SHARE * volts));
    LogicLevels {
        low_max: signal.logic.low_max.or(Some(LOW_MAX_VOLTS)),
        high_min: signal.logic.high_min.or(high_min),
        ..signal.logic
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_gaps_in_an_inputs_limits_are_filled() {
        let mut enable = Signal::new("EN", Kind::Logic);
        assert_eq!(limits(&enable, Some(3.3)), LogicLevels { low_max: Some(0.8), high_min: Some(2.0), high_max: None });
        assert_eq!(limits(&enable, Some(1.8)).high_min, Some(0.7 * 1.8));
        enable.logic.low_max = Some(0.5);
        assert_eq!(limits(&enable, None).low_max, Some(0.5));
        assert_eq!(
            limits(&Signal { role: Role::Output, ..Signal::new("HPD", Kind::Logic) }, Some(3.3)),
            LogicLevels::default()
        );
    }
}
