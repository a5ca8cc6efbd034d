//! Finds the figure's lanes: where each waveform lies, where it rises and falls, and what it is called.
//!
//! A waveform starts as a level line with a free left end. Its first rise leads to its other level, and every line at
//! that level then shows a rise at its left end and a fall at its right.

use super::Strokes;
use crate::datasheet::label::label_in;
use crate::datasheet::page::{Line, Page, Point, RuledLine, Stretch, Word, join};

/// Lines that end this close to each other are joined, in points.
pub const JOINT: f64 = 2.2;
const SHORTEST_LEAD_IN: f64 = 7.0;
const SHORTEST_LEVEL: f64 = 2.5;
const LOWEST_LANE: f64 = 5.0;
const HIGHEST_LANE: f64 = 80.0;
/// The share of a lane's height by which a ramp may miss its levels.
const RAMP_LEEWAY: f64 = 0.12;
const MOST_LANES: usize = 32;
/// A lane's name reaches no farther above or below its waveform than this.
const FARTHEST_NAME: f64 = 24.0;

/// A change of a waveform's level.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Slope {
    pub rises: bool,
    /// Where it is at the lane's lower level, and where at the upper. They are the same for a step.
    pub foot_x: f64,
    pub top_x: f64,
}

impl Slope {
    pub fn across(self) -> Stretch {
        Stretch::between(self.foot_x, self.top_x)
    }
}

#[derive(Debug, Clone)]
pub struct PrintedLane {
    /// From its upper level to its lower.
    pub down: Stretch,
    /// Where its waveform starts.
    pub left: f64,
    /// From the left. Never empty.
    pub slopes: Vec<Slope>,
    pub name: String,
}

/// From the top.
pub fn find(page: &Page, strokes: &Strokes) -> Vec<PrintedLane> {
    let mut lead_ins: Vec<&RuledLine> = strokes.levels.iter().filter(|level| is_lead_in(level, strokes)).collect();
    lead_ins.sort_by(|a, b| a.along.start.total_cmp(&b.along.start));
    let mut lanes: Vec<PrintedLane> = Vec::new();
    for lead_in in lead_ins {
        // A waveform that is drawn in two halves has a second free end, at its upper level.
        let is_known = lanes.iter().any(|lane| lane.down.widened(JOINT / 2.0).holds(lead_in.at));
        let is_own_level = lanes.iter().any(|lane| (lane.down.end - lead_in.at).abs() <= JOINT);
        let starts_with_others =
            lanes.first().is_some_and(|first| lead_in.along.start - first.left < HIGHEST_LANE / 4.0);
        if lanes.len() < MOST_LANES && !is_own_level && (!is_known || starts_with_others) {
            lanes.extend(lane_from(lead_in, strokes));
        }
    }
    lanes.sort_by(|a, b| a.down.end.total_cmp(&b.down.end));
    name(page, &mut lanes);
    // Some figures draw all rails over one axis. There, neither the names nor the slopes can be told apart.
    let heights: Vec<Stretch> = lanes.iter().map(|lane| lane.down).collect();
    let share_room = |a: Stretch, b: Stretch| a != b && (a.holds(b.middle()) || b.holds(a.middle()));
    lanes.retain(|lane| !heights.iter().any(|other| share_room(lane.down, *other)));
    lanes
}

fn is_lead_in(level: &RuledLine, strokes: &Strokes) -> bool {
    let start = Point::new(level.along.start, level.at);
    let is_joined = strokes
        .uprights
        .iter()
        .any(|upright| (upright.at - start.x).abs() <= JOINT && upright.along.distance_to(start.y) <= JOINT)
        || strokes.slants.iter().any(|slant| slant.p0.distance(start).min(slant.p1.distance(start)) <= JOINT);
    // The mark of a ramp's 10 % or 90 % is a short level line too, but the ramp goes through it.
    let is_mark = strokes.slants.iter().any(|slant| {
        let goes_through = Stretch::new(slant.p0.y, slant.p1.y).widened(-1.0).holds(level.at);
        goes_through && level.along.widened(JOINT).holds(x_at(*slant, level.at)) && level.along.length() < HIGHEST_LANE
    });
    level.along.length() >= SHORTEST_LEAD_IN && !is_joined && !is_mark
}

/// Where a slanted line is at a height.
fn x_at(slant: Line, y: f64) -> f64 {
    slant.p0.x + (slant.p1.x - slant.p0.x) * (y - slant.p0.y) / (slant.p1.y - slant.p0.y)
}

