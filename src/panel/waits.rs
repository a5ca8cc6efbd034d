//! How long a board must wait for what the panel does in its own time.

use super::{Interval, Kind, Panel, ParameterId, SignalId};
use crate::time::Time;

/// Two rows that meet at an edge which the panel makes, such as HPD or its first picture.
#[derive(Debug, Clone, Copy)]
pub struct WaitForPanel {
    pub signal: SignalId,
    /// The row that ends at that edge.
    pub answer: ParameterId,
    /// The maximum of that row.
    pub slowest: Time,
    /// The row that starts at that edge.
    pub follower: ParameterId,
    /// Both rows together.
    pub interval: Interval,
    /// With this length, the follower meets its minimum even on the slowest panel.
    pub least: Time,
}

impl Panel {
    /// Firmware can watch an output such as HPD, but it cannot see an event. So these waits are needed.
    pub fn waits_for_events(&self) -> impl Iterator<Item = WaitForPanel> {
        self.waits_for_panel().filter(|wait| self.signal(wait.signal).kind == Kind::Event)
    }

    /// For a row that starts at an event.
    pub fn wait_for_event_before(&self, row: ParameterId) -> Option<WaitForPanel> {
        self.waits_for_events().find(|wait| wait.follower == row)
    }

    pub fn waits_for_panel(&self) -> impl Iterator<Item = WaitForPanel> {
        let answers =
            self.parameter_ids().filter(|id| self.is_driven_by_panel(self.edge(self.interval(*id).to).signal));
        let pairs = answers.flat_map(|answer| self.parameter_ids().map(move |other| (answer, other)));
        pairs.filter_map(|(answer, follower)| {
            let (first, second) = (self.interval(answer), self.interval(follower));
            let signal = self.edge(first.to).signal;
            if second.from != first.to {
                return None;
            }
            let slowest = self.parameter(answer).max?.time;
            let least = slowest + self.parameter(follower).min?.time;
            let interval = Interval { from: first.from, to: second.to };
            Some(WaitForPanel { signal, answer, slowest, follower, interval, least })
        })
    }
}
