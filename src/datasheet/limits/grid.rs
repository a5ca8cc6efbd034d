//! Finds the tables that have Min and Max columns, and where their columns lie. A table need not have rules.

use crate::datasheet::page::{Page, Stretch, Word};
use crate::time::Time;

/// How far the headings of one table may be apart, in font sizes.
const WIDEST_COLUMN: f64 = 22.0;
/// How far above or below Min the Unit heading may stand, in font sizes.
const HEADING_HEIGHT: f64 = 2.6;
/// How far a table's rules may shift from one page to the next, in points.
const PAGE_SHIFT: f64 = 3.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PrintedHeading {
    Min,
    Typ,
    Max,
}

#[derive(Debug, Clone)]
pub struct PrintedColumn {
    pub heading: PrintedHeading,
    pub across: Stretch,
    /// From a heading such as "Min (ms)".
    pub unit: Option<Time>,
}

#[derive(Debug, Clone)]
pub struct Grid {
    /// Two or three, from the left.
    pub columns: Vec<PrintedColumn>,
    pub unit_column: Option<Stretch>,
    /// From a heading such as "Value (ms)", or a caption such as "Unit: ms".
    pub unit: Option<Time>,
    pub across: Stretch,
    /// From below the headings. Without rules, it ends only at the next table.
    pub body: Stretch,
    /// Upright rules part its columns.
    pub is_ruled: bool,
}

impl Grid {
    /// From the left of the first figure column to the right of the last.
    pub fn figures(&self) -> Stretch {
        Stretch::new(self.columns[0].across.start, self.columns[self.columns.len() - 1].across.end)
    }
}

/// `Min.(ms)` as `Min` and one millisecond.
fn heading_of(word: &Word) -> Option<(PrintedHeading, Option<Time>)> {
    let text = word.bare();
    let (name, unit) = text.split_once(['(', '[', '/']).unwrap_or((&text, ""));
    let heading = match name.trim_end_matches('.') {
        "min" | "minimum" | "最小" | "最小值" | "最小値" => PrintedHeading::Min,
        "typ" | "type" | "typical" | "nom" | "典型" | "典型值" | "標準" => PrintedHeading::Typ,
        "max" | "maximum" | "最大" | "最大值" | "最大値" => PrintedHeading::Max,
        _ => return None,
    };
    Some((heading, Time::unit_named(unit)))
}

fn is_unit_heading(word: &Word) -> bool {
    ["unit", "units", "单位", "單位", "単位"].contains(&word.bare().as_str())
}

/// From the top, and tables side by side from the left.
pub fn find(page: &Page) -> Vec<Grid> {
    let mut grids: Vec<Grid> = Vec::new();
    for line in &page.lines {
        // In a sentence, "min" and "max" stand among other words.
        let headings = line.iter().filter(|phrase| phrase.words.iter().all(may_be_in_heading));
        let words: Vec<&Word> = headings.flat_map(|phrase| &phrase.words).collect();
        let mut side_by_side: Vec<Grid> = Vec::new();
        for group in groups_of(&words) {
            let mut grid = grid_under(page, &group);
            if let Some(left) = side_by_side.last_mut() {
                let left_end = left.unit_column.map_or(f64::MIN, |units| units.end).max(left.figures().end);
                grid.across.start = grid.across.start.max(left_end);
                left.across.end = left.across.end.min(grid.figures().start);
            }
            side_by_side.push(grid);
        }
        for new in &side_by_side {
            for above in grids.iter_mut().filter(|above| above.figures().gap_to(new.across) == 0.0) {
                above.body.end = above.body.end.min(line[0].rect.y0);
            }
        }
        grids.extend(side_by_side);
    }
    grids
}

fn may_be_in_heading(word: &Word) -> bool {
    const OTHER_HEADINGS: [&str; 10] =
        ["", "value", "symbol", "item", "parameter", "note", "notes", "remark", "remarks", "description"];
    let bare = word.bare();
    heading_of(word).is_some()
        || is_unit_heading(word)
        || Time::unit_named(&bare).is_some()
        || OTHER_HEADINGS.contains(&bare.as_str())
}

/// The headings of each table on one line. A table has two or three of them, each once.
fn groups_of<'a>(words: &[&'a Word]) -> Vec<Vec<(PrintedHeading, &'a Word)>> {
    let mut groups: Vec<Vec<(PrintedHeading, &Word)>> = Vec::new();
    for word in words {
        let Some((heading, _)) = heading_of(word) else { continue };
        let continues = |group: &&mut Vec<(PrintedHeading, &Word)>| {
            let near = group.last().is_some_and(|(_, last)| word.rect.x0 - last.rect.x1 < WIDEST_COLUMN * word.size);
            near && group.iter().all(|(other, _)| *other != heading)
        };
        match groups.last_mut().filter(continues) {
            Some(group) => group.push((heading, word)),
            None => groups.push(vec![(heading, word)]),
        }
    }
    // "Type" is a common misprint between Min and Max, and elsewhere a heading of its own.
    groups.retain(|group| group.iter().filter(|(_, word)| word.bare() != "type").count() >= 2);
    groups
}

