//! Reads a panel's name, resolution and supply voltages, where the datasheet gives them plainly.

use serde::{Deserialize, Serialize};

use super::edges::signal::{Purpose, signal_in};
use super::limits::cell::{self, PrintedCell};
use super::limits::grid::{self, Grid, PrintedHeading};
use super::page::{Page, Stretch, TextSource, Word, join, text_of};
use crate::panel::RailVolts;

/// The name is on a cover page, and the resolution among the general figures soon after.
const COVER_PAGES: usize = 3;
const GENERAL_PAGES: usize = 10;
const SHORTEST_NAME: usize = 7;
const LONGEST_NAME: usize = 24;
const PIXEL_COUNTS: std::ops::RangeInclusive<u32> = 64..=8192;
/// An operating range is narrow. One whose maximum is more than this many times its minimum is something else.
const WIDEST_SUPPLY_RANGE: f64 = 1.35;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Facts {
    pub name: Option<String>,
    /// Width and height in pixels.
    pub resolution: Option<[u32; 2]>,
    pub supply: Option<RailRange>,
    pub backlight_supply: Option<RailRange>,
}

/// A rail's operating range.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct RailRange {
    pub name: String,
    pub volts: RailVolts,
}

pub fn read(pages: &[Page]) -> Facts {
    let rails: Vec<(Purpose, RailRange)> =
        pages.iter().filter(|page| page.text_source == TextSource::Fonts).flat_map(rails_on).collect();
    let range_of =
        |purpose| the_only(rails.iter().filter(|(other, _)| *other == purpose).map(|(_, range)| range.clone()));
    let lines = pages.iter().take(GENERAL_PAGES).flat_map(|page| &page.lines);
    Facts {
        name: name_of(pages),
        resolution: the_only(lines.filter_map(|line| resolution_in(&text_of(line)))),
        supply: range_of(Purpose::Supply),
        backlight_supply: range_of(Purpose::BacklightSupply),
    }
}

/// `None` if the datasheet says two different things.
fn the_only<T: PartialEq>(mut found: impl Iterator<Item = T>) -> Option<T> {
    let first = found.next()?;
    found.all(|other| other == first).then_some(first)
}

/// A word of capitals and digits, best one that follows "Model". A suffix or a version beside it is added.
fn name_of(pages: &[Page]) -> Option<String> {
    let is_name = |word: &str| {
        let count = |wanted: fn(&char) -> bool| word.chars().filter(wanted).count();
        (SHORTEST_NAME..=LONGEST_NAME).contains(&word.len())
            && word.starts_with(|letter: char| letter.is_ascii_uppercase())
            && word
                .chars()
                .all(|letter| letter.is_ascii_uppercase() || letter.is_ascii_digit() || "-.".contains(letter))
            && count(char::is_ascii_uppercase) >= 3
            && count(char::is_ascii_digit) >= 3
            && !word.starts_with("ISO")
    };
    let lines = pages.iter().take(COVER_PAGES).flat_map(|page| &page.lines).map(|line| text_of(line).replace(':', " "));
    let lines: Vec<Vec<String>> = lines.map(|line| line.split_whitespace().map(str::to_owned).collect()).collect();
    let after = |line: &[String], word: &str| {
        line.iter().position(|other| other.to_lowercase().contains(word)).map(|at| at + 1)
    };
    let find = |line: &[String], from: usize| (from..line.len()).find(|at| is_name(&line[*at]));
    let labelled = lines.iter().find_map(|line| Some((line, find(line, after(line, "model")?)?)));
    let (line, at) = labelled.or_else(|| lines.iter().find_map(|line| Some((line, find(line, 0)?))))?;
    let is_version = |word: &&String| {
        word.len() == 2 && word.starts_with('V') && word.ends_with(|letter: char| letter.is_ascii_digit())
    };
    let is_suffix = |word: &&String| {
        word.len() <= 5 && word.chars().all(|letter| letter.is_ascii_uppercase() || letter.is_ascii_digit())
    };
    let suffix = lines.iter().find_map(|line| line.get(after(line, "suffix")?).filter(is_suffix));
    Some(match (line.get(at + 1).filter(is_version), suffix) {
        (Some(version), _) => format!("{} {version}", line[at]),
        (None, Some(suffix)) if !line[at].contains('-') => format!("{}-{suffix}", line[at]),
        _ => line[at].clone(),
    })
}

/// From a line such as "Pixel number 1366 x RGB x 768" or "Resolution 480 (H) × 272 (V)".
fn resolution_in(line: &str) -> Option<[u32; 2]> {
    let line = line.to_lowercase();
    let titles = [
        "resolution",
        "pixel number",
        "number of pixel",
        "pixel format",
        "pixels h x v",
        "display format",
        "number of dots",
    ];
    let (_, rest) = titles.iter().find_map(|title| line.split_once(title))?;
    let numbers = rest.split(|letter: char| !letter.is_ascii_digit() && letter != '.');
    let counts: Vec<u32> =
        numbers.filter_map(|number| number.parse().ok()).filter(|count| PIXEL_COUNTS.contains(count)).collect();
    counts.try_into().ok()
}

/// The operating ranges in a page's tables. Absolute maximum ratings have no typical figure, which tells them apart.
fn rails_on(page: &Page) -> Vec<(Purpose, RailRange)> {
    let mut found = Vec::new();
    for grid in grid::find(page).iter().filter(|grid| grid.columns.len() == 3 && grid.is_ruled) {
        let typical = grid.columns.iter().filter(|column| column.heading == PrintedHeading::Typ);
        for word in typical.flat_map(|column| page.words_in(column.across, grid.body)) {
            found.extend(rail_at(page, grid, word));
        }
    }
    found
}

fn rail_at(page: &Page, grid: &Grid, typical: &Word) -> Option<(Purpose, RailRange)> {
    let row = page.rules.cell_down(typical.rect.center().x, typical.rect.center().y);
    let text = |across: Stretch| cell::text_of(&page.words_in(across, row));
    let figure = |heading| match cell::read(&text(grid.columns.iter().find(|column| column.heading == heading)?.across))
    {
        PrintedCell::Number { digits, .. } => digits.parse::<f64>().ok(),
        _ => None,
    };
    let (min, typ, max) = (figure(PrintedHeading::Min)?, figure(PrintedHeading::Typ)?, figure(PrintedHeading::Max)?);
    let is_in_volts = ["v", "volt", "volts", "vdc"]
        .contains(&text(grid.unit_column?).to_lowercase().trim_matches(['(', ')', '[', ']']));
    let words = page.words_in(Stretch::new(grid.across.start, grid.figures().start), row);
    let about = join(words.iter().copied()).to_lowercase();
    let is_other_level =
        ["high", "low", "ripple", "threshold", "enable", "output"].iter().any(|word| about.contains(word));
    // The row's symbol must be the rail's own name, and not only "power supply".
    let signal = signal_in(&about).filter(|signal| signal.purpose.is_rail())?;
    let is_range = 0.0 < min && min <= typ && typ <= max && min < max;
    let is_narrow = signal.purpose != Purpose::Supply || max <= WIDEST_SUPPLY_RANGE * min;
    let volts = RailVolts { min: Some(min), typ: Some(typ), max: Some(max), ..RailVolts::default() };
    (is_in_volts && is_range && is_narrow && !is_other_level)
        .then_some((signal.purpose, RailRange { name: signal.name?, volts }))
}
