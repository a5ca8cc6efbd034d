//! Turns lanes into the edges that they show, each with its place across the page.

use super::Strokes;
use super::lanes::{JOINT, PrintedLane, Slope};
use super::phases::{self, PrintedPhase};
use crate::datasheet::edges::signal::{Purpose, SheetEdge, SheetSignal, signal_in};
use crate::datasheet::page::{Page, Point, Stretch};
use crate::panel::{Direction, Level};

/// A level's mark, such as "90%", stands no farther than this from its point on the ramp, in points.
const FARTHEST_MARK: f64 = 22.0;
const LONGEST_NAME: usize = 16;

/// An edge as the figure draws it.
#[derive(Debug, Clone)]
pub struct PrintedEdge {
    pub edge: SheetEdge,
    pub slope: Slope,
    /// The height of its lane.
    pub down: Stretch,
}

impl PrintedEdge {
    /// How far up its ramp a line at `x` meets it, from 0 to 1. `None` for a step.
    fn height_at(&self, x: f64) -> Option<f64> {
        let Slope { foot_x, top_x, .. } = self.slope;
        ((top_x - foot_x).abs() > JOINT).then(|| ((x - foot_x) / (top_x - foot_x)).clamp(0.0, 1.0))
    }

    /// Where on the page a line at `x` meets it: at one point of a ramp, or anywhere along a step.
    pub fn down_at(&self, x: f64) -> Stretch {
        let y = self.height_at(x).map(|height| self.down.end - height * self.down.length());
        y.map_or(self.down, |y| Stretch::new(y, y))
    }

    /// The edge at the point where a line at `x` meets it.
    pub fn edge_at(&self, x: f64, page: &Page) -> SheetEdge {
        let Some(height) = self.height_at(x).filter(|_| self.edge.signal.purpose.is_rail()) else {
            return self.edge.clone();
        };
        let point = Point::new(x, self.down_at(x).start);
        let share = if self.edge.signal.is_negative() { 1.0 - height } else { height };
        let distance = |rect: crate::datasheet::page::Rect| {
            // A mark stands beside its point, not above or below it.
            Stretch::new(rect.x0, rect.x1).distance_to(point.x).hypot(2.0 * (rect.center().y - point.y))
        };
        let marks = page.words().filter(|word| distance(word.rect) <= FARTHEST_MARK);
        let marks = marks.filter_map(|word| Some((distance(word.rect), level_in(&word.text)?)));
        let plausible = marks.filter(|(_, level)| match level {
            Level::Percent(percent) => (f64::from(*percent) / 100.0 - share).abs() < 0.4,
            Level::Millivolts(_) => true,
        });
        let marked = plausible.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, level)| level);
        let by_height = if share < 0.5 { Level::LOW } else { Level::HIGH };
        // A rail's own voltage is often written above the top of its ramp, where its 90 % is measured.
        let has_percents = page.words().any(|word| matches!(level_in(&word.text), Some(Level::Percent(_))));
        let marked = marked.filter(|level| matches!(level, Level::Percent(_)) || !has_percents);
        SheetEdge { level: marked.or(Some(by_height)), ..self.edge.clone() }
    }
}

/// `90%`, `0.9VDD` or `2.3V`.
fn level_in(word: &str) -> Option<Level> {
    let (number, rest) = word.split_at(word.find(|letter: char| !letter.is_ascii_digit() && letter != '.')?);
    let number: f64 = number.parse().ok().filter(|number| (0.01..100.0).contains(number))?;
    match rest.trim_start_matches(['*', 'x', '×']) {
        "%" => Some(Level::Percent(number.round() as u8)),
        "V" => Some(Level::Millivolts((number * 1000.0).round() as i32)),
        rail if rail.starts_with('V') && number < 1.0 => Some(Level::Percent((number * 100.0).round() as u8)),
        _ => None,
    }
}

