//! Finds the part of a datasheet that holds its power sequence, by its heading and by the rows under it.

use super::label::{is_numbered, same};
use super::limits::{self, PageRows, PrintedRow};
use super::page::{Area, Page, Phrase, text_of};
use crate::time::Time;

/// A figure, its table and the table's rest.
const MOST_PAGES: usize = 4;
const LONGEST_HEADING_WORDS: usize = 9;
/// A page with this many lines that start with a section's number and end with a page's is a table of contents.
const LINES_OF_CONTENTS: usize = 8;
/// Rows of video and bus timing are far shorter than this.
const SHORTEST_WAIT: Time = Time::us(10);
/// Without a heading, it takes this many rows to make a sequence.
const FEWEST_ROWS_ALONE: usize = 3;

/// A page's number, and a height on it.
type Place = (usize, f64);

#[derive(Debug)]
pub struct Section {
    /// The page to show first: that of the first row, or else that of the heading.
    pub page: usize,
    pub pages: std::ops::RangeInclusive<usize>,
    pub rows: Vec<PrintedRow>,
    /// Lines of its tables that have figures but no label.
    pub unlabelled: Vec<String>,
    /// Where other headings name a power sequence and have rows that this one lacks.
    pub other_pages: Vec<usize>,
    pub has_heading: bool,
    /// How surely its heading names the power sequence.
    title: Title,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Title {
    Missing = 0,
    /// A short line, such as a table's caption.
    Caption = 3,
    /// A section's numbered heading.
    Numbered = 6,
}

impl Section {
    fn weight(&self) -> usize {
        let waits = self.rows.iter().filter(|row| row.times().any(|time| time >= SHORTEST_WAIT));
        let rows: usize = waits.map(|row| if is_numbered(&row.id) { 2 } else { 1 }).sum();
        rows + self.title as usize
    }
}

/// The best section, or the one at the page that the user chose.
pub fn find(pages: &[Page], chosen: Option<usize>) -> Option<Section> {
    let rows: Vec<PageRows> =
        pages.iter().enumerate().map(|(at, page)| limits::read(page, at.checked_sub(1).map(|at| &pages[at]))).collect();
    let finder = Finder { pages, rows, chosen };
    let mut sections = Vec::new();
    for page in pages.iter().filter(|page| !is_front_matter(page)) {
        for line in &page.lines {
            if let Some(title) = title_of(line) {
                sections.push(finder.under(title, page.number, line));
            }
        }
        let alone = finder.between(Title::Missing, (page.number, f64::MIN), (page.number, f64::MAX));
        if alone.weight() >= 2 * FEWEST_ROWS_ALONE {
            sections.push(alone);
        }
    }
    let with_rows: Vec<(usize, Vec<PrintedRow>)> = sections
        .iter()
        .filter(|section| section.title != Title::Missing)
        .map(|section| (section.page, section.rows.clone()))
        .collect();
    if let Some(number) = chosen {
        sections.retain(|section| section.pages.contains(&number));
        sections.push(finder.between(Title::Missing, (number, f64::MIN), (number, f64::MAX)));
    }
    let mut best = sections.into_iter().rev().max_by_key(Section::weight)?;
    best.page = chosen.unwrap_or(best.page);
    let is_new = |row: &PrintedRow| {
        !best.rows.iter().any(|own| same(&own.id, &row.id) && (own.min, own.max) == (row.min, row.max))
    };
    let mut other_pages: Vec<usize> =
        with_rows.iter().filter(|(_, rows)| rows.iter().any(is_new)).map(|(page, _)| *page).collect();
    other_pages.dedup();
    Some(Section { other_pages, ..best })
}

struct Finder<'a> {
    pages: &'a [Page],
    /// For each page.
    rows: Vec<PageRows>,
    chosen: Option<usize>,
}

