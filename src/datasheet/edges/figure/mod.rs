//! Reads a timing figure that is drawn with lines: which two edges each label's arrow spans.
//!
//! `arrows` gives each label its arrow. `lanes`, `phases` and `switchings` find where each signal turns on and off.
//! This file lines the two up. Where two answers are about as good, it gives none.

mod arrows;
mod lanes;
mod phases;
mod switchings;

use self::arrows::{Head, PrintedArrow};
use self::switchings::PrintedEdge;
use super::signal::{Ends, Purpose};
use crate::datasheet::label::{self, label_in};
use crate::datasheet::limits::PrintedRow;
use crate::datasheet::page::{Area, Line, Page, Rect, RuledLine, Rules, Stretch, Word};
use crate::panel::{Direction, Level};

/// The figure reaches no farther above and below its labels than this, in points.
const MARGIN: f64 = 150.0;
/// The gaps of a dashed line.
const DASH_GAP: f64 = 5.5;
/// The gaps within a level line. Longer ones part a waveform from the mark or the arrow beside it.
const LEVEL_GAP: f64 = 1.0;
/// No timing figure has more of these. They bound the work on a page that is full of lines.
const MOST_LABELS: usize = 200;
const MOST_STROKES: usize = 600;
/// An arrow's end may miss its edge by this much, in points.
const LINED_UP: f64 = 4.5;

/// What speaks against an answer, in points of misalignment.
mod cost {
    /// No line leads from the arrow to the lane.
    pub const NO_LINE: f64 = 2.0;
    /// A line leads to the lane, but stops short of its ramp.
    pub const SHORT_LINE: f64 = 1.2;
    /// For each point between the arrow and the lane.
    pub const DISTANCE: f64 = 0.01;
    /// Datasheets rarely limit the time between these two edges.
    pub const UNUSUAL: f64 = 5.0;
    /// AUX works from the moment that HPD is high. Where both line up, the eDP standard means HPD.
    pub const AUX: f64 = 1.5;
    /// The best answer must be better than any other by this much.
    pub const LEAD: f64 = 0.6;
}

/// A label in the figure.
#[derive(Debug, Clone)]
pub struct Drawn {
    pub label: String,
    pub area: Area,
    pub has_arrow: bool,
    pub ends: Option<Ends>,
}

/// The figure's lines, without its arrows.
struct Strokes {
    levels: Vec<RuledLine>,
    uprights: Vec<RuledLine>,
    /// Each from its upper end.
    slants: Vec<Line>,
}

impl Strokes {
    fn new(lines: &[Line], heads: &[Head], mut levels: Vec<RuledLine>) -> Self {
        let mut lines = lines.to_vec();
        lines.retain(|line| !heads.iter().any(|head| head.holds(*line)));
        let slants =
            lines.iter().filter(|line| Rules::is_slanted(**line) && (line.p1.y - line.p0.y).abs() > lanes::JOINT);
        let mut slants: Vec<Line> =
            slants.map(|line| if line.p0.y < line.p1.y { *line } else { line.reversed() }).collect();
        let mut uprights = Rules::of(&lines, DASH_GAP).upright;
        levels.retain(|level| level.along.length() > lanes::JOINT && !is_shaft(level, heads));
        uprights.retain(|upright| upright.along.length() > lanes::JOINT);
        levels.truncate(MOST_STROKES);
        uprights.truncate(MOST_STROKES);
        slants.truncate(MOST_STROKES);
        Self { levels, uprights, slants }
    }
}

/// A shaft ends at a head. A waveform's level may happen to pass through one.
fn is_shaft(level: &RuledLine, heads: &[Head]) -> bool {
    let ends_at = |head: &Head| {
        let end = if head.points_right { level.along.end } else { level.along.start };
        head.is_on(level) && head.across().distance_to(end) <= lanes::JOINT
    };
    let own: Vec<&Head> = heads.iter().filter(|head| head.is_on(level)).collect();
    own.iter().any(|head| ends_at(head)) || own.len() > 1
}

/// The labels of the figure on this page, if it has one.
pub fn read(page: &Page, rows: &[PrintedRow]) -> Vec<Drawn> {
    let labels = labels_of(page, rows);
    let Some(bounds) = labels.iter().map(|word| word.rect).reduce(|all, rect| all.union(rect)) else {
        return Vec::new();
    };
    let region = Stretch::new(bounds.y0, bounds.y1).widened(MARGIN);
    let mut lines: Vec<Line> = page.strokes.iter().chain(&page.outlines).copied().collect();
    lines.retain(|line| region.gap_to(Stretch::between(line.p0.y, line.p1.y)) == 0.0);

    let levels = Rules::of(&lines, LEVEL_GAP).level;
    let heads = arrows::heads_of(&lines, &levels);
    let rects: Vec<Rect> = labels.iter().map(|word| word.rect).collect();
    let arrows = arrows::match_labels(&rects, &heads, &levels);
    // Without any arrow, these labels are those of a table or a note.
    if arrows.iter().all(Option::is_none) {
        return Vec::new();
    }
    let strokes = Strokes::new(&lines, &heads, levels);
    let lanes = lanes::find(page, &strokes);
    let switchings = switchings::of_lanes(page, &lanes, &strokes);
    let drawn = |(word, arrow): (&&Word, Option<PrintedArrow>)| Drawn {
        label: label_in(&word.text).unwrap_or_default().to_owned(),
        area: page.area(word.rect),
        has_arrow: arrow.is_some(),
        ends: arrow.and_then(|arrow| ends_of(arrow, &switchings, &strokes, page)),
    };
    labels.iter().zip(arrows).map(drawn).collect()
}