pub fn of_lanes(page: &Page, lanes: &[PrintedLane], strokes: &Strokes) -> Vec<PrintedEdge> {
    let mut all: Vec<PrintedEdge> = Vec::new();
    for lane in lanes {
        let Some(mut signal) = signal_in(&lane.name).or_else(|| unknown_signal(&lane.name)) else { continue };
        let is_second_supply = |old: &PrintedEdge| old.edge.signal.is(&signal) && old.edge.signal.name != signal.name;
        if signal.purpose == Purpose::Supply && signal.name.is_some() && all.iter().any(is_second_supply) {
            signal.purpose = Purpose::OtherRail;
        }
        let phases = if signal.purpose.is_rail() { Vec::new() } else { phases::find(page, lane, strokes) };
        if phases.is_empty() {
            all.extend(of_slopes(lane, &signal));
        } else {
            all.extend(of_phases(lane, &signal, &phases));
        }
    }
    all
}

/// A short name that is in no list is taken as it is.
fn unknown_signal(name: &str) -> Option<SheetSignal> {
    let name = name.split_whitespace().collect::<Vec<_>>().join("_");
    let is_plain = name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
    (is_plain && (2..=LONGEST_NAME).contains(&name.len()))
        .then_some(SheetSignal { purpose: Purpose::Unknown, name: Some(name) })
}

/// The first on and the first off, and the supply's next on. Further pulses are left to the user.
fn of_slopes(lane: &PrintedLane, signal: &SheetSignal) -> Vec<PrintedEdge> {
    let direction = |slope: &Slope| if slope.rises == signal.is_negative() { Direction::Off } else { Direction::On };
    let pulses = lane.slopes.iter().filter(|slope| direction(slope) == Direction::Off).count() > 1;
    if signal.purpose.is_event() || (pulses && signal.purpose == Purpose::Control) {
        return Vec::new();
    }
    let mut found: Vec<PrintedEdge> = Vec::new();
    for slope in &lane.slopes {
        let mut edge = SheetEdge::new(signal.clone(), direction(slope));
        edge.next = edge.direction == Direction::On && found.iter().any(|old| old.edge.direction == Direction::Off);
        // A signal that toggles is off only after its last pulse.
        let toggles = matches!(signal.purpose, Purpose::Video | Purpose::Dimming);
        match found.iter_mut().find(|old| old.edge == edge) {
            Some(old) if toggles && edge.direction == Direction::Off => old.slope = *slope,
            None if !edge.next || signal.purpose == Purpose::Supply => {
                found.push(PrintedEdge { edge, slope: *slope, down: lane.down })
            }
            _ => {}
        }
    }
    found
}

fn of_phases(lane: &PrintedLane, signal: &SheetSignal, phases: &[PrintedPhase]) -> Vec<PrintedEdge> {
    let mut found = Vec::new();
    let mut add = |signal: SheetSignal, direction, x| {
        let slope = Slope { rises: direction == Direction::On, foot_x: x, top_x: x };
        found.push(PrintedEdge { edge: SheetEdge::new(signal, direction), slope, down: lane.down });
    };
    let with = |word: &str| phases.iter().find(|phase| phase.text.contains(word));
    let is_idle =
        |phase: &PrintedPhase| ["train", "idle", "black", "invalid"].iter().any(|word| phase.text.contains(word));
    let widest = |a: &&PrintedPhase, b: &&PrintedPhase| a.across.length().total_cmp(&b.across.length());
    let active = phases.iter().filter(|phase| phases.len() == 1 || !is_idle(phase)).max_by(widest);
    if signal.purpose.is_event() {
        for (purpose, phase) in [(Purpose::BlackVideo, with("black video")), (Purpose::ShowsVideo, active)] {
            if let Some(phase) = phase {
                add(SheetSignal::unnamed(purpose), Direction::On, phase.across.start);
            }
        }
        return found;
    }
    let training = with("train").filter(|_| signal.purpose == Purpose::Video && phases.len() > 1);
    for (signal, phase) in [(SheetSignal::unnamed(Purpose::Training), training), (signal.clone(), active)] {
        if let Some(phase) = phase {
            add(signal.clone(), Direction::On, phase.across.start);
            add(signal, Direction::Off, phase.across.end);
        }
    }
    found
}
