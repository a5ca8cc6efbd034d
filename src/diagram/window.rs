//! A row's window: the stretch in which its second edge may lie, and its limits in a few characters.

use crate::panel::{Basis, Limit, Limits};
use crate::time::Time;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct WindowSide {
    pub x: f64,
    /// `None` for an open side, which only ends somewhere so that it can be drawn.
    pub limit: Option<Limit>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct LimitWindow {
    pub left: WindowSide,
    pub right: WindowSide,
}

impl LimitWindow {
    /// For a row that runs from `start` to `end`. `None` if it has no limit.
    ///
    /// An open side reaches `open_width` past the other side and past `end`.
    pub fn new(limits: Limits, [start, end]: [Time; 2], open_width: f64, x_of: impl Fn(Time) -> f64) -> Option<Self> {
        let closed = |limit: Limit| WindowSide { x: x_of(start + limit.time), limit: Some(limit) };
        let open = |x: f64| WindowSide { x, limit: None };
        let (left, right) = match (limits.min.map(closed), limits.max.map(closed)) {
            (None, None) => return None,
            (Some(min), Some(max)) => (min, max),
            (Some(min), None) => (min, open(min.x.max(x_of(end)) + open_width)),
            (None, Some(max)) => (open(max.x.min(x_of(end)) - open_width), max),
        };
        Some(Self { left, right })
    }

    /// The place in the window that is nearest to `x`.
    pub fn nearest(self, x: f64) -> f64 {
        x.max(self.left.x).min(self.right.x)
    }
}

/// Such as `(0.5–10)`, `(≥ 200)` or `(≥ 4 frames)`. A number with no unit is in milliseconds.
pub fn limits_in_brief(limits: Limits) -> String {
    let figure = |limit: Limit| limit.time.decimal_in(Time::ms(1));
    let side = |limit: Limit, inclusive| {
        let sign = limit.strict.unwrap_or(inclusive);
        match limit.basis {
            Basis::Time => format!("{sign} {}", figure(limit)),
            Basis::Frames(1) => format!("{sign} 1 frame"),
            Basis::Frames(count) => format!("{sign} {count} frames"),
            Basis::Clocks(count) => format!("{sign} {count} clocks"),
            Basis::Order => "in order".to_owned(),
        }
    };
    let is_plain = |limit: Limit| limit.strict.is_none() && limit.basis == Basis::Time && limit.time >= Time::ZERO;
    match (limits.min, limits.max) {
        (None, None) => String::new(),
        (Some(min), None) => format!("({})", side(min, '≥')),
        (None, Some(max)) => format!("({})", side(max, '≤')),
        (Some(min), Some(max)) if is_plain(min) && is_plain(max) => {
            format!("({}–{})", figure(min), figure(max))
        }
        (Some(min), Some(max)) => format!("({}, {})", side(min, '≥'), side(max, '≤')),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limits(min: &str, max: &str) -> Limits {
        Limits { min: min.parse().ok(), max: max.parse().ok() }
    }

    #[test]
    fn a_window_starts_from_the_first_edge_and_an_open_side_reaches_past_the_second() {
        let sides = |min, max| {
            let window = LimitWindow::new(limits(min, max), [Time::ms(100), Time::ms(130)], 5.0, Time::as_ms)?;
            Some([window.left, window.right].map(|side| (side.x, side.limit.is_some())))
        };
        assert_eq!(sides("10ms", "50ms"), Some([(110.0, true), (150.0, true)]));
        assert_eq!(sides("10ms", ""), Some([(110.0, true), (135.0, false)]));
        assert_eq!(sides("", "20ms"), Some([(115.0, false), (120.0, true)]));
        assert_eq!(sides("", ""), None);
    }

    #[test]
    fn brief_limits_keep_a_strict_sign() {
        assert_eq!(limits_in_brief(limits("500us", "10ms")), "(0.5–10)");
        assert_eq!(limits_in_brief(limits(">150ms", "1s")), "(> 150, ≤ 1000)");
    }
}
