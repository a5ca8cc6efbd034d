//! One result over all the cycles of a capture.

use std::collections::HashMap;

use super::{Finding, Report, Status};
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
            Some(amount) => amount.text(number),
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
            let rank = |finding: &Finding| {
                (!self.counts(finding), finding.badness(), finding.amount.and_then(|amount| amount.margin()))
            };
            if rank(finding) < rank(&spread.worst) {
                spread.worst = finding.clone();
            }
            let value = finding.value.map(Time::as_ms).or(finding.amount.map(|amount| amount.reading.value));
            spread
                .points
                .extend(value.filter(|value| value.is_finite()).map(|value| (finding.cycle, value, finding.status)));
        }
        spreads
    }
}
