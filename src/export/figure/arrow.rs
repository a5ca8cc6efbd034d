//! A parameter's dimension arrow, with its label and the window in which its second edge may lie.

use std::ops::Range;

use super::pen::{Font, INK, MUTED, Pen, WINDOW, colour_of, fitted, text_width};
use super::{LEFT, RIGHT, TimeScale, WIDTH};
use crate::check::{Finding, Status, Subject};
use crate::diagram::{ArrowExtent, Lanes, LimitWindow, WindowSide, limits_in_brief};
use crate::export::text::markup;
use crate::panel::{Interval, Panel};
use crate::timeline::Timeline;

pub const ROW_HEIGHT: f64 = 29.0;
const HEAD: f64 = 6.0;
/// How far a window with one limit is drawn past the edge.
const OPEN_END: f64 = 22.0;
const LABEL: Font = Font { size: 11.5, ..Font::BODY };

#[derive(Clone)]
pub struct SvgArrow {
    pub interval: Interval,
    /// The lanes below which it can go, and the best of them.
    lanes: (Range<usize>, usize),
    /// Where it starts and ends.
    pub ends: [f64; 2],
    /// Each side of the window, and whether a limit stands there.
    window: Option<[(f64, bool); 2]>,
    status: Status,
    /// The id, the value with any status but a pass, and the limits.
    words: [String; 3],
}

impl SvgArrow {
    /// `None` unless the finding is a row's, and both of its edges show.
    pub fn new(
        panel: &Panel,
        timeline: &Timeline,
        finding: &Finding,
        order: &Lanes,
        scale: &TimeScale,
    ) -> Option<Self> {
        let Subject::Parameter(id) = finding.subject else { return None };
        let interval = panel.interval(id);
        let [from, to] = finding.ends.unwrap_or([interval.from, interval.to].map(|edge| timeline.edge(edge)));
        let (from, to) = (from.time.ok()?, to.time.ok()?);
        finding.value?;
        let (limits, ends) = (finding.subject.limits(panel), [scale.x(from), scale.x(to)]);
        // A limit beyond the picture must not seem to stand at its border.
        let side = |side: WindowSide| (side.x.min(WIDTH), side.limit.is_some() && LEFT < side.x && side.x < RIGHT);
        let window = LimitWindow::new(limits, [from, to], OPEN_END, |time| scale.x(time))
            .map(|window| [side(window.left), side(window.right)]);
        let status = match finding.status {
            Status::Pass => String::new(),
            other => format!(" {}", other.word().to_uppercase()),
        };
        let words = [
            fitted(&finding.id, LABEL.size, 120.0),
            format!("= {}{status}", finding.cells(panel).value),
            limits_in_brief(limits),
        ];
        Some(Self { interval, lanes: order.above_arrow(panel, interval)?, ends, window, status: finding.status, words })
    }

    fn label_span(&self) -> [f64; 2] {
        let half = text_width(&self.words.join(" "), LABEL.size) / 2.0;
        let middle = ((self.ends[0] + self.ends[1]) / 2.0).max(LEFT + half).min(WIDTH - half);
        [middle - half, middle + half]
    }

    /// Whether its two heads do not fit between its ends.
    fn is_cramped(&self) -> bool {
        (self.ends[1] - self.ends[0]).abs() < 2.0 * HEAD + 4.0
    }

    /// All that it takes up, from left to right.
    pub fn extent(&self) -> ArrowExtent {
        let tails = if self.is_cramped() { 2.0 * HEAD } else { 0.0 };
        let ends = self.ends.into_iter().flat_map(|end| [end - tails, end + tails]);
        let all = ends.chain(self.label_span()).chain(self.window.into_iter().flatten().map(|side| side.0));
        let (left, right) = all.fold((f64::MAX, f64::MIN), |(left, right), x| (left.min(x), right.max(x)));
        let (lanes, best_lane) = self.lanes.clone();
        ArrowExtent { left: left - 3.0, right: right + 3.0, lanes, best_lane }
    }

    /// `y` is the height of its line.
    pub fn draw(&self, pen: &mut Pen, y: f64) {
        if let Some(sides @ [(left, closed_left), (right, closed_right)]) = self.window {
            let (top, bottom) = (y - 4.5, y + 4.5);
            // An open side ends in a point.
            let [inner_left, inner_right] =
                [if closed_left { left } else { left + 6.0 }, if closed_right { right } else { right - 6.0 }];
            let outline = [
                (left, y),
                (inner_left, top),
                (inner_right, top),
                (right, y),
                (inner_right, bottom),
                (inner_left, bottom),
            ];
            pen.fill(&outline, WINDOW);
            if !(left..=right).contains(&self.ends[1]) {
                pen.dashed((self.ends[1], y), (self.ends[1].max(left).min(right), y));
            }
            for (x, _) in sides.into_iter().filter(|side| side.1) {
                pen.line(&[(x, top), (x, bottom)], colour_of(Status::Pass), 1.0);
            }
        }
        let colour = if self.status == Status::Pass { INK } else { colour_of(self.status) };
        let [left, right] = [self.ends[0].min(self.ends[1]), self.ends[0].max(self.ends[1])];
        // With no room between its ends, the heads point in from outside.
        let (back, tails) = if self.is_cramped() { (-HEAD, 2.0 * HEAD) } else { (HEAD, 0.0) };
        pen.line(&[(left - tails, y), (right + tails, y)], colour, 1.0);
        for (tip, base) in [(left, left + back), (right, right - back)] {
            pen.fill(&[(tip, y), (base, y - 2.6), (base, y + 2.6)], colour);
        }
        let [start, end] = self.label_span();
        pen.rect([start + 2.0, end - 2.0], [y - 18.5, y - 5.5], "#fff", 0.88);
        let [id, value, limits] = self.words.each_ref().map(|word| markup(word));
        let spans =
            format!("<tspan font-weight=\"bold\">{id}</tspan> {value} <tspan fill=\"{MUTED}\">{limits}</tspan>");
        pen.spans(((start + end) / 2.0, y - 8.0), Font { colour, ..LABEL.centred() }, &spans);
    }
}
