//! Finds the figure's dimension arrows, and gives each label the arrow that it stands by.

use std::ops::RangeInclusive;

use crate::datasheet::page::{Line, Point, Rect, RuledLine, Stretch};

/// The size of one side of an arrowhead, in points.
const HEAD_LENGTH: RangeInclusive<f64> = 1.2..=13.0;
const HEAD_HALF_WIDTH: RangeInclusive<f64> = 0.5..=6.0;
/// A side that rises more for its length is the corner of a waveform.
const STEEPEST_SIDE: f64 = 1.05;
/// A page with more short slanted lines than this is a mechanical drawing.
const MOST_SIDES: usize = 3_000;
/// The two sides of a head meet within this distance.
const JOINT: f64 = 0.8;
/// The heads of one arrow are at one height, give or take this.
const SAME_HEIGHT: f64 = 2.5;
/// Heads that are closer only touch. They do not measure the gap between them.
const NARROWEST_SPAN: f64 = 2.0;
/// How much of a shaft may be missing, and how much more than a label's width where the label stands in it.
const SHAFT_GAP: f64 = 5.0;
const ROOM_AROUND_LABEL: f64 = 22.0;
/// A label stands no farther from its arrow than this.
const FARTHEST_LABEL: f64 = 34.0;
/// Of two arrows that both reach a label, it belongs to the one on which it is centred.
const OFF_CENTRE_WEIGHT: f64 = 0.08;
/// The gap between two arrows looks like an arrow that is drawn from outside. It counts as this much farther away.
const BORROWED_HEAD: f64 = 7.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Head {
    pub tip: Point,
    pub points_right: bool,
    pub length: f64,
    half_width: f64,
}

impl Head {
    /// From its tip to its base.
    pub fn across(self) -> Stretch {
        Stretch::between(
            self.tip.x,
            if self.points_right { self.tip.x - self.length } else { self.tip.x + self.length },
        )
    }

    /// Whether a line is a part of this head.
    pub fn holds(self, line: Line) -> bool {
        let inside = |point: Point| {
            self.across().distance_to(point.x) <= JOINT && (point.y - self.tip.y).abs() <= self.half_width + JOINT
        };
        inside(line.p0) && inside(line.p1)
    }

    pub fn is_on(self, rule: &RuledLine) -> bool {
        (rule.at - self.tip.y).abs() <= JOINT * 1.5 && rule.along.gap_to(self.across()) <= JOINT
    }
}

/// Two heads that mark the start and the end of a time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PrintedArrow {
    pub across: Stretch,
    pub y: f64,
}

/// From the left. A head is two short lines that meet in a point, on a shaft.
pub fn heads_of(lines: &[Line], level_rules: &[RuledLine]) -> Vec<Head> {
    let is_side = |line: &&Line| {
        let (width, height) = ((line.p1.x - line.p0.x).abs(), (line.p1.y - line.p0.y).abs());
        HEAD_LENGTH.contains(&width) && HEAD_HALF_WIDTH.contains(&height) && height <= STEEPEST_SIDE * width
    };
    // Each side twice, once from each of its ends.
    let mut sides: Vec<Line> =
        lines.iter().filter(is_side).take(MOST_SIDES).flat_map(|line| [*line, line.reversed()]).collect();
    sides.sort_by(|a, b| a.p0.x.total_cmp(&b.p0.x));
    let mut heads: Vec<Head> = Vec::new();
    for (at, one) in sides.iter().enumerate() {
        for other in sides[at + 1..].iter().take_while(|other| other.p0.x - one.p0.x <= JOINT) {
            let (a, b) = (one.p1 - one.p0, other.p1 - other.p0);
            let are_mirrored =
                a.y * b.y < 0.0 && (0.6..1.7).contains(&(a.x / b.x)) && (0.4..2.5).contains(&(-a.y / b.y));
            if one.p0.distance(other.p0) > JOINT || !are_mirrored {
                continue;
            }
            let (length, half_width) = (a.x.abs().max(b.x.abs()), a.y.abs().max(b.y.abs()));
            let head = Head { tip: one.p0.midpoint(other.p0), points_right: a.x < 0.0, length, half_width };
            // An outlined head has an inner corner too, and a head may be both filled and stroked.
            let is_twin = |old: &&mut Head| {
                old.points_right == head.points_right
                    && (old.tip.y - head.tip.y).abs() <= JOINT
                    && head.tip.x - old.tip.x < 0.9 * old.length.max(length)
            };
            match heads.iter_mut().rev().take_while(|old| head.tip.x - old.tip.x <= *HEAD_LENGTH.end()).find(is_twin) {
                Some(old) if head.points_right => *old = head,
                Some(_) => {}
                None => heads.push(head),
            }
        }
    }
    heads.retain(|head| level_rules.iter().any(|rule| head.is_on(rule)));
    heads.sort_by(|a, b| a.tip.x.total_cmp(&b.tip.x));
    heads
}