fn grid_under(page: &Page, headings: &[(PrintedHeading, &Word)]) -> Grid {
    let first = headings[0].1;
    let middles: Vec<f64> = headings.iter().map(|(_, word)| word.rect.center().x).collect();
    let (x, y) = first.rect.center().into();
    let cells: Vec<Stretch> = middles.iter().map(|x| page.rules.cell_across(*x, y)).collect();
    let is_ruled = cells.windows(2).all(|pair| pair[0].end <= pair[1].start);
    let heading_band = Stretch::new(y, y).widened(HEADING_HEIGHT * first.size);
    let rule_below = page.rules.level.iter().find(|rule| rule.at > y && rule.along.holds(x));
    let rule_below = rule_below.filter(|rule| heading_band.holds(rule.at));
    // A unit may stand on a line of its own under Min.
    let heading_end = rule_below.filter(|_| is_ruled).map_or(first.rect.y1, |rule| rule.at);

    let mut columns = Vec::new();
    for (at, (heading, word)) in headings.iter().enumerate() {
        let pitch = if at == 0 { middles[1] - middles[0] } else { middles[at] - middles[at - 1] };
        let next = middles.get(at + 1).copied().unwrap_or(middles[at] + pitch);
        let by_middles = Stretch::new(middles[at] - pitch / 2.0, (middles[at] + next) / 2.0);
        let is_closed = cells[at].length() < 2.0 * WIDEST_COLUMN * first.size;
        let across = if is_ruled && is_closed { cells[at] } else { by_middles };
        let beside = page.words_in(across, Stretch::new(word.rect.y0, heading_end));
        let unit = heading_of(word).and_then(|(_, unit)| unit).or_else(|| unit_among(&beside));
        columns.push(PrintedColumn { heading: *heading, across, unit });
    }

    let across =
        rule_below.filter(|_| is_ruled).map_or(Stretch::ALL, |rule| whole_width(page, rule.along, heading_end));
    let sides = page.rules.uprights_in(across.widened(1.0), heading_end + 2.0).filter(|_| is_ruled);
    let bottom = sides.map(|rule| rule.along.end).reduce(f64::max).unwrap_or(f64::MAX);
    let body = Stretch::new(heading_end, bottom);
    let mut grid = Grid { columns, unit_column: None, unit: None, across, body, is_ruled };
    grid.unit_column = unit_column(page, &grid, heading_band, first.size);
    let caption = Stretch::new(heading_band.start - HEADING_HEIGHT * first.size, heading_end);
    let captions =
        page.phrases().filter(|phrase| caption.holds(phrase.rect.center().y) && across.holds(phrase.rect.x0));
    grid.unit = captions.filter(|phrase| phrase.words.len() <= 3).find_map(|phrase| caption_unit(&phrase.text()));
    grid
}

/// The rule under Min may be short, where the headings beside it take two lines. The next rule down is whole.
fn whole_width(page: &Page, under_heading: Stretch, heading_end: f64) -> Stretch {
    let below =
        page.rules.level.iter().filter(|rule| rule.at >= heading_end && rule.along.holds(under_heading.middle()));
    below
        .take(2)
        .fold(under_heading, |all, rule| Stretch::new(all.start.min(rule.along.start), all.end.max(rule.along.end)))
}

fn unit_among(words: &[&Word]) -> Option<Time> {
    words.iter().find_map(|word| Time::unit_named(&word.bare()))
}

/// The unit of "Unit: ms" or "Value (ms)".
fn caption_unit(text: &str) -> Option<Time> {
    let text = text.to_lowercase();
    let mut words = text.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty());
    let is_caption = ["unit", "units", "value", "values", "limit", "limits", "time", "spec"].contains(&words.next()?);
    words.next().and_then(Time::unit_named).filter(|_| is_caption)
}

/// The nearest column headed Unit, to the right if there is one.
fn unit_column(page: &Page, grid: &Grid, heading_band: Stretch, size: f64) -> Option<Stretch> {
    let figures = grid.figures();
    let mut headings = page.words_in(grid.across, heading_band);
    headings.retain(|word| is_unit_heading(word) && figures.distance_to(word.rect.center().x) < WIDEST_COLUMN * size);
    let rank = |word: &&Word| (word.rect.x0 < figures.start, figures.distance_to(word.rect.center().x) as i64);
    let heading = headings.into_iter().min_by_key(rank)?;
    let (x, y) = heading.rect.center().into();
    let cell = page.rules.cell_across(x, y);
    let is_own_cell = grid.is_ruled && !cell.holds(figures.middle()) && cell.length() < WIDEST_COLUMN * size;
    Some(if is_own_cell { cell } else { Stretch::new(heading.rect.x0, heading.rect.x1).widened(size) })
}

/// The last table of the page before, where this page begins with the same rules and no heading.
pub fn continued(before: &Page, page: &Page, own: &[Grid]) -> Option<Grid> {
    let grid = find(before).pop().filter(|grid| grid.is_ruled)?;
    let rules_at = |x: f64| page.rules.upright.iter().filter(move |rule| (rule.at - x).abs() <= PAGE_SHIFT);
    let has_every_rule =
        |y: f64| grid.columns.iter().all(|column| rules_at(column.across.end).any(|rule| rule.along.holds(y)));
    let bodies = rules_at(grid.figures().start).map(|rule| rule.along).filter(|down| has_every_rule(down.middle()));
    let body = bodies.min_by(|a, b| a.start.total_cmp(&b.start))?;
    own.iter().all(|other| other.body.start > body.end).then_some(Grid { body, ..grid })
}
