//! One result over all the cycles of a capture.

use std::collections::HashMap;

use super::{Amount, Finding, Report, Status};
use crate::time::Time;

#[derive(Debug, Clone, PartialEq)]
pub struct Spread {
    /// The result of the cycle that does worst, of those that count.
    pub worst: Finding,
    /// Each cycle that has a value: its number, the value in ms or the amount's unit, and its status.
    pub points: Vec<(usize, f64, Status)>,
}

impl Spread {
    /// The least, the mean and the greatest value.
    pub fn figures(&self) -> Option<[f64; 3]> {
        let values = || self.points.iter().map(|point| point.1);
        Some([values().reduce(f64::min)?, values().sum::<f64>() / self.points.len() as f64, values().reduce(f64::max)?])
    }

    /// [`Self::figures`] with their unit, or empty.
    pub fn cells(&self) -> [String; 3] {
        let cell = |number: f64| match self.worst.amount {
            Some(amount) => amount.unit.text(number),
            None => self.worst.rounded(Time::ms(1).scaled(number)).to_string(),
        };
        self.figures().map(|figures| figures.map(cell)).unwrap_or_default()
    }
}

impl Report {
    /// In the order of one cycle's results.
    pub fn spreads(&self) -> Vec<Spread> {
        let (mut spreads, mut places) = (Vec::new(), HashMap::new());
        for finding in &self.findings {
            let place = *places.entry(&finding.id).or_insert_with(|| {
                spreads.push(Spread { worst: finding.clone(), points: Vec::new() });
                spreads.len() - 1
            });
            let spread = &mut spreads[place];
            let badness = |finding: &Finding| {
                // A cycle that shows a value says more than one that passes without one.
                let has_value = finding.value.is_some();
                (finding.badness(), has_value, finding.amount.and_then(Amount::margin).map(|margin| -margin))
            };
            if badness(finding) > badness(&spread.worst) {
                spread.worst = finding.clone();
            }
            let value = finding.value.map(Time::as_ms).or(finding.amount.map(|amount| amount.reading.value));
            if let Some(value) = value.filter(|value| value.is_finite()) {
                spread.points.push((finding.cycle, value, finding.status));
            }
        }
        spreads
    }
}
