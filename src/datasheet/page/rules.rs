//! Level and upright lines, joined from the pieces in which PDFs draw them.

use super::Line;

/// A table's grid is often drawn cell by cell, with a small gap at each corner.
pub const GRID_GAP: f64 = 3.0;
/// Pieces whose middles are no farther apart than this lie on one line.
const SAME_LINE: f64 = 0.7;
/// A line drawn by hand is rarely quite straight. It may lean by this much, or by `MOST_LEAN` of its length.
const MOST_OFFSET: f64 = 0.35;
const MOST_LEAN: f64 = 0.025;

/// A part of one axis.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Stretch {
    pub start: f64,
    pub end: f64,
}

impl Stretch {
    pub const ALL: Self = Self { start: f64::MIN, end: f64::MAX };

    pub fn new(start: f64, end: f64) -> Self {
        Self { start, end }
    }

    /// From two ends in any order.
    pub fn between(one: f64, other: f64) -> Self {
        Self::new(one.min(other), one.max(other))
    }

    pub fn length(self) -> f64 {
        self.end - self.start
    }

    pub fn middle(self) -> f64 {
        self.start / 2.0 + self.end / 2.0
    }

    pub fn holds(self, at: f64) -> bool {
        self.start <= at && at < self.end
    }

    /// Zero for a place inside it.
    pub fn distance_to(self, at: f64) -> f64 {
        (self.start - at).max(at - self.end).max(0.0)
    }

    /// Zero if the two overlap.
    pub fn gap_to(self, other: Self) -> f64 {
        (self.start - other.end).max(other.start - self.end).max(0.0)
    }

    pub fn widened(self, by: f64) -> Self {
        Self::new(self.start - by, self.end + by)
    }
}

/// A level line at a height, or an upright one at a distance from the left.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RuledLine {
    pub at: f64,
    pub along: Stretch,
}

#[derive(Debug, Clone, Default)]
pub struct Rules {
    /// From the top.
    pub level: Vec<RuledLine>,
    /// From the left.
    pub upright: Vec<RuledLine>,
}

impl Rules {
    /// Pieces of one line are joined over gaps up to `gap`.
    pub fn of(lines: &[Line], gap: f64) -> Self {
        let (mut level, mut upright) = (Vec::new(), Vec::new());
        for line in lines {
            let across = Stretch::between(line.p0.x, line.p1.x);
            let down = Stretch::between(line.p0.y, line.p1.y);
            if Self::is_slanted(*line) {
                continue;
            } else if across.length() > down.length() {
                level.push(RuledLine { at: down.middle(), along: across });
            } else {
                upright.push(RuledLine { at: across.middle(), along: down });
            }
        }
        Self { level: join(level, gap), upright: join(upright, gap) }
    }

    pub fn is_slanted(line: Line) -> bool {
        let (width, height) = ((line.p1.x - line.p0.x).abs(), (line.p1.y - line.p0.y).abs());
        width.min(height) > MOST_OFFSET.max(MOST_LEAN * width.max(height))
    }

    /// Between the nearest upright rules to the left and the right of a point. A side without one is endless.
    pub fn cell_across(&self, x: f64, y: f64) -> Stretch {
        around(&self.upright, x, y)
    }

    /// Between the nearest level rules above and below a point. A side without one is endless.
    pub fn cell_down(&self, x: f64, y: f64) -> Stretch {
        around(&self.level, y, x)
    }

    /// The upright rules that cross the height `y` within `across`.
    pub fn uprights_in(&self, across: Stretch, y: f64) -> impl Iterator<Item = &RuledLine> {
        let first = self.upright.partition_point(|rule| rule.at < across.start);
        self.upright[first..]
            .iter()
            .take_while(move |rule| rule.at <= across.end)
            .filter(move |rule| rule.along.holds(y))
    }
}

fn around(rules: &[RuledLine], at: f64, crossing: f64) -> Stretch {
    let (before, after) = rules.split_at(rules.partition_point(|rule| rule.at < at));
    let start = before.iter().rev().find(|rule| rule.along.holds(crossing));
    let end = after.iter().find(|rule| rule.along.holds(crossing));
    Stretch::new(start.map_or(f64::MIN, |rule| rule.at), end.map_or(f64::MAX, |rule| rule.at))
}

fn join(mut pieces: Vec<RuledLine>, gap: f64) -> Vec<RuledLine> {
    pieces.sort_by(|a, b| a.at.total_cmp(&b.at));
    let mut joined: Vec<RuledLine> = Vec::new();
    let mut rest = &mut pieces[..];
    while let Some(first) = rest.first().copied() {
        let count = rest.partition_point(|piece| piece.at - first.at <= SAME_LINE).max(1);
        let (same_line, others) = rest.split_at_mut(count);
        rest = others;
        same_line.sort_by(|a, b| a.along.start.total_cmp(&b.along.start));
        let mut open = same_line[0];
        for piece in &same_line[1..] {
            if piece.along.start - open.along.end <= gap {
                open.along.end = open.along.end.max(piece.along.end);
            } else {
                joined.push(std::mem::replace(&mut open, *piece));
            }
        }
        joined.push(open);
    }
    joined.sort_by(|a, b| a.at.total_cmp(&b.at));
    joined
}