fn labels_of<'a>(page: &'a Page, rows: &[PrintedRow]) -> Vec<&'a Word> {
    let is_in_row = |word: &Word| {
        rows.iter().any(|row| row.area.page == page.number && row.area.rect().contains(word.rect.center()))
    };
    let is_wanted = |label: &str| label::is_numbered(label) || rows.iter().any(|row| label::same(&row.id, label));
    // A label stands alone, or among others and the marks of levels. In a sentence, it is only mentioned.
    let is_sentence =
        |words: &[Word]| words.iter().filter(|word| word.text.len() > 3 && label_in(&word.text).is_none()).count() > 2;
    let words = page.phrases().filter(|phrase| !is_sentence(&phrase.words)).flat_map(|phrase| &phrase.words);
    words.filter(|word| label_in(&word.text).is_some_and(is_wanted) && !is_in_row(word)).take(MOST_LABELS).collect()
}

fn ends_of(arrow: PrintedArrow, switchings: &[PrintedEdge], strokes: &Strokes, page: &Page) -> Option<Ends> {
    let [starts, stops] = [arrow.across.start, arrow.across.end].map(|x| lined_up(x, arrow.y, switchings, strokes));
    let mut answers: Vec<(f64, &PrintedEdge, &PrintedEdge)> = Vec::new();
    for (start_cost, start) in &starts {
        for (stop_cost, stop) in &stops {
            let ends = Ends { from: start.edge.clone(), to: stop.edge.clone() };
            if !ends.from.next {
                let unusual = if ends.are_usual() { 0.0 } else { cost::UNUSUAL };
                answers.push((start_cost + stop_cost + unusual, start, stop));
            }
        }
    }
    answers.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (least, start, stop) = *answers.first()?;
    let is_rival = |(cost, other_start, other_stop): &(f64, &PrintedEdge, &PrintedEdge)| {
        cost - least < cost::LEAD && (other_start.edge != start.edge || other_stop.edge != stop.edge)
    };
    let mut ends = Ends { from: start.edge_at(arrow.across.start, page), to: stop.edge_at(arrow.across.end, page) };
    // A rail that is drawn as a step has its ramp within that step.
    if ends.is_ramp() && ends.from.level.is_none() {
        let rises = ends.from.direction == Direction::On;
        (ends.from.level, ends.to.level) =
            if rises { (Some(Level::LOW), Some(Level::HIGH)) } else { (Some(Level::HIGH), Some(Level::LOW)) };
    }
    // An unusual answer must rest on lines that lead to its lanes, and lie within power-on or within power-off.
    let is_one_phase = ends.from.direction == ends.to.direction && !ends.to.next;
    let is_sure = ends.are_usual() || (is_one_phase && least < cost::UNUSUAL + 2.0 * cost::NO_LINE);
    let is_named =
        [&ends.from, &ends.to].iter().all(|edge| edge.signal.purpose != Purpose::Unknown) || answers.len() == 1;
    let has_two_edges = !ends.is_ramp() || (ends.from.signal.purpose.is_rail() && ends.from.level != ends.to.level);
    (is_sure && is_named && has_two_edges && !answers.iter().any(is_rival)).then_some(ends)
}

/// The switchings that an arrow's end at (`x`, `y`) may mean, each with what speaks against it.
fn lined_up<'a>(x: f64, y: f64, switchings: &'a [PrintedEdge], strokes: &Strokes) -> Vec<(f64, &'a PrintedEdge)> {
    let touches =
        |upright: &&RuledLine| (upright.at - x).abs() <= LINED_UP / 1.5 && upright.along.distance_to(y) <= LINED_UP;
    let lines: Vec<&RuledLine> = strokes.uprights.iter().filter(touches).collect();
    // The line is drawn with more care than the arrow that points at it.
    let x = lines.iter().map(|line| line.at).min_by(|a, b| (a - x).abs().total_cmp(&(b - x).abs())).unwrap_or(x);
    let mut found = Vec::new();
    for switching in switchings {
        let miss = switching.slope.across().distance_to(x);
        let distance = switching.down.distance_to(y);
        let reaches =
            |down: Stretch| down.distance_to(y) == 0.0 || lines.iter().any(|line| line.along.gap_to(down) <= LINED_UP);
        if miss <= LINED_UP {
            let no_line = match (reaches(switching.down_at(x)), reaches(switching.down)) {
                (true, _) => 0.0,
                (false, true) => cost::SHORT_LINE,
                (false, false) => cost::NO_LINE,
            };
            let rarely_meant = if switching.edge.signal.purpose == Purpose::Aux { cost::AUX } else { 0.0 };
            found.push((miss / 2.0 + no_line + rarely_meant + cost::DISTANCE * distance, switching));
        }
    }
    found
}