fn lane_from(lead_in: &RuledLine, strokes: &Strokes) -> Option<PrintedLane> {
    let other = other_level(lead_in, strokes, true).or_else(|| other_level(lead_in, strokes, false))?;
    let down = Stretch::between(lead_in.at, other);
    let mut candidates: Vec<Slope> = Vec::new();
    for top in strokes.levels.iter().filter(|level| (level.at - down.start).abs() <= JOINT / 1.5) {
        for (x, rises) in [(top.along.start, true), (top.along.end, false)] {
            candidates.extend(slope_from(Point::new(x, top.at), rises, down, strokes));
        }
    }
    // A ramp over the lane's whole height counts even where the level after it is missing, or is drawn a little off.
    let leeway = JOINT.max(RAMP_LEEWAY * down.length());
    for ramp in &strokes.slants {
        if (ramp.p0.y - down.start).abs() <= leeway && (ramp.p1.y - down.end).abs() <= leeway {
            candidates.push(Slope { rises: ramp.p0.x > ramp.p1.x, foot_x: ramp.p1.x, top_x: ramp.p0.x });
        }
    }
    let mut slopes: Vec<Slope> = Vec::new();
    for new in candidates.into_iter().filter(|slope| slope.top_x > lead_in.along.start) {
        let is_known = slopes.iter().any(|old| old.rises == new.rises && (old.top_x - new.top_x).abs() <= 2.0 * JOINT);
        // The cross that stands for changing data lies within the pulse, and is as wide as it.
        let is_cross = slopes.iter().filter(|old| new.across().widened(JOINT).holds(old.top_x)).count() > 1;
        if !is_known && !is_cross {
            slopes.push(new);
        }
    }
    slopes.sort_by(|a, b| a.top_x.total_cmp(&b.top_x));
    (!slopes.is_empty()).then(|| PrintedLane { down, left: lead_in.along.start, slopes, name: String::new() })
}

/// The height of the level to which the lead-in first rises, or else falls.
fn other_level(lead_in: &RuledLine, strokes: &Strokes, rises: bool) -> Option<f64> {
    let height = |level: &RuledLine| if rises { lead_in.at - level.at } else { level.at - lead_in.at };
    let steps_to = |point: Point| {
        strokes.uprights.iter().any(|upright| {
            let reaches = |y| upright.along.distance_to(y) <= JOINT;
            (upright.at - point.x).abs() <= JOINT && reaches(point.y) && reaches(lead_in.at)
        })
    };
    let is_reached = |level: &&RuledLine| {
        let corner = Point::new(level.along.start, level.at);
        let by_ramp = strokes.slants.iter().any(|slant| {
            let (far, near) = if rises { (slant.p0, slant.p1) } else { (slant.p1, slant.p0) };
            // A pointed shape may start at the top of a step.
            let leeway = JOINT.max(RAMP_LEEWAY * height(level));
            let starts = (near.y - lead_in.at).abs() <= leeway || (rises && steps_to(near));
            let leaves = starts && lead_in.along.distance_to(near.x) <= JOINT;
            leaves
                && far.x > near.x
                && (far.y - level.at).abs() <= JOINT
                && level.along.distance_to(far.x) <= 1.5 * JOINT
        });
        by_ramp || (lead_in.along.distance_to(corner.x) <= JOINT && steps_to(corner))
    };
    let levels = strokes.levels.iter().filter(|level| level.along.length() >= SHORTEST_LEVEL);
    let reached: Vec<&RuledLine> =
        levels.filter(|level| (LOWEST_LANE..HIGHEST_LANE).contains(&height(level))).filter(is_reached).collect();
    // A line that only marks a time may lead on to another lane's level, but never to a nearer one than the lane's own.
    reached.into_iter().min_by(|a, b| height(a).total_cmp(&height(b))).map(|level| level.at)
}

/// The ramp or the step that goes down from one end of a lane's upper level.
fn slope_from(corner: Point, rises: bool, down: Stretch, strokes: &Strokes) -> Option<Slope> {
    let ramp = strokes.slants.iter().find(|slant| {
        let leans_away = (slant.p1.x < slant.p0.x) == rises;
        leans_away && slant.p0.distance(corner) <= 1.5 * JOINT && slant.p1.y - slant.p0.y >= down.length() / 3.0
    });
    let is_step = strokes.uprights.iter().any(|upright| {
        let reaches = |y| upright.along.distance_to(y) <= JOINT;
        (upright.at - corner.x).abs() <= JOINT && reaches(corner.y) && reaches(down.end)
    });
    match ramp {
        Some(ramp) => Some(Slope { rises, foot_x: ramp.p1.x, top_x: ramp.p0.x }),
        None => is_step.then_some(Slope { rises, foot_x: corner.x, top_x: corner.x }),
    }
}

/// Gives each text beside the waveforms to the nearest lane.
fn name(page: &Page, lanes: &mut [PrintedLane]) {
    // For each lane the text left of it, and that over its lead-in. The second may be only "0 V" or "Power on".
    let mut texts: Vec<[Vec<&Word>; 2]> = vec![Default::default(); lanes.len()];
    for phrase in page.phrases().filter(|phrase| !phrase.text().to_lowercase().contains("sequence")) {
        let y = phrase.rect.center().y;
        // Where two lanes overlap, a name stands by its lane's lower level.
        let distance = |lane: &PrintedLane| lane.down.distance_to(y) + (lane.down.end - y).abs() / 100.0;
        let nearest = lanes.iter().zip(&mut texts).min_by(|a, b| distance(a.0).total_cmp(&distance(b.0)));
        let Some((lane, [left, over])) = nearest else { return };
        if phrase.rect.x1 < lane.slopes[0].across().start + JOINT && lane.down.distance_to(y) <= FARTHEST_NAME {
            let is_name = |word: &&Word| {
                !word.text.starts_with(|letter: char| letter.is_ascii_digit()) && label_in(&word.text).is_none()
            };
            let words = if phrase.rect.x0 < lane.left + JOINT { left } else { over };
            words.extend(phrase.words.iter().filter(is_name));
        }
    }
    for (lane, [left, over]) in lanes.iter_mut().zip(texts) {
        lane.name = join(if left.is_empty() { over } else { left });
    }
}