/// Two neighbouring heads that point away from or towards each other.
struct Pair {
    arrow: PrintedArrow,
    heads: [usize; 2],
    /// How much of the way between the tips has no shaft. `None` where the heads point in from outside.
    missing_shaft: Option<f64>,
}

fn pairs_of(heads: &[Head], level_rules: &[RuledLine]) -> Vec<Pair> {
    let mut pairs = Vec::new();
    for (at, left) in heads.iter().enumerate() {
        let is_beside = |other: &Head| {
            (other.tip.y - left.tip.y).abs() <= SAME_HEIGHT && other.tip.x - left.tip.x >= NARROWEST_SPAN
        };
        let mut beside = heads.iter().enumerate().skip(at + 1).filter(|(_, other)| is_beside(other)).peekable();
        // Where two arrows touch, either of their heads may come first.
        let Some(nearest) = beside.peek().map(|(_, head)| head.tip.x) else { continue };
        let mut touching = beside.take_while(|(_, head)| head.tip.x - nearest < 2.0 * NARROWEST_SPAN);
        let Some((other, right)) = touching.find(|(_, head)| head.points_right != left.points_right) else { continue };
        let arrow = PrintedArrow { across: Stretch::new(left.tip.x, right.tip.x), y: (left.tip.y + right.tip.y) / 2.0 };
        let shafts_of =
            |head: &Head| level_rules.iter().filter(|rule| head.is_on(rule)).map(|rule| rule.along).collect::<Vec<_>>();
        let missing_shaft = right.points_right.then(|| {
            let from_left = shafts_of(left).iter().map(|shaft| shaft.end).fold(left.across().end, f64::max);
            let from_right = shafts_of(right).iter().map(|shaft| shaft.start).fold(right.across().start, f64::min);
            (from_right - from_left).max(0.0)
        });
        pairs.push(Pair { arrow, heads: [at, other], missing_shaft });
    }
    pairs
}

/// For each label its arrow, if it has one. An arrow has one label, and the nearest are matched first.
pub fn match_labels(labels: &[Rect], heads: &[Head], level_rules: &[RuledLine]) -> Vec<Option<PrintedArrow>> {
    let pairs = pairs_of(heads, level_rules);
    let whole = pairs.iter().filter(|pair| pair.missing_shaft.is_some_and(|missing| missing <= SHAFT_GAP));
    let heads_in_use: Vec<usize> = whole.flat_map(|pair| pair.heads).collect();
    let mut choices: Vec<(f64, usize, usize)> = Vec::new();
    for (label_at, label) in labels.iter().enumerate() {
        let (across, down) = (Stretch::new(label.x0, label.x1), Stretch::new(label.y0, label.y1));
        for (pair_at, Pair { arrow, heads, missing_shaft }) in pairs.iter().enumerate() {
            let stands_in_shaft = arrow.across.holds(across.middle()) && down.distance_to(arrow.y) <= SAME_HEIGHT;
            let allowed = if stands_in_shaft { label.width() + ROOM_AROUND_LABEL } else { SHAFT_GAP };
            if missing_shaft.is_some_and(|missing| missing > allowed) {
                continue;
            }
            let borrowed = heads.iter().filter(|head| missing_shaft.is_none() && heads_in_use.contains(head)).count();
            let distance = arrow.across.distance_to(across.middle()).hypot(down.distance_to(arrow.y))
                + OFF_CENTRE_WEIGHT * (arrow.across.middle() - across.middle()).abs()
                + BORROWED_HEAD * borrowed as f64;
            // Heads that point in from outside have no shaft between them to show that they belong together.
            let is_centred = arrow.across.widened(-arrow.across.length() / 4.0).holds(across.middle());
            let is_one_arrow = missing_shaft.is_some() || is_centred || arrow.across.length() <= FARTHEST_LABEL;
            if distance <= FARTHEST_LABEL && is_one_arrow {
                choices.push((distance, label_at, pair_at));
            }
        }
    }
    choices.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut chosen: Vec<Option<usize>> = vec![None; labels.len()];
    for (_, label_at, pair_at) in choices {
        // The gap between two arrows may span just what a third arrow measures.
        let is_taken = |other: &usize| {
            let (own, other) = (pairs[pair_at].arrow, pairs[*other].arrow);
            let is_close = |a: f64, b: f64| (a - b).abs() <= NARROWEST_SPAN;
            is_close(own.across.start, other.across.start)
                && is_close(own.across.end, other.across.end)
                && (own.y - other.y).abs() <= FARTHEST_LABEL
        };
        if chosen[label_at].is_none() && !chosen.iter().flatten().any(is_taken) {
            chosen[label_at] = Some(pair_at);
        }
    }
    chosen.into_iter().map(|at| at.map(|at| pairs[at].arrow)).collect()
}
