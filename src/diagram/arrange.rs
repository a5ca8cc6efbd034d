//! Places arrows and labels so that none overlaps another.

use std::ops::Range;

/// The room that an arrow needs.
#[derive(Debug, Clone)]
pub struct ArrowExtent {
    pub left: f64,
    pub right: f64,
    /// It can go below any of these lanes.
    pub lanes: Range<usize>,
    pub best_lane: usize,
}

/// Below each lane some rows, and in each row the indices of its arrows.
pub type ArrowRows = Vec<Vec<Vec<usize>>>;

/// Puts each arrow below its best lane. While that takes more than `wanted_rows` in all, it empties rows by moving their
/// arrows to free places below other lanes.
pub fn place_arrows(arrows: &[ArrowExtent], lane_count: usize, wanted_rows: usize) -> ArrowRows {
    let mut from_left: Vec<usize> = (0..arrows.len()).collect();
    from_left.sort_by(|a, b| arrows[*a].left.total_cmp(&arrows[*b].left));
    let mut lanes: ArrowRows = vec![Vec::new(); lane_count];
    for arrow in from_left {
        let rows = &mut lanes[arrows[arrow].best_lane];
        if !add_to_a_row(arrows, arrow, rows) {
            rows.push(vec![arrow]);
        }
    }
    while lanes.iter().map(Vec::len).sum::<usize>() > wanted_rows {
        let mut rows: Vec<(usize, usize)> =
            (0..lane_count).flat_map(|lane| (0..lanes[lane].len()).map(move |row| (lane, row))).collect();
        // The fewer arrows leave their best lane, the better.
        rows.sort_by_key(|(lane, row)| lanes[*lane][*row].len());
        match rows.into_iter().find_map(|(lane, row)| without_row(arrows, &lanes, lane, row)) {
            Some(fewer) => lanes = fewer,
            None => break,
        }
    }
    lanes
}

/// Returns whether one of the rows had room.
fn add_to_a_row(arrows: &[ArrowExtent], arrow: usize, rows: &mut [Vec<usize>]) -> bool {
    let overlaps =
        |other: &usize| arrows[*other].left < arrows[arrow].right && arrows[arrow].left < arrows[*other].right;
    match rows.iter_mut().find(|row| !row.iter().any(overlaps)) {
        Some(row) => {
            row.push(arrow);
            true
        }
        None => false,
    }
}

/// `None` unless each arrow of that row finds room in another.
fn without_row(arrows: &[ArrowExtent], lanes: &ArrowRows, lane: usize, row: usize) -> Option<ArrowRows> {
    let mut lanes = lanes.clone();
    for arrow in lanes[lane].remove(row) {
        let mut nearest_first: Vec<usize> = arrows[arrow].lanes.clone().collect();
        nearest_first.sort_by_key(|lane| lane.abs_diff(arrows[arrow].best_lane));
        nearest_first.into_iter().find(|lane| add_to_a_row(arrows, arrow, &mut lanes[*lane]))?;
    }
    Some(lanes)
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct LabelPlace {
    /// 0 is above the line, and 1 is below it.
    pub row: usize,
    pub left: f64,
    pub right: f64,
}

/// Puts a label beside each of some marks on a line. `marks` are each one's place and the width of its label.
///
/// The earlier ones choose first. A label crosses another mark only if it must. It is `None` if there is no room for it
/// between the two `sides`.
pub fn place_labels(marks: &[(f64, f64)], sides: (f64, f64)) -> Vec<Option<LabelPlace>> {
    let mut places: Vec<Option<LabelPlace>> = Vec::new();
    let mut taken: Vec<LabelPlace> = Vec::new();
    for &(x, width) in marks {
        let beside =
            |row| [LabelPlace { row, left: x, right: x + width }, LabelPlace { row, left: x - width, right: x }];
        let is_free = |place: &LabelPlace| {
            let overlaps =
                |other: &LabelPlace| other.row == place.row && other.left < place.right && place.left < other.right;
            sides.0 <= place.left && place.right <= sides.1 && !taken.iter().any(overlaps)
        };
        let crosses_a_mark = |place: &LabelPlace| marks.iter().any(|(x, _)| place.left < *x && *x < place.right);
        let place = [0, 1].into_iter().flat_map(beside).filter(is_free).min_by_key(crosses_a_mark);
        if let Some(place) = place {
            taken.push(place);
        }
        places.push(place);
    }
    places
}

#[cfg(test)]
mod tests {
    use super::*;

    fn arrow(left: f64, right: f64, lanes: Range<usize>, best_lane: usize) -> ArrowExtent {
        ArrowExtent { left, right, lanes, best_lane }
    }

    #[test]
    fn overlapping_arrows_get_rows_of_their_own() {
        let arrows = [(5.0, 9.0), (0.0, 6.0), (6.0, 7.0), (6.5, 8.0)].map(|(left, right)| arrow(left, right, 0..1, 0));
        assert_eq!(place_arrows(&arrows, 1, 0), [[vec![1, 2], vec![0], vec![3]]]);
    }

    #[test]
    fn an_arrow_leaves_its_best_lane_only_when_rows_are_short() {
        let arrows = [arrow(0.0, 2.0, 0..1, 0), arrow(5.0, 9.0, 1..2, 1), arrow(6.0, 8.0, 0..2, 1)];
        assert_eq!(place_arrows(&arrows, 2, 3), [vec![vec![0]], vec![vec![1], vec![2]]]);
        assert_eq!(place_arrows(&arrows, 2, 2), [[vec![0, 2]], [vec![1]]]);
    }

    #[test]
    fn labels_of_close_marks_go_outwards_then_down_and_then_are_left_out() {
        let marks = [50.0, 55.0, 56.0, 57.0, 58.0].map(|x| (x, 20.0));
        let places = place_labels(&marks, (0.0, 100.0)).into_iter().map(|place| place.map(|at| (at.row, at.left)));
        assert_eq!(Vec::from_iter(places), [Some((0, 30.0)), Some((0, 55.0)), Some((1, 56.0)), None, None]);
    }
}
