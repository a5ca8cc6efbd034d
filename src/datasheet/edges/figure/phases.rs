//! Reads a lane that is drawn as a bus: boxes or pointed shapes with words in them, such as "Link training".

use super::Strokes;
use super::lanes::{JOINT, PrintedLane};
use crate::datasheet::page::{Page, Stretch, join};

/// A caption may stand this far above a shape that is too narrow for it, in points.
const CAPTION_HEIGHT: f64 = 24.0;

#[derive(Debug, Clone, PartialEq)]
pub struct PrintedPhase {
    pub across: Stretch,
    /// In lower case.
    pub text: String,
}

/// From the left. Empty for a plain waveform.
pub fn find(page: &Page, lane: &PrintedLane, strokes: &Strokes) -> Vec<PrintedPhase> {
    let pointed = pointed_shapes(lane, strokes);
    if pointed.is_empty() {
        return boxes(page, lane, strokes);
    }
    let down = Stretch::new(lane.down.start - CAPTION_HEIGHT, lane.down.end);
    pointed.into_iter().map(|across| PrintedPhase { across, text: text_in(page, across, down) }).collect()
}

fn text_in(page: &Page, across: Stretch, down: Stretch) -> String {
    join(page.words_in(across, down)).to_lowercase()
}

/// From each `<` in the lane to the next `>`.
fn pointed_shapes(lane: &PrintedLane, strokes: &Strokes) -> Vec<Stretch> {
    let mut tips: Vec<(f64, bool)> = Vec::new();
    for upper in strokes.slants.iter().filter(|slant| lane.down.widened(JOINT).holds(slant.p1.y)) {
        let opens = upper.p0.x > upper.p1.x;
        if strokes.slants.iter().any(|lower| lower.p0.distance(upper.p1) <= JOINT && (lower.p1.x > lower.p0.x) == opens)
        {
            tips.push((upper.p1.x, opens));
        }
    }
    // Where two shapes touch, the first closes before the second opens.
    let place = |(x, opens): &(f64, bool)| if *opens { x + JOINT } else { *x };
    tips.sort_by(|a, b| place(a).total_cmp(&place(b)));
    tips.windows(2).filter(|pair| pair[0].1 && !pair[1].1).map(|pair| Stretch::new(pair[0].0, pair[1].0)).collect()
}

/// The boxes between the lane's first rise and its first fall.
fn boxes(page: &Page, lane: &PrintedLane, strokes: &Strokes) -> Vec<PrintedPhase> {
    let rise = lane.slopes.iter().find(|slope| slope.rises);
    let fall = rise.and_then(|rise| lane.slopes.iter().find(|slope| !slope.rises && slope.top_x > rise.top_x));
    let Some((rise, fall)) = rise.zip(fall) else { return Vec::new() };
    let whole = Stretch::new(rise.top_x, fall.top_x);
    // A box may be centred on its lead-in, and then reaches as far below it as above.
    let mirrored = lane.down.end + lane.down.length();
    let is_centred = strokes
        .levels
        .iter()
        .any(|level| (level.at - mirrored).abs() <= 2.0 * JOINT && level.along.holds(whole.middle()));
    let down = Stretch::new(lane.down.start, if is_centred { mirrored } else { lane.down.end });
    let words = page.words_in(whole, down);

    let mut borders = vec![whole.start];
    for upright in strokes.uprights.iter().filter(|upright| whole.widened(-JOINT).holds(upright.at)) {
        let spans_box =
            upright.along.widened(JOINT).holds(down.start) && upright.along.widened(JOINT).holds(lane.down.end);
        let crosses_word =
            words.iter().any(|word| Stretch::new(word.rect.x0, word.rect.x1).widened(-JOINT).holds(upright.at));
        if spans_box && !crosses_word {
            borders.push(upright.at);
        }
    }
    borders.push(whole.end);
    let cells = borders.windows(2).map(|pair| Stretch::new(pair[0], pair[1]));
    let phases = joined(cells.map(|across| PrintedPhase { across, text: text_in(page, across, down) }));
    if phases.len() > 1 { phases } else { Vec::new() }
}

/// Lines that mark other signals' times cut through the widest box, which is that of the valid data. Its pieces are
/// put together again.
fn joined(cells: impl Iterator<Item = PrintedPhase>) -> Vec<PrintedPhase> {
    let is_other = |phase: &PrintedPhase| {
        ["train", "idle", "black", "invalid", "off"].iter().any(|word| phase.text.contains(word))
    };
    let mut phases: Vec<PrintedPhase> = Vec::new();
    for cell in cells {
        match phases.last_mut() {
            Some(last) if !is_other(last) && !is_other(&cell) => {
                last.across.end = cell.across.end;
                last.text = format!("{} {}", last.text, cell.text).trim().to_owned();
            }
            _ => phases.push(cell),
        }
    }
    phases
}