impl Finder<'_> {
    /// From a heading to the next one.
    fn under(&self, title: Title, page: usize, heading: &[Phrase]) -> Section {
        let Some(number) = section_number(&text_of(heading)).filter(|_| title == Title::Numbered) else {
            // A caption may stand under its figure or table.
            let has_rows = !self.rows[page - 1].rows.is_empty();
            let last = if has_rows { page } else { self.pages.len().min(page + 1) };
            return self.between(title, (page, f64::MIN), (last, f64::MAX));
        };
        let start = (page, heading[0].rect.y0);
        let last = self.pages.len().min(page + MOST_PAGES - 1);
        let mut current = number;
        for page in &self.pages[page - 1..last] {
            for line in page.lines.iter().filter(|line| (page.number, line[0].rect.y0) > start) {
                let text = text_of(line);
                let is_short = text.split_whitespace().count() <= LONGEST_HEADING_WORDS;
                match section_number(&text).filter(|next| is_short && follows(next, &current)) {
                    // Power-on and power-off may each have a section.
                    Some(next) if names_the_sequence(&text) => current = next,
                    Some(_) => return self.between(title, start, (page.number, line[0].rect.y0)),
                    None => {}
                }
            }
        }
        // With no end in sight, it ends at the first page without rows after one that has some.
        let has_rows = |number: &usize| !self.rows[number - 1].rows.is_empty();
        let end = (page..=last.min(page + 1)).skip_while(|number| !has_rows(number)).take(1).last().unwrap_or(page);
        let end = (end..=last).take_while(has_rows).last().unwrap_or(end);
        self.between(title, start, (end, f64::MAX))
    }

    fn between(&self, title: Title, start: Place, end: Place) -> Section {
        let is_inside = |area: &Area| {
            let place = (area.page, area.rect().y1);
            (start <= place && place <= end) || Some(area.page) == self.chosen
        };
        let found = &self.rows[start.0 - 1..end.0];
        let is_fast =
            |row: &PrintedRow| row.times().any(|time| time > Time::ZERO) && row.times().all(|time| time < Time::us(1));
        let rows = found.iter().flat_map(|page| &page.rows).filter(|row| is_inside(&row.area) && !is_fast(row));
        let rows = limits::without_repeats(rows.cloned());
        let unlabelled = found.iter().flat_map(|page| &page.unlabelled).filter(|(area, _)| is_inside(area));
        Section {
            page: rows.first().map_or(start.0, |row| row.area.page),
            pages: start.0..=end.0,
            rows,
            unlabelled: unlabelled.map(|(_, text)| text.clone()).collect(),
            other_pages: Vec::new(),
            has_heading: title == Title::Numbered,
            title,
        }
    }
}

/// The table of contents and the record of revisions name the power sequence too.
fn is_front_matter(page: &Page) -> bool {
    let lines: Vec<String> = page.lines.iter().map(|line| text_of(line).to_lowercase()).collect();
    let is_entry = |line: &&String| {
        line.starts_with(|letter: char| letter.is_ascii_digit())
            && line.ends_with(|letter: char| letter.is_ascii_digit())
            && line.chars().filter(|letter| letter.is_alphabetic()).count() > 8
    };
    let is_title = |line: &String| {
        let titles =
            ["contents", "record of revision", "records of revision", "revision history", "revision record", "目录"];
        line.split_whitespace().count() <= 4 && titles.iter().any(|title| line.contains(title))
    };
    let has_no_limits = !lines.iter().any(|line| line.contains("min") && line.contains("max") && line.len() < 80);
    lines.iter().any(is_title) || (has_no_limits && lines.iter().filter(is_entry).count() >= LINES_OF_CONTENTS)
}

fn title_of(line: &[Phrase]) -> Option<Title> {
    let text = text_of(line);
    if !names_the_sequence(&text) || text.contains("....") {
        return None;
    }
    let is_short = text.split_whitespace().count() <= LONGEST_HEADING_WORDS;
    is_short.then(|| if section_number(&text).is_some() { Title::Numbered } else { Title::Caption })
}

fn names_the_sequence(text: &str) -> bool {
    let text = text.to_lowercase().replace([' ', '-'], "");
    let has = |words: &[&str]| words.iter().any(|word| text.contains(word));
    (has(&["sequenc", "时序", "時序", "シーケンス"]) && has(&["power", "supply", "on/off", "电源", "電源", "上电"]))
        || has(&["poweron/off", "powerup/down", "powerontiming", "poweruptiming", "turnoncondition"])
}

/// The `[3, 7]` of "3-7. Power Sequence".
fn section_number(line: &str) -> Option<Vec<u32>> {
    let (number, title) = line.split_at(line.find(|letter: char| !letter.is_ascii_digit() && !".-".contains(letter))?);
    let is_title = title.trim_start().starts_with(|letter: char| letter.is_alphabetic() && !letter.is_lowercase());
    let mut parts: Vec<u32> =
        number.trim_end_matches('.').split(['.', '-']).map(|part| part.parse().ok()).collect::<Option<_>>()?;
    // 9.0 is chapter 9.
    parts.pop_if(|last| *last == 0);
    (is_title && !parts.is_empty()).then_some(parts)
}

/// Whether `next` is the section after `current`, or the start of the next chapter.
fn follows(next: &[u32], current: &[u32]) -> bool {
    let depth = next.iter().zip(current).take_while(|(next, current)| next == current).count();
    let steps_on =
        next.get(depth).zip(current.get(depth)).is_some_and(|(next, current)| next.checked_sub(1) == Some(*current));
    steps_on && next[depth + 1..].iter().all(|part| *part == 1)
}
