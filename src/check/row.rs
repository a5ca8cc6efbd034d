//! A result as the cells of a table, the same in the terminal, the window and reports.

use super::reasons::shown;
use super::{Amount, Finding, Subject, levels};
use crate::panel::{Evidence, Limit, Limits, Panel};
use crate::time::Time;

/// Cells are empty where there is nothing to say.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Row {
    pub meaning: String,
    pub min: String,
    pub value: String,
    pub max: String,
    pub margin: String,
    /// The bounds of the true value, unless they are the value itself.
    pub range: String,
    pub evidence: Evidence,
}

impl Subject {
    pub fn limits(self, panel: &Panel) -> Limits {
        match self {
            Self::Parameter(id) => panel.parameter(id).limits(),
            Self::Sum(at) => panel.totals()[at].limits,
            Self::Rule(_) | Self::Level(_) => Limits::default(),
        }
    }

    pub fn evidence(self, panel: &Panel) -> Evidence {
        match self {
            Self::Parameter(id) => panel.parameter(id).evidence,
            Self::Sum(at) => {
                panel.totals()[at].parts.iter().map(|id| panel.parameter(*id).evidence).max().unwrap_or_default()
            }
            Self::Rule(_) | Self::Level(_) => Evidence::Own,
        }
    }
}

impl Finding {
    pub fn row(&self, panel: &Panel) -> Row {
        let meaning = match (self.subject, self.amount) {
            (Subject::Parameter(id), _) => panel.parameter(id).in_words(),
            (Subject::Sum(at), _) if panel.totals()[at].fallback => "Fallback, if one of them misses".to_owned(),
            (Subject::Sum(_), _) => "Their sum".to_owned(),
            (Subject::Rule(at), _) => panel.state_rules()[at].meaning.clone(),
            (Subject::Level(id), amount) => {
                format!(
                    "{} {}",
                    panel.signal(id).name,
                    amount.map_or("", |amount| levels::names(amount.reading.quantity).1)
                )
            }
        };
        let evidence = self.subject.evidence(panel);
        if let Some(amount @ Amount { reading, min, max, .. }) = self.amount {
            let cell =
                |number: Option<f64>| number.filter(|n| n.is_finite()).map(|n| amount.text(n)).unwrap_or_default();
            let [min, value, max, margin, low, high] =
                [min, Some(reading.value), max, amount.margin(), Some(reading.low), Some(reading.high)].map(cell);
            let range = if low == high || low.is_empty() || high.is_empty() {
                String::new()
            } else {
                format!("{low} to {high}")
            };
            return Row { meaning, min, value, max, margin, range, evidence };
        }
        let limits = self.subject.limits(panel);
        let [min, max] = [limits.min, limits.max].map(|limit| limit.as_ref().map(Limit::to_string).unwrap_or_default());
        let (low, high) =
            (self.bounds.low.map(|time| self.rounded(time)), self.bounds.high.map(|time| self.rounded(time)));
        let value = match (self.value, low, high) {
            (Some(value), ..) => self.rounded(value).to_string(),
            (None, Some(low), None) if low > Time::ZERO => format!("> {low}"),
            (None, None, Some(high)) => format!("< {high}"),
            _ => String::new(),
        };
        let range = low
            .zip(high)
            .filter(|(low, high)| low != high)
            .map(|(low, high)| format!("{low} to {high}"))
            .unwrap_or_default();
        let margin = self.margin.map(|margin| self.rounded(margin).to_string()).unwrap_or_default();
        Row { meaning, min, value, max, margin, range, evidence }
    }

    /// Without the digits that the width of the bounds makes meaningless.
    pub(super) fn rounded(&self, time: Time) -> Time {
        let width = self.bounds.outermost().length();
        let step =
            [Time::us(100), Time::us(10)].into_iter().find(|step| width >= *step / 5 && time.abs() >= *step * 100);
        step.map_or(shown(time), |step| time.round_to(step))
    }
}
