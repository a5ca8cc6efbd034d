//! A result as the cells of a table, the same in the terminal, the window and reports.

use super::words::shown;
use super::{Amount, Demand, Finding, Subject, levels};
use crate::panel::{Evidence, Limit, Limits, Panel};
use crate::time::Time;

/// A time may be rounded to one of these steps, the largest first.
const ROUNDING_STEPS: [Time; 2] = [Time::us(100), Time::us(10)];
/// A step is used if it is at most this many times the width of the range, and leaves this many steps in the time.
const STEP_IN_WIDTHS: i64 = 5;
const FEWEST_STEPS: i64 = 100;

/// A cell is empty where there is nothing to say.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Cells {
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
            Self::Sum(index) => panel.totals()[index].limits,
            _ => Limits::default(),
        }
    }

    pub fn evidence(self, panel: &Panel) -> Evidence {
        match self {
            Self::Parameter(id) => panel.parameter(id).evidence,
            Self::Sum(index) => {
                panel.totals()[index].parts.iter().map(|id| panel.parameter(*id).evidence).max().unwrap_or_default()
            }
            _ => Evidence::Own,
        }
    }
}

impl Finding {
    pub fn cells(&self, panel: &Panel) -> Cells {
        let figures = match self.amount {
            Some(amount) => cells_of_amount(amount),
            None => self.cells_of_time(self.subject.limits(panel)),
        };
        Cells { meaning: self.meaning(panel), evidence: self.subject.evidence(panel), ..figures }
    }

    fn meaning(&self, panel: &Panel) -> String {
        match self.subject {
            Subject::Parameter(id) => panel.parameter(id).in_words(),
            Subject::Sum(index) if panel.totals()[index].fallback => "Fallback, if one of them misses".to_owned(),
            Subject::Sum(_) => "Their sum".to_owned(),
            Subject::Rule(index) => panel.state_rules()[index].meaning.clone(),
            Subject::Level(id) => {
                let quantity = self.amount.map_or("", |amount| levels::names(amount.reading.quantity).1);
                format!("{} {quantity}", panel.signal(id).name)
            }
            Subject::Signal(id, Demand::StaysUp) if panel.signal(id).dip.is_some() => {
                format!("{} dips only as its datasheet allows", panel.signal(id).name)
            }
            Subject::Signal(id, demand) => format!("{} {}", panel.signal(id).name, demand.names().1),
            Subject::Panel => "The panel has limits to meet".to_owned(),
            Subject::Configuration => "The configuration guarantees the limits".to_owned(),
        }
    }

    fn cells_of_time(&self, limits: Limits) -> Cells {
        let [min, max] = [limits.min, limits.max].map(|limit| limit.as_ref().map(Limit::to_string).unwrap_or_default());
        let [low, high] = [self.bounds.low, self.bounds.high].map(|end| end.map(|time| self.rounded(time)));
        let value = match (self.value, low, high) {
            (Some(value), ..) => self.rounded(value).to_string(),
            (None, Some(low), None) if low > Time::ZERO => format!("> {low}"),
            (None, None, Some(high)) => format!("< {high}"),
            _ => String::new(),
        };
        let range = match (low, high) {
            (Some(low), Some(high)) if low != high => format!("{low} to {high}"),
            _ => String::new(),
        };
        let margin = self.margin.map(|margin| self.rounded(margin).to_string()).unwrap_or_default();
        Cells { min, value, max, margin, range, ..Cells::default() }
    }

    /// Without the digits that the width of the bounds makes meaningless.
    pub(super) fn rounded(&self, time: Time) -> Time {
        let width = self.bounds.outermost().length();
        let fits = |step: &Time| *step <= width * STEP_IN_WIDTHS && time.abs() >= *step * FEWEST_STEPS;
        ROUNDING_STEPS.into_iter().find(fits).map_or(shown(time), |step| time.round_to(step))
    }
}

fn cells_of_amount(amount: Amount) -> Cells {
    let Amount { reading, unit, min, max } = amount;
    let cell = |number: Option<f64>| number.filter(|it| it.is_finite()).map(|it| unit.text(it)).unwrap_or_default();
    let [min, value, max, margin, low, high] =
        [min, Some(reading.value), max, amount.margin(), Some(reading.low), Some(reading.high)].map(cell);
    let range =
        if low == high || low.is_empty() || high.is_empty() { String::new() } else { format!("{low} to {high}") };
    Cells { min, value, max, margin, range, ..Cells::default() }
}
