//! Sample rates, in hertz.

use std::ops::RangeInclusive;

use crate::time::Time;

/// The sample rates that make sense.
pub const RATES: RangeInclusive<f64> = 1e-3..=1e12;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum RateError {
    #[error("the comma in \"{0}\" could mark decimals or thousands; use a point, or leave it out")]
    AmbiguousComma(String),
    #[error("\"{0}\" is not a sample rate; write one such as \"24MHz\" or \"500kHz\"")]
    NotARate(String),
}

/// Reads a sample rate, such as `24MHz`, `500 kS/s` or `1e6`.
pub fn parse_rate(text: &str) -> Result<f64, RateError> {
    const UNITS: [&str; 5] = ["hz", "samples/s", "sa/s", "s/s", "sps"];
    // Nobody samples in millihertz, so a small m is mega too.
    const PREFIXES: [(char, f64); 3] = [('k', 1e3), ('m', 1e6), ('g', 1e9)];
    let typed = text.trim();
    let lower = typed.to_lowercase();
    let without_unit = UNITS.iter().find_map(|unit| lower.strip_suffix(unit)).unwrap_or(&lower).trim_end();
    let prefixed = PREFIXES.iter().find_map(|&(prefix, factor)| Some((without_unit.strip_suffix(prefix)?, factor)));
    let (number, factor) = prefixed.unwrap_or((without_unit, 1.0));
    if number.split_once(',').is_some_and(|(whole, part)| whole != "0" && part.trim().len() == 3) {
        return Err(RateError::AmbiguousComma(typed.to_owned()));
    }
    match number.trim().replace(',', ".").parse::<f64>().map(|number| number * factor) {
        Ok(rate) if RATES.contains(&rate) => Ok(rate),
        _ => Err(RateError::NotARate(typed.to_owned())),
    }
}

pub fn period_of(rate: f64) -> Time {
    Time::SECOND.scaled(rate.recip())
}

/// The time of a sample, where sample 0 is at zero.
#[inline]
pub fn time_of_sample(sample: u64, rate: f64) -> Time {
    Time::ps((sample as f64 * (1e12 / rate) + 0.5) as i64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rates_read_as_instruments_and_people_write_them() {
        for text in ["2.5MHz", " 2,5 mhz", "2500 kS/s", "2.5e6", "2.5e+06Hz", "2.5M", "0.0025GSa/s"] {
            assert_eq!(parse_rate(text), Ok(2.5e6), "{text}");
        }
        for text in ["", "0", "-1MHz", "fast", "inf", "1e30"] {
            assert_eq!(parse_rate(text), Err(RateError::NotARate(text.to_owned())));
        }
        assert!(matches!(parse_rate("1,000Hz"), Err(RateError::AmbiguousComma(_))));
    }
}
